"""Where every ship of a fleet stands: her risk in the next 30 days, and what to do aboard."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

from dss.engine.running import Run
from dss.presentation.advice import actions
from dss.presentation.advice.action import Action
from dss.ship.passage import USUAL_DAYS
from dss.workspace.services import Services
from dss.workspace.ship_advice import ShipAdvice
from dss.workspace.ships import Ships, ShipSummary

_SHIPS_AT_ONCE = 2
"""One is simulated while Python works on the other."""


@dataclass(frozen=True)
class _Standing:
    ship: ShipSummary
    actions: list[Action]


@dataclass(frozen=True)
class Standings:
    """Plain values, so that they can be kept on disk."""

    ships: list[ShipSummary]
    """Those that have a system, with most at stake first."""
    actions: list[Action]
    """Of all ships, in one ranking."""


def _standing(services: Services, by_day: Mapping[dt.date, Ships], run: Run, vessel: str) -> _Standing:
    ships = by_day[services.day_of(vessel)]
    known = ships.layouts.known
    saved = ships.layouts.saved(vessel)

    def work() -> _Standing:
        advice = ShipAdvice(ships.evaluate(vessel, run), known, services.folder, run)
        return _Standing(
            ship=ships.evaluate(vessel, run, USUAL_DAYS).summary(),
            actions=actions.actions(advice),
        )

    models = [(file.reference, file.digest) for file in saved]
    inputs = (known.stamp_of(vessel), known.day, models, ships.layouts.unread, run)
    return services.folder.kept(f"standing of {vessel}", inputs, work)


def _each_standing(services: Services, vessels: Sequence[str], run: Run) -> Iterator[_Standing]:
    if not vessels:
        return
    ships = {day: services.ships(day) for day in set(map(services.day_of, vessels))}
    services.forecasts().check(services.today, run)  # the ships share it, and it tells its own progress
    yield _standing(
        services, ships, run.quiet(), vessels[0]
    )  # alone, as it may have to wait for the compiler
    silent = replace(run.unwatched(), executor=run.executor)
    pool = ThreadPoolExecutor(_SHIPS_AT_ONCE)
    try:
        yield from pool.map(partial(_standing, services, ships, silent), vessels[1:])
    finally:
        pool.shutdown(cancel_futures=True)


def _hours_at_stake(ship: ShipSummary) -> float:
    return ship.any_function.hours_at_stake if ship.any_function else 0.0


def standings(services: Services, run: Run) -> Standings:
    """A ship is worked out again only if something of hers has changed. Cancelling loses nothing."""
    vessels = services.vessels()

    def work() -> Standings:
        found = []
        for standing in _each_standing(services, vessels, run):
            found.append(standing)
            run.progress(len(found) / len(vessels), f"Ship {len(found)} of {len(vessels)}")
        ships = [each.ship for each in found if each.ship.systems or each.ship.problems]
        return Standings(
            ships=sorted(ships, key=_hours_at_stake, reverse=True),
            actions=actions.ranked([action for each in found for action in each.actions]),
        )

    inputs = (services.snapshot().stamp, list(map(services.day_of, vessels)), services.models.stamp(), run)
    return services.folder.kept("standings", inputs, work)
