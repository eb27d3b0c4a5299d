"""The Plugins page: what they provide, adding or editing a component type without code, and sharing."""

from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from dss.dashboard import forms, parts
from dss.dashboard.labels import LABELS
from dss.dashboard.parts import services
from dss.dashboard.tables import tables
from dss.descriptions import ComponentType, SystemTemplate
from dss.errors import InputError
from dss.files import set_aside
from dss.model.life import Life
from dss.model.schema import Inspection
from dss.presentation.plugins import plugins
from dss.presentation.wording import about
from dss.registry.loading import plugin_files
from dss.workspace import plugin_kit

_LIFE_KEYS = ("mean", "shape", "scale")
_PART_COLUMNS = {
    "part": "string",
    "called": "string",
    "per_cylinder": "boolean",
    **dict.fromkeys((*_LIFE_KEYS, "stops", "maker"), "float"),
}
_SHOWN_KEYS = ("maker_interval_hours", "causes", "called", "per_cylinder", "stops")
_SYMPTOM_COLUMNS = {"part": "string", **forms.CAUSE_COLUMNS}
_PART_HEADERS = {
    "part": "Part",
    "called": st.column_config.TextColumn("Also called", help="Its other names in job titles, with commas"),
    "per_cylinder": "One a cylinder",
    "stops": st.column_config.NumberColumn(
        "Faults that stop it, %", help="The share of its faults that stop the machine"
    ),
    "mean": "MTBF, h",
    "shape": st.column_config.NumberColumn(
        "Wear, 1 to 5", help="1 is none, and 3 is steep: the Weibull shape"
    ),
    "scale": st.column_config.NumberColumn(
        "Life with wear, h", help="By when 63% have failed: the Weibull scale"
    ),
    "maker": "Maker's interval, h",
}


def _share() -> None:
    folder = services().folder
    upload = st.file_uploader("A colleague's .toml plugin. Python plugins cannot be added here.", ["toml"])
    if upload and st.button("Load this plugin", type="primary"):
        parts.announce(f"Loaded {plugin_kit.add_toml_plugin(folder, upload.name, upload.getvalue()).name}.")
    files = {path.name: path for path in plugin_files(folder.plugins) if path.suffix == ".toml"}
    if files:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Your plugins", list(files), width=380)
            parts.download("Download", name, files[name].read_bytes)
            if st.button("Remove"):
                set_aside(files[name])
                parts.announce(f"{name} is no longer loaded. Models that use it will say so.")


def _provided() -> None:
    catalog = services().folder.catalog
    answer = plugins(catalog.plugins)
    parts.finding(answer)

    def mean(law: Mapping[str, Any] | None) -> str:
        return about(Life.read(law, catalog).mean) if law else ""

    library = [
        {
            "Type": kind.name,
            "Mean life, h": mean(kind.failure),
            "Mean repair, h": mean(kind.repair),
            "Parts": ", ".join(kind.parts),
            "Source": kind.source,
        }
        for kind in catalog.every(ComponentType)
        if kind.failure or kind.parts
    ]
    templates = [
        {
            "System": template.name,
            "Groups": ", ".join(group.name for group in template.groups),
            "Serves": ", ".join(template.serves),
            "Optional": template.optional,
        }
        for template in catalog.every(SystemTemplate)
    ]
    tables({"Component library": library, "System templates": templates})
    parts.method(parts.folded(answer))


def _picked(values: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    return {key: values[key] for key in keys if values.get(key) not in (None, "")}


def _part_row(name: str, part: Mapping[str, Any]) -> dict[str, Any]:
    """A part's row, with its life if that is one of the two kinds that the table holds."""
    life = part.get("failure", {})
    row = {
        "part": name,
        "called": ", ".join(part.get("called", ())),
        "per_cylinder": bool(part.get("per_cylinder")),
        "stops": round(100 * part["stops"], 6) if "stops" in part else None,
        "maker": part.get("maker_interval_hours"),
    }
    return row | (_picked(life, _LIFE_KEYS) if life.keys() <= {"model", *_LIFE_KEYS} else {})


def _part(row: Mapping[str, Any], old: Mapping[str, Any]) -> dict[str, Any]:
    """A part from its row. What the table does not show of it stays as it was."""
    shown = _part_row("", old)
    part = {key: value for key, value in old.items() if key not in _SHOWN_KEYS}
    if _picked(shown, _LIFE_KEYS) and not _picked(row, _LIFE_KEYS):
        del part["failure"]
    elif _picked(row, _LIFE_KEYS) != _picked(shown, _LIFE_KEYS):
        role, keys = ("constant-rate", _LIFE_KEYS[:1]) if "mean" in row else ("power-law", _LIFE_KEYS[1:])
        part["failure"] = {"model": services().folder.catalog.with_role(role).name, **_picked(row, keys)}
    if row.get("called"):
        part["called"] = [name.strip() for name in row["called"].split(",") if name.strip()]
    if row.get("per_cylinder"):
        part["per_cylinder"] = True
    if "stops" in row:
        part["stops"] = row["stops"] / 100
    if "maker" in row:
        part["maker_interval_hours"] = row["maker"]
    return part


def _symptoms(given: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    shown = [{"part": name, **cause} for name, part in given.items() for cause in part.get("causes", [])]
    headers = {column: column.capitalize() for column in _SYMPTOM_COLUMNS}
    return forms.rows("Score each part's symptoms from 0 to 10.", shown, _SYMPTOM_COLUMNS, key, **headers)


def _parts(given: Mapping[str, Any], key: str) -> dict[str, Any]:
    shown = [_part_row(name, part) for name, part in given.items()]
    rows = forms.rows(
        "A name is enough for the logs' titles to be read by it.", shown, _PART_COLUMNS, key, **_PART_HEADERS
    )
    symptoms = _symptoms(given, f"{key} symptoms")
    if any("part" not in row for row in [*rows, *symptoms]):
        raise InputError("a part has no name. Give it one.")
    found = {row["part"]: _part(row, given.get(row["part"], {})) for row in rows}
    for symptom in symptoms:
        name = symptom["part"]
        if name not in found:
            raise InputError(f"'{name}' has a symptom, but is not among the parts. Add it, or mend the name.")
        found[name].setdefault("causes", []).append(_picked(symptom, forms.CAUSE_COLUMNS))
    return found


def _asked(given: Mapping[str, Any], key: str) -> dict[str, Any]:
    data = dict(given)
    hint = "A maker's manual, a handbook, your own records"
    data["source"] = st.text_input(
        "Where the figures come from", given.get("source", ""), placeholder=hint, key=f"{key} source"
    )
    left, right = st.columns(2)
    with left:
        data["failure"] = forms.distribution(LABELS["failure"], given.get("failure"), f"{key} life")
        names = st.text_area(
            "What ships call it, one name a line", "\n".join(given.get("called", [])), key=f"{key} called"
        )
        data["called"] = [name.strip() for name in names.splitlines() if name.strip()]
    with right:
        data["repair"] = forms.distribution(LABELS["repair"], given.get("repair"), f"{key} repair")
        data["hours_per_day"] = forms.number(
            "Usual running hours a day", given.get("hours_per_day"), f"{key} use"
        )
    with st.expander("Parts"):
        data["parts"] = _parts(given.get("parts", {}), f"{key} parts")
    with st.expander("Inspection data"):
        form = forms.Form(Inspection, given.get("inspection", {}), key)
        data["inspection"] = form.ask("defect_rate", "inspection_hours", "breakdown_hours", "delay").values
    if data["failure"] != given.get("failure"):
        data.pop("rate_sd", None)  # it was the spread of the old rate
    return {name: value for name, value in data.items() if value not in (None, "", [], {})}


def _new_type() -> None:
    name = st.text_input("Name of the type")
    data = _asked({}, "new")
    if st.button("Add component type", type="primary"):
        plugin_kit.add_toml_plugin(services().folder, name, plugin_kit.component_plugin(name, data))
        parts.announce(f"'{name}' is ready to use on the Build page.")


def _edit_type() -> None:
    folder = services().folder
    kinds = [
        kind for kind in folder.catalog.every(ComponentType) if kind.failure or kind.parts or kind.called
    ]
    name = parts.chosen("Type", "kind", sorted((kind.name for kind in kinds), key=str.casefold), width=420)
    opened = plugin_kit.open_type(folder, name)
    key = f"{name} {opened.data}"
    new_name = name
    if not opened.can_be_changed:
        st.caption("This type is published, or comes from a Python plugin, so your changes go into a copy.")
        new_name = st.text_input("Name of the copy", f"{name} (our own)", key=f"{key} name")
    data = _asked(opened.data, key)
    if st.button("Save the type", type="primary"):
        if new_name == name:
            plugin_kit.save_type(folder, name, data)
        else:
            plugin_kit.add_toml_plugin(folder, new_name, plugin_kit.component_plugin(new_name, data))
        parts.announce(f"'{new_name}' is saved. Every system that has the type now uses these figures.")


VIEWS = {
    "What is installed": _provided,
    "New component type": _new_type,
    "Edit a type": _edit_type,
    "Share": _share,
}


def show() -> None:
    view = parts.chosen("View", "plugins", list(VIEWS), tabs=True)
    parts.announcement()
    VIEWS[view]()
