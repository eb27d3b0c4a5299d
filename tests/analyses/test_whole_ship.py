"""A ship's risk and her critical equipment, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
import tomlkit

from dss.analyses.critical import hidden_share, standby_units
from dss.analyses.ship_risk import ship_risk
from dss.descriptions import ComponentType
from dss.engine.crew import Crew, Person
from dss.engine.ranges import chance_in_draws
from dss.engine.running import Run
from dss.model.duty import Duty
from dss.workspace import plugin_kit
from tests import sheets
from tests.helpers import FLEET, agrees, exp, fixed, markov, model, needs_fleet, system
from tests.ships import MOTOR_SHIP, ON, numbered, placed, take_aboard

RUN = Run(400_000, seed=3)


def crew(repairers):
    return Crew((Person(),) * (repairers + 1), 1)


def single(mean, serves, repair=None, holds_hours=0, **more):
    unit = {"failure": exp(mean), "repair": repair or fixed(5), **more}
    return system(model(200, components={"unit": unit}, serves=serves, holds_hours=holds_hours))


def functions(result):
    return {function.name: function for function in result.functions}


def test_twenty_systems_in_series_match_the_closed_form():
    systems = {f"s{n}": single(20_000, ["propulsion"]) for n in range(18)}
    systems |= {"both": single(1000, ["propulsion", "power"]), "neither": single(100, [])}
    found = functions(ship_risk(systems, crew(3), RUN))
    agrees(found["propulsion"].risk, -math.expm1(-200 * (18 / 20_000 + 1 / 1000)))
    agrees(found["power"].risk, -math.expm1(-200 / 1000))
    assert found["steering"].risk is None
    assert found["propulsion"].shares["both"] == pytest.approx(0.1813 / (0.1813 + 18 * 0.00995), abs=0.01)


def test_a_short_stop_and_a_lasting_loss_are_told_apart():
    found = functions(ship_risk({"engine": single(1000, ["propulsion"], repairable=0.75)}, crew(1), RUN))

    def moves(state):
        if state == "up":
            yield from ((0.75 / 1000, "mending"), (0.25 / 1000, "lost"))
        if state == "mending":
            yield 1 / 5, "up"

    lasting = markov("up", moves, lambda state: state == "lost", 200)[0]
    agrees(found["propulsion"].lasting, lasting, slack=1e-4)
    agrees(found["propulsion"].short_stop, -math.expm1(-0.2) - lasting, slack=1e-4)


@pytest.mark.parametrize(("holds_hours", "is_lost"), [(4, True), (6, False)])
def test_a_tank_bridges_a_repair_that_is_shorter_than_it_holds(holds_hours, is_lost):
    purifier = single(1000, ["propulsion"], holds_hours=holds_hours)
    result = ship_risk({"purifier": purifier}, crew(1), RUN)
    agrees(result.systems[0].risk, -math.expm1(-0.2))
    agrees(functions(result)["propulsion"].risk, -math.expm1(-0.2) * is_lost)


def test_systems_share_the_crew_as_in_the_markov_chain():
    unit = {"failure": exp(300), "repair": exp(30)}
    pair = model(
        200, components={"A": unit, "B": unit}, blocks={"pair": {"standby": ["A", "B"]}}, serves=["power"]
    )
    systems = {"pair": system(pair), "other": single(60, [], exp(30))}

    def moves(queue):
        if "pair" not in queue or queue.count("pair") == 1:
            yield 1 / 300, (*queue, "pair")
        if "other" not in queue:
            yield 1 / 60, (*queue, "other")
        if queue:
            yield 1 / 30, queue[1:]

    exact = markov((), moves, lambda queue: queue.count("pair") == 2, 200)[0]
    agrees(functions(ship_risk(systems, crew(1), RUN))["power"].risk, exact)


@pytest.mark.parametrize("mean", [3e-4, 3e-3, 5e-2])
def test_the_range_holds_the_draws_true_chances(mean):
    rng = np.random.default_rng(5)
    chances = mean * rng.lognormal(-0.32, 0.8, 400)
    found = chance_in_draws(rng.binomial(750, chances).astype(float), 300_000)
    assert 0.9 < np.mean((found.low <= chances) & (chances <= found.high)) < 0.995


def test_the_hidden_share_is_half_the_expected_failures_while_they_are_few():
    assert hidden_share(np.array([1e-6, 1e-2]), 100) == pytest.approx([5e-5, math.exp(-1)], rel=1e-3)


def test_a_job_list_alone_gives_an_answer_and_says_that_the_rates_are_assumed(dss, write):
    take_aboard(dss, write, [*numbered(MOTOR_SHIP), "Incinerator"])
    ship = dss("ship", "gannet", *ON)
    assert (len(ship["systems"]), ship["unplaced"], dss("models")["models"][0]["model"][:8]) == (
        15,
        ["Incinerator"],
        "example:",
    )
    assert all(0 < each["risk"]["value"] < each["risk"]["high"] < 1 for each in ship["functions"])
    assert any("rates are assumed" in note for note in ship["notes"])
    assert dss("ship", "Gannet", "--accept", *ON)["functions"][0]["risk"] == ship["functions"][0]["risk"]
    assert dss("ship", "Gannet", *ON)["proposed"] == []


def test_the_assumed_rates_sum_to_less_than_a_whole_ships_published_figure(services):
    kinds = [services.folder.naming.component_type(name) for name in numbered(MOTOR_SHIP)]
    rates = np.array([1000 * kind.hours_per_day / 24 / kind.failure["mean"] for kind in kinds])
    hours = np.array([kind.repair["mean"] for kind in kinds])
    assert 7.2 / 5 < rates.sum() < 7.2  # Kiriya's is for all her equipment
    assert rates @ hours / rates.sum() == pytest.approx(5.0, rel=0.3)


def power(ship):
    return ship["functions"][1]["risk"]["value"]


def test_days_and_units_out_move_the_risk(dss, write):
    take_aboard(dss, write, numbered({"Aux engine": 2}))
    usual = dss("ship", "Gannet", *ON)
    assert power(dss("ship", "Gannet", "--days", 10, *ON)) < 0.6 * power(usual)
    one_out = dss("ship", "Gannet", "--out", "#2 D/G", *ON)
    assert power(one_out) > 5 * power(usual)
    assert [(each["unit"], each["because_out"]) for each in one_out["single_points"]] == [
        ("Aux engine No.1", ["Aux engine No.2"])
    ]
    defect = (
        "Vessel,Equipment,Description,Date raised,Status\nGannet,#2 D/G,Engine out of service,2026-06-10,Open"
    )
    dss("import", write("defects.csv", defect))
    assert power(dss("ship", "Gannet", *ON)) == power(one_out)
    assert "Did you mean" in dss.refuses("ship", "Gannet", "--out", "Aux engine No.7", *ON)
    assert "days" in dss.refuses("ship", "Gannet", "--days", 0, *ON)


def test_tests_come_from_the_job_list_and_none_is_advised_longer_than_the_rule(dss, write):
    jobs = {
        "Fire pump No.1": [sheets.job("Test run", "Quarterly", sheets.ago(5))],
        "Fire pump No.2": [
            sheets.job("Test run", "Weekly", sheets.ago(5)),
            sheets.job("Insulation test", "Daily", sheets.ago(1), code="J-2"),
        ],
    }
    take_aboard(dss, write, jobs, jobs=jobs)
    first, second = dss("ship", "Gannet", *ON)["standby"]
    assert first["test_every_hours"] > 2000 and first["advised_hours"] <= 720
    assert second["test_every_hours"] == second["advised_hours"] == 168


def test_the_service_tank_joins_the_ship_in_place_of_her_purifiers(dss, write, services):
    take_aboard(dss, write, numbered({"HFO purifier": 2, "Main engine": 1}))
    (offered,) = services.layouts().of("Gannet").offered
    services.ship_review().add_offered(offered)
    assert list(placed(services)) == ["Main engine", "Fuel service tank"]
    ship = dss("ship", "Gannet", *ON)
    assert 0 < ship["systems"][1]["risk"]["value"] == power(ship) < 0.1


def test_an_edited_type_changes_the_ships_risk(dss, write, services):
    take_aboard(dss, write, ["Main engine"])
    before = dss("ship", "Gannet", *ON)["functions"][0]["risk"]["value"]
    data = plugin_kit.open_type(services.folder, "main-engine").data
    plugin_kit.save_type(services.folder, "main-engine", data | {"failure": exp(50_000)})
    assert services.folder.catalog.get(ComponentType, "main-engine").called
    assert dss("ship", "Gannet", *ON)["functions"][0]["risk"]["value"] < before / 3


def test_an_overhaul_takes_its_life_and_age_from_its_component(dss, write):
    pump = {"failure": {"model": "weibull", "shape": 2.5, "scale": 5000}, "age_hours": 900}
    route = {
        "knots": 14,
        "docking_hours": 9000,
        "legs": [{"to": "A", "miles": 900, "port_hours": 20, "workshop": True}],
    }
    head = {"format": 1, "name": "Pumps", "mission_hours": 100, "route": route}
    twice = head | {"overhauls": {"P": pump | {"motor_kw": 20, "wear": 0.5}}}
    once = head | {"top": "P", "components": {"P": pump}, "overhauls": {"P": {"motor_kw": 20, "wear": 0.5}}}
    plans = [dss("plan", write("m.toml", tomlkit.dumps(each)))["policies"] for each in (twice, once)]
    assert plans[0] == plans[1] and plans[0][0]["overhauls"]


@needs_fleet
def test_skuas_voyage_runs_to_her_next_workshop_with_her_generator_out(dss):
    dss("import", FLEET / "history-2026-12.xlsx", FLEET / "defects.csv", FLEET / "schedule-skua.csv")
    ship = dss("ship", "Skua", "--on", "2026-12-15")
    assert ship["passage"]["port"] == "Singapore"
    assert [unit["unit"] for unit in ship["out"]] == ["Aux engine #2"]


def test_a_unit_on_call_that_fails_often_is_as_bad_as_its_rate_says():
    unit = single(9, [], test_every_hours=720)
    on_call = unit.with_items(lambda item: replace(item, duty=Duty(0.1 / 24, 720, is_on_call=True)))
    expected = 720 * 0.1 / 24 / 9
    found = standby_units(on_call, {})[0].fails_when_needed.value
    assert found == pytest.approx(1 + math.expm1(-expected) / expected)


@pytest.mark.parametrize(
    ("words", "is_out"),
    [
        *((said, True) for said in ("Motor burnt out", "Pump seized", "Standby pump cannot be used")),
        *((said, False) for said in ("Gauge cock seized", "Indicator lamp burnt out", "Gauge landed ashore")),
    ],
)
def test_a_defects_words_take_its_unit_out(dss, write, words, is_out):
    defect = f"Vessel,Equipment,Description,Date raised,Status\nGannet,LO pump 1,{words},2026-06-10,Open"
    dss("import", write("defects.csv", defect))
    assert dss("overview", *ON)["defects"][0]["out_of_service"] == is_out
