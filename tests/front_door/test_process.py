"""What only a process of its own can show: start-up, signals, and a read-only installation."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from small_instances import three_batches

import shopbound

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")

COMMAND = "from shopbound.cli import main; main()"
UNGUIDED = ["solve", "week.json", "-o", "best.json", "--guide", "none", "--time-limit", "30", "--method"]
BEST = {"sequence": ["c", "a", "b"]}
DEAF_HEURISTIC = """
import sys, time

def solve(instance, run):
    run.offer({"sequence": ["c", "a", "b"]})
    print("ready", file=sys.stderr, flush=True)
    time.sleep(3600)
"""


@pytest.fixture(autouse=True)
def week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shopbound.write(three_batches(), "week.json")
    Path("deaf.py").write_text(DEAF_HEURISTIC)


def start(code, *words, **more):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code, *words], start_new_session=True, **pipes, **more)


def finish(process):
    try:
        out, err = process.communicate(timeout=300)
    finally:
        process.kill()
    assert "Traceback" not in err
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    return process.returncode, out


def interrupt_when_ready(process, *numbers):
    assert any(line == "ready\n" for line in process.stderr)
    for number in numbers or [signal.SIGINT]:
        os.killpg(process.pid, number)
    return finish(process)


def test_help_imports_nothing_heavy():
    code = (
        "import sys, shopbound.cli\nfor words in ([], ['sequence'], ['compare'], ['generate', 'modules']):\n"
    )
    code += "    shopbound.cli.run_command([*words, '--help'])\nprint(*sys.modules)"
    status, out = finish(start(code))
    assert status == 0 and "--stock-size" in out
    assert not {"numpy", "pydantic", "numba", "scipy", "pyomo"} & set(out.splitlines()[-1].split())


@pytest.mark.parametrize("names", ["SIGINT", "SIGTERM SIGHUP"])
def test_a_signal_writes_the_best_so_far_with_its_bound(names):
    words = ["solve", "week.json", "--method", "deaf.py:solve", "--time-limit", "3600", "--json"]
    process = start(COMMAND, *words, "-o", "best.json", "-o", "best.csv")
    status, out = interrupt_when_ready(process, *(signal.Signals[name] for name in names.split()))
    result = shopbound.read_result("best.json")
    assert (status, result.stop_reason, result.objective, result.bound) == (130, "interrupt", 12, 3)
    assert json.loads(out) == result.to_dict() and Path("best.csv").exists()


def test_a_terminal_that_closes_costs_no_file():
    ours, theirs = os.openpty()
    own_terminal = "import fcntl, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0)\n"
    line = [sys.executable, "-c", own_terminal + COMMAND, *UNGUIDED, "deaf.py:solve"]
    process = subprocess.Popen(line, stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True)
    os.close(theirs)
    with open(ours) as terminal:
        assert any("ready" in line for line in terminal)
    assert (process.wait(60), shopbound.read_result("best.json").objective) == (130, 12)


@pytest.mark.parametrize("signals_in_the_run", ["", "signal.raise_signal(signal.SIGHUP); "])
def test_a_signal_while_files_are_written_waits_for_them(signals_in_the_run):
    Path("mine.py").write_text(f"import signal\ndef solve(instance, run): {signals_in_the_run}return {BEST}")
    code = """
import signal
from shopbound.cli import answering
write = answering.write_output
answering.write_output = lambda *words: (signal.raise_signal(signal.SIGTERM), write(*words))
"""
    status, _ = finish(start(code + COMMAND, *UNGUIDED, "mine.py:solve"))
    assert status == 130 and Path("best.json").exists()


def test_a_signal_that_is_ignored_stays_so_and_a_heuristics_own_processes_can_be_ended():
    Path("mine.py").write_text(f"""
import multiprocessing, os, signal, time

def solve(instance, run):
    os.kill(os.getpid(), signal.SIGHUP)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        pool.apply(os.getpid)
        pool.apply_async(time.sleep, [60])
        time.sleep(0.2)
    return {BEST}
""")
    nohup = "import signal; signal.signal(signal.SIGHUP, signal.SIG_IGN)\n"
    status, _ = finish(start(nohup + "from shopbound.cli import main; main()", *UNGUIDED, "mine.py:solve"))
    assert (status, shopbound.read_result("best.json").stop_reason) == (0, "finished")


def test_a_python_caller_keeps_its_handlers():
    def handlers():
        return [signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGHUP)]

    before, during = handlers(), []
    shopbound.solve("week.json", lambda instance, run: during.extend(handlers()), guide="none")
    assert before == during == handlers()


def test_ctrl_c_from_python_returns_the_best_and_leaves_the_session_as_it_was():
    code = """
import signal, shopbound
for solver in ("cp-sat", "scip", "highs"):
    shopbound.solve("week.json", f"path@{solver}")
stopped = shopbound.solve("week.json", "deaf.py:solve", time_limit=3600, guide="none")
print(stopped.stop_reason, stopped.objective, shopbound.solve("week.json", "path", time_limit=600).status)
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
"""
    assert interrupt_when_ready(start(code)) == (0, "interrupt 12.0 optimal\n")


def test_python_waits_at_exit_for_a_solver_that_overran():
    code = """
import threading, time
from shopbound.core.threads import Worker, in_solver
entered = threading.Event()
Worker(in_solver()(lambda: (entered.set(), time.sleep(1), print("returned"))))
entered.wait()
"""
    assert finish(start(code)) == (0, "returned\n")


def test_ctrl_c_that_an_import_turns_into_another_error():
    Path("slow.py").write_text(
        "import sys, time\ntry:\n    print('ready', file=sys.stderr, flush=True)\n    time.sleep(3600)\n"
        "except KeyboardInterrupt:\n    raise ImportError('initialization failed')"
    )
    code = "import shopbound.cli\nshopbound.cli.run_command = lambda _: __import__('slow')\n" + COMMAND
    assert interrupt_when_ready(start(code)) == (130, "")


def test_an_installation_where_nothing_can_be_written(tmp_path):
    """Files stand where cache folders would go, since permissions do not bind root."""
    package, no_folder = tmp_path / "site/shopbound", tmp_path / "week.json"
    shutil.copytree(Path(shopbound.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    for module in package.rglob("__init__.py"):
        (module.parent / "__pycache__").touch()
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "NUMBA_CACHE_DIR"), str(no_folder))
    environment = os.environ | homes | {"PYTHONPATH": str(package.parent)}
    words = ["level", "--demand", "A=2,B=1", "--method", "goal-chasing", "--guide", "none", "--json"]
    process = start(COMMAND, *words, env=environment)
    assert process.stderr.readline().startswith("Note: compiling on first use.")
    status, out = finish(process)
    assert (status, json.loads(out)["solution"]) == (0, {"sequence": ["A", "B", "A"]})
