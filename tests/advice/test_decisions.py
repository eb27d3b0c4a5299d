"""An action is done, deferred or rejected, and the log keeps it. Her generators run 12 h a day."""

import datetime as dt
import subprocess
import sys

import openpyxl
import pytest

from tests.job_lists import COUNTER, after, by_days, generator, import_jobs, later_list, sound_ship
from tests.ships import ON

LATE = generator(1, overhaul_left=-200)
ROWS = sound_ship(g1=LATE)
OVERHAUL = "1-auxiliary-engine-10000-h"
BOLTS = "2-auxiliary-engine-18000-h"


@pytest.fixture
def gannet(dss, write):
    """Her one action is for an overhaul that is 200 h late."""
    import_jobs(dss, write, ROWS)


def actions(dss, days=0):
    return {each["id"]: each for each in dss("ship", "Gannet", "--on", after(days))["actions"]}


def decide(dss, *words, action=OVERHAUL):
    return dss("decide", "Gannet", action, *words, *ON)


def log(dss, days=0):
    return dss("decisions", "--on", after(days))["decisions"]


def statuses(dss, days=0):
    return [each["status"] for each in log(dss, days)]


def test_a_deferred_action_stands_aside_until_its_day(dss, gannet):
    assert OVERHAUL in actions(dss)
    decide(dss, "defer", "--until", after(20))
    assert OVERHAUL not in actions(dss)
    assert OVERHAUL not in actions(dss, 19)
    assert "until 5 Jul 2026. That time is up" in actions(dss, 20)[OVERHAUL]["back_because"]
    assert (statuses(dss, 19), statuses(dss, 20)) == (["stands aside"], ["back"])


def test_a_deferral_by_hours_ends_when_her_usual_use_gets_there(dss, gannet):
    decide(dss, "defer", "--until-hours", COUNTER + 12 * 20)
    assert OVERHAUL not in actions(dss, 19)
    assert "30,240 h on the counter. That time is up" in actions(dss, 21)[OVERHAUL]["back_because"]


@pytest.mark.parametrize(("hours_a_day", "days", "is_back"), [(22, 12, True), (4, 25, False)])
def test_a_deferral_by_hours_follows_the_counter_of_her_next_list(
    dss, write, gannet, hours_a_day, days, is_back
):
    decide(dss, "defer", "--until-hours", COUNTER + 240)
    dss("import", later_list(write, ROWS, days, hours_a_day=hours_a_day))
    assert (OVERHAUL in actions(dss, days)) == is_back


def test_a_deferred_action_returns_early_when_its_reserve_fails(dss, write, gannet):
    decide(dss, "defer", "--until", after(30))
    dss("import", later_list(write, ROWS, 7))
    assert OVERHAUL not in actions(dss, 7)
    defects = "Vessel,Defect No,Component,Description,Date Raised\n"
    dss("import", write("defects.csv", f"{defects}Gannet,D1,Diesel generator No.2,Out of service,{after(7)}"))
    assert "worse: Diesel generator No.2 is out of service" in actions(dss, 7)[OVERHAUL]["back_because"]


def test_a_deferred_action_returns_early_when_a_list_shows_it_much_later(dss, write):
    rows = sound_ship(g1=generator(1, overhaul_left=-2400))
    import_jobs(dss, write, rows)
    decide(dss, "defer", "--until", after(60), "--consent", "Maker's letter 17")
    dss("import", later_list(write, rows, 7), later_list(write, rows, 14))
    assert OVERHAUL not in actions(dss, 7)  # 2,484 h of 10,000
    assert "late by a quarter" in actions(dss, 14)[OVERHAUL]["back_because"]  # 2,568 h


def test_what_is_marked_done_is_closed_by_a_list_that_shows_it_done(dss, write, gannet):
    decide(dss, "done")
    assert OVERHAUL not in actions(dss, 6)
    assert statuses(dss, 6) == ["stands aside"]
    dss("import", later_list(write, ROWS, 7, done=LATE[:18]))
    assert OVERHAUL not in actions(dss, 7)
    assert statuses(dss, 7) == ["closed"]


def test_what_is_marked_done_is_reopened_by_a_list_that_does_not(dss, write, gannet):
    decide(dss, "done")
    dss("import", later_list(write, ROWS, 7))
    assert "her files of 22 Jun 2026 still show it" in actions(dss, 7)[OVERHAUL]["back_because"]
    assert statuses(dss, 7) == ["back"]


def test_a_rejected_action_stays_away_through_her_next_list(dss, write, gannet):
    decide(dss, "reject", "--note", "The maker has lengthened the interval")
    dss("import", later_list(write, ROWS, 7))
    assert OVERHAUL not in actions(dss, 7)
    assert statuses(dss, 7) == ["stands aside"]


def test_a_decision_on_one_ship_leaves_her_sister_alone(dss, write, gannet):
    import_jobs(dss, write, ROWS, "Puffin")
    decide(dss, "done")
    assert OVERHAUL in [each["id"] for each in dss("ship", "Puffin", *ON)["actions"]]
    assert dss("decisions", "--vessel", "Puffin", *ON)["decisions"] == []


def test_bolts_past_their_life_are_deferred_only_with_consent(dss, write):
    import_jobs(dss, write, sound_ship(g2=generator(2, bolts_left=-300)))
    defer = ("decide", "Gannet", BOLTS, "defer", "--until", after(20), *ON)
    assert "consent" in dss.refuses(*defer)
    assert "consent" in dss.refuses(*defer, "--consent", "  ")
    assert "no reference" in dss.refuses(*defer, "--consent", "to follow")
    assert "consent" in dss.refuses(*defer, "--note", "No time this voyage")
    assert "consent" in dss.refuses(*defer, "--note", "No consent from the maker yet")
    assert "--note" in dss.refuses("decide", "Gannet", BOLTS, "reject", *ON)
    assert log(dss) == []
    dss(*defer, "--consent", "Maker's letter SL-2026-114")
    assert [each["consent"] for each in log(dss)] == ["Maker's letter SL-2026-114"]
    assert BOLTS not in actions(dss)


def test_rejected_bolts_return_unless_her_list_is_corrected(dss, write):
    rows = sound_ship(g2=generator(2, bolts_left=-300))
    import_jobs(dss, write, rows)
    assert "no reference" in dss.refuses("decide", "Gannet", BOLTS, "reject", "--consent", "-", *ON)
    decide(dss, "reject", "--note", "They were renewed in dock", action=BOLTS)
    dss("import", later_list(write, rows, 28), later_list(write, rows, 35))
    assert BOLTS not in actions(dss, 28)
    assert "without consent, but it cannot wait" in actions(dss, 35)[BOLTS]["back_because"]


def test_a_life_limit_needs_consent_only_to_be_deferred_past_its_end(dss, write):
    import_jobs(dss, write, sound_ship(g2=generator(2, bolts_left=12 * 40)))
    defer = ("decide", "Gannet", BOLTS, "defer", *ON)
    assert "consent" in dss.refuses(*defer, "--until", after(45))
    assert "consent" in dss.refuses(*defer, "--until-hours", COUNTER + 12 * 45)
    assert dss(*defer, "--until", after(35))["number"] == 1


def test_a_late_statutory_test_is_not_deferred_without_consent(dss, write):
    import_jobs(dss, write, [by_days("Lifeboat engine", "Engine", "Test run", 30, -10)])
    (test,) = actions(dss)
    assert "statutory" in dss.refuses("decide", "Gannet", test, "defer", "--until", after(20), *ON)


def test_bad_input_is_refused_and_logs_nothing(dss, gannet):
    def refusal(*words, vessel="Gannet", action=OVERHAUL):
        return dss.refuses("decide", vessel, action, *words, *ON)

    assert "Ganet" in refusal("done", vessel="Ganet")
    assert "no action 'nothing'" in refusal("done", action="nothing")
    assert "no decision 'postpone'" in refusal("postpone")
    assert "needs an end" in refusal("defer")
    assert "only a deferral" in refusal("done", "--until", after(5))
    assert "later day" in refusal("defer", "--until", after(0))
    assert "soon" in refusal("defer", "--until", "soon")
    assert "Shorten" in refusal("done", "--note", "x" * 2001)
    for hours in (COUNTER, -1, "nan", "inf"):
        assert "higher reading" in refusal("defer", "--until-hours", hours)
    assert log(dss) == []


def test_the_log_says_who_decided_what_and_when(dss, gannet):
    text = actions(dss)[OVERHAUL]["text"]
    decide(dss, "defer", "--until", after(20), "--note", "At Cadiz", "--by", "Åse Berg")
    (entry,) = log(dss)
    assert (entry["vessel"], entry["id"], entry["text"]) == ("Gannet", OVERHAUL, text)
    assert (entry["decision"], entry["until"]) == ("defer", "2026-07-05")
    assert (entry["note"], entry["by"]) == ("At Cadiz", "Åse Berg")
    assert dt.datetime.fromisoformat(entry["at"]).date() > after(0)  # the clock's, and not --on


def test_the_log_is_only_added_to_and_keeps_its_evidence(dss, write, gannet):
    decide(dss, "defer", "--until", after(20))
    (first,) = log(dss)
    dss("import", later_list(write, ROWS, 7))
    dss("decide", "Gannet", OVERHAUL, "done", "--on", after(7))
    kept, second = log(dss, 7)
    assert kept == first | {"status": "superseded"}
    assert "200 h late" in kept["evidence"]["text"] and "284 h late" in second["evidence"]["text"]
    assert set(kept["evidence"]["codes"]) == {f"J{n}" for n in range(18)}
    dss("imports", "--undo", 2)
    dss("imports", "--undo", 1)
    assert [each["evidence"] for each in log(dss, 7)] == [kept["evidence"], second["evidence"]]


def test_decisions_come_back_from_a_backup(dss, gannet):
    decide(dss, "defer", "--until", after(20), "--note", "At Cadiz")
    dss("backup", "backup.zip")
    dss("restore", "backup.zip", "--workspace", "other")
    (restored,) = dss("decisions", "--workspace", "other", *ON)["decisions"]
    assert [restored] == log(dss)
    assert restored["status"] == "stands aside"


def test_the_audit_workbook_keeps_formulas_as_text_and_has_the_evidence(dss, gannet):
    decide(dss, "done", "--note", "=1+1", "--by", "=A1")
    dss("decisions", "--out", "audit.xlsx", *ON)
    book = openpyxl.load_workbook("audit.xlsx")
    kinds = {cell.value: cell.data_type for row in book["Decisions"] for cell in row}
    assert (kinds["=1+1"], kinds["=A1"]) == ("s", "s")
    assert sum("Withdraw and gauge" in str(row) for row in book["Evidence"].values) == 6


def test_two_processes_that_decide_at_once_both_land(dss, gannet):
    """Each says when it is ready, and waits for the word."""
    script = "from dss.cli import main; import dss.reports.deciding; print(flush=True); input(); main()"
    command = [sys.executable, "-c", script, "decide", "Gannet", OVERHAUL, "done", *ON, "--by"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    actions(dss)  # so that neither has to simulate
    with (
        subprocess.Popen([*command, "Ann"], **pipes) as ann,
        subprocess.Popen([*command, "Bo"], **pipes) as bo,
    ):
        for each in (ann, bo):
            each.stdout.readline()
        for each in (ann, bo):
            each.stdin.write(b"\n")
            each.stdin.flush()
        assert (ann.wait(), bo.wait()) == (0, 0)
    assert sorted(each["by"] for each in log(dss)) == ["Ann", "Bo"]
    assert [each["number"] for each in log(dss)] == [1, 2]
