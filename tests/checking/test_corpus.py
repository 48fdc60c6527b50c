"""No verdict on the corpora is wrong.

A true identity that needs the whole search costs seconds, so by default a few stand for those.
With HYPOTHESIS_PROFILE=thorough all are run.
"""

import os

import pytest
import sympy as sp

from tests.checking import corpus, wider_corpus
from vbbsym import check

THOROUGH = os.environ.get("HYPOTHESIS_PROFILE") == "thorough"
TRUE, FALSE = corpus.TRUE | wider_corpus.TRUE, corpus.FALSE | wider_corpus.FALSE
ONLY_SUPPORTED = {
    *("argument", "Wronskian", "zeta's reflection", "Wallis", "Planck", "Legendre's relation"),
    *("nth derivative", "sine product", "Apery", "cotangent series", "Fourier series"),
    *("log sine", "Bessel's integral"),
}
SLOW = {"Wronskian", "zeta's reflection", "I as 0F1", "Vandermonde's convolution", "flat start"}
SLOW |= {"squared binomials", "1e-1000 on a series", "Legendre's relation", "Legendre as 2F1"}
SLOW |= {"Dirichlet and exp(-1000)", "a Gaussian's tail of 1e-393"}
SLOW |= {name for name, entry in TRUE.items() if sp.S(entry[0]).has(sp.Integral, sp.oo)}
SLOW -= {"alternating series", "error function", "linearity"}


def names(table):
    return pytest.mark.parametrize("name", [n for n in table if THOROUGH or n not in SLOW])


def verdict_on(entry):
    lhs, rhs, where = corpus.parts(entry)
    return check(lhs, rhs, where=where, timeout=120)


def test_the_corpora_are_large_and_mostly_proved():
    assert len(TRUE) == len(corpus.TRUE) + len(wider_corpus.TRUE) >= 200
    assert len(FALSE) == len(corpus.FALSE) + len(wider_corpus.FALSE) >= 100
    assert len(set(TRUE) - ONLY_SUPPORTED - SLOW) >= 0.8 * len(TRUE)


@names(TRUE)
def test_true(name):
    verdict = verdict_on(TRUE[name])
    assert verdict.status == "proved" or (name in ONLY_SUPPORTED and verdict.holds), verdict
    assert verdict.witness is None


@names(FALSE)
def test_false(name):
    verdict = verdict_on(FALSE[name])
    assert verdict.status == "refuted", verdict
    assert not any(value.has(sp.Float) for value in verdict.witness.values())
    for symbol, ends in (corpus.parts(FALSE[name])[2] or {}).items():
        allowed = ends if isinstance(ends, sp.Interval) else sp.Interval.open(*ends)
        assert verdict.witness[symbol] in allowed.subs(verdict.witness)


def test_a_slow_decay_is_not_taken_for_a_divergence():
    k, s = sp.Symbol("k", integer=True), 1 + sp.Rational(1, 10**9)
    assert check(sp.Sum(k**-s, (k, 1, sp.oo)), sp.zeta(s)).status != "refuted"


def test_a_partition_function_is_summed():
    k, a = sp.Symbol("k", integer=True), sp.Symbol("a", positive=True)
    oscillator = sp.Sum(sp.exp(-a * (2 * k + 1)), (k, 0, sp.oo))
    assert check(oscillator, 1 / (2 * sp.sinh(a))).status == "proved"
