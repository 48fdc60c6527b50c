"""The symbols in which results are written. They equal their namesakes in ``vbbsym.symbols``."""

import sympy as sp

N = sp.Symbol("N", integer=True, positive=True)
t = sp.Symbol("t", positive=True)
w = sp.Symbol("w")
p = sp.IndexedBase("p")
Omega = sp.Function("Omega")
