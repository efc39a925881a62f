"""JSON instances and results, of every problem."""

import copy
import json
import pickle
import random
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from small_instances import COSTS_3, SMALL, small, three_batches

import shopbound
from shopbound import InputError
from shopbound.data import json_files

SAMPLES = Path(__file__).parent.parent / "samples/format-1"
TEXT = (SAMPLES / "changeover.json").read_text(encoding="utf-8")
ODD_VALUES = [None, True, -1, 0, 0.5, 1e400, 10**400, float("nan"), "", "x", [], [[]], {}, {"a": 1}, [None]]

each_problem = pytest.mark.parametrize("problem", SMALL)


@pytest.fixture
def read(tmp_path):
    def read(content, reader=shopbound.read):
        path = tmp_path / "week.json"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return reader(path)

    return read


def test_the_stored_format_1_instance_and_result_still_open():
    instance = shopbound.read(SAMPLES / "changeover.json")
    result = shopbound.read_result(SAMPLES / "changeover-result.json")
    assert (instance.start, instance.precedence) == (("door", "white"), (("b3", "b4"),))
    assert (result.status, result.objective, result.bound) == ("optimal", 12.5, 12.5)
    assert instance.score(result.solution) == 12.5
    assert result.to_dict() == json.loads((SAMPLES / "changeover-result.json").read_text(encoding="utf-8"))


@each_problem
def test_an_instance_survives_json_pickle_and_copy(problem, tmp_path):
    instance = small(problem)
    shopbound.write(instance, tmp_path / "a.json")
    twins = [
        shopbound.read(tmp_path / "a.json"),
        pickle.loads(pickle.dumps(instance)),
        copy.deepcopy(instance),
    ]
    assert {instance, *twins} == {instance}


@pytest.mark.parametrize("deep", [False, True])
def test_a_changed_copy_is_not_scored_by_what_the_original_cached(deep):
    instance = three_batches()
    assert instance.score(COSTS_3) == 3
    shorter = instance.model_copy(update={"batches": instance.batches[:2]}, deep=deep)
    assert shorter.score({"sequence": ["a", "b"]}) == 1


def test_numpy_numbers_serve_as_names():
    batches = [{"id": number, "levels": [number % 2]} for number in np.arange(3)]
    instance = shopbound.Changeover(stages=[{"name": "color"}], batches=batches)
    assert instance.score({"sequence": np.array([0, 2, 1])}) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_files_as_windows_saves_them(read, encoding):
    assert read(TEXT.replace("\n", "\r\n").encode(encoding)) == read(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"format": 1', '"format": 2, "novelty": 1', "not format 2. Upgrade"),
        ('"changeover"', '"job-shop"', "problem: should be one of changeover, "),
        ('"cyclic"', '"cylcic"', "cylcic: unknown key.*Did you mean 'cyclic'"),
        ('"cyclic": false', '"cyclic": false, "cyclic": true', "'cyclic' appears twice"),
        ('"id": "b2"', '"id": "b1"', r"batches\[0\] and batches\[1\]: have the same id"),
        ('"id": "b2", ', "", r"batches\[1\].id: is missing"),
        ("[9, 0, 1.5]", "[-9, 0, 1.5]", r"stages\[1\] \('color'\).setup: row 1, column 0 holds -9"),
        ("[9, 0, 1.5]", '["nine", 0, 1.5]', "row 1, column 0 holds 'nine'"),
        ("[9, 0, 1.5]", "[NaN, 0, 1.5]", "row 1, column 0 holds nan"),
        ("[9, 0, 1.5]", "[9, 0, 1.5,]", r"line 6, column \d+: not valid JSON.*Remove the comma"),
        ('"stages"', '// two\n"stages"', "line 4, .*no comments"),
        ('"b2"', '"\\ud800"', "not valid UTF-8"),
        (TEXT[-40:], "", "The file ends early"),
        (TEXT, "", "The file ends early"),
        (TEXT, "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named_with_its_place(read, old, new, said):
    with pytest.raises(InputError, match=f"week.json: .*{said}"):
        read(TEXT.replace(old, new))


def test_a_legacy_code_page_is_refused_at_its_line(read):
    with pytest.raises(InputError, match="line 6: is not valid UTF-8"):
        read(TEXT.encode("cp1252"))


def test_too_many_values_are_refused_before_they_are_parsed(read, monkeypatch):
    monkeypatch.setattr(json_files, "MOST_VALUES", 10)
    with pytest.raises(InputError, match="the limit is 10"):
        read(TEXT)


def spoiled(values, rng):
    """A copy with one value, at any depth, replaced or removed."""
    values = copy.copy(values)
    key = rng.choice(list(values) if isinstance(values, dict) else range(len(values)))
    if isinstance(values[key], dict | list) and values[key] and rng.random() < 0.85:
        values[key] = spoiled(values[key], rng)
    elif rng.random() < 0.15:
        del values[key]
    else:
        values[key] = rng.choice(ODD_VALUES)
    return values


@each_problem
def test_a_spoiled_instance_is_refused_or_can_be_written_again(read, problem):
    rng, values, refused = random.Random(0), small(problem).to_dict(), 0
    for _ in range(250):
        try:
            instance = read(json.dumps(spoiled(values, rng)))
        except InputError:
            refused += 1
        else:
            assert read(json_files.json_text(instance.to_dict())) == instance
    assert refused > 100


def test_only_input_errors_come_of_spoiled_results_and_bytes(read):
    rng, values = random.Random(0), json.loads((SAMPLES / "changeover-result.json").read_bytes())
    for _ in range(300):
        with suppress(InputError):
            assert json_files.json_text(
                read(json.dumps(spoiled(values, rng)), shopbound.read_result).to_dict()
            )
        content = bytearray(TEXT.encode())
        content[rng.randrange(len(content))] = rng.randrange(256)
        with suppress(InputError):
            assert read(bytes(content)).batches


def test_the_stored_format_1_week_and_its_plans_still_open(cli):
    week = shopbound.read(SAMPLES / "scheduling.json")
    result = shopbound.read_result(SAMPLES / "scheduling-result.json")
    # c ends 10 late. b pauses for the closed hour and ends 40 late, which counts twice.
    assert week.score(result.solution) == result.objective == 90
    assert result.to_dict() == json.loads((SAMPLES / "scheduling-result.json").read_text(encoding="utf-8"))
    for plan in ("scheduling-result.json", "scheduling-plan.csv"):
        assert cli("gap", SAMPLES / "scheduling.json", SAMPLES / plan, "--json").json["objective"] == 90
