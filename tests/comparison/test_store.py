"""runs.sqlite: what was stored must open for ever."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from campaigns import WORKED, stored

import shopbound
from shopbound import InputError
from shopbound.comparison import design

SAMPLE = Path(__file__).parent.parent / "samples" / "format-1" / "runs.sqlite"

# The heuristic that the sample's campaign ran. A change to one byte of it makes it another.
MINE = """def solve(instance, run):
    return {"sequence": ["A", "A", "B", "B"]}
"""


def sample_campaign(instances, **options):
    Path("mine.py").write_bytes(MINE.encode())
    return shopbound.compare(instances, ["mine.py:solve", "lfs"], seeds=2, guide="none", out="out", **options)


def change(statement):
    with closing(sqlite3.connect("out/runs.sqlite", isolation_level=None)) as connection:
        connection.execute(statement)


@pytest.fixture
def instances(monkeypatch, performed):
    """Those of the sample, which is copied to `out`."""
    Path("out").mkdir()
    shutil.copyfile(SAMPLE, "out/runs.sqlite")
    monkeypatch.setattr(design, "__version__", "0.1.0")
    return {name: json.loads(text) for name, text in stored("out", "SELECT name, instance FROM instances")}


def test_format_1_resumes_with_nothing_to_do(instances, performed):
    assert stored("out", "PRAGMA user_version") == [(1,)]
    comparison = sample_campaign(instances)
    assert performed == []
    assert {row.instance: row.bound for row in comparison.baselines} == {
        name: case.optimum for name, case in WORKED.items()
    }
    mine = [(run.status, run.objective) for run in comparison.runs if run.method == "mine.py:solve"]
    assert (mine.count(("feasible", 3)), mine.count(("invalid", None))) == (2, 6)


def test_a_later_release_adds_its_own_runs_and_keeps_the_old(instances, monkeypatch):
    monkeypatch.setattr(design, "__version__", "9.0")
    sample_campaign(instances)
    query = "SELECT json_extract(recipe, '$.version'), count(*) FROM runs GROUP BY 1"
    assert stored("out", query) == [("0.1.0", 10), ("9.0", 10)]


@pytest.mark.parametrize(("asked", "done_again"), [(5, 0), (20, 4)])
def test_an_open_baseline_is_done_again_only_for_more_time(instances, performed, asked, done_again):
    change("UPDATE baselines SET status = 'feasible'")
    sample_campaign(instances, baseline_time_limit=asked)
    assert len(performed) == done_again


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("PRAGMA user_version = 2", "reads format 1, not format 2"),
        ("PRAGMA application_id = 0", "another program's database"),
        ("UPDATE runs SET trace = '[['", "a stored run is damaged"),
    ],
)
def test_a_store_that_cannot_be_read_is_refused_and_kept(instances, statement, said):
    change(statement)
    with pytest.raises(InputError, match=said):
        sample_campaign(instances)
    assert len(stored("out")) == 10


def test_a_file_that_is_no_database_is_refused_and_kept(instances):
    Path("out/runs.sqlite").write_text("my notes")
    with pytest.raises(InputError, match="cannot be used"):
        sample_campaign(instances)
    assert Path("out/runs.sqlite").read_text() == "my notes"


def test_runs_from_before_baselines_guided_them_stay_and_are_marked(instances, performed):
    def compare(seeds):
        return shopbound.compare(
            instances["changeover"] | {"name": "changeover"}, "lfs", seeds=seeds, out="out"
        )

    compare(2)
    for table in ("runs", "baselines"):
        change(f"ALTER TABLE {table} DROP COLUMN guide")
    performed.clear()
    assert [run.guided_by for run in compare(3).runs] == ["quick guide", "quick guide", "baseline"]
    assert len(performed) == 1
    assert "In 2 runs the quick guide gave the bounds" in Path("out/report.html").read_text(encoding="utf-8")
