"""An instance as arrays, for the methods.

Variation is also a sum over units. With D units in all, a model of demand d has the rate r = d / D,
and its unit j is due at position (j + ½) / r − ½, both counted from 0. Then

    U = Σ over models of D (1 − r²) / 12  +  Σ over units of r (position − due)².
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.data.mixed_model.instance import MixedModel, ModelSequence

_HIGHEST_RATIO = 1e18  # above any variation, so a higher one would change nothing
_ROUNDING_A_POSITION = 4e-16  # about two units in a float's last place


@dataclass(frozen=True, eq=False)
class Mix:
    """The models that are in demand, numbered by falling demand."""

    names: tuple[str, ...]
    demand: Ints
    setup_weight: float
    variation_weight: float

    @cached_property
    def units(self) -> int:
        return int(self.demand.sum())

    @cached_property
    def rates(self) -> Floats:
        return self.demand / self.units

    @cached_property
    def kinds(self) -> tuple[Ints, Ints]:
        """Each distinct demand, and how many models have it. Such models can stand in for each other."""
        demands, copies = np.unique(self.demand, return_counts=True)
        return demands[::-1].copy(), copies[::-1].copy()

    @property
    def fixed_variation(self) -> float:
        """What is left of U if every unit is made just when it is due."""
        return math.fsum(self.units * (1 - self.rates**2) / 12)

    @property
    def setup_ratio(self) -> float:
        """The variation that one set-up is worth."""
        if not self.variation_weight:
            return _HIGHEST_RATIO
        return min(self.setup_weight / self.variation_weight, _HIGHEST_RATIO)

    def safe(self, bound: float) -> float:
        """A bound less its rounding errors, a few for each position that it was summed over."""
        return bound * (1 - _ROUNDING_A_POSITION * self.units)

    def solution(self, order: Iterable[int]) -> ModelSequence:
        return ModelSequence(sequence=tuple([self.names[model] for model in order]))

    def order(self, solution: ModelSequence) -> Ints:
        number = {name: k for k, name in enumerate(self.names)}
        return np.array([number[name] for name in solution.sequence], dtype=np.int64)


def mix_of(instance: MixedModel) -> Mix:
    wanted = sorted((pair for pair in instance.demand.items() if pair[1]), key=lambda pair: -pair[1])
    names, demand = zip(*wanted, strict=True)
    weights = float(instance.setup_weight), float(instance.variation_weight)  # kernels take floats only
    return Mix(names, np.array(demand, dtype=np.int64), *weights)


def ranks(counts: Ints) -> tuple[Ints, Ints]:
    """For counts[m] things of each model m, listed model by model: each one's model, and its rank in it."""
    models = np.repeat(np.arange(len(counts)), counts)
    return models, np.arange(len(models)) - (np.cumsum(counts) - counts)[models]


def ideal_runs(mix: Mix) -> tuple[Ints, Floats]:
    """Each model's best number of runs if it had the line to itself, and the least that it then costs.

    A run of L units adds at least (1 − r)² L (L² − 1) / 12r to the sum over units, so equal runs are best.
    """
    spread = (1 - mix.rates) ** 2 * mix.units / 12
    best = np.cbrt(2 * spread * mix.demand**2 / max(mix.setup_ratio, 1 / _HIGHEST_RATIO))
    choices = np.clip([np.floor(best), np.ceil(best)], 1, mix.demand)
    costs = mix.setup_weight * choices + mix.variation_weight * spread * ((mix.demand / choices) ** 2 - 1)
    return np.where(costs[0] <= costs[1], *choices).astype(np.int64), costs.min(axis=0)
