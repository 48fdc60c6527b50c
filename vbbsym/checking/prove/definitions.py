"""Functions in terms of simpler ones. Each formula holds wherever the function is defined."""

from collections.abc import Callable

import sympy as sp
from sympy import I, gamma, pi
from sympy.codegen import cfunctions

from vbbsym.checking.prove.tower import Exp

_HALF = sp.S.Half
Formulas = dict[type, Callable[..., sp.Expr]]

QUOTIENTS: Formulas = {
    sp.tan: lambda z: sp.sin(z) / sp.cos(z),
    sp.cot: lambda z: sp.cos(z) / sp.sin(z),
    sp.sec: lambda z: 1 / sp.cos(z),
    sp.csc: lambda z: 1 / sp.sin(z),
    sp.tanh: lambda z: sp.sinh(z) / sp.cosh(z),
    sp.coth: lambda z: sp.cosh(z) / sp.sinh(z),
    sp.sech: lambda z: 1 / sp.cosh(z),
    sp.csch: lambda z: 1 / sp.sinh(z),
}
WAVES: Formulas = {
    sp.sinh: lambda z: (Exp(z) - Exp(-z)) / 2,
    sp.cosh: lambda z: (Exp(z) + Exp(-z)) / 2,
    sp.sin: lambda z: (Exp(I * z) - Exp(-I * z)) / (2 * I),
    sp.cos: lambda z: (Exp(I * z) + Exp(-I * z)) / 2,
}
DEFINITIONS: Formulas = {
    **QUOTIENTS,
    **WAVES,
    # These define the principal branches, so they hold on the cuts too.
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
    sp.arg: lambda z: (sp.log(z) - sp.log(sp.Abs(z, evaluate=False), evaluate=False)) / I,
    sp.ceiling: lambda z: -sp.floor(-z),
    sp.frac: lambda z: z - sp.floor(z),
    sp.Mod: lambda a, b: a - b * sp.floor(a / b),
    sp.Max: lambda a, *rest: (a + sp.Max(*rest) + sp.Abs(a - sp.Max(*rest))) / 2,
    sp.Min: lambda a, *rest: (a + sp.Min(*rest) - sp.Abs(a - sp.Min(*rest))) / 2,
    sp.factorial: lambda n: gamma(n + 1),
    sp.beta: lambda a, b: gamma(a) * gamma(b) / gamma(a + b),
    sp.catalan: lambda n: gamma(2 * n + 1) / gamma(n + 1) / gamma(n + 2),
    sp.FallingFactorial: lambda x, k: sp.rf(x - k + 1, k),
    sp.subfactorial: lambda n: sp.uppergamma(n + 1, -1) / sp.E,
    sp.lowergamma: lambda s, z: gamma(s) - sp.uppergamma(s, z),
    # Small tails then stay apart from the 1 that would hide them.
    sp.erf: lambda z: 1 - sp.erfc(z),
    sp.erfi: lambda z: -I * (1 - sp.erfc(I * z)),
    sp.erf2: lambda a, b: sp.erf(b) - sp.erf(a),
    sp.li: lambda z: sp.Ei(sp.log(z)),
    sp.Li: lambda z: sp.li(z) - sp.li(2),
    sp.lucas: lambda n: sp.GoldenRatio**n + sp.cos(pi * n) / sp.GoldenRatio**n,
    sp.jn: lambda n, z: sp.sqrt(pi / 2) / sp.sqrt(z) * sp.besselj(n + _HALF, z),
    sp.yn: lambda n, z: sp.sqrt(pi / 2) / sp.sqrt(z) * sp.bessely(n + _HALF, z),
    sp.hankel1: lambda n, z: sp.besselj(n, z) + I * sp.bessely(n, z),
    sp.hankel2: lambda n, z: sp.besselj(n, z) - I * sp.bessely(n, z),
    # These stand in the cancellation-free forms that people check against the plain ones.
    cfunctions.expm1: lambda z: sp.exp(z) - 1,
    cfunctions.log1p: lambda z: sp.log(1 + z),
    cfunctions.exp2: lambda z: 2**z,
    cfunctions.log2: lambda z: sp.log(z, 2),
    cfunctions.log10: lambda z: sp.log(z, 10),
    cfunctions.hypot: lambda a, b: sp.sqrt(a**2 + b**2),
}
# And these hold except at z = 0, where the functions have values of their own.
AWAY_FROM_ZERO: Formulas = {
    sp.acot: lambda z: sp.atan(1 / z),
    sp.acoth: lambda z: sp.atanh(1 / z),
    sp.sinc: lambda z: sp.sin(z) / z,
    sp.sign: lambda z: z / sp.Abs(z),
}
