"""Gathers an inspection's inputs: from the model file, else the logs, else the type's defaults."""

import math
from collections.abc import Callable
from itertools import pairwise
from statistics import fmean
from typing import Any

import numpy as np

from dss.analyses.delay_time import Defects
from dss.errors import InputError, at
from dss.fitting.delay_time import fit_delay
from dss.fitting.history import History
from dss.model.evidence import IN_FILE, Evidence
from dss.model.life import Life
from dss.model.reading import checked
from dss.model.schema import Inspection
from dss.ship.names import Naming

_RARELY = 0.05
_ASSUMED_DELAY = (
    "The log does not show how long a defect takes from first sign to breakdown, so {:,.0f} running hours "
    "on average is assumed. The interval rests on that: enter your own figure (delay_usually_hours)."
)


def _from_experience(written: Inspection, family: str) -> dict[str, Any] | None:
    """'Usually' is the median, and 'rarely' is one time in twenty."""
    usually = written.delay_usually_hours
    rarely = written.delay_rarely_below_hours
    if usually is None and rarely is None:
        return None
    if usually is None or rarely is None or rarely >= usually or written.delay:
        raise InputError("give delay_usually_hours with a smaller delay_rarely_below_hours, or else a delay.")
    shape = math.log(math.log(2) / -math.log1p(-_RARELY)) / math.log(usually / rarely)
    return {"model": family, "shape": shape, "scale": usually / math.log(2) ** (1 / shape)}


def _from_log(
    written: Inspection, history: History, family: str, notes: list[str]
) -> tuple[dict[str, Any], Any]:
    jobs = history.job_hours
    times = {"inspection_hours": jobs["inspection"], "breakdown_hours": jobs["failure"]}
    found: dict[str, Any] = {key: fmean(hours) for key, hours in times.items() if hours}
    if written.defect_rate and written.delay:
        return found, None
    try:
        fit = fit_delay(history.spans, written.detection, written.missed == "retry")
    except InputError as error:
        notes.append(f"{str(error)[0].upper()}{str(error)[1:]}")
        return found, None
    delay = {"model": family, "shape": fit.bounds["shape"].value, "scale": fit.bounds["scale"].value}
    found |= {"defect_rate": fit.bounds["defect_rate"].value, "delay": delay}
    return found | {"present_interval_hours": fit.usual_interval_hours}, fit


def _rate_behind_breakdowns(written: Inspection, history: History, evidence: Evidence) -> dict[str, Any]:
    """For a log that lists no defects found: the rate that gives its breakdowns under its own inspections."""
    hours = sum(span.marks[-1].clock - span.marks[0].clock for span in history.spans)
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
            "with so long from first sign to breakdown, the logged inspections would have prevented the "
            "logged breakdowns. Give a shorter time, or a lower chance that an inspection finds a defect."
        )
    return {"defect_rate": breakdowns / hours / missed, "present_interval_hours": float(np.median(gaps))}


def gather_inputs(
    written: Inspection, evidence: Evidence, history_for: Callable[[str], History | None], naming: Naming
) -> tuple[Inspection, Defects, dict[str, Any], list[str]]:
    """The completed table, the model that it describes, the bounds of what was fitted, and notes."""
    family = evidence.catalog.with_role("power-law").name
    stated = written.model_dump(exclude_unset=True, exclude_none=True)
    layers = [(IN_FILE, stated)]
    notes = list[str]()
    fit = None
    history = None
    delay = _from_experience(written, family)
    if delay:
        layers.insert(0, ("from an engineer's experience", {"delay": delay}))
        written = written.model_copy(update={"delay": delay})
    if written.type:
        kind = evidence.check_type(written.type, has_own_data=False) or naming.component_type(written.type)
        history = history_for(written.type)
        if history:
            logged, fit = _from_log(written, history, family, notes)
            counts = (
                f": {fit.breakdowns} breakdowns, {fit.defects} defects, {fit.inspections} inspections"
                if fit
                else ""
            )
            layers.append((f"from the log of {written.type}{counts}", logged))
        if kind and kind.inspection:
            layers.append((f"default of the type {kind.name}: {kind.source}", dict(kind.inspection)))
    full = checked(Inspection, {key: value for _, layer in reversed(layers) for key, value in layer.items()})
    if history and full.delay and not full.defect_rate:
        rate = _rate_behind_breakdowns(full, history, evidence)
        if rate:
            layers.append(("worked back from the log's breakdowns", rate))
            present = full.present_interval_hours or rate["present_interval_hours"]
            full = full.model_copy(update={**rate, "present_interval_hours": present})
            usual_delay = Life.read(full.delay or {}, evidence.catalog).mean
            notes = [] if written.delay else [_ASSUMED_DELAY.format(usual_delay)]
    needed = ("defect_rate", "delay", "inspection_hours", "breakdown_hours")
    if not (full.defect_rate and full.delay and full.inspection_hours and full.breakdown_hours):
        missing = " and ".join(key for key in needed if not getattr(full, key))
        raise InputError(" ".join([f"it needs {missing}. State them, or give a type that has them.", *notes]))
    origins: dict[str, list[str]] = {}
    for key in needed:
        origins.setdefault(next(source for source, layer in layers if key in layer), []).append(
            key.replace("_", " ")
        )
    with at("delay"):
        life = Life.read(full.delay, evidence.catalog)
    fitted = (
        {"defect_rate"} - stated.keys() | (set() if written.delay else {"shape", "scale"}) if fit else set()
    )
    defects = Defects(
        rate=full.defect_rate,
        delay=life,
        inspection_hours=full.inspection_hours,
        breakdown_hours=full.breakdown_hours,
        detection=full.detection,
        retries=full.missed == "retry",
        rate_after_mending=full.rate_after_mending,
        growth_per_hour=full.rate_growth_per_1000_hours / 1000,
        overhaul_every_hours=full.overhaul_every_hours,
        source="; ".join(f"{', '.join(keys)} {source}" for source, keys in origins.items()),
        draws=tuple({key: draw[key] for key in fitted} for draw in fit.draws) if fit else (),
    )
    return full, defects, {key: fit.bounds[key] for key in sorted(fitted)} if fit else {}, notes
