"""`schedule`, from the workbook to planning again; and `run`."""

import csv
import shutil
from itertools import permutations
from pathlib import Path

import openpyxl
import pytest

import shopbound

SAMPLES = Path(__file__).parent.parent / "samples" / "format-1"
ORDERS = "no,color,minutes,due\nA,red,60,60\nB,blue,60,400\nC,red,60,130\nD,blue,60,400\n"
FLAGS = (
    "--id",
    "no",
    "--by",
    "color",
    "--weight",
    "30",
    "--duration",
    "minutes",
    "--due",
    "due",
    "--threads",
    1,
)


def rows_of(path):
    return list(csv.reader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def write_rows(path, rows):
    Path(path).write_text("".join(",".join(row) + "\n" for row in rows))


@pytest.fixture
def orders(cli):
    Path("orders.csv").write_text(ORDERS)


def test_the_template_needs_no_flag(cli):
    cli("schedule", "--template", "week.xlsx")
    ran = cli(
        "schedule", "week.xlsx", "--method", "dispatch", "--guide", "none", "-o", "plan.xlsx", "-o", "p.html"
    )
    assert (ran.status, "Warning" in ran.err) == (0, False)
    assert {"Plan", "Filler 1", "Filler 2", "Loads"} <= set(openpyxl.load_workbook("plan.xlsx").sheetnames)
    assert ">Tue 02 Mar</text>" in Path("p.html").read_text(encoding="utf-8")
    assert shopbound.Scheduling.from_rows("week.xlsx").jobs[0].duration == {"Filler 1": 540, "Filler 2": 810}


def test_the_demo_week_is_proved_optimal_at_the_readme_s_figure(cli):
    cli("schedule", "--template", "week.xlsx")
    result = cli("schedule", "week.xlsx", "--time-limit", 120, "--json").json
    assert (result["status"], result["objective"]) == ("optimal", 2225)


def test_a_plan_pasted_into_the_template_is_planned_again(cli):
    quick = ["--method", "dispatch", "--guide", "none"]
    cli("schedule", "--template", "week.xlsx")
    cli("schedule", "week.xlsx", *quick, "-o", "plan.xlsx")
    header, *rows = openpyxl.load_workbook("plan.xlsx")["Plan"].values
    book = openpyxl.load_workbook("week.xlsx")
    book["Orders"].delete_rows(1, 100)
    for row in [header, *rows, (None, "rush", "MAY-L", 300)]:
        book["Orders"].append(row)
    book["Orders"].cell(2, header.index("keep") + 1, "begun")
    book.save("week.xlsx")
    ran = cli("schedule", "week.xlsx", "--iterations", "50", "--time-limit", "2", "--json")
    lines = ran.json["solution"]["lines"]
    assert (lines[rows[0][0]][0], "Warning" in ran.err) == (rows[0][1], False)
    assert "rush" in lines["Filler 2"] + lines["Filler 3"]


def test_the_answer_and_the_planners_own_rows(cli, orders):
    ran = cli("schedule", "orders.csv", *FLAGS, "--begin", "2027-01-08 23:00", "-o", "plan.csv")
    # As listed there are three changes, and C ends at 240: 90 + 110.
    assert "Against running as listed: saves 170 (85.0%); that would cost 200, with 1 h 30 min" in ran.out
    assert "Against running by due date: saves nothing" in ran.out
    assert rows_of("plan.csv")[:2] == [
        [
            "line",
            "no",
            "color",
            "minutes",
            "due",
            "changeover (minutes)",
            "start",
            "end",
            "late by (minutes)",
        ],
        ["1", "A", "red", "60", "60", "", "2027-01-08 23:00", "2027-01-09 00:00", ""],
    ]


def test_a_missing_flag_gets_the_command_to_type(cli, orders):
    ran = cli("schedule", "orders.csv")
    assert ran.status == 2
    assert "Try: shopbound schedule orders.csv --by color --duration minutes --due due" in ran.err
    assert "name it with --due" in cli("schedule", "orders.csv", "--duration", "minutes", "--check").out


def test_an_empty_list_is_refused(cli):
    Path("orders.csv").write_text(ORDERS.splitlines()[0])
    ran = cli("schedule", "orders.csv", *FLAGS)
    assert (ran.status, "no rows below it" in ran.err) == (2, True)


def test_a_quantity_of_0_takes_no_changeover_and_keeps_its_row(cli):
    Path("orders.csv").write_text("color,cases\nred,60\nblue,0\n")
    Path("lines.csv").write_text("line,cases/h\nL,30\n")
    flags = ["--by", "color", "--quantity", "cases", "--lines", "lines.csv", "--save-instance", "week.json"]
    ran = cli("schedule", "orders.csv", *flags, "-o", "plan.csv", "--json")
    assert (ran.json["objective"], "is 0 in row 3" in ran.err) == (0, True)
    assert rows_of("plan.csv")[1:] == [
        ["L", "2", "red", "60", "", "0", "120", ""],
        ["", "3", "blue", "0", *[""] * 4],
    ]
    assert cli("gap", "week.json", "plan.csv").status == 0


def test_gap_prices_rows_moved_by_hand(cli, orders):
    cli("schedule", "orders.csv", *FLAGS, "-o", "plan.csv", "-o", "plan.xlsx", "--save-instance", "week.json")
    assert cli("gap", "week.json", "plan.xlsx", "--json").json["objective"] == 30
    header, a, c, *rest = rows_of("plan.csv")
    write_rows("plan.csv", [header, c, a, *rest])
    assert cli("gap", "week.json", "plan.csv", "--json").json["objective"] == 90


EARLIER = """line,no,color,minutes,due,changeover,start,end,late by,keep
1,D,blue,60,400,,0,60,,begun
1,B,blue,60,400,,60,120,,x
1,A,red,60,60,30,150,210,150,
1,E,red,20,900,,400,420,,{}
,C,red,60,130,,,,,
"""


@pytest.mark.parametrize("promised", ["", "promised"])
def test_kept_orders_stay_and_the_proof_is_for_that(cli, promised):
    Path("orders.csv").write_text(EARLIER.format(promised))
    ran = cli(
        "schedule",
        "orders.csv",
        *FLAGS,
        "--keep",
        "keep",
        "--save-instance",
        "w.json",
        "-o",
        "p.csv",
        "--json",
    )
    # The blue orders end at 120, and the red ones at 210 and 270.
    assert (ran.json["status"], ran.json["objective"]) == ("optimal", 30 + 150 + 140)
    week = shopbound.read("w.json")
    valid = [it for it in permutations("ABCDE") if not week.violations({"lines": {"1": it}})]
    assert valid == [("D", "B", *it) for it in permutations("ACE")]
    header, first, second, *rest = rows_of("p.csv")
    assert (header.count("start"), float(rest[-1][-3])) == (
        1,
        pytest.approx(400 if promised else 270, abs=1e-3),
    )
    write_rows("p.csv", [header, second, first, *rest])
    ran = cli("gap", "w.json", "p.csv")
    assert (ran.status, "job 'B' is kept in place 2 on 1, but runs in place 1" in ran.out) == (1, True)


def test_saved_settings_move_with_their_folder_and_flags_override_them(cli, orders):
    Path("old").mkdir()
    shutil.move("orders.csv", "old")
    cli(
        "schedule",
        "old/orders.csv",
        *FLAGS,
        "-o",
        "old/plan.csv",
        "--save-settings",
        "old/week.toml",
        "--check",
    )
    Path("old").rename("new")
    assert cli("run", "new/week.toml", "--json").json["objective"] == 30
    assert Path("new/plan.csv").exists()
    assert cli("run", "new/week.toml", "--weight", "7", "--json").json["objective"] == 7
    Path("other.csv").write_text(ORDERS.replace("blue", "red"))
    assert cli("run", "new/week.toml", "other.csv", "--json").json["objective"] == 0


@pytest.mark.parametrize(
    "command",
    [
        ["sequence", "orders.csv", "--by", "color", "--cyclic"],
        ["level", "orders.csv", "--model", "color", "--count-rows"],
        ["level", "--demand", "A=2,B=1"],
        ["modules", "orders.csv", "--list", "color", "--stock-size", "2"],
        ["plan", SAMPLES / "flow-shop-plant"],
        ["gap", SAMPLES / "changeover.json", SAMPLES / "changeover-result.json"],
    ],
)
def test_every_command_that_reads_tables_is_repeated(cli, orders, command):
    Path("saved").mkdir()
    first = cli(*command, "--save-settings", "saved/it.toml", "--json")
    assert first.json["objective"] == cli("run", "saved/it.toml", "--json").json["objective"]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('format = 1\ncommand = "schedule"\ndeu = "x"', "there is no setting 'deu'"),
        ('format = 2\ncommand = "new"', "Upgrade"),
        ('format = 1\ncommand = "run"', "'command' should be"),
        ("format =", "is not a settings file"),
    ],
)
def test_bad_settings_are_refused(cli, text, fault):
    Path("week.toml").write_text(text)
    ran = cli("run", "week.toml")
    assert (ran.status, fault in ran.err) == (2, True)


def test_a_comparison_is_stored_with_its_paths(cli):
    from shopbound.cli.app import build_app
    from shopbound.cli.settings_files import saver, stored_words

    Path("in").mkdir()
    words = [
        "compare",
        "in/a.json",
        "suite:all",
        "--methods=lfs,in/my.py:f",
        "--import=in/b.csv",
        "--seeds=2",
    ]
    saver(build_app(), [*words, "--save-settings", "in/it.toml"])()
    assert "in/" not in Path("in/it.toml").read_text()
    assert stored_words(build_app(), Path("in/it.toml"), []) == words


def test_the_stored_sample_still_runs(cli):
    assert cli("run", SAMPLES / "schedule-settings.toml", "--json").json["objective"] == 45
