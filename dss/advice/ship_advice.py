"""Asks every registered advisor about one ship, and ranks their actions. One that fails is set aside."""

import datetime as dt
import json
import logging
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any, TypeVar, get_args

from dss.advice import phrases
from dss.advice.context import ShipContext
from dss.advice.coverage import coverage, knows_no_machine
from dss.advice.standing import GroundedAction, Grounds, Standing, standing_of
from dss.advice.view import view_of
from dss.advising import MOST_ACTIONS, PRIORITIES, Action, Advisor, Basis
from dss.answer import Answer, Rows
from dss.digits import rounded
from dss.engine.running import Run
from dss.errors import InputError
from dss.estimate import Estimate
from dss.files import slug
from dss.presentation.wording import RoughEstimate, plain, sentence
from dss.store.sharing import Busy
from dss.workspace.services import Services
from dss.workspace.ship_layouts import Layouts

T = TypeVar("T")
CHANGE_NOTHING = "Her files call for no action."
ALL_DECIDED = "All her actions have been decided on."
NOT_ALL_ASKED = "No action is listed, but some of the advice could not be worked out."
NOT_RECOGNISED = "No action is listed, but none of her machines was recognised, so little could be checked."
NO_RATE = "No action is listed, but some advice is withheld until you state an exchange rate."
ORDER = (
    "Units that are out or keep failing come first. Then comes work by its importance, by how late it is and "
    "by what hangs on it, and then what saves most."
)


@dataclass(frozen=True, kw_only=True)
class ShipAction(GroundedAction):
    """An action with the ship that it is for."""

    vessel: str
    advisor: str = field(repr=False)
    advised_on: dt.date = field(repr=False)
    back_because: str = ""
    """Why it is raised again after a decision on it."""

    @property
    def is_for_now(self) -> bool:
        """Whether it is for the day of the advice, wherever she is."""
        return self.date == self.advised_on and not self.port

    @property
    def when(self) -> str:
        """Its date and port in words."""
        return "Now" if self.is_for_now else phrases.by_when(self.date, self.port)


def ranked(actions: Iterable[ShipAction]) -> list[ShipAction]:
    """Actions of one ship or of many, the most pressing first."""
    return sorted(actions, key=lambda action: (PRIORITIES.index(action.priority), -action.weight))


def _with_every_advisor(actions: Sequence[ShipAction]) -> list[ShipAction]:
    """Ranked actions, with each advisor's first among those shown, so that a long backlog hides no other.

    A minor action that finds no room among them is left to its advisor's tab.
    """
    firsts: dict[str, ShipAction] = {}
    for action in (each for each in actions if each.priority != "minor"):
        firsts.setdefault(action.advisor, action)
    others = [action for action in actions if action not in firsts.values()]
    left_out = others[max(MOST_ACTIONS - len(firsts), 0) :]
    shown = [action for action in actions if action not in left_out]
    return shown + [action for action in left_out if action.priority != "minor"]


def _with_own_ids(actions: Sequence[ShipAction]) -> list[ShipAction]:
    """Actions that would share an id get their words added to it."""
    counts = Counter(action.id for action in actions)
    return [
        replace(action, id=f"{action.id}-{slug(action.text)[:60]}") if counts[action.id] > 1 else action
        for action in actions
    ]


def _require_text(*values: object) -> None:
    for value in values:
        if not isinstance(value, str):
            raise TypeError(f"{value!r:.60} must be text")


def _checked_action(action: Action, advisor: Advisor, ship: ShipContext) -> ShipAction:
    if not isinstance(action, Action):
        raise TypeError(f"actions must give dss.Action, not {action!r:.60}")
    _require_text(action.id, action.kind, action.unit, action.text, action.port or "", *action.codes)
    _require_text(action.worth, action.sure, action.why)
    if action.basis not in get_args(Basis) or isinstance(action.codes, str):
        raise ValueError("an action's basis must be 'records' or 'estimate', and its codes a list")
    if action.priority not in PRIORITIES or type(action.date or dt.date.min) is not dt.date:
        raise ValueError(f"an action's date must be a date, and its priority one of {', '.join(PRIORITIES)}")
    given = {each.name: getattr(action, each.name) for each in fields(Action)}
    given |= {
        "id": action.id or slug(f"{action.kind or advisor.name} {action.unit}"),
        "kind": action.kind or advisor.name,
        "codes": list(action.codes),
        "rows": _rows(action.rows),
        "see": action.see or advisor.name,
        "weight": float(action.weight),
    }
    given["grounds"] = action.grounds if isinstance(action, GroundedAction) else Grounds()
    return ShipAction(vessel=ship.vessel, advisor=advisor.name, advised_on=ship.on, **given)


def rough_cell(value: Any) -> Any:
    """A cell that every table can hold. An estimate keeps the two digits that it can bear."""
    if isinstance(value, Estimate):
        return RoughEstimate(rounded(value.value), rounded(value.low), rounded(value.high))
    value = value.item() if hasattr(value, "item") else value
    return value if isinstance(value, str | int | float | dt.date | None) else str(value)


def _rows(rows: Rows) -> Rows:
    return [{str(header): rough_cell(value) for header, value in row.items()} for row in rows]


def _tables(tables: Mapping[str, Rows]) -> dict[str, Rows]:
    return {str(title): _rows(rows) for title, rows in tables.items()}


def checked_answer(answer: Answer) -> Answer:
    """An advisor's answer, once it is known that the pages, the reports and JSON can all show it."""
    if not isinstance(answer, Answer):
        raise TypeError(f"answer must give a dss.Answer or None, not {answer!r:.60}")
    lists = (answer.details, answer.warnings, answer.method, answer.asks, answer.cases.keys())
    if any(isinstance(texts, str) for texts in lists):
        raise TypeError("details, warnings, method and asks must be lists of text")
    _require_text(answer.finding, *(text for texts in lists for text in texts))
    json.dumps(plain(answer.data))
    return replace(
        answer,
        tables=_tables(answer.tables),
        sheets=None if answer.sheets is None else _tables(answer.sheets),
        printed=answer.printed and _rows(answer.printed),
    )


class ShipAdvice:
    """What all the advisors say of one ship. Each is asked when its part is first needed."""

    def __init__(self, layouts: Layouts, vessel: str, run: Run) -> None:
        self.context = ShipContext(layouts, vessel, run)
        self.vessel = vessel
        self.on = self.context.on
        registered = layouts.known.catalog.every(Advisor)
        self.advisors = {each.name: each for each in sorted(registered, key=lambda each: each.order)}
        self.failed: dict[str, str] = {}
        """An advisor that has failed so far -> why, in a sentence."""
        self._view = view_of(self.context)
        self._answers: dict[str, Answer | None] = {}

    def _guarded(self, name: str, work: Callable[[], T]) -> T | None:
        try:
            return work()
        except Busy:
            raise
        except (Exception, SystemExit) as error:
            logging.getLogger(__name__).debug("The advisor %s failed", name, exc_info=True)
            why = f"{type(error).__name__}: {error}. Mend or remove its plugin."
            self.failed[name] = (
                f"The advisor '{name}' is set aside: {error if isinstance(error, InputError) else why}"
            )
            return None

    def _actions_of(self, advisor: Advisor) -> list[ShipAction]:
        given = advisor.actions(self._view) if advisor.actions else None
        return [_checked_action(action, advisor, self.context) for action in given or ()]

    @cached_property
    def all_actions(self) -> list[ShipAction]:
        """Every advisor's actions, whatever has been decided on them."""
        found = [self._guarded(name, partial(self._actions_of, each)) for name, each in self.advisors.items()]
        return _with_own_ids(ranked(action for actions in found for action in actions or ()))

    @cached_property
    def standings(self) -> dict[str, Standing]:
        """The id of each action that has been decided on -> how that decision stands."""
        found = {action.id: standing_of(action, self.context) for action in self.all_actions}
        return {action: standing for action, standing in found.items() if standing}

    @cached_property
    def actions(self) -> list[ShipAction]:
        """The actions that no decision sets aside, the most pressing first."""
        back = {action: standing.back_because for action, standing in self.standings.items()}
        raised = [action for action in self.all_actions if back.get(action.id) != ""]
        return _with_every_advisor([replace(each, back_because=back.get(each.id, "")) for each in raised])

    @property
    def decided_aside(self) -> int:
        """How many actions a decision sets aside."""
        return sum(not standing.back_because for standing in self.standings.values())

    @property
    def set_aside(self) -> dict[str, str]:
        """The advisors that have failed, once all have been asked for their actions and their answers."""
        _ = self.actions, self.answers
        return self.failed

    @property
    def no_action(self) -> str:
        """What to say where there is no action: what was checked, and what was not understood."""
        finding = ALL_DECIDED if self.decided_aside else CHANGE_NOTHING
        if self.set_aside:
            finding = NOT_ALL_ASKED
        elif self.context.lacks_a_rate:
            finding = NO_RATE
        elif not self.decided_aside and knows_no_machine(self.context):
            finding = NOT_RECOGNISED
        return f"{finding} {coverage(self.context)}"

    def _answer_of(self, advisor: Advisor) -> Answer | None:
        given = advisor.answer(self._view) if advisor.answer else None
        return None if given is None else checked_answer(given)

    def answer(self, name: str) -> Answer | None:
        """One advisor's answer, or None if it has none or is set aside."""
        if name not in self._answers:
            self._answers[name] = self._guarded(name, partial(self._answer_of, self.advisors[name]))
        return self._answers[name]

    @property
    def answers(self) -> dict[str, Answer]:
        """By advisor, the answers that have a finding for the ship as a whole."""
        every = {name: self.answer(name) for name in self.advisors}
        return {name: answer for name, answer in every.items() if answer and answer.finding}


def title_of(advisor: Advisor) -> str:
    """The name of an advisor's tab."""
    return advisor.title or sentence(advisor.name.replace("-", " ").replace("_", " "))


def advise(services: Services, vessel: str, run: Run, day: dt.date | None = None) -> ShipAdvice:
    """The advice for a vessel as things stood on a day. It is cached until something of hers changes."""
    ships = services.ships(day or services.day_of(vessel))
    name = ships.evaluate(vessel, run).vessel  # this tells its progress, which later work cannot
    layouts = ships.layouts.of_vessel(name)
    return layouts.known.cache.memoize(ShipAdvice, layouts, name, run.unwatched())
