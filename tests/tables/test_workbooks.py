import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest
from table_files import rewritten, workbook

from shopbound import InputError
from shopbound.core.files import LARGEST_FILE
from shopbound.tables import TableReader

SAMPLES = Path(__file__).parents[1] / "samples" / "tables"
SMALL = [["color", "minutes"], ["red", 1]]


@pytest.fixture
def small(tmp_path):
    return workbook(tmp_path / "small.xlsx", Orders=SMALL)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_each_kind_of_workbook_gives_the_same_table(tmp_path, suffix):
    rows = [
        [None, "Week 12"],
        [],
        [None, "order", "color", "minutes", "due"],
        [None, "0011", "crème", 2.5, datetime.date(2026, 3, 16)],
        [None, 120430, "dark\nblue", " 5.315,46", datetime.date(2026, 3, 17)],
    ]
    path = (
        workbook(tmp_path / "orders.xlsx", Orders=rows) if suffix == ".xlsx" else SAMPLES / f"orders{suffix}"
    )
    table = TableReader().table(path, ["color"])
    assert [
        (table.label(r, 0), table.label(r, 1), table.number(r, 2), table.text(r, 3)) for r in table.rows
    ] == [
        ("0011", "crème", 2.5, "2026-03-16"),
        ("120430", "dark blue", 5315.46, "2026-03-17"),
    ]
    assert table.place(table.rows[1], 2).endswith("sheet 'Orders', row 5, column D ('minutes')")


def test_a_sheet_is_found_by_its_columns_or_by_its_name(tmp_path):
    path = workbook(tmp_path / "w.xlsx", Notes=[["a", "b"], ["c", "d"]], Empty=[], Orders=SMALL)
    notes = []
    assert TableReader(note=notes.append).table(path, ["color"]).name == "Orders"
    assert "from the sheet 'Orders', and not from 'Notes'" in notes[0]
    assert TableReader(sheet="notes").table(path, ["color"]).name == "Notes"
    assert TableReader().table(Path(f"{path}:Notes")).name == "Notes"
    with pytest.raises(InputError, match=r"no sheet 'Week'. Its sheets are 'Notes', 'Empty', 'Orders'"):
        TableReader(sheet="Week").table(path)


def test_a_hidden_sheet_is_read_only_by_name(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "w.xlsx", Old=SMALL, New=SMALL))
    book["Old"].sheet_state = "hidden"
    book.save(path)
    assert TableReader().table(path).name == "New"
    assert TableReader(sheet="Old").table(path).name == "Old"


@pytest.mark.parametrize(
    ("cell", "message"), [("#DIV/0!", "holds #DIV/0!"), ("=1+1", "formula without a value")]
)
def test_a_failed_formula_is_not_a_blank(tmp_path, cell, message):
    table = TableReader().table(workbook(tmp_path / "w.xlsx", Orders=[*SMALL, ["blue", cell]]))
    with pytest.raises(InputError, match=f"row 3, column B.*{message}"):
        table.optional_number(table.rows[1], 1)


def test_a_file_is_known_by_its_content(tmp_path, small):
    (text := tmp_path / "export.xls").write_text("color\tminutes\nred\t1\n")
    for path in (text, small.rename(tmp_path / "book.csv")):
        assert TableReader().table(path).columns == SMALL[0]


def test_formatting_in_the_far_corner_does_no_harm(tmp_path, small):
    cell = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    path = rewritten(small, tmp_path / "w.xlsx", lambda part: part.replace(b"</sheetData>", cell))
    assert len(TableReader().table(path).rows) == 1


def test_a_sheet_that_spans_billions_of_cells_is_refused(tmp_path, small):
    cell = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    path = rewritten(small, tmp_path / "w.xlsx", lambda part: part.replace(b"</sheetData>", cell))
    with pytest.raises(InputError, match="too large"):
        TableReader().table(path)


def test_an_ods_file_that_repeats_a_cell_billions_of_times_is_refused(tmp_path):
    def filled(part):
        repeat = b'table:number-columns-repeated="16384"'
        return part.replace(repeat, repeat + b' office:value-type="float" office:value="1"')

    with pytest.raises(InputError, match="too large"):
        TableReader().table(rewritten(SAMPLES / "orders.ods", tmp_path / "w.ods", filled))


@pytest.mark.parametrize(
    ("claimed", "message"), [(LARGEST_FILE + 1, "unpacks to more than"), (10, "damaged")]
)
def test_no_more_is_unpacked_than_is_claimed_and_allowed(small, claimed, message):
    with zipfile.ZipFile(small, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 1_000_000)
        archive.getinfo("xl/padding.xml").file_size = claimed
    with pytest.raises(InputError, match=message):
        TableReader().table(small)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_workbook_that_is_cut_short_is_refused(tmp_path, small, suffix):
    content = (small if suffix == ".xlsx" else SAMPLES / f"orders{suffix}").read_bytes()
    (path := tmp_path / f"cut{suffix}").write_bytes(content[: len(content) // 3])
    with pytest.raises(InputError, match="cut short"):
        TableReader().table(path)
