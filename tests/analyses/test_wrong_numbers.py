"""Inputs that once gave a confident wrong number, each against its known answer. All are synthetic."""

import math

import pytest

from dss.analyses import rare
from dss.analyses.what_if import compare
from dss.engine import layout
from dss.engine.running import Run
from dss.estimate import Estimate
from tests.helpers import AWKWARD, agrees, exp, fixed, model, run, system

NUMBERS = AWKWARD / "numbers"


def weibull_fit(dss, name):
    (fit,) = dss("fit", "--lives", NUMBERS / name, "--model", "weibull")["fits"]
    return fit


def test_six_failures_give_a_range_that_holds_the_known_truth(dss):
    dss("import", NUMBERS / "exp-six-failures.csv")
    assert dss("fit", "--type", "Pump", "--accept")["recommended"] == "estimate"
    risk = dss("simulate", NUMBERS / "one-pump.toml")["risk"]
    assert risk["low"] < 1 / 28 < risk["high"]
    assert 1 / 56 < risk["value"] < 1 / 14


def test_thin_evidence_of_wear_is_not_called_random(dss):
    dss("import", NUMBERS / "wear-called-random.csv")
    assert "probably wears, on thin data" in dss("fit", "--type", "Pump")["finding"]


@pytest.mark.parametrize(
    ("name", "failures", "expected"),
    [
        ("early-failures.csv", 11, {"shape": 0.1875}),
        ("between-inspections.csv", 85, {"shape": 1.194, "scale": 1742}),
        ("grouped-lives.csv", 8, {"shape": 1.3723, "scale": 34_218}),
    ],
)
def test_life_tables_against_their_known_fits(dss, name, failures, expected):
    fit = weibull_fit(dss, name)
    assert fit["failures"] == failures
    assert {key: fit["parameters"][key] for key in expected} == pytest.approx(expected, rel=3e-4)


def test_an_interval_that_ends_before_it_starts_is_refused(dss, write):
    table = write("lives.csv", "start,hours,event\n0,100,failure\n300,200,failure")
    assert "row 3: it starts after it ends" in dss.refuses("fit", "--lives", table)


def test_no_wear_is_claimed_while_the_shapes_bounds_hold_one(dss):
    fit = weibull_fit(dss, "wear-label.csv")
    assert fit["bounds"]["shape"]["low"] < 1 and fit["hazard"] == "unclear"


def test_parts_that_do_not_wear_are_not_renewed(dss):
    result = dss("risk", NUMBERS / "risk-no-wear.toml")
    assert result["work"] == [] and result["due_before_next_workshop"] == 0
    assert result["parts"][0]["chance_before_next_workshop"] == pytest.approx(0.0023, abs=5e-5)


def test_a_pump_that_does_not_wear_is_not_overhauled(dss):
    for plan in dss("plan", NUMBERS / "plan-no-wear.toml")["policies"]:
        assert (plan["overhauls"], round(plan["total_cost"])) == (0, 139_950)


def test_a_plan_under_minimal_repair_starts_at_the_whole_age(dss):
    dss("import", NUMBERS / "power-law.csv")
    law = dss("fit", "--type", "Compressor", "--model", "power-law", "--accept")["accepted"]["parameters"]

    def reliability(hours):
        gained = ((30_000 + hours) / law["scale"]) ** law["shape"] - (30_000 / law["scale"]) ** law["shape"]
        return math.exp(-gained)

    result = dss("plan", NUMBERS / "power-law.toml", "--minimum", 0.9)
    hours, planned = result["policies"][0]["reliability_curve"][8]
    assert "starts at 30,000 h" in result["notes"][0]
    assert planned == pytest.approx(reliability(hours))
    assert reliability(1286) == pytest.approx(0.367, abs=0.001)


def test_replacement_under_minimal_repair_against_barlow_and_hunter(dss):
    costs = ["--planned-cost", 3, "--breakdown-cost", 1]
    (found,) = dss("replace", NUMBERS / "replace-minimal.toml", *costs)["replacements"]
    assert found["age_hours"] == pytest.approx(3000 * (3 / 0.5) ** (1 / 1.5), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "exact"),
    [("rare-weekly-stop", 2.939e-6), ("rare-masked-wb4", 8.2e-8), ("rare-masked-4-quads", 6.9e-7)],
)
def test_rare_failures_against_their_exact_chances(dss, name, exact):
    result = dss("simulate", NUMBERS / f"{name}.toml")
    agrees(Estimate(**result["unreliability"]), exact)
    assert result["unreliability"]["value"] == pytest.approx(exact, rel=0.08)
    assert "less than 1 chance in 10,000" in result["finding"]


def test_the_last_reserve_is_never_stopped(dss):
    assert dss("simulate", NUMBERS / "last-reserve-yx.toml")["downtime_hours"]["value"] < 1e-3


def test_a_common_cause_among_warm_spares(dss):
    criteria = dss("simulate", NUMBERS / "ccf-warm.toml")["criteria"]
    group = next(each for each in criteria if each["name"] == "group")
    agrees(Estimate(**group["unreliability"]), "0.139")


def test_a_rate_in_years_is_converted_and_mixed_units_are_refused(dss, write):
    assert dss("tree", NUMBERS / "rate-in-years.xml")["probability"] == pytest.approx(-math.expm1(-0.1))
    mixed = (NUMBERS / "rate-in-years.xml").read_text().replace(' unit="years"/', "/")
    assert "'years-1'" in dss.refuses("tree", write("mixed.xml", mixed))


def test_a_running_component_shared_by_two_standby_lines_takes_no_demand():
    written = model(
        components={
            "a": {"failure": fixed(10)},
            "b": {"failure": fixed(1000)},
            "cooler": {"failure": fixed(1000), "demand_failure": 0.5},
        },
        blocks={
            "first": {"series": ["a", "cooler"]},
            "second": {"series": ["b", "cooler"]},
            "lines": {"standby": ["first", "second"]},
        },
    )
    assert run(written, 1000).unreliability.value == 0


def test_a_comparison_of_rare_failures_against_the_closed_form():
    def pair(repair_hours):
        pump = {"count": 2, "failure": exp(1e6), "repair": fixed(repair_hours)}
        return system(model(1000, components={"p": pump}, blocks={"both": {"parallel": ["p"]}}))

    result = compare(pair(10), {"sooner": pair(5)}, Run(50_000))
    change = result.variants[0].unreliability_change
    agrees(result.base.unreliability, 2e-12 * 10 * 995)
    agrees(change, 2e-12 * (5 * 997.5 - 10 * 995))
    assert change.excludes_zero and "importance sampling" in result.method


def test_importance_sampling_that_rests_on_one_history_says_so_and_widens(monkeypatch):
    pumps = {"count": 2, "failure": exp(1e6), "repair": fixed(10)}
    written = model(1000, components={"p": pumps}, blocks={"both": {"parallel": ["p"]}})
    trusted = run(written, 20_000, rare=True)

    def with_one_heavy_history(tally, weighted, plain):
        tally.criteria[0, layout.FAILED_FOURTH_POWER] += (0.15 * tally.criteria[0, layout.FAILED]) ** 4
        return rare.reason_to_doubt(tally, weighted, plain)

    monkeypatch.setattr("dss.analyses.reliability.reason_to_doubt", with_one_heavy_history)
    doubted = run(written, 20_000, rare=True)
    assert not trusted.notes and "cannot be trusted" in doubted.notes[0]
    assert doubted.risk.high > 3 * trusted.risk.high
