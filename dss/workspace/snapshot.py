"""A consistent view of what the store holds, read once and then used for any number of models."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from dss.descriptions import ComponentType
from dss.files import slug
from dss.model.evidence import AcceptedFit, Evidence
from dss.model.reading import checked
from dss.model.schema import Model, Route
from dss.registry import Catalog
from dss.ship.action_log import LoggedDecision
from dss.ship.money import Exchange, currency_code
from dss.ship.particulars import Particulars, TypeFacts
from dss.ship.practice import Norms
from dss.ship.vessels import VesselNames
from dss.store import fits, lists, records
from dss.store.action_log import all_decisions
from dss.store.database import documents_of, one_value
from dss.store.register import read_vessel_names, types_without_records
from dss.workspace.cache import Cache, fingerprint
from dss.workspace.folder import Folder
from dss.workspace.logs import Logs

if TYPE_CHECKING:
    from dss.model.system import System
    from dss.workspace.models import ModelFile

# The kinds of stored document that hold what the user states.
VESSEL_FACTS = "vessel"
TYPE_FACTS = "type"
PORT_FACTS = "port"
EXCHANGE_RATES = "exchange rate"
JOB_FACTS = "job"
# The count alone would not tell two databases apart, if one were copied over the other.
_REVISION = "SELECT concat(log_revision, ' ', (SELECT max(imported_at) FROM imports)) FROM meta"


@dataclass(frozen=True)
class Snapshot:
    """The logs, the accepted fits, the routes and the stated facts, as they stood at one moment."""

    logs: Logs
    history: list[AcceptedFit]
    day: dt.date
    """The day from which a unit's time out of service is counted."""
    ships: VesselNames = field(compare=False)  # a renaming changes the logs' revision
    routes: Mapping[str, Any] = field(default_factory=dict)
    """A vessel's key -> her route."""
    stated: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """A kind of facts -> a vessel, type, job, port or pair of currencies -> what is stated of it."""
    currencies: Mapping[str, str] = field(default_factory=dict)
    """A vessel's key -> her currency."""
    decisions: Sequence[LoggedDecision] = ()

    @classmethod
    def read(cls, folder: Folder, earlier: Logs | None, day: dt.date, waits: bool) -> "Snapshot":
        """Reuses the `earlier` logs if no record has changed. Unless it `waits`, a busy store raises Busy."""
        naming = folder.naming
        with folder.store.reading(waits) as db:
            revision = one_value(db, _REVISION)
            logs = earlier
            if not logs or logs.revision != revision or logs.naming is not naming:
                types = (records.names_in(db, "type"), types_without_records(db))
                logs = Logs(folder.store, folder.catalog, naming, folder.cache, revision, *types)
            ships = read_vessel_names(db, naming)
            stated = {
                kind: documents_of(db, kind)
                for kind in (VESSEL_FACTS, TYPE_FACTS, PORT_FACTS, EXCHANGE_RATES, JOB_FACTS)
            }
            currencies = {
                key: each["currency"] for key, each in stated[VESSEL_FACTS].items() if "currency" in each
            }
            routes = lists.current_routes(db, ships)
            return cls(logs, fits.fit_history(db), day, ships, routes, stated, currencies, all_decisions(db))

    @property
    def catalog(self) -> Catalog:
        """What the plugins bring."""
        return self.logs.catalog

    @property
    def cache(self) -> Cache:
        """The workspace's cache."""
        return self.logs.cache

    @cached_property
    def cache_key(self) -> str:
        """A digest of all that it holds, which is taken once."""
        return fingerprint([getattr(self, each.name) for each in fields(self) if each.compare])

    def on(self, day: dt.date) -> "Snapshot":
        """The snapshot with only what had been recorded by a day."""
        logs = self.logs.known_on(day)
        return self if logs is self.logs and day == self.day else replace(self, logs=logs, day=day)

    @cached_property
    def records(self) -> "Snapshot":
        """The snapshot with no routes and nothing stated, for results from the logs and fits alone."""
        return Snapshot(self.logs, self.history, self.day, self.ships)

    def of_vessel(self, vessel: str) -> "Snapshot":
        """The snapshot without other ships' routes and particulars, so that her results outlast those."""
        key = self.ships.key(vessel)
        stated = {**self.stated, VESSEL_FACTS: {key: self._stated(VESSEL_FACTS, key)}}
        return replace(
            self, routes={key: self.routes.get(key)}, stated=stated, decisions=self.decisions_on(vessel)
        )

    @cached_property
    def without_decisions(self) -> "Snapshot":
        """The snapshot for results that no decision changes."""
        return replace(self, decisions=())

    def decisions_on(self, vessel: str) -> list[LoggedDecision]:
        """What has been decided on a vessel's actions, under any of her names, the oldest first."""
        key = self.ships.key(vessel)
        return [each for each in self.decisions if self.ships.key(each.vessel) == key]

    @cached_property
    def evidence(self) -> Evidence:
        """What a model may look up, as it is resolved."""
        logs = self.logs
        current = {}
        for fit in self.history:
            # A type goes by its first spelling, so undoing an import may have renamed it since the fit.
            subject = replace(fit.subject, type=logs.type_named(fit.subject.type) or fit.subject.type)
            subject = replace(subject, vessel=self.ships.renamed(subject.vessel))
            if not fit.rolled_back:
                current[subject.key] = replace(fit, subject=subject)
        return Evidence(
            self.catalog,
            current,
            frozenset(logs.types),
            logs.age_of,
            logs.type_named,
            logs.repair_times,
            partial(logs.aboard, self.day),
            logs.estimate_for,
            logs.failures_since,
        )

    @cached_property
    def superseded(self) -> dict[int, AcceptedFit | None]:
        """Version -> the fit of the same subject that counted before it."""
        latest: dict[Any, AcceptedFit] = {}
        before = {}
        for fit in self.history:
            if not fit.rolled_back:
                before[fit.version] = latest.get(fit.subject.key)
                latest[fit.subject.key] = fit
        return before

    @property
    def types(self) -> list[str]:
        """Every kind of equipment that the plugins, the logs or the fits know."""
        names = [*(fit.subject.type for fit in self.evidence.fits.values()), *self.logs.types]
        names += [kind.name for kind in self.catalog.every(ComponentType) if kind.failure or kind.parts]
        return sorted({slug(name): name for name in names}.values(), key=str.lower)

    @cached_property
    def norms(self) -> Norms:
        """The plugins' rules and usual figures."""
        return Norms.of(self.catalog)

    @cached_property
    def exchange(self) -> Exchange:
        """Each ship's currency, and the stated exchange rates."""
        vessels = self.cache.persist("", self.logs.vessels) if self.currencies else []
        stated = {vessel: self.currencies.get(self.ships.key(vessel)) for vessel in vessels}
        rates = self.stated.get(EXCHANGE_RATES, {}).values()
        return Exchange(
            currencies={
                slug(vessel): currency_code(currency) for vessel, currency in stated.items() if currency
            },
            rates={(each["from"], each["to"]): each["rate"] for each in rates if each["rate"]},
        )

    def _stated(self, kind: str, key: str) -> Mapping[str, Any]:
        stated: Mapping[str, Any] = self.stated.get(kind, {}).get(key, {})
        return stated

    def particulars_of(self, vessel: str) -> Particulars:
        """A vessel's day rate, crew and the like, with the usual figures where none is stated."""
        return Particulars.of(self._stated(VESSEL_FACTS, self.ships.key(vessel)), self.norms)

    def facts_of(self, kind: str) -> TypeFacts:
        """What the user has stated of a type, or of a part of one."""
        return checked(TypeFacts, self._stated(TYPE_FACTS, self._subject_key(kind)))

    def spares_carried(self, vessel: str, subject: str) -> int | None:
        """The spares that a vessel is stated to keep, for a type or of a part."""
        return self.particulars_of(vessel).carried.get(self._subject_key(subject))

    def _subject_key(self, subject: str) -> str:
        return (self.logs.subject_key(subject) if ":" in subject else None) or slug(subject)

    def system(self, file: "ModelFile") -> "System":
        """A model's system. It is cached, as a ship's page asks for each of hers whenever one changes."""
        return self.cache.memoize(self.records._resolved, file)

    def _resolved(self, file: "ModelFile") -> "System":
        return file.system(self.evidence)

    def route_for(self, model: Model) -> Route | None:
        """The vessel's own route, which all its systems share, or else the one in the model file."""
        return self.route_of(model.vessel or model.name) or model.route

    def route_of(self, vessel: str) -> Route | None:
        """A vessel's schedule, with what is stated of each port."""
        saved = self.routes.get(self.ships.key(vessel))
        if not saved:
            return None
        legs = [leg | dict(self._stated(PORT_FACTS, slug(leg["to"]))) for leg in saved["legs"]]
        return checked(Route, saved | {"legs": legs})
