"""Itô's lemma at symbolic N, for functions of sums and for the characteristic polynomial.

Both are symmetric observables whose derivative in x_i is one function of x_i for every i, so
that their drift is a single sum plus a sum over pairs.
"""

from typing import NamedTuple

import sympy as sp

from vbbsym.ito.observables import require_analytic, statistics_in, summed, term_of
from vbbsym.ito.ratios import factored
from vbbsym.ito.sums import Product, X, in_the_way, normal_form, vanishes
from vbbsym.symbols import Omega


class Coefficients(NamedTuple):
    """An SDE, written in the positions X and Y."""

    drift: sp.Expr
    pair: sp.Expr
    noise: sp.Expr
    n: sp.Expr
    time: sp.Symbol

    @property
    def is_complex(self) -> bool:
        """Whether the particles leave the real line, as on the unit circle."""
        return sp.Tuple(*self[:3]).has(sp.I) or bool((self.noise**2).is_negative)


def ito_terms(
    sde: Coefficients, first: sp.Expr, second: sp.Expr, explicit: sp.Expr = sp.S.Zero
) -> dict[Product, sp.Expr]:
    """The drift of an observable that has these first and second derivatives in x_i = X.

    The sum of ``explicit`` over the particles is added.
    """
    single = explicit + sde.drift * first + sde.noise**2 * second / 2
    return normal_form(single, sde.pair * first, sde.n)


def in_sums(product: Product, n: sp.Expr) -> sp.Expr:
    """``product`` with p[k] for each sum of powers, and sum signs for the rest."""
    return sp.Mul(*(summed(f, n) for f in product))


def _is_real(term: sp.Expr) -> bool:
    """Wherever it is finite."""
    return bool(term.is_extended_real) or (
        term.is_rational_function(X)
        and not term.has(sp.I)
        and all(symbol.is_real for symbol in term.free_symbols)
    )


def drift_of(sde: Coefficients, observable: sp.Expr) -> sp.Expr:
    """The drift of a function of the time and of statistics, in the same terms."""
    found = statistics_in(observable)
    real = set() if sde.is_complex else {s for s in found if _is_real(term_of(s))}
    require_analytic(observable, found - real)
    sums = {sp.Dummy(real=True) if s in real else sp.Dummy(): s for s in found}
    function = observable.xreplace({statistic: s for s, statistic in sums.items()})

    def slope(s: sp.Dummy, variable: sp.Symbol) -> sp.Expr:
        """Of one particle's share in a statistic."""
        term = term_of(sums[s])
        return term.diff(variable) * (s / term if isinstance(sums[s], sp.Product) else 1)

    def through_sums(f: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        return sp.Add(*(f.diff(s) * slope(s, variable) for s in sums))

    first = through_sums(function, X)
    second = first.diff(X) + through_sums(first, X)
    products = ito_terms(sde, first, second, through_sums(function, sde.time))
    terms = {in_sums(product, sde.n): c.xreplace(sums) for product, c in products.items()}
    strays = [factored(c) * monomial for monomial, c in terms.items() if monomial.has(sp.Sum)]
    if strays and all(isinstance(s, sp.Indexed) for s in found):
        raise in_the_way(sp.Add(*strays), "is not a function of power sums")
    explicit = function.diff(sde.time).xreplace(sums)
    return sp.Add(explicit, *(c * monomial for monomial, c in terms.items()))


def by_monomial(expression: sp.Expr) -> dict[sp.Expr, sp.Expr] | None:
    """The coefficients of a polynomial in the statistics, or None if it is not one."""
    sums = {statistic: sp.Dummy() for statistic in statistics_in(expression)}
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
    """One factored coefficient for each product of statistics."""
    terms = by_monomial(expression)
    if terms is None:
        return factored(expression)
    return sp.Add(*(factored(c) * monomial for monomial, c in terms.items()))


def char_poly_equation(sde: Coefficients, s: sp.Expr, w: sp.Symbol) -> sp.Eq:
    """The linear equation for Omega = E prod (w - x_i)**s."""
    omega, pole = Omega(w, sde.time), 1 / (X - w)
    terms = ito_terms(sde, s * pole, s * (s - 1) * pole**2)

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
        term = sp.Add(*(factored(c) * in_sums(key, sde.n) for key, c in terms.items()))
        raise in_the_way(term, f"multiplies the product, and no derivative in {w} gives it")

    by_order = (zeroth, -first / s, second)
    rate = sp.Add(*(factored(c) * omega.diff(w, k) for k, c in enumerate(by_order)))
    return sp.Eq(omega.diff(sde.time), rate, evaluate=False)
