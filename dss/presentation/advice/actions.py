"""One ranked list of what to do. What is amiss now comes first, and then what saves most."""

from collections.abc import Sequence

from dss.presentation.advice import actions_advised, actions_due
from dss.presentation.advice.action import Action
from dss.presentation.wording import sentence
from dss.workspace.ship_advice import ShipAdvice

CHANGE_NOTHING = "Change nothing. Her files show nothing amiss, and no change that would clearly pay."
ORDER = (
    "Faulty protective devices, and units that are out or keep failing, come first. "
    "Then come other defects and overdue work, each by the ship's time at stake, and then what saves most."
)


def ranked(every: Sequence[Action]) -> list[Action]:
    return sorted(every, key=lambda action: (action.rank, -action.weight))


def actions(advice: ShipAdvice) -> list[Action]:
    sources = (
        actions_due.pressing_matters,
        actions_advised.manning,
        actions_due.safety_jobs,
        actions_due.backlog,
        actions_advised.overhaul_intervals,
        actions_advised.inspection_routines,
        actions_due.due_overhauls,
        actions_advised.spare_sets,
        actions_advised.standby_tests,
    )
    return ranked([action for source in sources for action in source(advice)])


def rows(every: Sequence[Action]) -> list[dict[str, str]]:
    return [
        {"What": a.text, "When": a.when, "Worth": a.worth, "How sure": sentence(a.sure), "Why": a.why}
        for a in every
    ]
