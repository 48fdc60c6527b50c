"""Truncated power series, as lists of coefficients from any of FLINT's rings over the rationals."""

from collections.abc import Sequence
from typing import Any


def product(left: Sequence[Any], right: Sequence[Any]) -> list[Any]:
    """The product of two series of the same length."""
    return [sum(left[i] * right[n - i] for i in range(n + 1)) for n in range(len(left))]


def next_of_exponential(logarithm: Sequence[Any], known: Sequence[Any]) -> Any:
    """The coefficient of exp(logarithm) that follows those ``known``, from f' = f log(f)'."""
    n = len(known)
    return sum(i * logarithm[i] * known[n - i] for i in range(1, n + 1)) / n


def exponential(logarithm: Sequence[Any]) -> list[Any]:
    """exp of a series with no constant term."""
    known = [logarithm[0] + 1]
    while len(known) < len(logarithm):
        known.append(next_of_exponential(logarithm, known))
    return known
