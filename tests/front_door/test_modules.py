import csv
from pathlib import Path

import openpyxl
import pytest

import shopbound
from shopbound.data.examples import FOLDER

SALES = """Order,=roof,<b>$tow$</b>,"lamp, [red]",Qty,Customer
0011,1,1,0,8,=Ann
0012,1,0,0,1,Bo
0013,0,0,0,4,Cy
0014,1,1,1,2,Di
0015,0,1,1,3,Ed
0016,0,0,1,1,Flo
0017,0,1,0,1,Gus
"""


@pytest.fixture
def modules(cli):
    Path("sales.csv").write_text(SALES)
    return lambda *words, size=4: cli("modules", "sales.csv", "--stock-size", size, *words)


def test_the_answer_shows_each_modules_share_and_each_products_parts(modules):
    ran = modules()
    assert ran.status == 0
    lines = [" ".join(line.split()) for line in ran.out.splitlines()]
    assert "[<b>$tow$</b>, =roof] 2 10 62.5" in lines
    assert '2 2 [<b>$tow$</b>, =roof] + ["lamp, [red]"]' in lines
    assert "1.3125: proved optimal" in ran.out
    assert "left out 1 row with no component (row 4)" in ran.err


def test_a_stock_too_small_is_infeasible_with_a_size_that_works(modules):
    ran = modules("-o", "plan.csv", size=2)
    assert (ran.status, Path("plan.csv").exists()) == (3, False)
    assert "smallest stock size known to work is 3" in " ".join(ran.out.split())


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["--components", "wheel*"], "'Customer'"),
        (["--components", ","], "--components"),
        (["--components", "Customer"], "row 2"),
        (["--quantity", "Customer"], "not a number"),
        (["--list", "extras"], "'extras'"),
        (["--assembly", "quick"], "greedy"),
        (["-o", "sales.csv"], "is an input"),
    ],
)
def test_bad_input_is_refused_by_name(modules, words, named):
    ran = modules(*words)
    assert (ran.status, Path("sales.csv").read_text()) == (2, SALES)
    assert named in ran.err


@pytest.mark.parametrize("size", [0, 10**13])
def test_a_bad_stock_size_is_refused_by_its_flag(modules, size):
    assert "--stock-size" in modules(size=size).err


@pytest.mark.parametrize("assembly", ["best", "greedy"])
@pytest.mark.parametrize("plan", ["plan.csv", "plan.xlsx"])
def test_written_plans_read_back(modules, cli, plan, assembly):
    first = modules("--assembly", assembly, "-o", plan, "--save-instance", "range.json", "--json").json
    assert shopbound.gap("range.json", plan).solution.to_dict() == first["solution"]
    again = modules("--warm-start", plan, "--method", "agard-ga", "--iterations", 1, "--json").json
    assert again["solution"] == first["solution"]
    assert cli("modules", plan, "--stock-size", 4, "--json").json["objective"] == first["objective"]
    assert cli("solve", "range.json", "-o", f"bare-{plan}").status == 0
    assert cli("gap", "range.json", f"bare-{plan}", "--json").json["objective"] == first["objective"]
    assert cli("modules", f"bare-{plan}", "--stock-size", 4, "--json").json["objective"] == first["objective"]


def test_a_typed_list_of_modules_is_checked(modules, cli):
    modules("--save-instance", "range.json")
    Path("ours.csv").write_text('module\n=ROOF\n<b>$tow$</b>\n"lamp, [red]"\n')
    assert cli("gap", "range.json", "ours.csv", "--json").json["objective"] == 31 / 16


def test_the_plan_keeps_the_users_rows_as_text(modules):
    modules("-o", "plan.csv", "-o", "plan.xlsx")
    header, *rows = csv.reader(Path("plan.csv").read_text().splitlines())
    assert header[-3:] == ["Customer", "modules needed", "put together from"]
    assert [(row[0], row[-2]) for row in rows[:4]] == [
        ("0011", "1"),
        ("0012", "1"),
        ("0013", "0"),
        ("0014", "2"),
    ]
    book = openpyxl.load_workbook("plan.xlsx")
    assert {"Summary", "Modules to stock"} < set(book.sheetnames)
    assert (book.active["F2"].value, book.active["F2"].data_type) == ("=Ann", "s")


def test_the_page_and_plot_keep_names_as_text(modules):
    assert modules("-o", "plan.html", "--plot", "plan.svg").status == 0
    for text in (Path("plan.html").read_text("utf-8"), Path("plan.svg").read_text("utf-8")):
        assert "&lt;b&gt;$tow$" in text
        assert "<b>$" not in text


def test_the_bundled_example_is_proved(cli):
    result = cli("modules", FOLDER / "sales.csv", "--stock-size", 12, "--time-limit", 120, "--json").json
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(450 / 297))


def test_generate_writes_an_instance(cli):
    assert cli("generate", "modules", "--components", 3, "-o", "range.json").status == 0
    assert len(shopbound.read("range.json").products) == 7
    assert "products" in cli("generate", "modules", "--components", 40).err
