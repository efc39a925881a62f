"""What is true of small mixed-model instances, worked out from the definitions alone."""

from fractions import Fraction
from functools import cache
from itertools import pairwise

from hypothesis import strategies as st

from shopbound import MixedModel

WEIGHTS = [(0, 1), (14.2755, 3), (0.3, 1), (1, 1 / 3), (40, 1), (1e5, 1), (1, 0), (1e-7, 2), (3e-9, 1e-9)]


def instance_of(demand, setup_weight=14.2755, variation_weight=3):
    named = {chr(ord("A") + k): units for k, units in enumerate(demand)}
    return MixedModel(demand=named, setup_weight=setup_weight, variation_weight=variation_weight)


def instances(most_units, most_each=6):
    demands = st.lists(st.integers(0, most_each), min_size=1, max_size=5)
    fitting = demands.filter(lambda demand: 0 < sum(demand) <= most_units)
    return st.builds(lambda demand, weights: instance_of(demand, *weights), fitting, st.sampled_from(WEIGHTS))


def values(sequence):
    """(S, U), by equations 1 and 2 of Nazar and Pillai."""
    total = len(sequence)
    variation = sum(
        (sequence[:k].count(model) - Fraction(k * sequence.count(model), total)) ** 2
        for k in range(1, total + 1)
        for model in set(sequence)
    )
    return 1 + sum(a != b for a, b in pairwise(sequence)), variation


def all_sequences(demand):
    if not any(demand.values()):
        yield ()
    for model, units in demand.items():
        if units:
            yield from ((model, *rest) for rest in all_sequences(demand | {model: units - 1}))


def true_front(instance):
    return _front(tuple(instance.demand.values()))


@cache
def _front(demand):
    """By a recursion over every state, with no pruning and no symmetry."""
    total = sum(demand)

    @cache
    def least_by_setups(made, last):
        if made == demand:
            return {0: 0}
        least = {}
        for model in (model for model, units in enumerate(demand) if made[model] < units):
            after = tuple(count + (other == model) for other, count in enumerate(made))
            here = sum(
                (count * total - sum(after) * units) ** 2 for count, units in zip(after, demand, strict=True)
            )
            for setups, rest in least_by_setups(after, model).items():
                key = setups + (model != last)
                least[key] = min(least.get(key, here + rest), here + rest)
        return least

    points = []
    for setups, scaled in sorted(least_by_setups((0,) * len(demand), None).items()):
        if not points or scaled / total**2 < points[-1][1]:
            points.append((setups, scaled / total**2))
    return points


def optimum(instance):
    return min(instance.setup_weight * s + instance.variation_weight * u for s, u in true_front(instance))
