"""The links from the kernel to mpmath, and from a simulation through finite N to the limit."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import mpmath
import numpy as np
import sympy as sp
from numpy.typing import NDArray

from vbbsym.ito.integrals import at_time
from vbbsym.ito.large_n.law import SystemLaw
from vbbsym.ito.large_n.pieces import Arch
from vbbsym.reproduce.derive.problem import Problem, limit_of, rational_form
from vbbsym.reproduce.validation.comparison import Comparison, statistical, worst
from vbbsym.symbols import N, p

_BOUND = 1e-9
_DIGITS = 40
_SHARES = np.array([0.001, 0.05, 0.27, 0.46, 0.68, 0.95, 0.999])  # of an interval; none is a cusp
_MAX_INTERVALS = 6
_SHARPNESS = 0.05  # of a simulated moment, relative to the mean size of its terms
_BIAS = 1e-4  # allowed to the integrator, which matters only where a moment has almost no noise
_LARGE_N = 10**15
_FINITE_ORDERS = (1, 2)


@cache
def law_of(problem: Problem) -> SystemLaw:
    return limit_of(problem).law(problem.t)


@cache
def simulated(problem: Problem) -> NDArray:
    """Positions of shape (size, N)."""
    if unknown := sp.Tuple(*problem.start).free_symbols:
        raise ValueError(f"the start needs a number for {', '.join(sorted(map(str, unknown)))}")
    sites = np.real_if_close([complex(site) for site in problem.sites])
    return problem.system.sample(sites, [float(problem.t)], problem.size, rng=problem.seed)[:, 0]


def _value(exact: sp.Expr, problem: Problem) -> complex:
    """By mpmath, with as many digits as cancellation takes."""
    number = at_time(exact, problem.system.time, problem.t).evalf(20, maxn=2000)
    if unknown := number.free_symbols:
        raise ValueError(f"there is no number for {', '.join(sorted(map(str, unknown)))}")
    return complex(number)


def density_against_curve(problem: Problem) -> Iterator[Comparison]:
    law, limit = law_of(problem), rational_form(problem).limit
    setting, curve = law._setting, at_time(limit.curve, problem.system.time, problem.t)
    relation = sp.lambdify(limit._variables, curve.evalf(_DIGITS), "mpmath", dummify=True)
    errors = []
    for arch in [piece for piece in setting.pieces if isinstance(piece, Arch)][:_MAX_INTERVALS]:
        u = arch.lower + (arch.upper - arch.lower) * _SHARES
        with mpmath.workdps(_DIGITS):
            roots = [
                mpmath.findroot(partial(relation, mpmath.mpc(w)), (g, g * (1 + 1e-9)), verify=False)
                for w, g in zip(setting.position(u), setting.green(arch, u), strict=True)
            ]
        true = setting.density(u, np.array(roots, np.complex128))
        errors += list(law.pdf(setting.scale * u + setting.shift) / true - 1)
    if not errors:
        raise ValueError("the law has not spread, so there is no density to compare")
    yield worst(f"Density against the curve's root in mpmath, {len(errors)} points", errors, _BOUND)


def law_against_moments(problem: Problem) -> Iterator[Comparison]:
    law, limit = law_of(problem), rational_form(problem).limit
    setting = law._setting
    for k in range(1, min(problem.order, 4) + 1):

        def power(x: NDArray, k: int = k) -> NDArray:
            return setting.position((x - setting.shift) / setting.scale) ** k

        error = law.expect(power) - _value(limit.moment(k), problem)
        size = law.expect(lambda x: abs(power(x))) or 1.0
        yield worst(f"The law's moment {k} against the exact one", [abs(error) / size], _BOUND)


def limit_against_finite_n(problem: Problem) -> Iterator[Comparison]:
    form = rational_form(problem)
    for k in _FINITE_ORDERS:
        moment = _value(form.limit.moment(k), problem)
        finite = form.system.expectation(p[k] / N, lambda j: N * form.limit._start.moment(j))
        others = finite.free_symbols - {N, problem.system.time}  # such as beta, which drops out
        at_large_n = _value(finite.subs({N: _LARGE_N} | dict.fromkeys(others, 1)), problem)
        error = abs(at_large_n - moment) / max(abs(moment), 1)
        # A correction of order 1/sqrt(N) is the largest that a limit allows in practice.
        yield worst(f"Exact moment {k} at N = 1e15 against its limit", [error], 1e-6)


def simulation_against_finite_n(problem: Problem) -> Iterator[Comparison]:
    positions, system, sites = simulated(problem), problem.system, problem.sites
    with suppress(ValueError):  # without a limit, the moments at finite N may still close
        form = rational_form(problem)
        system, sites = form.system, [form.image(site, 0) for site in sites]
        x = sp.Dummy()
        positions = sp.lambdify(x, form.image(x, problem.t), "numpy")(positions)
    for k in _FINITE_ORDERS:
        exact = _value(system.expectation(p[k] / N, sites), problem)
        size = np.mean(abs(positions) ** k) or 1.0
        misses = (np.mean(positions**k, axis=1) - exact) / size
        draws = (
            np.column_stack([misses.real, misses.imag])
            if np.iscomplexobj(positions)
            else misses.real[:, None]
        )
        name = f"Simulated moment {k} against the exact one at N = {len(sites)}"
        comparison = statistical(name, draws, 0, _SHARPNESS)
        yield replace(comparison, bound=max(comparison.bound, _BIAS))


LINKS = {
    "the density with mpmath": density_against_curve,
    "the law with the exact moments": law_against_moments,
    "the limit with finite N": limit_against_finite_n,
    "the simulation with finite N": simulation_against_finite_n,
}
