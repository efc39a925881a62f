"""A mixed-model instance and its solution."""

from fractions import Fraction
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from shopbound.core.instance import Instance, named_by
from shopbound.core.records import Amount, Count, Name, Record
from shopbound.core.steps import as_typed
from shopbound.data.mixed_model import scoring

MOST_UNITS = 250_000  # the plain scorer passes every unit for each solution that is offered
MOST_MODELS = 20_000  # goal chasing weighs every model at every position
_LEAST_WEIGHT = 1e-100  # far below this, floats lose their digits and a proof with them


class ModelSequence(Record):
    """The model made at each position."""

    sequence: tuple[Name, ...]


class MixedModel(Instance):
    """Find the sequence of units with the least setup_weight × set-ups + variation_weight × variation."""

    _solution_type: ClassVar[type[Record]] = ModelSequence

    problem: Literal["mixed-model"] = "mixed-model"
    """Names the problem in the JSON form."""
    demand: dict[Name, Count]
    """The units of each model, by its name."""
    setup_weight: Amount = 0
    """The cost of each set-up, the first included."""
    variation_weight: Amount = 1
    """The cost of each unit of variation from the ideal output."""

    @classmethod
    def from_rows(
        cls,
        rows: object,
        *,
        model: str | None = None,
        quantity: str | None = None,
        setup_weight: float = 0,
        variation_weight: float = 1,
        name: str | None = None,
    ) -> Self:
        """From dicts, pairs, an array, a Series or a DataFrame. `model` and `quantity` name columns."""
        from shopbound.tables.mixed_model.instance import demand_from

        demand = demand_from(rows, model, quantity)
        return cls(name=name, demand=demand, setup_weight=setup_weight, variation_weight=variation_weight)

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        units = sum(self.demand.values())
        if not units:
            raise ValueError("demand: there is nothing to make. Give some model a positive demand.")
        if units > MOST_UNITS:
            raise ValueError(
                f"demand: {units:,} units are more than the {MOST_UNITS:,} that can be sequenced. "
                "Level a shorter period, or count in packs."
            )
        if len(self.demand) > MOST_MODELS:
            raise ValueError(
                f"demand: {len(self.demand):,} models are more than the {MOST_MODELS:,} that can be "
                "sequenced. Group them into families."
            )
        for name in ("setup_weight", "variation_weight"):
            if 0 < getattr(self, name) < _LEAST_WEIGHT:
                raise ValueError(f"{name}: is too small to count with. Write 0, or scale both weights up.")
        return self

    def _from_indices(self, indices: list[int]) -> ModelSequence:
        return ModelSequence(sequence=named_by(indices, list(self.demand)))

    def _violations(self, solution: ModelSequence) -> list[str]:
        return scoring.violations(self.demand, solution.sequence)

    def _objective(self, solution: ModelSequence) -> float:
        setups, variation = scoring.setups(solution.sequence), scoring.variation(solution.sequence)
        return float(as_typed(self.setup_weight) * setups + as_typed(self.variation_weight) * variation)

    def _step(self) -> Fraction | None:
        return scoring.objective_step(self.demand, self.setup_weight, self.variation_weight)
