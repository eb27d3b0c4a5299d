"""A ship's advice as the sheets of a workbook, and her work list as a calendar."""

from typing import Any

from dss.estimate import Estimate
from dss.presentation import critical, exports
from dss.presentation.advice import actions, inspections, overhauls, phrases, work_list
from dss.presentation.answer import Rows
from dss.presentation.attention import name_of
from dss.presentation.equipment import job_rows
from dss.presentation.wording import day, listed, rounded, sentence
from dss.workspace.ship_advice import ShipAdvice


def _rough(figure: Estimate | None, times: float = 1.0) -> Estimate | None:
    """With the two digits that it can bear."""
    return figure and Estimate(*(rounded(times * each) for each in (figure.value, figure.low, figure.high)))


def _head(advice: ShipAdvice, units: list[str]) -> dict[str, Any]:
    return {"Vessel": advice.vessel, "Code": ", ".join(filter(None, map(advice.code_of, units)))}


def _actions(advice: ShipAdvice) -> Rows:
    by_type = {kind.name: kind.units for kind in advice.kinds}
    return [
        _head(advice, by_type.get(action.unit, [action.unit]))
        | {"Unit or type": action.unit, "What": action.text, "By": action.date, "Port": action.port}
        | {"Worth": action.worth, "How sure": action.sure, "Why": action.why}
        for action in actions.actions(advice)
    ]


def work_rows(advice: ShipAdvice) -> Rows:
    return [
        {
            "Vessel": advice.vessel,
            "Code": line.task.code,
            "Unit": line.task.unit,
            "Work": line.task.title,
            "Due": line.task.due,
            "Port": line.where,
            "Date": line.date,
            "Takes, h": rounded(line.task.effort.hours),
            "Man-hours": rounded(line.task.effort.man_hours),
            "Note": f"{line.note} The hours are assumed.".strip()
            if line.task.effort.hours_are_assumed
            else line.note,
        }
        for line in work_list.lines(advice.work)
    ]


def _systems(advice: ShipAdvice) -> Rows:
    return [
        _head(advice, system.units)
        | {
            "System": system.name,
            "Serves": listed(system.serves),
            "Until": advice.ship.passage.end,
            "Fails, %": _rough(system.risk, 100),
            "Stops the ship, %": _rough(system.loss.risk, 100) if system.loss else None,
            "Cannot be mended at sea, %": _rough(system.loss.lasting, 100) if system.loss else None,
        }
        for system in advice.ship.systems
    ]


def _intervals(advice: ShipAdvice) -> Rows:
    saved = f"Saves a year, {advice.particulars.currency}"
    return [
        _head(advice, each.units)
        | {"Type": each.type, "In use, h": round(each.in_use.hours), "Advice": overhauls.verdict(each)}
        | {saved: None if each.reason else _rough(each.advised.saving), "Why": overhauls.why(each)}
        for each in advice.overhauls
    ]


def _inspections(advice: ShipAdvice) -> Rows:
    saved = f"Saves a year, {advice.particulars.currency}"
    return [
        _head(advice, each.units)
        | {
            "Type": each.type,
            "Now": sentence(phrases.routine(each.present.days)),
            "Best": inspections.verdict(each),
        }
        | {saved: _rough(each.best.saving) if each.is_change else None}
        | {"First sign to breakdown, days": rounded(each.warning_days), "Known": sentence(each.warning_from)}
        for each in advice.inspections
    ]


def _spares(advice: ShipAdvice) -> Rows:
    return [
        _head(advice, each.units)
        | {"Type": each.type, "Sets to keep": each.advised.sets, "Lead time, days": each.lead_days}
        | {
            "Used a year": _rough(each.used_a_year),
            "Runs short in a year, %": _rough(each.advised.runs_short, 100),
        }
        for each in advice.spares
    ]


def _crew(advice: ShipAdvice) -> Rows:
    currency = advice.particulars.currency
    return [
        {
            "Vessel": advice.vessel,
            "Engineers": level.engineers,
            "Hours a week each": _rough(level.hours_a_week),
        }
        | {f"Pay a year, {currency}": level.pay, "Ship's hours lost": _rough(level.downtime_hours)}
        | {
            f"All together, {currency}": _rough(level.total_cost),
            "Recommended": "yes" if level.engineers == advice.crew.recommended else "",
        }
        for level in advice.crew.levels
    ]


def critical_rows(advice: ShipAdvice) -> Rows:
    tables = critical.full_tables(advice.ship)
    return [
        _head(advice, [row["Unit"].removesuffix(critical.OUT)]) | {"Listed under": title} | dict(row)
        for title, rows in tables.items()
        for row in rows
    ]


def sheets(advice: ShipAdvice) -> dict[str, Rows]:
    return {
        "Actions": _actions(advice) or [{"Vessel": advice.vessel, "What": actions.CHANGE_NOTHING}],
        "Work list": work_rows(advice),
        "Overdue jobs": job_rows([job for job in advice.planned_jobs if job.overdue], advice.on),
        "Systems": _systems(advice),
        "Overhaul intervals": _intervals(advice),
        "Inspections": _inspections(advice),
        "Spares": _spares(advice),
        "Crew": _crew(advice),
        "Critical equipment": critical_rows(advice),
    }


def calendar(advice: ShipAdvice) -> bytes:
    """An overdue job with no port stands on the day of the advice."""
    entries = [
        exports.Entry(
            identity=f"{line.task.unit} {line.task.identity}",
            summary=f"{line.task.unit}: {line.task.title}",
            date=advice.work.day_of(line.task),
            port=line.where,
            note=f"Due {day(line.task.due)}. {line.note}",
        )
        for line in work_list.lines(advice.work)
    ]
    return exports.calendar(name_of(advice.vessel), entries)
