"""Long-run figures, what-ifs, sensitivity, replacement and staffing."""

import math

import pytest

from dss.analyses.long_run import long_run
from dss.analyses.what_if import compare, sensitivity
from dss.calculators.replacement import best_replacement_age
from dss.calculators.staffing import staff
from dss.engine.running import Run
from dss.model.life import Life
from tests.helpers import agrees, catalog, example, exp, markov, model, run, sharp, system, weibull


def test_tanker_exact_figures():
    full, half = long_run(system(example("tanker")), Run(100)).criteria
    assert (full.without_repair.reliability, half.without_repair.reliability) == pytest.approx(
        (0.51084, 0.91862), abs=5e-6
    )
    assert (
        full.without_repair.mean_hours_to_failure,
        half.without_repair.mean_hours_to_failure,
    ) == pytest.approx((1248.8, 4029.4), abs=0.05)
    assert full.long_run.mtbf_hours == pytest.approx(486.7, abs=0.05)
    assert (full.long_run.component_repair_hours, full.long_run.mttr_hours) == pytest.approx(
        (6.48, 6.52), abs=0.005
    )
    assert full.long_run.unavailability == pytest.approx(0.013222, abs=5e-7)
    assert half.long_run.unavailability == pytest.approx(4.400e-5, abs=5e-9)


def test_tanker_simulated_figures():
    unrepaired = example("tanker", repair={"repairers": 0})
    for found, exact in zip(run(unrepaired).criteria, ["0.51084", "0.91862"], strict=True):
        agrees(found.reliability, exact)
    for found, exact in zip(
        long_run(system(unrepaired), Run(60_000)).criteria, ["1248.8", "4029.4"], strict=True
    ):
        agrees(found.mean_hours_to_first_failure, exact)
        assert sharp(found.mean_hours_to_first_failure)
    agrees(
        run(example("tanker", mission_hours=1e7), 200).unavailability, 0.013222, slack=4e-5
    )  # it starts new


def test_time_to_first_failure_with_repair_against_the_closed_form():
    result = long_run(system(example("pump3")), Run(100_000))
    agrees(result.criteria[0].mean_hours_to_first_failure, (2 * 2e-3 + 1 / 24) / 2e-3**2)
    assert result.criteria[0].long_run is None and "standby" in result.notes[0]


def test_age_replacement():
    best = best_replacement_age("", Life.read(weibull(2.5, 1000), catalog()), 1, 5)
    assert (best.age_hours, best.cost_per_hour) == (
        pytest.approx(493.05, abs=0.005),
        pytest.approx(0.0034620, abs=5e-8),
    )


@pytest.mark.parametrize(
    ("life", "planned"), [(exp(1000), 1), (weibull(0.7, 1000), 1), (weibull(3, 1000), 5)]
)
def test_replacing_early_does_not_pay(life, planned):
    assert best_replacement_age("", Life.read(life, catalog()), planned, 5).age_hours is None


def single(mean, **more):
    return system(model(components={"A": {"failure": exp(mean), "repair": exp(10), **more}}))


def test_a_small_change_is_sharp_on_common_random_numbers():
    result = compare(single(200), {"better": single(202), "same": single(200, priority=1)}, Run(200_000))
    better, same = result.variants
    agrees(better.unreliability_change, math.exp(-100 / 200) - math.exp(-100 / 202))
    assert better.unreliability_change.high < 0
    assert (
        better.unreliability_change.high - better.unreliability_change.low
        < (result.base.unreliability.high - result.base.unreliability.low) / 5
    )
    assert same.downtime_change.low < 0 == same.downtime_change.value < same.downtime_change.high


@pytest.mark.parametrize("sweep", [None, "A"])
def test_sensitivity_against_markov(sweep):
    def downtime(life, repair):
        return 100 * markov(0, lambda down: [(1 / (repair if down else life), 1 - down)], bool, 100)[1]

    effects = sensitivity(single(200), Run(100_000), sweep).effects
    assert len(effects) == (12 if sweep else 8)
    for effect in effects:
        scaled = (200 * effect.factor, 10) if effect.quantity == "life" else (200, 10 * effect.factor)
        agrees(effect.downtime_change, downtime(*scaled) - downtime(200, 10))


def crew_advice(histories=50_000, **changes):
    return staff([system(example("cooling", **changes))], Run(histories, seed=7), catalog())


def test_cooling_staffing():
    result = crew_advice(2_000_000)
    expected = [
        (23_275, "0.410", "91.1"),
        (43_225, "0.0347", "0.523"),
        (59_850, "0.0347", "0.350"),
        (76_475, "0.0347", "0.350"),
    ]
    for level, (cost, unreliability, downtime) in zip(result.levels, expected, strict=True):
        assert level.staff_cost == cost
        agrees(level.unreliability, unreliability)
        agrees(level.downtime_hours, downtime)
        assert level.total_cost == pytest.approx(cost + 5000 * level.downtime_hours.value)
    assert result.levels[2].break_even_price.value == pytest.approx(96_000, rel=0.05)
    assert [level.staff_cost for level in result.other_levels] == [23_275, 39_900, 56_525, 73_150]
    assert [level.efficient for level in result.other_levels] == [True, True, True, False]
    assert not result.levels[1].efficient


@pytest.mark.parametrize(("repairers", "per_failure"), [(0, "222"), (1, "14.8"), (2, "9.91")])
def test_cooling_downtime_for_each_failure(repairers, per_failure):
    agrees(run(example("cooling", repair={"repairers": repairers}), 1_000_000).mttr_hours, per_failure)


def test_the_advice_follows_the_price_of_downtime_and_safe_manning():
    prices = [{"prices": {"downtime_per_hour": price}} for price in (100, 5000, 200_000)]
    cheap, usual, dear = [crew_advice(costs=costs) for costs in prices]
    assert [cheap.recommended, usual.recommended, dear.recommended] == [2, 2, 3]
    # One engineer would cost least, but is on watch and so could repair nothing.
    assert min(cheap.levels, key=lambda level: level.total_cost).repairers == 0
    assert crew_advice(staffing={"safe_manning": 3}).best.staff == 3


def test_crews_that_cannot_be_told_apart_are_said_to_be():
    result = crew_advice(20_000, costs={"prices": {"downtime_per_hour": 96_000}})
    assert {result.best.staff, *(level.staff for level in result.other_levels if level.tied_with_best)} == {
        2,
        3,
    }


def test_daily_pay():
    ranks = {"chief engineer": {"hourly_pay": None, "daily_pay": 1200}}
    assert crew_advice(100, staffing={"ranks": ranks}).levels[0].staff_cost == 50 * 532


def test_two_systems_share_one_repairer_against_markov():
    def moves(failed):
        return [((2 - failed) / 50, failed + 1)] * (failed < 2) + [(1 / 10, failed - 1)] * (failed > 0)

    one, two = staff([single(50), single(50)], Run(200_000), catalog()).levels[1:3]
    agrees(
        one.downtime_hours,
        100 * sum(markov(0, moves, lambda failed, n=n: failed >= n, 100)[1] for n in (1, 2)),
    )
    agrees(
        two.downtime_hours, 200 * markov(0, lambda down: [(1 / (10 if down else 50), 1 - down)], bool, 100)[1]
    )
