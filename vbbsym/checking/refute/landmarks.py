"""The places along one variable where an expression may change its nature.

They are kinks, jumps, poles, branch points and peaks. Each is a zero of a "critical" expression.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, reduce
from itertools import combinations, islice, pairwise
from typing import Any, TypeAlias

import sympy as sp
from flint import acb, ctx, fmpq, fmpq_poly
from sympy.core.relational import Relational

from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import NoValue, Values, magnitude, midpoint
from vbbsym.checking.tree import nodes

Bound: TypeAlias = Any  # an fmpq, or None for an infinite end
_STEPS = (sp.floor, sp.ceiling, sp.frac)
JUMPS = (*_STEPS, sp.Mod, sp.sign, sp.Heaviside, sp.KroneckerDelta, sp.Piecewise)
SWITCHES = (*JUMPS, sp.Abs, sp.Max, sp.Min)
WAVES = (sp.sin, sp.cos, sp.besselj, sp.bessely, sp.sinc)
_AT_ZERO = (sp.Abs, sp.sign, sp.Heaviside, sp.arg, sp.log, sp.acot, sp.acsch, sp.gamma, sp.Ei)
_AT_UNITS = (sp.asin, sp.acos, sp.atanh, sp.acosh, sp.asec, sp.acsc, sp.acoth, sp.asech)
_RAMPS = (sp.exp, sp.tanh, sp.erf, sp.erfc, sp.atan, sp.cosh, sp.sech)
_MOST_ROOTS = 12  # of one transcendental expression
_HIGHEST_DEGREE = 60
_MOST_ROOT_BITS = 2000  # of a coefficient. Isolating close roots cannot be interrupted


def criticals(expr: sp.Basic, peaks: bool = True) -> list[sp.Expr]:
    """The expressions whose zeros are the landmarks of ``expr``."""
    found = [g for node in nodes(expr) for g in _of_node(node, peaks)]
    factors = [factor for g in found for factor in sp.Mul.make_args(g)]
    bases = [factor.base if factor.is_Pow else factor for factor in factors]
    return [g for g in dict.fromkeys(bases) if g.free_symbols and not isinstance(g, sp.exp)]


def stepped(step: sp.Expr) -> sp.Expr:
    """The expression at whose whole values a floor or a remainder jumps."""
    return step.args[0] / step.args[1] if isinstance(step, sp.Mod) else step.args[0]


def _of_node(node: sp.Basic, peaks: bool) -> list[sp.Expr]:
    if node.is_Pow:
        return [] if node.exp.is_Integer and node.exp > 0 else [node.base]
    if isinstance(node, _AT_ZERO) or (peaks and isinstance(node, _RAMPS)):
        return [node.args[0]]
    if peaks and isinstance(node, sp.sinc | sp.besselj):
        return [node.args[-1]]
    if isinstance(node, _AT_UNITS):
        return [node.args[0] - level for level in (-1, 0, 1)]
    if isinstance(node, (*_STEPS, sp.Mod)):
        return [stepped(node) - level for level in range(-3, 5)]
    if isinstance(node, Relational | sp.KroneckerDelta | sp.Max | sp.Min):
        pairs = combinations(node.args, 2)
        return [a - b for a, b in pairs if isinstance(a, sp.Expr) and isinstance(b, sp.Expr)]
    if isinstance(node, sp.tan | sp.sec | sp.cot | sp.csc):
        return [(sp.cos if isinstance(node, sp.tan | sp.sec) else sp.sin)(node.args[0])]
    if isinstance(node, sp.polylog | sp.hyper | sp.elliptic_k | sp.elliptic_e):
        return [node.args[-1] - 1]
    if isinstance(node, sp.LambertW):
        return [node.args[0] + 1 / sp.E]
    return list(node.args) if isinstance(node, sp.atan2) else []


def _at_ends(expr: sp.Basic, switches_only: bool) -> Iterator[sp.Expr]:
    """The criticals within sums and integrals, with each bound variable at an end or at zero."""
    for node in sorted(expr.atoms(sp.Sum, sp.Product, sp.Integral), key=sp.default_sort_key):
        body = sp.Tuple(*node.function.atoms(*SWITCHES)) if switches_only else node.function
        found = criticals(body, peaks=not switches_only)
        for k, *ends in node.limits:
            places = [end for end in ends if not end.is_infinite] or [sp.S.Zero]
            found = [g.subs(k, place) for g in found for place in places]
        yield from (g for g in found if not g.has(sp.zoo, sp.nan))


class Landmarks:
    """The landmarks of ``expr`` along ``x``. ``inner_peaks`` adds those of inner integrands."""

    def __init__(self, expr: sp.Basic, x: sp.Symbol, inner_peaks: bool = False) -> None:
        known = expr.free_symbols
        found = dict.fromkeys([*criticals(expr), *_at_ends(expr, not inner_peaks)])
        self._criticals = [_Critical(g, x) for g in found if x in g.free_symbols <= known]

    def between(self, values: Values, low: Bound, high: Bound, scan: bool = True) -> list[fmpq]:
        """Those inside (low, high), ascending, given the ``values`` of the other symbols.

        Without ``scan``, only the zeros of rational functions are found, which is much quicker.
        """
        found: set[fmpq] = set()
        for critical in self._criticals:
            with suppress(NoValue, ZeroDivisionError):
                found.update(critical.zeros(values, low, high, scan))
        kept: list[fmpq] = []
        for place in sorted(found):
            before = kept[-1] if kept else low
            if (before is None or _apart(before, place)) and (high is None or _apart(place, high)):
                kept.append(place)
        return kept


def _apart(a: fmpq, b: fmpq) -> bool:
    """Whether a < b by more than rounding."""
    return (b - a) * 2 ** (ctx.prec - 16) > max(abs(a), abs(b))


class _Critical:
    def __init__(self, expr: sp.Expr, x: sp.Symbol) -> None:
        self._expr, self._x = expr, x

    @cached_property
    def _coefficients(self) -> list[sp.Tuple] | None:
        """Those of the numerator and the denominator, if they are polynomials of fair degree."""
        x, powers = self._x, self._expr.atoms(sp.Pow)
        if any(p.exp.is_Integer and abs(p.exp) > _HIGHEST_DEGREE and p.has(x) for p in powers):
            return None
        if not self._expr.is_rational_function(x):
            return None
        return [sp.Tuple(*_coefficients(part, x)) for part in self._expr.as_numer_denom()]

    @cached_property
    def _slope(self) -> sp.Expr:
        along = sp.Dummy(real=True)
        return self._expr.xreplace({self._x: along}).diff(along).xreplace({along: self._x})

    def zeros(self, values: Values, low: Bound, high: Bound, scan: bool) -> list[fmpq]:
        if self._coefficients is not None:
            rows = [program(row)(values) for row in self._coefficients]
            return [root for row in rows for root in _roots(fmpq_poly(list(map(midpoint, row))))]
        if not (scan and program(self._expr).rigorous):  # an integral is too slow to scan
            return []

        def along(expr: sp.Expr) -> Callable[[fmpq], int]:
            return lambda place: _side(expr, values | {self._x: place})

        # Two zeros that are too close for the grid have a turning point between them.
        grid = _grid(low, high)
        turns = list(islice(_crossings(along(self._slope), grid), _MOST_ROOTS))
        return turns + list(islice(_crossings(along(self._expr), grid + turns), _MOST_ROOTS))


def _coefficients(polynomial: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """From the constant up. Unlike Poly, this leaves the other symbols' expressions unexpanded."""
    if not polynomial.has_free(x):
        return [polynomial]
    if polynomial == x:
        return [sp.S.Zero, sp.S.One]
    if polynomial.is_Add:
        rows = [_coefficients(term, x) for term in polynomial.args]
        return [sp.Add(*(r[k] for r in rows if k < len(r))) for k in range(max(map(len, rows)))]
    factors = polynomial.args if polynomial.is_Mul else [polynomial.base] * int(polynomial.exp)
    return reduce(_convolved, [_coefficients(factor, x) for factor in factors])


def _convolved(a: list[sp.Expr], b: list[sp.Expr]) -> list[sp.Expr]:
    return [
        sp.Add(*(a[i] * b[k - i] for i in range(len(a)) if 0 <= k - i < len(b)))
        for k in range(len(a) + len(b) - 1)
    ]


def _roots(polynomial: fmpq_poly) -> Iterator[fmpq]:
    """Real roots, exactly if they are rational, and the real parts of the others."""
    for factor, _ in polynomial.factor()[1]:
        if factor.degree() == 1:
            yield -factor[0] / factor[1]
        elif factor.degree() == 2:
            centre = -factor[1] / factor[2] / 2
            reach = acb(centre**2 - factor[0] / factor[2]).sqrt()
            outer = centre + (reach if centre > 0 else -reach)
            yield from (midpoint(outer), midpoint(factor[0] / factor[2] / outer))
        elif factor.numer().height_bits() < _MOST_ROOT_BITS:
            yield from (midpoint(root) for root, _ in factor.complex_roots())


def _side(expr: sp.Expr, values: Values) -> int:
    """The sign of the real part, or 0 if it is not known."""
    try:
        value = acb(program(expr)(values)).real
    except NoValue:
        return 0
    return (value > 0) - (value < 0)


def _grid(low: Bound, high: Bound) -> list[fmpq]:
    scales = [fmpq(2) ** k for k in (*range(4, 12), 16, 24, 40, 80, 400, 4000)]
    steps = [fmpq(k, 3) for k in range(1, 40)] + scales + [1 / scale for scale in scales]
    places = [
        anchor + way * step
        for anchor, ways in [(low, [1]), (high, [-1]), (fmpq(0), [-1, 1])]
        if anchor is not None
        for way in ways
        for step in steps
    ]
    if low is not None and high is not None:
        places += [low + (high - low) * fmpq(k, 41) for k in range(1, 41)]
    return [p for p in set(places) if (low is None or low < p) and (high is None or p < high)]


def _crossings(side: Callable[[fmpq], int], grid: list[fmpq]) -> Iterator[fmpq]:
    """Changes of sign, those nearest to the origin first."""
    known = [(place, sign) for place in sorted(grid) if (sign := side(place))]
    brackets = [(a, b, sign) for (a, sign), (b, other) in pairwise(known) if sign != other]
    for a, b, sign in sorted(brackets, key=lambda bracket: abs(bracket[0])):
        yield _bisected(side, a, b, sign)


def _bisected(side: Callable[[fmpq], int], a: fmpq, b: fmpq, sign: int) -> fmpq:
    if a < 0 < b and not side(fmpq(0)):
        return fmpq(0)
    for _ in range(ctx.prec + 16):
        sizes = magnitude(a) or 0, magnitude(b) or 0
        middle = (a + b) / 2
        if a * b > 0 and abs(sizes[0] - sizes[1]) > 4:
            middle = fmpq(2) ** (sum(sizes) // 2) * (1 if a > 0 else -1)
        if not (found := side(middle)):
            break
        a, b = (middle, b) if found == sign else (a, middle)
    return middle
