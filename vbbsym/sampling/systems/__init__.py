"""Internal. Paths of any particle system. This is the only part of sampling that uses SymPy.

``model`` puts numbers into the system, ``domain`` finds where the particles live, ``chart`` makes
the noise additive, ``contacts`` sees what happens where they meet, ``source`` generates the forces
and ``pilot`` chooses the steps. ``paths`` joins them.
"""

from vbbsym.sampling.systems.paths import sample

__all__ = ["sample"]
