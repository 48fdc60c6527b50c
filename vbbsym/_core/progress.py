"""Progress of long work, on standard error. Quick work shows nothing."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 2.0
_SECONDS_BETWEEN_LINES = 10.0
_SECONDS_BETWEEN_REWRITES = 0.5
_nested: ContextVar[bool] = ContextVar("nested", default=False)


class _Meter:
    """A bar in a terminal or notebook, and an occasional line in a log."""

    def __init__(self, description: str, total: float) -> None:
        self.description, self.total, self.done = description, total, 0.0
        self.due = time.monotonic() + _QUIET_SECONDS
        self.bar: Progress | None = None
        self.line = ""  # the last one, in a notebook that cannot show a bar

    def advance(self, amount: float = 1) -> None:
        self.done += amount
        if self.bar is not None:
            self.bar.update(self.bar.task_ids[0], completed=self.done)
        elif time.monotonic() >= self.due and self.done < self.total:
            self._appear()

    def _appear(self) -> None:
        from rich.console import Console
        from rich.progress import Progress

        console = Console(stderr=True)
        line = f"{self.description}: {self.done / self.total:.0%}"
        if console.is_jupyter and find_spec("ipywidgets") is None:  # Rich would only warn
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            self.line, self.due = line, time.monotonic() + _SECONDS_BETWEEN_REWRITES
        elif console.is_terminal or console.is_jupyter:
            self.bar = Progress(console=console, transient=True, redirect_stdout=False)
            self.bar.add_task(self.description, total=self.total, completed=int(self.done))
            self.bar.start()
        else:
            print(line, file=sys.stderr)
            self.due = time.monotonic() + _SECONDS_BETWEEN_LINES

    def close(self) -> None:
        if self.bar is not None:
            self.bar.stop()
        elif self.line:
            print(f"\r{' ' * len(self.line)}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def progress(description: str, total: float) -> Iterator[Callable[..., None]]:
    """Yield ``advance(amount=1)``. Only the outermost task shows; VBBSYM_PROGRESS=0 hides all."""
    if _nested.get() or os.environ.get("VBBSYM_PROGRESS") == "0":
        yield lambda amount=1: None
        return
    meter, token = _Meter(description, total), _nested.set(True)
    try:
        yield meter.advance
    finally:
        _nested.reset(token)
        meter.close()
