"""Internal. The large-N laws, in numbers.

Start at ``law.LimitLaw``, or at ``flat_to_flat`` for ``vbbsym.density``. ``shapes/`` has one
law for each kind of geometry, and ``kernels/`` the compiled loops.
"""
