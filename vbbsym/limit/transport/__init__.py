"""The large-N bridge between any two ends, by conformal parametrisation.

With f = velocity + i*pi*density, the feet z = x - t*f and w = x + (t_f - t)*f of the complex
characteristics are analytic functions of one label in the strip 0 < Im < pi. ``poles`` finds them
exactly between atoms, ``measure`` and ``solution`` reduce any end to a few atoms by Gauss's rules,
and ``hciz`` reads off the integral. docs/hciz.md gives the formulas.
"""
