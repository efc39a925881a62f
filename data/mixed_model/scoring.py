"""The one plain scorer of a model sequence. Every figure that a user sees comes from here."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from shopbound.core.steps import common_step, divisor_of
from shopbound.core.wording import counted, listed


def runs(sequence: Sequence[str]) -> list[tuple[str, int]]:
    """Each stretch of one model, and its length."""
    return [(model, len(list(units))) for model, units in groupby(sequence)]


def setups(sequence: Sequence[str]) -> int:
    """Nazar and Pillai's S, which counts the first set-up."""
    return sum(1 for _ in groupby(sequence))


def variation(sequence: Sequence[str]) -> Fraction:
    """Nazar and Pillai's U, exactly: (made − position × demand / units)², over all positions and models.

    The square is multiplied out, so that a position takes the same work for any number of models.
    """
    demand, units = Counter(sequence), len(sequence)
    made = dict.fromkeys(demand, 0)
    made_squared = made_by_demand = first_terms = second_terms = 0
    for position, model in enumerate(sequence, 1):
        made_squared += 2 * made[model] + 1
        made_by_demand += demand[model]
        made[model] += 1
        first_terms += made_squared
        second_terms += position * made_by_demand
    return first_terms - Fraction(2 * second_terms, units) + _third_terms(demand)


def _third_terms(demand: Mapping[str, int]) -> Fraction:
    """The sum of (position × demand / units)², which no sequence changes."""
    units = sum(demand.values())
    return Fraction((units + 1) * (2 * units + 1) * sum(own**2 for own in demand.values()), 6 * units)


def objective_step(
    demand: Mapping[str, int], setup_weight: float, variation_weight: float
) -> Fraction | None:
    """A number of which every objective is a multiple: see the three terms of `variation`."""
    variation_step = divisor_of([Fraction(1, sum(demand.values())), _third_terms(demand)])
    of_setups, of_variation = (
        common_step([it]) if it else Fraction(0) for it in (setup_weight, variation_weight)
    )
    if of_setups is None or of_variation is None:
        return None
    return divisor_of([of_setups, of_variation * variation_step]) or Fraction(1)


def violations(demand: Mapping[str, int], sequence: Sequence[str]) -> list[str]:
    made = Counter(sequence)
    unknown = [model for model in made if model not in demand]
    return [
        *([f"models not in the instance: {listed(unknown, 20)}"] if unknown else []),
        *(
            f"model {model!r} has {counted(made[model], 'unit')} in the sequence, for a demand of {units:,}"
            for model, units in demand.items()
            if made[model] != units
        ),
    ]
