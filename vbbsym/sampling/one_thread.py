"""Linear algebra on one thread, since its rounding depends on how many threads it has."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


class _Users:
    """The limit belongs to the process, so the last of its users restores it."""

    def __init__(self) -> None:
        self.lock, self.count = threading.Lock(), 0
        self.first_limit: Any = None


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def _forget_users() -> None:
    global _users
    _users = _Users()


_users = _Users()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_users)


@contextmanager
def _from_any_thread(users: _Users) -> Iterator[None]:
    """Recent threadpoolctl heeds only the first thread that set a limit, until told to forget."""

    def forget() -> None:
        for library in _libraries().lib_controllers:
            if hasattr(library, "clear_controlling_thread"):
                library.clear_controlling_thread(force=True)

    with users.lock:
        forget()
        yield
        forget()


@contextmanager
def single_threaded() -> Iterator[None]:
    users = _users
    with _from_any_thread(users):
        limit = _libraries().limit(limits=1)  # each time: OpenMP builds keep it per thread
        users.first_limit = users.first_limit if users.count else limit
        users.count += 1
    try:
        yield
    finally:
        with _from_any_thread(users):
            users.count -= 1
            if not users.count:
                users.first_limit.restore_original_limits()
