"""Internal. Random paths.

Start at ``sampler``. ``request`` chooses a ``route``, and ``chunks`` runs it on threads or on an
executor. The compiled loops are in ``kernels/``.
"""
