"""What was checked of a ship, and what was not understood. Not understood is not 'nothing amiss'."""

from dss.advice.context import ShipContext
from dss.presentation.wording import counted, listed
from dss.ship.classes import UnitClass
from dss.ship.jobs import JobState


def _checked(ship: ShipContext) -> list[str]:
    units = ship.units.values()
    dated = sum(job.due is not None for job in ship.jobs)
    remarks = sum(len(unit.remarks) for unit in units)
    failures = sum(len(unit.breakdowns) for unit in units)
    said = [f"the due dates of {counted(dated, 'job')}"] if dated else []
    said += [counted(remarks, "remark")] if remarks else []
    said += ["her defect list"] if any(unit.listed_defects for unit in units) else []
    said += [counted(failures, "logged failure")] if failures else []
    return said


def knows_no_machine(ship: ShipContext) -> bool:
    """Whether she has no unit of a known type, as when her files are in a language that has no pack."""
    return not any(ship.known.logs.described(unit.type) for unit in ship.units.values())


def _not_understood(ship: ShipContext) -> list[str]:
    logs = ship.known.logs
    undated = sum(job.due is None and job.state == JobState.PLANNED for job in ship.jobs)
    machines = [
        unit for unit in ship.units.values() if ship.equipment.fleet.class_of(unit) == UnitClass.MACHINE
    ]
    unknown = [unit.name for unit in machines if logs.described(unit.type) is None]
    said = [f"when {counted(undated, 'job falls', 'jobs fall')} due"] if undated else []
    return said + ([f"what kind of machine {listed(unknown, 3)} may be"] if unknown else [])


def _not_on_file(ship: ShipContext) -> list[str]:
    said = [] if ship.jobs else ["a job list"]
    return said + ([] if ship.equipment.fleet.has_history(ship.vessel) else ["a failure history"])


def coverage(ship: ShipContext) -> str:
    """What the advice rests on and what it could not use, in up to three sentences."""
    parts = {
        "Checked": _checked(ship),
        "Not understood": _not_understood(ship),
        "Not on file": _not_on_file(ship),
    }
    return " ".join(f"{label}: {listed(said)}." for label, said in parts.items() if said)
