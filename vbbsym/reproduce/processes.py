"""Stages run in processes of their own, so that one which fails or dies takes no other with it."""

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Generator, Sequence
from importlib import import_module
from multiprocessing.connection import Connection, wait
from pathlib import Path

from vbbsym._core.tabular import markdown_text
from vbbsym.reproduce.section import Section, Stage

_POLL_SECONDS = 0.2  # on Windows an endless wait ignores Ctrl-C
_GRACE_SECONDS = 2.0  # for a process to unwind before it is killed


class _Runner:
    """A process that runs ``stages`` in order, and sends a section for each."""

    def __init__(self, stages: Sequence[Stage], out: Path) -> None:
        context = multiprocessing.get_context("spawn")
        self.waiting = list(stages)
        self.pipe, far_end = context.Pipe(duplex=False)
        self.process = context.Process(target=_serve, args=(stages, out, far_end))
        self.process.start()
        far_end.close()

    def stop(self) -> None:
        if self.waiting:
            self.process.terminate()
        self.process.join(_GRACE_SECONDS)
        self.process.kill()
        self.process.join()
        self.pipe.close()


def finished(stages: Sequence[Stage], out: Path) -> Generator[tuple[Stage, Section], None, None]:
    """Each stage with its section, as it ends. The stages of one module share a process."""
    runners: list[_Runner] = []
    try:
        for module in dict.fromkeys(stage.module for stage in stages):
            runners.append(_Runner([stage for stage in stages if stage.module == module], out))
        while busy := [runner for runner in runners if runner.waiting]:
            ready = wait([runner.pipe for runner in busy], _POLL_SECONDS)
            for runner in (runner for runner in busy if runner.pipe in ready):
                stage = runner.waiting.pop(0)
                try:
                    section = runner.pipe.recv()
                except (EOFError, OSError):
                    runner.process.join(_GRACE_SECONDS)
                    section = _died(runner.process.exitcode)
                    if runner.waiting:
                        runners.append(_Runner(runner.waiting, out))
                    runner.waiting = []
                yield stage, section
    finally:
        for runner in runners:
            runner.stop()


def _died(code: int | None) -> Section:
    cause = f"exited with code {code}"
    if code is not None and code < 0:
        cause = f"was killed by signal {-code} ({signal.strsignal(-code)})"
    return Section(False, f"its process {cause}", f"The stage did not finish: its process {cause}.")


def _serve(stages: Sequence[Stage], out: Path, pipe: Connection) -> None:
    os.environ["VBBSYM_PROGRESS"] = "0"  # the terminal is the parent's, and so is Ctrl-C
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_live_as_long_as_the_parent, daemon=True).start()
    for stage in stages:
        pipe.send(_section(stage, out))


def _live_as_long_as_the_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _section(stage: Stage, out: Path) -> Section:
    try:
        return getattr(import_module(stage.module), stage.name)(out, *stage.arguments)
    except Exception as error:
        headline = " ".join(f"{type(error).__name__}: {error}".split())
        trace = "".join(f"    {line}\n" for line in traceback.format_exc().splitlines())
        return Section(False, headline, f"The stage raised {markdown_text(headline)}\n\n{trace}")
