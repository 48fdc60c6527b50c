"""Proofs by exact algebra. Every rewriting here holds at each point of the region."""
