"""Itô calculus for N interacting particles, with N a symbol."""

from vbbsym.algebra.particles.sums import NotClosedError
from vbbsym.algebra.particles.system import ParticleSystem

__all__ = ["NotClosedError", "ParticleSystem"]
