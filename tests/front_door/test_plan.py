from pathlib import Path

import pytest
from flow_shop_truth import one_machine

import shopbound

NAME, MACHINE = "=1+1 [red]$x^$", "<b>saw</b>"
TABLES = {
    "demand": f"product,May,June\n{NAME},4,9\n0011,1,2",
    "products": f"product,holding cost,outside cost\n{NAME},1,30\n0011,1,5",
    "machines": f"machine,workshop,capacity\n{MACHINE},Cut,10",
    "operations": f"product,machine,time,cost\n{NAME},{MACHINE},2,4",
}
OPTIMUM = 10 * 4 + 1 + 3 * 30 + 3 * 5


@pytest.fixture
def plant(cli):
    Path("plant").mkdir()
    for name, text in TABLES.items():
        Path("plant", f"{name}.csv").write_text(text)
    return "plant"


@pytest.mark.parametrize("name", ["plant.xlsx", "plant"])
def test_the_template_can_be_planned_and_is_never_overwritten(cli, name):
    assert cli("plan", "--template", name).status == 0
    result = cli("plan", name, "--json", "--time-limit", 120).json
    assert (result["status"], result["objective"]) == ("optimal", 24_533)
    assert "is there already" in cli("plan", "--template", name).err


def test_the_terminal_shows_every_table(cli, plant):
    ran = cli("plan", plant, "--time-limit", 120)
    lines = [" ".join(line.split()) for line in ran.out.splitlines()]
    for line in (
        f"May Cut {MACHINE} {NAME} 5 10 20",
        f"June {NAME} 3 90",
        f"{NAME} May 4 5 0 1",
        f"{MACHINE} June 10 10 100",
        "May 20 0 5 1 26",
        "machine period one more minute saves (LP figure)",
        f"{MACHINE} June 13",
        f"{MACHINE} May 12.5",
        f"Objective {OPTIMUM}: proved optimal.",
    ):
        assert line in lines


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
def test_written_plans_read_back(cli, plant, name):
    first = cli(
        "plan", plant, "-o", name, "--save-instance", "plant.json", "--json", "--time-limit", 120
    ).json
    checked = cli("gap", "plant.json", name, "--json", "--time-limit", 120).json
    assert (checked["objective"], checked["violations"]) == (OPTIMUM, [])
    assert checked["solution"] == first["solution"]
    assert (
        cli("plan", plant, "--warm-start", name, "--time-limit", 1e-6, "--json").json["objective"] == OPTIMUM
    )


def test_a_plan_with_nothing_to_do_is_written_and_read_back(cli):
    idle = one_machine([{"name": "P", "demand": [1], "initial_stock": 1}], {"P": {"time": 1}}, 0)
    shopbound.write(shopbound.FlowShop(**idle), "idle.json")
    assert cli("plan", "idle.json", "-o", "plan.csv", "-o", "plan.html").status == 0
    assert cli("gap", "idle.json", "plan.csv", "--json").json["objective"] == 0


def test_the_page_and_plot_keep_names_as_text(cli, plant):
    assert cli("plan", plant, "-o", "plan.html", "--plot", "load.svg").status == 0
    for text in (Path("plan.html").read_text("utf-8"), Path("load.svg").read_text("utf-8")):
        assert "&lt;b&gt;saw" in text
        assert MACHINE not in text


def test_an_impossible_plan_exits_3_and_says_why(cli, plant):
    Path("plant/products.csv").write_text(f"product,outside cost\n{NAME},\n0011,5")
    ran = cli("plan", plant, "--time-limit", 120)
    assert ran.status == 3
    assert "is 3 short in period June" in ran.out
    assert f"6 more time on {MACHINE!r} in period June" in ran.out


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([], "--template"),
        (["nowhere"], "nowhere"),
        (["plant/demand.csv"], "no costs or capacities"),
        (["plant", "-o", "plant/demand.csv"], "is an input"),
        (["plant", "--sheet", "May"], "--sheet"),
        (["plant", "--template", "new.xlsx"], "alone"),
        (["--template", "new.csv"], ".xlsx"),
    ],
)
def test_bad_input_is_refused(cli, plant, words, said):
    ran = cli("plan", *words)
    assert (ran.status, said in ran.err) == (2, True)
    assert Path("plant/demand.csv").read_text() == TABLES["demand"]


def test_generate_is_seeded_and_knows_its_limits(cli):
    assert cli("generate", "flow-shop", "--products", 3, "--setups", "-o", "plant.json").status == 0
    assert shopbound.read("plant.json") == shopbound.generate("flow-shop", products=3, setups=True)
    assert "too large" in cli("generate", "flow-shop", "--products", 10**9).err
