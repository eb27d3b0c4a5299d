"""Importance sampling, against closed forms and Markov chains."""

import math

import pytest
from scipy import stats

from tests.engine.test_behaviour import common_cause
from tests.helpers import agrees, example, exp, fixed, markov, model, run, weibull


def test_importance_sampling_finds_a_rare_common_cause():
    written, moves = common_cause(1e6, 0.001)
    result = run(written, 400_000, rare=True)
    unreliability, unavailability = markov(0, moves, lambda failed: failed == 3, 500)
    agrees(result.unreliability, unreliability)
    agrees(result.unavailability, unavailability)
    assert result.unreliability.relative_width < 0.05


def test_importance_sampling_of_aged_and_tabulated_lives_against_the_closed_form():
    lognormal = {"model": "lognormal", "mu": 10, "sigma": 1}
    components = {
        "A": {"failure": weibull(3, 1e4), "age_hours": 500},
        "B": {"failure": lognormal, "age_hours": 300},
    }
    first, second = stats.weibull_min(3, scale=1e4), stats.lognorm(1, scale=math.exp(10))
    result = run(model(components=components, blocks={"top": {"parallel": ["A", "B"]}}), rare=True)
    agrees(result.unreliability, (1 - first.sf(600) / first.sf(500)) * (1 - second.sf(400) / second.sf(300)))
    assert result.unreliability.relative_width < 0.02


def test_importance_sampling_is_unbiased_where_plain_counting_works_too():
    agrees(run(example("pump3"), 400_000, rare=True).unreliability, 0.059421)
    agrees(run(example("tank-a", mission_hours=100), rare=True).modes["dry-out"], "0.0062", 0.0002)


def pair(takes, **tables):
    unit = {"failure": exp(1e6), "repair": takes, "count": 2, **tables.pop("unit", {})}
    components, blocks = (
        {"A": unit} | tables.pop("beside", {}),
        {"pair": {"parallel": ["A"]}} | tables.pop("blocks", {}),
    )
    return model(2400, components=components, blocks=blocks, **tables)


PAIR = 2 * 1e-12 * 2400  # times the mean outage
CROWD = {
    "beside": {"V": {"failure": exp(1e10), "repair": fixed(1), "count": 40}, "hull": {"failure": exp(1e13)}},
    "blocks": {"valves": {"parallel": ["V"], "need": 39}, "top": {"series": ["pair", "valves", "hull"]}},
}
DAY_WORK = {"ranks": {"fitter": {"works": [8, 16]}}, "on_board": ["fitter"], "on_watch": 0, "call_out": False}
LONG_TAIL = stats.lognorm(2)
DEMANDED = {
    "outputs": ["A"],
    "signals": {"go": True},
    "events": [{"hours": h, "every": 8, "set": {"go": h == 8}, "need": int(h == 8)} for h in (4, 8)],
}


@pytest.mark.parametrize(
    ("written", "exact"),
    [
        (pair(fixed(1), **CROWD), PAIR + 2400e-13),
        (pair(fixed(0.1), staffing=DAY_WORK), PAIR * (0.1 + 16 * 8 / 24 + 0.1 * 16 / 24)),
        (pair(fixed(1), unit={"people": 2}, repair={"repairers": 1}), math.expm1(-2400e-6) ** 2),
        (
            pair({"model": "lognormal", "mu": 0, "sigma": 2}),
            PAIR * LONG_TAIL.expect(lambda t: min(t, 2400) - min(t, 2400) ** 2 / 4800),
        ),
        (
            model(
                802,
                components={"A": {"type": "active", "command": "go", "demand_failure": 1e-8}},
                network=DEMANDED,
            ),
            101e-8,
        ),
    ],
    ids=["among many others", "day work", "never repaired", "a long-tailed repair", "a hundred starts"],
)
def test_outages_and_demands_of_any_length_and_number(written, exact):
    found = run(written, 100_000, rare=True).unreliability
    agrees(found, exact, slack=0.005 * exact)  # the closed forms are first order
    assert found.relative_width < 0.15
