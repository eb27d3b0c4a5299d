"""The rules and usual figures of ship management, as the plugins give them."""

from dataclasses import dataclass, fields

from dss.descriptions import Practice
from dss.errors import InputError
from dss.registry import Catalog
from dss.ship.money import Money
from dss.ship.routines import Effort, UsualEfforts


@dataclass(frozen=True)
class Norms:
    """Every practice's figures together, with a later plugin's in place of an earlier one's."""

    figures: dict[str, float]
    """By the keys in PRACTICE_FIGURES."""
    efforts: UsualEfforts

    @classmethod
    def of(cls, catalog: Catalog) -> "Norms":
        """Gathers the figures of the loaded plugins."""
        practices = catalog.every(Practice)
        if not practices:
            raise InputError("no plugin provides a practice. Reinstall ship-dss.")
        figures = {key: value for practice in practices for key, value in practice.figures.items()}
        currencies = {key: practice.currency for practice in practices for key in practice.figures}

        def effort(job: str) -> Effort:
            cost = Money(figures.get(f"{job}_cost", 0.0), currencies.get(f"{job}_cost", ""))
            return Effort(figures[f"{job}_man_hours"], figures[f"{job}_hours"], (cost,))

        return cls(figures, UsualEfforts(*(effort(job.name) for job in fields(UsualEfforts))))

    def __getitem__(self, key: str) -> float:
        return self.figures[key]
