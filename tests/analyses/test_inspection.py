import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from dss.calculators.delay_time import Defects
from dss.engine.running import Run
from dss.errors import InputError
from dss.model.life import Life
from tests.helpers import agrees, catalog, exp, fixed, weibull


@pytest.fixture
def advise(services):
    def advise(example="winch", top=None, **changes):
        name = {"winch": "winch", "cooling": "pump"}[example]
        file = (
            services.models.open(f"example:{example}").changed({"inspections": {name: changes}}).changed(top)
        )
        return services.studies.inspect(file, Run())[0]

    return advise


@pytest.mark.parametrize(
    ("changes", "winch", "pump"),
    [
        ({}, (4.777, 0.05916), (7.058, 0.03447)),
        ({"delay": weibull(6, 8)}, (4.365, 0.06270), (6.108, 0.03855)),
        ({"delay": weibull(10, 3)}, (2.210, 0.11077), (2.767, 0.07724)),
        ({"delay": weibull(2, 20)}, (3.872, 0.08860), (8.555, 0.03587)),
        ({"detection": 0.9}, (3.207, 0.08827), (5.745, 0.04661)),
        ({"detection": 0.9, "missed": "fails"}, (4.640, 0.28698), (7.167, 0.05471)),
    ],
)
def test_reference_intervals(advise, changes, winch, pump):
    for example, (interval, ratio) in (("winch", winch), ("cooling", pump)):
        advice = advise(example, **changes)
        assert advice.interval_hours == pytest.approx(interval, abs=6e-4)
        assert advice.downtime_ratio == pytest.approx(ratio, abs=6e-6)


@pytest.mark.parametrize(
    ("example", "interval", "ratio"), [("winch", 4.49, 0.328), ("cooling", 6.99, 0.0592)]
)
def test_reference_intervals_with_imperfect_repair(advise, example, interval, ratio):
    advice = advise(example, detection=0.9, missed="fails", rate_after_mending=1.2)
    assert advice.interval_hours == pytest.approx(interval, rel=0.1)
    assert advice.downtime_ratio == pytest.approx(ratio, rel=0.01)
    assert advice.downtime_ratio_interval.low < advice.downtime_ratio < advice.downtime_ratio_interval.high


def test_inspecting_never_pays(advise):
    advice = advise(defect_rate=0.0001, breakdown_hours=2, inspection_hours=1, delay=exp(100))
    assert (advice.interval_hours, advice.practical, advice.downtime_ratio) == (
        None,
        None,
        pytest.approx(0.0002),
    )


def test_the_lower_edge_is_not_an_optimum(advise):
    advice = advise(detection=0.3, missed="fails")
    assert advice.interval_hours is None and "No interval is best" in advice.notes[0]


@pytest.mark.parametrize(
    "delay", [weibull(5, 10), exp(20), {"model": "lognormal", "mu": 2, "sigma": 1}, fixed(8)]
)
@pytest.mark.parametrize(("detection", "retries"), [(1, True), (0.7, True), (0.7, False)])
def test_simulation_and_integration_agree(delay, detection, retries):
    plan = Defects(0.02, Life.read(delay, catalog()), 0.25, 100, detection, retries)
    agrees(plan.simulate(9.0, 400_000, Run())[1], 0.02 * plan.share_breaking_down(np.array([9.0]))[0])


def test_any_delay_against_quadrature():
    law, plan = (
        stats.gamma(0.6, scale=40),
        Defects(1, Life.read({"model": "gamma", "shape": 0.6, "scale": 40}, catalog()), 1, 1),
    )
    for interval in (0.5, 30, 5000):
        exact = 1 - integrate.quad(law.sf, 0, interval, limit=500)[0] / interval
        assert plan.share_breaking_down(np.array([interval], float))[0] == pytest.approx(exact, rel=1e-6)


def test_a_growing_defect_rate_against_closed_forms():
    at_once = Defects(0.001, Life.read(fixed(0), catalog()), 1, 1, 0.5, False, growth_per_hour=0.01)
    mean_life = integrate.quad(lambda t: math.exp(-0.001 * (t + 0.005 * t * t)), 0, np.inf)[0]
    assert at_once.simulate(1e9, 400_000, Run())[0] == pytest.approx(1 / mean_life, rel=0.005)
    always_caught = Defects(
        0.001, Life.read(fixed(50), catalog()), 1, 1, growth_per_hour=0.01, overhaul_every_hours=1000
    )
    assert always_caught.simulate(10, 400_000, Run())[0] == pytest.approx(0.001 * (1 + 0.01 * 500), rel=0.007)


def test_growth_shortens_the_interval(advise):
    assert (
        advise("cooling", rate_growth_per_1000_hours=0.5).interval_hours
        < 0.9 * advise("cooling").interval_hours
    )


def test_least_cost_against_the_closed_form(advise):
    def cost(interval):
        broken = 0.0223 * (interval - 30 * -math.expm1(-interval / 30))
        return 8760 * (40 + 100 * (0.0223 * interval - broken) + 3000 * broken) / (interval + 0.25)

    exact = optimize.minimize_scalar(cost, bounds=(1, 100))
    prices = {"inspection": 40, "defect_repair": 100, "breakdown": 3000}
    advice = advise(delay=exp(30), minimise="cost", prices=prices, present_interval_hours=24)
    assert (advice.interval_hours, advice.cost_per_year) == pytest.approx((exact.x, exact.fun), rel=1e-4)
    assert advice.cost_saved_a_year == pytest.approx(cost(24) - exact.fun)
    assert [cost(end) / exact.fun for end in advice.band_hours] == pytest.approx([1.05, 1.05], abs=1e-3)


def test_the_practical_routine_may_be_each_port_call(advise):
    assert advise().practical.name == "each watch"
    route = {"route": {"knots": 10, "legs": [{"to": "A", "miles": 40, "port_hours": 1}]}}
    assert advise(top=route).practical.name == "each port call"


def test_sensitivity_is_what_changing_the_input_gives(advise):
    shifts = {(shift.input, shift.value): shift for shift in advise().sensitivity}
    assert shifts["hours a breakdown takes", 216].interval_hours == pytest.approx(
        advise(breakdown_hours=216).interval_hours, rel=2e-3
    )
    assert shifts["chance of detection", 0.8].downtime_ratio == pytest.approx(
        advise(detection=0.8).downtime_ratio, rel=1e-4
    )


def test_a_delay_from_an_engineers_answers(advise):
    told = advise(delay=None, delay_usually_hours=200, delay_rarely_below_hours=40)
    shape, scale = optimize.fsolve(
        lambda p: stats.weibull_min.cdf([200, 40], p[0], scale=p[1]) - [0.5, 0.05], [2, 200]
    )
    assert told.interval_hours == pytest.approx(advise(delay=weibull(shape, scale)).interval_hours, rel=1e-4)
    with pytest.raises(InputError, match="smaller delay_rarely_below_hours"):
        advise(delay=None, delay_usually_hours=20, delay_rarely_below_hours=40)
