"""Block diagrams, fault trees and networks, in Graphviz's DOT language."""

from collections import deque
from collections.abc import Mapping, Sequence
from itertools import pairwise

from dss.model.gates import FaultTree
from dss.model.network import controlled, link_source
from dss.model.schema import Network
from dss.model.structure import Structure
from dss.model.system import System

_INK = "#8c939c"
_MOST_MEMBERS = 8
_MOST_NODES = 90


def _quoted(text: str) -> str:
    return (
        '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n") + '"'
    )


class _Graph:
    def __init__(self, direction: str, shares: Mapping[str, float]) -> None:
        font = "fontname=Helvetica fontsize=11"
        self.lines = [
            f'graph [rankdir={direction} bgcolor=transparent {font} fontcolor="{_INK}" color="{_INK}" '
            "nodesep=0.2 ranksep=0.25]",
            f'node [shape=box style="filled,rounded" {font} color="{_INK}" fontcolor=black height=0.3]',
            f'edge [color="{_INK}" {font} fontcolor="{_INK}" arrowsize=0.6]',
        ]
        self.shares = shares
        self.most = max(shares.values(), default=0) or 1
        self.count = 0

    def node(self, label: str, share: float = 0.0, more: str = "") -> str:
        """Adds a node, pale for no importance and red for the greatest."""
        heat = min(max(share / self.most, 0), 1)
        fill = "".join(
            f"{round(pale + heat * (red - pale)):02x}" for pale, red in ((238, 244), (242, 125), (246, 100))
        )
        self.count += 1
        self.lines.append(f'n{self.count} [label={_quoted(label)} fillcolor="#{fill}" {more}]')
        return f"n{self.count}"

    def edge(self, start: str, end: str, style: str = "arrowhead=none") -> None:
        self.lines.append(f"{start} -> {end} [{style}]")

    def __str__(self) -> str:
        return "digraph {\n" + "\n".join(self.lines) + "\n}"


def _block(graph: _Graph, structure: Structure, name: str) -> tuple[str, str]:
    """Draws a block, and returns the nodes where the line enters and leaves."""
    group = structure.groups.get(name)
    if not group:
        node = graph.node(name, graph.shares.get(name, 0))
        return node, node
    if len(group.members) > _MOST_MEMBERS or graph.count > _MOST_NODES:
        leaves = sorted(structure.under(name), key=lambda leaf: (-graph.shares.get(leaf, 0), leaf))
        lines = [
            f"{name}: {group.need} of {len(group.members)} needed",
            *leaves[:5],
            f"of {len(leaves)} components",
        ]
        node = graph.node("\n".join(lines), graph.shares.get(leaves[0], 0))
        return node, node
    if group.kind == "series":
        ends = [_block(graph, structure, member) for member in group.members]
        for (_, leaves_at), (enters_at, _) in pairwise(ends):
            graph.edge(leaves_at, enters_at)
        return ends[0][0], ends[-1][1]
    title = (
        f"{name}: "
        f"{group.need} of {len(group.members)}{', rest on standby' if group.kind == 'standby' else ''}"
    )
    graph.lines.append(f'subgraph cluster{graph.count} {{ label={_quoted(title)} style="dotted,rounded"')
    entry, way_out = (graph.node("", more="shape=point width=0.06") for _ in range(2))
    for position, member in enumerate(group.members):
        style = "arrowhead=none"
        if group.kind == "standby" and position >= group.need:
            style += " style=dashed"
        enters_at, leaves_at = _block(graph, structure, member)
        graph.edge(entry, enters_at, style)
        graph.edge(leaves_at, way_out, style)
    graph.lines.append("}")
    return entry, way_out


def block_diagram(
    structure: Structure, shares: Mapping[str, float] | None = None, tops: Sequence[str] = ()
) -> str:
    graph = _Graph("LR", shares or {})
    for top in tops or list(structure.criteria.values())[:1]:
        _block(graph, structure, top)
    return str(graph)


def tree_diagram(tree: FaultTree, shares: Mapping[str, float]) -> str:
    """A fault tree's diagram. A large tree shows its most important branches."""
    weight = dict(shares)
    for name in tree.bottom_up():
        gate = tree.gates.get(name)
        if gate:
            weight[name] = max((weight.get(each, 0) for each in gate.inputs), default=0)
    graph = _Graph("TB", shares)
    drawn = dict[str, str]()
    pending = deque([(tree.top, "")])
    while pending:
        name, parent = pending.popleft()
        gate = tree.gates.get(name)
        if name not in drawn and not gate:
            drawn[name] = graph.node(name, weight.get(name, 0), "shape=ellipse")
        elif name not in drawn and gate:
            rules = {"or": "any fails", "and": "all fail", "atleast": f"{gate.least} or more fail"}
            drawn[name] = graph.node(f"{name}\n{rules.get(gate.kind, gate.kind)}", weight[name])
            most = _MOST_MEMBERS // 2 if len(gate.inputs) > _MOST_MEMBERS else _MOST_MEMBERS
            room = min(max(40 - graph.count - len(pending), 0), most)
            weightiest = sorted(gate.inputs, key=lambda each: -weight.get(each, 0))[:room]
            pending += [(each, drawn[name]) for each in weightiest]
            if len(gate.inputs) > room:
                rest = graph.node(f"{len(gate.inputs) - room} more", more="style=dashed fontcolor=gray50")
                graph.edge(drawn[name], rest)
        if parent:
            graph.edge(parent, drawn[name])
    return str(graph)


def network_diagram(system: System) -> str:
    network = system.model.network or Network()
    graph = _Graph("LR", {})
    nodes = {
        item.name: graph.node(f"{item.name}\n{item.written.behaviour or item.written.type}")
        for item in system.items
    }
    nodes |= {name: graph.node(name, more="shape=cds") for name in network.signals}
    for item in system.items:
        written = item.written
        for links, style, word in (
            (written.inputs, "solid", ""),
            (written.power, "bold", "power"),
            (written.command, "dashed", "command"),
        ):
            for source, negated in (link_source(link, nodes) for link in links):
                graph.edge(
                    nodes[source], nodes[item.name], f'style={style} label="{word}{" if off" * negated}"'
                )
    if network.outputs:
        out = graph.node(f"output\n{network.need} needed", more="shape=ellipse")
        for name in network.outputs:
            graph.edge(nodes[name], out, "")
    for variable in system.variables:
        held = graph.node(
            f"{variable.name}\n{variable.low:g} to {variable.high:g} {variable.unit}", more="shape=cylinder"
        )
        for name, rate in variable.rates.items():
            adds = not callable(rate) and rate > 0
            label = "varies" if callable(rate) else f"{rate:+g} {variable.unit}/h"
            graph.edge(*((nodes[name], held) if adds else (held, nodes[name])), f"label={_quoted(label)}")
        names = controlled(variable)
        if names:
            controller = graph.node("controller", more="shape=cds")
            for name in names:
                graph.edge(controller, nodes[name], "style=dashed")
    return str(graph)
