"""The common families for lives, repair times and delay times."""

import math
from functools import partial
from typing import Any

import numpy as np

from dss import FailureModel, Parameter, PowerLaw, hookimpl

SHAPE = Parameter("shape")
SCALE = Parameter("scale")


class _SciPy:
    """Acts as a frozen SciPy distribution. Real freezing costs a millisecond, at every step of a fit."""

    def __init__(self, family: str, *shapes: float, loc: float = 0.0, scale: float = 1.0) -> None:
        from scipy import stats  # slow to import, and closed forms never need it

        self._family = getattr(stats, family)
        self._shapes = shapes
        self._place = {"loc": loc, "scale": scale}

    def __getattr__(self, method: str) -> Any:
        call = partial(getattr(self._family, method), **self._place)
        return lambda *values: call(*values, *self._shapes)


def _spread(hours: Any) -> float:
    return float(np.std(hours) + 0.1 * np.mean(hours))


def _gumbel(name: str, family: str, description: str) -> FailureModel:
    return FailureModel(
        name=name,
        parameters=[Parameter("location", -math.inf), SCALE],
        distribution=lambda location, scale: _SciPy(family, loc=location, scale=scale),
        start=lambda hours: {"location": hours.mean(), "scale": _spread(hours)},
        description=description,
    )


@hookimpl
def dss_failure_models() -> list[FailureModel]:
    return [
        FailureModel(
            name="exponential",
            parameters=[Parameter("mean")],
            alternatives={"rate": lambda rate: {"mean": 1 / rate}},
            distribution=lambda mean: _SciPy("expon", scale=mean),
            closed_form=lambda mean: PowerLaw(mean),
            start=lambda hours: {"mean": hours.mean()},
            role="constant-rate",
            description="Random failures: age makes no difference.",
        ),
        FailureModel(
            name="weibull",
            parameters=[SHAPE, SCALE],
            distribution=lambda shape, scale: _SciPy("weibull_min", shape, scale=scale),
            closed_form=lambda shape, scale: PowerLaw(scale, 1 / shape),
            start=lambda hours: {"shape": 1.2, "scale": hours.mean()},
            role="power-law",
            description="Wear-out above shape 1, early failures below it.",
        ),
        FailureModel(
            name="weibull-3",
            parameters=[SHAPE, SCALE, Parameter("location", threshold=True)],
            distribution=lambda shape, scale, location: _SciPy(
                "weibull_min", shape, loc=location, scale=scale
            ),
            closed_form=lambda shape, scale, location: PowerLaw(scale, 1 / shape, location),
            start=lambda hours: {"shape": 2.0, "scale": hours.mean(), "location": hours.min() / 2},
            description="Weibull after a failure-free period.",
        ),
        FailureModel(
            name="lognormal",
            parameters=[Parameter("mu", -math.inf), Parameter("sigma")],
            distribution=lambda mu, sigma: _SciPy("lognorm", sigma, scale=float(np.exp(mu))),
            start=lambda hours: {"mu": np.log(hours).mean(), "sigma": np.log(hours).std() + 0.2},
            description="A long tail; usual for repair times.",
        ),
        FailureModel(
            name="gamma",
            parameters=[SHAPE, SCALE],
            distribution=lambda shape, scale: _SciPy("gamma", shape, scale=scale),
            start=lambda hours: {"shape": 1.2, "scale": hours.mean()},
            description="Failure after several stages of damage.",
        ),
        FailureModel(
            name="normal",
            parameters=[Parameter("mean", -math.inf), Parameter("sd")],
            distribution=lambda mean, sd: _SciPy("norm", loc=mean, scale=sd),
            start=lambda hours: {"mean": hours.mean(), "sd": _spread(hours)},
            description="Wear-out around a typical age.",
        ),
        _gumbel("gumbel-min", "gumbel_l", "Steep wear-out, with a few early failures."),
        _gumbel("gumbel-max", "gumbel_r", "Wear-out, with a few long survivors."),
        FailureModel(
            name="fixed",
            parameters=[Parameter("hours", threshold=True)],
            closed_form=lambda hours: PowerLaw(0.0, location=hours),
            description="Always the same time.",
        ),
    ]
