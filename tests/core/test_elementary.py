import os
import subprocess
import sys

import numpy as np
import pytest

from vbbsym._core import elementary


def span(low, high):
    """Sizes from ``low`` to ``high``, evenly and on a logarithmic scale."""
    return np.concatenate([np.geomspace(low, high, 1000), np.linspace(low, min(high, 3), 1000)])


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("expm1", -np.append(span(1e-300, 800), np.linspace(0, 40, 2000))),
        ("log1p", -span(1e-300, 1 - 2.0**-53)),
        ("log1p", span(1e-300, 1e300)),
        ("log", span(1e-300, 1e300)),
        ("exp", np.linspace(-2, 2, 2000)),
        ("cbrt", span(0.05, 20)),
        ("cos", span(1e-300, 1)),
        ("atan", np.append(span(1e-300, 1e300), [0, np.inf])),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_within_four_units_in_the_last_place(name, x):
    np.testing.assert_array_max_ulp(
        list(map(getattr(elementary, name), x)), getattr(np, name)(x), 4
    )


def test_kernels_agree_without_the_jit():
    program = "import vbbsym as vb; print(vb.density(0.5, 0.25, method='radicals'))"
    command = [sys.executable, "-W", "error", "-c", program]
    output = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert float(output) == pytest.approx(0.643931774999, rel=0, abs=1e-12)


def test_exp_far_out_is_within_a_rounding_of_its_argument():
    x = np.linspace(-700, 700, 2001)
    errors = np.abs(list(map(elementary.exp, x)) / np.exp(x) - 1)
    assert (errors <= (2 + np.abs(x)) * np.finfo(float).eps).all()
