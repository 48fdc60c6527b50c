"""Chains of named, checked steps."""

from vbbsym.checking.derivation.chain import Derivation
from vbbsym.checking.derivation.entries import Step

__all__ = ["Derivation", "Step"]
