"""The SymPy functions in which moments are written, and their evaluation."""
