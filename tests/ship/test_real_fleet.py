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
