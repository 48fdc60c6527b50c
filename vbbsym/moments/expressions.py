"""From the entries of tables to SymPy expressions."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import sympy as sp
from flint import fmpq
from mpmath.libmp import dps_to_prec, from_int, from_str, mpf_mul, mpf_pow_int

from vbbsym.moments.closed_forms.formula import COMPLEMENT, Formula, Polynomial
from vbbsym.moments.closed_forms.positions import VARIANCE_BRACKET
from vbbsym.moments.closed_forms.values import Rounded
from vbbsym.moments.special.arb_function import exact_float
from vbbsym.moments.special.float_safe import Unrounded
from vbbsym.moments.special.lattice import LatticeSum
from vbbsym.moments.special.polylog import MultiPolylog
from vbbsym.moments.special.real_variable import RealVariable
from vbbsym.moments.tables.formats import Entry
from vbbsym.symbols import N, T, t, t_f, theta

u = sp.Symbol("u", positive=True)  # t/t_f

_SYMBOLS = {str(symbol): symbol for symbol in (N, T, t, t_f, theta, u)}
_HEADS = {
    "+": sp.Add,
    "*": sp.Mul,
    "^": sp.Pow,
    "list": sp.Tuple,
    "zeta": sp.zeta,
    "polylog": lambda s, z: sp.polylog(s, z, evaluate=False),
}
_SPECIAL = {"MultiPolylog": MultiPolylog, "LatticeSum": LatticeSum}


def _built(formula: Formula, symbols: Mapping[str, sp.Expr]) -> sp.Expr:
    @cache
    def build(part: Formula) -> sp.Expr:
        if isinstance(part, str):
            return symbols[part]
        if not isinstance(part, tuple):
            return sp.Rational(int(fmpq(part).p), int(fmpq(part).q))
        if part is not formula and part == VARIANCE_BRACKET:
            return VarianceBracket(T, t_f)
        if part[0] in _SPECIAL:
            indices = (build(index).doit() for index in part[1:-1])
            return _SPECIAL[part[0]](*indices, Complement(T, t_f))
        return _HEADS[part[0]](*map(build, part[1:]))

    return build(formula)


def _is_special(formula: Formula) -> bool:
    return isinstance(formula, tuple) and (formula[0] in _SPECIAL or any(map(_is_special, formula)))


def _as_lambda(formula: Formula) -> sp.Lambda:
    bound = {name: sp.Symbol(f"_{name}") for name in ("T", "t_f")}
    return sp.Lambda(tuple(bound.values()), _built(formula, bound))


class VarianceBracket(Unrounded):
    """The polylogarithms in the variance, which cancel at large t_f."""

    _formula = _as_lambda(VARIANCE_BRACKET)


class Complement(Unrounded):
    """1 - T, as the argument of a special function."""

    _formula = _as_lambda(COMPLEMENT)

    @staticmethod
    def _as_number(exact: sp.Expr, in_mpmath: bool) -> Any:
        return exact  # the function that takes it needs more than its rounded value


def _float(value: Rounded) -> sp.Expr:
    """A Float that prints as the same digits, however large its exponent."""
    count = len(value.digits)
    bits = dps_to_prec(count)
    scale = mpf_pow_int(from_int(10), value.exponent + 1 - count, 2 * bits + 64)
    mantissa = from_str(value.sign + value.digits, 2 * bits + 64)
    return exact_float(mpf_mul(mantissa, scale, bits, "n"), bits)


def expression(entry: Entry, n: Any = None, **others: sp.Expr) -> sp.Expr:
    """``entry`` in SymPy, with ``n`` for N if it is symbolic, and ``others`` for further names."""
    if isinstance(entry, Rounded):
        return _float(entry)
    symbols = {**_SYMBOLS, **({"N": n} if isinstance(n, sp.Expr) else {}), **others}
    if isinstance(entry, Polynomial):
        return _built(entry.without_cancellation(), symbols)
    if _is_special(entry):  # a position moment, with high powers of these
        symbols |= {name: RealVariable(symbols[name]) for name in ("t", "t_f", "N")}
    return _built(entry, symbols)
