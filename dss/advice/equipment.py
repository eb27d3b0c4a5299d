"""A ship's equipment type by type, with all that the advice on each needs to know."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from dss.advice.effects import Effect
from dss.advice.packages import BY_RULE
from dss.analyses.installed import InstalledType, Member
from dss.descriptions import Array, ComponentType
from dss.files import slug
from dss.model.life import Life
from dss.model.samples import DRAWS, lognormal_factors, seeded_rng
from dss.ship.money import Money
from dss.ship.parts import CYLINDER
from dss.ship.routines import Effort, Routine, UsualEfforts, effort_of, inspection_routine
from dss.workspace.logs import Logs
from dss.workspace.prices import ShipPrices, Usage
from dss.workspace.snapshot import Snapshot

SURE_ENOUGH = 0.8
"""A change is advised only if it pays with at least this chance."""
SURE_FOR_LESS_CARE = 0.95
WORTH_MAN_HOURS = 10
"""The least saving that is worth a change, as the price of so many man-hours."""
_WORTH_SHARE = 0.03


def is_worth_a_change(saving: Array, present_cost: Array, least: float, is_less_care: bool) -> bool:
    """Whether a saving is large and sure enough. Nobody rewrites a job list for less than `least`."""
    is_large = saving.mean() >= max(least, _WORTH_SHARE * present_cost.mean())
    return bool(is_large and np.mean(saving > 0) >= (SURE_FOR_LESS_CARE if is_less_care else SURE_ENOUGH))


@dataclass(frozen=True, eq=False)
class EquipmentType(InstalledType):
    """All the units of one type aboard, with what their jobs take and what their breakdowns do to her."""

    routine: Routine | None
    efforts: UsualEfforts
    effect_of: Callable[[Member], Effect]
    """What one breakdown of a member does to the ship. The first call simulates."""
    warning_hours: float
    """The running time from first sign to breakdown: the P-F interval."""
    warning_is_stated: bool
    is_logged: bool
    """Whether her own history, or a figure in her model, tells how often it fails."""
    parts: Sequence["EquipmentType"]
    breakdowns_by_part: Mapping[str, Array]
    """Each part that the fleet's breakdowns name -> its share of `breakdowns`, the largest first."""

    @property
    def effect(self) -> Effect:
        """What one breakdown does to the ship, as a mean over its units."""
        each = list({member.name: self.effect_of(member) for member in self.members}.values())
        return Effect(fmean(effect.stops for effect in each), fmean(effect.hours for effect in each))

    def _usage(self, effort: Effort, job: str, prices: ShipPrices) -> Usage:
        """A job in each draw. An assumed cost may be out by four times either way, and a logged one less."""
        error = lognormal_factors(f"{self.subject} {job}") ** (1.0 if effort.cost_is_assumed else 0.25)
        error = error / error.mean()
        return {"parts_cost": prices.convert(effort.cost) * error, "man_hours": effort.man_hours * error}

    def one_repair(self, prices: ShipPrices) -> Usage:
        """What one repair takes."""
        return self._usage(self.efforts.repair, "repair", prices)

    def one_overhaul(self, prices: ShipPrices) -> Usage:
        """What one overhaul takes."""
        return {**self._usage(self.efforts.overhaul, "overhaul", prices), "overhauls": 1.0}

    def one_breakdown(self, prices: ShipPrices) -> Usage:
        """What one breakdown takes: the repair, and the ship's time that it loses."""
        lost = self.effect.hours * lognormal_factors(f"{self.name} effect")
        return {**self.one_repair(prices), "off_hire_hours": lost, "breakdowns": 1.0}


def _types_own(usual: Effort, described: ComponentType | None, job: str) -> Effort:
    """A job's usual effort, with the figures that the type's plugin gives in its place."""
    if not described:
        return usual
    given = described.effort
    cost = given.get(f"{job}_cost")
    return Effort(
        man_hours=given.get(f"{job}_man_hours", usual.man_hours),
        hours=given.get(f"{job}_hours", usual.hours),
        cost=(Money(cost, described.currency),) if cost else usual.cost,
    )


def efforts_of_type(name: str, vessel: str, known: Snapshot) -> UsualEfforts:
    """What a type's jobs take: as stated, else by the fleet's log, else as its plugin assumes."""
    described = known.logs.described(name)
    usual = known.norms.efforts
    repair = effort_of(known.logs.jobs_done(name, "failure"), _types_own(usual.repair, described, "repair"))
    overhaul = effort_of(
        known.logs.jobs_done(name, "overhaul"), _types_own(usual.overhaul, described, "overhaul")
    )
    return _as_stated(replace(usual, repair=repair, overhaul=overhaul), name, vessel, known)


def _as_stated(efforts: UsualEfforts, subject: str, vessel: str, known: Snapshot) -> UsualEfforts:
    """Some efforts with the costs that the user has stated in their place."""
    stated = known.facts_of(subject)
    if stated.overhaul_cost:
        cost = Money(stated.overhaul_cost, stated.currency, vessel)
        efforts = replace(efforts, overhaul=replace(efforts.overhaul, cost=(cost,), cost_is_assumed=False))
    if stated.breakdown_cost:
        cost = Money(stated.breakdown_cost, stated.breakdown_currency, vessel)
        efforts = replace(efforts, repair=replace(efforts.repair, cost=(cost,), cost_is_assumed=False))
    return efforts


def _part_of(whole: EquipmentType, part: InstalledType, vessel: str, known: Snapshot) -> EquipmentType:
    """One of a type's parts. Until the log prices a renewal, it is assumed to take as much as a repair."""
    assert part.members[0].unit
    parts = known.logs.estimates.parts_of(part.members[0].unit)
    key = parts.records.names.key_of(part.part)
    repair = effort_of(parts.failures_of(key), whole.efforts.repair)
    renewal = effort_of(parts.renewals_of(key), repair)
    efforts = _as_stated(replace(whole.efforts, repair=repair, overhaul=renewal), part.subject, vessel, known)
    jobs = parts.jobs_aboard(vessel, key)
    is_ruled = any(each.importance in BY_RULE for each in known.logs.job_types.of_jobs(jobs))
    members = [replace(each, is_for_safety=each.is_for_safety or is_ruled) for each in part.members]
    return replace(whole, **vars(replace(part, members=members)), efforts=efforts, breakdowns_by_part={})


def _breakdowns_by_part(installed: InstalledType, logs: Logs) -> dict[str, Array]:
    """A part with no life of its own has a Dirichlet share of the rest, by how often the log names it."""
    unit = next((member.unit for member in installed.members if member.unit), None)
    if not unit:
        return {}
    parts = logs.estimates.parts_of(unit)
    by_part = {part.part: part.breakdowns for part in installed.parts}
    failures = parts.failures_of(None) if by_part else logs.jobs_done(installed.name, "failure")
    named = (parts.records.names.named(each.part, each.title) for each in failures)
    cylinder = parts.records.names.key_of(CYLINDER)  # which is a place, and nothing that can be ordered
    counts = Counter(parts.records.name_of(each.key) for each in named if each and each.key != cylinder)
    names = sorted(counts)
    if not names and not by_part:
        return {}
    unnamed = len(failures) - counts.total() + 1
    shares = seeded_rng(installed.name, "parts").dirichlet([*map(counts.__getitem__, names), unnamed], DRAWS)
    rest = np.maximum(installed.breakdowns - sum(by_part.values()), 0)
    for name, share in zip(names, shares.T, strict=False):
        by_part[name] = by_part.get(name, 0) + share * rest
    return dict(sorted(by_part.items(), key=lambda pair: -pair[1].mean()))


def equipment_type(
    installed: InstalledType, effect_of: Callable[[Member], Effect], vessel: str, known: Snapshot
) -> EquipmentType:
    """Adds what the logs, the plugins and the user say of one of a vessel's types."""
    name = installed.name
    logs = known.logs
    fleet = logs.equipment.fleet
    described = logs.described(name)
    aboard = [member.unit for member in installed.members if member.unit]
    efforts = efforts_of_type(name, vessel, known)
    warning_hours = known.norms["warning_days"] * installed.hours_per_day
    delay = (described.inspection or {}).get("delay") if described else None
    if delay:
        warning_hours = Life.read(delay, known.catalog).mean * math.log(2)  # the median, were it exponential
    stated_warning = known.facts_of(name).warning_hours
    history = fleet.history_periods.get(slug(vessel))
    has_history = bool(aboard) and logs.has_history_of(name, vessel)
    whole = EquipmentType(
        **vars(installed),
        breakdowns_by_part=_breakdowns_by_part(installed, logs),
        routine=inspection_routine(aboard, installed.hours_per_day, history, efforts, logs.naming),
        efforts=efforts,
        effect_of=effect_of,
        warning_hours=stated_warning or warning_hours,
        warning_is_stated=bool(stated_warning),
        is_logged=has_history or not any(member.item.follows_log for member in installed.members),
    )
    return replace(whole, parts=[_part_of(whole, part, vessel, known) for part in installed.parts])
