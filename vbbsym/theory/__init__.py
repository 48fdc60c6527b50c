"""Internal. The bridge's results, derived exactly in SymPy and FLINT."""
