"""The advice and the reports for the synthetic fleet, and for ships with little on file."""

import datetime as dt
import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest
from icalendar import Calendar

from dss.advice.deferral.deficiencies import deficiencies
from dss.advice.ship_advice import advise
from dss.advice.work.advisor import calendar
from dss.engine.running import Run
from dss.reading.options import ReadOptions
from dss.reports import vessel as reports
from dss.reports.fleet import one_page
from dss.reports.fleet_summary import fleet_summary
from dss.reports.monthly import as_pdf
from dss.workspace.imports import uploads_of
from dss.workspace.services import Services
from tests import pdfs, sheets
from tests.browser import chromium
from tests.helpers import FLEET, needs_fleet
from tests.plants import failures_between_overhauls
from tests.ships import MOTOR_SHIP, ON, numbered, take_aboard

PORTS = [("Brest", 5, "no"), ("Cadiz", 12, "yes"), ("Dakar", 38, "yes")]
SISTERS = ("Petrel", "Skua", "Tern")


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    services = Services(tmp_path_factory.mktemp("fleet"), fixed_day=dt.date(2026, 12, 15))
    files = [*sorted(FLEET.glob("*.xlsx")), *sorted(FLEET.glob("*.csv"))]
    services.importer.run(uploads_of(files), ReadOptions())
    return services


def true_costs(advice):
    """A year's, for each type at the interval in use and as advised, with the true lives."""
    truths = {(each["vessel"], each["code"]): each for each in json.loads((FLEET / "truth.json").read_text())}
    for found in advice.answer("overhauls").data:
        costs = [0.0, 0.0]
        for truth in (truths[advice.vessel, advice.context.code_of(unit)] for unit in found.units):
            scale = truth["scale"] / truth["ship_factor"] ** (1 / truth["shape"])
            for place, hours in enumerate((found.in_use.hours, found.advised.hours)):
                failures = failures_between_overhauls(truth["shape"], scale, hours, truth["repair_renews"])
                cycle = found.overhaul_price.value + failures * found.breakdown_price.value
                costs[place] += cycle * 365 * truth["hours_per_day"] / hours
        yield costs


@needs_fleet
def test_following_the_overhaul_advice_costs_less_against_the_truth(fleet):
    costs = [each for vessel in SISTERS for each in true_costs(advise(fleet, vessel, Run()))]
    in_use, advised = map(sum, zip(*costs, strict=True))
    print(f"In use {in_use:,.0f} a year, and as advised {advised:,.0f}.")
    assert len(costs) > 30 and advised < in_use


@needs_fleet
def test_the_failing_pump_and_the_generator_that_is_out_come_first(fleet):
    tern, skua = (advise(fleet, vessel, Run()).actions for vessel in ("Tern", "Skua"))
    assert "ME LO pump No.1" in [action.unit for action in tern[:3]]
    (generator,) = [action for action in skua[:3] if action.unit == "Aux engine #2"]
    assert re.search(r"as far as Singapore adds [\d.]+% \(", generator.worth)
    assert generator.port == "Singapore"
    assert {action.vessel for action in fleet_summary(fleet, Run()).actions[:2]} == {"Skua", "Tern"}


@needs_fleet
def test_the_intervals_in_use_are_the_true_ones(fleet):
    truths = {each["code"]: each["overhaul_hours"] for each in json.loads((FLEET / "truth.json").read_text())}
    advice = advise(fleet, "Tern", Run())
    for found in advice.answer("overhauls").data:
        assert found.in_use.hours == truths[advice.context.code_of(found.units[0])]


def pages_of(documents):
    with chromium() as browser:
        if not browser:
            pytest.skip("no Chromium was found on PATH")
        page = browser.new_page()
        counts = []
        for html in documents:
            page.set_content(html.decode())
            counts.append(pdfs.pages_in(page.pdf(prefer_css_page_size=True)))
        return counts


def first_page(answer):
    return next(iter(answer.cases.values()))().downloads[0].make()


def report_on(services, vessel):
    return reports.gather(services, vessel, reports.vessels(services)[vessel], Run())


@needs_fleet
def test_a_monthly_report_has_four_pages_at_most_and_the_sheets_print_on_one(fleet):
    advice = advise(fleet, "Skua", Run())
    ranked = fleet_summary(fleet, Run())
    short = [
        *(first_page(advice.answer(name)) for name in ("deferral", "overhauls")),
        one_page(replace(ranked, ships=ranked.ships * 20)),
    ]
    counts = [pdfs.pages_in(as_pdf(report_on(fleet, each))) for each in reports.vessels(fleet)]
    assert len(counts) == 4 and max(counts) <= 4
    assert pages_of(short) == [1, 1, 1]


def test_a_ship_with_long_names_and_many_jobs_still_prints_on_four_pages(dss, write, services):
    long = "with a name that goes on and on <b>as some do</b> in the lists of certain ships"
    units = [*numbered(MOTOR_SHIP), *(f"Winch {letter}x {long}" for letter in "ABCDEFGHIJKLMNOPQRST")]
    late = [
        sheets.job(f"Overhaul {long} {long}", "4000", sheets.ago(900), 1000),
        sheets.job(f"Renew filter {long}", "Quarterly", sheets.ago(200), code="J-2"),
    ]
    take_aboard(dss, write, units, jobs=dict.fromkeys(units, late))
    report = report_on(services, "Gannet")
    assert b"<b>as some" not in reports.as_html(report)
    assert pdfs.pages_in(as_pdf(report)) <= 4


@needs_fleet
def test_the_workbook_has_plain_sheets_that_print(fleet):
    book = openpyxl.load_workbook(io.BytesIO(reports.as_workbook(report_on(fleet, "Skua"))))
    assert book.sheetnames[:2] == ["Actions", "Work list"] and len(book.sheetnames) <= 12
    for sheet in book:
        assert (sheet["A1"].value, sheet["A2"].value) == ("Vessel", "Skua")
        assert sheet.page_setup.orientation == "landscape" and sheet.sheet_properties.pageSetUpPr.fitToPage
        numbers = [each for row in sheet.values for each in row if isinstance(each, float)]
        assert all(each == float(f"{each:.3g}") for each in numbers)
    assert (book["Actions"]["B1"].value, book["Actions"]["B2"].value) == ("Code", "651.001.02")


def events_of(advice):
    events = Calendar.from_ical(calendar(advice.context)).walk("VEVENT")
    return {str(event["uid"]): event for event in events}


def test_sisters_share_no_calendar_event_and_a_newer_list_moves_one(dss, write, services):
    def events(vessel, hours_when_done):
        jobs = {"Aux engine": [sheets.job("Overhaul", "8000", sheets.ago(500), hours_when_done)]}
        take_aboard(dss, write, ["Aux engine"], vessel, jobs)
        return events_of(advise(services, vessel, Run(), sheets.TODAY))

    (gannet,) = events("Gannet", 12_500).values()
    assert gannet["uid"] not in events("Puffin", 12_500)
    moved = events("Gannet", 13_000)[gannet["uid"]]
    assert moved["dtstart"].dt > gannet["dtstart"].dt and moved["sequence"] >= gannet["sequence"]
    assert moved["summary"] == "Gannet: Aux engine: Overhaul"


def test_with_nothing_amiss_the_advice_is_to_change_nothing(dss, write):
    take_aboard(dss, write, ["Main engine", "Mooring winch"])
    assert dss("ship", "Gannet", *ON)["actions"] == []
    text = dss.text("ship", "Gannet", *ON)
    assert "Her files call for no action." in text


def test_particulars_are_stated_once_and_a_crew_is_then_recommended(dss, write):
    take_aboard(dss, write, numbered(MOTOR_SHIP))
    assert dss("ship", "Gannet", *ON)["crew"]["recommended"] is None
    dss("vessel", "Gannet", "--set", "engineers=3", "--set", "safe_manning=5", "--set", "day_rate=9000")
    found = dss("ship", "Gannet", "--days", 2, *ON)
    assert found["crew"] == dss("ship", "Gannet", "--days", 200, *ON)["crew"]
    assert (found["crew"]["recommended"], found["actions"][0]["text"]) == (5, "Bring her to 5 engineers.")
    assert "day_rate" in dss.refuses("vessel", "Gannet", "--set", "day_rate=dear")
    assert dss("vessel", "Gannet", "--set", "safe_manning=")["stated"] == ["day_rate", "engineers"]


def test_can_it_wait_answers_for_any_unit_and_writes_its_page(dss, write, tmp_path):
    take_aboard(dss, write, numbered(MOTOR_SHIP))
    found = dss("wait", "Gannet", "ME LO pump No.1", "--out", "wait.html", *ON)
    assert found["must_hold"] == ["ME LO pump No.2"]
    added = [each["added"]["value"] for each in found["onward"]]
    assert 0 < added[0] < added[1] < added[2]
    assert "ME LO pump No.2 must not fail" in (tmp_path / "wait.html").read_text()
    assert dss("wait", "Gannet", "Main engine", *ON)["finding"].startswith("No.")
    assert "no open defect" in dss.refuses("wait", "Gannet", "Main engine", "--job", "piston")


def test_the_case_for_an_interval_is_written_from_the_command_line(dss, write, tmp_path):
    jobs = {"Aux engine": [sheets.job("Overhaul", "8000", sheets.ago(500), 15_000)]}
    take_aboard(dss, write, ["Aux engine"], jobs=jobs)
    dss("report", "Gannet", "--case", "D/G", "--out", "case.html")
    assert "Keep the overhaul interval of Aux engine at 8,000 h" in (tmp_path / "case.html").read_text()
    assert "Aux engine" in dss.refuses("report", "Gannet", "--case", "Windlass")


def defects(dss, write, *rows):
    lines = ["Vessel,Defect No,Component,Description,Date Raised,Target Date"]
    lines += [
        f'Gannet,D{n},{unit},"{text}",{sheets.ago(3)},{sheets.ago(-days)}'
        for n, (unit, text, days) in enumerate(rows)
    ]
    dss("import", write("defects.csv", "\n".join(lines)))


@pytest.mark.parametrize(
    ("text", "amiss"),
    [
        ("Crankpin bearing damaged, generator out of service, awaiting parts", "out of service"),
        ("Paint peeling on top platform handrail", "minor defect"),
        ("Gauge glass cracked", "minor defect"),
        ("Fuel leaking onto floor plates", "defect"),
        ("Handrail loose and exhaust bellows cracked", "defect"),
        ("Strange smell", "defect"),
    ],
)
def test_a_defect_is_weighed_by_its_words(dss, write, services, text, amiss):
    take_aboard(dss, write, numbered({"Diesel Generator": 3}))
    defects(dss, write, ("Diesel Generator No.2", text, 30))
    assert [
        each.type for each in deficiencies(advise(services, "Gannet", Run(2000), sheets.TODAY).context)
    ] == [amiss]


def test_what_cannot_wait_goes_to_the_next_call_and_the_rest_keeps_its_target(dss, write):
    take_aboard(dss, write, numbered({"Steering gear pump": 2, "Aux engine": 3, "Main engine": 1}))
    calls = [f"Gannet,{port},{sheets.ago(-day)},{sheets.ago(-day - 3)},900,{has}" for port, day, has in PORTS]
    calls.insert(0, f"Gannet,Avon,,{sheets.ago(1)},,no")
    dss("import", write("route.csv", "\n".join(["Vessel,Port,ETA,ETD,Distance (nm),Workshop", *calls])))
    defects(
        dss,
        write,
        ("Steering gear pump No.1", "Out of service", 40),
        ("Aux engine No.1", "Out of service", 40),
    )
    steering, generator = dss("ship", "Gannet", *ON)["actions"][:2]
    assert (steering["port"], generator["port"]) == ("Brest", "Dakar") and "consent" in steering["why"]
    assert "no ship's route" in dss.refuses("vessel", "Gannet", "--workshop", "Nowhere=yes")


def test_an_overdue_test_of_safety_equipment_is_for_today(dss, write):
    jobs = {"Lifeboat engine": [sheets.job("Test run", "Weekly", sheets.ago(40))]}
    take_aboard(dss, write, ["Lifeboat engine", "Main engine"], jobs=jobs)
    first = dss("ship", "Gannet", *ON)["actions"][0]
    assert (first["unit"], first["date"]) == ("Lifeboat engine", str(sheets.TODAY))
    assert dss("wait", "Gannet", "Lifeboat engine", *ON)["finding"].startswith("No.")


def test_overdue_painting_can_wait_but_an_emergency_lamp_is_no_paint(dss, write):
    titles = ["Chip and paint foundation", "Renew emergency lighting", "Renew gland packing and paint"]
    jobs = {"Fire pump": [sheets.job(title, "Annual", sheets.ago(400)) for title in titles]}
    take_aboard(dss, write, ["Fire pump", "Main engine"], jobs=jobs)
    findings = [dss("wait", "Gannet", "Fire pump", "--job", title, *ON)["finding"] for title in titles]
    assert [finding.split(".")[0] for finding in findings] == ["Yes", "No", "No"]


def test_no_risk_figure_lets_a_survey_or_a_protective_device_wait(dss, write):
    jobs = {"Aux boiler": [sheets.job("Class survey, internal", "Annual", sheets.ago(400))]}
    take_aboard(dss, write, ["Aux boiler", "Main engine"], jobs=jobs)
    defects(dss, write, ("Aux boiler", "Safety valve seized", 40), ("Aux boiler", "Burner motor noisy", 40))

    def finding(words):
        return dss("wait", "Gannet", "Aux boiler", "--job", words, *ON)["finding"]

    assert finding("survey").startswith("No.") and finding("seized").startswith("No.")
    assert finding("noisy").startswith("Not known.") and "Ask the chief engineer" in finding("noisy")
    first, second = dss("ship", "Gannet", *ON)["actions"][:2]
    assert "Safety valve seized" in first["why"] and "class survey" in second["text"].lower()
    assert first["date"] == str(sheets.TODAY)


def test_a_title_corrected_in_the_history_is_corrected_in_the_job_list(dss, write):
    jobs = {
        "Main engine": [
            sheets.job("Renew", "1000", sheets.ago(9)),
            sheets.job("Overhaul", "16000", sheets.ago(9)),
        ]
    }
    take_aboard(dss, write, ["Main engine"], jobs=jobs)
    dss(
        "import",
        write(
            "a.csv",
            f"Vessel,Component,Job Class,Job Title,Date\nGannet,Main engine,Planned,Renew,{sheets.ago(9)}",
        ),
    )

    def interval():
        return dss("ship", "Gannet", *ON)["overhauls"][0]["present"]["hours"]

    assert interval() == 1000
    dss("titles", "--event", "Renew=service")
    assert interval() == 16000


def test_a_ship_out_of_lay_up_is_taken_to_run_as_before(dss, write):
    hours = [17 * min(day, 900) for day in range(0, 1400, 30)]
    rows = [f"Gannet,Main engine,{sheets.ago(1400 - 30 * n)},reading,{each}" for n, each in enumerate(hours)]
    dss("import", write("log.csv", "\n".join(["vessel,unit,date,event,hours", *rows])))
    (engine,) = dss("units")["units"]
    assert (engine["hours_per_day"], engine["use_is_assumed"]) == (17, True)


def test_a_unit_has_one_age_when_its_job_list_is_newer_than_its_history_and_has_no_date(dss, write):
    history = "vessel,unit,date,event,hours\nA,Fan,2026-01-01,overhaul,5000\nA,Fan,2026-03-01,failure,5600"
    listed = (
        "Vessel,Component,Job Title,Interval,Last Done Hours,Current Running "
        "Hours\nA,Fan,Overhaul,2000,5000,6400"
    )
    dss("import", write("history.csv", history), write("jobs.csv", listed))
    assert dss("units")["units"][0]["age_hours"] == 1400
