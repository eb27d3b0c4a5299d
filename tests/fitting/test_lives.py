"""From events to lives, worked by hand."""

import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.fitting.history import history_of
from dss.fitting.lives import lives_of
from dss.fitting.unit_clock import Observation
from dss.model.events import Event
from dss.model.evidence import Subject
from tests.helpers import AWKWARD

DAY_0 = dt.datetime(2020, 1, 1)


def event(what, day=None, hours=None, part="", unit="P"):
    return Event("pump", "", unit, part, what, None if day is None else DAY_0 + dt.timedelta(day), hours)


def lives(*events, part="", log_ends=None, **stated):
    rows = lives_of(history_of(events, part, Observation(**stated), log_ends).spans).rows()
    return {(row["event"], row["from_age"] if row["known_age"] else None, row["hours"]) for row in rows}


def test_a_log_of_hours_is_observed_from_zero():
    events = [
        event("failure", hours=100),
        event("overhaul", hours=250),
        event("failure", hours=260),
        event("reading", hours=300),
    ]
    assert lives(*events) == {
        ("failure", 0, 100),
        ("suspension", 0, 150),
        ("failure", 0, 10),
        ("suspension", 0, 40),
    }


def test_a_dated_log_has_no_age_until_a_renewal():
    events = [event("reading", 0, 5000), event("failure", 30, 5400), event("failure", 60, 5900)]
    assert lives(*events) == {("failure", None, 400), ("failure", 0, 500)}


def test_a_unit_of_known_age_at_the_stated_start_is_left_truncated():
    events = [event("installed", -100, 0), event("failure", 100, 2000)]
    assert lives(*events, observed_from=DAY_0.date()) == {("failure", 1000, 2000)}


def test_two_failures_at_one_hour_both_count():
    assert lives(event("failure", hours=50), event("failure", hours=50)) == {
        ("failure", 0, 50),
        ("failure within", 0, 1),
    }


def test_hours_come_from_readings_or_from_stated_use_and_the_notes_say_which():
    between = [event("overhaul", 0, 100), event("failure", 10), event("reading", 40, 500)]
    assert lives(*between) == {("failure", 0, 100), ("suspension", 0, 300)}
    assert "between the counter readings" in history_of(between).notes[0]
    dates_only = [event("overhaul", 0), event("failure", 10)]
    assert lives(*dates_only) == set() and "--hours-per-day" in history_of(dates_only).notes[0]
    ends = {"": DAY_0 + dt.timedelta(15)}
    assert lives(*dates_only, hours_per_day=8, log_ends=ends) == {("failure", 0, 80), ("suspension", 0, 40)}
    assert "stated use of 8 h a day" in history_of(dates_only, stated=Observation(hours_per_day=8)).notes[0]


def test_a_part_is_renewed_by_its_own_jobs_and_the_units_overhaul():
    events = [
        event("failure", hours=100, part="Seal"),
        event("failure", hours=170, part="shaft"),
        event("overhaul", hours=300),
    ]
    assert lives(*events, part="seal") == {("failure", 0, 100), ("suspension", 0, 200)}
    assert lives(*events) == {("failure", 0, 100), ("failure", 0, 70), ("suspension", 0, 130)}


def test_a_replaced_counter_is_reported_and_leaves_one_known_life(dss, services):
    assert (
        "Row 4: the hour counter of FO pump falls"
        in dss("import", AWKWARD / "counter-replaced.csv")["notes"][0]
    )
    found = services.refits().of_log(Subject("FO pump"))
    assert [(row["event"], row["hours"]) for row in found.lives.rows()] == [("suspension", 2700)]
    assert "Row 4" in found.notes[0] and "only open a unit's record" in found.notes[1]


@given(
    st.lists(
        st.tuples(
            st.sampled_from("PQ"), st.sampled_from(["failure", "overhaul", "reading"]), st.integers(1, 50)
        ),
        min_size=1,
    )
)
def test_lives_hold_every_failure_and_every_hour_in_any_order(rows):
    found = lives_of(history_of([event(what, hours=hours, unit=unit) for unit, what, hours in rows]).spans)
    assert found.failures == sum(what == "failure" for _, what, _ in rows)
    ends = [max((hours for name, _, hours in rows if name == unit), default=0) for unit in "PQ"]
    assert found.running_hours == pytest.approx(sum(ends))


@pytest.mark.parametrize(
    "same_day",
    [
        [event("installed", 150, 0), event("failure", 150, 3000)],
        [event("installed", 150, 3000), event("failure", 150, 3000)],
        [event("overhaul", 150, 2990), event("failure", 150, 3000)],
        [event("overhaul", 150), event("failure", 150.6, 3000)],
    ],
)
def test_a_breakdown_comes_before_the_work_of_the_same_day(same_day):
    end = event("reading", 200, 1000 + (3000 if same_day[0].hours != 0 else 0))
    assert lives(event("installed", 0, 0), *same_day, end) == {("failure", 0, 3000), ("suspension", 0, 1000)}


def test_a_unit_removed_and_another_installed_on_one_day():
    swap = [event("installed", 150, 3000), event("suspension", 150, 3000)]
    assert lives(event("installed", 0, 0), *swap, event("failure", 400, 7000)) == {
        ("suspension", 0, 3000),
        ("failure", 0, 4000),
    }


def test_several_lines_of_one_breakdown_are_one_failure():
    by_part = [event("failure", hours=3000, part=part) for part in ("seal", "bearing")]
    by_order = [event("failure", hours=hours)._replace(work_order="W2") for hours in (5000, 5000)]
    assert lives(*by_part, *by_order) == {("failure", 0, 3000), ("failure", 0, 2000)}


def test_a_stated_start_invents_no_running_time():
    long_ago = {"observed_from": dt.date(2010, 1, 1), "hours_per_day": 20}
    assert lives(event("installed", 0), event("failure", 100), **long_ago) == {("failure", 0, 2000)}
    assert lives(event("failure", 100, 900), **long_ago) == {("failure", None, 900)}


def test_rows_with_hours_only_take_their_place_among_dated_ones():
    undated = [event("failure", hours=3000), event("failure", hours=5000)]
    assert lives(*undated, event("reading", 0, 5500)) == {
        ("failure", 0, 3000),
        ("failure", 0, 2000),
        ("suspension", 0, 500),
    }
    renewed = [
        event("installed", 0, 0),
        event("failure", 200, 3000),
        event("installed", 201, 0),
        event("failure", 400, 3100),
    ]
    assert lives(*renewed, event("inspection", hours=500)) == {("failure", 0, 3000), ("failure", 0, 3100)}


def test_each_import_keeps_its_own_use_a_day():
    rows = [event("installed", 0), event("failure", 100), event("failure", 200)]
    stated = [row._replace(hours_per_day=use) for row, use in zip(rows, (20, 20, 2), strict=True)]
    assert lives(*stated) == {("failure", 0, 2000), ("failure", 0, 200)}
