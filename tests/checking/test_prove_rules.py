"""Each rule of rewriting and each expansion, against mpmath's values of the functions."""

import pytest
import sympy as sp
from sympy import I, Rational, S, exp, oo
from sympy.physics.quantum import Operator

from vbbsym.checking.domain import Span
from vbbsym.checking.prove.asymptotics import Approach, Expander
from vbbsym.checking.prove.expansions import LARGE, LOG
from vbbsym.checking.prove.listed import Unlisted, admitted
from vbbsym.checking.prove.polynomials import Jacobi, Laguerre
from vbbsym.checking.prove.ruled import RuledRegion

a, b, x = sp.symbols("a b x", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
k, z, R = sp.Symbol("k", integer=True), sp.Symbol("z"), Rational
DOMAIN = {a: Span(S(0)), b: Span(S(0)), x: Span(S(0), S(1)), z: Span(kind="complex")}
DOMAIN[n] = Span(S(0)).of_integers()
POINT = {a: R(7, 5), b: R(2, 7), x: R(3, 8), z: R(-5, 3), n: S(4)}

REWRITTEN = [
    *(Jacobi(n + 2, a + 1, b - 1, x), Jacobi(n - 1, a - 1, b + 1, -x), Jacobi(n, a, a, 0)),
    *(Jacobi(n + 2, a, a, x), Laguerre(n - 1, a + 1, x), Laguerre(n + 2, a - 1, x)),
    *(sp.hermite(n - 2, x), sp.chebyshevu(n, x), sp.besselk(R(5, 3), x), sp.besseli(a - 3, x)),
    *(sp.bessely(a + 2, x), sp.expint(3, x), sp.expint(a, x), sp.uppergamma(a - 2, x)),
    *(sp.polygamma(2, R(5, 3)), sp.polygamma(2, R(1, 4)), sp.polygamma(1, R(5, 6))),
    *(sp.polygamma(n, a + 2), sp.zeta(1 - a), sp.zeta(a, R(3, 4)), sp.zeta(a, R(2, 3))),
    *(sp.bernoulli(n, 3 - x), sp.bernoulli(n + 2), sp.euler(n, x), sp.euler(n), sp.polylog(a, -x)),
    *(sp.polylog(3, exp(-I * x)), sp.lerchphi(x, 2, R(7, 3)), sp.lerchphi(-1, a, b)),
    *(sp.conjugate(sp.log(z)), sp.conjugate(z**a), sp.log(1 - exp(I * x)), sp.subfactorial(n)),
    *(sp.Product(k**2 + a, (k, 2, n)), sp.Product(1 - x ** (n - k), (k, 0, n - 2))),
]


def value(expr, point):
    return complex(expr.xreplace(point).doit().evalf(30))


@pytest.mark.parametrize("call", REWRITTEN, ids=str)
def test_the_normal_form_has_the_same_value(call):
    normal = RuledRegion(DOMAIN).normal(call)
    assert normal != call
    assert value(normal, POINT) == pytest.approx(value(call, POINT), rel=1e-13, abs=1e-20)


@pytest.mark.parametrize(
    ("call", "point"),
    [
        *((f(x), oo) for f in (sp.erfc, sp.Ei, sp.Ci, sp.airyai, sp.airyaiprime, sp.gamma)),
        *((f(R(1, 3), x), oo) for f in (sp.besselj, sp.bessely, sp.besseli, sp.besselk)),
        *((f(R(1, 3), x), oo) for f in (sp.expint, sp.uppergamma)),
        *((f(-x), oo) for f in (sp.airyai, sp.airyaiprime)),
        *((f(order, x), S(0)) for f in (sp.bessely, sp.besselk) for order in (0, 2, R(1, 3))),
        *((f(x), S(0)) for f in (sp.Ci, sp.Chi, sp.Ei, sp.fresnels, sp.airybiprime, sp.gamma)),
        *((sp.polylog(2, -x), oo), (sp.Si(x), oo), (sp.polygamma(1, x), oo)),
    ],
    ids=str,
)
def test_an_expansion_approximates_its_function(call, point):
    approach = Approach(x, point, 1, RuledRegion({x: Span(S(0))}))
    t = R(1, 500)
    terms = Expander(approach, 4).of(call).terms.items()
    total = sum(c * t ** (s.power + s.symbolic) * LOG**s.logs * exp(s.phase) for s, c in terms)
    ratio = total.xreplace({LARGE: 1 / t, LOG: -sp.log(t)}) / call
    assert value(ratio, {x: 1 / t if point is oo else t}) == pytest.approx(1, rel=2e-5, abs=0)


@pytest.mark.parametrize(
    "expr",
    [
        Operator("A") * Operator("B"),
        sp.DiracDelta(x - a),
        sp.exp_polar(I * x),
        sp.Integral(x, x),
        sp.Sum(k, (k, 1, x)),
        sp.hermite(a, x),
        sp.hyper([a, b], [], x),
    ],
    ids=str,
)
def test_what_is_not_listed_is_refused(expr):
    with pytest.raises(Unlisted):
        admitted(expr, {}, RuledRegion(DOMAIN))
