"""Exact results for the flat-to-flat bridge beyond ``x_moment`` and ``position_moment``.

Everything is a SymPy expression in the symbols of ``vbbsym.symbols``, where T = exp(-1/t_f) and
theta = t/(t_f - t). The expansion in 1/t_f is written in ``u``, which is t/t_f.
"""

from vbbsym.theory.moments.char_poly import char_poly
from vbbsym.theory.moments.expressions import u
from vbbsym.theory.moments.lattice import LatticeSum
from vbbsym.theory.moments.matching import matched_moments
from vbbsym.theory.moments.polylog import MultiPolylog
from vbbsym.theory.moments.results import (
    covariance,
    generating_function,
    large_n_expansion,
    long_time_expansion,
)
from vbbsym.theory.moments.table import MomentTable
from vbbsym.theory.moments.tables import covariance_table, expansion_table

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
