"""What the plugins provide, and sharing them."""

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.parts import services
from dss.dashboard.views import type_form
from dss.descriptions import ComponentType, SystemTemplate
from dss.files import set_aside
from dss.model.life import Life
from dss.presentation.plugins import plugins
from dss.presentation.wording import about
from dss.registry.loading import plugin_files
from dss.workspace import plugin_kit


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
    library = [
        {
            "Type": kind.name,
            **{
                label: about(Life.read(law, catalog).mean) if law else ""
                for label, law in (("Mean life, h", kind.failure), ("Mean repair, h", kind.repair))
            },
        }
        | {"Parts": ", ".join(kind.parts), "Source": kind.source}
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
    parts.tables({"Component library": library, "System templates": templates})
    parts.method(parts.folded(answer))


VIEWS = {
    "What is installed": _provided,
    "New component type": type_form.new_type,
    "Edit a type": type_form.edit_type,
    "Share": _share,
}


def show() -> None:
    view = parts.chosen("View", "plugins", list(VIEWS), tabs=True)
    parts.announcement()
    VIEWS[view]()
