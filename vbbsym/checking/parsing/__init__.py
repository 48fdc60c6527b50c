"""Mathematics as people type or paste it, read into SymPy. No part of the text is run as code.

``tokens`` and ``latex_tokens`` cut the text up. ``arithmetic``, ``grammar`` and ``latex`` are the
grammar, each built on the one before. ``names``, ``vocabulary`` and ``mathematica`` say what a name
means, and ``doubts`` what else it might have meant. ``reading`` puts them together.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

import sympy as sp

from vbbsym.checking.isolation import isolated
from vbbsym.checking.parsing.reading import Declared, Reading, expressions, readings

_SECONDS = 10.0  # SymPy evaluates as it builds, and no list of limits foresees all that is slow
_SECONDS_TO_IMPORT = 300.0
_Result = TypeVar("_Result")


class TooSlow(ValueError):
    """The reading was cut short, so it is not known whether the text makes sense."""


def read(identity: str, where: Sequence[str] = (), declared: Declared | None = None) -> Reading:
    """``declared`` lists names under "real", "integer", "positive", "complex" or "function".

    Under "let" it lists meanings, such as "J=besselj".
    """
    return _in_time(readings, identity, list(where), dict(declared or {}))


def read_expression(text: str, symbols: Iterable[sp.Symbol] = ()) -> sp.Expr:
    """One expression. A name is the one of ``symbols`` that has it, or else a new real symbol."""
    return _in_time(expressions, text, list(symbols))


def _imported() -> Iterator[None]:
    """A job that makes the worker import this package."""
    yield None


def _in_time(job: Callable[..., Iterator[_Result]], *arguments: object) -> _Result:
    isolated(_imported, timeout=_SECONDS_TO_IMPORT)  # which a busy machine makes slow
    result = isolated(job, *arguments, timeout=_SECONDS)
    if result is None:
        raise TooSlow(f"the input takes over {_SECONDS:g} s to read; use smaller numbers")
    return result
