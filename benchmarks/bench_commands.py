"""Whole commands from a cold start, compilation included. They have no peer and one size."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.harness import Row


def rows() -> Iterator[Row]:
    for command in ("--help", "audit 36", "audit", "validate", "reproduce"):
        with tempfile.TemporaryDirectory() as folder:
            arguments = [sys.executable, "-m", "vbbsym", *command.split()]
            cold = os.environ | {"NUMBA_CACHE_DIR": folder}
            started = time.perf_counter()
            subprocess.run(arguments, check=True, capture_output=True, cwd=folder, env=cold)
            yield Row(f"vbbsym {command}", time.perf_counter() - started)
