"""``vbbsym check`` and its parser."""

import io
import json

import pytest
import sympy as sp
from sympy import Abs, I, Rational, cos, exp, log, pi, sin, sqrt

from vbbsym.checking.parsing import read

x, y, n, theta, t_f = sp.symbols("x y n theta t_f", real=True)
lam, N, beta, gamma = sp.symbols("lambda N beta gamma", real=True)
x_1, x_2 = sp.symbols("x_1 x_2", real=True)
f, V = sp.Function("f", real=True), sp.Function("V", real=True)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("2x^2 − 3x", 2 * x**2 - 3 * x),
        ("-x^2 + 2^-x + 2^3^2", -(x**2) + 2**-x + 512),
        ("x² + y⁻¹ + 1½", x**2 + 1 / y + Rational(3, 2)),
        ("0.1 + 1e-30 + 2e", Rational(1, 10) + Rational(1, 10**30) + 2 * sp.E),
        ("1/2x + x×y÷3", x / 2 + x * y / 3),
        ("x + y + 2xy^2", x + y + 2 * x * y**2),
        ("2πθ + λ + t_{f}", 2 * pi * theta + lam + t_f),
        ("lambda + N + beta + gamma", lam + N + beta + gamma),
        (
            "gamma(x) + Γ(y) + beta(x, y) + N(N - 1)",
            sp.gamma(x) + sp.gamma(y) + sp.beta(x, y) + N * (N - 1),
        ),
        ("ln x + arccosh(x) + artanh x", log(x) + sp.acosh(x) + sp.atanh(x)),
        ("sin 2x cos x + sin^2 x + sinx", sin(2 * x) * cos(x) + sin(x) ** 2 + sin(x)),
        ("√x y + log_2(x) + log(x, 3)", sqrt(x) * y + log(x, 2) + log(x, 3)),
        ("e^(ix) + x", exp(I * x) + x),
        ("||x| - 1| + 2|y|", Abs(Abs(x) - 1) + 2 * Abs(y)),
        ("n!/(n - 1)! + [x + {y}]", sp.factorial(n) / sp.factorial(n - 1) + x + y),
        ("f(2x) + f''(x)", f(2 * x) + f(x).diff(x, 2)),
        ("2sinxcosx + xlnx + Sin y", 2 * sin(x) * cos(x) + x * log(x) + sin(y)),
        ("V(x) + V(-x) + p(0)", V(x) + V(-x) + sp.Function("p", real=True)(0)),
        ("x_1 + x_2 + x_1x_2", x_1 + x_2 + x_1 * x_2),
        ("e^(-βE) + x^2y", exp(-beta * sp.Symbol("E", real=True)) + x**2 * y),
        ("integral(x^2, x, 0, ∞)", sp.Integral(x**2, (x, 0, sp.oo))),
        ("Sum(x^y, (y, 0, n))", sp.Sum(x**y, (y, 0, n))),
        ("hyper([1, x], [2], y)", sp.hyper([1, x], [2], y)),
        ("piecewise((x, 0 < x <= 1), (0, True))", sp.Piecewise((x, (x > 0) & (x <= 1)), (0, True))),
    ],
)
def test_reading(text, expected):
    reading = read(text)
    assert (reading.lhs, reading.rhs) == (expected, 0)


@pytest.mark.parametrize(
    "where, expected",
    [
        (["0 < x < y"], ["0 < y real", "0 < x < y real"]),
        (["0<x<1 and 0<y<1", "x<y"], ["0 < y < 1 real", "0 < x < y real"]),
        (["x, y ≥ 0"], ["0 <= x real", "0 <= y real"]),
        (["|x - 1| < 2; y ∈ [0, π)"], ["-1 < x < 3 real", "0 <= y < pi real"]),
        (["x!=0, oo > y > 2"], ["x nonzero real", "2 < y real"]),
        (["x > 0, x + y < 1"], ["y real", "0 < x < 1 - y real"]),
    ],
)
def test_ranges(where, expected):
    assert read("x = y", where).variables == expected


def test_it_says_whether_E_is_an_energy():
    assert read("exp(-x E)").variables == ["x real", "E = exp(1)"]
    assert read("exp(-E)", ["E > 0"]).variables == ["0 < E real"]


def test_the_verdict_comes_first_and_then_the_reading(cli):
    identity = "arctan x + arctan(1/x) = π/2"
    code, out, _ = cli("check", identity, "--where", "x > 0")
    assert (code, out.split()[0]) == (0, "proved")
    assert "read as: atan(1/x) + atan(x) = pi/2" in out and "0 < x real" in out
    code, out, _ = cli("check", identity)
    assert code == 1 and out.startswith("refuted at x = -1 ")


@pytest.mark.parametrize(
    "arguments, status",
    [
        (["-x = -1x"], "proved"),
        (["-h + x = x - h", "--seed", "3"], "proved"),
        (["--where", "x < 0", "-|x| = x"], "proved"),
        (["sin(pi n) = 0"], "refuted"),
        (["sin(pi n) + sin(pi k) = 0", "--integer", "n,k"], "proved"),
        (["sqrt(θ^2) = θ", "--positive", "θ"], "proved"),
        (["|z|^2 = z^2"], "proved"),
        (["|z|^2 = z^2", "--complex", "z"], "refuted"),
        (["sum(i, i, 1, n) = n(n+1)/2"], "proved"),
        (["u(2x) = 2u(x)", "--function", "u"], "refuted"),
        (["1/0 = 1"], "undecided"),
    ],
)
def test_verdicts_and_exit_codes(cli, arguments, status):
    code, out, _ = cli("check", *arguments)
    assert (out.split()[0], code) == (status, int(status != "proved"))


def test_json_and_standard_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("|x| = x\n"))
    record = json.loads(cli("check", "-", "--format", "json").out)
    assert (record["format"], record["status"], record["witness"]) == (1, "refuted", {"x": "-1"})


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["9**9**9**9"], "digits"),
        (["e^e^e^e^e^e"], "exponent"),
        (["exp(10^10 ln 2)"], "exponent"),
        (["(2x)^(10^9)"], "exponent"),
        (["1e999999999"], "digits"),
        (["(10^9)!"], "factorial"),
        (["legendre(10^6, x)"], "order"),
        (["diff(tan x, x, 10^6)"], "order"),
        (["10^9000 * 10^9000"], "digits"),
        (["(" * 500 + "x" + ")" * 500], "deep"),
        (["sin " * 500 + "x"], "deep"),
        (["x+" * 6000 + "x"], "characters"),
        (["x.real"], "cannot read"),
        (["lambda: 1"], "cannot read"),
        ([""], "expected"),
        (["(x = 1"], "expected ')'"),
        (["x = 1)"], "expected the end"),
        (["2 3"], "found '3'"),
        (["sine(x)"], "did you mean sin"),
        (["sin(x, y)"], "argument"),
        (["sin^-1 x"], "ambiguous"),
        (["e^2x"], "ambiguous"),
        (["e^ix = cos x + i sin x"], "ambiguous"),
        (["1/kT = k + T"], "ambiguous"),
        (["cos 2π(x + 1)"], "ambiguous"),
        (["e^{x/2t}"], "ambiguous"),
        (["erf x"], "write erf(...)"),
        (["d/dx sin x"], "diff("),
        (["d^2/dx^2 sin x"], "diff("),
        (["sum(x_k, k, 1, n) = n x_k"], "sequence"),
        (["sum([1, 2], k, 1, 2)"], "plain expressions"),
        (["limit(x, 1, 2)"], "a variable"),
        (["f" + "'" * 500 + "(x)"], "order"),
        (["x", "--where", "1 < x < 0"], "no value of x"),
        (["x", "--where", "y > 0"], "not in the identity"),
        (["x", "--where", "x^2 < 1"], "one variable at a time"),
        (["x", "--where", "x"], "expected '<'"),
        (["x", "--integer", "n"], "not in the identity"),
        (["x", "--integer", "x", "--complex", "x"], "choose one"),
        (["x", "--timeout", "0"], "positive"),
        (["--wher"], "no such option"),
    ],
)
def test_refusals(refusal, arguments, words):
    assert words in refusal("check", *arguments)


def test_no_code_runs(refusal, tmp_path):
    refusal("check", f"open('{tmp_path / 'made'}', 'w') = 0")
    assert not list(tmp_path.iterdir())
