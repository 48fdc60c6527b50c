"""Point-to-flat moments against rmtool's free sum. rmtool is under the GPL: use it here only.

At t = 2 of t_f = 4, the law from 0 to Flat(0, 2) is U[0, 1] boxplus the unit semicircle.
rmtool takes algebraic laws only. The first five moments of a free sum depend on the first five of
each term, so the three-point Gauss rule, which shares them, stands in for U[0, 1].
"""

from collections.abc import Iterator

import numpy as np
import rmtool
import sympy as sp

import vbbsym as vb
from benchmarks.harness import Row, best_time

_ORDER = 5


def _theirs() -> list[sp.Expr]:
    x = sp.Rational(1, 2) - rmtool.z
    gauss_rule = sp.Rational(4, 9) / x + sp.Rational(5, 9) * x / (x**2 - sp.Rational(3, 20))
    free_sum = rmtool.AplusB(rmtool.numden(rmtool.m - gauss_rule), rmtool.wignerpol())
    return list(rmtool.Lmz2MomS(free_sum, _ORDER + 1))[1 : _ORDER + 1]


def _ours() -> list[float]:
    law = vb.LimitLaw(2, 4, start=0, end=vb.Flat(0, 2))
    return [law.moment(k) for k in range(1, _ORDER + 1)]


def rows() -> Iterator[Row]:
    exact = _theirs()
    np.testing.assert_allclose(_ours(), np.array(exact, float), rtol=1e-14)
    note = f"agree to 1e-14: {', '.join(map(str, exact))}"
    yield Row(
        "5 point-to-flat moments", best_time(_ours), "rmtool", best_time(_theirs, 2), note=note
    )
