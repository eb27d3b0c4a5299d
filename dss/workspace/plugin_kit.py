"""Making, adding and checking plugins."""

import re
from collections.abc import Mapping
from importlib.metadata import EntryPoint
from pathlib import Path
from typing import Any

import tomlkit

from dss.errors import InputError, at, suggest
from dss.files import MAX_TOML_BYTES, decode_toml, file_stem, parse_toml, read_bytes, write_atomically
from dss.model.reading import checked
from dss.model.schema import Inspection, Part
from dss.registry import Catalog, Plugin, loading, toml_plugin
from dss.workspace.folder import Folder

TEMPLATES = Path(__file__).parent / "templates"
KINDS = {
    "failure-model": "dss_failure_models",
    "component-type": "dss_component_types",
    "repair-policy": "dss_repair_policies",
    "cost-model": "dss_cost_models",
    "process-model": "dss_process_models",
    "log-format": "dss_log_formats",
}


def component_plugin(name: str, data: Mapping[str, Any]) -> bytes:
    if not name.strip():
        raise InputError("the component type needs a name. Give it one.")
    checked(Inspection, data.get("inspection", {}))
    for part, values in data.get("parts", {}).items():
        checked(Part, {"unit": "", "part": part, **values})
    return tomlkit.dumps(
        {"format": toml_plugin.FORMAT, "component_types": {name.strip(): dict(data)}}
    ).encode()


def add_toml_plugin(folder: Folder, name: str, content: bytes) -> Plugin:
    """Whatever its name, the content is read and stored as TOML, so no code can come in this way."""
    path = folder.plugins / f"{file_stem(name.removesuffix('.toml'))}.toml"
    if path.exists():
        raise InputError(
            f"there is already a plugin '{path.name}'. Choose another name, or remove that one first."
        )
    plugin = loading.add(Catalog(items=dict(folder.catalog.items)), loading.from_content(path.name, content))
    if plugin.problem:
        raise InputError(plugin.problem if plugin.problem.startswith(name) else f"{name}: {plugin.problem}")
    write_atomically(path, content)
    return plugin


def new_plugin(kind: str, name: str, into: Path, package: bool) -> list[Path]:
    kind = next(
        (key for key, hook in KINDS.items() if kind.replace("-", "_") in (hook, hook[4:], key.split("-")[0])),
        kind,
    )
    if kind not in KINDS:
        raise InputError(f"there is no kind of plugin '{kind}'. {suggest(kind, KINDS)}")
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,60}", name):
        raise InputError(
            f"'{name}' cannot name a plugin. Start with a letter, and use letters, digits and hyphens."
        )
    module = f"dss_plugin_{name.lower().replace('-', '_')}"
    sources = {f"{module}.py": kind, f"test_{module}.py": f"{kind}-test"}
    sources |= {"pyproject.toml": "pyproject"} if package else {}
    root = into / module.replace("_", "-") if package else into
    if taken := [root / file for file in sources if (root / file).exists()]:
        raise InputError(f"{taken[0]} exists already. Choose another name.")
    root.mkdir(parents=True, exist_ok=True)
    for file, template in sources.items():
        text = (TEMPLATES / f"{template}.txt").read_text(encoding="utf-8")
        write_atomically(root / file, text.replace("$NAME", name).replace("$MODULE", module).encode())
    return [root / file for file in sources]


def _candidates(target: Path) -> list[loading.Candidate]:
    if not target.is_dir():
        return [loading.from_file(target)]
    with at(str(target / "pyproject.toml")):
        project = parse_toml(decode_toml(read_bytes(target / "pyproject.toml", MAX_TOML_BYTES)))
        points = project.get("project", {}).get("entry-points", {}).get("dss")
        if not points:
            raise InputError("it has no [project.entry-points.dss]. Add one that names the plugin's module.")
    found = []
    for name, value in points.items():
        module = EntryPoint(name, value, "dss").module.replace(".", "/")
        places = [
            root / f"{module}{end}" for root in (target, target / "src") for end in (".py", "/__init__.py")
        ]
        source = loading.from_file(next(filter(Path.is_file, places), places[0]))
        found.append(loading.Candidate(name, source.version, str(target), source.load))
    return found


def check_plugins(folder: Folder, target: str | None) -> list[Plugin]:
    """A file, a package's folder, a loaded plugin's name, or with none of these every plugin."""
    files = loading.plugin_files(folder.plugins)
    if target is None or not Path(target).exists():
        plugins = loading.load(files, thorough=True).plugins
        wanted = (target, f"{target}.toml", f"{target}.py", f"dss_plugin_{str(target).replace('-', '_')}.py")
        if not (chosen := [plugin for plugin in plugins if target is None or plugin.name in wanted]):
            raise InputError(
                f"there is no plugin or file '{target}'. {suggest(str(target), [p.name for p in plugins])}"
            )
        return chosen
    candidates = _candidates(Path(target))
    catalog = loading.load(files, without={candidate.name for candidate in candidates})
    return [loading.add(catalog, candidate, thorough=True) for candidate in candidates]
