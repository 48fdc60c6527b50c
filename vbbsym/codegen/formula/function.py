"""``compiled``, and the function that it returns."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import positive, shown
from vbbsym._core.arrays import Reals, blockwise, real_array
from vbbsym._core.progress import progress
from vbbsym._core.saved import Recipe, recipe
from vbbsym._core.threads import thread_count
from vbbsym.checking import arguments
from vbbsym.checking.domain import Domain, domain_of
from vbbsym.codegen.formula import validation
from vbbsym.codegen.formula.exactly import exact_value
from vbbsym.codegen.formula.rewriting import forms
from vbbsym.codegen.formula.source import loop_source
from vbbsym.codegen.formula.vocabulary import in_primitives
from vbbsym.codegen.loading import load

MAX_ARGUMENTS = 30
MAX_OPERATIONS = 3000
_DOUBT = 1e-8  # a value whose error bound exceeds this share of it is computed again in Arb


def compiled(
    args: sp.Symbol | Sequence[sp.Symbol],
    expr: Any,
    *,
    where: Mapping[sp.Symbol, Any] | None = None,
    rtol: float = 1e-12,
) -> "Compiled":
    """The real formula ``expr`` as a fast function of ``args``, validated against mpmath.

    It is called as the result of ``sympy.lambdify`` is, with numbers or arrays that broadcast.
    ``where`` gives ranges, as for ``check``; where a range is open, the validation goes from 1e-8
    to 1e4. If the formula as written errs by more than ``rtol`` there, stabler forms are tried, and
    a ``RuntimeWarning`` names the worst point if none is good enough.

    At every call the kernel also bounds its own rounding error. A value that may have fewer than
    eight right digits is computed again, slowly, in ball arithmetic.

    >>> x = sp.Symbol("x", real=True)
    >>> f = compiled(x, (1 - sp.cos(x)) / x**2, where={x: (0, 1)})
    >>> f([1e-9, 1]).round(12).tolist(), f.error < 1e-14
    ([0.5, 0.459697694132], True)
    """
    symbols, rtol = _symbols(args), positive("rtol", rtol)
    formula = _formula(expr, symbols)
    truth = validation.table(symbols, formula, _domain(symbols, where))
    if not truth:
        raise ValueError(
            f"found no point at which {shown(expr)} is real and within the range of doubles; "
            "give the ranges in `where`"
        )
    points, values = np.array(list(truth)).T, np.array(list(truth.values()))
    made_by = recipe("compiled", symbols, expr, where=where and dict(where), rtol=rtol)
    trials: dict[sp.Expr, tuple[int, Compiled]] = {}
    for form in forms(formula):
        if form not in trials:
            function = Compiled(
                symbols,
                formula,
                loop_source(symbols, in_primitives(form), max(rtol, _DOUBT)),
                made_by,
            )
            trials[form] = function._validate(points, values, rtol), function
            if not trials[form][0]:
                break
    best = min(trials.values(), key=lambda trial: (trial[1].error > rtol, trial[0]))[1]
    if best.error > rtol:
        warnings.warn(
            f"the compiled formula has a relative error of {best.error:.2g} at "
            f"{_described(best.worst_point)}, above rtol = {rtol:g}; narrow `where`, rewrite the "
            "formula or raise rtol",
            RuntimeWarning,
            stacklevel=2,
        )
    return best


class Compiled:
    """What ``compiled`` returns. It gives doubles, and nan where the formula has no real value."""

    source: str  #: The module that numba compiled.
    error: float  #: The worst relative error that the validation saw.
    worst_point: dict[sp.Symbol, float]  #: Where it saw it.

    def __init__(
        self, symbols: list[sp.Symbol], formula: sp.Expr, source: str, made_by: Recipe
    ) -> None:
        self._symbols, self._formula, self._made_by = symbols, formula, made_by
        self.source, self._loop = source, load(source).loop

    def __call__(self, *values: ArrayLike, threads: int | None = None) -> Reals:
        """The formula at ``values``. Large arrays use ``threads``, by default one for each core."""
        arrays = self._arrays(values)
        out = self._in_doubles(arrays, thread_count(threads))
        if missing := self._mend(arrays, out):
            message = f"the formula has no real value at {_described(missing)}; the result is nan"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return out[()]

    def _arrays(self, values: Sequence[ArrayLike]) -> Sequence[NDArray]:
        if len(values) != len(self._symbols):
            raise TypeError(f"the function takes the arguments {self._symbols}, got {len(values)}")
        arrays = [real_array(str(x), value) for x, value in zip(self._symbols, values, strict=True)]
        try:
            return np.broadcast_arrays(*arrays)
        except ValueError:
            shapes = ", ".join(str(array.shape) for array in arrays)
            raise ValueError(f"the arguments must broadcast, got the shapes {shapes}") from None

    def _in_doubles(self, arrays: Sequence[NDArray], threads: int) -> NDArray:
        out = np.empty(arrays[0].shape)
        blockwise(self._loop, *arrays, out, threads=threads)
        return out

    def _mend(self, arrays: Sequence[NDArray], out: NDArray) -> dict[sp.Symbol, float]:
        """Compute the doubtful values in Arb, and return a point that has none, if there is one."""
        doubtful, missing = np.flatnonzero(np.isnan(out)), {}
        points = np.array([array.flat[doubtful] for array in arrays], float).T
        given = ~np.isnan(points).any(axis=1)
        with progress("Evaluating in ball arithmetic", given.sum()) as advance:
            for index, point in zip(doubtful[given], points[given].tolist(), strict=True):
                out.flat[index] = exact_value(self._formula, self._symbols, point)
                if np.isnan(out.flat[index]):
                    missing = dict(zip(self._symbols, point, strict=True))
                advance()
        return missing

    def _validate(self, points: NDArray, truth: NDArray, rtol: float) -> int:
        """Record the error, and count the points at which the doubles alone fall short."""
        out = self._in_doubles(list(points), 1)
        doubtful = np.isnan(out)
        self._mend(list(points), out)
        with np.errstate(over="ignore"):
            errors = np.abs(out - truth) / np.maximum(np.abs(truth), 1e-270)
        errors[np.isnan(errors)] = np.inf
        self.error = float(errors.max())
        self.worst_point = dict(
            zip(self._symbols, points[:, errors.argmax()].tolist(), strict=True)
        )
        return int((doubtful | (errors > rtol)).sum())

    def __reduce__(self) -> Recipe:
        return self._made_by

    def __repr__(self) -> str:
        names = ", ".join(map(str, self._symbols))
        return f"<compiled ({names}) -> {shown(self._formula)}, error {self.error:.1g}>"


def _described(point: Mapping[sp.Symbol, float]) -> str:
    return ", ".join(f"{symbol} = {value!r}" for symbol, value in point.items())


def _symbols(args: Any) -> list[sp.Symbol]:
    symbols = list(args) if isinstance(args, list | tuple | sp.Tuple) else [args]
    if not all(isinstance(symbol, sp.Symbol) for symbol in symbols):
        raise TypeError(f"args must be a SymPy symbol or a list of them, got {shown(args)}")
    if not 1 <= len(set(symbols)) == len(symbols) <= MAX_ARGUMENTS:
        raise ValueError(f"args must be 1 to {MAX_ARGUMENTS} distinct symbols, got {shown(args)}")
    return symbols


def _formula(expr: Any, symbols: list[sp.Symbol]) -> sp.Expr:
    given = arguments.expression("expr", expr)
    if given.is_Matrix:
        raise TypeError("expr must be one formula, not a matrix; compile each entry")
    if others := sorted(map(str, given.free_symbols - set(symbols))):
        twins = " (SymPy tells symbols of one name apart by their assumptions)"
        raise ValueError(
            f"expr holds {', '.join(others)}, which args does not list"
            + twins * bool(set(others) & set(map(str, symbols)))
        )
    formula = in_primitives(given)
    if (size := len(set(sp.preorder_traversal(formula)))) > MAX_OPERATIONS:
        raise ValueError(f"expr has {size} distinct parts, and the limit is {MAX_OPERATIONS}")
    return formula


def _domain(symbols: list[sp.Symbol], where: Any) -> Domain:
    domain = domain_of(symbols, arguments.spans(where, set(symbols)), set())
    return {
        x: replace(span, kind="real") if span.kind == "complex" else span
        for x, span in domain.items()
    }
