"""Two bounds that need no search."""

import math
from dataclasses import replace

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.run import Run
from shopbound.data.mixed_model.mix import Mix, ideal_runs

_CELLS_AT_ONCE = 200_000  # between two looks at the clock
_SAMPLES = 100  # positions: enough to estimate a mean, at a cost that no size raises
_WORTHWHILE_GAIN = 1.001  # less than 0.1% does not repay a pass over all positions
_SHARES = np.linspace(0, 1, 21)  # any share gives a valid bound, so a coarse grid will do


def prove_run_lengths(mix: Mix, run: Run) -> None:
    run.prove(mix.safe(_by_run_lengths(mix)), "run lengths")


def prove_rounding(mix: Mix, run: Run) -> None:
    """Miltenburg's bound: each position rounds the ideal outputs to whole units, as if it stood alone."""
    stride, end = 1 + _CELLS_AT_ONCE // len(mix.kinds[0]), mix.units // 2 + 1
    variation = 0.0
    for first in range(1, end, stride):
        if run.should_stop():
            break  # the positions so far still give a bound
        positions = np.arange(first, min(first + stride, end))
        with_mirror_image = np.where(2 * positions < mix.units, 2, 1)
        variation += math.fsum(_least_squares(mix, positions) * with_mirror_image)
    run.prove(mix.safe(_with_setups(mix, variation)), "rounding")


def rounding_helps(mix: Mix) -> bool:
    """Whether it would add to the bound by run lengths, going by a sample of positions."""
    positions = np.random.default_rng(0).integers(mix.units, size=_SAMPLES)
    variation = mix.units * float(_least_squares(mix, positions).mean())
    return _with_setups(mix, variation) > _WORTHWHILE_GAIN * _by_run_lengths(mix)


def _by_run_lengths(mix: Mix) -> float:
    """Each model picks its own runs, as if no other wanted the same positions."""
    _, costs = ideal_runs(mix)
    return mix.variation_weight * mix.fixed_variation + float(costs.sum())


def _with_setups(mix: Mix, least_variation: float) -> float:
    """A share of the variation's weight is bounded by its least value, and the rest by run lengths."""
    return max(
        float(weight * least_variation)
        + _by_run_lengths(replace(mix, variation_weight=mix.variation_weight - weight))
        for weight in _SHARES * mix.variation_weight
    )


def _least_squares(mix: Mix, positions: Ints) -> Floats:
    """The least variation at each position: the models with the largest remainders round up."""
    demands, copies = mix.kinds
    remainders = np.outer(positions, demands) % mix.units
    to_round_up = (remainders @ copies // mix.units)[:, None]
    by_size = np.argsort(-remainders, axis=1)
    parts, models = np.take_along_axis(remainders, by_size, axis=1) / mix.units, copies[by_size]
    up = np.clip(to_round_up - (np.cumsum(models, axis=1) - models), 0, models)
    squares: Floats = (up * (1 - parts) ** 2 + (models - up) * parts**2).sum(axis=1)
    return squares
