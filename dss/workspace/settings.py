"""Keeps what a superintendent states: particulars, facts of a type or a job, exchange rates and workshops."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from dss.descriptions import CostModel, OverhaulPolicy
from dss.errors import InputError, suggest
from dss.files import slug
from dss.model.reading import checked
from dss.ship.money import USUAL_CURRENCY, currency_code
from dss.ship.particulars import PRICES, Particulars, TypeFacts
from dss.store.database import Connection, documents_of, put_documents
from dss.workspace.folder import Folder
from dss.workspace.snapshot import EXCHANGE_RATES, JOB_FACTS, PORT_FACTS, TYPE_FACTS, VESSEL_FACTS, Snapshot

_OF_A_TYPE = ("warning_hours", "overhaul_cost", "breakdown_cost")
_CURRENCY_OF = {"overhaul_cost": "currency", "breakdown_cost": "breakdown_currency"}


class Settings:
    """Stated facts. Each change is laid over what is stored then, so two people lose nothing."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def state(self, vessel: str, values: Mapping[str, Any], known: Snapshot) -> None:
        """Stores all the values or none. A key is `day_rate`, or has a subject, as in `carried.Fire pump`.

        None takes a value back.
        """
        split = {tuple(key.partition(".")[::2]): value for key, value in values.items()}
        hers = {name: value for (name, subject), value in split.items() if not subject}
        for name, subject in split:
            if name == "carried":
                hers.setdefault(name, {})[_type_key(name, subject, known)] = split[name, subject]
            elif name in (*_OF_A_TYPE, "exchange_rate"):
                hers.pop(name, None)
            elif subject:
                raise InputError(f"there is no key '{name}.{subject}'. Only a type's or a rate's has a dot.")
        with self._folder.store.writing() as db:
            currency = self._change_vessel(db, known.ships.key(vessel), hers, known)
            for (name, subject), value in split.items():
                if name == "exchange_rate":
                    _change_rate(db, currency_code(subject), currency, value)
                elif name in _OF_A_TYPE:
                    changes = {name: value} | ({_CURRENCY_OF[name]: currency} if name in _CURRENCY_OF else {})
                    _change_type(db, _type_key(name, subject, known), changes)

    def _change_vessel(self, db: Connection, key: str, changes: Mapping[str, Any], known: Snapshot) -> str:
        """Stores her particulars, and returns her currency. A price keeps the one that it was stated in."""
        before = documents_of(db, VESSEL_FACTS).get(key, {})
        document = _laid_over(before, changes)
        ship = Particulars.of(document, known.norms)
        old_currency = currency_code(before.get("currency", USUAL_CURRENCY))
        kept = [name for name in PRICES if name in document and name not in changes]
        currencies = {name: ship.stated_in.get(name, old_currency) for name in kept}
        foreign = {name: currency for name, currency in currencies.items() if currency != ship.currency}
        for name in (changes.get("cost_models") and ship.cost_models) or ():
            known.catalog.get(CostModel, name)
        if changes.get("overhaul_policy"):
            known.catalog.get(OverhaulPolicy, ship.overhaul_policy or "")
        document.pop("stated_in", None)
        put_documents(db, VESSEL_FACTS, {key: document | ({"stated_in": foreign} if foreign else {})})
        return ship.currency

    def importance(self, likenesses: Iterable[str], importance: str) -> None:
        """Stores the importance of some jobs. It holds for the same jobs on like units of every ship."""
        self._change_jobs({key: {"importance": importance} for key in likenesses})

    def prices(self, by_likeness: Mapping[str, float | None], currency: str) -> None:
        """Stores what the parts and services of some jobs cost, for every ship. None takes a price back."""
        changes = {
            key: {"price": price, "currency": price and currency} for key, price in by_likeness.items()
        }
        self._change_jobs(changes)

    def _change_jobs(self, changes: Mapping[str, Mapping[str, Any]]) -> None:
        with self._folder.store.writing() as db:
            before = documents_of(db, JOB_FACTS)
            after = {key: _laid_over(before.get(key, {}), change) for key, change in changes.items()}
            put_documents(db, JOB_FACTS, {key: each for key, each in after.items() if each or key in before})

    def workshops(self, ports: Mapping[str, bool]) -> None:
        """Stores whether ports have a workshop. That holds for every ship, whatever her schedule says."""
        if ports:
            documents = {slug(port): {"workshop": has} for port, has in ports.items()}
            self._folder.store.keep(PORT_FACTS, documents)


def typed_value(key: str, typed: str) -> Any:
    """The value of a key as it is typed on the command line. An empty text is None."""
    if key == "cost_models":
        return [name.strip() for name in typed.split(",")] if typed else None
    try:
        return json.loads(typed.lower()) if typed and key != "currency" else typed or None
    except ValueError:
        return typed


def _type_key(name: str, subject: str, known: Snapshot) -> str:
    key = known.logs.subject_key(subject)
    if not key:
        cure = "put a type after the dot" + (
            ", and a part that has failed after the colon" if ":" in subject else ""
        )
        raise InputError(f"{name}.{subject}: {cure}. {suggest(subject, known.logs.types)}")
    return key


def _change_type(db: Connection, key: str, changes: Mapping[str, Any]) -> None:
    document = _laid_over(documents_of(db, TYPE_FACTS).get(key, {}), changes)
    checked(TypeFacts, document)
    put_documents(db, TYPE_FACTS, {key: document})


def _change_rate(db: Connection, source: str, target: str, rate: Any) -> None:
    if source in ("", target):
        raise InputError(f"exchange_rate: after the dot, put a currency other than her own {target}.")
    if rate is not None and not (type(rate) in (int, float) and 1e-9 <= rate <= 1e9):
        raise InputError(f"exchange_rate.{source}: give what one {source} is worth in {target}, above 0.")
    pair = " ".join(sorted((source, target)))  # one rate for both directions
    put_documents(db, EXCHANGE_RATES, {pair: {"from": source, "to": target, "rate": rate}})


def _laid_over(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(document)
    for name, value in changes.items():
        result[name] = _laid_over(result.get(name, {}), value) if isinstance(value, Mapping) else value
    return {name: value for name, value in result.items() if value is not None}
