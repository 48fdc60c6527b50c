"""Exact and numerical tools for non-intersecting Brownian bridges (arXiv:2103.02545).

The public interface is the names in ``__all__`` and the modules ``symbols``, ``exact``,
``testing``, ``reference`` and ``plots``. Everything else is internal and may change.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "0.1.0"

# Names load on first use, so that exact work never pays for numba, nor numeric work for SymPy.
_HOMES = {
    "Bridge": "_bridge",
    "Derivation": "algebra.derivation",
    "Flat": "laws.ends",
    "LimitLaw": "laws.limit_law",
    "NotClosedError": "algebra.particles",
    "ParticleSystem": "algebra.particles",
    "Verdict": "algebra.checking",
    "check": "algebra.checking",
    "closed_form": "theory.radicals",
    "density": "laws.flat_to_flat",
    "edges": "laws.flat_to_flat",
    "moment_table": "theory.moments",
    "position_moment": "theory.moments",
    "sample_dyson": "sampling.dyson",
    "x_moment": "theory.moments",
}
_PUBLIC_MODULES = ("exact", "plots", "reference", "symbols", "testing")

__all__ = list(_HOMES)

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _PUBLIC_MODULES:
            return _import_module(f"{__name__}.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted([*__all__, *_PUBLIC_MODULES, "__version__"])
