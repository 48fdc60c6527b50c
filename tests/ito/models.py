"""Particle systems from the literature, with their parameters left as symbols."""

import sympy as sp

from vbbsym import ParticleSystem
from vbbsym.symbols import N, t

q, beta, c = sp.symbols("q beta c", positive=True)
a, b = sp.symbols("a b", real=True)


def coulomb(x, y):
    return 1 / (N * (x - y))


def squared(drift):
    """The eigenvalues of a Wishart process."""
    return ParticleSystem(
        drift, lambda x, y: (x + y) / (N * (x - y)), lambda x: sp.sqrt(4 * x / (beta * N))
    )


def dyson(drift=None):
    return ParticleSystem(drift, coulomb, lambda x: sp.sqrt(2 / (beta * N)))


DYSON = dyson()
ORNSTEIN = dyson(lambda x: -x / 2)
WATERMELON = dyson(lambda x: -x / (1 - t))
WISHART = squared(lambda x: 1 / q)
UNITARY = ParticleSystem(
    lambda x: -x / (2 * N),
    lambda x, y: -x * (x + y) / (2 * N * (x - y)),
    lambda x: sp.I * x / sp.sqrt(N),
)
ANGLES = ParticleSystem(None, lambda x, y: sp.cot((x - y) / 2) / (2 * N), lambda x: 1 / sp.sqrt(N))
CROSSOVER = ParticleSystem(lambda x: -x, lambda x, y: 2 * c * coulomb(x, y), lambda x: sp.sqrt(2))
JACOBI = ParticleSystem(
    lambda x: a * (1 - x) - b * x,
    lambda x, y: 2 * x * (1 - x) * coulomb(x, y),
    lambda x: sp.sqrt(2 * x * (1 - x) / N),
)
GEOMETRIC = ParticleSystem(None, lambda x, y: x * y * coulomb(x, y), lambda x: x / sp.sqrt(N))
MEAN_FIELD = ParticleSystem(
    None, lambda x, y: (x + y) * coulomb(x, y) + y / N, lambda x: sp.sqrt(2 * x / N)
)
