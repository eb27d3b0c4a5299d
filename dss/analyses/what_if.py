"""What-if comparison and one-at-a-time sensitivity analysis, on common random numbers (engine/paired.py)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from dss.engine.crew import crew_of
from dss.engine.paired import Case, Paired
from dss.engine.running import Run
from dss.errors import InputError, suggest
from dss.estimate import Estimate
from dss.model.system import Item, System

TORNADO = (0.9, 0.95, 1.05, 1.1)
SWEEP = (0.5, 0.7, 0.9, 1.1, 1.4, 2.0)
_TOP = {0: 1.0}
_MARGIN = 1.01
"""A factor that covers the error of a tabulated distribution."""


@dataclass(frozen=True)
class Variant:
    """A system's figures, and how far they differ from the base's."""

    name: str
    unreliability: Estimate
    downtime_hours: Estimate
    unreliability_change: Estimate
    downtime_change: Estimate


@dataclass(frozen=True)
class Comparison:
    """A system beside its variants."""

    base: Variant
    variants: list[Variant]
    histories: int
    seed: int
    method: str
    notes: list[str]


@dataclass(frozen=True)
class Effect:
    """What scaling one type's life or repair time by a factor would change."""

    type: str
    quantity: str
    factor: float
    unreliability_change: Estimate
    downtime_change: Estimate


@dataclass(frozen=True)
class Sensitivity:
    """The effects of changing each type's figures in turn."""

    effects: list[Effect]
    histories: int
    seed: int
    method: str = "simulation on common random numbers"


def compare(base: System, variants: Mapping[str, System], run: Run, effort: float = 2.0) -> Comparison:
    """Runs a system and its variants on common random numbers, so that small differences show."""
    systems = [base, *variants.values()]
    paired = Paired([Case([system], crew_of(system.model)) for system in systems], run, effort)
    rows = [
        Variant(
            name,
            paired.unreliability(n),
            paired.downtime(n, _TOP),
            paired.change(n, 0, _TOP, True),
            paired.change(n, 0, _TOP),
        )
        for n, name in enumerate(["As it is", *variants])
    ]
    return Comparison(rows[0], rows[1:], paired.histories, run.seed, paired.method, paired.notes)


def _scaled(system: System, kind: str, quantity: str, factor: float) -> System:
    def scale(item: Item) -> Item:
        if item.kind != kind:
            return item
        if quantity == "life":
            return replace(item, failure=item.failure and item.failure.stretched(factor))
        return replace(item, repair=item.repair and item.repair.stretched(factor))

    return system.with_items(scale)


def _screen(system: System, members: Sequence[Item], shortest: float) -> dict[str, float] | None:
    """The most hazard that each can gain at its shortest life. None if one can stop for another reason."""
    sharing_a_cause = {name for names in system.common_causes.values() for name in names}
    screen = {}
    for item in members:
        is_simple = not (item.maintenance.renews or item.samples or item.age or item.written.demand_failure)
        if not item.failure or not is_simple or item.name in sharing_a_cause or system.model.is_dynamic:
            return None
        screen[item.name] = _MARGIN * float(item.failure.hazard(_MARGIN * system.hours / shortest))
    return screen


def _quantities(members: Sequence[Item]) -> Iterator[str]:
    if any(item.failure for item in members):
        yield "life"
    if any(item.repair for item in members):
        yield "repair time"


def sensitivity(system: System, run: Run, sweep: str | None = None) -> Sensitivity:
    """Varies each type's life and repair time by 5% and 10% either way, or one's from half to double."""
    kinds = list(dict.fromkeys(item.kind for item in system.items if item.failure or item.repair))
    if sweep is not None and sweep not in kinds:
        raise InputError(f"the model has no type or component '{sweep}'. {suggest(sweep, kinds)}")
    kinds = [sweep] if sweep else kinds
    factors = SWEEP if sweep else TORNADO
    crew = crew_of(system.model)
    effects = []
    histories = run.histories
    may_screen = False  # the first type shows how many histories to run, and whether failures are rare
    for number, kind in enumerate(kinds):
        run.progress(number / len(kinds), "Trying each type")
        members = [item for item in system.items if item.kind == kind]
        cases = list(product(_quantities(members), factors))
        systems = [system, *(_scaled(system, kind, quantity, factor) for quantity, factor in cases)]
        paired = Paired(
            [Case([each], crew) for each in systems],
            replace(run.quiet(), histories=histories),
            effort=max(4 / len(kinds), 0.5),
            # A history in which none of the type fails is the same in every variant.
            screen=_screen(system, members, min(factors)) if may_screen else None,
        )
        histories = paired.histories
        may_screen = may_screen or paired.has_many_failures
        for place, (quantity, factor) in enumerate(cases, 1):
            in_chance = paired.change(place, 0, _TOP, failed=True)
            effects.append(Effect(kind, quantity, factor, in_chance, paired.change(place, 0, _TOP)))
    return Sensitivity(effects, histories or 0, run.seed)
