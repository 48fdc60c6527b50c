"""Internal. Itô calculus for N interacting particles, with N a symbol.

Start at ``system``. ``sums`` has the normal form on which every result rests.
"""

from vbbsym.ito.sums import NotClosedError
from vbbsym.ito.system import ParticleSystem

__all__ = ["NotClosedError", "ParticleSystem"]
