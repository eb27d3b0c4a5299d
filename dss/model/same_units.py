"""The unit behind an overhaul or a part: the component that it need not describe again, and its age."""

from typing import Any

from dss.model.evidence import Evidence, UnitAge
from dss.model.schema import Component, Model, Overhauled, Part
from dss.model.timeline import Timeline


def _component_named(model: Model, name: str) -> tuple[str, Component] | None:
    """The component with this name, or whose unit has it."""
    named = ((key, each) for key, each in model.components.items() if name in (key, each.unit))
    return next(named, None)


def _daily_hours(model: Model, component: Component, evidence: Evidence) -> float | None:
    aboard = evidence.aboard(model.vessel or "", component.unit) if component.unit else None
    return aboard.hours_per_day if aboard and model.at_daily_use else None


def _pair_hours(model: Model, name: str, evidence: Evidence) -> float | None:
    """The hours a day for which one of a component's standby group is on duty."""
    block = next((each for each in model.blocks.values() if name in (each.standby or ())), None)
    members = [
        model.components[each] for each in (block.members if block else [name]) if each in model.components
    ]
    hours = [_daily_hours(model, member, evidence) for member in members]
    return sum(filter(None, hours)) / (block.need or 1 if block else 1) if all(hours) else None


def _with_use(taken: dict[str, Any], written: Overhauled | Part, hours: float | None) -> dict[str, Any]:
    if hours and "runs" not in written.model_fields_set:
        return taken | {"runs": min(hours / 24, 1.0)}
    return taken


def overhauled_as_meant(model: Model, name: str, evidence: Evidence) -> Overhauled:
    """An overhaul entry. With no type or life, it takes them and its unit, age and use from its component."""
    written = model.overhauls[name]
    if written.type or written.failure:
        return written
    found = _component_named(model, written.unit or name)
    if not found:
        logged = evidence.age_of(model.vessel or "", written.unit, "") if written.unit else None
        return written.model_copy(update={"type": logged.type}) if logged else written
    key, component = found
    logged = evidence.age_of(model.vessel or "", component.unit, "") if component.unit else None
    taken = {
        "type": component.type or (logged.type if logged else None),
        "failure": component.failure,
        "unit": component.unit,
        "age_hours": component.age_hours if written.age_hours is None else written.age_hours,
    }
    return written.model_copy(update=_with_use(taken, written, _pair_hours(model, key, evidence)))


def part_as_meant(model: Model, part: Part, evidence: Evidence) -> Part:
    """A part's entry. One with no type of its own takes its component's unit, type and use."""
    found = None if part.type else _component_named(model, part.unit)
    if not found:
        return part
    component = found[1]
    taken = {"unit": component.unit or part.unit, "type": component.type}
    return part.model_copy(update=_with_use(taken, part, _daily_hours(model, component, evidence)))


def present_age(
    logged: UnitAge | None, written: float | None, runs: str | float, timeline: Timeline | None
) -> tuple[float | None, str]:
    """A unit's running age at the start of a route, and where it comes from.

    The logs come first, brought forward at the route's rate of use.
    """
    if not logged or logged.since_renewal is None:
        return written, "age not known" if written is None else "age written in the model file"
    if not logged.as_of or not timeline:
        return logged.since_renewal, "age at the log's last record"
    days = max((timeline.start.date() - logged.as_of).days, 0)
    since = 24 * days * float(timeline.running(runs, timeline.end)) / timeline.end
    ahead = f", plus {since:,.0f} h of estimated running since" if days else ""
    return logged.since_renewal + since, f"age from the log on {logged.as_of}{ahead}"
