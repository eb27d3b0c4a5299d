"""Import, refit, accept, and see the answers move."""

import math
import shutil

import pytest
from scipy import stats

from dss import Workspace
from dss.engine.running import Run
from dss.estimate import Estimate
from tests.helpers import PUBLIC, ROOT, agrees, needs_public

ENGINE = (
    'format = 1\nname = "Engine"\nvessel = "One"\nmission_hours = 100\ntop = '
    '"main"\n[components.main]\ntype = "diesel"\n'
)


def log(*hours, vessel="One"):
    return "vessel,unit,type,hours,event\n" + "".join(
        f"{vessel},ME,diesel,{each},failure\n" for each in hours
    )


@pytest.fixture
def engine(write, dss):
    write("workspace/models/engine.toml", ENGINE)
    dss("import", write("log.csv", log(100, 350, 500, 900, 1000, 1200)))


def chance(dss, *options):
    return Estimate(**dss("simulate", "engine", *options)["unreliability"])


@needs_public
def test_grampus_from_import_to_simulation(dss, write):
    write("workspace/models/engine.toml", ENGINE)
    dss("import", PUBLIC / "recurrent" / "grampus.csv", "--type", "diesel")
    assert sum(record["event"] == "failure" for record in dss("records", "--type", "diesel")["records"]) == 56
    (fit,) = dss("fit", "--type", "diesel", "--model", "exponential", "--accept")["fits"]
    assert fit["parameters"]["mean"] == pytest.approx(285.7, abs=0.05)
    agrees(chance(dss), 1 - math.exp(-100 / 285.7))
    assert "It uses the accepted fit 1" in dss.text("simulate", "engine")


def test_the_file_beats_the_vessels_fit_which_beats_the_fleets_and_rollback_restores(dss, write, engine):
    assert "accept a fit for 'diesel'" in dss.refuses("simulate", "engine")
    dss("import", write("other.csv", log(1000, 2000, 3000, 4000, 5000, 6000, vessel="Two")))
    dss("fit", "--type", "diesel", "--model", "exponential", "--vessel", "one", "--accept")
    dss("fit", "--type", "diesel", "--model", "exponential", "--accept")
    agrees(chance(dss), 1 - math.exp(-100 / 200))
    agrees(chance(dss, "--set", "components.main.failure={model='exponential',mean=50}"), 1 - math.exp(-2))
    dss("fits", "--roll-back", 1)
    agrees(chance(dss), 1 - math.exp(-100 / 600))
    assert sum(row["hours"] * row["count"] for row in dss("fits", "--data", 1)["lives"]) == 1200


def test_an_open_workspace_never_shows_a_stale_result(services, dss, write, engine):
    dss("fit", "--type", "diesel", "--model", "exponential", "--accept")
    before = services.studies.simulate("engine", Run())
    assert services.studies.simulate("engine", Run()) is before
    dss("import", write("more.csv", log(4000)))
    (effect,) = dss("fit", "--type", "diesel", "--model", "exponential", "--preview", "--accept")["effects"]
    agrees(Estimate(**effect["before"]["unreliability"]), 1 - math.exp(-100 / 200))
    for after in (
        services.studies.simulate("engine", Run()).unreliability,
        Estimate(**effect["after"]["unreliability"]),
    ):
        agrees(after, 1 - math.exp(-100 * 7 / 4000))


def test_a_component_tied_to_a_logged_unit_starts_at_its_age(dss, write, engine):
    dss("import", write("now.csv", "vessel,unit,hours,event\nOne,ME,1500,reading"))
    wear = ["--set", "components.main.failure={model='weibull',shape=3,scale=500}"]
    assert "start as new" in dss("simulate", "engine", *wear)["notes"][0]
    agrees(chance(dss, *wear, "--set", "components.main.unit=ME"), 1 - math.exp(0.6**3 - 0.8**3))


def test_the_power_law_is_accepted_with_minimal_repair_at_todays_age(dss, engine):
    law = dss("fit", "--type", "diesel", "--model", "power-law", "--accept")["accepted"]["parameters"]
    result = dss("simulate", "engine", "--set", "components.main.repair={model='fixed',hours=0}")
    agrees(
        Estimate(**result["failures"]),
        (1300 / law["scale"]) ** law["shape"] - (1200 / law["scale"]) ** law["shape"],
    )


def test_parameter_uncertainty_is_shown_apart_and_matches_the_posterior(dss, engine):
    dss("fit", "--type", "diesel", "--like", "centrifugal-pump", "--model", "generic-update", "--accept")
    result = dss("simulate", "engine", "--uncertainty")
    rates = stats.gamma((1277 / 1001.75) ** 2 + 6, scale=1 / (1277e6 / 1001.75**2 + 1200)).ppf([0.025, 0.975])
    spread, sampling = result["parameter_uncertainty"], result["unreliability"]
    assert [spread["low"], spread["high"]] == pytest.approx(
        [1 - math.exp(-100 * rate) for rate in rates], rel=0.1
    )
    assert sampling["high"] - sampling["low"] < 0.005


def test_the_fleet_skips_what_is_unchanged_and_survives_a_bad_model(dss, write, engine):
    write("workspace/models/bad.toml", "format = 1\nnmae = 3")
    write("workspace/models/valve.toml", ENGINE.replace("diesel", "ball-valve"))

    def counts(result):
        return result["evaluated"], result["skipped"], result["failed"]

    dss("fit", "--type", "diesel", "--model", "exponential", "--accept")
    first = dss("fleet")
    assert counts(first) == (2, 0, 1)
    assert "Did you mean 'name'?" in first["systems"][0]["error"]
    assert counts(dss("fleet")) == (0, 2, 1)
    dss("import", write("more.csv", log(1900, 2000)))
    waiting = dss("fleet")
    assert counts(waiting) == (1, 1, 1) and waiting["waiting"] == ["diesel (fleet)"]
    old, new = (
        next(row for row in each["systems"] if row["model"] == "engine")
        for each in (waiting, dss("fleet", "--accept"))
    )
    assert new["unreliability"] == old["unreliability_if_refitted"]
    assert new["change_since_refit"] == pytest.approx(
        new["unreliability"]["value"] - old["unreliability"]["value"]
    )


def test_the_fleet_flags_trends_stale_logs_and_parts_due(dss, write):
    dss("import", "example:fleet-log")
    dss("import", write("old.csv", "vessel,unit,date,event\nOne,ME,2020-01-01,overhaul"))
    write(
        "workspace/models/air.toml",
        ENGINE.replace("diesel", "Air compressor").replace("One", "Example ferry"),
    )
    part = '[[parts]]\nunit = "P"\npart = "Shaft"\ntype = "sea-water-pump"\nage_hours = 20000\n'
    write("workspace/models/valve.toml", ENGINE.replace("diesel", "ball-valve") + part)
    assert dss("fleet", "--accept")["accepted"] == ["Air compressor (fleet)"]
    assert dss("fits")["fits"][0]["choice"] == "estimate"
    dss("fit", "--type", "air compressor", "--model", "power-law", "--accept")
    valve, air = dss("fleet")["systems"]
    assert (valve["parts_due"], air["worsening"]) == (1, ["Air compressor"]) and valve["log_age_days"] > 1000


def test_the_public_api_runs_the_loop(write):
    ship = Workspace()
    assert ship.import_log(write("log.csv", log(100, 350, 500, 900, 1000, 1200))).added == 6
    assert ship.fit("diesel", model="exponential", accept=True).fits[0].parameters["mean"] == pytest.approx(
        200
    )
    agrees(ship.simulate(write("engine.toml", ENGINE)).unreliability, 1 - math.exp(-0.5))
    assert ship.inspect("example:winch")[0].interval_hours == pytest.approx(4.777, abs=1e-3)
    assert ship.staff("example:cooling", histories=20_000).recommended == 2


def test_a_workspace_of_format_1_opens_whole(dss, workspace):
    """These files are never rewritten: every later release must open them."""
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1", workspace)
    shutil.unpack_archive(workspace / "fleet.duckdb.zip", workspace)
    assert [record["hours"] for record in dss("records")["records"]] == [100, 350, 500, 900, 1000, 1200]
    assert [row["new"] for row in dss("records", "--trail")["trail"]] == ["1200.0"]
    assert len(dss("imports", "--rejected", 1)["rows"]) == 1
    result = dss("simulate", "engine")
    agrees(Estimate(**result["unreliability"]), 1 - math.exp(-100 / 200 - 100 / 5000))
    assert dss("risk", "engine", "--today", "2025-01-01")["parts"][0]["port"] == "Hull"


def test_a_fleet_refit_keeps_the_chosen_family_and_respects_a_rollback(dss, write, engine):
    dss("fit", "--type", "diesel", "--model", "gamma", "--accept")
    dss("import", write("more.csv", log(1500)))
    dss("fleet", "--accept", "--histories", 100)
    assert [fit["model"] for fit in dss("fits")["fits"]] == ["gamma", "gamma"]
    dss("fits", "--roll-back", 2)
    assert dss("fleet", "--accept", "--histories", 100)["accepted"] == []


def test_one_bad_unit_does_not_speak_for_many_sound_ones_of_unknown_age(dss, write):
    sound = [
        f"P{n},{date},{hours},reading"
        for n in range(20)
        for date, hours in (("2018-01-01", 500), ("2023-01-01", 25_500))
    ]
    bad = [f"Bad,{2018 + n}-01-01,{1000 * n + n * n % 7 * 20},failure" for n in range(7)]
    dss("import", write("log.csv", "\n".join(["unit,date,hours,event", *sound, *bad])), "--type", "pump")
    result = dss("fit", "--type", "pump")
    assert result["recommended"] == "estimate" and "do not speak" in result["warnings"][0]
    chances = {unit["unit"]: unit["chance"]["value"] for unit in dss("forecast")["units"]}
    assert chances["Bad"] > 5 * chances["P0"]
