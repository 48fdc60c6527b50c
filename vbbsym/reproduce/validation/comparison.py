"""One comparison, and a table of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vbbsym._core.tabular import markdown_table

# A right simulation strays this far in one of a hundred thousand statistics.
STANDARD_ERRORS = 4.5


@dataclass(frozen=True)
class Comparison:
    """A measured error and its bound. A nan never passes."""

    name: str
    error: float
    bound: float
    standard_error: float | None = None
    standard_error_bound: float | None = None

    @property
    def passed(self) -> bool:
        if self.standard_error is None or self.standard_error_bound is None:
            return self.error <= self.bound
        return self.error <= self.bound and self.standard_error <= self.standard_error_bound


def worst(name: str, errors: Sequence[Any], bound: float) -> Comparison:
    """The largest of several errors."""
    return Comparison(name, float(np.max(np.abs(np.array(errors, dtype=np.float64)))), bound)


def statistical(name: str, draws: ArrayLike, expected: ArrayLike, sharpness: float) -> Comparison:
    """The mean of ``draws`` over its first axis, at the statistic that is furthest out.

    ``sharpness`` bounds the standard errors, since a noisy simulation agrees with anything.
    """
    draws = np.asarray(draws, dtype=np.float64)
    errors = np.abs(draws.mean(axis=0) - expected).ravel()
    spreads = draws.std(axis=0, ddof=1).ravel() / np.sqrt(len(draws))
    at = np.argmax(errors / np.maximum(spreads, np.finfo(float).eps))
    bound = STANDARD_ERRORS * spreads[at]
    return Comparison(name, float(errors[at]), float(bound), float(spreads.max()), sharpness)


def _cells(comparison: Comparison) -> list[str]:
    spread = ""
    if comparison.standard_error is not None:
        spread = f"{comparison.standard_error:.1e} <= {comparison.standard_error_bound:.1e}"
    verdict = "pass" if comparison.passed else "FAIL"
    return [comparison.name, f"{comparison.error:.1e}", f"{comparison.bound:.1e}", spread, verdict]


def table(comparisons: Sequence[Comparison], markdown: bool = False) -> str:
    """Every comparison with its error and its bound, then the count of those that passed."""
    rows = [["Comparison", "Error", "Bound", "Standard error", "Result"], *map(_cells, comparisons)]
    if markdown:
        lines = [markdown_table(rows[0], rows[1:])]
    else:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([*lines, "", tally(comparisons)])


def tally(comparisons: Sequence[Comparison]) -> str:
    passed = sum(comparison.passed for comparison in comparisons)
    return f"{passed} of {len(comparisons)} comparisons pass"
