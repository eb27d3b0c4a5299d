"""One refit: the ranked families, the trend, the generic update, and which of them to take."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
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
"""The lead in AICc, with so many failures, at which another family takes over from the estimate."""
_WORTH_A_NOTE_BELOW_ZERO = 0.02
_TOO_MANY_BELOW_ZERO = 0.1
"""Shares of a fit's lives that are negative, which a simulation leaves out."""


class WarningKind(Enum):
    """The kinds of warning about a refit. Each names the choice that answers it, if one does."""

    THIN_DATA = GENERIC_UPDATE
    TREND = POWER_LAW
    KNOWN_AGES_MISLEAD = None


@dataclass(frozen=True)
class Refit:
    """All that could be fitted to one subject. Nothing changes until a `proposal` is accepted."""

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
    """The Bayesian estimate of a log's lives. A life table and repair times have none."""
    doubts: tuple[WarningKind, ...] = field(repr=False, default=())
    """The kind of each of the warnings."""

    @property
    def choices(self) -> list[str]:
        """Everything that could be accepted, the recommended first."""
        names = [fit.model for fit in self.fits]
        if self.generic_update:
            names.append(GENERIC_UPDATE)
        if self.trend:
            names.append(POWER_LAW)
        if self.estimate:
            names.append(ESTIMATE)
        return sorted(names, key=lambda name: name != self.recommended)

    def is_sound(self, fit: AcceptedFit) -> bool:
        """Whether the fit answers each of the warnings. They do not concern the estimate."""
        return not fit.is_pinned or all(doubt.value == fit.choice for doubt in self.doubts)

    def proposal(self, catalog: Catalog, choice: str | None = None) -> AcceptedFit:
        """One of the `choices`, by default the recommended, ready to be accepted."""
        choice = slug(choice or self.recommended or "")
        base = AcceptedFit(
            subject=self.subject,
            model="",
            parameters={},
            failures=self.failures,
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
        if choice == GENERIC_UPDATE and self.generic_update:
            return replace(
                base,
                model=catalog.with_role("constant-rate").name,
                parameters={"mean": 1 / self.generic_update.updated_rate.value},
                method="generic rate updated by gamma-Poisson",
                draws=tuple({"mean": mean} for mean in self.generic_update.draws_of_mean()),
            )
        if choice == POWER_LAW and self.trend:
            return replace(
                base,
                model=catalog.with_role("power-law").name,
                parameters={"shape": self.trend.shape, "scale": self.trend.scale},
                method="power law with minimal repair",
                minimal_repair=True,
                age_hours=self.trend.mean_age_hours,
                draws=self.trend.draws,
            )
        for fit in self.fits:
            if slug(fit.model) == choice:
                return replace(
                    base, model=fit.model, parameters=fit.parameters, failures=fit.failures, draws=fit.draws
                )
        reasons = [each.reason for each in self.left_out if slug(each.model) == choice or not choice]
        cure = suggest(choice, self.choices) if self.choices else "Import more records."
        why = f", as {reasons[0]}" if reasons else ""
        raise InputError(f"{self.subject}: there is nothing to accept{why}. {cure}")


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
    """Whether lives of known age fail too often, as when only a few bad units have failed and so got one."""
    known = lives.of_known_age()
    if not known.failures or not lives.running_hours:
        return False
    share_of_hours = known.running_hours / lives.running_hours
    if share_of_hours >= 0.8:
        return False
    chance_of_so_many = bdtrc(known.failures - 1, lives.failures, share_of_hours)
    return bool(chance_of_so_many < 0.001)


def _warnings(
    lives: Lives, generic: GenericUpdate | None, trend: Trend | None, subject: Subject
) -> dict[WarningKind, str]:
    warnings = {}
    if lives.failures < THIN_BELOW:
        cure = "The estimate, or the type's generic rate updated, is safer."
        if not generic:
            cure = "With a log, the estimate is safer."
        what = "repairs" if subject.quantity == "repair" else "failures"
        warnings[WarningKind.THIN_DATA] = (
            f"Thin data: {lives.failures} {what} cannot support a fit of their own. {cure}"
        )
    if trend and trend.significant:
        pace = "faster" if trend.laplace > 0 else "more slowly"
        warnings[WarningKind.TREND] = (
            "There is a clear trend: "
            f"failures are coming {pace} as the units run on (Laplace {trend.laplace:.2f}, "
            f"p = {trend.p_value:.1g}). A life fit assumes that each repair makes a unit as new. "
            f"The '{POWER_LAW}' model, with minimal repair, follows the trend."
        )
    if _known_ages_mislead(lives):
        warnings[WarningKind.KNOWN_AGES_MISLEAD] = (
            "The lives of known age fail at a very different rate from the rest of the log, "
            "so they do not speak for all the units. Only the constant rate uses every hour."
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


def _families(catalog: Catalog, only: str | None) -> list[FailureModel]:
    if not only or slug(only) in (GENERIC_UPDATE, POWER_LAW, ESTIMATE):
        return [family for family in catalog.every(FailureModel) if family.start]
    family = catalog.get(FailureModel, only)
    if not family.start:
        raise InputError(f"'{only}' is not a family that can be fitted. Leave out the model to try them all.")
    return [family]


def _share_below_zero(fit: Fit, catalog: Catalog) -> float:
    life = Life(catalog.get(FailureModel, fit.model), fit.parameters)
    return -math.expm1(-life.hazard_below_zero)


def _notes(lives: Lives, fits: list[Fit], catalog: Catalog) -> list[str]:
    notes = []
    unknown = lives.running_hours - lives.of_known_age().running_hours
    if unknown:
        notes.append(
            f"{unknown:,.0f} running hours were at an unknown age, and count towards a constant rate only."
        )
    for fit in fits[:3]:
        share = _share_below_zero(fit, catalog)
        if share > _WORTH_A_NOTE_BELOW_ZERO:
            notes.append(
                f"The {fit.model} fit puts {share:.0%} of lives below zero; simulation leaves those out."
            )
    return notes


def _best_family(fits: list[Fit], doubts: Collection[WarningKind], catalog: Catalog) -> str | None:
    """The best fit, if possible neither on a handful of the lives nor one that simulation would reshape."""
    if WarningKind.KNOWN_AGES_MISLEAD in doubts:
        for fit in fits:
            if catalog.get(FailureModel, fit.model).role == "constant-rate":
                return fit.model
    for fit in fits:
        if not fit.thin and _share_below_zero(fit, catalog) < _TOO_MANY_BELOW_ZERO:
            return fit.model
    return fits[0].model if fits else None


def refit(
    subject: Subject,
    lives: Lives,
    history: History | None,
    catalog: Catalog,
    only: str | None = None,
    like: str | None = None,
) -> Refit:
    """Fits every family, or `only` one. `like` names the type whose generic rate is to be updated."""
    fits, left_out = fit_families(_families(catalog, only), lives)
    generic = _generic(subject, like, lives, catalog)
    notes = _notes(lives, fits, catalog)
    trend = None
    if history and subject.quantity == "life":
        trend = fit_trend(history.spans)
        notes = [*history.notes, *notes]
    warnings = _warnings(lives, generic, trend, subject)
    thin = WarningKind.THIN_DATA in warnings
    return Refit(
        subject=subject,
        fits=fits,
        left_out=left_out,
        failures=lives.failures,
        suspensions=lives.size - lives.failures,
        running_hours=lives.running_hours,
        thin=thin,
        recommended=GENERIC_UPDATE if thin and generic else _best_family(fits, warnings, catalog),
        generic_update=generic,
        trend=trend,
        warnings=list(warnings.values()),
        doubts=tuple(warnings),
        notes=notes,
        lives=lives,
    )
