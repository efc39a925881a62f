"""What is said beside a sequence, against enumeration."""

import changeover_truth as truth
import pytest

from shopbound.data.changeover import BatchSequence
from shopbound.data.changeover.detours import detour_note
from shopbound.views.changeover.presentation import present


def optimum(described):
    def total(steps):
        if described.get("objective") == "max":
            return max(map(sum, zip(*steps, strict=True)))
        return sum(map(max if described.get("combine") == "max" else sum, steps))

    return min(map(total, truth.every_sequence(described)), default=float("inf"))


def make_a_shortcut(setup, level):
    for other in set(range(len(setup))) - {level}:
        setup[level][other] = setup[other][level] = 1


def test_the_note_comes_whenever_splitting_helps():
    helped = quiet = 0
    for seed in range(150):
        whole = truth.draw(seed, batches=5, precedence=[])
        first, *others = whole["batches"]
        for stage, level in zip(whole["stages"], first["levels"], strict=True):
            if "setup" in stage and seed % 2:
                make_a_shortcut(stage["setup"], stage["levels"].index(level))
        split = whole | {"batches": [first, first | {"id": "twin"}, *others]}
        note = detour_note(truth.build(whole | {"batches": [first | {"orders": ["1", "2"]}, *others]}))
        if optimum(split) < optimum(whole) - 1e-9:
            assert "--split" in note, seed
            helped += 1
        quiet += note is None
    assert helped > 3 and quiet > 50


@pytest.mark.parametrize("seed", range(60))
def test_the_columns_of_a_plan_add_up_to_its_objective(seed):
    described = truth.draw(seed, precedence=[])
    instance = truth.build(described)
    solution = BatchSequence(sequence=[batch.id for batch in instance.batches])
    shown = present(instance, solution)
    if instance.violations(solution):
        assert "forbidden change" in dict(shown.facts)["Batches as listed"]
        return
    steps = next(truth.every_sequence(described))
    columns = dict(zip(shown.record.columns, zip(*shown.record.rows, strict=True), strict=True))
    by_stage = [sum(cells) for name, cells in columns.items() if name.startswith("changeover ")]
    assert (by_stage or [sum(columns["changeover"])]) == pytest.approx(
        list(map(sum, zip(*steps, strict=True)))
    )
    if instance.objective == "total":
        assert sum(columns["changeover"]) == pytest.approx(instance.score(solution))
    assert dict(shown.facts)["Saving"] == "none"
