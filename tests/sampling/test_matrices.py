"""The pieces of the exact routes."""

import mpmath
import numpy as np
import pytest
from scipy.stats import kstest

from vbbsym.sampling import log_spectra, patterns
from vbbsym.sampling.multiplicative import unitaries


def idle(done):
    pass


def joined(parts):
    return parts[..., 0, :] + 1j * parts[..., 1, :]


@pytest.mark.parametrize("n", [1, 2, 37, 70])
def test_unitaries_are_unitary(n):
    u = joined(unitaries(np.random.default_rng(0), 2, n))
    assert np.abs(u @ u.conj().mT - np.eye(n)).max() < 1e-14


def test_every_entry_of_a_unitary_has_the_haar_law():
    squares = np.abs(joined(unitaries(np.random.default_rng(0), 3000, 3))) ** 2
    assert min(kstest(x, "beta", (1, 2)).pvalue for x in squares.reshape(-1, 9).T) > 1e-3


def spectrum_in_mpmath(a, unitary, b):
    mp = mpmath.mp.clone()
    mp.dps = 40 + int((np.ptp(a) + np.ptp(b)) / 2.3)
    left, right = (mp.diag([mp.exp(mp.mpf(x) / 2) for x in logs]) for logs in (a, b))
    root = left * mp.matrix(unitary.tolist()) * right
    return sorted(float(mp.log(x)) for x in mp.eighe(root * root.H, eigvals_only=True))


@pytest.mark.parametrize("clustered", [False, True])
@pytest.mark.parametrize(
    "widths", [(2, 3), (40, 1e-3), (1, 400), (300, 500), (1500, 1), (600, 600)]
)
def test_graded_spectra_against_mpmath(widths, clustered):
    rng = np.random.default_rng(1)
    a, b = np.array(widths)[:, None] * np.sort(rng.random((2, 8)))
    a = widths[0] * np.array([0, 0, 0, 0.3, 0.3, 1, 1, 1]) if clustered else a
    u = unitaries(rng, 1, 8)
    found = log_spectra.product_spectrum(a[None], u, b[None], idle)[0]
    assert np.abs(found - spectrum_in_mpmath(a, joined(u[0]), b)).max() < 1e-12 * sum(widths)


def test_a_tiny_width_keeps_its_digits():
    rng = np.random.default_rng(2)
    (a, b), u = np.sort(rng.random((2, 1, 6))), unitaries(rng, 1, 6)
    added = np.linalg.eigvalsh(np.diag(a[0]) + joined(u) * b @ joined(u).conj().mT)
    found = log_spectra.product_spectrum(1e-40 * a, u, 1e-40 * b, idle)
    np.testing.assert_allclose(1e40 * found, added, rtol=0, atol=1e-14)


@pytest.mark.parametrize("widths", [(400, 1), (3000, 2000), (1e9, 10)])
def test_the_inverse_has_the_opposite_logarithms(widths):
    """Clusters of scales, in which LAPACK alone loses the small singular values."""
    rng = np.random.default_rng(3)
    a = widths[0] * np.sort(rng.integers(4, size=(1, 120))) / 3
    b, u = widths[1] * np.sort(rng.random((1, 120))), unitaries(rng, 1, 120)
    direct = log_spectra.product_spectrum(a, u, b, idle)
    inverse = log_spectra.product_spectrum(-a[:, ::-1], u[:, ::-1, :, ::-1], -b[:, ::-1], idle)
    assert np.abs(direct + inverse[:, ::-1]).max() < 1e-13 * sum(widths)


TOPS = [[1, 1.1, 1.3, 1.35, 1.9, 2], [1, 1, 1, 1.5, 2, 2], [1, 1 + 3e-16, 1 + 1e-12, 1.5, 1.5, 2]]
RATES = np.array([1e-30, 3, 1e-30, 500, 0.2])


@pytest.mark.parametrize("top", TOPS)
def test_going_further_back_changes_no_bit(top):
    past = patterns.Past(np.array(top), RATES, lanes=5, seed=4)
    chain, distances = past.run(200, idle)
    assert past.run(1, idle)[1][-1] > 0 == distances[-1]
    assert np.array_equal(chain, past.run(333, idle)[0])
    assert np.array_equal(past.pattern(idle)[:, 2, :3].T.ravel(), chain[3, 5:20])


@pytest.mark.parametrize("top", TOPS)
def test_the_corners_of_the_matrix_have_the_pattern_as_eigenvalues(top):
    pattern = patterns.Past(np.array(top), RATES, lanes=20, seed=5).pattern(idle)
    matrices = patterns.bordered(pattern, np.random.default_rng(0), idle)
    assert (pattern[:, -1] == top).all()
    for k in range(1, 7):
        corners = np.linalg.eigvalsh(matrices[:, :k, :k])
        assert np.abs(corners - pattern[:, k - 1, :k]).max() < 1e-14
