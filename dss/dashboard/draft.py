"""A model while it is being edited on the Build page."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dss.dashboard.forms import Form
from dss.dashboard.parts import desk
from dss.descriptions import ComponentType, CostModel
from dss.errors import InputError
from dss.model.editing import KINDS, loose_ends, put, rewritten
from dss.model.reading import to_model
from dss.model.schema import Table
from dss.workspace.models import ModelFile

NEW = "Add a new one"


@dataclass
class Draft:
    file: ModelFile
    saved: ModelFile | None
    """The workspace file as it was when editing began."""
    edits: int = 0
    """Part of every control's key, so that each shows the draft afresh after a change."""

    def at(self, *path: str) -> Any:
        found: Any = self.file.document
        for key in path:
            found = found.get(key, {})
        return found

    def form(self, table: type[Table], given: Mapping[str, Any], key: str) -> Form:
        return Form(table, given, f"{id(self)} {self.edits} {key}", self._choices())

    def _choices(self) -> dict[str, Sequence[str]]:
        known, components = desk().knowledge(), list(self.at("components"))
        kinds, logs = known.catalog.every(ComponentType), known.logs
        sources = [*components, *self.at("network", "signals")]
        return {
            "type": sorted(
                {*(kind.name for kind in kinds if kind.failure or kind.parts), *logs.types}, key=str.lower
            ),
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

    def change(self, *changes: tuple[Sequence[str], Any], refresh: bool = True) -> None:
        document = copy.deepcopy(self.file.document)
        for path, value in changes:
            put(document, path, value)
        if "network" in document or "process" in document:
            document.pop("top", None)
        elif len(ends := loose_ends(document)) == 1:
            document["top"] = ends[0]
        if document != self.file.document:
            to_model(document)
            self.file = ModelFile(self.file.reference, rewritten(self.file.text, document))
            self.edits += refresh
            st.rerun()

    def ask(self, table: type[Table], path: Sequence[str], *names: str, columns: int = 4) -> None:
        """Controls that change the draft as soon as they are changed."""
        values = self.form(table, self.at(*path), " ".join(path)).ask(*names, columns=columns).values
        self.change(*(((*path, name), values.get(name)) for name in names), refresh=False)

    def entries(
        self,
        path: Sequence[str],
        noun: str,
        fill: Callable[[Any, str], Any],
        listed_as: Callable[[Any], str] | None = None,
    ) -> None:
        """Add, change or remove one entry of a named table, or with `listed_as` of a list."""
        entries = self.at(*path)
        labelled = (
            {f"{n}. {listed_as(each)}": each for n, each in enumerate(entries, 1)} if listed_as else entries
        )
        key = f"{id(self)} {self.edits} {' '.join(path)}"
        left, right = st.columns(2)
        picked = left.selectbox(noun.capitalize(), [NEW, *labelled], key=f"{key} picked")
        is_new = picked == NEW
        name = (
            right.text_input(f"Name of the {noun}", key=f"{key} name").strip()
            if is_new and not listed_as
            else picked
        )
        value = fill({} if is_new else labelled[picked], f"{' '.join(path)} {picked}")
        with st.container(horizontal=True):
            keep = st.button(f"Add {noun}" if is_new else f"Update {noun}", key=f"{key} keep", type="primary")
            remove = not is_new and st.button(f"Remove {noun}", key=f"{key} remove")
        if keep and is_new and not listed_as and (not name or name in entries or name == NEW):
            raise InputError(f"give the {noun} a name of its own.")
        if keep or remove:
            updated = {
                label: each
                for label, each in {**labelled, name: value}.items()
                if not (remove and label == name)
            }
            unlisted = self._unlisted(name) if remove and path[0] in ("components", "blocks") else []
            self.change((path, list(updated.values()) if listed_as else updated or None), *unlisted)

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
