"""How each elementary function is written in terms of ``Exp`` and ``Log``."""

from collections.abc import Callable

import sympy as sp
from sympy import I, pi
from sympy.core.relational import Relational

from vbbsym.checking.prove import binders, families, special, zetas
from vbbsym.checking.prove.definitions import AWAY_FROM_ZERO, DEFINITIONS, QUOTIENTS
from vbbsym.checking.prove.genericity import REAL_ENTIRE, is_rarely_zero
from vbbsym.checking.prove.polar import polar, whole_turns
from vbbsym.checking.prove.polynomials import POLYNOMIALS
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Signs,
)
from vbbsym.checking.prove.signs import floor_on
from vbbsym.checking.prove.smoothness import avoids_cut
from vbbsym.checking.prove.tower import Exp, Log

_CONSTANTS = {sp.E: Exp(1), sp.GoldenRatio: (1 + sp.sqrt(5)) / 2}
_TRUE_FOR = {"<": NEGATIVE, "<=": NONPOSITIVE, ">": POSITIVE, ">=": NONNEGATIVE}
_TRUE_FOR |= {"==": ZERO, "!=": ANY - ZERO}
# Real on the real axis, and with no cut.
_SYMMETRIC = (*REAL_ENTIRE, *QUOTIENTS, *POLYNOMIALS, sp.gamma, sp.factorial, sp.beta)


def rewritten(node: sp.Expr, region: Region) -> sp.Expr:
    """An expression equal to ``node`` on ``region``; ``node`` itself if it is a generator."""
    kind = type(node)
    if node.is_Atom or kind is Log:
        return _CONSTANTS.get(node, node)
    if kind in DEFINITIONS:
        return DEFINITIONS[kind](*node.args)
    is_step = kind is sp.sign and region.is_real(node.args[0])
    if kind in AWAY_FROM_ZERO and not is_step and region.is_nonzero(node.args[0]):
        return AWAY_FROM_ZERO[kind](node.args[0])
    result = RULES[kind](node, region) if kind in RULES else None
    return _kernel(node, region) if result is None else result


def _kernel(node: sp.Expr, region: Region) -> sp.Expr:
    """One representative for all the calls of a function that have equal arguments."""
    known = region.kernels.setdefault(type(node), [])
    if node in known:
        return node
    if node.is_Function and not isinstance(node, Log | sp.Piecewise):
        tidy = node.func(*(_tidied(part, region) for part in node.args))
        if tidy != node and not isinstance(tidy, type(node)):  # as in erf(-x) = -erf(x)
            known += [call for call in tidy.atoms(type(node)) if call not in known]
            return tidy
    for other in known:
        if _same(node, other, region):
            return other
    known.append(node)
    return node


def _tidied(part: sp.Basic, region: Region) -> sp.Basic:
    plain = isinstance(part, sp.Expr) and part.is_rational_function()
    return region.normal(part) if plain else part


def _same(a: sp.Basic, b: sp.Basic, region: Region) -> bool:
    if a == b or len(a.args) != len(b.args) or not (a.is_Function or isinstance(a, sp.Tuple)):
        return a == b or (isinstance(a, sp.Subs | sp.Derivative) and _same_value(a, b, region))
    return all(_same_value(x, y, region) for x, y in zip(a.args, b.args, strict=True))


def _same_value(a: sp.Basic, b: sp.Basic, region: Region) -> bool:
    if a == b or (a.is_Atom and b.is_Atom):
        return a == b
    if isinstance(a, sp.Subs) and isinstance(b, sp.Subs) and len(a.point) == len(b.point):
        renamed = b.expr.xreplace(dict(zip(b.variables, a.variables, strict=True)))
        return renamed == a.expr and _same(a.point, b.point, region)
    if isinstance(a, sp.Derivative) and isinstance(b, sp.Derivative):
        return (
            a.expr == b.expr
            and dict(a.variable_count) == dict(b.variable_count)
            and len(a.variable_count) == len(b.variable_count) == len(dict(a.variable_count))
        )
    if isinstance(a, sp.Tuple) and isinstance(b, sp.Tuple):
        return _same(a, b, region)
    if not (isinstance(a, sp.Expr) and isinstance(b, sp.Expr)):
        return False
    return region.looks_zero(a - b) and region.vanishes(a - b)


def _power(node: sp.Expr, region: Region) -> sp.Expr | None:
    base, exponent = node.args
    if base == 0 or (not base.is_Atom and region.vanishes(base)):
        return sp.S.Zero if region.is_positive(exponent) else None
    if not exponent.is_integer:
        return Exp(exponent * _logarithm(base, region))
    # A whole power has no branches, so any logarithm of each factor will do.
    if base.has(I) and (form := polar(base, region)) is not None:
        return Exp(exponent * (_logarithm(form[0], region) + I * form[1]))
    constant, factors = region.factored(base)
    logarithms = (k * _some_logarithm(factor, region) for factor, k in factors)
    return Exp(exponent * sum(logarithms, _logarithm(constant, region)))


def _some_logarithm(factor: sp.Expr, region: Region) -> sp.Expr:
    if isinstance(factor, sp.exp):
        return factor.exp
    if factor.has(I) and (form := polar(factor, region)) is not None:
        return _logarithm(form[0], region) + I * form[1]
    return _logarithm(factor, region)


def _exponential(node: sp.Expr, region: Region) -> sp.Expr:
    z, factor = node.exp, sp.S.One
    for call in z.atoms(sp.LambertW):
        times = z.coeff(call)
        if times.is_Integer and is_rarely_zero(call.args[0], region):
            z, factor = z - times * call, factor * (call.args[0] / call) ** times
    return factor * Exp(z)


def _logarithm(expr: sp.Expr, region: Region) -> sp.Expr:
    """log(a*b) = log(a) + log(b) holds for a >= 0, so real factors give up their sizes."""
    if (known := _polar_logarithm(expr, region)) is not None:
        return known
    constant, factors = (expr, []) if expr.is_Rational else region.factored(expr)
    if constant == 0:
        return sp.zoo
    primes = (
        sp.factorrat(abs(constant), limit=10_000)
        if constant.p.bit_length() + constant.q.bit_length() < 400
        else {abs(constant): 1}
    )
    total = sp.Add(*(k * Log(prime) for prime, k in primes.items()))
    rest = sp.sign(constant)
    for factor, k in factors:
        possible = region.signs(factor)
        if possible is None:
            rest *= factor**k
        elif possible <= NONNEGATIVE or possible <= NONPOSITIVE:
            way = 1 if possible <= NONNEGATIVE else -1
            total, rest = total + k * _of_factor(way * factor, region), rest * way ** abs(k)
        else:
            total += (k - k % 2) * _kernel(Log(factor**2), region) / 2
            rest *= factor ** (k % 2)
    if rest in (1, -1, I, -I):
        return total + sp.log(rest)
    known = _polar_logarithm(rest, region) if rest != expr else None
    return total + (_of_factor(rest, region) if known is None else known)


def _polar_logarithm(z: sp.Expr, region: Region) -> sp.Expr | None:
    if not z.has(I) or region.is_real(z) or (form := polar(z, region)) is None:
        return None
    turns = floor_on(whole_turns(form[1]), region)
    return None if turns is None else _logarithm(form[0], region) + I * (form[1] + 2 * pi * turns)


def _of_factor(factor: sp.Expr, region: Region) -> sp.Expr:
    if (isinstance(factor, sp.exp) or factor is sp.E) and region.is_real(factor.as_base_exp()[1]):
        return factor.as_base_exp()[1]
    if factor.is_Pow and factor.exp.is_Rational and 0 < factor.exp < 1:
        return factor.exp * _logarithm(factor.base, region)
    if isinstance(factor, sp.Abs) and region.is_real(factor.args[0]):
        return _logarithm(factor.args[0] ** 2, region) / 2
    if isinstance(factor, sp.LambertW) and region.is_positive(factor):
        return _logarithm(factor.args[0], region) - factor
    return _kernel(Log(factor), region)


def _absolute(node: sp.Expr, region: Region) -> sp.Expr | None:
    (z,) = node.args
    possible = region.signs(z)
    if possible is not None and (possible <= NONNEGATIVE or possible <= NONPOSITIVE):
        return z if possible <= NONNEGATIVE else -z
    if region.vanishes(z):
        return sp.S.Zero
    if possible is not None:
        return Exp(_logarithm(z**2, region) / 2)
    return Exp(_log_size(z, region))


def _log_size(z: sp.Expr, region: Region) -> sp.Expr:
    """log|z|, factor by factor."""
    constant, factors = region.factored(z)
    total = _logarithm(abs(constant), region)
    for factor, k in factors:
        if isinstance(factor, sp.exp):
            total += k * sp.re(factor.exp, evaluate=False)
        elif factor.is_Pow and factor.exp.is_Rational:
            total += k * factor.exp * _log_size(factor.base, region)
        else:
            total += k * _logarithm(factor * sp.conjugate(factor, evaluate=False), region) / 2
    return total


def _conjugate(node: sp.Expr, region: Region) -> sp.Expr | None:
    def bar(w: sp.Expr) -> sp.Expr:
        return sp.conjugate(w, evaluate=False)

    (z,) = node.args
    if z is I or region.is_real(z):
        return -z if z is I else z
    if isinstance(z, sp.conjugate):
        return z.args[0]
    commutes = z.is_Add or z.is_Mul or isinstance(z, _SYMMETRIC)
    if z.is_Pow and z.exp.is_integer:
        return bar(z.base) ** z.exp
    if z.is_Pow or isinstance(z, sp.log):
        w = z.args[0]
        if not avoids_cut(w, region):  # on the cut, the logarithm of the conjugate is another
            logarithm = 2 * _log_size(w, region) - _logarithm(w, region)
            return Exp(bar(z.exp) * logarithm) if z.is_Pow else logarithm
        commutes = True
    if isinstance(z, POLYNOMIALS):
        return z.func(z.args[0], *map(bar, z.args[1:])) if z.args[0].is_integer else None
    if commutes or isinstance(z, sp.zeta) and len(z.args) == 1:
        return z.func(*(part if region.is_real(part) else bar(part) for part in z.args))
    if isinstance(z, sp.asin | sp.acos | sp.atan | sp.asinh | sp.acosh | sp.atanh):
        return bar(DEFINITIONS[type(z)](*z.args))
    return node if z.is_Symbol else None


def _step(levels: dict[int, sp.Expr], possible: Signs | None) -> sp.Expr | None:
    found = {levels[sign] for sign in possible or ()}
    return sp.S(found.pop()) if len(found) == 1 else None


def _floor(node: sp.Expr, region: Region) -> sp.Expr | None:
    terms = sp.Add.make_args(region.normal(node.args[0]).expand(deep=False))
    whole = sp.S.Zero
    for term in terms:
        coefficient, monomial = term.as_coeff_Mul()
        if monomial.is_integer:
            whole += sp.floor(coefficient) * monomial
    if whole != 0:
        return whole + sp.floor(sp.Add(*terms) - whole)
    return floor_on(node.args[0], region)


def truth(condition: sp.Basic, region: Region) -> bool | None:
    """True if it holds on the whole region, False if on none of it, and otherwise None."""
    if condition in (sp.true, sp.false):
        return bool(condition)
    if isinstance(condition, Relational):
        gap, wanted = condition.lhs - condition.rhs, _TRUE_FOR[condition.rel_op]
        possible = region.signs(gap)
        if possible is None and condition.rel_op in ("==", "!="):
            possible = POSITIVE if region.is_nonzero(gap) else region.signs(sp.Abs(gap))
        if possible is not None and (possible <= wanted or not possible & wanted):
            return possible <= wanted
    if isinstance(condition, sp.And | sp.Or):
        decisive, answers = isinstance(condition, sp.Or), {truth(c, region) for c in condition.args}
        return decisive if decisive in answers else None if None in answers else not decisive
    if isinstance(condition, sp.ITE | sp.Not | sp.Xor) and condition.to_nnf() != condition:
        return truth(condition.to_nnf(), region)
    return None


def _piecewise(node: sp.Expr, region: Region) -> sp.Expr | None:
    for value, condition in node.args:
        if (applies := truth(condition, region)) is not False:
            return value if applies else None
    return sp.nan


def _atan2(node: sp.Expr, region: Region) -> sp.Expr | None:
    y, x = node.args
    return sp.arg(x + I * y, evaluate=False) if region.is_real(x) and region.is_real(y) else None


def _delta(node: sp.Expr, region: Region) -> sp.Expr | None:
    return _step({-1: 0, 0: 1, 1: 0}, region.signs(node.args[0] - node.args[1]))


RULES: dict[type, Callable[[sp.Expr, Region], sp.Expr | None]] = {
    **special.RULES,
    **zetas.RULES,
    **families.RULES,
    **binders.RULES,
    sp.Pow: _power,
    sp.exp: _exponential,
    sp.log: lambda node, region: (
        _logarithm(node.args[0], region) if len(node.args) == 1 else node.func(*node.args)
    ),
    sp.Abs: _absolute,
    sp.conjugate: _conjugate,
    sp.atan2: _atan2,
    sp.sign: lambda node, region: _step({-1: -1, 0: 0, 1: 1}, region.signs(node.args[0])),
    sp.Heaviside: lambda node, region: _step(
        {-1: 0, 0: node.args[1], 1: 1}, region.signs(node.args[0])
    ),
    sp.KroneckerDelta: _delta,
    sp.floor: _floor,
    sp.Piecewise: _piecewise,
}
