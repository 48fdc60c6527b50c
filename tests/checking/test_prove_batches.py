"""The prover alone on whole batches: it proves what is within reach, and nothing that is false."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

import pytest

from tests.checking import relations, tables, textbook, traps
from tests.checking.proving import proof_of
from vbbsym.checking import budget

QUICK = {
    *("odd and divergent", "infinity minus infinity", "no limit", "Kummer at a pole"),
    *("fractional length", "means, strictly", "one order too many", "a power at its zero"),
}
OUT_OF_REACH = {
    "real part of a root",
    "complex triangle",
    "Mills",
    "integral: Bessel of whole order",
}
OUT_OF_REACH |= {list(tables.TRUE)[j] for j in (38, 39, 44, 49, 51, 52, 68, 71, 78, 85, 90)}


def proof_within(seconds, module, table, name):
    return budget.attempt(seconds, proof_of, getattr(import_module(module), table)[name])


@pytest.fixture(scope="module")
def worker():
    """Attempts are cut short by a signal, which needs a process of its own."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, budget.enforce) as pool:
        yield lambda *arguments: pool.submit(proof_within, *arguments).result()


def each(table, *modules):
    cases = [
        pytest.param(module.__name__, name, id=name, marks=[pytest.mark.slow] * (name not in QUICK))
        for module in modules
        for name in getattr(module, table)
        if name not in OUT_OF_REACH
    ]
    return pytest.mark.parametrize(("module", "name"), cases)


@each("TRUE", textbook, tables, relations)
@pytest.mark.slow
def test_a_true_claim_is_proved(worker, module, name):
    assert worker(30, module, "TRUE", name) is not None


@each("FALSE", traps, relations)
def test_a_false_claim_is_not(worker, module, name):
    assert worker(1.5, module, "FALSE", name) is None
