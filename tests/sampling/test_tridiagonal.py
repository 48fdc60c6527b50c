import numpy as np
import pytest
from scipy.linalg import eigvalsh_tridiagonal

import vbbsym as vb
from tests.sampling import scores
from vbbsym.sampling.kernels.sturm import eigenvalues
from vbbsym.sampling.request import bridge_request
from vbbsym.sampling.tridiagonal import GaussianEnsemble, beta_hermite


@pytest.mark.parametrize("beta", [1e-4, 0.1, 2, 1e6])
@pytest.mark.parametrize("n", [1, 2, 9, 150])
def test_the_eigenvalues_are_lapacks(n, beta):
    rng = np.random.default_rng(n)
    diagonals = rng.standard_normal((20, n))
    diagonals[0] = diagonals[0].round()  # ties, and pivots that vanish
    squares = rng.standard_gamma(beta / 2 * np.arange(n - 1, -1, -1), (20, n))
    eigenvalues(diagonals, squares, found := np.empty((20, n)))
    pairs = zip(diagonals, np.sqrt(squares[:, :-1]), strict=True)
    expected = np.array([eigvalsh_tridiagonal(*pair) for pair in pairs])
    np.testing.assert_allclose(found, expected, rtol=0, atol=2e-14 * np.abs(expected).max())


@pytest.mark.parametrize("beta", [0.05, 1, 7, 1e300])
def test_the_sum_of_squares_at_any_beta(beta):
    spectra = beta_hermite(np.random.default_rng(1), 4000, 6, beta, lambda done: None)
    shares = ((spectra / np.sqrt(6 + 15 * beta)) ** 2).sum(axis=1)
    if beta < 1e100:
        scores.of_mean(shares, 1).require(error=0.01)
    else:
        np.testing.assert_allclose(shares, 1, rtol=1e-13)


def test_a_watermelon_at_one_time():
    bridge = vb.Bridge([0.75] * 5, [-2] * 5, 2.0, diffusion=0.15)
    assert isinstance(bridge_request(bridge, 0.8, "exact", None, None).route, GaussianEnsemble)
    positions = bridge.sample(0.8, 10_000, rng=1)[:, 0]
    scores.top(bridge, positions, 0.8).require(error=0.0051)
    scores.bottom(bridge, positions, 0.8).require(error=0.0051)
    scores.density(bridge, positions, 0.8).require(error=0.03)
