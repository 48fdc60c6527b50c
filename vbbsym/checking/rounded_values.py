"""Correctly rounded values of an expression, at points that doubles hold exactly."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import cycle, islice
from random import Random
from typing import Any

import sympy as sp
from flint import acb, fmpq

from vbbsym._core.arguments import positive, shown
from vbbsym._core.precision import NotSettled, refined
from vbbsym.checking import arguments
from vbbsym.checking.claim import Claim, claims
from vbbsym.checking.domain import Span, domain_of
from vbbsym.checking.isolation import isolated
from vbbsym.checking.refute import points
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import (
    Imprecise,
    NoValue,
    Value,
    is_exact,
    magnitude,
    to_sympy,
)

Number = int | float | complex
Table = list[tuple[dict[sp.Symbol, Number], Number]]
_POINTS = 200
_GOOD_BITS = 100
_RANGE = 1000  # values beyond 2**±1000 are left out, since doubles lose digits or overflow there


def references(expr: Any, variables: Any, where: Any, at: Any, rng: Any, timeout: float) -> Table:
    """Points, in the order of ``variables``, with the value of ``expr`` at each."""
    expr = arguments.expression("expr", expr)
    if variables is None and len(expr.free_symbols) < 2:
        variables = list(expr.free_symbols)
    variables = [variables] if isinstance(variables, sp.Symbol) else list(variables or [])
    if expr.is_Matrix or not expr.free_symbols <= set(variables):
        raise ValueError(
            f"expr must be a scalar, and variables must list {shown(expr.free_symbols)} "
            f"in the order of the function's arguments; got {shown(variables)}"
        )
    if at is not None and not (isinstance(at, Mapping) and set(at) >= set(variables)):
        raise ValueError(f"at must give a number for each of {variables}, got {shown(at)}")
    spans, seed = arguments.spans(where, set(variables)), arguments.seed(rng)
    table = isolated(
        _tables, expr, variables, spans, at, seed, timeout=positive("timeout", timeout)
    )
    if not table:
        raise ValueError(
            f"found no point at which {shown(expr)} has a value that a double can hold; "
            "narrow `where`, or raise the timeout"
        )
    return table


def _tables(
    expr: sp.Expr,
    variables: Sequence[sp.Symbol],
    spans: dict[sp.Symbol, Span],
    at: Mapping[sp.Symbol, Any] | None,
    seed: int,
) -> Iterator[Table]:
    """A growing table, so that a slow expression still gets the points that time allows."""
    ((_, claim),) = claims(expr, sp.S.Zero, spans)
    table: Table = []
    if at is None:
        domain = domain_of([*variables, *claim.domain], spans, set()) | claim.domain
        chosen = _points(points.Sampler(domain, Random(seed)))
    else:
        chosen = iter(
            [{x: at[x] if isinstance(at[x], int) else _double(complex(at[x])) for x in variables}]
        )
    for point in chosen:
        with suppress(NoValue):
            table.append(({x: point[x] for x in variables}, _value(claim, point)))
            if len(table).bit_count() == 1:
                yield table
    yield table


def _points(sampler: points.Sampler) -> Iterator[dict[sp.Symbol, Number]]:
    scales = [points.scaled(bits) for bits in (8, 20, 40)]
    styles = [points.simple, points.ordinary, points.uniform, *scales]
    for style in islice(cycle([*styles, points.mixed(*styles)]), _POINTS if sampler.domain else 1):
        if (point := sampler.point(style)) is not None:
            near = {x: _double(complex(acb(v))) for x, v in points.values_of(point).items()}
            near |= {x: int(near[x].real) for x in near if sampler.domain[x].kind == "integer"}
            # Rounding may have carried it over an end.
            if sampler.point(style, {x: _exact(v) for x, v in near.items()}) is not None:
                yield near


def _double(z: complex) -> float | complex:
    return z if z.imag else z.real


def _exact(number: Number) -> Value:
    return acb(number) if isinstance(number, complex) else fmpq(*number.as_integer_ratio())


def _value(claim: Claim, point: dict[sp.Symbol, Number]) -> Number:
    values = {x: _exact(number) for x, number in point.items()}
    values |= {x: _exact(float(number)) for x, number in claim.rounded.items()}

    def attempt() -> Number | None:
        try:
            value = program(claim.lhs)(values)
        except Imprecise:
            return None
        size = magnitude(value) or 0
        if is_exact(value) or value.rel_accuracy_bits() > _GOOD_BITS:
            if abs(size) > _RANGE:
                raise Imprecise
            return _double(complex(to_sympy(value)))
        return 0.0 if size < -_RANGE - 100 else None

    try:
        return refined(attempt, 256, most=4096)
    except NotSettled:
        raise Imprecise from None
