"""The actions for what is wrong, late or falling due: one for each matter, and one for all the rest."""

from collections.abc import Sequence
from dataclasses import replace

from dss.advice.context import ShipContext
from dss.advice.phrases import NEXT_MONTH
from dss.advice.standing import BACKLOG, GroundedAction, standing_of
from dss.advice.tasks import Task
from dss.advice.work import planned, repairs, words
from dss.advice.work.grounds import grounds_of
from dss.advice.work.matters import Matter, matters
from dss.advice.work.notes import no_call
from dss.advice.work.ranking import WORTH_AN_ACTION, priority_of
from dss.advice.work.schedule import of_ship
from dss.advising import MOST_ACTIONS, Action
from dss.presentation.wording import counted, listed

_UNITS_NAMED = 6


def _for_matter(matter: Matter, ship: ShipContext) -> GroundedAction:
    lead = matter.lead
    work = ship.once(of_ship)
    if lead.package:
        action = planned.action_for(matter, ship)
    elif lead.has_expired:
        action = repairs.action_for_expired(matter.tasks)
    else:
        action = repairs.action_for(lead, ship)
    stop = work.stop_of(lead)
    tasks = [*matter.tasks, *matter.also_late]
    return replace(
        GroundedAction(**vars(action), grounds=grounds_of(matter.tasks, ship)),
        id=matter.id,
        unit=lead.unit,
        date=stop.date if stop else action.date or work.day_of(lead),
        port=stop.port if stop else None,
        why=" ".join(filter(None, [action.why, no_call(lead, work)])),
        codes=words.codes_of(tasks),
        rows=words.evidence(tasks, ship.on),
        priority=priority_of(matter.weight, matter.is_open),
        weight=matter.weight + action.weight,
    )


def _open_tasks(rest: Sequence[Matter]) -> list[Task]:
    return [task for each in rest for task in (*each.tasks, *each.also_late) if task.is_open]


def _for_the_rest(rest: Sequence[Matter], are_others: bool, ship: ShipContext) -> Action:
    """One action for all the late work and the defects that have none of their own."""
    tasks = _open_tasks(rest)
    late = sum(bool(task.package) for task in tasks)
    other = "other " if are_others else ""
    what = [counted(late, f"{other}late piece of work", f"{other}late pieces of work")] if late else []
    what += [counted(len(tasks) - late, f"{other}defect")] if len(tasks) > late else []
    units = list(dict.fromkeys(task.unit for task in tasks))
    ruled = sum(task.is_ruled for task in tasks)
    defective = listed(list(dict.fromkeys(task.unit for task in tasks if not task.package)), _UNITS_NAMED)
    why = [f"The defects are on {defective}."] if defective else []
    return GroundedAction(
        grounds=grounds_of(tasks, ship),
        id=BACKLOG,
        kind="backlog",
        text=f"Clear {listed(what)}, {'first ' if len(units) > 3 else ''}on {listed(units[:3])}.",
        date=None if ruled else ship.on + NEXT_MONTH,
        worth=f"Rules or life limits govern {ruled} of them, so do that work first." if ruled else "",
        sure="By her own lists.",
        why=" ".join([*why, "The work list has them all, the most pressing first."]),
        codes=words.codes_of(tasks),
        rows=words.evidence(tasks, ship.on),
        priority="due",
    )


def _raised_and_rest(ship: ShipContext) -> tuple[list[Matter], list[Matter]]:
    """The matters with an action of their own, and the other open ones.

    One that has been decided on keeps its own, and leaves its place to the next while it stands aside.
    """
    raised = []
    rest = []
    places = MOST_ACTIONS - 1
    for matter in ship.once(matters):
        standing = None
        if ship.known.decisions:
            probe = GroundedAction(id=matter.id, text="", grounds=grounds_of(matter.tasks, ship))
            standing = standing_of(probe, ship)
        if standing or (places > 0 and matter.weight >= WORTH_AN_ACTION):
            raised.append(matter)
            places -= not standing or bool(standing.back_because)
        elif matter.is_open:
            rest.append(matter)
    return ([*raised, *rest], []) if len(rest) == 1 else (raised, rest)


def tasks_behind(action: str, ship: ShipContext) -> list[Task]:
    """The tasks that an action with this id asks for."""
    raised, rest = ship.once(_raised_and_rest)
    own = [task for each in raised if each.id == action for task in (*each.tasks, *each.also_late)]
    return _open_tasks(rest) if action == BACKLOG else own


def actions(ship: ShipContext) -> list[Action]:
    """The actions for what is wrong, late or falling due."""
    raised, rest = ship.once(_raised_and_rest)
    found: list[Action] = [_for_matter(each, ship) for each in raised]
    return [*found, _for_the_rest(rest, bool(raised), ship)] if rest else found
