"""The one decorator that compiles and caches every kernel."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba


def jit(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """``numba.njit``, cached on disk where that is possible and released from the GIL."""
    if function is None:
        return lambda later: jit(later, **options)
    options = {"nogil": True, "error_model": "numpy", **options}
    # numba names a cache file after its function and watches that function's file alone. A digest
    # of the callees' files in the name makes a caller recompile when any of them changes.
    function.__qualname__ += f"_{_digest(function.__module__)}"
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no writable cache folder
        return numba.njit(**options)(function)


@cache
def _digest(module_name: str) -> str:
    """A hash of a module's source and of every kernel module that it imports."""
    module = sys.modules[module_name]
    homes = {_home(value) for value in vars(module).values()} - {module_name}
    callees = sorted(name for name in homes if getattr(sys.modules.get(name), "jit", None) is jit)
    content = Path(str(module.__file__)).read_bytes() + "".join(map(_digest, callees)).encode()
    return hashlib.sha256(content).hexdigest()[:10]


def _home(value: object) -> str:
    if isinstance(value, ModuleType):
        return value.__name__
    return str(getattr(value, "__module__", ""))
