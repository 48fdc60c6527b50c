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
    "moment_table": "theory.moments.tables",
    "position_moment": "theory.moments.results",
    "sample_dyson": "sampling.dyson",
    "x_moment": "theory.moments.results",
}
_PUBLIC_MODULES = ("exact", "plots", "reference", "symbols", "testing")

__all__ = [
    "Bridge",
    "Derivation",
    "Flat",
    "LimitLaw",
    "NotClosedError",
    "ParticleSystem",
    "Verdict",
    "check",
    "closed_form",
    "density",
    "edges",
    "moment_table",
    "position_moment",
    "sample_dyson",
    "x_moment",
]

if _TYPE_CHECKING:  # the same names, for editors and type checkers
    from vbbsym import exact as exact
    from vbbsym import plots as plots
    from vbbsym import reference as reference
    from vbbsym import symbols as symbols
    from vbbsym import testing as testing
    from vbbsym._bridge import Bridge as Bridge
    from vbbsym.algebra.checking import Verdict as Verdict
    from vbbsym.algebra.checking import check as check
    from vbbsym.algebra.derivation import Derivation as Derivation
    from vbbsym.algebra.particles import NotClosedError as NotClosedError
    from vbbsym.algebra.particles import ParticleSystem as ParticleSystem
    from vbbsym.laws.ends import Flat as Flat
    from vbbsym.laws.flat_to_flat import density as density
    from vbbsym.laws.flat_to_flat import edges as edges
    from vbbsym.laws.limit_law import LimitLaw as LimitLaw
    from vbbsym.sampling.dyson import sample_dyson as sample_dyson
    from vbbsym.theory.moments.results import position_moment as position_moment
    from vbbsym.theory.moments.results import x_moment as x_moment
    from vbbsym.theory.moments.tables import moment_table as moment_table
    from vbbsym.theory.radicals import closed_form as closed_form
else:

    def __getattr__(name: str) -> object:
        if name in _PUBLIC_MODULES:
            return _import_module(f"{__name__}.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
