"""Making, adding and checking plugins."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from importlib.metadata import EntryPoint
from pathlib import Path
from typing import Any

import tomlkit

from dss.descriptions import ComponentType
from dss.errors import InputError, at, suggest
from dss.files import MAX_TOML_BYTES, decode_toml, file_stem, parse_toml, read_bytes, write_atomically
from dss.model.editing import rewritten
from dss.model.reading import checked
from dss.model.schema import Inspection, Part
from dss.registry import Catalog, Plugin, loading, toml_plugin
from dss.workspace.folder import Folder

TEMPLATES = Path(__file__).parent / "templates"
KINDS = {
    "failure-model": "dss_failure_models",
    "component-type": "dss_component_types",
    "system-template": "dss_system_templates",
    "repair-policy": "dss_repair_policies",
    "cost-model": "dss_cost_models",
    "process-model": "dss_process_models",
    "log-format": "dss_log_formats",
    "practice": "dss_practices",
    "advisor": "dss_advisors",
}


def component_plugin(name: str, data: Mapping[str, Any]) -> bytes:
    """Checks a component type's keys, and gives them as a plugin file."""
    if not name.strip():
        raise InputError("the component type needs a name. Give it one.")
    checked(Inspection, data.get("inspection", {}))
    for part, values in data.get("parts", {}).items():
        as_in_a_model = {key: value for key, value in values.items() if key in Part.model_fields}
        checked(Part, {"unit": "", "part": part, **as_in_a_model})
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
    plugin = loading.add(
        Catalog(list(folder.catalog.plugins), dict(folder.catalog.items)),
        loading.from_content(path.name, content),
    )
    if plugin.problem:
        raise InputError(plugin.problem if plugin.problem.startswith(name) else f"{name}: {plugin.problem}")
    write_atomically(path, content)
    return plugin


@dataclass(frozen=True)
class OpenedType:
    """A component type's keys, for the form that edits them."""

    data: dict[str, Any]
    """As a TOML plugin would have it."""
    can_be_changed: bool
    """If not, it can only be copied under another name."""


def _own_file(folder: Folder, kind: ComponentType) -> Path | None:
    """The workspace's TOML plugin that provides a type."""
    provider = folder.catalog.providers(kind)[-1]
    is_own = provider.origin == "workspace" and provider.name.endswith(".toml")
    return folder.plugins / provider.name if is_own else None


def _text_of(path: Path) -> str:
    return decode_toml(read_bytes(path, MAX_TOML_BYTES))


def open_type(folder: Folder, name: str) -> OpenedType:
    """From the workspace's own file if it has one, and otherwise from the plugin that brings it."""
    kind = folder.catalog.get(ComponentType, name)
    own = _own_file(folder, kind)
    if own:
        return OpenedType(parse_toml(_text_of(own))["component_types"][kind.name], True)
    data = {key: value for key, value in asdict(kind).items() if value and key not in ("name", "states")}
    return OpenedType(data, loading.gives_way(kind, folder.catalog))


def save_type(folder: Folder, name: str, data: Mapping[str, Any]) -> None:
    """Into its own plugin file, or for one of ours into a new file, whose removal brings ours back."""
    kind = folder.catalog.get(ComponentType, name)
    content = component_plugin(kind.name, data)
    path = _own_file(folder, kind)
    if not path:
        add_toml_plugin(folder, kind.name, content)
        return
    text = _text_of(path)
    document = parse_toml(text)
    document["component_types"][kind.name] = dict(data)
    replace_toml_plugin(folder, path, rewritten(text, document).encode())


def replace_toml_plugin(folder: Folder, path: Path, content: bytes) -> None:
    """Writes a plugin file, if the new content loads beside all the other plugins."""
    others = loading.load(loading.plugin_files(folder.plugins), without={path.name}, trials=folder.trials())
    problem = loading.add(others, loading.from_content(path.name, content)).problem
    if problem:
        raise InputError(problem)
    write_atomically(path, content)


def new_plugin(kind: str, name: str, into: Path, package: bool) -> list[Path]:
    """Writes a working plugin of this kind, with a test, to start from."""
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
    taken = [root / file for file in sources if (root / file).exists()]
    if taken:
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
        plugins = loading.load(files, thorough=True, trials=folder.trials()).plugins
        wanted = (target, f"{target}.toml", f"{target}.py", f"dss_plugin_{str(target).replace('-', '_')}.py")
        chosen = [plugin for plugin in plugins if target is None or plugin.name in wanted]
        if not chosen:
            raise InputError(
                f"there is no plugin or file '{target}'. {suggest(str(target), [p.name for p in plugins])}"
            )
        return chosen
    candidates = _candidates(Path(target))
    catalog = loading.load(
        files, without={candidate.name for candidate in candidates}, trials=folder.trials()
    )
    return [
        loading.add(catalog, candidate, thorough=True, trials=folder.trials()) for candidate in candidates
    ]
