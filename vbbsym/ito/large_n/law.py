"""The large-N law of a particle system at one time, as a frozen distribution."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arrays import Reals, elementwise, mapped, real_array
from vbbsym._core.distribution import Distribution
from vbbsym._core.saved import Recipe
from vbbsym.ito.large_n.pieces import ABOVE, BELOW, Atom
from vbbsym.ito.large_n.setting import Setting


class SystemLaw(Distribution):
    r"""The law with the density :math:`-\mathrm{Im}\, G(x + i0, t)/\pi`, and perhaps atoms.

    Make one with ``system.large_n(start).law(t)``. It is used like a scipy.stats distribution.

    >>> import sympy as sp, vbbsym as vb
    >>> N = vb.symbols.N
    >>> wishart = vb.ParticleSystem(
    ...     lambda x: 0.25, lambda x, y: (x + y) / (N * (x - y)), lambda x: sp.sqrt(2 * x / N)
    ... )
    >>> law = wishart.large_n(0).law(1)
    >>> np.round(law.support_intervals(), 12).tolist(), np.round(law.atoms(), 12).tolist()
    ([[0.0, 0.0], [0.25, 2.25]], [[0.0, 0.75]])
    >>> round(law.mean(), 12)
    0.25
    """

    def __init__(self, setting: Setting, t: float, made_by: Recipe) -> None:
        self._setting, self._t, self._made_by = setting, t, made_by
        self._pieces = setting.pieces
        self._edges = self._placed(np.array([[p.lower, p.upper] for p in self._pieces]))

    @property
    def t(self) -> float:
        """The time."""
        return self._t

    @property
    def source(self) -> str:
        """The text of the generated numba module that carries G along the characteristics."""
        return self._setting.transport.text

    def support_intervals(self) -> list[tuple[float, float]]:
        """The intervals that make up the support, from the lowest. An atom at a is (a, a)."""
        return [(lower, upper) for lower, upper in self._edges.tolist()]

    def atoms(self) -> list[tuple[float, float]]:
        """The position and the mass of each atom, from the lowest."""
        places = zip(self._edges[:, 0].tolist(), self._pieces, strict=True)
        return [(x, piece.mass) for x, piece in places if isinstance(piece, Atom)]

    def pdf(self, x: ArrayLike) -> Reals:
        """The density. It is inf at an atom, and at an edge towards which it grows."""
        return mapped(self._density, real_array("x", x))

    def cdf(self, x: ArrayLike) -> Reals:
        """The share of the particles at or below ``x``."""
        return mapped(partial(self._mass, BELOW), real_array("x", x))

    def sf(self, x: ArrayLike) -> Reals:
        """The share of the particles above ``x``."""
        return mapped(partial(self._mass, ABOVE), real_array("x", x))

    def ppf(self, q: ArrayLike) -> Reals:
        """The least position at which ``cdf`` reaches ``q``; nan outside [0, 1]."""
        return mapped(partial(self._quantile, BELOW), real_array("q", q))

    def isf(self, q: ArrayLike) -> Reals:
        """The least position at which ``sf`` falls to ``q``; nan outside [0, 1]."""
        return mapped(partial(self._quantile, ABOVE), real_array("q", q))

    def _placed(self, u: Reals) -> Reals:
        return self._setting.scale * u + self._setting.shift

    def _within(self, k: int, x: Reals) -> Reals:
        """Points of the k-th piece in its own coordinate. Rounding moves none of its edges."""
        piece, (lower, upper) = self._pieces[k], self._edges[k]
        u = np.clip((x - self._setting.shift) / self._setting.scale, piece.lower, piece.upper)
        return np.where(x <= lower, piece.lower, np.where(x >= upper, piece.upper, u))

    def _density(self, x: Reals) -> Reals:
        out = np.where(np.isnan(x), np.nan, 0.0)
        for k, (lower, upper) in enumerate(self._edges):
            if (inside := (lower <= x) & (x <= upper)).any():
                u = self._within(k, x[inside])
                out[inside] = self._pieces[k].density(u) / self._setting.scale
        return out

    def _mass(self, side: int, x: Reals) -> Reals:
        out = np.where(np.isnan(x), np.nan, 0.0)
        for k, (piece, (lower, upper)) in enumerate(zip(self._pieces, self._edges, strict=True)):
            out[x >= upper if side == BELOW else x < lower] += piece.mass
            if (inside := (lower <= x) & (x < upper)).any() and not isinstance(piece, Atom):
                out[inside] += piece.beyond(self._within(k, x[inside]), side)
        out[x >= self._edges[-1, 1] if side == BELOW else x < self._edges[0, 0]] = 1.0
        return np.minimum(out, 1.0)

    def _quantile(self, side: int, q: Reals) -> Reals:
        none, everything = self._edges.ravel()[[0, -1]][::side]
        out, inner = np.select([q == 0, q == 1], [none, everything], np.nan), (q > 0) & (q < 1)
        pieces = self._pieces[::side]
        before = np.cumsum([0.0, *(piece.mass for piece in pieces[:-1])])
        # A share that ends in a gap, to within rounding, belongs to the lower piece.
        owner = np.searchsorted(before[1:] * (1 + side * 1e-13), q)
        for k in np.unique(owner[inner]):
            mine = inner & (owner == k)
            share = np.clip(q[mine] - before[k], 0, pieces[k].mass)
            out[mine] = self._placed(pieces[k].quantile(share, side))
        return out

    def _expect(self, func: Callable[[Reals], ArrayLike], lower: float, upper: float) -> complex:
        def function(u: Reals) -> NDArray:
            return elementwise(func, self._placed(u))

        return (
            sum(
                self._pieces[k].integral(function, *self._within(k, np.array([lower, upper])))
                for k, (first, last) in enumerate(self._edges)
                if lower <= last and first <= upper
            )
            + 0.0
        )

    def _described_pieces(self) -> list[str]:
        atoms = dict(self.atoms())
        parts = [
            f"mass {atoms[a]:.6g} at {a:.6g}" if a in atoms else f"[{a:.6g}, {b:.6g}]"
            for a, b in self.support_intervals()
        ]
        return parts if len(parts) < 6 else [*parts[:3], "...", parts[-1]]

    def __repr__(self) -> str:
        return f"<SystemLaw at t={self.t!r}: {', '.join(self._described_pieces())}>"

    def __reduce__(self) -> Recipe:
        return self._made_by
