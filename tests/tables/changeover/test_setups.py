import itertools
import logging
import random

import numpy as np
import pytest
from table_files import csv_file, text_file, workbook

from shopbound import Changeover, InputError
from shopbound.tables import TableReader
from shopbound.tables.changeover.setups import setup_table
from shopbound.tables.changeover.stages import StageTable, read_stages

COSTS = [[0, 5, 6], [7, 0, 8], [9, 4, 0]]
PAIRS = "a,b,5 / a,c,6 / b,a,7 / b,c,8 / c,a,9 / c,b,4"


def pairs(form):
    """The same costs, each line laid out by `form`."""
    return " / ".join(form.format(*line.split(","), k=k) for k, line in enumerate(PAIRS.split(" / ")))


def costs_of(instance, levels):
    return [[instance.stages[0].cost(a, b) for b in levels] for a in levels]


def for_orders(table, levels, **options):
    return Changeover.from_rows({"color": list(levels)}, by="color", changeovers={"color": table}, **options)


@pytest.mark.parametrize(
    ("lines", "levels"),
    [
        (",a,b,c / a,0,5,6 / b,7,0,8 / c,9,4,0", "abc"),
        ("x;c;a;b / b;8;7,0;- / c;-;9;4 / a;6;-;5", "abc"),
        ("a,b,c / a,0,5,6 / b,7,0,8 / c,9,4,0", "abc"),
        ("Minutes / color,a,b,c / code,901,17,88 / group,x,x,y / ,,, / a,,5,6 / b,7,,8 / c,9,4,", "abc"),
        (",color,a,b,c,, / 0,a,0,5,6,, / 1,b,7,0,8,, / 2,c,9,4,0,,", "abc"),
        ("0,1,2,3 / ,a,b,c / a,0,5,6 / b,7,0,8 / c,9,4,0", "abc"),
        (",,To,, / ,,a,b,c / From,a,0,5,6 / ,b,7,0,8 / ,c,9,4,0", "abc"),
        (",to a,to b,to c / from a,0,5,6 / from b,7,0,8 / from c,9,4,0", "abc"),
        (",a,b,c,Total / a,0,5,6,11 / b,7,0,8,15 / c,9,4,0,13 / Total,16,9,14,39", "abc"),
        (",code,a,b,c / code,,901,17,88 / a,901,0,5,6 / b,17,7,0,8 / c,88,9,4,0", "abc"),
        (",old,new,total / old,0,5,6 / new,7,0,8 / total,9,4,0", ["old", "new", "total"]),
        ("a,b,c / 0,5,6 / 7,0,8 / 9,4,0", "abc"),
        ("a,0,5,6 / b,7,0,8 / c,9,4,0", "abc"),
        ("0,5,6 / 7,0,8 / 9,4,0", "123"),
        ("0 5  6 / 7 0  8 / 9 4  0", "123"),
        ("0,1,2 / 0,5,6 / 7,0,8 / 9,4,0", "012"),
        (",0,1,2 / 0,0,5,6 / 1,7,0,8 / 2,9,4,0", "012"),
        ("Unnamed: 0,0,1,2 / 0,0,5,6 / 1,7,0,8 / 2,9,4,0", "012"),
        ("to \\ from,a,b,c / a,0,7,9 / b,5,0,4 / c,6,8,0", "abc"),
        ("nach/von,a,b,c / a,0,7,9 / b,5,0,4 / c,6,8,0", "abc"),
        ("from → to ↓,a,b,c / a,0,7,9 / b,5,0,4 / c,6,8,0", "abc"),
        (",,From,, / ,,a,b,c / To,a,0,7,9 / ,b,5,0,4 / ,c,6,8,0", "abc"),
        (",From,, / To,a,b,c / a,0,7,9 / b,5,0,4 / c,6,8,0", "abc"),
        (",from a,from b,from c / to a,0,7,9 / to b,5,0,4 / to c,6,8,0", "abc"),
        (",a,b,c / a,0,0:05,6 min / b,0 h 07,-,480 s / c,PT9M,00:04:00,0", "abc"),
        ("0:00,0:05,0:06 / 0:07,0:00,0:08 / 0:09,0:04,0:00", "123"),
        (",a,b,c / unit,min,s,h / a,0,300,0.1 / b,7,0,0.133333333333333333 / c,9,240,0", "abc"),
        (",a,b,c,unit / a,0,5,6,min / b,420,0,480,s / c,9,4,0,min", "abc"),
        ("hours,a,b,c / a,0,5,6 / b,7,0,8 / c,9,4,0", "abc"),
        (",a,b,c / a,0,$5,$6 / b,$7,0,$8 / c,$9,$4,0", "abc"),
        ("from,to,crew,rinsing / " + pairs("{0},{1},2,{2}"), "abc"),
        ("from,to,time / ,,h / " + PAIRS, "abc"),
        (PAIRS, "abc"),
        ("from,to,minutes / " + PAIRS, "abc"),
        ("0,1,2 / " + PAIRS, "abc"),
        ("from,to,time to clean / " + PAIRS, "abc"),
        (",FromColor,ToColor,minutes,crew / " + pairs("{k},{0},{1},{2},2"), "abc"),
        ("minutes,to,from / " + pairs("{2},{1},{0}"), "abc"),
        ("destination,origin,cost / " + pairs("{1},{0},{2}"), "abc"),
        ("line,one,other,t / " + pairs("L1,{0},{1},{2}"), "abc"),
    ],
)
def test_every_layout_gives_the_same_costs(tmp_path, lines, levels):
    path = text_file(tmp_path / "t.csv", lines)
    alone = Changeover.from_matrix(path)
    assert sorted(batch.id for batch in alone.batches) == sorted(levels)
    assert costs_of(alone, levels) == costs_of(for_orders(path, levels), levels) == COSTS


@pytest.mark.parametrize("seed", range(90))
def test_a_shuffled_matrix_or_list_reads_back(tmp_path, seed):
    rng = random.Random(seed)
    pool = rng.choice([[*"abcdefx", "RAL 9010", "0011", "7", "crème"], [str(k) for k in range(12)]])
    levels = rng.sample(pool, rng.randint(2, 7))
    cost = {(a, b): 0 if a == b else rng.choice([None, 2.5, *range(9)]) for a in levels for b in levels}
    comma = rng.random() < 0.5

    def cell(a, b):
        return "X" if cost[a, b] is None else str(cost[a, b]).replace(".", "," if comma else ".")

    down, across = (rng.sample(levels, len(levels)) for _ in range(2))
    if seed % 3:
        rows = [["color", *across], *([a.upper(), *(cell(a, b) for b in across)] for a in down)]
    else:
        rows = [["From", "To", "Cost"], *([a, f" {b}", cell(a, b)] for a in down for b in across)]
    titles = rng.choice([[], [["Changeovers"], []]])
    path = csv_file(tmp_path / "t.csv", titles + rows, delimiter=";" if comma else ",")
    assert costs_of(for_orders(path, levels), levels) == [[cost[a, b] for b in levels] for a in levels]


def test_a_workbook_may_mix_numbers_and_text(tmp_path):
    rows = [
        [None, 120430, "A7", "dark\nblue"],
        ["120430", 0, " 5.315,46", 6],
        ["a7", 7.5, 0, "8"],
        ["Dark blue", 9, 4, 0],
    ]
    levels = ["120430", "A7", "dark blue"]
    instance = for_orders(workbook(tmp_path / "w.xlsx", Colors=rows), [120430.0, *levels[1:]])
    assert costs_of(instance, levels) == [[0, 5315.46, 6], [7.5, 0, 8], [9, 4, 0]]


def test_orders_may_use_the_codes_of_a_second_header(tmp_path):
    path = text_file(tmp_path / "t.csv", "color,a,b,c / code,901,17,88 / c,9,4,0 / a,0,5,6 / b,7,0,8")
    assert costs_of(for_orders(path, [901, 17, 88]), ["901", "17", "88"]) == COSTS


def test_the_most_specific_row_wins_and_then_the_later(tmp_path):
    path = text_file(
        tmp_path / "t.csv", "from,to,cost / a,b,1 / a,*,2 / *,c,3 / *,a,forbidden / c,a,9 / c,a,4 / *,*,5"
    )
    assert costs_of(for_orders(path, "abc"), "abc") == [[0, 1, 3], [None, 0, 3], [4, 5, 0]]


def test_only_the_needed_twentieth_of_a_long_list_is_used(tmp_path):
    rows = [[f"P{i}", f"P{j}", 1000 * i + j] for i, j in itertools.product(range(210), repeat=2)]
    rows[1][2] = "ask Jo"
    used = range(100, 147)
    instance = for_orders(
        csv_file(tmp_path / "t.csv", [["from", "to", "cost"], *rows]), [f"P{i}" for i in used]
    )
    assert instance.stages[0].setup == tuple(tuple((1000 * i + j) * (i != j) for j in used) for i in used)


@pytest.mark.parametrize("gap", ["", "-"])
def test_a_gap_is_refused_until_its_meaning_is_given(tmp_path, gap):
    path = text_file(tmp_path / "t.csv", f",a,b / a,0,{gap} / b,7,0")
    with pytest.raises(InputError, match=r"row 2, column C: .*from 'a' to 'b'.*--missing"):
        for_orders(path, "ab")
    assert costs_of(for_orders(path, "ab", missing="forbid"), "ab") == [[0, None], [7, 0]]
    assert costs_of(for_orders(path, "ab", missing=3), "ab") == [[0, 3], [7, 0]]


def test_a_start_needs_only_a_row(tmp_path):
    instance = Changeover.from_matrix(
        text_file(tmp_path / "t.csv", ",a,b / clean,3,1 / a,0,5 / b,7,0"), start="clean"
    )
    assert instance.score({"sequence": ["b", "a"]}) == 1 + 7


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (",a,b / a,0,-5 / b,7,0", "row 2, column C: '-5' is negative"),
        (",a,b / a,0,5 min / b,7,0", "row 3, column B: '7' has no unit"),
        (",a,b / a,0,5 kg / b,7,0", "row 2, column C: '5 kg' is not a number"),
        ("to,a,b / a,0,5 / b,7,0", "for the rows or the columns"),
        ("from,to,minutes,cost / a,b,1,5 / b,a,2,5", "'minutes', 'cost' could be the cost.*--cost-column"),
        ("from,to,cost,zone / a,b,1,N / b,a,2,N / a,b,3,S / b,a,2,S", "differs by line.*schedule"),
        (",a,b,c / a,0,5,6 / b,7,8 / c,9,4,0", "row 3: has fewer cells"),
        (",a,b,c / a,0,5,6 / b,7,0,8,5 / c,9,4,0", "row 3: has more cells"),
        (",a,b,c / a,0,5,6 / b,7,0,8", "no cost for the change of level from 'c'"),
        (",ivory,b,c / white,0,5,6 / b,7,0,8 / c,9,4,0", "no cost for the change"),
        ("0,5,6 / 7,0,8", "neither a matrix nor a list"),
        (",a,b / a,0,5 / b,7,0 / a,0,6", "'a' already has row 2"),
        (",white,red,blue / whit,0,5,6 / red,7,0,8 / blue,9,4,0", "'whit' at all. Did you mean 'white'"),
        (
            "0,1,2,3 / 1,0,5,6 / 2,7,0,8 / 3,9,4,0",
            "not clear whether this row and the first column are labels",
        ),
        ("from,to,cost / a,b,1,5 / b,a,2", "row 2: runs past the header"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        Changeover.from_matrix(text_file(tmp_path / "t.csv", lines))


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        (",a,b / a,2,5 / b,7,0", "the diagonal has costs"),
        ("from,to,cost,crew / a,b,5,1 / b,a,7,2", "Not used: 'crew'"),
        ("from,to,cost / a,b,5 / b,a,7 / a,b,6", "the later row wins for 1 pair"),
        ("from,to,cost / *,*,5 / a,*,1", "does not name 'b', so only its * rows apply"),
    ],
)
def test_what_may_surprise_is_said(tmp_path, caplog, lines, note):
    with caplog.at_level(logging.INFO, "shopbound"):
        for_orders(text_file(tmp_path / "t.csv", lines), "ab")
    assert note in caplog.text


def test_an_unlabelled_matrix_cannot_price_named_levels():
    with pytest.raises(InputError, match="no labels to say which row is color 'a'"):
        for_orders(np.array(COSTS), "abc", missing=1)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (",a,b / a,0,#WERT! / b,7,0", "row 2, column C: holds #WERT!"),
        (",a,b / a,0,5 min / b,7 €,0", "cannot be converted"),
        (",a,b / a,n/a,n/a / b,7,n/a", "no cost for the change of color from 'a' to 'b'"),
        ("Line 1 / ,a,b / a,0,1 / b,2,0 / Line 2 / ,a,b / a,0,3 / b,4,0", "one matrix a sheet"),
        (",a,b,c / a,0,1,2 / b,3,0,4 / c,5,6,0 / ,a,b,c / a,0,7,7 / b,7,0,7 / c,7,7,0", "a second matrix"),
    ],
)
def test_a_matrix_that_cannot_be_used_is_refused_for_its_cause(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        for_orders(text_file(tmp_path / "t.csv", lines), "ab")


def test_a_crew_before_the_minutes_is_not_the_cost(tmp_path):
    table = text_file(tmp_path / "t.csv", "from,to,crew,minutes / " + pairs("{0},{1},2,{2}"))
    assert costs_of(for_orders(table, "abc"), "abc") == COSTS


def test_stages_in_different_units_come_out_in_minutes(tmp_path):
    tables = {
        "shape": text_file(tmp_path / "s.csv", "Changeovers in hours / ,x,y / x,0,1.5 / y,2,0"),
        "color": text_file(tmp_path / "c.csv", "from,to,setup_min,cost / *,*,10,3"),
    }
    orders = {"shape": ["x", "y"], "color": ["a", "b"]}
    instance = Changeover.from_rows(orders, by=[*orders], changeovers=tables, cost_column="setup_min")
    assert instance.score({"sequence": ["b1", "b2"]}) == 100


def test_a_list_with_lines_gives_each_line_its_own_stage(tmp_path):
    path = text_file(tmp_path / "t.csv", "line,from,to,hours / ,*,*,9 / L1,a,b,1 / L2,*,*,0.5")
    stage = StageTable("color", setup_table(path, "color", "ab", TableReader()), ["a", "b"])
    costs = [read_stages([stage], None, minutes=1, line=line)["color"].setup for line in ("l1", "L2", "L3")]
    assert costs == [((0, 60), (540, 0)), ((0, 30), (30, 0)), ((0, 540), (540, 0))]


@pytest.mark.parametrize(
    "levels", [["101", "102", "103"], ["101", "b", "103"], ["0", "1", "2"], ["3", "1", "2"]]
)
def test_a_list_with_an_index_and_a_numbered_header_is_no_matrix(tmp_path, levels):
    changes = itertools.permutations(range(3), 2)
    rows = [[k, levels[a], levels[b], COSTS[a][b]] for k, (a, b) in enumerate(changes)]
    table = csv_file(tmp_path / "t.csv", [["", 0, 1, 2], *rows])
    assert costs_of(for_orders(table, levels), levels) == COSTS


@pytest.mark.parametrize("header", ["", "0,1,2 / "])
def test_a_bare_list_may_mix_codes_and_names(tmp_path, header):
    lines = header + PAIRS.replace("b", "11")
    instance = for_orders(text_file(tmp_path / "t.csv", lines), ["a", "11", "c"])
    assert costs_of(instance, ["a", "11", "c"]) == COSTS


@pytest.mark.parametrize(
    ("lines", "levels"),
    [
        (",0,1,2,3 / 0,,41,42,43 / 1,41,0,5,6 / 2,42,7,0,8 / 3,43,9,4,0", ["41", "42", "43"]),
        (",0,1,2,3 / 0,code,41,42,43 / 1,41,0,5,6 / 2,42,7,0,8 / 3,43,9,4,0", ["41", "42", "43"]),
        ("0,1,2,3 / code,1,2,3 / 1,0,5,6 / 2,7,0,8 / 3,9,4,0", ["1", "2", "3"]),
    ],
)
def test_a_numbered_frame_round_a_matrix_of_codes_adds_no_level(tmp_path, lines, levels):
    instance = Changeover.from_matrix(text_file(tmp_path / "t.csv", lines))
    assert [batch.id for batch in instance.batches] == levels
    assert costs_of(instance, levels) == COSTS
