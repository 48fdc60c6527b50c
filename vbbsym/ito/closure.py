"""Itô's lemma at symbolic N, for functions of power sums and for the characteristic polynomial.

Both are symmetric observables whose derivative in x_i is one function of x_i for every i, so
that their drift is a single sum plus a sum over pairs.
"""

from typing import NamedTuple

import sympy as sp

from vbbsym.ito.ratios import factored
from vbbsym.ito.sums import (
    Product,
    X,
    in_the_way,
    normal_form,
    vanishes,
    written_out,
)
from vbbsym.symbols import Omega, p

MAX_POWER = 200


class Coefficients(NamedTuple):
    """An SDE, written in the positions X and Y."""

    drift: sp.Expr
    pair: sp.Expr
    noise: sp.Expr
    n: sp.Expr
    time: sp.Symbol


def _ito(sde: Coefficients, first: sp.Expr, second: sp.Expr) -> dict[Product, sp.Expr]:
    """The drift of an observable that has these first and second derivatives in x_i = X."""
    return normal_form(sde.drift * first + sde.noise**2 * second / 2, sde.pair * first, sde.n)


def power_sums_in(expression: sp.Expr) -> set[sp.Indexed]:
    return {atom for atom in expression.atoms(sp.Indexed) if atom.base == p}


def power_of(power_sum: sp.Indexed) -> int:
    k = power_sum.indices[0]
    if len(power_sum.indices) > 1 or not k.is_Integer or abs(k) > MAX_POWER:
        raise ValueError(
            f"the k of p[k] must be a whole number from {-MAX_POWER} to {MAX_POWER}, "
            f"got {power_sum}"
        )
    return int(k)


def _summed(product: Product, n: sp.Expr) -> sp.Expr:
    """``product`` with p[k] for each sum of powers, and sum signs for the rest."""
    powers = (f.as_base_exp() for f in product)
    return sp.Mul(*(p[k] if base == X else written_out((base**k,), n) for base, k in powers))


def power_sum_drift(sde: Coefficients, observable: sp.Expr) -> sp.Expr:
    """The drift of a function of the time and the power sums p[k], in the same terms."""
    sums = {sp.Dummy(real=True): power_sum for power_sum in power_sums_in(observable)}
    function = observable.xreplace({power_sum: s for s, power_sum in sums.items()})

    def derivative(f: sp.Expr) -> sp.Expr:
        return f.diff(X) + sum(f.diff(s) * (X ** power_of(sums[s])).diff(X) for s in sums)

    first = derivative(function)
    terms = {_summed(key, sde.n): c for key, c in _ito(sde, first, derivative(first)).items()}
    terms = {monomial: c.xreplace(sums) for monomial, c in terms.items()}
    strays = [factored(c) * monomial for monomial, c in terms.items() if monomial.has(sp.Sum)]
    if strays:
        raise in_the_way(sp.Add(*strays), "is not a function of power sums")
    explicit = function.diff(sde.time).xreplace(sums)
    return sp.Add(explicit, *(c * monomial for monomial, c in terms.items()))


def by_monomial(expression: sp.Expr) -> dict[sp.Expr, sp.Expr] | None:
    """The coefficients of a polynomial in the power sums, or None if it is not one."""
    sums = {power_sum: sp.Dummy() for power_sum in power_sums_in(expression)}
    if not sums:
        return {sp.S.One: expression}
    polynomial = expression.xreplace(sums).as_poly(*sums.values())
    if polynomial is None:
        return None
    return {
        sp.Mul(*(s**k for s, k in zip(sums, powers, strict=True))): coefficient
        for powers, coefficient in polynomial.terms()
    }


def tidy(expression: sp.Expr) -> sp.Expr:
    """One factored coefficient for each product of power sums."""
    terms = by_monomial(expression)
    if terms is None:
        return factored(expression)
    return sp.Add(*(factored(c) * monomial for monomial, c in terms.items()))


def char_poly_equation(sde: Coefficients, s: sp.Expr, w: sp.Symbol) -> sp.Eq:
    """The linear equation for Omega = E prod (w - x_i)**s."""
    omega, pole = Omega(w, sde.time), 1 / (X - w)
    terms = _ito(sde, s * pole, s * (s - 1) * pole**2)

    # Before averaging, Omega'/Omega = -s S and Omega''/Omega = s**2 S**2 - s S2, where S and S2
    # are the sums of `pole` and its square.
    zeroth = terms.pop((), sp.S.Zero)
    first = terms.pop((pole,), sp.S.Zero)
    square = terms.pop((pole, pole), sp.S.Zero)
    double = terms.pop((pole**2,), sp.S.Zero)
    if s == 0:
        return sp.Eq(omega.diff(sde.time), 0)
    if sde.n == 1 and s != 1:  # one particle has S2 = S**2
        second = double / (s * (s - 1))
    else:
        second = square / s**2
        if not vanishes(double + s * second):
            terms[(pole**2,)] = double + s * second
    if terms:
        term = sp.Add(*(factored(c) * _summed(key, sde.n) for key, c in terms.items()))
        raise in_the_way(term, f"multiplies the product, and no derivative in {w} gives it")

    by_order = (zeroth, -first / s, second)
    rate = sp.Add(*(factored(c) * omega.diff(w, k) for k, c in enumerate(by_order)))
    return sp.Eq(omega.diff(sde.time), rate, evaluate=False)
