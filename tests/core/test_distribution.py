"""The habits that every frozen distribution gets from the base, against scipy.stats."""

import numpy as np
import pytest
from scipy import stats

from vbbsym._core.distribution import Distribution

PEER = stats.gamma(2.5, loc=-1)


class Gamma(Distribution):
    pdf, cdf, sf, ppf, isf = map(staticmethod, (PEER.pdf, PEER.cdf, PEER.sf, PEER.ppf, PEER.isf))

    def support_intervals(self):
        return [(-1.0, np.inf)]


@pytest.mark.parametrize(
    "ask",
    [
        lambda law: law.stats("sk"),
        lambda law: law.stats("v"),
        lambda law: law.entropy(),
        lambda law: law.moment(2 if law is PEER else 2.0),
        lambda law: law.logcdf([-0.9, 60]),
        lambda law: law.logsf([-1 + 1e-9, 60]),
        lambda law: law.expect(np.cos, lb=0, ub=2),
        lambda law: law.expect(lb=3, conditional=True),
    ],
)
def test_the_habits_of_scipy(ask):
    assert ask(Gamma()) == pytest.approx(ask(PEER), rel=1e-8, abs=0)


def test_a_complex_function_and_one_with_no_mean():
    exact = np.exp(-0.1j) * (1 - 0.1j) ** -2.5
    assert Gamma().expect(lambda x: np.exp(0.1j * x)) == pytest.approx(exact, rel=1e-9, abs=0)
    with pytest.raises(ValueError, match="did not converge"):
        Gamma().expect(np.exp)


@pytest.mark.parametrize(
    "ask",
    [
        lambda law: law.moment(2.5),
        lambda law: law.stats("x"),
        lambda law: law.expect(lb=2, ub=1),
        lambda law: law.expect(ub=-2, conditional=True),
    ],
)
def test_refusals(ask):
    with pytest.raises((TypeError, ValueError)):
        ask(Gamma())
