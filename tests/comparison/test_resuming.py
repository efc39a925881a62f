"""The same command does only what is missing, whatever ended or changed the last one."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from campaigns import SHUFFLE, csv_rows, descendants, is_alive, start, stored, wait_until, write_mix

from shopbound.comparison.reporting import page

pytestmark = pytest.mark.usefixtures("without_figures")

HOLDS_ITS_THIRD_CALL = f"""{SHUFFLE}
import pathlib, subprocess

def solve(instance, run):
    with open("calls", "a") as calls:
        calls.write(".")
    if pathlib.Path("calls").read_text() == "...":
        child = subprocess.Popen(["sleep", "600"])
        pathlib.Path("holding").touch()
        child.wait()
    return shuffle(instance, run)
"""


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_campaign_that_was_ended_loses_only_the_run_under_way(cli, name):
    Path("mine.py").write_text(HOLDS_ITS_THIRD_CALL)
    words = ["compare", write_mix("mix.json", A=4, B=2), "--methods", "mine.py:solve", "--guide", "none"]
    words += ["--seeds", 5, "--time-limit", 600, "--out", "out"]
    campaign = start("shopbound", *words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    try:
        wait_until(lambda: Path("holding").exists() and len(stored("out")) == 2)
        started = descendants(campaign.pid)
        if name == "SIGTERM":  # a scheduler signals every process of a job, in any order
            next(it for it in started if it.cmdline()[0] == sys.executable).terminate()
            time.sleep(0.5)
        campaign.send_signal(signal.Signals[name])
        _, said = campaign.communicate(timeout=60)
    finally:
        campaign.kill()
    assert len(started) >= 2
    wait_until(lambda: not any(map(is_alive, started)), 10)
    if name != "SIGKILL":
        assert campaign.returncode == 130
        assert "interrupted with 3 runs to do" in said
        assert len(csv_rows("out/runs.csv")) == 2
        assert "was interrupted" in Path("out/report.html").read_text(encoding="utf-8")

    again = cli(*words)
    assert "2 runs kept from before, 3 to do" in again.err
    assert Path("calls").read_text() == "." * 6
    assert [row["seed"] for row in csv_rows("out/runs.csv")] == list("01234")


@pytest.fixture
def compare(cli, performed):
    """Has run once. Each further call gives (baselines done, runs done, notes)."""
    Path("helpers.py").write_text(SHUFFLE)
    Path("mine.py").write_text("from helpers import shuffle as solve\n")
    files = [write_mix("a.json", A=4, B=2), write_mix("b.json", A=3, B=3)]

    def compare(*words, methods="mine.py:solve,nazar-ga[name=GA]"):
        performed.clear()
        ran = cli("compare", *files, "--methods", methods, "--guide", "none", "--out", "out", *words)
        assert ran.status == 0, ran.err
        baselines = sum(task.method == "auto" for task in performed)
        return baselines, len(performed) - baselines, ran.err

    assert compare()[:2] == (2, 4)
    return compare


def test_nothing_is_done_twice(compare):
    before = Path("out/runs.csv").read_bytes()
    assert compare()[:2] == (0, 0)
    assert Path("out/runs.csv").read_bytes() == before
    assert compare(methods="nazar-ga[name=renamed]")[:2] == (0, 0)
    assert compare("--baseline-time-limit", 99)[:2] == (0, 0)  # both were proved
    assert compare("--seeds", 3)[:2] == (0, 8)


def test_ctrl_c_while_the_figures_are_drawn_leaves_no_stale_report(compare, cli, monkeypatch):
    def press(draw):
        raise KeyboardInterrupt

    monkeypatch.setattr(page, "inline_svg", press)
    assert cli("compare", "a.json", "--methods", "goal-chasing", "--out", "out").status == 130
    assert "goal-chasing" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_changed_instance_is_done_again(compare):
    write_mix("a.json", A=5, B=2)
    baselines, runs, notes = compare()
    assert (baselines, runs) == (1, 2)
    assert "2 runs to do again, since the instance changed" in notes
    assert len(csv_rows("out/runs.csv")) == 4


@pytest.mark.parametrize("file", ["mine.py", "helpers.py"])
def test_a_changed_heuristic_is_done_again(compare, file):
    Path(file).write_text(Path(file).read_text() + "\nLIMIT = 2\n")
    baselines, runs, notes = compare()
    assert (baselines, runs) == (0, 2)
    assert "since the method changed" in notes


def test_changed_settings_are_done_again_and_the_old_runs_are_kept(compare):
    _, runs, notes = compare(methods="nazar-ga[name=GA,population=5]")
    assert runs == 2 and "since the parameters changed" in notes
    _, runs, notes = compare("--time-limit", 20)
    assert runs == 4 and "time limit changed" in notes
    assert compare()[:2] == (0, 0)


def test_a_failed_run_is_done_again_only_on_request(compare):
    Path("needs.py").write_text(
        f"{SHUFFLE}\ndef solve(*given):\n    open('key').close()\n    return shuffle(*given)"
    )
    assert "FileNotFoundError" in compare(methods="needs.py:solve")[2]
    Path("key").touch()
    assert compare(methods="needs.py:solve")[1] == 0
    assert compare("--retry-failed", methods="needs.py:solve")[1] == 2
    assert {row["status"] for row in csv_rows("out/runs.csv")} == {"feasible"}
