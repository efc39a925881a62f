"""The published figures are only as good as what measures them."""

import os
import runpy
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(os.name != "posix", reason="the benchmarks do not run on Windows")
def test_peak_memory_is_the_childs_own():
    measure = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks/processes.py"))["measure"]
    ballast = b"x" * (200 * 2**20)
    small = measure([sys.executable, "-c", "print('hello'); raise SystemExit(3)"])
    large = measure([sys.executable, "-c", "len(b'x' * int(100 * 2**20))"])
    del ballast
    assert (small.status, small.output) == (3, "hello\n") and small.megabytes < 40
    assert large.megabytes - small.megabytes == pytest.approx(100, abs=5)
