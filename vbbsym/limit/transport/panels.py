"""An end as a few atoms: Gauss's rule on each of its panels, which are short in the strip.

What one end feels of the other is analytic at a distance pi, so the rules converge exponentially.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy import linalg

from vbbsym.limit.pieces import Pieces
from vbbsym.limit.transport.poles import Rule

LONGEST = 3.0  # a longer panel is cut
RESOLVED = 1.5 * LONGEST  # on a longer panel the rule is not trusted to stand for the end
_LONGEST_PIECE = 0.6  # on a longer piece the label is no polynomial in the mass
_THIN = 1e-4  # a lighter panel needs fewer digits
_FEW = 100  # so many atoms are taken one by one


class Coordinate:
    """Positions along an edge of the strip. Here they are the labels, as opposite a flat end."""

    def labels(self, positions: NDArray) -> NDArray:
        return positions

    def positions(self, labels: NDArray) -> NDArray:
        return labels

    def slopes(self, labels: NDArray) -> NDArray:
        return np.ones_like(labels)


PLAIN = Coordinate()


class Quadrature(NamedTuple):
    rule: Rule
    panel: NDArray  # of each of the rule's atoms
    exact: NDArray  # for each panel, whether its atoms are the end's own
    coarse: NDArray  # for each panel, whether it was given only two atoms


@dataclass(frozen=True)
class Panels:
    pieces: Pieces
    opens: NDArray  # for each piece, whether it is the first of a panel

    @classmethod
    def of(cls, pieces: Pieces) -> "Panels":
        opens = np.full(
            pieces.masses.size, pieces.nodes.shape[1] == 1 and pieces.nodes.size <= _FEW
        )
        opens[0] = True
        return cls(pieces, opens)

    @cached_property
    def cuts(self) -> NDArray:
        """Panel k holds the pieces from cuts[k] to cuts[k + 1]."""
        return np.append(np.flatnonzero(self.opens), self.opens.size)

    @cached_property
    def masses(self) -> NDArray:
        return np.add.reduceat(self.pieces.masses, self.cuts[:-1])

    def spans(self, along: Coordinate) -> NDArray:
        """The least and the greatest label of each panel."""
        bounds = self.pieces.lower[self.cuts[:-1]], self.pieces.upper[self.cuts[1:] - 1]
        return along.labels(np.column_stack(bounds))

    def lengths(self, along: Coordinate) -> NDArray:
        return np.diff(self.spans(along))[:, 0]

    def halved(self, along: Coordinate, among: Callable[["Panels"], NDArray]) -> "Panels":
        """The same panels, with long pieces halved a few times if they are ``among`` those."""
        panels = self
        for _ in range(6 if self.pieces.nodes.shape[1] > 1 else 0):
            chosen = among(panels)
            chosen[chosen] = (
                np.diff(along.labels(panels.pieces.nodes[chosen][:, [0, -1]]))[:, 0]
                > _LONGEST_PIECE
            )
            if not chosen.any():
                break
            opens = np.insert(panels.opens, np.flatnonzero(chosen) + 1, False)
            panels = Panels(panels.pieces.halved(chosen), opens)
        return panels

    def stretched_lengths(self, along: Coordinate) -> NDArray:
        """A panel counts as longer where log(z') bends, which tells of a zero of z' close by."""
        spans = self.spans(along)
        lengths = np.diff(spans)[:, 0]
        bends = np.log(along.slopes(np.insert(spans, 1, spans.mean(axis=1), axis=1))) @ [1, -2, 1]
        return lengths + 6 * np.abs(bends) / np.maximum(lengths, 1) * (self.masses > _THIN)

    def shortened(self, along: Coordinate, lightest: float, times: int) -> "Panels":
        """Each long panel that is heavier than ``lightest`` cut in the middle, up to ``times``."""
        panels = self.halved(along, lambda p: p.pieces.masses > lightest / 8)
        middles = (panels.pieces.lower + panels.pieces.upper) / 2
        for _ in range(times):
            spans, first, last = panels.spans(along), panels.cuts[:-1], panels.cuts[1:] - 1
            long = panels.stretched_lengths(along) > LONGEST
            long &= (panels.masses > lightest) & (first < last)
            if not long.any():
                break
            cuts, opens = (
                np.searchsorted(middles, along.positions(spans[long].mean(axis=1))),
                panels.opens.copy(),
            )
            opens[np.clip(cuts, first[long] + 1, last[long])] = True
            panels = Panels(panels.pieces, opens)
        return panels

    def quadrature(
        self, order: int, coarse: NDArray | None = None, along: Coordinate = PLAIN
    ) -> Quadrature:
        """At most ``order`` atoms for each panel, or two for those that are ``coarse``.

        The finer rules are Gauss's in the labels of ``along``, in which they converge sooner where
        the strip squeezes the positions.
        """
        coarse = np.zeros(self.masses.size, bool) if coarse is None else coarse
        pieces, rules, exact = self.pieces, [], []
        for first, last, few in zip(self.cuts, self.cuts[1:], coarse, strict=False):
            part, count = slice(first, last), 2 if few else order
            exact.append(last - first <= count and (pieces.lower[part] == pieces.upper[part]).all())
            if exact[-1]:
                rules.append((pieces.lower[part], pieces.masses[part]))
                continue
            nodes, own = pieces.nodes[part].ravel(), PLAIN if few else along
            labels, masses = _gauss(own.labels(nodes), pieces.weights[part].ravel(), count)
            rules.append((np.clip(own.positions(labels), nodes[0], nodes[-1]), masses))
        sites, masses = map(np.concatenate, zip(*rules, strict=True))
        panel = np.repeat(np.arange(len(rules)), [len(rule[0]) for rule in rules])
        rule = Rule(np.maximum.accumulate(sites), masses)
        return Quadrature(rule, panel, np.array(exact), coarse)


def _gauss(points: NDArray, weights: NDArray, order: int) -> tuple[NDArray, NDArray]:
    """Gauss's rule for a discrete measure: the spectrum of x on polynomials of low degree."""
    low, radius, mass = points.min(), np.ptp(points) / 2, weights.sum()
    if radius == 0:
        return points[:1], np.array([mass])
    x = (points - low) / radius - 1
    terms = chebyshev.chebvander(x, order - 1) * np.sqrt(weights / mass)[:, None]
    basis = linalg.qr(terms, mode="economic")[0]
    sites, vectors = linalg.eigh(basis.T * x @ basis)
    kept = vectors[0] ** 2 > 1e-20  # the rest are rounding, where the measure is nearly few atoms
    return low + radius * (1 + sites[kept]), mass * vectors[0, kept] ** 2
