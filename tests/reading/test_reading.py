"""A file as people save it gives the same records as a clean one."""

import datetime as dt
import io

import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from dss.reading.dates import date_order, read_date
from dss.reading.numbers import decimal_mark, read_number
from tests.helpers import AWKWARD, PUBLIC, needs_public

HEADERS = ["unit", "date", "hours", "event"]
ROWS = [
    ["Kühlpumpe 1", dt.date(2021, 3, 11), 1250.5, "failure"],
    ["Kühlpumpe 1", dt.date(2021, 10, 20), 4480, "overhaul"],
]
CLEAN = "unit,date,hours,event\nKühlpumpe 1,2021-03-11,1250.5,failure\nKühlpumpe 1,2021-10-20,4480,overhaul\n"


def workbook(epoch=None, sheets=("Log",)):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    book.active.append(["Read me first"])
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in [["Job history"], [], HEADERS, *ROWS]:
            sheet.append(row)
    book.save(packed)
    return packed.getvalue()


def old_workbook():
    book, packed = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Log")
    for r, row in enumerate([HEADERS, *ROWS]):
        for c, value in enumerate(row):
            sheet.write(r, c, value, xlwt.easyxf(num_format_str="DD/MM/YY" if c == 1 else "General"))
    book.save(packed)
    return packed.getvalue()


def open_document():
    packed = io.BytesIO()
    pd.DataFrame(ROWS, columns=HEADERS).to_excel(packed, engine="odf", index=False)
    return packed.getvalue()


def dated(first, second):
    return CLEAN.replace("2021-03-11", first).replace("2021-10-20", second)


SAVED = {
    "marked": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "european": CLEAN.replace(",", ";").replace("1250.5", "1.250,5").replace("4480", "4.480"),
    "spaced thousands": CLEAN.replace(",", ";").replace("1250.5", "1\u00a0250,5 h"),
    "quoted thousands": CLEAN.replace("1250.5", '"1,250.5"').replace("4480", '"4,480"'),
    "stated separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "title and total": "Job history, all ships\nVessel:,all\n\n" + CLEAN + ",,,\nTotal,,5730.5,\n",
    "headers": CLEAN.replace(
        "unit,date,hours,event", " Machinery Location ,DONE DATE,Running Hours (h),job_type"
    ),
    "words": CLEAN.replace("failure", "Unplanned renewal").replace("overhaul", " Planned O/H"),
    "day first": dated("11.03.21", "20.10.21"),
    "month first": dated("3/11/2021 12:00 AM", "10/20/2021 0:00"),
    "month names": dated("11-Mar-21", '"October 20th, 2021"'),
    "day numbers": dated("44266", "44489"),
    "unsorted": "\n".join(CLEAN.splitlines()[n] for n in (0, 2, 1)),
    "xlsx": workbook(),
    "xlsx 1904": workbook(CALENDAR_MAC_1904),
    "xls": old_workbook(),
    "ods": open_document(),
}


def stored(dss, *fields):
    return [[record[field] for field in fields] for record in dss("records")["records"]]


@pytest.mark.parametrize("name", SAVED)
def test_however_it_was_saved(dss, write, name):
    assert dss("import", write("log", SAVED[name]))["added"] == 2
    assert stored(dss, *HEADERS) == [
        [unit, date.isoformat(), hours, event] for unit, date, hours, event in ROWS
    ]


@pytest.mark.parametrize(
    ("name", "page"),
    [("Пожарный агрегат", "cp1251"), ("Αντλία θαλάσσης", "cp1253"), ("Pompa wody chłodzącej", "cp1250")],
)
def test_other_windows_code_pages(dss, write, name, page):
    result = dss("import", write("log.csv", CLEAN.replace("Kühlpumpe 1", name).encode(page)))
    assert stored(dss, "unit") == [[name]] * 2 and page in result["notes"][0]


def test_day_first_sample(dss):
    dss("import", AWKWARD / "day-first.csv")
    expected = [
        ["2021-03-11", 1250.5, "failure"],
        ["2021-05-03", 2010, "overhaul"],
        ["2021-10-20", 4480, "failure"],
    ]
    assert stored(dss, "date", "hours", "event") == expected


def test_undecidable_dates_store_nothing_until_told(dss):
    error = dss.refuses("import", AWKWARD / "undecidable-dates.csv")
    assert "day and month cannot be told apart" in error and "--day-first" in error
    assert stored(dss, "date") == []
    dss("import", AWKWARD / "undecidable-dates.csv", "--month-first")
    assert stored(dss, "date") == [["2021-01-02"], ["2021-03-04"]]
    assert "cannot be told apart" in dss.refuses("import", AWKWARD / "undecidable-dates.csv")


def test_codes_stay_text(dss):
    dss("import", AWKWARD / "codes-stay-text.csv")
    assert stored(dss, "unit", "code") == [["10.01.01", "601.010"], ["11.02.03", "601.100"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("unit;hours;event\nA;1.250;failure\n", "--decimal"),
        (dated("13/01/2021", "01/13/2021"), "has the day first but 01/13/2021 has the month first"),
        ("thing,when,what\nA,2021-01-01,failure\n", "--map unit=COLUMN"),
        (CLEAN.replace("1250.5", '"1250.5'), "line 2 has a quote mark that is not closed"),
        (CLEAN.encode() + b"\xff", "line 4 cannot be read as text"),
        ("unit,hours,event\n水泵,5,failure".encode("gbk"), "too little of it to tell"),
        ("", "it is empty"),
        (b"PK\x03\x04 broken", "cannot be opened"),
        (b"%PDF-1.7", "not a table"),
        (bytes(range(256)), "save the file as CSV UTF-8"),
        (dated("21-03-11", "21-10-20"), "--year-first"),
        ("unit;hours;event\nA;4480;failure\nA;12.500;failure", "--decimal"),
        ("unit,Running Hours (since overhaul),event\nA,5,failure", "does not look like plain running hours"),
        (
            "unit,event,date\n"
            + "".join(f"A,failure,{d}\n" for d in ("2021-01-02", "2021-03-04", "2021-05-06", "13/06/2021")),
            "swapped",
        ),
    ],
    ids=range(14),
)
def test_what_is_unclear_gets_a_message(dss, write, content, message):
    assert message in dss.refuses("import", write("log", content))


def test_every_sheet_is_read_unless_one_is_chosen(dss, write):
    path = write("log.xlsx", workbook(sheets=("2020", "2021")))
    chosen = dss("import", path, "--sheet", "2021", "--dry-run")
    assert (chosen["added"], chosen["duplicates"]) == (2, 0)
    whole = dss("import", path)
    assert (whole["added"], whole["duplicates"], whole["vessels"]) == (2, 2, [])
    assert [sheet["kind"] for sheet in whole["sheets"]] == [None, "job history", "job history"]


def test_a_file_over_the_limit_is_refused_unread(dss, tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(300_000_000)
    assert "the limit is 200 MB" in dss.refuses("import", "huge.csv")


def test_every_row_is_accounted_for(dss, write):
    rows = [
        "A,2021-01-01,N/A,failure",
        "A,0/1/00,-,failure",
        ",2021-01-02,5,failure",
        "A,2021-02-30,5,failure",
    ]
    rows += ["A,2021-01-03,-5,failure", "A,2021-01-04,5,no failure", "A,2021-01-05,5,failure,stray"]
    result = dss("import", write("log.csv", "\n".join([",".join(HEADERS), *rows])))
    reasons = [
        "neither a date nor",
        "no unit",
        "not a date",
        "negative",
        "'no failure' is not known",
        "more cells",
    ]
    assert result["added"] == 1 and [each["row"] for each in result["rejected"]] == [3, 4, 5, 6, 7, 8]
    assert all(reason in each["reason"] for reason, each in zip(reasons, result["rejected"], strict=True))
    assert [row["hours"] for row in dss("imports", "--rejected", 1)["rows"]] == [
        "-",
        "5",
        "5",
        "-5",
        "5",
        "5",
    ]


def test_a_mapping_is_remembered_but_not_the_vessel(dss, write):
    text = "Maskin,Dag,Hva,Repair time (min)\nP 1,2021-01-01,Havari,90\n"
    mapping = ["--map", "unit=maskin", "--map", "date=Dag", "--map", "event=Hva", "--event", "havari=failure"]
    dss("import", write("may.csv", text), *mapping, "--group", "P 1=pump", "--vessel", "One")
    dss("import", write("june.csv", text.replace("01-01", "02-01")))
    assert stored(dss, "vessel", "type", "event", "repair_hours") == [
        [None, "pump", "failure", 1.5],
        ["One", "pump", "failure", 1.5],
    ]


@needs_public
@pytest.mark.parametrize(
    ("name", "options", "rows", "date"),
    [
        ("mwo2kg_sap_work_orders.csv", [], 500, "Work_Order_Basic_Start_Date"),
        ("uwa_pump_work_orders.xlsx", ["--set", "unit=pump"], 36, "Date"),
        ("pvops_om_tickets.csv", ["--set", "event=failure"], 100, "Date_EventStart"),
    ],
)
def test_public_work_orders(dss, name, options, rows, date):
    result = dss("import", PUBLIC / "work-orders" / name, *options)
    assert result["added"] + result["duplicates"] + len(result["rejected"]) == rows
    assert result["added"] >= rows - 1 and result["columns"]["date"] == date
    assert any("end before they start" in note for note in result["notes"]) == name.startswith("pvops")


@given(
    st.lists(st.dates(dt.date(1990, 1, 1), dt.date(2060, 1, 1))),
    st.sampled_from(["%d/%m/%Y", "%m-%d-%y", "%d %B %Y", "%Y%m%d"]),
)
def test_any_column_of_dates_comes_back(days, form):
    days = [*days, dt.date(2020, 1, 31)]
    cells = [day.strftime(form) for day in days]
    assert [read_date(cell, date_order("", cells)).date() for cell in cells] == days


@pytest.mark.parametrize(
    ("name", "month"),
    [
        *(("Sept", 9), ("MARCH", 3), ("marraskuuta", 11), ("marzec", 3), ("Mart", 3), ("Ocak", 1)),
        *(("MAYIS", 5), ("EKİM", 10), ("Nop", 11), ("Agustus", 8), ("Mrz", 3), ("Mär", 3), ("aout", 8)),
        *(("juil.", 7), ("des.", 12), ("марта", 3), ("listopad", None), ("marine", None), ("decided", None)),
    ],
)
def test_a_month_is_read_by_its_whole_name(name, month, services):
    in_english = services.folder.vocabulary.lists.english(f"5 {name} 2025")
    assert (read_date(f"5 {name} 2025", None) or read_date(in_english, None)) == (
        month and dt.datetime(2025, month, 5)
    )


def test_a_chinese_date():
    assert read_date("2025年3月14日", None) == dt.datetime(2025, 3, 14)


@given(st.lists(st.integers(0, 10**9), min_size=1), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_column_of_numbers_comes_back(tenths, marks):
    cells = [f"{n / 10:,.1f}".translate(str.maketrans(",.", marks)) for n in tenths]
    assert [read_number(cell, decimal_mark("", cells, [], ";")) for cell in cells] == [n / 10 for n in tenths]


def test_a_planned_maintenance_export_is_not_misled_by_look_alike_columns(dss, write):
    rows = [
        "One,Pump,2,Months,3000,Breakdown,Done",
        ",Pump,2,Hours,3100,Breakdown,Done",
        "One,Pump,1,Hours,3200,Overhaul,Cancelled",
    ]
    rows += ["One,Pump,1,Hours,3300,Unplanned inspection,Done", "One,Pump,1,Hours,3400,Oil renewal,Done"]
    result = dss(
        "import",
        write("log.csv", "\n".join(["Vessel,Component,Hours,Unit,Running Hours,Job Type,Status", *rows])),
    )
    assert stored(dss, "unit", "hours") == [["Pump", 3000], ["Pump", 3400]]
    reasons = ["names no vessel", "was not done", "is not known"]
    assert all(reason in each["reason"] for reason, each in zip(reasons, result["rejected"], strict=True))
    assert stored(dss, "event") == [["failure"], ["service"]]
    assert "were not used: 'Hours'" in result["notes"][0]
