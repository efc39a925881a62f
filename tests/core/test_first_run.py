"""On a fresh installation, kernels run as plain Python while that is quicker, and give the same answers."""

import fcntl
import json
import os
import subprocess
import sys

import numpy as np
import pytest

import shopbound
from shopbound.core import interpreting
from shopbound.core.dispatchers import Dispatcher

SMALL = {
    "changeover": {"family": "paint", "levels": 6, "batches": 12},
    "scheduling": {"lines": 2, "jobs": 6},
    "mixed-model": {"models": 4, "units": 14, "setup_weight": 3},
    "modules": {"components": 4, "stock_size": 6},
}
PRINTS_OPTIMA = """
import json, os, shopbound
for problem, sizes in {small}.items():
    result = shopbound.solve(shopbound.generate(problem, **sizes), time_limit=600)
    print(json.dumps([result.status, result.objective]), flush=True)
os._exit(0)  # with no compiler left behind
"""
ONE_KERNEL = """
from shopbound.core import clock
from shopbound.core.kernels import kernel

@kernel
def double(number):
    return 2 * number

def main():
    print(double(21), len(double.signatures), clock.compiling.is_set())
"""


def fresh_python(code, folder):
    env = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), "SHOPBOUND_COMPILE_FIRST": "0"}
    env["PYTHONPATH"] = str(folder)
    return subprocess.run(
        [sys.executable, "-c", code], env=env, capture_output=True, text=True, check=True
    ).stdout


def test_small_instances_have_the_same_optima(tmp_path):
    found = map(json.loads, fresh_python(PRINTS_OPTIMA.format(small=SMALL), tmp_path).splitlines())
    for (problem, sizes), (status, objective) in zip(SMALL.items(), found, strict=True):
        best = shopbound.solve(shopbound.generate(problem, **sizes), time_limit=600)
        assert (status, objective) == ("optimal", pytest.approx(best.objective))


def test_the_next_process_finds_the_kernel_compiled(tmp_path):
    (tmp_path / "one_kernel.py").write_text(ONE_KERNEL)
    assert fresh_python("import one_kernel; one_kernel.main()", tmp_path) == "42 0 False\n"
    with next(tmp_path.rglob("*.lock")).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # waits for the compiler in the background
    assert fresh_python("import one_kernel; one_kernel.main()", tmp_path) == "42 1 False\n"


def draws_then_overflows(numbers, rng):
    numbers[0] += rng.random()
    return np.int32(2**30) * np.int32(4)


def test_a_call_that_plain_python_cannot_finish_is_undone_and_compiled(monkeypatch):
    monkeypatch.setattr(interpreting, "_seconds", {})
    numbers, rng = np.zeros(1), np.random.default_rng(0)
    assert Dispatcher(draws_then_overflows, {}, pytest.fail)._interpret(numbers, rng) == 2**32
    assert numbers[0] == np.random.default_rng(0).random()


def counts_for_ages(numbers):
    for _ in range(10**12):
        numbers[0] += 1


def test_a_long_call_is_cut_short_and_undone(monkeypatch):
    monkeypatch.setattr(interpreting, "_seconds", {})
    with pytest.raises(interpreting.NeedsCompiling):
        interpreting.interpret(counts_for_ages, (numbers := np.zeros(1),))
    assert numbers[0] == 0
