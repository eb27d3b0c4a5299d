"""How a component starts the voyage: its age, and what is not known about it."""

from dataclasses import dataclass, replace

import numpy as np

from dss.descriptions import Array
from dss.model.estimated import Estimated
from dss.model.evidence import AcceptedFit, UnitAge
from dss.model.life import Life
from dss.model.samples import DRAWS, ParameterSamples, SampledDistribution, ages_in_service
from dss.model.schema import Component

STARTS_AT = " starts at "
"""The words that mark a note which only says where an age comes from."""
KEEPS_FAILING = "{} keeps failing, so it counts as worse than its type until it has run without trouble."


@dataclass(frozen=True)
class Start:
    age: float
    """The age in running hours, or its median if it is not known."""
    notes: tuple[str, ...] = ()
    samples: ParameterSamples | None = None
    fit_samples: ParameterSamples | None = None
    keeps_failing: bool = False


@dataclass(frozen=True)
class Pinned:
    fit: AcceptedFit
    life: Life
    estimate: Estimated | None
    """The estimate, for what no fit holds: the overhaul interval, and a unit's own run of failures."""
    label: str


def _at_logged_age(name: str, unit: str | None, age: float, logged: UnitAge) -> str:
    when = f" on {logged.as_of}" if logged.as_of else ""
    whose = "its age" if name == unit else f"the age of {unit}"
    since = " since its last repair" if age == logged.since_renewal != logged.since_overhaul else ""
    return f"{name}{STARTS_AT}{age:,.0f} h{since}, {whose} in the log{when}."


def _in_service(name: str, written: Component) -> str:
    cure = (
        f"Log an overhaul of {written.unit}" if written.unit else "Tie it to a logged unit or state its age"
    )
    return f"The age of {name} is not known, so it has any that such units have in service. {cure}."


def as_given(name: str, written: Component, logged: UnitAge | None, age: float | None) -> Start:
    """The start at a known age. `age` is the one in the log, on the clock that its failure model runs by."""
    if logged and age is not None:
        return Start(age, (_at_logged_age(name, written.unit, age, logged),))
    if not written.unit:
        return Start(written.age_hours or 0.0)
    start = f"{written.age_hours:,.0f} h" if written.age_hours else "new"
    note = f"The logs give no age for '{written.unit}', so {name} starts as {start}."
    return Start(written.age_hours or 0.0, (note,))


def by_estimate(name: str, written: Component, logged: UnitAge | None, estimate: Estimated) -> Start:
    samples = estimate.samples
    assert samples.failure and samples.ages is not None
    ages = samples.ages
    age = float(np.median(ages))
    notes = []
    on_its_clock = None
    if logged:
        on_its_clock = logged.since_renewal if estimate.repair_renews else logged.since_overhaul
    if logged and on_its_clock is not None:
        age = on_its_clock
        notes.append(_at_logged_age(name, written.unit, age, logged))
    elif written.age_hours is not None:
        age = written.age_hours
        ages = np.full(DRAWS, age)
    else:
        notes.append(_in_service(name, written))
    if estimate.keeps_failing:
        notes.append(KEEPS_FAILING.format(written.unit))
    failure = samples.failure.with_trouble(estimate.trouble_rates, ages)
    return Start(
        age,
        tuple(notes),
        replace(samples, failure=failure, ages=ages, sound_failure=samples.failure),
        keeps_failing=estimate.keeps_failing,
    )


def by_pinned_fit(name: str, written: Component, given: Start, is_age_known: bool, pinned: Pinned) -> Start:
    fit = pinned.fit
    life = pinned.life
    estimate = pinned.estimate
    start = given
    ages: Array = np.full(DRAWS, given.age)
    if not is_age_known and fit.minimal_repair:
        note = f"{name} starts at {fit.age_hours:,.0f} h, the mean age of the fitted units."
        start = Start(fit.age_hours, (note,))
        ages = np.full(DRAWS, fit.age_hours)
    elif not is_age_known and life.family.role != "constant-rate":
        ages = ages_in_service(life, estimate.overhaul_hours if estimate else None, pinned.label)
        start = Start(float(np.median(ages)), (_in_service(name, written),), ParameterSamples(ages=ages))
    drawn = SampledDistribution.of(life)
    if estimate and written.unit and estimate.keeps_failing:
        notes = (*start.notes, KEEPS_FAILING.format(written.unit))

        def troubled(sound: SampledDistribution) -> ParameterSamples:
            return ParameterSamples(
                sound.with_trouble(estimate.trouble_rates, ages), ages=ages, sound_failure=sound
            )

        return Start(
            start.age, notes, troubled(SampledDistribution.of(life.without_draws())), troubled(drawn), True
        )
    return replace(start, fit_samples=ParameterSamples(drawn, ages=ages))
