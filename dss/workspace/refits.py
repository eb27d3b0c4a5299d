"""Refitting from the logs, and accepting or rolling back the result."""

from dataclasses import dataclass, replace
from typing import Any

from dss.analyses.estimates import Terms
from dss.analyses.what_if import Variant, compare
from dss.descriptions import LogFormat
from dss.engine.running import Run
from dss.errors import InputError, at, suggest
from dss.files import slug
from dss.fitting.lives import Lives, lives_for, lives_from_table
from dss.fitting.refit import Refit, refit, with_estimate
from dss.fitting.trend import Trend, fit_trend
from dss.fitting.unit_clock import Observation
from dss.model.estimated import ESTIMATE
from dss.model.evidence import AcceptedFit, Subject
from dss.reading.life_tables import read_life_table
from dss.reading.opening import Upload
from dss.reading.options import ReadOptions
from dss.store import fits
from dss.workspace.cache import fingerprint
from dss.workspace.folder import Folder
from dss.workspace.models import ModelFile
from dss.workspace.snapshot import Snapshot


@dataclass(frozen=True)
class Effect:
    """What accepting a fit would do to one system."""

    model: str
    name: str
    before: Variant | None
    after: Variant
    notes: tuple[str, ...]


class Refits:
    """Fits failure models to what is known, and keeps the accepted ones."""

    def __init__(self, folder: Folder, known: Snapshot) -> None:
        self._folder = folder
        self._known = known
        self.catalog = known.catalog

    def _as_logged(self, subject: Subject) -> Subject:
        """With its type spelt as in the logs."""
        logs = self._known.logs
        if not logs.events(subject.type):
            if logs.type_named(subject.type):
                raise InputError(f"no job history of '{subject.type}' has been imported. Import one first.")
            cure = suggest(subject.type, logs.types) if logs.types else "Import a log first."
            raise InputError(f"the logs hold no type '{subject.type}'. {cure}")
        for field, name in (("vessel", subject.vessel), ("part", subject.part)):
            if not name:
                continue
            names = logs.names(field, subject.type)
            if slug(name) not in map(slug, names):
                raise InputError(
                    f"the logs of '{subject.type}' hold no {field} '{name}'. {suggest(name, names)}"
                )
        return replace(subject, type=logs.type_named(subject.type) or subject.type)

    def lives(self, subject: Subject, stated: Observation) -> Lives:
        """The data that a fit of the subject would rest on today."""
        return lives_for(subject, self._known.logs.history(subject, stated))

    def of_log(
        self,
        subject: Subject,
        only: str | None = None,
        like: str | None = None,
        stated: Observation | None = None,
    ) -> Refit:
        """Fits every family, or `only` one, to the logs. `like` names a type that lends its generic rate."""
        return self._known.cache.memoize(
            self._of_log, self._as_logged(subject), only, like, stated or Observation()
        )

    @property
    def cache_key(self) -> object:
        """What a refit rests on."""
        return self._known.logs

    def _of_log(self, subject: Subject, only: str | None, like: str | None, stated: Observation) -> Refit:
        known = self._known
        start = stated.observed_from and stated.observed_from.isoformat()
        options = {"observed_from": start, "hours_per_day": stated.hours_per_day, "like": like}
        lives = self.lives(subject, stated)
        history = known.logs.history(subject, stated)
        if not lives.size and subject.quantity == "repair":
            raise InputError(
                f"no failure of '{subject.type}' has its repair hours logged. Import them first."
            )
        is_estimated = subject.quantity == "life" and slug(only or ESTIMATE) == ESTIMATE
        if not lives.size and not is_estimated:
            causes = (
                " ".join(history.notes) or "Each unit needs two records, or a stated start of observation."
            )
            raise InputError(f"the log of {subject} shows no running time. {causes}")
        found = replace(refit(subject, lives, history, known.catalog, only, like), options=options)
        found = replace(found, gaps=self.gaps(subject))
        estimate = known.logs.estimates.of_type(subject.type, Terms.of(subject.part, options))
        if not is_estimated or not estimate:
            return found
        vessel = known.logs.equipment.fleet.register.vessel_named(subject.vessel) or subject.vessel
        found = with_estimate(found, estimate.summary(vessel), known.catalog)
        return replace(found, recommended=ESTIMATE) if only else found

    def gaps(self, subject: Subject) -> list[str]:
        """Warnings for the subject's vessels whose failures were logged over a shorter time than the rest."""
        logs = self._known.logs
        if subject.quantity != "life":
            return []
        vessels = {slug(event.vessel) for event in logs.events(subject.type, subject.vessel)}
        return logs.equipment.fleet.gaps_in_failures(vessels)

    def of_table(
        self,
        upload: Upload,
        subject: Subject,
        options: ReadOptions,
        only: str | None = None,
        like: str | None = None,
    ) -> Refit:
        """Fits a life table that is not stored, as `of_log` fits the logs."""
        catalog = self._known.catalog
        with at(upload.name):
            table = read_life_table(upload.content, catalog.every(LogFormat), options)
            lives = lives_from_table(table.lives)
            if not lives.size:
                raise InputError("it holds no life above zero hours. Add some.")
        found = self._known.cache.memoize(refit, subject, lives, None, catalog, only, like)
        return replace(found, notes=[*table.notes, *found.notes], options={"life_table": upload.name})

    def trend(self, subject: Subject, stated: Observation | None = None) -> Trend:
        """Whether the subject's failures come faster as its units run on."""
        subject = self._as_logged(subject)
        history = self._known.logs.history(subject, stated)
        trend = fit_trend(history.spans)
        if not trend:
            raise InputError(
                " ".join(
                    [f"{subject} has too few failures in running hours to show a trend.", *history.notes]
                )
            )
        return trend

    def effects(self, proposal: AcceptedFit, run: Run, files: list[ModelFile]) -> list[Effect]:
        """The effect of a fit on those of these models that have the fit's type."""
        before = self._known.evidence
        effects = []
        for file in files:
            kinds = {each.type for each in file.model.components.values() if each.type}
            if slug(proposal.subject.type) not in {slug(before.logged_type(kind) or kind) for kind in kinds}:
                continue
            systems = []
            for evidence in (before, before.with_fit(proposal)):
                try:
                    systems.append(file.system(evidence))
                except InputError:  # it may have no failure model until this fit is accepted
                    continue
            keys = list(map(fingerprint, systems))
            if not systems or len(set(keys)) < len(keys):  # the fit changes nothing in this one
                continue
            compared = self._known.cache.memoize(compare, systems[0], {"after": systems[-1]}, run, effort=0.5)
            old = compared.base if len(systems) == 2 else None
            effects.append(
                Effect(file.reference, file.model.name, old, compared.variants[0], systems[-1].notes)
            )
        return effects

    def accept(self, proposal: AcceptedFit, lives: Lives) -> AcceptedFit:
        """Stores a fit with its data. Models use it from now on."""
        with self._folder.store.writing() as db:
            return fits.accept(db, proposal, {"lives": lives.rows()})

    def roll_back(self, version: int) -> None:
        """Puts the fit before it back in use."""
        with self._folder.store.writing() as db:
            fits.roll_back(db, version)

    def data(self, version: int) -> Any:
        """What an accepted fit was fitted to."""
        with self._folder.store.reading() as db:
            return fits.fitted_data(db, version)
