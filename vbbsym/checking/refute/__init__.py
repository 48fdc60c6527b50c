"""The search for a counterexample, in exact rationals and Arb balls."""

from vbbsym.checking.refute import binders as binders  # registers the sums and integrals
from vbbsym.checking.refute import rare_functions as rare_functions  # and these
