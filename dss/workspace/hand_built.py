"""Refits and evaluates the systems that are built by hand, and ranks them by need of attention."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dss.analyses.reliability import simulate
from dss.calculators.risk import plan_by_risk
from dss.engine.running import Run
from dss.errors import InputError, at
from dss.estimate import Estimate
from dss.files import slug
from dss.fitting.history import Span
from dss.fitting.lives import digest
from dss.fitting.trend import fit_trend
from dss.fitting.unit_clock import Observation
from dss.model.evidence import AcceptedFit, Evidence, Subject
from dss.model.schema import Component, Model, Overhauled
from dss.model.system import System
from dss.workspace import forecasts
from dss.workspace.models import ModelFile, Models
from dss.workspace.refits import Refits
from dss.workspace.services import Services
from dss.workspace.ship_layouts import Layouts
from dss.workspace.snapshot import Snapshot

STALE_DAYS = 60


@dataclass(frozen=True)
class SystemRow:
    """How one system built by hand stands. `skipped` says that nothing about it had changed."""

    model: str
    name: str
    vessel: str = ""
    mission_hours: float | None = None
    unreliability: Estimate | None = None
    change_since_refit: float | None = None
    """The change from the last accepted fit that it uses, against what counted before that fit."""
    unreliability_if_refitted: Estimate | None = None
    parts_due: int = 0
    worsening: list[str] = field(default_factory=list)
    log_age_days: int | None = None
    taken_as_new: bool = False
    skipped: bool = False
    error: str | None = None
    risk: Estimate | None = None
    """Its risk as `simulate` gives it, with what is unknown about the failure models and ages."""
    risk_if_refitted: Estimate | None = None
    outgrown: list[str] = field(default_factory=list)
    """The types whose pinned fit the log has outgrown."""

    @property
    def stale(self) -> bool:
        """Whether its vessel's log has not been brought up to date for long."""
        return (self.log_age_days or 0) > STALE_DAYS

    @property
    def urgency(self) -> tuple[float, ...]:
        """Sorts higher the more it needs attention."""
        chance = self.risk.value if self.risk else 0
        return (
            bool(self.error),
            self.parts_due,
            len(self.worsening),
            (self.change_since_refit or 0) > 0,
            self.stale,
            chance,
        )


@dataclass(frozen=True)
class HandBuilt:
    """One round of all the systems, the most urgent first."""

    systems: list[SystemRow]
    evaluated: int
    skipped: int
    failed: int
    accepted: list[str]
    waiting: list[str]
    """Refits that have not been accepted."""
    seed: int
    examples: bool


@dataclass(frozen=True)
class _Proposal:
    fit: AcceptedFit
    is_sound: bool


@dataclass(frozen=True)
class _Chances:
    unreliability: Estimate
    risk: Estimate


def _subjects(model: Model) -> list[Subject]:
    """Everything in the model whose failure model could come from a fit."""
    vessel = model.vessel or ""
    units: list[Component | Overhauled] = [*model.components.values(), *model.overhauls.values()]
    subjects = [Subject(unit.type, "", vessel) for unit in units if unit.type and not unit.failure]
    subjects += [
        Subject(part.type, part.part, vessel) for part in model.parts if part.type and not part.failure
    ]
    return list({subject.key: subject for subject in subjects}.values())


def _proposal(
    refits: Refits, subject: Subject, choice: str | None, options: Mapping[str, Any]
) -> _Proposal | None:
    try:
        found = refits.of_log(subject, choice, options.get("like"), Observation.of(options))
        fit = found.proposal(refits.catalog, choice)
    except InputError:  # too little in the log, which the refit page explains
        return None
    return _Proposal(fit, found.is_sound(fit))


def _chances(system: System, run: Run) -> _Chances:
    result = simulate(system, run)
    return _Chances(result.unreliability, result.risk)


def _is_worsening(spans: Sequence[Span]) -> bool:
    trend = fit_trend(spans)
    return trend is not None and trend.direction == "worsening"


class _Round:
    """One look at the systems. Its results are cached on disk, for the next round to skip."""

    def __init__(self, services: Services, run: Run) -> None:
        self.known = services.snapshot()
        self.cache = self.known.cache
        self.refits = services.refits()
        self.run = run
        self.proposals: dict[object, _Proposal | None] = {}
        self.simulations = 0

    def proposal(self, subject: Subject, model: Model) -> AcceptedFit | None:
        """A refit with the model chosen last time, if the log has changed since. An estimate needs none."""
        current = self.known.evidence.fit(subject)
        follows_log = not current.is_pinned if current else model.follows_log
        if follows_log:
            return None
        subject = current.subject if current else replace(subject, vessel="")
        if subject.key not in self.proposals:
            self.proposals[subject.key] = self._refit(subject, current)
        found = self.proposals[subject.key]
        return found.fit if found else None

    def _refit(self, subject: Subject, current: AcceptedFit | None) -> _Proposal | None:
        options = current.options if current else {}
        if "life_table" in options or not self.known.logs.events(subject.type, subject.vessel):
            return None
        data = digest(self.refits.lives(subject, Observation.of(options)))
        judged = [
            fit
            for fit in self.known.history
            if fit.subject.key == subject.key and (fit.rolled_back or fit == current)
        ]
        if data in (fit.data_digest for fit in judged):
            return None
        choice = current.choice if current else None
        return self.cache.persist(str(subject), _proposal, self.refits, subject, choice, options)

    def chances(self, file: ModelFile, evidence: Evidence, which: str) -> _Chances:
        system = file.system(evidence)
        misses = self.cache.misses
        with at(file.reference):
            found = self.cache.persist(f"{file.reference} {which}", _chances, system, self.run)
        self.simulations += self.cache.misses - misses
        if not any(item.follows_log for item in system.items):
            return found
        return replace(
            found, risk=found.risk.widened(forecasts.check(self.known.logs, self.run).widening, most=1)
        )

    def worsening(self, subject: Subject) -> bool:
        spans = self.known.logs.history(subject).spans
        return bool(spans) and self.cache.persist(str(subject), _is_worsening, spans)

    def change_since_refit(self, file: ModelFile, subjects: list[Subject], now: Estimate) -> float | None:
        evidence = self.known.evidence
        last = max(filter(None, map(evidence.fit, subjects)), key=lambda fit: fit.version, default=None)
        if not last:
            return None
        fits = {key: fit for key, fit in evidence.fits.items() if key != last.subject.key}
        earlier = self.known.superseded[last.version]
        if earlier:
            fits[last.subject.key] = earlier
        try:
            return now.value - self.chances(file, replace(evidence, fits=fits), "before").unreliability.value
        except InputError:  # it could not be evaluated at all before that fit
            return None

    def _proposals(self, model: Model) -> list[AcceptedFit]:
        if not self.known.logs.types:
            return []
        found = [self.proposal(subject, model) for subject in _subjects(model)]
        return [fit for fit in found if fit]

    def _with_log(self, row: SystemRow, model: Model) -> SystemRow:
        """Adds what the log says of its types."""
        evidence = self.known.evidence
        subjects = _subjects(model)
        fits = filter(None, map(evidence.fit, subjects))
        outgrown = {fit.subject.type for fit in fits if evidence.outgrown(fit)}
        worsening = {
            subject.type for subject in subjects if self.known.logs.types and self.worsening(subject)
        }
        return replace(row, worsening=sorted(worsening), outgrown=sorted(outgrown))

    def _with_chances(self, row: SystemRow, file: ModelFile, proposed: list[AcceptedFit]) -> SystemRow:
        """Adds its chance of failing: as things are, and with the proposed refits."""
        evidence = self.known.evidence
        refitted = replace(evidence, fits={**evidence.fits, **{fit.subject.key: fit for fit in proposed}})
        now = self.chances(file, evidence, "now")
        row = replace(
            row,
            unreliability=now.unreliability,
            risk=now.risk,
            change_since_refit=self.change_since_refit(file, _subjects(file.model), now.unreliability),
            taken_as_new=any(item.starts_new_unasked for item in file.system(refitted).items),
        )
        if not proposed:
            return row
        then = self.chances(file, refitted, "refitted")
        return replace(row, unreliability_if_refitted=then.unreliability, risk_if_refitted=then.risk)

    def row(self, file: ModelFile, today: dt.date) -> SystemRow:
        """A model's row. If a step fails, it has the error and what was found before it."""
        model = file.model
        logs = self.known.logs
        simulated_before = self.simulations
        row = SystemRow(file.reference, model.name, model.vessel or "", model.mission_hours)
        last_logged = logs.equipment.log_ends.get(slug(row.vessel)) if logs.types else None
        if last_logged:
            row = replace(row, log_age_days=(today - last_logged.date()).days)
        try:
            proposed = self._proposals(model)
            row = self._with_log(row, model)
            if model.components:
                row = self._with_chances(row, file, proposed)
            if model.parts:
                with at(file.reference):
                    plan = plan_by_risk(model, self.known.evidence, self.known.route_for(model), today)
                row = replace(row, parts_due=plan.due_before_next_workshop)
        except InputError as error:
            return replace(row, error=str(error))
        return replace(row, skipped=bool(model.components) and self.simulations == simulated_before)


def _accept_sound_refits(services: Services, files: list[ModelFile], run: Run) -> list[str]:
    """Accepts the refits with no warning that their model leaves unanswered. A person judges the rest."""
    look = _Round(services, run)
    for file in files:
        for subject in _subjects(file.model):
            look.proposal(subject, file.model)
    sound = [found.fit for found in look.proposals.values() if found and found.is_sound]
    for fit in sound:
        look.refits.accept(fit, look.refits.lives(fit.subject, Observation.of(fit.options)))
    return [str(fit.subject) for fit in sound]


def _built_by_hand(models: Models, known: Snapshot) -> list[str]:
    layouts = Layouts.read(models, known)
    aboard = (file for vessel in known.logs.vessels() for file in layouts.saved(vessel))
    proposed = {file.reference for file in aboard if file.model.template}
    return [reference for reference in models.own() if reference not in proposed]


def built_by_hand(services: Services) -> list[str]:
    """The saved models, less those that began as proposals, which are judged as part of their ship."""
    return services.folder.cache.persist("", _built_by_hand, services.models, services.snapshot().records)


def review_systems(services: Services, run: Run, references: list[str], accept: bool = False) -> HandBuilt:
    """Evaluates these models. With `accept`, it first accepts the refits that raise no doubt."""
    files, problems = services.models.open_all(references)
    accepted = _accept_sound_refits(services, files, run) if accept else []
    this_round = _Round(services, run.quiet())
    rows = [SystemRow(reference, reference, error=problem) for reference, problem in problems.items()]
    for number, file in enumerate(files):
        run.progress(number / len(files), f"System {number + 1} of {len(files)}")
        rows.append(this_round.row(file, services.today))
    failed = sum(bool(row.error) for row in rows)
    skipped = sum(row.skipped for row in rows)
    return HandBuilt(
        systems=sorted(rows, key=lambda row: row.urgency, reverse=True),
        evaluated=len(rows) - failed - skipped,
        skipped=skipped,
        failed=failed,
        accepted=accepted,
        waiting=[str(found.fit.subject) for found in this_round.proposals.values() if found],
        seed=run.seed,
        examples=not services.models.own(),
    )
