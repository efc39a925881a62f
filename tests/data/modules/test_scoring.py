import math
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from modules_truth import ASSEMBLIES, candidates, instance_of, instances, mean_assembly, optimum, stock

import shopbound
from shopbound.data.modules import scoring
from shopbound.data.modules.smallest import rank, small_stock

SAMPLES = Path(__file__).parents[2] / "samples" / "format-1"


def test_the_appendix_example_takes_three_modules():
    instance = instance_of({"12356": 1, "4": 0}, 9, "greedy")
    modules = stock("1", "2", "3", "4", "5", "6", "12", "15", "56")
    assert instance.score(modules) == instance.replace(assembly="best").score(modules) == 3
    parts = scoring.assemblies(instance, map(instance._mask, modules["modules"]))[instance._mask("12356")]
    assert ["".join(instance._names(part)) for part in parts] == ["12", "56", "3"]


def test_the_largest_module_is_not_always_the_best():
    modules = stock("abcd", "abe", "cdf", "e", "f")
    assert instance_of({"abcdef": 1}, 5, "best").score(modules) == 2
    assert instance_of({"abcdef": 1}, 5, "greedy").score(modules) == 3


def test_greedy_ties_go_by_code_point_and_can_lead_nowhere():
    assert instance_of({"Zab": 1}, 3, "greedy").score(stock("ab", "Za", "b")) == 2
    (fault,) = instance_of({"Zab": 1}, 3, "greedy").violations(stock("ab", "Za", "Z"))
    assert "largest module that fits: 'Z + a + b'" in fault


@settings(max_examples=100)
@given(instances("abcdefg", stock_sizes=(40, 40)), st.randoms(use_true_random=True))
def test_the_scorer_agrees_with_enumeration(instance, rng):
    share = rng.choice([0.7, 1])
    modules = [own for own in candidates(instance) if len(own) == 1 and rng.random() < share]
    modules += rng.choices(candidates(instance), k=rng.randint(1, 25))
    if (truth := mean_assembly(instance, modules)) == math.inf:
        assert "cannot be put together" in instance.violations(stock(*modules))[0]
    else:
        assert instance.score(stock(*modules)) == pytest.approx(truth)


def test_a_product_of_63_components_with_every_neighbouring_pair_in_stock():
    names = [f"c{k:02}" for k in range(63)]
    random.Random(0).shuffle(names)
    instance = shopbound.Modules(stock_size=200, products=[{"components": names, "demand": 1}])
    assert instance.score(stock(*(names[k : k + size] for k in range(63) for size in (1, 2)))) == 32


def test_each_broken_rule_is_named():
    faults = instance_of({"ab": 1, "c": 1}, 2).violations(stock("a", "b", "x"))
    assert faults == [
        "stocks 3 modules, and the stock size is 2",
        "components that no product has: 'x'",
        "products that cannot be put together: 'c'",
    ]


@given(instances())
def test_no_stock_below_the_rank_works_and_the_small_stock_does(instance):
    assert mean_assembly(instance, map(instance._names, small_stock(instance))) < math.inf
    assert optimum(instance.replace(stock_size=rank(instance) - 1)) == math.inf


@pytest.mark.parametrize(
    ("products", "named"),
    [
        ([], "products"),
        ([{"components": [], "demand": 1}], "components"),
        ([{"components": ["a", "a"], "demand": 1}], "'a' twice"),
        ([{"components": ["a"], "demand": 0}], "every demand is 0"),
        ([{"components": ["a"], "demand": -1}], "demand"),
        ([{"components": [f"c{k}"], "demand": 1} for k in range(64)], "the most is 63"),
    ],
)
def test_a_bad_instance_is_refused(products, named):
    with pytest.raises(shopbound.InputError, match=named):
        shopbound.Modules(stock_size=1, products=products)


@pytest.mark.parametrize("assembly", ASSEMBLIES)
def test_generated_instances_have_the_size_asked_for_and_follow_their_seed(assembly):
    options = {"components": 12, "products": 90, "assembly": assembly}
    first, again, other = (shopbound.generate("modules", seed=seed, **options) for seed in (1, 1, 2))
    assert len({product.components for product in first.products}) == 90
    assert first == again
    assert first.products != other.products


def test_stored_files_of_format_1_open():
    instance = shopbound.read(SAMPLES / "modules.json")
    result = shopbound.read_result(SAMPLES / "modules-result.json")
    assert instance.score(result.solution) == result.objective == optimum(instance) == 1.2
    assert shopbound.gap(instance, SAMPLES / "modules-plan.csv").objective == 1.2
