"""How each elementary function is written in terms of ``Exp`` and ``Log``."""

from collections.abc import Callable

import sympy as sp
from sympy import I, pi
from sympy.core.relational import Relational

from vbbsym.checking.prove import special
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
from vbbsym.checking.prove.smoothness import REAL_ENTIRE, avoids_cut
from vbbsym.checking.prove.tower import Exp, Log

# These are the definitions of the principal branches, so they hold on the cuts too.
_DEFINITIONS: dict[type, Callable[..., sp.Expr]] = {
    sp.sinh: lambda z: (Exp(z) - Exp(-z)) / 2,
    sp.cosh: lambda z: (Exp(z) + Exp(-z)) / 2,
    sp.tanh: lambda z: (Exp(2 * z) - 1) / (Exp(2 * z) + 1),
    sp.coth: lambda z: (Exp(2 * z) + 1) / (Exp(2 * z) - 1),
    sp.sech: lambda z: 1 / sp.cosh(z),
    sp.csch: lambda z: 1 / sp.sinh(z),
    sp.sin: lambda z: (Exp(I * z) - Exp(-I * z)) / (2 * I),
    sp.cos: lambda z: (Exp(I * z) + Exp(-I * z)) / 2,
    sp.tan: lambda z: sp.sin(z) / sp.cos(z),
    sp.cot: lambda z: sp.cos(z) / sp.sin(z),
    sp.sec: lambda z: 1 / sp.cos(z),
    sp.csc: lambda z: 1 / sp.sin(z),
    sp.asin: lambda z: -I * sp.log(I * z + sp.sqrt(1 - z**2)),
    sp.acos: lambda z: pi / 2 - sp.asin(z),
    sp.atan: lambda z: I / 2 * (sp.log(1 - I * z) - sp.log(1 + I * z)),
    sp.asinh: lambda z: sp.log(z + sp.sqrt(z**2 + 1)),
    sp.acosh: lambda z: sp.log(z + sp.sqrt(z + 1) * sp.sqrt(z - 1)),
    sp.atanh: lambda z: (sp.log(1 + z) - sp.log(1 - z)) / 2,
    sp.asec: lambda z: sp.acos(1 / z),
    sp.acsc: lambda z: sp.asin(1 / z),
    sp.asech: lambda z: sp.acosh(1 / z),
    sp.acsch: lambda z: sp.asinh(1 / z),
    sp.re: lambda z: (z + sp.conjugate(z, evaluate=False)) / 2,
    sp.im: lambda z: (z - sp.conjugate(z, evaluate=False)) / (2 * I),
    sp.arg: lambda z: (sp.log(z) - sp.log(sp.Abs(z, evaluate=False))) / I,
    sp.ceiling: lambda z: -sp.floor(-z),
    sp.frac: lambda z: z - sp.floor(z),
    sp.Mod: lambda a, b: a - b * sp.floor(a / b),
    sp.Max: lambda a, *rest: (a + sp.Max(*rest) + sp.Abs(a - sp.Max(*rest))) / 2,
    sp.Min: lambda a, *rest: (a + sp.Min(*rest) - sp.Abs(a - sp.Min(*rest))) / 2,
}
# And these hold except at z = 0, where the functions have values of their own.
_AWAY_FROM_ZERO: dict[type, Callable[[sp.Expr], sp.Expr]] = {
    sp.acot: lambda z: sp.atan(1 / z),
    sp.acoth: lambda z: sp.atanh(1 / z),
    sp.sinc: lambda z: sp.sin(z) / z,
    sp.sign: lambda z: z / sp.Abs(z),
}
_CONSTANTS = {sp.E: Exp(1), sp.GoldenRatio: (1 + sp.sqrt(5)) / 2}
_TRUE_FOR = {"<": NEGATIVE, "<=": NONPOSITIVE, ">": POSITIVE, ">=": NONNEGATIVE}
_TRUE_FOR |= {"==": ZERO, "!=": ANY - ZERO}
REAL_MEROMORPHIC = (sp.tan, sp.cot, sp.sec, sp.csc, sp.tanh, sp.coth, sp.sech, sp.csch, sp.gamma)


def rewritten(node: sp.Expr, region: Region) -> sp.Expr:
    """An expression equal to ``node`` on ``region``; ``node`` itself if it is a generator."""
    kind = type(node)
    if node.is_Atom or kind is Log:
        return _CONSTANTS.get(node, node)
    if kind in _DEFINITIONS:
        return _DEFINITIONS[kind](*node.args)
    is_step = kind is sp.sign and region.is_real(node.args[0])
    if kind in _AWAY_FROM_ZERO and not is_step and is_nonzero(node.args[0], region):
        return _AWAY_FROM_ZERO[kind](node.args[0])
    rule = _RULES.get(kind, special.rewritten)
    result = rule(node, region)
    return _kernel(node, region) if result is None else result


def is_nonzero(expr: sp.Expr, region: Region) -> bool:
    """Whether it provably has no zero in the region."""
    return region.has_signs(expr if region.is_real(expr) else sp.Abs(expr), ANY - ZERO)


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
    if base.has(I) and isinstance(turn := base.rewrite(sp.exp).expand(deep=False), sp.exp):
        return Exp(exponent * turn.exp)
    constant, factors = _factored(base, region)
    logarithms = (
        k * (f.exp if isinstance(f, sp.exp) else _logarithm(f, region)) for f, k in factors
    )
    return Exp(exponent * sum(logarithms, _logarithm(constant, region)))


def _exponential(node: sp.Expr, region: Region) -> sp.Expr:
    z, factor = node.exp, sp.S.One
    for call in z.atoms(sp.LambertW):
        times = z.coeff(call)
        if (
            times.is_Integer
            and region.is_generic(call.args[0])
            or times.is_Integer
            and call.is_number
        ):
            z, factor = z - times * call, factor * (call.args[0] / call) ** times
    return factor * Exp(z)


def _factored(expr: sp.Expr, region: Region) -> tuple[sp.Expr, list[tuple[sp.Expr, int]]]:
    if expr.is_Symbol:
        return sp.S.One, [(expr, 1)]
    tower = region.tower(expr)
    constant, factors = tower.factors(tower.fraction(expr))
    return constant, [(tower.expression(factor), k) for factor, k in factors]


def _logarithm(expr: sp.Expr, region: Region) -> sp.Expr:
    """log(a*b) = log(a) + log(b) holds for a >= 0, so real factors give up their sizes."""
    constant, factors = (expr, []) if expr.is_Rational else _factored(expr, region)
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
    return total + _of_factor(rest, region)


def _of_factor(factor: sp.Expr, region: Region) -> sp.Expr:
    if isinstance(factor, sp.exp) or factor is sp.E:
        exponent = factor.as_base_exp()[1]
        turns = sp.expand_mul(exponent / (I * pi))
        if region.is_real(exponent) or (
            region.is_positive(1 + turns) and region.has_signs(1 - turns, NONNEGATIVE)
        ):
            return exponent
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
    square = z**2 if possible is not None else z * sp.conjugate(z, evaluate=False)
    return Exp(_logarithm(square, region) / 2)


def _conjugate(node: sp.Expr, region: Region) -> sp.Expr | None:
    (z,) = node.args
    if z is I or region.is_real(z):
        return -z if z is I else z
    if isinstance(z, sp.conjugate):
        return z.args[0]
    commutes = z.is_Add or z.is_Mul or isinstance(z, REAL_ENTIRE + REAL_MEROMORPHIC)
    if z.is_Pow or isinstance(z, sp.log):
        commutes = (z.is_Pow and z.exp.is_integer) or avoids_cut(z.args[0], region)
    if commutes:
        return z.func(*(sp.conjugate(part, evaluate=False) for part in z.args))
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
            possible = region.signs(sp.Abs(gap))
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


_RULES: dict[type, Callable[[sp.Expr, Region], sp.Expr | None]] = {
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
