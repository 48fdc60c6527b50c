"""Balls that certainly hold an integral, a series or a limit, at one point of a claim.

The bulk is integrated by Arb or summed term by term. Each infinite or singular end is the tail
of a germ. ``Divergent`` is raised only when a germ proves it.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, reduce
from itertools import pairwise

import sympy as sp
from flint import acb, arb, ctx, fmpq
from sympy.core.function import AppliedUndef

from vbbsym._core.precision import working_precision
from vbbsym.checking.refute.expansion import germ_of
from vbbsym.checking.refute.germs import Germ, Reach
from vbbsym.checking.refute.holomorphic import Holomorphic
from vbbsym.checking.refute.landmarks import WAVES, Landmarks
from vbbsym.checking.refute.monomials import LEAST_START, ONE, ball
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.tails import tail
from vbbsym.checking.refute.values import (
    Divergent,
    NoValue,
    Unavailable,
    Undefined,
    Values,
    is_exact,
    is_nonzero,
    midpoint,
    sign,
    to_sympy,
    widened,
)
from vbbsym.checking.tree import Step

_Y, _K = sp.Dummy("y", positive=True), sp.Dummy("k", integer=True, positive=True)
_X = sp.Dummy("x", real=True)
# A tail starts at one of these powers of two.
_OF_SERIES = (4, 6, 8, 10, 12, 14)
_OF_WAVES = (4, 6, 8, 10)
_OF_INTEGRALS = (4, 8, 16, 32, 64, 96, 128, 256, 512, 1024, 2048)
_OF_LIMITS = (64, 1 << 14)
_DEPTHS = (3, 6, 12, 24)
_LONGEST_BITS = 4000  # of an exact number that SymPy is given
TRUNCATED = "Arb's integration, cut off where the integrand has died out"


def exactly(expr: sp.Basic, values: Values) -> sp.Basic:
    """``expr`` with the exact value of each of its symbols, and its trial functions written out."""
    for call in {type(call) for call in expr.atoms(AppliedUndef)}:
        if call not in values:
            raise Unavailable
        expr = expr.replace(call, values[call].as_lambda()).replace(
            lambda node: isinstance(node, sp.Derivative | sp.Subs), lambda d: d.doit(deep=False)
        )
    known = {x: values[x] for x in expr.free_symbols if x in values}
    if not all(
        value.height_bits() < _LONGEST_BITS if is_exact(value) else value.is_exact()
        for value in known.values()
    ):
        raise Unavailable
    return expr.subs({x: to_sympy(value) for x, value in known.items()})


def _tolerance(size: arb) -> arb:
    """Like the estimates, enclosures aim at half of the working precision."""
    return (size.upper() or arb(1)) * arb(2) ** -(ctx.prec // 2 + 8)


def _best_tail(
    germ: Callable[[Reach], Germ], starts: Iterable[int], tolerance: arb, integers: bool
) -> tuple[int, acb]:
    """The first start that is far enough, or else the best one, with the tail beyond it."""
    found = []
    for start in starts:
        with suppress(Unavailable):
            rest = tail(germ(Reach(start, 5 + min(ctx.prec // 128, 19), integers)), tolerance)
            if rest.is_finite():
                found.append((start, rest))
                if rest.rad() < 16 * tolerance or (integers and _gains_little(found, tolerance)):
                    break
    if not found:
        raise Unavailable
    return min(found, key=lambda pair: pair[1].rad())


def _gains_little(found: list[tuple[int, acb]], tolerance: arb) -> bool:
    """Whether a series with a tail like a power has half of the digits, since more cost dearly."""
    if len(found) < 3:
        return False
    (_, before), (_, last) = found[-2:]
    return before.rad() < 2**40 * last.rad() < 2**40 * tolerance * arb(2) ** (ctx.prec // 4)


def series(expr: sp.Expr, k: sp.Symbol, end: sp.Expr, way: int, values: Values) -> acb:
    """The sum of ``expr`` over k = end, end + way, end + 2*way, ..."""
    return _infinite(expr, k, end, way, values, product=False)


def product(expr: sp.Expr, k: sp.Symbol, end: sp.Expr, way: int, values: Values) -> acb:
    """As ``series``. One that tends to zero has a value, so that none is said to diverge."""
    try:
        return _infinite(expr, k, end, way, values, product=True)
    except Divergent:
        raise Unavailable from None


def _infinite(
    expr: sp.Expr, k: sp.Symbol, end: sp.Expr, way: int, values: Values, product: bool
) -> acb:
    end = exactly(end, values)
    if not (end.is_Rational and abs(end) < 2**40 and program(expr).rigorous):
        raise Unavailable
    first = int(sp.floor(way * end))
    far = exactly(expr.subs(k, end + way * (_K - first)), values)
    origin = fmpq(end.p, end.q)
    term = cache(lambda j: acb(program(expr)(values | {k: origin + way * j})))
    size = sum(abs(term(j)) for j in range(LEAST_START))

    def germ(reach: Reach) -> Germ:
        return germ_of(sp.log(far, evaluate=False) if product else far, _K, reach)

    starts = [max(first, 0) + 2**bits for bits in _OF_SERIES]
    start, rest = _best_tail(germ, starts, _tolerance(arb(1) if product else size), True)
    if start - first > 2 * 2 ** _OF_SERIES[-1]:
        raise Unavailable
    head = map(term, range(start - first))
    return reduce(acb.__mul__, head, rest.exp()) if product else sum(head, rest)


def integral(
    expr: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, values: Values, methods: set[str]
) -> acb:
    """Along the straight line. If an end could not be bounded, ``methods`` gains ``TRUNCATED``."""
    low, high = exactly(sp.Tuple(low, high), values)
    path = _X
    if not all(end in (sp.oo, -sp.oo) or ball(end).imag.is_zero() for end in (low, high)):
        if low.is_infinite or high.is_infinite:
            raise Unavailable
        path, low, high = low + (high - low) * _X, sp.S.Zero, sp.S.One
    body = exactly(expr.subs(x, path), values) * path.diff(_X)
    if low == high:
        return acb(0)
    width = high - low
    if width is -sp.oo or (width is not sp.oo and sign(ball(width)) < 0):
        return -_Integrand(body, methods).between(high, low)
    return _Integrand(body, methods).between(low, high)


class _Integrand:
    def __init__(self, body: sp.Expr, methods: set[str]) -> None:
        self._body, self._f, self._methods = body, Holomorphic(body, _X), methods
        self._tolerance = arb(0)

    def between(self, low: sp.Expr, high: sp.Expr) -> acb:
        """Landmarks only help: the result holds wherever the range is split."""
        bounds = [None if end.is_infinite else midpoint(ball(end)) for end in (low, high)]
        marks = map(to_sympy, Landmarks(self._body, _X).between({}, bounds[0], bounds[1]))
        stops = [stop for stop in (low, *marks, high) if not stop.is_infinite] or [sp.S.Zero]
        reach = 1 + max(abs(int(midpoint(ball(stop)).floor())) + 1 for stop in stops)
        stops = [sp.S(-reach)] * (low is -sp.oo) + stops + [sp.S(reach)] * (high is sp.oo)
        self._tolerance = _tolerance(max(self._sizes(stops), default=arb(0)))
        total = sum((self._piece(a, b) for a, b in pairwise(stops)), acb(0))
        for way in [-1] * (low is -sp.oo) + [1] * (high is sp.oo):
            outward = self._body.subs(_X, way * _Y)
            waves = outward.has(*WAVES, sp.I, sp.floor, sp.frac)
            total += self._ray(outward, reach, _OF_WAVES if waves else _OF_INTEGRALS)
        return total

    def _sizes(self, stops: list[sp.Expr]) -> Iterator[arb]:
        for a, b in pairwise(map(ball, stops)):
            for j in range(1, 14, 2):
                if (value := self._f(a + (b - a) * j / 14, False) * (b - a)).is_finite():
                    yield abs(value).lower()

    def _piece(self, a: sp.Expr, b: sp.Expr) -> acb:
        if self._is_finite_at(a, strict=True) and self._is_finite_at(b, strict=True):
            return self._plain(a, b)
        return self._from_end(a, (a + b) / 2) - self._from_end(b, (a + b) / 2)

    def _is_finite_at(self, end: sp.Expr, strict: bool) -> bool:
        near = ball(end) + arb(0, (1 + abs(ball(end)).upper()) * arb(2) ** (24 - ctx.prec))
        return self._f(near, strict).is_finite()

    def _from_end(self, end: sp.Expr, middle: sp.Expr) -> acb:
        if not self._is_finite_at(end, strict=True):
            inward = (middle - end) / _Y**2 * self._body.subs(_X, end + (middle - end) / _Y)
            if not self._is_finite_at(end, strict=False):
                return self._ray(inward, 1, _OF_INTEGRALS)
            if end.is_Rational and end.q.bit_length() < ctx.prec // 2:  # not just near a kink
                with suppress(Unavailable):
                    return self._ray(inward, 1, _OF_INTEGRALS, may_cut=False)
        return self._plain(end, middle)

    def _plain(self, a: sp.Expr, b: sp.Expr) -> acb:
        return self._by_arb(self._f, ball(a), ball(b))

    def _ray(self, g: sp.Expr, first: int, ladder: tuple[int, ...], may_cut: bool = True) -> acb:
        """The integral of g over y > first, whose bulk is taken in t = log(y)."""
        starts = [first << bits for bits in ladder]
        try:
            last, rest = _best_tail(lambda at: germ_of(g, _Y, at), starts, self._tolerance, False)
        except Unavailable:
            if not may_cut:
                raise
            last, rest = (
                self._cut_off(Holomorphic(g, _Y), starts),
                widened(acb(0), 64 * self._tolerance),
            )

        bulk = Holomorphic(sp.exp(_X) * g.subs(_Y, sp.exp(_X)), _X)
        with working_precision(ctx.prec + 3 * last.bit_length()):  # for what cancels near an end
            return rest + self._by_arb(bulk, acb(first).log(), acb(last).log())

    def _cut_off(self, f: Holomorphic, starts: list[int]) -> int:
        """A place beyond which the integrand seems negligible. This is an estimate."""
        for start in starts:
            with working_precision(ctx.prec + 3 * start.bit_length()):
                places = (acb(start) * acb(fmpq(9, 8)) ** j for j in range(64))
                if all(abs(y * f(y, False)) < self._tolerance for y in places):
                    self._methods.add(TRUNCATED)
                    return start
        raise Unavailable

    def _by_arb(self, f: Holomorphic, a: acb, b: acb) -> acb:
        aim = _tolerance(arb(1)).min(self._tolerance).max(arb(2) ** -ctx.prec)
        limits = {"eval_limit": 60 * ctx.prec + 10_000, "deg_limit": 40 + ctx.prec // 12}
        stops: list[BaseException] = []

        def guarded(x: acb, strict: bool) -> acb:
            """An exception cannot pass through Arb, so zeros bring it to a quick end."""
            try:
                return acb(0) if stops else f(x, strict)
            except BaseException as stop:
                stops.append(stop)
                return acb(0)

        total = acb.integral(guarded, a, b, rel_tol=aim, abs_tol=self._tolerance, **limits)
        if stops:
            raise stops[0]
        if not total.is_finite():
            raise Unavailable
        return total


def germs_near(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, way: sp.Expr) -> Iterator[Germ]:
    """Ever longer germs of ``expr`` as x tends to ``point``; to a finite one along ``way``."""
    integers = bool(x.is_integer and point.is_infinite)
    y = _K if integers else _Y
    far = expr.subs(x, sp.sign(point) * y if point.is_infinite else point + way / y)
    for depth in _DEPTHS:
        germ = None
        for bits in _OF_LIMITS:
            with suppress(Unavailable):
                germ = germ_of(far, y, Reach(1 << bits, depth, integers))
                yield germ
        if germ is None and depth == _DEPTHS[0]:
            continue  # a denominator may have been lost
        if germ is None or not germ.terms or not isinstance(germ.terms[0][1], acb):
            return  # more terms help only where the leading one is lost in the remainder


def exact_limit(limit: sp.Limit) -> sp.Expr:
    """The value of a limit that holds no symbol but its own."""
    expr, x, point, side = limit.args
    ways = [1] if point.is_infinite else {"+": [1], "-": [-1], "+-": [1, -1]}[str(side)]
    none = Undefined if isinstance(x, Step) else Divergent
    first, *others = (_end_of(germs_near(expr, x, point, sp.S(way)), none) for way in ways)
    if others and others[0] != first:
        raise none if is_nonzero(ball(others[0] - first)) else Unavailable
    return first


def _end_of(germs: Iterator[Germ], none: type[NoValue]) -> sp.Expr:
    for germ in germs:
        lasting = [(m, c) for m, c in germ.terms if m.trend >= 0]
        if not lasting:
            return sp.S.Zero
        if len(lasting) == 1 and lasting[0][0] == ONE and not isinstance(lasting[0][1], acb):
            return lasting[0][1]
        with suppress(Unavailable):
            if germ.trend > 0 and germ.keeps_off_zero():
                raise none
    raise Unavailable
