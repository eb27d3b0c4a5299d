"""The fleet at a glance."""

from dss.presentation import chances
from dss.presentation.advice.action import Action
from dss.presentation.advice.actions import CHANGE_NOTHING
from dss.presentation.advice.standings import Standings
from dss.presentation.answer import Answer
from dss.presentation.attention import name_of
from dss.presentation.wording import counted, hours, listed, number
from dss.workspace.fleet import Fleet, SystemRow
from dss.workspace.ships import ShipSummary


def concerns(row: SystemRow) -> list[str]:
    found = [f"cannot be evaluated: {row.error}"] if row.error else []
    if row.parts_due:
        found.append(f"{counted(row.parts_due, 'part')} due before the next workshop")
    if row.worsening:
        found.append(f"worsening trend in {listed(row.worsening)}")
    change = row.change_since_refit
    if change:
        way = "higher" if change > 0 else "lower"
        found.append(f"the last refit puts it {number(abs(100 * change), 2)} points {way}")
    if row.outgrown:
        found.append(f"the log has outgrown the pinned fit for {listed(row.outgrown)}")
    if row.risk_if_refitted:
        found.append(f"a refit on the latest log would make it {chances.with_reach(row.risk_if_refitted)}")
    return (
        found
        + [f"the log is {row.log_age_days} days old"] * row.stale
        + ["ageing components are taken as new"] * row.taken_as_new
    )


def ship_row(ship: ShipSummary) -> dict[str, str]:
    """Her chances in the next 30 days."""
    row = {"Ship": name_of(ship.vessel) + ("" if ship.has_history else " (rates assumed)")}
    for function in ship.functions:
        row[f"Loses {function.name}"] = chances.with_reach(function.risk) if function.risk else "Not known"
    row["Cannot be mended at sea"] = (
        chances.with_reach(ship.any_function.lasting) if ship.any_function else ""
    )
    return row


def action_row(action: Action) -> dict[str, str]:
    return {"Ship": name_of(action.vessel), "What": action.text, "When": action.when, "Worth": action.worth}


def first_to_do(ships: Standings) -> str:
    if not ships.actions:
        return CHANGE_NOTHING
    return f"First, on {name_of(ships.actions[0].vessel)}: {ships.actions[0].text}"


def whole_fleet(ships: Standings, systems: Fleet) -> Answer:
    """The ships lead, if there are any. The published examples are then not shown."""
    by_hand = fleet(systems) if systems.systems else Answer("")
    if not ships.ships and systems.systems:
        return by_hand
    tables = {
        "What to do": list(map(action_row, ships.actions)),
        "Chances in the next 30 days": list(map(ship_row, ships.ships)),
    }
    if systems.examples or not systems.systems:
        return Answer(first_to_do(ships), tables=tables)
    details = [by_hand.finding, *by_hand.details]
    return Answer(first_to_do(ships), details, tables={**tables, **by_hand.tables}, method=by_hand.method)


def fleet(result: Fleet) -> Answer:
    """Of the systems that are built by hand."""
    first = result.systems[0]
    name = f"{first.name} on {first.vessel}" if first.vessel else first.name
    reasons = concerns(first)[:1] if any(first.urgency[:-1]) else []
    if not reasons and first.risk:
        reasons = [
            f"its chance of failing in {hours(first.mission_hours or 0)} is {chances.with_reach(first.risk)}"
        ]
    rows = [
        {
            "Vessel": row.vessel,
            "System": row.name,
            "Voyage, h": row.mission_hours,
            "Chance of failing": row.risk and chances.with_reach(row.risk),
            "Worth knowing": "; ".join(concerns(row)),
        }
        for row in result.systems
    ]
    details = []
    if result.examples:
        details.append("These are the examples. They give way to your own systems as soon as you save one.")
    if result.accepted:
        details.append(f"Accepted new fits for {listed(result.accepted)}.")
    if result.waiting:
        details.append(f"The logs hold new data for {listed(result.waiting)}: look at the refit.")
    return Answer(
        finding=f"Look first at {name}: {reasons[0].rstrip('.')}."
        if reasons
        else "Nothing in the fleet needs attention.",
        details=details,
        tables={"Systems, most urgent first": rows},
        method=[
            f"{result.evaluated} evaluated, {result.skipped} unchanged and skipped, {result.failed} failed. "
            f"Simulated with seed {result.seed}; ranges are 95%. "
            "Where the failure models are simply given, a range is the simulation's own error only.",
            "The order is: models that cannot be read, parts due, worsening trends, "
            "a rise since the last refit, stale logs, then the chance of failing.",
        ],
    )
