import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from table_files import csv_rows

from shopbound import InputError
from shopbound.tables import TableReader
from shopbound.tables.values import as_cell
from shopbound.views.csv_files import write_csv
from shopbound.views.presentation import Sheet
from shopbound.views.workbooks import write_workbook

RISKY = ["=1+1", "+A1", "-A1", "@SUM(A1)", "'=1", "{=A1}", "0011", "mailto:a", "<r>x</r>"]

texts = st.text("ab01 é中=+-@'\",;|\t\n.", min_size=1, max_size=8).map(str.strip).filter(bool)
figures = st.floats(0, 1e12) | st.integers(0, 10**12)


@settings(max_examples=150)
@given(rows=st.lists(st.tuples(texts, figures, texts), min_size=1, max_size=5))
def test_a_csv_file_reads_back(tmp_path, rows):
    write_csv(path := tmp_path / "t.csv", Sheet("", ["name", "cost", "remark"], rows))
    grid = TableReader().grid(path)
    assert [(row.cells[0], grid.number(row, 1), row.cells[2]) for row in grid.rows[1:]] == rows


@settings(max_examples=5)
@given(rows=st.lists(st.tuples(texts, figures), min_size=10, max_size=30))
def test_a_workbook_reads_back(tmp_path, rows):
    write_workbook(path := tmp_path / "t.xlsx", [Sheet("Plan", ["name", "cost"], rows)])
    names, costs = zip(*(row.cells for row in TableReader().grid(path).rows[1:]), strict=True)
    assert list(names) == [name for name, _ in rows]
    assert list(costs) == pytest.approx([cost for _, cost in rows], rel=1e-15)


def test_text_stays_text(tmp_path):
    sheet = Sheet("Plan", ["=name"], [[text] for text in RISKY])
    write_workbook(tmp_path / "t.xlsx", [sheet])
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A"]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(t, "s", None) for t in ["=name", *RISKY]]
    write_csv(tmp_path / "t.csv", sheet)
    assert not any(cell[0] in "=+-@" for (cell,) in csv_rows(tmp_path / "t.csv"))


def test_a_date_stays_a_date(tmp_path):
    moments = [datetime.datetime(2026, 3, 16), datetime.datetime(2026, 3, 16, 6, 30)]
    row = [*map(as_cell, moments), "2026-03-16"]
    write_workbook(path := tmp_path / "t.xlsx", [Sheet("Plan", ["a", "b", "c"], [row])])
    assert [cell.value for cell in openpyxl.load_workbook(path).active[2]] == [*moments, "2026-03-16"]


def test_any_title_makes_a_sheet_name(tmp_path):
    write_workbook(
        path := tmp_path / "t.xlsx", [Sheet(title, ["a"], []) for title in ["a/b", "A:B", "", "x" * 40]]
    )
    assert openpyxl.load_workbook(path).sheetnames == ["a b", "A B 2", "Sheet", "x" * 31]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "t.xlsx").write_text("last week")
    with pytest.raises(InputError, match="too large for Excel"):
        write_workbook(path, [Sheet("Plan", ["a"], [["x" * 40_000]])])
    assert [file.read_text() for file in tmp_path.iterdir()] == ["last week"]
