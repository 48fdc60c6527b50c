from fractions import Fraction

import mpmath
import pytest
import sympy as sp

from tests.limit.helpers import rows
from vbbsym import reference


def error(found, text):
    with mpmath.workdps(40):
        return abs(found - mpmath.mpf(text)) / (abs(mpmath.mpf(text)) or 1)


def test_agrees_with_the_stored_values():
    for row in rows("density.csv")[::5]:
        arguments = (float(row[name]) for name in ("lambda", "t", "t_f"))
        assert error(reference.density(*arguments, dps=25), row["density"]) < 1e-21
    for row in rows("edges.csv")[::3]:
        lower, upper = reference.edges(float(row["t"]), float(row["t_f"]), dps=25)
        assert max(error(lower, row["lower"]), error(upper, row["upper"])) < 1e-21
    for row in rows("density_from_atoms.csv")[::2]:
        start = [float(site) for site in row["start"].split()]
        found = reference.density(float(row["lambda"]), float(row["t"]), start=start, dps=25)
        assert error(found, row["density"]) < 1e-21


@pytest.mark.parametrize("t_f", [Fraction(1, 1000), 1, 10**12])
@pytest.mark.parametrize("inset", ["1e-30", "0.3"])
def test_all_digits_agree_with_the_chern_simons_density(t_f, inset):
    with mpmath.workdps(150):
        duration = mpmath.mpf(t_f.numerator) / t_f.denominator
        z = mpmath.acosh(mpmath.exp(1 / (2 * duration))) * (1 - mpmath.mpf(inset))
        lam = 0.5 - z * duration
        exact = 2 / mpmath.pi * mpmath.acos(mpmath.cosh(z) * mpmath.exp(-1 / (2 * duration)))
    found = reference.density(lam, Fraction(t_f, 2), t_f, dps=50)
    assert abs(found - exact) < 1e-49 * exact
    assert mpmath.mp.dps == 15


def test_no_false_root_on_the_plateau():
    t_f = Fraction(1, 50)
    assert reference.density(0.9, 2 * t_f / 3, t_f) == pytest.approx(0.998140501695, abs=1e-12)
    assert reference.density(0.4, 1e-80, 1e-17, dps=20) == 1


@pytest.mark.parametrize("w", [0.05, 3, 50, -2, 1 + 1j, -1 - 1e-9j])
def test_h_solves_the_equation_and_is_conjugate_across_the_cut(w):
    h = reference.H(w, Fraction(2, 5))
    with mpmath.workdps(60):
        assert abs(w * h ** (mpmath.mpf(2) / 3) * (mpmath.exp(-1) - h) - (1 - h)) < 1e-48
        assert reference.H(complex(w).conjugate(), Fraction(2, 5)) == h.conjugate()


def test_weights_and_sympy_numbers_are_not_rounded_to_doubles():
    # The same law, from three times the weights and from positions that repeat.
    found = [
        reference.density(lam, 0.5, dps=25, **geometry)
        for lam, geometry in [
            (sp.sqrt(2), {"start": [0, 1, 2], "weights": [3, 3, 9]}),
            (sp.sqrt(2).evalf(40), {"start": [0, 1, 2, 2, 2]}),
        ]
    ]
    assert abs(found[0] - found[1]) < 1e-24


def test_ends_and_outside():
    assert [reference.density(lam, 0) for lam in (-0.1, 0.5)] == [0, 1]
    assert reference.density(2, 0.5) == 0
    assert reference.edges(1) == (0, 1)
    assert reference.H(0, 0.5) == 1


@pytest.mark.parametrize(
    "arguments", [(0.5, 2), (0.5, -1), (0.5, 0, 0), (float("nan"), 0.5), ("0.5", 0.5)]
)
def test_bad_arguments(arguments):
    with pytest.raises((ValueError, TypeError), match="got"):
        reference.density(*arguments)


def test_green_functions_take_sympy_numbers():
    with mpmath.workdps(40):
        y = mpmath.mpc(mpmath.sqrt(2), mpmath.mpf(-1) / 3)
        for function in (reference.G, reference.H):
            found = function(sp.sqrt(2) - sp.I / 3, sp.Rational(1, 3), dps=25)
            assert abs(found - function(y, Fraction(1, 3), dps=25)) < 1e-24
    assert reference.H(sp.Integer(2), 0.5, dps=15) == reference.H(2, 0.5, dps=15)
    with pytest.raises(TypeError, match="one complex number"):
        reference.G(sp.Symbol("y"), 0.5)
