"""Timing, memory and the rows that every benchmark reports."""

import os
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

# On a busy machine, CPU time is a fairer clock for single-threaded work than the wall.
_clock = time.process_time if os.environ.get("BENCH_CLOCK") == "cpu" else time.perf_counter


@dataclass(frozen=True)
class Row:
    """One measurement. The ratio is ``seconds / peer_seconds``."""

    case: str
    seconds: float
    peer: str = ""
    peer_seconds: float | None = None
    peak_bytes: int | None = None
    note: str = ""


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The least of several timings, which is the one least disturbed by other processes."""
    timings = []
    for _ in range(repeats):
        started = _clock()
        work()
        timings.append(_clock() - started)
    return min(timings)


def peak_memory(work: Callable[[], object]) -> int:
    """The most bytes that Python, NumPy and numba hold at once during ``work`` (not FLINT's)."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def in_turns(
    ours: Callable[[], object], peer: Callable[[], object], rounds: int
) -> tuple[float, float]:
    """Timings alternate with the peer's, so that both see the same state of the machine."""
    mine, theirs = zip(
        *((best_time(ours, 2), best_time(peer, 2)) for _ in range(rounds)), strict=True
    )
    return min(mine), min(theirs)
