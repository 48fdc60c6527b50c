"""Allowances of processor time for single attempts, inside the worker process.

They are counted in processor time so that a verdict does not depend on the machine's load.
"""

import _thread
import logging
import signal
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

import flint
import mpmath

_Result = TypeVar("_Result")
_TICK = 0.02  # seconds between looks at the clock

_log = logging.getLogger(__name__)
_deadlines: list[float] = []


class _Spent(BaseException):
    """Not an Exception, so that SymPy's own handlers let it pass."""


def attempt(seconds: float, work: Callable[..., _Result], *arguments: Any) -> _Result | None:
    """``work(*arguments)``, or None if it fails or overruns. Attempts may nest."""
    depth, precisions = len(_deadlines), (flint.ctx.prec, mpmath.mp.prec)
    try:
        try:
            _deadlines.append(time.process_time() + seconds)
            return work(*arguments)
        finally:
            del _deadlines[depth:]
    except _Spent:
        del _deadlines[depth:]
        if _overdue():
            raise
    except Exception:  # SymPy gives up with errors of every type
        _log.debug("%s failed", work, exc_info=True)
    flint.ctx.prec, mpmath.mp.prec = precisions
    return None


def enforce() -> None:
    """Start to interrupt attempts that overrun. Call it once, from the main thread."""
    signal.signal(signal.SIGINT, _interrupt)
    threading.Thread(target=_watch, daemon=True).start()


def _overdue() -> bool:
    return time.process_time() > min(_deadlines, default=float("inf"))


def _watch() -> None:
    while True:
        time.sleep(_TICK if _deadlines else 10 * _TICK)
        if _overdue():
            _thread.interrupt_main()


def _interrupt(_signal: int, frame: FrameType | None) -> None:
    while frame is not None:
        if "importlib" in frame.f_code.co_filename:  # a half-run import would spoil later checks
            return
        frame = frame.f_back
    if _overdue():
        raise _Spent
