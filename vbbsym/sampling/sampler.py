"""Sampling a bridge."""

from vbbsym.laws.geometry import Geometry


class Sampler(Geometry):
    """The methods of ``Bridge`` that draw paths."""
