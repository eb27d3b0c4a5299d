"""Nothing is lost, doubled or half stored."""

import json
import subprocess
import sys
import zipfile

import duckdb
import openpyxl
import pytest

from dss.store import migrations


def log(*rows, headers="unit,hours,event"):
    return "\n".join([headers, *rows])


def hours(dss, *options):
    return [record["hours"] for record in dss("records", *options)["records"]]


def test_overlap_adds_nothing_twice_yet_two_failures_at_one_hour_stay(dss, write):
    first = write("a.csv", log("P,10,failure", "P,20,failure", "P,20,failure"))
    assert dss("import", first)["added"] == 3
    assert dss("import", first)["duplicates"] == 3
    later = dss(
        "import", write("b.csv", log("p ,20.0,Breakdown", "P,20,failure", "P,20,failure", "P,30,failure"))
    )
    assert (later["added"], later["duplicates"]) == (2, 2)
    assert sorted(hours(dss)) == [10, 20, 20, 20, 30]


def test_work_orders_tell_jobs_apart_and_a_missing_one_matches_any(dss, write):
    numbered = "unit,hours,event,WO No"
    assert (
        dss("import", write("a.csv", log("P,10,failure,1", "P,10,failure,1", headers=numbered)))["added"] == 1
    )
    assert dss("import", write("b.csv", log("P,10,failure,2", headers=numbered)))["added"] == 1
    assert dss("import", write("c.csv", log("P,10,failure", "P,10,failure")))["added"] == 0


def test_a_dry_run_stores_nothing(dss, write):
    assert dss("import", write("a.csv", log("P,10,failure")), "--dry-run")["added"] == 1
    assert hours(dss) == dss("imports")["imports"] == []


def test_undo_keeps_what_another_import_also_holds(dss, write):
    dss("import", first := write("a.csv", log("P,10,failure", "P,20,failure")))
    dss("import", write("b.csv", log("P,20,failure", "P,30,failure")))
    assert dss("imports", "--undo", 1)["removed"] == 1
    assert hours(dss) == [20, 30]
    dss("imports", "--undo", 2)
    assert hours(dss) == [] and len(dss("imports", "--rows", 1)["rows"]) == 2
    assert dss("import", first)["added"] == 2


def test_corrections_leave_a_trail_and_survive_importing_again(dss, write):
    dss("import", path := write("a.csv", log("P,10,failure", "P,2000,failure")))
    dss("correct", 2, "--set", "hours=200", "--reason", "a zero too many")
    dss("correct", 1, "--leave-out", "--reason", "a drill")
    assert dss("import", path)["added"] == 0
    assert (hours(dss), hours(dss, "--all")) == ([200], [10, 200])
    trail = dss("records", "--trail")["trail"]
    assert [(row["field"], row["old"], row["new"]) for row in trail] == [
        ("left_out", "False", "True"),
        ("hours", "2000.0", "200.0"),
    ]
    assert "needs a date or running hours" in dss.refuses("correct", 2, "--set", "hours=", "--reason", "x")


def test_users_text_stays_text_through_sql_and_exports(dss, write):
    name = "=1+1'); DROP TABLE records; --"
    dss("import", write("a.csv", log(f"{name},10,failure")), "--type", name)
    dss("records", "--type", name, "--out", "out.xlsx")
    dss("records", "--out", "out.csv")
    cell = openpyxl.load_workbook("out.xlsx").active["C2"]
    assert (cell.value, cell.data_type) == (name, "s")
    with open("out.csv", encoding="utf-8-sig") as file:
        assert f",'{name}," in file.read()
    assert [dss("import", out)["duplicates"] for out in ("out.csv", "out.xlsx")] == [1, 1]


def test_a_backup_unpacks_into_the_same_workspace(dss, write):
    dss("import", write("a.csv", log("P,10,failure")))
    write("workspace/models/mine.toml", 'format = 1\nname = "Mine"')
    dss("backup", "copy.zip")
    with zipfile.ZipFile("copy.zip") as archive:
        archive.extractall("restored")
    assert hours(dss, "--workspace", "restored") == [10]
    assert dss("--workspace", "restored", "models")["models"][0]["name"] == "Mine"


def test_a_newer_database_is_refused_untouched(dss, write, workspace):
    dss("import", path := write("a.csv", log("P,10,failure")))
    with duckdb.connect(workspace / "fleet.duckdb") as db:
        db.execute("UPDATE meta SET version = 99")
    before = (workspace / "fleet.duckdb").read_bytes()
    assert "a newer release wrote it" in dss.refuses("import", path)
    assert (workspace / "fleet.duckdb").read_bytes() == before


def test_a_migration_keeps_the_data_and_a_copy_and_a_failed_one_changes_nothing(
    dss, write, workspace, monkeypatch
):
    dss("import", write("a.csv", log("P,10,failure")))
    steps = migrations.MIGRATIONS
    monkeypatch.setattr(migrations, "MIGRATIONS", [*steps, "UPDATE records SET hours = 0; SELECT nonsense"])
    assert "nothing was changed" in dss.refuses("records")
    monkeypatch.setattr(migrations, "MIGRATIONS", [*steps, "UPDATE records SET hours = hours + 1"])
    assert hours(dss) == hours(dss) == [11]
    assert (workspace / f"before-{len(steps) + 1}.fleet.duckdb").exists()


def test_an_import_killed_midway_leaves_the_store_as_it_was(dss, write):
    dss("import", write("a.csv", log("P,10,failure")))
    stall = (
        "from dss.store import importing; importing.doubts_about_import = lambda *_: "
        "(print('written', file=sys.__stdout__, flush=True), input())"
    )
    script = f"import sys; {stall}; from dss.cli import main; main()"
    more = write("b.csv", log(*(f"Q,{n},failure" for n in range(5000))))
    with subprocess.Popen(
        [sys.executable, "-c", script, "import", more], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        assert child.stdout.readline().strip() == b"written"
        child.kill()
    assert hours(dss) == [10] and len(dss("imports")["imports"]) == 1


def test_imports_at_once_all_finish_on_a_new_workspace(dss, write):
    files = [write(f"{unit}.csv", log(*(f"{unit},{n},failure" for n in range(3000)))) for unit in "PQR"]
    children = [
        subprocess.Popen([sys.executable, "-m", "dss", "import", path, "--json"], stdout=subprocess.PIPE)
        for path in files
    ]
    assert [json.loads(child.communicate()[0])["added"] for child in children] == [3000] * 3
    assert len(hours(dss)) == 9000


def test_hours_filled_in_later_amend_the_record_and_undo_restores_it(dss, write):
    dated = "unit,date,hours,event,WO No"
    dss("import", first := write("a.csv", log("P 1,2021-05-01,,failure,W3", headers=dated)))
    later = dss(
        "import", write("b.csv", log("P 1,2021-05-01,4000,failure,W3", headers=dated)), "--group", "P 1=fan"
    )
    assert (later["added"], hours(dss, "--type", "fan")) == (0, [4000])
    assert dss("import", first, "--dry-run")["added"] == 0
    dss("imports", "--undo", 2)
    assert hours(dss, "--type", "P") == [None]


@pytest.mark.parametrize("option", [["--event", "preventive=reading"], ["--vessel", "One"]])
def test_the_same_file_read_differently_must_be_undone_first(dss, write, option):
    dss("import", path := write("a.csv", log("P,10,preventive", "P,20,odd job")))
    assert "Undo that import" in dss.refuses("import", path, *option)
    assert dss("import", path, "--event", "odd job=failure")["added"] == 1
