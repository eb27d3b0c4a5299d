"""Compiles systems, with the crew they share, into a program."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from dss.engine.build_draws import add_draws
from dss.engine.build_network import add_network
from dss.engine.crew import Crew
from dss.engine.layout import MAX_EVENTS, MAX_NODES, MAX_POINTS, MAX_WATCHES, NONE
from dss.engine.program import Draft, Program
from dss.errors import InputError
from dss.model.system import Item, System

Row = dict[str, Any]
EVERY_TOP = "\0 every top"
"""The `rare_criterion` that aims at the top of each system. No criterion can have this name."""


@lru_cache(maxsize=MAX_NODES)
def _salt(name: str) -> int:
    return int.from_bytes(hashlib.blake2b(name.encode(), digest_size=8).digest())


def _component(draft: Draft, item: Item, stream_name: str, horizon: float, hazards: dict[Any, Any]) -> Row:
    written = item.written
    maintenance = item.maintenance
    failure = item.failure
    start_hazard = 0.0
    mission_hazard = 0.0
    if failure:
        if (failure.key, item.age) not in hazards:
            hazards[failure.key, item.age] = failure.hazard([item.age, item.age + horizon * 1.001])
        start_hazard, at_end = map(float, hazards[failure.key, item.age])
        if start_hazard < (math.inf if failure.closed_form else 500):
            # The margin covers a table's error. A constant rate is cheaper to draw from than to test.
            is_constant = failure.closed_form and failure.closed_form.power == 1
            mission_hazard = math.inf if is_constant else 1.01 * (at_end - start_hazard)
        else:  # so far past its life that it fails at once
            start_hazard = 0.0
            mission_hazard = math.inf
    renewal_interval = min(maintenance.renew_at_age, maintenance.renew_every)
    has_upkeep = maintenance.renews or maintenance.age_kept or maintenance.restores_last_run
    may_wait = item.wait or written.spare or written.repairable < 1 or item.duty.test_every < math.inf
    return {
        # The stream follows the name, so a what-if has common random numbers for what it keeps.
        "salt": _salt(stream_name),
        "start_age": item.age,
        "start_hazard": start_hazard,
        "mission_hazard": mission_hazard,
        "start_duty": 1.0,
        "failure_law": draft.law(failure),
        "repair_law": draft.law(item.repair),
        "wait_law": draft.law(item.wait),
        "startup_law": draft.law(item.startup),
        "is_plain": not (has_upkeep or may_wait or item.states),
        "load": item.duty.load,
        "test_every": item.duty.test_every,
        "is_on_call": item.duty.is_on_call,
        "out_until": item.duty.out_until,
        "calendar_due": maintenance.renew_every,
        "renewal_age": maintenance.renew_at_age,
        "renewal_retry": renewal_interval / 97,  # a prime, to drift across the day
        "boost": 1.0,
        "spare": NONE,
        "cause": NONE,
        "state": NONE,
        "start_state": NONE,
        "people": written.people,
        "renewal_hours": written.renewal_hours,
        "demand_failure": written.demand_failure,
        "repairable": written.repairable,
        **vars(maintenance),
    }


def _add_blocks(draft: Draft, system: System, index: dict[str, int]) -> None:
    nodes = draft.rows["nodes"]
    groups = system.structure.groups
    under_top = system.structure.within(system.structure.top)
    for name, group in groups.items():
        standby = {"is_standby": group.kind == "standby", "standby_ageing": group.standby_ageing}
        salt = _salt(f"turns/{system.model.name}/{name}")
        index[name] = draft.add("nodes", {"start_need": group.need, "salt": salt, **standby})
    parents: dict[str, list[int]] = defaultdict(list)
    duty: dict[str, float] = {}
    for name, group in reversed(groups.items()):
        block = nodes[index[name]]
        block["first_child"] = len(draft.rows["members"])
        for position, member in enumerate(group.members):
            on_duty = group.kind != "standby" or position < group.need
            drives = name in under_top or member not in under_top
            row: Row = {"block": index[name], "member": index[member], "drives": drives}
            if name in system.turns:
                row["turn"] = system.turns[name][position]
            parents[member].append(draft.add("members", row | {"on_duty": on_duty, "start_on_duty": on_duty}))
            if drives:
                share = duty.get(name, 1.0) * (1.0 if on_duty else group.standby_ageing)
                duty[member] = max(duty.get(member, 0.0), share)
        block["end_child"] = len(draft.rows["members"])
    for name, number in index.items():
        first, end = draft.extend("indices", parents[name])
        nodes[number] |= {"first_parent": first, "end_parent": end, "start_duty": duty.get(name, 1.0)}


def _add_shared(draft: Draft, system: System, index: dict[str, int]) -> None:
    """Adds the stocks of spares and the common causes."""
    nodes = draft.rows["nodes"]
    for name, spare in system.model.spares.items():
        resupply = math.inf if spare.resupply_hours is None else spare.resupply_hours
        row = {"on_board": spare.on_board, "resupply_hours": resupply}
        number = draft.add("spares", row | {"first_order": draft.floats(np.zeros(spare.on_board))})
        for item in system.items:
            if item.written.spare == name:
                nodes[index[item.name]]["spare"] = number
    for name, members in system.common_causes.items():
        first, end = draft.extend("indices", [index[member] for member in members])
        number = draft.add(
            "causes", {"first": first, "end": end, "beta": system.model.common_causes[name].beta}
        )
        for member in members:
            nodes[index[member]] |= {"cause": number, "is_plain": False}


def _add_initial_state(draft: Draft, systems: Sequence[System], indexes: Sequence[dict[str, int]]) -> None:
    """Lists the blocks whose members take turns, and then the components that start out of service."""
    turning = []
    out = []
    for system, index in zip(systems, indexes, strict=True):
        turning += [index[name] for name in system.turns]
        out += [index[item.name] for item in system.items if item.duty.out_until]
    first, end = draft.extend("indices", turning + out)
    draft.values |= {"first_initial": first, "end_initial": end}


def _add_screen(draft: Draft, hazards: Mapping[int, float]) -> None:
    for index, hazard in hazards.items():
        draft.rows["nodes"][index]["screen_hazard"] = hazard
    first, end = draft.extend("indices", list(hazards))
    draft.values |= {"first_screened": first, "end_screened": end}


def _add_crew(draft: Draft, crew: Crew | None, items: Sequence[Item]) -> None:
    draft.values["unlimited_crew"] = crew is None
    if crew is None:
        return
    # The first free person takes a job, so those whose rank some job needs are kept for last.
    wanted = {rank for item in items for rank in item.written.rank}
    crew = replace(crew, people=tuple(sorted(crew.people, key=lambda p: (p.rank in wanted, p.works))))
    for node, item in zip(draft.rows["nodes"], items, strict=False):
        node["qualified"] = crew.with_ranks(item.written.rank)
    draft.extend("shifts", crew.shifts())
    limit = max(len(crew.people) - crew.on_watch, 0)
    draft.values |= {"everyone": crew.with_ranks([]), "full_limit": limit, "call_out": crew.call_out}


def _mark_single_points(draft: Draft, system: System, index: dict[str, int]) -> None:
    """Notes, for each component with planned stops, the criteria that it brings down by itself."""
    for item in system.items:
        if item.written.renewal_hours:
            down = {index[name] for name in system.structure.stopped_by([item.name])}
            stopped = [number for number, watch in enumerate(draft.rows["watches"]) if watch["node"] in down]
            draft.rows["nodes"][index[item.name]]["stops_alone"] = sum(1 << number for number in stopped)


def _prepare_for_bias(draft: Draft, items: Sequence[Item], horizon: float) -> None:
    for node, item in zip(draft.rows["nodes"], items, strict=False):
        node["first_window"] = min(max(item.mean_outage, 1e-7 * horizon), horizon)
        node["is_plain"] = False
    draft.values["rare"] = True


def build(
    systems: Sequence[System],
    crew: Crew | None,
    points: Sequence[float] = (),
    rare_criterion: str | None = None,
    horizon: float | None = None,
    screen: Mapping[str, float] | None = None,
) -> Program:
    """Compiles systems. A `screen` skips a history unless a component in it fails within its given hazard."""
    if len(points) >= MAX_POINTS:
        raise InputError(f"a curve can have at most {MAX_POINTS - 1} times. Ask for fewer.")
    if sum(max(len(system.structure.criteria), 1) for system in systems) >= MAX_WATCHES:
        raise InputError(
            f"one crew can serve at most {MAX_WATCHES - 1} systems, each further criterion counting as one. "
            "Join some in one model."
        )
    draft = Draft()
    horizon = horizon or systems[0].hours
    hazards: dict[Any, Any] = {}
    indexes = []
    for number, system in enumerate(systems):
        rows = [_component(draft, item, f"{number}/{item.name}", horizon, hazards) for item in system.items]
        first, end = draft.extend("nodes", [row | {"system": number} for row in rows])
        indexes.append({item.name: first + offset for offset, item in enumerate(system.items)})
        draft.labels.components.extend(indexes[-1])
        rules = {"freezes": not system.model.ages_while_down, "outputs": NONE}
        rules["waits_for_all"] = system.model.repair.restart == "all-repaired"
        draft.add("systems", {"first_node": first, "end_node": end, **rules})
    components = len(draft.rows["nodes"])
    for number, (system, index) in enumerate(zip(systems, indexes, strict=True)):
        _add_shared(draft, system, index)
        if system.model.is_dynamic:
            watched = {system.model.name: add_network(draft, system, number, index)}
        else:
            _add_blocks(draft, system, index)
            watched = {label: index[name] for label, name in system.structure.criteria.items()}
        for label in sorted(watched, key=lambda label: label != rare_criterion):
            draft.rows["nodes"][watched[label]]["watched"] = True
            is_top = label == next(iter(watched))
            is_target = is_top if rare_criterion == EVERY_TOP else label == rare_criterion
            draft.add(
                "watches",
                {"node": watched[label], "system": number, "is_top": is_top, "is_target": is_target},
            )
            draft.labels.criteria.append(label)
        draft.rows["systems"][number]["watches"] = len(watched)
        _mark_single_points(draft, system, index)
    items = [item for system in systems for item in system.items]
    _add_initial_state(draft, systems, indexes)
    _add_screen(draft, {indexes[0][name]: hazard for name, hazard in (screen or {}).items()})
    _add_crew(draft, crew, items)
    add_draws(draft, items, horizon)
    if rare_criterion is not None:
        _prepare_for_bias(draft, items, horizon)
    draft.rows["actions"].sort(key=lambda action: action["hours"])
    draft.extend("points", list(points))
    _add_slots(draft, components)
    counted = ("nodes", "watches", "systems", "spares", "shifts", "actions", "variables", "points")
    draft.values |= {f"n_{name}": len(draft.rows[name]) for name in counted}
    draft.values |= {
        "n_settled": len(draft.rows["settle_order"]),
        "horizon": horizon,
        "event_limit": MAX_EVENTS,
        "lost_hours": math.inf,
    }
    return draft.finish()


def _add_slots(draft: Draft, components: int) -> None:
    """Lays out the event list: a slot for each component, then shifts, bias, timed events and variables."""
    bias_slot = components + (len(draft.rows["shifts"]) > 1)
    action_slot = bias_slot + bool(draft.values.get("rare"))
    variable_slot = action_slot + bool(draft.values.get("dynamic"))
    leaves = 1 << (variable_slot + len(draft.rows["variables"]) - 1).bit_length()
    draft.extend("tree", [np.iinfo(np.int64).max] * (2 * leaves))
    draft.values |= {"n_components": components, "shift_slot": components, "leaves": leaves}
    draft.values |= {
        "action_slot": action_slot if draft.values.get("dynamic") else NONE,
        "bias_slot": bias_slot if draft.values.get("rare") else NONE,
        "variable_slot": variable_slot,
    }
