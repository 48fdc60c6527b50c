"""The public face of the finite-N work: one geometry, its exact law and its samplers."""

from vbbsym.finite.law import FiniteLaw
from vbbsym.sampling.sampler import Sampler


class Bridge(FiniteLaw, Sampler):
    """N Brownian walkers that go from ``start`` to ``end`` in time ``t_f`` and never meet.

    The ends are sorted, and may hold equal positions. ``diffusion`` is D, by default 1/(2N).

    The methods of the exact law broadcast their arguments, and give nan for a position that is
    nan. They return doubles, or mpmath numbers with ``dps`` correct digits.

    >>> import vbbsym as vb
    >>> watermelon = vb.Bridge([0, 0, 0], [0, 0, 0])
    >>> watermelon.moment([2, 4], 0.5).round(6).tolist()
    [0.25, 0.131944]
    """
