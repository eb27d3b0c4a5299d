"""From weekly lists to the day that they show, their queries and the ship's three answers, in Chromium."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.job_lists import by_days, generator, import_jobs, sound_ship
from tests.real_fleet import REAL_FLEET
from tests.sheets import TODAY, ago, job, machine, workbook


def test_old_lists_open_on_their_own_day_with_their_queries(visit, write):
    def edition(day, cleaned):
        jobs = [
            job("Clean cooler", "Monthly", cleaned, status="NOT DUE", code="A-1"),
            job("Check bolts", "Yearly", ago(-90), code="A-2"),
            job("Drain", "Daily", ago(20), code="A-3", status="OVERDUE"),
        ]
        return write(f"{day}.xlsx", workbook({"AE": machine("Aux engine 1", 900, jobs, updated=day)}))

    user = visit()
    user.upload([edition(TODAY, ago(40)), edition(ago(14), ago(40))])
    user.sees("The newest list is of 15 Jun 2026")
    user.click("Import")
    user.sees("Gannet has 2 overdue jobs, 1 of them a daily or weekly routine")
    user.follow("Open Gannet")
    user.sees("Shown as of 15 Jun 2026, the day of her newest list")
    user.view("Queries")
    user.sees("1 job is late that the ship's own list calls not due")
    sheet = openpyxl.load_workbook(io.BytesIO(user.download("The sheet for the chief engineer"))).active
    assert {"A-1", "A-2"} <= {cell for row in sheet.values for cell in row}
    user.open(f"ship?on={ago(14)}&show=Queries")
    user.sees("1 query for the chief engineer")
    user.click("Back to the latest")
    user.sees("2 queries for the chief engineer")


def test_an_action_opens_to_its_rows_and_a_dismissed_remark_stays_dismissed(visit, dss, write):
    late = generator(2, overhaul_left=-900, remark="Awaiting spares")
    leak = by_days("Fire pump", "Gland", "Check", 90, 40, "Heavy leak at the gland")
    import_jobs(dss, write, [*sound_ship(g2=late), leak])
    user = visit("ship?vessel=Gannet")
    user.page.get_by_text("900 h late").first.click()
    user.acted()
    user.sees("The rows behind action 1")
    expect(user.page.locator("td", has_text="Withdraw and gauge").first).to_be_attached()
    user.sees("Heavy leak at the gland")

    user.view("Remarks")
    user.sees("Heavy leak at the gland")
    remark = user.page.get_by_test_id("stHorizontalBlock").filter(has_text="Heavy leak at the gland")
    remark.get_by_role("button", name="Dismiss").click()
    user.sees("The remark is dismissed.")
    user.open("ship?vessel=Gannet")
    user.sees("900 h late")
    assert not user.page.get_by_text("Heavy leak").count()


@pytest.mark.skipif(not REAL_FLEET.is_dir(), reason="the real fleet is not beside the checkout")
def test_a_real_ships_two_lists_give_her_three_answers(visit):
    user = visit()
    user.upload(sorted(REAL_FLEET.glob("sandpiper-*-2022-05-28.xlsx")))
    user.sees("Importing would add")
    button = user.page.get_by_role("button", name="Import", exact=True).bounding_box()
    last_fold = user.page.get_by_text("If something is read wrongly").bounding_box()
    assert button["y"] < last_fold["y"] < 850
    user.click("Import")
    user.follow("Open SANDPIPER")
    for text in ("Shown as of 28 May 2022", "Loss of propulsion", "Inspect ", "Engine crew"):
        user.sees(text)
    user.open("equipment?unit=Generator+Engine+No.3")
    user.sees("1,257 h over")
