"""Internal. Any SymPy expression to numba source.

Start at ``spec.Kernel``, which ``printer`` turns into a function and ``writer`` into a module.
"""
