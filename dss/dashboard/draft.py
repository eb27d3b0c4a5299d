"""A model while it is being edited on the Build page."""

import copy
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dss.dashboard.forms import Form, mean_in_words
from dss.dashboard.labels import LABELS
from dss.dashboard.parts import services
from dss.dashboard.tables import wrapped_table
from dss.descriptions import FUNCTIONS, ComponentType, CostModel
from dss.errors import InputError
from dss.model.editing import KINDS, loose_ends, put, renamed, rewritten
from dss.model.reading import to_model
from dss.model.schema import Table
from dss.workspace.models import ModelFile

NEW = "Add a new one"
_LIST_PIXELS = 240


def _summary(value: Any) -> str:
    """An entry in the words of its form."""
    if isinstance(value, list):
        return ", ".join(map(_summary, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, Mapping):
        return str(value)
    if isinstance(value.get("model"), str):
        return mean_in_words(value)
    return "; ".join(f"{_called(key)}: {_summary(each)}" for key, each in value.items())


def _called(key: str) -> str:
    return LABELS.get(key, key.replace("_", " "))


@dataclass(frozen=True)
class _Opened:
    """An entry on show. Its controls keep starting from `given`, or an editable table would reset."""

    key: tuple[str, str]
    given: Any
    first: Any
    """What the controls gave before they were touched, which may be spelt unlike `given`."""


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
    selected: str = ""
    """The component or group that was last clicked on the diagram."""
    _open: dict[tuple[str, ...], _Opened] = field(default_factory=dict)

    def forked(self) -> "Draft":
        """A copy for another browser, whose controls start afresh."""
        return Draft(self.file, self.saved, self.original)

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
        known = services().snapshot()
        components = list(self.at("components"))
        kinds = known.catalog.every(ComponentType)
        equipment = known.logs.equipment
        sources = [*components, *self.at("network", "signals")]
        return {
            "type": known.types,
            "behaviour": [kind.name for kind in kinds if kind.states],
            "vessel": list(filter(None, equipment.fleet.vessels)),
            "unit": list(dict.fromkeys(unit.name for unit in equipment.units(self.at("vessel") or None))),
            "top": [*self.at("blocks"), *components],
            "serves": FUNCTIONS,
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
        self.become(document)

    def become(self, document: dict[str, Any]) -> None:
        if document != self.file.document:
            to_model(document)
            self.file = ModelFile(self.file.reference, rewritten(self.file.text, document))

    def ask(self, kind: type[Table], path: Sequence[str], *names: str, columns: int = 4) -> None:
        """Shows controls that change the draft as soon as they are changed."""
        values = self.form(kind, self.at(*path), " ".join(path)).ask(*names, columns=columns).values
        changed = [name for name in names if values.get(name) or self.at(*path).get(name) != []]
        self.change(*(((*path, name), values.get(name)) for name in changed))

    def entries(
        self,
        path: Sequence[str],
        noun: str,
        fill: Callable[[Any, str], Any],
        listed_as: Callable[[Any], str] | None = None,
    ) -> None:
        """Add, change or remove one entry of a named table, or with `listed_as` of a list."""
        overview = st.container()
        left, right = st.columns(2)
        key = f"{self.identity} {' '.join(path)}"
        entries = self._labelled(path, listed_as)
        options = [NEW, *entries]
        first = options.index(self.selected) if self.selected in options else 0
        picked = left.selectbox(noun.capitalize(), options, first, key=f"{key} picked")
        key = f"{key} {picked}"
        name = picked
        is_structure = path[0] in ("components", "blocks") and not self.file.model.is_dynamic
        if not listed_as and (picked == NEW or is_structure):
            name = right.text_input(
                f"Name of the {noun}", "" if picked == NEW else picked, key=f"{key} name"
            ).strip()
        value, touched = self._filled(path, picked, entries.get(picked, {}), fill)
        if picked == NEW and not name and isinstance(value, Mapping):
            name = value.get("unit", "")

        def store(updated: dict[str, Any], *more: tuple[Sequence[str], Any]) -> None:
            self.change((path, list(updated.values()) if listed_as else updated or None), *more)

        def new_name() -> str:
            if not listed_as and name in ("", NEW, *entries):
                raise InputError(f"give the {noun} a name of its own.")
            return name

        if picked == NEW:
            if st.button(f"Add {noun}", key=f"{key} add"):
                store(entries | {new_name(): value})
                self.refresh()
            if touched or name not in ("", NEW):
                self.unfinished = noun
        elif st.button(f"Remove {noun}", key=f"{key} remove"):
            del entries[picked]
            store(entries, *(self._unlisted(picked) if is_structure else []))
            self.refresh()
        elif name != picked:
            self.become(renamed(self.file.document, picked, new_name()))
            self.refresh()
        else:  # an entry that exists changes at once
            store(entries | {picked: value if touched else self._open[tuple(path)].given})
        rows = [
            {noun.capitalize(): label, "As entered": _summary(each)}
            for label, each in self._labelled(path, listed_as).items()
        ]
        if rows:
            with overview.container(height=_LIST_PIXELS if len(rows) > 4 else "content", border=False):
                wrapped_table(rows)

    def _labelled(self, path: Sequence[str], listed_as: Callable[[Any], str] | None) -> dict[str, Any]:
        entries = self.at(*path)
        return (
            {f"{n}. {listed_as(each)}": each for n, each in enumerate(entries, 1)}
            if listed_as
            else dict(entries)
        )

    def _filled(
        self, path: Sequence[str], picked: str, entry: Any, fill: Callable[[Any, str], Any]
    ) -> tuple[Any, bool]:
        """What an entry's controls now give, and whether that differs from when it was opened."""
        key = f"{' '.join(path)} {picked}"
        shown = self._open.get(tuple(path))
        if shown and shown.key == (self.identity, key):
            value = fill(shown.given, key)
            return value, value != shown.first
        value = fill(entry, key)
        self._open[tuple(path)] = _Opened((self.identity, key), entry, value)
        return value, False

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
