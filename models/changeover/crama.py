"""The position model of tool switching (Crama, Oerlemans and Spieksma), with one tool slot a stage."""

from collections import Counter
from typing import Any

import pyomo.environ as pyo
from pydantic import Field

from shopbound.core.method import Formulation, Model, Parameters, numbered
from shopbound.data.changeover import BatchSequence, Changeover
from shopbound.data.changeover.level_graph import why_not_unit
from shopbound.data.changeover.obstacles import explain_cycle
from shopbound.models.changeover.stage_counts import encode_changes, minimise_busiest_stage, weighted_changes
from shopbound.models.solvers.bridge import declare_cost

MOST_TERMS = 500_000  # Pyomo builds each term in Python, so a larger model takes too long to build


class CramaParameters(Parameters):
    level_cuts: bool = Field(default=True, description="A stage switches to each level in use but its first.")
    batch_cuts: bool = Field(default=True, description="Batches that differ need a switch between them.")


def why_not_applicable(instance: Changeover) -> str | None:
    batches, pairs = len(instance.batches), len(set(instance.precedence or ()))
    levels = sum(map(len, batches_by_level(instance)))
    terms = batches * (batches * (3 + len(instance.stages)) + 7 * levels + 2 * pairs)
    too_large = f"it is too large to build, with about {terms:,} terms where the limit is {MOST_TERMS:,}"
    return why_not_unit(instance) or (too_large if terms > MOST_TERMS else None)


def formulate(instance: Changeover, parameters: CramaParameters) -> Model:
    model = pyo.ConcreteModel(name="crama")
    _add_variables(model, instance)
    _assign_batches_to_positions(model, instance)
    _load_one_level_a_stage(model, instance)
    _count_switches(model, instance)
    _keep_precedence(model, instance)
    if parameters.level_cuts:
        _switch_to_every_level(model, instance)
    if parameters.batch_cuts:
        _switch_between_different_batches(model, instance)
    if instance.objective == "max":
        minimise_busiest_stage(model, instance)
    elif instance.combine == "max":
        _minimise_dearest_switches(model, instance)
    else:
        model.cost = pyo.Objective(expr=sum(weighted_changes(model, instance)))
    return model


def _add_variables(model: Model, instance: Changeover) -> None:
    count, by_level = len(instance.batches), batches_by_level(instance)
    model.batches, model.positions = pyo.RangeSet(0, count - 1), pyo.RangeSet(0, count - 1)
    model.stages = pyo.RangeSet(0, len(by_level) - 1)
    model.levels_of = pyo.Set(model.stages, initialize=lambda _, s: range(len(by_level[s])))
    model.levels = pyo.Set(dimen=2, initialize=[(s, v) for s in model.stages for v in model.levels_of[s]])
    # An open sequence without a start loads its first levels for nothing.
    model.steps = pyo.Set(initialize=range(0 if instance.start or instance.cyclic else 1, count))
    model.runs = pyo.Var(model.batches, model.positions, domain=pyo.Binary)
    model.loaded = pyo.Var(model.levels, model.positions, domain=pyo.Binary)
    model.switch = pyo.Var(model.levels, model.steps, domain=pyo.Binary)
    model.changes = pyo.Var(model.stages, domain=pyo.NonNegativeIntegers, bounds=(0, count))


def _assign_batches_to_positions(model: Model, instance: Changeover) -> None:
    model.once = pyo.Constraint(model.batches, rule=lambda m, b: sum(m.runs[b, p] for p in m.positions) == 1)
    model.filled = pyo.Constraint(
        model.positions, rule=lambda m, p: sum(m.runs[b, p] for b in m.batches) == 1
    )
    if instance.cyclic:  # every rotation of a cycle costs the same
        model.anchored = pyo.Constraint(expr=model.runs[0, 0] == 1)


def _load_one_level_a_stage(model: Model, instance: Changeover) -> None:
    needing = [list(levels.values()) for levels in batches_by_level(instance)]
    model.needed = pyo.Constraint(
        model.levels,
        model.positions,
        rule=lambda m, s, v, p: sum(m.runs[b, p] for b in needing[s][v]) <= m.loaded[s, v, p],
    )
    model.one_slot = pyo.Constraint(
        model.stages,
        model.positions,
        rule=lambda m, s, p: sum(m.loaded[s, v, p] for v in m.levels_of[s]) <= 1,
    )


def _switches(model: Model, stage: int, step: int) -> Any:
    return sum(model.switch[stage, v, step] for v in model.levels_of[stage])


def _count_switches(model: Model, instance: Changeover) -> None:
    names = [list(levels) for levels in batches_by_level(instance)]

    def switched(m: Model, s: int, v: int, p: int) -> Any:
        if p == 0 and instance.start:
            return m.switch[s, v, p] >= m.loaded[s, v, p] - int(names[s][v] == instance.start[s])
        return m.switch[s, v, p] >= m.loaded[s, v, p] - m.loaded[s, v, (p - 1) % len(m.positions)]

    model.switched = pyo.Constraint(model.levels, model.steps, rule=switched)
    model.counted = pyo.Constraint(
        model.stages, rule=lambda m, s: m.changes[s] == sum(_switches(m, s, p) for p in m.steps)
    )


def _keep_precedence(model: Model, instance: Changeover) -> None:
    number = {batch.id: b for b, batch in enumerate(instance.batches)}
    pairs = sorted({(number[a], number[b]) for a, b in instance.precedence or ()})
    if pairs:
        model.place = pyo.Expression(
            model.batches, rule=lambda m, b: sum((p + 1) * m.runs[b, p] for p in m.positions)
        )
        model.in_order = pyo.Constraint(pairs, rule=lambda m, a, b: m.place[a] + 1 <= m.place[b])


def _fewest_changes(instance: Changeover, states: int) -> int:
    """The changes that it takes to pass through so many different states."""
    return states if instance.cyclic and states > 1 else states - 1


def _switch_to_every_level(model: Model, instance: Changeover) -> None:
    states = [batch.levels for batch in instance.batches] + ([instance.start] if instance.start else [])
    fewest = [_fewest_changes(instance, len(set(levels))) for levels in zip(*states, strict=True)]
    model.level_cuts = pyo.Constraint(model.stages, rule=lambda m, s: m.changes[s] >= fewest[s])


def _switch_between_different_batches(model: Model, instance: Changeover) -> None:
    states = Counter([batch.levels for batch in instance.batches] + [instance.start] * bool(instance.start))
    if len(states) == 1:
        return
    twins = [b for b, batch in enumerate(instance.batches) if states[batch.levels] > 1]
    model.batch_cuts = pyo.Constraint(
        model.steps,
        rule=lambda m, p: sum(_switches(m, s, p) for s in m.stages) + sum(m.runs[b, p] for b in twins) >= 1,
    )
    if twins:
        model.twin_cut = pyo.Constraint(
            expr=sum(model.changes.values()) >= _fewest_changes(instance, len(states))
        )


def _minimise_dearest_switches(model: Model, instance: Changeover) -> None:
    weights = [stage.weight for stage in instance.stages]
    model.wait = pyo.Var(model.positions, bounds=(0, max(weights)))
    declare_cost(model, model.wait, instance._step())
    model.waited = pyo.Constraint(
        model.stages, model.steps, rule=lambda m, s, p: weights[s] * _switches(m, s, p) <= m.wait[p]
    )
    model.cost = pyo.Objective(expr=sum(model.wait.values()))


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


def indices(instance: Changeover) -> dict[str, dict[Any, int]]:
    stages = zip(instance.stages, batches_by_level(instance), strict=True)
    return {
        "batch": numbered(batch.id for batch in instance.batches),
        "stage": numbered(stage.name for stage in instance.stages),
        "level": {(stage.name, level): k for stage, levels in stages for k, level in enumerate(levels)},
    }


METHOD = Formulation(
    summary="Crama's position model of tool switching, for stages without a matrix (a reconstruction).",
    parameters=CramaParameters,
    why_not_applicable=why_not_applicable,
    formulate=formulate,
    indices=indices,
    encode=encode,
    decode=decode,
    explain=lambda instance, _: explain_cycle(instance),
)
