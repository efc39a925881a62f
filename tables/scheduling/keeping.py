"""Planning again: the orders that keep their line and their place."""

from dataclasses import dataclass, field

from shopbound.core.wording import counted
from shopbound.data.cells import fold
from shopbound.tables import Names, Table
from shopbound.tables.scheduling.columns import added_columns
from shopbound.tables.scheduling.times import Times

_WORDS = frozenset({"keep", "begun", "started", "running", "promised", "frozen", "fixed", "locked"})
_WRITTEN_DIGITS = 1e-4  # a schedule's plain times are rounded to this


@dataclass
class Kept:
    """Orders go by their index in the table."""

    line: dict[int, str] = field(default_factory=dict)
    first: dict[str, list[int]] = field(default_factory=dict)
    """By line, those that run before all others, in this order."""
    hours: dict[int, tuple[float, float]] = field(default_factory=dict)
    """The times between which each of the others must run."""


def read_kept(
    table: Table, column: int, durations: list[dict[str, float]], lines: Names, times: Times
) -> Kept:
    """Those at the head of a line in the earlier schedule stay there. One further down keeps its hours."""
    kept, added = Kept(), added_columns(table)
    starts, ends = (
        times.column(table, added[name], "its hours", is_end=False) if added else [None] * len(table.rows)
        for name in ("start", "end")
    )
    passed: set[str] = set()
    for k, row in enumerate(table.rows):
        if not durations[k]:
            continue
        is_planned = bool(added) and row.cells[added["line"]] is not None
        if not (fold(row.cells[column]) in _WORDS or table.flag(row, column)):
            passed |= {lines.spelt(table.label(row, added["line"]))} if is_planned else set()
            continue
        if not is_planned and len(durations[k]) > 1:
            mend = "Name its line with --line, or mark it in a schedule that -o wrote."
            raise table.error(f"keeps an order whose line is not known. {mend}", row, column)
        line = min(durations[k])
        if is_planned:
            line = lines.read(table, row, table.claim(added["line"], "its line"))
        if line not in durations[k]:
            fault = f"keeps an order on {line!r}, which cannot run it."
            raise table.error(f"{fault} Change its line.", row, column)
        kept.line[k], start, end = line, starts[k], ends[k]
        if line in passed and start is not None and end is not None and start > 0:
            if times.clock.begin is None:
                start, end = start - _WRITTEN_DIGITS, end + _WRITTEN_DIGITS
            else:
                end += 1 / times.clock.minutes  # the written end is the minute in which it falls
            kept.hours[k] = start, end
        else:
            kept.first.setdefault(line, []).append(k)
    if heads := len(kept.line) - len(kept.hours):
        mend = "For one that has begun, give only what is left to make."
        table.tell(f"keeps {counted(heads, 'order')} at the head of a line, as listed. {mend}", None, column)
    if kept.hours:
        table.tell(f"keeps {counted(len(kept.hours), 'order')} to the line and hours planned.", None, column)
    return kept
