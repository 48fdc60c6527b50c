"""The ledger samples a few points. Here its statements about ranges meet points anywhere."""

from dataclasses import replace

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from vbbsym.paper import numeric
from vbbsym.paper.ledger import CLAIMS
from vbbsym.paper.notation import gaussian_integral, quadrature
from vbbsym.paper.verify import verify

durations = st.fractions("1/4", 30, max_denominator=100).map(sp.Rational)
fractions = st.fractions("1/100", "99/100", max_denominator=100).map(sp.Rational)
few = settings(max_examples=settings().max_examples // 3)


def statuses(name, *point):
    """The verdicts on the printed and on the corrected form, at one point."""
    claim = CLAIMS[name]
    cases = {key: (value,) for key, value in zip(claim.domain.cases, point, strict=True)}
    domain = replace(claim.domain, cases=cases)
    return [verify(claim, side, domain).status for side in (claim.printed, claim.erratum.corrected)]


@pytest.mark.parametrize(
    ("name", "clock", "right_side"),
    [("quadratic_branch", 1, 1), ("Hexpansion", 2, 0), ("soltheta3", 3, 1)],
)
@few
@given(durations, fractions)
def test_each_principal_root_is_right_on_one_side(name, clock, right_side, duration, fraction):
    edges = numeric.edges(numeric.time_of(clock, duration), duration)
    lower, upper = (sp.Rational(sp.exp((1 + clock) * edge / duration)) for edge in edges)
    for side, point in enumerate([lower * fraction, upper / fraction]):
        printed = "supported" if side == right_side else "refuted"
        assert statuses(name, duration, point) == [printed, "supported"]


@few
@given(durations, fractions)
def test_the_edges_are_right_in_the_second_half_alone(duration, fraction):
    printed = "supported" if 2 * fraction >= 1 else "refuted"
    assert statuses("endpointslambda", duration, fraction) == [printed, "supported"]


def test_the_two_integrators_against_known_integrals():
    z, a = sp.symbols("z a", real=True)
    fourth_moment = gaussian_integral(z**4 * sp.exp(-((z - a) ** 2) / 2), z) / sp.sqrt(2 * sp.pi)
    assert sp.expand(fourth_moment) == a**4 + 6 * a**2 + 3
    assert abs(quadrature(sp.sqrt(z * (4 - z)), z, 0, 4) - 2 * sp.pi) < 1e-13
    with pytest.raises(ValueError, match="cannot integrate"):
        gaussian_integral(sp.exp(-(z**2)) / (1 + z**2), z)
