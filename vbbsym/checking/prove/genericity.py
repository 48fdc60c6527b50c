"""Telling the exceptions that continuity closes from those that it does not.

A formula that fails where a continuous variable takes isolated values still settles a claim that
is continuous in that variable. A formula that fails at one value of an integer does not.
"""

from collections.abc import Callable
from functools import wraps

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym.checking.prove.polynomials import POLYNOMIALS
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE
from vbbsym.checking.prove.structure import inside
from vbbsym.checking.refute.landmarks import SWITCHES

NOT_ANALYTIC = (*SWITCHES, sp.re, sp.im, sp.arg, sp.conjugate, sp.atan2)
BESSEL = (sp.besselj, sp.besseli, sp.bessely, sp.besselk)
AIRY = (sp.airyai, sp.airybi, sp.airyaiprime, sp.airybiprime)
REAL_ENTIRE = (
    *(sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.sinc, sp.erf, sp.erfc, sp.erfi),
    *(sp.Si, sp.Shi, sp.fresnels, sp.fresnelc, *AIRY),
)
# Functions of their last argument that take each value, infinity too, at isolated points only.
_NOWHERE_CONSTANT = (
    *(*REAL_ENTIRE, *BESSEL, sp.tan, sp.cot, sp.sec, sp.csc, sp.tanh, sp.coth, sp.sech, sp.csch),
    *(sp.log, sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh, sp.elliptic_k),
)
_ALWAYS_FINITE = (
    *(*REAL_ENTIRE, AppliedUndef, sp.Abs, sp.re, sp.im, sp.conjugate, sp.sign, sp.floor),
    *(sp.ceiling, sp.frac, sp.Max, sp.Min, sp.Heaviside, sp.KroneckerDelta, sp.lucas),
    *(sp.fibonacci, sp.chebyshevt, sp.chebyshevu, sp.Tuple),
)


def _remembered(question: Callable[..., bool]) -> Callable[..., bool]:
    @wraps(question)
    def ask(expr: sp.Basic, region: Region, *options: int) -> bool:
        if (key := (question, expr, options)) not in region.answers:
            region.answers[key] = question(expr, region, *options)
        return region.answers[key]

    return ask


def is_free(x: sp.Symbol, region: Region) -> bool:
    """Whether x is continuous, and can be moved a little from any point of the region."""
    if region.domain[x].kind == "integer" or any(
        fact.has(x) and 0 in signs for fact, signs in region.facts.items()
    ):
        return False
    tied = [span for y, span in region.domain.items() if y == x or x in span.parents]
    return all(
        span.kind != "integer"
        and (len(span.closed_ends) < 2 or region.is_positive(span.high - span.low))
        for span in tied
    )


@_remembered
def is_generic(expr: sp.Expr, region: Region, tries: int = 2) -> bool:
    """Whether a continuous variable moves it, whatever the values of the integers."""
    if not tries or expr.has(*NOT_ANALYTIC, AppliedUndef, sp.Sum, sp.Product, sp.Integral):
        return False
    moving = [x for x in region.domain if x in expr.free_symbols and is_free(x, region)]
    return any(is_rarely_zero(expr.diff(x), region, tries - 1) for x in moving)


@_remembered
def is_rarely_zero(expr: sp.Expr, region: Region, tries: int = 2) -> bool:
    """Whether its zeros can be stepped round by moving continuous variables."""
    if expr.is_Pow and isinstance(expr.base, sp.gamma | sp.factorial):
        return avoids_poles(expr.base.args[0] + int(isinstance(expr.base, sp.factorial)), region)
    if expr.is_Mul or expr.is_Pow:
        factors = expr.args if expr.is_Mul else [expr.base]
        return all(is_rarely_zero(factor, region, tries) for factor in factors)
    if isinstance(expr, sp.exp | sp.gamma | sp.factorial):
        return True
    if isinstance(expr, sp.Product) and not expr.has(sp.oo):
        return is_rarely_zero(*inside(expr, region)[1:], tries)
    if expr.is_Symbol and is_free(expr, region):
        return True
    is_pair = expr.is_Add and len(expr.args) == 2 and not expr.is_polynomial()
    if is_pair and is_generic(sp.powsimp(expr.args[0] / expr.args[1]), region, tries):
        first, second = map(sp.Mul.make_args, expr.args)  # what they share is lost in the ratio
        return all(is_rarely_zero(f, region, tries) for f in first if f in second)
    if region.is_nonzero(expr):
        return True
    if isinstance(expr, sp.RisingFactorial):
        return avoids_poles(expr.args[0], region) and avoids_poles(sp.Add(*expr.args), region)
    if isinstance(expr, sp.binomial):
        n, k = expr.args
        return all(avoids_poles(z + 1, region) for z in (n, k, n - k))
    if isinstance(expr, _NOWHERE_CONSTANT):
        return is_generic(expr.args[-1], region, tries)
    if expr.is_Add:
        constant, factors = region.factored(expr)
        if constant != 0 and [k for _, k in factors if k > 0] != [1]:
            return all(is_rarely_zero(f, region, tries) for f, k in factors if k > 0)
    return is_generic(expr, region, tries)


def is_never_pole(z: sp.Expr, region: Region) -> bool:
    """Whether z is provably none of 0, -1, -2, ..."""
    constant, rest = sp.expand_mul(z).as_coeff_Add()
    if not constant.is_integer and rest.is_integer:
        return True
    if not region.is_real(z):
        return region.is_positive(region.real_part(z)) or region.keeps_sign(
            region.real_part(z / sp.I)
        )
    return region.is_positive(z) or any(
        region.is_positive(-z - k) and region.is_positive(z + k + 1) for k in range(2)
    )


def avoids_poles(z: sp.Expr, region: Region) -> bool:
    """Whether gamma(z) is finite, but for points that a continuous variable can step round."""
    return region.is_positive(z) or is_generic(z, region) or is_never_pole(z, region)


def is_count(n: sp.Expr, region: Region) -> bool:
    """Whether it is provably one of 0, 1, 2, ..."""
    return bool(n.is_integer) and region.has_signs(n, NONNEGATIVE)


@_remembered
def is_regular(expr: sp.Basic, region: Region) -> bool:
    """Whether no values of the integers make it undefined, for generic other values."""
    if expr.is_Atom or not any(x.is_integer for x in expr.free_symbols):
        return not expr.has(sp.nan, sp.zoo)
    if isinstance(expr, sp.Sum | sp.Product):
        _, term, wider = inside(expr, region)
        _, low, high = expr.limits[-1]
        if expr.has(sp.oo, -sp.oo) or not is_regular(term, wider):
            return False
        is_quotient = isinstance(expr, sp.Product) and not is_count(high - low + 1, region)
        return not is_quotient or is_rarely_zero(term, wider)
    if isinstance(expr, sp.Subs | sp.Derivative):
        return isinstance(expr.expr, AppliedUndef | sp.Derivative)
    if isinstance(expr, sp.Piecewise):
        return expr.args[-1].cond is sp.true and all(
            is_regular(branch.expr, region) for branch in expr.args
        )
    if expr.is_Pow and isinstance(expr.base, sp.gamma | sp.factorial) and expr.exp.is_negative:
        return is_regular(expr.base.args[0], region)  # the reciprocal is entire
    return all(is_regular(part, region) for part in expr.args) and _is_finite(expr, region)


def _is_finite(node: sp.Expr, region: Region) -> bool:
    """The same, given that its parts are defined."""
    if node.is_Add or node.is_Mul or isinstance(node, _ALWAYS_FINITE):
        return True
    first, last = node.args[0], node.args[-1]
    if node.is_Pow:
        return region.has_signs(last, NONNEGATIVE) or is_rarely_zero(first, region)
    if isinstance(node, sp.log | sp.Mod):
        return is_rarely_zero(last, region)
    if isinstance(node, sp.gamma | sp.loggamma | sp.polygamma):
        return avoids_poles(last, region)
    if isinstance(node, sp.factorial | sp.harmonic | sp.catalan | sp.factorial2):
        return avoids_poles(first + (2 if isinstance(node, sp.factorial2) else 1), region)
    if isinstance(node, sp.binomial):
        return bool(last.is_integer) or avoids_poles(first + 1, region)
    if isinstance(node, sp.RisingFactorial):
        return is_count(last, region) or avoids_poles(first + last, region)
    if isinstance(node, sp.FallingFactorial):
        return is_count(last, region) or avoids_poles(first + 1, region)
    if isinstance(node, sp.beta):
        return all(avoids_poles(z, region) for z in node.args)
    if isinstance(node, (*POLYNOMIALS, sp.bernoulli, sp.euler)):
        return is_count(first, region)
    if isinstance(node, sp.zeta):
        return is_rarely_zero(first - 1, region) and all(map(region.is_positive, node.args[1:]))
    if isinstance(node, sp.hyper):
        is_sum = any(is_count(-a, region) for a in node.ap) or len(node.ap) <= len(node.bq)
        return all(avoids_poles(b, region) for b in node.bq) and (
            is_sum or is_rarely_zero(1 - last, region)
        )
    if isinstance(node, sp.tan | sp.sec | sp.cot | sp.csc):
        return is_rarely_zero(
            (sp.cos if isinstance(node, sp.tan | sp.sec) else sp.sin)(last), region
        )
    if isinstance(node, sp.atan | sp.acot | sp.tanh | sp.sech | sp.asinh) and region.is_real(last):
        return True
    if isinstance(node, (*BESSEL, sp.uppergamma, sp.expint, sp.coth, sp.csch)):
        return region.is_positive(last) or is_generic(last, region)
    return isinstance(node, _NOWHERE_CONSTANT) and is_generic(last, region)
