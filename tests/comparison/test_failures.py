"""A heuristic that goes wrong is recorded as such, and the rest go on."""

import os
from pathlib import Path

import psutil
import pytest
from campaigns import descendants, is_alive, wait_until
from mixed_model_truth import instance_of

import shopbound
from shopbound.comparison.reporting.remarks import remarks

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it calls the C library")

SOURCE = """
import ctypes, os, pathlib, signal, subprocess, sys

def good(instance, run):
    print("noise", flush=True)
    os.write(1, b"native noise")
    return {"sequence": list("ABA")}

def raises(instance, run): return 1 / 0
def quits(instance, run): sys.exit(1)
def asks(instance, run): input()
def rubbish(instance, run): return 42
def short(instance, run): return {"sequence": ["A", "B"]}
def nothing(instance, run): pass
def exits(instance, run): os._exit(7)
def dies(instance, run): os.kill(os.getpid(), signal.SIGKILL)
def holds_the_interpreter(instance, run): ctypes.PyDLL(None).sleep(600)

def waits_for_a_child(instance, run):
    run.offer({"sequence": list("AAB")})
    child = subprocess.Popen(["sleep", "600"])
    pathlib.Path(__file__).with_name("child").write_text(str(child.pid))
    child.wait()
"""

EXPECTED = {
    "raises": ("error", "ZeroDivisionError: division by zero (faults.py, line 9)"),
    "quits": ("error", "SystemExit"),
    "asks": ("error", "EOFError"),
    "rubbish": ("invalid", "not a mixed-model solution"),
    "short": ("invalid", "'A' has 1 unit"),
    "nothing": ("unknown", "returned None"),
    "exits": ("crashed", "status 7"),
    "dies": ("crashed", "signal 9"),
    "holds_the_interpreter": ("hung", "stopped answering"),
    "waits_for_a_child": ("hung", "did not return by the time limit"),
}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    file = tmp_path_factory.mktemp("faults") / "faults.py"
    file.write_text(SOURCE)
    return file


@pytest.fixture(scope="module")
def comparison(file):
    before = set(descendants())
    methods = {name: f"{file}:{name}" for name in [*EXPECTED, "good"]}
    found = shopbound.compare(instance_of([2, 1]), methods, time_limit=1, guide="none")
    assert set(descendants()) <= before
    return found


def run_of(comparison, method):
    return next(run for run in comparison.runs if run.method == method)


@pytest.mark.parametrize("method", EXPECTED)
def test_a_fault_is_recorded_and_remarked(comparison, method):
    status, said = EXPECTED[method]
    assert run_of(comparison, method).status == status
    assert any(remark.startswith(f"{method} ") and said in remark for remark in remarks(comparison))


def test_the_run_after_them_is_unharmed(comparison):
    assert run_of(comparison, "good").status == "feasible"


def test_a_hung_run_keeps_what_it_offered(comparison):
    row = next(row for row in comparison.summary if row.method == "waits_for_a_child")
    assert (row.solved, row.failed) == (1, 1)


def test_what_a_heuristic_started_is_ended(comparison, file):
    pid = int(file.with_name("child").read_text())
    assert wait_until(lambda: not any(is_alive(it) for it in psutil.process_iter() if it.pid == pid), 10)


def test_a_file_that_does_not_load_is_bad_input():
    Path("broken.py").write_text("def solve(:\n")
    with pytest.raises(shopbound.InputError, match=r"broken.py:solve cannot be loaded.*SyntaxError"):
        shopbound.compare(instance_of([2, 1]), "broken.py:solve")
