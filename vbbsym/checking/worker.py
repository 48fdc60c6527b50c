"""The process in which jobs run, and the messages that pass between it and the caller."""

import faulthandler
import io
import os
import pickle
import queue
import sys
import threading
import warnings
from contextlib import suppress
from typing import IO, Any

import cloudpickle
from sympy.core.function import UndefinedFunction

GREETING = b"\0vbbsym worker\0"  # whatever precedes this was printed at start-up
_HEADER = 8  # bytes that give a message's length
_MEMORY = 4 << 30
_GRACE = 1.0  # seconds past its timeout at which a job ends the process, if the caller has not


class _Pickler(cloudpickle.Pickler):
    """Carries classes that a notebook or a script defined, which the worker cannot import."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, UndefinedFunction):  # SymPy has a reducer of its own for these
            return NotImplemented
        return super().reducer_override(value)


def encode(message: object) -> bytes:
    """``message`` as it goes down a pipe."""
    buffer = io.BytesIO()
    _Pickler(buffer).dump(message)
    return buffer.tell().to_bytes(_HEADER) + buffer.getvalue()


def send(stream: IO[bytes], data: bytes) -> None:
    """Write all of ``data`` to an unbuffered stream."""
    rest = memoryview(data)
    while rest:
        rest = rest[stream.write(rest) :]


def relay(stream: IO[bytes], inbox: "queue.SimpleQueue[bytes]", after: bytes = b"") -> None:
    """Put each message that follows ``after`` in ``inbox``, and b"" when the stream ends."""
    with suppress(EOFError, OSError), stream:
        seen = _read(stream, len(after))
        while seen != after:
            seen = seen[1:] + _read(stream, 1)
        while True:
            inbox.put(_read(stream, int.from_bytes(_read(stream, _HEADER))))
    inbox.put(b"")


def _read(stream: IO[bytes], size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        if not (chunk := stream.read(size - len(data))):
            raise EOFError
        data += chunk
    return bytes(data)


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """The caller's two pipes, taken off the standard streams.

    FLINT prints its complaints. And on Windows, importing NumPy hangs while a thread reads the
    standard input.
    """
    requests, replies = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return requests, replies


def _live_as_long_as_the_caller(requests: IO[bytes], inbox: "queue.SimpleQueue[bytes]") -> None:
    relay(requests, inbox)
    os._exit(0)


def _limit_memory() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))


def serve() -> None:
    """Run jobs until the caller goes. A job is a generator of ever better results."""
    from vbbsym.checking import budget

    requests, replies = _private_pipes()
    warnings.simplefilter("ignore")
    sys.set_int_max_str_digits(0)
    sys.setrecursionlimit(5000)
    _limit_memory()
    budget.enforce()
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(
        target=_live_as_long_as_the_caller, args=[requests, inbox], daemon=True
    ).start()
    send(replies, GREETING + encode(("ready", None)))
    while request := inbox.get():
        timeout, sys.path[:] = pickle.loads(request)
        # This watchdog needs no interpreter lock, so it ends even a call that is stuck in C.
        faulthandler.dump_traceback_later(timeout + _GRACE, exit=True)
        try:
            job, arguments = pickle.loads(inbox.get())
            for result in job(*arguments):
                send(replies, encode(("result", result)))
            last = encode(("done", None))
        except Exception as error:
            last = encode(("error", error))
        faulthandler.cancel_dump_traceback_later()
        send(replies, last)
