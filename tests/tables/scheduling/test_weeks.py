"""Orders, lines, rates and calendars, against times that are worked out by hand."""

import datetime
import logging

import pytest

import shopbound
from shopbound import InputError, Scheduling
from shopbound.data.scheduling.timetable import timetable
from shopbound.tables.scheduling.opening_hours import shifts_in

FRIDAY = "2027-01-08 06:00"


def ends(orders, **flags):
    """When each order ends, if one line runs them as listed."""
    week = Scheduling.from_rows(orders, duration="time", **flags)
    entries = timetable(week, week._schedule([list(range(len(week.jobs)))]))["1"]
    return [week._wall_clock.cell(it.ends) for it in entries if it.job]


def test_a_shift_over_midnight_belongs_to_the_day_on_which_it_starts():
    orders = [{"time": "7 h"}, {"time": "2 h"}]
    assert ends(orders, begin=FRIDAY, shifts="Mon-Fri 22:00-06:00") == [
        "2027-01-09 05:00",
        "2027-01-11 23:00",
    ]
    assert ends(orders, begin="2027-01-11 01:00", shifts="Sun 22:00-06:00")[0] == "2027-01-18 00:00"


def test_work_goes_on_after_a_years_end():
    flags = {"begin": "31.12.2026 12:00", "shifts": "Mon-Fri 06:00-14:00"}
    for closed in (
        "2027-01-01",
        "2027-01-01 to 2027-01-03",
        [datetime.date(2027, 1, 1)],
        [{"day": "1 Jan 2027"}],
    ):
        assert ends([{"time": 180}], closed=closed, **flags) == ["2027-01-04 07:00"]
    assert ends([{"time": 180}], closed="2027-01-01 06:00-08:30", **flags) == ["2027-01-01 09:30"]


def test_shifts_hold_however_long_the_work_lasts():
    assert ends([{"time": "80 h"}] * 5, begin=FRIDAY, shifts="Fri 06:00-14:00")[-1] == "2027-12-17 14:00"


@pytest.mark.parametrize(
    "text", ["mon,tue 6-14", "Mo-Di 06.00 – 14.00", "Mon 6am to 2pm; Tue 06:00-14:00", "06:00-14:00 Mon-Tue"]
)
def test_spellings_of_shifts(text):
    assert shifts_in(text) == [(360, 840), (1800, 2280)]


@pytest.mark.parametrize("text", ["", "early", "Mon 06:00", "Mon 06:00-25:00"])
def test_other_shifts_are_refused(text):
    with pytest.raises(InputError, match="cannot be read as open hours"):
        shifts_in(text)


def test_a_due_date_that_is_past_is_late_from_then(caplog):
    orders = [{"time": 60, "due": "2027-01-06"}]
    week = Scheduling.from_rows(orders, duration="time", due="due", begin=FRIDAY)
    assert week.score({"lines": {"1": ["1"]}}) == 31 * 60
    assert "before the plan begins" in caplog.text
    with pytest.raises(InputError, match=r"row 1.*before the plan begins"):
        Scheduling.from_rows(orders, duration="time", deadline="due", begin=FRIDAY)


def test_a_bare_date_releases_at_its_start_and_plain_figures_count_the_unit():
    orders = [{"time": "90 min", "from": "2027-01-09", "due": 30}]
    week = Scheduling.from_rows(
        orders, duration="time", release="from", due="due", begin=FRIDAY, unit="hours"
    )
    assert (week.jobs[0].duration, week.jobs[0].release, week.jobs[0].due) == (1.5, 18, 30)
    assert Scheduling.from_dict(week.to_dict()) == week


ORDERS = [{"item": "a", "kg": 600}, {"item": "b", "kg": 300}]


@pytest.mark.parametrize(
    "rates",
    [
        [["kg/h", "Mixer H", "Mixer D"], ["a", 600, 300], ["b", None, 100]],
        [["kg/h", "a", "b"], ["Mixer H", 600, "-"], ["Mixer D", 300, 100]],
        [["item", "name", "Mixer H (t/h)", "Mixer D (t/h)"], ["a", "Ale", 0.6, 0.3], ["b", "Bock", 0, 0.1]],
        [["machine", "item", "kg/h"], ["Mixer H", "a", 600], ["Mixer D", "a", 300], ["Mixer D", "b", 100]],
        [["item", "line", "time (s/kg)"], ["a", "Mixer H", 6], ["a", "Mixer D", 12], ["b", "Mixer D", 36]],
    ],
)
def test_layouts_of_rates(rates):
    week = Scheduling.from_rows(ORDERS, quantity="kg", rates=rates)
    expected = [{"Mixer H": 60, "Mixer D": 120}, {"Mixer D": 180}]
    assert [job.duration for job in week.jobs] == [pytest.approx(it) for it in expected]


def test_a_time_for_each_piece_is_multiplied_by_the_quantity():
    orders = [{"n": 300, "time (s/pc)": 12}]
    assert Scheduling.from_rows(orders, duration="time", quantity="n").jobs[0].duration == pytest.approx(60)
    with pytest.raises(InputError, match="for each piece"):
        Scheduling.from_rows(orders, duration="time")


def test_a_price_among_the_rates_is_no_line(caplog):
    rates = [["item", "price", "Line 1", "Line 2"], ["a", 9, 6, 3], ["b", 8, 1, 1]]
    week = Scheduling.from_rows(ORDERS, quantity="kg", rates=rates)
    assert ([line.name for line in week.lines], "seems to be no line" in caplog.text) == (
        ["Line 1", "Line 2"],
        True,
    )


def test_a_line_needs_only_the_changeovers_of_what_it_can_run():
    orders = [{"c": "x", "t": 1, "on": "A"}, {"c": "y", "t": 1, "on": "A"}, {"c": "z", "t": 1, "on": "B"}]
    pairs = {("x", "y"): 5, ("y", "x"): 7, ("w", "z"): 3}
    lines = [{"line": "A", "c": None}, {"line": "B", "c": "w"}]
    week = Scheduling.from_rows(
        orders, by="c", duration="t", line="on", lines=lines, changeovers={"c": pairs}
    )
    assert week.score({"lines": {"A": ["2", "1"], "B": ["3"]}}) == 10


def test_a_line_may_know_its_level_in_one_stage_only():
    orders, lines = [{"c": "x", "s": "big", "t": 1}], [{"line": "A", "c": "y"}]
    week = Scheduling.from_rows(orders, by=["c", "s"], duration="t", lines=lines, weights={"c": 5, "s": 9})
    assert week.score({"lines": {"A": ["1"]}}) == 5


def test_products_lend_their_columns(caplog):
    caplog.set_level(logging.INFO)
    products = [{"code": "a", "family": "f", "time": 5}, {"code": "b", "family": "g", "time": "soon"}]
    day = shopbound.Changeover.from_rows(ORDERS, by="family", products=products)
    assert [batch.levels for batch in day.batches] == [("f",), ("g",)]
    with pytest.raises(InputError, match=r"the products, row 2, column C"):
        Scheduling.from_rows(ORDERS, duration="time", products=products)
    with pytest.raises(InputError, match="there is no product 'b'"):
        Scheduling.from_rows(ORDERS, duration="time", products=[{"item": "a", "time": 5}])
