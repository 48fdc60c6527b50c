"""The set of values on which an identity is claimed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import Literal

import sympy as sp

Kind = Literal["complex", "real", "integer"]


@dataclass(frozen=True)
class Span:
    """The range of one variable. Its ends may depend on other variables."""

    low: sp.Expr = -sp.oo
    high: sp.Expr = sp.oo
    low_closed: bool = False
    high_closed: bool = False
    kind: Kind = "real"
    skips_zero: bool = False

    @property
    def parents(self) -> set[sp.Symbol]:
        """The variables in its ends."""
        return self.low.free_symbols | self.high.free_symbols

    @property
    def closed_ends(self) -> list[sp.Expr]:
        """The ends that belong to it."""
        return [self.low] * self.low_closed + [self.high] * self.high_closed

    def substituted(self, values: Mapping[sp.Basic, sp.Basic]) -> "Span":
        """The span with ``values`` put into its ends."""
        return replace(self, low=self.low.xreplace(values), high=self.high.xreplace(values))

    def of_integers(self) -> "Span":
        """The integers in this span, with closed ends wherever those are known."""
        low, high = self.low, self.high
        low_known = low.is_finite and (low.is_number or low.is_integer)
        high_known = high.is_finite and (high.is_number or high.is_integer)
        if low_known:
            low = sp.ceiling(low) if self.low_closed else sp.floor(low) + 1
        if high_known:
            high = sp.floor(high) if self.high_closed else sp.ceiling(high) - 1
        closed = bool(low_known or self.low_closed), bool(high_known or self.high_closed)
        return Span(low, high, *closed, "integer")


Domain = dict[sp.Symbol, Span]  # each variable comes after those in its ends


def domain_of(
    symbols: Iterable[sp.Symbol], where: Mapping[sp.Symbol, Span], counters: set[sp.Symbol]
) -> Domain:
    """The ranges of ``symbols``, and of the variables that ``where`` ties to them.

    ``counters`` are symbols that only make sense as integers, such as the limits of sums.
    """
    needed = set(symbols)
    for _ in where:
        for symbol, span in where.items():
            if needed & {symbol, *span.parents}:
                needed |= {symbol, *span.parents}
    in_ends = {parent for span in where.values() for parent in span.parents}
    spans = {
        symbol: _span(symbol, where.get(symbol), symbol in counters, symbol in in_ends)
        for symbol in sorted(needed, key=sp.default_sort_key)
    }
    parents = {symbol: sorted(span.parents, key=str) for symbol, span in spans.items()}
    try:
        return {symbol: spans[symbol] for symbol in TopologicalSorter(parents).static_order()}
    except CycleError as error:
        names = " and ".join(map(str, error.args[1][1:]))
        raise ValueError(
            f"the range of {names} in `where` is circular; state each inequality once"
        ) from None


def _span(symbol: sp.Symbol, given: Span | None, counter: bool, in_ends: bool) -> Span:
    if not (given or counter or in_ends or symbol.is_extended_real):
        return Span(kind="complex")
    if symbol.is_extended_real is False:
        raise ValueError(f"{symbol} is declared not to be real, so it cannot have a range")
    span = given or Span()
    counts_up = counter and not (given or symbol.is_integer or symbol.is_nonpositive)
    if (symbol.is_extended_nonnegative or counts_up) and span.low.is_extended_nonpositive:
        closed = not symbol.is_extended_positive and (span.low_closed or span.low != 0)
        span = replace(span, low=sp.S.Zero, low_closed=closed)
    if symbol.is_extended_nonpositive and span.high.is_extended_nonnegative:
        closed = not symbol.is_extended_negative and (span.high_closed or span.high != 0)
        span = replace(span, high=sp.S.Zero, high_closed=closed)
    if counter or symbol.is_integer or span.kind == "integer":
        span = span.of_integers()
    width = span.high - span.low
    if width is sp.nan or width.is_extended_negative or (width == 0 and len(span.closed_ends) < 2):
        shown = given or span
        raise ValueError(
            f"no value of {symbol} lies between {shown.low} and {shown.high} and meets its "
            "assumptions; give the lower end first, and note that the ends are left out"
        )
    return span
