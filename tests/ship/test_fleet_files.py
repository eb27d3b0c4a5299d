"""A whole fleet's files, against the truth that they were made from."""

import json
from collections import Counter

import pytest

from tests.helpers import FLEET, needs_fleet

pytestmark = needs_fleet
ON = ("--on", "2026-12-15")


def events(dss):
    return Counter(record["event"] for record in dss("records")["records"])


def test_two_overlapping_histories_a_defect_list_and_a_schedule(dss, services):
    october = dss("import", FLEET / "history-2026-10.xlsx")
    assert (october["added"], october["rejected"], october["notes"]) == (15_176 + 3024, [], [])
    assert [events(dss)[event] for event in ("failure", "overhaul", "reading")] == [298, 118, 3024]
    dss("import", FLEET / "history-2026-12.xlsx")
    assert [events(dss)[event] for event in ("failure", "overhaul")] == [307, 121]
    overview = dss("overview", *ON)
    assert overview["changes"]["overhauls"] == 3
    first = overview["repeats"][0]
    assert [first[key] for key in ("vessel", "unit", "failures", "days")] == [
        "Tern",
        "ME LO pump No.1",
        3,
        26,
    ]
    skua, tern, _ = overview["sisters"]
    assert (skua["vessel"], skua["differs"], tern["differs"]) == ("Skua", True, False)
    assert skua["ratio"]["low"] < 2 / 0.9 < skua["ratio"]["high"]

    more = dss("import", FLEET / "defects.csv", FLEET / "schedule-skua.csv")
    assert (more["new_units"], more["doubts"]) == (0, [])
    assert len(services.snapshot().route_of("Skua").legs) == 24
    defects = [(d["vessel"], d["unit"], d["out_of_service"]) for d in dss("overview", *ON)["defects"]]
    assert defects == [("Skua", "Aux engine #2", True), ("Petrel", "Main SW cooling pump No.3", False)]
    assert [each["open_defects"] for each in dss("overview", "--on", "2026-10-15")["vessels"]] == [0, 0, 1]
    dss("imports", "--undo", more["id"])
    assert dss("overview", *ON)["defects"] == [] and services.snapshot().route_of("Skua") is None


def test_the_register_agrees_with_the_truth(dss):
    dss("import", FLEET / "defects.csv", *sorted(FLEET.glob("history-*.xlsx")))
    units = {(unit["vessel"], unit["unit"]): unit for unit in dss("units", *ON)["units"]}
    truths = json.loads((FLEET / "truth.json").read_text())
    assert len(units) == len(truths) == 135
    pairs = set()
    for truth in truths:
        unit = units[truth["vessel"], truth["unit"]]
        assert (unit["code"], unit["failures"]) == (truth["code"], truth["failures"])
        assert unit["use_is_assumed"] != truth["has_counter"]
        if truth["has_counter"]:
            assert unit["hours_per_day"] == pytest.approx(truth["hours_per_day"], rel=0.12, abs=0.02)
        pairs.add((truth["alike"], unit["type"]))
    assert len(pairs) == len({alike for alike, _ in pairs}) == len({kind for _, kind in pairs})


def test_the_job_list_agrees_with_its_own_status_column(dss):
    import openpyxl

    path = FLEET / "job-list-fulmar.xlsx"
    result = dss("import", path)
    assert (result["jobs"], result["rejected"], result["vessels"]) == (240, [], ["FULMAR"])
    rows = [row for sheet in openpyxl.load_workbook(path) for row in sheet.values]
    jobs = dss("jobs", *ON)["jobs"]
    overdue = {job["code"] for job in jobs if job["overdue"]}
    assert overdue == {row[0] for row in rows if "OVERDUE" in row} and len(overdue) == 23
    machines = {job["unit"] for job in jobs}
    (blower,) = [unit for unit in dss("units", *ON)["units"] if unit["unit"] not in machines]
    assert (len(machines), blower["hours"]) == (20, 1210.4)
    assert dss("overview", *ON)["vessels"][0]["overdue_jobs"] == 23
