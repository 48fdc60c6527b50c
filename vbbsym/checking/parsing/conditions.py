"""Inequalities, such as "0 < t < t_f, |x| < 1", as a range for each variable."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sympy as sp

from vbbsym.checking.domain import Span
from vbbsym.checking.parsing.grammar import Parser

_ORDERS = ("<", "<=", ">", ">=")


class _Link(NamedTuple):
    """low < high, or low <= high if it is ``closed``."""

    low: sp.Expr
    high: sp.Expr
    closed: bool


_Bounds = dict[sp.Symbol, list[tuple[sp.Expr, bool]]]


def read_conditions(parsers: Iterable[Parser]) -> tuple[dict[sp.Symbol, Span], set[sp.Symbol]]:
    """The ranges, and the variables that are said not to be zero."""
    links: list[_Link] = []
    nonzero: set[sp.Symbol] = set()
    for parser in parsers:
        while True:
            links += _condition(parser, nonzero)
            if not parser.expect(",", ""):
                break
    lows: _Bounds = defaultdict(list)
    highs: _Bounds = defaultdict(list)
    for link in (part for given in links for part in _without_sizes(given)):
        _assign(link, lows, highs)
    _pass_on_numbers(lows, highs)
    spans = {}
    for x in [*lows, *highs]:
        (low, low_closed), (high, high_closed) = _tightest(lows[x], 1), _tightest(highs[x], -1)
        spans[x] = Span(low, high, low_closed, high_closed)
    return spans, nonzero


def _condition(parser: Parser, nonzero: set[sp.Symbol]) -> list[_Link]:
    subjects = [parser.sum()]
    while subjects[-1].is_Symbol and parser.take(","):  # as in "x, y > 0"
        subjects.append(parser.sum())
    if parser.take("in"):
        opener, low, _, high = (
            parser.expect("(", "["),
            parser.sum(),
            parser.expect(","),
            parser.sum(),
        )
        closed = opener == "[", parser.expect(")", "]") == "]"
        return [
            link for x in subjects for link in (_Link(low, x, closed[0]), _Link(x, high, closed[1]))
        ]
    if parser.take("!="):
        if parser.sum() != 0 or not all(x.is_Symbol for x in subjects):
            raise ValueError("the only exclusion that --where takes is 'x != 0'; use < and >")
        nonzero.update(subjects)
        return []
    links: list[_Link] = []
    while order := parser.take(*_ORDERS) if links else parser.expect(*_ORDERS):
        other = parser.sum()
        pairs = [(x, other) if "<" in order else (other, x) for x in subjects]
        links, subjects = links + [_Link(*pair, "=" in order) for pair in pairs], [other]
    return links


def _without_sizes(link: _Link) -> Iterator[_Link]:
    if isinstance(link.low, sp.Abs) and link.low.args[0].is_real:
        yield link._replace(low=link.low.args[0])
        yield _Link(-link.high, link.low.args[0], link.closed)
    elif link.low is not -sp.oo and link.high is not sp.oo:
        yield link


def _assign(link: _Link, lows: _Bounds, highs: _Bounds) -> None:
    """Makes the inequality a bound on one variable, in which it is linear."""
    gap = link.high - link.low
    if gap.is_number and (gap.is_positive or (link.closed and gap == 0)):
        return

    def ancestors(symbols: set[sp.Symbol]) -> set[sp.Symbol]:
        ends = [end for x in symbols for end, _ in lows.get(x, []) + highs.get(x, [])]
        return symbols.union(*(ancestors(end.free_symbols) for end in ends))

    for x in sorted(gap.free_symbols, key=lambda x: (x != link.low, x != link.high, x.name)):
        slope = gap.diff(x)
        if slope.is_number and slope.is_real and slope != 0:
            end = sp.expand_mul(x - gap / slope)
            if x not in ancestors(end.free_symbols):
                (lows if slope > 0 else highs)[x].append((end, link.closed))
                return
    raise ValueError(
        f"cannot use {link.low} {'<=' if link.closed else '<'} {link.high} as a range; "
        "bound one variable at a time, as in '0 < x < 1, 0 < y < x'"
    )


def _pass_on_numbers(lows: _Bounds, highs: _Bounds) -> None:
    """From 0 < t < t_f follows 0 < t_f. And then t_f < 1 makes t < 1 needless."""
    for _ in range(len(lows) + len(highs)):
        for near, far, way in [(highs, lows, 1), (lows, highs, -1)]:
            for x in list(near):
                for y, closed in [(end, closed) for end, closed in near[x] if end.is_Symbol]:
                    implied = [(e, c and closed) for e, c in far[x] if e.is_number]
                    far[y] += [bound for bound in implied if bound not in far[y]]
                    near[x] = [
                        (e, c)
                        for e, c in near[x]
                        if not (
                            e.is_number
                            and any(
                                f.is_number and way * (e - f) >= 0 and (c or not (d and closed))
                                for f, d in near[y]
                            )
                        )
                    ]


def _tightest(bounds: list[tuple[sp.Expr, bool]], way: int) -> tuple[sp.Expr, bool]:
    end = (sp.Max if way > 0 else sp.Min)(-way * sp.oo, *(end for end, _ in bounds))
    deciding = [closed for other, closed in bounds if other == end] or [c for _, c in bounds]
    return end, bool(deciding) and all(deciding)
