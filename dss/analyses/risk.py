"""Which parts are near their limit, and in which port should each be renewed?"""

import datetime as dt
import math
from dataclasses import dataclass, field, replace

from dss.descriptions import SCORES
from dss.errors import InputError, at
from dss.estimate import Estimate
from dss.model.evidence import Evidence, Subject, part_defaults
from dss.model.life import Life
from dss.model.present_age import present_age
from dss.model.reading import checked
from dss.model.same_units import part_as_meant
from dss.model.schema import Model, Part, Route, Symptom
from dss.model.timeline import DOCKING, Timeline, lay_out

OVERDUE = "overdue"
OUT_OF_REACH = "no workshop in time"
PLANNED = "planned"
NOT_ON_ROUTE = "not due on this route"
NO_ROUTE = "no route"
NO_AGE = "age not known"
NO_GAIN = "renewal would not help"
UNPROVEN = "the log does not show wear"


@dataclass(frozen=True)
class PartRisk:
    name: str
    unit: str
    part: str
    consequence: float
    worst_symptom: str
    interval_hours: float
    interval_bounds: Estimate | None
    maker_interval_hours: float | None
    source: str
    status: str
    age_hours: float | None = None
    probability: float | None = None
    risk: float | None = None
    risk_class: str | None = None
    remaining_hours: float | None = None
    chance_before_next_workshop: float | None = None
    due_date: dt.date | None = None
    due_miles: float | None = None
    port: str | None = None
    port_date: dt.date | None = None
    fits_on: frozenset[dt.date] = field(default=frozenset(), repr=False)
    """The days of the calls that are long enough for this job."""


@dataclass(frozen=True)
class Job:
    port: str
    date: dt.date
    unit: str
    parts: list[str]
    brought_forward: list[str]
    status: str


@dataclass(frozen=True)
class RiskPlan:
    start: dt.date
    end: dt.date | None
    probability_limit: float
    risk_limit: float | None
    parts: list[PartRisk]
    work: list[Job]
    next_workshop: str | None
    due_before_next_workshop: int
    notes: list[str]
    method: str = "exact, on each family as fitted"


def consequence(symptom: Symptom) -> float:
    return math.sqrt(sum(getattr(symptom, score) ** 2 for score in SCORES) / len(SCORES))


def _interval(life: Life, probability: float) -> float:
    """On the family as fitted, so any chance that it puts below zero counts against the limit."""
    hazard = -math.log1p(-probability) - life.hazard_below_zero
    return float(life.age_at(hazard)) if hazard > 0 else 0.0


def _interval_bounds(life: Life, probability: float) -> Estimate | None:
    if not life.draws:
        return None
    found = sorted(_interval(life.drawn(n), probability) for n in range(120))
    value = _interval(life, probability)
    return Estimate(value, min(found[2], value), max(found[-3], value))


def _on_route(row: PartRisk, part: Part, life: Life, timeline: Timeline) -> PartRisk:
    age = row.age_hours or 0.0
    remaining = row.remaining_hours or 0.0
    stops = [(call.port, call.arrives) for call in timeline.workshops(part.overhaul_hours)]
    stops += [(DOCKING, timeline.end)] * timeline.ends_in_dock
    if stops:
        chance = life.cdf(timeline.running(part.runs, stops[0][1]), age)
        row = replace(
            row,
            chance_before_next_workshop=float(chance),
            fits_on=frozenset(timeline.date(hours) for _, hours in stops),
        )
    due = timeline.when(part.runs, remaining)
    if due is None:
        return replace(row, status=NOT_ON_ROUTE)
    in_time = [stop for stop in stops if stop[1] <= due]
    status = OVERDUE if remaining <= 0 else PLANNED if in_time else OUT_OF_REACH
    row = replace(row, status=status, due_date=timeline.date(due), due_miles=timeline.miles(due))
    # A job that is already late goes to the first workshop there is.
    chosen = in_time[-1] if in_time else next(iter(stops), None)
    return replace(row, port=chosen[0], port_date=timeline.date(chosen[1])) if chosen else row


def _is_past_helping(life: Life, age: float, interval: float) -> bool:
    """Some lives fail less often in old age, and a unit that has come so far is better than a new one."""
    ahead = (interval or float(life.quantile(0.1))) / 2
    return age >= interval and not life.gains_by_renewal(ahead, age)


def _left_alone(row: PartRisk, part: Part, life: Life, timeline: Timeline | None) -> PartRisk:
    calls = timeline.workshops(part.overhaul_hours) if timeline else []
    chance = None
    if timeline and calls and row.age_hours is not None:
        chance = float(life.cdf(timeline.running(part.runs, calls[0].arrives), row.age_hours))
    return replace(
        row, status=UNPROVEN if life.wear_is_unproven else NO_GAIN, chance_before_next_workshop=chance
    )


def _assess(part: Part, model: Model, evidence: Evidence, timeline: Timeline | None) -> PartRisk:
    part = part_as_meant(model, part, evidence)
    logged = evidence.age_of(model.vessel or "", part.unit, part.part)
    kind = evidence.check_type(part.type, part.failure is not None) if part.type else None
    defaults = {key: value for key, value in part_defaults(kind, part.part).items() if key != "failure"}
    part = checked(Part, defaults | part.model_dump(exclude_unset=True))
    subject = Subject(part.type or (logged.type if logged else ""), part.part, model.vessel or "")
    life = evidence.required_life(part.failure, subject)
    if part.failure is None:
        logged = evidence.on_its_clock(logged, subject)
    worst = max(part.causes, key=consequence, default=None)
    if not worst or not consequence(worst):
        raise InputError("it has no scored symptom. Add one to its causes, with a score above 0.")
    score = consequence(worst)
    limits = model.risk
    limit = min(limits.risk_limit / score, 0.999) if limits.risk_limit else limits.probability_limit
    age, age_source = present_age(logged, part.age_hours, part.runs, timeline)
    row = PartRisk(
        name=f"{part.unit} {part.part}",
        unit=part.unit,
        part=part.part,
        consequence=score,
        worst_symptom=": ".join(filter(None, (worst.cause, worst.symptom))),
        interval_hours=_interval(life, limit),
        interval_bounds=_interval_bounds(life, limit),
        maker_interval_hours=part.maker_interval_hours,
        source=f"{life}, {life.source}; {age_source}",
        status=NO_AGE,
    )
    if (
        life.wear_is_unproven
        or not life.wears
        or (age is not None and _is_past_helping(life, age, row.interval_hours))
    ):
        return _left_alone(replace(row, age_hours=age), part, life, timeline)
    if age is None:
        return row
    probability = -math.expm1(-float(life.hazard(age)) - life.hazard_below_zero)
    remaining = row.interval_hours - age
    grade = "high" if remaining <= 0 else "medium" if probability >= limit / 10 else "low"
    row = replace(row, age_hours=age, probability=probability, risk=score * probability, risk_class=grade)
    row = replace(row, remaining_hours=remaining, status=OVERDUE if remaining <= 0 else NO_ROUTE)
    return _on_route(row, part, life, timeline) if timeline else row


def _work_list(parts: list[PartRisk], within_days: float) -> list[Job]:
    """A unit is opened once for the parts that fall due close together, at the first one's port."""
    jobs: list[Job] = []
    for part in sorted(parts, key=lambda part: (part.port_date or dt.date.max, part.remaining_hours or 0)):
        if not part.port or not part.port_date:
            continue
        job = next((job for job in reversed(jobs) if job.unit == part.unit), None)
        if not job or job.date not in part.fits_on or (part.port_date - job.date).days > within_days:
            jobs.append(job := Job(part.port, part.port_date, part.unit, [], [], part.status))
        job.parts.append(part.part)
        job.brought_forward.extend([part.part] * (part.port_date > job.date))
    return jobs


def plan_by_risk(model: Model, evidence: Evidence, route: Route | None, today: dt.date) -> RiskPlan:
    if not model.parts:
        raise InputError("this model has no [[parts]] to assess. Add one for each part that wears.")
    timeline = lay_out(route, today) if route else None
    parts = []
    for number, part in enumerate(model.parts, 1):
        with at(f"parts[{number}] ({part.unit} {part.part})"):
            parts.append(_assess(part, model, evidence.for_model(model.follows_log), timeline))
    notes = (
        list(timeline.notes)
        if timeline
        else ["There is no route, so no part has a date or a port. Enter one."]
    )
    unknown = [part.name for part in parts if part.status == NO_AGE]
    if unknown:
        notes.append(f"No age is known for {', '.join(unknown)}. Log an overhaul, or state age_hours.")
    steady = [part.name for part in parts if part.status == NO_GAIN]
    if steady:
        notes.append(
            f"Do not renew {', '.join(steady)} for age: a new one is no less likely to fail. "
            "Inspect, or carry a spare."
        )
    unproven = [part.name for part in parts if part.status == UNPROVEN]
    if unproven:
        notes.append(f"The log does not show that {', '.join(unproven)} wear. Keep to the maker's interval.")
    first = next(iter(timeline.workshops(0)), None) if timeline else None
    return RiskPlan(
        start=timeline.start.date() if timeline else today,
        end=timeline.date(timeline.end) if timeline else None,
        probability_limit=model.risk.probability_limit,
        risk_limit=model.risk.risk_limit,
        parts=parts,
        work=_work_list(parts, model.risk.group_within_days),
        next_workshop=first.port if first else None,
        due_before_next_workshop=sum(part.status in (OVERDUE, OUT_OF_REACH) for part in parts),
        notes=notes,
    )
