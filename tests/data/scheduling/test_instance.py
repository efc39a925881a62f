"""The scorer against the definition, and refusals."""

import gzip
import random
from pathlib import Path

import pytest
import scheduling_truth as truth

import shopbound
from shopbound.data import reading
from shopbound.data.scheduling.timetable import timetable

COLOR = {"name": "color", "levels": ["a", "b"], "setup": [[0, 2], [None, 0]]}


def shop(jobs, lines=({"name": "L"},), **rest):
    return shopbound.Scheduling(lines=lines, jobs=[{"id": k} | job for k, job in enumerate(jobs)], **rest)


@pytest.mark.parametrize("seed", range(40))
def test_the_scorer_follows_the_definition(seed):
    described = truth.draw(seed, jobs=4, unit=["1", "0.1", "0.07"][seed % 3])
    instance, names = shopbound.Scheduling.from_dict(described), [it["name"] for it in described["lines"]]
    assert shopbound.Scheduling.from_dict(instance.to_dict()) == instance
    for share in random.Random(seed).sample(
        list(truth.shares([it.id for it in instance.jobs], len(names))), 12
    ):
        lines = dict(zip(names, share, strict=True))
        wanted = truth.score(described, lines)
        assert bool(instance.violations({"lines": lines})) == (wanted is None)
        if wanted is not None:
            assert instance.score({"lines": lines}) == float(wanted[0])
            assert wanted[0] % instance._step() == 0


@pytest.mark.parametrize("other", [0.5, 2**0.5])
def test_work_that_just_fits_is_on_time_whether_or_not_the_times_have_a_step(other):
    jobs = [{"duration": 0.1}, {"duration": 0.2, "deadline": 0.3, "due": 0.3}, {"duration": other}]
    instance = shop(jobs, [{"name": "L", "closed": [[0.3, 7]]}], costs={"late": 1, "makespan": 1})
    assert instance.score({"lines": {"L": ["0", "1", "2"]}}) == pytest.approx(7 + other, rel=1e-13)


def test_times_pause_while_the_line_is_closed():
    line = {"name": "L", "start": ["a"], "available": 9, "closed": [[10, 20], [21, 30], [33, 40]]}
    instance = shop([{"levels": ["b"], "duration": 5, "due": 41}], [line], stages=[COLOR])
    entry = timetable(instance, instance._schedule([[0]]))["L"][0]
    assert entry[1:] == (2, 9, 21, 30, 42, 1)


def test_broken_rules_are_named():
    jobs = [{"levels": [level], "duration": {"L": 3}, "deadline": 4} for level in "ab"]
    instance = shop(jobs, [{"name": "L"}, {"name": "M"}], stages=[COLOR])
    for lines, words in [
        ({"L": ["0", "1"]}, "job '1' ends at 8, after its deadline of 4"),
        ({"L": ["1", "0"]}, "from job '1' to job '0' (color 'b' to 'a')"),
        ({"L": ["0"], "M": ["1"]}, "line 'M' cannot run job '1'"),
        ({"L": ["0", "0"]}, "runs 2 times; no line runs '1'"),
        ({"N": ["0", "1", "x"]}, "no line 'N'; there is no job 'x'"),
    ]:
        assert words in "; ".join(instance.violations({"lines": lines}))


@pytest.mark.parametrize(
    ("jobs", "rest", "words"),
    [
        ([{"duration": {}}], {}, "names no line"),
        ([{"duration": {"M": 1}}], {}, "no line 'M'"),
        ([{"duration": {"L": -1}}], {}, r"jobs\[0\].*duration.L"),
        ([{"duration": 1, "levels": ["c"]}], {"stages": [COLOR]}, "no level 'c'"),
        ([{"duration": 1}], {"stages": [COLOR]}, "0 levels for 1 stage"),
        ([{"duration": 1}], {"costs": {"lateness": 1}}, "tardiness"),
        ([{"duration": 1}], {"lines": [{"name": "L", "closed": [[5, 4]]}]}, "before it begins"),
        ([{"duration": 1}], {"lines": [{"name": "L", "setups": {"color": [[0]]}}]}, "no stage 'color'"),
        ([{"duration": 2**0.5 / 1e3, "release": 1e12}], {}, "differ too much in size"),
        ([{}] * 10_001, {}, "10,001 jobs, and the limit is 10,000"),
    ],
)
def test_refusals(jobs, rest, words):
    with pytest.raises(shopbound.InputError, match=words):
        shop(jobs, **rest)


FILES = {
    "two.instance": (
        "Problem Instance: 1\nProblem Size: 2\nBegin Problem Specification\n"
        "Process Times:\n5\n7\nWeights:\n2\n3\n"
        "Duedates:\n6\n9\nSetup Times:\n-1 0 1\n-1 1 4\n0 1 2\n1 0 8\nEnd Problem Specification\n",
        3 * 6,
    ),
    "two.txt": ("2 2 1\n2\n0 5 1 30\n0 7 1 40\nSSD\nM0\n0 2\n1 0\nM1\n0 9\n9 0\n", 13),
    "two.tw": ("3\n0 1 2\n3 0 9\n4 1 0\n0 99\n0 2\n5 20\n# a remark\n", 14),
}


@pytest.mark.parametrize("name", FILES)
def test_benchmark_files_plain_gzipped_and_damaged(name, tmp_path):
    (text, best), path = FILES[name], tmp_path / name
    path.write_text(text)
    Path(f"{path}.gz").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode()))
    assert shopbound.read(path) == shopbound.read(f"{path}.gz")
    assert shopbound.solve(shopbound.read(path)).objective == best
    for damaged in (text[: len(text) // 2], text + "7\n", text.replace("9", "x")):
        Path(f"{path}.gz").write_bytes(gzip.compress(damaged.encode()))
        with pytest.raises(shopbound.InputError, match=f"^{path}.gz: (line|ends)"):
            shopbound.read(f"{path}.gz")


def test_a_gzip_file_must_be_whole_and_small_enough(tmp_path, monkeypatch):
    path, packed = tmp_path / "week.json.gz", gzip.compress(b" " * 5_000)
    monkeypatch.setattr(reading, "LARGEST_FILE", 1_000)
    for content, words in (
        (packed, "unpacks to more"),
        (packed[:12], "not a whole gzip"),
        (b"{}", "not a whole gzip"),
    ):
        path.write_bytes(content)
        with pytest.raises(shopbound.InputError, match=words):
            shopbound.read(path)
