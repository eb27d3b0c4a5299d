"""The fleet's one summary: each ship's risk and actions, and the systems that are built by hand."""

import datetime as dt
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import NamedTuple

from dss.advice.ship_advice import ShipAction, ShipAdvice, ranked
from dss.engine.running import Run
from dss.presentation.attention import name_of
from dss.ship.passage import USUAL_DAYS
from dss.workspace import forecasts
from dss.workspace.hand_built import HandBuilt, built_by_hand, review_systems
from dss.workspace.models import Models
from dss.workspace.services import Services
from dss.workspace.ship_layouts import Layouts
from dss.workspace.ships import Ship, Ships
from dss.workspace.snapshot import Snapshot

_SHIPS_AT_ONCE = 2
"""One is simulated while Python works on the other."""


@dataclass(frozen=True)
class FleetSummary(HandBuilt):
    """Where a fleet stands."""

    ships: list[Ship]
    """The ships that have a system, with most at stake in the next 30 days first."""
    actions: list[ShipAction]
    """The actions of all ships, in one ranking."""
    set_aside: list[str]
    """Why any advisor gave nothing."""


class _ShipState(NamedTuple):
    risk: Ship
    actions: list[ShipAction]
    set_aside: list[str]


def _ship_state(layouts: Layouts, vessel: str, run: Run) -> _ShipState:
    advice = ShipAdvice(layouts, vessel, run)
    actions = advice.actions
    set_aside = [f"{name_of(vessel)}: {why}" for why in advice.failed.values()]
    return _ShipState(Ships(layouts).evaluate(vessel, run, USUAL_DAYS), actions, set_aside)


def _each_state(
    models: Models, known: Snapshot, days: Mapping[str, dt.date], run: Run
) -> Iterator[_ShipState]:
    layouts = {day: Layouts.read(models, known.on(day)) for day in set(days.values())}
    for each in layouts.values():
        forecasts.check(each.known.logs, run)  # the ships share it, and it tells its own progress

    def state(vessel: str, run: Run) -> _ShipState:
        return known.cache.persist(vessel, _ship_state, layouts[days[vessel]].of_vessel(vessel), vessel, run)

    first, *others = days
    yield state(first, run.quiet())  # alone, as it may have to wait for the compiler
    silent = replace(run.unwatched(), executor=run.executor)
    pool = ThreadPoolExecutor(_SHIPS_AT_ONCE)
    try:
        yield from pool.map(lambda vessel: state(vessel, silent), others)
    finally:
        pool.shutdown(cancel_futures=True)


def _ship_states(models: Models, known: Snapshot, days: Mapping[str, dt.date], run: Run) -> list[_ShipState]:
    found = []
    for state in _each_state(models, known, days, run) if days else ():
        found.append(state)
        run.progress(len(found) / len(days), f"Ship {len(found)} of {len(days)}")
    return found


def fleet_summary(
    services: Services, run: Run, accept: bool = False, with_examples: bool = False
) -> FleetSummary:
    """Works out again only what has changed, and loses nothing if it is cancelled.

    It can first `accept` the refits that raise no doubt. The examples stand in for a workspace with no model.
    """
    use_examples = with_examples and not services.models.own()
    systems = review_systems(
        services, run, services.models.fleet() if use_examples else built_by_hand(services), accept
    )
    known = services.snapshot()
    days = {vessel: services.day_of(vessel) for vessel in services.vessels()}
    states = known.cache.persist("", _ship_states, services.models, known, days, run)
    ships = [each.risk for each in states if each.risk.systems or each.risk.problems]
    return FleetSummary(
        **vars(systems),
        ships=sorted(ships, key=lambda ship: -ship.any_function.hours_at_stake if ship.any_function else 0.0),
        actions=ranked(action for each in states for action in each.actions),
        set_aside=[why for each in states for why in each.set_aside],
    )
