"""A flow-shop instance."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from shopbound.core.checks import check_unique
from shopbound.core.instance import Instance
from shopbound.core.records import Count, Name, Record
from shopbound.core.steps import common_step
from shopbound.core.wording import counted, listed
from shopbound.data.flow_shop import scoring
from shopbound.data.flow_shop.parts import (
    MOST_PERIODS,
    MOST_ROWS,
    ByPeriod,
    Machine,
    Plan,
    Product,
    Workshop,
    check_size,
)
from shopbound.data.flow_shop.plant import Plant, plant_of


class FlowShop(Instance):
    """Find what to make on which machine, to buy and to hold in each period, at least cost."""

    _solution_type: ClassVar[type[Record]] = Plan

    problem: Literal["flow-shop"] = "flow-shop"
    """Names the problem in the JSON form."""
    periods: Annotated[Count, Field(ge=1, le=MOST_PERIODS)]
    """How many periods are planned. A figure is one number, or a list with one for each period."""
    period_names: tuple[Name, ...] | None = None
    """What tables and plots call the periods; 1, 2 and so on by default."""
    storage: ByPeriod | None = None
    """The most stock of all products together at the end of a period."""
    whole_units: bool = True
    """Whether only whole units can be made and bought."""
    products: Annotated[tuple[Product, ...], Field(min_length=1, max_length=MOST_ROWS)]
    """Each has its demand, its stock, and its costs of holding, buying and lost sales."""
    workshops: tuple[Workshop, ...] = ()
    """Each has machines. A product passes through every workshop that has an operation for it."""

    @classmethod
    def from_tables(
        cls,
        path: str | PathLike[str],
        *,
        columns: Mapping[str, str] | None = None,
        bucket: Literal["day", "workday", "week", "month"] | None = None,
        dates: Literal["dmy", "mdy"] | None = None,
        machines: Literal["parallel", "series"] | None = None,
    ) -> Self:
        """From a workbook, a folder of CSV files or one table, as `shopbound plan` reads them.

        `columns` gives headings their roles, as in {"Lager": "initial_stock"}.
        """
        from shopbound.tables.flow_shop.instance import from_tables

        return from_tables(cls, Path(path), columns, bucket=bucket, dates=dates, machines=machines)

    @classmethod
    def from_rows(
        cls,
        *,
        demand: object,
        machines: object = None,
        operations: object = None,
        products: object = None,
        storage: object = None,
        whole_units: bool = True,
        name: str | None = None,
    ) -> Self:
        """From the same tables as dicts, lists under a header, or DataFrames."""
        from shopbound.tables.flow_shop.instance import plant_from

        values = plant_from(demand=demand, machines=machines, operations=operations, products=products)
        values |= {} if storage is None else {"storage": storage}
        return cls.from_dict(values | {"whole_units": whole_units, "name": name})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        machines = dict(self._placed_machines())
        operations = sum(len(machine.operations) for machine in machines.values())
        check_size(len(self.products) + len(machines) + operations, self.periods)
        check_unique("name", ((f"products[{i}]", product.name) for i, product in enumerate(self.products)))
        check_unique("name", ((f"workshops[{i}]", it.name) for i, it in enumerate(self.workshops)))
        check_unique("name", ((place, machine.name) for place, machine in machines.items()))
        check_unique("name", ((f"period_names[{i}]", name) for i, name in enumerate(self.period_names or ())))
        self._check_lengths("", self, ("storage", "period_names"))
        names = {product.name: product for product in self.products}
        for i, product in enumerate(self.products):
            self._check_lengths(f"products[{i}] ({product.name!r}).", product, Product.model_fields)
        for path, machine in machines.items():
            place = f"{path} ({machine.name!r})."
            self._check_lengths(place, machine, ("capacity",))
            for name, operation in machine.operations.items():
                if name not in names:
                    raise ValueError(
                        f"{place}operations: there is no product {name!r}. "
                        f"Add it to the products, or use one of {listed(list(names))}."
                    )
                self._check_lengths(f"{place}operations.{name}.", operation, operation.__dict__)
        return self

    def _placed_machines(self) -> Iterator[tuple[str, Machine]]:
        for i, workshop in enumerate(self.workshops):
            for k, machine in enumerate(workshop.machines):
                yield f"workshops[{i}].machines[{k}]", machine

    def _check_lengths(self, place: str, record: Record, keys: Iterable[str]) -> None:
        for key in keys:
            if isinstance(value := getattr(record, key), tuple) and len(value) != self.periods:
                raise ValueError(
                    f"{place}{key}: has {counted(len(value), 'value')} for "
                    f"{counted(self.periods, 'period')}. Give one for each period."
                )

    @cached_property
    def _plant(self) -> Plant:
        return plant_of(self)

    def _why_too_large(self, most: int) -> str | None:
        """For a method that takes only so many quantities: of each operation and product, in each period."""
        count = self._plant.time.size + self._plant.demand.size
        return f"it takes at most {most:,} quantities, not {count:,}" if count > most else None

    def _violations(self, solution: Plan) -> list[str]:
        return scoring.violations(self._plant, solution)

    def _objective(self, solution: Plan) -> float:
        return scoring.total_cost(self._plant, scoring.quantities_of(self._plant, solution))

    def _step(self) -> Fraction | None:
        return self._common_step

    @cached_property
    def _common_step(self) -> Fraction | None:
        plant = self._plant
        if not self.whole_units or plant.parts > 1:
            return None
        costs = (plant.cost, plant.setup_cost, plant.price, plant.shortage_cost, plant.holding)
        return common_step(np.concatenate([*costs, plant.holding * plant.forced_stock], axis=None))
