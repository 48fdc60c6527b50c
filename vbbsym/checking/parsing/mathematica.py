"""Mathematica's functions, each with Mathematica's order of arguments and its conventions."""

from collections.abc import Callable

import sympy as sp

from vbbsym.checking.parsing.arithmetic import Argument, Rule
from vbbsym.checking.parsing.vocabulary import (
    applied,
    by_count,
    call,
    derivative,
    limit,
    q_pochhammer,
    real_root,
)

_Function = Callable[..., sp.Expr]


def _ours(name: str) -> _Function:
    return lambda *arguments: call(name, list(arguments))


def _forms(names: str) -> _Function:
    """Our functions for one, two, ... arguments, in the same order. "-" stands for none."""
    return by_count(*(None if name == "-" else _ours(name) for name in names.split()))


_NAMESAKES = (
    "Sqrt Exp Log2 Log10 Abs Sign Floor Ceiling Re Im Arg Conjugate Sinc Erfc Erfi FresnelS "
    "FresnelC AiryAi AiryBi AiryAiPrime AiryBiPrime LogGamma Factorial Factorial2 Subfactorial "
    "Fibonacci"
)
_SAME = {
    **{name: name.lower() for name in _NAMESAKES.split()},
    **{
        arc + name + h: (arc + name + h).lower()
        for name in ("Sin", "Cos", "Tan", "Cot", "Sec", "Csc")
        for arc in ("", "Arc")
        for h in ("", "h")
    },
    **{f"Bessel{kind}": f"- bessel{kind.lower()}" for kind in "JYIK"},
    "SphericalBesselJ": "- spherical_jn",
    "SphericalBesselY": "- spherical_yn",
    "HankelH1": "- hankel1",
    "HankelH2": "- hankel2",
    "EllipticK": "elliptic_k",
    "EllipticE": "elliptic_e elliptic_e",
    "EllipticF": "- elliptic_f",
    "EllipticPi": "- elliptic_pi elliptic_pi",
    "LegendreP": "- legendre assoc_legendre",
    "HermiteH": "- hermite",
    "LaguerreL": "- laguerre assoc_laguerre",
    "ChebyshevT": "- chebyshevt",
    "ChebyshevU": "- chebyshevu",
    "GegenbauerC": "- - gegenbauer",
    "JacobiP": "- - - jacobi",
    "Hypergeometric0F1": "- hyp0f1",
    "Hypergeometric1F1": "- - hyp1f1",
    "Hypergeometric2F1": "- - - hyp2f1",
    "HypergeometricPFQ": "- - hyper",
    "MeijerG": "- - meijerg",
    "Pochhammer": "- rf",
    "FactorialPower": "- ff",
    "HarmonicNumber": "harmonic harmonic",
    "LucasL": "lucas",
    "CatalanNumber": "catalan",
    "BernoulliB": "bernoulli bernoulli",
    "EulerE": "euler euler",
    "StieltjesGamma": "stieltjes stieltjes",
    "PolyGamma": "polygamma polygamma",
    "PolyLog": "- polylog",
    "HurwitzZeta": "- zeta",
    "HurwitzLerchPhi": "- - lerchphi",
    "DirichletEta": "dirichlet_eta",
    "ExpIntegralE": "- expint",
    "ExpIntegralEi": "ei",
    "LogIntegral": "li",
    "SinIntegral": "Si",
    "CosIntegral": "Ci",
    "SinhIntegral": "Shi",
    "CoshIntegral": "Chi",
    "InverseErf": "erfinv",
    "InverseErfc": "erfcinv",
    "DiracDelta": "diracdelta",
    "Mod": "- mod",
    "Power": "- pow",
}


def _binomial(n: sp.Expr, k: sp.Expr) -> sp.Expr:
    """Mathematica's stays symmetric at negative integers, where SymPy's is zero."""
    plain = call("binomial", [n, k])
    if not (n.is_real and k.is_real) or n.is_nonnegative or k.is_nonnegative:
        return plain
    return sp.Piecewise((call("binomial", [n, n - k]), (n < 0) & (k < 0)), (plain, True))


def _over_range(kind: str, body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Without the cases of binomials that the range rules out. A reversed range is empty."""
    if kind == "integral":
        return call(kind, [body, (k, low, high)])
    step = sp.Dummy(nonnegative=True)
    places = [place for place in (low + step, high - step) if not place.has(sp.oo, -sp.oo)]

    def is_ruled_out(node: sp.Basic) -> bool:
        if not (node.is_Piecewise and len(node.args) == 2 and node.args[1].expr.has(sp.binomial)):
            return False
        never = any(node.args[0].cond.subs(k, place) is sp.false for place in places)
        return never and node.args[1].cond is sp.true

    whole = call(kind, [body.replace(is_ruled_out, lambda node: node.args[1].expr), (k, low, high)])
    return sp.Integer(kind == "product") if (high - low).is_negative else whole


def _over(kind: str) -> _Function:
    """Mathematica lists the outermost range first, and {k, n} runs from 1."""

    def build(body: sp.Expr, *ranges: Argument) -> sp.Expr:
        for span in reversed(ranges):
            if kind == "integral" and isinstance(span, sp.Symbol):
                body = sp.Integral(body, span)
            elif type(span) is tuple and len(span) == 2 and kind != "integral":
                body = _over_range(kind, body, span[0], sp.S.One, span[1])
            elif type(span) is tuple and len(span) == 3:
                body = _over_range(kind, body, *span)
            else:
                raise TypeError("a range is {k, first, last}, with no step and no option")
        if not ranges:
            raise TypeError("it needs a range")
        return body

    return build


def _limit(body: sp.Expr, approach: Rule, direction: Rule | None = None) -> sp.Expr:
    sides: dict[tuple[str, Argument], str] = {("Direction", -1): "+", ("Direction", 1): "-"}
    side = sides.get((str(direction.name), direction.value)) if direction else "+-"
    if not isinstance(approach, Rule) or side is None:
        raise TypeError('it takes f, x -> a and perhaps Direction -> "FromAbove" or "FromBelow"')
    return limit(body, approach.name, approach.value, side)


def _derivative(body: sp.Expr, *variables: Argument) -> sp.Expr:
    if not variables or any(isinstance(x, Rule | sp.Number) for x in variables):
        raise TypeError("it takes f, and then x or {x, n}")
    return derivative(body, *variables)


def _piecewise(cases: tuple[Argument, ...], otherwise: sp.Expr = sp.S.Zero) -> sp.Expr:
    return sp.Piecewise(*cases, (otherwise, True))


def _where_hurwitz(name: str) -> _Function:
    """Zeta[s, a] and LerchPhi[z, s, a] are not Hurwitz's functions unless Re a > 0."""

    def build(*arguments: sp.Expr) -> sp.Expr:
        if not arguments[-1].is_positive:
            raise TypeError("its last argument must be --positive; or use the Hurwitz function")
        return call(name, list(arguments))

    return build


def _integer_part(x: sp.Expr) -> sp.Expr:
    if not x.is_real:
        raise TypeError("its argument must be real")
    return sp.sign(x) * sp.floor(abs(x))


_FUNCTIONS: dict[str, _Function] = {
    **{name: _forms(forms) for name, forms in _SAME.items()},
    "Binomial": by_count(None, _binomial),
    "Log": by_count(_ours("log"), lambda base, x: call("log", [x]) / call("log", [base])),
    "ArcTan": by_count(_ours("atan"), lambda x, y: sp.atan2(y, x)),
    "Gamma": by_count(
        _ours("gamma"),
        _ours("uppergamma"),
        lambda a, low, high: call("uppergamma", [a, low]) - call("uppergamma", [a, high]),
    ),
    "Beta": by_count(
        None, _ours("beta"), lambda z, a, b: z**a / a * sp.hyper([a, 1 - b], [a + 1], z)
    ),
    "Erf": by_count(sp.erf, lambda low, high: sp.erf(high) - sp.erf(low)),
    "Zeta": by_count(_ours("zeta"), _where_hurwitz("zeta")),
    "LerchPhi": by_count(None, None, _where_hurwitz("lerchphi")),
    "ProductLog": by_count(sp.LambertW, lambda branch, z: sp.LambertW(z, branch)),
    "LambertW": by_count(sp.LambertW, lambda branch, z: sp.LambertW(z, branch)),
    "QPochhammer": by_count(None, lambda a, q: q_pochhammer(a, q, sp.oo), q_pochhammer),
    "CubeRoot": lambda x: real_root(x, sp.Integer(3)),
    "Surd": real_root,
    "IntegerPart": _integer_part,
    "FractionalPart": lambda x: x - _integer_part(x),
    "Quotient": lambda m, n: sp.floor(m / n),
    "KroneckerDelta": by_count(lambda n: sp.KroneckerDelta(n, 0), sp.KroneckerDelta),
    "UnitStep": lambda x: sp.Piecewise((1, x >= 0), (0, True)),
    "HeavisideTheta": lambda x: sp.Piecewise((1, x > 0), (0, x < 0)),
    "Boole": lambda condition: sp.Piecewise((1, condition), (0, True)),
    "If": lambda condition, yes, no: sp.Piecewise((yes, condition), (no, True)),
    "Piecewise": _piecewise,
    "Max": _ours("max"),
    "Min": _ours("min"),
    "Sum": _over("sum"),
    "Product": _over("product"),
    "Integrate": _over("integral"),
    "D": _derivative,
    "Limit": _limit,
}


def knows(name: str) -> bool:
    """Whether ``name`` is one of Mathematica's functions that can be read."""
    return name in _FUNCTIONS or name == "Derivative"


def apply(name: str, arguments: list[Argument]) -> sp.Expr:
    """name[arguments]."""
    value = applied(name, _FUNCTIONS[name], arguments)
    if not isinstance(value, sp.Expr):
        raise ValueError(f"the arguments of {name} must be plain expressions")
    return value
