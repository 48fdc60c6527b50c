"""Methods of another kind than the first estimates, for use where there is no enclosure."""

import heapq
from collections.abc import Callable
from functools import lru_cache
from itertools import count

import sympy as sp
from flint import acb, arb, ctx, fmpq

from vbbsym.checking.budget import attempt
from vbbsym.checking.refute.values import Unavailable, Value, widened

GAUSS = "Gauss-Legendre quadrature"
_SECONDS = 4.0  # for one closed form
_MOST_PANELS = 400
_LOOSEST_BITS = 10  # a result that is rougher than this has not converged
_METHODS = {
    sp.Sum: "SymPy's summation",
    sp.Product: "SymPy's summation",
    sp.Integral: "SymPy's integration",
    sp.Limit: "SymPy's limit",
}


def method_of(node: sp.Expr) -> str:
    """The name of the method behind ``closed_form(node)``."""
    return next(
        (name for kind, name in _METHODS.items() if isinstance(node, kind)), "SymPy's tables"
    )


@lru_cache(256)
def closed_form(node: sp.Expr) -> sp.Expr | None:
    """What SymPy makes of a sum, an integral, a limit or a special function. It may be wrong."""
    form = attempt(_SECONDS, lambda: sp.expand_func(sp.hyperexpand(node.doit())))
    if form is None or form == node or form.has(sp.Float):
        return None
    # Polar numbers go, unless a function needs to know their sheet.
    return form if form.has(sp.hyper, sp.lowergamma) else form.replace(sp.exp_polar, sp.exp)


def gauss_over_segment(f: Callable[[acb], Value], a: Value, b: Value) -> acb:
    """The integral along the straight line from a to b."""
    return (b - a) * _adaptive(lambda u: f(a + (b - a) * u))


def gauss_over_ray(f: Callable[[acb], Value], a: Value, way: int) -> acb:
    """The integral of f(a + way*s) over s > 0."""
    return _adaptive(lambda u: f(a + way * u / (1 - u)) / (1 - u) ** 2)


def _adaptive(f: Callable[[acb], Value]) -> acb:
    """Over (0, 1). The panel on which two rules differ most is halved until all agree."""
    goal, degree, order = arb(2) ** -(ctx.prec // 4), 4 + ctx.prec // 16, count()

    def smoothed(v: acb) -> acb:
        """This substitution makes a square root at either end analytic."""
        return 6 * v * (1 - v) * acb(f(v**2 * (3 - 2 * v)))

    def panel(a: fmpq, b: fmpq) -> tuple[arb, int, fmpq, fmpq, acb]:
        rough, fine = (
            (b - a) * sum(weight * smoothed(a + (b - a) * x) for x, weight in _rule(n, ctx.prec))
            for n in (degree, 3 * degree // 2 // 2 * 2)
        )
        return (-abs(fine - rough).upper()).mid(), next(order), a, b, fine

    panels = [panel(fmpq(0), fmpq(3, 7)), panel(fmpq(3, 7), fmpq(1))]
    heapq.heapify(panels)
    while True:
        error, size = -sum(p[0] for p in panels), sum(abs(p[4]) for p in panels)
        if error <= goal * size or len(panels) > _MOST_PANELS:
            break
        _, _, a, b, _ = heapq.heappop(panels)
        for half in (panel(a, (a + b) / 2), panel((a + b) / 2, b)):
            heapq.heappush(panels, half)
    if not error <= size * arb(2) ** -_LOOSEST_BITS:
        raise Unavailable
    return widened(sum(p[4] for p in panels), 64 * error + size * goal**2)


@lru_cache(16)
def _rule(degree: int, _bits: int) -> list[tuple[acb, arb]]:
    roots = (arb.legendre_p_root(degree, j, weight=True) for j in range(degree))
    return [(acb((1 + x) / 2), weight / 2) for x, weight in roots]
