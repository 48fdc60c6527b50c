"""Internal. The ledger of the claims of arXiv:2103.02545.

Start at ``claim``. The entries are in ``claims/``, and ``verify`` judges them.
"""
