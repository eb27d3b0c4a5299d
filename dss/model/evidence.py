"""What the logs say, and which source wins: the file, an accepted fit, the estimate, the type's default."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any

from dss.descriptions import ComponentType
from dss.errors import InputError, at, nearest, suggest
from dss.files import slug
from dss.model.duty import UnitUsage
from dss.model.estimated import ESTIMATE, Estimated, UnitReference
from dss.model.life import Life
from dss.registry import Catalog

IN_FILE = "written in the model file"
ASSUMED_REPAIR_HOURS = 8.0


@dataclass(frozen=True)
class Subject:
    """What a fit is of. An empty part is the whole unit, and an empty vessel is the fleet."""

    type: str
    part: str = ""
    vessel: str = ""
    quantity: str = "life"

    @property
    def key(self) -> tuple[str, str, str, str]:
        return (slug(self.type), slug(self.part), slug(self.vessel), self.quantity)

    def __str__(self) -> str:
        name = f"{self.type}, {self.part}" if self.part else self.type
        return f"{name}{' repair times' if self.quantity == 'repair' else ''} ({self.vessel or 'fleet'})"


@dataclass(frozen=True)
class AcceptedFit:
    subject: Subject
    model: str
    parameters: Mapping[str, float]
    failures: int
    method: str = "maximum likelihood"
    minimal_repair: bool = False
    age_hours: float = 0.0
    """The mean age of the fitted units, at which an untied component starts under minimal repair."""
    draws: tuple[Mapping[str, float], ...] = field(default=(), repr=False)
    options: Mapping[str, Any] = field(default_factory=dict)
    """What was stated for the fit, so that a fleet refit can repeat it."""
    choice: str = ""
    data_digest: str = ""
    version: int = 0
    accepted_on: str = ""
    rolled_back: bool = False

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "AcceptedFit":
        return cls(**{**stored, "subject": Subject(**stored["subject"]), "draws": tuple(stored["draws"])})

    @property
    def is_pinned(self) -> bool:
        """Whether it stays as it is when the log grows."""
        return self.choice != ESTIMATE

    def life(self, catalog: Catalog) -> Life:
        status = f"accepted fit {self.version} of {self.accepted_on}" if self.version else "proposed fit"
        source = f"{status} for {self.subject}: {self.failures} failures, {self.method}"
        if self.failures < 5:
            source += "; thin data"
        life = Life.read({"model": self.model, **self.parameters}, catalog, source)
        return replace(life, draws=self.draws)


@dataclass(frozen=True)
class UnitAge:
    since_renewal: float | None
    since_overhaul: float | None
    """The age under minimal repair, which a failure does not reset."""
    total: float | None
    """Hours since it was installed, or on its counter: the clock of a power-law fit."""
    as_of: dt.date | None
    type: str


@dataclass(frozen=True)
class Evidence:
    catalog: Catalog
    fits: Mapping[tuple[str, str, str, str], AcceptedFit] = field(default_factory=dict)
    logged_types: frozenset[str] = frozenset()
    age_of: Callable[[str, str, str], UnitAge | None] = lambda vessel, unit, part: None
    logged_type: Callable[[str], str | None] = lambda kind: None
    """Any spelling of a type -> the logs' own."""
    repair_times: Callable[[str], list[float]] = lambda kind: []
    aboard: Callable[[str, str], UnitUsage | None] = lambda vessel, unit: None
    estimate_for: Callable[[Subject, UnitReference], Estimated | None] = lambda subject, whose: None
    """The estimate of a subject, or None for a type that the register does not have."""
    failures_since: Callable[[AcceptedFit], int] = lambda fit: 0
    """How many failures the log has gained since a fit was made."""
    follows_log: bool = False

    def for_model(self, follows_log: bool) -> "Evidence":
        return replace(self, follows_log=follows_log)

    def estimate(self, subject: Subject, whose: UnitReference | None = None) -> Estimated | None:
        """The log's estimate, if that is what counts for the subject's life."""
        fit = self.fit(subject)
        if fit.is_pinned if fit else not self.follows_log:
            return None
        return self.estimate_for(
            subject, replace(whose or UnitReference(), options=fit.options if fit else {})
        )

    def outgrown(self, fit: AcceptedFit) -> str | None:
        """A warning, if the log has grown well past a pinned fit."""
        gained = self.failures_since(fit) if fit.is_pinned else 0
        if gained < max(3, fit.failures / 4):
            return None
        return (
            f"The log has outgrown the pinned fit for {fit.subject}: it rests on {fit.failures:,} failures, "
            f"and there are {gained:,} more now. Refit it, or accept the estimate, which follows the log."
        )

    def on_its_clock(self, logged: UnitAge | None, subject: Subject) -> UnitAge | None:
        """The ages, with `since_renewal` as that which the subject's life runs by, despite any repair."""
        if not logged or not self.keeps_age(subject):
            return logged
        fit = self.fit(subject)
        if fit and fit.is_pinned:
            return replace(logged, since_renewal=logged.total)
        known = logged.total if logged.since_overhaul is None else logged.since_overhaul
        return replace(logged, since_renewal=known)

    def keeps_age(self, subject: Subject) -> bool:
        """Whether the subject's life, as the log has it, is one that a repair does not renew."""
        estimate = self.estimate(subject)
        if estimate:
            return not estimate.repair_renews
        fit = self.fit(subject)
        return bool(fit and fit.minimal_repair)

    def with_fit(self, fit: AcceptedFit) -> "Evidence":
        return replace(self, fits={**self.fits, fit.subject.key: fit})

    def fit(self, subject: Subject) -> AcceptedFit | None:
        subject = replace(subject, type=self.logged_type(subject.type) or subject.type)
        return self.fits.get(subject.key) or self.fits.get(replace(subject, vessel="").key)

    def reach(self, fit: AcceptedFit) -> str:
        """Which models a newly accepted fit changes."""
        subject = fit.subject
        others = [
            f.subject.vessel
            for f in self.fits.values()
            if f.subject.vessel and replace(f.subject, vessel="").key == subject.key
        ]
        where = f" on {subject.vessel}" if subject.vessel else ""
        but = f", except on {', '.join(others)}, where the vessel's own fit still counts" if others else ""
        return f"It now counts in every model{where} that takes its figures from '{subject.type}'{but}."

    def check_type(self, name: str, has_own_data: bool) -> ComponentType | None:
        kind = self.catalog.find(ComponentType, name)
        known = {*self.logged_types, *(fit.subject.type for fit in self.fits.values())}
        if kind or slug(name) in map(slug, known) or self.logged_type(name):
            return kind
        known.update(
            each.name for each in self.catalog.every(ComponentType) if not each.called or each.failure
        )
        if has_own_data and not nearest(name, known) and not self.catalog.set_aside():
            return None
        raise InputError(
            f"there is no component type '{name}' in the plugins or the logs. "
            f"{suggest(name, known)}{self.catalog.set_aside()}"
        )

    def life(self, written: Mapping[str, Any] | None, subject: Subject) -> Life | None:
        with at("repair" if subject.quantity == "repair" else "failure"):
            if written is not None:
                return Life.read(written, self.catalog, IN_FILE)
            if not subject.type:
                return None
            if subject.quantity == "life" and (estimate := self.estimate(subject)):
                return estimate.life
            fit = self.fit(subject)
            if fit:
                return fit.life(self.catalog)
            if self.has_only_a_prior(subject):
                return self._logged_repair(subject) or self._default(subject)
            return self._default(subject) or self._logged_repair(subject)

    def has_only_a_prior(self, subject: Subject) -> bool:
        """Whether its type's figures are a first guess for ships' equipment, which any log outweighs."""
        kind = self.catalog.find(ComponentType, subject.type)
        return bool(kind and kind.called)

    def _default(self, subject: Subject) -> Life | None:
        kind = self.catalog.find(ComponentType, subject.type)
        if not kind:
            return None
        default = kind.repair if subject.quantity == "repair" else kind.failure
        if subject.part:
            default = part_defaults(kind, subject.part).get("failure")
        source = f"default of the type {kind.name}: {kind.source}"
        return Life.read(default, self.catalog, source) if default else None

    def _logged_repair(self, subject: Subject) -> Life | None:
        """The log's mean repair time. A type that shows repairs must not be simulated as never repaired."""
        logged = self.repair_times(subject.type) if subject.quantity == "repair" else None
        if not logged:
            return None
        return self._with_mean(fmean(logged), f"the mean of {len(logged)} repairs in the log")

    def assumed_repair(self) -> Life:
        """The repair time of a unit that is known to fail and be put right, though not how soon."""
        return self._with_mean(ASSUMED_REPAIR_HOURS, "assumed, as none is logged")

    def _with_mean(self, hours: float, source: str) -> Life:
        return Life(self.catalog.with_role("constant-rate"), {"mean": hours}, source)

    def required_life(self, written: Mapping[str, Any] | None, subject: Subject) -> Life:
        life = self.life(written, subject)
        if life:
            return life
        of = f"the part '{subject.part}' of " if subject.part else ""
        cure = f"accept a fit for {of}'{subject.type}'" if subject.type else "give it a type"
        raise InputError(f"it has no failure model. Give it one of its own, or {cure}.")


def part_defaults(kind: ComponentType | None, part: str) -> Mapping[str, Any]:
    parts = kind.parts if kind else {}
    return next((data for name, data in parts.items() if slug(name) == slug(part)), {})
