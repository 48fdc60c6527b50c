"""One call of each public function that takes numbers, and what can be told of its result."""

import zlib
from collections.abc import Mapping
from functools import cache, partial
from numbers import Number

import numpy as np
import sympy as sp

import vbbsym as vb
from vbbsym import exact, reference
from vbbsym.symbols import N, p, t, x

Q = sp.Symbol("q", positive=True)
A, B = [1, 3], [2, 6]  # whole numbers, so that every kind of argument can hold them
BRIDGE, MEANDER = vb.Bridge(A, B, 4), vb.Meander(2, 4)
DYSON = vb.ParticleSystem(pair=lambda x, y: 1 / (N * (x - y)), noise=lambda x: 1 / sp.sqrt(N))
DRIVEN = vb.ParticleSystem(drift=lambda x: -Q * x, noise=lambda x: 1)


@cache
def law():
    return vb.LimitLaw(1, 4, start=vb.Flat(1, 3), end=vb.Flat(2, 6))


@cache
def limit():
    return DYSON.large_n(0)


def method(owner, name, **keywords):
    return lambda *arguments: getattr(owner(), name)(*arguments, **keywords)


def of_bridge(name, *arguments, **keywords):
    return f"Bridge.{name}", (partial(getattr(BRIDGE, name), **keywords), *arguments)


def of_law(name, *arguments):
    return f"LimitLaw.{name}", (method(law, name), *arguments)


def derivation(left, right):
    chain = vb.Derivation("A step")
    chain.step("One", left * x, right * x)
    return chain


def bridge(a, b, t_f, d):
    return vb.Bridge(a, b, t_f, diffusion=d, wall="absorbing")


def limit_law(t, t_f, a, w, v):
    return vb.LimitLaw(t, t_f, start=a, end=0, weights=w, variance=v)


def at_a_time(make):
    return lambda order, n, t, t_f: make(order, n=n, t=t, t_f=t_f)


# name: (function, *arguments)
CALLS = dict(
    [
        ("Bridge", (bridge, A, B, 4, 2)),
        of_bridge("flat", 3, 2),
        of_bridge("excursion", 3, 2),
        of_bridge("flat_hciz_limit", 2),
        *(of_bridge(name, A, 1) for name in ["density", "correlation", "log_joint_density"]),
        *(of_bridge(name, A, 1) for name in ["top_cdf", "top_sf", "bottom_cdf", "bottom_sf"]),
        *(of_bridge(name, A, 1) for name in ["moment", "x_moment"]),
        *(of_bridge(name, [7, 8]) for name in ["max_cdf", "max_sf"]),
        *(of_bridge(name, 1) for name in ["top", "bottom", "char_poly"]),
        of_bridge("maximum"),
        of_bridge("log_hciz"),
        of_bridge("kernel", A, 1, B, 2),
        of_bridge("gap_probability", A, B, 1),
        of_bridge("sample", A, 2, rng=0),
        of_bridge("sample_statistics", A, 5, rng=0),
        ("Meander", (vb.Meander, 2, 4)),
        ("Meander.sample", (partial(MEANDER.sample, rng=0), A, 2)),
        ("Meander.sample_statistics", (partial(MEANDER.sample_statistics, rng=0), A, 5)),
        ("sample_dyson", (lambda a, t, b: vb.sample_dyson(a, t, beta=b, rng=0), B, A, 4)),
        ("Flat", (vb.Flat, 1, 3)),
        ("density", (vb.density, [0, 1], A, 4)),
        ("edges", (vb.edges, A, 4)),
        ("LimitLaw", (limit_law, 1, 4, A, B, 2)),
        *(of_law(name, A) for name in ["pdf", "cdf", "sf", "logpdf", "logcdf", "logsf", "G", "H"]),
        *(of_law(name, [0, 1]) for name in ["ppf", "isf", "interval"]),
        *(of_law(name, 2) for name in ["moment", "at"]),
        ("LimitLaw.x", (lambda: law().x,)),
        ("LimitLaw.rvs", (method(law, "rvs", rng=0), 3)),
        ("LimitLaw.expect", (lambda lb, ub: law().expect(lb=lb, ub=ub), 1, 3)),
        ("hciz_limit", (lambda a, t_f: vb.hciz_limit(a, vb.Flat(), t_f), A, 4)),
        ("closed_form", (vb.closed_form, 2)),
        ("x_moment", (lambda k, a: vb.x_moment(k, start=a), 2, A)),
        ("position_moment", (lambda k, n: vb.position_moment(k, n=n), 2, 3)),
        ("moment_table", (at_a_time(vb.moment_table), 2, 3, 1, 4)),
        ("exact.covariance_table", (at_a_time(exact.covariance_table), 2, 3, 1, 4)),
        ("exact.expansion_table", (exact.expansion_table, 1, 2)),
        ("exact.char_poly", (lambda a: exact.char_poly(start=a), A)),
        ("exact.covariance", (exact.covariance, 1, 2)),
        ("exact.generating_function", (exact.generating_function, 2)),
        ("exact.large_n_expansion", (exact.large_n_expansion, 1, 2)),
        ("exact.long_time_expansion", (exact.long_time_expansion, 2, 2)),
        ("exact.matched_moments", (exact.matched_moments, 2)),
        ("exact.MultiPolylog", (lambda word: exact.MultiPolylog(word, 1 / (1 + x)), [2, 1])),
        ("exact.LatticeSum", (lambda j, n: exact.LatticeSum(j, 1, n, 1 / (1 + x)), 1, 4)),
        ("check", (lambda a, ends: vb.check(sp.Abs(x - 2), x - a, where={x: ends}), 2, B)),
        ("Derivation.step", (derivation, 2, 2)),
        ("compiled", (lambda values: vb.compiled(x, x**9)(values), B)),
        ("Compiled", (lambda: vb.compiled(x, x**9),)),
        ("ParticleSystem", (lambda n: vb.ParticleSystem(noise=lambda x: x, n=n), 3)),
        ("ParticleSystem.drift", (DRIVEN.drift, 2)),
        ("ParticleSystem.noise", (DRIVEN.noise, 2)),
        ("ParticleSystem.pair", (DYSON.pair, 1, 3)),
        ("ParticleSystem.subs", (lambda q: DRIVEN.subs({Q: q}), 2)),
        ("ParticleSystem.power_sum_drift", (DYSON.power_sum_drift, 4)),
        ("ParticleSystem.char_poly_equation", (DYSON.char_poly_equation, 1)),
        ("ParticleSystem.drift_of", (lambda: DYSON.drift_of(p[1] * p[2]),)),
        ("ParticleSystem.moment_equations", (lambda: DYSON.moment_equations(p[2]),)),
        ("ParticleSystem.ito", (lambda: DYSON.ito(x * Q, [x, Q]),)),
        ("ParticleSystem.change_clock", (lambda: DYSON.change_clock(Q, Q**2),)),
        ("ParticleSystem.change_variable", (lambda: DYSON.change_variable(lambda x: x * t),)),
        ("ParticleSystem.expectation", (partial(DYSON.expectation, p[4]), [1, 200])),
        ("ParticleSystem.large_n", (lambda a, w: DYSON.large_n(a, weights=w), A, B)),
        ("ParticleSystem.sample", (partial(DYSON.sample, rng=0), B, A, 2)),
        ("LargeNLimit.moment", (method(limit, "moment"), 4)),
        ("LargeNLimit.moment_table", (method(limit, "moment_table"), 2)),
        ("LargeNLimit.law", (method(limit, "law"), 2)),
        ("reference.density", (partial(reference.density, dps=8), 1, 1, 4)),
        *(
            (f"reference.{name}", (partial(getattr(reference, name), dps=8), *arguments))
            for name, arguments in [("G", (9, 1, 4)), ("H", (99, 1, 4))]
            + [("edges", (1, 4)), ("support_intervals", (1, 4))]
        ),
    ]
)


def numbers(result):
    """What a user can tell of ``result``, as a flat list of numbers."""
    kind = type(result).__name__
    if isinstance(result, sp.Eq):
        result = result.rhs.replace(lambda node: node.is_Derivative, lambda _: x)
    if isinstance(result, sp.Basic):
        free = {
            s: sp.Rational(zlib.crc32(str(s).encode()) % 89 + 5, 97) for s in result.free_symbols
        }
        return [complex(result.xreplace({p[k]: sp.S(k + 1) for k in range(4)}).subs(free).evalf())]
    if isinstance(result, Number) or kind in ("mpf", "mpc"):
        return [complex(result)]
    if isinstance(result, str):
        return [zlib.crc32(result.encode())]
    if isinstance(result, Mapping):
        return numbers(list(result.values()))
    if isinstance(result, list | tuple | np.ndarray):
        parts = result.ravel() if isinstance(result, np.ndarray) else result
        return [number for part in parts for number in numbers(part)]
    if hasattr(result, "ppf"):
        return numbers(result.ppf([0.2, 0.7]))
    return numbers(_FACETS[kind](result))


_FACETS = {
    "Bridge": lambda bridge: (bridge.start, bridge.end, bridge.density(1, 1)),
    "ClosedForm": lambda form: form.edges,
    "Compiled": lambda function: (function(2), function.source),
    "Derivation": lambda chain: [step.verdict for step in chain.steps if step.verdict.holds],
    "Flat": lambda flat: (flat.lower, flat.upper),
    "LargeNLimit": lambda limit: limit.moment(3),
    "Meander": lambda meander: (meander.n, meander.t_f, meander.diffusion),
    "ParticleSystem": lambda system: system.power_sum_drift(2),
    "Polynomial": lambda polynomial: polynomial.coef,
    "Statistics": lambda found: (found.times, found.moments),
    "Verdict": lambda verdict: verdict.holds,
}
