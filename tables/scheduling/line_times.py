"""Run times that stand among the orders in a column for each line, as under "Line 1 hrs" and "Line 2 hrs"."""

import re
from os.path import commonprefix

from shopbound.core.wording import listed
from shopbound.data.cells import fold
from shopbound.tables import Names, Row, Table
from shopbound.tables.headings import names_lines
from shopbound.tables.scheduling.rates import CANNOT
from shopbound.tables.scheduling.times import Times
from shopbound.tables.table import columns_like
from shopbound.tables.units import is_unit, unit_in


def columns_by_line(orders: Table, pattern: str | None) -> dict[str, int]:
    """Empty unless `--duration` fits several columns."""
    columns = orders.matching(pattern) if pattern else []
    if len(columns) < 2:
        return {}
    units = {unit_in(orders.unit_row.get(k) or orders.columns[k]) for k in columns}
    by_line = {_line_in(orders.columns[k]): k for k in columns}
    # "Mixer H" beside "Mixer K" says nothing of hours.
    if len(units) > 1 or units.pop().per or len(set(map(fold, by_line))) < len(columns):
        mend = "Head each with its line and the same unit of time, as in 'Line 1 (h)'."
        raise orders.error(
            f"--duration fits {orders.listing(columns)}, so each should be a line's times. {mend}"
        )
    return {line: orders.claim(k, f"the run time on {line}") for line, k in by_line.items()}


def among(known: Names, by_line: dict[str, int], orders: Table) -> dict[str, int]:
    """Spelt as the lines are."""
    for line, column in by_line.items():
        if known.find(line) is None:
            raise orders.error(known.not_found(line), None, column)
    if by_line and (idle := set(known.names) - set(map(known.spelt, by_line))):
        orders.warn(f"has no run times on {listed(sorted(idle))}, so they are not known there.")
    return {known.spelt(line): column for line, column in by_line.items()}


def times_in(orders: Table, row: Row, by_line: dict[str, int], times: Times) -> dict[str, float]:
    """As among rates, a blank, an x or 0 means that the line cannot run the order."""
    able = {line: k for line, k in by_line.items() if fold(row.cells[k]) not in CANNOT}
    return {line: time for line, k in able.items() if (time := times.length(orders, row, k))}


def likely_pattern(headings: list[str], orders: Table) -> str | None:
    """One that fits just these headings, if they are several and name lines."""
    if len(headings) < 2 or not all(names_lines(_line_in(it)) for it in headings):
        return None
    start, end = map(commonprefix, (headings, [it[::-1] for it in headings]))
    pattern = f"{start}*{end[::-1]}"
    return pattern if len(columns_like(orders.columns, pattern)) == len(headings) else None


def _line_in(heading: str) -> str:
    found = re.fullmatch(r"(.+?)[ _,]*(?:[(\[](.*)[)\]]|(?<![^\W_])([^\W\d_]+))", heading)
    return found[1] if found and is_unit(found[2] or found[3]) and unit_in(heading).minutes else heading
