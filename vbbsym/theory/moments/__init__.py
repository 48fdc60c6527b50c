"""Internal. Exact moments of the flat-to-flat bridge, and tables of them.

FLINT computes the formulas (``limit``, ``finite``, ``positions``) as plain data (``formula``).
They become text (``notation``, ``formats``), digits (``numeric``) or SymPy expressions
(``expressions``, ``results``), and SymPy is loaded only for the last of these.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "derivations": "proofs",
    "moment_table": "tables",
    "position_moment": "results",
    "x_moment": "results",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
