"""Internal. Exact moments of the flat-to-flat bridge, and tables of them.

Start at ``results``. The formulas are in ``closed_forms/``, the functions that they need in
``special/``, and the six formats in ``tables/``. Their proofs are in ``vbbsym.theory.moments``.
"""
