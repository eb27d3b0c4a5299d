"""One refit: the ranked families, the trend, the generic update, and which of them to take."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from scipy.special import bdtrc

from dss.descriptions import ComponentType, FailureModel
from dss.errors import InputError, suggest
from dss.files import slug
from dss.fitting.estimate.of_type import Summary
from dss.fitting.families import THIN_BELOW, Fit, LeftOut, fit_families
from dss.fitting.generic import GenericUpdate, update_generic
from dss.fitting.history import History
from dss.fitting.lives import Lives, digest
from dss.fitting.trend import Trend, fit_trend
from dss.model.estimated import ESTIMATE
from dss.model.evidence import AcceptedFit, Subject
from dss.model.life import Life
from dss.registry import Catalog

GENERIC_UPDATE = "generic-update"
POWER_LAW = "power-law"
_ENOUGH_FOR_ANOTHER = 30
_CLEARLY_BETTER = 10
"""Another family takes over from the estimate only with so many failures, and so far ahead by AICc."""


@dataclass(frozen=True)
class Refit:
    subject: Subject
    fits: list[Fit]
    left_out: list[LeftOut]
    failures: int
    suspensions: int
    running_hours: float
    thin: bool
    recommended: str | None
    generic_update: GenericUpdate | None
    trend: Trend | None
    warnings: list[str]
    notes: list[str]
    lives: Lives = field(repr=False)
    options: Mapping[str, Any] = field(repr=False, default_factory=dict)
    gaps: list[str] = field(default_factory=list)
    """Warnings about vessels whose failures were logged over a shorter time than the rest."""
    estimate: Summary | None = None
    """Of a log's lives. A life table and repair times have none."""

    @property
    def choices(self) -> list[str]:
        """Everything that could be accepted, the recommended first."""
        names = [fit.model for fit in self.fits]
        names += [GENERIC_UPDATE] * bool(self.generic_update) + [POWER_LAW] * bool(self.trend)
        names += [ESTIMATE] * bool(self.estimate)
        return sorted(names, key=lambda name: name != self.recommended)

    def proposal(self, catalog: Catalog, choice: str | None = None) -> AcceptedFit:
        choice = slug(choice or self.recommended or "")
        base = AcceptedFit(
            self.subject,
            "",
            {},
            self.failures,
            options=self.options,
            choice=choice,
            data_digest=digest(self.lives),
        )
        if choice == ESTIMATE and self.estimate:
            return replace(
                base,
                model=catalog.with_role("power-law").name,
                parameters=self.estimate.parameters,
                failures=self.estimate.failures,
                method="the estimate, which follows the log",
            )
        if choice == GENERIC_UPDATE and (update := self.generic_update):
            return replace(
                base,
                model=catalog.with_role("constant-rate").name,
                parameters={"mean": 1 / update.updated_rate.value},
                method="generic rate updated by gamma-Poisson",
                draws=tuple({"mean": mean} for mean in update.draws_of_mean()),
            )
        if choice == POWER_LAW and (trend := self.trend):
            return replace(
                base,
                model=catalog.with_role("power-law").name,
                parameters={"shape": trend.shape, "scale": trend.scale},
                method="power law with minimal repair",
                minimal_repair=True,
                age_hours=trend.mean_age_hours,
                draws=trend.draws,
            )
        for fit in self.fits:
            if slug(fit.model) == choice:
                return replace(
                    base, model=fit.model, parameters=fit.parameters, failures=fit.failures, draws=fit.draws
                )
        reasons = [each.reason for each in self.left_out if slug(each.model) == choice or not choice]
        cure = suggest(choice, self.choices) if self.choices else "Import more records."
        raise InputError(
            f"{self.subject}: there is nothing to accept{f', as {reasons[0]}' if reasons else ''}. {cure}"
        )


def _generic(subject: Subject, like: str | None, lives: Lives, catalog: Catalog) -> GenericUpdate | None:
    kind = catalog.get(ComponentType, like) if like else catalog.find(ComponentType, subject.type)
    if subject.quantity == "repair" or (subject.part and not like):
        return None
    if not kind or not kind.failure or not kind.rate_sd:
        if like:
            raise InputError(
                f"the type '{like}' has no generic rate with a standard deviation. Choose another."
            )
        return None
    rate = 1 / Life.read(kind.failure, catalog).mean
    return update_generic(
        rate, kind.rate_sd, f"{kind.name}: {kind.source}", lives.failures, lives.running_hours
    )


def _known_ages_mislead(lives: Lives) -> bool:
    """Only units that have failed get a known age, so a few bad ones can make up all such lives."""
    known = lives.of_known_age()
    share = known.running_hours / lives.running_hours if lives.running_hours else 1
    return bool(known.failures and share < 0.8 and bdtrc(known.failures - 1, lives.failures, share) < 0.001)


def _warnings(
    lives: Lives, generic: GenericUpdate | None, trend: Trend | None, subject: Subject
) -> list[str]:
    warnings = []
    if lives.failures < THIN_BELOW:
        cure = "The estimate, or the type's generic rate updated, is safer."
        if not generic:
            cure = "With a log, the estimate is safer."
        what = "repairs" if subject.quantity == "repair" else "failures"
        warnings.append(f"Thin data: {lives.failures} {what} cannot support a fit of their own. {cure}")
    if trend and trend.significant:
        warnings.append(
            "There is a clear trend: failures are coming "
            f"{'faster' if trend.laplace > 0 else 'more slowly'} "
            f"as the units run on (Laplace {trend.laplace:.2f}, p = {trend.p_value:.1g}). "
            "A life fit assumes that "
            f"each repair makes a unit as new. The '{POWER_LAW}' model, with minimal repair, follows the "
            "trend."
        )
    return warnings


def _clearly_calls_for_another(found: Refit, catalog: Catalog) -> bool:
    best = next((fit for fit in found.fits if fit.model == found.recommended), None)
    usual = next((fit for fit in found.fits if fit.model == catalog.with_role("power-law").name), None)
    if not best or not usual or best.aicc is None or usual.aicc is None or found.warnings:
        return False
    return best.failures >= _ENOUGH_FOR_ANOTHER and usual.aicc - best.aicc > _CLEARLY_BETTER


def with_estimate(found: Refit, estimate: Summary, catalog: Catalog) -> Refit:
    """Recommends the estimate. The warnings are about the single fits, so they are kept for those."""
    if _clearly_calls_for_another(found, catalog):
        return replace(found, estimate=estimate)
    return replace(found, estimate=estimate, recommended=ESTIMATE)


def refit(
    subject: Subject,
    lives: Lives,
    history: History | None,
    catalog: Catalog,
    only: str | None = None,
    like: str | None = None,
) -> Refit:
    families = [family for family in catalog.every(FailureModel) if family.start]
    if only and slug(only) not in (GENERIC_UPDATE, POWER_LAW, ESTIMATE):
        families = [catalog.get(FailureModel, only)]
        if not families[0].start:
            raise InputError(
                f"'{only}' is not a family that can be fitted. Leave out the model to try them all."
            )
    fits, left_out = fit_families(families, lives)
    generic = _generic(subject, like, lives, catalog)
    trend = fit_trend(history.spans) if history and subject.quantity == "life" else None
    notes = list(history.notes) if history and subject.quantity == "life" else []
    unknown = lives.running_hours - lives.of_known_age().running_hours
    if unknown:
        notes.append(
            f"{unknown:,.0f} running hours were at an unknown age, and count towards a constant rate only."
        )
    below_zero = {
        f.model: -math.expm1(-Life(catalog.get(FailureModel, f.model), f.parameters).hazard_below_zero)
        for f in fits
    }
    for fit in fits[:3]:
        if below_zero[fit.model] > 0.02:
            notes.append(
                f"The {fit.model} fit puts {below_zero[fit.model]:.0%} of lives below zero; "
                "simulation leaves those out."
            )
    thin = lives.failures < THIN_BELOW
    warnings = _warnings(lives, generic, trend, subject)
    # Neither a fit on a handful of the lives, nor one that simulation would reshape, is recommended.
    sound = [fit for fit in fits if not fit.thin and below_zero[fit.model] < 0.1] or fits
    if _known_ages_mislead(lives):
        warnings.append(
            "The lives of known age fail at a very different rate from the rest of the log, "
            "so they do not speak for all the units. Only the constant rate uses every hour."
        )
        sound = [fit for fit in fits if catalog.get(FailureModel, fit.model).role == "constant-rate"] or sound
    recommended = GENERIC_UPDATE if thin and generic else sound[0].model if sound else None
    return Refit(
        subject=subject,
        fits=fits,
        left_out=left_out,
        failures=lives.failures,
        suspensions=lives.size - lives.failures,
        running_hours=lives.running_hours,
        thin=thin,
        recommended=recommended,
        generic_update=generic,
        trend=trend,
        warnings=warnings,
        notes=notes,
        lives=lives,
    )
