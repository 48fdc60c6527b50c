"""The audit from a cold start. It has no peer, and the paper fixes its size."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator

from benchmarks.harness import Row


def rows() -> Iterator[Row]:
    for ids in ([], ["36"]):
        started, before = time.perf_counter(), os.times()
        command = [sys.executable, "-m", "vbbsym", "audit", *ids]
        subprocess.run(command, check=True, capture_output=True)
        seconds, after = time.perf_counter() - started, os.times()
        used = sum(after[2:4]) - sum(before[2:4])  # the command and the checker's worker
        yield Row(" ".join(["vbbsym audit", *ids]), seconds, note=f"{used:.1f} s of CPU")
