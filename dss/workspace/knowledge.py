"""A consistent view of what the store holds, read once and then used for any number of models."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dss.descriptions import ComponentType
from dss.files import slug
from dss.fitting.history import History, history_of
from dss.fitting.unit_clock import Observation
from dss.model.events import Event
from dss.model.evidence import AcceptedFit, Evidence, Subject, UnitAge
from dss.model.reading import checked
from dss.model.schema import Model, Route
from dss.registry import Catalog
from dss.store import fits, records
from dss.store.database import Store, one_value


class Logs:
    """The records at one revision of the store. They are read only if something needs them."""

    def __init__(self, store: Store, revision: int, types: list[str]) -> None:
        self._store, self.revision = store, revision
        self.types = list({slug(name): name for name in types}.values())
        self._histories: dict[Any, History] = {}

    @cached_property
    def _events(self) -> dict[str, dict[str, list[Event]]]:
        """Type -> vessel -> events."""
        with self._store.reading() as db:
            return records.events_by_type_and_vessel(db)

    def _all(self) -> Iterable[tuple[str, list[Event]]]:
        return (each for vessels in self._events.values() for each in vessels.items())

    @cached_property
    def last_dates(self) -> dict[str, dt.datetime]:
        dates: dict[str, dt.datetime] = {}
        latest = dt.datetime.now() + dt.timedelta(
            days=1
        )  # a mistyped year must not lengthen every unit's life
        for vessel, events in self._all():
            if last := max(
                (event.date for event in events if event.date and event.date < latest), default=None
            ):
                dates[vessel] = max(last, dates.get(vessel, last))
        return dates

    @cached_property
    def _units(self) -> dict[str, dict[str, list[Event]]]:
        """Unit -> vessel -> events."""
        units: dict[str, dict[str, list[Event]]] = defaultdict(lambda: defaultdict(list))
        for vessel, events in self._all():
            slugs = {name: slug(name) for name in {event.unit for event in events}}
            for event in events:
                units[slugs[event.unit]][vessel].append(event)
        return dict(units)

    def events(self, kind: str, vessel: str = "") -> list[Event]:
        by_vessel = self._events.get(slug(kind), {})
        return (
            by_vessel.get(slug(vessel), [])
            if vessel
            else [e for events in by_vessel.values() for e in events]
        )

    def names(self, field: str, kind: str = "", vessel: str = "") -> list[str]:
        """The vessels, units or parts in the logs, as typed."""
        events = (event for each in ([kind] if kind else self.types) for event in self.events(each, vessel))
        return sorted(
            {slug(name): name for name in {getattr(event, field) for event in events} if name}.values()
        )

    def history(self, subject: Subject, stated: Observation | None = None) -> History:
        key = (subject.key[:3], stated or Observation())
        if key not in self._histories:
            events = self.events(subject.type, subject.vessel)
            self._histories[key] = history_of(events, subject.part, stated, self.last_dates)
        return self._histories[key]

    def age_of(self, vessel: str, unit: str, part: str) -> UnitAge | None:
        by_vessel = self._units.get(slug(unit), {}) if self.types else {}
        events = by_vessel.get(slug(vessel)) or by_vessel.get("")
        if not events and not vessel and len(by_vessel) == 1:
            (events,) = by_vessel.values()
        return next(iter(history_of(events, part, None, self.last_dates).ages.values())) if events else None


@dataclass(frozen=True)
class Knowledge:
    catalog: Catalog
    logs: Logs
    history: list[AcceptedFit]
    routes: dict[str, Any]

    @classmethod
    def read(cls, store: Store, catalog: Catalog, earlier: Logs | None) -> "Knowledge":
        with store.reading() as db:
            revision = one_value(db, "SELECT log_revision FROM meta")
            logs = (
                earlier
                if earlier and earlier.revision == revision
                else Logs(store, revision, records.names_in(db, "type"))
            )
            routes = db.execute(
                "SELECT key, body FROM documents WHERE kind = 'route' ORDER BY key"
            ).fetchall()
            return cls(catalog, logs, fits.fit_history(db), {key: json.loads(body) for key, body in routes})

    @cached_property
    def evidence(self) -> Evidence:
        current = {fit.subject.key: fit for fit in self.history if not fit.rolled_back}
        return Evidence(self.catalog, current, frozenset(self.logs.types), self.logs.age_of)

    @cached_property
    def superseded(self) -> dict[int, AcceptedFit | None]:
        """Version -> the fit of the same subject that counted before it."""
        latest: dict[Any, AcceptedFit] = {}
        before = {}
        for fit in self.history:
            if not fit.rolled_back:
                before[fit.version], latest[fit.subject.key] = latest.get(fit.subject.key), fit
        return before

    @property
    def types(self) -> list[str]:
        """Every kind of equipment that the plugins, the logs or the fits know."""
        names = [*(fit.subject.type for fit in self.evidence.fits.values()), *self.logs.types]
        names += [kind.name for kind in self.catalog.every(ComponentType) if kind.failure or kind.parts]
        return sorted({slug(name): name for name in names}.values(), key=str.lower)

    @property
    def stamp(self) -> object:
        return (self.logs.revision, [fit.version for fit in self.evidence.fits.values()], self.routes)

    def route_for(self, model: Model) -> Route | None:
        """The vessel's own route, which all its systems share, or else the one in the model file."""
        saved = self.routes.get(slug(model.vessel or model.name))
        return checked(Route, saved) if saved else model.route
