"""The keys of a model file. docs/model-file.md explains each."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from dss.descriptions import Function
from dss.errors import suggest

FORMAT = 1
MAX_PEOPLE = 60


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number, not true or false")
    return value


def _as_moment(value: Any) -> Any:
    if isinstance(value, dt.datetime):
        return value.replace(tzinfo=None)
    return dt.datetime.combine(value, dt.time()) if isinstance(value, dt.date) else value


Number = Annotated[float, Field(strict=True)]
Whole = Annotated[int, BeforeValidator(_not_a_flag)]
Positive = Annotated[Number, Field(gt=0)]
Amount = Annotated[Number, Field(ge=0)]
Chance = Annotated[Number, Field(ge=0, le=1)]
Score = Annotated[Number, Field(ge=0, le=10)]
Count = Annotated[Whole, Field(ge=1)]
Names = Annotated[list[str], BeforeValidator(_listed)]
Moment = Annotated[dt.datetime, BeforeValidator(_as_moment)]
Distribution = dict[str, Any]
Policies = Annotated[list[str | dict[str, Any]], BeforeValidator(_listed)]
Runs = Literal["at-sea", "in-port"] | Annotated[Number, Field(gt=0, le=1)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Component(Table):
    type: str | None = None
    failure: Distribution | None = None
    repair: Distribution | None = None
    count: Count = 1
    unit: str | None = None
    age_hours: Amount | None = None
    wait: Distribution | None = None
    startup: Distribution | None = None
    spare: str | None = None
    policy: Policies = []
    priority: Number = 0
    renewal_hours: Amount = 0
    people: Annotated[Count, Field(le=MAX_PEOPLE)] = 1
    rank: Names = []
    demand_failure: Chance = 0
    repairable: Chance = 1
    test_every_hours: Positive | None = None
    out_until_hours: Amount | None = None
    behaviour: str | None = None
    start: str | None = None
    inputs: Names = []
    need: Count = 1
    power: Names = []
    command: Names = []


class Block(Table):
    series: list[str] | None = None
    parallel: list[str] | None = None
    standby: list[str] | None = None
    need: Count | None = None
    count: Count = 1
    standby_ageing: Annotated[Number, Field(ge=0, lt=1)] = 0

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(members is not None for members in (self.series, self.parallel, self.standby)) != 1:
            raise ValueError("give exactly one of series, parallel and standby")
        if not self.members:
            raise ValueError("name at least one member")
        if self.series and self.need:
            raise ValueError("a series needs every member: remove `need`, or use parallel")
        if self.standby_ageing and not self.standby:
            raise ValueError("standby_ageing belongs to a standby block: remove it")
        return self

    @property
    def kind(self) -> str:
        if self.series:
            return "series"
        return "parallel" if self.parallel else "standby"

    @property
    def members(self) -> list[str]:
        return self.series or self.parallel or self.standby or []


class Repair(Table):
    policy: Policies = []
    repairers: Annotated[Whole, Field(ge=0, le=MAX_PEOPLE)] | None = None
    restart: Literal["when-able", "all-repaired"] = "when-able"


class Spare(Table):
    on_board: Annotated[Whole, Field(ge=0, le=1000)]
    resupply_hours: Amount | None = None


class CommonCause(Table):
    members: list[str]
    beta: Chance


class TimedEvent(Table):
    hours: Amount
    every: Positive | None = None
    name: str = ""
    set: dict[str, bool] = {}
    force: dict[str, str] = {}
    fail: Names = []
    need: Annotated[Whole, Field(ge=0)] | None = None


class Network(Table):
    outputs: Names = []
    need: Annotated[Whole, Field(ge=0)] = 1
    signals: dict[str, bool] = {}
    events: list[TimedEvent] = []


class Inspection(Table):
    type: str | None = None
    defect_rate: Positive | None = None
    delay: Distribution | None = None
    delay_usually_hours: Positive | None = None
    delay_rarely_below_hours: Positive | None = None
    inspection_hours: Positive | None = None
    breakdown_hours: Positive | None = None
    detection: Annotated[Number, Field(ge=0.01, le=1)] = 1
    missed: Literal["retry", "fails"] = "retry"
    rate_after_mending: Annotated[Number, Field(gt=0, le=100)] = 1
    rate_growth_per_1000_hours: Annotated[Amount, Field(le=1000)] = 0
    overhaul_every_hours: Annotated[Number, Field(ge=24)] = 43_800
    present_interval_hours: Positive | None = None
    minimise: Literal["downtime", "cost"] = "downtime"
    prices: dict[str, Amount] = {}


class Rank(Table):
    hourly_pay: Amount | None = None
    daily_pay: Amount | None = None
    works: tuple[Annotated[Amount, Field(lt=24)], Annotated[Amount, Field(le=24)]] = (0, 24)

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if self.hourly_pay is not None and self.daily_pay is not None:
            raise ValueError("give hourly_pay or daily_pay, not both")
        if self.works[0] == self.works[1]:
            raise ValueError("`works` starts and ends at the same hour: write [0, 24] for all day")
        return self


class Staffing(Table):
    ranks: dict[str, Rank] = {}
    lineups: dict[str, Annotated[list[str], Field(min_length=1, max_length=MAX_PEOPLE)]] = {}
    on_watch: Annotated[Whole, Field(ge=0)] = 1
    safe_manning: Count = 1
    call_out: bool = True
    on_board: Annotated[list[str], Field(max_length=MAX_PEOPLE)] = []

    @model_validator(mode="after")
    def _ranks_exist(self) -> Self:
        for name, ranks in {"on board": self.on_board, **self.lineups}.items():
            for rank in set(ranks) - self.ranks.keys():
                cure = f"{suggest(rank, self.ranks)} Or take it out of that line-up"
                raise ValueError(f"the line-up '{name}' has a '{rank}', but there is no such rank. {cure}")
        return self


class Costs(Table):
    currency: str | None = None
    prices: dict[str, Amount] = {}
    add: Names = []
    drop: Names = []


class Leg(Table):
    to: str
    miles: Positive | None = None
    knots: Positive | None = None
    port_hours: Amount = 0
    workshop: bool = False
    arrival: Moment | None = None
    departure: Moment | None = None


class Route(Table):
    legs: Annotated[list[Leg], Field(min_length=1, max_length=2000)]
    departure: Moment | None = None
    knots: Positive | None = None
    repeat: bool = True
    docking: Moment | None = None
    docking_hours: Annotated[Positive, Field(le=100_000)] | None = None

    def leaves(self, today: dt.date) -> dt.datetime:
        """The first departure. A route that gives none leaves today."""
        return self.departure or dt.datetime.combine(today, dt.time())


class Overhauled(Table):
    type: str | None = None
    failure: Distribution | None = None
    unit: str | None = None
    age_hours: Amount | None = None
    runs: Runs = "at-sea"
    motor_kw: Amount
    pumping_kw: Amount = 0
    wear: Amount = 0
    overhaul_hours: Amount = 0
    loss_per_overhaul: Annotated[Amount, Field(lt=0.1)] = 0
    present_interval_hours: Positive | None = None
    lowest_minimum: Annotated[Number, Field(gt=0, lt=0.999)] = 0.5
    prices: dict[str, Amount] = {}


class Symptom(Table):
    cause: str = ""
    symptom: str = ""
    performance: Score = 0
    money: Score = 0
    safety: Score = 0
    environment: Score = 0


class Part(Table):
    unit: str
    part: str
    type: str | None = None
    failure: Distribution | None = None
    age_hours: Amount | None = None
    runs: Runs = "at-sea"
    maker_interval_hours: Positive | None = None
    overhaul_hours: Amount = 0
    causes: list[Symptom] = []


class Risk(Table):
    probability_limit: Annotated[Number, Field(gt=0, lt=1)] = 0.01
    risk_limit: Positive | None = None
    group_within_days: Amount = 30


class Model(Table):
    format: Whole
    name: str
    description: str = ""
    vessel: str | None = None
    mission_hours: Annotated[Positive, Field(le=1e7)] | None = None
    top: str | None = None
    ages_while_down: bool = True
    follows_log: bool = False
    at_daily_use: bool = False
    template: str | None = None
    serves: Annotated[list[Function], BeforeValidator(_listed)] | None = None
    holds_hours: Amount = 0
    criteria: dict[str, str] = {}
    components: dict[str, Component] = {}
    blocks: dict[str, Block] = {}
    repair: Repair = Repair()
    spares: dict[str, Spare] = {}
    common_causes: dict[str, CommonCause] = {}
    network: Network | None = None
    process: dict[str, Any] | None = None
    inspections: dict[str, Inspection] = {}
    staffing: Staffing = Staffing()
    costs: Costs = Costs()
    route: Route | None = None
    overhauls: dict[str, Overhauled] = {}
    parts: list[Part] = []
    risk: Risk = Risk()
    what_ifs: dict[str, dict[str, Any]] = {}

    @property
    def is_dynamic(self) -> bool:
        return self.network is not None or self.process is not None
