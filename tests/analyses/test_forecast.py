"""The estimate and the forecast, against logs from known truths."""

import datetime as dt
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from dss.advice.ship_advice import advise
from dss.analyses import backtest
from dss.engine.ranges import across_draws
from dss.engine.running import Run
from dss.estimate import Estimate
from dss.fitting.estimate.chains import Chain, Step
from dss.model.events import Event
from tests.helpers import AWKWARD, FLEET, agrees, catalog, needs_fleet
from tests.truths import START, TRUTHS, Truth, as_csv, calibration, estimates_of, fleet_log

PUMP = """format = 1
name = "Pump"
vessel = "Ship 0"
mission_hours = 500
top = "p"
follows_log = true
[components]
p = { type = "Pump", unit = "Pump 1" }
"""
MANY = Truth(1, 1500)


def log_of(truth, seed=1, **options):
    return fleet_log(truth, np.random.default_rng(seed), **options)[0]


def failures_on(days, vessel="Ship 0", unit="Pump 1"):
    return [Event("Pump", vessel, unit, "", "failure", START + dt.timedelta(day), None) for day in days]


def chance_of(result, vessel="Ship 0", unit="Pump 1"):
    return next(
        each["chance"] for each in result["units"] if (each["vessel"], each["unit"]) == (vessel, unit)
    )


@pytest.mark.parametrize("name", TRUTHS)
def test_ranges_hold_the_known_truth(name):
    found = calibration(TRUTHS[name], logs=30)
    assert found.held >= 0.88
    assert found.far_too_low <= 0.06
    assert found.width <= 20


@pytest.mark.parametrize("repair_renews", [True, False])
def test_plenty_of_failures_recover_the_shape_and_the_kind_of_repair(repair_renews):
    events = log_of(Truth(2.5, 3000, 6000, repair_renews), ships=6, failures=None)
    summary = estimates_of(events).of_type("Pump").summary()
    assert summary.shape.low < 2.5 < summary.shape.high < 1.7 * summary.shape.low
    assert summary.chance_repair_renews == pytest.approx(float(repair_renews), abs=0.01)
    assert summary.wear == "wears"


def test_a_sister_with_no_failure_borrows_from_those_with_many():
    events = log_of(Truth(1, 4000), failures=None)
    events = [event for event in events if event.vessel != "Ship 0" or event.event != "failure"]
    alone = estimates_of([event for event in events if event.vessel == "Ship 0"]).of_type("Pump")
    pooled = estimates_of(events).of_type("Pump")
    hours = [
        each.hours_between_failures.value for each in (pooled.summary("Ship 1"), pooled.summary("Ship 0"))
    ]
    assert hours[0] < hours[1] < alone.summary("Ship 0").hours_between_failures.value
    assert alone.summary("Ship 0").shares.sisters == pytest.approx(0, abs=1e-6)
    assert alone.wear == "too little data to tell"


@given(st.lists(st.floats(1, 1000), min_size=1, max_size=20), st.floats(0.01, 0.99))
def test_the_latest_share_of_a_chain_ends_as_the_whole_does(hours, share):
    whole = Chain([Step(each, "failure") for each in hours], since_renewal=5.0, since_overhaul=5.0)
    part = whole.latest_share(share)
    assert part.hours == pytest.approx(share * whole.hours)
    assert part.ends_since_overhaul == pytest.approx(whole.ends_since_overhaul)


def test_the_range_of_the_draws_is_that_of_their_true_chances_and_not_of_their_noise():
    truth = stats.beta(20, 180)
    hits = np.random.default_rng(1).binomial(100, truth.ppf((np.arange(400) + 0.5) / 400))
    found = across_draws(np.column_stack([hits, hits]).astype(float), 40_000)
    assert found == pytest.approx(truth.ppf([0.025, 0.975]), rel=0.15)
    assert np.quantile(hits / 100, 0.025) < 0.7 * truth.ppf(0.025)


def test_the_simulated_risk_of_one_unit_matches_the_forecasts_closed_form(dss, write):
    dss("import", write("log.csv", as_csv(log_of(TRUTHS["Weibull 2, minimal repair"]))))
    chance = chance_of(dss("forecast"))
    result = dss("simulate", write("pump.toml", PUMP))
    agrees(Estimate(**result["unreliability"]), chance["value"], slack=0.03 * chance["value"])
    assert result["risk"] == pytest.approx(chance, rel=0.2)
    assert not any("Never repaired" in note for note in result["notes"])


def test_a_model_that_does_not_follow_the_log_is_left_as_it_was(dss, write):
    dss("import", write("log.csv", as_csv(log_of(TRUTHS["Constant rate"]))))
    assert "accept a fit" in dss.refuses("simulate", write("pump.toml", PUMP.replace("= true", "= false")))


@pytest.mark.parametrize("choice", ["estimate", "weibull"])
def test_three_failures_in_26_days_raise_the_risk(dss, write, choice):
    dss("import", write("log.csv", as_csv(log_of(Truth(2.5, 7000, 8000), failures=range(10, 16)))))
    dss("fit", "--type", "Pump", "--model", choice, "--accept")
    before = dss("simulate", write("pump.toml", PUMP))["risk"]
    dss("import", write("more.csv", as_csv(failures_on([1100, 1112, 1126]))))
    after = dss("simulate", "pump.toml")
    assert after["risk"]["value"] > 2 * before["value"]
    assert any("keeps failing" in note for note in after["notes"])


def test_a_long_run_of_failures_outlasts_an_overhaul(dss, write):
    events = log_of(TRUTHS["Constant rate"]) + failures_on(range(1100, 1160, 6))
    dss("import", write("log.csv", as_csv(events)))
    before = chance_of(dss("forecast"))
    overhaul = failures_on([1158])[0]._replace(event="overhaul")
    dss("import", write("more.csv", as_csv([overhaul, *failures_on([1160, 1164])])))
    assert chance_of(dss("forecast"))["value"] >= before["value"] > 0.5


def test_no_renewal_is_advised_on_no_failures(dss, write):
    events = [event for event in log_of(TRUTHS["Constant rate"]) if event.event != "failure"]
    dss("import", write("log.csv", as_csv(events)))
    untyped = write("pump.toml", PUMP.replace('type = "Pump", ', ""))
    found = dss("replace", untyped, "--planned-cost", 1, "--breakdown-cost", 5)
    assert "too little data to tell" in found["finding"] and found["replacements"][0]["age_hours"] is None
    route = (AWKWARD / "numbers" / "plan-no-wear.toml").read_text().replace("centrifugal-pump", "Pump")
    plan = dss("plan", write("plan.toml", f"follows_log = true\n{route}"))
    assert "does not show" in plan["finding"] and plan["policies"][0]["work"] == []


def test_a_pinned_fit_is_outgrown_and_is_not_left_unrepaired(dss, write):
    dss("import", write("log.csv", as_csv(log_of(TRUTHS["Constant rate"]))))
    dss("fit", "--type", "Pump", "--model", "exponential", "--accept")
    notes = " ".join(dss("simulate", write("pump.toml", PUMP))["notes"])
    assert "8 h is assumed" in notes and "outgrown" not in notes and "Never repaired" not in notes
    dss("import", write("more.csv", as_csv(failures_on([200, 400, 600, 800], "Ship 1"))))
    assert "outgrown" in " ".join(dss("simulate", "pump.toml")["notes"])


def test_a_unit_of_unknown_age_fails_at_the_renewal_rate(dss, write):
    lives = 8000 * np.random.default_rng(1).weibull(3, 400)
    table = write("lives.csv", "hours,event\n" + "".join(f"{life:.0f},failure\n" for life in lives))
    law = dss("fit", "--lives", table, "--type", "Pump", "--model", "weibull", "--accept")["accepted"]
    mean = law["parameters"]["scale"] * math.gamma(1 + 1 / law["parameters"]["shape"])
    result = dss("simulate", write("pump.toml", PUMP.replace(', unit = "Pump 1"', "")))
    assert result["risk"]["value"] == pytest.approx(500 / mean, rel=0.04)


def test_a_ships_failures_match_a_known_constant_rate(dss, write):
    dss("import", write("log.csv", as_csv(log_of(MANY, failures=None))))
    vessels = dss("forecast")["vessels"]
    a_year = 2 * 365 * 12 / MANY.scale
    assert np.mean([each["failures"]["value"] for each in vessels]) == pytest.approx(a_year, rel=0.2)
    assert all(each["failures"]["low"] < a_year < each["failures"]["high"] for each in vessels)


def test_nothing_after_a_date_leaks_into_the_forecast_made_on_it():
    events = log_of(MANY, failures=None)
    later = failures_on(range(1000, 1090, 3)) + failures_on([1050], unit="Pump 9")

    def predictions(events):
        periods = backtest.check(estimates_of(events).equipment.fleet, catalog()).periods
        return [period.predicted for period in periods]

    assert predictions(events) == predictions(events + later) != []


def test_ranges_that_did_not_hold_are_widened_everywhere(dss, write):
    events = log_of(MANY, failures=None)
    for ship in range(4):
        events += failures_on(range(400 + 180 * ship, 550 + 180 * ship, 8), f"Ship {ship}")
        events += failures_on(range(404 + 180 * ship, 550 + 180 * ship, 8), f"Ship {ship}", "Pump 2")
    dss("import", write("log.csv", as_csv(events)))
    check = dss("forecast", "--check")
    assert check["covered"] < 0.85 and check["widening"] > 0
    assert "widened" in dss("forecast")["warnings"][0]
    assert "widened" in dss("simulate", write("pump.toml", PUMP))["notes"][-1]
    assert dss("forecast", "--check") == check


def test_failures_logged_for_a_shorter_time_are_no_trend(dss, write):
    events = log_of(MANY, failures=None)
    late = [each for each in events if each.event != "failure" or each.date > START + dt.timedelta(600)]
    dss("import", write("log.csv", as_csv(late)))
    trend = dss("trend", "--type", "Pump")
    assert not trend["significant"] and "a shorter time" in trend["notes"][0]
    result = dss("forecast")
    assert "a shorter time" in result["warnings"][0]
    assert chance_of(result)["value"] == pytest.approx(-math.expm1(-500 / MANY.scale), rel=0.4)


def test_an_empty_workspace_and_bad_hours(dss):
    assert dss("forecast")["units"] == dss("forecast", "--check")["periods"] == []
    assert "above 0" in dss.refuses("forecast", "--hours", 0)


@needs_fleet
def test_the_fleets_known_faults_are_found(dss):
    dss("import", FLEET / "history-2026-10.xlsx", FLEET / "history-2026-12.xlsx")
    before = chance_of(dss("forecast", "--on", "2026-10-31", "--vessel", "tern"), "Tern", "ME LO pump No.1")
    result = dss("forecast")
    assert chance_of(result, "Tern", "ME LO pump No.1")["value"] > 5 * before["value"]
    assert max(result["vessels"], key=lambda each: each["failures"]["value"])["vessel"] == "Skua"
    assert dss("forecast", "--check")["covered"] >= 0.8


@pytest.mark.parametrize("counter", [30, 300, 3000])
def test_a_young_unit_with_no_history_is_not_taken_to_fail_without_end(dss, services, write, counter):
    """Both rest on the same assumed rate, so what is expected of them must be of one size."""
    rows = [f"Puffin,ME LO pump,2026-11-21,Service,{counter}", "Puffin,Main SW pump,2026-11-21,Service,40000"]
    dss("import", write("log.csv", "\n".join(["Vessel,Component,Date Done,Job Class,Running Hours", *rows])))
    yearly = {kind.name: kind.breakdowns.mean() for kind in advise(services, "Puffin", Run()).context.types}
    assert yearly["Main SW pump"] / 4 < yearly["ME LO pump"] < yearly["Main SW pump"] * 4
