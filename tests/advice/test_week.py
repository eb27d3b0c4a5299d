"""What changed, what is coming, and the monthly report. Her engines run 12 h a day."""

from pathlib import Path

import pytest
from icalendar import Calendar

from dss.advice.context import context_for
from dss.advice.work.advisor import calendar
from tests import pdfs
from tests.job_lists import (
    after,
    by_days,
    by_hours,
    generator,
    import_jobs,
    later_list,
    list_file,
    sound_ship,
)
from tests.sheets import TODAY
from tests.ships import ON, history

G1, G2, G3 = (f"Diesel generator No.{number}" for number in (1, 2, 3))


def units(work):
    return [each["unit"] for each in work]


def test_the_week_tells_what_was_done_what_is_newly_late_and_what_is_newly_wrong(dss, write):
    overhauled = generator(1, overhaul_left=-200)
    rows = sound_ship(g1=overhauled, g2=generator(2, bolts_left=50), g3=generator(3, bolts_left=-300))
    rows.append(by_days("Rescue boat davit", "Ram", "Examine", 90, 40, "Oil leak at the ram"))
    pump = ("Fire pump", "Gland", "Check", 90, 40)
    import_jobs(dss, write, [*rows, by_days(*pump)])
    dss("import", later_list(write, [*rows, by_days(*pump, "Heavy leak")], 7, done=overhauled[:18]))
    week = dss("week", "--on", after(7))
    (ship,) = week["ships"]
    assert week["finding"] == "18 jobs were done, 1 piece of work is newly late, and 1 defect is new."
    assert [(each["unit"], each["title"]) for each in ship["done"]] == [(G1, "10,000 h overhaul")]
    assert units(ship["newly_late"]) == [G2]
    assert [(each["unit"], each["title"]) for each in ship["new_defects"]] == [("Fire pump", "Heavy leak")]


def test_work_on_some_cylinders_says_which(dss, write):
    pumps = [by_hours(G1, f"Fuel pump No.{number}", "Overhaul", 6000, 100) for number in range(1, 7)]
    import_jobs(dss, write, pumps)
    dss("import", later_list(write, pumps, 7, done=pumps[::2]))
    (ship,) = dss("week", "--on", after(7))["ships"]
    (done,) = ship["done"]
    assert done["title"].endswith("(No. 1, 3 and 5)")


def test_a_first_list_has_no_news(dss, write):
    import_jobs(dss, write, generator(1, overhaul_left=-200, remark="Heavy leak"))
    (ship,) = dss("week", *ON)["ships"]
    assert (ship["previous"], ship["done"], ship["newly_late"], ship["new_defects"]) == (None, [], [], [])


def test_a_ship_is_named_when_her_list_is_more_than_three_days_overdue(dss, write):
    import_jobs(dss, write, generator(1))
    import_jobs(dss, write, generator(1), "Puffin")
    dss("import", later_list(write, generator(1), 7))
    assert dss("week", "--on", after(10))["missing"] == []
    assert dss("week", "--on", after(11))["missing"] == ["Puffin"]


def test_the_backlog_counts_the_important_work_that_each_list_showed_late(dss, write):
    overhauled = generator(1, overhaul_left=-200)
    rows = sound_ship(g1=overhauled, g2=generator(2, bolts_left=50))
    rows.append(by_days("Paint locker", "Shelves", "Tidy", 180, -50))
    import_jobs(dss, write, rows)
    dss("import", later_list(write, rows, 7), later_list(write, rows, 14, done=overhauled[:18]))
    (ship,) = dss("week", "--on", after(14))["ships"]
    assert ship["backlog"] == {"2026-06-15": 1, "2026-06-22": 2, "2026-06-29": 1}


def test_only_the_intervals_that_differ_between_sisters_are_listed(dss, write):
    for vessel, interval in (("Gannet", 8000), ("Puffin", 12_000)):
        turbocharger = by_hours(G1, "Turbocharger", "Overhaul", interval, 5000)
        import_jobs(dss, write, [*generator(1), turbocharger], vessel)
    (found,) = dss("week", *ON)["differing_intervals"]
    assert found["by_vessel"] == {"Gannet": "8,000 h", "Puffin": "12,000 h"}
    assert ["Turbocharger" in job for job in found["jobs"]] == [True]


def overhaul_of(dss, vessel="Gannet", days=0):
    packages = dss("work", "--vessel", vessel, "--months", 12, "--on", after(days))["packages"]
    return next(each for each in packages if each["title"] == "10,000 h overhaul")


def test_work_by_hours_has_a_range_and_work_by_the_calendar_has_none(dss, write):
    survey = by_days("Aux boiler", "Shell", "Class survey", 365, 50)
    import_jobs(dss, write, [*generator(1, overhaul_left=1204), survey])
    overhaul = overhaul_of(dss)
    assert str(after(50)) <= overhaul["due_from"] < overhaul["due"] < overhaul["due_to"]  # 24 h a day at most
    assert (overhaul["due"], overhaul["order_by"]) == (str(after(100)), str(after(100 - 60)))
    (boiler,) = [each for each in dss("work", *ON)["packages"] if each["unit"] == "Aux boiler"]
    assert boiler["due_from"] == boiler["due_to"] == str(after(50))


def test_uneven_use_gives_a_wider_range(dss, write):
    rows = generator(1, overhaul_left=4000)
    for vessel, means in (("Steady", (12, 12, 12, 12)), ("Uneven", (22, 12, 15, 12))):
        lists = [later_list(write, rows, 30 * n, (), mean, vessel) for n, mean in enumerate(means, 1)]
        dss("import", list_file(write, rows, vessel), *lists)
    steady, uneven = (overhaul_of(dss, vessel, 120) for vessel in ("Steady", "Uneven"))
    assert uneven["due_from"] < steady["due_from"] < steady["due_to"] < uneven["due_to"]


@pytest.mark.parametrize(("hours_a_day", "reached", "covered"), [(12, 50, 1), (24, 25, 0)])
def test_the_check_holds_a_range_against_the_day_her_counter_got_there(
    dss, write, hours_a_day, reached, covered
):
    rows = generator(1, overhaul_left=604)
    import_jobs(dss, write, rows)
    assert dss("work", "--check", *ON)["covered"] is None
    dss("import", later_list(write, rows, 90, hours_a_day=hours_a_day))
    check = dss("work", "--check", "--on", after(90))
    (overhaul,) = check["checked"]
    assert (overhaul["due"], overhaul["reached"]) == (str(after(50)), str(after(reached)))
    assert check["covered"] == covered


def costs(dss, vessel):
    months = dss("budget", "--vessel", vessel, *ON)["months"]
    return {each["month"]: each["cost"]["value"] for each in months if each["cost"] and each["cost"]["value"]}


def test_a_budget_has_man_hours_by_month_and_no_money_that_nobody_gave(dss, write):
    import_jobs(dss, write, generator(1, overhaul_left=1204)[:18])  # due on 23 September
    months = dss("budget", *ON)["months"]
    assert [each["month"] for each in months] == [f"{2026 + n // 12}-{n % 12 + 1:02}" for n in range(5, 17)]
    assert {(each["vessel"], each["cost"]) for each in months} == {("Gannet", None)}
    busy = {each["month"]: each["man_hours"] for each in months if each["man_hours"]}
    assert busy == {"2026-09": pytest.approx(overhaul_of(dss)["man_hours"], abs=5)}


def test_one_price_serves_her_sister_until_it_is_taken_back(dss, write):
    import_jobs(dss, write, generator(1, overhaul_left=1204))
    import_jobs(dss, write, generator(2, overhaul_left=2644), "Puffin")
    assert "no amount" in dss.refuses("work", "--vessel", "Gannet", "--price", "J0=dear", *ON)
    dss("work", "--vessel", "Gannet", "--price", "J0=18500", *ON)
    assert costs(dss, "Gannet") == {"2026-09": 18_500}
    assert costs(dss, "Puffin") == {"2027-01": 18_500}
    dss("work", "--vessel", "Gannet", "--price", "J0=", *ON)
    assert costs(dss, "Puffin") == {}


@pytest.mark.parametrize("amount", ["-5", "nan", "inf"])
def test_a_price_that_is_no_sum_of_money_is_refused(dss, write, amount):
    import_jobs(dss, write, generator(1, overhaul_left=1204))
    assert dss.refuses("work", "--vessel", "Gannet", "--price", f"J0={amount}", *ON)


def test_logged_repair_costs_enter_the_budget_at_about_their_past_rate(dss, write):
    log = history()
    dss("import", write("history.csv", log))
    repairs = sum(each["repair_cost"] for each in dss("budget", *ON)["months"])
    assert repairs == pytest.approx(9000 * log.count("failure") / 5, rel=0.35)
    assert len(costs(dss, "Gannet")) == 12


def stay(dss, *words):
    return dss("stay", "Gannet", after(5), *words, *ON)


def test_a_stay_takes_no_more_work_than_the_hands_can_do(dss, write):
    import_jobs(dss, write, sound_ship(g1=generator(1, -200), g2=generator(2, -900)))
    short, long = stay(dss, "--days", 4), stay(dss, "--days", 10)
    assert short["man_hours_at_hand"] == (3 + 2) * 10 * 4  # three engineers and two fitters, 10 h a day
    assert sum(each["man_hours"] for each in short["work"]) <= 200
    assert units(short["work"]) == [G2]
    assert [(each["unit"], each["note"]) for each in short["left_out"]] == [(G1, "The hands are taken up.")]
    assert units(long["work"]) == [G2, G1]
    assert units(stay(dss, "--days", 10, "--no-workshop")["work"]) == [G2]  # no fitters: 300 man-hours


def test_a_stay_keeps_a_generator_running_however_many_hands_there_are(dss, write):
    import_jobs(dss, write, [row for number in (1, 2, 3) for row in generator(number, -200)])
    plan = stay(dss, "--days", 30)
    assert len(plan["work"]) == 2
    assert [each["note"] for each in plan["left_out"]] == ["Its group has no more units to spare."]


@pytest.mark.parametrize(("bolts_left", "offered"), [(1500, [G1]), (9000, [])])
def test_a_stay_offers_what_the_opened_engine_will_soon_need(dss, write, bolts_left, offered):
    import_jobs(dss, write, sound_ship(g1=generator(1, -200, bolts_left), g2=generator(2, bolts_left=1500)))
    plan = stay(dss, "--days", 10)
    assert units(plan["work"]) == [G1]
    assert units(plan["bring_forward"]) == offered
    assert all(
        "bolts" in each["title"] and "120 days early" in each["note"] for each in plan["bring_forward"]
    )


def test_a_stay_needs_one_length_and_a_day_to_come(dss, write):
    import_jobs(dss, write, generator(1))
    assert "--days or --hours" in dss.refuses("stay", "Gannet", after(5), *ON)
    assert "--days or --hours" in dss.refuses("stay", "Gannet", after(5), "--days", 1, "--hours", 9, *ON)
    assert "another length" in dss.refuses("stay", "Gannet", after(5), "--days", 0, *ON)
    assert "another day" in dss.refuses("stay", "Gannet", after(-1), "--days", 2, *ON)


def monthly_report(dss):
    dss("report", "Gannet", "--out", "report.pdf", *ON)
    return Path("report.pdf").read_bytes()


def test_the_report_has_four_pages_at_most_however_much_is_late(dss, write):
    long = "with words that go on and on as they do in the lists of certain ships " * 3
    names = [f"Winch {first}{second}x {long[:60]}" for first in "ABCDEFGHIJ" for second in "abcdefghij"]
    rows = [by_days(name, "Drum", f"Overhaul {long}", 730, -200, f"Awaiting spares {long}") for name in names]
    rows += [by_days(name, "Brake", f"Renew lining {long}", 365, 360) for name in names]
    rows += [by_days(name, "Motor", f"Overhaul motor {long}", 1825, 100) for name in names]
    import_jobs(dss, write, rows)
    pdf = monthly_report(dss)
    assert pdfs.pages_in(pdf) <= 4
    assert "100 pieces of work are late" in pdfs.text_of(pdf)


def test_the_report_prints_markup_as_it_was_typed(dss, write):
    remark, note = "Awaiting parts #panic() $x$ *b* _i_", '] #panic("no") @ref <b> `c` \\ // end'
    import_jobs(dss, write, sound_ship(g1=generator(1, -200, remark=remark)))
    (action,) = dss("ship", "Gannet", *ON)["actions"]
    dss("decide", "Gannet", action["id"], "defer", "--until", after(20), "--note", note, "--by", "#x", *ON)
    text = pdfs.text_of(monthly_report(dss)).replace(" ", "")
    for typed in (remark, note, "#x", "Waiting for spares", "Deferred until 5 Jul 2026"):
        assert typed.replace(" ", "") in text


def test_a_report_into_a_folder_has_a_pdf_beside_the_page_and_the_workbook(dss, write):
    import_jobs(dss, write, generator(1))
    (written,) = dss("report", "Gannet", "--out", "out", *ON)["reports"]
    assert sorted(path.suffix for path in Path("out").iterdir()) == [".html", ".pdf", ".xlsx"]
    assert dss("report", "Gannet", "--out", "out", *ON)["reports"] == [written]  # it replaces its own


def test_the_calendar_has_one_event_for_an_overhaul_of_eighteen_rows(dss, write, services):
    import_jobs(dss, write, generator(1, -200)[:18])
    (event,) = Calendar.from_ical(calendar(context_for(services, "Gannet", TODAY))).walk("VEVENT")
    assert event["summary"] == f"Gannet: {G1}: 10,000 h overhaul"


def test_a_calendar_with_no_work_is_valid(dss, write, services):
    import_jobs(dss, write, generator(1)[:18])
    read = Calendar.from_ical(calendar(context_for(services, "Gannet", TODAY)))
    assert read.walk("VEVENT") == []
    assert read["version"] == "2.0" and read["prodid"]
    assert read.subcomponents  # RFC 5545, 3.6: at least one


def test_deck_work_does_not_use_up_the_engineers_hands(dss, write):
    ladder = by_days("Pilot ladder", "Steps", "Examine", 30, 10, "One step is bent")
    import_jobs(dss, write, sound_ship(g1=generator(1, -200)), name="engine")
    import_jobs(dss, write, [ladder], name="deck")
    overhaul, repair = sorted(stay(dss, "--days", 10)["work"], key=lambda each: -each["man_hours"])
    just_enough = stay(dss, "--hours", (overhaul["man_hours"] + repair["man_hours"] / 2) * 24 / 50)
    assert sorted(units(just_enough["work"])) == [G1, "Pilot ladder"]
    assert just_enough["man_hours"] == overhaul["man_hours"]


def test_the_order_names_what_is_renewed_and_doubts_what_she_does_not_have(dss, write):
    rows = [
        by_hours(G1, "Connecting rod No.1", "Renew connecting rod bolts", 20_000, 900),
        by_hours(G1, "Camshaft", "Dismantle and gauge", 20_000, 900),
        by_hours(G1, "Cylinder head No.1", "Stem seal replacement", 20_000, 900),
        by_days("Stores crane", "Luffing wire", "Renew", 1095, 20, "This crane has no luffing"),
    ]
    import_jobs(dss, write, rows)
    text = " ".join(dss.text("ship", "Gannet", *ON).split())
    assert "To renew: connecting-rod bolts (Connecting rod)" in text and "Opened: Camshaft." in text
    assert "First ask the ship whether it applies" in text
    assert "stem seal (Cylinder head)" in text


def test_the_report_quotes_a_remark_only_if_it_could_be_a_reason_and_no_assumed_pay(dss, write):
    first, second = generator(1, -200, remark="Rotterdam, NL"), generator(2, -200, remark="Left for dry dock")
    import_jobs(dss, write, sound_ship(g1=first, g2=second))
    text = " ".join(pdfs.text_of(monthly_report(dss)).split())
    assert "Left for dry dock" in text
    assert "Rotterdam" not in text and "Staff cost" not in text


def test_logged_renewals_of_parts_are_in_the_budget(dss, write):
    titles = [f"Renew fuel valve No.{number}" for number in (1, 2, 3)]
    import_jobs(dss, write, [by_hours(G1, "", title, 8000, 600) for title in titles])
    log = [f"Gannet,{G1},{title},Planned,{after(-700)},2,250" for title in titles]
    dss("import", write("log.csv", "\n".join(["Vessel,Component,Job,Job Class,Date,Man Hours,Cost", *log])))
    assert sum(each["planned_cost"] or 0 for each in dss("budget", *ON)["months"]) == pytest.approx(750)
