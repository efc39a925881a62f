"""Two bounds that need no search."""

import math

import numpy as np

from shopbound.data.mixed_model.mix import Mix, ideal_runs
from shopbound.data.run import Run

_CELLS_AT_ONCE = 200_000


def prove_run_lengths(mix: Mix, run: Run) -> None:
    """Each model picks its own runs, as if no other wanted the same positions."""
    _, costs = ideal_runs(mix)
    run.prove(mix.variation_weight * mix.fixed_variation + math.fsum(costs), "run lengths")


def prove_rounding(mix: Mix, run: Run) -> None:
    """Miltenburg's bound: each position rounds the ideal outputs to whole units, as if it stood alone."""
    demands, copies = mix.kinds
    stride = 1 + _CELLS_AT_ONCE // len(demands)
    variation, end = 0.0, mix.units // 2 + 1
    for first in range(1, end, stride):
        if run.should_stop():
            break  # the positions so far still give a bound
        positions = np.arange(first, min(first + stride, end))
        remainders = np.outer(positions, demands) % mix.units
        to_round_up = (remainders @ copies // mix.units)[:, None]
        by_size = np.argsort(-remainders, axis=1)
        parts, models = np.take_along_axis(remainders, by_size, axis=1) / mix.units, copies[by_size]
        up = np.clip(to_round_up - (np.cumsum(models, axis=1) - models), 0, models)
        squares = (up * (1 - parts) ** 2 + (models - up) * parts**2).sum(axis=1)
        variation += math.fsum(squares * np.where(2 * positions < mix.units, 2, 1))  # and the mirror image
    run.prove(mix.setup_weight * len(mix.names) + mix.variation_weight * variation, "rounding")
