"""Itô calculus at symbolic N, against SymPy's differentiation of explicit particles."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp
from sympy.core.cache import clear_cache

import vbbsym as vb
from benchmarks.harness import Row, best_time, peak_memory
from vbbsym.symbols import p, w

a, b, beta = sp.symbols("a b beta", positive=True)
DYSON = vb.ParticleSystem(pair=lambda x, y: 1 / (x - y), noise=lambda x: 1)
JACOBI = vb.ParticleSystem(
    drift=lambda x: a * (1 - x) - b * x,
    pair=lambda x, y: beta * x * (1 - x) / (x - y),
    noise=lambda x: sp.sqrt(2 * x * (1 - x)),
)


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


def rows() -> Iterator[Row]:
    product = partial(by_sympy, JACOBI, lambda xs: sp.prod(w - x for x in xs), 4)
    yield row("Jacobi PDE, symbolic N", JACOBI.char_poly_equation, product)
    power_sum = partial(by_sympy, DYSON, lambda xs: sum(x**20 for x in xs), 4)
    yield row("Dyson drift of p[20], symbolic N", partial(DYSON.power_sum_drift, 20), power_sum)
    yield row("Dyson drift of p[200], symbolic N", partial(DYSON.power_sum_drift, 200))
    for k in (8, 16):
        yield row(f"Dyson mean of p[{k}], symbolic N", partial(DYSON.expectation, p[k], 0))
    yield row("Jacobi mean of p[4], four parameters", partial(JACOBI.expectation, p[4], 0))
