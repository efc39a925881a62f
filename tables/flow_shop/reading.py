"""Which of a plant's tables are read, and in what order: the demand first, then those that add to it."""

from collections.abc import Sequence

from shopbound.core.errors import InputError, located
from shopbound.data.flow_shop.parts import check_size
from shopbound.tables import Names
from shopbound.tables.flow_shop.axes import axis_of
from shopbound.tables.flow_shop.demand import calendar_in, demand_axis, demand_layout, names_in
from shopbound.tables.flow_shop.facts import ONLY_PRODUCT, Facts, stored
from shopbound.tables.flow_shop.layout import Layout, flag
from shopbound.tables.flow_shop.roles import Hints
from shopbound.tables.flow_shop.rows import read_rows


def read_facts(layouts: Sequence[Layout], hints: Hints, source: str) -> Facts:
    demand = demand_layout(layouts, source)
    demand.axis = demand_axis(demand)
    others = [it for it in layouts if it is not demand]
    others.sort(key=lambda it: (it.kind is None, not it.is_of_machines))
    facts = _names(demand, others)
    read_rows(demand, facts)
    for layout in others:
        layout.axis = axis_of(layout, facts)
        if _is_used(layout, [it for it in (demand, *others) if it.is_read], facts):
            read_rows(layout, facts)
    for name in hints.columns.keys() - hints.heeded:
        fault = f"no column, row or sheet of {source} is called {name!r}."
        raise InputError(f"--column: {fault} --check lists them.")
    return facts


def _names(demand: Layout, others: Sequence[Layout]) -> Facts:
    """The periods and the products, and the machines if a table lists them."""
    listing = next((it for it in others if it.kind == "products" and "product" in it.keys), demand)
    products = Names("product", names_in(listing, "product") or [ONLY_PRODUCT], repr(listing.table.name))
    facts = Facts(calendar_in(demand), products, demand.table, lists_products=listing is not demand)
    with located(demand.table.source):
        check_size(len(products.names), len(facts.calendar.names))
    lists = [it for it in others if it.kind == "machines" and "machine" in it.keys]
    if lists := lists or [it for it in others if it.is_of_machines and "capacity" in it.gives()]:
        facts.machines = Names("machine", names_in(lists[0], "machine"), repr(lists[0].table.name))
        facts.lists_machines = True
    return facts


def _is_used(layout: Layout, earlier: Sequence[Layout], facts: Facts) -> bool:
    """A table under another name than the template's is used only for what no earlier one gives."""
    table = layout.table
    if layout.kind is not None:
        layout.figures.pop("demand", None)
    gives = _figures(layout)
    rival = next((it.table.source for it in earlier if _are_rivals(layout, it, facts)), None)
    is_routing = layout.keys.keys() >= {"product", "machine"} and not (facts.pairs or facts.lists_machines)
    if layout.kind is None and (rival or "demand" in gives or not (gives or is_routing)):
        reason = f"{rival} gives such figures" if rival else "`plan` finds no figure in it that it can use"
        mend = f"To use it, give {flag('ROLE', table.name)}."
        table.warn(f"was not read, as {reason}. It has {table.listing()}. {mend}")
        return False
    if rival:
        raise table.error(f"gives figures that {rival} gives too. Keep them in one place.")
    return True


def _figures(layout: Layout) -> set[str]:
    return set(map(stored, filter(None, [*layout.gives(), layout.axis.figure if layout.axis else None])))


def _are_rivals(one: Layout, other: Layout, facts: Facts) -> bool:
    """One table may refine another's figure, as a product's own cost does a general one."""

    def grain(layout: Layout) -> set[str]:
        keys = {*layout.keys, layout.axis.key if layout.axis else ""} & {"product", "machine", "period"}
        return keys - {"product"} if len(facts.products.names) == 1 and "machine" not in keys else keys

    is_refined = grain(one) < grain(other) or grain(other) < grain(one)
    return not is_refined and not _figures(one).isdisjoint(_figures(other))
