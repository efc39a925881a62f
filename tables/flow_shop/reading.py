"""Reads each table's cells into facts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from shopbound.core.errors import InputError, located
from shopbound.core.wording import listed
from shopbound.data.cells import words_of
from shopbound.data.flow_shop.sizes import check_size
from shopbound.tables import Names, Row, Table, fold
from shopbound.tables.flow_shop.demand import calendar_in, demand_axis, demand_layout, names_in, period_text
from shopbound.tables.flow_shop.facts import ONLY_PRODUCT, QUANTITIES, TIMES, Fact, Facts
from shopbound.tables.flow_shop.layout import Axis, Layout, flag
from shopbound.tables.flow_shop.roles import FIGURES, IGNORE, Hints, spoken
from shopbound.tables.grid import rows_named
from shopbound.tables.units import CURRENCIES, NO_UNIT, Measure, Unit, is_figure, unit_in

_NONE = frozenset({"-", "--", "n/a", "none", "unlimited", "no limit", "inf", "∞"})


def read_facts(layouts: Sequence[Layout], hints: Hints, source: str) -> Facts:
    demand = demand_layout(layouts, source)
    others = [it for it in layouts if it is not demand]
    others.sort(key=lambda it: (it.kind is None, "product" in it.keys or "machine" not in it.keys))
    axis = demand_axis(demand)
    listing = next((it for it in others if it.kind == "products" and "product" in it.keys), demand)
    names = names_in(listing, "product", axis if listing is demand else None) or [ONLY_PRODUCT]
    facts = Facts(
        calendar_in(demand, axis, hints),
        Names("product", names, repr(listing.table.name)),
        demand_table=demand.table,
    )
    with located(demand.table.source):
        check_size(len(names), len(facts.calendar.names))
    home = next(
        (
            it
            for it in others
            if "machine" in it.keys and "product" not in it.keys and it.gives() & {"capacity"}
        ),
        None,
    )
    home = next((it for it in others if it.kind == "machines" and "machine" in it.keys), home)
    if home:
        facts.machines = Names("machine", names_in(home, "machine", None), repr(home.table.name))
    reader = _Reader(facts, has_home=home is not None, is_listed=listing is not demand)
    reader.read(demand, axis)
    for layout in others:
        reader.read_other(layout)
    for name in hints.columns.keys() - hints.heeded:
        raise InputError(
            f"--column: no column, row or sheet of {source} is called {name!r}. --check lists them."
        )
    return facts


class _Reader:
    def __init__(self, facts: Facts, has_home: bool, is_listed: bool) -> None:
        self._facts, self._has_home, self._is_listed = facts, has_home, is_listed
        self._periods = Names("period", facts.calendar.names)
        self._given: dict[str, list[tuple[frozenset[str], Layout]]] = {}

    def read_other(self, layout: Layout) -> None:
        """A table under another name than the template's is used only for what no earlier one gives."""
        table = layout.table
        self._find_key(layout)
        axis = self._axis(layout)
        if layout.kind is not None:
            layout.figures.pop("demand", None)
        gives = layout.gives() | ({axis.figure} if axis and axis.figure else set())
        rival = next(filter(None, (self._rival(role, layout, axis) for role in gives)), None)
        if layout.kind is None and (rival or "demand" in gives or not (gives or self._is_routing(layout))):
            reason = (
                f"{rival.table.source} gives such figures"
                if rival
                else "`plan` finds no figure in it that it can use"
            )
            table.warn(
                f"was not read, as {reason}. It has {table.listing()}. "
                f"To use it, give {flag('ROLE', table.name)}."
            )
        elif rival:
            raise table.error(f"gives figures that {rival.table.source} gives too. Keep them in one place.")
        else:
            self.read(layout, axis)

    def read(self, layout: Layout, axis: Axis | None) -> None:
        table, facts = layout.table, self._facts
        is_demand = table is facts.demand_table
        for role in [role for role in layout.figures if not self._can_differ(role, layout)]:
            del layout.figures[role]
        for role, column in (layout.keys | layout.figures).items():
            table.claim(column, f"the {spoken(role)}")
        values = None if axis or layout.labels is None else self._value_column(layout)
        for column in axis.columns if axis else ():
            table.claim(
                column, f"the {spoken(axis.figure)} by {axis.key}" if axis and axis.figure else "the periods"
            )
            table.alike.add(column)
        caption = table.name if unit_in(table.columns[0]) == NO_UNIT else table.columns[0]
        if axis and axis.figure in layout.figures:
            caption = table.columns[layout.figures[axis.figure]]
        heads = {k: self._heading(layout, axis, k) for k in axis.columns} if axis else {}
        for number, row in enumerate(self._rows(layout), 1):
            keys = self._keys(layout, row, str(number) if is_demand and not axis else None)
            if keys is None:
                continue
            for role, column in layout.figures.items():
                self._add(layout, role, row, column, keys, table.columns[column])
            label = None if layout.labels is None else table.text(row, layout.labels)
            figure = layout.row_figure(row) if label is not None else axis.figure if axis else None
            if figure is None or (figure == "demand" and not is_demand):
                self._tell_unknown(layout, row, label)
            elif axis:
                for column, name in heads.items():
                    if name is not None:
                        self._add(
                            layout, figure, row, column, keys | {axis.key: name}, label or caption, axis.key
                        )
            elif values is not None:
                self._add(layout, figure, row, values, keys, f"{label} {table.columns[values]}")
        for role in layout.gives() | ({axis.figure} if axis and axis.figure else set()):
            self._given.setdefault(_stored(role), []).append((self._grain(layout, axis), layout))
        if is_demand:
            self._tell_demand(layout)
        elif (
            layout.kind == "operations"
            and not layout.gives() & {"time", "rate"}
            and not axis
            and any(map(layout.holds_figures, table.unclaimed()))
        ):
            raise table.error(
                f"has no column 'time'. Name one of {table.listing()} with "
                f"{flag('time', 'NAME')} or {flag('rate', 'NAME')}."
            )
        elif (
            layout.kind == "machines"
            and "capacity" not in layout.gives()
            and not axis
            and any(map(layout.holds_figures, table.unclaimed()))
        ):
            raise table.error(
                f"has no column 'capacity'. Name one of {table.listing()} with {flag('capacity', 'NAME')}."
            )
        layout.pass_over_the_rest()
        layout.is_read = True

    def _is_routing(self, layout: Layout) -> bool:
        return layout.keys.keys() >= {"product", "machine"} and not self._facts.pairs and not self._has_home

    def _grain(self, layout: Layout, axis: Axis | None) -> frozenset[str]:
        keys = {*layout.keys, *([axis.key] if axis else [])} & {"product", "machine", "period"}
        return frozenset(
            keys - ({"product"} if len(self._facts.products.names) == 1 and "machine" not in keys else set())
        )

    def _rival(self, role: str, layout: Layout, axis: Axis | None) -> Layout | None:
        """One table may refine another's figure, as a product's own cost does a general one."""
        own = self._grain(layout, axis)
        return next(
            (it for grain, it in self._given.get(_stored(role), []) if not (own < grain or grain < own)), None
        )

    def _can_differ(self, role: str, layout: Layout) -> bool:
        owners, keys = FIGURES[role].owners, layout.keys
        is_machines_own = "machine" in keys and "product" not in keys
        if is_machines_own and (
            "machine" not in owners
            or (role == "cost" and len(words_of(layout.table.columns[layout.figures[role]])) == 1)
        ):
            return False
        return role != "closing_stock" or "period" not in keys

    def _find_key(self, layout: Layout) -> None:
        """A first column under no known heading may hold the names that other tables gave."""
        if 0 in layout.free() and (cells := layout.table.sample(0)):
            known = {
                "product": self._facts.products.find,
                "machine": self._facts.machines.find,
                "period": self._period,
            }
            key = next(
                (
                    key
                    for key, find in known.items()
                    if key not in layout.keys and all(find(fold(it)) for it in cells)
                ),
                None,
            )
            if key or (layout.subject == "capacity" and not layout.holds_figures(0)):
                layout.keys.setdefault(key or "machine", 0)

    def _axis(self, layout: Layout) -> Axis | None:
        table, facts, free = layout.table, self._facts, layout.free()
        subject = layout.subject if layout.subject not in layout.figures else None
        is_machines = "machine" in layout.keys and "product" not in layout.keys
        if "period" not in layout.keys and (
            dated := [k for k in free if table.columns[k] and self._period(table.columns[k])]
        ):
            figure = subject or ("capacity" if is_machines else layout.subject)
            if figure or layout.labels is not None:
                outside = [k for k in free if facts.calendar.is_outside(table.columns[k])]
                return Axis("period", sorted({*dated, *outside}), figure if layout.labels is None else None)
        for key, names in (("machine", facts.machines), ("product", facts.products)):
            if key not in layout.keys and (columns := [k for k in free if names.find(table.columns[k])]):
                break
        else:
            key, columns = "machine", [k for k in free if table.columns[k] and layout.holds_figures(k)]
            if (
                self._has_home
                or "product" not in layout.keys
                or subject not in ("rate", "time")
                or layout.figures
            ):
                return None
        if layout.labels is not None:
            return Axis(key, columns, None)
        if subject is None and key == "machine" and "period" in layout.keys and "product" not in layout.keys:
            subject = "capacity"
        if subject is None:
            mend = (
                f"Say so in a title, such as 'Units per hour', or with "
                f"{flag('rate', table.name)} or {flag('time', table.name)}."
            )
            raise table.error(f"has a column for each {key}, but does not say what its figures are. {mend}")
        return Axis(key, columns, subject)

    def _value_column(self, layout: Layout) -> int | None:
        table = layout.table
        columns = [k for k in layout.free() if layout.holds_figures(k)] or layout.free()[:1]
        named = [k for k in layout.free() if "value" in words_of(table.columns[k])]
        if len(named or columns) > 1:
            raise table.error(
                f"each of {listed([table.column_name(k) for k in named or columns])} could be the value. "
                f"Head one 'value'."
            )
        return table.claim((named or columns)[0], "the value") if columns else None

    def _rows(self, layout: Layout) -> Iterator[Row]:
        """A catalogue may list more products than are in demand, as long as it lacks none that is."""
        table, column = layout.table, layout.keys.get("product")
        if column is not None and not self._is_listed and table is not self._facts.demand_table:
            found = [self._facts.products.find(row.cells[column]) for row in table.rows]
            if (
                self._facts.products.names == [ONLY_PRODUCT]
                and len({row.cells[column] for row in table.rows}) == 1
            ):
                del layout.keys["product"]
            elif set(found) > set(self._facts.products.names):
                extra = [
                    row
                    for row, name in zip(table.rows, found, strict=True)
                    if not name and row.cells[column] is not None
                ]
                if extra:
                    table.tell(f"skipped {rows_named(extra)}, for products that have no demand.")
                gone = {row.number for row in extra}
                return (row for row in table.rows if row.number not in gone)
        return iter(table.rows)

    def _period(self, text: str) -> str | None:
        return self._periods.find(text) or self._facts.calendar.find(text)

    def _heading(self, layout: Layout, axis: Axis, column: int) -> str | None:
        text = layout.table.label(layout.table.header, column)
        if axis.key == "period":
            if self._period(text) is None:
                layout.table.tell("lies outside the periods of the demand, and was skipped.", None, column)
            return self._period(text)
        return (
            self._machine(text)
            if axis.key == "machine"
            else self._facts.products.read(layout.table, layout.table.header, column)
        )

    def _machine(self, name: str) -> str:
        if not self._facts.machines.find(name):
            self._facts.machines = Names("machine", [*self._facts.machines.names, name])
        return self._facts.machines.spelt(name)

    def _keys(self, layout: Layout, row: Row, period: str | None) -> dict[str, str | None] | None:
        """None for a row whose period lies outside the plan."""
        table, facts, columns = layout.table, self._facts, layout.keys
        keys: dict[str, str | None] = {"product": None, "machine": None, "period": period}
        is_open = layout.labels is not None and layout.row_figure(row) != "demand"
        if (k := columns.get("product")) is not None and not (is_open and row.cells[k] is None):
            keys["product"] = facts.products.read(table, row, k)
        if (k := columns.get("machine")) is not None and not (is_open and row.cells[k] is None):
            machine = keys["machine"] = (
                facts.machines.read(table, row, k) if self._has_home else self._machine(table.label(row, k))
            )
            if (
                (k := columns.get("workshop")) is not None
                and (row.cells[k] is not None or machine not in facts.workshops)
                and fold(home := facts.workshops.setdefault(machine, table.label(row, k)))
                != fold(row.cells[k])
            ):
                mend = "Correct the workshop, or give each machine a name of its own."
                raise table.error(f"{machine!r} is already in {home!r}. {mend}", row, k)
            if keys["product"]:
                facts.pairs[keys["product"], machine] = None
        if (k := columns.get("period")) is not None:
            keys["period"] = None
            if row.cells[k] is not None:
                text = period_text(layout, row)
                if self._period(text) is None and facts.calendar.is_outside(text):
                    table.tell("skipped the rows whose periods lie outside those of the demand.")
                    return None
                keys["period"] = self._period(text) or self._periods.read(table, row, k)
        return keys

    def _add(
        self,
        layout: Layout,
        figure: str,
        row: Row,
        column: int,
        keys: Mapping[str, str | None],
        heading: str,
        axis: str = "",
    ) -> None:
        table, facts = layout.table, self._facts
        product, machine, period = keys["product"], keys["machine"], keys["period"]
        fact = Fact(figure, _measure(table, row, column, figure, heading), table, row, column)
        if figure == "demand":
            if row.cells[column] is None and (not axis or row.fields < table.column_numbers[column]):
                raise fact.error("is empty. Each period needs a demand: write 0 for none.")
            if row.cells[column] is None:
                table.tell("took blank cells for a demand of 0.")
            if period is None:
                raise table.error("has no period. Say when it is due.", row, layout.keys.get("period"))
            if product is None and len(facts.products.names) > 1:
                raise table.error(f"has no column of products. Name one with {flag('product', 'NAME')}.")
            facts.demand.setdefault(product or facts.products.names[0], []).append((period, fact))
            return
        if (
            figure in ("time", "rate")
            and axis in ("machine", "product")
            and not (fact.measure and fact.measure.value)
        ):
            return  # in a matrix, a blank or a 0 says that the machine cannot make the product
        if fact.measure is None and figure in ("cost", "setup_cost", "holding_cost"):
            table.tell("has cells without a figure. Where no other row gives one, they cost 0.", None, column)
        if figure == "storage" and product and len(facts.products.names) > 1:
            fact = fact._replace(figure=(figure := "max_stock"))
        owners = FIGURES[figure].owners
        owner = (product if "product" in owners else None, machine if "machine" in owners else None)
        if all(owner):
            facts.pairs[owner] = None
        given = facts.figures.setdefault(_stored(figure), {}).setdefault(owner, {})
        first = given.setdefault(period, fact)
        if first.measure is None:
            given[period] = fact
        elif fact.measure not in (None, first.measure):
            mend = f"Keep one, or pass the column over with {flag(IGNORE, table.columns[column])}."
            raise table.error(f"gives other figures for what row {first.row.number} has given. {mend}", row)

    def _tell_unknown(self, layout: Layout, row: Row, label: str | None) -> None:
        if label is None or layout.labels is None or layout.hints.role_of(label) == (-1, IGNORE):
            return
        layout.check_slip(label, row, layout.labels)
        if any(map(is_figure, row.cells)):
            layout.table.warn(
                f"{label!r} is not used: `plan` does not know it. "
                f"If it should count, give its role with {flag('ROLE', label)}.",
                row,
            )
        else:
            layout.table.tell(f"{label!r} was skipped, as it holds no figure.", row)

    def _tell_demand(self, layout: Layout) -> None:
        demand = self._facts.demand
        if not demand:
            raise layout.table.error(f"has no row for the demand. Name one with {flag('demand', 'NAME')}.")
        if repeated := [
            name for name, own in demand.items() if max(Counter(period for period, _ in own).values()) > 1
        ]:
            layout.table.tell(
                f"added up the demand for {listed(repeated)}, listed more than once in a period."
            )
        if unlisted := [name for name in self._facts.products.names if name not in demand]:
            layout.table.tell(f"has no row for {listed(unlisted)}, so their demand is 0.")


def _stored(figure: str) -> str:
    return "time" if figure == "rate" else figure


def _measure(table: Table, row: Row, column: int, figure: str, heading: str) -> Measure | None:
    cell = row.cells[column]
    if figure == "whole_units":
        return None if cell is None else Measure(table.flag(row, column))
    if isinstance(cell, str) and (fold(cell) in _NONE or (figure in ("time", "rate") and fold(cell) == "x")):
        return None

    def fits(unit: Unit) -> bool:
        kind = unit.top.kind
        is_money = kind in CURRENCIES or kind == "share"
        if figure in QUANTITIES:
            return kind not in ("", "time") and kind not in CURRENCIES
        if figure in TIMES:
            is_plain_quantity = (
                kind not in ("time", "shift") and not unit.per_minutes and figure != "capacity"
            )
            return (
                unit != NO_UNIT
                and kind not in CURRENCIES
                and (not is_plain_quantity or bool(unit.per) or kind == "share")
            )
        return (
            is_money or (kind in ("", "count") and bool(unit.per)) or (kind == "count" and unit.top.size > 1)
        )

    found = table.measure(row, column, table.unit_of(row, column, fits, heading))
    if found and found.unit != NO_UNIT and not fits(found.unit):
        raise table.error(
            f"{table.text(row, column)!r} has a unit that does not suit the {spoken(figure)}. Correct it.",
            row,
            column,
        )
    return found
