"""Plans made elsewhere: a table with a row for each lot and each purchase."""

from pathlib import Path

from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.flow_shop.parts import Plan
from shopbound.tables import Row, Table, TableReader, fold
from shopbound.tables.blocks import best_fit
from shopbound.tables.flow_shop.names import MACHINE, PERIOD, PRODUCT, QUANTITY, Names

_EXPECTED = (PERIOD, "action", MACHINE, PRODUCT, QUANTITY)
_ACTIONS = Names("action", ["make", "buy"])


def read_solution(instance: FlowShop, path: Path, reader: TableReader) -> Plan:
    """A product or machine that the instance lacks is left for the scorer to report."""
    plant = instance._plant
    grid = reader.grid(path, lambda grid: best_fit(grid, _EXPECTED))
    table = reader.table_in(grid, _EXPECTED, may_be_empty=True)
    period, machine, product, quantity = (table.column(*it) for it in (PERIOD, MACHINE, PRODUCT, QUANTITY))
    action = table.find("action")
    products, machines = Names("product", plant.products), Names("machine", plant.machines)
    periods, number_of = _periods(plant.period_names)
    plan: dict[str, list[dict[str, object]]] = {"make": [], "buy": []}
    for row in table.rows:
        entry = {
            "period": number_of[periods.read(table, row, period)],
            "product": _spelt(products, table, row, product),
            "quantity": table.number(row, quantity),
        }
        unsaid = "buy" if fold(row.cells[machine]) in ("", "-") else "make"
        if (unsaid if action is None else _ACTIONS.read(table, row, action)) == "make":
            plan["make"].append(entry | {"machine": _spelt(machines, table, row, machine)})
        else:
            plan["buy"].append(entry)
    return Plan.from_dict(plan)


def _spelt(names: Names, table: Table, row: Row, column: int) -> str:
    label = table.label(row, column)
    return names.find(label) or label


def _periods(names: list[str]) -> tuple[Names, dict[str, int]]:
    """By name, and also by number from 1 where no name is a number."""
    number_of = {name: t for t, name in enumerate(names, 1)}
    if not any(fold(name).isdecimal() for name in names):
        number_of |= {str(t): t for t in number_of.values()}
    return Names("period", number_of), number_of
