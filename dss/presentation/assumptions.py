"""What a ship's systems assume, in words."""

from dss.analyses.critical import TEST_INTERVALS
from dss.model.schema import Model
from dss.presentation.wording import about, listed, number
from dss.ship.review import Figure, GroupReview

FIGURES = {
    Figure.FAILS_TO_START: "A standby fails to start, % of starts",
    Figure.COMMON_CAUSE: "Failures that stop them all, %",
    Figure.NOT_MENDABLE: "Failures that cannot be mended at sea, %",
    Figure.STANDBY_AGEING: "Failures while idle, % of those while running",
}
_IN_BRIEF = {
    Figure.FAILS_TO_START: "{}% of starts fail",
    Figure.COMMON_CAUSE: "{}% of failures stop all",
    Figure.NOT_MENDABLE: "{}% cannot be mended at sea",
    Figure.STANDBY_AGEING: "idle, they fail {}% as often",
}


def how_often(hours: float) -> str:
    """A test interval as a ship would say it."""
    if 28 * 24 <= hours <= 31 * 24:
        return "monthly"
    if hours == 24:
        return "daily"
    return TEST_INTERVALS.get(hours) or f"every {number(round(hours / 24, 1), 2)} days"


def arrangement(group: GroupReview, model: Model) -> str:
    if group.size == 1:
        return f"{listed(group.units)}, with no reserve"
    return f"{group.size} {group.name}, {group.need} needed{' at sea' if model.serves else ''}"


def figures_of(group: GroupReview) -> str:
    said = [
        _IN_BRIEF[figure].format(about(100 * value)) + (" (published)" if figure in group.sources else "")
        for figure, value in group.figures.items()
        if value
    ]
    if group.test_every_hours:
        said.append(f"tested {how_often(group.test_every_hours)}")
    return f"Assumed: {'; '.join(said)}." if said else ""


def what_it_serves(model: Model) -> str:
    if not model.serves:
        return "It serves no propulsion, power or steering."
    after = f" after {number(model.holds_hours)} h" if model.holds_hours else ""
    return f"Without it she loses {listed(model.serves)}{after}."
