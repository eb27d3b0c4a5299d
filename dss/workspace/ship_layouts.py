"""Each vessel's systems: those that are saved, and proposals for the rest of her equipment."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from dss.errors import InputError, suggest
from dss.model.arranging import Document
from dss.model.system import System
from dss.workspace.models import PROPOSED, ModelFile, Models
from dss.workspace.snapshot import Snapshot


@dataclass(frozen=True)
class Layout:
    """One ship's systems, and the units that are in none."""

    vessel: str
    systems: list[ModelFile]
    """In the order of the templates, and then the others. One may have no component left."""
    unplaced: list[str]
    missing: list[str]
    """The templates for which her files name no unit."""
    offered: list[ModelFile]


@lru_cache(maxsize=4096)
def _proposed_file(as_json: str) -> ModelFile:
    """A proposal as a file. It is cached, because writing TOML is slow."""
    import tomlkit

    document = json.loads(as_json)
    return ModelFile(f"{PROPOSED}{document.get('vessel', '')}/{document['name']}", tomlkit.dumps(document))


def as_file(document: Document) -> ModelFile:
    """A proposal's keys, as a model that can be opened."""
    return _proposed_file(json.dumps(document))


class ResolvedSystems(NamedTuple):
    """A ship's systems by reference, and what is wrong with any."""

    systems: dict[str, System]
    problems: list[str]


@dataclass(frozen=True)
class Layouts:
    """The saved models as they stood at one moment, and the ships' systems that follow from them."""

    known: Snapshot
    by_vessel: Mapping[str, list[ModelFile]]
    """A vessel's key -> her saved models."""
    unread: list[str]
    """What is wrong with each saved model that cannot be read."""

    @classmethod
    def read(cls, models: Models, known: Snapshot) -> "Layouts":
        """Reads the saved models. One that names no vessel counts only if it is made of logged units."""
        files, problems = models.open_all(models.own())
        by_vessel = defaultdict(list)
        for file in files:
            model = file.model
            has_units = any(component.unit for component in model.components.values())
            if has_units or (model.vessel and (model.components or model.template)):
                by_vessel[known.ships.key(model.vessel or "")].append(file)
        return cls(known, by_vessel, list(problems.values()))

    def of_vessel(self, vessel: str) -> "Layouts":
        """The layouts without other ships' models and facts, so that her results outlast those."""
        known = self.known.of_vessel(vessel) if self.known.stated else self.known
        return Layouts(known, {known.ships.key(vessel): self.saved(vessel)}, self.unread)

    def saved(self, vessel: str) -> list[ModelFile]:
        """A vessel's models in the workspace."""
        return self.by_vessel.get(self.known.ships.key(vessel), [])

    def resolved(self, layout: Layout) -> ResolvedSystems:
        """A layout's systems as they stand. One that cannot be run is left out."""
        proposer = self.known.logs.proposer
        systems = {}
        problems = []
        for file in (file for file in layout.systems if file.model.components):
            try:
                systems[file.reference] = replace(
                    self.known.system(file), model=proposer.as_it_serves(file.model)
                )
            except InputError as error:
                problems.append(f"{file.model.name} is left out, so the real risk is higher. {error}")
        held = Counter(
            unit.name for each in systems.values() for unit in proposer.units_of(each.model).values()
        )
        problems += [
            f"{unit} is in more than one system, and counts in each." for unit in held if held[unit] > 1
        ]
        return ResolvedSystems(systems, problems)

    def ship_of(self, file: ModelFile) -> str | None:
        """The vessel whose system a model is, if it is made of her units and nothing in it is changed."""
        units = self.known.logs.proposer.units_of(file.model) if file.model.components else {}
        vessel = next((unit.vessel for unit in units.values()), None)
        if vessel is None or file.changes:
            return None
        return vessel if any(file.text == each.text for each in self.of(vessel).systems) else None

    def of(self, vessel: str) -> Layout:
        """A vessel's saved systems, with proposals for what they leave out."""
        equipment = self.known.logs.equipment
        proposer = self.known.logs.proposer
        vessel = equipment.fleet.vessel_named(vessel)
        saved = self.saved(vessel)
        proposal = proposer.propose(equipment.units(vessel), [file.model for file in saved])
        order = {template.name: place for place, template in enumerate(proposer.templates)}
        files = [*saved, *map(as_file, proposal.systems)]
        return Layout(
            vessel=vessel,
            systems=sorted(files, key=lambda file: order.get(file.model.template or "", len(order))),
            unplaced=[unit.name for unit in proposal.unplaced],
            missing=[template.name for template in proposal.missing],
            offered=list(map(as_file, proposal.offered)),
        )

    def vessel_in(self, reference: str) -> str | None:
        """The vessel that a proposal's reference names."""
        vessels = self.known.logs.equipment.fleet.vessels
        return next((each for each in vessels if reference.startswith(f"{PROPOSED}{each}/")), None)

    def proposed(self, reference: str) -> ModelFile:
        """A proposal by its reference, or the saved system that has taken its place."""
        vessel = self.vessel_in(reference)
        files = self.of(vessel).systems if vessel is not None else []
        for file in files:
            if reference == f"{PROPOSED}{vessel}/{file.model.template}":
                return file
        cure = suggest(reference, [file.reference for file in files]) if files else "Check the vessel's name."
        raise InputError(f"there is no proposed system '{reference}'. {cure}")
