"""Any exact method, or a stored result, as a heuristic's guide; and heuristics on arrays."""

from itertools import pairwise

import changeover_truth as truth
import numpy as np
import pytest
from small_instances import COSTS_30, three_batches

import shopbound
from shopbound import InputError, SolverWarning

WEEK = shopbound.generate("changeover", family="random", levels=5, batches=9)


def idle(instance, run):
    return None


@pytest.mark.parametrize("source", ["path@highs", "path@cp-sat", "path@scip:lp", "assignment", "auto"])
def test_the_named_method_s_bound_is_the_run_s(source):
    name, _, relaxed = source.partition(":")
    own = shopbound.bound(WEEK, name, relaxed=bool(relaxed), time_limit=60)
    result = shopbound.solve(WEEK, idle, guide_from=source, guide_time=30, time_limit=60)
    assert (result.bound, result.solution) == (own.bound, None)
    assert source in result.bound_source
    assert result.guide | {"seconds": 0} == {
        "source": source,
        "bound": own.bound,
        "upper_bound": own.objective,
        "seconds": 0,
    }


def test_a_stored_result_proves_for_its_own_instance_alone(tmp_path):
    shopbound.write(shopbound.solve(three_batches()), tmp_path / "best.json")
    renamed = three_batches().replace(name="again")
    result = shopbound.solve(renamed, idle, guide_from=tmp_path / "best.json", guide="seed")
    assert (result.status, result.objective) == ("optimal", 3)
    with pytest.warns(SolverWarning, match="not known to be for this instance"):
        other = shopbound.solve(three_batches(0.5), "meloni-ga", guide_from=tmp_path / "best.json")
    assert (other.bound, other.stop_reason, other.guide["bound"]) == (None, "bound", 3)


def test_a_stored_result_whose_bound_is_false_is_bad_input():
    forged = shopbound.solve(three_batches()).replace(bound=40, solution=None)
    with pytest.raises(InputError, match="guiding result is wrong"):
        shopbound.solve(three_batches(), idle, guide_from=forged, warm_start=COSTS_30)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"guide_from": "auto"}, "--guide-from is for heuristics"),
        ({"method": idle, "guide_from": "auto", "guide": "none"}, "no effect"),
        ({"method": idle, "guide_from": "lfs"}, "proves no bound"),
        ({"method": idle, "guide_from": "path@cp-sat:lp"}, "no linear relaxation"),
        ({"method": idle, "parameters": {"depth": 2}}, "no parameter 'depth'"),
        ({"method": lambda instance, run, depth: None}, "needs the parameter 'depth'"),
        ({"method": lambda instance, run, depth=1: None, "parameters": {"depth": "x"}}, "should be like 1"),
        ({"method": lambda instance, run: [0, 1, 99]}, "index 99"),
    ],
)
def test_what_would_be_ignored_is_refused(options, said):
    with pytest.raises(InputError, match=said):
        shopbound.solve(WEEK, **options)


@pytest.mark.parametrize("seed", range(30))
def test_the_cost_matrix_adds_up_to_the_objective(seed):
    described = truth.draw(seed, objective="total", cyclic=False, start=None, precedence=None)
    instance = truth.build(described)
    order = np.random.default_rng(seed).permutation(len(instance.batches))
    total = sum(instance.cost_matrix()[pair] for pair in pairwise(order))
    assert total == (np.inf if instance.violations(order) else pytest.approx(instance.score(order)))


def test_a_heuristic_takes_its_own_parameters_from_text(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import numpy as np\ndef turned(instance, run, by=0, label='a'):\n"
        "    assert isinstance(label, str)\n    run.offer(np.roll(np.arange(3), by))\n"
    )
    shopbound.write(three_batches(), "week.json")
    words = ["--method", "mine.py:turned", "--param", "by=1", "--param", "label=7", "--json"]
    result = cli("solve", "week.json", *words).json
    assert (result["objective"], result["parameters"]) == (12, {"by": 1, "label": "7"})
    methods = "mine.py:turned,mine.py:turned[by=1,guide_from=counting]"
    report = cli("compare", "week.json", "--methods", methods, "--json").json
    assert [run["objective"] for run in report["runs"]] == [3, 12]
    assert "no parameter 'to'" in cli("compare", "week.json", "--methods", "mine.py:turned[to=1]").err
