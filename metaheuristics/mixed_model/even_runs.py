"""A first sequence: each model in equal runs of its ideal length, and the runs in the order they are due."""

import numpy as np

from shopbound.core.arrays import Ints
from shopbound.data.mixed_model.mix import Mix, ideal_runs, ranks


def even_runs(mix: Mix) -> Ints:
    """Where set-ups are free, every run is one unit, and this is Inman and Bulfin's earliest due date."""
    counts, _ = ideal_runs(mix)
    models, rank = ranks(counts)
    demand, runs = mix.demand[models], counts[models]
    first, last = rank * demand // runs, (rank + 1) * demand // runs
    by_due = np.argsort((first + last) / demand, kind="stable")
    return np.repeat(models[by_due], (last - first)[by_due])
