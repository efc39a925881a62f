"""From a sequence to the variables of the position model, and back."""

from shopbound.core.method import Model
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.models.changeover.stage_counts import encode_changes


def batches_by_level(instance: Changeover) -> list[dict[str, list[int]]]:
    """For each stage, the batches at each level. The model numbers the levels in this order."""
    stages: list[dict[str, list[int]]] = [{} for _ in instance.stages]
    for b, batch in enumerate(instance.batches):
        for levels, level in zip(stages, batch.levels, strict=True):
            levels.setdefault(level, []).append(b)
    return stages


def encode(model: Model, instance: Changeover, solution: BatchSequence) -> None:
    number = {batch.id: b for b, batch in enumerate(instance.batches)}
    order = [number[name] for name in solution.sequence]
    if instance.cyclic:
        order = order[order.index(0) :] + order[: order.index(0)]
    numbers = [{level: v for v, level in enumerate(levels)} for levels in batches_by_level(instance)]
    before, changes = instance.start or instance.batches[order[-1]].levels, [0] * len(numbers)
    for p, b in enumerate(order):
        levels = instance.batches[b].levels
        model.runs[b, p].value = 1
        switched = [s for s in model.stages if p in model.steps and levels[s] != before[s]]
        for s in model.stages:
            model.loaded[s, numbers[s][levels[s]], p].value = 1
        for s in switched:
            model.switch[s, numbers[s][levels[s]], p].value = 1
            changes[s] += 1
        if hasattr(model, "wait"):
            model.wait[p].value = max((instance.stages[s].weight for s in switched), default=0)
        before = levels
    encode_changes(model, instance, changes)


def decode(model: Model, instance: Changeover) -> BatchSequence:
    placed = sorted((p, b) for (b, p), runs in model.runs.items() if runs.value > 0.5)
    return BatchSequence(sequence=tuple(instance.batches[b].id for _, b in placed))
