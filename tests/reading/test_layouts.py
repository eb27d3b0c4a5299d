"""Sheets laid out for people to read give the same records as a plain table, with no options."""

import pytest

from tests.helpers import AWKWARD
from tests.sheets import workbook

LAYOUTS = AWKWARD / "layouts"
SIX_RECORDS = [
    ("SW pump 1", "installed", 0),
    ("SW pump 1", "failure", 2150),
    ("SW pump 1", "failure", 6310),
    ("SW pump 2", "installed", 0),
    ("SW pump 2", "failure", 4020),
    ("SW pump 2", "reading", 6480),
]


def stored(dss, *fields):
    return [tuple(record[field] for field in fields) for record in dss("records")["records"]]


@pytest.mark.parametrize(
    "name",
    ["merged-unit.xlsx", "unit-bands.xlsx", "web-page.xls", "two-row-header.xlsx", "units-row.xlsx"],
)
def test_the_six_records(dss, name):
    assert dss("import", LAYOUTS / name)["rejected"] == []
    assert stored(dss, "unit", "event", "hours") == SIX_RECORDS


def test_excel_2003_xml_with_a_merged_unit_and_a_skipped_cell(dss, write):
    def cell(text, more=""):
        return f'<Cell {more}><Data ss:Type="String">{text}</Data></Cell>'

    rows = [
        cell("Component") + cell("Job Type") + cell("Remarks") + cell("Running Hours"),
        cell("Pump", 'ss:MergeDown="1"') + cell("breakdown") + cell("5", 'ss:Index="4"'),
        cell("overhaul", 'ss:Index="2"') + cell("9", 'ss:Index="4"'),
    ]
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    table = "".join(f"<Row>{row}</Row>" for row in rows)
    text = (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="Log"><Table>{table}</Table></Worksheet></Workbook>'
    )
    dss("import", write("log.xls", text))
    assert stored(dss, "unit", "event", "hours") == [("Pump", "failure", 5), ("Pump", "overhaul", 9)]


def test_a_merged_date_serves_each_row_and_a_merged_cost_counts_once(dss, write):
    dss("import", LAYOUTS / "merged-date.xlsx")
    assert stored(dss, "date") == [("2023-01-15",), ("2023-06-23",)] * 2
    rows = "<tr><td>Unit<td>Event<td>Hours<td>Cost"
    rows += "<tr><td>Fan<td>failure<td>5<td rowspan=2>700<tr><td>Fan<td>failure<td>9"
    dss("import", write("log.xls", f"<table>{rows}</table>"))
    assert stored(dss, "unit", "cost")[:2] == [("Fan", 700), ("Fan", None)]


@pytest.mark.parametrize("name", ["units-row.xlsx", "minutes.xlsx"])
def test_repairs_of_ninety_minutes(dss, name):
    dss("import", LAYOUTS / name)
    assert {hours for event, hours in stored(dss, "event", "repair_hours") if event == "failure"} == {1.5}


@pytest.mark.parametrize("name", ["vessel-bands.xlsx", "sheet-per-vessel.xlsx"])
def test_two_vessels_are_kept_apart(dss, name):
    result = dss("import", LAYOUTS / name)
    assert result["vessels"] == ["Skua", "Tern"]
    assert dss("fit", "--type", "SW pump")["running_hours"] == 6310 + 6480
    assert any("named after vessels?" in note for note in result["notes"]) == name.startswith("sheet")


def test_the_user_can_say_that_sheet_names_are_not_vessels(dss):
    assert dss("import", LAYOUTS / "sheet-per-vessel.xlsx", "--no-named-vessels")["vessels"] == []


def test_sheets_named_for_machines_departments_or_years(dss, write):
    def rows(*cells):
        return [["Job Type", "Date Done", "Component"][: len(cells)], cells]

    machines = {name: rows("breakdown", "2024-01-01") for name in ("Boiler", "Crane 1")}
    others = {name: rows("breakdown", "2024-01-01", name[0]) for name in ("Hotel", "Galley")}
    years = {year: rows("breakdown", f"{year}-01-01", "Fan") for year in ("2023", "2024")}
    for number, sheets in enumerate((machines, others, years)):
        dss("import", write(f"{number}.xlsx", workbook(sheets)))
    assert stored(dss, "vessel", "unit") == [(None, u) for u in ("Boiler", "Crane 1", "Fan", "Fan", "G", "H")]


def test_formulas_with_no_saved_value_are_refused_with_the_cure(dss, write):
    written_by_a_script = write(
        "a.xlsx", workbook({"Log": [["unit", "event", "hours"], ["P", "failure", "=1+1"]]})
    )
    for path in (LAYOUTS / "uncalculated.xlsx", written_by_a_script):
        error = dss.refuses("import", path)
        assert "formulas with no saved value" in error and "let it calculate" in error


def test_error_cells_are_reported_with_their_rows(dss):
    rejected = dss("import", LAYOUTS / "error-cells.xlsx")["rejected"]
    assert [(each["row"], each["reason"].split("'")[1]) for each in rejected] == [
        (3, "#DIV/0!"),
        (4, "#REF!"),
    ]
    assert stored(dss, "hours", "repair_hours")[1:3] == [(4000.5, 2.5), (5000, 26.5)]


def test_codes_come_back_as_shown(dss):
    dss("import", LAYOUTS / "formatted-code.xlsx")
    assert [unit["code"] for unit in dss("units")["units"]] == ["721.010", "721.020"]


def test_a_row_counts_as_often_as_it_says_and_only_once(dss):
    for _ in range(2):
        dss("import", LAYOUTS / "counted-rows.csv")
        assert [unit["failures"] for unit in dss("units")["units"]] == [3, 3]


def test_a_new_request_is_a_job_to_come(dss):
    result = dss("import", LAYOUTS / "not-yet-done.csv")
    assert (result["added"], result["jobs"], result["rejected"]) == (3, 1, [])
    assert stored(dss, "event") == [("failure",), ("failure",), ("service",)]


def test_open_maximo_orders_are_kept_open_until_a_later_export_shows_them_done(dss, write):
    headers = "wonum,assetnum,description,worktype,status,reportdate,actfinish\n"
    first = "1,P1,Seal leaking,CM,INPRG,2024-03-01,\n2,P1,Overhaul,PM,WAPPR,2024-03-02,\n"
    later = "1,P1,Seal leaking,CM,COMP,2024-03-01,2024-03-09\n2,P1,Overhaul,PM,CLOSE,2024-03-02,2024-04-01\n"

    def still_open():
        return len(dss("jobs")["jobs"]), dss("overview")["vessels"][0]["open_defects"]

    assert dss("import", write("a.csv", headers + first))["added"] == 0
    assert still_open() == (1, 1)
    dss("import", write("b.csv", headers + later))
    assert still_open() == (0, 0)
    assert stored(dss, "event", "date") == [("failure", "2024-03-09"), ("overhaul", "2024-04-01")]


def test_pending_jobs_are_a_job_list(dss):
    assert dss("import", LAYOUTS / "pending-jobs.csv")["added"] == 0
    jobs = [(job["part"], job["interval_hours"], job["last_done_hours"]) for job in dss("jobs")["jobs"]]
    assert jobs == [
        (f"Cylinder Unit#{n}", 16_000, hours) for n, hours in ((3, 21_500), (4, 22_000), (5, 22_500))
    ]
    (engine,) = dss("units")["units"]
    assert (engine["hours"], engine["age_hours"]) == (31_000, None)  # a piston is not the engine


def test_a_counter_table(dss):
    dss("import", LAYOUTS / "counter-table.csv")
    assert stored(dss, "event", "hours") == [("reading", hours) for hours in (1012, 1024, 1036)]
    assert dss("units")["units"][0]["hours_per_day"] == 12


ACROSS = [["Machinery", "2024-01-31", "2024-03-01"], ["Fan", 100, 400], ["Boiler", 50, 110]]
DOWN = [["Date", "Fan", "Boiler"], ["2024-01-31", 100, 50], ["2024-03-01", 400, 110]]


@pytest.mark.parametrize("rows", [ACROSS, DOWN])
def test_a_grid_of_counters(dss, write, rows):
    dss("import", write("hours.xlsx", workbook({"Running hours": rows})))
    assert [(unit["unit"], unit["hours_per_day"]) for unit in dss("units")["units"]] == [
        ("Boiler", 2),
        ("Fan", 10),
    ]


def test_title_due_date_man_hours_downtime_and_cost_are_each_kept_as_themselves(dss, write):
    headers = (
        "Component,Job Title,Job Class,Due Date,Date Done,Man Hours,Down Time (h),Cost (USD),Duration,Remarks"
    )
    dss("import", write("a.csv", f"{headers}\nFan,Overhaul,Planned,2024-01-01,2024-01-05,12,8,900,6,Fine"))
    fields = ("title", "due", "date", "man_hours", "downtime_hours", "cost", "repair_hours", "note", "hours")
    assert stored(dss, *fields) == [("Overhaul", "2024-01-01", "2024-01-05", 12, 8, 900, 6, "Fine", None)]


def test_an_unused_column_of_hours_is_said_first_even_under_a_foreign_header(dss, write):
    text = "unit,event,date,Tuntimittari,Line no\nP,failure,44266,1200,1\nP,failure,44300,1900,2"
    notes = dss("import", write("a.csv", text))["notes"]
    assert "not used: 'Tuntimittari'." in notes[0] and len(notes) > 1


def test_one_bad_file_in_a_drop_is_named_and_the_rest_are_stored(dss, write):
    result = dss("import", write("manual.pdf", b"%PDF-1.7"), LAYOUTS / "minutes.xlsx")
    assert result["added"] == 1 and result["notes"][0].startswith("manual.pdf: Not read")
    assert [(sheet["kind"], bool(sheet["reason"])) for sheet in result["sheets"]] == [
        (None, True),
        ("job history", False),
    ]


def test_nested_bands_dittos_and_page_numbers(dss, write):
    def engine(name):
        return [[name], ["Turbocharger"], ["breakdown", "2024-01-01", 5], ['"', "2024-02-01", 9]]

    rows = [["Job Type", "Date Done", "Running Hours"], *engine("ME"), ["Page 1 of 2"], *engine("AE 1")]
    assert dss("import", write("a.xlsx", workbook({"Log": rows})))["rejected"] == []
    assert stored(dss, "unit", "event") == [
        (f"{n} Turbocharger", "failure") for n in ("AE 1", "AE 1", "ME", "ME")
    ]


def test_a_sheet_with_no_vessel_is_pointed_out_once_there_are_named_ones(dss, write):
    dss("import", LAYOUTS / "vessel-bands.xlsx")
    assert "names no vessel" in dss("import", LAYOUTS / "merged-unit.xlsx", "--dry-run")["notes"][0]
