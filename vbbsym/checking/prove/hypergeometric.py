"""Strategies for the gamma function and for hypergeometric series."""

from collections.abc import Iterator
from functools import reduce
from itertools import permutations

import sympy as sp
from sympy import gamma, hyper, pi

from vbbsym.checking.prove.genericity import avoids_poles, is_count, is_generic, is_rarely_zero
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.series_forms import as_series
from vbbsym.checking.prove.smoothness import avoids_cut
from vbbsym.checking.prove.zetas import cotangent_term

_LARGEST_MULTIPLE = 12


def by_gamma_rules(goal: Goal) -> Proof | None:
    """Reflection and Gauss's multiplication bring the arguments of a family to one slope."""
    slopes: dict[sp.Expr, dict[sp.Expr, sp.Rational]] = {}
    for call in _free_calls(goal, gamma, sp.polygamma, sp.zeta):
        if isinstance(call, sp.zeta) and not (
            call.args[1:] and goal.region.is_positive(call.args[1])
        ):
            continue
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
                changes[call] = _multiplied(call, int(abs(slope) / unit), goal.region)
    expr = goal.expr.xreplace(changes)
    return None if expr == goal.expr else by("gamma rules", [goal.prove(expr)])


def _free_calls(goal: Goal, *kinds: type) -> list[sp.Expr]:
    """Those with no bound variable in them."""
    calls = [c for c in goal.expr.atoms(*kinds) if c.free_symbols <= set(goal.region.domain)]
    return sorted(calls, key=sp.default_sort_key)


def _reflected(call: sp.Expr, region: Region) -> sp.Expr:
    z = call.args[-1]
    if not (avoids_poles(z, region) and avoids_poles(1 - z, region)):
        return call
    if isinstance(call, gamma):
        return pi / (sp.sin(pi * z) * gamma(1 - z))
    n = call.args[0]
    if isinstance(call, sp.zeta) or not (n.is_Integer and n >= 0):
        return call
    return (-1) ** n * sp.polygamma(n, 1 - z) - cotangent_term(n, z)


def _multiplied(call: sp.Expr, m: int, region: Region) -> sp.Expr:
    z = call.args[-1]
    parts = [sp.expand((z + j) / m) for j in range(m)]
    if isinstance(call, gamma):
        return (2 * pi) ** sp.Rational(1 - m, 2) * m ** (z - sp.S.Half) * sp.Mul(*map(gamma, parts))
    n = call.args[0]
    if isinstance(call, sp.zeta):
        return sum(sp.zeta(n, part) for part in parts) / m**n
    if not is_count(n, region):
        return call
    return sum(sp.polygamma(n, part) for part in parts) / m ** (n + 1) + sp.log(
        m
    ) * sp.KroneckerDelta(n, 0)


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
    calls = [call for call in _free_calls(goal, hyper) if not _is_at_one(call, goal.region)]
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


def _is_at_one(call: hyper, region: Region) -> bool:
    """Whether it may sit on its singular point, where its derivatives need not exist."""
    return len(call.ap) > len(call.bq) and not is_rarely_zero(1 - call.argument, region)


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


def by_definitions(goal: Goal) -> Proof | None:
    """Writes named functions as series, where that may bring two families together."""
    calls = _free_calls(goal, sp.Function)
    forms = {call: form for call in calls if (form := as_series(call, goal.region)) is not None}
    if not forms or goal.expr.has(sp.Sum, sp.Integral):
        return None
    return by("hypergeometric series", [goal.prove(goal.expr.xreplace(forms))])


def by_transformation(goal: Goal) -> Proof | None:
    """Transforms a series into the family of another."""
    calls, region = _free_calls(goal, hyper), goal.region
    for call in calls:
        for method, factor, image in _transformations(call, region):
            others = [other for other in calls if other != call]
            if isinstance(image, hyper) and _family(image, others, region):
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
        if avoids_cut(1 - z, region) or (is_count(-a, region) and is_generic(z, region)):
            yield "Pfaff's transformation", (1 - z) ** -a, hyper([a, c - b], [c], z / (z - 1))
    if avoids_cut(1 - z, region):
        yield "Euler's transformation", (1 - z) ** (c - a - b), hyper([c - a, c - b], [c], z)
