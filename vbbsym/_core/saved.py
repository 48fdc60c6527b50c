"""Pickles that outlive the layout of the source.

A public object pickles as ``vbbsym._restore(its public name, its arguments)``, and names no module.
Pickles of version 0.1.0 name the modules of that version, which ``FormerModules`` stands in for.
"""

import copyreg
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

Recipe = tuple[Any, ...]  # what ``__reduce__`` returns

# Where each name that a pickle may hold lives today. A name here is part of the file format: its
# home may change, but it must keep taking the arguments that it was ever saved with.
HOMES = {
    "Bridge": "_bridge",
    "CentralMoment": "moments.results",
    "ClosedForm": "theory.radicals.form",
    "Complement": "moments.expressions",
    "Derivation": "checking.derivation.chain",
    "Differential": "ito.system",
    "Estimate": "sampling.statistics",
    "Flat": "limit.ends",
    "LargeNLimit": "ito.large_n.limit",
    "LatticeSum": "moments.special.lattice",
    "LimitLaw": "limit.law",
    "Meander": "sampling.meander",
    "MomentTable": "moments.tables.moment_table",
    "MultiPolylog": "moments.special.polylog",
    "NotClosedError": "ito.sums",
    "Note": "checking.derivation.entries",
    "ParticleSystem": "_system",
    "ProductSum": "moments.special.product_sum",
    "RawMoment": "moments.results",
    "RealVariable": "moments.special.real_variable",
    "Statistics": "sampling.statistics",
    "Step": "checking.derivation.entries",
    "VarianceBracket": "moments.expressions",
    "Verdict": "checking.verdict",
    "XLaw": "limit.x_law",
    "compiled": "codegen.formula.function",
    "covariance_table": "moments.tables.kinds",
    "expansion_table": "moments.tables.kinds",
    "moment_table": "moments.tables.kinds",
}

# The modules that pickles of version 0.1.0 name and that are gone, by package.
_FORMER = {
    "": "algebra kernels laws",
    "algebra": "checking conjugate_pair derivation particles",
    "algebra.checking": "verdict",
    "algebra.derivation": "chain entries",
    "algebra.particles": "closure sums system",
    "kernels": "limit_fields limit_flat limit_series",
    "laws": "ends flat_density limit_law reduction shapes x_law",
    "laws.shapes": "atomic base flat resting",
    "theory.moments": "expressions formats formula lattice numeric polylog positions product_sum "
    "results table tables",
    "theory.radicals": "balanced",
}


def named(name: str) -> Callable[..., Any]:
    """What ``name`` stands for in a pickle: a key of ``HOMES``, or a method such as Bridge.flat."""
    owner, _, method = name.partition(".")
    if owner not in HOMES:
        raise ValueError(f"this pickle holds a {name}, which needs a later version of vbbsym")
    found = getattr(import_module(f"vbbsym.{HOMES[owner]}"), owner)
    return getattr(found, method) if method else found


def recipe(name: str, /, *arguments: object, **keywords: object) -> Recipe:
    """The ``__reduce__`` of the object that ``name(*arguments, **keywords)`` makes."""
    return sys.modules["vbbsym"]._restore, (name, arguments, keywords)


def by_name(thing: object, name: str, /, *arguments: object, **keywords: object) -> Recipe:
    """As ``recipe``, unless ``thing`` is of a user's subclass, which only its state can rebuild."""
    if type(thing).__module__.partition(".")[0] == "vbbsym":
        return recipe(name, *arguments, **keywords)
    inherited: tuple[Any, ...] = getattr(thing, "__getnewargs__", tuple)()
    return copyreg.__newobj__, (type(thing), *inherited), thing.__getstate__()  # type: ignore[attr-defined]


def by_fields(thing: Any) -> Recipe:
    """``__reduce__`` for a dataclass or a named tuple."""
    names = getattr(thing, "_fields", None) or thing.__dataclass_fields__
    return by_name(thing, type(thing).__name__, **{name: getattr(thing, name) for name in names})


def by_args(expression: Any) -> Recipe:
    """``__reduce__`` for a SymPy expression."""
    return by_name(expression, type(expression).__name__, *expression.__getnewargs__())


class Remains:
    """An internal object of version 0.1.0, as plain data. Its owner reads its arguments from it."""

    fields: tuple[Any, ...]  # of a named tuple

    def __new__(cls, *fields: Any) -> "Remains":
        remains = super().__new__(cls)
        remains.fields = fields
        return remains


class FormerModules:
    """The last finder on ``sys.meta_path``, which supplies the modules of ``_FORMER``."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        root, _, inner = name.partition(".")
        package, _, module = inner.rpartition(".")
        if root == "vbbsym" and module in _FORMER.get(package, "").split():
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = _former


def _former(name: str) -> Callable[..., Any]:
    if name.startswith("__"):
        raise AttributeError(name)
    return named(name) if name in HOMES else Remains
