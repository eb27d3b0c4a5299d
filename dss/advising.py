"""What an advisor is, what it reads of a ship, and the actions that it returns."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol, get_args

from numpy.typing import ArrayLike

from dss.answer import Answer, Rows
from dss.descriptions import Array

Priority = Literal["urgent", "overdue", "saving", "due", "minor"]
PRIORITIES: tuple[Priority, ...] = get_args(Priority)
"""How pressing an action is, the most pressing first."""
Basis = Literal["records", "estimate"]
"""What an action rests on. An assumption alone makes none."""
MOST_ACTIONS = 10
"""The actions that a ship's page shows."""


@dataclass(frozen=True)
class UnitView:
    """A unit of her register."""

    name: str
    code: str
    type: str
    hours: float | None
    """The running hours on its counter."""
    hours_per_day: float


@dataclass(frozen=True)
class JobView:
    """A planned job of her lists."""

    unit: str
    part: str
    code: str
    title: str
    last_done: dt.date | None
    due: dt.date | None
    overdue: bool
    remark: str


@dataclass(frozen=True, eq=False)
class PartView:
    """One part of a type, in all its positions on all her units."""

    name: str
    breakdowns: Array
    """Its share of the type's."""
    spares_carried: int | None


@dataclass(frozen=True, eq=False)
class TypeView:
    """All her units of one type."""

    name: str
    units: Sequence[str]
    breakdowns: Array
    """The breakdowns to be expected in the next 12 months: one value for each of 400 posterior draws."""
    is_logged: bool
    """Whether that rests on her own history or on a stated figure, and not on assumptions alone."""
    reserves: int | None
    """How many units can fail before she loses propulsion, power or steering. None if it serves none."""
    is_for_safety: bool
    keeps_failing: Sequence[str]
    spares_carried: int | None
    parts: Sequence[PartView]
    """The parts by which its spares go: those that an engine's log names, or that have lives of their own."""
    is_engine: bool


class ShipView(Protocol):
    """One ship on one day, as an advisor reads it. Nothing in it can be changed."""

    @property
    def vessel(self) -> str:
        """Her name."""

    @property
    def on(self) -> dt.date:
        """The day from which the advice counts."""

    @property
    def units(self) -> Sequence[UnitView]:
        """Her register."""

    @property
    def jobs(self) -> Sequence[JobView]:
        """Her planned jobs, the soonest due first."""

    @property
    def types(self) -> Sequence[TypeView]:
        """Her equipment by type."""

    @property
    def particulars(self) -> Mapping[str, Any]:
        """Her particulars by key, such as `currency` and `lead_days`, with usual figures for the unstated."""

    @property
    def stated(self) -> frozenset[str]:
        """The keys of the particulars that the user has stated."""

    def cost(self, **quantities: ArrayLike) -> Array:
        """What some quantities of the `ship` analysis cost by her cost models, in her currency."""


@dataclass(frozen=True, kw_only=True)
class Action:
    """What to do, by when and where, what it is worth, how sure that is, and why."""

    id: str = ""
    """Tells it from her other actions, from week to week. The default is made from its kind and its unit."""
    kind: str = ""
    """A word for programs to tell actions by. The default is its advisor's name."""
    unit: str = ""
    """A unit or a type, or an empty text for the whole ship."""
    text: str
    date: dt.date | None = None
    port: str | None = None
    worth: str = ""
    """What it saves, or the risk that it removes."""
    sure: str = ""
    why: str = ""
    basis: Basis = "records"
    codes: Sequence[str] = ()
    """The codes of the jobs behind it."""
    rows: Rows = field(default=(), repr=False)
    """Its evidence, as a table that the page opens to."""
    priority: Priority = field(default="due", repr=False)
    weight: float = field(default=0.0, repr=False)
    """Orders the actions of one priority, the heaviest first."""
    see: str = field(default="", repr=False)
    """The advisor whose answer explains it. The default is its own."""


@dataclass(frozen=True, kw_only=True)
class Advisor:
    """A kind of advice. It adds to a ship's actions, or has an answer to show, or both."""

    name: str
    actions: Callable[[ShipView], Iterable[Action]] | None = None
    answer: Callable[[ShipView], Answer | None] | None = None
    title: str = ""
    """The name of its tab and of its part of the report. The default is made from `name`."""
    order: float = 100
    """Its place among the tabs. The built-in ones are from 10 to 70."""
    description: str = ""
