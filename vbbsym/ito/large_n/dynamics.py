"""Itô's lemma for the mean of a function over the particles, at leading order in N.

Each sum over the particles is N times a mean. The noise of a mean dies out as N grows, so the
mean of a product of them is their product.
"""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from vbbsym.ito.closure import Coefficients, in_sums, ito_terms
from vbbsym.ito.ratios import factored, ratios
from vbbsym.ito.sums import NotClosedError, Product, X, in_the_way

G = sp.Function("G")


class NoLimitError(NotClosedError):
    """A term grows with N."""


def size_of(sde: Coefficients) -> sp.Symbol:
    """The symbol that tends to infinity."""
    symbols = sde.n.free_symbols
    if len(symbols) != 1:
        raise ValueError(
            f"the large-N limit needs n to hold one symbol, got n = {sde.n}; "
            "leave N a symbol here, and give it a value only to sample"
        )
    return symbols.pop()


@lru_cache(2**12)
def _limit(coefficient: sp.Expr, size: sp.Symbol) -> sp.Expr | None:
    """As ``size`` grows, for general values of the parameters; None if there is none."""
    if not coefficient.has(size):
        return coefficient
    (value,) = ratios([coefficient], first=[size])
    if any(generator.has(size) for generator in value.generators[1:]):
        large = sp.Dummy(positive=True)
        limit = sp.limit(coefficient.xreplace({size: large}), large, sp.oo)
        return None if limit.has(large, sp.oo, -sp.oo, sp.zoo, sp.nan, sp.AccumBounds) else limit
    above, below = (value.new(part).coefficients() for part in (value.numerator, value.denominator))
    if max(above, default=0) > (top := max(below)):
        return None
    return (above[top] / below[top]).factored() if top in above else sp.S.Zero


def mean_drift(sde: Coefficients, function: sp.Expr) -> dict[Product, sp.Expr]:
    """The drift of the mean of a function of X, as coefficients of products of means."""
    size, limits = size_of(sde), {}
    for product, c in ito_terms(sde, function.diff(X), function.diff(X, 2)).items():
        limit = _limit(c * sde.n ** (len(product) - 1), size)
        if limit is None:
            raise _no_limit(sde, function, factored(c / sde.n) * in_sums(product, sde.n))
        if limit != 0:
            limits[product] = limit
    return limits


def _no_limit(sde: Coefficients, function: sp.Expr, term: sp.Expr) -> NoLimitError:
    size, n = size_of(sde), sde.n
    needs = {
        "the drift": (sde.drift, "1"),
        "the pair force": (sde.pair * n, f"1/{n}"),
        "the square of the noise": (sde.noise**2, f"1/{n}, or at most 1"),
    }
    faults = [
        f"{name} must be of order {order}"
        for name, (part, order) in needs.items()
        if _limit(part, size) is None
    ]
    advice = " and ".join(faults) or f"the pair force must be of order 1/{n}, and the rest bounded"
    return NoLimitError(
        f"there is no limit: the term {term}, in the drift of the mean of "
        f"{function.xreplace({X: sp.Symbol('x')})}, grows with {size}; {advice}. Scale the "
        "coefficients so, or the positions with change_variable, or the time with change_clock",
        term,
    )


def power_in(function: sp.Expr) -> int | None:
    """The k of X**k, if it is positive."""
    base, k = function.as_base_exp()
    return int(k) if base == X and k > 0 else None


def resolvent_rate(sde: Coefficients, w: sp.Symbol, moment: Callable[[int], sp.Expr]) -> sp.Expr:
    """dG/dt, for the mean G of 1/(w - x). The moments that enter it must be known."""
    green, terms = G(w, sde.time), mean_drift(sde, 1 / (w - X))

    def mean(function: sp.Expr, term: sp.Expr) -> sp.Expr:
        base, k = function.as_base_exp()
        if base == X - w:
            return -green.diff(w, -k - 1) / sp.factorial(-k - 1)
        if (power := power_in(function)) is None:
            raise in_the_way(term, "is neither a derivative of G nor a moment")
        try:
            return moment(power)
        except NotClosedError as error:
            reason = (
                f"brings m_{power} into the equation for G, and that moment is unknown, since the "
                f"term {error.term} keeps its own equation open"
            )
            raise in_the_way(term, reason) from error

    by_derivatives: dict[sp.Expr, sp.Expr] = {}
    for product, c in terms.items():
        term = c * in_sums(product, sde.n) / sde.n ** len(product)
        rate = sp.Mul(c, *(mean(function, term) for function in product))
        coefficient, unknown = rate.as_independent(G, as_Add=False)
        by_derivatives[unknown] = by_derivatives.get(unknown, 0) + coefficient
    return sp.Add(*(factored(c) * unknown for unknown, c in by_derivatives.items()))
