"""The search for a counterexample, in exact rationals and Arb balls."""
