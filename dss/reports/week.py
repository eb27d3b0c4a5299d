"""What has changed since each ship's previous list, and the sisters side by side. Nothing is simulated."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median

from dss.advice.context import ShipContext
from dss.advice.package_titles import interval_in_words
from dss.advice.packages import Package
from dss.advice.work import words
from dss.descriptions import IMPORTANCES, Importance
from dss.engine.running import Run
from dss.files import words as plain_words
from dss.presentation.wording import day, listed
from dss.progress import report_progress
from dss.ship.editions import standing_by_day
from dss.workspace.models import Models
from dss.workspace.services import Services
from dss.workspace.ship_layouts import Layouts
from dss.workspace.snapshot import Snapshot

_USUAL_DAYS = 7
_LONGEST_USUAL_DAYS = 31
_GRACE_DAYS = 3
_DIFFERS_BY = 1.15
_AN_ARCHIVE_DAYS = 60


@dataclass(frozen=True)
class Work:
    """One piece of work or one defect, in words."""

    vessel: str
    unit: str
    title: str
    importance: Importance
    state: str
    jobs: int = 1
    man_hours: float = 0.0
    is_larger: bool = False


@dataclass(frozen=True)
class ShipWeek:
    """One ship since her previous list."""

    vessel: str
    listed_on: dt.date
    previous: dt.date | None
    oldest_previous: dt.date | None
    """It is earlier where one department's list was missing for a while."""
    usual_days: float
    """The usual time between her lists."""
    jobs_done: int
    done: list[Work]
    """Without routines, the largest first."""
    newly_late: list[Work]
    new_defects: list[Work]
    late: list[Work] = field(repr=False)
    waiting_for_spares: int = 0
    backlog: Mapping[dt.date, int] = field(default_factory=dict)
    """Each list's day -> the pieces of important work that were late."""
    intervals: Mapping[tuple[str, str], tuple[str, bool, float]] = field(default_factory=dict, repr=False)
    """A type and a job -> its interval in words, whether that is in hours, and its length."""
    names: Mapping[tuple[str, str], str] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class DifferingInterval:
    """Like jobs of one type that sisters do at different intervals."""

    type: str
    jobs: list[str]
    by_vessel: dict[str, str]


@dataclass(frozen=True)
class Week:
    """The fleet's week."""

    on: dt.date
    ships: list[ShipWeek]
    missing: list[str]
    """The ships whose lists have not come."""
    differing_intervals: list[DifferingInterval]


def _work(package: Package, state: str) -> Work:
    is_larger = package.is_overhaul or package.importance == "life-limited"
    size = (len(package.jobs), package.effort.man_hours, is_larger)
    return Work(package.vessel, package.unit, package.title, package.importance, state, *size)


def _gravest_first(work: Sequence[Work]) -> list[Work]:
    return sorted(
        work, key=lambda each: (not each.is_larger, IMPORTANCES.index(each.importance), -each.man_hours)
    )


def _which_were_done(package: Package, ship: ShipContext) -> str:
    """Such as ' (No. 1, 3 and 5)', where a package has only some of a set."""
    positions = {job.due.position for job in package.jobs}
    every = {job.due.position for job in ship.jobs_of(package.unit)} - {None}
    if package.position or None in positions or positions == every:
        return ""
    return f" (No. {listed([str(each) for each in sorted(filter(None, positions))], len(positions))})"


def work_done(ship: ShipContext, after: Mapping[int, dt.date]) -> tuple[int, list[Work]]:
    """The number of jobs last done after their sheet's day, and those but routines as pieces of work."""
    count = 0
    found = []
    for unit, packer in ship.packers.items():
        jobs = [job for job in ship.jobs_of(unit) if job.listed.sheet in after and job.listed.last_done]
        done = [job for job in jobs if after[job.listed.sheet] < (job.listed.last_done or ship.on) <= ship.on]
        count += len(done)
        # One whose date was brought up to date, and not its hours, is still late and has a query.
        cleared = [job for job in done if not (job.due.is_routine or job.due.overdue_when_listed)]
        for package in packer.packages(cleared):
            assert package.main.listed.last_done
            work = _work(package, day(package.main.listed.last_done))
            found.append(replace(work, title=work.title + _which_were_done(package, ship)))
    return count, _gravest_first(found)


def _new_defects(ship: ShipContext, previous: Mapping[int, dt.date], since: dt.date) -> list[Work]:
    logs = ship.known.logs
    said_before = logs.stored.remarks_before(ship.equipment.fleet, ship.vessel)
    found = []
    for name, unit in ship.units.items():
        remarks = [each for each in unit.remarks if each.is_defect and each.jobs[0].sheet in previous]
        texts = [each.text for each in remarks if (name, plain_words(each.text)) not in said_before]
        still_open = [each for each in unit.listed_defects if each.was_open_on(ship.on)]
        texts += [each.description for each in still_open if each.raised and each.raised > since]
        importance = ship.packers[name].usual_importance
        found += [Work(ship.vessel, name, " ".join(text.split()), importance, "new") for text in texts]
    return _gravest_first(found)


def _backlog(ship: ShipContext) -> dict[dt.date, int]:
    """By each list's own cells. Jobs of a unit with one interval and one last day count as one piece."""
    stored = ship.known.logs.stored
    important = {
        (job.listed.sheet, job.listed.row)
        for unit, packer in ship.packers.items()
        for job in ship.jobs_of(unit)
        if not job.due.is_routine and packer.importance_of(job) != "routine"
    }
    keys = stored.keys_of(ship.equipment.fleet, ship.vessel, important)
    hers = [each for each in stored.editions if each.vessel == ship.vessel and each.is_job_list]
    late = ship.known.cache.memoize((ship.known.logs.whole or ship.known.logs).late_in_editions)
    backlog = {}
    for listed_on, standing in standing_by_day(hers).items():
        pieces = [
            row for each in standing for row in late.get((ship.vessel, each.edition.number), {}).items()
        ]
        backlog[listed_on] = len({piece for piece, its_jobs in pieces if not keys.isdisjoint(its_jobs)})
    return backlog


def _intervals(
    ship: ShipContext,
) -> tuple[dict[tuple[str, str], tuple[str, bool, float]], dict[tuple[str, str], str]]:
    """The interval and the name of each job that matters, where her like rows agree on it."""
    seen = defaultdict(set)
    names = {}
    for name, packer in ship.packers.items():
        for job in ship.jobs_of(name):
            row = job.listed
            length = row.interval_hours or row.interval_days
            if length and not job.due.is_routine and packer.importance_of(job) != "routine":
                key = (packer.unit.type, packer.parts.without_numbers(row.full_title))
                seen[key].add((interval_in_words(row), bool(row.interval_hours), length))
                names[key] = packer.parts.without_position(row.full_title)
    return {key: each.pop() for key, each in seen.items() if len(each) == 1}, names


def _of_ship(layouts: Layouts, vessel: str) -> ShipWeek | None:
    ship = ShipContext(layouts, vessel, Run())
    fleet = ship.equipment.fleet
    listed_on = fleet.listed_on(vessel)
    if not listed_on:
        return None
    backlog = _backlog(ship)
    gaps = [
        (later - earlier).days for earlier, later in pairwise(backlog) if (later - earlier).days > _GRACE_DAYS
    ]
    hers = [each for each in fleet.editions if each.edition.vessel == vessel and each.edition.is_job_list]
    newest = [each for each in hers if (listed_on - each.edition.placed_on).days <= _GRACE_DAYS]
    days = {each.edition.number: each.previous.placed_on for each in newest if each.previous}
    previous = {sheet: days[place.edition] for sheet, place in fleet.sheets.items() if place.edition in days}
    since = max(days.values(), default=None)
    late = [package for package in ship.packages if package.is_late]
    fresh = [each for each in late if each.due >= previous.get(each.main.listed.sheet, dt.date.max)]
    jobs_done, done = work_done(ship, previous)
    intervals, names = _intervals(ship)
    return ShipWeek(
        vessel=vessel,
        listed_on=listed_on,
        previous=since,
        oldest_previous=min(days.values(), default=None),
        usual_days=min(median(gaps[-8:] or [_USUAL_DAYS]), _LONGEST_USUAL_DAYS),
        jobs_done=jobs_done,
        done=done,
        newly_late=_gravest_first([_work(each, words.state_of(each.main, ship.on)) for each in fresh]),
        new_defects=_new_defects(ship, previous, since) if since else [],
        late=[_work(each, "") for each in late],
        waiting_for_spares=sum(each.waiting_for_spares for each in late),
        backlog=backlog,
        intervals=intervals,
        names=names,
    )


def _differing(ships: Sequence[ShipWeek]) -> list[DifferingInterval]:
    """Jobs with the same pattern of intervals are told together, the largest difference first."""
    by_job: dict[tuple[str, str], dict[str, tuple[str, bool, float]]] = defaultdict(dict)
    names: dict[tuple[str, str], str] = {}
    for ship in ships:
        names |= ship.names
        for key, interval in ship.intervals.items():
            by_job[key][ship.vessel] = interval
    patterns = defaultdict(list)
    for key, intervals in by_job.items():
        lengths = [length for _, _, length in intervals.values()]
        is_comparable = len({by_hours for _, by_hours, _ in intervals.values()}) == 1
        if not is_comparable or max(lengths) > _DIFFERS_BY * min(lengths):
            said = tuple((vessel, interval[0]) for vessel, interval in intervals.items())
            patterns[-max(lengths) / min(lengths) * is_comparable, key[0], said].append(names[key])
    return [DifferingInterval(kind, jobs, dict(said)) for (_, kind, said), jobs in sorted(patterns.items())]


def _week(models: Models, known: Snapshot, days: Mapping[str, dt.date], today: dt.date) -> Week:
    layouts = {on: Layouts.read(models, known.on(on)) for on in set(days.values())}
    recorded = [
        vessel for vessel, on in days.items() if layouts[on].known.logs.equipment.fleet.aboard(vessel)
    ]
    ships = []
    for done, vessel in enumerate(recorded):
        report_progress(done / len(recorded), "Comparing each ship's lists with her previous ones")
        ship = known.cache.persist(vessel, _of_ship, layouts[days[vessel]].of_vessel(vessel), vessel)
        if ship:
            ships.append(ship)
    newest = max((ship.listed_on for ship in ships), default=today)
    on = newest if (today - newest).days > _AN_ARCHIVE_DAYS else today
    missing = [each.vessel for each in ships if (on - each.listed_on).days > each.usual_days + _GRACE_DAYS]
    return Week(on, ships, missing, _differing(ships))


def week_of(services: Services) -> Week:
    """The week of the ships that send job lists. Where all their lists are old, it is that of the newest."""
    known = services.snapshot()
    days = {vessel: services.day_of(vessel) for vessel in services.vessels()}
    return known.cache.persist("", _week, services.models, known.without_decisions, days, services.today)
