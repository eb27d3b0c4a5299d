"""Rates that move, logging that differs, and units that have gone."""

import datetime as dt

import numpy as np
import pytest

from dss.fitting.estimate.drift import drift_of
from dss.ship.periods import Period, filled_part
from tests.helpers import AWKWARD, PUBLIC

ON = ("--on", "2026-11-30")
REPORTING = sorted((AWKWARD / "parts" / "reporting").glob("*.csv"))


def drift(counts):
    return drift_of(counts, np.repeat(counts.mean(axis=1, keepdims=True), counts.shape[1], axis=1))


def test_a_steady_rate_is_seldom_taken_to_drift():
    rng = np.random.default_rng(1)
    assert sum(drift(rng.poisson(1, (8, 16)) * 1.0) is not None for _ in range(100)) <= 2


def test_one_units_bad_run_is_not_the_ships():
    counts = np.random.default_rng(2).poisson(0.3, (15, 16)) * 1.0
    counts[0, -1] = 9
    assert drift(counts) is None


def test_the_coming_years_level_is_held_where_the_rate_walks():
    rng = np.random.default_rng(3)
    held = []
    for _ in range(60):
        levels = np.exp(np.cumsum(rng.normal(0, 0.2, 24)))
        found = drift(rng.poisson(np.tile(5 * levels[:20], (6, 1))) * 1.0)
        if found:
            low, high = np.quantile(found.ahead / found.past.mean(axis=1), [0.025, 0.975])
            held.append(low <= levels[20:].mean() / levels[:20].mean() <= high)
    assert len(held) > 40 and np.mean(held) >= 0.88


def test_a_change_in_logging_is_followed_and_said(dss):
    dss("import", *REPORTING)
    forecast = dss("forecast", *ON)
    (reformed,) = [each["failures"] for each in forecast["vessels"] if each["vessel"] == "Reformed"]
    assert reformed["low"] <= 17 <= reformed["high"] and 13 < reformed["value"] < 22
    half, change = sorted(forecast["warnings"])
    assert half.startswith("Half logs only") and "a matter of logging" in half
    assert change.startswith("Since about December 2025, Reformed has logged")
    sisters = {each["vessel"]: each for each in dss("overview", *ON)["sisters"]}
    assert not sisters["Honest"]["differs"] and not sisters["Candid"]["differs"]
    assert [name for name in sisters if sisters[name]["logs_little"]] == ["Half"]
    assert "fails more often" not in dss.text("overview", *ON)


def test_renaming_a_ship_changes_none_of_her_figures(dss):
    dss("import", *REPORTING)
    before = dss("ship", "Candid", *ON)
    dss("vessel", "Candid", "--rename", "Zephyr")
    after = dss("ship", "Zephyr", *ON)
    assert [each | {"vessel": ""} for each in after["actions"]] == [
        each | {"vessel": ""} for each in before["actions"]
    ]
    assert after["functions"][0]["risk"] == pytest.approx(before["functions"][0]["risk"])
    savings = [
        [each["options"][0]["saving"]["value"] for each in ship["overhauls"]] for ship in (before, after)
    ]
    assert savings[1] == pytest.approx(savings[0])


def test_a_busy_unit_is_not_capped(dss):
    dss("import", AWKWARD / "records" / "busy-unit.csv")
    failures = dss("forecast", "--on", "2026-01-01")["vessels"][0]["failures"]
    assert failures["value"] == pytest.approx(548, rel=0.03)
    assert failures["low"] < 548 < failures["high"] < 1.4 * failures["low"]


def test_failures_written_up_in_batches_keep_their_rate(dss):
    dss("import", AWKWARD / "records" / "same-day-batches.csv")
    on = ("--on", "2024-12-30")
    assert dss("overview", *on)["repeats"][0]["failures"] >= 3
    assert dss("forecast", *on)["vessels"][0]["failures"]["value"] == pytest.approx(2235 / 8, rel=0.15)


def test_a_busy_unit_that_falls_silent_is_taken_as_retired(dss, write):
    rng = np.random.default_rng(4)
    rows = ["unit,date,event"]
    for unit, days in (("Grab 1", 1400), ("Grab 2", 900), ("Fire pump", 900)):
        for day in rng.uniform(0, days, days // 10):
            rows.append(f"{unit},{dt.date(2023, 1, 30) + dt.timedelta(int(day))},failure")
    dss("import", write("log.csv", "\n".join(rows)))
    forecast = dss("forecast", *ON)
    assert sorted(each["unit"] for each in forecast["units"]) == [
        "Fire pump",
        "Grab 1",
    ]  # she keeps a fire pump
    assert any("Grab 2" in warning and "retired" in warning for warning in forecast["warnings"])


def test_one_stray_job_does_not_prolong_a_dense_log():
    days = [dt.date(2020, 1, 1) + dt.timedelta(3 * number) for number in range(300)]
    stray = days[-1] + dt.timedelta(400)
    assert filled_part([*days, stray], Period(days[0], stray)).end == days[-1] + dt.timedelta(3)


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="no shared data")
def test_the_excavators_ranges_hold_and_stay_of_use(dss):
    dss("import", PUBLIC / "work-orders" / "excavators.csv")
    check = dss("forecast", "--check")
    assert len(check["periods"]) == 6 and check["covered"] >= 5 / 6 > check["constant_rate_covered"]
    assert max(each["predicted"]["high"] / each["predicted"]["low"] for each in check["periods"]) < 5


def test_failures_that_come_many_a_day_by_chance_are_no_batches_and_no_wear(dss, write):
    rng = np.random.default_rng(7)
    minutes = np.sort(rng.uniform(0, 730 * 1440, 2000))
    moments = (dt.datetime(2024, 1, 1) + dt.timedelta(minutes=int(each)) for each in minutes)
    dss("import", write("log.csv", "\n".join(["unit,date,event", *(f"Grab,{m},failure" for m in moments)])))
    forecast = dss("forecast", "--on", "2026-01-01")
    assert forecast["vessels"][0]["failures"]["value"] == pytest.approx(1000, rel=0.1)
    assert forecast["units"][0]["wear"] not in ("wears", "probably wears")
