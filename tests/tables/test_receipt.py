"""What could change the answer is said, in the terminal and in the files."""

from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from table_files import rewritten, text_file, workbook

from shopbound import Changeover, InputError, MixedModel
from shopbound.tables import TableReader

ORDERS = "order,color,Line,Ship by,remark / A1,red,1,2027-01-08,<b> / A2,,2,2027-01-09,"


def test_check_prints_every_column_and_stops(cli):
    text_file(Path("orders.csv"), ORDERS)
    ran = cli("sequence", "orders.csv", "--by", "color", "--check", "-o", "plan.csv")
    assert (ran.status, ran.err, Path("plan.csv").exists()) == (0, "", False)
    for said in ("2 orders (rows 2 to 3)", "B ('color'): a stage", "E ('remark'): not used", "'(blank)'"):
        assert said in ran.out
    assert sum(line.startswith("Warning") and "schedule" in line for line in ran.out.splitlines()) == 2


def test_the_receipt_is_in_the_workbook_and_the_page(cli):
    text_file(Path("orders.csv"), ORDERS.replace("remark", "<i>"))
    ran = cli(
        "sequence",
        "orders.csv",
        "--by",
        "color",
        "-o",
        "plan.xlsx",
        "-o",
        "plan.html",
        "--save-instance",
        "i.json",
    )
    assert ran.err.startswith("Read: orders.csv: 2 orders")
    assert {"Read", "Warning"} <= {kind for kind, _ in openpyxl.load_workbook("plan.xlsx")["Receipt"].values}
    assert "Not used: &#39;order&#39;" in (page := Path("plan.html").read_text("utf-8")) and "<i>" not in page
    assert cli("gap", "i.json", "plan.xlsx", "--json").json["objective"] == 1


def test_what_a_workbook_hides_is_named(cli):
    book = openpyxl.load_workbook(
        workbook(Path("w.xlsx"), Mix=[["model", "demand"], ["A", 2], ["B", 1]], Old=[["x"]])
    )
    book["Mix"].row_dimensions[3].hidden, book["Old"].sheet_state = True, "hidden"
    book.save("w.xlsx")
    shown = cli("level", "w.xlsx", "--check").out
    assert "read row 3 too, though hidden" in shown and "the hidden sheet 'Old'" in shown


@pytest.mark.parametrize(("stored", "is_real"), [((0, 0), False), ((0, 3), True)])
def test_a_formula_that_was_saved_as_zero_is_not_zero(tmp_path, stored, is_real):
    with xlsxwriter.Workbook(path := tmp_path / "w.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["model", "demand"])
        for k, value in enumerate(stored, 1):
            sheet.write(k, 0, f"M{k}")
            sheet.write_formula(k, 1, f"={value}*1", None, value)
    table = TableReader().table(path)
    if is_real:
        assert table.number(table.rows[0], 1) == 0
    else:
        with pytest.raises(InputError, match="formula without a value"):
            table.number(table.rows[0], 1)


def test_a_percentage_is_the_level_that_it_shows(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "w.xlsx", Orders=[["fat"], [0.035], ["skim"]]))
    book.active["A2"].number_format = "0.0%"
    book.save(path)
    for spelling in ("3.5%", "3,5 %", 0.035):
        week = Changeover.from_rows(
            path, by="fat", changeovers={"fat": {(spelling, "skim"): 7, ("*", "*"): 1}}
        )
        assert week.stages[0].cost("3.5%", "skim") == 7


def test_an_ods_file_shows_its_hidden_rows(tmp_path):
    def changed(part):
        return part.replace(b"<table:table-row", b'<table:table-row table:visibility="filter"')

    notes, sample = [], Path(__file__).parents[1] / "samples" / "tables" / "orders.ods"
    TableReader(note=notes.append).table(rewritten(sample, tmp_path / "w.ods", changed), ["color"]).account()
    assert "read rows 4, 5 too, though hidden" in " ".join(notes)


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("model,qty / A,4 / B,20 / Total,24 / Spare,9", "below the total"),
        ("model,qty / A,4 / B,20 / Total,25", "not the sum of rows 2 to 3"),
        ("model,qty / A,4 / B,20 /  / shift,hours / early,8", "a second table"),
        ("model,qty,,shift,hours / A,4,,early,8 / B,20,,late,8 / ,,,night,6", "a second table"),
    ],
)
def test_another_block_is_no_data_and_gets_a_warning(tmp_path, lines, said):
    notes = []
    table = TableReader(note=notes.append).table(text_file(tmp_path / "t.csv", lines), ["model", "qty"])
    assert [row.cells for row in table.rows] == [("A", "4"), ("B", "20")]
    assert [note.kind for note in notes if said in note] == ["Warning"]


def test_a_stored_instance_with_two_spellings_of_one_name_still_opens():
    assert len(MixedModel(demand={"cr\u00e8me": 1, "cre\u0300me": 2}).demand) == 2
