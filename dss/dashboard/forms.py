"""Controls for any table of a model file, made from its schema."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, get_args, get_origin

import pandas as pd
import streamlit as st
from pydantic import BaseModel

from dss.dashboard.labels import LABELS, WORDS
from dss.dashboard.parts import in_rows, services
from dss.dashboard.safe_text import markdown
from dss.descriptions import SCORES, CostModel, FailureModel, RepairPolicy
from dss.errors import InputError
from dss.files import parse_toml
from dss.model.life import Life
from dss.presentation.wording import about
from dss.registry.parameters import family_and_parameters

_DISTRIBUTIONS = {
    "failure": "From its type",
    "repair": "From its type",
    "wait": "None",
    "startup": "None",
    "delay": "From its type or log",
}
CAUSE_COLUMNS = {"cause": "string", "symptom": "string", **dict.fromkeys(SCORES, "float")}
_NO_CURVE = "Only a mean"
_IN_HOURS = ("mean", "scale", "hours", "sd", "location")


def number(label: str, value: Any, key: str, whole: bool = False, placeholder: str = "") -> Any:
    if whole:
        return st.number_input(markdown(label), value=None if value is None else int(value), step=1, key=key)
    start = None if value is None else float(value)
    entered = st.number_input(
        markdown(label), value=start, format="%g", step=1.0, placeholder=placeholder, key=key
    )
    return int(entered) if entered is not None and entered.is_integer() and abs(entered) < 1e15 else entered


def rows(
    label: str, given: Sequence[Mapping[str, Any]], columns: Mapping[str, str], key: str, **config: Any
) -> list[dict[str, Any]]:
    """An editable table. `columns` gives each column's pandas type; empty cells and rows are left out."""
    if label:
        st.caption(markdown(label))
    frame = pd.DataFrame(
        [{name: row.get(name) for name in columns} for row in given], columns=list(columns)
    ).astype(columns)
    edited = st.data_editor(
        frame, num_rows="dynamic", hide_index=True, key=key, column_config=config, placeholder=""
    )
    filled = [
        {name: value for name, value in row.items() if not pd.isna(value) and value != ""}
        for row in edited.to_dict("records")
    ]
    return [
        {name: v.to_pydatetime() if isinstance(v, pd.Timestamp) else v for name, v in row.items()}
        for row in filled
        if row
    ]


def _written(value: Any) -> str:
    if not isinstance(value, list):
        return str(value).lower() if isinstance(value, bool) else str(value)
    text = ", ".join(map(str, value))
    return f"{text}," if len(value) < 2 else text  # so that it is read back as a list


def _dotted(table: Mapping[str, Any], prefix: tuple[str, ...] = ()) -> list[dict[str, Any]]:
    found = []
    for name, value in table.items():
        if isinstance(value, Mapping):
            found += _dotted(value, (*prefix, name))
        else:
            found.append({"Setting": " > ".join((*prefix, name)), "Value": _written(value)})
    return found


def _typed(text: str) -> Any:
    if "," in text:
        return [_typed(each.strip()) for each in text.split(",") if each.strip()]
    try:
        return parse_toml(f"value = {text}")["value"]
    except InputError:
        return text


def settings(label: str, given: Mapping[str, Any], key: str) -> dict[str, Any]:
    """Free settings as rows of name and value. ' > ' nests them, and commas make a list."""
    result: dict[str, Any] = {}
    for row in rows(label, _dotted(given), {"Setting": "string", "Value": "string"}, key):
        *path, last = (step.strip() for step in row.get("Setting", "").split(">"))
        place = result
        for step in path:
            place = place.setdefault(step, {})
            if not isinstance(place, dict):
                raise InputError(f"'{step}' has both a value and settings under it. Keep one.")
        place[last] = _typed(row.get("Value", ""))
    return result


def _curve(family: FailureModel | None, values: Mapping[str, float], key: str) -> dict[str, Any] | None:
    """The controls of the method fold. None where a mean is all that the user gives."""
    catalog = services().folder.catalog
    options = [_NO_CURVE, *catalog.names(FailureModel)]
    before = family.name if family else _NO_CURVE
    picked = st.selectbox("Distribution", options, options.index(before), key=key)
    if picked == _NO_CURVE:
        return None
    curve = {"model": picked}
    for each in catalog.get(FailureModel, picked).parameters:
        label = f"{each.name}, h" if each.name in _IN_HOURS else each.name
        start = values.get(each.name) if picked == before else None
        entered = number(label, start, f"{key} {picked} {each.name}")
        if entered is not None:
            curve[each.name] = entered
    return curve


def mean_in_words(written: Mapping[str, Any]) -> str:
    """A life or a repair time as an engineer would give it, whichever family it follows."""
    try:
        return f"{about(Life.read(written, services().folder.catalog).mean)} h on average"
    except InputError:
        return "not yet complete"


def distribution(
    label: str, given: Mapping[str, Any] | None, key: str, default: str = ""
) -> dict[str, Any] | None:
    """Asks for a mean, and keeps other distributions in a fold. `default` is what giving none means."""
    catalog = services().folder.catalog
    constant = catalog.with_role("constant-rate")
    family = None
    values = dict[str, float]()
    if given:
        try:
            family, values = family_and_parameters(given, catalog)
        except InputError as error:
            st.warning(markdown(f"{label}: {error}"))
    is_plain = family is constant
    in_sight = st.container()
    with st.expander("Method"):
        entered = _curve(None if is_plain else family, values, key)
    with in_sight:
        if entered:
            st.markdown(markdown(f"{label}: {mean_in_words(entered)}, as set under Method."))
        else:
            start = values["mean"] if is_plain else None
            mean = number(f"{label}, h on average", start, f"{key} mean", placeholder=default)
            entered = None if mean is None else {"model": constant.name, "mean": mean}
    if given and family and entered == {"model": family.name, **values}:
        return dict(given)  # as it was written, which may be by rate
    return entered


def _policies(label: str, given: Any, key: str) -> Any:
    catalog = services().folder.catalog
    written = [
        {"name": each} if isinstance(each, str) else each
        for each in (given if isinstance(given, list) else [given])
    ]
    old = {each.get("name"): each for each in written}
    names = catalog.names(RepairPolicy)
    found = []
    for name in st.multiselect(label, names, [name for name in old if name in names], key=key):
        policy: dict[str, Any] = {"name": name}
        for setting in catalog.get(RepairPolicy, name).settings:
            start = old.get(name, {}).get(setting.name)
            policy[setting.name] = (
                number(f"{name}: {setting.name}", start, f"{key} {name} {setting.name}") or 0
            )
        found.append(policy)
    return given if found == written else [each if len(each) > 1 else each["name"] for each in found]


def prices(given: Mapping[str, float], key: str, analyses: Sequence[str]) -> dict[str, float]:
    every = [model for model in services().folder.catalog.every(CostModel) if model.analysis in analyses]
    defaults = {name: price for model in every for name, price in model.prices.items()}
    entered: dict[str, float | None] = dict(given)
    for place, (name, default) in in_rows(defaults.items(), 4):
        label = markdown(f"Price: {name.replace('_', ' ')}")
        start = None if given.get(name) is None else float(given[name])
        entered[name] = place.number_input(
            label, 0.0, value=start, format="%g", placeholder=f"{default:g} if empty", key=f"{key} {name}"
        )
    return {name: price for name, price in entered.items() if price is not None}


def _runs(label: str, given: Any, key: str) -> Any:
    options = ["at-sea", "in-port", "a share of the time"]
    picked = st.selectbox(label, options, options.index(given) if given in options else 2, key=key)
    if picked != options[2]:
        return picked
    return number("Share of the time, 0 to 1", 0.5 if given in options else given, f"{key} share")


def _mentions(annotation: Any, kind: type) -> bool:
    return annotation is kind or any(_mentions(each, kind) for each in get_args(annotation))


@dataclass
class Form:
    """Collects a table's values. Keys that are not asked for stay as they were."""

    table: type[BaseModel]
    given: Mapping[str, Any]
    key: str
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    entered: dict[str, Any] = field(default_factory=dict)

    def _default(self, name: str) -> Any:
        info = self.table.model_fields[name]
        return None if info.is_required() else info.default

    def ask(self, *names: str, columns: int = 4) -> "Form":
        for place, name in in_rows(names, columns):
            with place:
                self.entered[name] = self._control(name, self.given.get(name, self._default(name)))
        return self

    @property
    def values(self) -> dict[str, Any]:
        found = {**self.given, **self.entered}
        return {
            name: v
            for name, v in found.items()
            if v not in (None, "", [], {}) and (name in self.given or v != self._default(name))
        }

    def _control(self, name: str, value: Any) -> Any:
        label = LABELS[name]
        key = f"{self.key} {name}"
        kind = self.table.model_fields[name].annotation
        options = list(self.choices.get(name, ()))
        if name in _DISTRIBUTIONS:
            return distribution(label, value, key, _DISTRIBUTIONS[name])
        if name in ("policy", "runs"):
            return (_policies if name == "policy" else _runs)(label, value, key)
        if name == "causes":
            return rows(label, value, CAUSE_COLUMNS, key)
        if name == "works":
            hours = [
                number(f"Available {end} hour", v, f"{key} {end}")
                for end, v in zip(("from", "until"), value, strict=True)
            ]
            return None if hours == [0, 24] else hours
        if get_origin(kind) is dict:
            return settings(label, value, key)
        if get_origin(kind) is list or name == "serves":
            listed = [value] if isinstance(value, str) else value or []
            return st.multiselect(label, list(dict.fromkeys([*listed, *options])), listed, key=key)
        if get_origin(kind) is Literal:
            words = get_args(kind)
            return st.selectbox(label, words, words.index(value), lambda word: WORDS.get(word, word), key=key)
        if kind is bool:
            return st.checkbox(label, value, key=key)
        if not _mentions(kind, str):
            return number(label, value, key, whole=_mentions(kind, int))
        if not options:
            return st.text_input(label, value or "", key=key).strip()
        options = list(dict.fromkeys(["", value or "", *options]))
        index = options.index(value or "")
        is_open = name in ("vessel", "unit")
        return st.selectbox(label, options, index, lambda o: o or "None", key=key, accept_new_options=is_open)


def asked_of(table: BaseModel, key: str, *names: str, columns: int = 4) -> Form:
    """Controls for some of a table's values, which start from what it holds."""
    return Form(type(table), table.model_dump(include=set(names)), key).ask(*names, columns=columns)
