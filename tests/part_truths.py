"""Synthetic fleets of engines made of parts, with known lives, filed in each way that ships file them."""

import csv
import datetime as dt
import io
import math
from dataclasses import dataclass, field

import numpy as np

from dss.advice.overhaul import intervals
from dss.advice.ship_advice import advise
from dss.engine.running import Run
from dss.reading.options import ReadOptions
from dss.workspace.imports import Upload
from dss.workspace.services import Services

TODAY = dt.date(2026, 11, 30)
DAYS = 1461
HOURS_A_DAY = 12
CYLINDERS = 6
FILINGS = ("title", "part column", "own unit", "two columns")
MINOR_TITLES = (
    "Indicator lamp renewed",
    "Pressure gauge replaced",
    "Gasket weeping, renewed",
    "Odd job done",
)
REST_MEAN = 15_000


@dataclass(frozen=True)
class Part:
    name: str
    shape: float
    scale: float
    interval: float
    renewal_cost: float = 300
    breakdown_cost: float = 3000

    def hazard(self, age):
        return (age / self.scale) ** self.shape

    def failures_a_cycle(self, interval):
        """The renewal function, from the renewal equation on a grid."""
        steps = 400
        chances = np.diff(-np.expm1(-self.hazard(np.linspace(0, interval, steps + 1))))
        renewals = np.zeros(steps)
        for step in range(steps):
            renewals[step] = chances[step] + renewals[:step] @ chances[:step][::-1]
        return renewals.sum()

    def cost_an_hour(self, interval, renewal_price, breakdown_price):
        return (renewal_price + breakdown_price * self.failures_a_cycle(interval)) / interval


def some_parts(rng):
    """A fuel valve that wears before its interval is up, and an exhaust valve that seldom fails."""
    valve = Part("Fuel valve", rng.uniform(2.5, 4), rng.uniform(6000, 9000), 8000)
    return [valve, Part("Exhaust valve", rng.uniform(1, 2.5), 30_000, 12_000, 900, 4000)]


@dataclass
class Fleet:
    """Each job is a vessel, a unit, a part, a position, a title, a class, a counter and what it took."""

    jobs: list = field(default_factory=list)
    counters: list = field(default_factory=list)
    listed: list = field(default_factory=list)
    chances: dict = field(default_factory=dict)
    """Each unit's true chance of a breakdown in 500 h."""


def _lived(part, offset, end, rng):
    """A position's planned renewals and failures, from new up to a counter."""
    events = []
    clock = 0.0
    for due in [*np.arange(offset, end, part.interval), end]:
        while (fails_at := clock + part.scale * rng.weibull(part.shape)) < due:
            events.append((fails_at, "failure"))
            clock = fails_at
        if due < end:
            events.append((due, "renewal"))
            clock = due
    return events, end - clock


def _add_engine(fleet, vessel, unit, parts, rng, minor_for_each):
    start = round(rng.uniform(20_000, 40_000))
    end = start + DAYS * HOURS_A_DAY
    jobs = []
    hazard = 500 / REST_MEAN
    is_staggered = rng.random() < 0.5
    for part in parts:
        for position in range(1, CYLINDERS + 1):
            offset = part.interval * (position / CYLINDERS if is_staggered else 1)
            events, age = _lived(part, offset, end, rng)
            hazard += part.hazard(age + 500) - part.hazard(age)
            for hours, what in events:
                if what == "failure":
                    jobs.append(
                        (part.name, position, "failed", "Corrective", hours, 6, 4, part.breakdown_cost)
                    )
                else:
                    jobs.append((part.name, position, "overhaul", "Planned", hours, 2, "", part.renewal_cost))
            last = max(hours for hours, what in events if what == "renewal")
            fleet.listed.append((vessel, unit, part.name, position, part.interval, last, end))
    for hours in rng.uniform(start, end, rng.poisson((end - start) / REST_MEAN)):
        jobs.append(("", 0, "Control fault", "Corrective", hours, 8, 5, 2000))
    jobs = [job for job in jobs if job[4] > start]
    for hours in rng.uniform(start, end, minor_for_each * sum(job[3] == "Corrective" for job in jobs)):
        jobs.append(("", 0, rng.choice(MINOR_TITLES), "Corrective", hours, 1, 0, 60))
    fleet.jobs += [(vessel, unit, end, *job) for job in sorted(jobs, key=lambda job: job[4])]
    fleet.counters += [
        (vessel, unit, _day(hours, end), round(hours)) for hours in np.linspace(start, end, 17)
    ]
    fleet.chances[vessel, unit] = -math.expm1(-hazard)


def sail(parts, rng, vessels=("Avocet", "Bittern"), engines=2, minor_for_each=10):
    fleet = Fleet()
    for vessel in vessels:
        for number in range(1, engines + 1):
            _add_engine(fleet, vessel, f"Aux engine No.{number}", parts, rng, minor_for_each)
    return fleet


def _day(hours, end):
    return TODAY - dt.timedelta(round((end - hours) / HOURS_A_DAY))


def _filed(filing, unit, part, position, title):
    """The cells that name the unit, the part and the job."""
    named = f"{part} No.{position}" if part else ""
    match filing:
        case "title":
            return {"Component": unit, "Job Title": f"{named} {title}".strip()}
        case "part column":
            return {
                "Component": unit,
                "Part": part,
                "Job Title": f"No.{position} cyl {title}" if part else title,
            }
        case "own unit":
            return {"Component": f"{unit} {named}".strip(), "Job Title": title.capitalize()}
    return {"Equipment": unit, "Component": named, "Job Title": title.capitalize()}


def _csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def files(fleet, filing):
    """A file's name -> its text."""
    history = [
        {"Vessel": vessel, **_filed(filing, unit, part, position, title), "Job Class": job_class}
        | {"Date Done": _day(hours, end), "Running Hours": round(hours)}
        | dict(zip(("Man Hours", "Downtime", "Cost"), took, strict=True))
        for vessel, unit, end, part, position, title, job_class, hours, *took in fleet.jobs
    ]
    listed = [
        {"Vessel": vessel, **_filed(filing, unit, part, position, "overhaul"), "Interval": round(interval)}
        | {"Last Done": _day(last, end), "Last Done Hours": round(last)}
        for vessel, unit, part, position, interval, last, end in fleet.listed
    ]
    headers = ("Vessel", "Component", "Reading Date", "Counter")
    counters = [dict(zip(headers, row, strict=True)) for row in fleet.counters]
    return {"history.csv": _csv(history), "job-list.csv": _csv(listed), "counters.csv": _csv(counters)}


def imported(fleet, filing, folder):
    services = Services(folder, TODAY)
    uploads = [Upload(name, text.encode()) for name, text in files(fleet, filing).items()]
    services.importer.run(uploads, ReadOptions())
    return services


def share_of_best_saving(part, advice):
    """What the advised interval truly saves, over what the best one would, at the advice's own prices."""
    prices = (advice.overhaul_price.value, advice.breakdown_price.value)
    now = part.cost_an_hour(part.interval, *prices)
    best = min(part.cost_an_hour(hours, *prices) for hours in range(1000, round(part.interval) + 1, 250))
    return (now - part.cost_an_hour(advice.advised.hours, *prices)) / (now - best)


@dataclass
class Record:
    held: list = field(default_factory=list)
    widths: list = field(default_factory=list)
    gains: list = field(default_factory=list)


def record_of(filing, fleets, new_folder, seed):
    """How the ranges and the interval advice do on some fleets."""
    rng = np.random.default_rng(seed)
    record = Record()
    for _ in range(fleets):
        parts = some_parts(rng)
        fleet = sail(parts, rng)
        services = imported(fleet, filing, new_folder())
        for unit in services.forecast(Run()).units:
            record.held.append(unit.chance.low <= fleet.chances[unit.vessel, unit.unit] <= unit.chance.high)
            record.widths.append(unit.chance.high / unit.chance.low)
        every = intervals.of_ship(advise(services, "Avocet", Run()).context).advice
        (advice,) = [each for each in every if each.part == parts[0].name]
        if advice.failures_logged >= 20:
            record.gains.append(share_of_best_saving(parts[0], advice))
    return record
