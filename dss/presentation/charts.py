"""Building blocks for Plotly figures. Every label passes through `text`, because Plotly reads markup."""

import html
from collections.abc import Sequence
from typing import Any

from dss.answer import Chart
from dss.estimate import Estimate

# Told apart with colour blindness, and legible on light and dark pages
COLOURS = ("#2b83c6", "#e0861a", "#1a9e77", "#c8629c", "#8a7fd1", "#9a8f3c", "#56b4e9")
BLUE, ORANGE, GREEN = COLOURS[:3]
RED = "#d6452f"
GREY = "#8c939c"
LOG_AXIS = {"type": "log", "minorloglabels": "complete"}
Trace = dict[str, Any]


def text(label: Any) -> Any:
    return html.escape(label, quote=False) if isinstance(label, str) else label


def colour(number: int) -> str:
    return COLOURS[number % len(COLOURS)]


def chart(title: str, x: str, y: str, traces: Sequence[Trace], **layout: Any) -> Chart:
    axes = {
        name: {"title": {"text": text(label)}, "automargin": True, **layout.pop(name, {})}
        for name, label in (("xaxis", x), ("yaxis", y))
    }
    named = [trace for trace in traces if trace.get("showlegend", True)]
    defaults = {
        "title": {"text": text(title), "font": {"size": 15}},
        "height": 380,
        "margin": {"t": 50, "b": 10, "l": 10, "r": 10},
        "showlegend": len(named) > 1,
        "legend": {"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom"},
    }
    return {"data": list(traces), "layout": defaults | axes | layout}


def line(name: str, x: Sequence[Any], y: Sequence[Any], hue: str = BLUE, **style: Any) -> Trace:
    values = {"x": list(map(text, x)), "y": list(map(text, y))}
    return {"type": "scatter", "mode": "lines", "name": text(name), **values, "line": {"color": hue, **style}}


def points(
    name: str, x: Sequence[Any], y: Sequence[Any], hue: str, labels: Sequence[str] = (), **style: Any
) -> Trace:
    marker = {"color": hue, "size": 10, **style}
    return line(name, x, y) | {"mode": "markers", "marker": marker, "hovertext": list(map(text, labels))}


def bounds(
    name: str, x: Sequence[float], low: Sequence[Any], high: Sequence[Any], **style: Any
) -> list[Trace]:
    """Two dotted lines with one entry in the legend."""
    lower, upper = (line(name, x, y, GREY, dash="dot", width=1, **style) for y in (low, high))
    return [lower | {"showlegend": True}, upper | {"showlegend": False}]


def band(
    name: str, x: Sequence[float], y: Sequence[Estimate], hue: str = BLUE, scale: float = 1.0
) -> list[Trace]:
    outline = [each.high * scale for each in y] + [each.low * scale for each in reversed(y)]
    area = line("", [*x, *reversed(x)], outline, hue, width=0)
    area |= {"fill": "toself", "fillcolor": hue, "opacity": 0.2, "showlegend": False, "hoverinfo": "skip"}
    return [area, line(name, x, [each.value * scale for each in y], hue)]


def whiskers(values: Sequence[Estimate]) -> dict[str, Any]:
    above = [v.high - v.value for v in values]
    below = [v.value - v.low for v in values]
    return {"type": "data", "array": above, "arrayminus": below, "color": GREY, "thickness": 1}


def bars(name: str, labels: Sequence[str], values: Sequence[float | Estimate], hue: str = BLUE) -> Trace:
    lengths = [value.value if isinstance(value, Estimate) else value for value in values]
    trace = {
        "type": "bar",
        "orientation": "h",
        "name": text(name),
        "x": lengths,
        "y": list(map(text, labels)),
    }
    ranges = [value for value in values if isinstance(value, Estimate)]
    return trace | {"marker": {"color": hue}} | ({"error_x": whiskers(ranges)} if ranges else {})


def columns(x: Sequence[Any], y: Sequence[float]) -> Trace:
    return {"type": "bar", "x": x, "y": y, "marker": {"color": BLUE}}


def ranking(title: str, x: str, traces: Sequence[Trace], **layout: Any) -> Chart:
    """Rows by name, the first on top."""
    rows = len({label for trace in traces for label in trace["y"] if label})
    yaxis = {"autorange": "reversed", "type": "category", "dtick": 1}
    return chart(title, x, "", traces, yaxis=yaxis, height=max(380, 150 + 20 * rows), **layout)
