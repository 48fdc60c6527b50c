"""Exact results for the flat-to-flat bridge beyond ``x_moment`` and ``position_moment``.

Everything is a SymPy expression in the symbols of ``vbbsym.symbols``, where T = exp(-1/t_f) and
theta = t/(t_f - t). The expansion in 1/t_f is written in ``u``, which is t/t_f.
"""

from vbbsym.moments.expressions import u
from vbbsym.moments.results import (
    covariance,
    generating_function,
    large_n_expansion,
    long_time_expansion,
)
from vbbsym.moments.special.lattice import LatticeSum
from vbbsym.moments.special.polylog import MultiPolylog
from vbbsym.moments.tables.kinds import covariance_table, expansion_table
from vbbsym.moments.tables.moment_table import MomentTable
from vbbsym.theory.moments.char_poly import char_poly
from vbbsym.theory.moments.matching import matched_moments

__all__ = [
    "LatticeSum",
    "MomentTable",
    "MultiPolylog",
    "char_poly",
    "covariance",
    "covariance_table",
    "expansion_table",
    "generating_function",
    "large_n_expansion",
    "long_time_expansion",
    "matched_moments",
    "u",
]
