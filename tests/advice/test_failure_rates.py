"""The one count of a unit's failures, against closed forms and a plain simulation."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from dss.analyses.failure_rates import FailureRateModel
from dss.analyses.series import Series
from tests.helpers import exp, fixed, weibull
from tests.plants import pumps


def unit(life, **more):
    return FailureRateModel.of("P", pumps(1, life, **more).items[0], 24)


def expected(model, hours, overhaul_hours=None):
    return model.failures(hours, overhaul_hours).expected.mean()


@given(st.floats(500, 1e5), st.floats(100, 9000), st.none() | st.floats(200, 20_000))
def test_at_a_constant_rate_overhauls_change_nothing(mean, hours, overhaul_hours):
    assert unit(exp(mean)).failures(hours, overhaul_hours).expected == pytest.approx(hours / mean)


def test_counts_at_a_constant_rate_are_poisson():
    counts = unit(exp(1000)).failures(4000, None).counts
    assert [counts.mean(), counts.var()] == pytest.approx([4, 4], rel=0.08)


def test_minimal_repair_gives_the_cumulative_hazard_from_its_present_age():
    model = unit(weibull(3, 5000), age_hours=2000, policy="minimal")
    assert expected(model, 6000) == pytest.approx((8000 / 5000) ** 3 - (2000 / 5000) ** 3)


@pytest.mark.parametrize("policy", ["renew-by-age", "renew-by-calendar"])
def test_preventive_renewal_starts_the_hazard_afresh(policy):
    model = unit(weibull(3, 5000), policy=["minimal", {"name": policy, "hours": 2000}])
    hazard = 4 * 0.4**3 + 0.2**3
    assert expected(model, 9000) == pytest.approx(hazard)
    assert Series(model).chance_of_failing(9000).value == pytest.approx(1 - math.exp(-hazard))


@pytest.mark.parametrize("policy", ["kijima-1", "kijima-2"])
def test_partial_repair_matches_a_plain_simulation(policy):
    rng = np.random.default_rng(2)
    counts = []
    for _ in range(8000):
        clock = age = count = 0
        while True:
            run = 3000 * ((age / 3000) ** 3 + rng.exponential()) ** (1 / 3) - age
            clock += run
            if clock > 9000:
                break
            count += 1
            age = age + 0.4 * run if policy == "kijima-1" else 0.4 * (age + run)
        counts.append(count)
    model = unit(weibull(3, 3000), policy={"name": policy, "age_kept": 0.4})
    assert expected(model, 9000) == pytest.approx(np.mean(counts), rel=0.025)


def test_a_life_with_no_closed_form_and_a_fixed_one():
    life = {"model": "lognormal", "mu": 8, "sigma": 0.5}
    hazard = -stats.lognorm.logsf(5000, 0.5, scale=math.exp(8))
    assert expected(unit(life, policy="minimal"), 5000) == pytest.approx(hazard)
    assert set(unit(fixed(1000)).failures(3500, None).counts) == {3}


def test_renewals_too_many_to_play_out_are_scaled_up():
    assert expected(unit(exp(1000)), 8760, overhaul_hours=1) == pytest.approx(8.76)
