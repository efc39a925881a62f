"""The sales history that an instance was made from, kept so that a plan can hand its rows back."""

from collections.abc import Sequence
from dataclasses import dataclass

from shopbound.core.wording import Cell
from shopbound.data.modules.instance import Product


@dataclass(frozen=True)
class Sales:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    sold: Sequence[tuple[str, ...]]
    """Each row's components."""
    quantities: Sequence[float]
    quantity_column: int | None
    products: tuple[Product, ...]
