"""Finding, opening and saving model files, and the routes that vessels share."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from dss.errors import InputError, at, suggest
from dss.files import (
    DATA,
    MAX_TOML_BYTES,
    decode_toml,
    file_stem,
    parse_toml,
    read_bytes,
    set_aside,
    slug,
    stamp_of,
    write_atomically,
)
from dss.model.evidence import Evidence
from dss.model.reading import merged, to_model
from dss.model.resolving import resolve
from dss.model.schema import Model, Route
from dss.model.structure import expand
from dss.model.system import System
from dss.model.timeline import checked_route
from dss.store import lists
from dss.workspace.folder import Folder

EXAMPLE = "example:"
PROPOSED = "proposed:"


class Conflict(InputError):
    """Saving would overwrite what someone else saved."""


@dataclass(frozen=True)
class ModelFile:
    """A model's text, under the name by which it was opened. It is parsed when first needed."""

    reference: str
    text: str
    changes: tuple[Mapping[str, Any], ...] = ()
    """Values tried in place of the file's."""

    @cached_property
    def document(self) -> dict[str, Any]:
        """The model's keys, with the changes made."""
        with at(self.reference):
            document = parse_toml(self.text)
        for changes in self.changes:
            document = merged(document, changes)
        return document

    @cached_property
    def model(self) -> Model:
        """The model's keys, checked."""
        document = self.document
        with at(self.reference):
            return to_model(document)

    @property
    def problem(self) -> str | None:
        """Why it cannot be read, if it cannot."""
        try:
            _ = self.model
        except InputError as error:
            return str(error)
        return None

    @property
    def is_proposed(self) -> bool:
        """Whether it was proposed from the register, and is not saved."""
        return self.reference.startswith(PROPOSED)

    @property
    def digest(self) -> str:
        """Tells whether someone has changed the text."""
        return hashlib.sha256(self.text.encode()).hexdigest()

    def changed(self, changes: Mapping[str, Any] | None) -> "ModelFile":
        """A copy with these keys tried in place of its own."""
        return replace(self, changes=(*self.changes, changes)) if changes else self

    def what_ifs(self) -> dict[str, "ModelFile"]:
        """The model with each of its named sets of changes."""
        return {
            name: replace(self.changed(changes), reference=f"{self.reference}: what_ifs.{name}")
            for name, changes in self.model.what_ifs.items()
        }

    def system(self, evidence: Evidence) -> System:
        """The system, with every failure model, repair time and age filled in."""
        model = self.model
        with at(self.reference):
            return resolve(model, evidence)


_model_file = lru_cache(maxsize=2048)(ModelFile)  # a file that has not changed is not parsed again


def _with_both_changes(original: ModelFile, mine: ModelFile, theirs: ModelFile) -> ModelFile:
    """Two people's changes to one file, if they changed different things and the result is sound."""
    from dss.model.editing import combined, loose_ends, rewritten

    try:
        document = combined(original.document, mine.document, theirs.document)
        both = ModelFile(original.reference, rewritten(theirs.text, document))
        if both.model.components and not both.model.is_dynamic:
            expand(both.model)
        if len(loose_ends(document)) > max(len(loose_ends(mine.document)), len(loose_ends(theirs.document))):
            raise InputError("the two changes do not fit together.")
    except InputError as error:
        raise Conflict(
            f"someone else changed '{original.reference}' since you opened it, so nothing was saved: "
            f"{error} Save yours as a new system under another name, or start again from theirs."
        ) from None
    return both


class Opened(NamedTuple):
    """The models that can be read, and why each of the others cannot."""

    files: list[ModelFile]
    problems: dict[str, str]


class Models:
    """The workspace's model files, the examples and the proposals, each known by a reference."""

    def __init__(self, folder: Folder, proposed: Callable[[str], ModelFile]) -> None:
        """`proposed` finds a proposal by its reference."""
        self._folder = folder
        self._proposed = proposed

    def own(self) -> list[str]:
        """The names of the workspace's saved models."""
        return sorted(path.stem for path in self._folder.models.glob("*.toml"))

    @property
    def cache_key(self) -> object:
        """The files' sizes and times, which change whenever a model is saved or removed."""
        return stamp_of(sorted(self._folder.models.glob("*.toml")))

    def examples(self) -> list[str]:
        """The references of the models that come with the program."""
        return sorted(EXAMPLE + path.stem for path in (DATA / "models").glob("*.toml"))

    def _path(self, reference: str) -> Path:
        if reference.startswith(EXAMPLE) and reference in self.examples():
            return DATA / "models" / f"{reference.removeprefix(EXAMPLE)}.toml"
        own = self._folder.models / f"{reference.removesuffix('.toml')}.toml"
        places = [own, Path(reference)]
        if reference.endswith(".toml"):
            places.reverse()
        for path in places:
            if path.is_file():
                return path
        known = [*self.own(), *self.examples()]
        cure = suggest(reference, known)
        if EXAMPLE + reference in known:
            cure = f"Did you mean '{EXAMPLE}{reference}'?"
        raise InputError(f"there is no model file, workspace model or example '{reference}'. {cure}")

    def open(self, reference: str | Path | ModelFile) -> ModelFile:
        """Opens a model by a name in the workspace, a path, or the reference of an example or a proposal."""
        if isinstance(reference, ModelFile):
            return reference
        if str(reference).startswith(PROPOSED):
            return self._proposed(str(reference))
        path = self._path(str(reference))
        with at(str(reference)):
            return _model_file(str(reference), decode_toml(read_bytes(path, MAX_TOML_BYTES)))

    def open_all(self, references: list[str]) -> Opened:
        """Opens several models. One that cannot be read does not stop the others."""
        opened = Opened(files=[], problems={})
        for reference in references:
            try:
                file = self.open(reference)
                _ = file.model  # parses and checks it
                opened.files.append(file)
            except InputError as error:
                opened.problems[reference] = str(error)
        return opened

    def fleet(self) -> list[str]:
        """The workspace's models; or, until it has one, the examples that belong to a vessel."""
        return self.own() or [
            file.reference for file in self.open_all(self.examples()).files if file.model.vessel
        ]

    def save(self, draft: ModelFile, over: ModelFile | None = None) -> ModelFile:
        """Saves a draft `over` the workspace file as it was when editing began, or else as a new model."""
        with self._folder.store.writing():  # the store's lock makes the check and the write one step
            return self._save_over(draft, over) if over else self._save_new(draft)

    def save_all(self, drafts: Sequence[ModelFile]) -> list[ModelFile]:
        """Saves drafts as new models."""
        with self._folder.store.writing():
            return [self._save_new(draft) for draft in drafts]

    def _write(self, name: str, text: str) -> ModelFile:
        write_atomically(self._folder.models / f"{name}.toml", text.encode())
        return ModelFile(name, text)

    def _save_new(self, draft: ModelFile) -> ModelFile:
        name = self._name_for(draft.model)
        if (self._folder.models / f"{name}.toml").exists():
            raise Conflict(f"a system is already saved as '{name}'. Give this one another name.")
        return self._write(name, draft.text)

    def _save_over(self, draft: ModelFile, over: ModelFile) -> ModelFile:
        path = self._folder.models / f"{over.reference}.toml"
        present = self.open(path) if path.exists() else over
        if present.digest == over.digest:
            return self._write(over.reference, draft.text)
        return self._write(over.reference, _with_both_changes(over, draft, present).text)

    def add(self, document: Mapping[str, Any]) -> ModelFile:
        """Saves a new model from its keys."""
        import tomlkit

        return self.save(ModelFile("This system", tomlkit.dumps(document)))

    def _name_for(self, model: Model) -> str:
        """A new model's file name. A sister ship's system of the same name has her name in front."""
        stem = file_stem(model.name)
        if model.template and model.vessel:
            return file_stem(f"{model.vessel} {model.name}")
        if stem not in self.own() or not model.vessel:
            return stem
        taken = self.open_all([stem]).files
        if taken and slug(taken[0].model.vessel or "") == slug(model.vessel):
            return stem
        return file_stem(f"{model.vessel} {model.name}")

    def remove(self, name: str) -> str:
        """Sets its file aside, and returns the name under which that is kept."""
        return set_aside(self._folder.models / f"{name}.toml").name

    def save_route(self, vessel: str, values: Mapping[str, Any]) -> Route:
        """Saves a route in the place of any schedule imported so far."""
        route = checked_route(values)
        with self._folder.store.writing() as db:
            lists.save_route(db, vessel, route.model_dump(mode="json"))
        return route
