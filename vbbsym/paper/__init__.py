"""Internal. The ledger of the claims of arXiv:2103.02545."""
