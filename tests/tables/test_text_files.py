import csv

import pytest
from table_files import csv_file, text_file

from shopbound import InputError
from shopbound.tables import TableReader

ROWS = [["order", "color", "minutes"], ["0011", "crème", "2.5"], ["A7", "red, dark", "14"]]
MEANT = [("0011", "crème", 2.5), ("A7", "red, dark", 14)]
CLEAN = 'order,color,minutes\n0011,crème,2.5\nA7,"red, dark",14\n'


def read(path, **options):
    notes = []
    table = TableReader(note=notes.append, **options).table(path, ROWS[0])
    order, color, minutes = map(table.column, ROWS[0])
    rows = [
        (table.label(row, order), table.label(row, color), table.number(row, minutes)) for row in table.rows
    ]
    return rows, " ".join(notes)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t|")
def test_encodings_separators_quotes_and_line_ends_change_nothing(tmp_path, encoding, delimiter):
    for end, quoting in (("\n", csv.QUOTE_ALL), ("\r\n", csv.QUOTE_MINIMAL), ("\r", csv.QUOTE_MINIMAL)):
        path = csv_file(
            tmp_path / "t.csv", ROWS, encoding, delimiter=delimiter, lineterminator=end, quoting=quoting
        )
        assert read(path)[0] == MEANT


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (CLEAN.rstrip(), ""),
        (CLEAN + "\n,,\n  \n\x1a", ""),
        ("sep=,\n" + CLEAN, ""),
        (f"```csv\n{CLEAN}```\n", ""),
        (CLEAN.replace("\n", ",,,\n"), ""),
        (CLEAN.replace("order,color,minutes", " Order , COLOR,Minutes (min)"), ""),
        (CLEAN.replace("0011", '="0011"').replace("è", "e\u0300"), ""),
        (CLEAN.replace("red, dark", "red,\n dark"), ""),
        (',order,color,minutes\n0,0011,crème,2.5\n1,A7,"red, dark",14\n', ""),
        ("order;color;minutes\n0011;crème;2,5\nA7;red, dark;14,0\n", ""),
        ("Cutting list by color\n\nPrinted:,Monday\n" + CLEAN, "skipped rows 1, 3, above the header"),
        ("0,1,2\n" + CLEAN, "skipped row 1, above the header"),
        (CLEAN.replace("minutes\n", "minutes\n,,[min]\n"), "row 2 (units)"),
        (CLEAN.replace("A7", "order,color,minutes\nA7"), "row 3 (the header again)"),
        (CLEAN.replace("minutes\n", "minutes\n,,-\n"), "row 2 (units)"),
        (CLEAN + "Total,,16.5\n", "row 4 (totals)"),
        (
            CLEAN.replace("minutes", "minutes,remark").replace("14", "14,rush"),
            "end of row 2 were read as blank",
        ),
    ],
)
def test_what_is_no_data_is_passed_over_with_a_note(tmp_path, text, note):
    (path := tmp_path / "t.csv").write_bytes(text.encode())
    rows, notes = read(path)
    assert rows == MEANT
    assert note in notes if note else not notes


@pytest.mark.parametrize("row", ["Total,white,3", "-,-,-"])
def test_a_row_that_only_looks_like_totals_or_units_is_kept(tmp_path, row):
    for lines in (f"a,b,c / {row} / A7,red,14", f"a,b,c / A7,red,14 / {row}"):
        assert len(TableReader().table(text_file(tmp_path / "t.csv", lines)).rows) == 2


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("cp1251", "белый"), ("gbk", "深蓝色油漆"), ("cp932", "しろいドア"), ("cp949", "파란색")],
)
def test_a_code_page_is_guessed_aloud(tmp_path, encoding, word):
    rows, notes = read(csv_file(tmp_path / "t.csv", [ROWS[0], ["1", word, "2"]], encoding))
    assert rows == [("1", word, 2)]
    assert word in notes and "--encoding" in notes


def test_a_named_encoding_is_used(tmp_path):
    path = csv_file(tmp_path / "t.csv", [ROWS[0], ["1", "żółty", "2"]], "cp1250")
    assert read(path, encoding="cp1250") == ([("1", "żółty", 2)], "")


def test_one_column_is_not_split_at_its_spaces(tmp_path):
    table = TableReader().table(text_file(tmp_path / "t.csv", "paint color / RAL 9010 / RAL 9005"))
    assert [row.cells for row in table.rows] == [("RAL 9010",), ("RAL 9005",)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"order,color,minutes\n", "no rows below it"),
        (
            b"order,colour,minutes\n1,red,2\n",
            "no column 'color'. Its columns are 'order', 'colour', 'minutes'",
        ),
        (b"order,color,Color ,color,minutes\n1,a,b,c,2\n", "B and D are both called 'color'"),
        (b"order,color,minutes\n1,red,2,5\n", "row 2: runs past the header"),
        (b'order,color,minutes\n1,"red,2\n2,blue,3\n', "row 2: a quote is opened"),
        (b"order,color,minutes\n1,red,2\n2,blue,3\n3,wh", "row 4: stops early"),
        (b"order,color,minutes\n1,,2\n", r"row 2, column B \('color'\): is empty"),
        (b"order,color,minutes\n1,red,2 min\n", r"row 2, column C .*'2 min' is not a number"),
        (b"order,color,minutes\n1,#N/A,2\n", "holds #N/A"),
        ("order,color,minutes\n1,crème brûlée,2\n".encode() + b"2,cr\xe8me,3\n", "row 3: is not valid UTF-8"),
        (bytes(range(1, 9)) * 50, "neither text nor a workbook"),
        (b"a" + b"," * 20_000 + b"b\n", "too large"),
        (b"a\n" * 1_100_000, "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_refused_with_its_place(tmp_path, content, message):
    (path := tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"t.csv.*{message}"):
        read(path)
