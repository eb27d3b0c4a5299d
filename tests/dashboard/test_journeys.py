"""Whole journeys in Chromium, with no terminal."""

import datetime as dt
import io
import math
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from dss.files import DATA
from dss.model.open_psa import write_open_psa
from tests.faults.makers import tangle
from tests.helpers import FLEET, example, needs_fleet


def chance_in(sentence):
    return float(re.search(r"is (?:under )?([\d.]+)%", sentence)[1]) / 100


@needs_fleet
def test_two_history_files_show_the_failing_pump_and_lead_to_the_generators_three_answers(visit):
    user = visit()
    user.upload([FLEET / "history-2026-10.xlsx", FLEET / "history-2026-12.xlsx"])
    user.sees("Importing would add 18,671 records")
    user.click("Import")
    user.sees("What to do")
    user.open("ship?vessel=Tern&on=2026-12-21")
    user.page.get_by_text("Open up ME LO pump No.1").click()
    user.sees("failed three times in 26 days")

    user.open("equipment?vessel=Tern&unit=Aux engine %231")
    user.sees("on her sisters' logs")
    user.follow("Refit Aux engine from the whole fleet's history")
    user.click("Accept this fit")
    user.follow("Make a system on Tern")
    user.fill("How many of the 3 must run", 2)
    user.click("Make the system")
    for text in ("What to do", "Loss of propulsion", "Inspect Main engine", "Engine crew"):
        user.sees(text)


def test_the_example_fleet_is_tried_and_left_with_a_click_and_touches_nothing(visit, dss):
    user = visit()
    user.click("Try the example fleet")
    user.sees("Sanderling's HFO purifier No.2 is out of service")
    user.page.reload()
    user.follow("Open Dunlin")
    user.sees("Next: Algeciras on")
    user.sees("Engine crew")
    user.sees("Past forecasts against what happened")
    user.follow("Import")
    user.sees("Leave the example to import")
    user.click("Leave the example")
    user.sees("Start with your ships' own files")
    assert dss("units")["units"] == dss("imports")["imports"] == []


def test_from_a_published_example_to_three_answers_and_through_a_refit(visit, dss):
    user = visit("system")
    user.choose("System", "Main engine cooling")
    assert chance_in(user.sees("Main engine cooling: the chance")) == pytest.approx(0.0347, abs=0.002)
    user.follow("How often to inspect")
    user.sees("Inspect the pump every 7.06 h")
    user.follow("Crew")
    user.sees("the cost is least with 2 engineers")

    user.follow("Import")
    user.upload(DATA / "synthetic-fleet-log.csv")
    user.sees("Importing would add 782 records")
    user.click("Import")
    assert b"total row" in user.download("Download rejected rows")
    assert len(dss("records")["records"]) == 782  # the command line works beside the dashboard
    user.follow("Equipment")
    user.follow("Refit")
    user.choose("Model to accept", "weibull")
    user.sees("There is a clear trend")
    assert user.page.get_by_role("button", name="Accept this fit").is_disabled()
    user.choose("Type", "Centrifugal pump")
    user.sees("Centrifugal pump (fleet) wears")
    user.click("Accept this fit")
    user.sees("Accepted as fit 1")
    user.follow("System")
    user.sees("It uses the estimate for Centrifugal pump")
    assert chance_in(user.sees("Main engine cooling: the chance")) < 0.01

    user.follow("Ship")
    user.view("Inspections")
    user.choose("Look at", "Fuel purifier")
    finding = user.sees("Inspect Fuel purifier fortnightly")
    user.sees("from the log")
    assert (
        visit(user.page.url.removeprefix(f"{user.address}/")).sees("Inspect Fuel purifier fortnightly")
        == finding
    )


def test_add_a_type_build_a_system_and_get_a_result(visit, dss):
    name = "Bilge *pumps* <b>aft</b> :smile: [x](y) www.example.com"
    user = visit("plugins")
    user.view("New component type")
    user.fill("Name of the type", "Screw pump")
    user.fill("Where the figures come from", "Synthetic")
    user.fill("Life (MTBF), h on average", 1000)
    user.click("Add component type")
    user.sees("is ready to use")
    user.view("Share")
    assert b"Screw pump" in user.download("Download")

    user.follow("Build")
    user.fill("Name", name)
    for component in ("Port", "Starboard"):
        user.fill("Name of the component", component)
        user.choose("Type", "Screw pump")
        user.click("Add component")
    user.sees("are not joined yet")
    user.view("Groups")
    user.fill("Name of the group", "pumps")
    user.choose("Arrangement", "Standby")
    user.choose("Members", "Port")
    user.choose("Members", "Starboard")
    user.click("Add group")
    user.sees("pumps: 1 of 2, rest on standby")
    user.click("Save")
    user.follow("See its results")
    finding = user.sees("chance of failing in 720 h")
    assert chance_in(finding) == pytest.approx(1 - 1.72 * math.exp(-0.72), abs=0.006)
    assert (
        finding.replace("\u2060", "").startswith(name)
        and not user.page.locator("h3 a[href*=example]").count()
    )
    saved = dss("models")["models"][0]["model"]
    assert dss("simulate", saved)["unreliability"]["value"] == pytest.approx(chance_in(finding), abs=0.005)


def test_mend_a_messy_workbook_accept_the_refit_and_download_the_report(visit, tmp_path, services):
    services.models.save(services.models.open("example:cooling"))
    book = openpyxl.Workbook()
    book.active.append(["Synthetic job list"])
    book.active.append(["Laite", "Done Date", "Running Hours", "Job Type"])
    for month, hours in enumerate([0, 300, 350, 900, 1100, 1700, 1800], 1):
        book.active.append(
            [
                "Pump 1",
                f"01/{month:02}/2024",
                hours,
                "Vaurio" if hours else "Installed",
            ]
        )
    book.active.append(["Total", None, 6150])
    book.save(tmp_path / "messy.xlsx")

    user = visit("logs")
    user.upload(tmp_path / "messy.xlsx")
    user.sees("no column was recognised as the unit")
    user.choose("Unit column", "Laite")
    user.sees("day and month cannot be told apart")
    user.page.get_by_text("day-first", exact=True).click()
    user.sees("Importing would add 1 record")
    user.choose("Vaurio", "failure")
    user.choose("Whose is", "Example ferry")
    user.page.get_by_text("If something is read wrongly").click()
    user.fill("Type for every row", "centrifugal-pump")
    user.sees("Importing would add 7 records")
    user.click("Import")
    user.follow("Equipment")
    user.follow("Refit")
    user.click("Accept this fit")
    user.follow("Fleet")
    user.sees("the last refit puts it")
    (tmp_path / "report.html").write_bytes(user.download("Download report"))
    workbook = openpyxl.load_workbook(io.BytesIO(user.download("Download workbook")))
    assert workbook["Actions"]["A2"].value == "Example ferry"

    report, fetched = user.page.context.browser.new_page(), []
    report.on("request", lambda sent: fetched.append(sent.url))
    report.goto((tmp_path / "report.html").as_uri())
    assert all(
        text in report.inner_text("body")
        for text in ("Main engine cooling", "messy.xlsx", "seed 1", "ship-dss 0.")
    )
    assert [url for url in fetched if not url.startswith(("file:", "blob:", "data:"))] == []


def test_an_overhaul_record_moves_the_parts_due_port(visit, write, dss):
    def seal():
        part = dss("risk", "example:pump-parts")["parts"][0]
        return part["port"], part["port_date"]

    user = visit("overhauls?model=example:pump-parts")
    port, date = seal()
    user.sees(f"SW 1 (Mechanical seal) at {port} on {date}")
    user.follow("Import")
    user.upload(
        write(
            "job.csv",
            f"unit,part,date,event\nSW 1,Mechanical seal,{dt.date.today() - dt.timedelta(20)},overhaul",
        )
    )
    user.click("Import")
    user.follow("System")
    user.follow("Overhauls")
    user.choose("System", example("pump-parts").name)
    new_port, new_date = seal()
    assert (port, new_port) == ("C", "A") and new_date > date
    user.sees(f"SW 1 (Mechanical seal) at {new_port} on {new_date}")
    assert new_date.replace("-", "").encode() in user.download("Work list for a calendar")


def test_long_work_shows_progress_and_can_be_cancelled(visit):
    user = visit("system?model=example:fuel-service-tank")
    user.sees("Fuel oil service tank: the chance")
    user.page.get_by_text("Simulate until its own error is within 1%").click()
    user.click("Cancel")
    user.sees("Cancelled.")


def test_a_password_guards_every_page(visit, write):
    write("workspace/secrets.toml", 'password = "a synthetic password"'.encode("utf-8-sig"))
    user = visit("logs")
    user.fill("Password", "a wrong guess")
    user.sees("That is not the password.")
    assert not user.page.locator("input[type=file]").count()

    def gets_in():  # a wrong try shuts the door for a moment
        user.fill("Password", "a synthetic password")
        return not user.page.get_by_text("Too many tries").count()

    user.until(gets_in)
    user.sees("Planned-maintenance exports")
    visit("plugins").sees("Sign in")


def test_an_endless_tree_is_cancelled_while_another_visitor_backs_up_and_restores(visit, write, dss):
    dss("import", write("a.csv", "unit,hours,event\nP,10,failure"))
    user = visit("system?model=example:cooling&view=Weak points")
    user.page.get_by_text("Analyse an Open-PSA fault tree file instead").click()
    user.page.locator("input[type=file]").set_input_files(write("tangle.xml", write_open_psa(tangle())))
    expect(user.page.get_by_text("Solving the fault tree")).to_be_visible()

    other = visit("logs?logs=Backup")
    other.click("Make a backup")
    other.sees("reads back whole: 1 record")
    user.click("Cancel")
    user.sees("Cancelled.")
    backup = write("backup.zip", other.download("Download the backup"))
    dss("imports", "--undo", 1)
    other.upload(backup)
    other.click("Restore this backup")
    other.sees("Restored 1 record")
    assert len(dss("records")["records"]) == 1
