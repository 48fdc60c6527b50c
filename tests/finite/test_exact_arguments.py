"""Each kind of argument keeps its meaning, or is refused."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from sympy import Rational, pi, sqrt

import vbbsym as vb
from tests.finite.cases import close
from vbbsym._core import progress
from vbbsym.finite import inputs, irrationals
from vbbsym.reference import finite as reference


@pytest.mark.parametrize("dps", [None, 30, 300])
def test_an_irrational_position_has_every_digit_asked_for(dps):
    value = vb.Bridge([0], [0]).density(sqrt(2), 0.5, dps=dps)
    with mpmath.workdps(320):
        truth = mpmath.exp(-4) * mpmath.sqrt(2 / mpmath.pi)
        assert abs(value / truth - 1) < mpmath.mpf(10) ** -(dps or 15)


def test_an_irrational_gets_more_digits_where_the_result_is_sensitive_to_it():
    far = 10**80
    value = vb.Bridge([far], [far]).density(far + sqrt(2), 0.5, dps=30)
    assert close(value, vb.Bridge([0], [0]).density(sqrt(2), 0.5, dps=30), 1e-30)


@pytest.mark.parametrize("wall", [None, "absorbing"])
@pytest.mark.parametrize(
    ("start", "end", "t_f", "diffusion"),
    [
        ([Fraction(2, 3), Fraction(1, 3)], [Decimal("0.1"), 1], Fraction(4, 3), Fraction(1, 7)),
        ([0, sqrt(2) / 3], [1 / pi, 1 / pi], sqrt(2), 1 / sqrt(5)),
    ],
    ids=["rational", "irrational"],
)
def test_exact_ends_duration_and_diffusion_keep_their_digits(start, end, t_f, diffusion, wall):
    bridge = pickle.loads(pickle.dumps(vb.Bridge(start, end, t_f, diffusion=diffusion, wall=wall)))
    doubles = vb.Bridge(bridge.start, bridge.end, bridge.t_f, diffusion=bridge.diffusion, wall=wall)
    for name, arguments in [("density", (sqrt(3) / 2, 1 / pi)), ("max_cdf", (sqrt(2),))]:
        truth = getattr(reference, name)(bridge, *arguments, dps=40)
        assert close(getattr(bridge, name)(*arguments, dps=40), truth, 1e-39)
        assert not close(getattr(doubles, name)(*arguments, dps=40), truth, 1e-20)
    at_the_end = np.mean(bridge.end**2)
    assert bridge.moment(2, [t_f, bridge.t_f]) == pytest.approx([at_the_end] * 2, rel=1e-15, abs=0)
    assert bridge.top(1 / pi).mean() == pytest.approx(doubles.top(1 / math.pi).mean(), abs=1e-13)


def test_exact_ends_against_a_closed_form():
    bridge = vb.Bridge([Fraction(1, 3)], [sqrt(2)], Rational(3, 7), diffusion=Fraction(1, 3))
    truth = sympy.exp(-7 * (pi - Rational(1, 3)) * (pi - sqrt(2)))
    assert close(bridge.max_sf(pi, dps=50), truth.evalf(60), 1e-50)


def test_irrationals_in_every_container_and_method():
    bridge, roots = vb.Bridge([0, 1], [0, 0]), [sqrt(2) / 2, Rational(1, 2)]
    plain = bridge.density(roots, 0.5).tolist()
    for given in [tuple(roots), np.array(roots), pd.Series(roots), sympy.Matrix(roots)]:
        assert np.ravel(bridge.density(lam=given, t=0.5)).tolist() == plain
    assert bridge.correlation([sqrt(2), sqrt(2)], 0.5, dps=20) == 0
    assert bridge.char_poly([1 / pi], dps=20)[0].coef[-1] == 1
    assert close(bridge.flat_hciz_limit(pi), bridge.flat_hciz_limit(math.pi), 1e-15)
    np.testing.assert_equal(bridge.top_cdf([sympy.oo, sympy.nan, 100 * pi], 0.5), [1, math.nan, 1])
    for wrong in [sympy.I, sympy.Symbol("x"), [sqrt(2), "1"]]:
        with pytest.raises(TypeError, match="lam must be a real number"):
            bridge.density(wrong, 0.5)


def test_an_exact_zero_at_irrational_arguments_is_not_given_false_digits(monkeypatch):
    bridge = vb.Bridge([0, 0], [0, 0], 8)
    assert bridge.kernel(sqrt(3), 4, -1 / sqrt(3), 4, dps=5) == 0
    monkeypatch.setattr(irrationals, "_DOUBLINGS", 2)
    with pytest.raises(ValueError, match="may be exactly 0"):
        bridge.kernel(sqrt(3), 4, -1 / sqrt(3), 4, dps=5)


def test_a_large_integer_beside_a_float_is_not_rounded():
    far, plain = 2**60 + 1, vb.Bridge([0], [0]).density(1, 0.5)
    assert vb.Bridge([2**60], [2**60]).density([far, 0.5], 0.5).tolist() == [plain, 0]
    assert vb.Bridge([far], [far]).density(np.array([far + 1]), 0.5).tolist() == [plain]
    assert vb.Bridge([0.5, far], [0.5, far]).top_cdf(far, 0.5) == 0.5


@pytest.mark.parametrize(
    "call",
    [
        lambda b, x: b.density(x, 0.5),
        lambda b, x: b.density([x, x], 0.5),
        lambda b, x: b.density(x[1], 0.5),
        lambda b, x: b.density(np.ma.array([sqrt(2), 1], mask=x.mask), 0.5),
        lambda b, x: b.kernel(0, 0.5, 0, x / 4),
        lambda b, x: b.correlation(x, 0.5),
        lambda b, x: b.log_joint_density(x, 0.5),
        lambda b, x: b.moment(x, 0.5),
        lambda b, x: b.x_moment(x, 0.5),
        lambda b, x: b.char_poly(x / 4),
        lambda b, x: b.gap_probability(0, x, 0.5),
        lambda b, x: b.bottom_sf(x, 0.5),
        lambda b, x: b.max_cdf(x),
        lambda b, x: b.flat_hciz_limit(x),
    ],
)
def test_a_mask_is_never_ignored(call):
    with pytest.raises(ValueError, match="masked entries"):
        call(vb.Bridge.flat(2), np.ma.array([1, 2], mask=[0, 1]))


def test_a_time_one_rounding_past_the_end_is_the_end():
    bridge, times = vb.Bridge([0, 1], [2, 4], 0.3), np.arange(0, 0.31, 0.1)
    assert times[-1] > 0.3 and bridge.moment(2, times)[-1] == 10
    assert bridge.top_cdf(4, times[-1]) == 1
    with pytest.raises(ValueError, match="sit at bridge.end"):
        bridge.density(0, times[1:])
    with pytest.raises(ValueError, match="must lie in"):
        bridge.moment(2, 0.3 + 1e-12)


def test_huge_requests_are_refused_at_once():
    bridge, points = vb.Bridge.flat(3), np.linspace(0.1, 0.9, 3000)
    with pytest.raises(ValueError, match="at most 500 points, got 3000"):
        bridge.correlation(points, points)
    assert bridge.correlation(points, 0.5) == 0
    for call in [bridge.density, bridge.moment]:
        with pytest.raises(ValueError, match="at most 10,000,000 values"):
            call(range(10**12), 0.5)


def test_reading_many_points_shows_progress(monkeypatch, capsys):
    monkeypatch.delenv("VBBSYM_PROGRESS")
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(inputs, "_BLOCK", 2)
    vb.Bridge.flat(3).density(np.linspace(0, 1, 4), 0.5)
    assert "reading lam: 50%" in capsys.readouterr().err
