import csv
import random
from pathlib import Path

import pytest

import shopbound

ORDERS = """Order,Product,Quantity,Run
7,=A1,2,early
8,<b>Van</b>,1,early
9,=A1,1,late
10,0011,2,late
11,Gone,0,
"""
AWKWARD_NAMES = [
    *("A", "a", "A×2", "0011", "11", "11.0", "1,5", "1e3", "=1+1", "'=x", "-", "Total", "model", "# 4"),
    *("two\nlines", " padded ", "a;b", 'say "x"', "Ünï", "車", "TRUE", "2024-01-02", "#N/A", "(pcs)"),
]


def test_typed_demand_shows_the_runs_and_both_figures(cli):
    ran = cli("level", "--demand", "A=4,B=2", "--setup-weight", 2)
    assert ran.status == 0
    for text in ("A×2 B×2 A×2", "Set-ups (S): 3", "Variation (U): 2.2222", "proved optimal"):
        assert text in ran.out


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["--demand", "A=3,B=-1"], "'B'"),
        (["--demand", "A=3,B=1.5"], "'B'"),
        (["--demand", "A=3,A=1"], "twice"),
        (["--demand", "A=3,a=1"], "twice"),
        (["--demand", "A"], "MODEL=UNITS"),
        (["--demand", "A=0"], "positive"),
        (["--demand", "A=999999999999"], "250,000"),
        (["--demand", "A=1", "--setup-weight=-1"], "--setup-weight"),
        (["--demand", "A=1", "--variation-weight", "nan"], "--variation-weight"),
        (["--demand", "A=1", "--sheet", "May"], "reads no table"),
        (["orders.csv", "--demand", "A=1"], "either"),
        (["orders.csv", "--quantity", "pieces"], "'Quantity'"),
        (["orders.csv", "-o", "orders.csv"], "is an input"),
        (["missing.csv"], "missing.csv"),
        ([], "either"),
    ],
)
def test_bad_input_is_refused_by_name(cli, words, named):
    Path("orders.csv").write_text(ORDERS)
    ran = cli("level", *words)
    assert ran.status == 2
    assert named in ran.err
    assert Path("orders.csv").read_text() == ORDERS


@pytest.mark.parametrize("plan", ["plan.csv", "plan.xlsx"])
def test_written_plans_read_back(cli, plan):
    Path("orders.csv").write_text(ORDERS)
    first = cli("level", "orders.csv", "-o", plan, "--save-instance", "week.json", "--json").json
    assert list(shopbound.gap("week.json", plan).solution.sequence) == first["solution"]["sequence"]
    again = cli("level", "orders.csv", "--warm-start", plan, "--method", "goal-chasing", "--json").json
    assert again["solution"] == first["solution"]


@pytest.mark.parametrize("plan", ["plan.csv", "plan.xlsx"])
@pytest.mark.parametrize("seed", range(12))
def test_plans_with_awkward_names_read_back(cli, plan, seed):
    rng = random.Random(seed)
    demand = {name: rng.randint(1, 3) for name in rng.sample(AWKWARD_NAMES, rng.randint(1, 8))}
    shopbound.write(instance := shopbound.MixedModel(demand=demand), "week.json")
    written = cli("solve", "week.json", "-o", plan, "--json").json["solution"]["sequence"]
    assert list(shopbound.gap(instance, plan).solution.sequence) == written


def test_a_plan_can_be_levelled_again(cli):
    Path("orders.csv").write_text(ORDERS)
    first = cli("level", "orders.csv", "-o", "plan.csv", "--json").json
    assert cli("level", "plan.csv", "--count-rows", "--json").json["objective"] == first["objective"]


def test_a_long_plot_shows_its_start_close_up(cli):
    demand = ",".join(f"M{k}={20 + k}" for k in range(12))
    assert cli("level", "--demand", demand, "--plot", "plan.svg").status == 0
    for text in ("The first 80 runs", "Largest 10 of 12"):
        assert text in Path("plan.svg").read_text("utf-8")


def test_the_plan_keeps_the_users_rows_in_order(cli):
    Path("orders.csv").write_text(ORDERS)
    cli("level", "orders.csv", "-o", "plan.csv")
    header, *rows = csv.reader(Path("plan.csv").read_text().splitlines())
    assert header == ["position", "run", "model", "Order", "Product", "Quantity", "your Run"]
    assert [row[3] for row in rows if row[2].endswith("=A1")] == ["7", "7", "9"]
    assert sorted(row[3] for row in rows) == ["10", "10", "7", "7", "8", "9"]


def test_the_page_and_plot_keep_names_as_text(cli):
    Path("orders.csv").write_text(ORDERS)
    assert cli("level", "orders.csv", "-o", "plan.html", "--plot", "plan.svg").status == 0
    for text in (Path("plan.html").read_text("utf-8"), Path("plan.svg").read_text("utf-8")):
        assert "&lt;b&gt;Van" in text
        assert "<b>Van" not in text


def test_generate_writes_an_instance(cli):
    assert cli("generate", "mixed-model", "--models", 3, "--units", 9, "-o", "mix.json").status == 0
    assert sum(shopbound.read("mix.json").demand.values()) == 9
    assert "units" in cli("generate", "mixed-model", "--models", 3, "--units", 2).err
