"""The moment formulas as FLINT polynomials and plain trees, and their values in Arb."""
