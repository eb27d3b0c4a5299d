"""Real ships' lists, against their own cells."""

from collections import Counter

import pytest

from tests.real_fleet import REAL_FLEET, against_their_cells

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not REAL_FLEET.is_dir(), reason="the real fleet is not beside the checkout"),
]
ON = ("--on", "2022-05-28")


def test_the_newest_lists_stand_and_agree_with_their_status_cells(dss, services):
    names = ["engine-2022-05-28", "deck-2022-05-28", "engine-2022-05-07", "engine-2022-05-21"]
    result = dss("import", *(REAL_FLEET / f"sandpiper-{name}.xlsx" for name in names))
    assert len(result["notes"]) < 5
    (state,) = dss("overview", *ON)["vessels"]
    verdicts = Counter(against_their_cells(services, "SANDPIPER", "2022-05-28").values())
    assert state["as_of"] == "2022-05-28" and set(verdicts) == {"agreed", "queried"}
    assert verdicts["agreed"] <= state["overdue_jobs"] <= verdicts.total() < verdicts["agreed"] + 10
    jobs = {job["code"]: job for job in dss("jobs", *ON)["jobs"]}
    assert [jobs[code]["hours_left"] for code in ("GE03-045", "GE02-113", "ME-003")] == [-1257, -711, 5]
    assert (jobs["CMS-003"]["unit"], jobs["CMS-003"]["position"]) == (jobs["ME-003"]["unit"], 3)
    assert jobs["LOA-011"]["unit"] == jobs["GE03-045"]["unit"]
    assert len(dss("jobs", "--done", "--since", "2022-05-21", *ON)["done"]) == pytest.approx(473 + 441, abs=2)


RAISED = {
    ("sandpiper", "2022-05-28"): [
        "GE03-045",
        "GE02-113",
        "ME-003",
        "WIA-008",
        "BLR-048",
        "ME-280",
        "GE01-045",
    ],
    ("snipe", "2022-06-11"): ["GE01-113", "GE02-113", "PLS-003", "ME-288"],
    ("lapwing", "2022-04-03"): ["GE02-005", "GE03-005", "ME-001", "STG01-031", "WIA-001", "BD-002"],
}
"""A job of each matter in the data's README, the two most pressing first."""


@pytest.mark.parametrize(("ship", "day"), RAISED)
def test_the_matters_of_her_lists_are_her_first_actions(dss, ship, day):
    dss("import", *(REAL_FLEET / f"{ship}-{name}-{day}.xlsx" for name in ("engine", "deck")))
    found = dss("ship", ship, "--on", day)
    places = [
        next(place for place, action in enumerate(found["actions"]) if code in action["codes"])
        for code in RAISED[ship, day]
    ]
    assert max(places[:2]) < 5 and all(found["actions"][place]["id"] != "backlog" for place in places)
    assert len(found["actions"]) <= 10 and found["spares"] == found["overhauls"] == []
    assert 1500 < found["crew"]["planned_man_hours"] < 9000
    if ship == "sandpiper":
        assert sum(each["overdue"] for each in dss("work", "--on", day)["packages"]) <= 40
        assert dss("wait", ship, "D/G 2", "--job", "GE02-113", "--on", day)["verdict"] == "no"
