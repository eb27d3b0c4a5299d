"""Checks the links, timed events and controllers of a signal network."""

from collections.abc import Collection, Mapping, Sequence

from dss.descriptions import State, Variable
from dss.errors import InputError, at
from dss.model.schema import Model, Network
from dss.registry.parameters import check_known

NEGATION = "not "


def link_source(link: str, known: Collection[str]) -> tuple[str, bool]:
    """The name behind a link such as "not P1", and whether it is negated."""
    negated = link not in known and link.startswith(NEGATION)
    return (link.removeprefix(NEGATION).strip() if negated else link), negated


def controlled(variable: Variable) -> list[str]:
    return sorted({name for commands in (*variable.commands, variable.start_commands) for name in commands})


def check_network(model: Model, states: Mapping[str, Sequence[State]], variables: Sequence[Variable]) -> None:
    network = model.network or Network()
    if model.blocks or model.top or model.criteria:
        raise InputError("a model has either top and blocks, or a network or process. Remove one kind.")
    both = network.signals.keys() & model.components.keys()
    if both:
        raise InputError(f"'{min(both)}' is both a signal and a component. Rename one.")
    sources = {*model.components, *network.signals}
    for name, component in model.components.items():
        with at(f"components.{name}"):
            if component.count > 1:
                raise InputError("count belongs to block models. In a network, write each component.")
            for link in (*component.inputs, *component.power, *component.command):
                check_known([link_source(link, sources)[0]], sources, "component or signal")
            if component.need > max(len(component.inputs), 1):
                raise InputError(f"need is {component.need} but it has fewer inputs. Lower it.")
            if component.start:
                check_known(
                    [component.start], [s.name for s in states[name] if not s.repaired_to], "working state"
                )
    _check_events(network, states)
    with at("network.outputs"):
        if not network.outputs and not variables:
            raise InputError("name the components whose output the system must give.")
        check_known(network.outputs, model.components, "component")
        if network.need > max(len(network.outputs), 1):
            raise InputError(f"need is {network.need} but there are fewer outputs. Lower it.")
    for variable in variables:
        with at(f"process: {variable.name}"):
            check_known([*variable.rates, *controlled(variable)], model.components, "component")


def _check_events(network: Network, states: Mapping[str, Sequence[State]]) -> None:
    for number, event in enumerate(network.events, 1):
        with at(f"network.events[{number}]"):
            check_known(event.set, network.signals, "signal")
            check_known([*event.fail, *event.force], states, "component")
            for name, state in event.force.items():
                check_known([state], [each.name for each in states[name]], f"state of {name} called")
            if (event.need or 0) > len(network.outputs):
                raise InputError(f"need is {event.need} but there are fewer outputs. Lower it.")
