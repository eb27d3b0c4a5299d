"""Reads and writes fault trees in the Open-PSA Model Exchange Format."""

import math
import operator
import re
from collections.abc import Callable
from functools import reduce
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from dss.errors import InputError, at, suggest
from dss.files import unicode_encoding
from dss.model.gates import FaultTree, Gate

MAX_XML_BYTES = 20_000_000
MAX_EVENTS = 5000
DEFAULT_HOURS = 8760.0
_HOURS_A_YEAR = 8760.0
_TIME_UNITS = {"hours": "hours", "hours-1": "hours", "years": "years", "years-1": "years", "fit": "fit"}

Scope = tuple[str, ...]
_DEFINED = {f"define-{kind}": kind for kind in ("gate", "basic-event", "house-event", "parameter")}
_REFERENCES = {"event": ("gate", "basic-event", "house-event")} | {
    kind: (kind,) for kind in ("gate", "basic-event", "house-event")
}
_OPERATIONS: dict[str, Callable[..., float]] = {
    **{name: (lambda *values, step=step: reduce(step, values)) for name, step in
       [("add", operator.add), ("sub", operator.sub), ("mul", operator.mul), ("div", operator.truediv),
        ("min", min), ("max", max)]},
    "neg": operator.neg, "abs": abs, "pow": math.pow, "exp": math.exp, "log": math.log, "log10": math.log10,
    "sqrt": math.sqrt, "pi": lambda: math.pi, "mean": lambda *values: sum(values) / len(values),
    "exponential": lambda rate, hours: -math.expm1(-rate * hours),
    # Deviates count at their means. A lognormal takes mean, error factor and level, or mu and sigma.
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, sd: mean,
    "lognormal-deviate": lambda a, b, level=None: math.exp(a + b**2 / 2) if level is None else a,
    "gamma-deviate": operator.mul,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
}  # fmt: skip


def _content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in ("label", "attributes")]


def _unsupported(element: Element) -> InputError:
    return InputError(f"<{element.tag}> is not supported. Rewrite or remove it.")


def _only_child(element: Element) -> Element:
    children = _content(element)
    if len(children) != 1:
        raise InputError(f"<{element.tag}> needs exactly one formula or value. Mend it.")
    return children[0]


def _is_true(element: Element) -> bool:
    value = element.get("value", "").strip().lower()
    if value not in ("true", "false"):
        raise InputError(f"<{element.tag}> has the value '{value}'. Write true or false.")
    return value == "true"


class _Reader:
    def __init__(self, hours: float) -> None:
        self.hours = hours
        self.uses_hours = False
        self.uses_deviates = False
        self.definitions: dict[tuple[bool, str], tuple[Element, Scope, str]] = {}
        """(Is it a parameter, a name it answers to) -> its element, its scope and its own name."""
        self.gates: dict[str, Gate] = {}
        self.parameters: dict[str, float | None] = {}

    def collect(self, parent: Element, scope: Scope = (), private: bool = False) -> None:
        for child in _content(parent):
            name = child.get("name", "").strip()
            hidden = child.get("role", "private" if private else "public") == "private"
            if child.tag in ("define-fault-tree", "define-component"):
                self.collect(child, (*scope, name), hidden)
            elif child.tag == "model-data":
                self.collect(child)
            elif child.tag in _DEFINED:
                path = ".".join((*scope, name))
                is_parameter = child.tag == "define-parameter"
                for alias in {path} if hidden else {path, name}:
                    if (is_parameter, alias) in self.definitions:
                        raise InputError(f"'{alias}' is defined twice. Remove or rename one.")
                    self.definitions[is_parameter, alias] = (child, scope, path if hidden else name)
            else:
                raise _unsupported(child)

    def look_up(self, reference: Element, scope: Scope, kinds: tuple[str, ...]) -> tuple[Element, Scope, str]:
        name = reference.get("name", "").strip()
        is_parameter = kinds == ("parameter",)
        for depth in range(len(scope), -1, -1):
            found = self.definitions.get((is_parameter, ".".join((*scope[:depth], name))))
            if found and _DEFINED[found[0].tag] in kinds:
                return found
        known = {own for element, _, own in self.definitions.values() if _DEFINED[element.tag] in kinds}
        raise InputError(f"the {reference.tag} '{name}' is not defined. {suggest(name, known)}")

    def number(self, element: Element, scope: Scope) -> float:
        if element.tag == "system-mission-time":
            self.uses_hours = True
            return self.hours / (_HOURS_A_YEAR if element.get("unit") == "years" else 1)
        if element.tag == "parameter":
            definition, its_scope, name = self.look_up(element, scope, ("parameter",))
            if name not in self.parameters:
                self.parameters[name] = None
                self.parameters[name] = self.number(_only_child(definition), its_scope)
            value = self.parameters[name]
            if value is None:
                raise InputError(f"the parameter '{name}' depends on itself. Break that cycle.")
            return value
        if element.tag not in (*_OPERATIONS, "float", "int"):
            raise _unsupported(element)
        self.uses_deviates |= element.tag.endswith("deviate")
        values = [self.number(child, scope) for child in element]
        try:
            if element.tag in ("float", "int"):
                return float(element.get("value", ""))
            return float(_OPERATIONS[element.tag](*values))
        except (ArithmeticError, TypeError, ValueError):
            given = element.get("value", values)
            raise InputError(
                f"<{element.tag}> cannot be worked out from {given!r}. Check its values."
            ) from None

    def formula(self, element: Element, scope: Scope, name: str) -> str:
        """The name of the event or gate that the element stands for."""
        if element.tag in _REFERENCES:
            return self.look_up(
                element, scope, _REFERENCES.get(element.get("type", ""), _REFERENCES[element.tag])
            )[2]
        if element.tag == "constant":
            self.gates[name] = Gate("true" if _is_true(element) else "false")
            return name
        if element.tag not in ("and", "or", "atleast", "not", "xor"):
            raise _unsupported(element)
        inputs = tuple(self.formula(child, scope, f"{name} ({n})") for n, child in enumerate(element, 1))
        least = element.get("min", "").strip()
        if not inputs or (element.tag == "not" and len(inputs) > 1):
            raise InputError(f"<{element.tag}> has {len(inputs)} inputs. Mend it.")
        if element.tag == "atleast" and not (least.isdecimal() and 1 <= int(least) <= len(inputs)):
            raise InputError(f"<atleast> needs min from 1 to {len(inputs)}. Mend it.")
        self.gates[name] = Gate(element.tag, inputs, int(least) if element.tag == "atleast" else 0)
        return name

    def tree(self, title: str, top: str | None) -> FaultTree:
        events = {}
        named_gates = []
        for element, scope, name in {(key[0], d[2]): d for key, d in self.definitions.items()}.values():
            with at(f"{_DEFINED[element.tag]} '{name}'"):
                if element.tag == "define-gate":
                    named_gates.append(name)
                    other = self.formula(_only_child(element), scope, name)
                    if other != name or name not in self.gates:
                        self.gates[name] = Gate("or", (other,))
                elif element.tag == "define-house-event":
                    self.gates[name] = Gate(
                        "true" if _content(element) and _is_true(_only_child(element)) else "false"
                    )
                elif element.tag == "define-basic-event":
                    events[name] = self.number(_only_child(element), scope)
                    if not 0 <= events[name] <= 1:
                        raise InputError(f"its probability is {events[name]:g}. It must be from 0 to 1.")
        if len(events) > MAX_EVENTS:
            raise InputError(
                f"it has {len(events):,} basic events and the limit is {MAX_EVENTS:,}. Split it."
            )
        inputs = {each for gate in self.gates.values() for each in gate.inputs}
        tops = [name for name in named_gates if name not in inputs]
        if top and top not in named_gates:
            raise InputError(f"there is no gate '{top}'. {suggest(top, named_gates)}")
        if not top and len(tops) != 1:
            cause = (
                f"several top gates: {', '.join(tops[:20])}"
                if tops
                else "no top gate, or its gates form a cycle"
            )
            raise InputError(f"it has {cause}. Choose one (--top).")
        notes = ["Uncertain parameters were taken at their means."] * self.uses_deviates
        return FaultTree(
            title, top or tops[0], self.gates, events, self.hours if self.uses_hours else None, notes
        )


def _check_units(root: Element) -> None:
    """Refuses mixed units of time, since a formula's numbers are taken as they are written."""
    written = {element.get("unit", "") for element in root.iter("define-parameter")}
    written |= {element.get("unit") or "hours" for element in root.iter("system-mission-time")}
    units = sorted(written & _TIME_UNITS.keys())
    if "fit" in units or len({_TIME_UNITS[unit] for unit in units}) > 1:
        raise InputError(
            f"it has figures in {' and '.join(repr(unit) for unit in units)}, which are not converted. "
            "A mission time with no unit is in hours. Write every rate and time in hours, or all in years."
        )


def read_open_psa(content: bytes, hours: float | None = None, top: str | None = None) -> FaultTree:
    try:
        try:  # a file that was saved again often keeps a declaration of its old encoding
            source: str | bytes = re.sub(r"^\s*<\?xml[^>]*>", "", content.decode(unicode_encoding(content)))
        except UnicodeError:
            source = content
        root = fromstring(source, forbid_entities=True, forbid_external=True, forbid_dtd=True)
        if root.tag != "opsa-mef":
            raise InputError(
                f"it starts with <{root.tag}>, so it is not Open-PSA. That starts with <opsa-mef>."
            )
        _check_units(root)
        reader = _Reader(DEFAULT_HOURS if hours is None else hours)
        reader.collect(root)
        first = root.find("define-fault-tree")
        return reader.tree((root if first is None else first).get("name", "fault tree"), top)
    except DefusedXmlException:
        raise InputError(
            "it has a DOCTYPE, entities or an external reference, which are refused. Remove them."
        ) from None
    except InputError:
        raise
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(f"this is not valid XML ({error}). Mend it there, and save it as UTF-8.") from None
    except RecursionError:
        raise InputError(
            "its formulas are nested too deeply. Give the inner ones gates of their own."
        ) from None


def write_open_psa(tree: FaultTree) -> bytes:
    """A tree as Open-PSA XML. Names become identifiers, and stay whole as labels."""
    order = tree.bottom_up()
    identifiers: dict[str, str] = {}
    taken: set[str] = set()
    for name in (tree.name, *order):
        plain = re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")
        plain = plain if plain[:1].isalpha() else f"e{plain}"
        while plain in taken:
            plain += "_"
        taken.add(identifiers.setdefault(name, plain))

    def define(parent: Element, kind: str, name: str) -> Element:
        element = SubElement(parent, f"define-{kind}", name=identifiers[name])
        SubElement(element, "label").text = "".join(filter(str.isprintable, name))
        return element

    root = Element("opsa-mef")
    holder = define(root, "fault-tree", tree.name)
    data = SubElement(root, "model-data")
    if tree.top in tree.events:
        SubElement(SubElement(holder, "define-gate", name="_top"), "basic-event", name=identifiers[tree.top])
    for name in reversed(order):
        gate = tree.gates.get(name)
        if not gate:
            SubElement(define(data, "basic-event", name), "float", value=repr(tree.events[name]))
            continue
        formula = define(holder, "gate", name)
        if not gate.inputs:
            SubElement(formula, "constant", value=gate.kind)
        elif len(gate.inputs) > 1 or gate.kind == "not":
            formula = SubElement(
                formula, gate.kind, {"min": str(gate.least)} if gate.kind == "atleast" else {}
            )
        for each in gate.inputs:
            SubElement(formula, "gate" if each in tree.gates else "basic-event", name=identifiers[each])
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))
