"""Compiles a system's signal network and process."""

from collections.abc import Mapping
from typing import Any

from dss.descriptions import Variable
from dss.engine import layout
from dss.engine.program import Draft
from dss.engine.tables import least_dwell, rate_at, rate_knots, state_rows
from dss.errors import InputError
from dss.model.gates import inputs_first
from dss.model.network import controlled, link_source
from dss.model.schema import Network
from dss.model.system import System


def _add_variable(draft: Draft, variable: Variable, system: int, index: Mapping[str, int]) -> dict[str, int]:
    """Adds a variable, and returns its controller's signal to each component that it commands."""
    signals = {
        name: draft.add("nodes", {"start_output": variable.start_commands.get(name, False)})
        for name in controlled(variable)
    }
    knots = rate_knots(variable)
    flows = [
        {"node": index[name], "rates": draft.floats(rate_at(r, knots))} for name, r in variable.rates.items()
    ]
    orders = [
        {"node": signals[name], "region": region, "on": on}
        for region, commands in enumerate(variable.commands)
        for name, on in commands.items()
    ]
    row: dict[str, Any] = {"start": variable.start, "scan": variable.scan_hours, "system": system}
    row["first_flow"], row["end_flow"] = draft.extend("flows", flows)
    row["first_order"], row["end_order"] = draft.extend("orders", orders)
    row |= {"knots": draft.floats(knots), "n_knots": len(knots), "dwell": least_dwell(variable, knots)}
    row |= {"drift": draft.floats(rate_at(variable.drift, knots)), "n_regions": len(variable.commands)}
    row["is_steady"] = not any(map(callable, (variable.drift, *variable.rates.values())))
    row["bounds"] = draft.floats([variable.low, *variable.set_points, variable.high])
    for key, mode in (("low_mode", variable.low_failure), ("high_mode", variable.high_failure)):
        if mode and mode not in draft.labels.modes:
            draft.labels.modes.append(mode)
        row[key] = draft.labels.modes.index(mode) if mode else 0
    draft.add("variables", row)
    draft.labels.variables.append(variable.name)
    if len(knots) > 2:
        draft.labels.notes.append(
            f"Rates of {variable.name} are within {variable.accuracy:g} of their greatest size."
        )
    if row["dwell"] and variable.set_points:
        draft.labels.notes.append(
            f"The {variable.name} controller switches at most every {row['dwell']:.3g} h."
        )
    return signals


def _add_events(
    draft: Draft, system: System, index: Mapping[str, int], outputs: int, first: dict[str, int]
) -> None:
    states = {item.name: [state.name for state in item.states] for item in system.items}
    for event in (system.model.network or Network()).events:
        actions = [(layout.SET_SIGNAL, index[name], int(value)) for name, value in event.set.items()]
        actions += [
            (layout.FORCE_STATE, index[n], first[n] + states[n].index(s)) for n, s in event.force.items()
        ]
        actions += [(layout.FAIL, index[name], 0) for name in event.fail]
        actions += [] if event.need is None else [(layout.SET_NEED, outputs, event.need)]
        repeats = int((system.hours - event.hours) // event.every) + 1 if event.every else 1
        if repeats > 100_000:
            raise InputError(
                f"network.events: one repeats {repeats:,} times in the mission. Lengthen `every`."
            )
        for repeat in range(repeats):
            hours = event.hours + repeat * (event.every or 0)
            draft.extend(
                "actions", [{"hours": hours, "kind": k, "node": n, "value": v} for k, n, v in actions]
            )


def add_network(draft: Draft, system: System, number: int, components: Mapping[str, int]) -> int:
    """Adds a system's network, and returns the node that says whether the system is up."""
    network = system.model.network or Network()
    nodes = draft.rows["nodes"]
    index = {
        **components,
        **{name: draft.add("nodes", {"start_output": on}) for name, on in network.signals.items()},
    }
    controllers = [_add_variable(draft, variable, number, index) for variable in system.variables]
    tables: dict[int, int] = {}
    first_state = {}
    component_nodes = set(components.values())
    feeds = {}
    for item in system.items:
        if id(item.states) not in tables:
            tables[id(item.states)] = len(draft.rows["states"])
            draft.extend("states", state_rows(item.states, tables[id(item.states)]))
            draft.labels.states.extend(state.name for state in item.states)
        first_state[item.name] = tables[id(item.states)]
        written = item.written
        sources = [
            {"node": index[name], "kind": kind, "negated": negated}
            for kind, links in enumerate((written.command, written.power, written.inputs))
            for name, negated in (link_source(link, index) for link in links)
        ]
        sources += [
            {"node": each[item.name], "kind": layout.COMMAND} for each in controllers if item.name in each
        ]
        feeds[index[item.name]] = [each["node"] for each in sources if each["node"] in component_nodes]
        start = next((n for n, state in enumerate(item.states) if state.name == written.start), 0)
        node = nodes[index[item.name]]
        node["first_source"], node["end_source"] = draft.extend("sources", sources)
        # A kind of signal that nothing is linked to counts as present.
        node["idle_signals"] = sum(1 << kind for kind in {0, 1, 2} - {source["kind"] for source in sources})
        node |= {"start_state": first_state[item.name] + start, "need": written.need}
        node["start_duty"] = float(item.states[start].ages)
    order, loops = inputs_first(feeds, feeds)
    ends = [*network.outputs, *(name for variable in system.variables for name in variable.rates)]
    for upstream in inputs_first([index[name] for name in ends], feeds)[0]:
        nodes[upstream]["matters"] = True
    draft.extend("settle_order", order)
    first, end = draft.extend("sources", [{"node": index[name]} for name in network.outputs])
    need = network.need if network.outputs else 0
    outputs = draft.add("nodes", {"first_source": first, "end_source": end, "start_need": need})
    _add_events(draft, system, index, outputs, first_state)
    draft.rows["systems"][number]["outputs"] = outputs
    draft.values |= {"dynamic": True, "loops": bool(loops) or draft.values.get("loops", False)}
    return outputs
