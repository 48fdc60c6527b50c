"""The SymPy symbols in which exact results are written.

``T`` stands for exp(-1/t_f) and ``theta`` for t/(t_f - t). Both stay symbols of their own until
you substitute them.
"""

import sympy as _sp

__all__ = ["H", "N", "Omega", "T", "lam", "p", "t", "t_f", "theta", "w", "x", "y"]

N = _sp.Symbol("N", integer=True, positive=True)  #: The number of walkers
t = _sp.Symbol("t", positive=True)  #: Time
t_f = _sp.Symbol("t_f", positive=True)  #: The bridge's duration
theta = _sp.Symbol("theta", positive=True)  #: The clock t/(t_f - t)
T = _sp.Symbol("T", positive=True)  #: exp(-1/t_f)

lam = _sp.Symbol("lambda", real=True)  #: A position
x = _sp.Symbol("x", positive=True)  #: exp(lam/(t_f - t))
y = _sp.Symbol("y", real=True)  #: log(x)

w = _sp.Symbol("w")  #: The complex argument of Omega and H
H = _sp.Symbol("H")  #: The e-Green's function exp(-G)
p = _sp.IndexedBase("p")  #: p[k] is the power sum x_1**k + ... + x_N**k
Omega = _sp.Function("Omega")  #: The average characteristic polynomial
