"""A ship's inspection advice, against known truths, and the routines that it reads from her files."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from dss.advice.inspection.advisor import proposal
from dss.advice.inspection.routines import WarningSource, advise_inspections
from dss.fitting.delay_time import DelayModel, InspectionRecord, posterior_delay
from dss.model.events import Event
from dss.ship.jobs import Job
from dss.ship.money import Money
from dss.ship.periods import Period
from dss.ship.routines import Effort, Routine, inspection_routine
from tests.helpers import exp
from tests.inspection_truths import Truth, record_of_advice
from tests.plants import LOOK, NORMS, PRICES, kind_of, pumps

TODAY = dt.date(2026, 6, 15)
KNOWN = 240


def inspected(count, days, effort=LOOK, is_heavy=False, **changes):
    routine = Routine(days, "Look", "a test", effort, is_heavy)
    return advise_inspections(
        kind_of(pumps(count, exp(3000)), routine=routine, **changes), InspectionRecord(), PRICES
    )


def option(advice, days):
    return next(each for each in advice.options if each.days == days)


def test_inspection_is_valued_by_what_a_breakdown_does_to_this_system():
    lone = inspected(1, 30, stated=KNOWN)
    pair = inspected(2, 30, stated=KNOWN)
    assert lone.is_firm and lone.best.days < pair.best.days
    assert lone.best.saving.value < lone.present.breakdowns.value * lone.breakdown_price.high
    assert lone.present.breakdowns.value == pytest.approx(8760 / 3000, rel=0.01)
    assert lone.best_if_sooner <= lone.best.days <= lone.best_if_later


def test_a_warning_too_short_to_catch_leaves_the_routine_as_it_is():
    known = 120
    lone = inspected(1, 30, stated=known)
    assert lone.best.days < inspected(2, 30, stated=known).best.days
    assert lone.best.days <= lone.best_if_later < lone.best_if_sooner == 30


def test_breakdowns_under_a_routine_match_the_delay_time_integral():
    truth = Truth(faults_a_year=6, with_sign=0.8, shape=2)
    long_log = replace(truth, faults_a_year=4000).findings(np.random.default_rng(3))
    advice = advise_inspections(truth.kind(stated_days=15), long_log, PRICES)
    assert option(advice, 7).breakdowns.value == pytest.approx(truth.breakdowns(7), rel=0.06)


@pytest.mark.parametrize("days", [1, 7, 91])
def test_the_share_that_breaks_down_matches_the_delay_time_integral(days):
    truth = Truth(faults_a_year=1, with_sign=0.6, shape=2)
    signs = DelayModel(np.array([0.6]), np.array([24.0 * truth.warning_days]), np.array([2.0]))
    assert 1 - signs.caught(24 * days) == pytest.approx(truth.breakdowns(days), rel=1e-4)


@pytest.mark.parametrize("recorded", [0, 1])
def test_a_long_log_gives_back_the_true_signs_even_with_no_finds_written_down(recorded):
    truth = Truth(faults_a_year=400, with_sign=0.8, warning_days=6, recorded=recorded)
    signs = posterior_delay(truth.findings(np.random.default_rng(3)), 20 * 24, 0.9, "Pump")
    assert signs.share.mean() == pytest.approx(0.8, abs=0.05)
    assert np.median(signs.median_hours) == pytest.approx(6 * 24, rel=0.2)


def test_advised_changes_pay_as_often_as_they_are_said_to():
    found = record_of_advice(150, seed=1)
    assert found.changes > 40
    assert found.paid > found.said_to_pay - 0.05
    assert found.ranges_held > 0.9
    assert 0.7 < found.true_over_claimed < 1.4


def test_a_stated_warning_time_gives_way_to_inspections_that_find_nothing():
    truth = Truth(faults_a_year=8, with_sign=0)
    kind = truth.kind(stated_days=15)
    assert advise_inspections(kind, InspectionRecord(), PRICES).best.days < 30
    advice = advise_inspections(kind, truth.findings(np.random.default_rng(1)), PRICES)
    assert advice.best.days >= 30 and advice.defects_found == 0


def test_enough_finds_make_the_advice_firm_with_nothing_stated():
    truth = Truth()
    advice = advise_inspections(truth.kind(), truth.findings(np.random.default_rng(1)), PRICES)
    assert advice.warning_from == WarningSource.LOG and advice.is_firm
    assert not inspected(1, 30).is_firm


def test_what_each_inspection_costs_is_counted():
    free = option(inspected(1, 30), 7)
    dear = option(inspected(1, 30, replace(LOOK, cost=(Money(800),))), 7)
    assert free.saving.value - dear.saving.value == pytest.approx(800 * (365 / 7 - 365 / 30))


def test_a_heavy_inspection_stays_and_plain_looks_go_between():
    advice = inspected(1, 30, Effort(16, 8, (Money(500),)), is_heavy=True, stated=KNOWN)
    assert option(advice, 7).man_hours == pytest.approx(16 * 365 / 30 + 0.5 * (365 / 7 - 365 / 30))
    assert max(each.days for each in advice.options) == 30
    assert "while it runs, and keep 'Look'" in proposal(advice)


def test_a_daily_inspection_may_be_done_less_unless_it_is_a_round_or_for_safety():
    def longest(*given, **changes):
        return max(each.days for each in inspected(2, 1, *given, **changes).options)

    assert longest() == 3.5
    assert longest(Effort(0.1, 0)) == longest(is_for_safety=True) == 1


def test_a_look_that_finds_nothing_is_done_less_only_if_that_saves_a_weeks_work():
    def advised(routine_days):
        truth = Truth(faults_a_year=8, with_sign=0, routine_days=routine_days)
        return advise_inspections(truth.kind(15), truth.findings(np.random.default_rng(1)), PRICES).best.days

    assert [advised(1), advised(30)] == [3.5, 30]


class Unit:
    def __init__(self, jobs=(), events=()):
        self.jobs = jobs
        self.events = events


def listed(title, days=None, hours=None):
    return Job(
        vessel="V", unit="U", title=title, event="inspection", interval_days=days, interval_hours=hours
    )


def logged(title, every, days_ago, **more):
    noon = dt.datetime.combine(TODAY, dt.time(12))
    dates = [noon - dt.timedelta(day) for day in range(*days_ago, -every)]
    return [Event("T", "V", "U", "", "inspection", date, None, title=title, **more) for date in dates]


@pytest.fixture
def routine_of(services):
    history = Period(TODAY - dt.timedelta(2000), TODAY)
    return lambda unit: inspection_routine(
        [unit], 12, history, NORMS.efforts, services.snapshot().logs.naming
    )


def test_the_routine_is_the_plain_look_before_a_heavy_one_and_before_the_daily_round(routine_of):
    never = [listed("Check nameplate and paint", 2), listed("Vibration analysis", 3)]
    never += [listed("Check and record running hours", 2), listed("Check and test alarms", 2)]
    jobs = [
        listed("Check oil level", 1),
        listed("Crankcase inspection", 14),
        listed("Check for vibration", 30),
    ]
    assert routine_of(Unit(never + jobs)).title == "Check for vibration"
    assert routine_of(Unit(never + jobs[:2])).is_heavy
    assert routine_of(Unit(never + jobs[:1])).is_round
    assert routine_of(Unit(never)) is None
    assert routine_of(Unit([listed("Visual inspection and test run", 7)])).days == 7


def test_a_look_takes_as_long_by_running_hours_as_by_the_calendar(routine_of):
    assert routine_of(Unit([listed("Visual inspection", hours=250)])).effort == LOOK


def test_a_logged_routine_that_has_stopped_is_not_the_present_one(routine_of):
    stopped = logged("Weekly check", 7, (1900, 700))
    assert routine_of(Unit(events=stopped)) is None
    assert routine_of(Unit(events=stopped + logged("500 h inspection", 125, (700, 0)))).days == 125


def test_a_logged_inspection_with_downtime_is_heavy(routine_of):
    assert routine_of(
        Unit(events=logged("Inspection", 91, (900, 0), man_hours=1, downtime_hours=24))
    ).is_heavy
    assert not routine_of(Unit(events=logged("Inspection", 91, (900, 0), man_hours=1))).is_heavy
