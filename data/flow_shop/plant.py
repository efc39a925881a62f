"""An instance as arrays, a column a period: the form in which every method reads it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from shopbound.core.arrays import Flags, Floats, Ints
from shopbound.data.flow_shop import tolerances

if TYPE_CHECKING:
    from shopbound.data.flow_shop.instance import FlowShop

NEGLIGIBLE = 1e-5
"""A quantity no larger than this is a rounding error, and counts as none."""
_SUM_ERROR = 1e-7  # ten demands of 0.1 must not call for a second unit
_MOST_DECIMALS = 5  # of a lost sale beside whole units; a further one would be negligible


@dataclass(frozen=True, kw_only=True, eq=False)
class Plant:
    """A stage is one product's visit to one workshop, and an operation is a stage on one machine.

    Stages are sorted by product, and operations by stage. A limit that is absent is infinite.
    """

    whole_units: bool
    parts: int
    """Under whole units, lost sales count in these parts of a unit, so that a demand of 1.5 can be lost."""
    period_names: list[str]
    storage: Floats

    products: list[str]
    demand: Floats
    initial_stock: Floats
    holding: Floats
    price: Floats
    for_sale: Flags
    shortage_cost: Floats
    may_lose: Flags
    min_stock: Floats
    max_stock: Floats

    workshops: list[str]
    machines: list[str]
    workshop_of_machine: Ints
    capacity: Floats

    product_of_stage: Ints
    stage: Ints
    machine: Ints
    time: Floats
    cost: Floats
    setup_time: Floats
    setup_cost: Floats

    @property
    def periods(self) -> int:
        return len(self.period_names)

    @cached_property
    def product(self) -> Ints:
        """Of each operation."""
        return self.product_of_stage[self.stage]

    @cached_property
    def first_stage(self) -> Ints:
        """Product p has the stages from first_stage[p] up to first_stage[p + 1]."""
        return np.searchsorted(self.product_of_stage, np.arange(len(self.products) + 1))

    @cached_property
    def first_operation(self) -> Ints:
        """Stage s has the operations from first_operation[s] up to first_operation[s + 1]."""
        return np.searchsorted(self.stage, np.arange(len(self.product_of_stage) + 1))

    def operations_of(self, stage: int) -> range:
        return range(self.first_operation[stage], self.first_operation[stage + 1])

    @cached_property
    def has_route(self) -> Flags:
        """Whether any machine makes each product."""
        return np.diff(self.first_stage) > 0

    @cached_property
    def operation_named(self) -> dict[tuple[str, str], int]:
        """By the names of machine and product."""
        pairs = zip(self.machine.tolist(), self.product.tolist(), strict=True)
        return {(self.machines[m], self.products[p]): k for k, (m, p) in enumerate(pairs)}

    @cached_property
    def product_named(self) -> dict[str, int]:
        return {name: p for p, name in enumerate(self.products)}

    @cached_property
    def has_setup(self) -> Flags:
        return (self.setup_time > 0) | (self.setup_cost > 0)

    @cached_property
    def losing(self) -> Ints:
        """The products that may lose sales in some period."""
        return np.flatnonzero(self.may_lose.any(axis=1))

    @cached_property
    def most_lost(self) -> Floats:
        """A lost sale supplies a product as a purchase does, but only up to that period's own demand."""
        return self.demand * self.may_lose

    @cached_property
    def parts_by_product(self) -> Floats:
        """As a column: a product that loses no sales is supplied in whole units alone."""
        return np.where(self.may_lose.any(axis=1, keepdims=True), float(self.parts), 1.0)

    def on_grid(self, units: Floats) -> Floats:
        """A sum of quantities, without the error that floating point leaves on parts of a unit."""
        return np.rint(units * self.parts) / self.parts if self.parts > 1 else units

    @cached_property
    def net_demand(self) -> Floats:
        """The supply that each period's demand and safety stock call for, beyond the initial stock.

        Supply is never taken back, so a safety stock that falls only puts the next call off.
        """
        lack = self.demand.cumsum(axis=1) + self.min_stock - self.initial_stock[:, None]
        lack = np.maximum.accumulate(lack, axis=1)
        if self.whole_units:
            lack = np.ceil((lack - _SUM_ERROR) * self.parts_by_product) / self.parts_by_product
        counts = lack > (0.0 if self.whole_units else NEGLIGIBLE)
        return self.on_grid(np.diff(np.where(counts, lack, 0.0), axis=1, prepend=0.0))

    @cached_property
    def forced_stock(self) -> Floats:
        """What every plan holds: safety stock, initial stock not yet used, and the rest of a whole unit."""
        stock = self.initial_stock[:, None] + (self.net_demand - self.demand).cumsum(axis=1)
        return np.where(stock > 0, stock.round(9), 0.0)

    @property
    def forced_holding_cost(self) -> float:
        return float((self.holding * self.forced_stock).sum())

    @cached_property
    def cost_unit(self) -> float:
        """For the LPs that go to HiGHS directly. `solve_program` scales costs itself."""
        return _unit_for(self.cost, self.setup_cost, self.price, self.shortage_cost, self.holding)

    @cached_property
    def time_unit(self) -> float:
        return _unit_for(self.time, self.setup_time)

    @cached_property
    def rounding(self) -> float:
        times = (self.time, self.setup_time, self.capacity)
        return tolerances.rounding_of(
            *times, self.demand, self.initial_stock, self.min_stock, self.max_stock, self.storage
        )

    @cached_property
    def most_load(self) -> Floats:
        return tolerances.most_load(self)

    @cached_property
    def most_surplus(self) -> Floats:
        """Of each product, by its max_stock. A surplus is the stock above the forced stock."""
        return tolerances.room(self, self.max_stock, self.forced_stock, self.parts_by_product)

    @cached_property
    def most_storage(self) -> Floats:
        """For all surpluses together."""
        return tolerances.room(self, self.storage, self.forced_stock.sum(axis=0), self.parts)


def _unit_for(*tables: Floats) -> float:
    """A power of 2, up to 1, in which the smallest figure stands clear of a solver's absolute tolerances."""
    figures = np.concatenate([table[table > 0] for table in tables])
    least = max(figures.min(initial=1.0), 1e-9 * figures.max(initial=0.0), 1e-200)
    return float(2 ** min(np.ceil(np.log2(least)), 0))


def totals(values: Floats | Flags, groups: Ints, count: int) -> Floats:
    """Adds up the rows that belong to each group."""
    periods = values.shape[1]
    cells = (groups[:, None] * periods + np.arange(periods)).ravel()
    return np.bincount(cells, values.ravel(), count * periods).astype(float).reshape(count, periods)


def plant_of(instance: "FlowShop") -> Plant:
    def table(records: Iterable[object], key: str, absent: float = np.inf) -> Floats:
        given = [getattr(record, key) for record in records]
        rows = np.empty((len(given), instance.periods))
        for row, value in zip(rows, given, strict=True):
            row[:] = np.array(value, dtype=float)
        return np.where(np.isnan(rows), absent, rows)

    def column(values: Iterable[int]) -> Ints:
        return np.fromiter(values, dtype=np.int64)

    products = instance.products
    number_of = {product.name: p for p, product in enumerate(products)}
    placed = [(w, machine) for w, workshop in enumerate(instance.workshops) for machine in workshop.machines]
    keys = sorted((number_of[name], w, m) for m, (w, it) in enumerate(placed) for name in it.operations)
    operations = [placed[m][1].operations[products[p].name] for p, _, m in keys]
    stages = {stage: s for s, stage in enumerate(dict.fromkeys((p, w) for p, w, _ in keys))}
    demand, price, shortage = (table(products, key) for key in ("demand", "outside_cost", "shortage_cost"))
    plant = Plant(
        whole_units=instance.whole_units,
        parts=1,
        period_names=list(instance.period_names or map(str, range(1, instance.periods + 1))),
        storage=table([instance], "storage")[0],
        products=list(number_of),
        demand=np.where(demand > NEGLIGIBLE, demand, 0.0),
        initial_stock=np.array([product.initial_stock for product in products], dtype=float),
        holding=table(products, "holding_cost"),
        price=np.where(np.isfinite(price), price, 0.0),
        for_sale=np.isfinite(price),
        shortage_cost=np.where(np.isfinite(shortage), shortage, 0.0),
        may_lose=np.isfinite(shortage),
        min_stock=table(products, "min_stock", 0.0),
        max_stock=table(products, "max_stock"),
        workshops=[workshop.name for workshop in instance.workshops],
        machines=[machine.name for _, machine in placed],
        workshop_of_machine=column(w for w, _ in placed),
        capacity=table((machine for _, machine in placed), "capacity"),
        product_of_stage=column(p for p, _ in stages),
        stage=column(stages[p, w] for p, w, _ in keys),
        machine=column(m for _, _, m in keys),
        time=table(operations, "time"),
        cost=table(operations, "cost"),
        setup_time=table(operations, "setup_time"),
        setup_cost=table(operations, "setup_cost"),
    )
    return _with_parts(plant) if plant.whole_units and plant.losing.size else plant


def _with_parts(plant: Plant) -> Plant:
    """Lost sales have as many decimals as the demand and stocks of the products that may lose them."""
    tables = demand, initial, least = plant.demand.copy(), plant.initial_stock.copy(), plant.min_stock.copy()
    figures = np.concatenate([table[plant.losing].ravel() for table in tables])
    enough = (k for k in range(_MOST_DECIMALS) if np.abs(figures.round(k) - figures).max() <= _SUM_ERROR)
    decimals = next(enough, _MOST_DECIMALS)
    for table in tables:
        table[plant.losing] = table[plant.losing].round(decimals)
    return replace(plant, parts=10**decimals, demand=demand, initial_stock=initial, min_stock=least)
