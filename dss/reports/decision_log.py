"""The log of decisions, each with what has come of it, for the pages and for an audit."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from dss.advice.ship_advice import ShipAdvice, advise
from dss.advice.standing import REJECTION_LASTS, until_in_words
from dss.answer import Answer, Rows
from dss.engine.running import Run
from dss.presentation import exports
from dss.presentation.wording import counted, sentence
from dss.ship.action_log import Evidence, LoggedDecision, Outcome
from dss.workspace.services import Services

_LONG_DEFERRAL = dt.timedelta(183)
_PAST = {Outcome.DONE: "Done", Outcome.DEFER: "Deferred", Outcome.REJECT: "Rejected"}


class Status(StrEnum):
    """What has come of a decision."""

    ASIDE = "stands aside"
    BACK = "back"
    CLOSED = "closed"
    SUPERSEDED = "superseded"


@dataclass(frozen=True)
class Decided:
    """One decision, as it stands on a day."""

    number: int
    vessel: str
    id: str
    text: str
    decision: Outcome
    until: dt.date | None
    until_hours: float | None
    note: str
    consent: str
    by: str
    at: dt.datetime
    status: Status
    back_because: str
    evidence: Evidence
    entry: LoggedDecision = field(repr=False)
    action_now: str = field(default="", repr=False)
    """The id of the action that it bears on now, if any."""


def _decided(
    entry: LoggedDecision, vessel: str, status: Status, back_because: str = "", action_now: str = ""
) -> Decided:
    return Decided(
        number=entry.number,
        vessel=vessel,
        id=entry.action,
        text=entry.evidence.text,
        decision=entry.decision,
        until=entry.until,
        until_hours=entry.until_hours,
        note=entry.note,
        consent=entry.consent,
        by=entry.by,
        at=entry.at,
        status=status,
        back_because=back_because,
        evidence=entry.evidence,
        entry=entry,
        action_now=action_now,
    )


def decided_on(advice: ShipAdvice) -> list[Decided]:
    """A ship's decisions up to the day of her advice, the oldest first."""
    entries = [each for each in advice.context.known.decisions_on(advice.vessel) if each.since <= advice.on]
    bears_on = {each.entry.number: action for action, each in advice.standings.items()} if entries else {}
    found = []
    for place, entry in enumerate(entries):
        standing = advice.standings[bears_on[entry.number]] if entry.number in bears_on else None
        marks = set(entry.evidence.marks)
        later = [each for each in entries[place + 1 :] if each.action == entry.action]
        is_superseded = any(not marks or marks.intersection(each.evidence.marks) for each in later)
        status = Status.SUPERSEDED if is_superseded else Status.CLOSED
        if standing:
            status = Status.BACK if standing.back_because else Status.ASIDE
        back_because = standing.back_because if standing else ""
        found.append(_decided(entry, advice.vessel, status, back_because, bears_on.get(entry.number, "")))
    return found


def decision_log(services: Services, run: Run, vessel: str | None = None) -> list[Decided]:
    """The decisions on one ship or on all, the oldest first."""
    known = services.snapshot()
    aboard = known.on(services.today).logs.equipment.fleet.vessels
    names = [each for each in aboard if vessel in (None, each) and known.decisions_on(each)]
    found = [decided for name in names for decided in decided_on(advise(services, name, run))]
    if vessel is None:
        keys = set(map(known.ships.key, services.vessels()))
        # The log keeps the decisions on a ship whose imports have all been undone.
        without_files = [each for each in known.decisions if known.ships.key(each.vessel) not in keys]
        found += [_decided(each, each.vessel, Status.CLOSED) for each in without_files]
    return sorted(found, key=lambda each: each.number)


def decision_in_words(entry: LoggedDecision) -> str:
    """Such as 'Deferred until 31 Mar 2027'."""
    until = f" until {until_in_words(entry)}" if entry.decision == Outcome.DEFER else ""
    return _PAST[entry.decision] + until


def cautions(entry: LoggedDecision) -> list[str]:
    """What the one who has just decided should know."""
    if entry.decision == Outcome.REJECT and entry.evidence.cannot_wait and not entry.consent:
        return [f"It cannot wait, so it returns in {REJECTION_LASTS.days} days unless her list is corrected."]
    is_long = entry.until_hours is None and entry.until and entry.until - entry.since > _LONG_DEFERRAL
    return ["That is more than six months away. It returns sooner only if it gets worse."] if is_long else []


def status_in_words(decided: Decided) -> str:
    """What has come of a decision, as a chief engineer would say it."""
    if decided.status == Status.ASIDE and decided.decision == Outcome.DONE:
        return "Waits for her next list"
    if decided.status == Status.CLOSED:
        return "Closed: her files no longer call for it"
    return f"Back. {decided.back_because}" if decided.back_because else sentence(decided.status)


def decision_rows(log: Sequence[Decided]) -> Rows:
    """A row for each decision, the latest first."""
    return [
        {
            "Vessel": each.vessel,
            "Decided": each.at.date(),
            "By": each.by,
            "Action": each.text,
            "Decision": decision_in_words(each.entry),
            "Note": each.note,
            "Consent": "" if each.consent == each.note else each.consent,
            "Now": status_in_words(each),
        }
        for each in reversed(log)
    ]


def audit_file(log: Sequence[Decided], suffix: str = ".xlsx") -> bytes:
    """The log with every field. A workbook also has the rows that stood behind each action."""
    decisions = [
        {
            "Number": each.number,
            "At": each.at,
            "By": each.by,
            "Vessel": each.vessel,
            "Id": each.id,
            "Action": each.text,
            "As of": each.entry.since,
            "Decision": str(each.decision),
            "Until": each.until,
            "Until, h": each.until_hours,
            "Note": each.note,
            "Consent": each.consent,
            "Now": status_in_words(each),
            "Why it was raised": f"{each.evidence.worth} {each.evidence.why}".strip(),
            "How sure": each.evidence.sure,
            "Jobs": ", ".join(each.evidence.codes),
        }
        for each in log
    ]
    if suffix.lower() != ".xlsx":
        return exports.table_file(suffix, "Decisions", decisions)
    rows = [{"Number": each.number, **row} for each in log for row in each.evidence.rows]
    return exports.workbook({"Decisions": {"Decisions": decisions}, "Evidence": {"Evidence": rows}})


def log_answer(log: Sequence[Decided]) -> Answer:
    """How many decisions there are, and how they stand."""
    if not log:
        return Answer(
            "Nothing has been decided yet.", ["Open an action to mark it done, defer or reject it."]
        )
    aside = sum(each.status == Status.ASIDE for each in log)
    back = sum(each.status == Status.BACK for each in log)
    return Answer(
        f"{counted(aside, 'action stands', 'actions stand')} aside, and {counted(back, 'is', 'are')} back.",
        [f"The log has {counted(len(log), 'decision')}."],
        tables={"Decisions, the latest first": decision_rows(log)},
        method=[
            "The log is only added to: to change your mind, decide again. Each entry keeps the action "
            "and its rows as they then stood."
        ],
    )
