"""No file is lost to a standard stream that is closed, full or not being read."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from campaigns import stored, wait_until
from small_instances import three_batches

import shopbound

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")

SHOPBOUND = [sys.executable, "-m", "shopbound"]
TALKER = """
def solve(instance, run):
    print("thinking", flush=True)
    return {"sequence": ["c", "a", "b"]}
"""


@pytest.fixture(autouse=True)
def week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shopbound.write(three_batches(), "week.json")
    Path("talker.py").write_text(TALKER)


def unread(words, redirection):
    """Standard output is a pipe whose reader has left, until it is redirected."""
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer) as pipe:
        line = ["sh", "-c", f'exec "$@" {redirection}', "sh", *SHOPBOUND, *words.split()]
        done = subprocess.run(line, stdout=pipe, stderr=subprocess.PIPE, text=True, timeout=300)
    return done.returncode, done.stderr


@pytest.mark.parametrize("redirection", ["", "2>&1", ">&-", "<&- >&- 2>&-", "2>/dev/full"])
def test_a_stream_that_nobody_reads_changes_nothing(redirection):
    status, said = unread("solve week.json --method talker.py:solve --guide none -o out.json", redirection)
    result = shopbound.read_result("out.json")
    assert (status, result.objective, list(result.warnings)) == (0, 12, [])
    assert said in ("", "thinking\n")


@pytest.mark.parametrize("words", ["examples", "--help"])
def test_an_answer_that_is_lost_is_an_error(words):
    status, said = unread(words, ">/dev/full")
    assert status == 2 and said.count("\n") == 1
    assert said.startswith("Error: standard output cannot be written (No space left on device).")


def test_a_heuristic_may_print_in_a_comparison_too():
    words = "compare week.json --methods talker.py:solve --guide none --out out"
    assert unread(words, "2>/dev/full") == (0, "")
    assert stored("out", "SELECT objective FROM runs") == [(12,)]


@pytest.mark.parametrize(
    "words",
    [
        "solve week.json -o out.json",
        "front mix.json -o out.json",
        "front mix.json --pick 3 -o out.json",
        "gap week.json given.json --save-best out.json",
    ],
)
def test_files_are_written_before_the_answer_is_printed(cli, monkeypatch, words):
    shopbound.write(shopbound.MixedModel(demand={"A": 2, "B": 1}), "mix.json")
    Path("given.json").write_text(json.dumps({"sequence": ["c", "a", "b"]}))
    was_there = []
    monkeypatch.setattr(sys.stdout, "write", lambda _: was_there.append(Path("out.json").exists()))
    assert cli(*words.split()).status == 0
    assert was_there and all(was_there)


def test_a_reader_that_has_stalled_does_not_hold_a_command_that_is_told_to_end():
    line = [*SHOPBOUND, "generate", "changeover", "--levels", "200"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as process:
        process.stdout.read(1)
        process.send_signal(signal.SIGTERM)
        wait_until(lambda: process.poll() is not None, 30)
    assert process.returncode == 130
