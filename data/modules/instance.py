"""A module stock instance and its solution."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self

from numpy.typing import ArrayLike
from pydantic import Field, field_validator, model_validator

from shopbound.core.instance import Instance
from shopbound.core.records import Amount, Count, Name, Record
from shopbound.core.steps import common_step
from shopbound.data.modules import scoring
from shopbound.data.modules.masks import bits

MOST_COMPONENTS = 63  # a set of components is one signed 64-bit word
MOST_PRODUCTS = 100_000  # the plain scorer partitions each one for every stock that is offered

Assembly = Literal["best", "greedy"]


class Product(Record):
    """A set of components that is sold, and how much of it."""

    components: Annotated[tuple[Name, ...], Field(min_length=1, max_length=MOST_COMPONENTS)]
    demand: Amount

    @field_validator("components")
    @classmethod
    def _each_once(cls, components: tuple[str, ...]) -> tuple[str, ...]:
        if len(set(components)) < len(components):
            twice = Counter(components).most_common(1)[0][0]
            raise ValueError(f"names {twice!r} twice. A product has each component once at most.")
        return components


class ModuleStock(Record):
    modules: tuple[tuple[Name, ...], ...]


class Modules(Instance):
    """Find the modules to stock, so that the average product is put together from the fewest."""

    _solution_type: ClassVar[type[Record]] = ModuleStock

    problem: Literal["modules"] = "modules"
    """Names the problem in the JSON form."""
    stock_size: Annotated[Count, Field(ge=1)]
    """The most modules that may be stocked."""
    assembly: Assembly = "best"
    """Whether a product takes the fewest modules, or each time the largest that fits."""
    products: Annotated[tuple[Product, ...], Field(min_length=1, max_length=MOST_PRODUCTS)]
    """Each has its `components` and its `demand`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self._components) > MOST_COMPONENTS:
            raise ValueError(
                f"products: have {len(self._components):,} different components, and the most is "
                f"{MOST_COMPONENTS}. Leave out some, or take one product family at a time."
            )
        if not self._total_demand:
            raise ValueError("products: every demand is 0. Give some product a positive demand.")
        return self

    @classmethod
    def from_rows(
        cls,
        rows: object,
        *,
        stock_size: int,
        components: str | Sequence[str] = (),
        quantity: str | None = None,
        list_column: str | None = None,
        assembly: Assembly = "best",
        name: str | None = None,
        product: str | None = None,
    ) -> Self:
        """From a sales history: dicts, a DataFrame, or lists with the header first.

        The columns are named, or found, as `shopbound modules` does it.
        """
        from shopbound.tables.modules.instance import rows_sales

        products = rows_sales(rows, components, quantity, list_column, product).products
        return cls(name=name, stock_size=stock_size, assembly=assembly, products=products)

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        components: Sequence[str],
        *,
        stock_size: int,
        demand: ArrayLike | None = None,
        assembly: Assembly = "best",
        name: str | None = None,
    ) -> Self:
        """From 0/1 values, a column for each component. A row is one order, unless `demand` says more."""
        from shopbound.tables.modules.instance import matrix_sales

        products = matrix_sales(matrix, components, demand).products
        return cls(name=name, stock_size=stock_size, assembly=assembly, products=products)

    @cached_property
    def _components(self) -> tuple[str, ...]:
        return tuple(sorted({name for product in self.products for name in product.components}))

    @cached_property
    def _bit_of(self) -> dict[str, int]:
        return {name: 1 << position for position, name in enumerate(self._components)}

    @cached_property
    def _demand(self) -> dict[int, float]:
        """Each distinct product's demand, by its mask."""
        amounts: dict[int, list[float]] = {}
        for product in self.products:
            amounts.setdefault(self._mask(product.components), []).append(product.demand)
        return {mask: math.fsum(own) for mask, own in amounts.items()}

    @cached_property
    def _total_demand(self) -> float:
        return math.fsum(product.demand for product in self.products)

    def _mask(self, components: Iterable[str]) -> int:
        return sum(self._bit_of[name] for name in set(components))

    def _names(self, mask: int) -> tuple[str, ...]:
        return tuple(self._components[position] for position in bits(mask))

    def _violations(self, solution: ModuleStock) -> list[str]:
        return scoring.violations(self, solution)

    def _objective(self, solution: ModuleStock) -> float:
        return scoring.mean_assembly(self, scoring.stock_of(self, solution))

    def _step(self) -> Fraction | None:
        return self._common_step

    @cached_property
    def _common_step(self) -> Fraction | None:
        unit = common_step(product.demand for product in self.products)
        if unit is None:
            return None
        return Fraction(1, sum(round(product.demand / unit) for product in self.products))


def as_stock(instance: Modules, modules: Iterable[int]) -> ModuleStock:
    """A solution from masks. An empty mask stands for a place left free."""
    return ModuleStock(modules=tuple(sorted(instance._names(int(mask)) for mask in set(modules) if mask)))
