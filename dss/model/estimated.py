"""What the log's estimate says of one component, in the terms that a model needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dss.descriptions import Array
from dss.model.life import Life
from dss.model.samples import ParameterSamples

ESTIMATE = "estimate"
"""The choice of a fit that follows the log, as opposed to one that is pinned."""


@dataclass(frozen=True)
class UnitReference:
    """The component that an estimate is wanted for."""

    unit: str = ""
    """The logged unit that it is tied to, if any."""
    label: str = ""
    """The name of its random stream, which keeps two untied components independent."""
    age_hours: float | None = None
    """Its age, as the model file states it."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """What was stated when the estimate was accepted."""


@dataclass(frozen=True, eq=False)
class Estimated:
    life: Life
    """The one distribution that is most like all the possible ones, for analyses that take only one."""
    repair: Life
    repairs_logged: int
    repair_renews: bool
    """Whether a repair is likelier than not to leave it as new."""
    samples: ParameterSamples
    """Its parameters in each draw, without the unit's trouble."""
    trouble_rates: Array
    """Its extra failure rate in each draw, which is 0 where it is sound."""
    keeps_failing: bool
    overhaul_hours: float | None
    by_parts: "Estimated | None" = None
    """The same with its parts' own lives in place of one life, if any has one."""

    def renewed_at(self, age: float) -> "Estimated":
        """A unit of parts under a policy. One that is past the age is renewed at once, with all its parts."""
        ages = self.samples.ages
        if ages is None or np.median(ages) < age:
            return self
        return replace(self, samples=replace(self.samples, failure=self.samples.when_overhauled().failure))
