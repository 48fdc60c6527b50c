"""The exact law of a bridge."""

from vbbsym.laws.geometry import Geometry


class FiniteLaw(Geometry):
    """The methods of ``Bridge`` that compute its exact law."""
