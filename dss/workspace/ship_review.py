"""Accepting and changing a ship's systems, and passing them on to her sisters."""

import copy
from collections.abc import Callable
from dataclasses import dataclass

from dss.descriptions import SystemTemplate, UnitGroup
from dss.errors import InputError
from dss.files import slug
from dss.model import arranging
from dss.model.arranging import Document
from dss.model.editing import combined, rewritten
from dss.ship import review
from dss.ship.systems import component_of, system_from
from dss.ship.unit_record import UnitRecord
from dss.workspace.folder import Folder
from dss.workspace.models import ModelFile, Models
from dss.workspace.settings import Settings
from dss.workspace.ship_layouts import Layout, Layouts
from dss.workspace.snapshot import Snapshot

_ALIKE = 0.7
"""The share of their equipment lists that two ships must have in common to be taken as sisters."""


@dataclass(frozen=True)
class Applied:
    """What passing one ship's systems on did to another's."""

    vessel: str
    replaced: list[str]
    """Saved systems of hers that were different. Their files are kept."""
    passed_over: list[str]
    """Systems for which she lacks the units."""


def _edited(file: ModelFile, document: Document) -> ModelFile:
    return ModelFile(file.reference, rewritten(file.text, document))


class ShipReview:
    """Edits a ship's systems. Each change is saved at once, and makes a proposal a saved system."""

    usual_standby_ageing = UnitGroup.standby_ageing

    def __init__(self, folder: Folder, models: Models, known: Snapshot) -> None:
        self._folder = folder
        self._models = models
        self._known = known
        self._fleet = known.logs.equipment.fleet

    def _layout(self, vessel: str) -> Layout:
        return Layouts.read(self._models, self._known).of(vessel)

    def accept(self, vessel: str) -> list[ModelFile]:
        """Saves her proposals as they are."""
        return self._models.save_all([file for file in self._layout(vessel).systems if file.is_proposed])

    def change(self, reference: str, edit: Callable[[Document], None]) -> ModelFile:
        """Edits and saves a system as it is now, whoever has changed it since it was shown."""
        file = self._models.open(reference)
        document = copy.deepcopy(file.document)
        try:
            edit(document)
        except KeyError as error:
            raise InputError(
                f"someone has just taken {error} out of {file.model.name}. Look again."
            ) from None
        edited = _edited(file, document)
        if edited.model.components:
            self._known.system(edited)
        return self._models.save(edited, None if file.is_proposed else file)

    def place(self, reference: str, group: str, unit_name: str) -> None:
        """Adds a unit of the register to a group, with the same assumptions as its other units."""

        def edit(document: Document) -> None:
            unit = self._fleet.find(document.get("vessel", ""), unit_name)
            reviewed = next((each for each in review.groups_of(document) if each.name == group), None)
            if not unit or not reviewed:
                raise InputError(f"'{unit_name}' or '{group}' is no longer there. Reload the page.")
            usual = self._known.logs.proposer.group_for(unit)
            like = document["components"][reviewed.units[0]]
            assumed = {
                key: like[key] for key in ("demand_failure", "repairable", "test_every_hours") if key in like
            }
            name = arranging.add_component(document, unit.name, component_of(unit, usual) | assumed)
            partner = self._partner(unit, reviewed.units, document)
            if partner:
                arranging.put_in_line(document, name, partner)
            else:
                arranging.join(document, name, group, beta=usual.common_cause)

        self.change(reference, edit)

    def _partner(self, unit: UnitRecord, members: list[str], document: Document) -> str | None:
        """The member with the unit's number, in a group of sets such as engines with their alternators."""
        logs = self._known.logs
        position = logs.naming.position_of(unit.name)
        if not position:
            return None
        for name in members:
            other = self._fleet.find(unit.vessel, document["components"][name].get("unit", ""))
            is_other_half = other and other.type != unit.type and logs.proposer.group_for(other).paired
            if is_other_half and logs.naming.position_of(name) == position:
                return name
        return None

    def start_system(self, vessel: str, template_name: str, group: str, unit_name: str) -> None:
        """Makes a system for which her files seemed to name no unit, from one that they do name."""
        template = self._known.catalog.get(SystemTemplate, template_name)
        unit = self._fleet.find(vessel, unit_name)
        if not unit:
            raise InputError(f"'{unit_name}' is no longer there. Reload the page.")
        self._models.add(system_from(template, {group: [unit]}, self._known.logs.naming))

    def add_offered(self, offered: ModelFile) -> list[str]:
        """Saves an offered system. Returns the saved ones that gave way, since it takes all their units."""
        self._known.system(offered)
        saved = Layouts.read(self._models, self._known).saved(offered.model.vessel or "")
        replaced = self._clear_for([offered], saved)
        self._models.save(offered)
        return replaced

    def sisters_of(self, vessel: str) -> list[str]:
        """The other vessels whose units have much the same names."""

        def names(ship: str) -> set[str]:
            return {self._known.logs.naming.read(unit.name).key for unit in self._fleet.aboard(ship)}

        own = names(vessel)
        others = {other: names(other) for other in self._fleet.vessels if other != vessel}
        return [other for other, hers in others.items() if len(own & hers) >= _ALIKE * len(own | hers)]

    def apply_to(self, vessel: str, sister: str) -> Applied:
        """Gives a sister the vessel's saved systems and any particulars that she lacks. Accepts the rest."""
        own = [file for file in self._layout(vessel).systems if not file.is_proposed]
        hers = self._layout(sister).systems
        new = []
        replaced = []
        passed_over = []
        for file in own:
            counterpart = next((each for each in hers if _role(each) == _role(file)), None)
            draft = self._for_sister(file, sister, counterpart)
            if draft is None:
                passed_over.append(file.model.name)
            elif counterpart is None or counterpart.is_proposed:
                new.append(draft)
            elif draft.model != counterpart.model:
                both = self._with_her_changes(draft, counterpart, sister)
                if both is None:
                    replaced.append(counterpart.model.name)
                if both is None or both.model != counterpart.model:
                    self._models.remove(counterpart.reference)
                    new.append(both or draft)
        replaced += self._clear_for(new, Layouts.read(self._models, self._known).saved(sister))
        self._models.save_all(new)
        self.accept(sister)
        unstated = self._known.particulars_of(vessel).for_sister(self._known.particulars_of(sister))
        Settings(self._folder).state(sister, unstated, self._known)
        return Applied(sister, replaced, passed_over)

    def _with_her_changes(self, draft: ModelFile, hers: ModelFile, sister: str) -> ModelFile | None:
        """Keeps what was changed on the sister herself. None if the two were changed in the same place."""
        logs = self._known.logs
        proposed = logs.proposer.propose(logs.equipment.units(sister), []).systems
        original = next((each for each in proposed if each["template"] == hers.model.template), None)
        try:
            both = _edited(hers, combined(original or {}, draft.document, hers.document))
            self._known.system(both)
        except InputError:
            return None
        return both

    def _clear_for(self, new: list[ModelFile], saved: list[ModelFile]) -> list[str]:
        """Sets aside the saved systems whose units all go into new ones, so that no unit counts twice."""
        units_of = self._known.logs.proposer.units_of
        taken = {unit.key for file in new for unit in units_of(file.model).values()}
        cleared = []
        for file in saved:
            held = {unit.key for unit in units_of(file.model).values()}
            if held and held <= taken:
                self._models.remove(file.reference)
                cleared.append(file.model.name)
        return cleared

    def _for_sister(self, file: ModelFile, sister: str, counterpart: ModelFile | None) -> ModelFile | None:
        """A copy if she has the same units. If she has others, her own system with these assumptions."""
        vessel = file.model.vessel or ""
        copied = review.for_sister(file.document, sister, lambda name: self._fleet.find(sister, name))
        hers = self._known.logs.proposer.units_of(counterpart.model).values() if counterpart else ()
        if copied is not None and all(self._fleet.find(vessel, unit.name) for unit in hers):
            return _edited(file, copied)
        if counterpart is None:
            return None
        document = copy.deepcopy(counterpart.document)
        review.take_assumptions(document, file.document)
        return _edited(counterpart, document)


def _role(file: ModelFile) -> str:
    return slug(file.model.template or file.model.name)
