"""What would help? Variants of a system side by side, and sensitivity to each type's figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from dss.engine.crew import crew_of
from dss.engine.paired import Case, Paired
from dss.engine.running import Run
from dss.errors import InputError, suggest
from dss.estimate import Estimate
from dss.model.system import Item, System

TORNADO = (0.9, 0.95, 1.05, 1.1)
SWEEP = (0.5, 0.7, 0.9, 1.1, 1.4, 2.0)
_TOP = {0: 1.0}


@dataclass(frozen=True)
class Variant:
    name: str
    unreliability: Estimate
    downtime_hours: Estimate
    unreliability_change: Estimate
    downtime_change: Estimate


@dataclass(frozen=True)
class Comparison:
    base: Variant
    variants: list[Variant]
    histories: int
    seed: int
    method: str
    notes: list[str]


@dataclass(frozen=True)
class Effect:
    type: str
    quantity: str
    factor: float
    unreliability_change: Estimate
    downtime_change: Estimate


@dataclass(frozen=True)
class Sensitivity:
    effects: list[Effect]
    histories: int
    seed: int
    method: str = "simulation on common random numbers"


def compare(base: System, variants: Mapping[str, System], run: Run, effort: float = 2.0) -> Comparison:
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


def sensitivity(system: System, run: Run, sweep: str | None = None) -> Sensitivity:
    """Every type's life and repair time at 5% and 10% either way; or one type's from half to double."""
    kinds: Sequence[str] = list(
        dict.fromkeys(item.kind for item in system.items if item.failure or item.repair)
    )
    if sweep is not None and sweep not in kinds:
        raise InputError(f"the model has no type or component '{sweep}'. {suggest(sweep, kinds)}")
    kinds = [sweep] if sweep else kinds
    effects, histories = [], run.histories
    for number, kind in enumerate(kinds):
        run.progress(number / len(kinds), "Trying each type")
        members = [item for item in system.items if item.kind == kind]
        quantities = ["life"] * any(i.failure for i in members) + ["repair time"] * any(
            i.repair for i in members
        )
        cases = [(quantity, factor) for quantity in quantities for factor in (SWEEP if sweep else TORNADO)]
        variants = {str(case): _scaled(system, kind, *case) for case in cases}
        each = replace(run, histories=histories, progress=lambda *_: None)
        compared = compare(system, variants, each, effort=max(4 / len(kinds), 0.5))
        histories = compared.histories
        for case, variant in zip(cases, compared.variants, strict=True):
            effects.append(Effect(kind, *case, variant.unreliability_change, variant.downtime_change))
    return Sensitivity(effects, histories or 0, run.seed)
