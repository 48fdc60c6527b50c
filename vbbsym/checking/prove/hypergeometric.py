"""Strategies for the gamma function and for hypergeometric series."""

from collections.abc import Iterator
from functools import reduce
from itertools import permutations

import sympy as sp
from sympy import gamma, hyper, pi

from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.rules import avoids_cut
from vbbsym.checking.prove.sign_sets import NONNEGATIVE
from vbbsym.checking.prove.special import avoids_poles

_LARGEST_MULTIPLE = 12


def by_gamma_rules(goal: Goal) -> Proof | None:
    """Reflection and Gauss's multiplication bring the arguments of a family to one slope."""
    slopes: dict[sp.Expr, dict[sp.Expr, sp.Rational]] = {}
    for call in goal.expr.atoms(gamma, sp.polygamma):
        varying = sp.expand(call.args[-1]).as_coeff_Add()[1]
        if varying != 0:
            slope, direction = varying.as_content_primitive()
            way = -1 if direction.could_extract_minus_sign() else 1
            slopes.setdefault(way * direction, {})[call] = way * slope
    changes = {}
    for family in slopes.values():
        unit = reduce(sp.gcd, map(abs, family.values()))
        is_mixed = min(family.values()) < 0 < max(family.values())
        for call, slope in family.items():
            if is_mixed and slope < 0:
                changes[call] = _reflected(call, goal.region)
            elif not is_mixed and 1 < abs(slope) / unit <= _LARGEST_MULTIPLE:
                changes[call] = _multiplied(call, int(abs(slope) / unit))
    expr = goal.expr.xreplace(changes)
    return None if expr == goal.expr else by("gamma rules", [goal.prove(expr)])


def _reflected(call: sp.Expr, region: Region) -> sp.Expr:
    z = call.args[-1]
    if not (avoids_poles(z, region) and avoids_poles(1 - z, region)):
        return call
    if isinstance(call, gamma):
        return pi / (sp.sin(pi * z) * gamma(1 - z))
    n, u = call.args[0], sp.Dummy()
    if not (n.is_Integer and n >= 0):
        return call
    return (-1) ** n * sp.polygamma(n, 1 - z) - pi * sp.cot(pi * u).diff(u, n).subs(u, z)


def _multiplied(call: sp.Expr, m: int) -> sp.Expr:
    z = call.args[-1]
    parts = [sp.expand((z + j) / m) for j in range(m)]
    if isinstance(call, gamma):
        return (2 * pi) ** sp.Rational(1 - m, 2) * m ** (z - sp.S.Half) * sp.Mul(*map(gamma, parts))
    n = call.args[0]
    if not (n.is_Integer and n >= 0):
        return call
    return sum(sp.polygamma(n, part) for part in parts) / m ** (n + 1) + (
        sp.log(m) if n == 0 else 0
    )


def _offsets(a: tuple, b: tuple, region: Region) -> list[sp.Expr] | None:
    """``a`` in an order in which it differs from ``b`` by whole numbers, the least such."""
    if len(a) != len(b):
        return None
    gaps = {
        order: [region.normal(x - y) for x, y in zip(order, b, strict=True)]
        for order in permutations(a)
    }
    whole = [row for row in gaps.values() if all(gap.is_Integer for gap in row)]
    return min(whole, key=lambda row: sum(map(abs, row)), default=None)


def _family(first: hyper, calls: list[hyper], region: Region) -> dict[hyper, tuple[list, list]]:
    """The calls that are contiguous to ``first``, with their parameters' offsets from it."""
    members = {}
    for call in calls:
        if region.vanishes(call.argument - first.argument):
            upper, lower = _offsets(call.ap, first.ap, region), _offsets(call.bq, first.bq, region)
            if upper is not None and lower is not None:
                members[call] = upper, lower
    return members


def by_contiguity(goal: Goal) -> Proof | None:
    """Contiguous series are operators in D = z d/dz on one series, modulo its equation."""
    calls = sorted(goal.expr.atoms(hyper), key=sp.default_sort_key)
    changes: dict[hyper, sp.Expr] = {}
    for first in calls:
        if first in changes:
            continue
        members = _family(first, [call for call in calls if call not in changes], goal.region)
        if len(members) > 1:
            changes |= _in_one_basis(first, members, goal.region)
    if not changes:
        return None
    return ["contiguous relations"] if goal.region.vanishes(goal.expr.xreplace(changes)) else None


def _in_one_basis(first: hyper, members: dict, region: Region) -> dict[hyper, sp.Expr]:
    z, D = sp.Dummy(), sp.Dummy()
    uppers, lowers = zip(*members.values(), strict=True)
    down, up = (
        [min(column) for column in zip(*uppers, strict=True)],
        [max(column) for column in zip(*lowers, strict=True)],
    )
    a, b = list(map(sp.Add, first.ap, down)), list(map(sp.Add, first.bq, up))
    if not all(avoids_poles(c, region) for call in members for c in call.bq):
        return {}
    equation = sp.Poly(D * sp.prod(D + c - 1 for c in b) - z * sp.prod(D + c for c in a), D)
    basis = [sp.Dummy() for _ in range(equation.degree())]
    top = (
        -sum(c * f for c, f in zip(equation.all_coeffs()[:0:-1], basis, strict=True))
        / equation.LC()
    )

    def shifted(expr: sp.Expr, c: sp.Expr) -> sp.Expr:
        """(1 + D/c) raises an upper parameter c, or lowers a lower one c + 1."""
        chain = sum(expr.diff(f) * g for f, g in zip(basis, [*basis[1:], top], strict=True))
        return region.normal(expr + (z * expr.diff(z) + chain) / c)

    changes = {}
    for call, (upper, lower) in members.items():
        steps = [c + j for c, o, d in zip(a, upper, down, strict=True) for j in range(o - d)]
        steps += [c - 1 - j for c, o, u in zip(b, lower, up, strict=True) for j in range(u - o)]
        changes[call] = reduce(shifted, steps, basis[0]).xreplace({z: first.argument})
    return changes


def by_transformation(goal: Goal) -> Proof | None:
    """Sums a series in closed form, or transforms it into the family of another."""
    calls, region = sorted(goal.expr.atoms(hyper), key=sp.default_sort_key), goal.region
    if calls and (members := [p for p in goal.expr.atoms(sp.legendre) if p.args[0].is_integer]):
        series = {p: hyper([-p.args[0], p.args[0] + 1], [1], (1 - p.args[1]) / 2) for p in members}
        return by("Murphy's formula", [goal.prove(goal.expr.xreplace(series))])
    for call in calls:
        for method, factor, image in _transformations(call, region):
            others = [other for other in calls if other != call]
            if image == 1 or (isinstance(image, hyper) and _family(image, others, region)):
                proof = goal.prove(goal.expr.xreplace({call: factor * image}))
                return by(method, [proof])
    return None


def _transformations(call: hyper, region: Region) -> Iterator[tuple[str, sp.Expr, sp.Expr]]:
    z, shape = call.argument, (len(call.ap), len(call.bq))
    if not all(avoids_poles(c, region) for c in call.bq):
        return
    if shape == (1, 1):
        (a,), (b,) = call.ap, call.bq
        yield "Kummer's transformation", sp.exp(z), hyper([b - a], [b], -z)
    if shape != (2, 1):
        return
    (c,) = call.bq
    for a, b in permutations(call.ap):
        if z == 1 and a.is_integer and region.has_signs(-a, NONNEGATIVE):
            yield "the Chu-Vandermonde sum", sp.rf(c - b, -a) / sp.rf(c, -a), sp.S.One
        elif z == 1 and region.is_positive(c - a - b):
            value = gamma(c) * gamma(c - a - b) / (gamma(c - a) * gamma(c - b))
            yield "Gauss's sum", value, sp.S.One
        elif avoids_cut(1 - z, region) or (
            a.is_integer and region.has_signs(-a, NONNEGATIVE) and region.is_generic(z)
        ):
            yield "Pfaff's transformation", (1 - z) ** -a, hyper([a, c - b], [c], z / (z - 1))
    if avoids_cut(1 - z, region):
        yield "Euler's transformation", (1 - z) ** (c - a - b), hyper([c - a, c - b], [c], z)
