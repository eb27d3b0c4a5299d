"""The one cache: memoizes a function's result by the function, its arguments and all software versions."""

import dataclasses
import hashlib
import io
import pickle
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from pydantic import BaseModel

from dss import descriptions
from dss.errors import InputError
from dss.files import stamp_of, write_atomically
from dss.registry import Plugin

T = TypeVar("T")
P = ParamSpec("P")
_MOST_IN_MEMORY = 800


class _KeyWriter(pickle.Pickler):
    """Writes what a value holds. A closure cannot be pickled, so no input can hide in one."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, type):
            return NotImplemented
        if hasattr(value, "cache_key"):
            content = value.cache_key
        elif type(value).__module__ == descriptions.__name__:
            content = value.name  # its plugin's version stands for the rest
        elif isinstance(value, BaseModel):
            content = (value.model_dump(), value.model_dump(exclude_unset=True))
        elif dataclasses.is_dataclass(value):
            content = [getattr(value, each.name) for each in dataclasses.fields(value) if each.compare]
        else:
            return NotImplemented
        return type(value), (content,)


def fingerprint(*values: object) -> str:
    """A digest of some values. An object that is too large to read through offers a `cache_key` instead."""
    written = io.BytesIO()
    writer = _KeyWriter(written)
    writer.fast = True  # so that equal values give equal bytes, whether or not they are one object
    writer.dump(values)
    return hashlib.sha256(written.getvalue()).hexdigest()[:24]


def _source_files(module: str) -> list[Path]:
    spec = find_spec(module)
    if not spec or not spec.origin:
        return []
    folders = map(Path, spec.submodule_search_locations or [])
    in_folders = [path for folder in folders for end in ("py", "toml") for path in folder.rglob(f"*.{end}")]
    return sorted(in_folders) or [Path(spec.origin)]


@cache
def software_versions() -> str:
    """A digest of the libraries' versions, and of the files of the program and its installed plugins."""
    versions = {}
    for requirement in metadata.requires("ship-dss") or []:
        library = re.split(r"[^\w-]", requirement)[0]
        with suppress(metadata.PackageNotFoundError):  # an extra
            versions[library] = metadata.version(library)
    modules = {"dss", *(point.module.split(".")[0] for point in metadata.entry_points(group="dss"))}
    return fingerprint(versions, [stamp_of(_source_files(module)) for module in sorted(modules)])


class Cache:
    """The latest results in memory, and some on disk too. Its folder can be deleted at any time."""

    def __init__(self, folder: Path, plugins: Sequence[Plugin]) -> None:
        self._folder = folder
        self._plugins = plugins
        self._holder: Callable[[str], list[Any]] = lru_cache(_MOST_IN_MEMORY)(lambda key: [])
        """A key -> a list that holds its result, once that is worked out."""
        self.misses = 0
        """How many results for the disk have had to be worked out."""

    def _recall(self, key: str, work: Callable[[], T]) -> T:
        holder = self._holder(key)
        if not holder:
            holder.append(work())
        return cast(T, holder[0])

    def memoize(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Calls a function, unless its result for equal arguments is in memory."""
        return self._recall(fingerprint(function, args, kwargs), lambda: function(*args, **kwargs))

    def persist(self, slot: str, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Memoizes on disk too. A function keeps one result for each `slot`, such as a vessel's name."""
        key = fingerprint(function, args, kwargs)
        path = self._folder / f"{fingerprint(function.__qualname__, slot)}.pickle"

        def from_disk() -> T:
            heading = fingerprint(key, self._plugins, software_versions()).encode()
            with suppress(Exception):  # a file that is missing or damaged costs only the work
                content = path.read_bytes()
                if content.startswith(heading):
                    return cast(T, pickle.loads(content[len(heading) :]))
            result = function(*args, **kwargs)
            self.misses += 1
            with suppress(OSError, InputError):
                self._folder.mkdir(exist_ok=True)
                write_atomically(path, heading + pickle.dumps(result))
            return result

        return self._recall(key, from_disk)
