"""One parser for each kind of value."""

from datetime import datetime

import pytest

from shopbound import InputError
from shopbound.data.cells import is_error
from shopbound.tables import TableReader
from shopbound.tables.dates import read_dates
from shopbound.tables.periods import calendar_of
from shopbound.tables.units import unit_in


def column(*cells):
    return TableReader().from_rows([["n", "value"], *enumerate(cells, 10)])


@pytest.mark.parametrize(
    "text",
    ["1:30", "01:30:00", "90 min", "90min.", "1 h 30", "1h30m", "1.5 hours", "1,5 Std", "5400 s", "90'"],
)
def test_a_duration_is_in_minutes(text):
    table = column(text)
    assert table.measure(table.rows[0], 1).time_in(1) == 90


@pytest.mark.parametrize(
    ("heading", "minutes", "per"),
    [
        ("time (min)", 1, None),
        ("setup_hours", 60, None),
        ("SetupTimeSec", 1 / 60, None),
        ("capacity [h/week]", 60, 10_080),
        ("cases/h", None, 60),
        ("Units per hour", None, 60),
        ("min stock", None, None),
        ("second shift", None, None),
    ],
)
def test_a_heading_gives_its_unit(heading, minutes, per):
    assert (unit_in(heading).minutes, unit_in(heading).per_minutes) == (minutes, per)


def test_error_values_are_known_in_any_language():
    assert all(
        map(
            is_error,
            ["#N/A", "#NV", "#¡VALOR!", "#¿NOMBRE?", "#ЗНАЧ!", "#Н/Д", "#DEEL/0!", "Err:502", "####"],
        )
    )
    assert not any(map(is_error, ["#FF0000", "#1", "# 4", "#red", "Error"]))


@pytest.mark.parametrize(
    "text",
    [
        "2027-01-08 14:00",
        "8.1.2027 14:00",
        "8 Jan 2027 2 PM",
        "Fri, January 8, 2027 14:00:00",
        "2027-01-08T14:00",
    ],
)
def test_a_date_may_be_spelt_in_many_ways(text):
    table = column(text, None)
    assert read_dates(table, table.rows, 1, None) == [(datetime(2027, 1, 8, 14), True), None]


def test_the_column_or_the_user_says_whether_the_day_comes_first():
    settled, unsettled = column("1/8/2027", "1/13/2027"), column("1/8/2027")
    assert read_dates(settled, settled.rows, 1, None)[0] == (datetime(2027, 1, 8), False)
    assert read_dates(unsettled, unsettled.rows, 1, "dmy")[0].when == datetime(2027, 8, 1)
    with pytest.raises(InputError, match=r"row 1.*--dates"):
        read_dates(unsettled, unsettled.rows, 1, None)


@pytest.mark.parametrize(
    "ordered",
    [
        "Nov-26|Dec-26|Jan-27",
        "11/2026|12/2026|01/2027",
        "112026|122026|12027",
        "Dez 2026|Jan 2027|Feb 2027",
        "2026M11|2026M12|2027M01",
        "2026-W52|2026-W53|2027-W01",
        "KW 52/2027|KW 1/2028|KW 2/2028",
        "202652|202653|202701",
        "Q4 2026|Q1 2027|Q2 2027",
        "Thu|Fri|Mon",
        "2027-01-07|2027-01-08|2027-01-11",
        "31.01.2027|28.02.2027|31.03.2027",
        "12/28/2026|1/4/2027|1/11/2027",
        "28-Dec|4-Jan|11-Jan",
        "P9|P10|P11",
        "2026年11月|2026年12月|2027年1月",
    ],
)
def test_periods_come_in_calendar_order(ordered):
    names = ordered.split("|")
    found = calendar_of([names[2], names[0], names[1]], 100)
    assert (found.names, found.added, found.doubt) == (names, [], "")


@pytest.mark.parametrize(
    ("names", "added"),
    [
        ("2026-W52|2027-W01|2027-W02", "2026-W53"),
        ("Nov|Jan|Feb", "Dec"),
        ("Week 1|Week 2|Week 4", "Week 3"),
        ("2027-01-04|2027-01-18|2027-01-25", "2027-01-11"),
    ],
)
def test_a_gap_between_periods_is_found(names, added):
    assert calendar_of(names.split("|"), 100).added == [added]
