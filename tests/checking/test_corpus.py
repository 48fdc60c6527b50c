"""No verdict on the corpora is wrong. A claim that needs the whole search is marked slow."""

from functools import cache

import pytest
import sympy as sp

from tests.checking import batches, corpus, wider_corpus
from vbbsym import check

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
    marked = [pytest.param(n, marks=[pytest.mark.slow] * (n in SLOW)) for n in table]
    return pytest.mark.parametrize("name", marked)


@cache
def verdict_on(name, is_true):
    lhs, rhs, where = corpus.parts((TRUE if is_true else FALSE)[name])
    return check(lhs, rhs, where=where, timeout=120)


@names(TRUE)
def test_true(name):
    verdict = verdict_on(name, True)
    assert verdict.status == "proved" or (name in ONLY_SUPPORTED and verdict.holds), verdict
    assert verdict.witness is None


@names(FALSE)
def test_false(name):
    verdict = verdict_on(name, False)
    assert verdict.status == "refuted" and verdict.rigorous, verdict
    assert not any(value.has(sp.Float) for value in verdict.witness.values())
    for symbol, ends in (corpus.parts(FALSE[name])[2] or {}).items():
        allowed = ends if isinstance(ends, sp.Interval) else sp.Interval.open(*ends)
        assert verdict.witness[symbol] in allowed.subs(verdict.witness)


def test_the_corpora_are_large_and_mostly_proved():
    assert len(TRUE) == len(corpus.TRUE) + len(wider_corpus.TRUE) >= 200
    assert len(FALSE) == len(corpus.FALSE) + len(wider_corpus.FALSE) >= 100
    quick = set(TRUE) - ONLY_SUPPORTED - SLOW
    assert sum(verdict_on(name, True).status == "proved" for name in quick) >= 0.8 * len(TRUE)


@pytest.mark.slow
@pytest.mark.parametrize(
    "truth, entry",
    [
        pytest.param(truth, entry, id=f"{batch}-{truth}-{name}")
        for batch in batches.NAMES
        for truth, name, entry in batches.claims(batch)
        if name not in batches.untested(batch)
    ],
)
def test_no_verdict_on_a_batch_is_wrong(truth, entry):
    status, text = batches.outcome(entry, timeout=10)
    assert status not in batches.WRONG[truth], text


def test_a_slow_decay_is_not_taken_for_a_divergence():
    k, s = sp.Symbol("k", integer=True), 1 + sp.Rational(1, 10**9)
    assert check(sp.Sum(k**-s, (k, 1, sp.oo)), sp.zeta(s)).status != "refuted"


def test_a_partition_function_is_summed():
    k, a = sp.Symbol("k", integer=True), sp.Symbol("a", positive=True)
    oscillator = sp.Sum(sp.exp(-a * (2 * k + 1)), (k, 0, sp.oo))
    assert check(oscillator, 1 / (2 * sp.sinh(a))).status == "proved"
