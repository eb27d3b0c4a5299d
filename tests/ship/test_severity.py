"""A breakdown is told from a minor job. All logs here are synthetic."""

import csv
import datetime as dt
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.descriptions import ComponentType, LogFormat
from dss.model.events import Event
from dss.reading.job_kinds import JobKinds
from dss.ship.names import Naming
from dss.ship.severity import SeverityJudge
from tests.helpers import AWKWARD, PUBLIC, ROOT, catalog, vocabulary

NAMING = Naming(catalog().every(LogFormat), catalog().every(ComponentType))
KINDS = JobKinds(vocabulary(), NAMING, {})


def job(title, job_class="corrective", **took):
    group = f"{job_class}|{KINDS.stem(title)}"
    return Event("Pump", "", "Pump", "", "failure", None, 1.0, title=title, job_group=group, **took)


def verdict(event, others=(), unit="Pump"):
    judged = SeverityJudge([event, *others], NAMING).judged(event, unit)
    return judged.severity or ("doubtful" if judged.chance_minor else "breakdown")


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        (job("Indicator lamp renewed"), "minor"),
        (job("Pressure gauge stopped working"), "minor"),
        (job("Thermometer broken, replaced"), "minor"),
        (job("Gasket weeping, renewed"), "minor"),
        (job("Bearing noisy, greased without stopping"), "minor"),
        (job("Gauge pipe burst, engine stopped"), "breakdown"),
        (job("Shaft snapped"), "breakdown"),
        (job("Seal leaking"), "doubtful"),
        (job("Seal leaking", "breakdown"), "breakdown"),
        (job("Seal leaking", "minor repair"), "minor"),
        (job("Seal leaking", downtime_hours=5), "breakdown"),
        (job("Seal leaking", man_hours=12), "breakdown"),
        (job("Seal leaking", man_hours=1, downtime_hours=0), "minor"),
        (job("Bearing seized", man_hours=20, downtime_hours=0), "breakdown"),  # nought may be her off-hire
        (job("Lamp renewed", severity="breakdown"), "breakdown"),
        (job("Engine stopped", severity="minor", downtime_hours=9), "minor"),
        (job("", "failure"), "breakdown"),
    ],
    ids=lambda value: getattr(value, "job_group", value),
)
def test_each_clue_counts(event, expected):
    assert verdict(event) == expected


def test_a_cost_and_a_downtime_are_weighed_against_the_types_others():
    cheap = [job("Attended", cost=60)] * 30
    dear = [job("Attended", cost=9000)] * 3
    assert [verdict(each[0], cheap + dear) for each in (cheap, dear)] == ["minor", "breakdown"]
    assert verdict(cheap[0], cheap) == "doubtful"
    no_stop = job("Attended", downtime_hours=0)
    assert [verdict(no_stop), verdict(no_stop, [job("Attended", downtime_hours=4)])] == ["doubtful", "minor"]


def test_a_lamp_is_no_small_thing_to_a_light():
    assert verdict(job("Lamp failed"), unit="Masthead light") == "breakdown"


@given(st.floats(0, 50), st.floats(0, 50), st.sampled_from(["Seal leaking", "Lamp renewed", "Tripped"]))
def test_more_downtime_never_makes_a_job_less_grave(one, other, title):
    order = ["minor", "doubtful", "breakdown"]
    less, more = (verdict(job(title, downtime_hours=hours)) for hours in sorted((one, other)))
    assert order.index(less) <= order.index(more)


def log(rows, headers="Job Title"):
    lines = [f"Vessel,Component,Job Class,Date Done,Running Hours,{headers}"]
    for number, row in enumerate(rows):
        day = dt.date(2024, 1, 1) + dt.timedelta(25 * number)
        lines.append(f"Avocet,Main engine,Corrective,{day},{30_000 + 425 * number},{row}")
    return "\n".join(lines)


def test_a_severity_column_is_read_and_a_record_can_be_corrected(dss, write):
    rows = ["Leak,Critical", "Leak,Non-critical", "Lamp renewed,Medium", "Leak,Degraded"]
    result = dss("import", write("log.csv", log(rows, "Job Title,Severity")))
    assert any("'Medium'" in note for note in result["notes"])
    records = dss("records")["records"]
    assert [each["severity"] for each in records] == ["breakdown", "minor", "minor", "minor"]
    assert {each["event"] for each in records} == {"failure"}
    dss("correct", records[1]["id"], "--set", "severity=breakdown", "--reason", "She stopped")
    assert dss("units")["units"][0]["failures"] == 2
    assert "no severity 'bad'" in dss.refuses("correct", 1, "--set", "severity=bad", "--reason", "A slip")


def test_a_defect_lists_severity_still_makes_it_urgent(dss, write):
    rows = "Vessel,Equipment,Defect,Date Reported,Status,Severity\nAvocet,Fire pump,Leak,2026-01-20,Open,High"
    dss("import", write("defects.csv", rows))
    assert dss("overview")["defects"][0]["is_urgent"]


@pytest.mark.slow
def test_doubt_widens_the_range_until_the_title_is_answered(dss, write):
    dss("import", write("log.csv", log(["Leak attended"] * 40)))

    def chance():
        return dss("forecast", "--on", "2026-09-02")["units"][0]["chance"]

    in_doubt = chance()
    assert dss("titles")["severity_doubts"][0] | {"key": ""} == {
        "key": "",
        "title": "Leak attended",
        "jobs": 40,
    }
    assert "'Leak attended' (40)" in " ".join(dss("ship", "Avocet", "--on", "2026-09-02")["notes"])
    dss("titles", "--event", "Leak attended=breakdown")
    if_breakdowns = chance()
    assert dss("titles")["severity_doubts"] == []
    dss("titles", "--event", "Leak attended=minor")
    assert in_doubt["low"] < 0.3 * if_breakdowns["low"] and in_doubt["high"] > if_breakdowns["value"]
    assert chance()["value"] < 0.1
    dss("import", write("later.csv", log(["Leak attended"] * 41)))
    assert {each["severity"] for each in dss("records")["records"]} == {"minor"}


@pytest.mark.slow
def test_a_minor_job_costs_its_work(dss):
    dss("import", *(AWKWARD / "parts" / "minor-only").glob("*.csv"))
    (state,) = dss("overview", "--on", "2026-11-30")["vessels"]
    assert (state["failures"], state["cost"]) == (0, 60 * state["minor_jobs"])
    assert state["minor_jobs"] > 10
    assert dss("ship", "Capella", "--on", "2026-11-30")["crew"]["workload"]["repairs"]["low"] > 15


def test_records_of_format_3_gain_a_severity(dss, workspace):
    shutil.unpack_archive(ROOT / "tests" / "fixtures" / "format-3" / "fleet.duckdb.zip", workspace)
    severities = {(each["event"] == "failure", each["severity"]) for each in dss("records")["records"]}
    assert (True, "breakdown") in severities <= {(True, "breakdown"), (True, "minor"), (False, None)}


def is_a_fault(title):
    return KINDS.judge("", KINDS.stem(title)).event == "failure"


def test_faults_are_known_by_the_kind_of_their_wording(dss):
    dss("import", AWKWARD / "records" / "fault-words.csv")
    assert [each["event"] for each in dss("records")["records"]] == ["failure"] * 7
    faults = ["Purifier won't desludge", "Low oil pressure", "Suction pressure low", "Brake needs relining"]
    others = ["Low pressure pump service", "Check for leaks", "Greasing not required", "Needs inspection"]
    assert [is_a_fault(title) for title in faults + others] == [True] * 4 + [False] * 4
    assert is_a_fault("Excess vibration") and not is_a_fault("Power failure alarm test")


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="no shared data")
def test_nine_in_ten_of_maintie_faults_are_recognised():
    with (PUBLIC / "work-orders" / "maintie_texts.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    faults = [is_a_fault(row["text"]) for row in rows if row["says"] != "no fault"]
    alarms = [row["text"] for row in rows if row["says"] == "no fault" and is_a_fault(row["text"])]
    assert sum(faults) >= 0.9 * len(faults)
    assert len([text for text in alarms if "repair" not in text]) <= 5


def test_a_fitting_is_not_the_part_that_it_sits_on():
    assert verdict(job("No.3 exhaust valve thermometer replaced")) == "minor"
    assert verdict(job("Small oil leak at the rocker cover")) == "minor"
    assert verdict(job("Small end bearing failed")) == "breakdown"
    assert verdict(job("Fuel pump No.2 lagging renewed")) == "minor"
    assert verdict(job("Exhaust valve burnt and gauge renewed")) == "doubtful"
    assert verdict(job("Vessel adrift, indicator cock blown out")) == "breakdown"


def test_few_man_hours_beside_large_repairs_are_a_minor_job():
    small = job("Repair", man_hours=1.5)
    assert verdict(small) == "doubtful"
    assert verdict(small, [small] * 8 + [job("Repair", man_hours=25)] * 2) == "minor"
