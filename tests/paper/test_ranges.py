"""The ledger samples a few points. Here its statements about ranges meet points anywhere."""

from dataclasses import replace
from decimal import Decimal

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from vbbsym.paper import numeric
from vbbsym.paper.claims import quadratic, quartic, radicals, support
from vbbsym.paper.ledger import CLAIMS
from vbbsym.paper.notation import gaussian_integral, quadrature
from vbbsym.paper.verify import verify

durations = st.fractions("1/4", 30, max_denominator=100).map(sp.Rational)
fractions = st.fractions("1/100", "99/100", max_denominator=100).map(sp.Rational)
few = settings(max_examples=settings().max_examples // 3)


def status(name, side, *point):
    """The verdict on one form of a claim, at one point."""
    claim = CLAIMS[name]
    cases = {key: (value,) for key, value in zip(claim.domain.cases, point, strict=True)}
    return verify(claim, side or claim.printed, replace(claim.domain, cases=cases)).status


def off_the_support(clock, duration, fraction):
    edges = numeric.edges(numeric.time_of(clock, duration), duration)
    lower, upper = (sp.Rational(sp.exp((1 + clock) * edge / duration)) for edge in edges)
    return lower * fraction, upper / fraction


@pytest.mark.parametrize(
    ("name", "clock", "formula"),
    [("quadratic_branch", 1, quadratic.h_plus), ("soltheta3", 3, quartic.ferrari)],
)
@few
@given(durations, fractions)
def test_the_notes_on_the_principal_root(name, clock, formula, duration, fraction):
    principal = radicals.evaluated(lambda: formula(principal=True))
    points = off_the_support(clock, duration, fraction)
    assert [status(name, None, duration, w) for w in points] == ["supported"] * 2
    assert [status(name, principal, duration, w) for w in points] == ["refuted", "supported"]


@few
@given(durations, fractions, fractions)
def test_the_note_on_76(duration, fraction, slope):
    below, above = off_the_support(2, duration, fraction)
    in_the_sector = [size * (1 + sp.I * slope) for size in (below, 1, above)]
    statuses = [status("Hexpansion", None, duration, w) for w in [*in_the_sector, above, sp.I - 3]]
    assert statuses == ["supported"] * 3 + ["refuted"] * 2


def test_the_note_on_91():
    edges = support.narrow_edges(sp.S(2), sp.S.Half, Decimal("1e-24"), variance=Decimal(1))
    assert abs(edges[1] - sp.sqrt(4 * sp.S.Half * (2 - sp.S.Half) / 2)) < 1e-20


def test_the_note_on_d13():
    def continued(t, z):
        return [(z - sp.sqrt(z - 2 * sp.sqrt(t)) * sp.sqrt(z + 2 * sp.sqrt(t))) / (2 * t)] * 2

    statuses = [status("Gzt_GUE", side, sp.S.One, sp.S(-3)) for side in (None, continued)]
    assert statuses == ["refuted", "supported"]


@few
@given(durations, fractions)
def test_the_edges_are_right_in_the_second_half_alone(duration, fraction):
    printed = "supported" if 2 * fraction >= 1 else "refuted"
    sides = None, CLAIMS["endpointslambda"].erratum.corrected
    statuses = [status("endpointslambda", side, duration, fraction) for side in sides]
    assert statuses == [printed, "supported"]


def test_the_two_integrators_against_known_integrals():
    z, a = sp.symbols("z a", real=True)
    fourth_moment = gaussian_integral(z**4 * sp.exp(-((z - a) ** 2) / 2), z) / sp.sqrt(2 * sp.pi)
    assert sp.expand(fourth_moment) == a**4 + 6 * a**2 + 3
    assert abs(quadrature(sp.sqrt(z * (4 - z)), z, 0, 4) - 2 * sp.pi) < 1e-13
    with pytest.raises(ValueError, match="cannot integrate"):
        gaussian_integral(sp.exp(-(z**2)) / (1 + z**2), z)
