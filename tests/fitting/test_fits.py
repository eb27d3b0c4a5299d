import math
import runpy
from collections import Counter

import numpy as np
import pytest
import surpyval
from scipy import stats

from dss.descriptions import FailureModel, Parameter
from dss.errors import InputError
from dss.files import DATA
from dss.fitting.curves import kaplan_meier, mean_cumulative_failures
from dss.fitting.delay_time import fit_delay
from dss.fitting.families import fit_families
from dss.fitting.history import Mark, Span
from dss.fitting.lives import FAILED, FAILED_WITHIN, SUSPENDED, Lives, OneLife
from dss.fitting.trend import fit_trend
from tests.helpers import AWKWARD, PUBLIC, catalog, needs_public, public_answers

GENERATOR = runpy.run_path(str(DATA / "make_synthetic_log.py"))


def by_model(result):
    return {fit["model"]: fit for fit in result["fits"]}


@needs_public
@pytest.mark.parametrize("name", ["genfan", "bearing_cage", "lieblein_zelen", "alloy_t7987"])
def test_public_life_tables(dss, name):
    result = dss("fit", "--lives", PUBLIC / "life" / f"{name}.csv")
    for family, expected in public_answers("life")[name].items():
        fit = by_model(result)[family]
        assert fit["parameters"] | {"log_likelihood": fit["log_likelihood"]} == pytest.approx(
            expected, rel=1e-4
        )
    size = result["failures"] + result["suspensions"]
    scores = [
        2 * (k := len(fit["parameters"])) * size / (size - k - 1) - 2 * fit["log_likelihood"]
        for fit in result["fits"]
    ]
    assert [fit["aicc"] for fit in result["fits"]] == pytest.approx(sorted(scores))


@needs_public
@pytest.mark.parametrize(("name", "warns"), [("halfbeak", True), ("grampus", False), ("valve_seats", True)])
def test_public_recurrent_data(dss, name, warns):
    expected = public_answers("recurrent")[name]
    dss("import", PUBLIC / "recurrent" / f"{name}.csv", "--type", "diesel")
    trend = dss("trend", "--type", "diesel")
    for hours, mean in expected.pop("mean_cumulative_failures", {}).items():
        steps = [step for step in trend["mean_cumulative_failures"] if step["hours"] <= float(hours)]
        assert steps[-1]["value"] == pytest.approx(mean, rel=1e-6)
    assert {key: trend[key] for key in expected} == pytest.approx(expected, rel=1e-4)
    assert any("clear trend" in text for text in dss("fit", "--type", "diesel")["warnings"]) == warns


def test_heavy_censoring(dss):
    fit = by_model(dss("fit", "--lives", AWKWARD / "heavy-censoring.csv"))["weibull"]
    assert fit["parameters"] == pytest.approx({"shape": 1.21554, "scale": 71.832}, rel=1e-5)


def test_only_failure_is_last(dss):
    result = dss("fit", "--lives", AWKWARD / "only-failure-is-last.csv")
    assert [(fit["parameters"], fit["thin"]) for fit in result["fits"]] == [
        ({"mean": pytest.approx(54_964, abs=0.5)}, True)
    ]
    assert "no finite weibull fit exists" in result["left_out"][0]["reason"].lower()


def test_four_failures(dss):
    result = dss("fit", "--lives", AWKWARD / "four-failures.csv")
    assert by_model(result)["weibull"]["parameters"] == pytest.approx(
        {"shape": 6.6845, "scale": 697.46}, rel=1e-5
    )
    assert [(each["model"], each["degenerate"]) for each in result["left_out"]] == [("weibull-3", True)]


def test_a_negative_life_is_refused(dss):
    assert "row 2: '-1' under 'hours' is negative" in dss.refuses(
        "fit", "--lives", AWKWARD / "negative-life.csv"
    )


def test_too_many_parameters_are_left_out(dss, write):
    result = dss(
        "fit",
        "--lives",
        write("two.csv", "hours,event,count\n100,failure,1\n300,failure,1\n400,suspension,9"),
    )
    assert list(by_model(result)) == ["exponential"]
    assert result["left_out"][0]["reason"] == "2 parameters are too many for 2 failures"


def sample(shape, size=150):
    rng = np.random.default_rng(3)
    lives, entry = 1000 * rng.weibull(shape, size), np.where(np.arange(size) % 3, 0, 300.0)
    rows = {
        (min(life, 1400), FAILED if life < 1400 else SUSPENDED, start, True): 1
        for life, start in zip(lives, entry, strict=True)
        if life > start
    }
    return Lives.counted(rows | {(1400, SUSPENDED, 0, True): 20, (50, FAILED_WITHIN, 0, True): 1})


@pytest.mark.parametrize(("name", "peer"), [("weibull", "Weibull"), ("lognormal", "LogNormal")])
def test_truncated_and_censored_lives_against_surpyval(name, peer):
    lives = sample(2)
    (fit,), _ = fit_families([catalog().get(FailureModel, name)], lives)
    censored = np.select([lives.kind == SUSPENDED, lives.kind == FAILED_WITHIN], [1, -1], 0)
    other = getattr(surpyval, peer).fit(x=lives.hours, c=censored, n=lives.count.astype(int), tl=lives.entry)
    assert sorted(fit.parameters.values()) == pytest.approx(sorted(other.params), rel=1e-4)
    assert fit.b10_hours.value == pytest.approx(float(other.qf(0.1)), rel=1e-4)
    spread = fit.bounds["shape" if name == "weibull" else "sigma"]
    assert [spread.low, spread.high] == pytest.approx(
        list(other.param_cb(other.parameter_names[1], method="wald")), rel=2e-3
    )


def test_kaplan_meier_with_late_entry_by_hand():
    lives = Lives.counted({(10, FAILED, 0, True): 1, (30, FAILED, 0, True): 1, (40, SUSPENDED, 20, True): 2})
    assert [step.value for step in kaplan_meier(lives)] == pytest.approx([1 / 2, 1 - 1 / 2 * 2 / 3])


@pytest.mark.parametrize(("shape", "words"), [(3, "wearing out"), (1, "unclear"), (0.5, "early failures")])
def test_the_hazard_in_words(shape, words):
    lives = Lives.counted(
        {(life, FAILED, 0, True): 1 for life in 1000 * np.random.default_rng(1).weibull(shape, 80)}
    )
    assert fit_families([catalog().get(FailureModel, "weibull")], lives)[0][0].hazard == words


def test_one_family_failing_does_not_stop_the_others():
    broken = FailureModel(
        name="broken", parameters=[Parameter("a")], distribution=lambda a: 1 / 0, start=lambda hours: {"a": 1}
    )
    fits, left_out = fit_families([broken, catalog().get(FailureModel, "gamma")], sample(2))
    assert [fit.model for fit in fits] == ["gamma"] and "ZeroDivisionError" in left_out[0].reason


def test_unknown_age_counts_towards_a_constant_rate_only():
    known = sample(2)
    rows = {tuple(row[:4]): row[4] for row in zip(*vars(known).values(), strict=True)} | {
        (9000, FAILED, 0, False): 5
    }
    families = [catalog().get(FailureModel, name) for name in ("weibull", "exponential")]
    (weibull, constant), (weibull_known, constant_known) = (
        fit_families(families, each)[0] for each in (Lives.counted(rows), known)
    )
    assert weibull.parameters == weibull_known.parameters and constant.aicc == pytest.approx(
        constant_known.aicc
    )
    assert constant.parameters["mean"] == pytest.approx(
        (known.running_hours + 45_000) / (known.failures + 5), rel=1e-3
    )


@pytest.mark.parametrize(
    ("kind", "mean", "sd"),
    [("centrifugal-pump", 1277, 1001.75), ("ball-valve", 43.7, 29.47), ("plate-cooler", 39.75, 50.71)],
)
@pytest.mark.parametrize("failures", [0, 3])
def test_few_failures_update_the_generic_rate(dss, write, kind, mean, sd, failures):
    rows = "".join(f"A,{1000 * (n + 1)},failure\n" for n in range(failures))
    dss("import", write("log.csv", f"unit,hours,event\n{rows}A,8000,reading"), "--type", kind)
    result = dss("fit", "--type", kind, "--model", "generic-update", "--accept")
    posterior = stats.gamma((mean / sd) ** 2 + failures, scale=1 / (1e6 * mean / sd**2 + 8000))
    expected = {"value": posterior.mean(), "low": posterior.ppf(0.025), "high": posterior.ppf(0.975)}
    assert result["generic_update"]["updated_rate"] == pytest.approx(expected, rel=1e-9)
    assert (result["thin"], result["recommended"]) == (True, "generic-update")
    assert result["accepted"]["parameters"]["mean"] == pytest.approx(1 / posterior.mean())


def test_laplace_with_late_starts_against_surpyval():
    windows = {0: (100, [150, 700, 880], 900), 1: (0, [400, 450], 500)}
    spans = [
        Span(str(n), None, [Mark(a, "reading"), *(Mark(t, "failure") for t in times), Mark(b, "reading")])
        for n, (a, times, b) in windows.items()
    ]
    peer = surpyval.recurrent.laplace(
        [150, 700, 880, 400, 450], [0, 0, 0, 1, 1], {0: 900, 1: 500}, tl={0: 100, 1: 0}
    )
    assert fit_trend(spans).laplace == pytest.approx(peer.statistic)


def within(bounds, truth):
    return all(bounds[name]["low"] < value < bounds[name]["high"] for name, value in truth.items())


def test_the_example_log_is_its_generators_and_refits_to_its_parameters(dss):
    assert (DATA / "synthetic-fleet-log.csv").read_text(encoding="utf-8-sig") == GENERATOR["log_text"]()
    dss("import", "example:fleet-log")
    pumps = dss("fit", "--type", "centrifugal-pump")["fits"][0]
    assert pumps["model"] == "weibull" and within(pumps["bounds"], GENERATOR["PUMP"])
    assert within(
        by_model(dss("fit", "--type", "centrifugal-pump", "--repairs"))["lognormal"]["bounds"],
        GENERATOR["PUMP_REPAIR"],
    )
    assert within(dss("trend", "--type", "air compressor")["bounds"], GENERATOR["COMPRESSOR_TREND"])
    (advice,) = dss("inspect", "--type", "fuel purifier")["inspections"]
    assert within(advice["input_bounds"], GENERATOR["PURIFIER"])
    stated = ["defect_rate=0.002", "delay={model='weibull',shape=1.6,scale=350}", "breakdown_hours=36"]
    (true,) = dss(
        "inspect",
        "--type",
        "fuel purifier",
        *(f"--set=inspections.'fuel purifier'.{each}" for each in stated),
    )["inspections"]
    assert advice["interval_bounds"]["low"] < true["interval_hours"] < advice["interval_bounds"]["high"]


TRUTH = {"defect_rate": 0.01, "shape": 1.8, "scale": 120}


def inspected_unit(seed, detection=1.0, retries=True, rounds=300):
    rng = np.random.default_rng(seed)
    looks = np.cumsum(rng.choice([80.0, 120, 200], rounds))
    marks = [Mark(0.0, "installed"), *(Mark(time, "inspection") for time in looks)]
    for arises in rng.uniform(0, looks[-1], rng.poisson(TRUTH["defect_rate"] * looks[-1])):
        breaks, misses = arises + TRUTH["scale"] * rng.weibull(TRUTH["shape"]), rng.geometric(detection) - 1
        place = np.searchsorted(looks, arises) + misses
        found = looks[place] if place < rounds and (retries or not misses) else math.inf
        if min(breaks, found) <= looks[-1]:
            marks.append(Mark(breaks, "failure") if breaks < found else Mark(found, "defect"))
    return [Span("unit", 0.0, sorted(marks))]


def test_delay_time_bounds_cover_the_truth_in_200_repeats():
    fits = [fit_delay(inspected_unit(seed)).bounds for seed in range(200)]
    for name, truth in TRUTH.items():
        assert 0.90 <= np.mean([fit[name].low < truth < fit[name].high for fit in fits]) <= 0.99
        assert np.median([fit[name].value for fit in fits]) == pytest.approx(truth, rel=0.03)


@pytest.mark.parametrize("retries", [True, False])
def test_delay_time_estimates_allow_for_missed_defects(retries):
    fit = fit_delay(inspected_unit(1, 0.8, retries, rounds=3000), 0.8, retries)
    assert {name: each.value for name, each in fit.bounds.items()} == pytest.approx(TRUTH, rel=0.1)


def test_a_log_too_short_for_delay_times_says_so():
    with pytest.raises(InputError, match="cannot identify"):
        fit_delay(inspected_unit(0, rounds=4))


def assert_same_curve(steps, values, bounds):
    assert [step.value for step in steps] == pytest.approx(list(values))
    ours = np.array([[step.low, step.high] for step in steps], dtype=float)
    has_range = ~np.isnan(ours).any(axis=1)
    assert has_range.sum() >= len(steps) - 1
    assert ours[has_range] == pytest.approx(np.sort(np.asarray(bounds), axis=1)[has_range])


@pytest.mark.parametrize("seed", range(3))
def test_kaplan_meier_against_surpyval(seed):
    from surpyval import KaplanMeier

    random = np.random.default_rng(seed)
    entries = random.integers(0, 10, 60) * (random.random(60) < 0.3)
    ends = entries + random.integers(1, 30, 60)  # whole hours, so that there are ties
    is_running = random.random(60) < 0.4
    kinds = np.where(is_running, SUSPENDED, FAILED)
    steps = kaplan_meier(Lives.counted(Counter(map(OneLife, ends, kinds, entries))))
    peer = KaplanMeier.fit(x=ends, c=is_running.astype(int), tl=entries)
    times = [step.hours for step in steps]
    assert_same_curve(steps, peer.ff(times), peer.cb(times, on="ff"))


@pytest.mark.parametrize("seed", range(3))
def test_mean_cumulative_failures_against_surpyval(seed):
    from surpyval.recurrent import NonParametricCounting

    random = np.random.default_rng(seed)
    spans = []
    rows = []
    for unit in range(12):
        start = 0 if unit < 8 else random.integers(1, 20) + 0.5
        end = random.integers(30, 60)
        failures = np.unique(random.integers(start + 2, end, random.poisson(3)))
        marks = [Mark(start, "reading"), *(Mark(time, "failure") for time in failures), Mark(end, "reading")]
        spans.append(Span(str(unit), None, marks))
        rows += [(mark.clock, unit, mark.event != "failure", start) for mark in marks[1:]]
    hours, units, is_end, starts = np.array(rows).T
    peer = NonParametricCounting.fit(x=hours, i=units.astype(int), c=is_end.astype(int), tl=starts)
    steps = mean_cumulative_failures(spans)
    times = [step.hours for step in steps]
    assert_same_curve(steps, peer.mcf(times), peer.mcf_cb(times))
    assert {step.low for step in mean_cumulative_failures([max(spans, key=lambda s: len(s.marks))])} == {None}
