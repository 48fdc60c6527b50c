"""The one decorator that compiles and caches every kernel."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
from numba.core.caching import FunctionCache


class _OptionalCache(FunctionCache):
    """numba's cache on disk, where a damaged file or a full disk costs only a compilation."""

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()  # an empty index, so that the next save mends the cache
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def jit(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """``numba.njit``, cached on disk where that is possible and released from the GIL."""
    if function is None:
        return lambda later: jit(later, **options)
    options = {"nogil": True, "error_model": "numpy", **options}
    # numba names a cache file after its function and watches that function's file alone. A digest
    # of the callees' files in the name makes a caller recompile when any of them changes.
    function.__qualname__ += f"_{_digest(function.__module__)}"
    kernel = numba.njit(**options)(function)
    if not numba.config.DISABLE_JIT:
        with suppress(RuntimeError, OSError):  # there is no folder for a cache
            kernel._cache = _OptionalCache(function)  # numba has no public way to supply one
    return kernel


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
