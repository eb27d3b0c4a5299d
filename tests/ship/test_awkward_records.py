"""Lists as they are really kept, against the right results that came with them."""

import pytest

from tests.helpers import ROOT

RECORDS = ROOT / "tests" / "awkward" / "records"
ON = ("--on", "2026-12-15")
PETREL = ("--on", "2025-06-14")


@pytest.fixture
def take(dss):
    """Imports the files one by one, and returns what the last import said."""

    def take(*names):
        return [dss("import", next(RECORDS.glob(f"{name}.*"))) for name in names][-1]

    return take


def by_title(dss, *fields):
    return {job["title"]: tuple(job[field] for field in fields) for job in dss("jobs", *ON)["jobs"]}


def kinds(dss, *on):
    return [(query["kind"], query["file"], query["row"]) for query in dss("queries", *on or ON)["queries"]]


@pytest.mark.parametrize("order", [("stale-march", "stale-june"), ("stale-june", "stale-march")])
def test_a_stray_date_does_not_make_an_old_list_the_newest(dss, take, order):
    take(*order)
    (petrel,) = dss("overview", *PETREL)["vessels"]
    assert (petrel["as_of"], petrel["overdue_jobs"]) == ("2025-06-14", 0)
    assert kinds(dss, *PETREL) == [("date ahead of its list", "stale-march.csv", 7)]


def test_a_dropped_and_a_retitled_job_are_told_as_changes(dss, take):
    (changes,) = take("list-nov", "list-dec")["list_changes"]
    assert by_title(dss, "overdue") == {"Overhaul pump": (False,), "Grease bearings": (False,)}
    assert [job["title"] for job in changes["dropped"]] == ["Repack gland"]
    assert [(job["was"], job["title"]) for job in changes["retitled"]] == [("Grease brgs", "Grease bearings")]
    assert dss("overview", *ON)["list_changes"] == [changes]


def test_a_tolerance_is_not_the_interval(dss, take):
    take("tolerance")
    assert by_title(dss, "interval_hours", "interval_days", "overdue") == {
        "Overhaul": (8000, None, False),
        "Turbocharger overhaul": (8000, None, False),
        "Renew oil": (500, None, False),
        "Overhaul pump": (None, 365, False),
        "Class survey": (None, 1826, False),
        "Megger test": (None, 183, False),
        "Test run": (None, 30, False),
        "Check coupling": (None, 30, True),
    }
    assert kinds(dss) == []


def test_months_are_calendar_months(dss, take):
    take("month-ends")
    due = by_title(dss, "due")
    assert [due[f"Test {letter}"][0] for letter in "AIBH"] == [
        *("2026-02-28", "2026-09-15", "2026-11-15", "2027-02-28")
    ]


def test_postponed_jobs_are_due_on_their_new_date(dss, take):
    take("postponed")
    jobs = dss("jobs", *ON)["jobs"]
    assert [(job["state"], job["due"], job["overdue"]) for job in jobs] == [
        ("planned", "2026-10-01", True),
        *[("postponed", "2027-02-01", False)] * 2,
    ]
    assert dss.text("jobs", *ON).count("postponed to 1 Feb 2027") == 2
    assert dss("overview", "--on", "2027-02-02")["vessels"][0]["overdue_jobs"] == 3


@pytest.mark.parametrize("status", ["Inactive", "N/A", "Not fitted", "Scrapped", "not applicable"])
def test_inactive_jobs_are_never_overdue(dss, write, status):
    dss("import", write("a.csv", (RECORDS / "inactive.csv").read_text().replace("Inactive", status)))
    assert sorted((job["state"], job["overdue"]) for job in dss("jobs", *ON)["jobs"]) == [
        *[("inactive", False)] * 2,
        ("planned", False),
    ]


def test_an_extra_digit_is_left_out_until_it_is_mended(dss, take):
    take("extra-digit", "ae-jobs")
    (query,) = dss("queries", *ON)["queries"]
    assert "192,150 h in 12 days" in query["text"] and (query["file"], query["row"]) == ("extra-digit.csv", 6)
    assert set(by_title(dss, "overdue").values()) == {(False,)}
    assert dss("units", *ON)["units"][0]["hours"] == 21_190
    take("extra-digit-mended")
    assert (dss("units", *ON)["units"][0]["hours"], kinds(dss)) == (21_334, [])


def test_hours_go_on_across_a_new_meter(dss, take):
    take("new-counter", "new-counter-jobs")
    assert by_title(dss, "due", "overdue")["8000 h overhaul"] == ("2026-11-15", True)
    assert (dss("units", *ON)["units"][0]["hours"], kinds(dss)) == (20_830 + 494, [])


def test_a_renamed_ship_is_asked_about_and_can_be_merged_and_separated(dss, take):
    def failures():
        return {each["vessel"]: each["failures"] for each in dss("overview", *ON)["vessels"]}

    result = take("renamed-1", "renamed-ship")
    assert [(each["vessel"], each["other"]) for each in result["vessel_doubts"]] == [
        ("Avocet", "Nordic Avocet")
    ]
    dss("vessel", "Avocet", "--set", "day_rate=12345")
    assert dss("vessel", "Avocet", "--rename", "Nordic Avocet")["particulars"]["day_rate"] == 12_345
    assert failures() == {"Nordic Avocet": 3}
    assert dss("overview", "--vessel", "Avocet", *ON)["vessel_doubts"] == []
    dss("vessel", "Avocet", "--separate")
    assert (failures(), dss("overview", *ON)["vessel_doubts"]) == ({"Avocet": 2, "Nordic Avocet": 3}, [])


def test_a_counter_joins_its_unit(dss, take):
    take("twin-unit")
    (unit,) = [each for each in dss("units", *PETREL)["units"] if "mergency" in each["unit"]]
    assert unit["also_called"] == ["E/G RUN HOUR"] and unit["hours"]


def test_headers_of_other_systems(dss, take):
    take("interval-term")
    assert sorted(job["interval_days"] for job in dss("jobs")["jobs"]) == [91, 183]
    take("plain-counters", "pmtype-headers")
    assert sorted(record["event"] for record in dss("records")["records"]) == [
        *("failure", "failure", "reading", "service")
    ]


@pytest.mark.parametrize(
    ("name", "miles"),
    [
        ("eta-only", {"avocet": [None, None]}),
        ("schedule-case", {"avocet": [1350.5, 850, 970]}),
        ("two-ships-schedule", {"avocet": [1350], "godwit": [970]}),
    ],
)
def test_schedules(take, services, name, miles):
    take(name)
    routes = services.snapshot().routes
    assert {vessel: [leg["miles"] for leg in route["legs"]] for vessel, route in routes.items()} == miles


@pytest.mark.slow
def test_a_ship_is_advised_on_a_route_with_no_distances(dss, take):
    take("eta-only", "ae-jobs")
    assert "on the way to Algeciras" in dss.text("ship", "Avocet", *ON)


def test_no_job_on_one_cylinder_or_part_renews_the_engine(dss, take):
    take("part-titles")
    records = dss("records")["records"]
    assert [each["title"] for each in records if each["event"] == "overhaul" and not each["part"]] == []
    assert dss("units", *ON)["units"][0]["age_hours"] is None
    found = {each["title"]: (each["part"], each["position"]) for each in records}
    assert found["Unit 1 O/H"] == ("Cylinder No.1", 1)
    assert found["No.3 cyl fuel valve renewed"] == ("Fuel valve No.3", 3)
    assert found["Turbocharger - 12000 h overhaul"] == (None, None)
