"""Takes a superintendent's decision on an action, and refuses one that needs more than their own word."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dss.advice.context import ShipContext
from dss.advice.deferral.deficiencies import if_put_off
from dss.advice.deferral.verdict import rule_on
from dss.advice.ship_advice import ShipAction, ShipAdvice, advise
from dss.advice.standing import counter_of, listed_on
from dss.advice.tasks import Task
from dss.advice.work.actions import tasks_behind
from dss.engine.running import Run
from dss.errors import InputError, suggest
from dss.presentation.attention import name_of
from dss.presentation.wording import day, hours, plain
from dss.ship.action_log import Evidence, LoggedDecision, Outcome
from dss.store.action_log import add_decision
from dss.workspace.services import Services

_LONGEST_TEXT = 2000


@dataclass(frozen=True)
class Wish:
    """What the user asks to be logged."""

    decision: str
    until: dt.date | None = None
    until_hours: float | None = None
    note: str = ""
    by: str = ""
    consent: str = ""


def _checked(wish: Wish) -> Wish:
    if wish.decision not in tuple(Outcome):
        raise InputError(f"there is no decision '{wish.decision}'. {suggest(wish.decision, list(Outcome))}")
    has_end = wish.until is not None or wish.until_hours is not None
    if wish.decision == Outcome.DEFER and not has_end:
        raise InputError(
            "a deferral needs an end. Give a date (--until) or a counter reading (--until-hours)."
        )
    if wish.decision != Outcome.DEFER and has_end:
        raise InputError("only a deferral has an end. Leave out --until, or defer it.")
    if max(len(wish.note), len(wish.by), len(wish.consent)) > _LONGEST_TEXT:
        raise InputError(f"a note, a name or a consent may have {_LONGEST_TEXT:,} letters. Shorten it.")
    return replace(wish, note=wish.note.strip(), by=wish.by.strip(), consent=wish.consent.strip())


def _advice_with(
    services: Services, vessel: str, action: str, days: Sequence[dt.date], run: Run
) -> ShipAdvice:
    """Her advice on the first of some days on which she has the action."""
    known: list[str] = []
    for each in dict.fromkeys(days):
        advice = advise(services, vessel, run, each)
        known += [one.id for one in advice.all_actions]
        if action in known:
            return advice
    raise InputError(f"{name_of(advice.vessel)} has no action '{action}'. {suggest(action, known)}")


def _end_of(wish: Wish, action: ShipAction, ship: ShipContext, since: dt.date) -> dt.date:
    """The day on which a deferral ends, at her usual use if it goes by hours."""
    if wish.until and wish.until <= since:
        raise InputError(f"{day(wish.until)} is not after {day(since)}. Defer it to a later day.")
    if wish.until_hours is None:
        return wish.until or since
    counter = counter_of(action.unit, ship)
    if counter is None:
        raise InputError(f"{action.unit or 'this action'} has no hour counter. Defer it to a date.")
    if not counter < wish.until_hours < math.inf:
        raise InputError(f"the counter of {action.unit} is at about {hours(counter)}. Give a higher reading.")
    days = min((wish.until_hours - counter) / ship.equipment.uses[ship.units[action.unit].key].hours, 36_500)
    return min(ship.on + dt.timedelta(days), wish.until or dt.date.max)


def _cannot_wait(tasks: Sequence[Task], ship: ShipContext, until: dt.date) -> str:
    """Why some work may not be put off to a day, or an empty text. Up to its due date nothing is put off."""
    put_off = [task for task in tasks if task.is_open or task.due < until]
    for task in sorted(put_off, key=lambda each: not each.is_ruled):
        if task.is_ruled:
            return f"the work on {task.unit} is {task.importance}"
        if task.cannot_wait or rule_on(ship, if_put_off(task)).verdict == "no":
            return f"the work on {task.unit} cannot wait"
    return ""


def _consent_in(wish: Wish, ship: ShipContext) -> str:
    """The consent as given, or else a note that says whose it is and does not deny it."""

    def says(name: str, text: str) -> bool:
        return ship.naming.lists.has(ship.naming.parts.without_numbers(text), name)

    if wish.consent:
        has_number = re.search(r"\d", wish.consent)
        if not (has_number or (says("consenting", wish.consent) and not says("no-consent", wish.consent))):
            raise InputError(
                f"'{wish.consent}' is no reference to a consent. Give its number or date, or leave it out."
            )
        return wish.consent
    is_cited = says("consent", wish.note) or re.search(r"\d{3}", wish.note)
    return (
        wish.note if is_cited and says("consenting", wish.note) and not says("no-consent", wish.note) else ""
    )


def _evidence(action: ShipAction, ship: ShipContext, cannot_wait: bool) -> Evidence:
    return Evidence(
        text=action.text,
        unit=action.unit,
        worth=action.worth,
        why=action.why,
        sure=action.sure,
        priority=action.priority,
        codes=list(action.codes),
        rows=plain(action.rows),
        marks=sorted(action.grounds.marks),
        troubles=sorted(action.grounds.troubles),
        listed_on=str(listed_on(action, ship)),
        cannot_wait=cannot_wait,
    )


def decide(
    services: Services, vessel: str, action_id: str, wish: Wish, run: Run, on: dt.date | None = None
) -> LoggedDecision:
    """Logs a decision. With no day given, a ship whose lists are old is taken as of the newest."""
    wish = _checked(wish)
    vessel = services.snapshot().logs.equipment.fleet.vessel_named(vessel)
    since = on or services.last_days().get(vessel, services.today)
    advice = _advice_with(services, vessel, action_id, [since, on or services.today], run)
    ship = advice.context
    action = next(each for each in advice.all_actions if each.id == action_id)
    tasks = tasks_behind(action_id, ship) if action.advisor == "work" else []
    consent = _consent_in(wish, ship)
    end = _end_of(wish, action, ship, since) if wish.decision == Outcome.DEFER else dt.date.max
    why = "" if wish.decision == Outcome.DONE else _cannot_wait(tasks, ship, end)
    if why and not consent and wish.decision == Outcome.DEFER:
        raise InputError(
            f"{why}, so deferring it needs the maker's, class's or flag's consent. "
            "Give its reference (--consent), such as the number and date of their letter."
        )
    if why and not (consent or wish.note):
        raise InputError(f"{why}. To reject it, say in a note (--note) why her list is wrong.")
    entry = LoggedDecision(
        at=dt.datetime.now().replace(microsecond=0),
        by=wish.by,
        vessel=vessel,
        action=action_id,
        decision=Outcome(wish.decision),
        since=since,
        until=wish.until,
        until_hours=wish.until_hours,
        note=wish.note,
        consent=consent,
        evidence=_evidence(action, ship, bool(why)),
    )
    with services.folder.store.writing() as db:
        return replace(entry, number=add_decision(db, entry))
