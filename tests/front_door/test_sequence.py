import itertools
from pathlib import Path

import openpyxl
import pytest
from table_files import csv_file, csv_rows, text_file, workbook

from shopbound.data.examples import FOLDER

ROOT = Path(__file__).parents[2]
ORDERS = [
    ["order", "shape", "color", "needs", "remark"],
    ["0011", "door", "black", "", "=1+1"],
    ["0012", "shelf", "white", "0011", "<b>[red]$x^$"],
    ["0013", "door", "red", "", ""],
    ["0014", "door", "white", "", "rush"],
    ["0015", "door", "red", "", ""],
]
COLORS = [["color", "white", "red", "black"], ["white", 0, 3, 5], ["red", 9, 0, 4], ["black", 11, 8, 0]]
COMMAND = [
    "sequence",
    "orders.csv",
    "--id",
    "order",
    "--by",
    "shape,color",
    "--changeovers",
    "color=colors.csv",
]


@pytest.fixture
def sequence(cli):
    csv_file(Path("orders.csv"), ORDERS)
    csv_file(Path("colors.csv"), COLORS)
    return lambda *words: cli(*COMMAND, *words)


def steps(route):
    """Each change's (shape, color) costs, straight from the tables."""
    cost = {row[0]: dict(zip(COLORS[0][1:], row[1:], strict=True)) for row in COLORS[1:]}
    return [(4 * (a[0] != b[0]), cost[a[1]][b[1]]) for a, b in itertools.pairwise(route)]


def total(route):
    return sum(map(sum, steps(route)))


@pytest.mark.parametrize(
    ("words", "score"),
    [
        ([], total),
        (["--start", "shape=shelf,color=BLACK"], lambda route: total([("shelf", "black"), *route])),
        (["--cyclic"], lambda route: total([*route, route[0]])),
        (["--combine", "max"], lambda route: sum(map(max, steps(route)))),
        (["--objective", "max"], lambda route: max(map(sum, zip(*steps(route), strict=True)))),
        (
            ["--after", "needs"],
            lambda route: (
                total(route) + 99 * (route.index(("door", "black")) > route.index(("shelf", "white")))
            ),
        ),
    ],
)
def test_each_rule_reaches_the_optimum_of_enumeration(sequence, words, score):
    result = sequence("--weight", "shape=4", "--json", *words).json
    best = min(map(score, itertools.permutations({tuple(row[1:3]) for row in ORDERS[1:]})))
    assert (result["status"], result["objective"]) == ("optimal", best)


def test_the_terminal_shows_the_sequence_its_totals_and_the_saving(sequence):
    ran = sequence()
    lines = [" ".join(line.split()) for line in ran.out.splitlines()]
    assert lines[3:7] == [
        "1 b2 shelf white 0 0012",
        "2 b4 door white 1 shape 1 0014",
        "3 b3 door red 3 color 3 0013, 0015",
        "4 b1 door black 4 color 4 0011",
    ]
    assert {"color 2 7 4 26", "As listed: 28", "Saving: 20 (71.4%)", "Objective 8: proved optimal."} <= set(
        lines
    )
    assert "5 orders make 4 batches" in ran.err and "--split" not in ran.err


def test_a_note_points_to_split_where_a_detour_pays(cli):
    text_file(Path("orders.csv"), "product / A / rinse / B / rinse / C")
    text_file(Path("costs.csv"), "from,to,cost / *,*,40 / rinse,*,2 / *,rinse,1")
    words = ["sequence", "orders.csv", "--by", "product", "--changeovers", "costs.csv"]
    whole, split = cli(*words), cli(*words, "--split")
    assert "by way of 'rinse'" in whole.err and "--split" in whole.err and "--split" not in split.err
    assert "Objective 43:" in whole.out and "the listed order costs 37 less" in whole.out
    assert "Objective 6:" in split.out


def test_one_workbook_with_named_sheets(cli):
    workbook(Path("week.xlsx"), Old=ORDERS[:2], New=ORDERS, Wet=COLORS, Dry=COLORS)
    words = ["sequence", "week.xlsx", "--by", "color", "--changeovers", "week.xlsx:Wet", "--json"]
    assert cli(*words, "--sheet", "new").json["objective"] == 7
    one_batch = cli(*words, "--sheet", "Old").json
    assert (one_batch["status"], one_batch["objective"]) == ("optimal", 0)
    assert (
        cli("sequence", "--changeovers", "week.xlsx", "--sheet", "Dry", "--cyclic", "--json").json[
            "objective"
        ]
        == 18
    )


def test_missing_says_what_a_gap_means(cli):
    text_file(Path("costs.csv"), "from,to,cost / a,b,0.5 / b,c,0.25")
    words = ["sequence", "--changeovers", "costs.csv", "--cyclic"]
    assert cli(*words).status == 2
    assert cli(*words, "--missing", "1,5", "--json").json["objective"] == 2.25
    impossible = cli(*words, "--missing", "forbid", "-o", "plan.csv")
    assert impossible.status == 3 and "'a'" in impossible.out and not Path("plan.csv").exists()


def test_the_files_hold_the_users_rows_and_read_back(sequence, cli):
    outputs = ["-o", "plan.csv", "-o", "plan.xlsx", "-o", "plan.html", "--save-instance", "week.json"]
    assert sequence(*outputs).status == 0
    header = ["position", "batch", *ORDERS[0], "changeover shape", "changeover color", "changeover"]
    assert csv_rows("plan.csv")[0] == header
    assert [row[2] for row in csv_rows("plan.csv")[1:]] == ["0012", "0014", "0013", "0015", "0011"]
    book = openpyxl.load_workbook("plan.xlsx")
    assert [cell.value for cell in book["Plan"][6]] == [
        5,
        "b1",
        "0011",
        "door",
        "black",
        None,
        "=1+1",
        0,
        4,
        4,
    ]
    assert book["Plan"]["G6"].data_type == "s"
    assert dict(book["Summary"].values)["Verdict"] == "Objective 8: proved optimal."
    page = Path("plan.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;[red]$x^$" in page and "As listed: 28" in page and "Planned: 8" in page
    assert "<script" not in page and "src=" not in page.replace("-src", "")
    for plan in ("plan.csv", "plan.xlsx"):
        assert cli("gap", "week.json", plan, "--json").json["objective"] == 8
        assert sequence("--warm-start", plan, "--json").json["trace"][0][1] == 8


def test_a_plan_can_be_planned_again(sequence, cli):
    sequence("-o", "plan.csv")
    cli(*(word.replace("orders.csv", "plan.csv") for word in COMMAND), "-o", "again.csv")
    assert csv_rows("again.csv")[0] == csv_rows("plan.csv")[0]


def test_a_users_text_and_figures_are_shown_as_typed(cli):
    workbook(Path("w.xlsx"), Orders=[["order", "$a^$"], [24004, "[red]$\\x$"], [24005, "</svg>\u202e"]])
    ran = cli("sequence", "w.xlsx", "--by", "$a^$", "-o", "plan.html", "--plot", "plan.png")
    page = Path("plan.html").read_text(encoding="utf-8")
    assert "[red]$\\x$" in ran.out and ">24004<" in page and page.count("</svg>") == 1
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("plan", ["changeover-plan.csv", "changeover-plan.xlsx"])
def test_stored_plans_still_open(cli, plan):
    samples = ROOT / "tests" / "samples" / "format-1"
    result = cli("gap", samples / "changeover-orders.json", samples / plan, "--json").json
    assert (result["status"], result["objective"]) == ("optimal", 82)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "orders.csv"], "is an input"),
        (["-o", "./colors.csv"], "is an input"),
        (["-o", "nowhere/plan.csv"], "does not exist"),
        (["--weight", "3"], "say which stage"),
        (["--weight", "shape=heavy"], "'heavy' is not a plain number"),
        (["--start", "color=red"], "Add one for 'shape'"),
        (["--start", "shape=door,color=pink"], "It does not name 'pink'"),
        (["--changeovers", "color=colors.csv"], "given twice"),
        (["--missing", "-1"], "--missing"),
        (["--sheet", "Orders"], "no workbook"),
        (["--encoding", "klingon"], "is not known"),
        (["--after", "needs", "--cyclic"], "no --after"),
    ],
)
def test_bad_input_exits_2_and_changes_nothing(sequence, words, message):
    ran = sequence(*words)
    assert (ran.status, ran.out) == (2, "") and message in ran.err
    assert csv_rows("orders.csv") == ORDERS and len(list(Path().iterdir())) == 2


def test_without_by_the_columns_are_listed(cli):
    ran = cli("sequence", FOLDER / "kitchen-monday.xlsx")
    assert ran.status == 2 and "--by" in ran.err and "'Shape', 'Color'" in ran.err


def test_the_kitchen_example_is_proved_optimal(cli):
    cli("examples")
    rules = [
        "--by",
        "shape,color",
        "--weight",
        "shape=6",
        "--changeovers",
        "color=examples/kitchen-colors.csv",
    ]
    result = cli("sequence", "examples/kitchen-orders.csv", *rules, "--time-limit", 120, "--json").json
    assert result["status"] == "optimal" and len(result["solution"]["sequence"]) >= 150
