"""FLINT's working precision, which belongs to the whole process.

Balls stay valid whatever another thread does to it. The package's threads take turns under one
lock, so that each caller gets back the setting it had.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


@contextmanager
def working_precision(bits: int, terms: int | None = None) -> Iterator[None]:
    """Work to ``bits`` of precision, with power series cut after ``terms``."""
    with _lock:
        before = ctx.prec, ctx.cap
        try:
            ctx.prec, ctx.cap = bits, terms or ctx.cap
            yield
        finally:
            ctx.prec, ctx.cap = before
