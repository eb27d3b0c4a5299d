"""A hierarchical Bayesian Weibull model of one type, evaluated on a grid, and its posterior draws.

log(unit's rate) = log(type's rate) + N(ship's effect, sigma_ship^2) + N(0, sigma_unit^2), with one shape.
Each term is summed over by one matrix product, so the work grows only with the number of units.
Hamada, Wilson, Reese and Martz (2008), Bayesian Reliability.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import softmax

from dss.descriptions import Array
from dss.fitting.estimate import priors
from dss.fitting.estimate.chains import TROUBLE_FACTOR, Chain, ForwardFilter, Habits, Hazard
from dss.fitting.estimate.priors import RatePrior, ShipEffect
from dss.model.samples import DRAWS, sample_rows, seeded_rng, stratified_uniform

Index = NDArray[np.intp]

_LOG_SHAPES = np.linspace(math.log(0.4), math.log(6), 22)
_RATE_STEP = 0.125
_RATE_OFFSETS = _RATE_STEP * np.arange(-44, 45)
_RATE_GAPS = _RATE_STEP * np.arange(-88, 89)
_WEIGHT_FLOOR = 1e-150
"""The least weight. Two multiply to an ordinary number; smaller ones are many times slower to work with."""
_TROUBLED = 0.25
"""The least chance of being troubled at which a unit is said to keep failing."""
_REPAIR_RENEWS = (True, False)
_SHIP_SIGMAS = np.array(list(priors.SHIP_SIGMAS))


@dataclass(frozen=True)
class UnitLog:
    """One unit's chains, and the ship that it is on."""

    ship: str
    name: str
    chains: Sequence[Chain]


@dataclass(frozen=True)
class Shares:
    """How much of what is known about a ship's rate comes from where. They sum to 1."""

    own: float
    sisters: float
    assumed: float


@dataclass(frozen=True, eq=False)
class UnitDraws:
    """The posterior draws of one unit as it may be now. Each array has an entry for each draw."""

    shape: Array
    scale: Array
    repair_renews: NDArray[np.bool_]
    age: Array
    trouble_rate: Array
    """The extra failure rate that it has if it is troubled."""
    trouble_chance: Array
    is_troubled: NDArray[np.bool_]
    streak: Array
    is_age_known: bool

    @property
    def keeps_failing(self) -> bool:
        """Whether it probably has a fault that its repairs have not cured."""
        return bool(self.trouble_chance.mean() >= _TROUBLED)

    @property
    def lingering_rate(self) -> Array:
        """The extra rate of a unit that keeps failing, in the draws where the last repair did cure it."""
        return self.trouble_rate / TROUBLE_FACTOR * self.keeps_failing

    @property
    def drawn_trouble_rate(self) -> Array:
        """Its extra failure rate in each draw."""
        return np.where(self.is_troubled, self.trouble_rate, self.lingering_rate)


def _kernel(sigma: float, shift: float = 0.0) -> Array:
    """The chance of each rate (columns) for a member of a group with a given rate (rows)."""
    by_gap = np.exp(-0.5 * ((_RATE_GAPS - shift) / sigma) ** 2) + _WEIGHT_FLOOR
    weights = sliding_window_view(by_gap, len(_RATE_OFFSETS))[::-1]
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


_UNIT_KERNELS = np.stack([_kernel(sigma) for sigma in priors.UNIT_SIGMAS])


def _relative_likelihood(log_likelihood: Array) -> Array:
    """The likelihood of each rate, over that of the likeliest."""
    return np.asarray(np.exp(log_likelihood - log_likelihood.max(axis=-1, keepdims=True)) + _WEIGHT_FLOOR)


def _marginalised(log_likelihood: Array, kernels: Array) -> Array:
    """The likelihood of a group's rate, from that of a member's. A new first axis goes over the kernels."""
    members = _relative_likelihood(log_likelihood)
    # Many small products, since BLAS would start threads for one large one, and be slower.
    groups = np.stack([members @ kernel.T for kernel in kernels])
    return np.asarray(np.log(groups) + log_likelihood.max(axis=-1, keepdims=True))


def _pivot(chains: Sequence[Chain], habits: Habits, repair_renews: bool, usual_life: float) -> float:
    """Twice the mean age at which the units were watched, where a rate says most and the shape least."""
    unknown = (habits.overhaul_hours or habits.usual_counter) / 2
    unknown = min(unknown, usual_life) if repair_renews else unknown
    watched = 1.0
    age_sum = unknown
    for chain in chains:
        known = chain.since_renewal if repair_renews else chain.since_overhaul
        age = unknown if known is None else known
        for step in chain.steps:
            watched += step.hours
            age_sum += step.hours * (age + step.hours / 2)
            is_renewed = step.ends_in == "overhaul" or (step.ends_in == "failure" and repair_renews)
            age = 0.0 if is_renewed else age + step.hours
    # A type's usual rate is that of its service life. Laid on a few young hours, wear would blow it up later.
    youngest = min(usual_life, habits.overhaul_hours or habits.service_hours) / 2
    return max(2 * age_sum / watched, youngest)


def habits_of(chains: Sequence[Chain], listed_interval: float | None, hours_per_day: float) -> Habits:
    """The chains' habits. With overhauls but no two in a row, the interval is the hours run for each."""
    intervals: list[float] = []
    for chain in chains:
        start = [] if chain.since_overhaul is None else [-chain.since_overhaul]
        intervals += [float(gap) for gap in np.diff([*start, *chain.overhauls_at]) if gap > 0]
    overhauls = sum(len(chain.overhauls_at) for chain in chains)
    interval = listed_interval
    if intervals:
        interval = median(intervals)
    elif overhauls and not interval:
        interval = sum(chain.hours for chain in chains) / overhauls or None
    counters = [chain.counter + chain.hours / 2 for chain in chains if chain.counter]
    ten_years = 10 * 365 * hours_per_day
    return Habits(interval, median(counters) if counters else ten_years, service_hours=ten_years)


class Pool:
    """A type's posterior. Axes: spread between units, spread between ships, kind of repair, shape, rate."""

    def __init__(
        self,
        name: str,
        units: Sequence[UnitLog],
        habits: Habits,
        prior: RatePrior,
        ship_effects: Mapping[str | None, ShipEffect],
    ) -> None:
        self.name = name
        self.habits = habits
        self.prior = prior
        self._ship_effects = ship_effects
        chains = [chain for unit in units for chain in unit.chains]
        self.failures = sum(chain.failures for chain in chains)
        self.hours = sum(chain.hours for chain in chains)
        crude_rate = (self.failures + 0.5) / (self.hours + 0.5 / prior.median)
        self._log_rates = math.log(crude_rate) + _RATE_OFFSETS
        self._pivots = [_pivot(chains, habits, renews, 1 / crude_rate) for renews in _REPAIR_RENEWS]
        self._of_unit = {(unit.ship, unit.name): self._likelihood(unit.chains) for unit in units}
        self._of_ship: dict[str, Array] = {}
        for (ship, _), likelihood in self._of_unit.items():
            self._of_ship[ship] = self._of_ship.get(ship, 0) + _marginalised(likelihood, _UNIT_KERNELS)
        self._log_posterior = self._log_prior() + sum(map(self._of_type, self._of_ship))
        self._ship_rates: dict[str, Index] = {}
        self._draw_type()

    def _likelihood(self, chains: Sequence[Chain]) -> Array:
        shapes = np.exp(_LOG_SHAPES)[:, None]
        rates = np.exp(self._log_rates)[None, :]
        total = np.zeros((len(_REPAIR_RENEWS), len(shapes), len(self._log_rates)))
        for place, renews in enumerate(_REPAIR_RENEWS):
            hazard = Hazard(shapes, rates, self._pivots[place], renews)
            for chain in chains:
                total[place] += ForwardFilter(chain, self.habits, hazard).log_likelihood
        return total

    def _log_prior(self) -> Array:
        units = np.log(list(priors.UNIT_SIGMAS.values())).reshape(-1, 1, 1, 1, 1)
        ships = np.log(list(priors.SHIP_SIGMAS.values())).reshape(-1, 1, 1, 1)
        repairs = np.zeros((len(_REPAIR_RENEWS), 1, 1))
        shapes = -0.5 * ((_LOG_SHAPES[:, None] - math.log(priors.SHAPE_MEDIAN)) / priors.SHAPE_SIGMA) ** 2
        return np.asarray(units + ships + repairs + shapes + self.prior.log_density(self._log_rates))

    def _ship_kernels(self, ship: str) -> Array:
        effect = self._ship_effects.get(ship, self._ship_effects[None])
        return np.stack(
            [_kernel(math.sqrt(sigma**2 + effect.variance), effect.mean) for sigma in _SHIP_SIGMAS]
        )

    def _of_type(self, ship: str) -> Array:
        """What one ship says about the type."""
        return _marginalised(self._of_ship[ship], self._ship_kernels(ship)).swapaxes(0, 1)

    def _draw_type(self) -> None:
        rng = seeded_rng(self.name)
        # Rate first and shape next, so that even slices of the chances cover both evenly.
        chances = softmax(self._log_posterior).transpose()
        cells = np.searchsorted(chances.ravel().cumsum(), stratified_uniform(rng)).clip(0, chances.size - 1)
        self._rate, self._shape, self._repair, self._ship_sigma, self._unit_sigma = np.unravel_index(
            cells, chances.shape
        )
        shape_step = _LOG_SHAPES[1] - _LOG_SHAPES[0]
        self.shapes = np.exp(_LOG_SHAPES[self._shape] + shape_step * (stratified_uniform(rng) - 0.5))
        self._rate_nudge = _RATE_STEP * (stratified_uniform(rng) - 0.5)

    @cached_property
    def chance_of_wear(self) -> float:
        """The posterior chance that the shape is above 1."""
        by_shape = softmax(self._log_posterior).sum(axis=(0, 1, 2, 4))
        above = np.clip(_LOG_SHAPES / (_LOG_SHAPES[1] - _LOG_SHAPES[0]) + 0.5, 0, 1)
        return float(by_shape @ above)

    @cached_property
    def chance_repair_renews(self) -> float:
        """The posterior chance that a repair leaves a unit as new, and not as old as it was."""
        return float(softmax(self._log_posterior)[:, :, 0].sum())

    def _rates_aboard(self, ship: str) -> Index:
        if ship not in self._ship_rates:
            weights = self._ship_kernels(ship)[self._ship_sigma, self._rate]
            if ship in self._of_ship:
                weights *= _relative_likelihood(self._of_ship[ship])[
                    self._unit_sigma, self._repair, self._shape
                ]
            # No stream is named after a ship, so that renaming her changes nothing.
            self._ship_rates[ship] = sample_rows(weights, stratified_uniform(seeded_rng(self.name, "aboard")))
        return self._ship_rates[ship]

    def usual_rates(self, ship: str) -> Array:
        """The failure rate of a ship's ordinary unit in each draw, over the ages seen in service."""
        return np.asarray(np.exp(self._log_rates[self._rates_aboard(ship)] + self._rate_nudge))

    def shares(self, ship: str) -> Shares:
        """Each source's share in what is known of a ship's rate, by how far it narrows its logarithm."""
        kernels = self._ship_kernels(ship)

        def precision(log_weights: Array, with_her_own: bool) -> float:
            chances = np.einsum("usmbx,sxy->umby", softmax(log_weights), kernels, optimize=True)
            if with_her_own:
                chances = softmax(np.log(chances + 1e-300) + self._of_ship[ship])
            by_rate = chances.sum(axis=(0, 1, 2))
            return float(1 / (by_rate @ (_RATE_OFFSETS - by_rate @ _RATE_OFFSETS) ** 2 + _RATE_STEP**2 / 12))

        is_logged = ship in self._of_ship
        without_her = self._log_posterior - (self._of_type(ship) if is_logged else 0)
        assumed = precision(self._log_prior(), False)
        with_sisters = max(precision(without_her, False), assumed)
        whole = max(precision(without_her, is_logged), with_sisters)
        return Shares(1 - with_sisters / whole, (with_sisters - assumed) / whole, assumed / whole)

    def unit(self, ship: str, name: str, latest: Chain | None = None) -> UnitDraws:
        """One unit's draws. `latest` is the chain that ends now; with none, it is met at a random moment."""
        rng = seeded_rng(self.name, "unit", name)
        weights = _UNIT_KERNELS[self._unit_sigma, self._rates_aboard(ship)]
        if (ship, name) in self._of_unit:
            weights *= _relative_likelihood(self._of_unit[ship, name])[self._repair, self._shape]
        rates = np.exp(self._log_rates[sample_rows(weights, stratified_uniform(rng))] + self._rate_nudge)
        renews = np.array(_REPAIR_RENEWS)[self._repair]
        ages = np.zeros(DRAWS)
        trouble_chance = np.zeros(DRAWS)
        streak = np.zeros(DRAWS)
        is_age_known = True
        for pivot, repair_renews in zip(self._pivots, _REPAIR_RENEWS, strict=True):
            draws = renews == repair_renews
            age_draws = stratified_uniform(rng)[draws]
            if not draws.any():
                continue
            hazard = Hazard(self.shapes[draws], rates[draws], pivot, repair_renews)
            now = ForwardFilter(latest or Chain(), self.habits, hazard)
            ages[draws] = now.ages.ravel()[sample_rows(now.age_chances.T, age_draws)]
            trouble_chance[draws] = now.trouble_chance
            streak[draws] = now.streak
            is_age_known &= len(now.ages) == 1
        pivots = np.array(self._pivots)[self._repair]
        return UnitDraws(
            shape=self.shapes,
            scale=pivots * (rates * pivots) ** (-1 / self.shapes),
            repair_renews=renews,
            age=ages,
            trouble_rate=(latest or Chain()).trouble_factor * rates,
            trouble_chance=trouble_chance,
            is_troubled=stratified_uniform(rng) < trouble_chance,
            streak=streak,
            is_age_known=is_age_known,
        )
