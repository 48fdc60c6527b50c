"""Internal. The bridge's results, derived exactly from premises.

Start at ``pipeline``, which lists the derivations in order. ``moments/`` proves the closed forms,
``radicals/`` solves (67), and ``kernels/`` lists the formulas that become compiled code.
"""
