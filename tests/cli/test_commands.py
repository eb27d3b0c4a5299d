"""The JSON contract, and every command in words."""

import subprocess
import sys

import pytest

FIGURE = {"value", "low", "high"}


def test_the_contracted_keys(dss):
    result = dss(
        "simulate", "example:tank-a", "--histories", 1000, "--seed", 3, "--at", "50,100", "--workers", 2
    )
    assert (result["method"], result["seed"], result["histories"]) == ("simulation", 3, 1000)
    assert {"ship-dss", "tank"} <= result["versions"].keys()
    assert all(
        result[key].keys() == FIGURE
        for key in ("unreliability", "failures", "downtime_hours", "unavailability")
    )
    assert [point["hours"] for point in result["curve"]] == [50, 100]
    assert result["modes"].keys() == result["curve"][0]["modes"].keys() == {"dry-out", "overflow"}
    assert {"probability", "cut_set_count", "cut_sets", "importance"} <= dss(
        "tree", "example:cooling", "--hours", 10
    ).keys()
    assert {"name", "interval_hours", "downtime_ratio"} <= dss("inspect", "example:cooling")["inspections"][
        0
    ].keys()
    crew = dss("staff", "example:cooling", "--histories", 5000)
    assert {"staff", "staff_cost", "downtime_hours", "total_cost"} <= crew["levels"][0].keys() and crew[
        "recommended"
    ] == 2
    assert {"name", "minimum_reliability", "total_cost", "overhauls"} <= dss("plan", "example:pump-voyage")[
        "policies"
    ][0].keys()
    assert {"name", "interval_hours", "remaining_hours", "risk", "port"} <= dss("risk", "example:pump-parts")[
        "parts"
    ][0].keys()


@pytest.mark.parametrize(
    ("command", "finding"),
    [
        ("simulate example:tanker --histories 2000", "The range is simulation error only"),
        ("ram example:tanker --histories 200", "In the long run it fails every 487 h"),
        ("tree example:cool15", "Single points of failure: thermostat."),
        ("trace example:tank-a --mean", "went down 1 time, first at 222 h"),
        ("compare example:cooling --histories 20000", "'Drop the spare line' raises the chance of failing"),
        ("sensitivity example:cooling --histories 50000", "for centrifugal-pump helps most"),
        (
            "replace example:tanker --component Turbocharger --planned-cost 1 --breakdown-cost 9",
            "Replace turbocharger at",
        ),
        ("inspect example:winch", "Inspect the winch every 4.78 h; the best routine is each watch."),
        ("staff example:pump3 --histories 20000", "illustrative ones were used"),
        ("plan example:pump-voyage", "against the present schedule"),
        ("risk example:pump-parts", "The next job is SW 1 (Mechanical seal)"),
        ("fleet --histories 2000", "These are the examples"),
        ("plugins list", "8 plugins working"),
        ("models", "example:cooling"),
    ],
)
def test_each_command_in_words(dss, command, finding):
    assert finding in dss.text(*command.split())


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("simulate cooling", "Did you mean 'example:cooling'?"),
        ("simulate example:cooling --at 9999", "outside the mission"),
        ("simulate example:cooling --at soon", "such as 50,100"),
        ("simulate example:cooling --histories 0", "histories must be from 1"),
        ("simulate example:winch", "no [components]"),
        ("tree example:tank-a", "has no fault tree"),
        ("plan example:cooling", "no [overhauls]"),
        ("fit --type pump", "Import a log first"),
        ("import nowhere.csv", "nowhere.csv: it cannot be read"),
        ("report Titanic", "no vessel or model"),
    ],
)
def test_bad_input_exits_2_with_the_cure(dss, command, message):
    assert message in dss.refuses(*command.split())


def test_help_loads_no_heavy_library():
    script = "import sys, dss.cli; print({'numpy', 'duckdb', 'pydantic', 'rich'} & sys.modules.keys())"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip()
        == "set()"
    )
