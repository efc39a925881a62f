"""From a planner's tables to a plant: sheets, then each table's layout, its facts, and their units."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from shopbound.core.errors import InputError, located
from shopbound.core.wording import counted, listed
from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.receipt import Line
from shopbound.tables import Source, TableReader
from shopbound.tables.flow_shop.layout import Layout
from shopbound.tables.flow_shop.plant import Plant
from shopbound.tables.flow_shop.reading import read_facts
from shopbound.tables.flow_shop.roles import Hints
from shopbound.tables.flow_shop.sheets import layouts_in

Shop = TypeVar("Shop", bound=FlowShop)


def read_plant(kind: type[Shop], path: Path, reader: TableReader, hints: Hints) -> Shop:
    """From a workbook, a folder or one table."""
    source = Source.parse(path)
    grids = [reader.grid(source)] if source.sheet or reader.sheet else reader.grids(path)
    values = _plant(layouts_in(grids, hints), hints, str(path), reader)
    with located(path):
        return kind.from_dict(values | {"name": source.path.resolve().stem})


def from_tables(kind: type[Shop], path: Path, columns: Mapping[str, str] | None, **hints: Any) -> Shop:
    """For `FlowShop.from_tables`."""
    return read_plant(kind, path, TableReader(), Hints(columns or {}, **hints))


def plant_from(**given: object) -> dict[str, Any]:
    """For `FlowShop.from_rows`."""
    reader, hints = TableReader(), Hints()
    tables = {kind: reader.from_rows(rows, kind) for kind, rows in given.items() if rows is not None}
    layouts = [Layout(it, hints, kind, "demand" if kind == "demand" else None) for kind, it in tables.items()]
    return _plant(layouts, hints, "the tables", reader)


def _plant(layouts: Sequence[Layout], hints: Hints, source: str, reader: TableReader) -> dict[str, Any]:
    facts = read_facts(layouts, hints, source)
    for layout in layouts:
        if layout.is_read:
            layout.table.account(rest="it is a description")
    if not facts.figures:
        raise InputError(
            f"{source}: has a demand, but no costs or capacities to plan with. Add them as columns or "
            "sheets. `shopbound plan --template plant.xlsx` writes an example."
        )
    plant, periods = Plant(facts, hints, source), facts.calendar.names
    workshops = plant.workshops()
    values = {
        "periods": len(periods),
        "period_names": None if periods == [str(t + 1) for t in range(len(periods))] else periods,
        "products": [plant.product(name) for name in facts.products.names],
        "workshops": workshops,
        "storage": plant.value("storage", [(None, None)]),
    }
    if (whole := plant.value("whole_units", [(None, None)])) is not None:
        if isinstance(whole, list):
            raise plant.first("whole_units").error("should be yes or no, for all periods at once.")
        values["whole_units"] = bool(whole)
    size = f"{counted(len(facts.products.names), 'product')} over {counted(len(periods), 'period')}"
    machines = counted(sum(len(it["machines"]) for it in workshops), "machine")
    text = f"{source}: {size}, from {periods[0]!r} to {periods[-1]!r}, on {machines}."
    reader.note(Line(text + plant.conversion.summary, "Read", [f"periods: {listed(periods, 60)}"]))
    return values
