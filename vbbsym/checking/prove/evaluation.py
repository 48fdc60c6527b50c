"""Values of integrals, series, products, limits and derivatives of any order."""

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym.checking.prove import series, telescoping
from vbbsym.checking.prove.asymptotics import Approach
from vbbsym.checking.prove.genericity import is_regular
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.integrals import methods
from vbbsym.checking.prove.integrals.integrand import Integrand
from vbbsym.checking.prove.integrals.methods import Found
from vbbsym.checking.prove.listed import limit_variable
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NEGATIVE, POSITIVE
from vbbsym.checking.prove.smoothness import UNIT, is_analytic
from vbbsym.checking.prove.structure import body, counting, inside, is_below, is_endless, outer
from vbbsym.checking.prove.summation import in_closed_form
from vbbsym.checking.refute.landmarks import SWITCHES

BINDERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit)
_MOST_FORMS = 4


def _is_open(node: sp.Expr) -> bool:
    """Whether it stands for a limit of some kind, or for a derivative of symbolic order."""
    if isinstance(node, sp.Derivative):
        return not isinstance(node.expr, AppliedUndef)
    return isinstance(node, sp.Integral | sp.Limit) or is_endless(node)


def by_evaluation(goal: Goal) -> Proof | None:
    """Puts in their values. If that leads nowhere, it tries other forms of the values."""
    nodes = [node for node in outer(goal.expr, (*BINDERS, sp.Derivative)) if _is_open(node)]
    sources = {node: values(node, goal) for node in nodes}
    chosen: dict[sp.Expr, tuple[str, sp.Expr]] = {}
    tried = set()
    for _ in range(_MOST_FORMS):
        fresh = {node: form for node, forms in sources.items() if (form := next(forms, None))}
        if not fresh:
            return None
        chosen |= fresh
        goal.region.convergent |= set(fresh)
        expr = goal.expr.xreplace({node: value for node, (_, value) in chosen.items()})
        if expr not in tried and (proof := goal.prove(expr)) is not None:
            return [name for name, _ in chosen.values()] + proof
        tried.add(expr)
    return None


def by_closed_sums(goal: Goal) -> Proof | None:
    """The same for finite sums that telescope."""
    sums = [node for node in outer(goal.expr, sp.Sum) if not is_endless(node)]
    found = {node: value for node in sums if (value := _finite_sum(node, goal)) is not None}
    return by("telescoping", [goal.prove(goal.expr.xreplace(found))]) if found else None


def evaluated(expr: sp.Expr, goal: Goal, region: Region, x: sp.Symbol | None) -> sp.Expr:
    """With each binder that has a value on the region replaced by it.

    If a limit in x is to follow, continuity no longer closes the gaps in the other variables.
    """
    goal, found = replace(goal, region=region), {}
    for node in outer(expr, (*BINDERS, sp.Derivative)):
        value = None
        if _is_open(node):
            value = in_closed_form(next(values(node, goal), ("", node))[1], goal)
        elif isinstance(node, sp.Sum | sp.Product):
            value = region.normal(node)
            if value.has(sp.Sum) and isinstance(node, sp.Sum):
                value = _finite_sum(node, goal)
        is_exact = x is None or isinstance(node, sp.Product)
        if value is not None and (is_exact or _has_no_gap(value, x, region)):
            found[node] = value
    return expr.xreplace(found)


def _has_no_gap(value: sp.Expr, x: sp.Symbol, region: Region) -> bool:
    """Whether the parts of it that are free of x are analytic in all else."""
    if x not in value.free_symbols or value.has(*BINDERS):
        moving = {y for y in value.free_symbols if not y.is_integer}
        return is_analytic(value, region, moving)
    return all(_has_no_gap(part, x, region) for part in value.args if isinstance(part, sp.Expr))


def values(node: sp.Expr, goal: Goal) -> Found:
    """Forms of its value. Each holds for all but isolated values of continuous parameters."""
    if isinstance(node, sp.Limit):
        return _of_limit(node, goal)
    if isinstance(node, sp.Derivative):
        return _of_derivative(node, goal.region)
    x, term, wider = inside(node, goal.region)
    term, (_, low, high) = evaluated(term, goal, wider, x), node.limits[-1]
    if isinstance(node, sp.Integral):
        return _of_integral(term, x, low, high, goal)
    if low is not -sp.oo:
        return _of_series(type(node), term, x, low, goal)
    top = sp.S.Zero if high is sp.oo else high
    halves = [_of_series(type(node), term.subs(x, -x), x, -top, goal)]
    halves += [_of_series(type(node), term, x, sp.S.One, goal)] * (high is sp.oo)
    join = sp.Add if isinstance(node, sp.Sum) else sp.Mul
    return ((row[0][0], join(*(v for _, v in row))) for row in zip(*halves, strict=False))


def _of_integral(f: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, goal: Goal) -> Found:
    region = goal.region
    for way in (1, -1):
        a, b = (low, high)[::way]
        if is_below(a, b, region):
            found = methods.values(Integrand.of(f, x, a, b, region), goal)
            return ((name, way * value) for name, value in found)
    if low.is_infinite or high.is_infinite:
        return iter(())
    if not (region.is_nonzero(high - low) or _is_bounded(f, x, low, high, region)):
        return iter(())
    u = sp.Dummy("u", real=True)
    along = f.subs(x, low + (high - low) * u) * (high - low)
    return methods.values(Integrand.of(along, u, sp.S.Zero, sp.S.One, region), goal)


def _of_series(kind: type, term: sp.Expr, k: sp.Symbol, low: sp.Expr, goal: Goal) -> Found:
    region = goal.region
    if kind is sp.Sum:
        yield from (("summing a series", value) for value in series.values(term, k, low, region))
    n = sp.Dummy("n", integer=True, positive=True)
    wider = counting(region, n, sp.S.One, sp.oo)
    if is_regular(term, counting(region, k, low, sp.oo)):
        partial = evaluated(kind(term, (k, low, low + n)), goal, wider, n)
        if (value := Approach(n, sp.oo, -1, wider).limit(partial)) is not None:
            yield "the limit of partial sums" if kind is sp.Sum else "partial products", value


def _finite_sum(node: sp.Expr, goal: Goal) -> sp.Expr | None:
    k, term, wider = inside(node, goal.region)
    _, low, high = node.limits[-1]
    if not (is_regular(node, goal.region) and is_below(low - 1, high + 1, goal.region)):
        return None
    term = evaluated(term, goal, wider, None)
    for part in sp.Add.make_args(term) if term.is_Add else ():
        for g in (part, -part.subs(k, k - 1)):  # the term may show how it telescopes
            is_step = wider.looks_zero(step := g.subs(k, k + 1) - g + term)
            if (is_step and is_regular(g, counting(goal.region, k, low, high + 1))) and (
                goal.prove(step, wider) is not None
            ):
                return g.subs(k, low) - g.subs(k, high + 1)
    value = telescoping.closed_sum(sp.Sum(term, (k, low, high)), goal)
    if value is None and term.is_rational_function(k):
        above, below = sp.cancel(term).as_numer_denom()
        if sp.degree(above, k) >= sp.degree(below, k):  # its tails would have no finite part
            return None
        first, last = (
            series.of_rational(term, sp.S.One, k, start, wider) for start in (low, high + 1)
        )
        if (
            first is not None
            and last is not None
            and is_regular(value := first - last, goal.region)
        ):
            return value
        return None
    return value


def _of_limit(node: sp.Limit, goal: Goal) -> Found:
    expr, old, point, way = node.args
    found = []
    for side in [1] if point.is_infinite else [{"+": 1, "-": -1}[sign] for sign in str(way)]:
        x, region = limit_variable(bool(old.is_integer), point, side, goal.region)
        found.append(
            Approach(x, point, side, region).limit(evaluated(expr.subs(old, x), goal, region, x))
        )
    first, last = found[0], found[-1]
    if first is not None and last is not None and goal.region.vanishes(first - last):
        yield "an expansion", first


def _of_derivative(node: sp.Derivative, region: Region) -> Found:
    """Leibniz's rule, for at most two powers and exponentials of linear functions."""
    ((x, n),) = node.variable_count
    c, rest = node.expr.as_independent(x, as_Add=False)
    factors = sp.Mul.make_args(rest)
    if len(factors) == 1 and rest.is_Pow and rest.exp.is_integer:
        factors = [f ** (m * rest.exp) for f, m in sp.factor_list(rest.base, x)[1]]
        c *= sp.factor_list(rest.base, x)[0] ** rest.exp
    k = sp.Dummy("k", integer=True)
    orders = [n] if len(factors) == 1 else [k, n - k]
    parts = [_nth(factor, x, order, region) for factor, order in zip(factors, orders, strict=False)]
    if len(factors) <= 2 and None not in parts:
        total = (
            parts[0] if len(parts) == 1 else sp.Sum(sp.binomial(n, k) * sp.Mul(*parts), (k, 0, n))
        )
        yield "Leibniz's rule", c * total


def _nth(f: sp.Expr, x: sp.Symbol, n: sp.Expr, region: Region) -> sp.Expr | None:
    base, p = f.as_base_exp()
    u = f.args[0] if isinstance(f, sp.exp | sp.sin | sp.cos | sp.log) else base
    slope = u.diff(x)
    if not is_analytic(u, region, {x}) or not isinstance(f, sp.exp) and p.has(x):
        return None
    if isinstance(f, sp.exp) and not slope.diff(x).has(x) and slope.has(x):
        root = sp.sqrt(-slope.diff(x) / 2)
        return (
            (-root) ** n * sp.hermite(n, -slope / (2 * root)) * f
            if region.is_positive(root)
            else None
        )
    if slope.has(x) or not (
        u.is_polynomial(x) and region.is_nonzero(slope) or isinstance(f, sp.exp | sp.sin | sp.cos)
    ):
        return None
    if isinstance(f, sp.exp | sp.sin | sp.cos):
        return slope**n * (f if isinstance(f, sp.exp) else f.func(u + n * sp.pi / 2))
    if isinstance(f, sp.log):
        return -((-slope / u) ** n) * sp.gamma(n) if region.is_positive(n) else None
    return sp.binomial(p, n) * sp.factorial(n) * slope**n * u ** (p - n)


def has_value(node: sp.Expr, goal: Goal) -> bool:
    """Whether a binder provably converges on the whole region, with all those inside it."""
    region = goal.region
    if node not in region.convergent and (
        _converges(node, goal) or (_is_open(node) and next(values(node, goal), None))
    ):
        region.convergent.add(node)
    return node in region.convergent


def all_have_values(expr: sp.Basic, goal: Goal) -> bool:
    """The same for each binder in ``expr``."""
    if isinstance(expr, BINDERS):
        return has_value(expr, goal)
    return not expr.has(*BINDERS) or all(all_have_values(part, goal) for part in expr.args)


def _converges(node: sp.Expr, goal: Goal) -> bool:
    if isinstance(node, sp.Limit):
        return False
    region, (_, low, high) = goal.region, node.limits[-1]
    x, term, wider = inside(node, region)
    if not _is_open(node):
        return all_have_values(term, replace(goal, region=wider))
    if not isinstance(node, sp.Integral):
        small = term if isinstance(node, sp.Sum) else term - 1
        tails = [(small, low if low.is_finite else sp.S.Zero)] * (high is sp.oo)
        tails += [(small.subs(x, -x), -high if high.is_finite else sp.S.Zero)] * (low is -sp.oo)
        return all(series.converges_absolutely(t, x, start, region) for t, start in tails)
    if not is_endless(node) and _is_bounded(term, x, low, high, region):
        return True
    f = evaluated(term, goal, wider, x)
    for way in (1, -1):
        a, b = (low, high)[::way]
        if is_below(a, b, region):
            return Integrand.of(f, x, a, b, region).converges_in_pieces()
    if is_endless(node) or not (region.is_real(low) and region.is_real(high)):
        return False
    return all(
        Integrand.of(f, x, a, b, region.with_fact(high - low, signs)).converges_in_pieces()
        for a, b, signs in [(low, high, POSITIVE), (high, low, NEGATIVE)]
        if signs <= (region.signs(high - low) or signs)
    )


def _is_bounded(f: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, region: Region) -> bool:
    """Whether it is built by switches, sums and products from what is analytic, ends included."""
    u = sp.Dummy("u", real=True)
    closed = region.with_span(u, UNIT)

    def check(node: sp.Basic) -> bool:
        if isinstance(node, sp.Piecewise):
            return node.args[-1].cond is sp.true and all(check(b.expr) for b in node.args)
        if (
            node.is_Add
            or node.is_Mul
            or isinstance(node, SWITCHES)
            and not isinstance(node, sp.Mod)
        ):
            return all(map(check, node.args))
        if isinstance(node, sp.Sum) and not is_endless(node):
            _, term, wider = inside(node, closed)
            return not (node.limits[-1].has(u) or term.has(*BINDERS)) and is_analytic(
                term, wider, {u}
            )
        is_plain = not any(map(_is_open, node.atoms(*BINDERS))) or isinstance(node, sp.Integral)
        return is_plain and is_analytic(node, closed, {u}) and _has_plain_integrals(node, closed)

    return check(f.subs(x, low + (high - low) * u))


def _has_plain_integrals(node: sp.Expr, region: Region) -> bool:
    if not isinstance(node, sp.Integral):
        return True
    x, low, high = node.limits[-1]
    return not is_endless(node) and _is_bounded(body(node, x), x, low, high, region)
