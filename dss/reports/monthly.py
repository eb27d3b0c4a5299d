"""The monthly report for the owner: done, late and why, decided and coming, in four pages of PDF."""

import datetime as dt
import json
from collections import defaultdict
from dataclasses import asdict
from importlib.resources import files
from typing import Any

from dss import __version__
from dss.advice.context import ShipContext
from dss.advice.packages import Package
from dss.advice.ship_advice import ShipAdvice
from dss.advice.work import words
from dss.advice.work.ranking import seems_stale, weight_of
from dss.advice.year import advisor as year
from dss.advice.year.budget import budget_of
from dss.advising import MOST_ACTIONS
from dss.answer import Rows
from dss.presentation.exports import MARK
from dss.presentation.printing import Section, cut, section
from dss.presentation.wording import counted, day, listed, sentence
from dss.reports.decision_log import Decided, Status, decided_on, decision_in_words, decision_rows
from dss.reports.vessel import Report
from dss.reports.week import work_done
from dss.ship.action_log import Outcome
from dss.ship.due_dates import months_after
from dss.ship.unit_record import UnitKey

MOST_PAGES = 4
_ROWS_TRIED = (70, 55, 42, 30, 24, 19, 15, 12, 9, 6, 4, 2, 1)
"""The most rows of a table. Typst lays the report out with each in turn, until it fits."""
_COMING_MONTHS = 6
_MOST_DONE = 15
_NARROWEST, _WIDEST = 15, 60


def _done(ship: ShipContext, since: dt.date) -> tuple[str, Rows]:
    """The month's work by her lists, and her overhauls and breakdowns by her history."""
    count, work = work_done(ship, dict.fromkeys(ship.equipment.fleet.sheets, since))
    alike = defaultdict(list)
    for done in work:
        alike[done.state, done.title].append(done.unit)
    rows = [
        {"Done": on, "Unit": listed(units, 3), "Work": sentence(title)}
        for (on, title), units in alike.items()
    ]
    events = [each for unit in ship.units.values() for each in unit.events if each.date]
    logged = [each for each in events if each.date and each.date.date() > since and each.event != "reading"]
    in_lists = {UnitKey.of(each.vessel, each.unit) for each in work}
    notable = [each for each in logged if each.event == "failure"]
    breakdowns = len(notable)
    notable += [e for e in logged if e.event == "overhaul" and UnitKey.of(e.vessel, e.unit) not in in_lists]
    history = []
    for each in notable:
        assert each.date
        kind = "Breakdown: " if each.event == "failure" else ""
        title = each.title or each.part or each.event
        history.append({"Done": day(each.date.date()), "Unit": each.unit, "Work": kind + title})
    said = [f"Her lists show {counted(count, 'job')} as last done in the month."] if ship.jobs else []
    if ship.equipment.fleet.has_history(ship.vessel):
        said.append(
            f"Her history has {counted(len(logged), 'job')}, {breakdowns:,} of them after a breakdown."
        )
    return " ".join(said), [*history, *rows]


def _why_late(package: Package, ship: ShipContext, decided: list[Decided]) -> str:
    """The reason that her files or the log of decisions give, or that none does."""
    said = ["Waiting for spares."] if package.waiting_for_spares else []
    for each in decided:
        is_put_aside = each.status == Status.ASIDE and each.decision != Outcome.DONE
        if is_put_aside and set(each.evidence.codes) & set(package.codes):
            is_named = package.work in each.evidence.text or bool(
                package.concern and package.concern.ship_wide
            )
            why = f". {each.note}" if is_named else ", with other work on the unit."
            said.append(f"{decision_in_words(each.entry)}{why}".strip())
    if seems_stale(package, ship):
        said.append("The row may be wrong.")
    reasons = list(filter(ship.naming.remarks.may_explain_delay, package.remarks))
    if reasons:  # it may be about the last time that the job was done, so it is only quoted
        said.append(f"Its remark: '{' '.join(reasons[0].split())}'")
    return " ".join(said) or "Not stated."


def _late(ship: ShipContext, decided: list[Decided]) -> tuple[str, Rows]:
    tasks = sorted((task for task in ship.tasks if task.is_overdue), key=lambda task: -weight_of(task, ship))
    late = [task.package for task in tasks if task.package]
    rows = [
        {
            "Unit": each.unit,
            "Work": sentence(each.title),
            "Importance": sentence(each.importance),
            "How late": words.due_in_words(each, ship.on),
            "Why": _why_late(each, ship, decided),
        }
        for each in late
    ]
    ruled = sum(task.is_ruled for task in tasks if task.package)
    waiting = sum(each.waiting_for_spares for each in late)
    count = counted(len(late), "piece of work is", "pieces of work are")
    said = f"{count} late: {ruled:,} under a rule or a life limit, and {waiting:,} for want of spares."
    return (said if late else "No work is late, beyond daily and weekly routines."), rows


def _decided(log: list[Decided], since: dt.date) -> tuple[str, Rows]:
    """The month's decisions, and earlier ones that still bear on an action."""
    shown = [each for each in log if each.entry.since > since or each.status in (Status.ASIDE, Status.BACK)]
    rows = []
    for row in decision_rows(shown):
        consent = f" Consent: {row['Consent']}." if row["Consent"] else ""
        signed = f"{row['By'] or 'No name given'}, {day(row['Decided'])}"
        what = {"The action as it then stood": row["Action"], "Decision": row["Decision"]}
        rows.append(what | {"Note": (row["Note"] + consent).strip(), "By": signed, "Now": row["Now"]})
    said = f"{counted(len(shown), 'decision bears', 'decisions bear')} on the month."
    return (said if shown else "Nothing was decided in the month."), rows


def _coming(ship: ShipContext) -> tuple[str, Rows]:
    until = months_after(ship.on, _COMING_MONTHS)
    coming = [each for each in year.larger_work(ship) if not each.is_late and each.due <= until]
    rows = [
        {"Due": words.due_in_words(each, ship.on), "Unit": each.unit, "Work": sentence(each.title)}
        | {"Order parts by": year.order_by_in_words(each, ship) if each.order_by else ""}
        for each in coming
    ]
    count = counted(len(coming), "overhaul or life limit falls", "overhauls and life limits fall")
    return f"{count} due in six months.", rows


def _parts(advice: ShipAdvice) -> dict[str, tuple[str, Rows]]:
    """Each section's title -> its words and its rows."""
    ship = advice.context
    since = months_after(ship.on, -1)
    log = decided_on(advice)
    to_do = [{"Action": each.text, "Why it matters": each.worth} for each in advice.actions[:MOST_ACTIONS]]
    budget = ship.once(budget_of)
    return {
        "What to do": ("" if to_do else advice.no_action, to_do),
        "Done": _done(ship, since),
        "Late, and why": _late(ship, log),
        "Decided": _decided(log, since),
        "Coming": _coming(ship),
        "The next twelve months": (
            year.budget_in_words(budget),
            year.budget_rows(budget) if budget.total else [],
        ),
    }


def _with_widths(laid: Section) -> dict[str, Any]:
    """A section with each column's share of the page, by the mean length of its cells."""
    lengths = [sum(map(len, column)) / len(column) for column in zip(laid.headers, *laid.rows, strict=True)]
    return asdict(laid) | {"widths": [min(max(length, _NARROWEST), _WIDEST) for length in lengths]}


def as_pdf(report: Report) -> bytes:
    """The report of a ship that has files."""
    import typst

    assert report.advice
    parts = _parts(report.advice)
    since = months_after(report.on, -1) + dt.timedelta(1)
    content = {
        "title": cut(f"Monthly maintenance report: {report.vessel}", 110),
        "subtitle": f"{day(since)} to {day(report.on)}. ship-dss {__version__}. Ranges are in brackets.",
        "mark": MARK.decode(),
        "summary": [" ".join(parts[title][0] for title in ("Done", "Late, and why", "Coming"))],
        "figures": [
            {key: cut(text, 220) for key, text in asdict(each).items()} for each in report.figures[:4]
        ],
        "warnings": [cut(text, 300) for text in report.warnings[:3]],
    }
    template = str(files("dss.presentation").joinpath("templates/monthly.typ"))
    for most in _ROWS_TRIED:
        laid = [
            section(
                title, rows, min(most, _MOST_DONE) if title == "Done" else most, text, rest_in="the dashboard"
            )
            for title, (text, rows) in parts.items()
        ]
        inputs = {"report": json.dumps(content | {"sections": list(map(_with_widths, laid))})}
        compiler = typst.Compiler(template, sys_inputs=inputs)
        if json.loads(compiler.query("<pages>", field="value", one=True)) <= MOST_PAGES:
            break
    pdf = compiler.compile(format="pdf")
    assert isinstance(pdf, bytes)
    return pdf
