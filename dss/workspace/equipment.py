"""Correcting the equipment register."""

from dss.descriptions import check_daily_use
from dss.errors import InputError
from dss.files import words
from dss.ship.defects import Defect, DefectState
from dss.ship.register import Choice, Decision
from dss.store.register import decide, forget, read_register, refresh
from dss.workspace.folder import Folder


class RegisterEditor:
    """Each change brings the records up to date, and is remembered for later imports."""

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
            else:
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
            else:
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

    def set_daily_use(self, vessel: str, unit: str, hours_per_day: float | None) -> None:
        """None goes back to what the files say."""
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
