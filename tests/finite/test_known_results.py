"""Results from outside the package, and identities between its quantities."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

import vbbsym as vb
from vbbsym.finite import exact_ends as readings

UNEVEN = vb.Bridge([-0.7, 0.1, 0.1], [-1, 0.8, 2], 0.6, diffusion=0.4)
GRID = np.linspace(-4, 5, 121)  # The trapezoid rule on it is exact to rounding for UNEVEN.
STEP = GRID[1] - GRID[0]


def chern_simons_density(lam):
    """The large-N density at t = 1/2, t_f = 1."""
    c = np.cosh(lam - 0.5)
    return 2 / np.pi * np.arctan(np.sqrt(math.e - c * c) / c)


def test_one_walker_is_a_brownian_bridge():
    bridge = vb.Bridge([1], [4], 3, diffusion=0.75)
    law, lam = stats.norm(2, 1), np.array([-3, 1.5, 2, 9])
    assert bridge.density(lam, 1) == pytest.approx(law.pdf(lam), rel=1e-13, abs=0)
    assert bridge.top_sf(lam, 1) == pytest.approx(law.sf(lam), rel=1e-13, abs=0)
    assert bridge.log_joint_density(lam[:, None], 1) == pytest.approx(
        law.logpdf(lam), rel=1e-13, abs=0
    )
    assert bridge.moment([0, 1, 2, 3], 1).tolist() == [1, 2, 5, 14]
    assert bridge.char_poly(1).coef == pytest.approx([-math.exp(1 + 1 / 8), 1], rel=1e-13, abs=0)


@pytest.mark.parametrize("n", [1, 2, 7, 5000])
def test_watermelon_moments_are_the_harer_zagier_numbers(n):
    bridge = vb.Bridge(np.zeros(n), np.zeros(n), 4)  # Unit variance at t = 2.
    for k, row in {4: [2, 1], 6: [5, 10], 8: [14, 70, 21]}.items():
        assert bridge.moment(k, 2) == float(
            sum(Fraction(c, n ** (2 * g)) for g, c in enumerate(row))
        )


@pytest.mark.parametrize("k", [1, 2, 5])
def test_x_moments_approach_the_stieltjes_wigert_moments(k):
    limit = float((-math.e) ** k * mpmath.hyp2f1(-k, k, 1, math.e) / k)
    errors = [vb.Bridge.flat(n).x_moment(k, 0.5) * math.exp(k / n) / limit - 1 for n in (400, 800)]
    assert abs(errors[1]) < 1e-4 and errors[0] / errors[1] == pytest.approx(4, rel=1e-3, abs=0)


def test_a_thousand_walkers_are_close_to_the_limit_density():
    lam = np.array([-0.4, 0.1, 0.5, 1.3])
    values = vb.Bridge.flat(1000).density(lam - 0.5 / 1000, 0.5)
    assert values == pytest.approx(chern_simons_density(lam), rel=2e-3, abs=0)


def tracy_widom_cdf(s):
    """The Airy kernel's Fredholm determinant, by Gauss-Legendre quadrature."""
    nodes, weights = np.polynomial.legendre.leggauss(50)
    x, root = s + 8 * (nodes + 1), np.sqrt(8 * weights)
    ai, slope = special.airy(x)[:2]
    kernel = (np.outer(ai, slope) - np.outer(slope, ai)) / (x[:, None] - x + np.eye(50))
    np.fill_diagonal(kernel, slope**2 - x * ai**2)
    return np.linalg.det(np.eye(50) - root[:, None] * kernel * root)


def mean_and_variance(cdf):
    s = np.arange(-7, 6.1, 0.5)
    values = cdf(s)
    # Against a normal law the integrands vanish smoothly at both ends.
    excess = stats.norm.cdf(s, -1.5, 0.7) - values
    mean = -1.5 + excess.sum() * 0.5
    return mean, 1.5**2 + 0.49 + (s * excess).sum() - mean**2


def error_at_infinity(errors):
    """Extrapolate from N = 12, 24 and 48, in powers of N^(-2/3)."""
    sizes = np.array([12, 24, 48])
    return abs(np.polyfit(sizes ** (-2 / 3), [errors(n) for n in sizes], 2)[-1]).max()


def test_the_top_of_a_watermelon_has_the_tracy_widom_mean_and_variance():
    truth = np.array([-1.771086807411, 0.813194792833])
    assert mean_and_variance(np.vectorize(tracy_widom_cdf)) == pytest.approx(truth, abs=1e-7)

    def errors(n):
        bridge = vb.Bridge(np.zeros(n), np.zeros(n), 4)
        return mean_and_variance(lambda s: bridge.top_cdf(2 + s / n ** (2 / 3), 2)) - truth

    assert error_at_infinity(errors) < 5e-5


def test_the_top_path_from_flat_to_flat_approaches_tracy_widom():
    edge = 0.5 + math.acosh(math.sqrt(math.e))
    # Near the edge the limit density is sqrt(distance / scale^3) / pi.
    scale = (np.pi * chern_simons_density(edge - 1e-8) / 1e-4) ** (-2 / 3)
    s = np.array([-3.0, -2, -1, 0, 1])
    truth = np.vectorize(tracy_widom_cdf)(s)

    def errors(n):
        return vb.Bridge.flat(n).top_cdf(edge - 0.5 / n + scale * s / n ** (2 / 3), 0.5) - truth

    assert error_at_infinity(errors) < 5e-5


@pytest.mark.parametrize("t_f", [0.01, 1, 1e4])
def test_the_hciz_integral_approaches_its_flat_limit(t_f):
    def integrand(s):
        return (1 - s) * mpmath.log(mpmath.sinh(s / t_f / 2) / (s / t_f / 2))

    limit = vb.Bridge.flat_hciz_limit(t_f)
    assert limit == pytest.approx(
        float(0.25 / t_f + mpmath.quad(integrand, [0, 0.1, 1])), rel=1e-12, abs=0
    )
    centred = vb.Bridge.flat(2000, t_f).log_hciz() / 2000**2 + (0.25 - (1999 / 4000) ** 2) / t_f
    assert centred == pytest.approx(limit, rel=1e-6, abs=0)


def test_the_density_has_mass_one_and_the_stated_moments():
    density = UNEVEN.density(GRID, 0.25) * STEP
    mean = density @ GRID
    assert [density @ GRID**k for k in range(6)] == pytest.approx(
        UNEVEN.moment(range(6), 0.25), rel=1e-13, abs=0
    )
    assert density @ (GRID - mean) ** 3 == pytest.approx(
        UNEVEN.moment(3, 0.25, central=True), rel=1e-13, abs=0
    )
    assert density @ np.exp(GRID * 0.5 / 0.35) == pytest.approx(
        UNEVEN.x_moment(0.5, 0.25), rel=1e-13, abs=0
    )


def test_correlations_count_pairs_at_one_time_and_at_two():
    pairs, one = np.stack([GRID, np.full_like(GRID, 0.3)], axis=-1), UNEVEN.correlation(0.3, 0.2)
    assert one == pytest.approx(3 * UNEVEN.density(0.3, 0.2), rel=1e-13, abs=0)
    assert UNEVEN.correlation(pairs, 0.2).sum() * STEP == pytest.approx(2 * one, rel=1e-10, abs=0)
    for other in (0.1, 0.45):
        total = UNEVEN.correlation(pairs, [other, 0.2]).sum() * STEP
        assert total == pytest.approx(3 * one, rel=1e-10, abs=0)


def test_all_walkers_at_two_times_follow_karlin_and_mcgregor():
    start, end, early, late = [0, 0.3], [-0.2, 0.9], [-0.1, 0.5], [0.2, 0.4]

    def passage(xs, ys, t):
        return np.linalg.det(stats.norm.pdf(np.subtract.outer(xs, ys), scale=math.sqrt(t / 2)))

    chain = passage(start, early, 0.3) * passage(early, late, 0.4) * passage(late, end, 0.3)
    value = vb.Bridge(start, end).correlation(early + late, [0.3, 0.3, 0.7, 0.7])
    assert value == pytest.approx(chain / passage(start, end, 1), rel=1e-12, abs=0)


def test_the_joint_density_is_the_last_correlation_function():
    lam = [0.9, -0.8, 0.1]
    assert UNEVEN.log_joint_density(lam, 0.3) == pytest.approx(
        np.log(UNEVEN.correlation(lam, 0.3)), rel=1e-13, abs=0
    )


@pytest.mark.parametrize("level", [1500, 1e7, 1e100])
def test_remote_tails_of_one_walker(level):
    bridge = vb.Bridge([0], [0], 4)
    with mpmath.workdps(250):
        x = mpmath.mpf(level)
        truth = mpmath.npdf(x) / x * (1 - x**-2 + 3 * x**-4)
        for value in (bridge.top_sf(level, 2, dps=20), bridge.top_cdf(-level, 2, dps=20)):
            assert abs(value / truth - 1) < 1e-17


def test_the_far_tail_of_the_top_path_is_that_of_the_density():
    tail = integrate.quad(lambda x: 3 * UNEVEN.density(x, 0.3), 9, 10, epsabs=0)[0]
    assert UNEVEN.top_sf(9, 0.3) == pytest.approx(tail, rel=1e-8, abs=0)
    with mpmath.workdps(30):  # 1 - top_cdf would need millions of digits here.
        laplace = 3 * UNEVEN.density(1e3, 0.3, dps=20) * 0.12 / 999
        assert abs(UNEVEN.top_sf(1e3, 0.3, dps=20) / laplace - 1) < 1e-3


@pytest.mark.parametrize(
    ("start", "end"),
    [
        (np.arange(48) / 64, np.arange(48) / 32),
        (np.arange(40) / 32, np.arange(40) ** 2 / 2048),
        (np.zeros(16), np.arange(16) / 8),
        (np.arange(16) ** 2 / 256, np.zeros(16)),
        (np.zeros(16), np.zeros(16)),
    ],
)
def test_product_formulas_agree_with_preconditioned_elimination(start, end):
    def nudged(side):
        return np.concatenate([[-1e-40], side[1:]])

    quick, general = vb.Bridge(start, end), vb.Bridge(nudged(start), nudged(end))
    for name, arguments in [("density", ([0.1, 1.9], 0.3)), ("moment", (4, 0.3)), ("log_hciz", ())]:
        values = [np.array(getattr(b, name)(*arguments, dps=16), float) for b in (quick, general)]
        assert values[0] == pytest.approx(values[1], rel=1e-15, abs=1e-35)
    assert [model.method.__name__ for model in general._exact_ends._models.values()] == [
        "Elimination"
    ]


def test_flat_means_the_exact_fractions_and_a_list_means_its_doubles():
    exact = vb.Bridge.flat(10)
    doubles = vb.Bridge(exact.start, exact.end)
    with mpmath.workdps(40):
        assert abs(exact.moment(1, 0.5, dps=35) - mpmath.mpf(9) / 20) < 1e-35
        assert abs(doubles.density(1.2, 0.5, dps=35) - exact.density(1.2, 0.5, dps=35)) > 1e-19


@pytest.mark.parametrize(("centre", "t"), [(0, 0.5), (0, 0.01), (0, 1e-10), (1e3, 0.5), (3, 0.1)])
def test_evening_out_rounded_sides_costs_less_than_1e_12_even_in_the_tails(centre, t):
    assert error_of_evening_out(centre, t) < 1e-12


def test_evening_out_regardless_would_cost_more(monkeypatch):
    monkeypatch.setattr(readings, "_HARMLESS_SHARE", 1)
    assert error_of_evening_out(0, 1e-10) > 1e-12


def error_of_evening_out(centre, t):
    sites = centre + np.linspace(0, 1, 12)
    bridge, spread = vb.Bridge(sites, sites), math.sqrt(t * (1 - t) / 12)
    lam = np.concatenate([sites + 2 * spread, sites[-1] + spread * np.array([10, 20, 36])])
    return abs(bridge.density(lam, t) / bridge.density(lam, t, dps=20).astype(float) - 1).max()


def test_one_walker_at_many_times_is_a_markov_chain():
    t = np.arange(121) / 120
    x = np.sin(np.pi * t) * (t < 1)
    steps = stats.norm.logpdf(np.diff(x), scale=np.sqrt(np.diff(t))).sum() - stats.norm.logpdf(0)
    value = vb.Bridge([0], [0]).correlation(x[1:-1], t[1:-1])
    assert math.log(value) == pytest.approx(steps, rel=1e-14, abs=0)
