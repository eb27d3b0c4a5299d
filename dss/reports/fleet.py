"""The fleet at a glance."""

from dss import __version__
from dss.advice.ship_advice import CHANGE_NOTHING, NOT_ALL_ASKED, ORDER, ShipAction
from dss.answer import Answer
from dss.presentation import chances
from dss.presentation.attention import name_of
from dss.presentation.printing import page, section
from dss.presentation.ship import AT_STAKE
from dss.presentation.wording import counted, day, hours, listed, number
from dss.reports.fleet_summary import FleetSummary
from dss.workspace.hand_built import HandBuilt, SystemRow
from dss.workspace.ships import Ship

_PRINTED_ROWS = (6, 10, 3)
"""The rows of the one-page summary for its actions, its ships and its systems built by hand."""
_NO_SYSTEMS = "No action is listed, but no main machinery was recognised, so little could be checked."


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


def ship_row(ship: Ship) -> dict[str, str]:
    """A ship's chances in the next 30 days."""
    row = {"Ship": name_of(ship.vessel) + ("" if ship.has_history else " (rates assumed)")}
    for function in ship.functions:
        row[f"Loses {function.name}"] = chances.with_reach(function.risk) if function.risk else "Not known"
    row["Cannot be mended at sea"] = (
        chances.with_reach(ship.any_function.lasting) if ship.any_function else ""
    )
    return row


def action_row(action: ShipAction) -> dict[str, str]:
    return {
        "Ship": name_of(action.vessel),
        "What": f"{action.text} {action.back_because}".strip(),
        "When": action.when,
        "Worth": action.worth,
    }


def first_to_do(fleet: FleetSummary) -> str:
    """The fleet's most pressing action, in a sentence."""
    if not fleet.actions and fleet.set_aside:
        return NOT_ALL_ASKED
    if not fleet.actions:
        return CHANGE_NOTHING if fleet.ships else _NO_SYSTEMS
    return f"First, on {name_of(fleet.actions[0].vessel)}: {fleet.actions[0].text}"


def whole_fleet(fleet: FleetSummary) -> Answer:
    """The summary in words. Any ships lead, and the published examples are then left out."""
    if fleet.systems and not (fleet.ships or fleet.actions):
        return by_hand(fleet)
    systems = by_hand(fleet) if fleet.systems and not fleet.examples else Answer("")
    tables = {
        "What to do": list(map(action_row, fleet.actions)),
        "Chances in the next 30 days": list(map(ship_row, fleet.ships)),
    }
    details = list(filter(None, [systems.finding, *systems.details]))
    method = [
        ORDER,
        f"The ships are in order of what is at stake. {AT_STAKE} Ranges are 95%.",
        *systems.method,
    ]
    return Answer(
        first_to_do(fleet), details, fleet.set_aside[:3], tables={**tables, **systems.tables}, method=method
    )


def one_page(fleet: FleetSummary) -> bytes:
    """The summary to print and sign."""
    answer = whole_fleet(fleet)
    tables = zip(answer.tables.items(), _PRINTED_ROWS, strict=False)
    sections = [section(title, rows, most, rest_in="the dashboard") for (title, rows), most in tables]
    when = f"{day(fleet.ships[0].on)}. " if fleet.ships else ""
    subtitle = f"{when}{counted(len(fleet.ships), 'ship')}. ship-dss {__version__}."
    return page(
        "sheet.html", "Fleet summary", subtitle, answer=answer, sections=sections, signers=["Superintendent"]
    )


def by_hand(result: HandBuilt) -> Answer:
    """The systems that are built by hand, in words."""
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
