"""The workshops, from a table of machines and one of operations."""

from typing import Any

from shopbound.core.wording import listed
from shopbound.tables import Row, Table, fold
from shopbound.tables.flow_shop import figures
from shopbound.tables.flow_shop.figures import CAPACITY, OPERATION_FIGURES, RowsByPeriod, Value
from shopbound.tables.flow_shop.names import MACHINE, PRODUCT, WORKSHOP, Names, names_in
from shopbound.tables.flow_shop.units import check_units


def read_workshops(
    machines: Table, operations: Table, products: Names, periods: Names
) -> list[dict[str, Any]]:
    named, placed = machines.column(*MACHINE, "name"), machines.column(*WORKSHOP)
    known, capacity = names_in(machines, named, "machine"), _Capacity(machines, periods, [named, placed])
    check_units(machines, operations)
    homes = _workshop_of_each(machines, known, named, placed)
    work = _read_operations(operations, known, homes, products, periods)
    workshops: dict[str, dict[str, Any]] = {}
    unlimited = []
    for name, rows in figures.rows_by_key(
        machines, lambda row: known.read(machines, row, named), periods
    ).items():
        workshop = homes[name]
        machine = {"name": name, "capacity": capacity.of(rows), "operations": work[name]}
        workshops.setdefault(fold(workshop), {"name": workshop, "machines": []})["machines"].append(machine)
        unlimited += [name] * (machine["capacity"] is None)
    if unlimited:
        machines.note(f"{machines.source}: gives no capacity for {listed(unlimited)}, so they have no limit.")
    return list(workshops.values())


def _workshop_of_each(table: Table, machines: Names, named: int, placed: int) -> dict[str, str]:
    homes: dict[str, str] = {}
    for row in table.rows:
        name = machines.read(table, row, named)
        if name not in homes:
            homes[name] = table.label(row, placed)
        _check_home(table, row, placed, name, homes[name])
    return homes


def _check_home(table: Table, row: Row, column: int, machine: str, workshop: str) -> None:
    if fold(row.cells[column]) not in ("", fold(workshop)):
        mend = "Correct the workshop, or give each machine a name of its own."
        raise table.error(f"{machine!r} is already in {workshop!r}. {mend}", row, column)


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
        columns: dict[str | None, int | None] = {None: column}
        columns.update(self._dated.items())
        given = {t: figures.figure_in(table, rows[None], k) for t, k in columns.items() if k is not None}
        blank = next((k for t, k in self._dated.items() if given[t] is None), max(self._dated.values()))
        return figures.spread(table, rows[None], blank, given, CAPACITY, self._periods)


def _read_operations(
    table: Table, machines: Names, homes: dict[str, str], products: Names, periods: Names
) -> dict[str, dict[str, Any]]:
    machine, product = table.column(*MACHINE), table.column(*PRODUCT)
    placed = table.find(*WORKSHOP)
    columns = figures.columns_of(table, OPERATION_FIGURES, [machine, product, placed])
    if placed is not None:
        for row in table.rows:
            name = machines.read(table, row, machine)
            _check_home(table, row, placed, name, homes[name])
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
