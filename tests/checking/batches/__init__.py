"""Batches of claims, one a file. Each has the tables TRUE and FALSE, in the form of ``corpus``.

A relation is written (a >= b, 0) or (a >= b, 0, where). To add a batch, add a file: the tests find
it, and ``python -m tests.checking.batches NAME`` prints its figures.
"""

import pkgutil
from importlib import import_module

from tests.checking.corpus import parts
from vbbsym import check

NAMES = [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]
WRONG = {"TRUE": {"refuted"}, "FALSE": {"proved", "supported"}}


def claims(batch):
    """(truth, name, entry) for each claim of a batch, which is a name or a module's full name."""
    module = import_module(batch if "." in batch else f"{__name__}.{batch}")
    return [(truth, *item) for truth in WRONG for item in getattr(module, truth, {}).items()]


def untested(batch):
    """The names in its set UNTESTED, which only the command runs."""
    return getattr(import_module(f"{__name__}.{batch}"), "UNTESTED", set())


def outcome(entry, timeout=60):
    """The status and the method, or "refused" and the error."""
    lhs, rhs, where = parts(entry)
    try:
        verdict = check(lhs, rhs, where=where, timeout=timeout)
    except (TypeError, ValueError) as error:
        return "refused", str(error)
    return verdict.status, str(verdict)
