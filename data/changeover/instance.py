"""A changeover instance and its solution."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from shopbound.core.arrays import Floats
from shopbound.core.checks import check_unique
from shopbound.core.instance import Instance, named_by
from shopbound.core.records import Name, Record
from shopbound.core.steps import divisor_of
from shopbound.core.wording import counted, listed
from shopbound.data.changeover import scoring
from shopbound.data.changeover.stage import Stage, respelled, respellings

MOST_BATCHES = 20_000  # each round of pricing passes all n² arcs, which then takes seconds
MOST_STAGES = 64  # an arc's cost is summed over them each time; plants have a handful


class Batch(Record):
    """Orders that run together, at one level of each stage."""

    id: Name
    """Its name in a solution."""
    levels: tuple[Name, ...]
    """Its level in each stage, in the order of the stages."""
    orders: tuple[Name, ...] | None = None
    """The ids of the orders that it was made from, if any."""


class BatchSequence(Record):
    sequence: tuple[Name, ...]


class Changeover(Instance):
    """Find the order of the batches that costs the least changeover."""

    _solution_type: ClassVar[type[Record]] = BatchSequence

    problem: Literal["changeover"] = "changeover"
    """Names the problem in the JSON form."""
    stages: Annotated[tuple[Stage, ...], Field(min_length=1, max_length=MOST_STAGES)]
    """What can change between batches, such as shape and colour. All follow one sequence."""
    batches: Annotated[tuple[Batch, ...], Field(min_length=1, max_length=MOST_BATCHES)]
    """Each runs once, and whole."""
    objective: Literal["total", "max"] = "total"
    """The least total over the stages, or the least total for the busiest stage."""
    combine: Literal["sum", "max"] = "sum"
    """Under "total", whether stages that change at once cost their sum or the dearest of them."""
    cyclic: bool = False
    """Whether the last batch changes back to the first. It rules out `start` and `precedence`."""
    start: tuple[Name, ...] | None = None
    """The levels that the line is set up for. Without them, the first batch is free."""
    precedence: tuple[tuple[Name, Name], ...] | None = None
    """Pairs of batch ids, of which the first must run earlier than the second."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_unique("name", ((f"stages[{k}]", stage.name) for k, stage in enumerate(self.stages)))
        check_unique("id", ((f"batches[{k}]", batch.id) for k, batch in enumerate(self.batches)))
        for i, batch in enumerate(self.batches):
            self._check_levels(f"batches[{i}] ({batch.id!r})", batch.levels)
        if self.start:
            self._check_levels("start", self.start)
        states = [self.start, *(batch.levels for batch in self.batches)]
        if changed := respellings(states, [stage.setup is not None for stage in self.stages]):
            vars(self)["batches"] = tuple(respelled(it, changed, "levels") for it in self.batches)
        if self.cyclic and (self.start or self.precedence):
            rule = "start" if self.start else "precedence"
            raise ValueError(f"a cyclic sequence has no first batch, so no {rule}. Drop cyclic or {rule}.")
        for i, pair in enumerate(self.precedence or ()):
            for name in pair:
                if name not in self._levels_of:
                    raise ValueError(f"precedence[{i}]: no batch has the id {name!r}. Correct or remove it.")
        return self

    @classmethod
    def from_rows(
        cls,
        rows: object,
        *,
        by: str | Sequence[str],
        changeovers: Mapping[str, object] | None = None,
        weights: Mapping[str, float] | None = None,
        start: Mapping[str, object] | None = None,
        id: str | None = None,
        after: str | None = None,
        split: bool = False,
        missing: Literal["forbid"] | float | None = None,
        cyclic: bool = False,
        objective: Literal["total", "max"] = "total",
        combine: Literal["sum", "max"] = "sum",
        name: str | None = None,
        cost_column: str | None = None,
        products: object = None,
    ) -> "Changeover":
        """Batches a list of orders, as `shopbound sequence` does: dicts, a DataFrame or a file.

        `changeovers` gives a stage its table, in any form that `from_matrix` takes. What was
        merged, skipped or guessed goes to the "shopbound" logger.
        """
        given = {key: value for key, value in locals().items() if key != "cls"}
        from shopbound.tables.changeover.instance import from_rows

        return from_rows(**given)

    @classmethod
    def from_matrix(
        cls,
        matrix: object,
        levels: Sequence[object] | None = None,
        *,
        stage: str = "level",
        start: object = None,
        missing: Literal["forbid"] | float | None = None,
        cyclic: bool = False,
        name: str | None = None,
        cost_column: str | None = None,
    ) -> "Changeover":
        """Runs each level of one changeover table once. Rows are "from".

        The table is an array or lists (with `levels`, else 1 to n), a DataFrame, a dict of dicts
        or of (from, to) pairs, or a file. None and infinity forbid a change; NaN is a gap.
        """
        from shopbound.tables.changeover.instance import from_matrix

        return from_matrix(
            matrix, levels, stage, start, missing=missing, cyclic=cyclic, name=name, cost_column=cost_column
        )

    def cost_matrix(self) -> Floats:
        """The n × n costs from batch to batch, in the order of `batches`; infinite where forbidden.

        It sums the stages, or takes the dearest under `combine="max"`. It leaves out start and precedence.
        """
        return self._costs_among([batch.levels for batch in self.batches])

    def _costs_among(self, states: Sequence[tuple[str, ...]]) -> Floats:
        matrix, join = np.zeros((len(states), len(states))), np.maximum if self._side_by_side else np.add
        for stage, levels in zip(self.stages, zip(*states, strict=True), strict=True):
            join(matrix, stage._costs_among(levels), out=matrix)
        return matrix

    @property
    def _side_by_side(self) -> bool:
        """Whether a step costs its dearest stage, and not their sum."""
        return self.combine == "max" and self.objective == "total"

    def _from_indices(self, indices: list[int]) -> BatchSequence:
        return BatchSequence.model_construct(sequence=named_by(indices, list(self._levels_of)))

    def _content(self) -> bytes:
        """Matrices go as arrays, since millions of cells take seconds to write as JSON."""
        rest = self.model_dump_json(
            exclude={"name": True, "stages": {"__all__": {"setup"}}}, exclude_defaults=True
        )
        setups = (np.nan_to_num(it._matrix, nan=-1) for it in self.stages if it.setup is not None)
        return rest.encode() + b"".join(setup.astype("<f8").tobytes() for setup in setups)

    def _check_levels(self, place: str, levels: tuple[str, ...]) -> None:
        if len(levels) != len(self.stages):
            raise ValueError(
                f"{place}: has {counted(len(levels), 'level')} for {counted(len(self.stages), 'stage')}. "
                "Give one for each stage."
            )
        for stage, level in zip(self.stages, levels, strict=True):
            if stage.setup is not None and level not in stage._index:
                raise ValueError(
                    f"{place}: the stage {stage.name!r} has no level {level!r}. "
                    f"Add it to the matrix, or use one of {listed(stage.levels or ())}."
                )

    @cached_property
    def _levels_of(self) -> dict[str, tuple[str, ...]]:
        return {batch.id: batch.levels for batch in self.batches}

    @cached_property
    def _forbids_changes(self) -> bool:
        """Whether a change that some sequence makes is forbidden. None leads to a level that no batch has."""
        for k, stage in enumerate(self.stages):
            if stage.setup is not None:
                run = list({stage._index[batch.levels[k]] for batch in self.batches})
                left = [*run, stage._index[self.start[k]]] if self.start else run
                if np.isnan(stage._matrix[np.ix_(left, run)]).any():
                    return True
        return False

    def _violations(self, solution: BatchSequence) -> list[str]:
        return scoring.violations(self, solution.sequence)

    def _objective(self, solution: BatchSequence) -> float:
        return scoring.objective(self, solution.sequence)

    def _step(self) -> Fraction | None:
        return self._common_step

    @cached_property
    def _common_step(self) -> Fraction | None:
        steps = [stage._step for stage in self.stages]
        return None if None in steps else divisor_of(filter(None, steps)) or Fraction(1)


def unbatched(instance: Changeover) -> Changeover | None:
    """As `sequence --split` would have made it. None where that changes nothing, or makes no instance."""
    orders = {batch.id: batch.orders or (batch.id,) for batch in instance.batches}
    ids = [order for own in orders.values() for order in own]
    if not len(orders) < len(ids) <= MOST_BATCHES or len(set(ids)) < len(ids):
        return None
    batches = [
        Batch(id=order, levels=batch.levels, orders=(order,))
        for batch in instance.batches
        for order in orders[batch.id]
    ]
    pairs = [(a, b) for first, then in instance.precedence or () for a in orders[first] for b in orders[then]]
    return instance.replace(batches=batches, precedence=pairs or None)
