"""Where an expression is provably analytic, and where a region is provably connected."""

from collections.abc import Collection
from contextlib import suppress

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym.checking.domain import Span
from vbbsym.checking.prove.genericity import BESSEL, REAL_ENTIRE, is_count, is_never_pole
from vbbsym.checking.prove.polynomials import POLYNOMIALS
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE, NONPOSITIVE

UNIT = Span(sp.S.Zero, sp.S.One, True, True)
_ON_REALS = (sp.atan, sp.asinh, sp.tanh, sp.sech)
_OFF_ZERO = (sp.Abs, sp.sign, sp.acot, sp.acsch, sp.coth, sp.csch, sp.Ei, sp.Heaviside)
CUT_TO_THE_LEFT = (*BESSEL, sp.loggamma, sp.Ci, sp.Chi, sp.uppergamma, sp.lowergamma, sp.expint)
MEROMORPHIC = (
    *(*REAL_ENTIRE, *POLYNOMIALS, sp.tan, sp.cot, sp.sec, sp.csc, sp.tanh, sp.coth, sp.sech),
    *(sp.csch, sp.gamma, sp.factorial, sp.polygamma, sp.beta),
)
_CONTINUOUS_ON_REALS = (
    *(*CUT_TO_THE_LEFT, *_ON_REALS, sp.log, sp.Pow, sp.Abs, sp.asin, sp.acos, sp.acosh, sp.atanh),
    *(sp.Ei, sp.polylog, sp.hyper, sp.elliptic_k, sp.elliptic_e),
)


def can_move(x: sp.Symbol, region: Region) -> bool:
    """Whether, with the other variables fixed, x runs over the whole of its interval."""
    if region.domain[x].kind != "real" or any(fact.has(x) for fact in region.facts):
        return False
    return _fills_its_range(x, region) and not any(x in s.parents for s in region.domain.values())


def _fills_its_range(x: sp.Symbol, region: Region) -> bool:
    """Whether its own assumptions leave out no part of its range."""
    span = region.domain[x]
    sides = [(x.is_nonnegative, span.low, NONNEGATIVE), (x.is_nonpositive, span.high, NONPOSITIVE)]
    return not span.skips_zero and all(
        not end.is_infinite and region.has_signs(end, signs)
        for is_assumed, end, signs in sides
        if is_assumed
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
    """Whether it is finite and analytic in the variables ``moving``, on the whole region.

    An arbitrary function is only smooth, and an integral is taken to converge.
    """
    if expr.is_Atom or not expr.free_symbols & moving:
        return True
    if isinstance(expr, sp.Integral):
        return _is_smooth_integral(expr, region, moving)
    if isinstance(expr, sp.Derivative):
        return isinstance(expr.expr, AppliedUndef) and is_analytic(expr.expr, region, moving)
    parts = [expr.argument] if isinstance(expr, sp.hyper) else expr.args
    if not all(isinstance(p, sp.Expr) and is_analytic(p, region, moving) for p in parts):
        return False
    if expr.is_Add or expr.is_Mul or isinstance(expr, (*REAL_ENTIRE, AppliedUndef)):
        return not (isinstance(expr, AppliedUndef) and expr.is_integer)
    if expr.is_Pow and expr.exp.is_integer and not expr.exp.free_symbols & moving:
        return region.has_signs(expr.exp, NONNEGATIVE) or region.is_nonzero(expr.base)
    if expr.is_Pow or isinstance(expr, sp.log):
        z = expr.args[0]  # a value that stays on the cut never crosses it
        if not z.free_symbols & moving:
            return region.is_nonzero(z)
        return region.keeps_sign(z) or avoids_cut(z, region)
    return is_analytic_call(expr, region, moving)


def is_analytic_call(call: sp.Expr, region: Region, moving: set[sp.Symbol]) -> bool:
    """The same for a named function, given that its arguments are analytic."""
    first, z = call.args[0], call.args[-1]
    if isinstance(call, sp.atan2):
        return all(map(region.is_real, call.args)) and avoids_cut(z + sp.I * first, region)
    if isinstance(call, sp.elliptic_f | sp.elliptic_e) and len(call.args) == 2:
        return region.is_real(first) and region.is_positive(1 - z)
    if isinstance(call, sp.beta):
        return all(map(region.is_positive, call.args))
    if isinstance(call, sp.Heaviside | sp.LambertW | sp.harmonic):
        z, fixed = first, call.args[1:]
    else:
        fixed = call.args[:-1]
    return not any(part.free_symbols & moving for part in fixed) and is_ordinary(call, z, region)


def is_ordinary(call: sp.Expr, z: sp.Expr, region: Region) -> bool:
    """Whether the function is analytic at the argument z; along the real axis, if z is real."""
    if isinstance(call, (*REAL_ENTIRE, AppliedUndef)):
        return True
    if isinstance(call, (*POLYNOMIALS, sp.bernoulli, sp.euler)):
        return len(call.args) > 1 and is_count(call.args[0], region)
    if isinstance(call, sp.tan | sp.sec | sp.cot | sp.csc):
        return region.keeps_sign((sp.cos if isinstance(call, sp.tan | sp.sec) else sp.sin)(z))
    if isinstance(call, sp.asin | sp.acos | sp.atanh | sp.acosh | sp.acoth | sp.asec | sp.acsc):
        away = isinstance(call, sp.acoth | sp.asec | sp.acsc) and not region.keeps_sign(z)
        return region.is_real(z) and region.keeps_sign(1 - z**2) and not away
    if isinstance(call, sp.polylog | sp.elliptic_k | sp.elliptic_e):
        return avoids_cut(1 - z, region)
    if isinstance(call, sp.hyper):
        excess = len(call.ap) - len(call.bq)
        is_entire = excess < 1 or any(is_count(-a, region) for a in call.ap)
        return is_entire or (excess == 1 and avoids_cut(1 - z, region))
    if isinstance(call, sp.besselj | sp.besseli) and call.order.is_integer:
        return True
    if isinstance(call, sp.gamma | sp.polygamma | sp.factorial | sp.harmonic):
        return is_never_pole(z + int(isinstance(call, sp.factorial | sp.harmonic)), region)
    if isinstance(call, sp.LambertW):
        return len(call.args) == 1 and region.is_positive(z + 1 / sp.E)
    if isinstance(call, sp.zeta):
        return region.is_nonzero(z - 1) if len(call.args) == 1 else region.is_positive(z)
    if isinstance(call, sp.li):
        return region.is_positive(z) and region.keeps_sign(z - 1)
    if isinstance(call, CUT_TO_THE_LEFT):
        return avoids_cut(z, region)
    if isinstance(call, _OFF_ZERO):
        return region.keeps_sign(z)
    return isinstance(call, _ON_REALS) and region.is_real(z)


def _is_smooth_integral(node: sp.Integral, region: Region, moving: set[sp.Symbol]) -> bool:
    """Enough for Leibniz's rule: a fixed integrand, or an analytic one on a closed range."""
    if len(node.limits) > 1:
        return False
    t, *ends = node.limits[0]
    if not all(end.is_infinite or region.is_real(end) for end in ends):
        return False
    if not all(is_analytic(end, region, moving) for end in ends):
        return False
    if not (node.function.free_symbols - {t}) & moving:
        reached = (node.function.subs(t, end) for end in ends if end.free_symbols & moving)
        return all(is_analytic(value, region, moving) for value in reached)
    if any(end.is_infinite for end in ends):
        return False
    s = sp.Dummy(real=True)
    along = node.function.subs(t, ends[0] + (ends[1] - ends[0]) * s)
    return is_analytic(along, region.with_span(s, UNIT), moving | {s})


def is_continuous(expr: sp.Basic, region: Region, x: sp.Symbol) -> bool:
    """Whether it is continuous in the real variable x, wherever it is defined."""
    if expr.is_Atom or x not in expr.free_symbols:
        return True
    if not all(is_continuous(part, region, x) for part in expr.args):
        return False
    if expr.is_Add or expr.is_Mul or isinstance(expr, MEROMORPHIC):
        return True
    if expr.is_Pow and expr.exp.has(x):
        return region.is_positive(expr.base)
    if (
        not isinstance(expr, _CONTINUOUS_ON_REALS)
        or expr.is_Function
        and any(part.has(x) for part in expr.args[:-1])
    ):
        return False
    if expr.is_Pow:
        return bool(expr.exp.is_integer) or region.is_real(expr.base)
    return region.is_real(expr.args[-1])


def avoids_cut(z: sp.Expr, region: Region) -> bool:
    """Whether z provably stays off the negative axis and the origin."""
    if region.is_real(z):
        return region.is_positive(z)
    with suppress(ZeroDivisionError):
        x, y = region.real_part(z), region.real_part(z / sp.I)
        return region.is_positive(x) or region.keeps_sign(y)
    return False
