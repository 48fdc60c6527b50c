"""Connecting to a Dask scheduler."""

import logging
import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

CONNECT_SECONDS = 10
_FAILURES = (CancelledError, ImportError, RuntimeError)


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """Yield a client of the scheduler at ``address``, or None. The cluster is left running."""
    if address is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        raise ValueError(
            "a scheduler needs Dask; add the dask extra, or pip install distributed"
        ) from None
    with _quiet(), _client(distributed, address) as client:
        if not client.nthreads():
            print(f"Waiting for a worker to join {address}", file=sys.stderr)
        try:
            yield client
        except (
            *_FAILURES,
            distributed.KilledWorker,
            distributed.client.ClosedClientError,
        ) as error:
            raise OSError(
                f"the cluster at {address} could not finish ({str(error) or 'cancelled'}); "
                "check that it is running, and that its scheduler and workers have vbbsym"
            ) from None


def _client(distributed: Any, address: str) -> Any:
    if not address.strip():
        raise ValueError("the scheduler's address is empty; give one like tcp://HOST:8786")
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"cannot reach a Dask scheduler at {address} ({error}); "
            "give the address that `dask scheduler` prints"
        ) from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for the failures that are reported here in one line."""
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        log.setLevel(level)
