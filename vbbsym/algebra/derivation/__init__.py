"""Chains of named, checked steps."""

from vbbsym.algebra.derivation.chain import Derivation
from vbbsym.algebra.derivation.entries import Step

__all__ = ["Derivation", "Step"]
