"""Which of the names in a fleet's files are one vessel, as ships are sold and renamed."""

from collections.abc import Iterable
from dataclasses import dataclass

from dss.ship.names import Naming


@dataclass(frozen=True)
class VesselDoubt:
    """Two vessels that may be one ship under two names."""

    vessel: str
    other: str
    because: str

    @property
    def question(self) -> str:
        """What to ask the user."""
        return f"Are {self.vessel} and {self.other} one ship under two names? {self.because.capitalize()}."


class VesselNames:
    """Follows each name to the one that the user has given her since."""

    def __init__(self, renamings: Iterable[tuple[str, str]], naming: Naming) -> None:
        """Follows `renamings`: pairs of an old and a new name, in the order in which they were made."""
        self._naming = naming
        self._now_called: dict[str, str] = {}
        """The key of a name -> what she is called now."""
        for old, new in renamings:
            old_key = self.key(old)
            hers = [key for key, name in self._now_called.items() if naming.vessel_key(name) == old_key]
            # A name that she had before is hers again. One that another ship had leads to that ship.
            is_her_own = self.key(new) == old_key
            name = new if is_her_own else self.renamed(new)
            self._now_called |= dict.fromkeys([*hers, old_key, naming.vessel_key(new)], name)

    def renamed(self, vessel: str) -> str:
        """What she is called now. A name that the user has not changed comes back as it is."""
        return self._now_called.get(self._naming.vessel_key(vessel), vessel)

    def key(self, vessel: str) -> str:
        """A key that is equal for all the names and spellings of one ship."""
        return self._naming.vessel_key(self.renamed(vessel))
