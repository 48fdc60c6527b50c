"""Exact points of a domain, at every scale."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, pairwise
from random import Random
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from vbbsym._core.precision import working_precision
from vbbsym.checking.domain import Domain, Span
from vbbsym.checking.refute.landmarks import Bound
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import (
    NoValue,
    Value,
    Values,
    is_exact,
    magnitude,
    midpoint,
    real,
    sign,
    to_sympy,
)

Point = dict[Any, Any]  # a coordinate is a Value, or a SymPy number if it is irrational
_TRIES = 12
_SIMPLE = [fmpq(*pair) for pair in [(1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (3, 2), (5, 1), (0, 1)]]
_SIGNS = ("positive", "negative", "nonpositive", "nonnegative")  # a complex symbol may deny one
_RARE = ("nonzero", "zero", "even", "odd", "prime", "composite", "integer", "rational", "algebraic")


@dataclass(frozen=True)
class Range:
    """A span whose ends are known. Irrational ends have been moved inward by a hair."""

    low: Bound
    high: Bound
    low_closed: bool
    high_closed: bool

    def __contains__(self, x: fmpq) -> bool:
        above = self.low is None or x > self.low or (self.low_closed and x == self.low)
        return above and (
            self.high is None or x < self.high or (self.high_closed and x == self.high)
        )

    @property
    def width(self) -> Bound:
        """None if it is unbounded."""
        return None if self.low is None or self.high is None else self.high - self.low

    def inward(self, distance: fmpq, draw: Random) -> fmpq:
        """A place at ``distance`` from an end or from the origin, on a side that is inside."""
        options = [distance, -distance] if fmpq(0) in self else []
        options += [] if self.low is None else [self.low + distance]
        options += [] if self.high is None else [self.high - distance]
        if self.width is not None and not any(option in self for option in options):
            share = min(distance, 1 / distance) / 2
            options = [self.low + self.width * share, self.high - self.width * share]
        return draw.choice([option for option in options if option in self] or options)


Style = Callable[[Range, Random], fmpq]


def simple(span: Range, draw: Random) -> fmpq:
    """Small whole numbers and fractions, which make readable witnesses."""
    inside = [way * value for value in _SIMPLE for way in (1, -1) if way * value in span]
    if len(inside) > 2 or (inside and draw.random() < 0.5):
        return draw.choice(inside)
    if span.width is None:
        return span.inward(draw.choice(_SIMPLE[:-1]), draw)
    return shortened(span.low + span.width * fmpq(draw.randint(1, 7), 8), span.width / 9)


def ordinary(span: Range, draw: Random) -> fmpq:
    """Generic numbers of moderate size."""
    if span.width is not None and span.width < 16:
        return uniform(span, draw)
    return span.inward(fmpq(draw.randint(8, 320), 64), draw)


def uniform(span: Range, draw: Random) -> fmpq:
    """Anywhere in a bounded range, and otherwise within about 100."""
    share = fmpq(draw.randrange(1, 4096), 4096)
    if span.width is None:
        return span.inward(share * draw.choice([2, 16, 128]), draw)
    return shortened(span.low + span.width * share, span.width / 8192)


def scaled(bits: int) -> Style:
    """Numbers up to 2**bits away from an end or the origin, or as near to it."""

    def style(span: Range, draw: Random) -> fmpq:
        exponent = draw.choice([-1, 1]) * draw.randint(bits // 8, bits)
        return span.inward(fmpq(draw.randint(16, 31), 16) * fmpq(2) ** exponent, draw)

    return style


def mixed(*styles: Style) -> Style:
    """One of ``styles``, chosen anew for each variable."""
    return lambda span, draw: draw.choice(styles)(span, draw)


def shortened(x: fmpq, slack: fmpq) -> fmpq:
    """A short binary fraction within ``slack`` of x."""
    if slack <= 0 or x.q < 10:
        return x
    unit = fmpq(2) ** (slack.p.bit_length() - slack.q.bit_length())
    return (x / unit + fmpq(1, 2)).floor() * unit


def around(places: list[fmpq], closeness: tuple[int, ...]) -> Iterator[fmpq]:
    """Points between the places, beyond them, at them, and within 2**-closeness on either side."""

    def beside(bits: int) -> Iterator[fmpq]:
        for place in places:
            step = (abs(place) or fmpq(1)) / 2**bits
            yield from (shortened(place + way * step, step / 4) for way in (1, -1))

    yield from (shortened((a + b) / 2, (b - a) / 4) for a, b in pairwise(places))
    yield from beside(1)
    yield from places
    for bits in closeness:
        yield from beside(bits)


def simpler_than(value: Any) -> Iterator[Value]:
    """Numbers that are shorter to write, the simplest first: a few fixed ones, then roundings."""
    plain = [fmpq(0), *(way * x for x in _SIMPLE if x for way in (1, -1))]
    if isinstance(value, acb):
        plain += map(acb, [1j, -1j, 1 + 1j, -1 + 1j, 2j, 4j, -4j])
    known = not isinstance(value, sp.Basic) and value in plain
    yield from plain[: plain.index(value)] if known else plain
    if is_exact(value) and not known:
        decade = int((magnitude(value) or 0) * math.log10(2))
        units = (fmpq(10) ** (decade + 1 - digits) for digits in range(60))
        near = [x * unit for unit in units for x in ((value / unit).floor(), (value / unit).ceil())]
        yield from (x for x in dict.fromkeys(near) if x and _digits(x) < _digits(value))


def _digits(x: fmpq) -> int:
    """How many digits it takes to write, leaving out trailing zeros."""
    return sum(len(str(abs(part)).rstrip("0")) for part in (x.p, x.q))


def values_of(point: Point) -> Values:
    """The point with its irrational coordinates as balls."""
    return {k: program(v)({}) if isinstance(v, sp.Basic) else v for k, v in point.items()}


class Sampler:
    """Draws points that meet a domain's ranges and its symbols' assumptions."""

    def __init__(self, domain: Domain, draw: Random) -> None:
        self.domain, self.draw = domain, draw
        self._demands = {symbol: _demands(symbol) for symbol in domain}

    def point(self, style: Style, fixed: Mapping[sp.Symbol, Any] | None = None) -> Point | None:
        """A point with the ``fixed`` coordinates, or None if none was found."""
        for _ in range(_TRIES):
            point: Point = {}
            with suppress(NoValue):
                for symbol in self.domain:
                    value = self._coordinate(symbol, style, point, (fixed or {}).get(symbol))
                    if value is None:
                        break
                    point[symbol] = value
                else:
                    return point
            if fixed and set(islice(self.domain, len(point) + 1)) <= set(fixed):  # no draw can help
                break
        return None

    def range(self, symbol: sp.Symbol, point: Point) -> Range:
        """The range of ``symbol``, given the variables before it."""
        span = self.domain[symbol]
        low, low_closed = _inner(span.low, span.low_closed, point, 1)
        high, high_closed = _inner(span.high, span.high_closed, point, -1)
        if symbol.is_nonnegative and (low is None or low <= 0):
            low, low_closed = fmpq(0), not symbol.is_positive and (low_closed or low != 0)
        if symbol.is_nonpositive and (high is None or high >= 0):
            high, high_closed = fmpq(0), not symbol.is_negative and (high_closed or high != 0)
        return Range(low, high, low_closed, high_closed)

    def _coordinate(self, symbol: sp.Symbol, style: Style, point: Point, value: Any) -> Any:
        span, inside = self.domain[symbol], self.range(symbol, point)
        if value is None:
            value = self._drawn(symbol, span, style, inside)
        if span.kind != "complex":
            if not (
                _is_inside(value, symbol, span, point)
                if isinstance(value, sp.Basic)
                else value in inside
            ):
                return None
            if span.kind == "integer" and not (is_exact(value) and value.q == 1):
                return None
        if demands := self._demands[symbol]:
            number = exact(value)
            if any(getattr(number, f"is_{fact}") != holds for fact, holds in demands.items()):
                return None
        return value

    def _drawn(self, symbol: sp.Symbol, span: Span, style: Style, inside: Range) -> Any:
        if symbol.is_zero:
            return fmpq(0)
        value = style(inside, self.draw)
        if span.kind == "integer":
            return self._integer(symbol, value, inside, style is ordinary)
        if span.kind == "complex":
            value = self._complex(symbol, value, style, inside)
        if symbol.is_rational is False and symbol.is_real is not False:
            return to_sympy(value) * (sp.sqrt(99) / 10 if symbol.is_algebraic else 7 * sp.pi / 22)
        return value

    def _integer(self, symbol: sp.Symbol, value: fmpq, inside: Range, stretch: bool) -> fmpq:
        if stretch and 2 * value in inside:
            value *= 2
        n = int(value.floor() if self.draw.random() < 0.5 else value.ceil())
        if symbol.is_prime and n.bit_length() < 100:
            n = sp.nextprime(n - 1)
        elif symbol.is_even is not None:
            n += (n + (not symbol.is_even)) % 2
        return fmpq(n)

    def _complex(self, symbol: sp.Symbol, value: fmpq, style: Style, inside: Range) -> Value:
        """Cuts lie along the axes, so those get their share of the points."""
        chance = self.draw.random()
        if chance < 0.35 and symbol.is_real is None:
            return value
        parts = [0 if chance < 0.5 or symbol.is_imaginary else value, style(inside, self.draw)]
        with working_precision(8 if style is simple else 30):
            return acb(*parts).mid()


def _is_inside(number: sp.Expr, symbol: sp.Symbol, span: Span, point: Point) -> bool:
    """For an irrational number, which may be an end itself."""
    if symbol.is_nonnegative and number.is_negative or symbol.is_nonpositive and number.is_positive:
        return False
    span = span.substituted({x: exact(point[x]) for x in span.parents})
    ends = [(span.low, span.low_closed, 1), (span.high, span.high_closed, -1)]
    with working_precision(256):
        margins = [
            (way * (number - end), closed) for end, closed, way in ends if not end.is_infinite
        ]
        return all(
            sign(program(margin)(values_of(point))) + closed > 0 for margin, closed in margins
        )


def exact(coordinate: Any) -> sp.Expr:
    """A coordinate in SymPy."""
    return coordinate if isinstance(coordinate, sp.Basic) else to_sympy(coordinate)


def _demands(symbol: sp.Symbol) -> dict[str, bool]:
    """The assumptions that a range does not express."""
    facts = symbol.assumptions0
    plain = sp.Dummy(
        **{k: True for k in ("real", "integer", "positive", "negative") if facts.get(k)}
    )
    rare = (*_RARE, "real", "imaginary", *(_SIGNS if symbol.is_real is None else ()))
    return {k: facts[k] for k in rare if k in facts and k not in plain.assumptions0}


def _inner(end: sp.Expr, closed: bool, point: Point, inward: int) -> tuple[Bound, bool]:
    if end.is_infinite:
        return None, False
    sizes = [value.height_bits() for value in point.values() if is_exact(value)]
    with working_precision(max(ctx.prec, 256) + 2 * max(sizes, default=0)):
        value = real(program(end)(values_of(point)))
        if is_exact(value) or value.is_exact():
            return midpoint(value), closed
        return midpoint(value) + 2 * inward * midpoint(arb(value.rad())), False
