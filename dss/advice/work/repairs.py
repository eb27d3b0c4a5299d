"""Words the action for a unit that is out of service, keeps failing or has a defect."""

from collections.abc import Sequence

from dss.advice.context import ShipContext
from dss.advice.deferral import advisor as deferral
from dss.advice.deferral.assessment import pressing
from dss.advice.deferral.deficiencies import DeficiencyType, if_put_off
from dss.advice.deferral.verdict import reserves_in_doubt
from dss.advice.phrases import basis
from dss.advice.tasks import Task
from dss.advising import Action
from dss.analyses.repeats import repeat_failures
from dss.presentation.printing import cut
from dss.presentation.wording import counted, listed, times
from dss.ship.defects import RemarkDefect
from dss.ship.periods import Period

_LONGEST_QUOTE = 110
_LONGEST_PART = 30
_LONGEST_DATE = 50


def _run_of_failures(ship: ShipContext, unit: str) -> str:
    """A unit's most striking run of repeat failures in the last year, in words."""
    runs = repeat_failures(ship.equipment.fleet, [ship.units[unit]], Period.year_to(ship.on))
    if not runs:
        return "Its last repair may not have reached the cause."
    run = runs[0]
    said = f"{run.part or 'It'} has failed {times(run.failures)} in {counted(run.days or 1, 'day')}"
    if run.title and run.alike > 1:
        said += f", {'each time' if run.alike == run.failures else times(run.alike)} '{run.title}'"
    return f"{said}. The repairs may not have reached the cause."


def _text_and_cause(task: Task, ship: ShipContext) -> tuple[str, str]:
    defect = task.defect
    if not defect:
        return f"Open up {task.unit}, and find why it keeps failing.", _run_of_failures(ship, task.unit)
    said = " ".join(defect.description.split()).rstrip(".")
    cause = f"{said}." if said else ""
    if task.ends_outage:
        return f"Get {task.unit} back in service.", cause
    if isinstance(defect, RemarkDefect):
        beside = ", ".join(filter(None, [defect.number, defect.part]))
        cause = f"The crew wrote that beside {beside or 'a job'}. If it is mended, dismiss it under Remarks."
    quote = f": '{said}'" if 0 < len(said) <= _LONGEST_QUOTE else ""
    part = (
        f", {defect.part}"
        if isinstance(defect, RemarkDefect) and 0 < len(defect.part) < _LONGEST_PART
        else ""
    )
    return f"Repair the defect on {task.unit}{part}{quote}.", cause


def action_for_expired(tasks: Sequence[Task]) -> Action:
    """One action for all that her remarks show as past its date."""
    defects = [task.defect for task in tasks if isinstance(task.defect, RemarkDefect)]
    items = [f"{each.part or each.unit} ('{cut(each.description, _LONGEST_DATE)}')" for each in defects]
    units = listed(list(dict.fromkeys(task.unit for task in tasks)), 4)
    return Action(
        kind="repair",
        text=f"Renew what has expired: {listed(items, 2)}.",
        worth="Port state control can hold her for it." if tasks[0].is_ruled else "",
        sure="By the crew's remarks.",
        why=f"The dates stand in the lists of {units}. If it is renewed, have the remark corrected.",
        see="work",
    )


def action_for(task: Task, ship: ShipContext) -> Action:
    """The action for one repair. Its weight is what it adds to its matter's."""
    deficiency = if_put_off(task)
    text, cause = _text_and_cause(task, ship)
    found = next((each for each in ship.once(pressing) if each.deficiency == deficiency), None)
    onward = found.onward[-1] if found and found.onward else None
    why = [cause, deferral.must_not_fail(found) if found else ""]
    why.append(deferral.in_doubt_in_words(reserves_in_doubt(ship, task.unit)))
    worth = ""
    sure = "By her own records."
    if task.is_ruled:
        worth = task.reason or "The rules cover it, so port state control can hold her for it."
    if task.ends_outage and (task.is_ruled or ship.is_for_safety(task.unit)):
        why.append("The rules may require it, so she may need the flag's or class's consent to sail.")
    elif found and onward and found.is_too_much(onward):
        why.append("That is too much risk to sail on with.")
    if found and onward and not worth:
        worth = deferral.added_risk(found, onward)
        sure = basis(ship.risk)
        if deficiency.type == DeficiencyType.DEFECT:
            sure += " How soon the defect breaks down is assumed."
    return Action(
        kind="repair" if task.defect else "investigate",
        text=text,
        worth=worth,
        sure=sure,
        why=" ".join(filter(None, why)),
        see="deferral",
        weight=onward.added.value if onward else 0.0,
    )
