"""What a fleet's files show by themselves, with no model and no fit."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from dss.analyses.equipment import Equipment
from dss.analyses.jobs_due import Backlog, DueJob, backlog, jobs_due
from dss.analyses.repeats import Repeat, repeat_failures
from dss.analyses.sisters import Sister, compare_sisters
from dss.files import slug
from dss.model.events import Event
from dss.ship.defects import Defect
from dss.ship.editions import ListChanges
from dss.ship.fleet import Fleet
from dss.ship.money import Exchange, logged_costs
from dss.ship.periods import Period
from dss.ship.queries import Query
from dss.ship.register import Doubt
from dss.ship.unit_record import Breakdown, UnitRecord
from dss.ship.vessels import VesselDoubt


@dataclass(frozen=True)
class UnitToll:
    """What a unit's failures have taken."""

    vessel: str
    unit: str
    failures: int
    downtime_hours: float
    cost: float | None
    """In her currency, or None if some of the `costs` lack a rate."""
    costs: dict[str, float]
    """A sum in her currency, and one for each currency that lacks a rate."""


@dataclass(frozen=True)
class VesselState:
    """One vessel's last twelve months, and what is open on her now."""

    vessel: str
    on: dt.date
    """The day that these figures are for."""
    as_of: dt.date | None
    """The date of her newest job list."""
    units: int
    has_history: bool
    failures: int
    """The breakdowns in the 12 months to the day. The next three are of those months too."""
    minor_jobs: int
    downtime_hours: float
    cost: float | None
    """In her currency, or None if some of the `costs` lack a rate."""
    costs: dict[str, float]
    overdue_jobs: int
    overdue_routines: int
    """The daily and weekly ones among the overdue jobs."""
    open_defects: int
    has_defect_list: bool
    backlog: Backlog
    history_ends: dt.date | None


@dataclass(frozen=True)
class LastImport:
    """The latest import, against which the changes are told."""

    id: int
    files: str
    imported_on: dt.date
    is_first: bool
    defects_before: Sequence[Defect] = field(repr=False)


@dataclass(frozen=True)
class NewFailure:
    """A failure that the latest import brought."""

    vessel: str
    unit: str
    day: dt.date | None
    title: str


@dataclass(frozen=True)
class Changes:
    """What the last import brought."""

    files: str
    imported_on: dt.date
    is_first: bool
    failures: list[NewFailure] = field(repr=False)
    overhauls: int
    other_jobs: int
    defects_opened: list[Defect]
    defects_closed: list[Defect]


@dataclass(frozen=True)
class Overview:
    """What the files themselves show, before any model is fitted."""

    on: dt.date
    period: Period | None
    """What `worst` and `repeats` cover: 12 months, or None for the whole log if those had no failure."""
    vessels: list[VesselState]
    worst: list[UnitToll]
    repeats: list[Repeat]
    sisters: list[Sister]
    defects: list[Defect]
    """The open ones."""
    changes: Changes | None
    doubts: list[Doubt]
    jobs: list[DueJob] = field(repr=False)
    list_changes: Sequence[ListChanges] = ()
    """From each list's previous edition to its newest."""
    vessel_doubts: Sequence[VesselDoubt] = ()
    queries: Sequence[Query] = field(default=(), repr=False)


def _within(unit: UnitRecord, period: Period | None) -> list[Breakdown]:
    return [each for each in unit.breakdowns if period is None or period.holds(each.day)]


def _costs(
    breakdowns: Sequence[Breakdown], vessel: str, exchange: Exchange, minor_jobs: Sequence[Event] = ()
) -> dict[str, float]:
    costs = [*(cost for each in breakdowns for cost in each.costs), *logged_costs(minor_jobs)]
    return exchange.totals(costs, exchange.currency_of(vessel))


def _in_her_currency(costs: Mapping[str, float], vessel: str, exchange: Exchange) -> float | None:
    return None if costs.keys() - {exchange.currency_of(vessel)} else sum(costs.values())


def _toll(unit: UnitRecord, period: Period | None, exchange: Exchange) -> UnitToll:
    breakdowns = _within(unit, period)
    downtime = sum(each.downtime_hours for each in breakdowns)
    costs = _costs(breakdowns, unit.vessel, exchange)
    total = _in_her_currency(costs, unit.vessel, exchange)
    return UnitToll(unit.vessel, unit.name, len(breakdowns), downtime, total, costs)


def _open_defects(units: Sequence[UnitRecord], day: dt.date) -> list[Defect]:
    """Those that put a unit out of service first, then the urgent, then the oldest."""
    defects = [defect for unit in units for defect in unit.defects if defect.was_open_on(day)]
    return sorted(
        defects,
        key=lambda defect: (not defect.out_of_service, not defect.is_urgent, defect.raised or dt.date.max),
    )


def _state(
    fleet: Fleet, vessel: str, jobs: Sequence[DueJob], day: dt.date, exchange: Exchange
) -> VesselState:
    units = fleet.aboard(vessel)
    breakdowns = [each for unit in units for each in _within(unit, Period.year_to(day))]
    year = Period.year_to(day)
    minor = [job for unit in units for job in unit.minor_jobs if job.date and year.holds(job.date.date())]
    costs = _costs(breakdowns, vessel, exchange, minor)
    behind = backlog(jobs, day)
    logged = fleet.history_periods.get(slug(vessel))
    return VesselState(
        vessel=vessel,
        on=day,
        as_of=fleet.listed_on(vessel),
        units=len(units),
        has_history=fleet.has_history(vessel),
        failures=len(breakdowns),
        minor_jobs=len(minor),
        downtime_hours=sum(each.downtime_hours for each in breakdowns),
        cost=_in_her_currency(costs, vessel, exchange),
        costs=costs,
        overdue_jobs=behind.overdue,
        overdue_routines=behind.overdue_routines,
        open_defects=len(_open_defects(units, day)),
        has_defect_list=any(unit.defects for unit in units),
        backlog=behind,
        history_ends=logged.end if logged else None,
    )


def _changes(units: Sequence[UnitRecord], last: LastImport) -> Changes:
    failures = [
        NewFailure(unit.vessel, unit.name, each.day, each.title)
        for unit in units
        for each in unit.breakdowns
        if each.import_id == last.id
    ]
    events = [event.event for unit in units for event in unit.events if event.import_id == last.id]
    opened = []
    closed = []
    for unit in units:
        earlier = [
            each for each in last.defects_before if (each.vessel, each.unit) == (unit.vessel, unit.name)
        ]
        for defect in unit.listed_defects:
            was_open = any(each.is_open and each.is_same_as(defect) for each in earlier)
            if defect.is_open and not was_open:
                opened.append(defect)
            elif was_open and not defect.is_open:
                closed.append(defect)
    return Changes(
        files=last.files,
        imported_on=last.imported_on,
        is_first=last.is_first,
        failures=sorted(failures, key=lambda failure: failure.day or dt.date.min, reverse=True),
        overhauls=events.count("overhaul"),
        other_jobs=events.count("service") + events.count("inspection"),
        defects_opened=opened,
        defects_closed=closed,
    )


def overview(
    equipment: Equipment,
    day: dt.date,
    last: LastImport | None,
    exchange: Exchange,
    vessel: str | None = None,
    own_days: Mapping[str, dt.date] | None = None,
) -> Overview:
    """The overview of one vessel or of all. `equipment` holds no record after the day.

    `own_days` has the vessels whose files end earlier, and who are shown as they stood then.
    """
    fleet = equipment.fleet
    units = equipment.units(vessel)
    vessels = fleet.vessels if vessel is None else [vessel]
    year = Period.year_to(day)
    period = year if any(_within(unit, year) for unit in units) else None
    tolls = [_toll(unit, period, exchange) for unit in units if _within(unit, period)]
    days = {name: (own_days or {}).get(name, day) for name in vessels}
    jobs = {name: jobs_due(equipment, days[name], name, with_ranges=False) for name in vessels}
    return Overview(
        on=day,
        period=period,
        vessels=[_state(fleet, name, jobs[name], days[name], exchange) for name in vessels],
        worst=sorted(tolls, key=lambda toll: (-toll.failures, -toll.downtime_hours)),
        repeats=repeat_failures(fleet, units, period),
        sisters=[sister for sister in compare_sisters(fleet) if vessel in (None, sister.vessel)],
        defects=_open_defects(units, day),
        changes=_changes(units, last) if last else None,
        doubts=[doubt for doubt in fleet.register.doubts() if vessel in (None, doubt.vessel)],
        jobs=[job for hers in jobs.values() for job in hers],
    )
