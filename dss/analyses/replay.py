"""One history, event by event, so that a model can be checked by hand."""

from dataclasses import dataclass, replace

from dss.descriptions import FailureModel, PowerLaw
from dss.engine import layout
from dss.engine.build import build
from dss.engine.chunks import execute
from dss.engine.crew import crew_of
from dss.engine.running import Run, announcing_compile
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
    return f"{state or 'failed'}, {layout.PHASES[phase]}"


def replay(system: System, run: Run, history: int = 0, at_mean: bool = False) -> Replay:
    if not 0 <= history < 10**9:
        raise InputError("the history's number must be from 1 to 1,000,000,000.")
    if at_mean:
        system = replace(system.with_items(_at_mean), common_causes={})
    program = build([system], crew_of(system.model)).changed(tracing=True, sample_hours=system.hours / 400)
    with announcing_compile(run):
        sim = execute(program, run.seed, history, 1)
    labels, events = program.labels, []
    variables: dict[str, list[tuple[float, float]]] = {name: [] for name in labels.variables}
    mode, shown = "", dict[int, str]()
    for hours, kind, index, phase, state, value in sim["trace"][: sim["n_traced"]].tolist():
        if kind == layout.TRACE_VARIABLE:
            variables[labels.variables[index]].append((hours, value))
            mode = f": {labels.modes[state]}" if state else mode
        elif kind == layout.TRACE_SYSTEM:
            events.append(Change(hours, SYSTEM, f"down{mode}" if state else "up", bool(state)))
            mode = ""
        else:
            words = _state_name(phase, None if state == layout.NONE else labels.states[state], value)
            if shown.get(index) != words:
                shown[index] = words
                events.append(Change(hours, labels.components[index], words, phase != layout.WORKING))
    notes = [f"The trace stops at its limit of {layout.TRACE_ROWS:,} rows."] * int(
        sim["n_traced"] == layout.TRACE_ROWS
    )
    method = (
        "every time at its mean, with no chance failures" if at_mean else f"simulated history {history + 1}"
    )
    units = {variable.name: variable.unit for variable in system.variables}
    return Replay(system.hours, events, variables, units, run.seed, method, notes)
