"""All the comparisons, in order."""

from collections.abc import Callable, Iterator

from vbbsym._core.progress import progress
from vbbsym.reproduce.validation import against_mpmath, against_simulation, large_n
from vbbsym.reproduce.validation.comparison import Comparison

_PARTS: list[Callable[[], Iterator[Comparison]]] = [
    against_mpmath.comparisons,
    lambda: against_simulation.comparisons(against_simulation.simulate(2.0)),
    large_n.comparisons,
]


def validate() -> list[Comparison]:
    """Kernels against mpmath, simulation against finite N, and finite N against the limit."""
    comparisons: list[Comparison] = []
    with progress("Validating", len(_PARTS)) as advance:
        for part in _PARTS:
            comparisons += part()
            advance()
    return comparisons
