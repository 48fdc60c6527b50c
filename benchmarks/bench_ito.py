"""Itô calculus at symbolic N and its large-N limit, against the same work done directly."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import sympy as sp
from sympy.core.cache import clear_cache

import vbbsym as vb
from benchmarks.harness import Row, best_time, peak_memory
from vbbsym.symbols import N, p, w

a, b, beta, q = sp.symbols("a b beta q", positive=True)
DYSON = vb.ParticleSystem(pair=lambda x, y: 1 / (x - y), noise=lambda x: 1)
JACOBI = vb.ParticleSystem(
    drift=lambda x: a * (1 - x) - b * x,
    pair=lambda x, y: beta * x * (1 - x) / (x - y),
    noise=lambda x: sp.sqrt(2 * x * (1 - x)),
)
SCALED = {
    "Wishart": vb.ParticleSystem(
        lambda x: 1 / q, lambda x, y: (x + y) / (N * (x - y)), lambda x: sp.sqrt(2 * x / N)
    ),
    "Ornstein-Uhlenbeck": vb.ParticleSystem(
        lambda x: -a * x, lambda x, y: 1 / (N * (x - y)), lambda x: 1 / sp.sqrt(N)
    ),
    "crossover": vb.ParticleSystem(
        lambda x: -x, lambda x, y: 2 * a / (N * (x - y)), lambda x: sp.sqrt(2)
    ),
    "Jacobi": vb.ParticleSystem(
        lambda x: a * (1 - x) - 2 * x,
        lambda x, y: 2 * x * (1 - x) / (N * (x - y)),
        lambda x: sp.sqrt(2 * x * (1 - x) / N),
    ),
}


def cold(work: Callable[[], object]) -> float:
    return best_time(lambda: (clear_cache(), work()), repeats=2)


def by_sympy(system: vb.ParticleSystem, observable: Callable[..., sp.Expr], n: int) -> sp.Expr:
    """Differentiate, and cancel the poles."""
    xs = sp.symbols(f"x:{n}")
    return sp.cancel(sp.together(system.ito(observable(xs), xs).drift))


def row(case: str, work: Callable[[], object], peer: Callable[[], object] | None = None) -> Row:
    if peer is None:
        return Row(case, cold(work), peak_bytes=peak_memory(work))
    return Row(case, cold(work), "SymPy at N = 4", cold(peer), peak_memory(work))


def table(name: str, order: int) -> object:
    """Every entry is built."""
    return dict(SCALED[name].large_n(0).moment_table(order))


def by_finite_n(name: str, order: int) -> object:
    means = (SCALED[name].expectation(p[k] / N, 0) for k in range(1, order + 1))
    return [sp.limit(mean, N, sp.oo) for mean in means]


def pastur_density(x: np.ndarray, t: float) -> np.ndarray:
    """From the roots of Pastur's cubic, which NumPy finds for all the points at once."""
    companions = np.zeros((x.size, 3, 3))
    companions[:, 0] = np.column_stack([2 * x / t, (1 - t - x**2) / t**2, x / t**2])
    companions[:, 1, 0] = companions[:, 2, 1] = 1
    return np.linalg.eigvals(companions).imag.max(axis=1) / np.pi


def large_n_rows() -> Iterator[Row]:
    ours, peer = (cold(partial(route, "Wishart", 6)) for route in (table, by_finite_n))
    yield Row("Wishart large-N moments to order 6, symbolic q", ours, "limits of expectation", peer)
    for name in SCALED:
        order = 10 if name == "Jacobi" else 20  # whose m_k has k**2/2 terms of degree 2k
        case = f"{name} large-N moments to order {order}, one parameter"
        yield Row(case, cold(partial(table, name, order)))

    limit = SCALED["Ornstein-Uhlenbeck"].subs(a, 0).large_n([-1, 1])
    law = limit.law(2)
    x = np.linspace(*law.support(), 1000)
    yield Row("Law from two points: support and branch", best_time(partial(limit.law, 2)))
    ours, peer = best_time(partial(law.pdf, x)), best_time(partial(pastur_density, x, 2))
    yield Row("Law from two points: 1000 density values", ours, "NumPy's roots of the cubic", peer)
    law = SCALED["Jacobi"].subs(a, 1).large_n(0.5).law(1)
    x = np.linspace(*law.support(), 1000)
    yield Row("Jacobi law: 1000 density values", best_time(partial(law.pdf, x)))


def command_row() -> Row:
    formulas = ["--drift", "2", "--pair", "(x+y)/(N*(x-y))", "--noise", "sqrt(2*x/N)"]
    with tempfile.TemporaryDirectory() as out:
        command = ["derive", *formulas, "--start", "0", "--t", "1", "--out", out]
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "vbbsym", *command], check=True, capture_output=True)
        return Row("vbbsym derive, Wishart", time.perf_counter() - started, note="wall time")


def rows() -> Iterator[Row]:
    product = partial(by_sympy, JACOBI, lambda xs: sp.prod(w - x for x in xs), 4)
    yield row("Jacobi PDE, symbolic N", JACOBI.char_poly_equation, product)
    power_sum = partial(by_sympy, DYSON, lambda xs: sum(x**20 for x in xs), 4)
    yield row("Dyson drift of p[20], symbolic N", partial(DYSON.power_sum_drift, 20), power_sum)
    yield row("Dyson drift of p[200], symbolic N", partial(DYSON.power_sum_drift, 200))
    for k in (8, 16):
        yield row(f"Dyson mean of p[{k}], symbolic N", partial(DYSON.expectation, p[k], 0))
    yield row("Jacobi mean of p[4], four parameters", partial(JACOBI.expectation, p[4], 0))
    yield from large_n_rows()
    yield command_row()
