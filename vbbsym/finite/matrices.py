"""Linear algebra on NumPy arrays of balls.

Every matrix factored here is totally positive, so elimination needs no pivoting and does not
care how rows and columns are scaled. FLINT's own solver pivots, which at small t_f costs thousands
of bits, and it cannot be interrupted.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx
from numpy.typing import NDArray

from vbbsym._core.progress import progress
from vbbsym.finite.certify import TooCoarse

Balls = NDArray[Any]
_Advance = Callable[[float], None]
_Multiply = Callable[[Balls, Balls], Balls]
_midpoints = np.frompyfunc(arb.mid, 1, 1)
_LEAST_TO_PRECONDITION = 32
# Multiplications times bits^1.5 that take about a second inside FLINT, where Ctrl-C has to wait.
_WORK_PER_CALL = 1e11


def balls(values: Iterable[Any]) -> Balls:
    """A 1-D array of ``values`` at the working precision."""
    return np.fromiter(map(arb, values), dtype=object)


def product(left: Balls, right: Balls, advance: _Advance = lambda amount: None) -> Balls:
    """The matrix product. ``advance`` is told the number of multiplications."""
    (rows, inner), columns = left.shape, right.shape[1]
    if inner == 1:
        advance(rows * columns)
        return left * right
    if rows * inner * columns * ctx.prec**1.5 > _WORK_PER_CALL and max(rows, columns) > 1:
        if rows >= columns:
            return np.vstack([product(half, right, advance) for half in np.array_split(left, 2)])
        return product(right.T, left.T, advance).T
    entries = (arb_mat(left.tolist()) * arb_mat(right.tolist())).entries()
    advance(rows * inner * columns)
    return np.fromiter(entries, dtype=object).reshape(rows, columns)


def identity(n: int) -> Balls:
    return np.where(np.eye(n, dtype=bool), arb(1), arb(0))


def _substitute(lower: Balls, columns: Balls, multiply: _Multiply) -> Balls:
    """Overwrite ``columns`` with L^-1 columns, L being ``lower`` below a diagonal of ones."""
    if half := len(lower) // 2:
        _substitute(lower[:half, :half], columns[:half], multiply)
        columns[half:] -= multiply(lower[half:, :half], columns[:half])
        _substitute(lower[half:, half:], columns[half:], multiply)
    return columns


def _eliminate(matrix: Balls, multiply: _Multiply, rough: bool = False) -> Balls:
    """Overwrite ``matrix`` with its factors L, D and U. ``rough`` pivots ignore their radii."""
    half = len(matrix) // 2
    if not half:
        if rough:
            matrix[0, 0] = matrix[0, 0].mid()
        if not matrix[0, 0] > 0:
            raise TooCoarse
        return matrix
    corner, right, below = matrix[:half, :half], matrix[:half, half:], matrix[half:, :half]
    _eliminate(corner, multiply, rough)
    _substitute(corner, right, multiply)
    _substitute(corner.T, below.T, multiply)
    reciprocals = 1 / corner.diagonal()
    below *= reciprocals
    matrix[half:, half:] -= multiply(below, right)
    right *= reciprocals[:, None]
    _eliminate(matrix[half:, half:], multiply, rough)
    return matrix


def _rough_inverses(matrix: Balls, multiply: _Multiply) -> list[Balls]:
    """Exact unit triangular matrices close to L^-1 and to the transpose of U^-1."""

    def roughly(left: Balls, right: Balls) -> Balls:
        return multiply(_midpoints(left), _midpoints(right))

    packed = _eliminate(matrix.copy(), roughly, rough=True)
    return [_midpoints(_substitute(x, identity(len(x)), roughly)) for x in (packed, packed.T)]


class Factors:
    """L D U of a totally positive matrix.

    Elimination widens balls three or four times as many bits as the conditioning warrants. Where
    that is too much, the matrix is first made nearly diagonal with rough inverses of L and U.
    """

    def __init__(self, matrix: Balls) -> None:
        self._preconditioners: list[Balls] = []
        description, cube = f"elimination at {ctx.prec} bits", len(matrix) ** 3
        try:
            with progress(description, cube / 3) as advance:
                self._packed = _eliminate(matrix.copy(), partial(product, advance=advance))
        except TooCoarse:
            if len(matrix) < _LEAST_TO_PRECONDITION:
                raise
            with progress(description, cube * 11 / 3) as advance:
                multiply = partial(product, advance=advance)
                left, right = self._preconditioners = _rough_inverses(matrix, multiply)
                self._packed = _eliminate(multiply(multiply(left, matrix), right.T), multiply)
        self.pivots = self._packed.diagonal()

    def log_determinant(self) -> arb:
        return self.pivots.prod().log()

    def solve_lower(self, rows: Balls) -> Balls:
        """L^-1 times each of ``rows``."""
        return self._solve(self._packed, self._preconditioners[:1], rows)

    def solve_upper(self, rows: Balls) -> Balls:
        """Each of ``rows`` times U^-1."""
        return self._solve(self._packed.T, self._preconditioners[1:], rows)

    @staticmethod
    def _solve(lower: Balls, first: list[Balls], rows: Balls) -> Balls:
        with progress("substitution", len(rows) * len(lower) ** 2 * (len(first) + 0.5)) as advance:
            multiply = partial(product, advance=advance)
            columns = multiply(first[0], rows.T) if first else rows.T.copy()
            return _substitute(lower, columns, multiply).T
