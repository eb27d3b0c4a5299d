"""Machines made of parts, against logs whose truth is known. All are synthetic."""

import csv
import datetime as dt
import io
import itertools
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.analyses.failure_rates import FailureRateModel
from dss.analyses.series import PartLife, Series
from dss.descriptions import ComponentType
from dss.model.samples import DRAWS, SampledDistribution
from tests import part_truths
from tests.helpers import AWKWARD, catalog

ON = ("--on", "2026-11-30")


@pytest.fixture
def load(dss, tmp_path, monkeypatch):
    """Imports a folder of tests/awkward/parts into a workspace of its own."""

    def load(name):
        monkeypatch.setenv("DSS_WORKSPACE", str(tmp_path / name))
        dss("import", *sorted((AWKWARD / "parts" / name).glob("*.csv")))

    return load


def holds(estimate, truth):
    return estimate["low"] <= truth <= estimate["high"]


def propulsion(dss, vessel="Capella"):
    return dss("ship", vessel, "--days", 30, *ON)["functions"][0]["risk"]


def test_minor_jobs_stop_nothing(dss, load):
    load("minor-only")
    assert propulsion(dss)["value"] < 0.1
    load("minor-ten-to-one")
    assert holds(propulsion(dss), 0.079)


@pytest.mark.parametrize("name", ["masking-clean", "masking-one-gauge", "masking-ten-to-one"])
def test_gauges_hide_no_wear(dss, load, name):
    load(name)
    (advice,) = dss("ship", "Elnath", *ON)["overhauls"]
    assert (advice["verdict"], advice["advised"]["hours"]) == ("shorten", 2000)
    (worst,) = [each for each in dss("forecast", *ON)["units"] if each["unit"] == "Cargo pump No.4"]
    assert holds(worst["chance"], 0.316)


def test_no_failure_vanishes_by_how_it_is_filed(dss, load):
    risks = []
    for name in ("layout-title", "layout-own-unit", "layout-two-columns"):
        load(name)
        risks.append(propulsion(dss))
        assert [each["failures"] for each in dss("units", *ON)["units"]] == [11]
    assert all(holds(risk, 0.215) for risk in risks)
    assert [risk["value"] for risk in risks] == pytest.approx([risks[0]["value"]] * 3, rel=0.1)


@pytest.mark.parametrize("name", ["parts-title", "parts-part"])
def test_the_advice_names_the_fuel_valves(dss, load, name):
    load(name)
    ship = dss("ship", "Aldebaran", *ON)
    (advice,) = [each for each in ship["overhauls"] if each["verdict"] != "keep"]
    assert (advice["part"], advice["in_use"]["hours"]) == ("Fuel valve", 8000)
    assert 2500 <= advice["advised"]["hours"] <= 4500
    assert ship["actions"][0]["text"].startswith("Renew each fuel valve of Aux engine at ")
    assert [each["part"] for each in ship["spares"] + ship["inspections"]] == ["Fuel valve"] * 2
    dss("vessel", "Aldebaran", "--set", "carried.D/G: Injectors=1")
    order = f"Order {ship['spares'][0]['advised']['sets'] - 1} fuel valves for Aux engine."
    assert order in [action["text"] for action in dss("ship", "Aldebaran", *ON)["actions"]]
    assert "a part that has failed" in dss.refuses("vessel", "Aldebaran", "--set", "carried.D/G: Bolt=1")


def test_each_position_has_its_own_age_and_the_unit_is_their_series(dss, load):
    load("parts-title")
    first = [each for each in dss("parts", *ON)["parts"] if each["unit"] == "Aux engine No.1"]
    (unit,) = [each for each in dss("forecast", *ON)["units"] if each["unit"] == "Aux engine No.1"]
    counter = dss("units", *ON)["units"][0]["hours"]
    valves = [each for each in first if each["part"] == "Fuel valve"]
    # All were renewed at 48,000 h, and No.3 failed at 50,937 h.
    assert [counter - each["hours"] for each in valves] == [48_000, 48_000, 50_937, 48_000, 48_000, 48_000]
    assert {each["interval_hours"] for each in valves} == {8000}
    assert valves[2]["chance"]["value"] < valves[0]["chance"]["value"] / 3
    assert {each["chance"] for each in first if each["part"] == "Exhaust valve"} == {None}
    of_valves = 1 - math.prod(1 - each["chance"]["value"] for each in valves)
    assert unit["chance"]["value"] == pytest.approx(of_valves, rel=0.05)
    assert "Fuel valve No." in dss("ship", "Aldebaran", *ON)["advice"]["engines"]["details"][0]


def test_a_cylinders_overhaul_renews_its_rings_and_not_the_engine(dss, load):
    load("unit-overhaul")
    rings = [
        each for each in dss("parts", "--vessel", "Spica", *ON)["parts"] if each["part"] == "Piston ring"
    ]
    ages = {each["position"]: each["hours"] for each in rings}
    assert [ages[position] - ages[6] for position in (5, 4, 3)] == [2000, 4000, 6000]
    assert dss("units", "--vessel", "Spica", *ON)["units"][0]["age_hours"] is None


def test_an_extension_needs_the_price_of_a_breakdown(dss, load):
    load("extend-past-wear")

    def advised():
        ship = dss("ship", "Bellatrix", *ON)
        return ship["overhauls"][0], [each for each in ship["actions"] if each["kind"] == "interval"]

    advice, actions = advised()
    assert (advice["verdict"], advice["reason"], actions) == ("keep", "no breakdown price", [])
    assert "stops paying if a breakdown costs more than" in dss.text("ship", "Bellatrix", *ON)
    dss("vessel", "Bellatrix", "--set", "breakdown_cost.Daxrewem machine=105000")
    assert advised()[0]["break_even_price"] < 105_000 and not advised()[1]
    dss("vessel", "Bellatrix", "--set", "breakdown_cost.Daxrewem machine=1000")
    (action,) = advised()[1]
    assert "stops paying" in action["why"]


def engine_log(failures):
    """A main engine's six fuel valves, renewed every 4,000 h, with some failures as (day, title)."""
    rows = ["Vessel,Component,Job Title,Job Class,Date Done,Running Hours,Downtime"]
    jobs = [
        (day, f"Fuel valve No.{n} renewed", "Planned") for day in range(0, 1400, 200) for n in range(1, 7)
    ]
    jobs += [(day, title, "Corrective") for day, title in failures] + [(1400, "Weekly check", "Planned")]
    for day, title, job_class in sorted(jobs):
        date = part_truths.TODAY - dt.timedelta(1400 - day)
        rows.append(
            f"Avocet,Main engine,{title},{job_class},{date},{20 * day + 9000},{4 * (job_class != 'Planned')}"
        )
    return "\n".join(rows)


@pytest.mark.parametrize(("positions", "keeps_failing"), [((2, 2, 2), True), ((1, 3, 5), False)])
def test_keeps_failing_follows_the_part(dss, write, positions, keeps_failing):
    earlier = [(day, f"Fuel valve No.{day % 6 + 1} failed") for day in (150, 391, 580, 795, 992, 1183)]
    lately = [
        (day, f"Fuel valve No.{n} failed") for day, n in zip((1380, 1388, 1397), positions, strict=True)
    ]
    dss("import", write("log.csv", engine_log(earlier + lately)))
    assert dss("forecast", *ON)["units"][0]["keeps_failing"] == keeps_failing
    assert [each["part"] for each in dss("overview", *ON)["repeats"]] == ["Fuel valve No.2"] * keeps_failing
    whys = [each["why"] for each in dss("ship", "Avocet", *ON)["actions"] if each["kind"] == "investigate"]
    assert [why.startswith("Fuel valve No.2 has failed three times") for why in whys] == [
        True
    ] * keeps_failing


def test_a_users_plugin_adds_a_part(dss, write):
    failures = [(day, f"Swirler No.{day % 4 + 1} stuck") for day in (101, 302, 703, 904)]
    dss("import", write("log.csv", engine_log(failures)))
    before = dss("forecast", *ON)["vessels"][0]["failures"]["value"]
    assert "Swirler" not in dss.text("parts", *ON)
    plugin = 'format = 1\n[component_types.ours]\nsource = "assumed"\ncalled = ["main engine"]\n'
    write("workspace/plugins/ours.toml", plugin + "[component_types.ours.parts.Swirler]\nstops = 0.5\n")
    swirlers = [each for each in dss("parts", *ON)["parts"] if each["part"] == "Swirler"]
    assert [(each["failures"], bool(each["chance"])) for each in swirlers] == [(1, True)] * 4
    assert dss("forecast", *ON)["vessels"][0]["failures"]["value"] == pytest.approx(before, rel=0.4)


def test_a_parts_age_comes_from_its_list_and_its_earlier_editions(dss, write, services):
    def listed(name, day, last_done, counter):
        head = "Vessel,Component,Job Title,Interval,Last Done Hours,Last Done,Current Hours,As Of\n"
        row = f"Avocet,Main engine,Exhaust valve No.1 overhaul,8000,{last_done},{counter},{day}"
        dss("import", write(name, head + row))

    dss("import", write("log.csv", engine_log([(900, "Exhaust valve No.1 burnt")])))
    listed("old.csv", "2025-01-09", "21000,2024-09-21", 23_200)
    listed("new.csv", "2026-11-30", "29000,2025-10-26", 37_000)
    (valve,) = [each for each in dss("parts", *ON)["parts"] if each["part"] == "Exhaust valve"][:1]
    assert (valve["hours"], valve["interval_hours"]) == (8000, 8000)
    estimates = services.snapshot().logs.estimates
    estimate = estimates.parts_of(estimates.equipment.units()[0]).parts["exhaust valve"]
    assert estimate.chains[0].overhauls_at == [12_000, 20_000]


@pytest.mark.parametrize("kind", ["main-engine", "auxiliary-engine"])
def test_an_engines_parts_agree_with_the_whole(kind):
    engine = catalog().get(ComponentType, kind)
    rates = [
        (6 if part.get("per_cylinder") else 1) / part["failure"]["mean"] for part in engine.parts.values()
    ]
    stops = np.dot(rates, [part["stops"] for part in engine.parts.values()])
    assert 0.5 < stops * engine.failure["mean"] < 0.8
    assert 0.35e-3 < sum(rates) < 0.86e-3  # Kobe's figure is for the whole plant


def weibull(shape, scale, age):
    life = SampledDistribution(np.full(DRAWS, scale), np.full(DRAWS, 1 / shape), np.zeros(DRAWS))
    return FailureRateModel("", life, np.full(DRAWS, age), np.zeros(DRAWS))


LIVES = st.tuples(st.floats(0.7, 4), st.floats(5000, 50_000), st.floats(0, 8000))


@given(st.lists(LIVES, min_size=2, max_size=5))
def test_a_series_and_the_one_life_that_stands_for_it_match_the_closed_form(lives):
    rest, *parts = (weibull(*life) for life in lives)
    series = Series(rest, [PartLife("", None, part, None) for part in parts])
    hazard = sum(((age + 500) / scale) ** shape - (age / scale) ** shape for shape, scale, age in lives)
    assert series.chance_of_failing(500).value == pytest.approx(-math.expm1(-hazard))
    one = series.as_one_life()
    assert one.failure.hazard(one.ages + 500) - one.failure.hazard(one.ages) == pytest.approx(hazard)
    as_new = sum((500 / scale) ** shape for shape, scale, _ in lives)
    assert one.when_overhauled().failure.hazard(np.full(DRAWS, 500.0)) == pytest.approx(as_new)


@pytest.mark.parametrize("filing", part_truths.FILINGS)
def test_ranges_hold_and_the_advice_gains_on_generated_fleets(filing, tmp_path):
    folders = (tmp_path / str(number) for number in itertools.count())
    record = part_truths.record_of(filing, 3, folders.__next__, seed=part_truths.FILINGS.index(filing))
    assert np.mean(record.held) >= 0.88
    assert min(record.gains) >= 0.8


def history(write, rows):
    """A history of (vessel, unit, title, class, months from January 2024), at 500 h a month."""
    lines = ["Vessel,Component,Job Title,Job Class,Date Done,Running Hours"]
    for vessel, unit, title, job_class, month in rows:
        date = dt.date(2024 + month // 12, month % 12 + 1, 15)
        lines.append(f'{vessel},{unit},"{title}",{job_class},{date},{30_000 + 500 * month}')
    return write("history.csv", "\n".join(lines))


def test_a_sister_who_names_no_positions_keeps_her_failures(dss, write):
    rows = [
        (ship, "Main engine", "All fuel valves renewed", "Planned", m) for ship in "AB" for m in (0, 16, 32)
    ]
    months = (9, 12, 14, 25, 28, 30)
    rows += [("A", "Main engine", "Fuel valve failed", "Breakdown", m) for m in months]
    rows += [("B", "Main engine", f"No.{1 + m % 6} fuel valve failed", "Breakdown", m) for m in months]
    dss("import", history(write, rows))
    parts = [each for each in dss("parts", *ON)["parts"] if each["chance"]]
    hers, theirs = (sum(each["chance"]["value"] for each in parts if each["vessel"] == ship) for ship in "AB")
    assert hers == pytest.approx(theirs, rel=0.2)


def test_no_interval_is_made_of_renewals_that_never_came_round(dss, write):
    rows = [("A", "Main engine", f"Fuel valve No.{n} renewed", "Planned", 10 * n) for n in (1, 2)]
    rows += [("A", "Main engine", f"Fuel valve No.{n} failed", "Breakdown", 5 * n) for n in (3, 5, 6)]
    dss("import", history(write, rows))
    assert {each["interval_hours"] for each in dss("parts", *ON)["parts"]} == {None}


def test_an_engines_turbocharger_is_hers_and_a_bare_governor_is_named(dss, write):
    rows = [("A", "Main engine", "Inspection", "Planned", month) for month in (0, 33)]
    rows += [("A", "Main engine Turbocharger", "Failed", "Breakdown", month) for month in (5, 20)]
    rows += [("A", "Governor", "Failed", "Breakdown", 11)]
    dss("import", history(write, rows))
    failures = {each["unit"]: each["failures"] for each in dss("units", *ON)["units"]}
    assert failures == {"Main engine": 2, "Governor": 1}
    assert any("logged on Governor" in each for each in dss("ship", "A", *ON)["log_doubts"])


def test_replace_gives_the_advice_on_a_part_that_her_page_gives(dss, load):
    load("parts-title")
    on_page = {each["subject"]: each["advised"]["hours"] for each in dss("ship", "Aldebaran")["overhauls"]}
    asked = dss("replace", "proposed:Aldebaran/Generators")
    (results,) = (value for value in asked.values() if isinstance(value, list))
    assert {each["name"]: each["age_hours"] for each in results}.items() <= on_page.items()
    assert "fuel valve" in asked["finding"]


def test_a_renewal_policy_reaches_each_part(dss, load, tmp_path):
    def failures_renewed_at(age):
        policy = f"dss.RepairPolicy(name='renew', default=True, renew_at_age=lambda settings: {age})"
        hook = f"import dss\n@dss.hookimpl\ndef dss_repair_policies():\n    return [{policy}]\n"
        (tmp_path / "parts-title" / "plugins" / "policy.py").write_text(hook)
        return dss("forecast", *ON)["vessels"][0]["failures"]["value"]

    load("parts-title")
    with_none = dss("forecast", *ON)["vessels"][0]["failures"]["value"]
    assert failures_renewed_at(1e6) == pytest.approx(with_none)
    assert failures_renewed_at(1000.0) < with_none / 4


def test_a_part_that_wears_and_has_no_price_is_raised(dss, write):
    folder = AWKWARD / "parts" / "parts-title"
    rows = list(csv.reader((folder / "history.csv").read_text().splitlines()))
    kept = [n for n, header in enumerate(rows[0]) if not re.search("cost|man|down", header, re.IGNORECASE)]
    text = io.StringIO()
    csv.writer(text).writerows([row[n] for n in kept] for row in rows)
    dss("import", write("history.csv", text.getvalue()), folder / "counters.csv", folder / "job-list.csv")
    texts = [each["text"] for each in dss("ship", "Aldebaran", *ON)["actions"] if each["kind"] == "interval"]
    assert len(texts) == 1
    assert texts[0].startswith("Price a renewal and a breakdown of each fuel valve of Aux engine")
