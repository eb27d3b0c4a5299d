"""Keeps the compiled engine on disk. A cache that is damaged, or has no room, costs only a recompile."""

from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache


class _TolerantCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def keep_on_disk(dispatcher: Any) -> None:
    """Caches a function as Numba's `cache=True` does. With no folder to write to, it stays uncached."""
    with suppress(RuntimeError):
        dispatcher._cache = _TolerantCache(dispatcher.py_func)


def is_on_disk(dispatcher: Any) -> bool:
    """Whether the cache seems to hold the function."""
    with suppress(Exception):  # there is no cache, or it is damaged
        return bool(dispatcher._cache._cache_file._load_index())
    return False
