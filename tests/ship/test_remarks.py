"""What the crew's remarks are taken to say."""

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
