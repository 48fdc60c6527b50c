"""Linear algebra on NumPy arrays of balls.

Every matrix factored here is totally positive, so elimination needs no pivoting and does not
care how rows and columns are scaled. FLINT's own solver pivots, which at small t_f costs thousands
of bits, and it cannot be interrupted.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx
from numpy.typing import NDArray

from vbbsym._progress import progress
from vbbsym.laws.finite.precision import TooCoarse

Balls = NDArray[Any]
_Advance = Callable[[float], None]
_BIT_PRODUCTS_PER_CALL = 4e9  # About a second inside FLINT, where Ctrl-C has to wait.


def balls(values: Iterable[Any]) -> Balls:
    """A 1-D array of ``values`` at the working precision."""
    return np.fromiter(map(arb, values), dtype=object)


def product(left: Balls, right: Balls, advance: _Advance = lambda amount: None) -> Balls:
    """The matrix product. ``advance`` is told the number of multiplications."""
    (rows, inner), columns = left.shape, right.shape[1]
    if inner == 1:
        advance(rows * columns)
        return left * right
    if rows * inner * columns * ctx.prec > _BIT_PRODUCTS_PER_CALL and max(rows, columns) > 1:
        if rows >= columns:
            return np.vstack([product(half, right, advance) for half in np.array_split(left, 2)])
        return product(right.T, left.T, advance).T
    entries = (arb_mat(left.tolist()) * arb_mat(right.tolist())).entries()
    advance(rows * inner * columns)
    return np.fromiter(entries, dtype=object).reshape(rows, columns)


def _substitute(lower: Balls, columns: Balls, advance: _Advance) -> None:
    """Overwrite ``columns`` with L^-1 columns, L being ``lower`` below a diagonal of ones."""
    if half := len(lower) // 2:
        _substitute(lower[:half, :half], columns[:half], advance)
        columns[half:] -= product(lower[half:, :half], columns[:half], advance)
        _substitute(lower[half:, half:], columns[half:], advance)


def _eliminate(matrix: Balls, advance: _Advance) -> None:
    """Overwrite ``matrix`` with its factors L, D and U."""
    half = len(matrix) // 2
    if not half:
        if not matrix[0, 0] > 0:
            raise TooCoarse
        return
    corner, right, below = matrix[:half, :half], matrix[:half, half:], matrix[half:, :half]
    _eliminate(corner, advance)
    _substitute(corner, right, advance)
    _substitute(corner.T, below.T, advance)
    reciprocals = 1 / corner.diagonal()
    below *= reciprocals
    matrix[half:, half:] -= product(below, right, advance)
    right *= reciprocals[:, None]
    _eliminate(matrix[half:, half:], advance)


class Factors:
    """L D U of a totally positive matrix, which is overwritten."""

    def __init__(self, matrix: Balls) -> None:
        with progress(f"elimination at {ctx.prec} bits", len(matrix) ** 3 / 3) as advance:
            _eliminate(matrix, advance)
        self._packed, self.pivots = matrix, matrix.diagonal()

    def log_determinant(self) -> arb:
        return self.pivots.prod().log()

    def solve_lower(self, rows: Balls) -> Balls:
        """L^-1 times each of ``rows``."""
        return _solved(self._packed, rows)

    def solve_upper(self, rows: Balls) -> Balls:
        """Each of ``rows`` times U^-1."""
        return _solved(self._packed.T, rows)


def _solved(lower: Balls, rows: Balls) -> Balls:
    solved = rows.copy()
    with progress("substitution", len(rows) * len(lower) ** 2 / 2) as advance:
        _substitute(lower, solved.T, advance)
    return solved
