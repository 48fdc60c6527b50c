"""The moments derived from the equation for H and from the SDE, and the closed forms' proofs."""
