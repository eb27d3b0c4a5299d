"""Beyond one mission: mean time to first failure (simulated), and steady-state availability (exact).

With c = MTTF + MDT for each component, U = P(top | q = MDT / c), and MTBF = (1 - U) / sum(Birnbaum / c).
Rausand and Høyland (2004), System Reliability Theory.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dss.analyses.diagram import Diagram, small_diagram
from dss.engine import estimates
from dss.engine import layout as at
from dss.engine.build import build
from dss.engine.chunks import TooManyEvents, run_chunk
from dss.engine.crew import crew_of
from dss.engine.running import Run, gather
from dss.estimate import Estimate
from dss.model.fault_tree import static_limits, tree_of
from dss.model.life import integrate
from dss.model.system import System

_FOR_EVER = 1e12


@dataclass(frozen=True)
class WithoutRepair:
    """Exact figures, were nothing ever repaired."""

    reliability: float
    mean_hours_to_failure: float


@dataclass(frozen=True)
class Steady:
    """Exact figures, once the system has settled."""

    unavailability: float
    mtbf_hours: float
    """Mean up time between failures."""
    mttr_hours: float
    component_repair_hours: float
    """The mean down time of a component, weighted by how often each fails."""


@dataclass(frozen=True)
class Outlook:
    """The long-run figures for one way of failing. Those that cannot be had are None."""

    name: str
    mean_hours_to_first_failure: Estimate | None
    without_repair: WithoutRepair | None
    long_run: Steady | None


@dataclass(frozen=True)
class LongRun:
    """How a system does beyond one mission."""

    criteria: list[Outlook]
    histories: int
    seed: int
    notes: list[str]
    is_rough: bool = False
    """Whether it takes an estimate's typical figures as exact."""
    method: str = "time to first failure by simulation; the other figures exact"


def _dependencies(system: System) -> list[str]:
    model = system.model
    items = system.items
    crew = crew_of(system.model)
    found = {
        "standby": any(group.kind == "standby" for group in system.structure.groups.values()),
        "units that run only part of the day": any(item.duty.load < 1 for item in items),
        "a limited crew": crew is not None,
        "ageing that stops while it is down": not model.ages_while_down,
        "a restart that waits for every repair": model.repair.restart != "when-able",
        "common causes": bool(system.common_causes),
        "a stock of spares": any(item.written.spare for item in items),
        "components that are not always repaired": any(
            not i.repair or i.written.repairable < 1 for i in items
        ),
        "imperfect repair or preventive renewal": any(
            item.maintenance.age_kept or item.maintenance.renews for item in items
        ),
    }
    return [name for name, present in found.items() if present]


def _without_repair(system: System, diagram: Diagram) -> WithoutRepair:
    lives = {item.name: (item.failure, item.age) for item in system.items if item.failure}

    def reliability(hours: np.ndarray) -> np.ndarray:
        alike = {(life.key, age): life for life, age in lives.values()}
        failed = {key: life.cdf(hours, key[1]) for key, life in alike.items()}
        return np.asarray(
            1 - diagram.probability({name: failed[life.key, age] for name, (life, age) in lives.items()})
        )

    ends = [float(life.age_at(life.hazard(age) + 40)) - age for life, age in lives.values()]
    last = max(filter(math.isfinite, ends), default=0.0)
    first_knots = {life.knots[min(1, len(life.knots) - 1)] - age for life, age in lives.values()}
    knots = np.unique([0, *np.geomspace(1e-9, 1, 600) * max(last, 1e-9), *(k for k in first_knots if k > 0)])
    return WithoutRepair(
        float(reliability(np.array(system.hours))), float(integrate(reliability, knots[:-1], knots[1:]).sum())
    )


def _steady_state(system: System, criterion: str, diagram: Diagram) -> Steady | None:
    under = set(system.structure.under(system.structure.criteria[criterion]))
    items = [item for item in system.items if item.name in under]
    rates = {
        item.name: 1 / max(item.failure.mean + item.mean_outage, 1e-12) for item in items if item.failure
    }
    down = {item.name: item.mean_outage * rates[item.name] for item in items}
    unavailability = float(diagram.probability(down))
    frequency = sum(slope * rates[name] for name, slope in diagram.birnbaum(down).items())
    if not frequency:
        return None
    repair = sum(down.values()) / sum(rates.values())
    return Steady(unavailability, (1 - unavailability) / frequency, unavailability / frequency, repair)


def _first_failures(system: System, run: Run, notes: list[str]) -> tuple[dict[str, Estimate], int]:
    """Each criterion's mean time to first failure, and the number of histories behind them."""
    if system.model.network and system.model.network.events:
        notes.append("Timed events end with the mission, so there is no time to first failure beyond it.")
        return {}, 0
    program = build([system], crew_of(system.model), horizon=_FOR_EVER).changed(
        stop_at_failure=True, event_limit=300_000
    )
    try:
        tally = gather(partial(run_chunk, program), [program], replace(run, within=None))
    except TooManyEvents:
        notes.append(
            "The first failure is too far off to simulate. The chance of failing on one mission still holds."
        )
        return {}, 0
    found = {}
    for name, sums in zip(program.labels.criteria, tally.criteria, strict=True):
        if sums[at.FAILED] < tally.histories:
            notes.append(f"In some histories '{name}' never fails, so it has no mean time to failure.")
        else:
            found[name] = estimates.mean(
                sums[at.FIRST_FAILURE], sums[at.FIRST_FAILURE + 1], tally.histories, 0
            )
    return found, tally.histories


def long_run(system: System, run: Run) -> LongRun:
    """Simulates the time to first failure, and adds exact figures where the model allows them."""
    notes: list[str] = []
    is_rough = any(item.follows_log for item in system.items)
    if any(item.samples for item in system.items):
        notes.append(
            "These figures take each life and age from the log at its typical value, as if it were known."
        )
        system = system.at_typical_figures()
    if any(item.duty.out_until for item in system.items):
        notes.append("These figures take every unit to be in service, though one is out now.")
        system = system.all_in_service()
    first, histories = _first_failures(system, run, notes)
    if system.model.is_dynamic:
        notes.append("A network or process has no exact long-run figures.")
        name = system.model.name
        return LongRun([Outlook(name, first.get(name), None, None)], histories, run.seed, notes, is_rough)
    dependencies = _dependencies(system)
    if dependencies:
        notes.append(f"There are no exact long-run figures, because the model has {', '.join(dependencies)}.")
    is_exact = not static_limits(system) and all(item.duty.load == 1 for item in system.items)
    needs_diagram = is_exact or not dependencies
    criteria = []
    for name in system.structure.criteria:
        diagram = small_diagram(tree_of(system, criterion=name)) if needs_diagram else None
        if needs_diagram and not diagram:
            notes.append(f"'{name}' is too interlinked for exact figures.")
        unrepaired = _without_repair(system, diagram) if diagram and is_exact else None
        steady = _steady_state(system, name, diagram) if diagram and not dependencies else None
        criteria.append(Outlook(name, first.get(name), unrepaired, steady))
    return LongRun(criteria, histories, run.seed, notes, is_rough)
