"""Published values are shown, matched by content, and never taken for a proof."""

import csv
from pathlib import Path

import pytest
from campaigns import WORKED, write_json

import shopbound
from shopbound.comparison import best_known

pytestmark = pytest.mark.usefixtures("performed")

PAINT = WORKED["changeover"].instance  # its optimum is 2


def poor(instance, run):
    return WORKED["changeover"].poor  # costs 11


def test_a_bundled_value_goes_by_content_and_not_by_name(monkeypatch):
    fingerprint = shopbound.solve(PAINT).fingerprint
    Path("bundled.csv").write_text(f"file,fingerprint,value,source\npaint,{fingerprint},4,A paper\n")
    monkeypatch.setattr(best_known, "BUNDLED", Path("bundled.csv"))
    comparison = shopbound.compare({"renamed": PAINT, "paint": PAINT | {"cyclic": True}}, poor)
    found = [(row.published, row.published_source) for row in comparison.baselines]
    assert found == [(4, "A paper"), (None, None)]
    assert [run.excess_over_published for run in comparison.runs] == [7 / 4, None]


def test_each_bundled_value_has_its_own_instance_and_a_source():
    rows = list(csv.DictReader(best_known.BUNDLED.read_text(encoding="utf-8").splitlines()))
    assert len({row["fingerprint"] for row in rows}) == len(rows) > 30
    assert all(row["source"] and float(row["value"]) >= 0 for row in rows)


def test_meeting_a_published_value_proves_nothing():
    comparison = shopbound.compare({"paint": PAINT}, poor, best_known={"paint": 11})
    (run,) = comparison.runs
    assert (run.excess_over_published, run.hit_optimum, run.status) == (0, False, "feasible")
    assert comparison.baselines[0].best_known == 2


@pytest.mark.parametrize(
    ("rows", "status", "said"),
    [
        ("paint,3\nother,5", 0, "no instance of this campaign is called 'other'"),
        ("paint,3", 0, "is worse than the best found here, 2"),
        ("paint,1", 0, "is better than we prove possible"),
        ("other,5", 2, "none of the instances"),
        ("paint,3\npaint.json,4", 2, "a second value"),
        ("paint,many", 2, "many"),
    ],
)
def test_no_row_of_the_users_file_is_dropped_in_silence(cli, rows, status, said):
    Path("known.csv").write_text(f"instance,value\n{rows}\n")
    ran = cli("compare", write_json("paint.json", PAINT), "--methods", "lfs", "--best-known", "known.csv")
    assert ran.status == status and said in ran.err


def test_rounding_for_print_refutes_nothing():
    assert best_known.lead_of(298.38, 298.3815, 1) == 0
    assert best_known.lead_of(298.37, 298.3815, 1) > 0 > best_known.lead_of(-5, -4, -1)
