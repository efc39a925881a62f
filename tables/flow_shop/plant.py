"""From the facts of a plant's tables to its products and workshops, in their JSON form."""

from collections.abc import Mapping, Sequence
from typing import Any

from shopbound.core.errors import InputError, located
from shopbound.core.wording import listed
from shopbound.data.cells import tidy, words_of
from shopbound.data.flow_shop.parts import check_size
from shopbound.data.receipt import Line
from shopbound.tables import Spellings
from shopbound.tables.flow_shop.conversion import Conversion, is_rate
from shopbound.tables.flow_shop.facts import ByPeriod, Fact, Facts, Owner
from shopbound.tables.flow_shop.layout import flag
from shopbound.tables.flow_shop.roles import IGNORE, Hints, spoken

Series = list[float | None]

_OPERATION = ("time", "cost", "setup_time", "setup_cost")
_LIMITS = ("capacity", "max_stock", "storage")
_PRICES = ("outside_cost", "shortage_cost")  # a blank says that there is no such choice
_ONLY_MACHINE, _ONLY_WORKSHOP = "Production", "Plant"


class Plant:
    """Looks up each figure: an owner's own before a general one, and a period's own before the usual."""

    def __init__(self, facts: Facts, hints: Hints, source: str) -> None:
        self._facts, self._hints, self._source = facts, hints, source
        self._periods = facts.calendar.names
        self.conversion = Conversion(facts)
        self._unit_costs: dict[str, list[float]] = {}

    def first(self, figure: str) -> Fact:
        return self._facts.of(figure)[0]

    def value(self, figure: str, owners: Sequence[Owner]) -> float | Series | None:
        """One number if all periods agree, or else a list."""
        series = self._series(figure, owners)
        if len(set(series)) == 1:
            return series[0]
        if figure in _LIMITS and None in series:
            lacking = self._periods[series.index(None)]
            fault = f"has a limit in some periods, but none in {lacking!r}."
            raise self.first(figure).error(f"{fault} Give each one.")
        return series if figure in _PRICES else [it or 0.0 for it in series]

    def product(self, name: str) -> dict[str, Any]:
        owners: list[Owner] = [(name, None), (None, None)]
        demand = dict.fromkeys(self._periods, 0.0)
        for period, fact in self._facts.demand.get(name, []):
            demand[period] += self.conversion.value(fact, name) or 0.0
        figures = {it: self.value(it, owners) for it in ("holding_cost", "max_stock", "min_stock", *_PRICES)}
        stock = self._series("initial_stock", owners)
        if any(stock[1:]) and len(set(stock)) > 1:
            fact = self.first("initial_stock")
            mend = f"Give it once, or pass it over with {flag(IGNORE, fact.table.columns[fact.column])}."
            raise fact.error(f"the initial stock changes by period. {mend}")
        if closing := self._series("closing_stock", owners)[-1]:
            least = [it or 0.0 for it in self._series("min_stock", owners)]
            figures["min_stock"] = [*least[:-1], max(least[-1], closing)]
        given = {key: value for key, value in figures.items() if value is not None}
        return {"name": name, "demand": [*map(tidy, demand.values())], "initial_stock": stock[0] or 0} | given

    def workshops(self) -> list[dict[str, Any]]:
        facts = self._facts
        pairs = self._pairs() if facts.machines.names else self._implied_pairs()
        machines = facts.machines.names or list(dict.fromkeys(machine for _, machine in pairs))
        with located(self._source):
            check_size(len(facts.products.names) + len(pairs), len(self._periods))
        homes = self._homes(machines, pairs)
        routes: dict[str, dict[str, list[str]]] = {}
        for product, machine in pairs:
            routes.setdefault(product, {}).setdefault(homes[machine], []).append(machine)
        work: dict[str, dict[str, Any]] = {machine: {} for machine in machines}
        for product, machine in pairs:
            work[machine][product] = self._operation(product, machine, routes[product])
        for product, route in routes.items():
            costs = [[self._spread(work[it][product]["cost"]) for it in own] for own in route.values()]
            cheapest = [map(min, zip(*own, strict=True)) for own in costs]
            self._unit_costs[product] = list(map(sum, zip(*cheapest, strict=True)))
        workshops: dict[str, list[dict[str, Any]]] = {}
        for machine in machines:
            only = next(iter(work[machine])) if len(work[machine]) == 1 else None
            capacity = self.value("capacity", [(only, machine), (None, machine), (only, None), (None, None)])
            entry = {"name": machine, "capacity": capacity, "operations": work[machine]}
            workshops.setdefault(homes[machine], []).append(entry)
        unlimited = [it["name"] for own in workshops.values() for it in own if it["capacity"] is None]
        self._check_capacities(work, unlimited)
        return [{"name": name, "machines": own} for name, own in workshops.items()]

    def _spread(self, value: float | list[float]) -> list[float]:
        return value if isinstance(value, list) else [value] * len(self._periods)

    def _pairs(self) -> list[tuple[str, str]]:
        """A machine makes what it has a time for; or else what a row pairs it with; or else all."""
        facts = self._facts
        timed = [owner for owner in facts.figures.get("time", {}) if all(owner)]
        counts_units = any(it.unit.top.kind not in ("", "time") for it in facts.of("capacity")[:1])
        if not (timed or facts.pairs or facts.figures.keys() & set(_OPERATION) or counts_units):
            mend = f"Add a table of operations, or name its column or sheet with {flag('time', 'NAME')}."
            raise InputError(f"{self._source}: has machines, but says nothing of what they make. {mend}")
        pairs = timed or facts.pairs or [(a, b) for b in facts.machines.names for a in facts.products.names]
        return [(product, it) for product, it in pairs if product and it and self._can_run(product, it)]

    def _implied_pairs(self) -> list[tuple[str, str]]:
        """Without machines, all products share one; unless each has a capacity of its own."""
        facts = self._facts
        if not facts.figures.keys() & {*_OPERATION, "capacity"} and facts.figures.keys() & set(_PRICES):
            return []
        own = [owner for owner in facts.figures.get("capacity", {}) if owner[0]]
        if len(own) > 1 and len({tuple(self._series("capacity", [owner])) for owner in own}) == 1:
            mend = "If they share it, give it in a table without products. If not, name a machine for each."
            fault = "is the same for all products, and could be for each or for all."
            raise self.first("capacity").error(f"{fault} {mend}")
        pairs = [
            (name, f"{_ONLY_MACHINE} of {name}" if len(own) > 1 else _ONLY_MACHINE)
            for name in facts.products.names
        ]
        return [pair for pair in pairs if self._can_run(*pair)]

    def _can_run(self, product: str, machine: str) -> bool:
        """A rate of 0, or none, says no. A blank time might mean that, or "at once", and is refused."""
        chain = self._chain("time", [(product, machine), (product, None), (None, machine), (None, None)])
        given = [fact for own in chain for fact in own.values()]
        if any(fact.measure and (fact.measure.value or not is_rate(fact)) for fact in given):
            return True
        if given and given[0].figure == "time" and given[0].measure is None:
            mend = "Write a time, or remove the row if the machine cannot make the product."
            raise given[0].error(f"is empty. {mend}")
        if not given and "time" in self._facts.figures and "capacity" in self._facts.figures:
            self.first("time").table.warn(f"has no time for {product!r}, so it cannot be made.")
            return False
        return not given

    def _homes(self, machines: Sequence[str], pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
        facts, spelling = self._facts, Spellings()
        if facts.workshops:
            if lacking := [machine for machine in machines if machine not in facts.workshops]:
                fault = f"names no workshop for {listed(lacking)}."
                raise InputError(f"{self._source}: {fault} Give each machine one.")
            return {machine: spelling(facts.workshops[machine]) for machine in machines}
        arrangement = self._hints.machines
        if arrangement is None and len({product for product, _ in pairs}) < len(pairs):
            flags = "--machines parallel (any one) or --machines series (each in turn)"
            mend, timed = f"Add a column 'workshop', or give {flags}.", facts.of("time")
            has_rates = timed and all(is_rate(it) or not it.measure for it in timed)
            if not has_rates and not all(map(_is_line, machines)):
                fault = "does not say whether a product needs one of its machines, or each."
                raise InputError(f"{self._source}: {fault} {mend}")
            doubt = "names no workshops, so any one of its machines can make a product."
            facts.demand_table.note(Line(f"{self._source}: {doubt} {mend}", "Warning"))
        return {machine: machine if arrangement == "series" else _ONLY_WORKSHOP for machine in machines}

    def _operation(self, product: str, machine: str, route: Mapping[str, Sequence[str]]) -> dict[str, Any]:
        """A product's own cost is paid once, in its first workshop. Without times, capacity counts units."""
        operation = {}
        for figure in _OPERATION:
            own = self._facts.figures.get(figure, {})
            owners: list[Owner] = [(product, machine), (None, machine), (product, None), (None, None)]
            if figure.endswith("cost") and len(route) > 1:
                is_detailed = any((product, it) in own for machines in route.values() for it in machines)
                owners = owners[:2] if is_detailed or machine not in next(iter(route.values())) else owners
            operation[figure] = self.value(figure, owners) or 0
            if (product, machine) in own and (product, None) in own:
                fact = next(iter(own[product, None].values()))
                fact.warn(f"gives way to the {spoken(figure)} that a machine has for the product.")
        if "time" not in self._facts.figures and "capacity" in self._facts.figures:
            operation["time"] = 1
        return operation

    def _check_capacities(self, work: Mapping[str, Mapping[str, Any]], unlimited: Sequence[str]) -> None:
        figures = self._facts.figures
        if "capacity" not in figures:
            for figure in figures.keys() & {"time", "setup_time"}:
                table = self.first(figure).table
                table.warn("gives times, but no table gives a capacity, so they limit nothing.")
            return
        fact = self.first("capacity")
        if unlimited:
            fact.table.warn(f"gives no capacity for {listed(unlimited)}, so they have no limit.")
        if "time" not in figures and fact.unit.minutes:
            mend = f"Name one with {flag('time', 'NAME')} or {flag('rate', 'NAME')}."
            raise fact.error(f"is a time, but no table says how long a unit takes. {mend}")
        if "time" not in figures:
            fact.table.tell("no table gives a time for each unit, so the capacity counts units.")
        for (product, machine), own in figures["capacity"].items():
            shared = [made for name, made in work.items() if machine in (None, name) and len(made) > 1]
            if product and any(product in made for made in shared):
                fault = "is a product's, but it shares its machine."
                raise next(iter(own.values())).error(f"{fault} Give each machine one capacity.")

    def _chain(self, figure: str, owners: Sequence[Owner]) -> list[ByPeriod]:
        own = self._facts.figures.get(figure, {})
        return [own[owner] for owner in dict.fromkeys(owners) if owner in own]

    def _series(self, figure: str, owners: Sequence[Owner]) -> Series:
        product = owners[0][0]
        chain = [self._completed(own, figure) for own in self._chain(figure, owners)]
        if not chain:
            return [None] * len(self._periods)
        if not any(None in own for own in chain) and figure not in ("initial_stock", "closing_stock"):
            lacking = [period for period in self._periods if not any(period in own for own in chain)]
            if lacking:
                mend = "Add them, or a row with an empty period for all the rest."
                fault = f"has no {spoken(figure)} for the periods {listed(lacking)}."
                raise next(iter(chain[0].values())).error(f"{fault} {mend}")
        series: Series = []
        is_steady = figure != "holding_cost" and all(own.keys() == {None} for own in chain)
        for t, period in enumerate(self._periods[:1] if is_steady else self._periods):
            given = (own[key] for own in chain for key in (period, None) if key in own)
            fact = next((it for it in given if it.measure), None)
            base = self._unit_cost(fact, product, t) if fact and fact.unit.top.kind == "share" else None
            series.append(None if fact is None else self.conversion.value(fact, product, base))
            if fact and is_rate(fact) and series[-1] is None:
                mend = "To close a machine, set its capacity to 0 instead."
                raise fact.error(f"is 0 in some periods only. {mend}")
        return series * len(self._periods) if is_steady else series

    def _completed(self, own: ByPeriod, figure: str) -> ByPeriod:
        """Beside the demand, a figure is often given in the first row alone, or alike in every row."""
        filled = [fact for fact in own.values() if fact.measure]
        is_beside = filled and filled[0].table is self._facts.demand_table
        if None in own or not is_beside or figure in ("initial_stock", "closing_stock"):
            return own
        is_first = len(filled) == 1 < len(own) and filled[0] is own.get(self._periods[0])
        if is_first_alone := is_first and figure not in _PRICES:
            fault = f"gives the {spoken(figure)} for the first period alone"
            filled[0].table.warn(f"{fault}, and it was taken for all.")
        is_constant = len(filled) == len(own) and len({fact.measure for fact in filled}) == 1
        return {None: filled[0]} if is_first_alone or is_constant else own

    def _unit_cost(self, fact: Fact, product: str | None, t: int) -> float | None:
        """The product's own cost; or its cheapest way through the workshops; or its price outside."""
        if fact.figure != "holding_cost":
            return None
        fact.table.tell("took the holding cost as a share of the unit cost, in each period.")
        owners: list[Owner] = [(product, None), (None, None)]
        made = self._unit_costs.get(product or "", [0.0] * len(self._periods))[t]
        return self._series("cost", owners)[t] or made or self._series("outside_cost", owners)[t]


def _is_line(machine: str) -> bool:
    """Lines stand side by side."""
    return words_of(machine)[:1] in (["line"], ["linie"], ["l"])
