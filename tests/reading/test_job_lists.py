"""Job lists, one sheet a machine, against due dates worked by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.reading.intervals import Interval
from tests.helpers import vocabulary
from tests.sheets import COMMISSIONED, JOB_HEADERS, TODAY, ago, job, machine, workbook

DAYS = {
    1: ["Daily", "Daily test"],
    2: ["Every other day"],
    548: ["1 year 6 months", "Eighteen months"],
    3: ["3 days"],
    7: ["Weekly", "Weeky", "1 week"],
    14: ["2 Weeks", "Fortnightly", "Bi-weekly"],
    30: ["Monthly", "1 Month", "Montly", "1M"],
    91: ["Quarterly", "Quaterly", "3-monthly", "Every three months"],
    183: ["Semi-annual", "Half yearly", "6 months", "Twice a year", "2 times a year"],
    365: ["Annual", "Yearly", "Anually", "12 Months"],
    730: ["2yrs", "Twenty-four months"],
    913: ["30 Month", "2,5 years", "2 1/2 years", "2½ years", "Twice in 5 years"],
    1826: ["5-Yearly"],
    2739: ["7.5 years"],
}
HOURS = {
    500: ["500hrs", "500", "500 Hours", "500 R/H", "5OO hrs", "five hundred hours"],
    8000: ["8,000 h", "8.000", "8 000 hrs", "8000-12000", "8K"],
}


def test_intervals_as_people_write_them():
    expected = {text: Interval(days=days) for days, texts in DAYS.items() for text in texts}
    expected |= {text: Interval(hours=hours) for hours, texts in HOURS.items() for text in texts}
    expected |= {text: Interval(250, 183) for text in ("250 h or 6 months", "250 / 6 months")}
    expected |= {
        text: Interval() for text in ("When Docked", "Every dry dock", "N/A", "0", "Every 2 dockings")
    }
    assert {text: vocabulary().intervals.read(text) for text in expected} == expected
    assert vocabulary().intervals.read("6", "months") == Interval(days=183)


@pytest.mark.parametrize(
    "text", ["umpteen months", "-500 h", "8000 h (500 h)", "1 year + 6 months", "500 cycles"]
)
def test_an_interval_that_is_only_partly_understood_says_so(text):
    assert not vocabulary().intervals.read(text).is_understood


@given(st.text(st.sampled_from("0123456789 ,./-hdwmy½²x") | st.characters(), max_size=20))
def test_any_text_gives_a_positive_interval_or_none(text):
    interval = vocabulary().intervals.read(text)
    assert all(length is None or length > 0 for length in (interval.hours, interval.days))


def imported(dss, write, sheets, name="list.xlsx"):
    result = dss("import", write(name, workbook(sheets)))
    return result, dss("jobs", "--on", TODAY)["jobs"]


def test_due_dates_follow_the_counter_at_the_ships_own_use_and_not_a_stale_cell(dss, write):
    jobs = [
        job("Overhaul", 8000, ago(500), 5000, due=ago(90)),  # 5,000 h in 500 days, and 3,000 h to go
        job("Clean", 500, ago(60), 9400, due=ago(-90)),
        job("Exactly due", 1000, ago(100), 9000),
        job("Never done", 12_000, COMMISSIONED),
        job("No hours", 2000, ago(10), status="OVERDUE"),
        job("Test", "Weekly", ago(8), due=ago(-90)),
        job("Survey", "When Docked", ago(900)),
    ]
    result, found = imported(dss, write, {"Fan": machine("Fan", 10_000, jobs)})
    assert (result["jobs"], result["rejected"]) == (7, [])
    assert {each["title"]: (each["due"], each["overdue"]) for each in found} == {
        "Overhaul": (str(ago(-300)), False),
        "Clean": (str(ago(10)), True),
        "Exactly due": (str(TODAY), False),
        "Never done": (str(ago(-200)), False),
        "No hours": (str(ago(1)), True),
        "Test": (str(ago(1)), True),
        "Survey": (None, False),
    }
    (fan,) = dss("units")["units"]
    assert (fan["hours"], fan["age_hours"], fan["hours_per_day"]) == (10_000, 5000, 10)


@pytest.mark.parametrize(
    "changes",
    [
        {3: "Interval", 5: "Last Done\n(dd-mm-yy)", 6: "Last Done  (Running Hrs)"},
        {3: "Intervals (hrs / months)", 5: "Last done date", 6: "Last Done Run Hours (if any)"},
        {2: "Descripton", 3: "Intervls", 6: "Last Done (Run. Hours)", 8: "Remaining Interval (days)"},
    ],
)
def test_headers_vary(dss, write, changes):
    headers = [changes.get(place, header) for place, header in enumerate(JOB_HEADERS)]
    sheet = machine("Fan", 900, [job("Clean", 500, "01-02-26", 300)], headers=headers)
    (found,) = imported(dss, write, {"Fan": sheet, "Boiler": machine("Boiler", 5, [])})[1]
    fields = ("title", "interval_hours", "last_done", "last_done_hours", "overdue")
    assert [found[field] for field in fields] == ["Clean", 500, "2026-02-01", 300, True]


def test_machines_are_named_by_label_or_else_by_sheet_and_belong_to_one_ship(dss, write):
    jobs = [job("Check", "Weekly", ago(1))]
    sheets = {
        "Menu": [[1, "Main Engine"], [2, "Fans"]],
        "Empty": [],
        "Running Hours": [["#1 LO PUMP RUN HOUR", 700.5], ["M/E RUN HOUR", 900], ["BLOWER RUN HOUR", 40]],
        "ME": machine("Main Engine", 900, jobs),
        "LOP1": machine("No.1 Main LO Pump", 700.5, jobs, updated=None),
        "Fire pump": machine(None, None, jobs, vessel="M/V GANNET"),
        "FPT": machine("Ballast Tanks", None, jobs),
        "APT": machine("Ballast Tanks", None, jobs, vessel="Puffin"),
    }
    result, _ = imported(dss, write, sheets)
    assert [sheet["name"] for sheet in result["sheets"] if not sheet["kind"]] == ["Menu", "Empty"]
    assert result["vessels"] == ["Gannet"] and any("Puffin" in note for note in result["notes"])
    assert {unit["unit"]: unit["hours"] for unit in dss("units")["units"]} == {
        "Main Engine": 900,
        "No.1 Main LO Pump": 700.5,
        "BLOWER": 40,
        "Fire pump": None,
        "FPT": None,
        "APT": None,
    }


def test_two_ships_with_the_same_machines_in_one_workbook_stay_two(dss, write):
    jobs = [job("Check", "Weekly", ago(1))]
    pairs = [("Fan", "Gannet"), ("Boiler", "Gannet"), ("Fan", "Puffin")]
    sheets = {f"{ship} {name}": machine(name, 1, jobs, vessel=ship) for name, ship in pairs}
    assert imported(dss, write, sheets)[0]["vessels"] == ["Gannet", "Puffin"]


def test_the_newer_list_counts_in_whichever_order_they_come(dss, write):
    old = machine(
        "Fan", 500, [job("Clean", "Monthly", ago(70)), job("Dropped", "Daily", ago(40))], updated=ago(40)
    )
    new = machine("Fan", 900, [job("Clean", "Monthly", ago(5))])
    imported(dss, write, {"Fan": new}, "new.xlsx")
    assert [each["last_done"] for each in imported(dss, write, {"Fan": old})[1]] == [str(ago(5))]
    dss("imports", "--undo", 1)
    assert len(dss("jobs")["jobs"]) == 2


def test_a_later_history_moves_a_job_on(dss, write):
    imported(dss, write, {"Fan": machine("Fan", 900, [job("Clean", "Monthly", ago(70))], updated=ago(20))})
    dss(
        "import",
        write("done.csv", f"Vessel,Component,Job Title,Job Class,Date Done\nGannet,Fan,Clean,PM,{ago(3)}"),
    )
    assert [(each["due"], each["overdue"]) for each in dss("jobs", "--on", TODAY)["jobs"]] == [
        (str(ago(-27)), False)
    ]


def test_a_job_list_is_no_evidence_that_nothing_failed(dss, write):
    rows = "".join(f"Puffin,Fan,{ago(300 - 100 * n)},{1000 * n},failure\n" for n in range(4))
    dss("import", write("history.csv", f"vessel,unit,date,hours,event\n{rows}"))
    for days in (200, 0):
        sheet = machine("Fan", 5000 - 20 * days, [job("Check", "Weekly", ago(300))], updated=ago(days))
        imported(dss, write, {"Fan": sheet})
    assert dss("fit", "--type", "Fan")["running_hours"] == 3000


def test_slips_are_named_by_row_and_hide_no_overdue_job(dss, write):
    jobs = [
        job("Too many hours", 500, ago(200), 119_000, status="OVERDUE"),
        job("Mistyped year", "Monthly", "2062-01-01"),
        job("Stale cell", "When Docked", ago(900), due=ago(800), status="NOT DUE"),
        job("Text hours", 500, ago(2), "19,900"),
    ]
    _, found = imported(dss, write, {"Fan": machine("Fan", 20_000, jobs)})
    assert [each["title"] for each in found if each["overdue"]] == ["Too many hours"]
    assert sorted((each["sheet"], each["row"]) for each in dss("queries")["queries"]) == [
        ("Fan", 6),
        ("Fan", 7),
    ]


def test_two_machines_on_one_sheet_each_have_their_own_counter(dss, write):
    jobs = [job("Clean", 500, ago(30), 2900)]
    result, found = imported(
        dss, write, {"Fans": machine("Fan 1", 9000, jobs) + machine("Fan 2", 3000, jobs)}
    )
    assert [(each["unit"], each["overdue"]) for each in found] == [("Fan 1", True), ("Fan 2", False)]
    assert result["rejected"] == []


def test_equal_counters_do_not_make_two_pumps_one(dss, write):
    pump = machine("No.1 Fire Pump", 1234, [job("Check", "Weekly", ago(1))])
    imported(dss, write, {"Counters": [["#1 BILGE PUMP", 1234], ["Total", 1234]], "Pump": pump})
    assert [unit["unit"] for unit in dss("units")["units"]] == ["#1 BILGE PUMP", "No.1 Fire Pump"]
