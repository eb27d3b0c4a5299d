"""Sandpiper's 25 engine lists, week by week."""

import datetime as dt

import pytest

from dss.advice.context import context_for
from dss.advice.work import actions as work
from dss.analyses.due_check import check_due_dates
from tests.real_fleet import REAL_FLEET

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not REAL_FLEET.is_dir(), reason="the real fleet is not beside the checkout"),
]
LISTS = {path.stem[-10:]: path for path in sorted(REAL_FLEET.glob("sandpiper-engine-*.xlsx"))}
OVERHAUL, BOLTS = "GE03-045", "GE02-113"
"""A job of Generator 3's overhaul, and one of Generator 2's bolts."""


def actions(dss, day):
    """Each job's code -> the action that asks for it."""
    found = dss("ship", "Sandpiper", "--on", day)["actions"]
    return {code: action for action in reversed(found) for code in action["codes"]}


def test_her_first_list_alone_says_to_order_the_parts(dss):
    dss("import", LISTS["2022-01-01"])
    found = actions(dss, "2022-01-01")
    overhaul, bolts = found[OVERHAUL]["text"], found[BOLTS]["text"]
    assert "due in 424 h. Order the parts" in overhaul
    assert "bolts: due in 1,023 h. Order the parts" in bolts


def four_in_five_of_her_january_ranges_hold(services):
    january = [dt.date.fromisoformat(day) for day in LISTS if day < "2022-02"]
    now = services.equipment(dt.date(2022, 6, 11))
    check = check_due_dates("SANDPIPER", january, services.equipment, now)
    print(f"{check.covered:.0%} of {len(check.checked)} held, {check.median_width_days} days wide.")
    assert len(check.checked) >= 30
    assert check.covered >= 0.8
    assert check.median_width_days < 120


def the_two_actions_keep_their_ids(services):
    weeks = []
    for day in LISTS:
        found = work.actions(context_for(services, "SANDPIPER", dt.date.fromisoformat(day)))
        weeks.append({code: action.id for action in reversed(found) for code in action.codes})
    assert len(weeks) == 25
    assert len({(week[OVERHAUL], week[BOLTS]) for week in weeks}) == 1


def a_deferral_of_february_stands_aside_and_returns_on_its_day(dss):
    overhaul = actions(dss, "2022-02-12")[OVERHAUL]["id"]
    dss("decide", "Sandpiper", overhaul, "defer", "--until", "2022-03-31", "--on", "2022-02-12")
    for day in ("2022-02-12", "2022-03-06", "2022-03-30"):
        assert OVERHAUL not in actions(dss, day), day
    back = actions(dss, "2022-03-31")[OVERHAUL]
    assert back["id"] == overhaul
    assert "That time is up" in back["back_because"]


def test_her_half_year_replayed(dss, services):
    """One test, as the import is most of its time."""
    dss("import", *LISTS.values())
    four_in_five_of_her_january_ranges_hold(services)
    the_two_actions_keep_their_ids(services)
    a_deferral_of_february_stands_aside_and_returns_on_its_day(dss)
