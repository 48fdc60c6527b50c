"""The public face of the finite-N work: one geometry, its exact law and its samplers."""

from vbbsym.laws.finite.law import FiniteLaw
from vbbsym.sampling.sampler import Sampler


class Bridge(FiniteLaw, Sampler):
    """N Brownian walkers that go from ``start`` to ``end`` in time ``t_f`` and never meet.

    The ends are sorted, and may hold equal positions. ``diffusion`` is D, by default 1/(2N).
    """
