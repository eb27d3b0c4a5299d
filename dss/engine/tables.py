"""Turns what plugins describe into the engine's tables."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from dss.descriptions import SIGNALS, Array, Rate, Signals, State, Variable
from dss.engine.layout import NONE, STEP_SHIFT, TABLE_FIRST, TABLE_SIZE
from dss.errors import InputError
from dss.model.life import Life

TABLE_HAZARDS = ((np.arange(TABLE_SIZE) + TABLE_FIRST) << STEP_SHIFT).view(np.float64)
MAX_KNOTS = 4096

_tabulated: dict[tuple[Any, ...], tuple[Array, float]] = {}


def inverse_hazard_table(life: Life) -> tuple[Array, float]:
    """Ages at TABLE_HAZARDS, and the largest error in probability that reading between them makes."""
    key = (life.family.distribution, *life.key)
    known = _tabulated.get(key)
    if known is None:
        ages = life.age_at(TABLE_HAZARDS)
        ages = np.maximum.accumulate(np.where(np.isfinite(ages), ages, 0))
        middles = (TABLE_HAZARDS[1:] + TABLE_HAZARDS[:-1]) / 2
        error = float(np.nanmax(np.abs(life.survival((ages[1:] + ages[:-1]) / 2) - np.exp(-middles))))
        if not error < 0.01:
            raise InputError(f"{life} cannot be tabulated (error {error:.2g}). Check its parameters.")
        if len(_tabulated) > 512:
            _tabulated.clear()
        known = _tabulated[key] = (ages, error)
    return known


def _matches(wanted: Signals, combination: int) -> bool:
    return all(bool(combination >> SIGNALS.index(name) & 1) == value for name, value in wanted.items())


def state_rows(states: Sequence[State], first: int) -> list[dict[str, Any]]:
    """A state table with an answer for each of the eight combinations of signals."""
    row_of: dict[str | None, int] = {None: NONE} | {s.name: first + n for n, s in enumerate(states)}
    rows = []
    for state in states:
        moves = [next((m for m in state.moves if _matches(m.when, each)), None) for each in range(8)]
        rows.append(
            {
                "moves_to": [row_of[move.to if move else None] for move in moves],
                "stuck_in": [row_of[move.stuck if move else None] for move in moves],
                "output": [state.output is not None and _matches(state.output, each) for each in range(8)],
                "ages": state.ages,
                "failed": state.repaired_to is not None,
                "fails_to": row_of[state.fails_to],
                "repaired_to": row_of[state.repaired_to],
            }
        )
    return rows


def rate_at(rate: Rate, values: Array) -> Array:
    return np.broadcast_to(np.asarray(rate(values) if callable(rate) else rate, dtype=float), values.shape)


def rate_knots(variable: Variable) -> Array:
    """Values between which straight lines follow every rate to the variable's stated accuracy."""
    knots = np.array([variable.low, variable.high], dtype=float)
    curved = [rate for rate in (variable.drift, *variable.rates.values()) if callable(rate)]
    probes = np.linspace(variable.low, variable.high, 257)
    allowed = [variable.accuracy * np.abs(rate_at(rate, probes)).max() for rate in curved]
    while curved:
        inside = knots[:-1, None] + np.diff(knots)[:, None] * np.linspace(0, 1, 18)[1:-1]
        rough = np.zeros(len(inside), dtype=bool)
        for rate, limit in zip(curved, allowed, strict=True):
            lines = np.interp(inside, knots, rate_at(rate, knots))
            rough |= (
                np.abs(rate_at(rate, inside.ravel()).reshape(inside.shape) - lines).max(axis=1) > limit / 2
            )
        # A step can be cornered, but not followed.
        rough &= np.diff(knots) > 1e-12 * (variable.high - variable.low)
        if not rough.any():
            break
        knots = np.sort(np.append(knots, (knots[:-1] + np.diff(knots) / 2)[rough]))
        if len(knots) > MAX_KNOTS:
            raise InputError(f"the rates of '{variable.name}' are too uneven for its accuracy. Relax it.")
    return knots


def least_dwell(variable: Variable, knots: Array) -> float:
    """The least time between two switchings: what it takes, at top speed, to move a harmless distance.

    That is 1% of the range, or a twentieth of the way from a set point to a limit if that is less.
    """
    rates = np.array([np.zeros(len(knots)), *(rate_at(rate, knots) for rate in variable.rates.values())])
    drift = rate_at(variable.drift, knots)
    top = max(np.abs(drift + rates.clip(0).sum(0)).max(), np.abs(drift + rates.clip(None, 0).sum(0)).max())
    margins = [min(point - variable.low, variable.high - point) / 20 for point in variable.set_points]
    dwell = min([(variable.high - variable.low) / 100, *margins]) / top if top > 0 else math.inf
    return 0.0 if variable.scan_hours >= dwell or top == 0 else float(dwell)
