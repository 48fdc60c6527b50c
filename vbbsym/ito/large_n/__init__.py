"""Internal. The limit of a particle system as N tends to infinity.

Start at ``limit``. Exact: ``dynamics``, ``moments``, ``characteristics``. Numeric: ``law``, which
follows the ``boundary`` of the feet of the characteristics that ``transport`` computes.
"""
