"""Integrals that plain quadrature cannot judge: several frequencies, and minute differences."""

import pytest
import sympy as sp
from flint import acb
from sympy import Integral, cos, exp, oo, pi, sin, sinc

from vbbsym import check
from vbbsym._core.precision import working_precision
from vbbsym.checking import referee
from vbbsym.checking.claim import claims
from vbbsym.checking.refute import closed_forms
from vbbsym.checking.refute.closed_forms import refutation
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.search import Search

x = sp.Symbol("x", real=True)


@pytest.mark.parametrize(
    ("integrand", "ends", "value"),
    [
        (sin(x) ** 2 / x**2, (0, oo), pi / 2),
        (sin(x) ** 3 / x**3, (-oo, 0), 3 * pi / 8),
        (sinc(x) * sinc(x / 3) * sinc(x / 5), (0, oo), pi / 2),
        (sinc(x - 20) ** 2, (-oo, oo), pi),  # its harmonics have a pole, though it has none
        ((cos(x) - cos(3 * x)) / x, (0, oo), sp.log(3)),
        ((1 - cos(x)) / ((x + 5) ** 2 + 9), (-oo, oo), pi / 3 * (1 - exp(-3) * cos(5))),
        ((exp(sp.I * x) + exp(-2 * sp.I * x)) / (x**2 + 1), (-oo, oo), pi * (exp(-1) + exp(-2))),
    ],
    ids=str,
)
def test_several_frequencies_are_integrated_tightly(integrand, ends, value):
    with working_precision(192):
        gap = acb(program(Integral(integrand, (x, *ends)) - value)({}))
    assert gap.contains(0) and gap.rad() < 1e-20


def test_a_constant_harmonic_can_diverge():
    assert "diverges" in check(Integral(sin(x) ** 2 / x, (x, 0, oo)), 1).method


@pytest.mark.slow
def test_a_closed_form_shows_a_difference_beyond_quadrature():
    sides = Integral(exp(-(x**2)), (x, 0, 45)), sp.sqrt(pi) / 2  # short by 4e-882
    verdict = check(*sides)
    assert verdict.status == "refuted" and verdict.rigorous
    # Which search of ``check`` gets there first depends on the machine's speed.
    ((_, claim),) = claims(*sides, {})
    found = refutation(claim, Search(claim, 0), 0, 10)
    assert found.rigorous and "SymPy's integration" in found.reason


def test_a_wrong_closed_form_refutes_nothing(monkeypatch):
    total = sp.Sum(x ** sp.Symbol("k", integer=True), (sp.Symbol("k", integer=True), 0, oo))
    claim = total.subs(x, sp.S.Half), sp.S(2), {}, 0, 30
    monkeypatch.setattr(referee.Prover, "by_strategies", lambda prover: None)
    monkeypatch.setattr(referee.Prover, "by_normal_form", lambda prover: None)
    monkeypatch.setattr(closed_forms, "closed_form", lambda node: 2 + sp.Rational(1, 10**30))
    assert next(referee.verdicts(*claim)).status == "supported"
