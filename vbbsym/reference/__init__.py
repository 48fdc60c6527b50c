"""Slow values to any precision, in mpmath, by routes that share no formula with the kernels.

Arguments are taken exactly: give ``Fraction(2, 3)`` or an ``mpf`` where the nearest double will not
do. Only the ends and their weights are read as doubles. Results are mpmath numbers with ``dps``
right digits, whatever ``mpmath.mp.dps`` is.
"""

from vbbsym.reference.limit import G, H, density, edges, support_intervals

__all__ = ["G", "H", "density", "edges", "support_intervals"]
