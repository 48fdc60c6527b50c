"""The whole chain, from the Karlin-McGregor determinant to the edges."""

from collections.abc import Iterator

from vbbsym.checking.derivation import Derivation
from vbbsym.ito import ParticleSystem
from vbbsym.theory import burgers, char_poly, coordinates, dyson, edges, langevin


def consequences(sde: ParticleSystem) -> Iterator[Derivation]:
    """What follows if the positions obey ``sde``. Each stage starts from the one before."""
    yield langevin.derivation(sde)
    yield coordinates.derivation(sde)
    for stage in (char_poly, burgers, edges):
        yield stage.derivation(coordinates.in_x(sde))


def derivations() -> list[Derivation]:
    """The bridge's derivations in order, and then Dyson's motion."""
    return [*consequences(langevin.position_sde()), dyson.derivation()]
