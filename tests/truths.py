"""Synthetic logs from known truths, and how the forecast's ranges do on them."""

import datetime as dt
import math
from dataclasses import dataclass
from statistics import median

import numpy as np

from dss.analyses.equipment import Equipment
from dss.analyses.estimates import Estimates
from dss.descriptions import ComponentType, LogFormat
from dss.model.events import Event
from dss.ship.fleet import Fleet
from dss.ship.names import Naming
from dss.ship.register import Register
from tests.helpers import catalog

START = dt.datetime(2022, 12, 1)
DAYS = 1096
HOURS_A_DAY = 12


@dataclass(frozen=True)
class Truth:
    shape: float
    scale: float
    overhaul_hours: float = math.inf
    repair_renews: bool = True
    ship_cv: float = 0.0


TRUTHS = {
    "Constant rate": Truth(1, 14_000, overhaul_hours=8000),
    "Ships differing, CV 0.8": Truth(1, 14_000, ship_cv=0.8),
    "Weibull 2.5, overhauled at 8,000 h": Truth(2.5, 9500, overhaul_hours=8000),
    "Weibull 1.5, never overhauled": Truth(1.5, 15_000),
    "Weibull 2, minimal repair": Truth(2, 30_000, repair_renews=False),
}


def sail(truth, factor, rng):
    """One unit from new: what the log shows of its last three years, and its true chance in 500 h more."""
    begins = rng.uniform(15_000, 35_000)
    ends = begins + DAYS * HOURS_A_DAY
    counter = age = 0.0
    next_overhaul = truth.overhaul_hours
    happened = []
    while True:
        budget = (age / truth.scale) ** truth.shape + rng.exponential() / factor
        fails_at = counter + truth.scale * budget ** (1 / truth.shape) - age
        moment = min(fails_at, next_overhaul, ends)
        age += moment - counter
        counter = moment
        if moment == ends:
            break
        happened.append((moment, "failure" if moment == fails_at else "overhaul"))
        if moment != fails_at:
            next_overhaul += truth.overhaul_hours
        if moment != fails_at or truth.repair_renews:
            age = 0.0
    rows = [((hours - begins) // HOURS_A_DAY, event, None) for hours, event in happened if hours > begins]
    rows += [(day, "reading", round(begins + day * HOURS_A_DAY)) for day in [*range(0, DAYS, 30), DAYS]]
    hazard = factor * (((age + 500) / truth.scale) ** truth.shape - (age / truth.scale) ** truth.shape)
    return rows, -math.expm1(-hazard)


def fleet_log(truth, rng, ships=4, units=2, failures=range(3, 16), kind="Pump"):
    """The events of a log with a number of failures in the range, and each unit's true chance."""
    while True:
        events = []
        chances = {}
        for ship in range(ships):
            factor = rng.gamma(truth.ship_cv**-2, truth.ship_cv**2) if truth.ship_cv else 1.0
            for number in range(units):
                names = (f"Ship {ship}", f"{kind} {number + 1}")
                rows, chances[names] = sail(truth, factor, rng)
                events += [
                    Event(kind, *names, "", what, START + dt.timedelta(day), hours)
                    for day, what, hours in rows
                ]
        if failures is None or sum(event.event == "failure" for event in events) in failures:
            return events, chances


def as_csv(events):
    lines = [f"{e.vessel},{e.unit},{e.type},{e.event},{e.date:%Y-%m-%d},{e.hours or ''}" for e in events]
    return "\n".join(["vessel,unit,type,event,date,hours", *lines])


def estimates_of(events):
    naming = Naming(catalog().every(LogFormat), catalog().every(ComponentType))
    fleet = Fleet.of(Register([], [], naming), events, [], {event.vessel for event in events})
    return Estimates(Equipment(fleet), catalog())


@dataclass(frozen=True)
class Calibration:
    held: float
    far_too_low: float
    """The share of units for which the chance is under a third of the truth."""
    width: float
    """The median ratio of high to low."""


def calibration(truth, logs, seed=1):
    rng = np.random.default_rng(seed)
    pairs = []
    for _ in range(logs):
        events, chances = fleet_log(truth, rng)
        estimates = estimates_of(events)
        for unit in estimates.equipment.units():
            pairs.append((estimates.series(unit).chance_of_failing(500), chances[unit.vessel, unit.name]))
    return Calibration(
        held=np.mean([found.low <= true <= found.high for found, true in pairs]),
        far_too_low=np.mean([found.value < true / 3 for found, true in pairs]),
        width=median(found.high / found.low for found, _ in pairs),
    )
