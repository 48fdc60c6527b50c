"""Closed forms of hypergeometric series."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import permutations

import sympy as sp
from sympy import gamma, hyper, pi

from vbbsym.checking.budget import attempt
from vbbsym.checking.prove import series
from vbbsym.checking.prove.asymptotics import Approach
from vbbsym.checking.prove.continuation import slit_radius
from vbbsym.checking.prove.equations import by_equation
from vbbsym.checking.prove.genericity import avoids_poles, is_count, is_rarely_zero
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.listed import Unlisted, admitted
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.smoothness import avoids_cut
from vbbsym.checking.prove.structure import between, counting, is_below, outer

_HALF = sp.S.Half
_SECONDS = 1.5  # for SymPy's guess


def by_summation(goal: Goal) -> Proof | None:
    """By the classical theorems, or as Lerch's function."""
    return _by_forms(goal, "summation theorems", lambda call: _summed(call, goal.region))


def by_verified_table(goal: Goal) -> Proof | None:
    """By a closed form that SymPy guesses, and the series' differential equation proves."""
    return _by_forms(goal, "a closed form that solves the equation", lambda c: _guessed(c, goal))


def by_unrolling(goal: Goal) -> Proof | None:
    """A series that ends is a finite sum."""
    return _by_forms(goal, "finite sums", lambda call: _unrolled(call, goal.region))


def _by_forms(goal: Goal, method: str, form: Callable[[hyper], sp.Expr | None]) -> Proof | None:
    found = {c: value for c in outer(goal.expr, hyper) if (value := form(c)) is not None}
    return by(method, [goal.prove(goal.expr.xreplace(found))]) if found else None


def in_closed_form(expr: sp.Expr, goal: Goal) -> sp.Expr:
    """With as few series as can be."""
    for call in outer(expr, hyper):
        value = _summed(call, goal.region)
        value = _guessed(call, goal) if value is None else value
        expr = expr if value is None else expr.xreplace({call: value})
    return expr.xreplace({call: goal.region.normal(call) for call in outer(expr, sp.lerchphi)})


def _summed(call: hyper, region: Region) -> sp.Expr | None:
    uppers, lowers, z = list(call.ap), list(call.bq), call.argument
    if not all(avoids_poles(b, region) for b in lowers):
        return None
    if not (uppers or lowers):
        return sp.exp(z)
    if len(uppers) == 1 and not lowers:
        is_zero = z == 1 and region.is_positive(-uppers[0])
        return sp.S.Zero if is_zero else (1 - z) ** -uppers[0] if z != 1 else None
    if any(a.is_Integer and -50 < a <= 0 for a in uppers):
        return _unrolled(call, region)
    value = next(_by_theorems(uppers, lowers, z, region), None)
    return _of_rational_terms(uppers, lowers, z, region) if value is None else value


def _by_theorems(uppers: list, lowers: list, z: sp.Expr, region: Region) -> Iterator[sp.Expr]:
    """Those of Vandermonde, Gauss, Kummer, Bailey and Dixon (DLMF 15.4 and 16.4)."""

    def same(a: sp.Expr, b: sp.Expr) -> bool:
        return region.vanishes(a - b)

    if (len(uppers), len(lowers)) == (2, 1):
        (c,) = lowers
        for a, b in permutations(uppers):
            if z == 1 and is_count(-a, region):
                yield sp.rf(c - b, -a) / sp.rf(c, -a)
            if z == 1 and region.is_positive(region.real_part(c - a - b)):
                yield gamma(c) * gamma(c - a - b) / (gamma(c - a) * gamma(c - b))
            if z == -1 and same(c, 1 + a - b):
                yield sp.sqrt(pi) * gamma(c) / (2**a * gamma((a + 1) / 2) * gamma(1 + a / 2 - b))
            if z == _HALF and same(2 * c, a + b + 1):
                yield sp.sqrt(pi) * gamma(c) / (gamma((a + 1) / 2) * gamma((b + 1) / 2))
            if z == _HALF and same(a + b, 1):
                yield (
                    2 ** (1 - c)
                    * sp.sqrt(pi)
                    * gamma(c)
                    / (gamma((a + c) / 2) * gamma((b + c) / 2))
                )
    if (len(uppers), len(lowers), z) == (3, 2, 1):
        for a, b, c in permutations(uppers):
            margins = [1 + a, 1 + a / 2 - b - c]
            if (
                same(lowers[0], 1 + a - b)
                and same(lowers[1], 1 + a - c)
                and all(map(region.is_positive, margins))
            ):
                above = [1 + a / 2, *lowers, margins[1]]
                below = [1 + a, 1 + a / 2 - b, 1 + a / 2 - c, 1 + a - b - c]
                yield sp.Mul(*map(gamma, above)) / sp.Mul(*map(gamma, below))


def _of_rational_terms(uppers: list, lowers: list, z: sp.Expr, region: Region) -> sp.Expr | None:
    """Where the parameters above and below pair off with whole differences."""
    if len(uppers) != len(lowers) + 1 or not all(avoids_poles(a, region) for a in uppers):
        return None
    decay = sp.Add(*lowers) + 1 - sp.Add(*uppers)
    if not (avoids_cut(1 - z, region) or series.converges(z, decay, region)):
        return None
    k, term, left = sp.Dummy("k", integer=True), sp.S.One, list(uppers)
    for b in [*lowers, sp.S.One]:
        a = next((a for a in left if region.normal(a - b).is_Integer), None)
        if a is None:
            return None
        left.remove(a)
        term *= sp.rf(b + k, region.normal(a - b)) / sp.rf(b, region.normal(a - b))
    return series.of_rational(term, z, k, sp.S.Zero, counting(region, k, sp.S.Zero, sp.oo))


def _unrolled(call: hyper, region: Region) -> sp.Expr | None:
    lengths = [-a for a in call.ap if is_count(-a, region)]
    if not lengths:
        return None
    k, n = sp.Dummy("k", integer=True), lengths[0]
    if not all(avoids_poles(b, region) or region.is_positive(1 - b - n) for b in call.bq):
        return None
    above, below = (sp.Mul(*(sp.rf(c, k) for c in row)) for row in (call.ap, call.bq))
    return sp.Sum(above / below * call.argument**k / sp.factorial(k), (k, 0, n))


def _guessed(call: hyper, goal: Goal) -> sp.Expr | None:
    region, z = goal.region, call.argument
    if len(call.ap) > len(call.bq) + 1 or any(c.is_integer and not c.is_number for c in call.ap):
        return None
    way = -1 if region.is_positive(-z) else 1
    top = sp.S.One if way > 0 and len(call.ap) > len(call.bq) else sp.oo
    w, wider = between(region, sp.S.Zero, top)
    general = hyper(call.ap, call.bq, way * w)
    if (guess := attempt(_SECONDS, sp.hyperexpand, general)) is None or guess.has(hyper):
        return None
    try:
        guess = admitted(guess.replace(sp.exp_polar, sp.exp), {}, wider)
    except Unlisted:
        return None
    if by_equation(replace(goal, expr=general - guess, region=wider, is_claim=False)) is None:
        return None
    if z == top:  # by Abel's theorem
        is_finite = region.is_positive(sp.Add(*call.bq) - sp.Add(*call.ap))
        return Approach(w, top, -1, wider, is_generic=True).limit(guess) if is_finite else None
    is_inside = is_below(sp.S.Zero, way * z, region) and is_below(way * z, top, region)
    if is_inside or (
        is_rarely_zero(z * (1 - z), region) and slit_radius(general - guess, w) is not None
    ):
        return guess.subs(w, way * z)
    return None
