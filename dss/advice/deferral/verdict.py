"""Whether something can wait. It fails safe: a yes needs knowledge, and an assumption never gives one."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from dss.advice.context import ShipContext
from dss.advice.deferral.assessment import Assessment, OnwardRisk, can_it_wait
from dss.advice.deferral.deficiencies import Deficiency, DeficiencyType, doubts
from dss.presentation.wording import listed, number

Verdict = Literal["yes", "no", "unknown"]
_WORTH_CARE = 0.001
_MAKER = "the chief engineer and the maker"
_CONSENT = {
    "life-limited": "Only the maker can extend a life limit, in writing.",
    "statutory": "Only the flag or class can let it wait.",
}


@dataclass(frozen=True, kw_only=True)
class Ruling(Assessment):
    """An assessment with its answer."""

    verdict: Verdict
    because: str
    """The answer as a sentence."""
    ask: str
    """Whom to ask, where the answer is unknown."""
    reserves_in_doubt: dict[str, str]
    """Each other unit of its group that cannot be relied on -> why."""


class _Answer(NamedTuple):
    verdict: Verdict
    because: str
    ask: str = ""


def as_far_as(onward: OnwardRisk) -> str:
    """How far a passage goes, in words."""
    passage = onward.passage
    return f"as far as {passage.port}" if passage.port else f"for {number(passage.days)} days"


def at_stake(found: Assessment) -> str:
    """What she would lose with the unit's system."""
    return listed(found.serves) if found.serves else f"her {(found.system or '').lower()}"


def is_down(found: Assessment) -> bool:
    """Whether the system is stopped already."""
    return found.stops_system and found.deficiency.type == DeficiencyType.OUT


def _unknown(why: str, ask: str = _MAKER) -> _Answer:
    return _Answer("unknown", f"Not known. {why} Ask {ask}.", ask)


def _by_rule(found: Assessment) -> _Answer | None:
    """The answer where no risk figure comes into it."""
    deficiency = found.deficiency
    unit = deficiency.unit
    is_required = deficiency.is_ruled or found.is_for_safety
    if deficiency.type == DeficiencyType.MINOR:
        return _Answer("yes", f"Yes. This defect is taken as one that cannot stop {unit}.")
    if deficiency.type == DeficiencyType.OUT and is_required:
        return _Answer("no", f"No, not without the flag's or class's consent: the rules may require {unit}.")
    if deficiency.is_ruled:
        why = deficiency.reason or f"This is {deficiency.importance} work on {unit}."
        return _Answer("no", f"No. {why} {_CONSENT[deficiency.importance]}")
    if deficiency.is_cosmetic:
        return _Answer("yes", f"Yes. This job is taken as one that prevents no breakdown of {unit}.")
    if found.is_for_safety and not deficiency.is_sample:
        return _Answer("no", f"No. The rules may require {unit} to be kept in order, whatever the risk.")
    if is_down(found) and found.serves:
        return _Answer("no", f"No. Without {unit} she loses {at_stake(found)}.")
    return None


def _by_risk(found: Assessment, is_logged: bool, in_doubt: dict[str, str]) -> _Answer:
    kind = found.deficiency.type
    unit = found.deficiency.unit
    subject = f"The {'repair' if kind != DeficiencyType.OVERHAUL else 'overhaul'} of {unit}"
    bearable = [onward for onward in found.onward if not found.is_too_much(onward)]
    if found.deficiency.is_sample:
        return _unknown("A sample stops nothing, but only it can tell the state of the oil.")
    if found.onward and not bearable:
        subject = f"The job on {unit}" if kind == DeficiencyType.JOB else subject
        return _Answer("no", f"No. {subject} should not wait, even {as_far_as(found.onward[0])}.")
    if in_doubt:
        reserves = "; ".join(f"{name} {why}" for name, why in in_doubt.items())
        return _unknown(f"What stands behind {unit} cannot be counted on: {reserves}.")
    if kind == DeficiencyType.JOB:
        return _unknown("Nothing on file tells what this job prevents.")
    if not found.onward:
        why = f"{unit} is in none of her machinery systems, so its risk cannot be counted."
        return _unknown(why, "the master or the chief engineer")
    if kind == DeficiencyType.DEFECT:
        return _unknown("Nothing on file tells how soon this defect will stop it.", "the chief engineer")
    if not is_logged:
        return _unknown(f"No failures of {unit} or its like are logged, so the risk is only assumed.")
    if is_down(found) or found.is_much(bearable[-1]):
        return _unknown(f"{subject} can wait only if she can do without {at_stake(found)}.", "the master")
    only = "" if len(bearable) == len(found.onward) else ", and no further"
    care = ", with the precautions below" if bearable[-1].added.value > _WORTH_CARE and not only else ""
    return _Answer("yes", f"Yes. {subject} can wait {as_far_as(bearable[-1])}{only}{care}.")


def reserves_in_doubt(ship: ShipContext, unit: str) -> dict[str, str]:
    """The other units of a unit's redundant group that cannot be relied on, and why."""
    in_doubt = ship.once(doubts)
    return {name: in_doubt[name] for name in ship.partners_of(unit) if name in in_doubt}


def rule_on(ship: ShipContext, deficiency: Deficiency) -> Ruling:
    """Can it wait?"""
    found = can_it_wait(ship, deficiency)
    in_doubt = reserves_in_doubt(ship, deficiency.unit)
    answer = _by_rule(found) or _by_risk(found, ship.is_logged(deficiency.unit), in_doubt)
    return Ruling(**vars(found), **answer._asdict(), reserves_in_doubt=in_doubt)
