"""The workshops, from a table of machines and one of operations."""

import re
from typing import Any

from shopbound.data.flow_shop.tables import figures
from shopbound.data.flow_shop.tables.figures import CAPACITY, OPERATION_FIGURES, RowsByPeriod, Value
from shopbound.data.flow_shop.tables.names import MACHINE, PRODUCT, WORKSHOP, Names, names_in
from shopbound.data.presentation import listed
from shopbound.data.tables import Table, fold

_TIME_UNIT = re.compile(r"[(\[](s|sec|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?)\b")


def read_workshops(
    machines: Table, operations: Table, products: Names, periods: Names
) -> list[dict[str, Any]]:
    named, placed = machines.column(*MACHINE, "name"), machines.column(*WORKSHOP)
    known, capacity = names_in(machines, named, "machine"), _Capacity(machines, periods, [named, placed])
    _check_units(machines, operations)
    work = _read_operations(operations, known, products, periods)
    workshops: dict[str, dict[str, Any]] = {}
    unlimited = []
    for name, rows in figures.rows_by_key(
        machines, lambda row: known.read(machines, row, named), periods
    ).items():
        first, *others = rows.values()
        workshop = machines.label(first, placed)
        for row in others:
            if fold(row.cells[placed]) not in ("", fold(workshop)):
                raise machines.error(
                    f"row {first.number} puts {name!r} in {workshop!r}. Keep one.", row, placed
                )
        machine = {"name": name, "capacity": capacity.of(rows), "operations": work[name]}
        workshops.setdefault(fold(workshop), {"name": workshop, "machines": []})["machines"].append(machine)
        unlimited += [name] * (machine["capacity"] is None)
    if unlimited:
        machines.note(f"{machines.source}: gives no capacity for {listed(unlimited)}, so they have no limit.")
    return list(workshops.values())


class _Capacity:
    """From the column of that name, and from columns that are named as the periods."""

    def __init__(self, table: Table, periods: Names, others: list[int]) -> None:
        self._table, self._periods = table, periods
        self._dated = {period: k for k, name in enumerate(table.columns) if (period := periods.find(name))}
        self._column = table.find(*CAPACITY.names) if self._dated else table.column(*CAPACITY.names)
        figures.columns_of(table, {}, [*others, self._column, *self._dated.values()])

    def of(self, rows: RowsByPeriod) -> Value:
        table, column = self._table, self._column
        if not self._dated:
            assert column is not None
            return figures.value_of(table, rows, column, CAPACITY, self._periods)
        if dated := [row for period, row in rows.items() if period is not None]:
            raise table.error(
                "names a period, but periods have columns here. Use one or the other.", dated[0]
            )
        columns = {None: column, **self._dated}
        given = {t: figures.figure_in(table, rows[None], k) for t, k in columns.items() if k is not None}
        blank = next((k for t, k in self._dated.items() if given[t] is None), max(self._dated.values()))
        return figures.spread(table, rows[None], blank, given, CAPACITY, self._periods)


def _read_operations(
    table: Table, machines: Names, products: Names, periods: Names
) -> dict[str, dict[str, Any]]:
    machine, product = table.column(*MACHINE), table.column(*PRODUCT)
    columns = figures.columns_of(table, OPERATION_FIGURES, [machine, product, table.find(*WORKSHOP)])
    groups = figures.rows_by_key(
        table, lambda row: (machines.read(table, row, machine), products.read(table, row, product)), periods
    )
    work: dict[str, dict[str, Any]] = {name: {} for name in machines.names}
    for (name, made), rows in groups.items():
        for row in [rows[None]] if None in rows else rows.values():
            table.number(row, columns["time"], least=0)  # a blank may mean "cannot make it", not "at once"
        work[name][made] = {
            key: figures.value_of(table, rows, k, OPERATION_FIGURES[key], periods)
            for key, k in columns.items()
        }
    return work


def _check_units(machines: Table, operations: Table) -> None:
    """Headers such as "capacity (hours)" and "time (min)" must agree."""
    timed = [(machines, CAPACITY), *((operations, OPERATION_FIGURES[key]) for key in ("time", "setup_time"))]
    first: tuple[str, str] | None = None
    for table, figure in timed:
        column = table.find(*figure.names)
        if column is not None and (unit := _TIME_UNIT.search(fold(table.columns[column]))):
            first = first or (unit[1][0], table.columns[column])
            if first[0] != unit[1][0]:
                mend = "Give all times and capacities in one unit."
                raise table.error(f"is in another unit than {first[1]!r}. {mend}", table.header, column)
