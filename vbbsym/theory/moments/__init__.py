"""Internal. Exact moments of the flat-to-flat bridge, and tables of them.

FLINT computes the formulas (``limit``, ``finite``, ``positions``) as plain data (``formula``).
They become text (``notation``, ``formats``), digits (``numeric``) or SymPy expressions
(``expressions``, ``results``), and SymPy is loaded only for the last of these.
"""
