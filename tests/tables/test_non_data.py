import pytest
from table_files import text_file

from shopbound import InputError
from shopbound.tables import TableReader


def rows_read(tmp_path, lines):
    notes = []
    table = TableReader(note=notes.append).table(text_file(tmp_path / "t.csv", lines), ["color"])
    return [row.number for row in table.rows], " ".join(notes)


@pytest.mark.parametrize(
    ("lines", "rows", "note"),
    [
        (
            "id,color,qty / 1,red,4 / 2,red,5 / Subtotal,,9 / 3,tan,1 / Subtotal,,1 / Total,,10",
            [2, 3, 5],
            "4, 6, 7",
        ),
        (
            "id,color,qty / 1,red,4 / ,red Total,4 / 2,tan,1 / ,tan Total,1 / ,Grand Total,5",
            [2, 4],
            "3, 5, 6",
        ),
        ("color;qty / red;4,5 / tan;5 / Gesamtergebnis;9,5", [2, 3], "row 4 (totals)"),
        ("id,color,qty / A1,red,4 / A2,tan,5 / Count,2,9", [2, 3], "row 4 (totals)"),
        ("color,qty / red,4 / tan,5 / Whole range,9", [2, 3], "row 4 (totals)"),
        ("color,qty / Total,9 / red,4 / tan,5", [3, 4], "row 2 (totals)"),
        ("color,qty / red,4 / tan,5 / Total units,9", [2, 3], "row 4 (totals)"),
        ("color,qty,unit / red,4,pcs / tan,5,pcs / Total,9,pcs", [2, 3], "row 4 (totals)"),
        ("color,qty / red,4 / tan,5 / Total,9 / Printed on 3 March,", [2, 3], "row 5 (a footer)"),
        ("color,qty / red,4 / tan,5 /  / (2 rows affected)", [2, 3], "row 5 (a footer)"),
        ("|color|qty| / |red|4| / |tan|5| / -----------", [2, 3], "row 4 (a ruled line)"),
        ("Order,Color / 1,red / ORDER,COLOR / 2,tan", [2, 4], "row 3 (the header again)"),
    ],
)
def test_what_a_report_adds_is_skipped_with_a_note(tmp_path, lines, rows, note):
    found, notes = rows_read(tmp_path, lines)
    assert found == rows
    assert note in notes


@pytest.mark.parametrize(
    "lines",
    [
        "id,color / 1,red / 2,tan / 3,Total Black",
        "color,qty,remark / red,4,rush / Total Black,4, / tan,1,",
        "color,qty,width / red,4,10 / tan,5,10 / Total Black,9,10",
        "customer,color,qty / Ash,red,4 / Elm,tan,5 / Total,red,9",
        "color,qty / red,4 / tan,5 / deep sea blue,",
    ],
)
def test_orders_that_resemble_totals_or_footers_are_kept(tmp_path, lines):
    assert rows_read(tmp_path, lines)[0] == [2, 3, 4]


def test_a_thousand_with_a_point_is_not_taken_for_one(tmp_path):
    table = TableReader().table(text_file(tmp_path / "t.csv", "model,demand / A,1.000 / B,500"))
    with pytest.raises(InputError, match="could be 1 or 1000"):
        table.number(table.rows[0], 1)
