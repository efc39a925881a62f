import logging

import pytest
from table_files import text_file, workbook

from shopbound import Changeover, InputError

MATRIX = [["color", "red", "blue"], ["red", 0, 5], ["blue", 7, 0]]


@pytest.fixture
def build(tmp_path, caplog):
    caplog.set_level(logging.INFO, "shopbound")
    return lambda lines, by="color", **options: Changeover.from_rows(
        text_file(tmp_path / "t.csv", lines), by=by, **options
    )


def groups(instance):
    return {batch.id: batch.orders for batch in instance.batches}


def test_a_product_ordered_twice_is_one_batch_unless_split(build):
    lines = "order,color / 7,red / A7,blue / 007,red"
    assert groups(build(lines, id="order")) == {"b1": ("7", "007"), "b2": ("A7",)}
    assert groups(build(lines)) == {"b1": ("2", "4"), "b2": ("3",)}
    assert groups(build(lines, id="order", split=True)) == {"7": ("7",), "A7": ("A7",), "007": ("007",)}


def test_batch_ids_keep_clear_of_order_ids(build):
    assert groups(build("order,color / B2,red / B1,blue", id="order")) == {"bb1": ("B2",), "bb2": ("B1",)}


def test_a_level_takes_its_commonest_spelling(build, caplog):
    instance = build("color / RED / red  / red / red.")
    assert [batch.levels for batch in instance.batches] == [("red",), ("red.",)]
    assert "read 'RED' as 'red'" in caplog.text
    assert "'red' and 'red.' look alike" in caplog.text


def test_a_ditto_mark_is_no_level(build):
    with pytest.raises(InputError, match=r"row 3.*as above"):
        build("order,color / 1,red / 2,〃")


def test_a_second_header_is_pointed_out(build, caplog):
    build("color,quantity / Farbe,Menge / red,4 / blue,2")
    assert "skipped 'Farbe', 'Menge' as a second header" in caplog.text


def test_a_pattern_names_several_stages(build):
    assert [stage.name for stage in build("Opt1,size,Opt2 / 1,2,3", by="opt*").stages] == ["Opt1", "Opt2"]


@pytest.mark.parametrize("cell", ["1 A7", "1;a7", '"1.0, A7"', '"1\nA7"'])
def test_an_order_in_a_precedence_stands_alone(build, cell):
    lines = f"order,color,needs / 1,red, / A7,red,- / 3,blue,{cell} / 4,red, / 5,red,"
    instance = build(lines, id="order", after="needs")
    assert instance.precedence == (("1", "3"), ("A7", "3"))
    assert groups(instance) == {"1": ("1",), "A7": ("A7",), "3": ("3",), "b4": ("4", "5")}


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("1,red, / 1.0,blue,", {"id": "order"}, "row 3, column A .*'1' is already in row 2"),
        ("1,red, / Week 2,,", {}, "row 3, column B .*is empty"),
        (
            "1,red, / 2,blue,9",
            {"id": "order", "after": "needs"},
            "row 3, column C .*no order with the id '9'",
        ),
        ("1,red,", {"by": ["color", "Color"]}, "names a column twice"),
        ("1,red,", {"weights": {"colour": 2}}, "no stage 'colour'.*Did you mean 'color'"),
        ("1,red,", {"weights": {"color": -2}}, "--weight: should be a number from 0"),
        ("1,red,", {"by": ["order", "color"], "start": {"color": "red"}}, "Add one for 'order'"),
        ("1,red,", {"start": {"color": "red"}, "cyclic": True}, "no --start"),
        ("1,red,", {"missing": 3}, "no changeover table"),
    ],
)
def test_a_fault_is_refused_with_its_place(build, rows, options, message):
    with pytest.raises(InputError, match=message):
        build(f"order,color,needs / {rows}", **options)


def test_too_many_batches_are_refused():
    with pytest.raises(InputError, match="20,001 batches, and the limit is 20,000"):
        Changeover.from_rows({"color": range(20_001)}, by="color")


def test_too_many_orders_are_refused(monkeypatch):
    monkeypatch.setattr("shopbound.tables.changeover.orders.MOST_ORDERS", 2)
    with pytest.raises(InputError, match="is too large"):
        Changeover.from_rows({"color": ["red"] * 3}, by="color")


def test_one_workbook_may_hold_orders_and_changeovers(tmp_path):
    path = workbook(
        tmp_path / "w.xlsx", Notes=[["Ask Jo"]], Times=MATRIX, Week=[["color"], ["blue"], ["red"]]
    )
    instance = Changeover.from_rows(path, by="color", changeovers={"color": path})
    assert instance.score({"sequence": ["b1", "b2"]}) == 7


def test_two_sheets_that_fit_equally_need_a_name(tmp_path):
    path = workbook(tmp_path / "w.xlsx", Monday=[["color"], ["red"]], Tuesday=[["color"], ["blue"]])
    with pytest.raises(InputError, match=r"any of the sheets 'Monday', 'Tuesday'.*w\.xlsx:Monday"):
        Changeover.from_rows(path, by="color")
    assert Changeover.from_rows(f"{path}:Tuesday", by="color").batches[0].levels == ("blue",)


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        ("color,qty / Monday, / red,4 / tan,5", "took 'Monday' for orders (row 2)"),
        ("color,qty / red,4 / tan,5 / Total,2", "took 'Total' for orders (row 4)"),
        ("color / 4.00638E+12 / 4.00639E+12", "a spreadsheet has rounded"),
        ("color;qty / 1,50;1 / 1.5;1", "'1,50' and '1.5' look alike"),
    ],
)
def test_doubtful_levels_are_pointed_out(build, caplog, lines, note):
    build(lines)
    assert note in caplog.text


def test_none_is_no_predecessor(build):
    instance = build("order,color,needs / 1,red,none / 2,tan,1 / 3,red,N/A", id="order", after="needs")
    assert instance.precedence == (("1", "2"),)


def test_an_instance_given_as_orders_is_sent_to_solve(cli):
    assert "use `shopbound solve week.json`" in cli("sequence", "week.json", "--by", "color").err
