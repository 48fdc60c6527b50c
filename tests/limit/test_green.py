import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import vbbsym as vb
from tests.limit.helpers import GEOMETRIES, times
from vbbsym import reference

every_geometry = pytest.mark.parametrize("geometry", GEOMETRIES.values(), ids=GEOMETRIES)


@given(times(), st.floats(-0.5, 1.5), st.floats(-4, 0.49), st.sampled_from([vb.Flat(), [-1, 0, 2]]))
def test_against_mpmath(time, share, power, start):
    law = vb.LimitLaw(*time, start=start)
    lower, upper = law.support()
    y = complex((lower + share * (upper - lower)) / (law.t_f - law.t), -(10**power))
    expected = complex(reference.G(y, *time, start=start, dps=20))
    roundings = 4 * np.spacing(abs(y)) / 10**power
    assert law.G(y) == pytest.approx(expected, 1e-12 + roundings, 1e-18 / law.t_f)


@every_geometry
@pytest.mark.parametrize("t", [0, 0.6])
def test_g_is_the_mean_that_defines_it(geometry, t):
    law = vb.LimitLaw(t, 2, **geometry)
    for y in (0.3 + 0.5j, -1 - 2j, 1 + 9j, 30, -30):
        expected = law.expect(lambda lam, y=y: -1 / np.expm1(lam / (2 - t) - y)) / 2
        assert law.G(y) == pytest.approx(expected, 1e-11, 0)
    assert_allclose(law.H([0, np.inf]), [1, np.exp(-1 / 2)], rtol=1e-13)


@every_geometry
def test_the_sign_of_a_zero_picks_the_side_of_the_cut(geometry):
    law = vb.LimitLaw(0.4, **geometry)
    lam = law.ppf([0.1, 0.8])
    w = np.exp(lam / 0.6).astype(complex)
    assert_array_equal(law.H(w.conj()), law.H(w).conj())
    assert_allclose(np.angle(law.H(w)) / (0.6 * np.pi), law.pdf(lam), rtol=1e-11)
    assert_allclose(law.H(w + 1e-13j * w), law.H(w), rtol=1e-10)


@pytest.mark.parametrize("start", [vb.Flat(), 0, [-1, 1]])
@pytest.mark.parametrize("time", [(0.0626, 0.967), (0.28, 0.7), (24, 49.5)])
def test_quadrature_holds_at_the_edges(start, time):
    # This variance differs from the end's width by a rounding, which rules out the characteristics.
    law, twin = (vb.LimitLaw(*time, start=start, variance=v) for v in (1 + 2**-52, 1))
    y = np.ravel(law.support_intervals()) / (law.t_f - law.t)
    assert_allclose(law.G(y), twin.G(y), rtol=5e-7)


def test_quadrature_holds_at_a_cusp():
    assert vb.LimitLaw(0.5, start=[-1, 1], end=0).G(0) == pytest.approx(0.5, abs=1e-4)


def test_h_solves_the_equation_along_the_real_line():
    law = vb.LimitLaw(2 / 3)
    w = np.concatenate(
        [-np.geomspace(1e-6, 1e6, 30), np.geomspace(1e-6, 1e6, 300), law.x.support()]
    )
    h = law.H(w)
    assert (abs(w * h**2 * (np.exp(-1) - h) - (1 - h)) < 1e-14 * (1 + abs(w * h**2))).all()
    outside = (w > 0) & ((w < law.x.support()[0]) | (w > law.x.support()[1]))
    assert_array_equal(h[outside].imag, 0)


def test_shapes_and_nan():
    law = vb.LimitLaw(0.5)
    assert isinstance(law.H(2), complex)
    assert law.G(np.zeros((2, 0))).shape == (2, 0)
    assert np.isnan(law.H([np.nan, complex(1, np.nan)])).all()
    with pytest.raises(ValueError, match="t < t_f"):
        vb.LimitLaw(1).G(1j)
