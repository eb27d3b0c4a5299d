"""One history, event by event, so that a model can be checked by hand."""

from dataclasses import dataclass, replace

import numpy as np

from dss.descriptions import FailureModel, PowerLaw
from dss.engine import layout
from dss.engine.build import build
from dss.engine.chunks import execute
from dss.engine.crew import crew_of
from dss.engine.program import Program
from dss.engine.running import MAX_HISTORIES, Run, announcing_compile
from dss.errors import InputError
from dss.model.life import Life
from dss.model.system import Item, System

SYSTEM = "system"
_AT_MEAN = FailureModel(name="mean", parameters=(), closed_form=lambda hours: PowerLaw(0.0, location=hours))


@dataclass(frozen=True)
class Change:
    hours: float
    name: str
    state: str
    failed: bool
    giving_output: bool


@dataclass(frozen=True)
class Replay:
    mission_hours: float
    events: list[Change]
    variables: dict[str, list[tuple[float, float]]]
    units: dict[str, str]
    seed: int
    method: str
    notes: list[str]


def _at_mean(item: Item) -> Item:
    def fixed(life: Life | None) -> Life | None:
        return life and Life(_AT_MEAN, {"hours": life.mean})

    written = item.written.model_copy(update={"demand_failure": 0.0, "repairable": 1.0})
    stages = {stage: fixed(getattr(item, stage)) for stage in ("failure", "repair", "wait", "startup")}
    return replace(item, written=written, **stages)  # type: ignore[arg-type]


def _state_name(phase: int, state: str | None, pace: float) -> str:
    if phase >= 8:
        return "being renewed"
    if phase == layout.WORKING:
        return state or ("running" if pace == 1 else "idle")
    if phase == layout.OUT_OF_SERVICE:
        return layout.PHASES[phase]
    return f"{state or 'failed'}, {layout.PHASES[phase]}"


def _first_failing(program: Program, seed: int) -> int:
    """Among as many histories as a moment's work allows; or else the first."""
    count = (
        int(
            min(
                1e6 * 32 / (execute(program, seed, 0, 32)["events"] + 32 * program.values["n_components"]),
                50_000,
            )
        )
        + 1
    )
    outcomes = np.zeros((2, program.values["n_watches"], count))
    execute(program, seed, 0, count, outcomes)
    return int(np.argmax(outcomes[1, 0])) + 1


def replay(system: System, run: Run, history: int | None = None, at_mean: bool = False) -> Replay:
    """Histories count from 1. With none named, it is the first in which the system fails."""
    if history is not None and not 1 <= history <= MAX_HISTORIES:
        raise InputError(f"the history's number must be from 1 to {MAX_HISTORIES:,}.")
    if at_mean:
        system = replace(system.at_typical_figures().with_items(_at_mean), common_causes={}, turns={})
        history = 1
    program = build([system], crew_of(system.model))
    with announcing_compile(run):
        history = history or _first_failing(program, run.seed)
        sim = execute(
            program.changed(tracing=True, sample_hours=system.hours / 400), run.seed, history - 1, 1
        )
    labels = program.labels
    events = []
    variables: dict[str, list[tuple[float, float]]] = {name: [] for name in labels.variables}
    mode = ""
    shown = dict[int, str]()
    for hours, kind, index, phase, state, value in sim["trace"][: sim["n_traced"]].tolist():
        if kind == layout.TRACE_VARIABLE:
            variables[labels.variables[index]].append((hours, value))
            mode = f": {labels.modes[state]}" if state else mode
        elif kind == layout.TRACE_SYSTEM:
            events.append(Change(hours, SYSTEM, f"down{mode}" if state else "up", bool(state), not state))
            mode = ""
        else:
            words = _state_name(phase, None if state == layout.NONE else labels.states[state], value)
            if shown.get(index) != words:
                shown[index] = words
                gives = (
                    value == 1
                    if state == layout.NONE
                    else bool(program.arrays["states"]["output"][state].any())
                )
                events.append(Change(hours, labels.components[index], words, phase != layout.WORKING, gives))
    notes = [f"The trace stops at its limit of {layout.TRACE_ROWS:,} rows."] * int(
        sim["n_traced"] == layout.TRACE_ROWS
    )
    method = "every time at its mean, with no chance failures" if at_mean else f"simulated history {history}"
    units = {variable.name: variable.unit for variable in system.variables}
    return Replay(system.hours, events, variables, units, run.seed, method, notes)
