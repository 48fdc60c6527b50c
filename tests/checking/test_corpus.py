"""No verdict on the corpora is wrong."""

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


@cache
def verdict_on(name, is_true):
    lhs, rhs, where = corpus.parts((TRUE if is_true else FALSE)[name])
    return check(lhs, rhs, where=where, timeout=120)


@pytest.mark.parametrize("name", TRUE)
@pytest.mark.slow
def test_true(name):
    verdict = verdict_on(name, True)
    assert verdict.status == "proved" or (name in ONLY_SUPPORTED and verdict.holds), verdict
    assert verdict.witness is None


@pytest.mark.parametrize("name", FALSE)
@pytest.mark.slow
def test_false(name):
    verdict = verdict_on(name, False)
    assert verdict.status == "refuted" and verdict.rigorous, verdict
    assert not any(value.has(sp.Float) for value in verdict.witness.values())
    for symbol, ends in (corpus.parts(FALSE[name])[2] or {}).items():
        allowed = ends if isinstance(ends, sp.Interval) else sp.Interval.open(*ends)
        assert verdict.witness[symbol] in allowed.subs(verdict.witness)


@pytest.mark.slow
def test_the_corpora_are_large_and_mostly_proved():
    assert len(TRUE) == len(corpus.TRUE) + len(wider_corpus.TRUE) >= 200
    assert len(FALSE) == len(corpus.FALSE) + len(wider_corpus.FALSE) >= 100
    provable = set(TRUE) - ONLY_SUPPORTED
    assert sum(verdict_on(name, True).status == "proved" for name in provable) >= 0.8 * len(TRUE)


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
    status, text = batches.outcome(entry, timeout=5)
    assert status not in batches.WRONG[truth], text


def test_a_slow_decay_is_not_taken_for_a_divergence():
    k, s = sp.Symbol("k", integer=True), 1 + sp.Rational(1, 10**9)
    assert check(sp.Sum(k**-s, (k, 1, sp.oo)), sp.zeta(s)).status != "refuted"


def test_a_partition_function_is_summed():
    k, a = sp.Symbol("k", integer=True), sp.Symbol("a", positive=True)
    oscillator = sp.Sum(sp.exp(-a * (2 * k + 1)), (k, 0, sp.oo))
    assert check(oscillator, 1 / (2 * sp.sinh(a))).status == "proved"
