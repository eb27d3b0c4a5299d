"""A consistent view of what the store holds, read once and then used for any number of models."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from dss.descriptions import ComponentType
from dss.files import slug
from dss.model.evidence import AcceptedFit, Evidence
from dss.model.reading import checked
from dss.model.schema import Model, Route
from dss.registry import Catalog
from dss.ship.names import Naming
from dss.ship.particulars import Particulars, TypeFacts
from dss.ship.vessels import VesselNames
from dss.store import fits, lists, records
from dss.store.database import Store, documents_of, one_value
from dss.store.register import read_vessel_names, types_without_records
from dss.workspace.logs import Logs

if TYPE_CHECKING:
    from dss.model.system import System
    from dss.workspace.models import ModelFile

# The kinds of stored document that hold what the user states.
VESSEL_FACTS = "vessel"
TYPE_FACTS = "type"
PORT_FACTS = "port"
_MOST_SYSTEMS = 300
# The count alone would not tell two databases apart, if one were copied over the other.
_REVISION = "SELECT concat(log_revision, ' ', (SELECT max(imported_at) FROM imports)) FROM meta"


@dataclass(frozen=True)
class Snapshot:
    """The logs, the accepted fits, the routes and the stated facts, as they stood at one moment."""

    catalog: Catalog
    logs: Logs
    history: list[AcceptedFit]
    routes: dict[str, Any]
    """A vessel's key -> her route."""
    stated: dict[str, dict[str, Any]]
    """A kind of facts -> a vessel, type or port -> what the user has stated of it."""
    day: dt.date
    """From which a unit's time out of service is counted."""
    ships: VesselNames

    @classmethod
    def read(
        cls, store: Store, catalog: Catalog, naming: Naming, earlier: Logs | None, day: dt.date, waits: bool
    ) -> "Snapshot":
        """Reuses the `earlier` logs if no record has changed. Unless it `waits`, a busy store raises Busy."""
        with store.reading(waits) as db:
            revision = one_value(db, _REVISION)
            logs = earlier
            if not logs or logs.revision != revision or logs.naming is not naming:
                logs = Logs(
                    store, catalog, naming, revision, records.names_in(db, "type"), types_without_records(db)
                )
            ships = read_vessel_names(db, naming)
            stated = {kind: documents_of(db, kind) for kind in (VESSEL_FACTS, TYPE_FACTS, PORT_FACTS)}
            return cls(
                catalog, logs, fits.fit_history(db), lists.current_routes(db, ships), stated, day, ships
            )

    def on(self, day: dt.date) -> "Snapshot":
        """From what had been recorded by a day."""
        logs = self.logs.known_on(day)
        return self if logs is self.logs and day == self.day else replace(self, logs=logs, day=day)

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

    @property
    def _fits_in_use(self) -> tuple[int, ...]:
        return tuple(fit.version for fit in self.history if not fit.rolled_back)

    @property
    def stamp(self) -> object:
        """Changes whenever anything in it does."""
        return (self.logs.revision, self._fits_in_use, self.routes, self.stated)

    def stamp_of(self, vessel: str) -> object:
        """As `stamp`, less what concerns only other ships' advice."""
        hers = (self.route_of(vessel), self.particulars_of(vessel).model_dump(exclude_unset=True))
        return (self.logs.revision, self._fits_in_use, self.stated[TYPE_FACTS], hers)

    def particulars_of(self, vessel: str) -> Particulars:
        """Her day rate, crew and the like, with assumed values where none is stated."""
        return checked(Particulars, self.stated[VESSEL_FACTS].get(self.ships.key(vessel), {}))

    def facts_of(self, kind: str) -> TypeFacts:
        """What the user has stated of a type."""
        return checked(TypeFacts, self.stated[TYPE_FACTS].get(slug(kind), {}))

    def system(self, file: "ModelFile") -> "System":
        """Remembered, since a ship's page asks for each of her systems whenever one changes."""
        key = (file.text, repr(file.changes), self.day, self._fits_in_use)
        systems = self.logs.systems
        system = systems.pop(key, None) or file.system(self.evidence)
        systems[key] = system
        if len(systems) > _MOST_SYSTEMS:
            systems.pop(list(systems)[0], None)  # noqa: RUF015 (another thread may be adding one)
        return system

    def route_for(self, model: Model) -> Route | None:
        """The vessel's own route, which all its systems share, or else the one in the model file."""
        return self.route_of(model.vessel or model.name) or model.route

    def route_of(self, vessel: str) -> Route | None:
        """Her schedule, with what is stated of each port."""
        saved = self.routes.get(self.ships.key(vessel))
        if not saved:
            return None
        legs = [leg | self.stated[PORT_FACTS].get(slug(leg["to"]), {}) for leg in saved["legs"]]
        return checked(Route, saved | {"legs": legs})
