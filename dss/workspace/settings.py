"""Keeps what a superintendent states: a ship's particulars, facts of a type, and ports with workshops."""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from dss.errors import InputError, suggest
from dss.files import slug
from dss.model.reading import checked
from dss.model.schema import Table
from dss.ship.particulars import Particulars, TypeFacts
from dss.store.database import documents_of, put_documents
from dss.workspace.folder import Folder
from dss.workspace.snapshot import PORT_FACTS, TYPE_FACTS, VESSEL_FACTS, Snapshot


class Settings:
    """Each change is laid over what is stored at that moment, so two people lose nothing of each other's."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def _change(self, kind: str, key: str, table: type[Table], changes: Mapping[str, Any]) -> None:
        """None takes a value back. A table of values is merged likewise."""
        with self._folder.store.writing() as db:
            document = _laid_over(documents_of(db, kind).get(key, {}), changes)
            checked(table, document)
            put_documents(db, kind, {key: document})

    def of_vessel(self, vessel: str, /, **changes: Any) -> None:
        """Changes some of her particulars."""
        self._change(VESSEL_FACTS, self._folder.naming.vessel_key(vessel), Particulars, changes)

    def of_type(self, name: str, **changes: Any) -> None:
        """Changes some of the facts about a type."""
        self._change(TYPE_FACTS, slug(name), TypeFacts, changes)

    def by_keys(self, vessel: str, values: Mapping[str, str | None], known: Snapshot) -> None:
        """From keys as they are typed: `day_rate`, or one of a type's, such as `warning_hours.Aux engine`."""
        hers: dict[str, Any] = {}
        of_types: dict[str, dict[str, Any]] = defaultdict(dict)
        for key, typed in values.items():
            name, _, kind = key.partition(".")
            value = typed if name == "currency" else _as_value(typed)
            if name not in (*TypeFacts.model_fields, "carried"):
                hers[key] = value
                continue
            named = known.logs.type_named(kind)
            if not named:
                raise InputError(f"{key}: put a type after the dot. {suggest(kind, known.logs.types)}")
            if name == "carried":
                hers.setdefault(name, {})[slug(named)] = value
            else:
                of_types[named][name] = value
                checked(TypeFacts, _laid_over({}, of_types[named]))
        if hers:
            self.of_vessel(vessel, **hers)
        for kind, changes in of_types.items():
            self.of_type(kind, **changes)

    def workshops(self, ports: Mapping[str, bool]) -> None:
        """It holds for every ship's calls at the port, whatever her schedule says."""
        if ports:
            self._folder.store.keep(
                PORT_FACTS, {slug(port): {"workshop": has} for port, has in ports.items()}
            )


def _as_value(typed: str | None) -> Any:
    try:
        return typed and json.loads(typed.lower())
    except ValueError:
        return typed


def _laid_over(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(document)
    for name, value in changes.items():
        result[name] = _laid_over(result.get(name, {}), value) if isinstance(value, Mapping) else value
    return {name: value for name, value in result.items() if value is not None}
