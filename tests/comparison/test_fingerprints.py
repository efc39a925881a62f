"""A function's stored runs are kept while it is the same, and done again once it is not."""

import subprocess

import pytest
from campaigns import start

from shopbound.core.fingerprints import fingerprint

SCRIPT = """
import functools
import numpy as np

WEIGHTS, NAMES = np.arange(3), {"a", "b", "c", "d"}

class Search:
    def step(self): return 10

@functools.cache
def helper(size=20): return size + len(NAMES)

def make(rate):
    def solve(instance, run, depth):
        return [helper() * rate + Search().step() + it for it in WEIGHTS]
    return solve

solve = functools.partial(make(0.5), depth=7)
"""


def fingerprint_of(script):
    scope = {"__name__": "__main__"}
    exec(script, scope)
    return fingerprint(scope["solve"])


@pytest.mark.parametrize(
    "edit",
    [
        ("arange(3)", "arange(4)"),
        ('"d"', '"e"'),
        ("10", "11"),
        ("20", "21"),
        ("0.5", "0.6"),
        ("=7", "=8"),
        ("* rate", "/ rate"),
    ],
)
def test_an_edit_to_anything_that_it_uses_is_noticed(edit):
    assert fingerprint_of(SCRIPT.replace(*edit)) != fingerprint_of(SCRIPT)


def test_comments_and_unused_code_are_not():
    assert fingerprint_of(f"# A note.\nunused = 1\n{SCRIPT}") == fingerprint_of(SCRIPT)


def test_a_script_without_a_main_guard_resumes(tmp_path, monkeypatch):
    """Its function cannot be imported, and each start has other addresses and another order of sets."""
    (tmp_path / "script.py").write_text(f"""{SCRIPT}
import shopbound
from shopbound.comparison.reporting import page
page.inline_svg = lambda draw: ""

def mine(instance, run):
    print("called", len(solve(instance, run)))
    return {{"sequence": ["A"]}}

shopbound.compare(shopbound.MixedModel(demand={{"A": 1}}), mine, out="out", guide="none")
""")
    for hash_seed, calls in (("1", 1), ("2", 0)):
        monkeypatch.setenv("PYTHONHASHSEED", hash_seed)
        script = start("script", stderr=subprocess.PIPE)
        said = script.communicate(timeout=300)[1]
        assert (script.returncode, said.count("called 3")) == (0, calls), said
