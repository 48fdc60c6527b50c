"""A step of ``ParticleSystem.sample``, against an Euler step in sdeint for the same equation."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import sdeint
import sympy as sp

import vbbsym as vb
from benchmarks.harness import Row, best_time
from vbbsym.sampling.systems.paths import system_request

N = 20
SAMPLES = 256
TIME = 0.1
_SELF = np.diag(np.full(N, np.inf))
Field = Callable[[np.ndarray], np.ndarray]


class Case(NamedTuple):
    system: vb.ParticleSystem
    start: np.ndarray
    drift: Field  # the same equation in plain NumPy, in a real variable
    noise: Field


def inverse_sums(x: np.ndarray) -> np.ndarray:
    return (1 / (x[:, None] - x + _SELF)).sum(axis=1)


def cases() -> dict[str, Case]:
    sites, root = np.arange(0.5, N) / N, sp.sqrt(N)
    plain = np.full(N, N**-0.5)
    return {
        "Ornstein-Uhlenbeck": Case(
            vb.ParticleSystem(lambda x: -x / 2, lambda x, y: 1 / (x - y) / N, lambda x: 1 / root),
            4 * sites - 2,
            lambda x: inverse_sums(x) / N - x / 2,
            lambda x: plain,
        ),
        "beta = 2/N": Case(
            vb.ParticleSystem(lambda x: -x, lambda x, y: 2 / (x - y) / N, lambda x: sp.sqrt(2)),
            6 * sites - 3,
            lambda x: inverse_sums(x) * (2 / N) - x,
            lambda x: np.full(N, 2**0.5),
        ),
        "Wishart": Case(
            vb.ParticleSystem(
                lambda x: 2, lambda x, y: (x + y) / (x - y) / N, lambda x: sp.sqrt(2 * x / N)
            ),
            1 + 4 * sites,
            lambda x: 2 * x * inverse_sums(x) / N + (1 + 1 / N),
            lambda x: np.sqrt(np.abs(x) * (2 / N)),
        ),
        "angles of U(N)": Case(
            vb.ParticleSystem(None, lambda x, y: sp.cot((x - y) / 2) / (2 * N), lambda x: 1 / root),
            2 * np.pi * sites,
            lambda x: (1 / np.tan((x[:, None] - x) / 2 + np.eye(N) * (np.pi / 2))).sum(1) / (2 * N),
            lambda x: plain,
        ),
    }


def euler_step(case: Case) -> float:
    times = np.linspace(0, 1e-3, 1001)
    drift, noise = lambda x, _: case.drift(x), lambda x, _: np.diag(case.noise(x))
    rng = np.random.default_rng(0)
    return best_time(partial(sdeint.itoEuler, drift, noise, case.start, times, generator=rng)) / 1e3


def rows() -> Iterator[Row]:
    for name, case in cases().items():
        peer = euler_step(case)
        for size, step in ((SAMPLES, 0.025), (1, 0.0002)):
            steps = system_request(case.system, case.start, TIME, step)[0].route.stops[-1]
            work = partial(case.system.sample, case.start, TIME, size, step=step, threads=1, rng=0)
            note = f"{steps} steps" + "; target: at most 1/10" * (size > 1)
            seconds = best_time(work, 3) / size / steps
            label = f"a step of {name}, N = {N}, size = {size}"
            yield Row(label, seconds, "sdeint's Euler step", peer, note=note)
