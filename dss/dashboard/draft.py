"""A model while it is being edited on the Build page."""

import copy
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dss.dashboard.forms import Form
from dss.dashboard.parts import desk, table
from dss.descriptions import ComponentType, CostModel
from dss.errors import InputError
from dss.model.editing import KINDS, loose_ends, put, renamed, rewritten
from dss.model.reading import to_model
from dss.model.schema import Table
from dss.workspace.models import ModelFile

NEW = "Add a new one"


def _summary(value: Any) -> str:
    if isinstance(value, Mapping):
        return "; ".join(
            f"{key.replace('_', ' ')} {_summary(each)}".removeprefix("model ") for key, each in value.items()
        )
    return ", ".join(map(_summary, value)) if isinstance(value, list) else str(value)


@dataclass
class Draft:
    file: ModelFile
    saved: ModelFile | None
    """The workspace file as it was when editing began."""
    original: str
    identity: str = field(default_factory=lambda: uuid.uuid4().hex)
    """Part of every control's key. It is renewed whenever the controls must show the draft afresh."""
    unfinished: str = ""
    """What has been typed but is not yet in the draft."""
    _open: dict[str, tuple[str, Any, Any]] = field(default_factory=dict)
    """For each table: the entry on show, its value when opened, and what its controls last gave."""

    def refresh(self) -> None:
        self.identity = uuid.uuid4().hex
        st.rerun()

    def at(self, *path: str) -> Any:
        found: Any = self.file.document
        for key in path:
            found = found.get(key, {})
        return found

    def form(self, kind: type[Table], given: Mapping[str, Any], key: str) -> Form:
        return Form(kind, given, f"{self.identity} {key}", self._choices())

    def _choices(self) -> dict[str, Sequence[str]]:
        known, components = desk().knowledge(), list(self.at("components"))
        kinds, logs = known.catalog.every(ComponentType), known.logs
        sources = [*components, *self.at("network", "signals")]
        return {
            "type": known.types,
            "behaviour": [kind.name for kind in kinds if kind.states],
            "vessel": logs.names("vessel"),
            "unit": logs.names("unit", vessel=self.at("vessel") or ""),
            "top": [*self.at("blocks"), *components],
            "spare": list(self.at("spares")),
            "rank": list(self.at("staffing", "ranks")),
            "add": [model.name for model in known.catalog.every(CostModel) if not model.default],
            "command": [*sources, *(f"not {name}" for name in sources)],
            **dict.fromkeys(("inputs", "power"), sources),
            **dict.fromkeys(("members", "outputs", "fail"), components),
        }

    def change(self, *changes: tuple[Sequence[str], Any]) -> None:
        document = copy.deepcopy(self.file.document)
        for path, value in changes:
            put(document, path, value)
        if "network" in document or "process" in document:
            document.pop("top", None)
        elif len(ends := loose_ends(document)) == 1 and ends != loose_ends(self.file.document):
            document["top"] = ends[0]
        self._become(document)

    def _become(self, document: dict[str, Any]) -> None:
        if document != self.file.document:
            to_model(document)
            self.file = ModelFile(self.file.reference, rewritten(self.file.text, document))

    def ask(self, kind: type[Table], path: Sequence[str], *names: str, columns: int = 4) -> None:
        """Controls that change the draft as soon as they are changed."""
        values = self.form(kind, self.at(*path), " ".join(path)).ask(*names, columns=columns).values
        self.change(*(((*path, name), values.get(name)) for name in names))

    def entries(
        self,
        path: Sequence[str],
        noun: str,
        fill: Callable[[Any, str], Any],
        listed_as: Callable[[Any], str] | None = None,
    ) -> None:
        """Add, change or remove one entry of a named table, or with `listed_as` of a list."""
        entries, place = self.at(*path), " ".join(path)
        labelled = (
            {f"{n}. {listed_as(each)}": each for n, each in enumerate(entries, 1)} if listed_as else entries
        )
        key, overview = f"{self.identity} {place}", st.container()
        left, right = st.columns(2)
        picked = left.selectbox(noun.capitalize(), [NEW, *labelled], key=f"{key} picked")
        is_structure = path[0] in ("components", "blocks") and not self.file.model.is_dynamic
        name = picked
        if not listed_as and (picked == NEW or is_structure):
            name = right.text_input(
                f"Name of the {noun}", "" if picked == NEW else picked, key=f"{key} {picked} name"
            ).strip()
        shown, given, last = self._open.get(place, ("", None, None))
        if shown != f"{key} {picked}":
            shown, given, last = f"{key} {picked}", labelled.get(picked, {}), None
        value = fill(given, f"{place} {picked}")
        self._open[place] = (shown, given, value if last is None else last)

        def store(updated: Mapping[str, Any], *more: tuple[Sequence[str], Any]) -> None:
            self.change((path, list(updated.values()) if listed_as else dict(updated) or None), *more)

        clicked = st.button(f"{'Add' if picked == NEW else 'Remove'} {noun}", key=f"{key} {picked} button")
        if (
            not listed_as
            and name != picked
            and (clicked or picked != NEW)
            and (not name or name in (NEW, *entries))
        ):
            raise InputError(f"give the {noun} a name of its own.")
        if clicked and picked == NEW:
            store({**labelled, name: value})
        elif clicked:
            store(
                {label: each for label, each in labelled.items() if label != picked},
                *(self._unlisted(picked) if is_structure else []),
            )
        elif picked == NEW:
            self.unfinished = (
                noun if (name and name != NEW) or (last is not None and value != last) else self.unfinished
            )
        elif name != picked:
            self._become(renamed(self.file.document, picked, name))
        elif last is not None and value != last:  # an entry that exists changes at once
            store({**labelled, picked: value})
            self._open[place] = (shown, given, value)
        if clicked or (picked != NEW and name != picked):
            self.refresh()
        if now := self.at(*path):
            with overview:
                pairs = enumerate(now, 1) if listed_as else now.items()
                table(
                    [{noun.capitalize(): label, "As entered": _summary(each)} for label, each in pairs],
                    height=min(38 + 35 * len(now), 215),
                )

    def _unlisted(self, name: str) -> list[tuple[Sequence[str], Any]]:
        changes: list[tuple[Sequence[str], Any]] = []
        for key, block in self.at("blocks").items():
            for kind in (kind for kind in KINDS if name in block.get(kind, [])):
                if block[kind] == [name]:
                    raise InputError(
                        f"'{name}' is the only member of the group '{key}'. Remove that group first."
                    )
                changes.append((("blocks", key, kind), [member for member in block[kind] if member != name]))
        return changes
