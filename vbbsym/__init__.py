"""Exact and numerical tools for non-intersecting Brownian bridges (arXiv:2103.02545).

The public interface is the names in ``__all__`` and the modules ``symbols``, ``exact``,
``testing``, ``reference`` and ``plots``. Everything else is internal and may change.
"""

import sys as _sys
from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from vbbsym._core import saved as _saved

__version__ = "0.2.0"

# Names load on first use, so that exact work never pays for numba, nor numeric work for SymPy.
_HOMES = {
    "Bridge": "_bridge",
    "Derivation": "checking.derivation",
    "Flat": "limit.ends",
    "LimitLaw": "limit.law",
    "Meander": "sampling.meander",
    "NotClosedError": "ito",
    "ParticleSystem": "_system",
    "Verdict": "checking",
    "check": "checking",
    "closed_form": "theory.radicals",
    "compiled": "codegen.formula.function",
    "density": "limit.flat_to_flat",
    "edges": "limit.flat_to_flat",
    "hciz_limit": "limit.hciz",
    "moment_table": "moments.tables.kinds",
    "position_moment": "moments.results",
    "sample_dyson": "sampling.dyson",
    "x_moment": "moments.results",
}
_PUBLIC_MODULES = ("exact", "plots", "reference", "symbols", "testing")

__all__ = [
    "Bridge",
    "Derivation",
    "Flat",
    "LimitLaw",
    "Meander",
    "NotClosedError",
    "ParticleSystem",
    "Verdict",
    "check",
    "closed_form",
    "compiled",
    "density",
    "edges",
    "hciz_limit",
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
    from vbbsym._system import ParticleSystem as ParticleSystem
    from vbbsym.checking import Verdict as Verdict
    from vbbsym.checking import check as check
    from vbbsym.checking.derivation import Derivation as Derivation
    from vbbsym.codegen.formula.function import compiled as compiled
    from vbbsym.ito import NotClosedError as NotClosedError
    from vbbsym.limit.ends import Flat as Flat
    from vbbsym.limit.flat_to_flat import density as density
    from vbbsym.limit.flat_to_flat import edges as edges
    from vbbsym.limit.hciz import hciz_limit as hciz_limit
    from vbbsym.limit.law import LimitLaw as LimitLaw
    from vbbsym.moments.results import position_moment as position_moment
    from vbbsym.moments.results import x_moment as x_moment
    from vbbsym.moments.tables.kinds import moment_table as moment_table
    from vbbsym.sampling.dyson import sample_dyson as sample_dyson
    from vbbsym.sampling.meander import Meander as Meander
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


def _restore(name: str, arguments: tuple[object, ...], keywords: dict[str, object]) -> object:
    """Every pickle calls this, so its name and its signature are part of the file format."""
    return _saved.named(name)(*arguments, **keywords)


_sys.meta_path.append(_saved.FormerModules())
