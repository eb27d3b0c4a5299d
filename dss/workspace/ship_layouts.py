"""Each vessel's systems: those that are saved, and proposals for the rest of her equipment."""

import json
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache

from dss.errors import InputError, suggest
from dss.model.arranging import Document
from dss.workspace.models import PROPOSED, ModelFile, Models, Opened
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
    """Remembered, because writing TOML is slow."""
    import tomlkit

    document = json.loads(as_json)
    return ModelFile(f"{PROPOSED}{document.get('vessel', '')}/{document['name']}", tomlkit.dumps(document))


def as_file(document: Document) -> ModelFile:
    """A proposal's keys, as a model that can be opened."""
    return _proposed_file(json.dumps(document))


class Layouts:
    """It reads the saved models once, so make a new one after saving any."""

    def __init__(self, models: Models, known: Snapshot) -> None:
        self._models = models
        self.known = known

    @cached_property
    def _opened(self) -> Opened:
        return self._models.open_all(self._models.own())

    @property
    def unread(self) -> list[str]:
        """What is wrong with each saved model that cannot be read."""
        return list(self._opened.problems.values())

    @cached_property
    def _saved(self) -> dict[str, list[ModelFile]]:
        """By the vessel's key. A system that names no vessel counts only if it is made of logged units."""
        by_vessel = defaultdict(list)
        for file in self._opened.files:
            model = file.model
            has_units = any(component.unit for component in model.components.values())
            if has_units or (model.vessel and (model.components or model.template)):
                by_vessel[self.known.ships.key(model.vessel or "")].append(file)
        return by_vessel

    def saved(self, vessel: str) -> list[ModelFile]:
        """Her models in the workspace."""
        return self._saved.get(self.known.ships.key(vessel), [])

    def of(self, vessel: str) -> Layout:
        """Her saved systems, with proposals for what they leave out."""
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
