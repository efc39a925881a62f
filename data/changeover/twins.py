"""Batches with the same levels, which can run as one wherever no detour pays."""

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.data.changeover.instance import Batch, Changeover

_MOST_LEVELS_CHECKED = 400


def grouped_twins(instance: Changeover) -> list[list[Batch]]:
    """Groups of batches that some optimal sequence runs together. Only a group's first has precedence."""
    named = {name for pair in instance.precedence or () for name in pair}
    groups: list[list[Batch]] = []
    host: dict[tuple[str, ...], list[Batch]] = {}
    for batch in sorted(instance.batches, key=lambda batch: batch.id not in named):
        if batch.id in named or batch.levels not in host:
            groups.append([batch])
            host.setdefault(batch.levels, groups[-1])
        else:
            host[batch.levels].append(batch)
    if len(groups) < len(instance.batches) and all(map(_no_detour_pays, _matrices_in_use(instance))):
        return groups
    return [[batch] for batch in instance.batches]


def _matrices_in_use(instance: Changeover) -> list[Floats]:
    matrices = []
    for k, stage in enumerate(instance.stages):
        if stage.setup is not None:
            levels = {batch.levels[k] for batch in instance.batches} | set((instance.start or ())[k : k + 1])
            used = [stage._index[level] for level in levels]
            matrices.append(np.nan_to_num(stage._matrix[np.ix_(used, used)], nan=np.inf))
    return matrices


def _no_detour_pays(matrix: Floats) -> bool:
    if len(matrix) > _MOST_LEVELS_CHECKED:
        return False
    return all((matrix <= matrix[:, [via]] + matrix[via]).all() for via in range(len(matrix)))
