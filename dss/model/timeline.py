"""Lays a route out in hours from a starting moment."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dss.descriptions import Array
from dss.errors import InputError, at
from dss.model.reading import checked
from dss.model.schema import Leg, Route

DOCKING = "docking"
DEFAULT_DOCKING_HOURS = 21_900.0
MAX_CALLS = 5000


@dataclass(frozen=True)
class Call:
    port: str
    arrives: float
    leaves: float
    miles: float
    """The distance from the start. Not a number, once a leg has given no distance."""
    workshop: bool


@dataclass(frozen=True)
class Timeline:
    start: dt.datetime
    calls: tuple[Call, ...]
    end: float
    ends_in_dock: bool
    notes: tuple[str, ...] = ()

    @cached_property
    def _corners(self) -> tuple[Array, Array, Array]:
        """Hours, hours in port and miles, at each arrival and departure."""
        hours = np.array(
            [0, *(max(h, 0) for call in self.calls for h in (call.arrives, call.leaves))], dtype=float
        )
        stays = np.diff(hours) * np.tile([0, 1], len(self.calls))
        return (
            hours,
            np.append(0, stays.cumsum()),
            np.append(0, np.repeat([call.miles for call in self.calls], 2)),
        )

    def _running_at_corners(self, runs: str | float) -> Array:
        hours, in_port, _ = self._corners
        if runs == "in-port":
            return in_port
        if runs == "at-sea":
            return hours - in_port
        return hours * float(runs)

    def running(self, runs: str | float, hours: ArrayLike) -> Array:
        """A unit's running hours by a time on the route."""
        return np.asarray(
            np.interp(np.asarray(hours, float), self._corners[0], self._running_at_corners(runs))
        )

    def when(self, runs: str | float, running: float) -> float | None:
        """When a unit will have run so long; None if not before the route ends."""
        if running > self.running(runs, self.end):
            return None
        return (
            float(np.interp(running, self._running_at_corners(runs), self._corners[0]))
            if running > 0
            else 0.0
        )

    def miles(self, hours: float) -> float:
        return float(np.interp(hours, self._corners[0], self._corners[2]))

    def date(self, hours: float) -> dt.date:
        return (self.start + dt.timedelta(hours=hours)).date()

    def workshops(self, job_hours: float) -> list[Call]:
        """The calls at which a job of this length can be done."""
        calls = (call for call in self.calls if call.workshop and call.arrives < self.end)
        return [
            replace(c, arrives=max(c.arrives, 0))
            for c in calls
            if c.leaves - max(c.arrives, 0) >= job_hours - 1e-9
        ]

    @property
    def hours_between_calls(self) -> float:
        return self.calls[-1].leaves / len(self.calls)


def _hours(later: dt.datetime, earlier: dt.datetime) -> float:
    return (later - earlier).total_seconds() / 3600


def _next_call(leg: Leg, last: Call, route: Route, departure: dt.datetime) -> Call:
    if route.repeat and (leg.arrival or leg.departure):
        raise InputError("a repeating rotation takes no dates. Remove them, or make it not repeat.")
    knots = leg.knots or route.knots
    if not leg.arrival and not knots:
        raise InputError("it needs a speed in knots, or an arrival date. Add one.")
    if not leg.arrival and not leg.miles:
        raise InputError("it needs a distance in miles, or an arrival date. Add one.")
    miles = leg.miles or math.nan
    arrives = _hours(leg.arrival, departure) if leg.arrival else last.leaves + miles / (knots or 1)
    leaves = _hours(leg.departure, departure) if leg.departure else arrives + leg.port_hours
    if not last.leaves < arrives <= leaves:
        raise InputError("its dates run backwards. Check them against the leg before.")
    if leaves > 1e6:
        raise InputError("it ends over a century from the departure. Check its distance and speed.")
    return Call(leg.to, arrives, leaves, last.miles + miles, leg.workshop)


def _calls(route: Route, departure: dt.datetime, until: float) -> Iterator[Call]:
    last = Call("", 0, 0, 0, False)
    numbered = list(enumerate(route.legs, 1))
    for count, (number, leg) in enumerate(cycle(numbered) if route.repeat else numbered):
        if count >= MAX_CALLS:
            raise InputError(
                f"route: it makes over {MAX_CALLS:,} port calls before docking. Merge short legs."
            )
        with at(f"route.legs[{number}]"):
            last = _next_call(leg, last, route, departure)
        yield last
        if last.leaves >= until:
            return


def lay_out(route: Route, today: dt.date) -> Timeline:
    """A route's timeline from its departure, or from today if the ship has already left."""
    now = dt.datetime.combine(today, dt.time())
    if route.departure is None and any(leg.arrival for leg in route.legs):
        raise InputError("route: a dated schedule needs its first departure. Add that date.")
    departure = route.leaves(today)
    notes = []
    docking = _hours(route.docking, departure) if route.docking else route.docking_hours
    if docking is None and route.repeat:
        docking = DEFAULT_DOCKING_HOURS
        notes.append("The route gives no docking, so one is assumed after two and a half years.")
    calls = list(_calls(route, departure, np.inf if docking is None else docking))
    whole = Timeline(departure, tuple(calls), calls[-1].leaves, False)
    end = min(whole.end, np.inf if docking is None else docking)
    gone = max(_hours(now, departure), 0)
    if end <= gone:
        raise InputError(f"route: it ended on {whole.date(end)}. Enter the next voyage or docking.")
    sailed = whole.miles(gone)
    ahead = [
        replace(c, arrives=c.arrives - gone, leaves=c.leaves - gone, miles=c.miles - sailed) for c in calls
    ]
    calls = [call for call in ahead if call.leaves > 0]
    return Timeline(max(departure, now), tuple(calls), end - gone, end == docking, tuple(notes))


def from_its_start(route: Route) -> Timeline:
    """The whole route, with the part already sailed."""
    return lay_out(route, route.leaves(dt.date.today()).date())


def checked_route(values: Mapping[str, Any]) -> Route:
    """A route fit to be kept. One with no departure leaves today, so that its dates stay put from now on."""
    route = checked(Route, {key: value for key, value in values.items() if value is not None})
    from_its_start(route)
    return checked(Route, route.model_dump() | {"departure": route.leaves(dt.date.today())})
