"""A ship's critical equipment, and how often to test her standby units."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import partial

from dss.advice.context import ShipContext
from dss.advising import Action
from dss.analyses.critical import MOST_HIDDEN, MOST_HIDDEN_WITH_ANOTHER, SinglePoint, Standby
from dss.answer import Answer, Download, Rows
from dss.files import file_stem
from dss.presentation import chances, exports
from dss.presentation.assumptions import how_often
from dss.presentation.wording import counted, listed, sentence
from dss.workspace.ships import Ship

_NOTABLY = 1.05
_WEIGHT_OF_A_RULE = 3.0
_SURE = {
    True: "By her own records.",
    False: "From her log. Its failure rate while idle is an assumed share of that.",
}
METHOD = [
    "ISM Code 10.3 asks for the equipment whose sudden failure may be dangerous, "
    "and for regular tests of standby arrangements. "
    "This list comes from the systems as reviewed, and holds nothing that is not in them: "
    "no switchboard, shafting, piping or automation unless you have added it.",
    "'Fails when needed' is the chance that a unit has failed unnoticed since its last test, "
    "or fails to start. The failure rate while idle is an assumed share of the running rate. "
    "A unit that runs under an hour a day is taken to fail as often as its log shows, "
    "and to be found at its next test. With no test on file, a monthly one is assumed.",
    "A test is a run or a change-over, wherever in her lists it stands. A unit that runs an hour a day by "
    "its counter needs none. Where its failure rate is assumed, only a rule can ask for more tests.",
    "Otherwise the advice is the longest usual interval that keeps the chance of an unnoticed failure under "
    f"{MOST_HIDDEN:.0%}, or {MOST_HIDDEN_WITH_ANOTHER:.0%} where there is a second reserve. "
    "It is never longer than the present one or than a rule allows, and never shortened to less than a week. "
    "The units of a group get one interval, except one that keeps failing.",
]


def _advice(unit: Standby) -> str:
    if unit.is_out:
        return "Out of service: repair it first"
    if unit.is_in_regular_use:
        return "Keep" if unit.test_every_hours else "In regular use, so it needs none"
    if unit.test_every_hours is None and unit.is_run:
        return "Its counter shows that it is run. List that as a job"
    if unit.test_every_hours is None:
        return (
            f"Check that it is run {how_often(unit.advised_hours)}"
            if unit.rule
            else "Ask how often it is run"
        )
    if unit.advised_hours < unit.test_every_hours:
        return f"Shorten to {how_often(unit.advised_hours)}"
    return "Keep"


def _single_point_row(point: SinglePoint) -> dict[str, str]:
    return {
        "Unit": point.unit,
        "System": point.system,
        "Its failure stops": listed(point.serves) or "that system only",
        "When": f"While {listed(point.because_out)} is out" if point.because_out else "Always",
    }


def _standby_row(unit: Standby, ship: Ship) -> dict[str, str]:
    chance = chances.with_reach(unit.fails_when_needed) if ship.has_history else ""  # else it is only assumed
    return {
        "Unit": unit.unit,
        "Needed": f"{unit.need} of {unit.of}",
        "Tested now": sentence(how_often(unit.test_every_hours)) if unit.test_every_hours else "Not on file",
        "Advice": _advice(unit),
        "Fails when needed": "Certain" if unit.is_out else chance,
    }


def rules(ship: Ship) -> list[str]:
    by_system = {unit.system: unit.rule for unit in ship.standby if unit.rule}
    return [f"Least testing for {system}: {rule}." for system, rule in by_system.items()]


def full_tables(ship: Ship) -> dict[str, Rows]:
    """Both lists, with the columns that a screen has no room for."""
    standby = [
        {"Vessel": ship.vessel, "System": unit.system, **_standby_row(unit, ship)}
        | {
            "If tested as advised": chances.with_reach(unit.fails_if_advised) if ship.has_history else "",
            "Present interval from": unit.test_source,
            "Rule": unit.rule,
        }
        for unit in ship.standby
    ]
    points = [{"Vessel": ship.vessel, **_single_point_row(point)} for point in ship.single_points]
    return {"Single points of failure": points, "Standby arrangements": standby}


def answer(context: ShipContext) -> Answer:
    """Her single points of failure, and her standby units with their tests."""
    ship = context.risk
    stopping = [point.unit for point in ship.single_points if point.serves]
    finding = "No single failure in her systems stops propulsion, power or steering."
    if not ship.systems:
        finding = "Her files name no system, so what is critical cannot be told."
    if stopping:
        finding = f"No reserve stands behind {listed(stopping)}: one failure stops the ship."
    idle = [unit for unit in ship.standby if not unit.is_in_regular_use]
    too_seldom = [u.unit for u in idle if u.test_every_hours and u.advised_hours < u.test_every_hours]
    untested = [unit.unit for unit in idle if unit.test_every_hours is None and not unit.is_run]
    details = [f"She has {counted(len(ship.standby), 'standby or emergency unit')}."]
    if too_seldom:
        details.append(f"Test {listed(too_seldom)} more often.")
    if untested:
        details.append(f"Her files show neither a test run nor any running of {listed(untested, 4)}.")
    full = full_tables(ship)
    workbook = partial(exports.workbook, {title: {title: rows} for title, rows in full.items()})
    return Answer(
        finding,
        details=details,
        tables={
            "Single points of failure": list(map(_single_point_row, ship.single_points)),
            "Standby arrangements and their tests": [_standby_row(unit, ship) for unit in ship.standby],
        },
        sheets={
            "Critical equipment": [{"Listed under": title, **row} for title in full for row in full[title]]
        },
        printed=[],
        method=[*rules(ship), *METHOD],
        downloads=[
            Download("The list for Excel", f"{file_stem(f'{ship.vessel} critical equipment')}.xlsx", workbook)
        ],
    )


def _test(units: Sequence[Standby], on: dt.date) -> Action:
    """The action for units that are tested alike, and should be."""
    first = units[0]
    present = first.test_every_hours
    now = f"It is tested {how_often(present)}." if present else "No test run of it was found in her job list."
    is_by_rule = not present or bool(first.longest_hours and present > _NOTABLY * first.longest_hours)
    gain = first.fails_when_needed.value - first.fails_if_advised.value
    change = f"falls from {first.fails_when_needed:%} to {chances.share(first.fails_if_advised.value)}"
    names = listed([unit.unit for unit in units], 3)
    text = f"Test {names} {how_often(first.advised_hours)}."
    return Action(
        kind="test",
        unit=first.unit,
        text=text
        if present
        else f"Check that {names} is run {how_often(first.advised_hours)}, and list the job.",
        date=on + dt.timedelta(hours=first.advised_hours),
        worth="" if is_by_rule else f"The chance that it fails when needed {change}.",
        sure="It may be run at drills, and logged elsewhere." if not present else _SURE[is_by_rule],
        why=f"{now} Least testing: {first.rule}." if first.rule else now,
        basis="records" if is_by_rule else "estimate",
        priority="overdue" if present and is_by_rule else "minor",
        weight=_WEIGHT_OF_A_RULE if is_by_rule and present else gain,
    )


def actions(ship: ShipContext) -> Iterator[Action]:
    """The tests to add or to do more often. With no job list, one that is not on file may well be done."""
    alike: dict[object, list[Standby]] = {}
    for unit in ship.risk.standby:
        is_seldom = (
            unit.test_every_hours is not None and _NOTABLY * unit.advised_hours < unit.test_every_hours
        )
        is_missing = unit.test_every_hours is None and bool(unit.rule and ship.jobs) and not unit.is_run
        if (is_seldom or is_missing) and not (unit.is_out or unit.is_in_regular_use):
            alike.setdefault((unit.system, unit.test_every_hours, unit.advised_hours), []).append(unit)
    return (_test(units, ship.on) for units in alike.values())
