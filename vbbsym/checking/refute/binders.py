"""Evaluation of the expressions that bind a variable: sums, products, integrals and limits."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from itertools import pairwise

import sympy as sp
from flint import acb, arb, fmpq

from vbbsym.checking.refute import enclosures
from vbbsym.checking.refute.differences import (
    difference_quotient,
    for_differentiating,
    limit_along_sequences,
)
from vbbsym.checking.refute.enclosures import exactly
from vbbsym.checking.refute.estimated import Estimated, Evaluator, bare, unavailable
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES, WAVES, Landmarks
from vbbsym.checking.refute.program import Program, binder, program
from vbbsym.checking.refute.quadrature import over_ray, over_segment
from vbbsym.checking.refute.second_opinions import (
    GAUSS,
    gauss_over_ray,
    gauss_over_segment,
)
from vbbsym.checking.refute.series import infinite_sum
from vbbsym.checking.refute.values import (
    NOTES,
    Divergent,
    NoValue,
    Unavailable,
    Undefined,
    Value,
    Values,
    midpoint,
    notes_in,
    whole,
)
from vbbsym.checking.refute.waves import Waves

_MOST_TERMS = 20_000  # of a sum with constant limits, or whose terms may change their form
_MOST_SAMPLED_TERMS = 300  # of any other
_HIGHEST_ORDER = 12  # of a derivative whose order is a symbol
_BINDERS = (sp.Sum, sp.Product, sp.Integral, sp.Limit)


@binder.register(sp.Subs)
def _substitution(node: sp.Subs, owner: Program) -> Evaluator:
    body, point = owner.part(node.expr), owner.part(node.point)
    return lambda values: body.noted(values | dict(zip(node.variables, point(values), strict=True)))


@binder.register(sp.Limit)
def _limit(node: sp.Limit, owner: Program) -> Evaluator:
    owner.rigorous = False

    def enclosure(values: Values) -> Value:
        expr, x, point, side = node.args
        others = {key: value for key, value in values.items() if key != x}
        exact = sp.Limit(exactly(expr, others), x, exactly(point, values), side)
        return program(enclosures.exact_limit(exact))({})

    return Estimated(node, partial(limit_along_sequences, node), enclosure)


@binder.register(sp.Derivative)
def _derivative(node: sp.Derivative, owner: Program) -> Evaluator:
    """One that the claim has left untaken: of symbolic order, or of a series or an integral."""
    owner.part(node.expr)
    if not all(order.is_Integer for _, order in node.variable_count):
        delicate = node.expr.has(*SWITCHES, sp.oo, -sp.oo, sp.Integral, sp.Limit)
        return unavailable if delicate else partial(_of_symbolic_order, node)
    if not node.expr.has(*_BINDERS):
        return unavailable
    owner.rigorous = False

    def termwise(values: Values) -> Value:
        inside = _taken(node.expr, tuple(node.variable_count))
        return inside(values | {NOTES: replace(notes_in(values), mode="confirm")})

    other = unavailable if node.expr.has(sp.Limit) else termwise
    return Estimated(
        node, partial(difference_quotient, node), other=("the termwise derivative", other)
    )


@binder.register(sp.Sum | sp.Product | sp.Integral)
def _over_a_range(node: sp.Expr, owner: Program) -> Evaluator:
    *inner, (x, *ends) = node.limits
    expr = node.func(node.function, *inner) if inner else node.function
    owner.part(expr)
    if len(ends) != 2:
        return unavailable
    for end in ends:
        owner.part(end)
    if isinstance(node, sp.Integral):
        owner.rigorous, integral = False, _Integral(expr, x, *ends)
        return Estimated(node, integral.estimate, integral.enclosure, (GAUSS, integral.by_gauss))
    if any(end.is_infinite for end in ends):
        owner.rigorous, series = False, _Series(isinstance(node, sp.Product), expr, x, *ends)
        return Estimated(node, series.estimate, series.enclosure)
    late = any(switch.has(x) for switch in expr.atoms(*SWITCHES))
    most = _MOST_TERMS if late or (ends[1] - ends[0]).is_number else _MOST_SAMPLED_TERMS
    return partial(_finite, isinstance(node, sp.Product), most, program(expr), x, *ends)


def _of_symbolic_order(node: sp.Derivative, values: Values) -> Value:
    variables, orders = zip(*node.variable_count, strict=True)
    counts = tuple(whole(program(order)(values)) for order in orders)
    if any(count is None or count < 0 for count in counts):
        raise Undefined
    if sum(counts) > _HIGHEST_ORDER:  # type: ignore[arg-type]
        raise Unavailable
    return _taken(node.expr, tuple(zip(variables, counts, strict=True)))(values)


@lru_cache(64)
def _taken(expr: sp.Expr, orders: tuple) -> Program:
    return program(sp.diff(for_differentiating(expr), *orders, simplify=False))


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
    total = sum(terms, fmpq(0))
    if terms and (high - low).is_number:  # or the sum could pass for a whole series
        for end in (terms[0], terms[-1]):
            notes_in(values).compare(total, end)
    return total * (1 if length >= 0 else -1)


class _Series:
    """An infinite sum or product, as one ray of terms or two."""

    def __init__(self, product: bool, expr: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr):
        self._product, self._expr, self._k = product, expr, k
        self._landmarks = Landmarks(expr, k, inner_peaks=True)
        rays = {
            (True, True): [(sp.S.Zero, 1), (-sp.S.One, -1)],
            (True, False): [(high, -1)],
            (False, True): [(low, 1)],
        }
        upward = all(
            end == far or not end.is_infinite for end, far in [(low, -sp.oo), (high, sp.oo)]
        )
        self._rays = rays[bool(low.is_infinite), bool(high.is_infinite)] if upward else []

    def enclosure(self, values: Values) -> Value:
        if not self._rays:
            raise Unavailable
        one_way = enclosures.product if self._product else enclosures.series
        parts = [one_way(self._expr, self._k, end, way, values) for end, way in self._rays]
        return math.prod(parts) if self._product else sum(parts)

    def estimate(self, values: Values) -> Value:
        expr = self._expr
        if not self._rays or expr.has(sp.Piecewise, sp.KroneckerDelta, sp.Heaviside):
            raise Unavailable  # a condition could switch terms on at any place

        def series(part: sp.Expr) -> acb:
            return sum(
                self._one_way(part, program(end)(values), way, values) for end, way in self._rays
            )

        if not self._product:
            with suppress(Unavailable):
                return series(expr)
        # A product that tends to zero has a value, and so may a series whose harmonics diverge.
        with suppress(Divergent):
            if self._product:
                return series(expr).exp()
            if len(harmonics := _harmonics(expr, self._k)) > 1:
                return sum(map(series, harmonics))
        raise Unavailable

    def _one_way(self, part: sp.Expr, first: Value, way: int, values: Values) -> acb:
        def term(j: int) -> Value:
            value = program(part)(values | {self._k: first + way * j})
            return acb(value - 1).log1p() if self._product else value

        # The terms up to the last peak are summed one by one, since no trend foretells a peak.
        start = midpoint(first)
        marks = self._landmarks.between(values, *((start, None) if way > 0 else (None, start)))
        count = max((int(abs(mark - start).ceil()) for mark in marks), default=0)
        if count > _MOST_TERMS:
            raise Unavailable
        count = count if count > 4 else 0
        rest = infinite_sum(lambda j: term(count + j), smooth=not part.has(*JUMPS))
        total = sum(map(term, range(count)), rest)
        if len(self._rays) == 1 and not self._product:
            notes_in(values).compare(total, term(0))
        return total


@lru_cache(64)
def _harmonics(expr: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, ...]:
    """The parts of a Fourier series that each turn at one rate, as extrapolation needs."""
    waves = {w: w.rewrite(sp.exp) for w in expr.atoms(sp.sin, sp.cos) if w.has(k)}
    return sp.Add.make_args(sp.expand(expr.xreplace(waves), deep=False)) if waves else (expr,)


class _Integral:
    """Splits its range at kinks, poles and peaks, so that each lies where the nodes are dense."""

    def __init__(self, expr: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> None:
        self._body, self._x, self._ends = program(expr), x, (low, high)
        self._expr, self._landmarks = expr, Landmarks(expr, x, inner_peaks=True)
        phases = [wave.args[-1] for wave in expr.atoms(*WAVES)]
        phases += [wave.exp.coeff(sp.I) for wave in expr.atoms(sp.exp)]
        rates = {phase.diff(x) for phase in phases if phase.has(x)}
        self._rates = [
            program(rate) for rate in rates if rate.free_symbols <= expr.free_symbols - {x}
        ]

    def estimate(self, values: Values) -> Value:
        total = self._by(over_segment, partial(self._tail, values), values)
        for end in self._ends:  # an end at which nothing seems to be left must still show
            with suppress(NoValue):
                if self._body.rigorous:
                    notes_in(values).compare(
                        total, self._body(values | {self._x: program(end)(values)})
                    )
        return total

    def by_gauss(self, values: Values) -> Value:
        return self._by(gauss_over_segment, gauss_over_ray, values)

    def enclosure(self, values: Values) -> Value:
        return enclosures.integral(
            self._expr, self._x, *self._ends, values, notes_in(values).methods
        )

    def _by(self, segment: Callable[..., acb], ray: Callable[..., acb], values: Values) -> Value:
        inner = bare(values) if notes_in(values).mode == "estimate" else values

        def f(x: acb) -> Value:
            return self._body(inner | {self._x: x})

        ends = [None if end.is_infinite else program(end)(values) for end in self._ends]
        if not all(end is None or acb(end).imag.is_zero() for end in ends):
            if any(end is None for end in ends):
                raise Unavailable
            return segment(f, *ends)
        places = [self._place(end, value) for end, value in zip(self._ends, ends, strict=True)]
        if places[0] == places[1]:
            return fmpq(0) if ends[0] is None else segment(f, *ends)
        way = 1 if places[0] < places[1] else -1
        low, high = ends[::way]
        bounds = [None if end is None else midpoint(end) for end in (low, high)]
        stops = [low, *self._landmarks.between(values, bounds[0], bounds[1]), high]
        finite = [stop for stop in stops if stop is not None] or [fmpq(0)]
        total = sum((segment(f, a, b) for a, b in pairwise(finite)), acb(0))
        if low is None:
            total += ray(f, finite[0], -1)
        if high is None:
            total += ray(f, finite[-1], 1)
        return way * total

    @staticmethod
    def _place(end: sp.Expr, value: Value | None) -> arb:
        if value is None and end not in (sp.oo, -sp.oo):
            raise Unavailable
        return arb(float(end)) if value is None else acb(value).real.mid()

    def _tail(self, values: Values, f: Callable, start: Value, direction: int) -> acb:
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
