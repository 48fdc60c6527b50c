"""Stages that go wrong in each way, for the tests of the pipeline."""

import os
import signal
import time
from pathlib import Path

from vbbsym.reproduce.section import Section


def write(out, text):
    (out / "table.csv").write_text(text)
    return Section(True, "a | b", "Written.", "A chapter.")


def skip(out):
    return Section(True, "no law", "Nothing to draw.", applies=False)


def fail(out):
    raise ZeroDivisionError("no <luck>")


def die(out):
    os.kill(os.getpid(), signal.SIGKILL)


def linger(out, marker):
    Path(marker).write_text(str(os.getpid()))
    time.sleep(120)
