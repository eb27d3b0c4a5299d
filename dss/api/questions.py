"""The questions that the command line and scripts share. For a ship, each gives what her page gives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from dss.advice.context import ShipContext
from dss.advice.crew import advisor as crew
from dss.advice.crew import workload
from dss.advice.equipment import EquipmentType
from dss.advice.inspection import advisor as inspection
from dss.advice.inspection import routines
from dss.advice.overhaul import advisor as overhaul
from dss.advice.overhaul import intervals
from dss.advice.ship_advice import advise, checked_answer
from dss.answer import Answer
from dss.api import released
from dss.calculators.inspection import Advice
from dss.calculators.replacement import Replacement
from dss.calculators.staffing import StaffingResult
from dss.engine.running import Run
from dss.errors import InputError, suggest
from dss.files import slug
from dss.presentation import weak_points
from dss.presentation.inspection import inspection as calculated_inspection
from dss.presentation.staffing import staffing
from dss.presentation.wording import listed
from dss.workspace.models import ModelFile
from dss.workspace.services import Services
from dss.workspace.studies import inspection_of

T = TypeVar("T")
Answered = tuple[T, Answer]
"""A result, and the same in words."""
POOLED = (
    "This is a study of the pooled log of {}, and not advice for any of them: it leaves out each ship's "
    "prices and reserves. For the advice on her page, name the ship with --vessel."
)


def _combined(answers: Mapping[str, Answer]) -> Answer:
    """The answers on several subjects as one."""
    first, *others = answers.values()
    every = answers.values()
    return Answer(
        first.finding,
        [*first.details, *(text for each in others for text in (each.finding, *each.details))],
        list(dict.fromkeys(text for each in every for text in each.warnings)),
        figures=[] if others else first.figures,
        tables={
            f"{subject}: {title}": rows
            for subject, each in answers.items()
            for title, rows in {**each.tables, **each.more_tables}.items()
        },
        method=list(dict.fromkeys(text for each in every for text in each.method)),
    )


def _ship_of(services: Services, file: ModelFile, run: Run) -> ShipContext | None:
    """The ship whose system a model is, if it is one."""
    vessel = services.layouts().ship_of(file)
    return None if vessel is None else advise(services, vessel, run).context


def _types_in(ship: ShipContext, file: ModelFile) -> list[EquipmentType]:
    """Those of a ship's types that one of her systems holds."""
    units = ship.known.logs.proposer.units_of(file.model)
    names = {units[name].name if name in units else name for name in file.model.components}
    return [
        each
        for each in ship.types
        if any(m.name in names or m.item.written_as in names for m in each.members)
    ]


def _vessels_with(services: Services, name: str, vessel: str | None) -> list[str]:
    """The vessels that have a type aboard, of all or of the one that is named."""
    logs = services.snapshot().logs
    key = slug(logs.type_named(name) or name)
    units = logs.equipment.units(None if vessel is None else logs.equipment.fleet.vessel_named(vessel))
    return sorted({unit.vessel for unit in units if slug(unit.type) == key and not unit.is_retired})


def inspect(
    services: Services, model: ModelFile | None, of_type: str | None, vessel: str | None, run: Run
) -> Answered[Sequence[Advice | released.Inspection]]:
    """How often to inspect a type, or what a model holds. A type of several ships is a case of its own."""
    if bool(model) == bool(of_type):
        raise InputError("give a model, or --type, and not both.")
    vessels = _vessels_with(services, of_type, vessel) if of_type and services.vessels() else []
    ship = None
    types: list[EquipmentType] = []
    if of_type and len(vessels) == 1:
        ship = advise(services, vessels[0], run).context
        key = slug(ship.known.logs.type_named(of_type) or of_type)
        types = [each for each in ship.types if slug(each.name) == key]
    elif model and not model.model.inspections:
        ship = _ship_of(services, model, run)
        types = _types_in(ship, model) if ship else []
    if not ship or not types:
        found = services.studies.inspect(model or inspection_of(of_type or "", vessel), run)
        answer = _combined({each.name: calculated_inspection(each) for each in found})
        pooled = [POOLED.format(listed(vessels, 4))] if len(vessels) > 1 else []
        return found, replace(answer, warnings=[*pooled, *answer.warnings])
    advised = [ship.once(routines.of_type, equipment) for equipment in types]
    answer = _combined({each.type: checked_answer(inspection.case(each, ship.prices)) for each in advised})
    return [released.inspection(each, ship) for each in advised], replace(answer, method=inspection.METHOD)


def staff(
    services: Services, models: Sequence[ModelFile], run: Run
) -> Answered[StaffingResult | released.Staffing]:
    """How many engineers some systems need. A ship's systems have her crew, unless they have line-ups."""
    vessels = {None if each.model.staffing.lineups else services.layouts().ship_of(each) for each in models}
    vessel = vessels.pop()
    if vessel is None or vessels:
        result = services.studies.staff(models, run)
        return result, staffing(result)
    ship = advise(services, vessel, run).context
    return released.staffing(ship.once(workload.of_ship), ship), checked_answer(crew.answer(ship))


def replacement(
    services: Services, model: ModelFile, planned: float | None, breakdown: float | None, only: str | None
) -> Answered[Sequence[Replacement | released.Overhaul]]:
    """When to renew what a model holds. A ship's type or part with an interval gets the advice on that."""
    given = None if planned is None or breakdown is None else (planned, breakdown)
    ship = _ship_of(services, model, Run())
    wholes = _types_in(ship, model) if ship else []
    types = [each for whole in wholes for each in (*whole.parts, whole) if each.interval]
    if not given and (not types or (planned, breakdown) != (None, None)):
        why = "her files show no overhaul interval for these units, so " if ship and not types else ""
        raise InputError(f"{why}give both --planned-cost and --breakdown-cost.")
    own_case = services.studies.replacement(model, *given, only) if given else []  # this checks the costs too
    if not ship or not types:
        return own_case, weak_points.replacement(own_case)
    advised = {
        name
        for each in types
        if not (given and each.part)
        for member in each.members
        for name in (member.item.kind, member.item.written_as)
    }
    if only and not given and only not in advised:
        raise InputError(
            f"the model has no type or component '{only}' with an interval. {suggest(only, advised)}"
        )
    rest = [each for each in own_case if each.name not in advised]
    results: list[Replacement | released.Overhaul] = []
    answers = {}
    # Given costs are those of a whole unit, so its parts keep their own.
    for equipment in types:
        is_asked = not only or any(
            only in (each.item.kind, each.item.written_as) for each in equipment.members
        )
        advice = intervals.of_type(ship, equipment, None if equipment.part else given) if is_asked else None
        if advice:
            results.append(released.overhaul(advice, equipment, ship))
            answers[equipment.subject] = overhaul.case(advice, ship)
    if rest:
        answers["With no interval in use"] = weak_points.replacement(rest)
    return [*results, *rest], _combined(answers)
