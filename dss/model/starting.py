"""How a component starts the voyage: its age, and what is not known about it."""

from dataclasses import dataclass, replace

import numpy as np

from dss.descriptions import Array
from dss.model.estimated import Estimated
from dss.model.evidence import AcceptedFit, UnitAge
from dss.model.samples import DRAWS, ParameterSamples, SampledDistribution, ages_in_service
from dss.model.system import Item

STARTS_AT = " starts at "
"""The words that mark a note which only says where an age comes from."""
KEEPS_FAILING = "{} keeps failing, so it counts as worse than its type until it has run without trouble."


@dataclass(frozen=True)
class Start:
    """Gives a component its age, which is the median if it is not known, and adds `notes` on that."""

    item: Item
    """The component, at the age that the model file states."""
    logged: UnitAge | None
    fit: AcceptedFit | None
    notes: list[str]

    @property
    def _logged_age(self) -> float | None:
        """Its age in the log, on the clock that a given or pinned failure model runs by."""
        if not self.logged:
            return None
        if self.fit and self.fit.minimal_repair:
            return self.logged.total
        return (
            self.logged.since_overhaul if self.item.maintenance.age_kept == 1 else self.logged.since_renewal
        )

    @property
    def _is_age_known(self) -> bool:
        return self._logged_age is not None or self.item.written.age_hours is not None

    @property
    def needs_an_age(self) -> bool:
        """Whether its age matters and is not known."""
        assert self.item.failure
        return not self._is_age_known and self.item.failure.family.role != "constant-rate"

    def _at_logged_age(self, age: float, logged: UnitAge) -> Item:
        unit = self.item.written.unit
        when = f" on {logged.as_of}" if logged.as_of else ""
        whose = "its age" if self.item.name == unit else f"the age of {unit}"
        since = " since its last repair" if age == logged.since_renewal != logged.since_overhaul else ""
        self.notes.append(f"{self.item.name}{STARTS_AT}{age:,.0f} h{since}, {whose} in the log{when}.")
        return replace(self.item, age=age)

    def _in_service(self, ages: Array) -> Item:
        name = self.item.name
        unit = self.item.written.unit
        cure = f"Log an overhaul of {unit}" if unit else "Tie it to a logged unit or state its age"
        self.notes.append(
            f"The age of {name} is not known, so it has any that such units have in service. {cure}."
        )
        return replace(self.item, age=float(np.median(ages)), samples=ParameterSamples(ages=ages))

    def as_given(self) -> Item:
        """The start at a known age."""
        item = self.item
        if self.logged and self._logged_age is not None:
            return self._at_logged_age(self._logged_age, self.logged)
        if item.written.unit:
            start = f"{item.age:,.0f} h" if item.age else "new"
            self.notes.append(
                f"The logs give no age for '{item.written.unit}', so {item.name} starts as {start}."
            )
        return item

    def by_estimate(self, estimate: Estimated, samples: ParameterSamples) -> Item:
        """The start by the estimate. `samples` are those of the estimate that the model lets count."""
        assert samples.failure and samples.ages is not None
        item = self.item
        logged = self.logged
        ages = samples.ages
        on_its_clock = None
        if logged:
            on_its_clock = logged.since_renewal if estimate.repair_renews else logged.since_overhaul
        if logged and on_its_clock is not None:
            item = self._at_logged_age(on_its_clock, logged)
        elif item.written.age_hours is not None:
            ages = np.full(DRAWS, item.age)
        else:
            item = self._in_service(ages)
        if estimate.keeps_failing:
            self.notes.append(KEEPS_FAILING.format(item.written.unit))
        samples = replace(samples, ages=ages).with_trouble(estimate.trouble_rates)
        return replace(item, samples=samples, follows_log=True, keeps_failing=estimate.keeps_failing)

    def by_pinned_fit(self, estimate: Estimated | None, label: str) -> Item:
        """The estimate is for what no fit holds: the overhaul interval, and a unit's own run of failures."""
        life = self.item.failure
        assert life and self.fit
        if not self._is_age_known and self.fit.minimal_repair:
            item = replace(self.item, age=self.fit.age_hours)
            self.notes.append(f"{item.name} starts at {item.age:,.0f} h, the mean age of the fitted units.")
        elif self.needs_an_age:
            item = self._in_service(
                ages_in_service(life, estimate.overhaul_hours if estimate else None, label)
            )
        else:
            item = self.as_given()
        ages = item.samples.ages if item.samples else np.full(DRAWS, item.age)
        drawn = ParameterSamples(SampledDistribution.of(life), ages=ages)
        if not (estimate and item.written.unit and estimate.keeps_failing):
            return replace(item, fit_samples=drawn)
        self.notes.append(KEEPS_FAILING.format(item.written.unit))
        best = ParameterSamples(SampledDistribution.of(life.without_draws()), ages=ages)
        rates = estimate.trouble_rates
        return replace(
            item, samples=best.with_trouble(rates), fit_samples=drawn.with_trouble(rates), keeps_failing=True
        )
