"""Words the action for planned work that is late or must be prepared: what, how late, why, and what to do."""

from collections import defaultdict
from collections.abc import Sequence

from dss.advice.context import ShipContext
from dss.advice.deferral import advisor as deferral
from dss.advice.deferral.assessment import gain_by_overhaul
from dss.advice.deferral.verdict import reserves_in_doubt
from dss.advice.packages import Package
from dss.advice.tasks import Origin
from dss.advice.work import words
from dss.advice.work.matters import Matter
from dss.advice.work.orders import order_day
from dss.advice.work.ranking import ASK_THE_SHIP, seems_stale, weight_of
from dss.advising import Action
from dss.presentation import chances
from dss.presentation.attention import name_of
from dss.presentation.wording import about, counted, day, listed, sentence

_GAIN_DAYS = 90
_STATES_NAMED = 4
_REMARKS_QUOTED = 2


def _who(packages: Sequence[Package], by_cylinder: bool) -> str:
    if not by_cylinder:
        return listed(list(dict.fromkeys(package.unit for package in packages)), 3)
    numbers = [str(number) for number in sorted({package.position or 0 for package in packages})]
    return f"cylinder{'s' if numbers[1:] else ''} {listed(numbers, 12)}"


def _for_the_ship(packages: Sequence[Package], ship: ShipContext) -> str:
    """One errand on many units, such as her oil samples."""
    assert packages[0].concern
    late = [job for package in packages if package.is_late for job in package.jobs]
    jobs = late or [job for package in packages for job in package.jobs]
    worst = max(jobs, key=lambda job: job.share_late)
    row = worst.listed
    names_no_part = worst.is_class_item or ship.known.logs.naming.is_whole(row.part)
    name = " ".join((row.title if names_no_part else row.part or row.title).split())
    state = f"'{name}' of {row.unit}, {words.state_of(worst, ship.on)}"
    count = f"{len(jobs):,} are {'late' if late else 'falling due'}. The {'worst' if late else 'first'} is "
    waiting = ", waiting for spares" if any(package.waiting_for_spares for package in packages) else ""
    return f"{sentence(packages[0].concern.name)}: {count if jobs[1:] else ''}{state}{waiting}."


def _what_and_how_late(packages: Sequence[Package], ship: ShipContext) -> str:
    """Such as 'Generator 3, 12,000 h overhaul: 1,257 h late, since February, waiting for spares.'"""
    lead = packages[0]
    by_cylinder = all(package.position and package.unit == lead.unit for package in packages)
    by_state = defaultdict(list)
    for package in packages:
        by_state[words.state_of(package.main, ship.on)].append(package)
    (state, first), *others = by_state.items()
    who = f"{lead.unit}, {_who(first, True)}" if by_cylinder else _who(first, False)
    waiting = "waiting for spares" if any(package.waiting_for_spares for package in first) else ""
    said = [f"{who}, {lead.work}: {', '.join(filter(None, [state, words.since(lead, ship.on), waiting]))}"]
    named = {_who(first, by_cylinder)}
    for state, alike in others:
        who = _who(alike, by_cylinder)
        if who not in named and len(named) < _STATES_NAMED:
            named.add(who)
            said.append(f"{who} {state}")
    return f"{'; '.join(said)}."


def _what_to_do(lead: Package, ship: ShipContext) -> str:
    if lead.is_late and seems_stale(lead, ship):
        return ASK_THE_SHIP
    if lead.is_late and lead.waiting_for_spares:
        return "Chase the spares."
    if lead.is_late and lead.importance == "life-limited":
        return "Renew now."
    if lead.is_late:
        return "Fix a date for it." if lead.is_overhaul else "Have it done now."
    if lead.is_survey:
        return "Arrange the survey."
    order_by = order_day(lead, ship)
    if order_by and order_by > ship.on:
        return f"Order the parts by {day(order_by)}."
    return "Order the parts now, unless they are on board."


def _sisters(lead: Package, ship: ShipContext) -> str:
    """Says which other ships have the same job late."""
    logs = ship.known.logs
    own = ship.units[lead.unit]
    telling = [job for job in lead.jobs if lead.concern and job.traits.concern is lead.concern] or [lead.main]
    likeness_of = ship.packers[lead.unit].likeness
    likeness = likeness_of(telling[0])
    late = defaultdict(list)
    for unit in ship.equipment.fleet.units.values():
        if unit.type == own.type and unit.vessel != own.vessel:
            jobs = (job for job in logs.planned_jobs(unit, ship.on) if job.due.overdue_when_listed)
            if any(likeness_of(job) == likeness for job in jobs):
                late[unit.vessel].append(unit.name)
    ships = []
    for vessel, units in sorted(late.items()):
        listed_on = ship.equipment.fleet.listed_on(vessel)
        when = f", by her list of {day(listed_on)}" if listed_on else ""
        ships.append(f"{name_of(vessel)} ({listed(sorted(units), 3)}{when})")
    return f"The same work is late on {listed(ships, 4)}." if ships else ""


def _worth(matter: Matter, ship: ShipContext) -> str:
    lead = matter.lead
    member = lead.member
    gain = None
    if member and lead.is_overhaul and ship.is_logged(lead.unit):
        gain = gain_by_overhaul(member, _GAIN_DAYS)
    if gain:
        change = f"from {chances.with_reach(gain.before)} to {chances.share(gain.after.value)}"
        return f"Its chance of failing in {_GAIN_DAYS} days falls {change}."
    if lead.reason:
        return lead.reason
    if lead.is_ruled:
        return "The rules cover it, so late work can be a deficiency in port state control."
    if member and member.serves:
        serves = listed(member.system.model.serves or ())
        return f"She needs it for {serves}" + ("." if member.reserves else ", and nothing stands behind it.")
    return ""


def _also_late(matter: Matter, ship: ShipContext) -> str:
    """Names the most pressing of the lesser late work on the same units."""
    worst = max(matter.also_late, key=lambda task: weight_of(task, ship))
    assert worst.package
    more = len(matter.also_late) - 1
    others = f", and {counted(more, 'lesser piece', 'lesser pieces')} of work" if more else ""
    return f"Also late there: {worst.title} ({words.state_of(worst.package.main, ship.on)}){others}."


def _why(matter: Matter, packages: Sequence[Package], ship: ShipContext) -> list[str]:
    lead = packages[0]
    jobs = sum(len(package.jobs) for package in packages)
    verb = "fell" if lead.due < ship.on else "falls"
    when = f"on {day(lead.due)}"
    if lead.days_left is None:
        dates = day(lead.due) if lead.overdue else words.due_in_words(lead, ship.on)
        when = f"about {dates}, reckoned from running hours"
    said = [f"{counted(jobs, 'job')} in her list; the first {verb} due {when}."]
    if jobs == 1:
        said = [f"It {verb} due {when}."]
    if lead.due == lead.main.due.last_done:  # the reckoning can go no further back
        said = [f"It was last done on {day(lead.due)}."]
    if matter.lead.origin == Origin.SHORTENED:
        said.append("That is at the shorter interval that is advised.")
    if lead.is_overhaul:
        assumed = "an assumed " if lead.effort.hours_are_assumed else ""
        places = {(package.unit, package.position) for package in packages}
        subject = "Each" if len(places) > 1 else "It"
        said.append(f"{subject} takes {assumed}{about(lead.man_hours)} man-hours.")
    remarks = [f"'{' '.join(text.split())}'" for text in lead.remarks[:_REMARKS_QUOTED]]
    if remarks and lead.is_late:
        said.append(f"The crew wrote {listed(remarks)}.")
    if matter.also_late:
        said.append(_also_late(matter, ship))
    if lead.is_late:
        said.append(_sisters(lead, ship))
    return said


def _both_in_doubt(matter: Matter, ship: ShipContext) -> tuple[str, str]:
    """Where a unit and its reserve are both in doubt: a few words for the line, and the reasons."""
    lead = matter.lead
    assert lead.package
    in_doubt = reserves_in_doubt(ship, lead.unit)
    if not in_doubt or not (lead.package.is_overhaul or lead.importance == "life-limited"):
        return "", ""
    if not lead.is_overdue:
        return "", deferral.in_doubt_in_words(in_doubt)
    count = len(in_doubt) + 1
    of = len(ship.partners_of(lead.unit)) + 1
    how_many = f"{count} of her {of}"
    if count == of:
        how_many = "Both" if of == 2 else f"All {of} of her"
    group = ship.known.logs.proposer.group_for(ship.units[lead.unit]).name
    named = {task.unit for task in matter.tasks}
    others = {unit: why for unit, why in in_doubt.items() if unit not in named}
    return f"{how_many} {group} are in doubt.", deferral.in_doubt_in_words(others) if others else ""


def action_for(matter: Matter, ship: ShipContext) -> Action:
    """The action for a matter of planned work."""
    packages = [task.package for task in matter.tasks if task.package]
    lead = packages[0]
    what = _what_and_how_late(packages, ship) if matter.subject else _for_the_ship(packages, ship)
    how_many, in_doubt = _both_in_doubt(matter, ship)
    listed_on = lead.main.due.listed_on
    sure = f"By her list of {day(listed_on)}." if listed_on and lead.main.listed.sheet else "By her records."
    if lead.main.due.due_is_assumed:
        sure += " The date rests on an assumed daily use."
    if not lead.is_late and lead.order_by and not ship.particulars.is_stated("lead_days"):
        sure += f" Delivery is assumed to take {ship.particulars.lead_days:g} days."
    kind = "backlog" if lead.is_late else "order"
    return Action(
        kind="overhaul" if lead.is_overhaul else kind,
        text=" ".join(filter(None, [what, how_many, _what_to_do(lead, ship)])),
        date=ship.on if lead.is_late else lead.order_by and max(lead.order_by, ship.on),
        worth=_worth(matter, ship),
        sure=sure,
        why=" ".join(filter(None, [*_why(matter, packages, ship), in_doubt])),
    )
