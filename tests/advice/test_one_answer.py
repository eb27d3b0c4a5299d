"""Each question has one answer: on the page, on the command line and in Python."""

import pytest

from dss import Workspace
from dss.advice.ship_advice import advise
from dss.engine.running import Run
from dss.presentation.wording import plain
from tests.ships import history

ENGINE = "proposed:Gannet/Main engine"
PUMP_TYPE = "ME LO pump"


@pytest.fixture
def ship(dss, write):
    dss("import", write("log.csv", history()))
    stated = ["safe_manning=5", "engineers=4", "warning_hours.Main engine=300"]
    dss("vessel", "Gannet", *(f"--set={each}" for each in stated))
    return dss("ship", "Gannet")


def of_type(rows, name):
    return next(each for each in rows if each["type"] == name)


def system_with(ship, unit):
    return next(each["model"] for each in ship["systems"] if unit in each["units"])


def on_the_page(services, advisor, subject=None):
    """The answer that the advisor's tab shows."""
    answer = advise(services, "Gannet", Run()).answer(advisor)
    return answer.cases[subject]() if subject else answer


def test_how_many_engineers(dss, services, ship):
    crew = ship["crew"]
    command = dss("staff", ENGINE)
    assert crew["recommended"] == command["recommended"] == command["best"]["staff"] == 5
    assert Workspace().staff(ENGINE).recommended == Workspace().ship("Gannet").crew.recommended == 5
    assert [(each["staff"], each["total_cost"]) for each in command["levels"]] == [
        (each["engineers"], each["total_cost"]["value"]) for each in crew["levels"]
    ]
    assert command["finding"] == on_the_page(services, "crew").finding
    dss("ship", "Gannet", "--accept")
    assert dss("staff", system_with(dss("ship", "Gannet"), "Main engine"))["recommended"] == 5


def test_how_often_to_inspect(dss, services, ship):
    advice = of_type(ship["inspections"], "Main engine")
    hours = advice["best"]["days"] * advice["hours_per_day"]
    routes = (["--type", "Main engine"], ["--type", "M/E", "--vessel", "gannet"], [ENGINE])
    for command in (dss("inspect", *route) for route in routes):
        (found,) = command["inspections"]
        assert found["interval_hours"] == hours
        assert found["band_hours"][0] <= hours and found["interval_bounds"]["low"] <= hours
        assert 0 < found["downtime_ratio"] < 0.1
        assert command["finding"] == on_the_page(services, "inspections", "Main engine").finding
    assert Workspace().inspect(type="Main engine")[0].interval_hours == hours
    assert Workspace().inspect(ENGINE)[0].interval_hours == hours


def test_when_to_overhaul(dss, services, ship):
    advice = of_type(ship["overhauls"], PUMP_TYPE)
    pumps = system_with(ship, "ME LO pump No.1")
    assert advice["verdict"] == "shorten"
    hers = [
        "--planned-cost",
        advice["overhaul_price"]["value"],
        "--breakdown-cost",
        advice["breakdown_price"]["value"],
    ]
    for costs in ([], hers):
        command = dss("replace", pumps, *costs)
        assert command["replacements"][0]["age_hours"] == advice["advised"]["hours"]
        assert command["finding"] == on_the_page(services, "overhauls", PUMP_TYPE).finding
    assert Workspace().replace(pumps)[0].age_hours == advice["advised"]["hours"]
    dear_overhauls = dss("replace", pumps, "--planned-cost", 10, "--breakdown-cost", 1)
    assert dear_overhauls["replacements"][0]["age_hours"] >= advice["in_use"]["hours"]


def test_how_many_failures_in_a_year(dss, ship):
    (forecast,) = dss("forecast")["vessels"]
    a_year = forecast["failures"]["value"]
    (sets,) = ship["spares"]  # there is no set for a main engine
    of_pumps = sum(unit["failures"] for unit in dss("forecast")["units"] if unit["type"] == PUMP_TYPE)
    assert sets["used_a_year"]["value"] == pytest.approx(of_pumps)
    assert sum(each["present"]["breakdowns"]["value"] for each in ship["inspections"]) == pytest.approx(
        a_year
    )
    assert ship["crew"]["workload"]["repairs"]["value"] == pytest.approx(8 * a_year)
    assert plain(Workspace().forecast("Gannet").vessels) == dss("forecast", "--vessel", "Gannet")["vessels"]
    assert plain(Workspace().forecast().vessels) == [forecast]


def test_what_to_do_and_whether_it_can_wait(dss, ship):
    script = Workspace().ship("Gannet")
    assert ship["actions"] and plain(script.actions) == ship["actions"] == dss("fleet")["actions"]
    assert plain(script.functions) == ship["functions"]
    waiting = dss("wait", "Gannet", "ME LO pump No.1")
    assert plain(Workspace().wait("Gannet", "ME LO pump No.1").onward) == waiting["onward"]


def test_other_values_make_a_ships_system_a_case_of_its_own(dss, ship):
    own_case = dss("staff", ENGINE, "--set", "staffing.safe_manning=2", "--histories", 2000)
    assert "repairs alone" in own_case["finding"] and own_case["recommended"] == 5  # her safe manning
    assert "--planned-cost" in dss.refuses("replace", "example:cooling")
