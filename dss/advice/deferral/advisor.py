"""Can it wait? An assessment in words."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from dss.advice.context import ShipContext
from dss.advice.deferral.assessment import TOO_MUCH, TOO_MUCH_LASTING, Assessment, Measure, OnwardRisk
from dss.advice.deferral.deficiencies import Deficiency, DeficiencyType, deficiencies, deficiency_if_out
from dss.advice.deferral.verdict import Ruling, as_far_as, at_stake, is_down, rule_on
from dss.advising import Action
from dss.answer import Answer, Download, Rows
from dss.files import file_stem
from dss.presentation import chances
from dss.presentation.printing import signed_sheet
from dss.presentation.wording import day, listed, number
from dss.workspace.ships import Ship

_CLEAR_RELIEF = 0.9
_ASSUMED = {
    DeficiencyType.OUT: "The unit stays out for the whole way, whatever its target date.",
    DeficiencyType.DEFECT: (
        "The defect is taken as a first sign, which ends in a breakdown after the type's usual time. "
        "If it cannot stop the unit, say so on the unit's page."
    ),
    DeficiencyType.KEEPS_FAILING: "The unit is compared with a sound one of its type and age.",
    DeficiencyType.OVERHAUL: "The unit is compared with itself just overhauled.",
    DeficiencyType.JOB: (
        "No log tells what this one job prevents. The unit's failure rate is assumed to rise as it is left, "
        "and to have doubled once the job is a whole interval late. A monthly or weekly job adds a tenth."
    ),
}
RULED = "What is at stake is her safety or her certificates, which no chance of a breakdown measures."
METHOD = [
    "The unit's system is simulated twice on the same random numbers, mended and with the matter waiting. "
    "All else stays as it is, including other units that are out. Ranges are 95%.",
    f"The answer is no if it adds over {TOO_MUCH:.0%}, or over {TOO_MUCH_LASTING:.0%} for a loss "
    "that cannot be mended at sea, to propulsion, power, steering or safety equipment. "
    "These limits are ours. They do not replace the company's, "
    "the master's or class's.",
    "What is statutory or life-limited, or guards against fire or flooding, never waits. A yes needs logged "
    "failure rates and sound reserves. Where the figures are assumed, they may say no, and never yes.",
]


def label(deficiency: Deficiency) -> str:
    if deficiency.type in (DeficiencyType.JOB, DeficiencyType.OVERHAUL):
        return f"{deficiency.unit}: {deficiency.title}"
    return f"{deficiency.unit}: {deficiency.type}" + (f" ({deficiency.title})" if deficiency.title else "")


def added_risk(assessment: Assessment, onward: OnwardRisk) -> str:
    if is_down(assessment):
        return f"She is without {at_stake(assessment)} until it is mended."
    if onward.added.high < 2 * chances.FLOOR:
        return (
            f"Sailing on {as_far_as(onward)} adds next to nothing to the chance "
            f"of losing {at_stake(assessment)}."
        )
    sailing = (
        "If it is the first sign of a breakdown, sailing"
        if assessment.deficiency.type == DeficiencyType.DEFECT
        else "Sailing"
    )
    return (
        f"{sailing} on {as_far_as(onward)} adds {chances.with_reach(onward.added)} to the chance "
        f"of losing {at_stake(assessment)}, "
        f"from {chances.share(onward.if_mended.value)} to {chances.share(onward.if_waiting.value)}."
    )


def in_doubt_in_words(in_doubt: Mapping[str, str]) -> str:
    """Says which reserves cannot be relied on."""
    reserves = "; ".join(f"{name} {why}" for name, why in in_doubt.items())
    return f"Of its reserves, {reserves}." if in_doubt else ""


def must_not_fail(assessment: Assessment) -> str:
    without = "" if assessment.deficiency.type == DeficiencyType.OUT else "If it fails, "
    if assessment.stops_system:
        return "Nothing stands behind it."
    if assessment.must_hold:
        return f"{without}{listed(assessment.must_hold)} must not fail: there is no other reserve."
    if assessment.others:
        return f"{without}{listed(assessment.others)} remain, and {assessment.need} of them must run."
    return ""


def precautions(assessment: Ruling) -> list[str]:
    others = listed(assessment.others)
    in_doubt = assessment.reserves_in_doubt
    found = [f"Put {name} right first: it {why}." for name, why in in_doubt.items()]
    if assessment.others and not assessment.stops_system:
        found.append(f"Try out {others} before sailing.")
    if assessment.deficiency.type in (DeficiencyType.DEFECT, DeficiencyType.KEEPS_FAILING):
        standby = (
            "Keep it as the standby"
            if assessment.others and not (assessment.stops_system or in_doubt)
            else "Watch it on every round"
        )
        found.append(f"{standby}, and have the parts for its repair on board.")
    risk = assessment.onward[-1].if_waiting.value if assessment.onward else 0.0
    for mitigation in assessment.mitigations:
        if (
            mitigation.measure == Measure.TEST
            and assessment.others
            and mitigation.risk.value < _CLEAR_RELIEF * risk
        ):
            found.append(
                "Test the standby daily: "
                f"the chance falls from {chances.share(risk)} to {chances.with_reach(mitigation.risk)}."
            )
        can_stop = others and not in_doubt
        if mitigation.measure == Measure.STOP and can_stop and mitigation.risk.value < _CLEAR_RELIEF * risk:
            found.append(
                f"It is safer stopped than running. With {others} alone, "
                f"the chance falls from {chances.share(risk)} to {chances.with_reach(mitigation.risk)}."
            )
        before = mitigation.lasting_before.value
        if (
            mitigation.measure == Measure.SPARES
            and before >= chances.FLOOR
            and mitigation.lasting.value < _CLEAR_RELIEF * before
        ):
            found.append(
                f"Take extra spares for {others or assessment.deficiency.unit}. "
                "If they halve what cannot be mended at sea, "
                f"a lasting loss falls from {chances.share(before)} to {mitigation.lasting:%}."
            )
    return found


def rows(assessment: Assessment) -> Rows:
    return [
        {
            "Sailing on": f"To {each.passage.port}, {day(each.passage.end)}"
            if each.passage.port
            else f"For {number(each.passage.days)} days",
            "If mended now": chances.with_reach(each.if_mended),
            "If it waits": chances.with_reach(each.if_waiting),
            "Added": chances.with_reach(each.added),
            "Of that, cannot be mended at sea": chances.with_reach(each.added_lasting),
            "The unit itself fails": chances.with_reach(each.unit_fails) if each.unit_fails else "",
        }
        for each in assessment.onward
    ]


def _doubts(found: Assessment, ship: Ship) -> list[str]:
    doubts = [] if ship.has_history else ["No failures of hers are logged, so the failure rates are assumed."]
    if found.system in ship.proposed:
        doubts.append(f"The arrangement of {found.system} is proposed from her files, and not yet reviewed.")
    return doubts


def assessment(found: Ruling, ship: Ship) -> Answer:
    """A ruling in words. Where a rule decides, no risk figure is shown beside it."""
    deficiency = found.deficiency
    in_doubt = "" if found.verdict == "unknown" else in_doubt_in_words(found.reserves_in_doubt)
    if deficiency.type == DeficiencyType.MINOR:
        return Answer(found.because, ["If it can stop the unit, say so on the unit's page."])
    if deficiency.is_cosmetic:
        return Answer(found.because, ["That goes by its title alone."])
    if deficiency.is_ruled and deficiency.type != DeficiencyType.OUT:
        return Answer(found.because, [RULED, in_doubt])
    if not found.onward:
        return Answer(found.because)
    to_workshop = next((each for each in found.onward if each.passage.has_workshop), found.onward[-1])
    is_guess = found.deficiency.type in (DeficiencyType.DEFECT, DeficiencyType.JOB)
    return Answer(
        found.because,
        details=[added_risk(found, to_workshop), must_not_fail(found), in_doubt],
        warnings=[*([_ASSUMED[found.deficiency.type]] if is_guess else []), *_doubts(found, ship)],
        tables={
            f"The chance of losing {at_stake(found)} through this system": []
            if is_down(found)
            else rows(found),
            "What would reduce it": [{"Precaution": text} for text in precautions(found)],
        },
        method=[*([] if is_guess else [_ASSUMED[found.deficiency.type]]), *METHOD],
    )


def one_page(found: Ruling, ship: ShipContext) -> bytes:
    """An assessment to print and sign."""
    subject = f"{label(found.deficiency)} {ship.code_of(found.deficiency.unit)}"
    signers = ["Chief engineer", "Master", "Superintendent"]
    return signed_sheet(ship.vessel, "can it wait?", ship.on, subject, assessment(found, ship.risk), signers)


def _case(deficiency: Deficiency, ship: ShipContext) -> Answer:
    found = rule_on(ship, deficiency)
    name = f"{file_stem(f'{ship.vessel} {deficiency.unit} assessment')}.html"
    download = Download("The assessment, on one page", name, partial(one_page, found, ship))
    return replace(assessment(found, ship.risk), downloads=[download])


def answer(ship: ShipContext) -> Answer | None:
    """A case for each deficiency, and for each unit that could be taken out. There is none for the ship."""
    subjects = {label(each): each for each in ship.once(deficiencies)}
    out = {each.unit for each in subjects.values() if each.type == DeficiencyType.OUT}
    for unit in (unit for system in ship.risk.systems for unit in system.units if unit not in out):
        subjects[f"If {unit} were taken out"] = deficiency_if_out(ship, unit)
    return (
        Answer("", cases={name: partial(_case, each, ship) for name, each in subjects.items()})
        if subjects
        else None
    )


def actions(ship: ShipContext) -> list[Action]:
    """No action of its own: the work list gives each deficiency one, with its port."""
    return []
