"""One type's posterior (see pooling.py): its units as they may be now, and its summary figures."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from dss.descriptions import Array
from dss.estimate import Estimate
from dss.files import slug
from dss.fitting.estimate.adjustment import Adjustment
from dss.fitting.estimate.chains import Chain
from dss.fitting.estimate.outlook import mean_of_repairs
from dss.fitting.estimate.pooling import Pool, Shares, UnitDraws, UnitLog
from dss.ship.unit_record import UnitKey

_LIKELY = 0.975
"""The chance of wear at which the shape's 95% range leaves out a constant rate."""
_SURE = 0.995
_ENOUGH_TO_BE_SURE = 10
_ENOUGH_TO_TELL = 3
_NEARLY_CONSTANT = Estimate(1.0, 0.7, 1.4)


class Wear(StrEnum):
    """What a log shows of how a type ages."""

    WEARS = "wears"
    PROBABLY_WEARS = "probably wears"
    EARLY = "probably fails most soon after work on it"
    LITTLE = "shows little or no wear"
    UNKNOWN = "too little data to tell"


@dataclass(frozen=True)
class Summary:
    """A type's estimate in figures, for one vessel or for a ship of which nothing is known."""

    type: str
    vessel: str
    failures: int
    running_hours: float
    wear: Wear
    chance_of_wear: float
    shape: Estimate
    chance_repair_renews: float
    hours_between_failures: Estimate
    """The MTBF in service, as the type is now overhauled."""
    repair_hours: Estimate
    repairs_logged: int
    shares: Shares
    prior: str
    parameters: Mapping[str, float]
    """The shape and scale of the one power law that is most like all the possible ones."""


class TypeEstimate:
    """The estimate of one type. `latest` has, for each unit, the chain that ends at its last record."""

    def __init__(
        self,
        pool: Pool,
        logs: Sequence[UnitLog],
        latest: Mapping[UnitKey, Chain],
        repairs: Sequence[float],
        usual_repair: float | None,
        adjustment: Callable[[UnitKey], Adjustment],
    ) -> None:
        self.pool = pool
        self._adjustment = adjustment
        self.latest = latest
        self.repairs_logged = len(repairs)
        self._repairs = repairs
        self._usual_repair = usual_repair
        self._logs = logs
        self._draws: dict[UnitKey, UnitDraws] = {}

    @cached_property
    def repair_hours(self) -> Array:
        """The mean time to repair in each draw."""
        return mean_of_repairs(self._repairs, self._usual_repair, self.pool.name)

    @property
    def chains(self) -> list[Chain]:
        """All that was read of the fleet's log."""
        return [chain for unit in self._logs for chain in unit.chains]

    def of_unit(self, unit: UnitKey) -> UnitDraws:
        """The posterior draws of a unit of the register, given its own record."""
        if unit not in self._draws:
            latest = self.latest.get(unit)
            self._draws[unit] = self._adjustment(unit).applied_to(self.pool.unit(*unit, latest), latest)
        return self._draws[unit]

    def of_any(self, vessel: str, label: str, age: float | None = None) -> UnitDraws:
        """The posterior draws of a unit that is not in the log. Each `label` has its own random stream."""
        latest = None if age is None else Chain(since_renewal=age, since_overhaul=age)
        unit = UnitKey(self._ship(vessel), f"\n{label}")
        return self._adjustment(unit).applied_to(self.pool.unit(*unit, latest), latest)

    def _ship(self, vessel: str) -> str:
        """A vessel's key or, with no vessel named, that of the only one there is."""
        ships = {unit.ship for unit in self._logs}
        return ships.pop() if not vessel and len(ships) == 1 else slug(vessel)

    @property
    def repair_renews(self) -> bool:
        """Whether a repair is at least as likely as not to leave a unit as new."""
        return self.pool.chance_repair_renews >= 0.499

    def likelier(self, unit: UnitDraws) -> Array:
        """The shape and scale (columns) of each draw (rows) that has the likelier kind of repair."""
        every = np.column_stack([unit.shape, unit.scale])
        return np.asarray(every[unit.repair_renews == self.repair_renews])

    def typical(self, unit: UnitDraws) -> dict[str, float]:
        """The median shape, with the scale that gives the mean chance of failing by a third of a life."""
        shapes, scales = self.likelier(unit).T
        shape = round(float(np.median(shapes)), 2)
        age = float(np.median(scales * 0.4 ** (1 / shapes)))
        hazard = -np.log(np.mean(np.exp(-((age / scales) ** shapes))))
        return {"shape": shape, "scale": float(f"{age / hazard ** (1 / shape):.3g}")}

    @cached_property
    def wear(self) -> Wear:
        """What the log shows of how age matters."""
        chance = self.pool.chance_of_wear
        shape = _middle(self.pool.shapes)
        if shape.low > _NEARLY_CONSTANT.low and shape.high < _NEARLY_CONSTANT.high:
            return Wear.LITTLE
        if any(chain.is_busy for chain in self.chains):  # days are too coarse for lives of a day or two
            return Wear.UNKNOWN
        if chance > _SURE and self.pool.failures >= _ENOUGH_TO_BE_SURE:
            return Wear.WEARS
        if chance > _LIKELY and self.pool.failures >= _ENOUGH_TO_TELL:
            return Wear.PROBABLY_WEARS
        return Wear.EARLY if chance < 1 - _LIKELY else Wear.UNKNOWN

    @property
    def wears(self) -> bool:
        """Whether the log shows that it wears, or probably does."""
        return self.wear in (Wear.WEARS, Wear.PROBABLY_WEARS)

    def summary(self, vessel: str = "") -> Summary:
        """The estimate as the Refit page shows it, for one vessel or for all."""
        pool = self.pool
        ship = self._ship(vessel)
        return Summary(
            type=pool.name,
            vessel=vessel,
            failures=pool.failures,
            running_hours=pool.hours,
            wear=self.wear,
            chance_of_wear=pool.chance_of_wear,
            shape=_middle(pool.shapes),
            chance_repair_renews=pool.chance_repair_renews,
            hours_between_failures=_middle(1 / pool.usual_rates(ship)),
            repair_hours=Estimate.of(self.repair_hours),
            repairs_logged=self.repairs_logged,
            shares=pool.shares(ship),
            prior=pool.prior.source,
            parameters=self.typical(self.of_any(vessel, "")),
        )


def _middle(sample: Array) -> Estimate:
    return Estimate.of(sample, float(np.median(sample)))
