"""Gathers an inspection's inputs: from the model file, else the logs, else the type's defaults."""

import math
from collections import ChainMap, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from statistics import fmean
from typing import Any

import numpy as np

from dss.calculators.delay_time import Defects
from dss.errors import InputError, at
from dss.fitting.delay_time import DelayFit, fit_delay
from dss.fitting.history import History
from dss.model.evidence import IN_FILE, Evidence
from dss.model.life import Life
from dss.model.reading import checked
from dss.model.schema import Inspection
from dss.ship.names import Naming

_NEEDED = ("defect_rate", "delay", "inspection_hours", "breakdown_hours")
_RARELY = 0.05
_ASSUMED_DELAY = (
    "The log does not show how long a defect takes from first sign to breakdown, so {:,.0f} running hours "
    "on average is assumed. The interval rests on that: enter your own figure (delay_usually_hours)."
)
_Layers = dict[str, Mapping[str, Any]]
"""A source -> the keys of an inspection that come from it. The most trusted source is first."""


def _from_experience(written: Inspection, family: str) -> dict[str, Any] | None:
    """A Weibull delay from experience. 'Usually' is the median, and 'rarely' is one time in twenty."""
    usually = written.delay_usually_hours
    rarely = written.delay_rarely_below_hours
    if usually is None and rarely is None:
        return None
    if usually is None or rarely is None or rarely >= usually or written.delay:
        raise InputError("give delay_usually_hours with a smaller delay_rarely_below_hours, or else a delay.")
    shape = math.log(math.log(2) / -math.log1p(-_RARELY)) / math.log(usually / rarely)
    return {"model": family, "shape": shape, "scale": usually / math.log(2) ** (1 / shape)}


def _from_log(kind: str, history: History, fit: DelayFit | None, family: str) -> _Layers:
    values: dict[str, Any] = {}
    for key, event in (("inspection_hours", "inspection"), ("breakdown_hours", "failure")):
        if history.job_hours[event]:
            values[key] = fmean(history.job_hours[event])
    source = f"from the log of {kind}"
    if fit:
        source += f": {fit.record.all_breakdowns} breakdowns, {fit.record.defects.total()} defects"
        source += f", {fit.record.rounds.total()} inspections"
        values["defect_rate"] = fit.bounds["defect_rate"].value
        values["delay"] = {
            "model": family,
            "shape": fit.bounds["shape"].value,
            "scale": fit.bounds["scale"].value,
        }
        values["present_interval_hours"] = fit.usual_interval_hours
    return {source: values}


def _rate_behind_breakdowns(written: Inspection, history: History, evidence: Evidence) -> dict[str, Any]:
    """The defect rate that gives a log's breakdowns under its own inspections, where it lists no finds."""
    hours = sum(span.end - span.start for span in history.spans)
    breakdowns = sum(len(span.failures) for span in history.spans)
    looks = [
        sorted({mark.clock for mark in span.marks if mark.event == "inspection"}) for span in history.spans
    ]
    gaps = np.array([later - earlier for clocks in looks for earlier, later in pairwise(clocks)])
    if not breakdowns or not hours or not written.delay:
        return {}
    if gaps.sum() < hours / 2:  # hardly inspected, so every defect became a breakdown
        return {"defect_rate": breakdowns / hours, "present_interval_hours": None}
    delay = Life.read(written.delay, evidence.catalog)
    defects = Defects(1.0, delay, 0.0, 0.0, written.detection, written.missed == "retry")
    missed = float(np.average(defects.share_breaking_down(gaps), weights=gaps))
    if missed < 1e-3:
        raise InputError(
            "with so long from first sign to breakdown, "
            "the logged inspections would have prevented the logged breakdowns. "
            "Give a shorter time, or a lower chance that an inspection finds a defect."
        )
    return {"defect_rate": breakdowns / hours / missed, "present_interval_hours": float(np.median(gaps))}


def _merged(layers: _Layers) -> Inspection:
    """The inspection in which each key has its value from the first layer that has it."""
    return checked(Inspection, dict(ChainMap(*map(dict, layers.values()))))


def _sources(layers: _Layers) -> str:
    """Says where each of the needed inputs came from."""
    keys_by_source: dict[str, list[str]] = defaultdict(list)
    for key in _NEEDED:
        source = next(source for source, values in layers.items() if key in values)
        keys_by_source[source].append(key.replace("_", " "))
    return "; ".join(f"{', '.join(keys)} {source}" for source, keys in keys_by_source.items())


def _with_fit(defects: Defects, fit: DelayFit, written: Inspection) -> Defects:
    """Adds what is unknown about the inputs that came from the fit."""
    fitted = []
    if not written.defect_rate:
        fitted.append("defect_rate")
    if not written.delay:
        fitted += ["scale", "shape"]
    draws = tuple({key: draw[key] for key in fitted} for draw in fit.draws)
    bounds = {key: fit.bounds[key] for key in fitted}
    return replace(defects, draws=draws, bounds=bounds)


def _defects(full: Inspection, layers: _Layers, evidence: Evidence, notes: list[str]) -> Defects:
    if not (full.defect_rate and full.delay and full.inspection_hours and full.breakdown_hours):
        missing = " and ".join(key for key in _NEEDED if not getattr(full, key))
        raise InputError(" ".join([f"it needs {missing}. State them, or give a type that has them.", *notes]))
    with at("delay"):
        delay = Life.read(full.delay, evidence.catalog)
    return Defects(
        rate=full.defect_rate,
        delay=delay,
        inspection_hours=full.inspection_hours,
        breakdown_hours=full.breakdown_hours,
        detection=full.detection,
        retries=full.missed == "retry",
        rate_after_mending=full.rate_after_mending,
        growth_per_hour=full.rate_growth_per_1000_hours / 1000,
        overhaul_every_hours=full.overhaul_every_hours,
        source=_sources(layers),
        notes=tuple(notes),
    )


def gather_inputs(
    written: Inspection, evidence: Evidence, history_for: Callable[[str], History | None], naming: Naming
) -> tuple[Inspection, Defects]:
    """Completes an inspection as written. `history_for` gives the log of a type, if there is one."""
    family = evidence.catalog.with_role("power-law").name
    layers: _Layers = {IN_FILE: written.model_dump(exclude_unset=True, exclude_none=True)}
    delay = _from_experience(written, family)
    if delay:
        layers = {"from an engineer's experience": {"delay": delay}, **layers}
        written = written.model_copy(update={"delay": delay})

    notes = []
    fit = None
    history = None
    if written.type:
        kind = evidence.check_type(written.type, has_own_data=False) or naming.component_type(written.type)
        history = history_for(written.type)
        if history and not (written.defect_rate and written.delay):
            try:
                fit = fit_delay(history.spans, written.detection, written.missed == "retry")
            except InputError as error:
                reason = str(error)
                notes.append(reason[0].upper() + reason[1:])
        if history:
            layers |= _from_log(written.type, history, fit, family)
        if kind and kind.inspection:
            layers[f"default of the type {kind.name}: {kind.source}"] = kind.inspection
    full = _merged(layers)

    if history and full.delay and not full.defect_rate:
        worked_back = _rate_behind_breakdowns(full, history, evidence)
        if worked_back:
            layers["worked back from the log's breakdowns"] = worked_back
            usual_delay = Life.read(full.delay, evidence.catalog).mean
            notes = [] if written.delay else [_ASSUMED_DELAY.format(usual_delay)]
            full = _merged(layers)

    defects = _defects(full, layers, evidence, notes)
    return full, _with_fit(defects, fit, written) if fit else defects
