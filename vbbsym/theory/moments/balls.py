"""Arb's working precision, raised until a result is tight and then put back."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import TypeVar

from flint import ctx

_Result = TypeVar("_Result")

_MAX_BITS = 2**20
_turn = RLock()  # FLINT's precision belongs to the whole process


@contextmanager
def working(bits: int, terms: int = 1) -> Iterator[None]:
    """Compute with ``bits`` of precision and power series of ``terms`` terms."""
    with _turn:
        saved = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, terms
        try:
            yield
        finally:
            ctx.prec, ctx.cap = saved


def refined(attempt: Callable[[], _Result | None], bits: int, terms: int = 1) -> _Result:
    """The first result of ``attempt`` that is not None, with the precision doubled each time."""
    while bits <= _MAX_BITS:
        with working(bits, terms):
            if (result := attempt()) is not None:
                return result
        bits *= 2
    raise ValueError(
        f"the result is not settled at {_MAX_BITS} bits; ask for a lower order, fewer digits or "
        "less extreme parameters"
    )
