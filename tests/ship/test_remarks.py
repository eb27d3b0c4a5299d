"""What the crew's remarks are taken to say."""

import datetime as dt

import pytest

from dss.descriptions import LogFormat
from dss.ship.names import Naming
from tests.helpers import catalog
from tests.job_lists import by_days, import_jobs
from tests.ships import ON

REMARKS = Naming(catalog().every(LogFormat)).remarks


@pytest.mark.parametrize(
    "remark",
    [
        "Slight leak at the gland",
        "Weeping from No.2 flange",
        "Brake band cracked, to be renewed",
        "Heater not working",
        "Renewed seal in March / leaking again",
        "Hinge pin badly corroded",
        "Temporarily repaired with a clamp",
        "Greased, but the sheave is seized",
        "Found leaking, not yet repaired",
        "No 3 guide roller broken",
    ],
)
def test_an_open_defect_is_recognised(remark):
    assert REMARKS.tells_of_defect(remark)


@pytest.mark.parametrize(
    "remark",
    [
        "No leak seen",
        "Not leaking",
        "Leaks: none",
        "Normal leakage at the packing",
        "Checked for cracks, all good",
        "Leak test done",
        "Free of damage",
        "Slightly worn",
        "Seal was leaking, renewed in May",
        "Renewed the cracked pipe",
        "Bearing changed, as the old one was noisy",
        "No damage or leaks",
        "Done at Brest",
    ],
)
def test_a_denial_a_trifle_or_a_past_repair_is_no_defect(remark):
    assert not REMARKS.tells_of_defect(remark)


@pytest.mark.parametrize(
    ("remark", "is_waiting"),
    [
        ("Awaiting parts from the maker", True),
        ("Gaskets on order", True),
        ("Spares not received yet", True),
        ("No spare on board", True),
        ("Fitted the spare from the store", False),
        ("No spares needed", False),
        ("Was waiting for parts, spares received in June", False),
        ("Waiting for calm weather", False),
    ],
)
def test_a_wait_for_spares_is_recognised(remark, is_waiting):
    assert REMARKS.tells_of_waiting(remark) == is_waiting


def test_what_the_user_says_of_a_remark_outlasts_the_next_list(dss, write):
    def rows(days_left):
        return [
            by_days("Rescue boat", "Engine", "Examine", 90, days_left, "Fuel hose chafing"),
            by_days("Windlass", "Motor", "Examine", 90, days_left, "Oil leak at the flange"),
        ]

    def defects():
        return [each["codes"] for each in dss("remarks", *ON)["remarks"] if each["defect"]]

    import_jobs(dss, write, rows(20))
    assert defects() == [["J1"]]
    dss("remarks", "--confirm", "J0", "--dismiss", "j1", *ON)
    import_jobs(dss, write, rows(40), name="later")
    assert defects() == [["J0"]] and dss("overview", *ON)["vessels"][0]["open_defects"] == 1
    assert "no job 'J7' has a remark" in dss.refuses("remarks", "--dismiss", "J7")


@pytest.mark.parametrize(
    ("remark", "expires"),
    [
        ("Release unit exp. Feb-2028", "2028-02-29"),
        ("Expiry of the rations: 3 SEPTEMBER 2027", "2027-09-30"),
        ("Rockets expire Jun 2027, smoke floats expire Jan 2027", "2027-01-31"),
        ("Renewed Mar 2024, valid until 03/2026", "2026-03-31"),
        ("Exp 25/03/2027", "2027-03-31"),
        ("Exp 03/04/2027", "2027-04-30"),
        ("EXP: 2027-05-02", "2027-05-31"),
        ("Expired Mar 2025, renewed", None),
        ("Replaced, as the old one expired in Mar 2025", None),
        ("Expansion valve checked Mar 2025", None),
        ("Exp 13/2027", None),
        ("Expiry is on the label", None),
    ],
)
def test_an_expiry_date_is_read_to_the_end_of_its_month(remark, expires):
    assert REMARKS.expiry_in(remark) == (expires and dt.date.fromisoformat(expires))


def test_what_had_expired_by_her_list_is_one_action(dss, write):
    rows = [
        by_days("Life raft", "Release unit", "Check", 30, 10, "Exp. May 2026"),
        by_days("Lifeboat", "Flares", "Check", 30, 10, "Expiry 02/2026"),
        by_days("Lifeboat", "Rations", "Check", 30, 10, "Exp. Jun 2026"),
    ]
    import_jobs(dss, write, rows)
    for day in ("2026-06-15", "2026-07-02"):  # the rations may have been renewed since
        actions = dss("ship", "Gannet", "--on", day)["actions"]
        (action,) = [each for each in actions if each["id"] == "expired"]
        assert action["text"].startswith("Renew what has expired") and sorted(action["codes"]) == ["J0", "J1"]
    assert "2026-06-30" in dss.text("remarks", *ON)
