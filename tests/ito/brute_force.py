"""Itô's lemma written out for a list of particles. It shares no code with the package."""

import sympy as sp

from vbbsym.symbols import N, Omega, p, t, w

POINT = [sp.Rational(*q) for q in [(3, 7), (11, 5), (13, 17), (29, 9), (5, 31)]]


def particles(n):
    return sp.symbols(f"q1:{n + 1}", positive=True)


def at_a_point(expression, xs):
    return expression.xreplace(dict(zip(xs, POINT, strict=False)) | {N: sp.Integer(len(xs))})


def generator(coefficients, observable, xs):
    drift, pair, noise = coefficients
    total = observable.diff(t)
    for i, x in enumerate(xs):
        force = drift(x) + sum(pair(x, y) for j, y in enumerate(xs) if j != i)
        total += force * observable.diff(x) + noise(x) ** 2 * observable.diff(x).diff(x) / 2
    return total


def with_power_sums(expression, xs):
    sums = {s for s in expression.atoms(sp.Indexed) if s.base == p}
    return expression.xreplace({s: sum(x ** s.indices[0] for x in xs) for s in sums})


def power_sum_gap(coefficients, observable, claimed, n):
    xs = particles(n)
    true = generator(coefficients, with_power_sums(observable, xs), xs)
    return sp.cancel(at_a_point(true - with_power_sums(claimed, xs), xs))


def char_poly_gap(coefficients, equation, power, n):
    """The true drift less the claimed one, over the product, at rational positions."""
    xs = particles(n)
    log_product = sum(power * sp.log(w - x) for x in xs)
    noise = coefficients[2]
    true = generator(coefficients, log_product, xs)
    true += sum((noise(x) * log_product.diff(x)) ** 2 / 2 for x in xs)
    slope, omega = log_product.diff(w), Omega(w, t)
    ratios = {omega.diff(w, 2): slope**2 + slope.diff(w), omega.diff(w): slope, omega: sp.S.One}
    gap = at_a_point(true - equation.rhs.xreplace(ratios), xs)
    return sp.cancel(gap.xreplace({w: sp.Rational(41, 3)}))
