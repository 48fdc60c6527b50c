"""Arb's working precision, raised until a result is tight."""

from collections.abc import Callable
from typing import TypeVar

from vbbsym._core.precision import working_precision

_Result = TypeVar("_Result")

_MAX_BITS = 2**20


def refined(attempt: Callable[[], _Result | None], bits: int, terms: int = 1) -> _Result:
    """The first result of ``attempt`` that is not None, with the precision doubled each time."""
    while bits <= _MAX_BITS:
        with working_precision(bits, terms):
            if (result := attempt()) is not None:
                return result
        bits *= 2
    raise ValueError(
        f"the result is not settled at {_MAX_BITS} bits; ask for a lower order, fewer digits or "
        "less extreme parameters"
    )
