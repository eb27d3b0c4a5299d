"""Format 5 holds severities and decisions, and older stores gain them."""

import shutil

from dss.store.register import keep_attached_parts_apart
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


def test_a_turbocharger_that_an_older_store_had_as_a_unit_stays_one(dss, write, services):
    header = "Vessel,Component,Job Class,Date Done\n"
    rows = "Fulmar,Main engine,Service,2026-01-15\nFulmar,Main engine Turbocharger,Breakdown,2026-02-15\n"
    dss("import", write("old.csv", header + rows))
    assert len(dss("units", *ON)["units"]) == 1
    with services.folder.store.writing() as db:
        db.execute("UPDATE spellings SET unit = typed_unit, part = ''")  # as format 4 had it
        keep_attached_parts_apart(db, services.folder.naming)
    dss("import", write("new.csv", header + "Fulmar,Main engine Turbocharger,Breakdown,2026-03-15"))
    failures = {each["unit"]: each["failures"] for each in dss("units", *ON)["units"]}
    assert failures == {"Main engine": 0, "Main engine Turbocharger": 2}
    assert "in none of her systems" in " ".join(dss("ship", "Fulmar", *ON)["log_doubts"])
