"""Solutions from other programs are rescored, and their files may be as untidy as any."""

import json
import random
from contextlib import suppress
from pathlib import Path

import pytest
from campaigns import WORKED, csv_rows, write_json

import shopbound
from shopbound import InputError
from shopbound.comparison.imported_runs import imported
from shopbound.comparison.instances import read_instances
from shopbound.tables import TableReader

pytestmark = pytest.mark.usefixtures("performed")

INSTANCES = {name: case.instance for name, case in WORKED.items()}
MIX = {"mix": INSTANCES["mixed-model"]}


def test_runs_on_all_four_problems_are_rescored(cli):
    Path("set").mkdir()
    claims = []
    for name, case in WORKED.items():
        write_json(f"set/{name}.json", case.instance)
        claims += [
            {"instance": name, "solution": case.poor, "objective": 0.5, "seconds": 2},
            {"instance": f"{name}.json", "solution": case.broken},
            {"instance": f"set/{name}.json", "solution": None},
        ]
    ran = cli("compare", "set", "--import", write_json("julia.json", claims), "--out", "out")
    assert ran.status == 0
    assert "It claims 0.5, but its solution scores" in ran.err
    for name, case in WORKED.items():
        rows = [row for row in csv_rows("out/runs.csv") if row["instance"] == name]
        assert [row["status"] for row in rows] == ["feasible", "invalid", "unknown"]
        assert (rows[0]["method"], rows[0]["seconds"], rows[1]["gap"]) == ("julia", "2", "")
        assert float(rows[0]["gap"]) == pytest.approx(1 - case.optimum / case.cost)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_holds_its_solutions_or_names_their_files(encoding):
    Path("rust").mkdir()
    Path("rust/first.txt").write_text("A A B B\n")
    lines = [
        "Instance;Method;Seed;Seconds;Solution",
        "mix;tabu;7;0,25;first.txt",
        'MIX;tabu;8;;"[""A"", ""B"", ""B"", ""A""]"',
        'mix;sa;;1,5;"{""sequence"": [""B"", ""B"", ""A"", ""A""]}"',
    ]
    Path("rust/runs.csv").write_text("\n".join(lines), encoding=encoding)
    runs = shopbound.compare(MIX, imports="rust/runs.csv").runs
    assert [(run.method, run.seed, run.seconds, run.objective, run.hit_optimum) for run in runs] == [
        ("tabu", 7, 0.25, 3, False),
        ("tabu", 8, None, 1, True),
        ("sa", 0, 1.5, 3, False),
    ]


def test_an_edited_file_replaces_what_it_gave_before():
    for sequence, cost in (("AABB", 3), ("ABAB", 1)):
        write_json("c.json", [{"instance": "mix", "solution": list(sequence)}])
        assert [run.objective for run in shopbound.compare(MIX, imports="c.json", out="out").runs] == [cost]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"instance": "mox"}, "'mox' is not among the instances.*Did you mean 'mix'"),
        ({"solution": "lost.txt"}, "lost.txt: cannot be read"),
        ({"solution": "{oops"}, "its solution is not valid JSON"),
        ({"seed": 0}, "repeats seed 0"),
        ({"second": 1}, "second: unknown key.*'seconds'"),
        ({"method": "goal-chasing"}, "'goal-chasing' is also a method to be run"),
    ],
)
def test_a_slip_is_refused_with_its_place(change, said, performed):
    good = {"instance": "mix", "solution": None}
    with pytest.raises(InputError, match=rf"c.json, run 2: {said}"):
        shopbound.compare(MIX, "goal-chasing", imports=write_json("c.json", [good, good | change]))
    assert performed == []


def test_fuzzed_files_raise_only_input_errors():
    rng, instances = random.Random(0), read_instances(INSTANCES)
    claims = [
        {"instance": name, "seed": 1, "seconds": 0.5, "solution": it.poor} for name, it in WORKED.items()
    ]
    table = 'instance,seed,seconds,solution\nmodules,1,0.5,"[[""a""],[""b""]]"\nchangeover,2,,c.json\n'
    junk = [
        "",
        "null",
        "true",
        "-1",
        "1e999",
        "NaN",
        "9" * 400,
        "[",
        "{}",
        "[[]]",
        '"',
        ",",
        "\n",
        "\0",
        "/",
        ".",
    ]
    read = 0
    for _ in range(400):
        name, text = rng.choice([("c.json", json.dumps(claims)), ("c.csv", table)])
        at = rng.randrange(len(text))
        Path(name).write_text(text[:at] + rng.choice(junk) + text[at + rng.choice([0, 1, 1, 3]) :])
        with suppress(InputError):
            read += bool(imported([Path(name)], instances, set(), TableReader()))
    assert 0 < read < 400
