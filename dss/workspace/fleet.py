"""Refits and evaluates every system, skips what has not changed, and ranks them by need of attention."""

import datetime as dt
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from dss.analyses.reliability import simulate
from dss.analyses.risk import plan_by_risk
from dss.engine.running import Run
from dss.errors import InputError, at
from dss.estimate import Estimate
from dss.files import slug
from dss.fitting.lives import digest
from dss.fitting.refit import GENERIC_UPDATE, POWER_LAW, Refit
from dss.fitting.trend import fit_trend
from dss.fitting.unit_clock import Observation
from dss.model.evidence import AcceptedFit, Evidence, Subject
from dss.model.schema import Model
from dss.workspace.desk import Desk
from dss.workspace.models import ModelFile, system_key
from dss.workspace.refits import Refits
from dss.workspace.results import fingerprint

STALE_DAYS = 60


@dataclass(frozen=True)
class SystemRow:
    model: str
    name: str
    vessel: str = ""
    mission_hours: float | None = None
    unreliability: Estimate | None = None
    change_since_refit: float | None = None
    """From the last accepted fit that it uses, against what counted before that fit."""
    unreliability_if_refitted: Estimate | None = None
    parts_due: int = 0
    worsening: list[str] = field(default_factory=list)
    log_age_days: int | None = None
    taken_as_new: bool = False
    skipped: bool = False
    error: str | None = None
    risk: Estimate | None = None
    """As `simulate` gives it, with what is unknown about the failure models and ages."""
    risk_if_refitted: Estimate | None = None
    outgrown: list[str] = field(default_factory=list)
    """The types whose pinned fit the log has outgrown."""

    @property
    def stale(self) -> bool:
        return (self.log_age_days or 0) > STALE_DAYS

    @property
    def urgency(self) -> tuple[Any, ...]:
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
class Fleet:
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


def _is_sound(found: Refit, fit: AcceptedFit) -> bool:
    """Whether the fit answers each of the refit's warnings."""
    answered = 0
    if found.thin and fit.choice == GENERIC_UPDATE:
        answered += 1
    if found.trend and found.trend.significant and fit.choice == POWER_LAW:
        answered += 1
    return not fit.is_pinned or len(found.warnings) <= answered


def _subjects(model: Model) -> list[Subject]:
    """Everything in the model whose failure model could come from a fit."""
    wanted = [(each.type, "") for each in model.components.values() if not each.failure]
    wanted += [(each.type, "") for each in model.overhauls.values() if not each.failure]
    wanted += [(part.type, part.part) for part in model.parts if not part.failure]
    return list(
        {
            s.key: s for s in (Subject(kind, part, model.vessel or "") for kind, part in wanted if kind)
        }.values()
    )


class _Round:
    def __init__(self, desk: Desk, run: Run) -> None:
        self.known = desk.knowledge()
        self.refits = Refits(desk.folder, self.known)
        self.forecasts = desk.forecasts()
        self.versions = desk.folder.versions
        self.run = run
        self.stored = desk.folder.store.documents("fleet")
        self.used = dict[str, Any]()
        self.proposals: dict[Any, _Proposal | None] = {}
        self.computed = 0

    def once(self, inputs: object, work: Callable[[], Any]) -> Any:
        key = fingerprint(inputs, self.versions)
        if key not in self.used:
            self.computed += key not in self.stored
            self.used[key] = self.stored[key] if key in self.stored else work()
        return self.used[key]

    def proposal(self, subject: Subject, model: Model) -> AcceptedFit | None:
        """A refit with the model chosen last time, if the log has changed since. An estimate needs none."""
        current = self.known.evidence.fit(subject)
        if not current.is_pinned if current else model.follows_log:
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

        def work() -> Any:
            try:
                found = self.refits.of_log(subject, choice, options.get("like"), Observation.of(options))
                fit = found.proposal(self.known.catalog, choice)
            except InputError:  # too little in the log, which the refit page explains
                return None
            return [asdict(fit), _is_sound(found, fit)]

        stored = self.once(("proposal", subject.key, data, choice, options), work)
        return _Proposal(AcceptedFit.from_json(stored[0]), stored[1]) if stored else None

    def chances(self, file: ModelFile, evidence: Evidence) -> _Chances:
        system = file.system(evidence)

        def work() -> dict[str, Any]:
            result = simulate(system, self.run)
            return asdict(_Chances(result.unreliability, result.risk))

        with at(file.reference):
            stored = self.once(("chances", system_key(system), self.run), work)
        risk = Estimate(**stored["risk"])
        if any(item.follows_log for item in system.items):
            risk = risk.widened(self.forecasts.widening(self.run), most=1)
        return _Chances(Estimate(**stored["unreliability"]), risk)

    def worsening(self, subject: Subject) -> bool:
        spans = self.known.logs.history(subject).spans
        marks = fingerprint([span.marks for span in spans])
        return bool(
            spans
            and self.once(("trend", marks), lambda: getattr(fit_trend(spans), "direction", "") == "worsening")
        )

    def change_since_refit(self, file: ModelFile, subjects: list[Subject], now: Estimate) -> float | None:
        evidence = self.known.evidence
        last = max(filter(None, map(evidence.fit, subjects)), key=lambda fit: fit.version, default=None)
        if not last:
            return None
        fits = {key: fit for key, fit in evidence.fits.items() if key != last.subject.key}
        fits |= {last.subject.key: earlier} if (earlier := self.known.superseded[last.version]) else {}
        try:
            return now.value - self.chances(file, replace(evidence, fits=fits)).unreliability.value
        except InputError:  # it could not be evaluated at all before that fit
            return None

    def row(self, file: ModelFile, today: dt.date) -> SystemRow:
        model = file.model
        evidence = self.known.evidence
        logs = self.known.logs
        before = self.computed
        subjects = _subjects(model)
        last = logs.last_dates.get(slug(model.vessel or "")) if logs.types else None
        row = SystemRow(file.reference, model.name, model.vessel or "", model.mission_hours)
        row = replace(row, log_age_days=(today - last.date()).days if last else None)
        try:
            proposed = (
                [fit for subject in subjects if (fit := self.proposal(subject, model))] if logs.types else []
            )
            row = replace(
                row, worsening=sorted({s.type for s in subjects if logs.types and self.worsening(s)})
            )
            pinned = filter(None, map(evidence.fit, subjects))
            row = replace(
                row, outgrown=sorted({fit.subject.type for fit in pinned if evidence.outgrown(fit)})
            )
            if model.components:
                now = self.chances(file, evidence)
                change = self.change_since_refit(file, subjects, now.unreliability)
                row = replace(row, unreliability=now.unreliability, risk=now.risk, change_since_refit=change)
                refitted = replace(
                    evidence, fits={**evidence.fits, **{fit.subject.key: fit for fit in proposed}}
                )
                row = replace(
                    row, taken_as_new=any(item.starts_new_unasked for item in file.system(refitted).items)
                )
                if proposed:
                    then = self.chances(file, refitted)
                    row = replace(
                        row, unreliability_if_refitted=then.unreliability, risk_if_refitted=then.risk
                    )
            if model.parts:
                with at(file.reference):
                    plan = plan_by_risk(model, evidence, self.known.route_for(model), today)
                row = replace(row, parts_due=plan.due_before_next_workshop)
        except InputError as error:
            return replace(row, error=str(error))
        return replace(row, skipped=bool(model.components) and self.computed == before)


def _accept_sound_refits(desk: Desk, files: list[ModelFile], run: Run) -> list[str]:
    """A refit with a warning that its model does not answer is left for a person to judge."""
    look = _Round(desk, run)
    for file in files:
        for subject in _subjects(file.model):
            look.proposal(subject, file.model)
    sound = [found.fit for found in look.proposals.values() if found and found.is_sound]
    for fit in sound:
        look.refits.accept(fit, look.refits.lives(fit.subject, Observation.of(fit.options)))
    return [str(fit.subject) for fit in sound]


def review_fleet(desk: Desk, run: Run, references: list[str], accept: bool = False) -> Fleet:
    files, problems = desk.models.open_all(references)
    accepted = _accept_sound_refits(desk, files, run) if accept else []
    this_round = _Round(desk, run.quiet())
    rows = [SystemRow(reference, reference, error=problem) for reference, problem in problems.items()]
    try:
        for number, file in enumerate(files):
            run.progress(number / len(files), f"System {number + 1} of {len(files)}")
            rows.append(this_round.row(file, desk.today))
    finally:  # a cancelled round keeps what it has done
        if this_round.computed:
            finished = len(rows) == len(files) + len(problems)
            desk.folder.store.keep("fleet", this_round.used, drop_others=finished)
    failed = sum(bool(row.error) for row in rows)
    skipped = sum(row.skipped for row in rows)
    return Fleet(
        systems=sorted(rows, key=lambda row: row.urgency, reverse=True),
        evaluated=len(rows) - failed - skipped,
        skipped=skipped,
        failed=failed,
        accepted=accepted,
        waiting=[str(found.fit.subject) for found in this_round.proposals.values() if found],
        seed=run.seed,
        examples=not desk.models.own(),
    )
