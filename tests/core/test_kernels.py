"""Nothing that befalls numba or its cache changes an answer."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from shopbound.core import clock, dispatchers, kernel_cache, kernels

KERNELS = """
from shopbound.core.kernels import kernel, lean_kernel

@lean_kernel
def double(number):
    return 2 * number

@kernel
def answer(number):
    return double(number) + {addend}
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports the kernels anew, as another process would."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(dispatchers.Dispatcher, "_failed", False)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)

    def load(addend=2):
        (tmp_path / "two_kernels.py").write_text(KERNELS.format(addend=addend))
        kernels._fingerprint.cache_clear()
        clock.compiling.clear()
        sys.modules.pop("two_kernels", None)
        return __import__("two_kernels").answer

    return load


def one_bit_changed(content):
    place = content.index(b"double")
    return content[:place] + b"e" + content[place + 1 :]


@pytest.mark.parametrize(
    "spoil",
    [lambda _: b"", lambda it: it[:40], lambda it: random.Random(0).randbytes(len(it)), one_bit_changed],
)
def test_a_damaged_cache_heals(load, tmp_path, spoil):
    assert load()(20) == 42
    (file,) = filter(Path.is_file, (tmp_path / "cache").rglob("*"))
    file.write_bytes(spoil(file.read_bytes()))
    assert load()(20) == 42 and clock.compiling.is_set()
    assert load()(20) == 42 and not clock.compiling.is_set()
    assert not dispatchers.Dispatcher._failed


def test_a_full_disk_never_brings_back_older_code(load, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    assert load(addend=2)(20) == 42
    monkeypatch.setattr(Path, "write_bytes", full)
    assert [load(addend=3)(20) for _ in range(2)] == [43, 43]
    assert not dispatchers.Dispatcher._failed


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.setitem(sys.modules, dispatchers.__name__, None),
        lambda patch: patch.setattr(dispatchers._Inner, "__init__", lambda self: None),
        lambda patch: patch.setitem(dispatchers._OPTIONS, "withdrawn_option", True),
        lambda patch: patch.setattr(dispatchers._InnerCompiler, "define_pipelines", lambda self: self.gone),
    ],
    ids=["import", "construction", "option", "pipeline"],
)
def test_another_numba_compiles_and_caches_with_plain_njit(load, monkeypatch, change):
    change(monkeypatch)
    answer = load()
    assert (answer(20), answer(0.5), len(answer.signatures)) == (42, 3, 2)
    assert load()(20) == 42 and not clock.compiling.is_set()


def test_a_numba_with_another_cache(load, monkeypatch):
    monkeypatch.setitem(sys.modules, kernel_cache.__name__, None)
    assert load()(20) == 42


WITHOUT_THE_COMPILER = """
import shopbound
from shopbound.core.method import Formulation
from shopbound.hybrid.choice import methods_of
from shopbound.hybrid.method_table import method_table_of

for instance in (
    shopbound.generate("changeover", family="unit", levels=4, batches=7),
    shopbound.generate("mixed-model", models=4, units=14, setup_weight=3),
    shopbound.generate("modules", components=4, stock_size=6),
    shopbound.generate("flow-shop", products=2, workshops=2, periods=2, setups=True),
):
    exact = "path" if instance.problem == "changeover" else "mip"
    best, found = (shopbound.solve(instance, it, time_limit=600) for it in (exact, "auto"))
    assert found.status == best.status == "optimal" and abs(found.objective - best.objective) < 1e-6, found
    for name, method in methods_of(instance.problem).items():
        if name != "auto" and not isinstance(method, Formulation):
            found = shopbound.solve(instance, name, iterations=1, guide="none", time_limit=600)
            assert found.objective > best.objective - 1e-6, found
    for name in method_table_of(instance.problem).bounds:
        assert (shopbound.bound(instance, name, time_limit=0.3).bound or 0) < best.objective + 1e-6, name
"""


def test_every_method_runs_as_plain_python():
    line = [sys.executable, "-W", "error::RuntimeWarning", "-c", WITHOUT_THE_COMPILER]
    done = subprocess.run(line, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
