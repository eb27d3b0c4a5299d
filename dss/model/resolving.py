"""Looks up every name, fit and age in a model, which makes it a system."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dss.descriptions import ComponentType, ProcessModel, RepairPolicy, State, Variable
from dss.errors import InputError, at, blaming, first_few, suggest
from dss.files import slug
from dss.model.duty import Turns, UnitUsage, duty_of, shares_on_duty, turns_of
from dss.model.estimated import Estimated, UnitReference
from dss.model.evidence import AcceptedFit, Evidence, Subject, UnitAge
from dss.model.life import Life
from dss.model.network import check_network
from dss.model.reading import explained
from dss.model.samples import ParameterSamples, SampledDistribution, lognormal_factors
from dss.model.schema import Component, Model
from dss.model.starting import Start
from dss.model.structure import MAX_COMPONENTS, Structure, expand
from dss.model.system import Item, MaintenancePolicy, System
from dss.registry import Catalog
from dss.registry.contracts import verify_variables
from dss.registry.parameters import check_known, check_numbers

_UNLIKE_COPIES = 16


def _policies(written: Sequence[str | Mapping[str, Any]], catalog: Catalog) -> list[tuple[RepairPolicy, Any]]:
    found = []
    for entry in written:
        settings = {"name": entry} if isinstance(entry, str) else dict(entry)
        policy = catalog.get(RepairPolicy, str(settings.pop("name", "")))
        found.append((policy, check_numbers(policy.name, policy.settings, settings)))
    return found


def _apply(
    maintenance: MaintenancePolicy, policies: Sequence[tuple[RepairPolicy, Any]], job: tuple[float, float]
) -> MaintenancePolicy:
    for policy, settings in policies:
        with blaming(f"the repair policy '{policy.name}'"):
            if policy.rank:
                maintenance = replace(maintenance, rank=float(policy.rank(*job)))
            if policy.age_kept:
                last_run = policy.restores == "last-run"
                maintenance = replace(
                    maintenance, age_kept=policy.age_kept(settings), restores_last_run=last_run
                )
            if policy.renew_at_age:
                maintenance = replace(maintenance, renew_at_age=policy.renew_at_age(settings))
            if policy.renew_every:
                maintenance = replace(maintenance, renew_every=policy.renew_every(settings))
    return maintenance


class _Resolver:
    def __init__(self, model: Model, evidence: Evidence) -> None:
        self.model = model
        self.evidence = evidence
        self.catalog = evidence.catalog
        self.notes: list[str] = []
        self.tied: dict[str, str] = {}
        # Reversed, so that the built-in defaults have the last word over a stranger's.
        defaults = [
            p.name for p in reversed(self.catalog.every(RepairPolicy)) if p.default and not p.settings
        ]
        with at("repair.policy"):
            self.policies = _policies([*defaults, *model.repair.policy], self.catalog)

    def item(self, name: str, written: Component, label: str) -> Item:
        """Resolves a component. `label` tells copies apart, so each has its own age if that is unknown."""
        model = self.model
        evidence = self.evidence
        logged = self._logged_age(name, written)
        if logged and not written.type and written.failure is None and not model.is_dynamic:
            written = written.model_copy(update={"type": logged.type})
        kind = evidence.check_type(written.type, written.failure is not None) if written.type else None
        subject = Subject(written.type or "", vessel=model.vessel or "")
        is_typed = bool(written.type) and written.failure is None
        whose = UnitReference(written.unit or "", label, written.age_hours)
        estimate = evidence.estimate(subject, whose) if is_typed else None
        fit = evidence.fit(subject) if is_typed and not estimate else None
        behaviour_only = model.is_dynamic and (not written.type or bool(kind and kind.states))
        life_of = evidence.life if behaviour_only else evidence.required_life
        failure = estimate.life if estimate else life_of(written.failure, subject)
        repair = self._repair(written, subject, estimate, fit)
        job = (written.priority, repair.mean if repair else 0.0)
        maintenance = _apply(MaintenancePolicy(), self.policies, job)
        model_age_kept = maintenance.age_kept
        if (fit and fit.minimal_repair) or (estimate and not estimate.repair_renews):
            maintenance = replace(maintenance, age_kept=1.0)
        with at("policy"):
            own_policies = _policies(written.policy, self.catalog)
            maintenance = _apply(maintenance, own_policies, job)
        if written.spare and written.spare not in model.spares:
            raise InputError(f"there is no [spares.{written.spare}]. {suggest(written.spare, model.spares)}")
        for rank in written.rank:
            if rank not in model.staffing.ranks:
                raise InputError(
                    f"there is no rank '{rank}' in staffing. {suggest(rank, model.staffing.ranks)}"
                )
        item = Item(
            name=name,
            written_as=name,
            written=written,
            failure=failure,
            repair=repair,
            wait=self._stage("wait", written.wait),
            startup=self._stage("startup", written.startup),
            age=written.age_hours or 0.0,
            maintenance=maintenance,
            states=self._states(written),
            has_logged_age=bool(logged and logged.since_renewal is not None),
        )
        start = Start(item, logged, fit, self.notes)
        if estimate:
            is_told = any(policy.age_kept for policy, _ in own_policies)
            # An age in the model, or what a repair leaves of it, is that of the unit as one life.
            if estimate.by_parts and not (is_told or written.age_hours is not None):
                estimate = estimate.by_parts.renewed_at(maintenance.renew_at_age)
            samples = estimate.samples
            assert samples.age_kept is not None
            age_kept = None if is_told else np.maximum(samples.age_kept, model_age_kept)
            repairs = samples.repair if repair is estimate.repair else None
            factors = lognormal_factors(slug(subject.type))
            samples = replace(samples, age_kept=age_kept, repair=repairs, chance_factors=factors)
            item = start.by_estimate(estimate, samples)
        elif fit:
            item = self._pinned(start, fit, whose)
        else:
            item = start.as_given()
        if repair and repair.draws and failure:
            known = item.fit_samples or item.samples or ParameterSamples()
            item = replace(item, fit_samples=replace(known, repair=SampledDistribution.of(repair)))
        return item

    def _stage(self, key: str, written: Mapping[str, Any] | None) -> Life | None:
        with at(key):
            return None if written is None else Life.read(written, self.catalog)

    def _repair(
        self, written: Component, subject: Subject, estimate: Estimated | None, fit: AcceptedFit | None
    ) -> Life | None:
        """The repair time. A unit with failures from a log is repaired, even if no log says how soon."""
        subject = replace(subject, quantity="repair")
        repair = self.evidence.life(written.repair, subject)
        if written.repair is not None or self.evidence.fit(subject):
            return repair
        if estimate and estimate.repairs_logged:
            return estimate.repair
        is_guess = bool(estimate) and self.evidence.has_only_a_prior(subject)
        if (repair and not is_guess) or not (estimate or fit):
            return repair
        repair = estimate.repair if estimate else self.evidence.assumed_repair()
        self.notes.append(
            f"No repair time is logged for {written.type}, so about {repair.mean:,.0f} h is assumed. "
            "Import the jobs' hours, or state it."
        )
        return repair

    def _states(self, written: Component) -> Sequence[State]:
        if not self.model.is_dynamic:
            for key in ("behaviour", "start", "inputs", "need", "power", "command"):
                if key in written.model_fields_set:
                    raise InputError(f"'{key}' belongs to a signal network. Remove it, or add [network].")
            return ()
        if written.behaviour:
            kind: ComponentType | None = self.catalog.get(ComponentType, written.behaviour)
        else:
            kind = self.catalog.find(ComponentType, written.type or "")
        if not kind or not kind.states:
            choices = [each.name for each in self.catalog.every(ComponentType) if each.states]
            raise InputError(f"in a network it needs a behaviour. {suggest('', choices)}")
        return kind.states

    def _logged_age(self, name: str, written: Component) -> UnitAge | None:
        if not written.unit:
            return None
        if written.count > 1:
            raise InputError("a repeated component cannot be tied to one unit. Write the copies apart.")
        logged = self.evidence.age_of(self.model.vessel or "", written.unit, "")
        as_logged = self.evidence.logged_type(written.type or "") or written.type
        if logged and as_logged and slug(logged.type) != slug(as_logged):
            self.notes.append(
                f"{name} is a {written.type}, but the log has {written.unit} as a {logged.type}."
            )
        twin = self.tied.setdefault(slug(written.unit), name)
        if twin != name:
            self.notes.append(f"{twin} and {name} are both tied to {written.unit}.")
        return logged

    def _pinned(self, start: Start, fit: AcceptedFit, whose: UnitReference) -> Item:
        """How a component starts when its failure model is pinned."""
        warning = self.evidence.outgrown(fit)
        if warning:
            self.notes.append(warning)
        estimate = None
        # Estimating a type is slow, and tells only of a tied unit's trouble or of an unknown age.
        if whose.unit or start.needs_an_age:
            estimate = self.evidence.estimate_for(replace(fit.subject, vessel=self.model.vessel or ""), whose)
        return start.by_pinned_fit(estimate, whose.label)


def _variables(model: Model, catalog: Catalog) -> tuple[Variable, ...]:
    if model.process is None:
        return ()
    settings = dict(model.process)
    with at("process"):
        process = catalog.get(ProcessModel, str(settings.pop("model", "")))
        with blaming(f"the process model '{process.name}'"), explained():
            variables = tuple(process.variables(settings))
            verify_variables(variables)
    return variables


def _common_causes(model: Model, items: Sequence[Item]) -> dict[str, tuple[str, ...]]:
    groups: dict[str, tuple[str, ...]] = {}
    for name, cause in model.common_causes.items():
        with at(f"common_causes.{name}"):
            check_known(cause.members, model.components, "component")
            members = tuple(item.name for item in items if item.written_as in cause.members)
            twice = set(members).intersection(each for group in groups.values() for each in group)
            if twice:
                raise InputError(f"'{min(twice)}' is in another common cause too. Keep it in one.")
            if members:
                groups[name] = members
    return groups


def _copies(written: Mapping[str, Item], structure: Structure, resolver: _Resolver) -> Iterator[Item]:
    unlike: dict[str, Item] = {}
    made: Counter[str] = Counter()
    for name, source in structure.components.items():
        item = written[source]
        turn = made[source] % _UNLIKE_COPIES
        made[source] += 1
        if item.samples and turn:
            label = f"{source} {turn}"
            if label not in unlike:
                unlike[label] = resolver.item(source, item.written, label)
            item = replace(item, samples=unlike[label].samples, fit_samples=unlike[label].fit_samples)
        yield replace(item, name=name)


def _aboard(model: Model, evidence: Evidence) -> dict[str, UnitUsage]:
    """The use of each component that is tied to a unit in the register."""
    found = {}
    for name, component in model.components.items():
        unit = evidence.aboard(model.vessel or "", component.unit) if component.unit else None
        if unit:
            found[name] = unit
    return found


def _with_duties(system: System, evidence: Evidence) -> System:
    """Gives each component its duty. A network's commands say when it runs, so daily use does not apply."""
    aboard = _aboard(system.model, evidence)
    at_daily_use = system.model.at_daily_use and not system.model.is_dynamic
    turns: Turns = turns_of(system.structure, aboard) if at_daily_use else {}
    shares = shares_on_duty(system.structure, turns)

    def with_duty(item: Item) -> Item:
        duty = duty_of(item.written, aboard.get(item.name), shares.get(item.name, 1.0), at_daily_use)
        usage = aboard.get(item.name)
        if usage and item.follows_log:
            item = item.failing_oftener(usage.rate_factor)
        return replace(item, duty=duty)

    system = system.with_items(with_duty)
    notes = [_out_note(item, system.hours) for item in system.items if item.duty.out_until]
    return replace(system, turns=turns, notes=(*notes, *system.notes))


def _out_note(item: Item, hours: float) -> str:
    until = "the whole voyage" if item.duty.out_until >= hours else f"the first {item.duty.out_until:,.0f} h"
    return f"{item.name} is out of service for {until}, and this figure allows for it."


def resolve(model: Model, evidence: Evidence) -> System:
    if not model.components:
        raise InputError("this model has no [components], so there is no system to analyse. Add some.")
    if model.mission_hours is None:
        raise InputError("mission_hours is missing. Add the length of the voyage in hours.")
    variables = _variables(model, evidence.catalog)
    if len(model.components) > MAX_COMPONENTS:
        raise InputError(f"the model has over {MAX_COMPONENTS:,} components. Split it into systems.")
    structure = Structure({name: name for name in model.components}) if model.is_dynamic else expand(model)
    resolver = _Resolver(model, evidence.for_model(model.follows_log))
    written = {}
    for name, component in model.components.items():
        with at(f"components.{name}"):
            written[name] = resolver.item(name, component, name)
    if model.is_dynamic:
        check_network(model, {name: item.states for name, item in written.items()}, variables)
    items = tuple(_copies(written, structure, resolver))
    unused = written.keys() - structure.components.values()
    if unused:
        resolver.notes.append(f"Left out, being in no block under the top: {', '.join(sorted(unused))}.")
    new = [name for name, item in written.items() if item.starts_new_unasked]
    if new:
        resolver.notes.append(
            f"Age matters for {first_few(new, 4)}, which start as new here. "
            "For today's risk, tie them to logged units or state their ages."
        )
    causes = _common_causes(model, items)
    notes = tuple(dict.fromkeys(resolver.notes))
    system = System(model, model.mission_hours, items, structure, causes, variables, notes)
    return _with_duties(system, evidence)
