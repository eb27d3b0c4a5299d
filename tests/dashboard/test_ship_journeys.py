"""From a fleet's files to reviewed ships, and building by pointing, in Chromium."""

from tests.helpers import FLEET, needs_fleet
from tests.ships import numbered, take_aboard

PUMPS = numbered({"Cargo pump": 3})


def test_two_of_three_is_built_by_dragging(visit, dss, write, services):
    take_aboard(dss, write, PUMPS)
    user = visit("build?vessel=Gannet")
    user.drag(PUMPS[0], user.page.get_by_role("button", name="New group"))
    for pump in PUMPS[1:]:
        user.drag(pump, user.page.get_by_role("group", name="units"))
    user.click("More needed in units")
    user.sees("units: 2 of 3")
    user.click("Save")
    user.follow("See its results")
    user.sees("chance of failing in 720 h")
    assert user.actions <= 10
    model = services.models.open(services.models.own()[0]).model
    assert (set(model.blocks["units"].standby), model.blocks["units"].need) == (set(PUMPS), 2)
    assert {each.type for each in model.components.values()} == {"Cargo pump"}


def test_the_keyboard_alone_builds_a_group(visit, dss, write):
    take_aboard(dss, write, PUMPS)
    user = visit("build?vessel=Gannet")
    user.page.get_by_label("Find a unit").focus()
    for count in (1, 2, 3):
        for key in ("Tab", "Enter", "Enter"):
            user.page.keyboard.press(key)
        user.sees(f"units: 1 of {count}")


def test_two_browsers_on_one_address_lose_no_edit(visit, services):
    saved = services.models.save(services.models.open("example:cooling")).reference
    first = visit(f"build?model={saved}&step=Groups")
    first.sees("Remove from the fleet")
    second = visit(first.page.url.removeprefix(f"{first.address}/"))
    first.fill("Voyage, h", 600)
    second.click("Remove P3")
    for user in (first, second):
        user.click("Save")
        user.sees("Saved as")
    model = services.models.open(saved).model
    assert model.mission_hours == 600 and "P3" not in model.components


@needs_fleet
def test_an_empty_workspace_leads_to_reviewed_sisters_a_report_and_next_month_in_a_few_actions(
    visit, services
):
    user = visit()
    user.upload([FLEET / "history-2026-10.xlsx", FLEET / "schedule-skua.csv"])
    user.click("Import")
    user.follow("Review Tern's proposed systems")
    user.sees("3 generators, 1 needed at sea")
    user.choose("Needed of the generators", "2 needed")
    user.sees("3 generators, 2 needed at sea")
    user.click("Accept, and apply to her sisters")
    user.sees("Applied to Skua")
    user.view("Overview")
    user.sees("Loss of propulsion")
    assert user.actions <= 20
    for vessel in ("Petrel", "Skua", "Tern"):
        systems = services.layouts().of(vessel).systems
        assert len(systems) == 15 and not any(file.is_proposed for file in systems)
        assert systems[1].model.blocks["generators"].need == 2

    user.page.get_by_label("A day without her costs").fill("18000")
    user.page.get_by_label("Engineers aboard").fill("4")
    user.page.get_by_label("Safe manning, engineers").fill("3")
    user.actions += 3
    user.click("Save her particulars")
    user.sees("18,000 USD a day, 4 engineers")
    first = user.download("Download report").decode()
    assert "priced at 18,000 USD" in first and "ME LO pump No.1, and find why" not in first
    assert user.actions + 1 <= 30  # and one to print it

    user.actions = 0
    user.follow("Import")
    user.upload([FLEET / "history-2026-12.xlsx", FLEET / "defects.csv"])
    user.click("Import")
    user.follow("Ship")
    user.choose("Vessel", "Tern")
    assert (
        "Open up ME LO pump No.1, and find why it keeps failing" in user.download("Download report").decode()
    )
    assert user.actions <= 6
