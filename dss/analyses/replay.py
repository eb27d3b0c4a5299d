"""One history, event by event, so that a model can be checked by hand."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dss.descriptions import FailureModel, PowerLaw
from dss.engine import layout
from dss.engine.build import build
from dss.engine.chunks import execute
from dss.engine.crew import crew_of
from dss.engine.program import Labels, Program
from dss.engine.running import MAX_HISTORIES, Run, announcing_compile
from dss.errors import InputError
from dss.model.life import Life
from dss.model.system import Item, System

SYSTEM = "system"
_TRIAL_HISTORIES = 32
_MOST_EVENTS = 1e6
_MOST_SEARCHED = 50_000
_AT_MEAN = FailureModel(name="mean", parameters=(), closed_form=lambda hours: PowerLaw(0.0, location=hours))


@dataclass(frozen=True)
class Change:
    """A component, or the system, enters a state."""

    hours: float
    name: str
    state: str
    failed: bool
    giving_output: bool


@dataclass(frozen=True)
class Replay:
    """What happened in one history. Each variable has pairs of an hour and a value."""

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

    return replace(
        item,
        written=item.written.model_copy(update={"demand_failure": 0.0, "repairable": 1.0}),
        failure=fixed(item.failure),
        repair=fixed(item.repair),
        wait=fixed(item.wait),
        startup=fixed(item.startup),
    )


def _first_failing(program: Program, seed: int) -> int:
    """The first history that fails, among as many as a moment's work allows; or else the first of all."""
    trial = execute(program, seed, 0, _TRIAL_HISTORIES)
    events_a_history = trial["events"] / _TRIAL_HISTORIES + program.values["n_components"]
    count = int(min(_MOST_EVENTS / events_a_history, _MOST_SEARCHED)) + 1
    outcomes = np.zeros((2, program.values["n_watches"], count))
    execute(program, seed, 0, count, outcomes)
    _, has_failed = outcomes
    return int(np.argmax(has_failed[0])) + 1


class _Traced(NamedTuple):
    """A row of the kernel's trace. `kind` says whether `number` is that of a component or of a variable."""

    hours: float
    kind: int
    number: int
    phase: int
    state: int
    value: float


def _state_name(row: _Traced, labels: Labels) -> str:
    state = None if row.state == layout.NONE else labels.states[row.state]
    if row.phase >= layout.RENEWING:
        return "being renewed"
    if row.phase == layout.WORKING:
        return state or ("running" if row.value == 1 else "idle")
    if row.phase == layout.OUT_OF_SERVICE:
        return layout.PHASES[row.phase]
    return f"{state or 'failed'}, {layout.PHASES[row.phase]}"


def _gives_output(row: _Traced, program: Program) -> bool:
    if row.state == layout.NONE:
        return row.value == 1
    return bool(program.arrays["states"]["output"][row.state].any())


def _changes(trace: list[_Traced], program: Program) -> list[Change]:
    labels = program.labels
    changes = []
    down = "down"
    last_shown: dict[int, str] = {}
    for row in trace:
        if row.kind == layout.TRACE_VARIABLE:
            if row.state:  # it has reached a limit, which names the outage that follows
                down = f"down: {labels.modes[row.state]}"
        elif row.kind == layout.TRACE_SYSTEM:
            is_down = bool(row.state)
            changes.append(Change(row.hours, SYSTEM, down if is_down else "up", is_down, not is_down))
            down = "down"
        else:
            words = _state_name(row, labels)
            if last_shown.get(row.number) != words:
                last_shown[row.number] = words
                failed = row.phase != layout.WORKING
                changes.append(
                    Change(
                        row.hours, labels.components[row.number], words, failed, _gives_output(row, program)
                    )
                )
    return changes


def replay(system: System, run: Run, history: int | None = None, at_mean: bool = False) -> Replay:
    """Replays a history. They count from 1, and with none named it is the first in which the system fails."""
    if history is not None and not 1 <= history <= MAX_HISTORIES:
        raise InputError(f"the history's number must be from 1 to {MAX_HISTORIES:,}.")
    if at_mean:
        system = replace(system.at_typical_figures().with_items(_at_mean), common_causes={}, turns={})
        history = 1
    program = build([system], crew_of(system.model))
    with announcing_compile(run):
        history = history or _first_failing(program, run.seed)
        tracing = program.changed(tracing=True, sample_hours=system.hours / 400)
        sim = execute(tracing, run.seed, history - 1, 1)
    trace = [_Traced(*row) for row in sim["trace"][: sim["n_traced"]].tolist()]

    names = program.labels.variables
    variables: dict[str, list[tuple[float, float]]] = {name: [] for name in names}
    for row in trace:
        if row.kind == layout.TRACE_VARIABLE:
            variables[names[row.number]].append((row.hours, row.value))
    notes = []
    if len(trace) == layout.TRACE_ROWS:
        notes.append(f"The trace stops at its limit of {layout.TRACE_ROWS:,} rows.")
    return Replay(
        mission_hours=system.hours,
        events=_changes(trace, program),
        variables=variables,
        units={variable.name: variable.unit for variable in system.variables},
        seed=run.seed,
        method="every time at its mean, with no chance failures"
        if at_mean
        else f"simulated history {history}",
        notes=notes,
    )
