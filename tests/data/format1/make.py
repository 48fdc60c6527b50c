"""The objects whose pickles stand beside this file.

The pickles were written by running this script with commit 5879396 installed. Never rewrite them
with a later version: they show that what users saved then still opens.
"""

import pickle
from pathlib import Path

import sympy as sp

import vbbsym as vb
from vbbsym import exact
from vbbsym.symbols import N, p, t, x


def used(thing, use):
    """``thing`` with its caches filled."""
    use(thing)
    return thing


def chain():
    derivation = vb.Derivation("A square", where={x: (0, 1)})
    derivation.note("Start from $x$.", x)
    derivation.step("Expand", (1 + x) ** 2, 1 + 2 * x + x**2, note="As at school.")
    derivation.step("Slip", (1 + x) ** 2, 1 + x**2)
    return derivation


def dyson():
    return vb.ParticleSystem(lambda x: -t * x, lambda x, y: 1 / (x - y), lambda x: 1, name="z")


def not_closed():
    try:
        vb.ParticleSystem(drift=lambda x: x**3).char_poly_equation()
    except vb.NotClosedError as error:
        return error


OBJECTS = {
    "bridge": lambda: used(
        vb.Bridge([0, 0, 1], [-1, 0.5, 2], 2, diffusion=0.3), vb.Bridge.log_hciz
    ),
    "flat_bridge": lambda: vb.Bridge.flat(3),
    "flat": lambda: vb.Flat(-1, 2),
    "limit_law": lambda: used(vb.LimitLaw(0.3), lambda law: (law.x.mean(), law.pdf([0.5] * 9999))),
    "atomic_law": lambda: used(
        vb.LimitLaw(0.2, 2, start=[-1, 1], end=0, weights=[1, 3], variance=0.5), vb.LimitLaw.median
    ),
    "law_at_the_end": lambda: vb.LimitLaw(1, end=[0, 2], weights=[1, 2]),
    "law_at_the_start": lambda: vb.LimitLaw(0),
    "x_law": lambda: vb.LimitLaw(0.3).x,
    "table": lambda: used(vb.moment_table(3), dict),
    "table_at_any_n": lambda: vb.moment_table(2, n=sp.Symbol("M", integer=True, positive=True)),
    "position_table": lambda: used(vb.moment_table(4, space="lambda", central=True), dict),
    "lattice_table": lambda: vb.moment_table(2, space="lambda", n=3),
    "numeric_table": lambda: vb.moment_table(3, theta=1, t_f=0.1, digits=20),
    "covariance_table": lambda: exact.covariance_table(2, n=N),
    "numeric_covariances": lambda: exact.covariance_table(2, n=4, t=0.25),
    "long_time_table": lambda: exact.expansion_table(2, 2, space="lambda", central=True),
    "numeric_expansion": lambda: exact.expansion_table(2, 2, theta=1),
    "verdict": lambda: vb.check(sp.sqrt(x**2 + 1), x + 1),
    "proof": lambda: vb.check(sp.sin(x) ** 2 + sp.cos(x) ** 2, 1),
    "derivation": chain,
    "step": lambda: chain().first_failure,
    "statistics": lambda: vb.Bridge.flat(2).sample_statistics([0.5], 20, bins=4, rng=1),
    "system": dyson,
    "differential": lambda: vb.ParticleSystem(noise=lambda x: 1, n=2).ito(
        x * t, [x, sp.Symbol("z")]
    ),
    "not_closed": not_closed,
    "closed_form": lambda: used(vb.closed_form(2), lambda form: form.density),
    "polylog": lambda: vb.position_moment(6),
    "variance": lambda: vb.position_moment(2, central=True),
    "lattice_sum": lambda: vb.position_moment(2, n=N),
    "x_moment": lambda: (vb.x_moment(2), vb.x_moment(2, n=N), vb.x_moment(sp.Symbol("k"))),
    "any_order": lambda: [
        vb.position_moment(sp.Symbol("k", integer=True), central=c) for c in (False, True)
    ],
    "char_poly": lambda: (exact.char_poly(2), exact.char_poly(N), exact.covariance(1, 2), p[2]),
    "generating_function": lambda: exact.generating_function(x),
}

if __name__ == "__main__":
    for name, make in OBJECTS.items():
        Path(__file__).with_name(f"{name}.pickle").write_bytes(pickle.dumps(make()))
