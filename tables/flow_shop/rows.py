"""Reads one table's cells into facts."""

from collections.abc import Mapping, Sequence

from shopbound.core.wording import listed
from shopbound.data.cells import words_of
from shopbound.tables import Row, fold
from shopbound.tables.flow_shop.conversion import measure_of
from shopbound.tables.flow_shop.demand import period_text
from shopbound.tables.flow_shop.facts import ONLY_PRODUCT, Fact, Facts, stored
from shopbound.tables.flow_shop.layout import Layout, flag, unknown
from shopbound.tables.flow_shop.roles import FIGURES, IGNORE, spoken
from shopbound.tables.grid import rows_named
from shopbound.tables.units import NO_UNIT, is_figure, unit_in

Keys = Mapping[str, str | None]
"""The product, the machine and the period that a cell is for."""

_NEEDED = {"operations": ("time", "rate"), "machines": ("capacity",)}  # by the template's sheets


def read_rows(layout: Layout, facts: Facts) -> None:
    table, axis, is_demand = layout.table, layout.axis, layout.table is facts.demand_table
    layout.figures = {role: k for role, k in layout.figures.items() if _can_differ(role, layout)}
    for role, column in (layout.keys | layout.figures).items():
        table.claim(column, f"the {spoken(role)}")
    values = None if axis or layout.labels is None else _value_column(layout)
    caption = table.name if unit_in(table.columns[0]) == NO_UNIT else table.columns[0]
    if axis and axis.figure in layout.figures:
        caption = table.columns[layout.figures[axis.figure]]
    heads = _heads(layout, facts)

    def add(figure: str, row: Row, column: int, keys: Keys, heading: str, along: str = "") -> None:
        fact = Fact(figure, measure_of(table, row, column, figure, heading), table, row, column)
        (_add_demand if figure == "demand" else _add_figure)(layout, facts, fact, keys, along)

    for number, row in enumerate(_rows(layout, facts), 1):
        if (keys := _keys(layout, facts, row, str(number) if is_demand and not axis else None)) is None:
            continue
        for role, column in layout.figures.items():
            add(role, row, column, keys, table.columns[column])
        label = None if layout.labels is None else table.text(row, layout.labels)
        figure = layout.row_figure(row) if label is not None else axis.figure if axis else None
        if figure is None or (figure == "demand" and not is_demand):
            _tell_unknown(layout, row, label)
        elif axis:
            for column, name in heads.items():
                add(figure, row, column, {**keys, axis.key: name}, label or caption, axis.key)
        elif values is not None:
            add(figure, row, values, keys, f"{label} {table.columns[values]}")
    needed = _NEEDED.get(layout.kind or "", ()) if not axis else ()
    if is_demand:
        _tell_demand(layout, facts)
    elif needed and layout.gives().isdisjoint(needed) and any(map(layout.holds_figures, table.unclaimed())):
        raise layout.lacks(*needed)
    layout.pass_over_the_rest()
    layout.is_read = True


def _can_differ(role: str, layout: Layout) -> bool:
    is_bare_cost = role == "cost" and len(words_of(layout.table.columns[layout.figures[role]])) == 1
    if layout.is_of_machines and ("machine" not in FIGURES[role].owners or is_bare_cost):
        return False
    return role != "closing_stock" or "period" not in layout.keys


def _value_column(layout: Layout) -> int | None:
    table, free = layout.table, layout.free()
    named = [k for k in free if "value" in words_of(table.columns[k])]
    columns = named or list(filter(layout.holds_figures, free)) or free[:1]
    if len(columns) > 1:
        names = listed([table.column_name(k) for k in columns])
        raise table.error(f"each of {names} could be the value. Head one 'value'.")
    return table.claim(columns[0], "the value") if columns else None


def _heads(layout: Layout, facts: Facts) -> dict[int, str]:
    """The period, machine or product of each column along the top."""
    table, axis, heads = layout.table, layout.axis, dict[int, str]()
    if axis is None:
        return heads
    table.alike.update(axis.columns)
    for k in axis.columns:
        table.claim(k, f"the {spoken(axis.figure)} by {axis.key}" if axis.figure else "the periods")
        text = table.label(table.header, k)
        if axis.key == "machine":
            heads[k] = facts.machine(text)
        elif axis.key == "product":
            heads[k] = facts.products.read(table, table.header, k)
        elif period := facts.period(text):
            heads[k] = period
        else:
            table.tell("lies outside the periods of the demand, and was skipped.", None, k)
    return heads


def _rows(layout: Layout, facts: Facts) -> Sequence[Row]:
    """A catalogue may list more products than are in demand, as long as it lacks none that is."""
    table, column = layout.table, layout.keys.get("product")
    if column is None or facts.lists_products or table is facts.demand_table:
        return table.rows
    found = {row.cells[column]: facts.products.find(row.cells[column]) for row in table.rows}
    if facts.products.names == [ONLY_PRODUCT] and len(found) == 1:
        del layout.keys["product"]
    elif set(found.values()) > set(facts.products.names):
        strange = {cell for cell, name in found.items() if cell is not None and not name}
        if extra := [row for row in table.rows if row.cells[column] in strange]:
            table.tell(f"skipped {rows_named(extra)}, for products that have no demand.")
        return [row for row in table.rows if row.cells[column] not in strange]
    return table.rows


def _keys(layout: Layout, facts: Facts, row: Row, period: str | None) -> Keys | None:
    """None for a row whose period lies outside the plan."""
    table, columns, product, machine = layout.table, layout.keys, None, None
    is_open = layout.labels is not None and layout.row_figure(row) != "demand"
    if (k := columns.get("product")) is not None and not (is_open and row.cells[k] is None):
        product = facts.products.read(table, row, k)
    if (k := columns.get("machine")) is not None and not (is_open and row.cells[k] is None):
        name = table.label(row, k)
        machine = facts.machines.read(table, row, k) if facts.lists_machines else facts.machine(name)
        k = columns.get("workshop")
        if k is not None and (row.cells[k] is not None or machine not in facts.workshops):
            home = facts.workshops.setdefault(machine, table.label(row, k))
            if fold(home) != fold(row.cells[k]):
                mend = "Correct the workshop, or give each machine a name of its own."
                raise table.error(f"{machine!r} is already in {home!r}. {mend}", row, k)
        if product:
            facts.pairs[product, machine] = None
    if (k := columns.get("period")) is not None:
        period = None
        if row.cells[k] is not None:
            text = period_text(layout, row)
            if facts.period(text) is None and facts.calendar.is_outside(text):
                table.tell("skipped the rows whose periods lie outside those of the demand.")
                return None
            period = facts.period(text) or facts.periods.read(table, row, k)
    return {"product": product, "machine": machine, "period": period}


def _add_demand(layout: Layout, facts: Facts, fact: Fact, keys: Keys, along: str) -> None:
    table, row, product, period = fact.table, fact.row, keys["product"], keys["period"]
    if row.cells[fact.column] is None:
        if not along or row.fields < table.column_numbers[fact.column]:
            raise fact.error("is empty. Each period needs a demand: write 0 for none.")
        table.tell("took blank cells for a demand of 0.")
    if period is None:
        raise table.error("has no period. Say when it is due.", row, layout.keys.get("period"))
    if product is None and len(facts.products.names) > 1:
        raise table.error(f"has no column of products. Name one with {flag('product', 'NAME')}.")
    facts.demand.setdefault(product or facts.products.names[0], []).append((period, fact))


def _add_figure(layout: Layout, facts: Facts, fact: Fact, keys: Keys, along: str) -> None:
    table, product, machine, period = layout.table, keys["product"], keys["machine"], keys["period"]
    is_in_matrix = stored(fact.figure) == "time" and along in ("machine", "product")
    if is_in_matrix and not (fact.measure and fact.measure.value):
        return  # there, a blank or a 0 says that the machine cannot make the product
    if fact.measure is None and fact.figure in ("cost", "setup_cost", "holding_cost"):
        fact.tell("has cells without a figure. Where no other row gives one, they cost 0.")
    if fact.figure == "storage" and product and len(facts.products.names) > 1:
        fact = fact._replace(figure="max_stock")
    owners = FIGURES[fact.figure].owners
    owner = (product if "product" in owners else None, machine if "machine" in owners else None)
    if all(owner):
        facts.pairs[owner] = None
    given = facts.figures.setdefault(stored(fact.figure), {}).setdefault(owner, {})
    first = given.setdefault(period, fact)
    if first.measure is None:
        given[period] = fact
    elif fact.measure not in (None, first.measure):
        mend = f"Keep one, or pass the column over with {flag(IGNORE, table.columns[fact.column])}."
        raise table.error(f"gives other figures for what row {first.row.number} has given. {mend}", fact.row)


def _tell_unknown(layout: Layout, row: Row, label: str | None) -> None:
    if label is None or layout.labels is None or layout.hints.role_of(label) == (-1, IGNORE):
        return
    layout.check_slip(label, row, layout.labels)
    if any(map(is_figure, row.cells)):
        layout.table.warn(f"{label!r} is not used: {unknown(label)}.", row)
    else:
        layout.table.tell(f"{label!r} was skipped, as it holds no figure.", row)


def _tell_demand(layout: Layout, facts: Facts) -> None:
    table, demand = layout.table, facts.demand
    if not demand:
        raise table.error(f"has no row for the demand. Name one with {flag('demand', 'NAME')}.")
    if repeated := [name for name, own in demand.items() if len(dict(own)) < len(own)]:
        table.tell(f"added up the demand for {listed(repeated)}, listed more than once in a period.")
    if unlisted := [name for name in facts.products.names if name not in demand]:
        table.tell(f"has no row for {listed(unlisted)}, so their demand is 0.")
