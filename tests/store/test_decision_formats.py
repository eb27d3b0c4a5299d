"""Format 5 holds severities and decisions, and older stores gain them."""

import shutil

from tests.helpers import ROOT
from tests.job_lists import generator, import_jobs
from tests.ships import ON

FIXTURES = ROOT / "tests" / "fixtures"
OVERHAUL = "1-auxiliary-engine-10000-h"


def test_a_database_of_format_5_opens_whole(dss, workspace):
    """It holds `sound_ship` with a late overhaul, its deferral, and two failures of stated severity."""
    shutil.unpack_archive(FIXTURES / "format-5" / "fleet.duckdb.zip", workspace)
    assert sum(job["overdue"] for job in dss("jobs", *ON)["jobs"]) == 18
    severities = {each["hours"]: each["severity"] for each in dss("records")["records"] if each["severity"]}
    assert severities == {400: "minor", 500: "breakdown"}
    (entry,) = dss("decisions", *ON)["decisions"]
    assert (entry["id"], entry["decision"], entry["until"]) == (OVERHAUL, "defer", "2026-07-05")
    assert (entry["note"], entry["by"], entry["consent"]) == ("At Cadiz", "Ann", "Maker's letter 17")
    assert "200 h late" in entry["evidence"]["text"] and len(entry["evidence"]["codes"]) == 18
    assert entry["status"] == "stands aside"


def test_a_database_of_format_3_takes_a_decision_and_keeps_its_records(dss, write, workspace):
    shutil.unpack_archive(FIXTURES / "format-3" / "fleet.duckdb.zip", workspace)
    assert dss("decisions")["decisions"] == []
    import_jobs(dss, write, generator(1, overhaul_left=-200), "Fulmar")
    dss("decide", "Fulmar", OVERHAUL, "done", *ON)
    (entry,) = dss("decisions", *ON)["decisions"]
    assert (entry["number"], entry["vessel"], entry["status"]) == (1, "Fulmar", "stands aside")
    assert {800, 90_000, 4000, 300, 700} <= {each["cost"] for each in dss("records")["records"]}
