"""Optimal crew size (the machine-repair problem), by simulation on common random numbers.

The best crew has the least pay + price * E[downtime]. A hire breaks even at extra pay / hours saved.
Jardine and Tsang (2013), Maintenance, Replacement, and Reliability.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from dss.analyses.costs import Pricing, pricing
from dss.engine.crew import Crew, Person, crew_from_ranks
from dss.engine.paired import Case, Paired, Weights
from dss.engine.running import Run
from dss.errors import InputError
from dss.estimate import Estimate
from dss.model.schema import Rank, Staffing
from dss.model.system import System
from dss.registry import Catalog

MAX_OPTIONS = 60
_NEGLIGIBLE = 0.001
"""The share of the downtime below which a saving counts as none, however sure it is."""


@dataclass(frozen=True)
class Level:
    """One crew: what it costs, and the downtime that it leaves."""

    lineup: str
    staff: int
    ranks: list[str]
    repairers: int
    staff_cost: float
    downtime_hours: Estimate
    unreliability: Estimate
    """The first system's chance of failing."""
    total_cost: float
    total_cost_interval: Estimate
    safely_manned: bool
    hours_saved: Estimate | None = None
    """The downtime saved by the last person hired."""
    break_even_price: Estimate | None = None
    """The price of an hour's downtime at which that person pays their way."""
    efficient: bool = False
    tied_with_best: bool = False


@dataclass(frozen=True)
class StaffingResult:
    """Every crew that was tried, and the best of those that are safely manned."""

    systems: list[str]
    mission_hours: float
    currency: str
    downtime_price: float
    levels: list[Level]
    """The crews of the first line-up, which `recommended` is of too."""
    recommended: int | None
    other_levels: list[Level]
    best: Level
    histories: int
    seed: int
    notes: list[str]
    method: str = "simulation on common random numbers"


class _Option(NamedTuple):
    """A crew to be tried: the first so many people of a line-up."""

    lineup: str
    ranks: list[str]


def _options(staffing: Staffing) -> list[_Option]:
    lineups = staffing.lineups
    if not lineups:
        ranks = staffing.on_board or list(staffing.ranks) or [""]
        size = min(max(len(ranks), staffing.on_watch + 4, staffing.safe_manning + 1), MAX_OPTIONS)
        further = [ranks[-1]] * (size - len(ranks))
        lineups = {"engineers": ranks + further}
    options = [
        _Option(name, ranks[:size]) for name, ranks in lineups.items() for size in range(1, len(ranks) + 1)
    ]
    if len(options) > MAX_OPTIONS:
        raise InputError(f"staffing.lineups: they make over {MAX_OPTIONS} crews to compare. Shorten them.")
    if all(len(option.ranks) < staffing.safe_manning for option in options):
        raise InputError(
            f"staffing: no line-up reaches the safe manning of {staffing.safe_manning}. Lengthen one."
        )
    return options


def _staff_quantities(ranks: Sequence[str], staffing: Staffing, hours: float) -> dict[str, float]:
    people = [staffing.ranks.get(rank, Rank()) for rank in ranks]
    hourly = [person.hourly_pay if person.daily_pay is None else person.daily_pay / 24 for person in people]
    pay = sum(rate or 0 for rate in hourly) * hours
    return {
        "hours": hours,
        "staff": len(ranks),
        "pay": pay,
        "unpriced_person_hours": hourly.count(None) * hours,
    }


def _downtime_cost(prices: Pricing, hours: float, downtime: float) -> float:
    return float(prices.total(hours=hours, downtime_hours=downtime)[0] - prices.total(hours=hours)[0])


def _ranks_needed(systems: Sequence[System]) -> set[str]:
    return {rank for system in systems for item in system.items for rank in item.written.rank}


def _behaviour(crew: Crew, systems: Sequence[System]) -> Hashable:
    """A key that is equal for two crews that would do the same repairs at the same times."""
    needed = _ranks_needed(systems)
    items = [item for system in systems for item in system.items]
    most_at_work = sum(item.written.people for item in items if item.repair or item.written.renewal_hours)
    anyone_any_time = not needed and all(person.works == Person().works for person in crew.people)
    if anyone_any_time and len(crew.people) - crew.on_watch >= most_at_work:
        return "no job ever waits"
    return tuple(
        sorted((person.rank if person.rank in needed else "", person.works) for person in crew.people)
    )


def _with_last_hire(level: Level, before: Level, saved: Estimate) -> Level:
    extra = level.staff_cost - before.staff_cost
    price = None
    if saved.low > _NEGLIGIBLE * before.downtime_hours.value:
        price = Estimate(extra / saved.value, extra / saved.high, extra / saved.low)
    return replace(level, hours_saved=saved, break_even_price=price)


def _merit(level: Level) -> tuple[bool, float]:
    """A sort key, the best first. A crew with nobody to repair comes last, however cheap."""
    return (level.repairers == 0, level.total_cost)


class _Sweep:
    """Every crew, run on the same random numbers. Crews are known by their place in `options`."""

    def __init__(self, systems: Sequence[System], prices: Sequence[Pricing], run: Run) -> None:
        self.hours = systems[0].hours
        self.staffing = systems[0].model.staffing
        self.prices = prices
        self.options = _options(self.staffing)
        crews = [crew_from_ranks(ranks, self.staffing) for _, ranks in self.options]
        # Crews that differ only in pay behave alike, so each kind is simulated once.
        kinds = [_behaviour(crew, systems) for crew in crews]
        distinct = list(dict.fromkeys(kinds))
        self.paired = Paired([Case(systems, crews[kinds.index(kind)]) for kind in distinct], run)
        self.program = [distinct.index(kind) for kind in kinds]
        self.every_hour = Case(systems, None).tops
        self.hour_price = {
            top: _downtime_cost(each, self.hours, 1.0)
            for top, each in zip(self.every_hour, prices, strict=True)
        }

    def level(self, crew: int) -> Level:
        lineup, ranks = self.options[crew]
        program = self.program[crew]
        staff_cost = float(self.prices[0].total(**_staff_quantities(ranks, self.staffing, self.hours))[0])
        total = staff_cost + sum(
            _downtime_cost(prices, self.hours, self.paired.downtime(program, {top: 1}).value)
            for prices, top in zip(self.prices, self.every_hour, strict=True)
        )
        priced = self.paired.downtime(program, self.hour_price)
        return Level(
            lineup=lineup,
            staff=len(ranks),
            ranks=[rank or "engineer" for rank in ranks],
            repairers=max(len(ranks) - self.staffing.on_watch, 0),
            staff_cost=staff_cost,
            downtime_hours=self.paired.downtime(program, self.every_hour),
            unreliability=self.paired.unreliability(program),
            total_cost=total,
            total_cost_interval=priced.plus(total - priced.value),
            safely_manned=len(ranks) >= self.staffing.safe_manning,
        )

    def excess(self, crew: int, other: int, weights: Weights) -> Estimate:
        return self.paired.change(self.program[crew], self.program[other], weights)

    def levels(self) -> list[Level]:
        levels = [self.level(crew) for crew in range(len(self.options))]
        allowed = [crew for crew, level in enumerate(levels) if level.safely_manned]
        best = min(allowed, key=lambda crew: _merit(levels[crew]))
        for crew, level in enumerate(levels):
            if level.staff > 1:
                level = _with_last_hire(level, levels[crew - 1], self.excess(crew - 1, crew, self.every_hour))
            if level.safely_manned:
                cheaper = (other for other in allowed if levels[other].staff_cost < level.staff_cost)
                margin = _NEGLIGIBLE * level.downtime_hours.value
                beaten = any(self.excess(other, crew, self.every_hour).low <= margin for other in cheaper)
                extra_pay = level.staff_cost - levels[best].staff_cost
                gap = self.excess(crew, best, self.hour_price).plus(extra_pay)
                tied = level.repairers > 0 and not gap.excludes_zero and level.ranks != levels[best].ranks
                level = replace(level, efficient=not beaten or crew == best, tied_with_best=tied)
            levels[crew] = level
        return levels


def _check_shared(systems: Sequence[System], prices: Sequence[Pricing]) -> None:
    if len({each.currency for each in prices}) > 1:
        raise InputError("these systems are priced in different currencies. Give them the same one.")
    missing = _ranks_needed(systems) - systems[0].model.staffing.ranks.keys()
    if missing:
        raise InputError(
            f"a repair needs the rank '{min(missing)}'. Add it to the first system's staffing.ranks."
        )


def _notes(systems: Sequence[System], sweep: _Sweep, best: Level) -> list[str]:
    notes = [note for system in systems for note in system.notes]
    notes += [
        f"{s.model.name} was run for the first system's {sweep.hours:,g} h."
        for s in systems
        if s.hours != sweep.hours
    ]
    if not any(item.repair for system in systems for item in system.items):
        notes.append("Nothing here has a repair time, so the size of the crew makes no difference.")
    largest = max(len(option.ranks) for option in sweep.options)
    if best.staff == largest and largest > sweep.staffing.safe_manning:
        notes.append(
            "The largest crew tried is the best, so a larger one may be better still. Lengthen the line-up."
        )
    unpriced = any(
        _staff_quantities(ranks, sweep.staffing, 1)["unpriced_person_hours"] for _, ranks in sweep.options
    )
    for number, prices in enumerate(sweep.prices):
        notes += prices.note(() if unpriced and number == 0 else _pay_prices(prices))
    return list(dict.fromkeys(notes))


def staff(systems: Sequence[System], run: Run, catalog: Catalog) -> StaffingResult:
    """Compares crews. The first system gives the crew, the pay and the mission, and all share its people."""
    prices = [pricing("staffing", system.model.costs, catalog) for system in systems]
    _check_shared(systems, prices)
    sweep = _Sweep([replace(system, hours=systems[0].hours) for system in systems], prices, run)
    levels = sweep.levels()
    best = min((level for level in levels if level.safely_manned), key=_merit)
    first = [level for level in levels if level.lineup == levels[0].lineup]
    advised = min((level for level in first if level.safely_manned), key=_merit, default=None)
    return StaffingResult(
        systems=[system.model.name for system in systems],
        mission_hours=sweep.hours,
        currency=prices[0].currency,
        downtime_price=sweep.hour_price[0],
        levels=first,
        recommended=advised.staff if advised else None,
        other_levels=levels[len(first) :],
        best=best,
        histories=sweep.paired.histories,
        seed=run.seed,
        notes=[*_notes(systems, sweep, best), *sweep.paired.notes],
    )


def _pay_prices(prices: Pricing) -> tuple[str, ...]:
    """The assumed prices that matter only for people whose pay is not stated."""
    used = {"hours": 1, "staff": 1, "pay": 1, "downtime_hours": 1}

    def matters(name: str) -> bool:
        doubled = replace(prices, prices={**prices.prices, name: 2 * prices.prices[name]})
        return bool(doubled.total(**used)[0] != prices.total(**used)[0])

    return tuple(name for name in prices.assumed if not matters(name))
