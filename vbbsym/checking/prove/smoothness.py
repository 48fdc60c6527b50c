"""Where an expression is provably analytic, and where a region is provably connected."""

from collections.abc import Collection
from contextlib import suppress

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym.checking.domain import Span
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE, NONPOSITIVE

REAL_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.erf, sp.erfc, sp.erfi, sp.sinc, sp.Si)
_ENTIRE = (
    *REAL_ENTIRE,
    sp.Shi,
    sp.fresnels,
    sp.fresnelc,
    sp.airyai,
    sp.airybi,
    sp.airyaiprime,
    sp.airybiprime,
    AppliedUndef,
)
_ON_REALS = (sp.atan, sp.asinh, sp.tanh, sp.sech)
_OFF_ZERO = (sp.Abs, sp.sign, sp.acot, sp.acsch, sp.coth, sp.csch, sp.Ei, sp.Heaviside)
_BESSEL = (sp.besselj, sp.besseli, sp.bessely, sp.besselk)
_ON_POSITIVES = (
    *_BESSEL,
    sp.gamma,
    sp.loggamma,
    sp.polygamma,
    sp.LambertW,
    sp.Ci,
    sp.Chi,
    sp.uppergamma,
    sp.lowergamma,
    sp.expint,
)
_CONTINUOUS_AT_ENDS = (
    *REAL_ENTIRE,
    *_ON_REALS,
    sp.log,
    sp.asin,
    sp.acos,
    sp.acosh,
    sp.atanh,
    sp.tan,
    sp.polylog,
    sp.Abs,
    *_BESSEL,
    sp.LambertW,
    sp.lowergamma,
    sp.Shi,
    sp.fresnels,
    sp.fresnelc,
)


def can_move(x: sp.Symbol, region: Region) -> bool:
    """Whether, with the other variables fixed, x runs over the whole of its interval."""
    if region.domain[x].kind != "real" or any(fact.has(x) for fact in region.facts):
        return False
    return _fills_its_range(x, region) and not any(x in s.parents for s in region.domain.values())


def _fills_its_range(x: sp.Symbol, region: Region) -> bool:
    span = region.domain[x]
    return (
        not x.is_nonnegative
        or span.low.is_finite is not False
        and region.has_signs(span.low, NONNEGATIVE)
    ) and (
        not x.is_nonpositive
        or span.high.is_finite is not False
        and region.has_signs(span.high, NONPOSITIVE)
    )


def is_connected(symbols: Collection[sp.Symbol], region: Region) -> bool:
    """Whether the values that ``symbols`` take on the region form a connected, open-ended set."""
    for x in symbols:
        span = region.domain[x]
        if span.kind == "integer" or any(fact.has(x) for fact in region.facts):
            return False
        ends = [end for end in (span.low, span.high) if not end.is_infinite]
        if len(ends) == 2 and not region.is_positive(span.high - span.low):
            return False
        if not _fills_its_range(x, region) or not is_connected(span.parents, region):
            return False
        if not all(is_analytic(end, region, span.parents) for end in ends):
            return False
    return True


def is_analytic(expr: sp.Expr, region: Region, moving: set[sp.Symbol]) -> bool:
    """Whether it is finite and analytic in the variables ``moving``, on the whole region."""
    if expr.is_Atom or not expr.free_symbols & moving:
        return True
    if isinstance(expr, sp.Integral):
        return _is_smooth_integral(expr, region, moving)
    if isinstance(expr, sp.Derivative):
        return isinstance(expr.expr, AppliedUndef)
    parts = [expr.argument] if isinstance(expr, sp.hyper) else expr.args
    if not all(isinstance(p, sp.Expr) and is_analytic(p, region, moving) for p in parts):
        return False
    if expr.is_Add or expr.is_Mul or isinstance(expr, _ENTIRE):
        return not (isinstance(expr, AppliedUndef) and expr.is_integer)
    if expr.is_Pow and expr.exp.is_Integer:
        return expr.exp > 0 or has_no_zero(expr.base, region)
    if expr.is_Pow or isinstance(expr, sp.log):
        z = expr.args[0]  # a value that stays on the cut never crosses it
        return z.is_number and z != 0 or region.keeps_sign(z) or avoids_cut(z, region)
    if any(part.free_symbols & moving for part in expr.args[:-1]) and not isinstance(
        expr, sp.atan2 | sp.Heaviside
    ):
        return False
    return _is_regular(expr, region)


def _is_regular(call: sp.Expr, region: Region) -> bool:
    z = call.args[0] if isinstance(call, sp.Heaviside) else call.args[-1]
    if isinstance(call, sp.tan | sp.sec | sp.cot | sp.csc):
        return region.keeps_sign((sp.cos if isinstance(call, sp.tan | sp.sec) else sp.sin)(z))
    if isinstance(call, sp.asin | sp.acos | sp.atanh | sp.acosh | sp.acoth | sp.asec | sp.acsc):
        away = isinstance(call, sp.acoth | sp.asec | sp.acsc) and not region.keeps_sign(z)
        return region.is_real(z) and region.keeps_sign(1 - z**2) and not away
    if isinstance(call, sp.polylog | sp.elliptic_k | sp.elliptic_e):
        return region.is_positive(1 - z)
    if isinstance(call, sp.hyper):
        excess = len(call.ap) - len(call.bq)
        return excess < 1 or (excess == 1 and region.is_positive(1 - z))
    if isinstance(call, sp.atan2):
        return (
            region.is_real(z)
            and avoids_cut(z + sp.I * call.args[0], region)
            and region.is_real(call.args[0])
        )
    if isinstance(call, sp.besselj | sp.besseli) and call.order.is_integer:
        return True
    if isinstance(call, sp.LambertW) and len(call.args) > 1:
        return False
    if isinstance(call, _ON_POSITIVES):
        return region.is_positive(z)
    if isinstance(call, _OFF_ZERO):
        return region.keeps_sign(z)
    return isinstance(call, _ON_REALS) and region.is_real(z)


def has_no_zero(z: sp.Expr, region: Region) -> bool:
    """Whether a continuous z provably stays away from zero."""
    if z.is_Mul:
        return all(has_no_zero(factor, region) for factor in z.args)
    if isinstance(z, sp.exp) or z.is_Pow:
        return isinstance(z, sp.exp) or has_no_zero(z.base, region)
    return region.keeps_sign(z) or avoids_cut(z, region) or avoids_cut(-z, region)


def _is_smooth_integral(node: sp.Integral, region: Region, moving: set[sp.Symbol]) -> bool:
    """Enough for Leibniz's rule: a fixed integrand, or an analytic one on a closed range."""
    if len(node.limits) > 1 or len(node.limits[0]) != 3:
        return False
    t, *ends = node.limits[0]
    if not all(is_analytic(end, region, moving) for end in ends) or node.has(sp.DiracDelta):
        return False
    if not (node.function.free_symbols - {t}) & moving:
        return True
    if not all(region.is_real(end) for end in ends):
        return False
    s = sp.Dummy(real=True)
    return is_analytic(
        node.function.subs(t, s),
        region.with_span(s, Span(ends[0], ends[1], True, True)),
        moving | {s},
    )


def value_at_end(expr: sp.Expr, x: sp.Symbol, end: sp.Expr) -> sp.Expr | None:
    """The limit at an end of x's range, if it can be had by putting the end in."""
    if end.is_infinite or not _is_continuous(expr, x, end):
        return None
    return expr.subs(x, end)


def _is_continuous(node: sp.Expr, x: sp.Symbol, end: sp.Expr) -> bool:
    if node.is_Atom or not node.has_free(x):
        return True
    if isinstance(node, sp.Integral):
        return x not in node.function.free_symbols - set(node.variables) and all(
            _is_continuous(limit, x, end) for limit in node.limits[0][1:]
        )
    if not (node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, _CONTINUOUS_AT_ENDS)):
        return False
    if not all(_is_continuous(part, x, end) for part in node.args):
        return False
    if node.is_Pow and node.exp.has(x) and node.base.subs(x, end).is_zero is not False:
        return False
    if not (node.is_Add or node.is_Mul or isinstance(node, REAL_ENTIRE)) and node.has(sp.I):
        # A complex argument could arrive on a cut from either side.
        whole = node.is_Pow and node.exp.is_Integer
        if (
            not whole
            and not (node.is_Pow or isinstance(node, sp.log))
            or not whole
            and not sp.re(node.args[0].subs(x, end)).is_positive
        ):
            return False
    return not node.subs(x, end).has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


def avoids_cut(z: sp.Expr, region: Region) -> bool:
    """Whether z provably stays off the negative axis and the origin."""
    if region.is_real(z):
        return region.is_positive(z)
    with suppress(ZeroDivisionError):
        x, y = (region.normal(part(z, evaluate=False)) for part in (sp.re, sp.im))
        if not (x + y).has(sp.conjugate):
            return region.is_positive(x) or region.keeps_sign(y)
    return False
