"""A stage's matrix: the costs that the orders need, looked up in its changeover table."""

from collections.abc import Sequence
from typing import Literal

from shopbound.core.errors import InputError
from shopbound.core.records import did_you_mean, plain_number
from shopbound.core.wording import Cell, counted, listed, show_number
from shopbound.data.changeover.stage import MOST_MATRIX_LEVELS, Stage
from shopbound.tables import fold
from shopbound.tables.changeover.setup_table import BLANK, FORBIDDEN, SetupTable

Missing = Literal["forbid"] | float | None


def stage_from(
    table: SetupTable, name: str, weight: float, levels: Sequence[str], start: str | None, missing: Missing
) -> Stage:
    """Nothing changes to a start level that no order has, so those changes are left forbidden."""
    sources = [*levels, *([] if start is None or start in levels else [start])]
    if len(sources) > MOST_MATRIX_LEVELS:
        limit = f"a matrix takes {MOST_MATRIX_LEVELS:,} at most. Split the plan, or sequence by a family."
        raise table.grid.error(f"{name!r} has {len(sources):,} levels, and {limit}")
    keys = [fold(level) for level in sources]
    known: dict[Cell, float | None] = {}
    lacking = []
    setup: list[list[float | None]] = [[None] * len(keys) for _ in keys]
    for i, source in enumerate(keys):
        for j, target in enumerate(keys[: len(levels)]):
            if i == j:
                continue
            spot = table.spot(source, target)
            cell = None if spot is None else spot[0].cells[spot[1]]
            if cell not in known:
                if spot is None or fold(cell) in BLANK:
                    lacking.append((i, j))
                    continue
                known[cell] = (
                    None if fold(cell) in FORBIDDEN else plain_number(table.grid.number(*spot, least=0))
                )
            setup[i][j] = known[cell]
    if (
        lacking
        and (missing is None or not table.is_labelled)
        and (error := _lack(table, name, sources, lacking, missing))
    ):
        raise error
    for i, j in lacking:
        setup[i][j] = None if isinstance(missing, str) else missing
    _report(table, sources, len(lacking), missing)
    return Stage(name=name, weight=weight, levels=tuple(sources), setup=tuple(map(tuple, setup)))


def _unnamed(table: SetupTable, levels: Sequence[str]) -> list[str]:
    named = set(map(fold, table.levels))
    return [level for level in levels if fold(level) not in named]


def _lack(
    table: SetupTable, stage: str, levels: Sequence[str], lacking: Sequence[tuple[int, int]], missing: Missing
) -> InputError | None:
    unnamed = _unnamed(table, levels)
    if unnamed and not table.is_labelled:
        return table.grid.error(
            f"has no labels to say which row is {stage} {unnamed[0]!r}. Label its rows and columns."
        )
    if missing is not None:
        return None
    before, after = (levels[k] for k in lacking[0])
    more = f", nor for {counted(len(lacking) - 1, 'other change')}" if len(lacking) > 1 else ""
    fault = f"has no cost for the change of {stage} from {before!r} to {after!r}{more}."
    if unnamed:
        fault += f" It does not name {listed(unnamed)}.{did_you_mean(unnamed[0], table.levels)}"
    elif fold(after) not in table.entered:
        entered = [level for level in table.levels if fold(level) in table.entered]
        fault += f" It has no change to {after!r} at all.{did_you_mean(after, entered)}"
    mend = "Add what is lacking, or say what a gap means with --missing forbid or --missing NUMBER."
    return table.grid.error(f"{fault} {mend}", *(table.spot(fold(before), fold(after)) or ()))


def _report(table: SetupTable, levels: Sequence[str], lacking: int, missing: Missing) -> None:
    source, note = table.grid.source, table.grid.note
    if lacking:
        meaning = f"costing {show_number(missing)}" if isinstance(missing, int | float) else "forbidden"
        note(f"{source}: took {counted(lacking, 'change')} that it lacks as {meaning}.")
    if (unnamed := _unnamed(table, levels)) and table.levels and len(levels) > 1:
        rule = "only * rows or --missing apply" if lacking else "only its * rows apply"
        note(f"{source}: does not name {listed(unnamed)}, so {rule}.{did_you_mean(unnamed[0], table.levels)}")
