"""Risk-based maintenance: which parts are near their limit, and in which port each should be renewed.

Risk = consequence * F(age). A part is due when F reaches the probability limit, or risk limit / consequence.
Khan and Haddara (2003), Risk-based maintenance (RBM).
"""

import datetime as dt
import math
from dataclasses import dataclass, field, replace

from dss.descriptions import SCORES
from dss.errors import InputError, at
from dss.estimate import Estimate
from dss.model.evidence import Evidence, Subject, part_defaults
from dss.model.life import Life
from dss.model.reading import checked
from dss.model.same_units import part_as_meant, present_age
from dss.model.schema import Model, Part, Route, Symptom
from dss.model.timeline import DOCKING, Call, Timeline, lay_out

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
    """How near one part is to its limit. What follows `status` needs its age, and the dates a route."""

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
    """One opening of a unit, for the parts that are renewed together."""

    port: str
    date: dt.date
    unit: str
    parts: list[str]
    brought_forward: list[str]
    status: str


@dataclass(frozen=True)
class RiskPlan:
    """Every part of a model, and the work that follows from them."""

    start: dt.date
    end: dt.date | None
    probability_limit: float
    risk_limit: float | None
    parts: list[PartRisk]
    work: list[Job]
    due_before_next_workshop: int
    notes: list[str]
    method: str = "exact, on each family as fitted"


def consequence(symptom: Symptom) -> float:
    """The root mean square of a symptom's scores."""
    return math.sqrt(sum(getattr(symptom, score) ** 2 for score in SCORES) / len(SCORES))


def _interval(life: Life, probability: float) -> float:
    """The age at a chance of failing. Any chance that the fitted family puts below zero counts too."""
    hazard = -math.log1p(-probability) - life.hazard_below_zero
    return float(life.age_at(hazard)) if hazard > 0 else 0.0


def _interval_bounds(life: Life, probability: float) -> Estimate | None:
    if not life.draws:
        return None
    found = sorted(_interval(life.drawn(n), probability) for n in range(120))
    middle = found[2:-2]  # about 95% of them
    value = _interval(life, probability)
    return Estimate(value, min(middle[0], value), max(middle[-1], value))


def _on_route(row: PartRisk, part: Part, life: Life, timeline: Timeline) -> PartRisk:
    """Adds when the part falls due, and the last workshop before that."""
    remaining = row.remaining_hours or 0.0
    stops = timeline.workshops(part.overhaul_hours)
    if timeline.ends_in_dock:
        stops.append(Call(DOCKING, arrives=timeline.end, leaves=math.inf, miles=math.nan, workshop=True))
    if stops:
        chance = life.cdf(timeline.running(part.runs, stops[0].arrives), row.age_hours or 0.0)
        days = frozenset(timeline.date(stop.arrives) for stop in stops)
        row = replace(row, chance_before_next_workshop=float(chance), fits_on=days)

    due = timeline.when(part.runs, remaining)
    if due is None:
        return replace(row, status=NOT_ON_ROUTE)
    in_time = [stop for stop in stops if stop.arrives <= due]
    if remaining <= 0:
        status = OVERDUE
    elif in_time:
        status = PLANNED
    else:
        status = OUT_OF_REACH
    miles = timeline.miles(due)
    row = replace(
        row, status=status, due_date=timeline.date(due), due_miles=None if math.isnan(miles) else miles
    )
    if not stops:
        return row
    # A job that is already late goes to the first workshop there is.
    chosen = in_time[-1] if in_time else stops[0]
    return replace(row, port=chosen.port, port_date=timeline.date(chosen.arrives))


def _is_past_helping(life: Life, age: float, interval: float) -> bool:
    """Whether a unit is so old that it is better than a new one, as some lives fail less in old age."""
    ahead = (interval or float(life.quantile(0.1))) / 2
    return age >= interval and not life.gains_by_renewal(ahead, age)


def _without_renewal(row: PartRisk, part: Part, life: Life, timeline: Timeline | None) -> PartRisk:
    calls = timeline.workshops(part.overhaul_hours) if timeline else []
    chance = None
    if timeline and calls and row.age_hours is not None:
        chance = float(life.cdf(timeline.running(part.runs, calls[0].arrives), row.age_hours))
    return replace(
        row, status=UNPROVEN if life.wear_is_unproven else NO_GAIN, chance_before_next_workshop=chance
    )


_FROM_ITS_TYPE = ("maker_interval_hours", "causes")


def _assess(part: Part, model: Model, evidence: Evidence, timeline: Timeline | None) -> PartRisk:
    part = part_as_meant(model, part, evidence)
    logged = evidence.age_of(model.vessel or "", part.unit, part.part)
    kind = evidence.check_type(part.type, part.failure is not None) if part.type else None
    defaults = {key: value for key, value in part_defaults(kind, part.part).items() if key in _FROM_ITS_TYPE}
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
    wears = life.wears and not life.wear_is_unproven
    if not wears or (age is not None and _is_past_helping(life, age, row.interval_hours)):
        return _without_renewal(replace(row, age_hours=age), part, life, timeline)
    if age is None:
        return row
    probability = -math.expm1(-float(life.hazard(age)) - life.hazard_below_zero)
    remaining = row.interval_hours - age
    if remaining <= 0:
        grade = "high"
    elif probability >= limit / 10:
        grade = "medium"
    else:
        grade = "low"
    row = replace(
        row,
        age_hours=age,
        probability=probability,
        risk=score * probability,
        risk_class=grade,
        remaining_hours=remaining,
        status=OVERDUE if remaining <= 0 else NO_ROUTE,
    )
    return _on_route(row, part, life, timeline) if timeline else row


def _work_list(parts: list[PartRisk], within_days: float) -> list[Job]:
    """The jobs. A unit is opened once for the parts that fall due close together, at the first one's port."""
    jobs: list[Job] = []
    for part in sorted(parts, key=lambda part: (part.port_date or dt.date.max, part.remaining_hours or 0)):
        if not part.port or not part.port_date:
            continue
        job = next((job for job in reversed(jobs) if job.unit == part.unit), None)
        if not job or job.date not in part.fits_on or (part.port_date - job.date).days > within_days:
            job = Job(part.port, part.port_date, part.unit, parts=[], brought_forward=[], status=part.status)
            jobs.append(job)
        job.parts.append(part.part)
        if part.port_date > job.date:
            job.brought_forward.append(part.part)
    return jobs


def _notes(parts: list[PartRisk], timeline: Timeline | None) -> list[str]:
    notes = ["There is no route, so no part has a date or a port. Enter one."]
    if timeline:
        notes = list(timeline.notes)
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
    return notes


def plan_by_risk(model: Model, evidence: Evidence, route: Route | None, today: dt.date) -> RiskPlan:
    """Assesses each of the model's parts, and places those that fall due on the route."""
    if not model.parts:
        raise InputError("this model has no [[parts]] to assess. Add one for each part that wears.")
    timeline = lay_out(route, today) if route else None
    parts = []
    for number, part in enumerate(model.parts, 1):
        with at(f"parts[{number}] ({part.unit} {part.part})"):
            parts.append(_assess(part, model, evidence.for_model(model.follows_log), timeline))
    return RiskPlan(
        start=timeline.start.date() if timeline else today,
        end=timeline.date(timeline.end) if timeline else None,
        probability_limit=model.risk.probability_limit,
        risk_limit=model.risk.risk_limit,
        parts=parts,
        work=_work_list(parts, model.risk.group_within_days),
        due_before_next_workshop=sum(part.status in (OVERDUE, OUT_OF_REACH) for part in parts),
        notes=_notes(parts, timeline),
    )
