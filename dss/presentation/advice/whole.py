"""A ship's advice as one answer, and the three figures that stand at its head."""

from typing import Any

from dss.presentation import critical
from dss.presentation import ship as risk
from dss.presentation.advice import actions, crew, inspections, overhauls, phrases, spares, work_list
from dss.presentation.answer import Answer, Figure
from dss.presentation.wording import counted, plain
from dss.workspace.ship_advice import ShipAdvice
from dss.workspace.ships import Ship


def headlines(advice: ShipAdvice) -> list[Figure]:
    return [
        risk.headline(advice.ship),
        inspections.headline(advice.inspections, advice.particulars),
        crew.headline(advice.crew, advice.particulars),
    ]


def whole_ship(advice: ShipAdvice, tried: Ship, accepted: int) -> Answer:
    """`tried` is her risk for the days and the units out that were asked about."""
    ship = advice.particulars
    lead = risk.risk(tried)
    listed = actions.actions(advice)
    first = f"First: {listed[0].text}" if listed else actions.CHANGE_NOTHING
    details = [*lead.details, first, phrases.prices_note(ship)]
    if accepted:
        details.append(f"Saved {counted(accepted, 'system')}.")
    if tried.proposed:
        details.append(
            f"{counted(len(tried.proposed), 'system')} proposed from her files, and not saved (--accept)."
        )
    parts = [
        work_list.work_list(advice.work),
        overhauls.overhauls(advice.overhauls, ship),
        inspections.inspections(advice.inspections, ship),
        spares.spares(advice.spares, ship),
        crew.crew(advice.crew, ship),
    ]
    equipment = critical.critical_equipment(tried)
    tables = {
        "What to do": actions.rows(listed),
        "Each system": risk.system_rows(tried),
        "The arrangements": risk.assumption_rows(tried),
        "In no system": [{"Units": ", ".join(tried.unplaced)}] if tried.unplaced else [],
        **{title: rows for part in (*parts, equipment) for title, rows in part.tables.items()},
    }
    details += [part.finding for part in parts]
    warnings = [*lead.warnings, *(text for part in parts for text in part.warnings)]
    return Answer(
        lead.finding,
        details,
        warnings,
        lead.figures,
        tables=tables,
        method=[*critical.rules(tried), *lead.method],
    )


def as_json(advice: ShipAdvice, tried: Ship) -> dict[str, Any]:
    work = [
        {
            "unit": line.task.unit,
            "title": line.task.title,
            "due": line.task.due,
            "port": line.stop.port if line.stop else None,
            "date": line.date,
            "hours": line.task.effort.hours,
            "man_hours": line.task.effort.man_hours,
            "note": line.note,
        }
        for line in work_list.lines(advice.work)
    ]
    return {
        **plain(tried),
        "actions": actions.actions(advice),
        "crew": advice.crew,
        "spares": advice.spares,
        "overhauls": advice.overhauls,
        "inspections": advice.inspections,
        "work": work,
        "notes": risk.warnings(tried),
    }
