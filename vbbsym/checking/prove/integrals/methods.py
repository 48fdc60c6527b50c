"""The order in which methods and substitutions are tried on an integral."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from itertools import islice

import sympy as sp
from sympy import Lambda, oo, pi

from vbbsym.checking.prove.definitions import QUOTIENTS
from vbbsym.checking.prove.goal import Goal
from vbbsym.checking.prove.integrals.beta import by_beta
from vbbsym.checking.prove.integrals.exponential import by_exponentials, by_residues
from vbbsym.checking.prove.integrals.integrand import Integrand
from vbbsym.checking.prove.integrals.mellin import by_mellin
from vbbsym.checking.prove.integrals.orthogonal import by_orthogonality
from vbbsym.checking.prove.integrals.primitives import primitives
from vbbsym.checking.prove.integrals.terms import NoMatch
from vbbsym.checking.prove.polynomials import ORTHOGONAL

Found = Iterator[tuple[str, sp.Expr]]  # methods, and the values that they give
_U = sp.Dummy("u")
_CIRCULAR = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)
_GROWING = (sp.exp, sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)
_SIMPLER_SLOPE = (
    *(sp.log, sp.atan, sp.acot, sp.asin, sp.acos, sp.asinh),
    *(sp.atanh, sp.erf, sp.erfc, sp.Si, sp.Ci, sp.Ei),
    *(sp.expint, sp.polylog, sp.uppergamma, sp.lowergamma),
)
_MOST_QUARTERS = 8
_GIVING_UP = (NoMatch, ZeroDivisionError, OverflowError, sp.PolynomialError)


def values(integrand: Integrand, goal: Goal, effort: int = 2) -> Found:
    """The value by each method that applies. Less ``effort`` leaves out the slower ones."""
    if integrand.f == 0:
        yield "a zero integrand", sp.S.Zero
        return
    yield from _tried("exponential integrals", by_exponentials, integrand)
    yield from _tried(
        "orthogonality", lambda i: by_orthogonality(i, lambda w: _first(w, goal, 0)), integrand
    )
    yield from _tried("residues", by_residues, integrand)
    if not integrand.is_analytic:
        if pieces := integrand.pieces():
            yield from _tried(
                "piece by piece", lambda _: sum(_first(p, goal, effort) for p in pieces), integrand
            )
        return
    yield from _by_transforms(integrand)
    yield from _by_folding(integrand, goal)
    waves = [call.args[0] for call in integrand.f.atoms(*_CIRCULAR, *ORTHOGONAL)]
    if any(n.is_integer for wave in waves for n in wave.free_symbols):
        return  # a recurrence in that integer is the better way
    if effort and integrand.converges:
        yield from _by_angle(integrand, goal)
        yield from _by_primitive(integrand, goal, False)
        yield from _by_parts(integrand, goal, effort)
        if effort > 1:
            yield from _by_primitive(integrand, goal, True)


def _tried(name: str, method: Callable[[Integrand], sp.Expr], integrand: Integrand) -> Found:
    value = None
    with suppress(*_GIVING_UP):
        value = method(integrand)
    if value is not None and not (value.has(sp.nan, sp.zoo) and not value.has(sp.Piecewise)):
        yield name, value


def _first(integrand: Integrand, goal: Goal, effort: int) -> sp.Expr:
    for _, value in values(integrand, goal, effort):
        return value
    raise NoMatch


def _by_transforms(integrand: Integrand) -> Found:
    """Substitutions that lead to (0, oo) or to (0, 1)."""
    (low, high), f, x = integrand.ends, integrand.f, integrand.x
    if low is -oo and high is not oo:
        yield from _by_transforms(integrand.mapped(Lambda(_U, -_U), -high, oo, -1))
        return
    if low is -oo and f.has(*_GROWING):
        yield from _on_half_line(integrand.mapped(Lambda(_U, sp.log(_U)), 0, oo))
    if high is not oo:
        yield from _on_unit(integrand.mapped(Lambda(_U, low + (high - low) * _U), 0, 1))
    if low is -oo or low + high == 0:
        half = integrand.with_function(f + f.subs(x, -x)).on(sp.S.Zero, high)
        if integrand.converges:
            yield from _by_transforms(half) if half.f != 0 else [("symmetry", sp.S.Zero)]
    elif high is oo:
        shifted = integrand.mapped(Lambda(_U, low + _U), 0, oo)
        yield from _on_half_line(shifted)
        if integrand.outside.is_positive(low):
            yield from _on_unit(integrand.mapped(Lambda(_U, low / _U), 0, 1, -1))
        if f.has(*_GROWING):
            yield from _on_unit(shifted.mapped(Lambda(_U, -sp.log(_U)), 0, 1, -1), False)
        if low == 0 and _is_even(integrand):
            whole = integrand.with_function(f / 2).on(-oo, oo)
            yield from _tried("residues", by_residues, whole)
            if f.has(*_GROWING):
                yield from _on_half_line(whole.mapped(Lambda(_U, sp.log(_U)), 0, oo))


def _is_even(integrand: Integrand) -> bool:
    whole = integrand.on(-oo, oo)
    with suppress(*_GIVING_UP):
        return whole.region.vanishes(whole.f - whole.f.subs(whole.x, -whole.x))
    return False


def _without_hyperbolics(integrand: Integrand) -> Integrand:
    """cosh(log(u)) and the like as powers of u."""
    f = integrand.f.replace(
        lambda call: isinstance(call, _GROWING[1:]) and call.has(sp.log),
        lambda c: c.rewrite(sp.exp),
    )
    x = integrand.x
    powers = {
        e: x**c * sp.exp(sp.expand(e.exp) - c * sp.log(x))
        for e in f.atoms(sp.exp)
        if (c := sp.expand(e.exp).coeff(sp.log(x))) != 0 and not c.has(x)
    }
    return integrand.with_function(f.xreplace(powers))


def _on_half_line(integrand: Integrand) -> Found:
    yield from _tried("a Mellin transform", by_mellin, _without_hyperbolics(integrand))


def _on_unit(integrand: Integrand, may_unfold: bool = True) -> Found:
    integrand = _without_hyperbolics(integrand)
    mirrored = integrand.mapped(Lambda(_U, 1 - _U), 0, 1, -1)
    for option in (integrand, mirrored):
        yield from _tried("a beta integral", by_beta, option)
        if may_unfold:
            yield from _on_half_line(option.mapped(Lambda(_U, sp.exp(-_U)), 0, oo, -1))
    yield from _tried("a beta integral", by_beta, integrand.mapped(Lambda(_U, sp.sqrt(_U)), 0, 1))
    yield from _on_half_line(integrand.mapped(Lambda(_U, _U / (1 + _U)), 0, oo))


def _by_folding(integrand: Integrand, goal: Goal) -> Found:
    """Whole quarter periods are laid on the first, where sin(x)**2 serves as the variable."""
    x, outside = integrand.x, integrand.outside
    waves = [c.args[0] for c in integrand.f.atoms(*_CIRCULAR) if c.has(x)]
    rates = [rate for wave in waves if not (rate := wave.diff(x)).has(x) and rate.is_number]
    if not rates or any(end.is_infinite for end in integrand.ends):
        return
    rate = abs(reduce(sp.gcd, rates))
    first, last = (outside.normal(2 * rate * end / pi) for end in integrand.ends)
    if not (first.is_Integer and last.is_Integer and 0 < last - first <= _MOST_QUARTERS):
        return
    quarters = [
        integrand.mapped(
            Lambda(_U, (j * pi / 2 + (pi / 2 - _U if j % 2 else _U)) / rate),
            0,
            pi / 2,
            (-1) ** (j % 2),
        )
        for j in range(first, last)
    ]
    if not (integrand.converges or all(quarter.converges for quarter in quarters)):
        return
    folded = quarters[0].with_function(sp.Add(*(q.f.subs(q.x, quarters[0].x) for q in quarters)))
    unit = Integrand.of(sp.S.One, x, sp.S.Zero, sp.S.One, outside)
    u, v = folded.x, unit.x
    f = folded.f.replace(lambda c: type(c) in QUOTIENTS, lambda c: QUOTIENTS[type(c)](*c.args))
    f = sp.expand_trig(f).xreplace({sp.sin(u): sp.sqrt(v), sp.cos(u): sp.sqrt(1 - v)})
    f /= 2 * sp.sqrt(v) * sp.sqrt(1 - v)
    with suppress(*_GIVING_UP):
        for option in dict.fromkeys(
            [f, unit.region.with_span(u, folded.region.domain[u]).normal(f)]
        ):
            if option == 0:
                yield "symmetry", option
            elif not option.has(u):
                yield from _on_unit(unit.with_function(option))


def _by_angle(integrand: Integrand, goal: Goal) -> Found:
    """x = cos(u), for Chebyshev's polynomials and the inverse sine."""
    x, (low, high) = integrand.x, integrand.ends
    if not (integrand.f.has(sp.chebyshevt, sp.chebyshevu, sp.asin, sp.acos) and high == 1):
        return
    if low in (0, -1):
        u = sp.Dummy()
        squares = {
            1 - x**2: sp.sin(u),
            1 - x: sp.sqrt(2) * sp.sin(u / 2),
            1 + x: sp.sqrt(2) * sp.cos(u / 2),
        }
        roots = {
            p: squares[p.base] ** (2 * p.exp)
            for p in integrand.f.atoms(sp.Pow)
            if p.base in squares
        }
        f = integrand.f.xreplace({sp.acos(x): u, sp.asin(x): pi / 2 - u, **roots})
        turned = integrand.with_function(f).mapped(Lambda(_U, sp.cos(_U)), 0, sp.acos(low), -1)
        yield from values(
            turned.with_function(turned.region.normal(turned.f.subs(u, turned.x))), goal, 1
        )


def _by_primitive(integrand: Integrand, goal: Goal, thorough: bool) -> Found:
    for primitive in primitives(integrand, goal, thorough):
        if (value := integrand.rise(primitive)) is not None:
            yield "a primitive", value


def _by_parts(integrand: Integrand, goal: Goal, effort: int) -> Found:
    x, factors = integrand.x, sp.Mul.make_args(integrand.f)
    simpler = [u for u in factors if isinstance(u.as_base_exp()[0], _SIMPLER_SLOPE) and u.has(x)]
    powers = [u for u in factors if u.as_base_exp()[0] == x and u.is_polynomial(x)]
    for u in simpler[:1] or powers * (len(factors) > 1):
        rest = integrand.with_function(integrand.f / u)
        for primitive in primitives(rest, goal, effort > 1):
            constants = [end.limit(primitive) for end in integrand.approaches]
            for v in (primitive - c for c in dict.fromkeys([0, *constants]) if c is not None):
                if (edge := integrand.rise(u * v)) is not None:
                    remaining = integrand.with_function(v * u.diff(x))
                    for name, rest_value in islice(values(remaining, goal, effort - 1), 1):
                        yield f"{name} after parts", edge - rest_value
                    return
            break
