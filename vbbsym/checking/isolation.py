"""Jobs run in worker processes, which are kept for the next job and killed at a timeout.

Only a process can be stopped from any thread while it is inside SymPy or FLINT. It also keeps
their global precision and caches apart from the caller's. The workers are plain subprocesses,
so they never import the caller's ``__main__``.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from vbbsym.checking import worker

_Result = TypeVar("_Result")
_START_UP = 120.0  # seconds for a worker to start, which do not count against a timeout
_POLL = 0.1  # seconds; on Windows a longer wait would put off Ctrl-C
_LONGEST = 1e6  # seconds; the system's timers overflow on an infinite wait
_MOST_IDLE = 4
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {worker.__name__} import serve; serve()"


class WorkerDied(ChildProcessError):
    """The worker ended before a job had any result."""


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # A fixed hash seed fixes the order of SymPy's sets, and with it the verdict.
            env={**os.environ, "PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the caller, who then stops the worker
        )
        self.ready = False
        self._inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        arguments = self.process.stdout, self._inbox, worker.GREETING
        threading.Thread(target=worker.relay, args=arguments, daemon=True).start()

    def send(self, data: bytes) -> None:
        assert self.process.stdin is not None
        with suppress(OSError):  # a dead worker shows when its reply is read
            worker.send(self.process.stdin, data)

    def receive(self, deadline: float) -> tuple[str, Any]:
        while True:
            left = max(deadline - time.monotonic(), 0)
            with suppress(queue.Empty):
                message = self._inbox.get(timeout=min(left, _POLL))
                return pickle.loads(message) if message else ("dead", None)
            if not left:
                return "timeout", None

    def wait_until_ready(self) -> None:
        kind, _ = self.receive(time.monotonic() + _START_UP)
        if kind != "ready":
            cause = self.fate() if kind == "dead" else f"it was not ready in {_START_UP:g} s"
            raise OSError(f"the checker's worker did not start under {sys.executable}: {cause}")
        self.ready = True

    def fate(self) -> str:
        """How a worker whose pipe has closed came to its end."""
        with suppress(subprocess.TimeoutExpired):
            code = self.process.wait(timeout=1)
            return (
                f"it was stopped by signal {-code}" if code < 0 else f"it exited with code {code}"
            )
        return "it closed its pipe"

    def disown(self) -> None:
        assert self.process.stdin is not None
        self.process.stdin.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.disown()


_idle: list[_Worker] = []  # append and pop are atomic, so threads need no lock


def _take() -> _Worker:
    with suppress(IndexError):
        while (found := _idle.pop()).process.poll() is not None:
            found.stop()
        return found
    return _Worker()


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()


def _disown_idle() -> None:
    while _idle:
        _idle.pop().disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_idle)


def isolated(
    job: Callable[..., Iterator[_Result]], *arguments: Any, timeout: float
) -> _Result | None:
    """The last thing that ``job(*arguments)`` yields within ``timeout`` seconds, if any.

    Raises ``WorkerDied`` if the worker ends before the first.
    """
    timeout = min(timeout, _LONGEST)
    request = worker.encode((job, arguments))
    helper, reusable, result = _take(), False, None
    try:
        if not helper.ready:
            helper.wait_until_ready()
        started = time.monotonic()
        helper.send(worker.encode((timeout, sys.path)) + request)
        while (reply := helper.receive(started + timeout))[0] == "result":
            result = reply[1]
        reusable = reply[0] in ("done", "error")
        if reply[0] == "error":
            raise reply[1]
        if reply[0] == "dead" and result is None and time.monotonic() < started + timeout:
            raise WorkerDied(
                f"the checker's worker died before it had a result ({helper.fate()}); "
                "it may have run out of memory"
            )
        return result
    finally:
        if reusable and len(_idle) < _MOST_IDLE:
            _idle.append(helper)
        else:
            helper.stop()
