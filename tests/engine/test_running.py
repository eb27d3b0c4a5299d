"""Seeds, workers, intervals and limits."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from dss.analyses.reliability import simulate
from dss.engine import estimates
from dss.engine.running import COMPILING, Run
from dss.engine.tables import inverse_hazard_table
from dss.errors import InputError
from dss.model.life import Life
from tests.helpers import catalog, example, exp, fixed, model, run, system


def test_the_seed_decides_the_result_and_the_workers_do_not():
    cooling = system(example("cooling"))
    one, three, other = (
        simulate(cooling, Run(300_000, seed, workers=n)) for seed, n in [(5, 1), (5, 3), (6, 1)]
    )
    assert one == three
    assert one.unreliability != other.unreliability


def test_no_failure_seen_still_leaves_room_for_one():
    result = run(model(components={"A": {"failure": exp(1e12), "repair": fixed(5)}}), 1000)
    assert result.unreliability.value == 0
    assert result.unreliability.high == pytest.approx(stats.binomtest(0, 1000).proportion_ci().high)
    assert min(result.downtime_hours.high, result.failures.high, result.curve[-1].unavailability.high) > 0
    assert "No system failure was seen" in result.notes[0]


@pytest.mark.parametrize("histories", [100, 3000])
def test_intervals_cover_the_exact_answer_with_few_failures_and_with_many(histories):
    pumps = system(example("pump3"))
    results = [simulate(pumps, Run(histories, seed)) for seed in range(200)]
    for figure, exact in (("unreliability", 0.059421), ("unavailability", 0.0020931)):
        covered = np.mean([getattr(r, figure).low <= exact <= getattr(r, figure).high for r in results])
        assert 0.91 <= covered < 1


def test_mtbf_mttr_and_repair_percentiles_against_the_exponential():
    result = run(example("single", mission_hours=200_000), 500)
    assert result.mtbf_hours.low < 100 < result.mtbf_hours.high
    assert result.mttr_hours.low < 100 < result.mttr_hours.high < 101
    for percent, found in result.time_to_repair_distribution.percentiles.items():
        assert found.value == pytest.approx(stats.expon.ppf(int(percent) / 100, scale=100), rel=0.03)


@given(st.lists(st.floats(0, 1e4).map(round), min_size=1, max_size=50))
def test_an_interval_always_holds_its_value(values):
    found = estimates.mean(sum(values), sum(v * v for v in values), len(values), 1.0)
    assert 0 <= found.low <= found.value == pytest.approx(np.mean(values))
    assert found.value < found.high


@given(st.integers(1, 4), st.integers(0, 3), st.sampled_from(["parallel", "standby"]), st.booleans())
def test_figures_of_any_small_plant_are_consistent(need, repairers, kind, ages):
    components = {"A": {"failure": exp(60), "repair": exp(20), "count": 4}}
    written = model(
        components=components,
        blocks={"top": {kind: ["A"], "need": need}},
        repair={"repairers": repairers},
        ages_while_down=ages,
    )
    result = run(written, 500)
    failed = [point.unreliability.value for point in result.curve]
    assert failed == sorted(failed) and failed[-1] == result.unreliability.value <= result.failures.value
    assert all(point.unavailability.value <= point.unreliability.value for point in result.curve)


def test_a_table_states_a_small_error():
    _, error = inverse_hazard_table(Life.read({"model": "lognormal", "mu": 2, "sigma": 1.5}, catalog()))
    assert 0 < error < 2e-5


def test_an_endless_history_and_an_endless_run_are_refused():
    with pytest.raises(InputError, match="passed 2,000,000 events"):
        run(model(components={"A": {"failure": fixed(0), "repair": fixed(0)}}))
    with pytest.raises(InputError, match="Ask for at most"):
        run(example("two-of-three"), 1_000_000_000)


def test_cancelling_stops_the_run():
    seen = []

    def cancel(share, doing):
        seen.append(share)
        if doing != COMPILING:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(system(example("pump3")), Run(10**9, progress=cancel))
    assert seen[-1] < 0.001


def test_a_later_start_uses_the_cache():
    run(example("pump3"), 10)
    command = [sys.executable, "-m", "dss", "simulate", "example:pump3", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=os.environ)
    assert COMPILING not in done.stderr
