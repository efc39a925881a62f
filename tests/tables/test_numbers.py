import pytest
from hypothesis import given
from hypothesis import strategies as st
from table_files import csv_file

from shopbound import InputError
from shopbound.data.cells import readings
from shopbound.tables import TableReader, fold


def column(folder, cells, delimiter=";", **options):
    rows = [["name", "figure"], *(["a", cell] for cell in cells)]
    table = TableReader(**options).table(csv_file(folder / "t.csv", rows, delimiter=delimiter))
    return [table.number(row, 1) for row in table.rows]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ([" 5.315,46", "12"], [5315.46, 12]),
        (["5,315.46", "1 200,5", "1'200.5", "1\u00a0200"], [5315.46, 1200.5, 1200.5, 1200]),
        (["1.5e+01", "−2", "１２", ",5", "0.125"], [15, -2, 12, 0.5, 0.125]),
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1.234", "1.234.567"], [1234, 1234567]),
    ],
)
def test_a_figure_is_read_by_its_own_form_or_by_its_neighbours(tmp_path, cells, values):
    assert column(tmp_path, cells) == values


@pytest.mark.parametrize("cells", [["1,234", "7"], ["1.234", "7"], ["1,234", "2,5", "2.5"]])
def test_an_open_decimal_mark_is_refused(tmp_path, cells):
    with pytest.raises(InputError, match=r"row 2, column B .* could be 1\.234 or 1234.*--decimal"):
        column(tmp_path, cells)


def test_the_mark_can_be_named_or_follow_from_the_separator(tmp_path):
    assert column(tmp_path, ["1,234"], decimal="comma") == [1.234]
    assert column(tmp_path, ["1,234"], decimal="point") == [1234]
    assert column(tmp_path, ["1.234"], delimiter=",") == [1.234]


@pytest.mark.parametrize("cell", ["nan", "inf", "1_000", "1,2,3", "0:30", "12%", "1e999", "2026-03-16"])
def test_what_is_no_plain_number_is_refused(tmp_path, cell):
    with pytest.raises(InputError, match="is not a number"):
        column(tmp_path, [cell])


@given(st.integers(0, 10**11))
def test_grouped_figures_read_back_under_either_mark(cents):
    english = f"{cents // 100:,}.{cents % 100:02}"
    assert readings(english) == {"point": cents / 100}
    assert readings(english.translate(str.maketrans(",.", ".,"))) == {"comma": cents / 100}


def test_labels_match_whatever_their_type_but_keep_their_zeros():
    assert fold(120430.0) == fold("120430.0") == fold(" 120430") == fold(120430)
    assert fold("Dark\nBLUE ") == fold("dark blue")
    assert fold("0011") != fold(11)
    assert fold("1.10") != fold("1.1")
