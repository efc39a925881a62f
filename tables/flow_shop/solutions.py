"""Plans made elsewhere: a table with a row for each lot, each purchase and each lost sale."""

from pathlib import Path

from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.flow_shop.parts import Plan
from shopbound.tables import Names, TableReader, fold
from shopbound.tables.flow_shop.roles import FIGURES, KEYS

_COLUMNS = {role: KEYS[role].headings for role in ("period", "machine", "product")}
_COLUMNS["quantity"] = FIGURES["demand"].headings
_EXPECTED = [*_COLUMNS.values(), "action"]
_ACTIONS = Names("action", ["make", "buy", "short"])


def read_solution(instance: FlowShop, path: Path, reader: TableReader) -> Plan:
    """A product or machine that the instance lacks is left for the scorer to report."""
    plant = instance._plant
    grid = reader.grid(path, _EXPECTED, "the plan")
    table = reader.table_in(grid, _EXPECTED, may_be_empty=True)
    period, machine, product, quantity = (
        table.claim(table.column(*it), f"the {role}") for role, it in _COLUMNS.items()
    )
    action = table.claim(table.find("action"), "the action")
    products, machines = Names("product", plant.products), Names("machine", plant.machines)
    periods, number_of = _periods(plant.period_names)
    can_lose = any(it.shortage_cost is not None for it in instance.products)
    plan: dict[str, list[dict[str, object]]] = {"make": [], "buy": [], **({"short": []} if can_lose else {})}
    for row in table.rows:
        unsaid = "buy" if fold(row.cells[machine]) in ("", "-") else "make"
        kind = unsaid if action is None else _ACTIONS.read(table, row, action)
        entry = {
            "period": number_of[periods.read(table, row, period)],
            "product": products.spelt(table.label(row, product)),
            "quantity": table.number(row, quantity),
        }
        if kind == "make":
            entry["machine"] = machines.spelt(table.label(row, machine))
        plan.setdefault(kind, []).append(entry)
    table.account("the plan", rest="it follows from the instance")
    return Plan.from_dict(plan)


def _periods(names: list[str]) -> tuple[Names, dict[str, int]]:
    """By name, and also by number from 1 where no name is a number."""
    number_of = {name: t for t, name in enumerate(names, 1)}
    if not any(fold(name).isdecimal() for name in names):
        number_of |= {str(t): t for t in number_of.values()}
    return Names("period", number_of), number_of
