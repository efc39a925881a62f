"""What `schedule` is told, besides its orders."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from shopbound.core.errors import InputError
from shopbound.core.wording import joined
from shopbound.data.scheduling.clock_times import SECONDS_IN
from shopbound.data.scheduling.instance import CostKind
from shopbound.tables.changeover.instance import PerStage, Rules
from shopbound.tables.changeover.stages import Missing
from shopbound.tables.dates import DATE_ORDERS, DateOrder

COLUMN_FLAGS = ("id", "duration", "quantity", "line", "due", "deadline", "release", "penalty", "keep")


@dataclass(frozen=True, kw_only=True)
class Request:
    """Named as the flags are. What is None or empty may come from a template's own sheets."""

    name: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """By each of `COLUMN_FLAGS` that is given."""
    by: Sequence[str] = ()
    changeovers: PerStage[object] = ()
    weights: PerStage[float] = ()
    missing: Missing = None
    cost_column: str | None = None
    combine: Literal["sum", "max"] | None = None
    products: object = None
    lines: object = None
    rates: object = None
    costs: Mapping[str, float] = field(default_factory=dict)
    unit: str | None = None
    begin: object = None
    shifts: object = None
    closed: Sequence[object] = ()
    dates: DateOrder | None = None

    def __post_init__(self) -> None:
        Rules(weights=self.weights, missing=self.missing)  # checks them as `sequence` does
        choices = [
            ("--unit", self.unit, tuple(SECONDS_IN)),
            ("--dates", self.dates, DATE_ORDERS),
            ("--combine", self.combine, ("sum", "max")),
            *(("--cost", kind, get_args(CostKind)) for kind in self.costs),
        ]
        for flag, value, allowed in choices:
            if value is not None and value not in allowed:
                raise InputError(f"{flag}: should be {joined(allowed, 'or')}, not {value!r}.")
