"""Pasted LaTeX and Mathematica, relations, O terms, and the questions that the parser asks."""

import io
import json
import shlex

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from sympy import (
    Derivative,
    I,
    Integral,
    Limit,
    Product,
    Rational,
    Sum,
    cos,
    exp,
    gamma,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

from vbbsym.checking.parsing import read_expression
from vbbsym.checking.parsing.reading import readings

a, b, c, e, i, k, m, n, q, s, t, x, y, z = sp.symbols("a b c e i k m n q s t x y z", real=True)
nu, theta, t_f, x_1 = sp.symbols("nu theta t_f x_1", real=True)
f, g, u = (sp.Function(name, real=True) for name in "fgu")
half = Rational(1, 2)


def read(text, options=""):
    """In this process, which is quicker."""
    words, declared = shlex.split(options), {}
    for name, value in zip(words[::2], words[1::2], strict=True):
        declared.setdefault(name[2:], []).append(value)
    return next(readings(text, declared.pop("where", []), declared))


LATEX = [
    (r"$\frac{a}{b} + \frac12 + \dfrac x2 + {1 \over n}$.", a / b + half + x / 2 + 1 / n),
    (r"\[ \sqrt{x} + \sqrt2 y + \sqrt[3]{-8} \]", sqrt(x) + sqrt(2) * y - 2),
    (r"\left( x + 1 \right)^{2} \cdot \big[ y - 1 \big]", (x + 1) ** 2 * (y - 1)),
    (r"\left| x \right| |y| + \lfloor x \rfloor", abs(x) * abs(y) + sp.floor(x)),
    (r"ab + x^2y + e^2x + n 2^{n-1} \,", a * b + x**2 * y + exp(2) * x + n * 2 ** (n - 1)),
    (r"x_1^2 + x^3_{1} + t_{\rm f} + t_\mathrm{f} + 1\,000", x_1**2 + x_1**3 + 2 * t_f + 1000),
    (r"\mathrm{e}^{\mathrm{i}\theta} + e^{ikx}", exp(I * theta) + exp(I * k * x)),
    (r"\sin^2 x + \sin x^2 + \sin(x)^3", sin(x) ** 2 + sin(x**2) + sin(x) ** 3),
    (r"\sin 2\pi x \cos\frac{x}{2} + \ln n!", sin(2 * pi * x) * cos(x / 2) + log(sp.factorial(n))),
    (
        r"\sin x\, e^{x} + \cos x\,(1 + y) + \sin x/x",
        sin(x) * exp(x) + cos(x) * (1 + y) + sin(x) / x,
    ),
    (r"\log_2 x + \log_{b}(y) + \exp\left\{-x\right\}", log(x, 2) + log(y) / log(b) + exp(-x)),
    (r"\sin^{2}{\left(x \right)} + f{\left(x \right)}", sin(x) ** 2 + f(x)),
    (r"\binom{n}{k} + {n \choose 2} + \binom n3", sum(sp.binomial(n, j) for j in (k, 2, 3))),
    (r"\Gamma(x)\Gamma^2(y) + \zeta(s)", gamma(x) * gamma(y) ** 2 + sp.zeta(s)),
    (r"\Gamma(s, x) + \gamma(s, x)", sp.uppergamma(s, x) + sp.lowergamma(s, x)),
    (
        r"\operatorname{erf} x + {\rm Ai}(x) + \mathrm{Li}_2(x)",
        sp.erf(x) + sp.airyai(x) + sp.polylog(2, x),
    ),
    (r"{}_2F_1(a, b; c; z) + (a)_n", sp.hyper([a, b], [c], z) + sp.rf(a, n)),
    (r"\delta_{nm} + \delta_{k,0}", sp.KroneckerDelta(n, m) + sp.KroneckerDelta(k, 0)),
    (r"\sin(x + 1)\cos x + \sin(x + 1)\, y", sin(x + 1) * cos(x) + sin(x + 1) * y),
    (r"\frac{d}{dx}\left[x\right] + \left[x^2\right]", Derivative(x, x) + x**2),
    (
        r"\theta_+ - \theta_{-}",
        sp.Symbol("theta_plus", real=True) - sp.Symbol("theta_minus", real=True),
    ),
    (r"\max\{x, y\}", sp.Max(x, y)),
    (r"\sum_{k=0}^{n} k x^k + 1", Sum(k * x**k, (k, 0, n)) + 1),
    (r"\sum\limits^n_{i=1} i^2", Sum(i**2, (i, 1, n))),
    (r"\sum_{k \geq 1} 1/k^2", Sum(k**-2, (k, 1, oo))),
    (
        r"\sum_{0 \le k < n} k \sum_{m \in \mathbb{Z}} q^{m^2}",
        Sum(k, (k, 0, n - 1)) * Sum(q**m**2, (m, -oo, oo)),
    ),
    (r"\prod_{k=1}^n 2k \prod_{k=1}^m k", Product(2 * k, (k, 1, n)) * Product(k, (k, 1, m))),
    (r"\lim_{x \to 0^+} x \ln x", Limit(x * log(x), x, 0, "+")),
    (r"\lim_{x\to 0} \frac{\sin x}{x}", Limit(sin(x) / x, x, 0, "+-")),
    (r"\lim_{x \uparrow 1} x + \lim_{n\to+\infty} 1/n", Limit(x, x, 1, "-") + Limit(1 / n, n, oo)),
    (r"\int_a^b x \sin x \,\mathrm{d}x", Integral(x * sin(x), (x, a, b))),
    (r"\int_0^1 x^2 + 1 dx - y", Integral(x**2 + 1, (x, 0, 1)) - y),
    (r"\int_0^\infty dx\, e^{-x} + 1", Integral(exp(-x), (x, 0, oo)) + 1),
    (r"\int_{\mathbb{R}} \frac{dx}{1+x^2}", Integral(1 / (1 + x**2), (x, -oo, oo))),
    (r"\int_0^1 \frac{dk}{2\pi} e^{k}", Integral(exp(k) / (2 * pi), (k, 0, 1))),
    (r"\int_0^1 \int_0^x xy \, dy \, dx", Integral(x * y, (y, 0, x), (x, 0, 1))),
    (r"\int_0^1 dx \int_0^x dy\, xy", Integral(x * y, (y, 0, x), (x, 0, 1))),
    (r"\int_0^1 x dx \int_1^2 x dx", Integral(x, (x, 0, 1)) * Integral(x, (x, 1, 2))),
    (r"\int_0^1 \sum_{k=0}^n x^k dx", Integral(Sum(x**k, (k, 0, n)), (x, 0, 1))),
    (r"\int \cos\theta \, d\theta", Integral(cos(theta), theta)),
    (r"\frac{d}{dx} \sin x + \frac{d^2 f(x)}{dx^2}", Derivative(sin(x), x) + f(x).diff(x, 2)),
    (
        r"\partial_t u(x,t) - \frac{\partial^2}{\partial x^2} u(x,t)",
        u(x, t).diff(t) - u(x, t).diff(x, 2),
    ),
    (r"f'(x) + f^{\prime\prime}(x) + g^{(3)}(x)", f(x).diff(x) + f(x).diff(x, 2) + g(x).diff(x, 3)),
    (r"\Gamma'(x)", Derivative(gamma(x), x)),
    (
        r"\begin{cases} x, & \text{if } x \ge 0 \\ -x & \text{otherwise}. \end{cases}",
        sp.Piecewise((x, x >= 0), (-x, True)),
    ),
]
MATHEMATICA = [
    ("EllipticK[m] + EllipticE[m]", sp.elliptic_k(m) + sp.elliptic_e(m)),
    ("Log[b, x] + ArcTan[x, y] + Log[2, 8]", log(x) / log(b) + sp.atan2(y, x) + log(8) / log(2)),
    ("Sum[x^k/k!, {k, 0, Infinity}]", Sum(x**k / sp.factorial(k), (k, 0, oo))),
    ("Sum[i k, {i, n}, {k, 0, i}]", Sum(i * k, (k, 0, i), (i, 1, n))),
    ("Integrate[x y, {x, 0, 1}, {y, 0, x}]", Integral(x * y, (y, 0, x), (x, 0, 1))),
    ("Integrate[E^x, x] + D[Sin[x], {x, 2}]", Integral(exp(x), x) + Derivative(sin(x), x, 2)),
    ('Limit[1/x, x -> 0, Direction -> "FromAbove"]', Limit(1 / x, x, 0, "+")),
    ("Limit[1/x, x -> 0, Direction -> 1]", Limit(1 / x, x, 0, "-")),
    ("Gamma[a, z] + ProductLog[-1, x]", sp.uppergamma(a, z) + sp.LambertW(x, -1)),
    ("Binomial[-1, -1] + Binomial[-2, -3] + Sum[k, {k, 3, 1}]", -1),
    ("BernoulliB[1] + 2.5*^-1 + CubeRoot[-8] + FractionalPart[-3/2]", Rational(-11, 4)),
    ("LaguerreL[n, a, x] + PolyGamma[x]", sp.assoc_laguerre(n, a, x) + sp.polygamma(0, x)),
    ("HypergeometricPFQ[{}, {a}, z]", sp.hyper([], [a], z)),
    ("Piecewise[{{x, x > 0 && x < 1}}]", sp.Piecewise((x, (x > 0) & (x < 1)), (0, True))),
    ("f[x + y] + f'[x] + Derivative[2][g][x]", f(x + y) + f(x).diff(x) + g(x).diff(x, 2)),
    (
        r"Sin[\[Theta]] + a (b + c) + n 2^n + e I (* why *)",
        sin(theta) + a * (b + c) + n * 2**n + e * I,
    ),
]
PLAIN = [
    (
        "Ai(x) + Li_2(x) + 2F1(a, b; c; z)",
        sp.airyai(x) + sp.polylog(2, x) + sp.hyper([a, b], [c], z),
    ),
    ("a + bi + b + xe^x + x", a + b * I + b + x * exp(x) + x),
    ("a(b + c) - ab + b + c", a * (b + c) - a * b + b + c),
    ("f[x + y] + sin[x]", f(x + y) + sin(x)),
    ("integral(i, x, 0, 1) + dt^2", Integral(I, (x, 0, 1)) + sp.Symbol("dt", real=True) ** 2),
    ("Sum(i, (i, 1, n))", Sum(i, (i, 1, n))),
    ("cos x e^x", cos(x) * exp(x)),
]


@pytest.mark.parametrize("text, expected", [*LATEX, *PLAIN])
def test_reading(text, expected):
    assert read(text).lhs == expected


@pytest.mark.parametrize("text, expected", MATHEMATICA)
def test_reading_mathematica(text, expected):
    assert read(f"{text} == 0").lhs == expected


@pytest.mark.parametrize(
    "text, options, expected",
    [
        (
            r"J_\nu(x) J_0^2(2x) + J_{n+1}(x)",
            "--let J=besselj",
            sp.besselj(nu, x) * sp.besselj(0, 2 * x) ** 2 + sp.besselj(n + 1, x),
        ),
        (r"P_n^{(a,b)}(x) \,", "--let P=jacobi", sp.jacobi(n, a, b, x)),
        (
            r"L_n^{(a)}(x) + L_{2n}(x) \,",
            "--let L=laguerre",
            sp.assoc_laguerre(n, a, x) + sp.laguerre(2 * n, x),
        ),
        ("P_n^m(x)", "--let P=assoc_legendre", sp.assoc_legendre(n, m, x)),
        ("H_n (n + 1)", "--let H=harmonic", sp.harmonic(n) * (n + 1)),
        ("H_n'(x)", "--let H=hermite", Derivative(sp.hermite(n, x), x)),
        ("K(1/2) + c", "--let K(k)=elliptic_k(k^2) --let c=pi", sp.elliptic_k(half**2) + pi),
        (
            r"\sum_{k=1}^n u_k (k + 1) u_{k+1}",
            "--function u",
            Sum(u(k) * (k + 1) * u(k + 1), (k, 1, n)),
        ),
        (r"\eps c(x + 1)", "--real eps,c", sp.Symbol("eps", real=True) * c * (x + 1)),
    ],
)
def test_the_user_says_what_a_name_means(text, options, expected):
    assert read(text, options).lhs == expected


@pytest.mark.parametrize(
    "text, identity, variables",
    [
        (r"\begin{equation}\label{eq:1} x \leq y, \end{equation}", "x <= y", "x real, y real"),
        (
            r"\begin{align*} a &= b \\ &= c \nonumber \\ &\quad + 1. \end{align*}",
            "a = b = c + 1",
            None,
        ),
        (r"\begin{align} a &= b, \\ x &> y \end{align}", "a = b; x > y", None),
        (r"x = |x|, \qquad x > 0", "x = Abs(x)", "0 < x real"),
        (r"x = 2 \quad (|x| < 1)", "x = 2", "-1 < x < 1 real"),
        (r"x = 2 \qquad (3.1)", "x = 2", "x real"),
        (r"n = m \text{ for all } n, m \in \mathbb{N}", "n = m", "1 <= m integer, 1 <= n integer"),
        (r"n! = 1, \quad n = 0, 1, 2, \ldots", "factorial(n) = 1", "0 <= n integer"),
        ("0 < x <= 1 for x > 0.", "0 < x <= 1", "0 < x real"),
        (r"q = 2, \quad q \neq 1", "q = 2", "q real, q != 1"),
        ("Simplify[Sin[n] == 0, Element[n, Integers]]", "sin(n) = 0", "n integer"),
        ("x != 1", "x != 1", None),
        ("sin x = x + O(x^3)", "sin(x) = O(x**3) + x as x -> 0", None),
        ("ln x = O(x - 1)", "log(x) = O(x - 1) as x -> 1", None),
        (r"x = \mathcal{O}(x^{-2})", "x = O(x**(-2)) as x -> oo", None),
        (r"x = O(x) \quad (x \to \infty)", "x = O(x) as x -> oo", None),
        ("x = O(1) as x -> 0+", "x = O(1) as x -> 0", "0 < x real"),
        ("Sin[x] == x + O[x]^3", "sin(x) = O(x**3) + x as x -> 0", None),
    ],
)
def test_relations_and_conditions(text, identity, variables):
    reading = read(text)
    assert reading.identity == identity
    assert variables in (None, ", ".join(reading.variables))


@pytest.mark.parametrize(
    "text, options",
    [(r"B_{2n} (2\pi)^{2n}", "--let B=bernoulli"), (r"u_n (x + 1) \,", "--function u")],
)
def test_a_bracket_after_a_sequence_may_be_an_argument_or_a_factor(text, options):
    with pytest.raises(ValueError, match="ambiguous"):
        read(text, options)


@pytest.mark.parametrize(
    "side, doubted",
    [("1 + O(x)", 0), ("x - 1 + O((x-1)^2)", 0), ("e^x (1 + O(1/x))", 0), ("x^3 + O(x^2)", 1)],
)
def test_a_larger_term_confirms_the_limit(side, doubted):
    assert len(read(f"sin x = {side}").doubts) == doubted


def test_an_o_term_swallows_nothing():
    assert read("x^7 = x + O(x^3)").links == [(x**7 - x, "=", sp.O(x**3))]


@pytest.mark.parametrize(
    "text, words",
    [
        ("J_0(0) = 1", "--let J=besselj"),
        (r"H_{n+1}(x) \, = 1", "--let H=hermite"),
        (r"J_0^2(2x) \le 1", "--let J=besselj"),
        ("a_{n+1} = a_n", "--function a"),
        (r"\sum_{k=1}^n a_{2k}", "--function a"),
        (r"\sum_{k=1}^n u_k(x)", "--function u"),
        ("u(x + 1) + u(x - 1) = u(2x)", "factor or a function"),
        ("y(x) + y", "factor or a function"),
        ("f^2(x) = 1", "factor or a function"),
        ("x[1] + x", "factor or a function"),
        (r"\pi(10) = 4", "factor or a function"),
        ("gamma(x + 1) = gamma x + gamma", "factor or a function"),
        ("tg x = 1", "tg is not a known"),
        ("tg^2 x = 1", "tg is not a known"),
        ("a mod b", "mod is a function"),
        ("sin(30 deg)", "deg is not a known"),
        ("Li(2) = 0", "Li is not a known"),
        ("StruveH[0, x] == 0", "StruveH is not a known"),
        ("Sin[30 Degree] == 1/2", "Degree is not a known"),
        ("Zeta[2, a] == 0", "Hurwitz"),
        ("Sum[k, {k, 1, n, 2}]", "no step"),
        ("Integrate[x, {x, 0, a}, Assumptions -> a > 0]", "--where"),
        (r"\foo x = x", r"\foo is not known"),
        (r"\operatorname{tr} A", "tr is not a known"),
        (r"\hat{A} B", "operators"),
        (r"\frac{foo(x)}{2}", "foo is not a known"),
        (r"\frac{xsinx}{2}", "backslash"),
        (r"1/2\pi", "ambiguous"),
        (r"\sin \pi/2", "ambiguous"),
        (r"\sin(n + 1)\theta", "ambiguous"),
        (r"\cos(x + y)/2", "ambiguous"),
        (r"\sin n(x + y)", "ambiguous|factor or"),
        (r"\ln x\, y", "ambiguous"),
        (r"\ln(1 + x)^2", "ambiguous"),
        (r"\sin^{-1} x", "ambiguous"),
        (r"2\frac{1}{2}", "ambiguous"),
        (r"x^23 \,", "first digit"),
        (r"\{x\} = x", "fractional"),
        (r"\bar{x} = x", "--complex"),
        (r"\prod_{k=1}^n k x", "ambiguous"),
        (r"\sum_k k", "range"),
        (r"\sum_{k=1}^n k^2 + k", "outside"),
        (r"\sum_{i=1}^n i = e^{i\pi}", "outside"),
        (r"\int_0^1 x", "differential"),
        (r"\int_0^1 \int_0^2 dx\, dy\, x y", "ambiguous"),
        (r"\int_0^1 x \, d\mu(x)", "plain variable"),
        (r"\frac{d}{dx} f(x) g(x)", "ambiguous"),
        (r"\frac{dy}{dx} = 0", "does not depend"),
        ("dy/dx = 2x", "diff"),
        (r"1 + 2 + \cdots + n", "general term"),
        (r"\sin x \approx x", r"O\(...\)"),
        (r"x = \pm 1", "each sign"),
        ("x^2 >= 0 and x > 0", "one claim at a time"),
        ("x = o(1)", r"O\(...\)"),
        ("x = O(1)", "which limit"),
        ("n = O(n^2)", "which limit"),
    ],
)
def test_what_is_unknown_or_ambiguous_is_never_multiplied(text, words):
    with pytest.raises(ValueError, match=words.replace(r"\f", r"\\f")):
        read(text)


@pytest.mark.parametrize(
    "arguments, status",
    [
        (["f[x + y] == f[x] + f[y]"], "refuted"),
        (["EllipticK[0] == Pi/2"], "proved"),
        (["J_0(0) = 1", "--let", "J=besselj"], "proved"),
        (["sin(x) = x - x^3/6 + O(x^5)"], "proved supported"),
        (["sin(x) = x - x^3/5 + O(x^5)"], "refuted"),
        (["x^2 + 1 >= 2x"], "proved supported"),
        (["sign(x - 1)^2 = 1", "--where", "x != 1"], "undecided"),
        (["x = 2", "--where", "x != 7/3"], "refuted"),
        (["Gamma'(1) = -EulerGamma"], "proved supported"),
        (["x^2 > 0"], "refuted"),
        (["(x + 1)^2 = x^2 + 2x + 1 = x^2 + 1"], "refuted"),
        (["gamma + 1 = 2"], "refuted"),  # as Euler's constant too
        (["K(0) = pi/2", "--function", "K"], "refuted"),
    ],
)
def test_verdicts(cli, arguments, status):
    assert cli("check", *arguments).out.split()[0] in status.split()


@pytest.mark.parametrize(
    "text, answer",
    [
        ("K(0) = pi/2", "--let K=elliptic_k"),
        (r"\psi(1) = -\gamma", "--let psi=polygamma --let gamma=EulerGamma"),
        ("(-1)^(2n) = 1", "--where 'n in N'"),
        ("x^2 + x = O(x^2)", "--where 'x -> oo'"),
        ("ab = ba", "--real a,b"),
        ("diff(e^(ax), x) = 0", "--real a,x"),
    ],
)
def test_it_asks_when_the_verdict_depends_on_a_name(refusal, text, answer):
    assert answer in refusal("check", text)


def test_the_output_shows_the_arbitrary_functions(cli):
    assert "  arbitrary functions: V, f\n" in cli("check", "f(x) + V(x) = V(x) + 2f(x)").out
    record = json.loads(cli("check", "f(x) = 2f(x) - f(x)", "--format", "json").out)
    assert (record["functions"], record["rigorous"]) == (["f"], True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_standard_input_is_decoded_as_a_file_is(cli, monkeypatch, encoding):
    data = io.BytesIO("x² = x×x\r\n".encode(encoding))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(data, "ascii"))
    assert cli("check", "-").out.startswith("proved")


def test_one_expression_in_given_symbols():
    N, X = sp.Symbol("N", positive=True), sp.Symbol("x")
    assert read_expression(r"\frac{q x}{N}", [X, N]) == q * X / N
    assert read_expression("N(1 - x) + Nx", [X, N]) == N * (1 - X) + N * X
    for text in ("V(x)", "kx", "x = 1", "O(x)"):
        with pytest.raises(ValueError):
            read_expression(text, [X])


WORDS = [*"xdi2{}{}()[]|,+-/^_=<' ", "Sum", "D", "O", "->", "f", "J_0", "for", "in", "Z"]
WORDS += [
    rf"\{name}"
    for name in ["frac", "sqrt", "sum", "int", "lim", "sin", "partial", "quad", ",", "\\", "to"]
]
WORDS += ["0.5", "sin", "sum", "diff", "max", "oo", "hyper", *"y0*!"]


@given(st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join))
def test_any_text_is_read_or_refused(text):
    try:
        assert isinstance(read(text).lhs, sp.Expr)
    except ValueError as error:
        assert str(error)
