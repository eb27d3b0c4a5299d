"""What the plugins provide, and adding a component type without code."""

from typing import Any

import streamlit as st

from dss.dashboard import forms, parts
from dss.dashboard.parts import desk
from dss.descriptions import SCORES, ComponentType
from dss.errors import InputError
from dss.files import set_aside
from dss.model.life import Life
from dss.model.schema import Inspection
from dss.presentation.plugins import plugins
from dss.registry.loading import plugin_files
from dss.workspace import plugin_kit

_PART_COLUMNS = {
    "part": "string",
    "mean": "float",
    "shape": "float",
    "scale": "float",
    "maker": "float",
    "symptom": "string",
    **dict.fromkeys(SCORES, "float"),
}
_PART_HEADERS = {
    "part": "Part",
    "mean": "MTBF, h",
    "shape": "Or Weibull shape",
    "scale": "and scale, h",
    "maker": "Maker's interval, h",
    "symptom": "Worst symptom",
}


def _parts() -> dict[str, Any]:
    catalog, found = desk().folder.catalog, {}
    for row in forms.rows(
        "Score each part's worst symptom from 0 to 10.", [], _PART_COLUMNS, "new parts", **_PART_HEADERS
    ):
        if "part" not in row:
            raise InputError("a part has no name. Give it one.")
        role, keys = ("constant-rate", ["mean"]) if "mean" in row else ("power-law", ["shape", "scale"])
        found[row["part"]] = {
            "failure": {"model": catalog.with_role(role).name}
            | {key: row[key] for key in keys if key in row},
            "causes": [{key: row[key] for key in ("symptom", *SCORES) if key in row}],
        } | ({"maker_interval_hours": row["maker"]} if "maker" in row else {})
    return found


def _new_type() -> None:
    left, right = st.columns(2)
    name = left.text_input("Name of the type")
    data: dict[str, Any] = {
        "source": right.text_input(
            "Where the figures come from", placeholder="A maker's manual, a handbook, your own records"
        )
    }
    with left:
        data["failure"] = forms.distribution("Life", None, "new failure", "A plain MTBF")
        if not data["failure"] and (mtbf := forms.number("MTBF, h", None, "new mtbf")) is not None:
            data["failure"] = {"model": desk().folder.catalog.with_role("constant-rate").name, "mean": mtbf}
    with right:
        data["repair"] = forms.distribution("Repair time", None, "new repair", "A plain mean time")
        if not data["repair"] and (mttr := forms.number("Mean repair time, h", None, "new mttr")) is not None:
            data["repair"] = {"model": desk().folder.catalog.with_role("constant-rate").name, "mean": mttr}
    with st.expander("Parts"):
        data["parts"] = _parts()
    with st.expander("Inspection data"):
        data["inspection"] = (
            forms.Form(Inspection, {}, "new")
            .ask("defect_rate", "inspection_hours", "breakdown_hours", "delay")
            .values
        )
    if st.button("Add component type", type="primary"):
        content = plugin_kit.component_plugin(name, {key: value for key, value in data.items() if value})
        plugin_kit.add_toml_plugin(desk().folder, name, content)
        parts.announce(f"'{name}' is ready to use on the Build page.")


def _share() -> None:
    folder = desk().folder
    upload = st.file_uploader("A colleague's .toml plugin. Python plugins cannot be added here.", ["toml"])
    if upload and st.button("Load this plugin", type="primary"):
        parts.announce(f"Loaded {plugin_kit.add_toml_plugin(folder, upload.name, upload.getvalue()).name}.")
    if files := {path.name: path for path in plugin_files(folder.plugins) if path.suffix == ".toml"}:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Your plugins", list(files), width=380)
            parts.download("Download", name, files[name].read_bytes)
            if st.button("Remove"):
                set_aside(files[name])
                parts.announce(f"{name} is no longer loaded. Models that use it will say so.")


def _provided() -> None:
    catalog = desk().folder.catalog
    parts.show(plugins(catalog.plugins), "plugins")
    library = [
        {
            "Type": kind.name,
            **{
                label: str(Life.read(law, catalog)) if law else ""
                for label, law in (("Life, h", kind.failure), ("Repair, h", kind.repair))
            },
        }
        | {"Parts": ", ".join(kind.parts), "Source": kind.source}
        for kind in catalog.every(ComponentType)
        if kind.failure or kind.parts
    ]
    parts.tables({"Component library": library})


VIEWS = {"What is installed": _provided, "New component type": _new_type, "Share": _share}


def show() -> None:
    view = parts.chosen("View", "plugins", list(VIEWS), tabs=True)
    parts.announcement()
    VIEWS[view]()
