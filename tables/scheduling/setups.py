"""A stage's changeovers on every line. Only those between orders that can share a line are looked up."""

from collections.abc import Mapping, Sequence

from shopbound.core.wording import listed
from shopbound.data.changeover.stage import Matrix, Stage
from shopbound.tables import Names, TableReader
from shopbound.tables.changeover.setups import setup_table
from shopbound.tables.changeover.stages import StageTable, read_stages
from shopbound.tables.scheduling.request import Request
from shopbound.tables.scheduling.times import Times

ANY_LEVEL = "(any)"
"""Where a line's present level is known in other stages only. It changes to each level for nothing."""

Costs = dict[tuple[str, str], float | None]


def read_stage(
    plain: Stage,
    source: object,
    levels: Mapping[str, Sequence[str]],
    starts: Mapping[str, str],
    request: Request,
    times: Times,
    reader: TableReader,
) -> tuple[Stage, dict[str, Matrix]]:
    """The stage, and the matrices of lines that have their own. `levels` and `starts` go by line."""
    every = tuple(dict.fromkeys([*(it for own in levels.values() for it in own), *starts.values()]))

    def matrix(costs: Costs) -> Matrix:
        return tuple(tuple(0 if a == ANY_LEVEL else costs.get((a, b)) for b in every) for a in every)

    if source is None:
        if ANY_LEVEL not in every:
            return plain, {}
        return plain.replace(levels=every, setup=matrix({(a, b): 1 for a in every for b in every})), {}
    table = setup_table(source, plain.name, every, reader, request.cost_column)
    lines = Names("line", levels)
    if strange := [line for line in table.lines if not lines.find(line)]:
        table.grid.warn(
            f"its rows for {listed(strange)} are not used, as the lines are {listed(lines.names)}."
        )
    costs: dict[str | None, Costs] = {}
    read = set()
    for line, used in levels.items():
        owner = line if table.lines else None
        start = tuple(it for it in [starts.get(line)] if it and it != ANY_LEVEL and it not in used)
        own = costs.setdefault(owner, {})
        if used and (key := (owner, tuple(used), start)) not in read:
            read.add(key)
            wanted = StageTable(plain.name, table, used, start)
            found = read_stages([wanted], request.missing, minutes=times.clock.minutes, line=line)
            own |= {(a, b): found[plain.name].cost(a, b) for a in wanted.sources for b in used}
    if not table.lines:
        return plain.replace(levels=every, setup=matrix(costs[None])), {}
    by_line = {line: matrix(costs[line]) for line in levels}
    return plain.replace(levels=every, setup=next(iter(by_line.values()))), by_line
