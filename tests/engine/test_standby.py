"""Hidden failures, units out of service and turns of duty, against Markov chains and closed forms."""

import math

import pytest

from dss.analyses.reliability import simulate
from dss.engine.running import Run
from dss.model.duty import UnitUsage
from dss.model.evidence import Evidence
from dss.model.resolving import resolve
from tests.helpers import agrees, catalog, exp, fixed, matches_markov, model, run, sharp, story

PUMP = {"failure": exp(5000), "repair": exp(10)}


def pair(ageing=0, both=None, standby=None):
    components = {"duty": PUMP | (both or {}), "standby": PUMP | (both or {}) | (standby or {})}
    blocks = {"pair": {"standby": ["duty", "standby"], "standby_ageing": ageing}}
    return model(500, components=components, blocks=blocks)


CASES = [
    (pair(), "0.0001952"),
    (pair(standby={"out_until_hours": 120}), "0.02386"),
    (pair(0.3, {"test_every_hours": 24}), "0.0003229"),
    (pair(0.3, {"test_every_hours": 168}), "0.0007249"),
    (pair(0.3, {"test_every_hours": 1000}), "0.001626"),
]


@pytest.mark.parametrize(("written", "expected"), CASES)
def test_the_standby_cases_match_their_markov_figures_by_importance_sampling(written, expected):
    result = run(written, 2_500_000, rare=True).unreliability
    agrees(result, expected)
    assert sharp(result)


@pytest.mark.parametrize(("written", "expected"), CASES[1:])
def test_the_standby_cases_match_their_markov_figures_by_counting(written, expected):
    agrees(run(written, 20_000_000).unreliability, expected)


def test_a_demand_finds_a_hidden_failure_and_its_repair_begins_as_in_a_markov_chain():
    """One of three is needed and none is tested. A state is each unit's, in order."""
    life, repair, ageing = 1 / 60, 1 / 25, 0.5

    def called(state):
        state = list(state)
        for unit, now in enumerate(state):
            if "runs" not in state and now in ("idle", "hidden"):
                state[unit] = "runs" if now == "idle" else "mending"
        return tuple(state)

    def moves(state):
        steps = {"runs": (life, "mending"), "idle": (ageing * life, "hidden"), "mending": (repair, "idle")}
        for unit, now in enumerate(state):
            if now in steps:
                yield steps[now][0], called((*state[:unit], steps[now][1], *state[unit + 1 :]))

    unit = {"failure": exp(60), "repair": exp(25), "count": 3, "test_every_hours": 1e6}
    written = model(200, components={"P": unit}, blocks={"all": {"standby": ["P"], "standby_ageing": ageing}})
    matches_markov(written, ("runs", "idle", "idle"), moves, lambda state: "runs" not in state)


def test_an_idle_failure_waits_for_the_next_test_and_a_running_one_does_not():
    components = {
        "duty": {"failure": fixed(95), "repair": fixed(2), "test_every_hours": 24},
        "standby": {"failure": fixed(15), "repair": fixed(2), "test_every_hours": 24},
    }
    blocks = {"pair": {"standby": ["duty", "standby"], "standby_ageing": 0.5}}
    told = story(model(96, components=components, blocks=blocks))
    assert (48, "standby", "failed, under repair") in told  # it failed at hour 30
    assert (95, "duty", "failed, under repair") in told


def test_a_unit_out_of_service_takes_no_crew_and_stops_a_series_at_once():
    written = model(
        100,
        components={"P": {"failure": exp(1e12), "repair": exp(1), "out_until_hours": 30}},
        repair={"repairers": 0},
    )
    result = run(written, 100)
    assert (result.unreliability.value, result.downtime_hours.value) == (1, pytest.approx(30))
    assert result.components[0].failures.value == 0


def test_the_unit_that_takes_over_before_the_voyage_cannot_fail_to_start():
    components = {
        "duty": {"failure": exp(1e12), "out_until_hours": 500},
        "standby": {"failure": exp(1000), "demand_failure": 0.5},
    }
    written = model(100, components=components, blocks={"pair": {"standby": ["duty", "standby"]}})
    agrees(run(written).unreliability, 1 - math.exp(-0.1))


def at_daily_use(uses, need=1, kind="standby", **component):
    evidence = Evidence(catalog(), aboard=lambda vessel, unit: UnitUsage(uses[unit], 100, 0))
    components = {name: {"unit": name, "failure": exp(1e5), "repair": exp(1)} | component for name in uses}
    blocks = {"all": {kind: list(uses), "need": need}}
    written = model(1000, components=components, blocks=blocks, at_daily_use=True)
    return simulate(resolve(written, evidence), Run(2_000_000, seed=3))


@pytest.mark.parametrize(("uses", "need"), [({"A": 9, "B": 3}, 1), ({"A": 20, "B": 12, "C": 8}, 2)])
def test_units_that_take_turns_each_run_their_daily_use(uses, need):
    for result in at_daily_use(uses, need).components:
        expected = 1000 * uses[result.name] / 24 / 1e5
        agrees(result.failures, expected, slack=0.01 * expected)  # a failure hands the duty on


def test_an_emergency_unit_stays_failed_for_half_its_test_interval():
    result = at_daily_use({"A": 0.24}, kind="parallel", failure=exp(1000), repair=fixed(0))
    agrees(result.unavailability, 0.01 / 1000 * 100 / 2, slack=1e-6)
