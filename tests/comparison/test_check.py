"""`gap`, on solutions whose costs and optima are worked out on paper."""

from pathlib import Path

import pytest
from campaigns import WORKED, write_json

import shopbound

each_problem = pytest.mark.parametrize("case", WORKED.values(), ids=WORKED)


@each_problem
def test_a_poor_solution_gets_its_own_objective_and_the_true_gap(cli, case):
    ran = cli("gap", write_json("i.json", case.instance), write_json("s.json", case.poor), "--json")
    found = ran.json
    assert (ran.status, found["status"], found["violations"]) == (0, "feasible", [])
    assert found["solution"] == case.poor
    assert [found[key] for key in ("objective", "bound", "best_known", "gap", "excess")] == pytest.approx(
        [case.cost, case.optimum, case.optimum, 1 - case.optimum / case.cost, case.cost / case.optimum - 1]
    )


@each_problem
def test_a_broken_rule_is_named_and_nothing_is_scored(cli, case):
    files = write_json("i.json", case.instance), write_json("s.json", case.broken)
    ran = cli("gap", *files, "--save-best", "best.json")
    assert ran.status == 1
    assert case.culprit in ran.out.partition("\n")[2]
    assert not Path("best.json").exists()
    found = shopbound.gap(*files)
    assert (found.status, found.objective, found.gap) == ("invalid", None, None)
    assert str(found).startswith("This solution breaks ")


@each_problem
@pytest.mark.parametrize("best", ["best.json", "best.csv"])
def test_the_best_that_was_saved_checks_as_optimal(cli, case, best):
    instance = write_json("i.json", case.instance)
    ran = cli("gap", instance, write_json("s.json", case.poor), "--save-best", best)
    assert f"The best found costs {case.optimum}, which is proved optimal" in ran.out
    found = shopbound.gap(instance, best)
    assert (found.status, found.objective, found.gap) == ("optimal", case.optimum, 0)


def test_a_planners_own_rows_are_measured_even_where_they_part_a_batch(cli):
    Path("orders.csv").write_text("order,color\n1,red\n2,blue\n3,red\n4,blue\n")
    cli("sequence", "orders.csv", "--id", "order", "--by", "color", "--save-instance", "week.json")
    ran = cli("gap", "week.json", "orders.csv", "--json", "--save-best", "best.csv")
    assert (ran.status, ran.json["objective"], ran.json["bound"]) == (0, 3, 1)
    assert "measured as with `sequence --split`" in ran.err
    assert shopbound.gap("week.json", "orders.csv").objective == 3
    assert shopbound.gap("week.json", "best.csv").status == "optimal"
    assert shopbound.gap("week.json", {"sequence": ["b1", "b2", "b1"]}).status == "invalid"


def test_a_check_that_was_written_reads_back():
    check = shopbound.gap(WORKED["modules"].instance, WORKED["modules"].poor)
    shopbound.write(check, "check.json")
    assert shopbound.read_result("check.json") == check


def test_a_claimed_objective_is_ignored(cli):
    case = WORKED["mixed-model"]
    claim = {"status": "optimal", "objective": 0, "solution": case.poor}
    found = cli("gap", write_json("i.json", case.instance), write_json("s.json", claim), "--json").json
    assert (found["status"], found["objective"]) == ("feasible", case.cost)


def test_a_tsplib_tour():
    header = "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    Path("three.atsp").write_text(f"{header}EDGE_WEIGHT_SECTION\n0 1 7\n8 0 2\n3 9 0\nEOF\n")
    Path("three.tour").write_text("TYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n1\n3\n2\n-1\nEOF\n")
    found = shopbound.gap("three.atsp", "three.tour")
    assert (found.objective, found.bound) == (7 + 9 + 8, 1 + 2 + 3)


def test_the_best_does_not_overwrite_the_solution_that_is_checked(cli):
    case = WORKED["mixed-model"]
    ran = cli(
        "gap", write_json("i.json", case.instance), write_json("s.json", case.poor), "--save-best", "s.json"
    )
    assert ran.status == 2 and "is an input" in ran.err
