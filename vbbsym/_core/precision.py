"""FLINT's working precision, which belongs to the whole process, and the one loop that raises it.

Balls stay valid whatever another thread does to it. The package's threads take turns under one
lock, so that each caller gets back the setting it had.
"""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from flint import ctx

MAX_BITS = 2**20

_Result = TypeVar("_Result")
_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


@contextmanager
def working_precision(bits: int, terms: int | None = None) -> Iterator[None]:
    """Work to ``bits`` of precision, with power series cut after ``terms``."""
    lock = _lock
    while not lock.acquire(timeout=0.2):  # on Windows an endless wait ignores Ctrl-C
        pass
    try:
        before = ctx.prec, ctx.cap
        try:
            ctx.prec, ctx.cap = bits, terms or ctx.cap
            yield
        finally:
            ctx.prec, ctx.cap = before
    finally:
        lock.release()


class NeedsBits(ArithmeticError):
    """Raised by an attempt that can tell what precision it would take."""

    def __init__(self, bits: int) -> None:
        super().__init__(bits)
        self.bits = bits


class NotSettled(ValueError):
    """A result is still too loose at the highest precision allowed."""


def refined(
    attempt: Callable[[], _Result | None], bits: int, terms: int | None = None, most: int = MAX_BITS
) -> _Result:
    """The first result of ``attempt`` that is not None, from ``bits`` of precision up to ``most``.

    The precision doubles each time, unless the attempt asks for its own by raising ``NeedsBits``.
    """
    while True:
        bits = min(bits, most)
        try:
            with working_precision(bits, terms):
                if (result := attempt()) is not None:
                    return result
            wanted = 2 * bits
        except NeedsBits as need:
            wanted = max(need.bits, bits + 1)
        if bits == most:
            raise NotSettled(
                f"the result is not settled at {most} bits; ask for a lower order, fewer digits or "
                "less extreme parameters"
            )
        bits = wanted
