"""Run a request and keep every path."""

from typing import Any

import numpy as np

from vbbsym._core.arguments import whole
from vbbsym.sampling.chunks import Chunks, Workers, entropy
from vbbsym.sampling.memory import require_memory
from vbbsym.sampling.request import Request
from vbbsym.sampling.route import Array

MAX_SIZE = 10**15


def working_bytes(request: Request, size: int, workers: Workers, result: float) -> float:
    """What the chunks being drawn here need, and those whose ``result`` bytes wait their turn."""
    length = min(request.chunk_size, size)
    chunks = -(-size // request.chunk_size)
    drawing = min(chunks, workers.count) if workers.executor is None else 1
    return drawing * length * request.workspace + min(chunks, workers.waiting_chunks) * result


def collect(request: Request, size: int, rng: Any, executor: Any, threads: int | None) -> Array:
    """All ``size`` paths, if they fit in memory."""
    size, workers = whole("size", size, 0, MAX_SIZE), Workers(executor, threads)
    times, n = request.shape
    chunk_bytes = 8 * times * n * min(request.chunk_size, size)
    require_memory(
        8 * times * n * size + working_bytes(request, size, workers, chunk_bytes),
        f"drawing {size} x {times} x {n} positions",
        "ask for fewer samples, times or threads, or accumulate statistics instead",
    )
    chunks = Chunks(request, size, request.chunk_size, entropy(rng))
    paths, filled = np.empty((size, times, n)), 0

    def store(chunk: Array) -> None:
        nonlocal filled
        paths[filled : filled + len(chunk)] = chunk
        filled += len(chunk)

    if paths.size:
        workers.run(chunks, store)
    return paths
