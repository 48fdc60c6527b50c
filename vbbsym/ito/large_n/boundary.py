"""The feet of the real axis, from which the support and the atoms follow.

Far away the physical foot is known. From there it is continued along a path just above the axis,
in steps over which the map is nearly linear, so it stays on its branch and slows at every edge.
Over a gap the foot is nearly real; over the support it is not.
"""

import cmath
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from vbbsym._core.progress import progress
from vbbsym.ito.large_n.pieces import Arch, Atom, Piece
from vbbsym.ito.large_n.sources import CIRCLE, STRIP
from vbbsym.ito.large_n.transport import Transport

HEIGHT = 1e-11  # of the path, relative to the positions; far more than their rounding
MAX_STEPS = 200_000
_TURN = 0.3  # the relative change of dw/dz that one step may bring
_MASS_TOLERANCE = 1e-9


class LostError(ValueError):
    """The branch that comes from far away is no law on the real line, or cannot be followed."""


class Node(NamedTuple):
    z: complex
    w: complex
    dw: complex

    @property
    def is_inside(self) -> bool:
        """Whether more than half of the foot's height would remain on the axis itself."""
        return self.z.imag > 2 * self.w.imag * (1 / self.dw).real


def _node(transport: Transport, z: complex) -> Node:
    arrival = transport(np.array([z]))
    return Node(z, arrival.w.item(), arrival.dw.item())


def _reached(transport: Transport, node: Node, target: complex) -> Node | None:
    for _ in range(8):
        z = node.z + (target - node.w) / node.dw
        if not z.imag > 0:
            return None
        node = _node(transport, z)
        if not (node.dw and cmath.isfinite(node.w * node.dw)):
            return None
        if abs(node.w - target) < target.imag / 10:
            return node
    return None


def _walk(
    transport: Transport, node: Node, path: Callable[[float], complex], s: float, last: float
) -> list[Node]:
    """Continue ``node``, the foot of path(s), to the foot of path(last)."""
    nodes, step = [node], last - s
    with progress("Finding the support", transport.source.sites.size) as advance:
        for _ in range(MAX_STEPS):
            if s == last:
                return nodes
            room = transport.clearance(node.z) / 2
            step = min(step, 0.8 * room * abs(node.dw))
            if (ahead := min(s + step, last)) == s:
                raise LostError(f"it is lost near {node.w.real:.6g}")
            new, strain = _reached(transport, node, path(ahead)), 3.0
            if new is not None:
                strain = max(abs(new.dw / node.dw - 1) / _TURN, abs(new.z - node.z) / room)
                if strain <= 1:
                    advance(new.is_inside > node.is_inside)
                    s, node = ahead, new
                    nodes.append(node)
            step *= 0.8 / min(max(strain, 0.4), 4)
    raise ValueError(
        f"the support has too many intervals to be found in {MAX_STEPS} steps; "
        "choose a later time, or a start with fewer atoms"
    )


class _Range(NamedTuple):
    """The foot of ``lower``, which with ``upper`` brackets the law, and the scale of rounding."""

    first: Node
    lower: float
    upper: float
    floor: float

    def height(self, x: float) -> float:
        return HEIGHT * (abs(x) + self.floor)


def _range_on_the_circle(transport: Transport) -> _Range:
    spread = float(transport.legs[:, 0].sum())
    floor, high = np.pi + spread, _node(transport, complex(-np.pi, spread + 40))
    low = HEIGHT * (np.pi + floor)
    nodes = _walk(transport, high, lambda s: complex(-np.pi, -s), -high.w.imag, -low)
    return _Range(nodes[-1], -np.pi, np.pi, floor)


def _range_between(transport: Transport, feet: list[float], floor: float) -> _Range:
    first, last = (_node(transport, complex(z)) for z in feet)
    span = _Range(first, first.w.real, last.w.real, floor)
    raised = _reached(transport, first, complex(span.lower, span.height(span.lower)))
    if raised is None or not span.lower < span.upper < np.inf:
        raise LostError("it leaves the range of doubles")
    return span._replace(first=raised)


def _range_on_the_strip(transport: Transport) -> _Range:
    sites, spread = transport.source.sites, float(transport.legs[:, 0].sum())
    margin = 10 + np.log1p(spread)
    floor = abs(sites).max() + spread + np.sqrt(spread)
    return _range_between(transport, [sites.min() - margin, sites.max() + margin], floor)


def _range_on_the_line(transport: Transport) -> _Range | None:
    """None if no scale tells the law from an atom at 0."""
    z = 1j * 2.0 ** np.arange(480, -480, -2)
    with np.errstate(all="ignore"):
        arrival = transport(z)
        is_far = abs(arrival.w / arrival.r - 1) + abs(z * arrival.dw / arrival.w - 1) < 0.1
    if not is_far.any():
        raise LostError("it leaves the range of doubles")
    last = np.flatnonzero(is_far & ~np.append(is_far[1:], False))[0]
    size, sites = abs(arrival.w[last]), abs(transport.source.sites)
    if abs(z[last]) < 1e-100 and not sites.any():
        return None
    if not transport.legs[:, [0, 1, 3]].any():  # a multiplicative flow keeps small numbers' digits
        size = 1e-100 * min(size, sites.max())
    reach = max(1e3 * abs(z[last]), 10 * sites.max())
    return _range_between(transport, [-reach, reach], size)


def _edge(transport: Transport, span: _Range, walls: list[float], *pair: Node) -> Node:
    """The critical point of the map that lies under two neighbouring nodes."""
    (before, now), near = pair, min(pair, key=lambda node: abs(node.dw))
    for _ in range(6):  # the secant method, until rounding takes over
        if not cmath.isfinite(now.dw) or now.dw == before.dw or abs(now.dw) < 1e-6 * abs(near.dw):
            break
        z = now.z - now.dw * (now.z - before.z) / (now.dw - before.dw)
        before, now = now, _node(transport, z)
    height = span.height(near.w.real)
    is_critical = np.abs(now.w - near.w) < 10 * height and abs(now.w.imag) < height / 10
    found, tolerance = (now, height / 1000) if is_critical else (near, 10 * height)
    x = next((wall for wall in walls if abs(wall - found.w.real) < tolerance), found.w.real)
    return Node(complex(found.z.real), complex(x), 0j)


def _arches(
    transport: Transport, span: _Range, walls: list[float], nodes: list[Node]
) -> Iterator[Arch]:
    for is_inside, run in groupby(range(len(nodes)), lambda k: nodes[k].is_inside):
        if not is_inside:
            continue
        indices = list(run)
        first, last = indices[0], indices[-1]
        # Only on the circle can the support reach an end of the range.
        lower, upper = nodes[0]._replace(w=span.lower), nodes[-1]._replace(w=span.upper)
        if first > 0:
            lower = _edge(transport, span, walls, nodes[first - 1], nodes[first])
        if last + 1 < len(nodes):
            upper = _edge(transport, span, walls, nodes[last + 1], nodes[last])
        inner = [
            node
            for node in nodes[first : last + 1]
            if min(node.w.real - lower.w.real, upper.w.real - node.w.real) > 10 * node.w.imag
        ]
        if inner:
            along = [lower, *inner, upper]
            x, z = np.array([node.w.real for node in along]), np.array([node.z for node in along])
            yield Arch.through(transport, x, z)


def _atom(transport: Transport, span: _Range, wall: float, nodes: list[Node]) -> Atom | None:
    """Where the particles feel no repulsion G may have a pole, whose residue is dw/dr."""
    target = complex(wall, span.height(wall))
    node = _reached(transport, min(nodes, key=lambda node: abs(node.w - target)), target)
    if node is None or node.is_inside:
        return None
    _, r, dw, dr = transport(np.array([node.z]))
    if not abs(r * dw) < 10 * target.imag * abs(dr):
        return None
    # Nearly to the pole, whose own foot may be an atom of the start.
    _, _, dw, dr = transport(node.z - (1 - 1e-6) * r / dr)
    return Atom(wall, (dw / dr).real.item())


def pieces(transport: Transport, walls: list[float]) -> list[Piece]:
    """The intervals and the atoms, from the lowest. ``walls`` are the zeros of Q."""
    space = transport.source.space
    ranges = {CIRCLE: _range_on_the_circle, STRIP: _range_on_the_strip}
    if (span := ranges.get(space, _range_on_the_line)(transport)) is None:
        return [Atom(0.0, 1.0)]
    nodes = _walk(
        transport, span.first, lambda x: complex(x, span.height(x)), span.lower, span.upper
    )
    found: list[Piece] = list(_arches(transport, span, walls, nodes))
    for wall in walls:
        is_free = not any(piece.lower <= wall <= piece.upper for piece in found)
        if is_free and (atom := _atom(transport, span, wall, nodes)):
            found.append(atom)
    # A missed interval, a wrong branch or a formal solution that is no law would show here.
    masses = [piece.mass for piece in found]
    if not (abs(sum(masses) - 1) < _MASS_TOLERANCE and min(masses) > 0):
        raise LostError(f"its mass on the real line is {sum(masses):.12g}, not 1")
    return sorted(found, key=lambda piece: piece.lower)
