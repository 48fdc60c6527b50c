"""Internal. SymPy expressions to numba source."""
