"""A ship's actions, her systems and every advisor's tables, as the sheets of a workbook."""

from collections.abc import Mapping
from itertools import chain, count
from typing import Any

from dss.advice.context import ShipContext
from dss.advice.ship_advice import ShipAdvice, rough_cell
from dss.answer import Rows
from dss.presentation.exports import sheet_name
from dss.presentation.wording import listed

_OTHER_SHEETS = ("models", "model tables", "notes", "history")
"""The report's own names, and one that Excel keeps for itself."""


def _codes(units: list[str], ship: ShipContext) -> str:
    return ", ".join(filter(None, map(ship.code_of, units)))


def _keyed(row: Mapping[str, Any], ship: ShipContext) -> dict[str, Any]:
    """A row with her name in front, and the codes of the unit or type that it names."""
    subjects = [str(row[header]) for header in ("Unit", "Type", "Unit or type") if header in row]
    subject = subjects[0] if subjects else ""
    units = next((each.units for each in ship.types if each.name == subject), [subject])
    return {"Vessel": ship.vessel, **({"Code": _codes(units, ship)} if subjects else {}), **row}


def _actions(advice: ShipAdvice) -> Rows:
    rows = [
        {"Unit or type": action.unit, "What": action.text, "By": action.date, "Port": action.port}
        | {"Worth": action.worth, "How sure": action.sure, "Why": action.why, "Jobs": listed(action.codes, 6)}
        for action in advice.actions
    ]
    return rows or [{"What": advice.no_action}]


def _systems(ship: ShipContext) -> Rows:
    return [
        {
            "Code": _codes(system.units, ship),
            "System": system.name,
            "Serves": listed(system.serves),
            "Until": ship.risk.passage.end,
            "Fails, %": rough_cell(system.risk.times(100)),
            "Stops the ship, %": rough_cell(system.loss and system.loss.risk.times(100)),
            "Cannot be mended at sea, %": rough_cell(system.loss and system.loss.lasting.times(100)),
        }
        for system in ship.risk.systems
    ]


def sheets(advice: ShipAdvice) -> dict[str, Rows]:
    """Each sheet's name -> its rows."""
    of_advisors = [
        answer.tables if answer.sheets is None else answer.sheets for answer in advice.answers.values()
    ]
    found: dict[str, Rows] = {}
    for tables in ({"Actions": _actions(advice)}, *of_advisors, {"Systems": _systems(advice.context)}):
        for title, rows in tables.items():
            taken = {*_OTHER_SHEETS, *map(str.casefold, found)}
            names = map(sheet_name, chain([title], (f"{number} {title}" for number in count(2))))
            found[next(name for name in names if name and name.casefold() not in taken)] = [
                _keyed(row, advice.context) for row in rows
            ]
    return found
