"""A stage, and what it pays to change from one level to another."""

import reprlib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from numbers import Real
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import PlainSerializer, PlainValidator, model_validator

from shopbound.core.arrays import Floats
from shopbound.core.records import LARGEST_FIGURE, Amount, Name, Record, plain_number
from shopbound.core.steps import common_step

MOST_MATRIX_LEVELS = 3_000  # nine million cells, which take hundreds of megabytes as Python values

Matrix = tuple[tuple[float | None, ...], ...]
Levels = tuple[str, ...]
R = TypeVar("R", bound=Record)


def _as_matrix(value: Any) -> Matrix:
    """Takes lists, arrays and data frames. Checked by hand, as pydantic is slow on millions of cells."""
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    rows = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(rows, list | tuple) or not all(
        isinstance(row, list | tuple | np.ndarray) for row in rows
    ):
        raise ValueError("should be a list of rows, each a list of costs")
    if len(rows) > MOST_MATRIX_LEVELS:
        raise ValueError(
            f"has {len(rows):,} levels, and the limit is {MOST_MATRIX_LEVELS:,}. Split the plan."
        )
    for i, row in enumerate(rows):
        if len(row) != len(rows):
            raise ValueError(f"row {i} has {len(row)} costs, but there are {len(rows)} rows. Make it square.")
        if set(map(type, row)) <= {int, float} and min(row) >= 0 and sum(row) <= LARGEST_FIGURE:
            continue
        for j, cost in enumerate(row):
            is_number = isinstance(cost, Real) and not isinstance(cost, bool)
            if i != j and cost is not None and not (is_number and 0 <= cost <= LARGEST_FIGURE):
                raise ValueError(
                    f"row {i}, column {j} holds {reprlib.repr(cost)}. A cost is a number from 0 to "
                    f"{LARGEST_FIGURE:g}, or null to forbid the change."
                )
    return tuple((*row[:i], 0, *row[i + 1 :]) for i, row in enumerate(rows))


def _as_lists(matrix: Matrix) -> list[list[int | float | None]]:
    return [[None if cost is None else plain_number(cost) for cost in row] for row in matrix]


def respellings(states: Iterable[Levels | None], has_matrix: Sequence[bool]) -> dict[Levels, Levels]:
    """Unicode has two ways to write "è". Where a stage has both, the first one met stands for them.

    A matrix names its levels itself. Only the states that change are returned.
    """
    first: dict[tuple[int, str], str] = {}
    changed = {}
    for state in filter(None, states):
        usual = tuple(
            it
            if it.isascii() or has_matrix[k]
            else first.setdefault((k, unicodedata.normalize("NFC", it)), it)
            for k, it in enumerate(state)
        )
        if usual != state:
            changed[state] = usual
    return changed


def respelled(record: R, changed: dict[Levels, Levels], *fields: str) -> R:
    return record.model_copy(
        update={key: changed[it] for key in fields if (it := getattr(record, key)) in changed}
    )


class Stage(Record):
    """Pays `weight × setup[from][to]` when its level changes, or `weight` without a matrix."""

    name: Name
    """Such as "color"."""
    weight: Amount = 1
    """Multiplies each of its costs."""
    levels: tuple[Name, ...] | None = None
    """The labels of the rows and columns of `setup`."""
    setup: Annotated[Matrix, PlainValidator(_as_matrix), PlainSerializer(_as_lists)] | None = None
    """The cost from each level to each. None forbids a change, and the diagonal is ignored."""

    @model_validator(mode="after")
    def _levels_label_the_matrix(self) -> Self:
        for level, count in Counter(self.levels or ()).items():
            if count > 1:
                raise ValueError(f"the level {level!r} is listed {count} times. List it once.")
        if self.setup is not None and len(self.setup) != len(self.levels or ()):
            raise ValueError(
                f'"setup" has {len(self.setup)} rows, and "levels" names {len(self.levels or ())}. '
                "Name one level for each row."
            )
        return self

    @cached_property
    def _index(self) -> dict[str, int]:
        return {level: i for i, level in enumerate(self.levels or ())}

    @cached_property
    def _matrix(self) -> Floats:
        """The set-ups before weighting; NaN where a change is forbidden."""
        return np.array(self.setup, dtype=float)

    @cached_property
    def _step(self) -> Fraction | None:
        """A number of which each of its costs is a multiple; 0 if they are all 0."""
        setups = np.ones(1) if self.setup is None else self._matrix[self._matrix > 0]
        if not self.weight or not setups.size:
            return Fraction(0)
        of_weight, of_setups = common_step([self.weight]), common_step(setups)
        return of_weight * of_setups if of_weight and of_setups else common_step(self.weight * setups)

    def _costs_among(self, levels: Sequence[str]) -> Floats:
        """The weighted cost from each of these levels to each; infinite where forbidden."""
        if self.setup is None:
            codes = np.unique(levels, return_inverse=True)[1]
            return np.asarray(self.weight * (codes[:, None] != codes), dtype=float)
        used = [self._index[level] for level in levels]
        return np.nan_to_num(self.weight * self._matrix[np.ix_(used, used)], copy=False, nan=np.inf)

    def cost(self, before: str, after: str) -> float | None:
        """What a change of level costs, weight included; None where it is forbidden."""
        if before == after:
            return 0.0
        if self.setup is None:
            return self.weight
        setup = self.setup[self._index[before]][self._index[after]]
        return None if setup is None else self.weight * setup
