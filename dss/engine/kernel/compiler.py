"""How kernel functions are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from dss.engine.compile_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any

# An unsigned index spares Numba's test for negative ones. One width everywhere means one compilation.
as_index = cast(Callable[[Any], int], np.uint32)
as_int = cast(Callable[[Any], int], np.int64)

# The kernel allocates nothing, so reference counting is off: it would cost more than the events do.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INTERNAL = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS}


def compiled(function: Function) -> Function:
    # Said outright, because a function inherits its first caller's options.
    return cast(Function, numba.njit(forceinline=False, **_INTERNAL)(function))


def inlined(function: Function) -> Function:
    return cast(Function, numba.njit(forceinline=True, **_INTERNAL)(function))


def entry(function: Function) -> Function:
    """Compiles a function that is callable from Python, and cached on disk."""
    folder = Path(__file__).parent
    sources = b"".join(
        path.read_bytes() for path in [*sorted(folder.glob("*.py")), folder.parent / "layout.py"]
    )
    # Numba notices changes only in the entry's own file. Its cache is named after the function, so
    # the other files' digest goes into that name, and stale machine code can never be loaded.
    function.__qualname__ += "_" + hashlib.sha256(sources).hexdigest()[:12]
    dispatcher = numba.njit(no_cfunc_wrapper=True, **_OPTIONS)(function)
    keep_on_disk(dispatcher)
    return cast(Function, dispatcher)
