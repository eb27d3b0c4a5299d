"""Results that are remembered, so that nobody waits twice for one answer."""

import hashlib
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import dss
from dss.errors import InputError
from dss.files import stamp_of, write_atomically

T = TypeVar("T")
_MOST_IN_MEMORY = 400


def fingerprint(*parts: object) -> str:
    """A short text that changes whenever the `repr` of any part does."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


@cache
def _code_stamp() -> str:
    """Changes with any file of the program, so that a result never outlives the code that made it."""
    package = Path(dss.__file__).parent
    folders = [package, package.parent / "plugins"]  # the second is there only in a checkout
    files = sorted(path for folder in folders for end in ("py", "toml") for path in folder.rglob(f"*.{end}"))
    return fingerprint(stamp_of(files))


class Results:
    """The latest in memory, and some on disk too. The folder can be deleted at any time."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._in_memory: OrderedDict[str, Any] = OrderedDict()
        self._lock = threading.Lock()

    def remembered(self, key: str, work: Callable[[], T]) -> T:
        """In memory alone."""
        with self._lock:
            if key in self._in_memory:
                self._in_memory.move_to_end(key)
                return cast(T, self._in_memory[key])
        result = work()
        with self._lock:
            self._in_memory[key] = result
            if len(self._in_memory) > _MOST_IN_MEMORY:
                self._in_memory.popitem(last=False)
        return result

    def kept(self, name: str, key: str, work: Callable[[], T]) -> T:
        """On disk too, where each name has room for one result."""
        path = self._folder / f"{fingerprint(name)}.pickle"
        heading = fingerprint(key, _code_stamp()).encode()

        def from_disk() -> T:
            with suppress(Exception):  # a file that is missing or damaged costs only the work
                content = path.read_bytes()
                if content.startswith(heading):
                    return cast(T, pickle.loads(content[len(heading) :]))
            result = work()
            with suppress(OSError, InputError):
                self._folder.mkdir(exist_ok=True)
                write_atomically(path, heading + pickle.dumps(result))
            return result

        return self.remembered(f"{name} {key}", from_disk)
