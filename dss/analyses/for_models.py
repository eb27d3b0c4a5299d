"""Hands a type's estimate to a model, for one of its components."""

from dataclasses import replace

import numpy as np

from dss.analyses.series import Series
from dss.fitting.estimate.of_type import TypeEstimate
from dss.fitting.estimate.pooling import UnitDraws
from dss.model.estimated import Estimated
from dss.model.life import Life
from dss.model.samples import DRAWS, ParameterSamples, SampledDistribution
from dss.registry import Catalog


def _life(estimate: TypeEstimate, unit: UnitDraws, catalog: Catalog) -> Life:
    pool = estimate.pool
    basis = f"{pool.failures:,} failures in {pool.hours:,.0f} running hours"
    if not pool.hours:
        basis = f"no running is logged, so it rests on {pool.prior.source}"
    return Life(
        family=catalog.with_role("power-law"),
        parameters=estimate.typical(unit),
        source=f"estimate for {pool.name}, which follows the log: {basis}",
        wear_is_unproven=not estimate.wears,
        draws=tuple({"shape": shape, "scale": scale} for shape, scale in estimate.likelier(unit).tolist()),
    )


def _repair(estimate: TypeEstimate, catalog: Catalog) -> Life:
    logged = estimate.repairs_logged
    source = f"estimated from {logged:,} repairs in the log" if logged else "assumed, as none is logged"
    return Life(
        catalog.with_role("constant-rate"), {"mean": round(float(estimate.repair_hours.mean()), 2)}, source
    )


def estimated(estimate: TypeEstimate, unit: UnitDraws, catalog: Catalog) -> Estimated:
    """The life, repair time and age that a component takes from the estimate."""
    from_zero = np.zeros(DRAWS)
    return Estimated(
        life=_life(estimate, unit, catalog),
        repair=_repair(estimate, catalog),
        repairs_logged=estimate.repairs_logged,
        repair_renews=estimate.repair_renews,
        samples=ParameterSamples(
            failure=SampledDistribution(unit.scale, 1 / unit.shape, from_zero),
            repair=SampledDistribution(estimate.repair_hours, np.ones(DRAWS), from_zero),
            ages=unit.age,
            age_kept=np.where(unit.repair_renews, 0.0, 1.0),
        ),
        trouble_rates=unit.drawn_trouble_rate,
        keeps_failing=unit.keeps_failing,
        overhaul_hours=estimate.pool.habits.overhaul_hours,
    )


def with_parts(whole: Estimated, series: Series) -> Estimated:
    """A unit's estimate as one life, and beside it the one from the series of its parts."""
    by_parts = replace(
        whole,
        samples=replace(series.as_one_life(), repair=whole.samples.repair),
        trouble_rates=np.sum(
            [each.trouble.drawn_trouble_rate for each in series.models if each.trouble], axis=0
        ),
        keeps_failing=series.keeps_failing,
    )
    return replace(whole, by_parts=by_parts)
