"""The worked examples run, and each ends in a gap report against a proved optimum."""

import csv
import itertools
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import shopbound

FOLDER = Path(__file__).parent.parent / "examples"


@pytest.mark.parametrize("example", sorted(FOLDER.glob("*.py")), ids=lambda path: path.stem)
def test_it_ends_in_a_gap_report(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [str(example)])
    runpy.run_path(str(example), run_name="__main__")
    [runs] = tmp_path.glob("*-report/runs.csv")
    rows = list(csv.DictReader(runs.read_text(encoding="utf-8-sig").splitlines()))
    assert rows and all(row["bound"] == row["best_known"] and row["objective"] for row in rows)


def test_tool_switching_s_model_and_objective_agree_with_enumeration():
    problem = runpy.run_path(str(FOLDER / "tool_switching.py"))["at_random"](1, jobs=5)
    best = min(problem.objective(np.array(order)) for order in itertools.permutations(range(5)))
    result = shopbound.solve(problem, "mip", time_limit=60)
    assert (result.status, result.objective) == ("optimal", best)
    assert 0 < shopbound.bound(problem, "mip", relaxed=True).bound <= best
