"""What a job was, from its class and its title."""

import pytest

CASES = [
    ("Unplanned", "Seal renewed", "failure"),
    ("Unplanned", "Unloader stuck, overhauled", "failure"),
    ("Unplanned", "Motor tripped, checked and reset", "failure"),
    ("Unplanned", "Extra greasing", "service"),
    ("Unplanned", "Inspection with class surveyor, no defects found", "inspection"),
    ("Breakdown", "Checked", "failure"),
    ("Planned", "8000 h overhaul", "overhaul"),
    ("Planned", "Complete O/H of pump as per maker's manual", "overhaul"),
    ("Planned", "Overhaul, renew bearings if necessary", "overhaul"),
    ("Planned", "Pump renewed", "overhaul"),
    ("Planned", "500 h service", "service"),
    ("Planned", "Check, renew if necessary", "inspection"),
    ("Planned", "Inspect and overhaul as required", "inspection"),
    ("Planned", "Renew if worn", "service"),
    ("Planned", "3-monthly greasing", "service"),
    ("Planned", "Renew oil", "service"),
    ("Planned", "Renew lube oil and filters", "service"),
    ("Planned", "Grease renewal", "service"),
    ("Planned", "Overhaul drain valve", "service"),
    ("Planned", "Overhaul, clean and inspect", "overhaul"),
    ("Planned", "Overhaul discharge valve", "service"),
    ("Planned", "Top overhaul", "service"),
    ("Planned", "Inspection after overhaul", "inspection"),
    ("Planned", "Overhaul postponed", "service"),
    ("Planned", "Check for leaks", "inspection"),
    ("Planned", "Something unheard of", "service"),
    ("Class", "Annual survey", "inspection"),
    ("Overhaul", "Clean strainer", "service"),
    ("Preventive", "", "service"),
    ("Servicing", "", "service"),
    ("PM02", "", "service"),
    ("PM03", "Bearing seized", "failure"),
    ("PM05", "", "service"),
    ("EM", "", "failure"),
    ("", "Impeller broken", "failure"),
    ("", "Look for leaks", "inspection"),
]
HEADERS = "Component,Job Class,Job Title,Running Hours\n"


def history(cases):
    return HEADERS + "".join(f'SW pump,{case[0]},"{case[1]}",{n}\n' for n, case in enumerate(cases, 1))


def events(dss):
    return [record["event"] for record in dss("records")["records"]]


def test_class_and_title_together(dss, write):
    dss("import", write("a.csv", history(CASES)))
    assert [(*case[:2], event) for case, event in zip(CASES, events(dss), strict=True)] == CASES


@pytest.mark.parametrize(("unit", "event"), [("Aux engine 1", "service"), ("ME turbocharger", "overhaul")])
def test_an_overhaul_renews_only_the_unit_that_it_names(dss, write, unit, event):
    dss("import", write("a.csv", f"{HEADERS}{unit},Planned,T/C overhaul,5"))
    assert events(dss) == [event]


def test_titles_are_grouped_with_no_cap_doubtful_and_large_ones_first(dss, write):
    odd = [("Planned", f"Job {chr(97 + n // 26)}{chr(97 + n % 26)}x") for n in range(40)]
    reports = [("Unplanned", f"Seal leaking (report {n})") for n in range(5)]
    dss("import", write("a.csv", history([*odd, odd[7], *reports, ("Planned", "Weekly check")])))
    groups = [(each["doubtful"], each["jobs"]) for each in dss("titles")["titles"]]
    assert groups == [(True, 2), *[(True, 1)] * 39, (False, 5), (False, 1)]


def test_a_correction_changes_the_stored_jobs_and_is_remembered(dss, write):
    dss("import", write("a.csv", history([("Planned", "Top overhaul")])))
    dss("titles", "--event", "top overhaul=overhaul")
    dss("import", write("b.csv", "Equipment,Type of job,Title,Counter\nSW pump,Planned,TOP OVERHAUL,9000"))
    assert events(dss) == ["overhaul", "overhaul"]
    assert "Did you mean 'Top overhaul'?" in dss.refuses("titles", "--event", "top overhall=service")


@pytest.mark.parametrize(
    ("header", "yes", "no"), [("Reason", "Breakdown", "Due"), ("Unplanned", "Yes", "No")]
)
def test_a_second_column_can_mark_breakdowns(dss, write, header, yes, no):
    text = f"Component,Job Type,{header},Running Hours\nFan,Overhaul,{yes},5\nFan,Overhaul,{no},9"
    dss("import", write("a.csv", text))
    assert events(dss) == ["failure", "overhaul"]
