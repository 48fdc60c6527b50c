"""Evaluation of the expressions that bind a variable: sums, products, integrals and limits."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from itertools import pairwise

import sympy as sp
from flint import acb, arb, ctx, fmpq

from vbbsym._core.precision import working_precision
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES, Landmarks
from vbbsym.checking.refute.program import Program, binder, program
from vbbsym.checking.refute.quadrature import over_ray, over_segment
from vbbsym.checking.refute.series import infinite_sum
from vbbsym.checking.refute.values import (
    Divergent,
    Imprecise,
    Unavailable,
    Undefined,
    Value,
    Values,
    midpoint,
    whole,
    widened,
)
from vbbsym.checking.refute.waves import Waves

Evaluator = Callable[[Values], Value]
_MOST_TERMS = 20_000  # of a sum with constant limits, or whose terms may change their form
_MOST_SAMPLED_TERMS = 300  # of any other
_HIGHEST_ORDER = 12  # of a derivative whose order is a symbol
_WAVES = (sp.sin, sp.cos, sp.besselj, sp.bessely, sp.sinc)


@binder.register(sp.Sum | sp.Product | sp.Integral | sp.Limit | sp.Subs | sp.Derivative)
def _compiled(node: sp.Expr, owner: Program) -> Evaluator:
    """The evaluator of ``node``, which is a part of ``owner``."""
    if isinstance(node, sp.Subs):
        body, point = owner.part(node.expr), owner.part(node.point)
        return lambda values: body(values | dict(zip(node.variables, point(values), strict=True)))
    if isinstance(node, sp.Derivative):
        owner.part(node.expr)
        return partial(_of_symbolic_order, node)
    if isinstance(node, sp.Limit):
        owner.rigorous = False
        return partial(_limit, node)
    *inner, (x, *ends) = node.limits
    expr = node.func(node.function, *inner) if inner else node.function
    owner.part(expr)
    if len(ends) != 2:
        return _unavailable
    for end in ends:
        owner.part(end)
    if isinstance(node, sp.Integral):
        owner.rigorous = False
        return _Integral(expr, x, *ends)
    if any(end.is_infinite for end in ends):
        owner.rigorous = False
        return partial(_infinite, isinstance(node, sp.Product), expr, x, *ends)
    late = any(switch.has(x) for switch in expr.atoms(*SWITCHES))
    most = _MOST_TERMS if late or (ends[1] - ends[0]).is_number else _MOST_SAMPLED_TERMS
    return partial(_finite, isinstance(node, sp.Product), most, program(expr), x, *ends)


def _unavailable(_: Values) -> Value:
    raise Unavailable


def _of_symbolic_order(node: sp.Derivative, values: Values) -> Value:
    variables, orders = zip(*node.variable_count, strict=True)
    counts = tuple(whole(program(order)(values)) for order in orders)
    if any(count is None or count < 0 for count in counts):
        raise Undefined
    if all(order.is_Integer for order in orders) or sum(counts) > _HIGHEST_ORDER:  # type: ignore[arg-type]
        raise Unavailable
    return _derivative(node.expr, tuple(zip(variables, counts, strict=True)))(values)


@lru_cache(64)
def _derivative(expr: sp.Expr, orders: tuple) -> Program:
    return program(sp.diff(expr, *orders, simplify=False))


def _finite(
    product: bool,
    most: int,
    term: Program,
    k: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
    values: Values,
) -> Value:
    first = program(low)(values)
    length = whole(program(high - low + 1)(values))
    if length is None:
        raise Undefined
    if abs(length) > most:
        raise Unavailable
    terms = [term(values | {k: first + j}) for j in range(min(length, 0), max(length, 0))]
    # Reversed limits follow Karr's convention, as in SymPy.
    if product:
        return math.prod(terms, start=fmpq(1)) ** (1 if length >= 0 else -1)
    return sum(terms, fmpq(0)) * (1 if length >= 0 else -1)


def _infinite(
    product: bool, expr: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, values: Values
) -> Value:
    if low is sp.oo or high is -sp.oo or expr.has(sp.Piecewise, sp.KroneckerDelta, sp.Heaviside):
        raise Unavailable  # a condition could switch terms on at any place

    def series(part: sp.Expr) -> acb:
        def one_way(first: Value, way: int) -> acb:
            def term(j: int) -> Value:
                value = program(part)(values | {k: first + way * j})
                return acb(value - 1).log1p() if product else value

            return infinite_sum(term, smooth=not part.has(*JUMPS))

        if low.is_infinite and high.is_infinite:
            return one_way(fmpq(0), 1) + one_way(fmpq(-1), -1)
        end, way = (low, 1) if high.is_infinite else (high, -1)
        return one_way(program(end)(values), way)

    if not product:
        with suppress(Unavailable):
            return series(expr)
    # A product that tends to zero has a value, and so may a series whose harmonics diverge.
    with suppress(Divergent):
        if product:
            return series(expr).exp()
        if len(harmonics := _harmonics(expr, k)) > 1:
            return sum(map(series, harmonics))
    raise Unavailable


@lru_cache(64)
def _harmonics(expr: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, ...]:
    """The parts of a Fourier series that each turn at one rate, as extrapolation needs."""
    waves = {w: w.rewrite(sp.exp) for w in expr.atoms(sp.sin, sp.cos) if w.has(k)}
    return sp.Add.make_args(sp.expand(expr.xreplace(waves), deep=False)) if waves else (expr,)


class _Integral:
    """Splits its range at kinks, poles and peaks, so that each lies where the nodes are dense."""

    def __init__(self, expr: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> None:
        self._body, self._x, self._ends = program(expr), x, (low, high)
        self._expr, self._landmarks = expr, Landmarks(expr, x)
        phases = [wave.args[-1] for wave in expr.atoms(*_WAVES)]
        phases += [wave.exp.coeff(sp.I) for wave in expr.atoms(sp.exp)]
        rates = {phase.diff(x) for phase in phases if phase.has(x)}
        self._rates = [
            program(rate) for rate in rates if rate.free_symbols <= expr.free_symbols - {x}
        ]

    def __call__(self, values: Values) -> Value:
        def f(x: acb) -> Value:
            return self._body(values | {self._x: x})

        ends = [None if end.is_infinite else program(end)(values) for end in self._ends]
        if not all(end is None or acb(end).imag.is_zero() for end in ends):
            if any(end is None for end in ends):
                raise Unavailable
            return over_segment(f, *ends)
        places = [self._place(end, value) for end, value in zip(self._ends, ends, strict=True)]
        if places[0] > places[1]:
            return -self._ascending(f, values, *ends[::-1])
        if places[0] == places[1]:
            return fmpq(0) if ends[0] is None else over_segment(f, *ends)
        return self._ascending(f, values, *ends)

    @staticmethod
    def _place(end: sp.Expr, value: Value | None) -> arb:
        if value is None and end not in (sp.oo, -sp.oo):
            raise Unavailable
        return arb(float(end)) if value is None else acb(value).real.mid()

    def _ascending(self, f: Callable, values: Values, low: Value, high: Value) -> acb:
        bounds = [None if end is None else midpoint(end) for end in (low, high)]
        stops = [low, *self._landmarks.between(values, bounds[0], bounds[1]), high]
        finite = [stop for stop in stops if stop is not None] or [fmpq(0)]
        total = sum((over_segment(f, a, b) for a, b in pairwise(finite)), acb(0))
        if low is None:
            total += self._tail(f, values, finite[0], -1)
        if high is None:
            total += self._tail(f, values, finite[-1], 1)
        return total

    def _tail(self, f: Callable, values: Values, start: Value, direction: int) -> acb:
        if self._waves:
            with suppress(Unavailable):
                return self._waves.over_ray(f, values, start, direction)
        fastest = max((abs(acb(rate(values))).mid() for rate in self._rates), default=0)
        return over_ray(f, start, direction, arb.pi() / fastest if fastest else None)

    @cached_property
    def _waves(self) -> Waves | None:
        with suppress(Unavailable):
            return Waves(self._expr, self._x) if self._rates else None
        return None


def _limit(node: sp.Limit, values: Values) -> Value:
    """From values so near to the point that an error of any algebraic order has died out."""
    expr, x, target, side = node.args
    bits = ctx.prec
    ways = {"+": [1], "-": [-1], "+-": [1, -1]}[str(side)]
    with working_precision(16 * bits):
        steps = [fmpq(way, 3 ** (bits * j // 3)) for j in (2, 3, 4) for way in ways]
        if target.is_infinite:
            places = [program(sp.sign(target))(values) / abs(step) for step in steps]
        else:
            places = [program(target)(values) + step for step in steps]
        *rough, fine = (acb(program(expr)(values | {x: place})) for place in places)
    error = sum(abs(value - fine) for value in rough)
    if not error < (1 + abs(fine)) * arb(2) ** -(bits // 4):
        raise Imprecise
    return widened(fine, 16 * error)
