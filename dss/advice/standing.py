"""Whether a decision still sets an action aside, and if not, why the action is back."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dss.advice.context import ShipContext
from dss.advising import PRIORITIES, Action
from dss.analyses.equipment import last_counter
from dss.files import slug
from dss.presentation.wording import day, hours, listed
from dss.ship.action_log import LoggedDecision, Outcome
from dss.ship.due_dates import Running

BACKLOG = "backlog"
"""The id of the action that holds all the work that has none of its own."""
REJECTION_LASTS = dt.timedelta(30)
"""How long what cannot wait stays rejected without consent: the time to have her list corrected."""
_DECIDED = {Outcome.DONE: "Marked done", Outcome.DEFER: "Deferred", Outcome.REJECT: "Rejected"}


@dataclass(frozen=True)
class Grounds:
    """What an action rests on, by which a later week can tell whether it is the same, done or worse."""

    marks: frozenset[str] = frozenset()
    troubles: frozenset[str] = frozenset()
    listed_on: dt.date | None = None


@dataclass(frozen=True, kw_only=True)
class GroundedAction(Action):
    """An action that says what it rests on. One that does not is followed by its id and priority alone."""

    grounds: Grounds = field(default=Grounds(), repr=False)


class Standing(NamedTuple):
    """The decision that bears on an action."""

    entry: LoggedDecision
    back_because: str
    """Empty while the action stands aside."""


def listed_on(action: GroundedAction, ship: ShipContext) -> dt.date:
    """The date of the list behind an action, or else of her newest list or record."""
    fleet = ship.equipment.fleet
    logged = fleet.logged_periods.get(slug(ship.vessel))
    days = [fleet.listed_on(ship.vessel), logged.end if logged else None]
    return action.grounds.listed_on or max(filter(None, days), default=dt.date.min)


def counter_of(unit: str, ship: ShipContext) -> float | None:
    """What a unit's counter shows on the day of the advice, at its usual use since it was read."""
    counter = last_counter(ship.units[unit]) if unit in ship.units else None
    if not counter:
        return None
    use = ship.equipment.uses[ship.units[unit].key].hours
    return Running(counter.hours, counter.read_on or ship.on, use).counter_on(ship.on)


def until_in_words(entry: LoggedDecision) -> str:
    """When a deferral ends."""
    ends = [day(entry.until)] if entry.until else []
    ends += [f"{hours(entry.until_hours)} on the counter"] if entry.until_hours else []
    return " or ".join(ends)


def _bears_on(entry: LoggedDecision, action: GroundedAction) -> bool:
    """It follows its work when that is regrouped, and not its id when that work comes round again."""
    if entry.evidence.marks and action.grounds.marks:
        shared = len(action.grounds.marks.intersection(entry.evidence.marks))
        if entry.action == action.id:
            return shared > 0
        return BACKLOG not in (entry.action, action.id) and 2 * shared > len(action.grounds.marks)
    return entry.action == action.id


def _how_it_is_worse(entry: LoggedDecision, action: GroundedAction) -> Sequence[str]:
    if action.grounds.marks:
        return sorted(action.grounds.troubles.difference(entry.evidence.troubles))
    was = next((place for place, name in enumerate(PRIORITIES) if name == entry.evidence.priority), 0)
    return ["it has become more pressing"] if PRIORITIES.index(action.priority) < was else []


def _back_because(entry: LoggedDecision, action: GroundedAction, ship: ShipContext) -> str:
    said = f"{_DECIDED[entry.decision]} on {day(entry.since)}"
    worse = _how_it_is_worse(entry, action)
    newest = listed_on(action, ship)
    if entry.decision == Outcome.DONE and newest >= entry.since and str(newest) > entry.evidence.listed_on:
        return f"{said}, but her files of {day(newest)} still show it."
    is_on_own_word = entry.decision == Outcome.REJECT and entry.evidence.cannot_wait and not entry.consent
    if is_on_own_word and newest >= entry.since + REJECTION_LASTS:
        return f"{said} without consent, but it cannot wait, and her files of {day(newest)} still show it."
    counter = counter_of(entry.evidence.unit, ship) if entry.until_hours else None
    is_up_by_hours = counter is not None and entry.until_hours is not None and counter >= entry.until_hours
    if is_up_by_hours or (entry.until and ship.on >= entry.until):
        return f"{said} until {until_in_words(entry)}. That time is up."
    return f"{said}, but it has got worse: {listed(worse, 3)}." if worse else ""


def standing_of(action: GroundedAction, ship: ShipContext) -> Standing | None:
    """The latest decision on an action, if there is one."""
    hers = [entry for entry in ship.known.decisions_on(ship.vessel) if entry.since <= ship.on]
    entry = next((each for each in reversed(hers) if _bears_on(each, action)), None)
    return Standing(entry, _back_because(entry, action, ship)) if entry else None
