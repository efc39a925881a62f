from pathlib import Path

import pytest
from hypothesis import given
from mixed_model_truth import all_sequences, instance_of, instances, optimum, values

import shopbound
from shopbound import InputError, MixedModel
from shopbound.core.steps import as_typed
from shopbound.data.mixed_model.suites import DEMANDS

SAMPLES = Path(__file__).parents[2] / "samples" / "format-1"


@pytest.mark.parametrize(
    ("sequence", "setups", "variation"), [("BBBCAAAAAAED", 5, 40.83), ("ABACADEABABA", 12, 7.67)]
)
def test_the_papers_worked_example(sequence, setups, variation):
    solution = {"sequence": list(sequence)}
    assert instance_of([6, 3, 1, 1, 1], 1, 0).score(solution) == setups
    assert instance_of([6, 3, 1, 1, 1], 0, 1).score(solution) == pytest.approx(variation, abs=0.005)


@given(instances(6))
def test_every_sequence_scores_as_defined_and_is_a_multiple_of_the_step(instance):
    weights = [as_typed(weight) for weight in (instance.setup_weight, instance.variation_weight)]
    step, scores = instance._step(), []
    for sequence in all_sequences(instance.demand):
        setups, variation = values(sequence)
        exact = weights[0] * setups + weights[1] * variation
        scores.append(instance.score({"sequence": sequence}))
        assert scores[-1] == float(exact)
        assert step is None or exact % step == 0
    assert min(scores) == pytest.approx(optimum(instance), rel=1e-12)


def test_violations_name_the_models():
    assert instance_of([2, 1, 0]).violations({"sequence": ["A", "A", "C", "Z"]}) == [
        "models not in the instance: 'Z'",
        "model 'B' has 0 units in the sequence, for a demand of 1",
        "model 'C' has 1 unit in the sequence, for a demand of 0",
    ]


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"demand": {"A": 3, "B": -1}}, "demand.B"),
        ({"demand": {"A": 2.5}}, "demand.A"),
        ({"demand": {"A": True}}, "demand.A"),
        ({"demand": {"A": 0}}, "positive demand"),
        ({"demand": {"A": 10**11}}, "250,000"),
        ({"demand": dict.fromkeys(map(str, range(20_001)), 1)}, "20,000"),
        ({"demand": {"A": 1}, "setup_weight": -1}, "setup_weight"),
        ({"demand": {"A": 1}, "setup_weight": 5e-324}, "setup_weight"),
        ({"demand": {"A": 1}, "variation_weight": float("nan")}, "variation_weight"),
    ],
)
def test_bad_instances_are_refused_by_name(fields, named):
    with pytest.raises(InputError, match=named):
        MixedModel(**fields)


def test_mcmullens_problems_have_twenty_units():
    assert [sum(demand) for demand in DEMANDS.values()] == [20] * 20


@pytest.mark.parametrize("family", ["even", "graded", "skewed"])
def test_generated_instances_have_the_size_asked_for_and_repeat(family):
    first, again, other = (
        shopbound.generate("mixed-model", family=family, models=7, units=90, seed=seed) for seed in (1, 1, 2)
    )
    assert (len(first.demand), sum(first.demand.values())) == (7, 90)
    assert first == again
    assert first.demand != other.demand


def test_stored_files_of_format_1_open_whole():
    instance = shopbound.read(SAMPLES / "mixed-model.json")
    result = shopbound.read_result(SAMPLES / "mixed-model-result.json")
    assert instance == instance_of([6, 3, 1, 1, 1, 0]).replace(name="worked example")
    assert instance.score(result.solution) == result.objective == result.bound
    assert result.objective == pytest.approx(optimum(instance))
