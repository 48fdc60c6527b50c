"""``compiled`` against ``lambdify(cse=True)``, on a million points."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
import sympy as sp

import vbbsym as vb
from benchmarks.harness import Row, best_time
from vbbsym.symbols import T, t_f, theta

x, y = sp.symbols("x y", positive=True)
_ROOT = sp.sqrt(x**2 + y**2 + 1)
_FORMULAS = {
    "rational functions and a root": (
        ((x + 2 * y) ** 4 + x * y**3) / (1 + x**2 * y) + (_ROOT + x) ** 3 / (_ROOT + 3 * y) + x / 7
    ),
    "exp, log, sin and atan": (
        sp.exp(-x * y) * (2 + sp.sin(3 * x + y)) / _ROOT
        + sp.log(_ROOT + x) * sp.atan(x / (1 + y)) ** 2
        + (x + y) ** 2 / (3 + sp.cos(x * y))
    ),
    "the moment m_6": vb.x_moment(6).subs({T: sp.exp(-1 / x), t_f: x, theta: y}),
}


def rows() -> Iterator[Row]:
    points = np.random.default_rng(0).uniform(0.5, 2, (2, 10**6))
    for name, expr in _FORMULAS.items():
        started = time.perf_counter()
        ours = vb.compiled([x, y], expr, where={x: (0.5, 2), y: (0.5, 2)})
        note = f"made in {time.perf_counter() - started:.1f} s; target: at most 1/3"
        peer = sp.lambdify([x, y], expr, cse=True)
        np.testing.assert_allclose(ours(*points), peer(*points), rtol=1e-10)
        timings = best_time(partial(ours, *points, threads=1)), best_time(partial(peer, *points))
        case = f"{name}, {sp.count_ops(expr)} operations"
        yield Row(case, timings[0], "lambdify(cse=True)", timings[1], note=note)
