"""What plugins hand to the core. They describe; the core runs."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from dss.errors import InputError

Array = NDArray[np.float64]
Numbers = Mapping[str, float]
Signals = Mapping[str, bool]

HOURS_A_DAY = 24.0

FIELDS = (
    *("vessel", "unit", "type", "event", "date", "hours"),
    *("part", "code", "work_order", "repair_hours", "cost", "note"),
    *("title", "due", "man_hours", "downtime_hours", "currency", "severity"),
)
"""What a stored record holds."""
COLUMNS = (
    *FIELDS,
    *("status", "count", "reported", "number", "priority", "counter", "as_of"),
    *("job_code", "interval", "interval_unit", "last_done", "last_done_hours"),
    *("due_hours", "remaining", "commissioned", "postponed_to"),
)
"""What a column or a label of any sheet can hold."""
EVENTS = ("installed", "failure", "overhaul", "service", "inspection", "defect", "reading", "suspension")
BREAKDOWN = "breakdown"
MINOR = "minor"
SEVERITIES = (BREAKDOWN, MINOR)
"""Whether a failure stopped its unit."""
MEANINGS = (*EVENTS, *SEVERITIES)
"""What a user can say that a job's title means. A severity is a failure of that severity."""
WORD_LISTS = (
    *("consent", "consenting", "no-consent", "docking"),
    *("inability", "need", "level", "quantity", "fault-finding", "consumable", "seepage"),
    *("fitting", "every", "not-renewed"),
    *("stopped", "disabled", "kept-running", "small-thing", "any-repair", "severe", "not-severe"),
    *("fault", "overhaul", "renewal", "inspection", "routine", "condition", "whole", "aside", "mention"),
    *("all-clear", "also-a-thing", "signing-off", "urgent", "machine"),
    *("unplanned", "unclear-class", "not-done", "cancelled", "closed", "overdue", "out-of-service"),
    *("counter-sheet", "defect-sheet", "plain-name", "signature"),
    *("filler", "side", "neutral", "distinguishing", "vessel-prefix"),
    *("duty", "maker", "test", "other-test", "opening", "cosmetic", "statutory"),
    *("survey", "protective", "chore", "dismantling", "sample", "deck-list", "engine-list", "deck-unit"),
    *("defect", "blemish", "slight", "negation", "mended", "unmended", "cause"),
    *("spares", "lacking", "on-order", "no-need", "no-such-job", "expiry", "put-off"),
    *("postponed", "inactive", "not-applicable", "not-due", "new-meter", "survey-sheet", "list-date"),
    *("part", "attached", "cylinder", "engine-cylinder", "engine"),
    *("machine-unit", "safety-unit", "working-unit", "structure-unit", "outfit-unit"),
    *("side-letter", "currency", "measure", "denial", "about-the-unit"),
    *("life-hours", "life-start", "life-event", "life-count", "failure-mark", "censored-mark"),
    *("route-to", "route-miles", "route-vessel", "route-knots", "route-port-hours", "route-workshop"),
    *("route-arrival", "route-departure"),
    *("minute", "hour", "day", "week", "month", "year", "period", "numeral", "joined-prefix", "hour-letter"),
    *("half", "times", "twice", "alternate", "interval-filler", "occasion", "grace", "first-time"),
    *("thereafter", "weekday", "ordinal", "period-end", "working-day", "whichever", "earlier", "later"),
    *("and", "but", "to", "until", "with", "of", "on", "article", "of-or-for", "belongs-to"),
    *("fitted-to", "where", "what-for", "whereabouts", "number-mark", "pieces"),
    *("yes", "no", "nothing", "ditto", "everything", "total", "totalled", "page", "money"),
    *("negated-class", "running", "counter-label", "since", "column-unit", "other-measure", "not-yet"),
    *("measured", "numbering", "line-number", "vague-class", "status-header", "date-header"),
    *("counter-header", "closing", "start-header", "end-header", "opening-routine", "after-figure"),
)
"""The lists that a log format can add words to. docs/plugins.md says what each is for."""
Function = Literal["propulsion", "power", "steering"]
FUNCTIONS: tuple[Function, ...] = get_args(Function)
"""What a system can serve."""
EFFORT_KEYS = tuple(
    f"{job}_{what}" for job in ("repair", "overhaul") for what in ("cost", "hours", "man_hours")
)
PRACTICE_FIGURES = (
    *("rest_hours_a_week", "work_hours_a_week", "duty_hours_a_week", "other_hours_a_week"),
    *("port_hours_a_day", "port_stay_hours", "crew_overhaul_man_hours", "on_watch", "engineers"),
    *("ratings", "shore_hands", "lead_days", "service_level", "warning_days", *EFFORT_KEYS),
    *("team", "glance_man_hours", "cylinders"),
    *(f"{job}_{what}" for job in ("service", "inspection", "round") for what in ("hours", "man_hours")),
)
"""The figures that a practice can give. docs/plugins.md says what each is for."""
Importance = Literal["life-limited", "statutory", "critical", "routine"]
IMPORTANCES: tuple[Importance, ...] = get_args(Importance)
"""How much a job matters, the most first."""
Work = Literal["look", "test", "sample", "survey", "service", "renewal", "overhaul"]
WORKS: tuple[Work, ...] = get_args(Work)
"""What a job's title asks for. It may ask for several."""
SIGNALS = ("command", "power", "input")
SCORES = ("performance", "money", "safety", "environment")
QUANTITIES = {
    "staffing": ("hours", "staff", "pay", "unpriced_person_hours", "downtime_hours"),
    "inspection": ("hours", "inspections", "defects_mended", "breakdowns", "downtime_hours"),
    "voyage": (
        *("running_hours", "unreliable_hours", "overhauls", "overhaul_hours", "waiting_hours"),
        *("expected_failures", "motor_kw", "pumping_kw", "wear"),
    ),
    "ship": (
        *("parts_cost", "man_hours", "off_hire_hours", "engineer_months"),
        *("breakdowns", "overhauls", "inspections"),
    ),
}


def check_daily_use(hours_per_day: float, called: str = "running hours a day") -> None:
    """Refuses a daily use that no unit can have, whether a user or a plugin states it."""
    if not 0 < hours_per_day <= HOURS_A_DAY:
        raise InputError(f"{called} must be above 0 and at most {HOURS_A_DAY:g}.")


@dataclass(frozen=True)
class Parameter:
    """One number of a failure model, lying strictly between `low` and `high`."""

    name: str
    low: float = 0.0
    high: float = math.inf
    threshold: bool = False
    """An age before which nothing fails: it may equal `low`, and a fit keeps it below the first failure."""


@dataclass(frozen=True)
class PowerLaw:
    """The engine's closed form: hours = location + scale * (cumulative hazard) ** power."""

    scale: float
    power: float = 1.0
    location: float = 0.0


@dataclass(frozen=True, kw_only=True)
class FailureModel:
    """A family of distributions for lives, repairs or delays."""

    name: str
    parameters: Sequence[Parameter]
    distribution: Callable[..., Any] | None = None
    """Parameters by name -> a frozen SciPy distribution."""
    start: Callable[[Array], Numbers] | None = None
    """Observed hours -> values from which a fit starts. Without it the family is never fitted."""
    closed_form: Callable[..., PowerLaw] | None = None
    alternatives: Mapping[str, Callable[[float], Numbers]] = field(default_factory=dict)
    """Other ways to give a parameter, such as a rate in place of a mean."""
    role: Literal["constant-rate", "power-law"] | None = None
    """Marks the family that takes `mean`, or `shape` and `scale`, when the core needs such a one."""
    description: str = ""


@dataclass(frozen=True)
class Move:
    """Go `to` a state when the signals match. With `stuck`, it is a demand that may fail into that state."""

    to: str
    when: Signals
    stuck: str | None = None


@dataclass(frozen=True)
class State:
    """One row of a state table. A working state has `fails_to`; a failed one has `repaired_to`."""

    name: str
    output: Signals | None = None
    """The signals under which it gives output. None is never."""
    ages: bool = False
    moves: Sequence[Move] = ()
    fails_to: str | None = None
    repaired_to: str | None = None


@dataclass(frozen=True, kw_only=True)
class ComponentType:
    """Default data for a kind of equipment, written as in a model file."""

    name: str
    source: str
    failure: Mapping[str, Any] | None = None
    rate_sd: float | None = None
    """How much the failure rate per hour differs between installations."""
    repair: Mapping[str, Any] | None = None
    inspection: Mapping[str, Any] | None = None
    parts: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    states: Sequence[State] = ()
    called: Sequence[str] = ()
    """The names under which such units stand in ships' files, less any number or side."""
    hours_per_day: float | None = None
    """The usual running hours a day, assumed for a unit with no counter."""
    effort: Numbers = field(default_factory=dict)
    """Any of EFFORT_KEYS, assumed where the log does not give it."""
    currency: str = "USD"
    """The currency of the costs in `effort`."""
    description: str = ""


@dataclass(frozen=True, kw_only=True)
class UnitGroup:
    """Like units of a system template, of which some must run."""

    name: str
    """In the plural, as in "3 generators"."""
    takes: Sequence[str]
    """Component types, or the names that ships call the units, less any number or side."""
    need: int = 1
    spare: int | None = None
    """If given, all but so many must run, and never fewer than `need`."""
    arrangement: Literal["standby", "parallel"] = "standby"
    paired: bool = False
    """Units of one number or side work as one set, like an engine and its alternator."""
    fails_to_start: float = 0.01
    common_cause: float = 0.05
    """The share of failures that stop the whole group."""
    not_mendable: float = 0.1
    """The share of failures that cannot be mended at sea."""
    standby_ageing: float = 0.1
    sources: Mapping[str, str] = field(default_factory=dict)
    """One of the four figures above -> where it is published. The others count as assumed."""
    longest_test_hours: float | None = None
    test_rule: str = ""
    """The rule behind `longest_test_hours`, in words."""
    tested_as: Sequence[str] = ()
    """Words by which another unit's job names these units when it tests them, besides those in `takes`."""
    in_process: Mapping[str, Any] = field(default_factory=dict)
    """With a process: the units' `behaviour`, its `table` for them, and a `duty` and a `standby` entry."""


@dataclass(frozen=True, kw_only=True)
class SystemTemplate:
    """How to make a system from whichever of its units a ship has. All its groups must work."""

    name: str
    groups: Sequence[UnitGroup]
    serves: Sequence[Function] = ()
    holds_hours: float = 0.0
    """How long the ship can do without it, on what is in a tank or a bottle."""
    sided_with: str = ""
    """If that template has a unit on each side, as with twin engines, these units serve their own side."""
    optional: bool = False
    """It is offered, and not proposed."""
    process: Mapping[str, Any] | None = None
    """The [process] of a model file."""
    description: str = ""


@dataclass(frozen=True, kw_only=True)
class RepairPolicy:
    """Queue order, restoration and preventive renewal. A policy states only what it decides."""

    name: str
    rank: Callable[[float, float], float] | None = None
    """(The component's priority, its mean repair hours) -> its place in the queue, lowest first."""
    age_kept: Callable[[Numbers], float] | None = None
    """Settings -> the share of age that a repair leaves: 0 is as new, 1 is minimal repair."""
    restores: Literal["last-run", "whole-age"] = "whole-age"
    renew_at_age: Callable[[Numbers], float] | None = None
    renew_every: Callable[[Numbers], float] | None = None
    settings: Sequence[Parameter] = ()
    default: bool = False
    description: str = ""


@dataclass(frozen=True, kw_only=True)
class OverhaulPolicy:
    """Whether to overhaul at a workshop before the minimum reliability is reached."""

    name: str
    overhaul_now: Callable[[Array, float], NDArray[np.bool_]]
    """(Running hours left to the minimum, running hours to the next workshop) -> yes or no."""
    may_wait: bool
    """Whether a unit may reach its minimum at sea and wait for a workshop."""
    description: str = ""


@dataclass(frozen=True, kw_only=True)
class CostModel:
    """Named cost lines from an analysis's quantities."""

    name: str
    analysis: Literal["staffing", "inspection", "voyage", "ship"]
    prices: Numbers
    """Each price that it reads, with the value used where a model states none."""
    lines: Callable[[Mapping[str, Array], Numbers], Mapping[str, Array]]
    currency: str = "USD"
    """Empty for one that has no price of its own, and so works in any."""
    default: bool = False
    description: str = ""


@dataclass(frozen=True, kw_only=True)
class JobType:
    """A kind of planned job: how it is recognised, how much it matters, and what it is assumed to take.

    A job must meet every condition that is given. Of the types that it meets, the last counts.
    """

    name: str
    units: Sequence[str] = ()
    """One of these must be in the unit's name, with its abbreviations spelt out."""
    words: Sequence[str] = ()
    """One of these must be in the job's part or title."""
    unless: Sequence[str] = ()
    """None of these may be in the unit's name, the part or the title."""
    work: Sequence[Work] = ()
    rare: bool = False
    """Whether its interval must be at least 2,000 running hours, or a year."""
    importance: Importance | None = None
    reason: str = ""
    """Why it matters, as a sentence."""
    man_hours: float | None = None
    """A type with `words` takes these once in a package for each cylinder, however many rows name it."""
    per_cylinder: bool = False
    """Whether a row that names no cylinder stands for all of them."""
    ship_wide: bool = False
    """Whether one action covers such jobs on all her units."""


@dataclass(frozen=True, kw_only=True)
class Practice:
    """Rules and usual figures of ship management, such as rest hours and what a repair takes."""

    name: str
    figures: Numbers = field(default_factory=dict)
    """Any of PRACTICE_FIGURES. Each takes the place of an earlier plugin's."""
    job_types: Sequence[JobType] = ()
    currency: str = "USD"
    description: str = ""


Rate = float | Callable[[Array], Array]


@dataclass(frozen=True, kw_only=True)
class Variable:
    """A continuous variable between two limits. Its rate per hour may depend on its own value."""

    name: str
    unit: str
    start: float
    low: float
    high: float
    low_failure: str | None = None
    high_failure: str | None = None
    drift: Rate = 0.0
    rates: Mapping[str, Rate] = field(default_factory=dict)
    """Component -> what it adds to the rate while it gives output."""
    set_points: Sequence[float] = ()
    commands: Sequence[Signals] = ({},)
    """For each region between set points, lowest first: component -> on or off. Unnamed ones stay."""
    start_commands: Signals = field(default_factory=dict)
    scan_hours: float = 0.0
    accuracy: float = 1e-4
    """The largest error allowed in a tabulated rate, as a share of that rate's greatest size."""


@dataclass(frozen=True, kw_only=True)
class ProcessModel:
    """Turns the settings under a model file's [process] into variables."""

    name: str
    variables: Callable[[Mapping[str, Any]], Sequence[Variable]]
    example: Mapping[str, Any]
    """Settings that work, against which the plugin is checked."""
    description: str = ""


@dataclass(frozen=True, kw_only=True)
class LogFormat:
    """The vocabulary of one maintenance system's export, or a language pack."""

    name: str
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Log field -> its headers, best first. A header ending in ' *' also matches inside a longer one."""
    events: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Event -> the job classes that mean it."""
    words: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """One of WORD_LISTS -> words and phrases to add to it."""
    synonyms: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """A word or phrase in equipment names -> its abbreviations and other spellings."""
    description: str = ""
    glossary: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """An English word or phrase -> the same in another language, in names, titles, remarks and intervals."""
