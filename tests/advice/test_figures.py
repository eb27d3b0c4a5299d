"""Each kind of advice, on small synthetic plants, against closed forms and plain simulations."""

import datetime as dt
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

from dss.advice.crew.workload import Planned, advise_crew, mean_wait
from dss.advice.deferral.assessment import Assessor, Measure
from dss.advice.deferral.deficiencies import Deficiency, DeficiencyType
from dss.advice.effects import breakdown_effects
from dss.advice.overhaul.intervals import (
    Reason,
    Verdict,
    advise_overhauls,
    clusters_after_overhaul,
    failures_by_age,
    long_run_breakdowns,
)
from dss.advising import TypeView
from dss.calculators.staffing import staff
from dss.engine.crew import Crew, Person
from dss.engine.running import Run
from dss.fitting.estimate.chains import Chain, Step
from dss.ship.passage import Passage
from dss.ship.routines import Effort, Interval
from dss_spares.stock import advise_spares
from tests.helpers import catalog, example, exp, fixed, system, weibull
from tests.plants import NORMS, PRICES, failures_between_overhauls, kind_of, particulars, prices, pumps

TODAY = dt.date(2026, 6, 15)


def spares_for(kind, lead_days=60, service_level=0.95):
    reserves = kind.members[0].reserves
    view = TypeView(kind.name, kind.units, kind.breakdowns, True, reserves, False, (), None, (), False)
    return advise_spares(view, lead_days, service_level)


@pytest.mark.parametrize(("level", "sets"), [(0.5, 2), (0.9, 3), (0.95, 4), (0.99, 5)])
def test_spares_meet_the_reference_case(level, sets):
    pair = kind_of(pumps(2, exp(4000), kind="parallel"))
    advice = spares_for(pair, lead_days=2000 / 24, service_level=level)
    met = [stock.met_at_once.value for stock in advice.stocks[1:5]]
    assert met == pytest.approx([0.368, 0.736, 0.920, 0.981][: len(met)], abs=0.0005)
    assert advice.advised.sets == sets
    assert advice.sails_with_orders_open == pytest.approx(1 - math.exp(-1), abs=0.002)


def test_a_shortage_stops_the_ship_only_once_the_reserve_is_gone():
    lone = spares_for(kind_of(pumps(1, exp(40_000)))).stocks[1]
    pair = spares_for(kind_of(pumps(2, exp(80_000), kind="parallel"))).stocks[1]
    a_year = 8760 / 40_000
    short = 1 - math.exp(-a_year * poisson.sf(0, a_year * 60 / 365))
    assert lone.stops_ship.value == pytest.approx(short, rel=0.02)
    assert pair.runs_short.value == pytest.approx(short, rel=0.02)
    assert pair.stops_ship.value < 0.05 * short


@pytest.mark.parametrize("renews", [True, False])
def test_breakdowns_between_overhauls_match_a_plain_simulation(renews):
    policy = {} if renews else {"policy": {"name": "minimal"}}
    kind = kind_of(pumps(1, weibull(2.2, 5000), **policy))
    intervals = np.array([3000.0, 6000.0, 12_000.0])
    simulated = [failures_between_overhauls(2.2, 5000, hours, renews) * 8760 / hours for hours in intervals]
    assert [long_run_breakdowns(kind, hours).mean() for hours in intervals] == pytest.approx(
        simulated, rel=0.015
    )


def test_the_effect_of_a_breakdown_is_as_in_the_markov_chain():
    systems = [pumps(1, exp(500), repair=fixed(10)), pumps(2, exp(500), repair=exp(10))]
    lone, pair = (found["P1"] for found in breakdown_effects(systems, Run(seed=5)))
    assert lone.stops == pytest.approx(1) and lone.hours == pytest.approx(10, rel=0.02)
    # With one under repair, the other fails first with a chance of 1/51. Both are then mended at once.
    assert pair.stops == pytest.approx(1 / 51, rel=0.1)
    assert pair.hours == pytest.approx(5 / 51, rel=0.15)


def overhauled(life, hours, count=1, **changes):
    kind = kind_of(pumps(count, life), interval=Interval(hours, "a test"), **changes)
    return advise_overhauls(kind, PRICES, 24)


def test_what_wears_is_overhauled_sooner_only_where_a_breakdown_stops_the_ship():
    assert overhauled(weibull(4, 8000), 8000).verdict == Verdict.SHORTEN
    assert overhauled(weibull(4, 8000), 8000, count=2).verdict != Verdict.SHORTEN


@given(st.floats(300, 50_000), st.floats(0.5, 1), st.floats(1000, 20_000))
def test_what_does_not_wear_is_never_overhauled_sooner(scale, shape, hours):
    assert overhauled(weibull(shape, scale), hours).verdict != Verdict.SHORTEN


def test_an_extension_saves_the_overhauls_left_out_and_is_barred_for_safety_or_with_no_log():
    priced = replace(NORMS.efforts.repair, cost_is_assumed=False)
    advice = overhauled(exp(20_000), 800, repair=priced)
    assert (advice.verdict, advice.advised.hours) == (Verdict.EXTEND, 1000)
    assert advice.advised.saving.value == pytest.approx((8760 / 800 - 8760 / 1000) * 3500, rel=0.01)
    assert overhauled(exp(20_000), 800).verdict == Verdict.KEEP  # the breakdown's price is assumed
    assert overhauled(exp(20_000), 4000, repair=priced).verdict == Verdict.KEEP  # too little for a letter
    assert overhauled(exp(20_000), 800, is_logged=False).reason == Reason.NO_HISTORY
    assert overhauled(exp(20_000), 800, is_for_safety=True).reason == Reason.SAFETY


@pytest.mark.parametrize(("first_failure", "is_clustered"), [(300, True), (3000, False)])
def test_failures_just_after_overhauls_are_noticed(first_failure, is_clustered):
    cycle = [Step(first_failure, "failure"), Step(8000 - first_failure, "overhaul")]
    bands = failures_by_age([Chain(cycle * 4, since_overhaul=0.0)], 8000)
    assert sum(band.hours_run for band in bands) == 32_000
    assert clusters_after_overhaul(bands) == is_clustered


def test_the_wait_for_a_repairer_matches_the_queue_formulas():
    busy = np.array([0.6])
    hours = np.array([5.0])
    assert mean_wait(1, busy, hours) == pytest.approx(5 * 0.6 / 0.4)
    assert mean_wait(2, busy, hours) == pytest.approx(5 * 0.3**2 / (1 - 0.3**2))


PLANT = [kind_of(pumps(1, exp(900)), repair=Effort(20, 10))]


@given(st.none() | st.integers(1, 9), st.floats(0, 30_000), st.booleans(), st.floats(100, 1e6))
def test_no_crew_is_advised_below_safe_manning_or_with_nobody_to_repair(manning, planned, watches, day_rate):
    ship = particulars(safe_manning=manning, keeps_watches=watches)
    advice = advise_crew(PLANT, Planned(known=planned), ship, NORMS, prices(day_rate=day_rate))
    assert len(advice.levels) > 1 and min(level.engineers for level in advice.levels) == 2
    if manning is None:
        assert advice.recommended is None
    else:
        assert advice.recommended >= manning
        assert advice.level(advice.recommended).hours_a_week.value <= 91


@pytest.mark.parametrize("ratings", [0, 1, 6])
def test_the_crews_hours_are_the_sum_of_her_work_and_ratings_keep_no_watch(ratings):
    ship = particulars(keeps_watches=True, safe_manning=2, ratings=ratings)
    advice = advise_crew(PLANT, Planned(known=3000), ship, NORMS, PRICES)
    maintenance = (3000 + 20 * 8760 / 900) * 7 / 365
    duties = 168 + 40
    each = max((maintenance + duties) / (4 + ratings), duties / 4)
    assert advice.level(4).hours_a_week.value == pytest.approx(each, rel=0.01)
    assert not advice.level(2).keeps_rest_hours and advice.recommended > 2


def test_one_systems_cheapest_crew_has_somebody_to_repair():
    result = staff([system(example("cooling", mission_hours=24))], Run(2000), catalog())
    assert min(result.levels, key=lambda level: level.total_cost).repairers == 0
    assert result.recommended == result.best.staff == 2


def assessed(kind, wrong, hours, with_mitigations=False, **matter):
    assessor = Assessor(TODAY, Crew((Person(),) * 3, 1), Run(seed=2), kind.name, kind.warning_hours)
    member = kind.members[-1]
    passages = [Passage(TODAY, each / 24) for each in hours]
    return assessor.assess(Deficiency(wrong, member.name, **matter), member, passages, with_mitigations)


def test_sailing_without_the_standby_adds_the_risk_of_the_markov_chain():
    found = assessed(kind_of(pumps(2, exp(5000), repair=exp(10))), DeficiencyType.OUT, [120, 500])
    assert found.must_hold == ["P1"] and not found.stops_system
    assert found.onward[0].if_waiting.value == pytest.approx(1 - math.exp(-120 / 5000), rel=0.06)
    assert found.onward[1].added.value == pytest.approx(1 - math.exp(-0.1) - 1.952e-4, rel=0.03)


def test_an_overdue_overhaul_adds_the_difference_between_the_old_unit_and_a_new_one():
    kind = kind_of(pumps(1, weibull(3, 9000), age_hours=8000))
    (onward,) = assessed(kind, DeficiencyType.OVERHAUL, [500]).onward
    old = 1 - math.exp((8000 / 9000) ** 3 - (8500 / 9000) ** 3)
    assert onward.added.value == pytest.approx(old - (500 / 9000) ** 3, rel=0.03)


def test_a_defect_is_the_graver_the_sooner_it_breaks_down():
    kind = kind_of(pumps(1, exp(50_000)))
    risks = [
        assessed(replace(kind, warning_hours=hours), DeficiencyType.DEFECT, [200]).onward[0].added
        for hours in (200, 20_000)
    ]
    assert risks[0].value > 0.3 and risks[1].value < 0.03


@pytest.mark.parametrize(
    ("days_late", "interval_days", "share"), [(26, 360, 0.1), (900, 360, 1), (900, 30, 0.1)]
)
def test_an_overdue_job_counts_by_how_late_it_is(days_late, interval_days, share):
    kind = kind_of(pumps(1, exp(10_000)))
    due = TODAY - dt.timedelta(days_late)
    (onward,) = assessed(kind, DeficiencyType.JOB, [480], due=due, interval_days=interval_days).onward
    assert onward.added.value == pytest.approx(math.exp(-0.048) - math.exp(-0.048 * (1 + share)), rel=0.1)


def test_stopping_a_unit_with_a_defect_leaves_the_risk_of_its_partner_alone():
    found = assessed(kind_of(pumps(2, exp(5000))), DeficiencyType.DEFECT, [500], with_mitigations=True)
    (stopped,) = [mitigation for mitigation in found.mitigations if mitigation.measure == Measure.STOP]
    assert stopped.risk.value == pytest.approx(1 - math.exp(-0.1), rel=0.03)
