"""Work cut into seeded chunks, run on threads or on any executor, and handed back in order."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from vbbsym._core.arguments import shown
from vbbsym._core.distribution import generator
from vbbsym._core.progress import progress
from vbbsym._core.threads import thread_count
from vbbsym.sampling.one_thread import single_threaded
from vbbsym.sampling.route import Tick

_Result = TypeVar("_Result")

_TASKS_PER_WORKER = 3  # submitted ahead, so that no worker waits for the oldest result
_CHUNKS_PER_TASK = 8  # at most, to spare a remote scheduler
_POLL_SECONDS = 0.2


def entropy(rng: Any) -> list[int]:
    """256 bits from ``rng``. A Generator moves on, so a second call draws other paths."""
    return generator(rng).integers(2**64, size=4, dtype=np.uint64).tolist()


@dataclass(frozen=True)
class Chunks(Generic[_Result]):
    """``size`` samples in chunks of ``length``. A chunk's result depends on its number alone."""

    work: Callable[[np.random.Generator, int, Tick], _Result]
    size: int
    length: int
    entropy: list[int]

    @property
    def count(self) -> int:
        return -(-self.size // self.length)

    def samples(self, numbers: range) -> int:
        return min(numbers.stop * self.length, self.size) - numbers.start * self.length

    def run(self, numbers: range, tick: Tick | None = None) -> list[_Result]:
        with single_threaded():
            return [self._one(number, tick or (lambda done: None)) for number in numbers]

    def _one(self, number: int, tick: Tick) -> _Result:
        seed = np.random.SeedSequence(self.entropy, spawn_key=(number,))
        count = self.samples(range(number, number + 1))
        return self.work(np.random.Generator(np.random.SFC64(seed)), count, tick)


class _Watch:
    """A local task's progress, and the means to stop it."""

    def __init__(self, stopping: threading.Event) -> None:
        self.stopping, self.done = stopping, 0.0

    def __call__(self, done: float) -> None:
        if self.stopping.is_set():
            raise CancelledError
        self.done += done


class Workers:
    """Threads of our own, or the user's executor or Dask client, which is left running."""

    def __init__(self, executor: Any, threads: int | None) -> None:
        self.executor, self.count = executor, thread_count(threads)
        if executor is None:
            return
        if isinstance(executor, type) or not hasattr(executor, "submit"):
            raise TypeError(
                "executor must be a concurrent.futures executor or a Dask client, "
                f"got {shown(executor)}"
            )
        if hasattr(executor, "get_executor"):
            if executor.status == "closed":
                raise ValueError("the Dask client given as executor is closed; connect a new one")
            self.executor = executor.get_executor(pure=False)
            width = sum(executor.nthreads().values())
        else:
            width = getattr(executor, "_max_workers", 0)
        if threads is None and width:
            self.count = width

    @property
    def waiting_chunks(self) -> int:
        """The most results that can be held before they are handed on."""
        return self.count * _TASKS_PER_WORKER * (1 if self.executor is None else _CHUNKS_PER_TASK)

    def run(self, chunks: Chunks[_Result], take: Callable[[_Result], None]) -> None:
        """Call ``take`` on the result of each chunk in turn."""
        if self.executor is None and chunks.size < chunks.length:
            # Less than a chunk ticks often enough for Ctrl-C, and may cost less than a new thread.
            with progress("Sampling", chunks.size) as advance:
                take(*chunks.run(range(1), advance))
        else:
            self._share_out(chunks, take)

    def _share_out(self, chunks: Chunks[_Result], take: Callable[[_Result], None]) -> None:
        local, window = self.executor is None, self.count * _TASKS_PER_WORKER
        pool = ThreadPoolExecutor(self.count, "vbbsym") if local else self.executor
        group = 1 if local else max(min(chunks.count // (4 * window), _CHUNKS_PER_TASK), 1)
        firsts = iter(range(0, chunks.count, group))
        pending: deque[tuple[Future[list[_Result]], _Watch, range]] = deque()
        stopping, finished, reported = threading.Event(), 0, 0.0
        try:
            with progress("Sampling", chunks.size) as advance:
                while finished < chunks.size:
                    while len(pending) < window and (first := next(firsts, None)) is not None:
                        numbers = range(first, min(first + group, chunks.count))
                        watch = _Watch(stopping)
                        future = pool.submit(chunks.run, numbers, watch if local else None)
                        pending.append((future, watch, numbers))
                    # Waking now and then keeps the progress alive and lets Ctrl-C in.
                    if wait([pending[0][0]], _POLL_SECONDS).done or pending[0][0].done():
                        future, _, numbers = pending.popleft()
                        for result in future.result():
                            take(result)
                        finished += chunks.samples(numbers)
                    done = finished + sum(watch.done for _, watch, _ in pending)
                    advance(done - reported)
                    reported = done
        finally:
            stopping.set()
            for future, _, _ in pending:
                future.cancel()
            if local:
                pool.shutdown(wait=not pending)
