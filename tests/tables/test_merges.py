import openpyxl
import pytest
from table_files import csv_rows, workbook

from shopbound import Changeover


@pytest.fixture
def merged(tmp_path):
    def save(rows, *ranges):
        path = workbook(tmp_path / "merged.xlsx", Sheet=rows)
        book = openpyxl.load_workbook(path)
        for cells in ranges:
            book.active.merge_cells(cells)
        book.save(path)
        return path

    return save


def test_a_merged_level_stays_with_each_of_its_orders(cli, merged):
    path = merged([["Week 12"], ["id", "width"], ["a", 18], ["b"], ["c", 22]], "A1:B1", "B3:B4")
    ran = cli("sequence", path, "--by", "width", "--id", "id", "-o", "plan.csv")
    assert "repeated the merged cells in row 4" in ran.err
    assert sorted(row[2:4] for row in csv_rows("plan.csv")[1:]) == [["a", "18"], ["b", "18"], ["c", "22"]]


def test_a_merged_predecessor_holds_for_each_row(merged):
    path = merged([["id", "color", "after"], [1, "red"], [2, "tan", 1], [3, "blue"]], "C3:C4")
    assert Changeover.from_rows(path, by="color", id="id", after="after").precedence == (
        ("1", "2"),
        ("1", "3"),
    )


@pytest.mark.parametrize("by", [["color"], ["color", "gloss"]])
def test_a_header_may_be_merged_over_two_rows(merged, by):
    rows = [["id", "Finish"], [None, "color", "gloss"], [1, "red", "matt"], [2, "tan", "high"]]
    instance = Changeover.from_rows(merged(rows, "A1:A2", "B1:C1"), by=by, id="id")
    assert [(batch.levels[0], batch.orders) for batch in instance.batches] == [
        ("red", ("1",)),
        ("tan", ("2",)),
    ]


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        ([[None, "a", "b", "c"], ["a", 0, 5], ["b", 1, 0, 2], ["c", 3, 4, 0]], "C2:D2"),
        ([["from", "to", "minutes"], ["a", "b", 5], [None, "c", 5], ["*", "*", 1]], "A2:A3"),
    ],
)
def test_changeover_tables_may_have_merged_cells(merged, rows, cells):
    tables = {"color": merged(rows, cells)}
    instance = Changeover.from_rows({"color": [*"abc"]}, by="color", changeovers=tables, missing=0)
    assert instance.stages[0].cost("a", "c") == 5


def test_a_merged_quantity_is_not_counted_twice(cli, merged):
    ran = cli("level", merged([["model", "demand"], ["A", 10], ["B"], ["C", 5]], "B2:B3"))
    assert ran.status == 2
    assert "row 3, column B ('demand'): '10' is merged" in ran.err


@pytest.mark.parametrize("cells", ["C1:C2", "C1:C4"])
def test_a_remark_beside_the_header_hides_no_order(merged, cells):
    path = merged([["id", "color", "Rinse first!"], [1, "red"], [2, "tan"], [3, "blue"]], cells)
    assert [batch.orders for batch in Changeover.from_rows(path, by="color", id="id").batches] == [
        ("1",),
        ("2",),
        ("3",),
    ]
