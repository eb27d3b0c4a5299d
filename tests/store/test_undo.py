"""The store is what the live imports alone would give."""

import json
import shutil
import tempfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dss.reading.opening import Upload
from dss.reading.options import ReadOptions
from dss.workspace.services import Services
from tests.helpers import ROOT

HEADERS = "vessel,unit,date,hours,job class,title,WO No,cost\n"


def export(hours, *more):
    return HEADERS + "\n".join([f"One,P,2021-05-01,{hours},Breakdown,,W1,{hours}", *more])


def first_record(dss):
    record = dss("records")["records"][0]
    return record["hours"], record["cost"]


def test_a_repeated_export_does_not_set_hours_back(dss, write):
    for hours in (1000, 1500, 1700, 1500):
        result = dss("import", write(f"{hours}.csv", export(hours)))
    assert first_record(dss) == (1700, 1700) and "keep the running hours" in result["notes"][0]
    dss("imports", "--undo", 3)
    assert first_record(dss) == (1500, 1500)


@pytest.mark.parametrize("order", [("old", "new"), ("new", "old")])
def test_the_newer_export_mends_hours_downwards_in_either_order(dss, write, order):
    files = {"old": export(15_000), "new": export(1500, "One,P,2021-07-01,1900,Planned,Check,W2,")}
    for name in order:
        dss("import", write(f"{name}.csv", files[name]))
    assert first_record(dss) == (1500, 1500)


def test_a_correction_outlives_the_import_that_first_brought_its_record(dss, write):
    dss("import", write("a.csv", export(1000)))
    dss("import", write("b.csv", export(1200)))
    dss("correct", 1, "--set", "hours=1100", "--reason", "asked the chief")
    dss("imports", "--undo", 1)
    assert first_record(dss) == (1100, 1200)


ROW = st.tuples(
    st.sampled_from(["One", "MV One", "Two"]),
    st.sampled_from(["Aux engine 1", "#1 D/G", "Aux engine 2"]),
    st.sampled_from(["2021-05-01", "2021-05-01", "2021-05-02", ""]),
    st.sampled_from(["1000", "1500", "1700", ""]),
    st.sampled_from(["Breakdown", "Planned"]),
    st.sampled_from(["", "Overhaul"]),
    st.sampled_from(["", "W1", "W1", "W2"]),
    st.sampled_from(["", "5"]),
).map(",".join)
IMPORT = st.tuples(
    st.lists(ROW, min_size=1, max_size=4).map(lambda rows: HEADERS + "\n".join(rows)),
    st.sampled_from([ReadOptions(), ReadOptions(hours_per_day=10), ReadOptions(values={"type": "Diesel"})]),
)


def contents(services):
    """All but the numbers given to records and imports."""
    files = {each["id"]: each["file"] for each in services.logbook.imports()}
    records = [
        record | {"id": 0, "import_id": files[record["import_id"]]} for record in services.logbook.records()
    ]
    return sorted(map(repr, records)), services.equipment().register()


@settings(max_examples=8)
@given(st.lists(IMPORT, min_size=2, max_size=4), st.lists(st.integers(0, 6), min_size=4, max_size=8))
def test_after_any_imports_and_undos(exports, steps):
    """A step of 4 or more undoes an import, and any other imports a file."""
    with tempfile.TemporaryDirectory() as folder:
        services = Services(f"{folder}/used")
        live = {}
        for step in steps:
            text, options = exports[step % len(exports)]
            upload = Upload(f"{step}.csv", text.encode())
            if step >= 4 and live:
                number = list(live)[step % len(live)]
                services.logbook.undo(number)
                del live[number]
            elif step < 4:
                live[services.importer.run([upload], options).id] = (upload, options)
        fresh = Services(f"{folder}/fresh")
        for upload, options in live.values():
            fresh.importer.run([upload], options)
        assert contents(services) == contents(fresh)


FIXTURE = ROOT / "tests" / "fixtures" / "format-1-amended"


@pytest.fixture
def released(workspace):
    """A workspace that the first release wrote, and what that release printed of it."""
    shutil.unpack_archive(FIXTURE / "fleet.duckdb.zip", workspace)
    return json.loads((FIXTURE / "printed.json").read_text())


def as_released(records, like):
    return [{key: record[key] for key in like[0]} for record in records]


def test_format_1_opens_with_the_same_records_imports_and_trail(dss, released):
    for key, command in (("records", ["--all"]), ("trail", ["--trail"])):
        assert as_released(dss("records", *command)[key], released[key]) == released[key]
    assert dss("imports")["imports"] == released["imports"]
    assert dss("imports", "--rows", 1)["rows"] == released["rows"]


def test_format_1_records_come_out_the_same_when_worked_out_afresh(dss, write, released):
    dss("import", write("more.csv", "vessel,unit,date,event\nOne,Fan,2022-01-01,failure"))
    dss("imports", "--undo", 6)
    assert as_released(dss("records", "--all")["records"], released["records"]) == released["records"]


def test_a_format_1_import_can_be_undone_as_it_could(dss, released):
    dss("imports", "--undo", 3)
    wanted = released["after undoing 3"]
    assert as_released(dss("records", "--all")["records"], wanted) == wanted


def test_format_1_mappings_are_remembered_and_planned_work_is_not_doubled(dss, released):
    result = dss("import", FIXTURE / "1.csv")
    assert (result["added"], len(result["rejected"])) == (0, 1)
    assert [record["event"] for record in dss("records")["records"] if record["work_order"] == "W2"] == [
        "service"
    ]


def test_a_later_export_that_mends_a_date_or_cancels_an_order_leaves_nothing_behind(dss, write):
    headers = "vessel,unit,date,job class,WO No,status\n"
    dss("import", write("a.csv", f"{headers}One,P,2021-05-01,CM,W1,Done\nOne,P,2021-05-01,PM,W2,Open"))
    dss("import", write("b.csv", f"{headers}One,P,2021-05-03,CM,W1,Done\nOne,P,,PM,W2,Cancelled"))
    assert [record["date"] for record in dss("records")["records"]] == ["2021-05-03"]
    assert dss("jobs")["jobs"] == []
    dss("imports", "--undo", 2)
    assert len(dss("jobs")["jobs"]) == 1


def test_a_database_of_format_2_opens_whole(dss, workspace):
    shutil.unpack_archive(ROOT / "tests" / "fixtures" / "format-2" / "fleet.duckdb.zip", workspace)
    (unit,) = dss("units")["units"]
    assert (unit["unit"], unit["hours"], unit["failures"], unit["also_called"]) == (
        "Pump 1",
        5000,
        2,
        ["Old pump"],
    )
    assert [job["interval_hours"] for job in dss("jobs")["jobs"]] == [8000]
    assert dss("overview", "--on", "2026-02-01")["vessels"][0]["open_defects"] == 1
    assert [fit["choice"] for fit in dss("fits")["fits"]] == ["estimate"]
    assert dss("imports", "--undo", 1)["removed"] == 4


def test_a_reviewed_ship_of_format_2_opens_whole(dss, services, workspace):
    fixture = ROOT / "tests" / "fixtures" / "format-2-ship"
    shutil.unpack_archive(fixture / "fleet.duckdb.zip", workspace)
    for folder in ("models", "plugins"):
        shutil.copytree(fixture / folder, workspace / folder, dirs_exist_ok=True)
    known = services.snapshot()
    assert (known.particulars_of("Gannet").day_rate, known.particulars_of("Gannet").safe_manning) == (9000, 3)
    assert known.facts_of("Aux engine").warning_hours == 100
    assert {leg.to: leg.workshop for leg in known.route_of("Gannet").legs} == {"Brest": False, "Cadiz": True}
    assert not any(file.is_proposed for file in services.layouts().of("Gannet").systems)
    ship = dss("ship", "Gannet", "--days", 10)
    assert {system["name"]: len(system["units"]) for system in ship["systems"]} == {
        "Generators": 2,
        "Pitch control": 2,
    }


def test_lists_of_format_2_are_dated_anew(dss, workspace):
    """The release that stored them took March's list for the newest, by a job dated in August."""
    shutil.unpack_archive(ROOT / "tests" / "fixtures" / "format-2-lists" / "fleet.duckdb.zip", workspace)
    dss("backup", "backup.zip")
    states = dss("overview", "--on", "2026-06-15")["vessels"]
    assert [(each["vessel"], each["as_of"]) for each in states] == [
        ("Gannet", "2026-06-15"),
        ("Petrel", "2025-06-14"),
    ]
    jobs = dss("jobs", "--vessel", "Gannet", "--on", "2026-06-15")["jobs"]
    assert {job["code"]: (job["unit"], job["interval_hours"], job["overdue"]) for job in jobs} == {
        "E-1": ("Emergency generator", None, False),
        "E-2": ("Emergency generator", 800, False),
        "S-1": ("Emergency generator", None, False),
    }
    assert [(unit["unit"], unit["hours"]) for unit in dss("units", "--vessel", "Gannet")["units"]] == [
        ("Emergency generator", 130)
    ]
    queries = dss("queries")["queries"]
    assert [(each["file"], each["row"]) for each in queries] == [("old.xlsx", 6), ("stale-march.csv", 7)]
    assert [each["new"] for each in dss("records", "--trail")["trail"]] == ["checked"]
    assert "checked" in [each["note"] for each in dss("records")["records"]]
