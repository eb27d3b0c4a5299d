"""Correcting the equipment register."""

from dss.descriptions import check_daily_use
from dss.errors import InputError, suggest
from dss.files import words
from dss.ship.classes import UnitClass
from dss.ship.defects import Defect, DefectState
from dss.ship.register import Choice, Decision
from dss.store.database import documents_of, put_documents
from dss.store.register import decide, forget, forget_renamings, read_register, read_vessel_names, refresh
from dss.workspace.folder import Folder
from dss.workspace.snapshot import VESSEL_FACTS


class RegisterEditor:
    """Edits the register. Each change brings the records up to date, and is remembered for later imports."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def merge(self, vessel: str, unit: str, into: str) -> None:
        """Says that two names are one unit."""
        naming = self._folder.naming
        with self._folder.store.writing() as db:
            register = read_register(db, naming)
            register.check_merge(vessel, unit, into)
            if naming.read(unit).key == naming.read(into).key:
                forget(db, register, Choice.APART, vessel, unit)
            # Their counters may still keep two names with the same words apart.
            decide(db, [Decision(Choice.SAME, vessel, unit, into)])
            refresh(db, naming)

    def separate(self, vessel: str, spelling: str) -> None:
        """Undoes a merge, whether the user made it or the names matched by themselves."""
        naming = self._folder.naming
        with self._folder.store.writing() as db:
            register = read_register(db, naming)
            name = register.require(vessel, spelling)
            spellings = {
                mention.unit.casefold(): mention.unit for mention in register.mentions_of(vessel, name)
            }
            if len(spellings) == 1 or spelling.casefold() not in spellings:
                raise InputError(
                    f"'{spelling}' has not been merged, so there is nothing to separate. "
                    f"The files call this unit: {', '.join(spellings.values())}."
                )
            other = next(each for folded, each in spellings.items() if folded != spelling.casefold())
            if naming.read(spelling).key == naming.read(other).key:
                decide(db, [Decision(Choice.APART, vessel, spelling)])
            forget(db, register, Choice.SAME, vessel, spelling)
            decide(db, [Decision(Choice.DIFFERENT, vessel, spelling, other)])
            refresh(db, naming)

    def keep_apart(self, vessel: str, unit: str, other: str) -> None:
        """Answers a doubtful match with no."""
        self._decide(Decision(Choice.DIFFERENT, vessel, unit, other))

    def set_type(self, vessel: str, unit: str, kind: str) -> None:
        """Overrules the type that the files give a unit."""
        if not words(kind):
            raise InputError("a unit needs a type. Name one.")
        self._decide(Decision(Choice.TYPE, vessel, unit, kind.strip()))

    def set_class(self, vessel: str, unit: str, name: str) -> None:
        """Overrules the class that a unit's name gives it."""
        if name not in tuple(UnitClass):
            raise InputError(f"there is no class '{name}'. {suggest(name, list(UnitClass))}")
        self._decide(Decision(Choice.CLASS, vessel, unit, name))

    def rename_vessel(self, vessel: str, name: str) -> None:
        """Gives her a new name. If another vessel has that name, the two become one ship."""
        if not words(name):
            raise InputError("a vessel needs a name. Give one.")
        naming = self._folder.naming
        with self._folder.store.writing() as db:
            before = read_vessel_names(db, naming).key(vessel)
            decide(db, [Decision(Choice.RENAMED, vessel, "", name.strip())])
            after = read_vessel_names(db, naming).key(name)
            stated = documents_of(db, VESSEL_FACTS)
            if before in stated:  # her own entry stays too, in case the two are separated again
                put_documents(db, VESSEL_FACTS, {after: stated[before] | stated.get(after, {})})
            refresh(db, naming)

    def separate_vessel(self, name: str) -> None:
        """Undoes the renaming or the merge of the vessel that the files call so."""
        naming = self._folder.naming
        with self._folder.store.writing() as db:
            now = read_vessel_names(db, naming).renamed(name)
            if not forget_renamings(db, name, naming):
                raise InputError(
                    f"'{name}' has not been renamed or merged. Give the name that she had before."
                )
            decide(db, [Decision(Choice.OTHER_SHIP, name, "", now)])
            refresh(db, naming)

    def keep_vessels_apart(self, vessel: str, other: str) -> None:
        """Answers with no whether two vessels are one ship."""
        with self._folder.store.writing() as db:
            decide(db, [Decision(Choice.OTHER_SHIP, vessel, "", other)])
            refresh(db, self._folder.naming)

    def set_daily_use(self, vessel: str, unit: str, hours_per_day: float | None) -> None:
        """States a unit's running hours a day. None goes back to what the files say."""
        if hours_per_day is not None:
            check_daily_use(hours_per_day)
        self._decide(Decision(Choice.USE, vessel, unit, str(hours_per_day or "")))

    def set_defect_state(self, defect: Defect, state: DefectState) -> None:
        """Overrules what the defect list says of a defect."""
        self._decide(Decision(Choice.DEFECT, defect.vessel, defect.unit, f"{state} {defect.key}"))

    def _decide(self, decision: Decision) -> None:
        with self._folder.store.writing() as db:
            read_register(db, self._folder.naming).require(decision.vessel, decision.unit)
            decide(db, [decision])
            refresh(db, self._folder.naming)
