"""How many threads compiled work may use.

Kernels release the GIL and run on ordinary Python threads, which, unlike numba's own pool, are
safe to start from any thread and after a fork.
"""

import numba

from vbbsym._core.arguments import whole

_MAX_THREADS = 1024


def thread_count(threads: int | None = None) -> int:
    """``threads``, or by default NUMBA_NUM_THREADS, or else the cores this process may use."""
    if threads is None:
        return int(numba.config.NUMBA_NUM_THREADS)
    return whole("threads", threads, 1, _MAX_THREADS)
