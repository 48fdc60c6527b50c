"""Particle systems whose moments are known exactly, each with a start and a time."""

import numpy as np
import sympy as sp

import vbbsym as vb
from tests.sampling import scores
from vbbsym.symbols import N, p, t

HALF = sp.S.Half


def dyson(n, beta=2, drift=None):
    return vb.ParticleSystem(
        drift, lambda x, y: 1 / (N * (x - y)), lambda x: sp.sqrt(2 / (beta * N)), n
    )


def wishart(n, q, beta=2):
    return vb.ParticleSystem(
        lambda x: 1 / sp.S(q),
        lambda x, y: (x + y) / (N * (x - y)),
        lambda x: sp.sqrt(4 * x / (beta * N)),
        n,
    )


def unitary(n):
    return vb.ParticleSystem(
        lambda x: -x / (2 * N),
        lambda x, y: -x * (x + y) / (2 * N * (x - y)),
        lambda x: sp.I * x / sp.sqrt(N),
        n,
    )


def crossover(n, c=1):
    return vb.ParticleSystem(
        lambda x: -x, lambda x, y: 2 * c / (N * (x - y)), lambda x: sp.sqrt(2), n
    )


def jacobi(n, a, b, beta=2):
    """Next to 0 and 1 a particle is a Bessel process of the dimensions a and b."""
    return vb.ParticleSystem(
        lambda x: (a * (1 - x) - b * x) / N,
        lambda x, y: 2 * beta * x * (1 - x) / (N * (x - y)),
        lambda x: 2 * sp.sqrt(x * (1 - x) / N),
        n,
    )


def x_process(n):
    return vb.ParticleSystem(
        lambda x: x / (2 * N), lambda x, y: x**2 / (N * (x - y)), lambda x: x / sp.sqrt(N), n
    )


def hyperbolic(n, sign):
    """With sign = 1 on the line, and with -1 outside (-1, 1)."""
    return vb.ParticleSystem(
        lambda x: x / N if sign < 0 else -x,
        lambda x, y: (x * y + sign) / (N * (x - y)) if sign > 0 else (x**2 - 1) / (N * (x - y)),
        lambda x: sp.sqrt((x**2 + sign) / N),
        n,
    )


def timed(n):
    return vb.ParticleSystem(
        lambda x: sp.cos(8 * t),
        lambda x, y: t / (N * (x - y)),
        lambda x: sp.sqrt((t + t**2) / N),
        n,
    )


def system(drift=None, pair=None, noise=lambda x: 1, n=3):
    return vb.ParticleSystem(drift, pair, noise, n)


CASES = {
    "Ornstein-Uhlenbeck": lambda n: (dyson(n, 2, lambda x: -x / 2), 0, 1),
    "from far away": lambda n: (dyson(n, 1, lambda x: -x / 2), 300, 1),
    "two points": lambda n: (dyson(n), [-1] * (n // 2) + [1] * (n - n // 2), 1),
    "colliding": lambda n: (dyson(n, HALF), 0, 1),
    "crossover": lambda n: (crossover(n), 0, 1),
    "Wishart": lambda n: (wishart(n, HALF), 0, 1),
    "square Wishart": lambda n: (wishart(n, 1), 0, 1),
    "real square Wishart": lambda n: (wishart(n, 1, 1), 0, 1),
    "colliding Wishart": lambda n: (wishart(n, HALF, HALF), 1, 1),
    "unitary": lambda n: (unitary(n), 1, 2),
    "Jacobi": lambda n: (jacobi(n, 2, 4), 0, 0.3),
    "reflected Jacobi": lambda n: (jacobi(n, 1, 1, 1), 1, 0.3),
    "x-process": lambda n: (x_process(n), [1 + sp.Rational(k, n) for k in range(n)], 0.3),
    "noise sqrt(x**2 + 1)": lambda n: (hyperbolic(n, 1), 1, 0.3),
    "noise sqrt(x**2 - 1)": lambda n: (hyperbolic(n, -1), -1, 0.3),
    "explicit time": lambda n: (timed(n), 0, 1),
    "mean field": lambda n: (system(lambda x: -x, lambda x, y: (y - x) / N, n=n), 1, 1),
    "no repulsion on a half-line": lambda n: (
        system(lambda x: HALF - x, lambda x, y: y / N**2, sp.sqrt, n),
        0,
        1,
    ),
    "from a natural boundary": lambda n: (
        system(lambda x: 1 - x, lambda x, y: x * y / (N * (x - y)) / 2, lambda x: x / 4, n),
        0,
        1,
    ),
}


def moment_scores(system, start, time, positions, orders=(1, 2, 3, 4)):
    """The sampled power sums against ``expectation``. Errors are shares of their typical sizes."""
    exact = [complex(system.expectation(p[k], start).subs(t, time)).real for k in orders]
    sums = np.stack([(positions**k).real.sum(axis=1) for k in orders], axis=1)
    sizes = np.stack([np.abs(positions**k).sum(axis=1).mean() for k in orders])
    errors = sums.std(axis=0) / np.sqrt(len(sums))
    return scores.Scores((sums.mean(axis=0) - exact) / errors, errors / sizes)
