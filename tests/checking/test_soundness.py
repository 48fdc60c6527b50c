"""The prover and the search, each on its own, so that neither hides a fault of the other."""

import itertools
from contextlib import suppress

import pytest
import sympy as sp
from flint import acb
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st
from sympy import I, Rational, S

from tests.checking import corpus, wider_corpus
from vbbsym import check
from vbbsym._core.precision import working_precision
from vbbsym.checking import arguments, referee
from vbbsym.checking.claim import claims
from vbbsym.checking.prove.prover import Prover
from vbbsym.checking.prove.region import Region
from vbbsym.checking.refute.functions import FUNCTIONS
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import NoValue

x, y = sp.symbols("x y", real=True)
FALSE = corpus.FALSE | wider_corpus.FALSE


def prover_of(entry):
    lhs, rhs, where = corpus.parts(entry)
    ((_, claim),) = claims(lhs, rhs, arguments.spans(where, set()))
    return Prover(claim)


TEMPTING = [
    *("arctan for all reals", "root of a complex square", "root of a product", "log of exp"),
    *("log of a square", "arctan addition", "arctan past the pole", "conjugate on the cut"),
    *("nested roots too far", "root of 1 - cos^2", "early times", "one point", "closed end"),
    *("sinc at zero", "half turns", "empty alternating sum", "negative length", "power of exp"),
    *("artanh on the cut", "floor at a half", "diagonal", "window", "sum off by one"),
]


@pytest.mark.parametrize("name", TEMPTING)
@pytest.mark.slow
def test_the_prover_proves_nothing_false_even_without_samples_to_warn_it(name, monkeypatch):
    monkeypatch.setattr(Region, "looks_zero", lambda region, expr: True)
    monkeypatch.setattr("vbbsym.checking.prove.search._DEEPEST", 2)
    assert prover_of(FALSE[name]).by_strategies() is None


@pytest.mark.parametrize("name", ["arctan for all reals", "window", "beyond 1e100", "one point"])
@pytest.mark.parametrize("stage", ["by_normal_form", "by_strategies"])
def test_the_search_overrules_a_planted_false_proof(name, stage, monkeypatch):
    monkeypatch.setattr(Prover, stage, lambda prover: ["a planted fault"])
    *_, verdict = referee.verdicts(*corpus.parts(FALSE[name])[:2], {}, 0, 30)
    assert verdict.status == "refuted"


ONE = [
    Rational(-5, 2),
    S(-1),
    Rational(-1, 3),
    S(0),
    S(1),
    Rational(7, 3),
    2 * I,
    -2 * I,
    I / 2 - 1,
]
ORDERS = [S(-2), S(0), S(3), Rational(-3, 2), Rational(1, 3)]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.__name__)
def test_arb_follows_sympy_on_cuts_and_at_special_points(function):
    counts = getattr(function, "nargs", S.Naturals0)
    counts = [int(n) for n in counts if n < 5][:2] if isinstance(counts, sp.FiniteSet) else []
    counts = counts or [FUNCTIONS[function].__code__.co_argcount or _ARITIES.get(function, 2)]
    compared = 0
    for count in counts:
        names = sp.symbols(f"u:{count}")
        grid = list(itertools.product(*[ORDERS] * (count - 1), ONE))
        for point in grid[:: 1 + len(grid) // 16 | 1]:
            with (
                suppress(NoValue, ValueError, TypeError, ZeroDivisionError, AttributeError),
                working_precision(128),
            ):
                values = {u: program(value)({}) for u, value in zip(names, point, strict=True)}
                ours = complex(acb(program(function(*names))(values)))
                theirs = complex(_by_sympy(function(*point)))
                assert ours == pytest.approx(theirs, rel=1e-12, abs=1e-15), point
                compared += 1
    assert compared >= 2


def _by_sympy(call):
    # For z < 0 SymPy's evalf of jn and yn has the other sign than its own closed forms.
    if isinstance(call, sp.jn | sp.yn):
        return sp.expand_func(call).evalf(20) if call.order.is_Integer else None
    return call.evalf(20)


_ARITIES = {sp.assoc_legendre: 3, sp.assoc_laguerre: 3, sp.gegenbauer: 3, sp.jacobi: 4}
_ARITIES |= {sp.hermite: 2}

# Each holds for all real u and v at which its sides are defined.
LAWS = [
    lambda u, v: (sp.sin(u + v), sp.sin(u) * sp.cos(v) + sp.cos(u) * sp.sin(v)),
    lambda u, v: (sp.tanh(u), 1 - 2 / (sp.exp(2 * u) + 1)),
    lambda u, v: ((u + v) ** 3 - (u - v) ** 3, 2 * v * (3 * u**2 + v**2)),
    lambda u, v: (sp.sqrt(u**2 + 1) - u, 1 / (sp.sqrt(u**2 + 1) + u)),
    lambda u, v: (sp.log(u**2 + 1) + sp.log(v**2 + 2), sp.log((u**2 + 1) * (v**2 + 2))),
    lambda u, v: (sp.Max(u, v), (u + v + sp.Abs(u - v)) / 2),
    lambda u, v: (sp.atan(u), sp.asin(u / sp.sqrt(1 + u**2))),
    lambda u, v: (sp.gamma(u**2 + 2), (u**2 + 1) * sp.gamma(u**2 + 1)),
]
numbers = st.fractions(-3, 3, max_denominator=4).map(Rational)
pieces = st.builds(
    lambda f, a, b, s: f(a * s + b),
    st.sampled_from([S, S, sp.exp, sp.sin, sp.Abs, lambda u: u**2]),
    numbers.filter(bool),
    numbers,
    st.sampled_from([x, y]),
)
identities = st.builds(lambda law, u, v: law(u, v), st.sampled_from(LAWS), pieces, pieces)
sizes = st.integers(0, 1000).map(lambda k: Rational(1, 10**k))
faults = st.one_of(
    st.builds(lambda size, piece: size * piece, sizes, pieces),
    st.builds(lambda size, c: sp.Max(0, size - sp.Abs(x - c)), sizes, numbers),
    sizes.map(lambda size: sp.Max(0, x - 1 / size)),
)


# Shrinking would repeat the full search hundreds of times.
no_shrinking = settings(phases=[Phase.generate])


@no_shrinking
@given(identities)
def test_a_true_identity_is_never_refuted(identity):
    assert check(*identity, timeout=120).holds


@no_shrinking
@given(identities, faults)
@pytest.mark.slow
def test_a_perturbed_identity_never_holds(identity, fault):
    assume(fault != 0)
    assert not check(identity[0] + fault, identity[1], timeout=120).holds
