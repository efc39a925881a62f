"""Orders that have a column of run times for each line."""

import pytest
from table_files import text_file

from shopbound import InputError, Scheduling


def durations(tmp_path, rows, **flags):
    week = Scheduling.from_rows(text_file(tmp_path / "orders.csv", rows), duration="L*", **flags)
    return [{line.name: job.duration_on(line.name) for line in week.lines} for job in week.jobs]


@pytest.mark.parametrize("unit", [" hrs", " (h)", "_hours", " [hours]"])
def test_each_column_is_a_line_and_a_gap_bars_it(tmp_path, unit):
    rows = f"order,Line A{unit},Line 2{unit} / a,2,0.5 / b,,1 / c,3,x / d,0,1"
    found = durations(tmp_path, rows)
    assert [list(it.values()) for it in found] == [[120, 30], [None, 60], [180, None], [None, 60]]
    assert list(found[0]) == ["Line A", "Line 2"]


def test_the_lines_allowed_still_count(tmp_path):
    assert durations(tmp_path, "order,on,L1,L2 / a,L2,5,7", line="on") == [{"L1": None, "L2": 7}]


@pytest.mark.parametrize(
    ("rows", "flags", "said"),
    [
        ("order,L1,L2 / a,5,7 / b,,", {}, "row 3.*no run time"),
        ("order,L1,L2 / a,5,3.o", {}, "row 2, column C"),
        ("order,Line H,Line K / a,5,7", {}, "the same unit"),
        ("order,L1,L2 / a,5,7", {"lines": [{"line": "L1"}, {"line": "L3"}]}, "no line 'L2'"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, rows, flags, said):
    with pytest.raises(InputError, match=said):
        durations(tmp_path, rows, **flags)


def test_the_command_to_type_names_them_all(cli, tmp_path):
    text_file(tmp_path / "orders.csv", "SO #,Line 1 hrs,Line 2 hrs / a,2,3 / b,1, / c,3.o,1")
    assert "--duration 'Line * hrs'" in cli("schedule", "orders.csv").err
