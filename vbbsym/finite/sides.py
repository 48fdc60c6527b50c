"""The positions at one end of a bridge, as exact rationals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Self

from flint import fmpq


@dataclass(frozen=True)
class Side:
    """N positions: a centre, and the distinct offsets from it with their multiplicities."""

    centre: fmpq
    nodes: tuple[fmpq, ...]
    counts: tuple[int, ...]
    step: fmpq | None  # The common spacing: 0 for a single point, None if there is none.

    @classmethod
    def of(cls, positions: Sequence[fmpq]) -> Self:
        """From ascending positions, with their mean as the centre."""
        centre = sum(positions, fmpq(0)) / len(positions)
        groups = [(position - centre, len(list(same))) for position, same in groupby(positions)]
        step = positions[1] - positions[0] if len(positions) > 1 else fmpq(0)
        is_even = all(upper - lower == step for lower, upper in pairwise(positions))
        nodes, counts = zip(*groups, strict=True)
        return cls(centre, nodes, counts, step if is_even else None)

    @property
    def n(self) -> int:
        return sum(self.counts)

    @property
    def is_point(self) -> bool:
        return len(self.nodes) == 1

    @property
    def is_flat(self) -> bool:
        """Whether there are several positions, equally spaced."""
        return self.step is not None and not self.is_point

    @property
    def is_distinct(self) -> bool:
        return len(self.nodes) == self.n

    def about(self, centre: fmpq) -> Self:
        """The same positions, measured from another centre."""
        move = self.centre - centre
        return replace(self, centre=centre, nodes=tuple(node + move for node in self.nodes))

    def groups(self) -> Iterator[tuple[fmpq, int]]:
        return zip(self.nodes, self.counts, strict=True)

    def offsets(self) -> list[fmpq]:
        """Each walker's offset from the centre."""
        return [node for node, count in self.groups() for _ in range(count)]

    def positions(self) -> list[fmpq]:
        return [self.centre + offset for offset in self.offsets()]

    def orders(self) -> list[int]:
        """For each walker, how many before it share its position."""
        return [order for count in self.counts for order in range(count)]
