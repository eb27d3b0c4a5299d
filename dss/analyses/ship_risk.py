"""A ship's chance of losing propulsion, power or steering, by Monte Carlo simulation of all her systems.

Each chance is the share of simulated voyages with a loss, and its range is over the posterior draws.
Zio (2013), The Monte Carlo Simulation Method for System Reliability and Risk Analysis.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from dss.descriptions import FUNCTIONS, Array
from dss.engine.crew import Crew
from dss.engine.estimates import proportion
from dss.engine.ranges import chance_in_draws
from dss.engine.running import Run
from dss.engine.whole_ship import ShipTally, run_ship
from dss.estimate import Estimate
from dss.model.system import Item, System
from dss.ship.passage import Passage

TOWED_HOURS = 240.0
"""Assumed for a loss that cannot be mended at sea: the tow, and the repair in port."""


@dataclass(frozen=True)
class Loss:
    """What the loss of a system, or of any of several, comes to."""

    risk: Estimate
    short_stop: Estimate
    lasting: Estimate
    """One that cannot be mended at sea."""
    hours_at_stake: float
    """The mean hours lost. It serves for ranking."""


@dataclass(frozen=True)
class SystemRisk:
    """One system's chance of stopping, and of a loss that cannot be mended at sea."""

    name: str
    model: str
    """How to name it to other commands."""
    units: list[str]
    serves: list[str]
    risk: Estimate
    """The chance that it fails."""
    loss: Loss | None
    """Its failing for longer than the ship can do without it. None if it serves no function."""


@dataclass(frozen=True)
class FunctionRisk:
    """The chances of losing one function. They are None if no known system serves it."""

    name: str
    risk: Estimate | None
    short_stop: Estimate | None
    lasting: Estimate | None
    shares: dict[str, float]
    """A system's `model` -> its share of the risk, the largest first."""


@dataclass(frozen=True)
class ShipRisk:
    """The chance of losing propulsion, power and steering, and each system's part in that."""

    functions: list[FunctionRisk]
    systems: list[SystemRisk]
    any_function: Loss | None
    histories: int
    seed: int


def on_passage(system: System, passage: Passage, today: dt.date) -> System:
    """A system on a passage. What the ship cannot do without runs for as long as she is at sea."""
    model = system.model
    least_load = passage.share_at_sea if model.serves and not model.holds_hours else 0.0
    hours_until_start = 24.0 * (passage.start - today).days

    def sailing(item: Item) -> Item:
        out_until = item.duty.out_until
        if item.written.out_until_hours is None:  # a defect's date is counted from today
            out_until = max(out_until - hours_until_start, 0.0)
        load = max(item.duty.load, least_load)
        return replace(item, duty=replace(item.duty, load=load, out_until=out_until))

    return replace(system.with_items(sailing), hours=passage.hours)


@dataclass(frozen=True)
class _Counts:
    """Turns the counts of one run into chances."""

    tally: ShipTally
    systems: Sequence[System]
    widening: float

    def chance(self, by_draw: Array, members: Sequence[int]) -> Estimate:
        items = [item for place in members for item in self.systems[place].items]
        if not any(item.samples or item.fit_samples for item in items):
            return proportion(by_draw.sum(), self.tally.histories)
        chance = chance_in_draws(by_draw, self.tally.histories)
        return chance.widened(self.widening, most=1) if any(item.follows_log for item in items) else chance

    def loss(self, row: int, members: Sequence[int]) -> Loss:
        lost = self.tally.lost[row]
        lasting = self.tally.lasting[row]
        hours = self.tally.short_hours[row].sum() + TOWED_HOURS * lasting.sum()
        return Loss(
            risk=self.chance(lost, members),
            short_stop=self.chance(lost - lasting, members),
            lasting=self.chance(lasting, members),
            hours_at_stake=float(hours / self.tally.histories),
        )


def _function(name: str, loss: Loss | None, serving: Sequence[SystemRisk]) -> FunctionRisk:
    if loss is None:
        return FunctionRisk(name, None, None, None, {})
    chances = {system.model: system.loss.risk.value for system in serving if system.loss}
    total = sum(chances.values()) or 1.0
    shares = {model: chances[model] / total for model in sorted(chances, key=lambda model: -chances[model])}
    return FunctionRisk(name, loss.risk, loss.short_stop, loss.lasting, shares)


def ship_risk(named: Mapping[str, System], crew: Crew, run: Run, widening: float = 0.0) -> ShipRisk:
    """The risk of systems that have one mission. `widening` is what the check against the past calls for."""
    systems = list(named.values())
    if not systems:
        return ShipRisk([_function(name, None, []) for name in FUNCTIONS], [], None, 0, run.seed)
    places = range(len(systems))
    serving = {name: [n for n in places if name in (systems[n].model.serves or ())] for name in FUNCTIONS}
    serving_any = [place for place in places if systems[place].model.serves]
    sets = [*([place] for place in places), *serving.values(), serving_any]
    counts = _Counts(run_ship(systems, crew, sets, run), systems, widening)
    risks = [
        SystemRisk(
            name=system.model.name,
            model=reference,
            units=[item.written.unit or item.name for item in system.items],
            serves=list(system.model.serves or ()),
            risk=counts.chance(counts.tally.failed[place], [place]),
            loss=counts.loss(place, [place]) if system.model.serves else None,
        )
        for place, (reference, system) in enumerate(named.items())
    ]
    functions = []
    for row, (name, members) in enumerate(serving.items(), start=len(systems)):
        loss = counts.loss(row, members) if members else None
        functions.append(_function(name, loss, [risks[place] for place in members]))
    any_function = counts.loss(len(sets) - 1, serving_any) if serving_any else None
    return ShipRisk(functions, risks, any_function, counts.tally.histories, run.seed)
