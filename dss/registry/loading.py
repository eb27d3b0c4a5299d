"""Finds and loads plugins. One that misbehaves is set aside whole, and the rest keep working."""

import hashlib
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any, get_args, get_type_hints

import pluggy

from dss import hooks
from dss.descriptions import ComponentType, SystemTemplate
from dss.errors import InputError, at
from dss.files import MAX_TOML_BYTES, decode_toml, read_bytes, slug
from dss.registry.catalog import KINDS, Catalog, Plugin
from dss.registry.contracts import verify
from dss.registry.parameters import check_known
from dss.registry.toml_plugin import from_toml
from dss.registry.trial import Trials, named_if_slow, unwanted

HOOKS = [name for name in vars(hooks) if name.startswith("dss_")]
BUILT_IN = "built in"


@dataclass(frozen=True)
class Candidate:
    name: str
    version: str
    origin: str
    load: Callable[[], object]

    @property
    def is_strange_code(self) -> bool:
        return self.origin != BUILT_IN and not self.name.lower().endswith(".toml")


def _installed() -> list[Candidate]:
    found = []
    for point in entry_points(group="dss"):
        package, version = (point.dist.name, point.dist.version) if point.dist else ("unknown", "0")
        origin = BUILT_IN if package == "ship-dss" else f"package {package}"
        found.append(Candidate(point.name, version, origin, point.load))
    # Ours come first, so that a stranger's plugin cannot take one of their names.
    return sorted(found, key=lambda each: (each.origin != BUILT_IN, each.name))


def _run(name: str, content: bytes) -> object:
    if name.lower().endswith(".toml"):
        return from_toml(decode_toml(content))
    module = ModuleType(f"dss_workspace_plugin_{slug(name).replace('-', '_')}")
    sys.modules[module.__name__] = module  # dataclasses look their module up there
    exec(compile(content, name, "exec"), vars(module))
    return module


def from_content(name: str, content: bytes) -> Candidate:
    return Candidate(
        name, hashlib.sha256(content).hexdigest()[:12], "workspace", partial(_run, name, content)
    )


def from_file(path: Path) -> Candidate:
    try:
        return from_content(path.name, read_bytes(path, MAX_TOML_BYTES))
    except InputError:
        return Candidate(path.name, "", "workspace", partial(read_bytes, path, MAX_TOML_BYTES))


def plugin_files(folder: Path) -> list[Path]:
    """Oldest first: a newcomer must not push out a plugin that models already use."""
    files = [*folder.glob("*.py"), *folder.glob("*.toml")]
    wanted = [path for path in files if path.is_file() and not path.name.startswith(("test_", "_", "."))]
    return sorted(wanted, key=lambda path: (path.stat().st_mtime_ns, path.name))


def _call_hooks(plugin: object, name: str) -> Iterator[Any]:
    manager = pluggy.PluginManager("dss")
    manager.add_hookspecs(hooks)
    manager.register(plugin, name)
    check_known([caller.name for caller in manager.get_hookcallers(plugin) or []], HOOKS, "hook")
    for hook in HOOKS:
        expected = get_args(get_type_hints(getattr(hooks, hook))["return"])[0]
        for returned in getattr(manager.hook, hook)():
            if not isinstance(returned, list | tuple) or not all(isinstance(i, expected) for i in returned):
                kinds = " or ".join(f"dss.{kind.__name__}" for kind in get_args(expected) or [expected])
                raise InputError(f"{hook} must return a list of {kinds}, not {returned!r:.60}.")
            yield from returned


def gives_way(taken: object, catalog: Catalog) -> bool:
    """A user's own equipment type or system template takes the place of ours of that name."""
    is_equipment = isinstance(taken, ComponentType) and bool(taken.called)
    if not is_equipment and not isinstance(taken, SystemTemplate):
        return False
    return [owner.origin for owner in catalog.providers(taken)] == [BUILT_IN]


def _in_place_of(taken: Any, item: Any) -> Any:
    """A type that replaces ours is still recognised by our names, unless it brings its own."""
    if not isinstance(taken, ComponentType):
        return item
    return replace(
        item, called=item.called or taken.called, hours_per_day=item.hours_per_day or taken.hours_per_day
    )


def _admit(catalog: Catalog, candidate: Candidate, thorough: bool) -> dict[str, tuple[str, ...]]:
    items = list(_call_hooks(candidate.load(), candidate.name))
    if not items:
        raise InputError("it provides nothing. Mark each hook with @dss.hookimpl and return a list.")
    trial = Catalog(items=dict(catalog.items))
    provides: dict[str, tuple[str, ...]] = {}
    for item in items:
        kind = next(kind for kind in KINDS if isinstance(item, kind))
        if not isinstance(item.name, str) or not slug(item.name):
            raise InputError(f"a {KINDS[kind]} has no name. Give it one.")
        taken = trial.find(kind, item.name)
        if taken and not gives_way(taken, catalog):
            raise InputError(f"the {KINDS[kind]} name '{item.name}' is already in use. Choose another.")
        trial.items[kind, slug(item.name)] = _in_place_of(taken, item)
        provides[KINDS[kind]] = (*provides.get(KINDS[kind], ()), item.name)
    # Trying a family imports SciPy, which is slow, so ours are tried only on request.
    if thorough or candidate.origin != BUILT_IN:
        for item in items:
            with at(item.name):
                verify(item, trial)
    catalog.items = trial.items
    return provides


def _rehearse(candidate: Candidate) -> None:
    """An ordinary error is reported when the plugin is really loaded."""
    with suppress(Exception, SystemExit):
        list(_call_hooks(candidate.load(), candidate.name))


def add(
    catalog: Catalog, candidate: Candidate, thorough: bool = False, trials: Trials | None = None
) -> Plugin:
    """Lists a plugin in the catalog, with what it provides or why it was set aside."""
    provides = {}
    problem = None
    try:
        with ExitStack() as guards:
            if candidate.is_strange_code:
                guards.enter_context(named_if_slow(candidate.name))
            if candidate.is_strange_code and trials:
                rehearse = partial(_rehearse, candidate)
                guards.enter_context(trials.loading(candidate.name, candidate.version, rehearse))
            provides = _admit(catalog, candidate, thorough)
    except InputError as error:
        problem = str(error)
    except (Exception, SystemExit) as error:
        problem = f"{type(error).__name__}: {' '.join(str(error).split())}"
    catalog.plugins.append(Plugin(candidate.name, candidate.version, candidate.origin, provides, problem))
    return catalog.plugins[-1]


def load(
    files: list[Path], thorough: bool = False, without: Collection[str] = (), trials: Trials | None = None
) -> Catalog:
    """The installed plugins and then these files. With no `trials`, a plugin that hangs hangs the caller."""
    catalog = Catalog()
    without = {*without, *unwanted()}
    waiting = [each for each in (*_installed(), *map(from_file, files)) if each.name not in without]
    refused = [candidate for candidate in waiting if add(catalog, candidate, thorough, trials).problem]
    # A second try, because one plugin may use a failure model from another that loaded later.
    catalog.plugins = [plugin for plugin in catalog.plugins if not plugin.problem]
    for candidate in refused:
        add(catalog, candidate, thorough, trials)
    return catalog
