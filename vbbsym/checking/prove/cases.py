"""Strategies that cover the region with parts. A poor choice of parts only loses the proof."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import sympy as sp

from vbbsym.checking.budget import attempt
from vbbsym.checking.domain import Span
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.polar import polar, principal
from vbbsym.checking.prove.polynomials import POLYNOMIALS
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.ruled import RuledRegion
from vbbsym.checking.prove.sign_sets import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO
from vbbsym.checking.prove.structure import NOT_FINITE, outer
from vbbsym.checking.refute.landmarks import JUMPS, SWITCHES, criticals
from vbbsym.checking.tree import nodes

_MOST_CASES = 300
_LARGEST_MODULUS = 64
_NEED_INTEGERS = (
    *(sp.Sum, sp.Product, sp.Derivative, sp.bernoulli, sp.euler, *JUMPS),
    *(*POLYNOMIALS, sp.hyper, sp.factorial2),
)
_PARTS = (sp.Abs, sp.re, sp.im, sp.arg, sp.conjugate, sp.sign)
# Where SymPy finds no finite value for one of these, there is none.
_SINGULAR = (
    *(sp.Pow, sp.log, sp.tan, sp.cot, sp.sec, sp.csc),
    *(sp.coth, sp.csch, sp.atanh, sp.acoth, sp.arg, sp.atan2),
    *(sp.gamma, sp.factorial, sp.polygamma, sp.Ei, sp.Ci, sp.elliptic_k),
    *(sp.bessely, sp.besselk, sp.loggamma, sp.Chi, sp.asec, sp.acsc),
    *(sp.asech, sp.acsch),
)


def at_point(goal: Goal, x: sp.Symbol, value: sp.Expr) -> Proof | None:
    """A proof on the slice x = value."""
    if value == 0 and goal.region.domain[x].skips_zero:
        return []
    if goal.is_claim and _is_undefined(goal.expr, x, value):
        return []
    return goal.prove(goal.expr.subs(x, value), goal.region.at(x, value), goal.is_claim)


def _is_undefined(node: sp.Basic, x: sp.Symbol, value: sp.Expr) -> bool:
    """Whether a part that is always needed has no value on the slice."""
    if x not in node.free_symbols or not (
        node.is_Add or node.is_Mul or node.is_Pow or node.is_Function
    ):
        return False
    if node.is_Piecewise:
        chosen = (b.expr for b in node.args if b.cond.subs(x, value) is not sp.false)
        decided = all(b.cond.subs(x, value) in (sp.true, sp.false) for b in node.args)
        return decided and (
            (branch := next(chosen, sp.nan)) is sp.nan or _is_undefined(branch, x, value)
        )
    if node.is_Pow and isinstance(node.base, sp.gamma | sp.factorial):  # its reciprocal is entire
        return False
    if any(_is_undefined(part, x, value) for part in node.args):
        return True
    if not isinstance(node, _SINGULAR) or any(p.subs(x, value).has(*NOT_FINITE) for p in node.args):
        return False
    result = node.subs(x, value)
    return result is sp.nan or bool(result.is_infinite and result.is_number)


def _variables(goal: Goal, kind: str) -> list[tuple[sp.Symbol, Span]]:
    free = goal.expr.free_symbols
    return [(x, span) for x, span in goal.region.domain.items() if span.kind == kind and x in free]


def by_enumeration(goal: Goal) -> Proof | None:
    """Each value of an integer with a short range."""
    for n, span in _variables(goal, "integer"):
        if span.low.is_Integer and span.high.is_Integer and span.high - span.low < _MOST_CASES:
            allowed = [k for k in map(sp.Integer, range(span.low, span.high + 1)) if _suits(k, n)]
            return by("every case in turn", (at_point(goal, n, k) for k in allowed))
    return None


def _suits(value: sp.Expr, n: sp.Symbol) -> bool:
    facts = ("is_even", "is_zero", "is_prime")
    return all(getattr(n, fact) in (None, getattr(value, fact)) for fact in facts)


def by_intervals(goal: Goal) -> Proof | None:
    """Cuts a variable's range at the places where the expression may change its form."""
    for x, span in _variables(goal, "real")[::-1]:
        cuts = _cuts(goal, x, span)
        if not cuts and not span.closed_ends:
            continue
        pieces = [Span(a, b) for a, b in pairwise([span.low, *cuts, span.high])]

        def parts(
            x: sp.Symbol = x, pieces: list = pieces, ends: list = cuts + span.closed_ends
        ) -> Iterator[Proof | None]:
            yield from (at_point(goal, x, end) for end in ends)
            yield from (
                goal.prove(goal.expr, goal.region.with_span(x, piece), goal.is_claim)
                for piece in pieces
            )

        return by("interval by interval", parts())
    return None


def _cuts(goal: Goal, x: sp.Symbol, span: Span) -> list[sp.Expr]:
    """Zeros of critical expressions that provably lie inside the range, in ascending order."""
    region, found = goal.region, [sp.S.Zero] * span.skips_zero
    lengths = [
        high - low for node in outer(goal.expr, sp.Integral) for _, low, high in node.limits[-1:]
    ]
    for g in [*criticals(goal.expr, peaks=False), *lengths]:
        if g.free_symbols == {x} and not g.has(sp.oo, -sp.oo):
            found += attempt(0.5, _zeros, g, x, span) or []
    cuts: list[sp.Expr] = []
    for place in sorted(set(found), key=lambda place: place.evalf(30)):
        margins = [place - (cuts or [span.low])[-1], span.high - place]
        if all(margin is sp.oo or region.is_positive(margin) for margin in margins):
            cuts.append(place)
    return cuts


def _zeros(g: sp.Expr, x: sp.Symbol, span: Span) -> list[sp.Expr]:
    if g.is_rational_function(x):
        zeros = [
            z
            for part in g.as_numer_denom()
            if part.has(x)
            for z in sp.roots(part, x, cubics=False, quartics=False)
        ]
    else:
        inside = sp.Interval.open(span.low, span.high) if not span.parents else sp.Reals
        solutions = sp.solveset(g, x, inside)
        zeros = list(solutions) if isinstance(solutions, sp.FiniteSet) else []
    return [zero for zero in zeros if zero.is_real]


def by_signs(goal: Goal) -> Proof | None:
    """Assumes each sign in turn for an expression on which a switch or a root depends."""
    region = goal.region
    for g in _switch_arguments(goal):
        possible = region.signs(g)
        if possible is None or len(possible) == 1 or not g.free_symbols <= set(region.domain):
            continue
        if goal.expr.has(*JUMPS, sp.I, sp.atan2, sp.Integral):
            options = [part for part in (ZERO, POSITIVE, NEGATIVE) if part <= possible]
        elif possible >= ANY - ZERO:
            options = [NONNEGATIVE, NONPOSITIVE]
        else:
            continue
        return by("cases of sign", (_with_sign(goal, g, option) for option in options))
    return None


def _switch_arguments(goal: Goal) -> Iterator[sp.Expr]:
    switches = [node for node in nodes(goal.expr) if isinstance(node, SWITCHES)]
    smooth = [
        node for node in switches if not isinstance(node, sp.floor | sp.ceiling | sp.Mod | sp.frac)
    ]
    yield from criticals(sp.Tuple(*smooth), peaks=False)
    if not switches:
        for node in nodes(goal.expr):
            if (node.is_Pow and not node.exp.is_integer or isinstance(node, sp.log)) and (
                node.args[0].free_symbols <= set(goal.region.domain)
            ):
                yield from (factor for factor, _ in goal.region.factored(node.args[0])[1])
    yield from _parts_at_cuts(goal)


def _parts_at_cuts(goal: Goal) -> Iterator[sp.Expr]:
    """The imaginary and real parts of complex arguments whose angle matters."""
    region = goal.region
    for node in nodes(goal.expr):
        if isinstance(node, sp.atan2):
            yield from node.args
        elif isinstance(node, sp.log | sp.arg) or (node.is_Pow and not node.exp.is_integer):
            z = node.args[0]
            if z.has(sp.I) and z.free_symbols <= set(region.domain) and not region.is_real(z):
                for part in (z / sp.I, z):
                    yield from (f for f, _ in region.factored(region.real_part(part))[1])


def _with_sign(goal: Goal, g: sp.Expr, option: frozenset[int]) -> Proof | None:
    region = goal.region
    linear = [x for x in region.domain if g.has(x) and g.diff(x).is_Rational and g.diff(x) != 0]
    if option == ZERO and linear:
        x = linear[-1]
        return at_point(goal, x, sp.expand(x - g / g.diff(x)))
    narrowed = region.with_fact(g, option)
    if linear and g.free_symbols <= set(
        list(region.domain)[: list(region.domain).index(linear[-1]) + 1]
    ):
        x = linear[-1]
        span, root = region.domain[x], sp.expand(x - g / g.diff(x))
        end = "low" if (g.diff(x) > 0) == (1 in option) else "high"
        if getattr(span, end).is_infinite:
            span = replace(span, **{end: root, f"{end}_closed": 0 in option})
            span = span.of_integers() if span.kind == "integer" else span
            plain = region.with_span(x, span)  # a range is easier to work with than a fact
            narrowed = plain if plain.has_signs(g, option) else narrowed.with_span(x, span)
    return goal.prove(goal.expr, narrowed, goal.is_claim)


def by_first_value(goal: Goal) -> Proof | None:
    """Sets apart the first value of an integer, or zero, where formulas often degenerate."""
    delicate = (sp.binomial, sp.RisingFactorial, sp.Sum, sp.Product, sp.Integral, sp.bernoulli)
    if goal.depth > 2 or not goal.expr.has(*delicate, *POLYNOMIALS):
        return None
    for n, span in _variables(goal, "integer"):
        if span.low is -sp.oo and span.high is sp.oo:
            place, pieces = sp.S.Zero, [Span(sp.S.Zero), Span(high=sp.S.Zero)]
        elif span.low.is_Integer and span.low < 2:
            place, pieces = span.low, [replace(span, low_closed=False)]
        else:
            continue
        regions = [goal.region.with_span(n, piece.of_integers()) for piece in pieces]
        parts = [partial(at_point, goal, n, place)] * _suits(place, n)
        parts += [partial(goal.prove, goal.expr, region, goal.is_claim) for region in regions]
        return by("the first case apart", (part() for part in parts))
    return None


def by_residues(goal: Goal) -> Proof | None:
    """Puts n = m*q + r for each remainder r, where floors or waves have the period m."""
    for n, span in _variables(goal, "integer"):
        modulus = math.lcm(*(_period(node, n) for node in nodes(goal.expr)))
        if 1 < modulus <= _LARGEST_MODULUS and not any(fact.has(n) for fact in goal.region.facts):
            parts = (
                _in_class(goal, n, span, modulus, r)
                for r in range(modulus)
                if n.is_even is None or modulus % 2 or n.is_even == (r % 2 == 0)
            )
            return by("each residue class", parts)
    return None


def _period(node: sp.Basic, n: sp.Symbol) -> int:
    if isinstance(node, sp.floor | sp.ceiling | sp.frac):
        turns = node.args[0]
    elif isinstance(node, sp.Mod):
        turns = node.args[0] / node.args[1]
    elif isinstance(node, sp.sin | sp.cos | sp.tan | sp.exp):
        turns = node.args[0] / (2 * sp.pi * (sp.I if isinstance(node, sp.exp) else 1))
    elif node.is_Pow and (node.base == sp.I or node.base.is_negative):
        turns = node.exp / (4 if node.base == sp.I else 2)
    else:
        return 1
    coefficients = [
        term.as_independent(n)[0] for term in sp.Add.make_args(sp.expand(turns)) if term.has(n)
    ]
    return math.lcm(*(c.q for c in coefficients if c.is_Rational))


def _in_class(goal: Goal, n: sp.Symbol, span: Span, modulus: int, r: int) -> Proof | None:
    low, high = (
        (end - r) / modulus if end.is_number else way * sp.oo
        for end, way in [(span.low, -1), (span.high, 1)]
    )
    q = sp.Dummy("q", integer=True)
    wider = goal.region.with_span(q, Span(low, high, low.is_finite, high.is_finite).of_integers())
    region = wider.at(n, modulus * q + r)
    expr = goal.expr.subs(n, modulus * q + r).replace(sp.floor, lambda u: sp.floor(u.expand()))
    return goal.prove(expr, region, goal.is_claim)


def by_parts(goal: Goal) -> Proof | None:
    """Writes complex variables as x + iy, where sizes and conjugates need that."""
    if not goal.expr.has(*_PARTS):
        return None
    expr, region = goal.expr, goal.region
    for z, _ in _variables(goal, "complex"):
        x, y = sp.Dummy("x", real=True), sp.Dummy("y", real=True)
        expr, region = expr.subs(z, x + sp.I * y), region.with_span(x, Span()).with_span(y, Span())
    if region is goal.region:
        return None
    return by("real and imaginary parts", [goal.prove(expr, region, goal.is_claim)])


def by_polar_form(goal: Goal) -> Proof | None:
    """Writes complex variables as r*exp(i*theta), and angles with their whole turns counted."""
    expr, region = goal.expr, goal.region
    branched = [p for p in expr.atoms(sp.Pow) if not p.exp.is_integer] or expr.has(
        sp.log, sp.arg, sp.sign
    )
    if not branched or expr.has(sp.Sum, sp.Product, sp.Integral, sp.Derivative):
        return None
    parts = []
    for z, _ in _variables(goal, "complex"):
        r, theta = sp.Dummy("r", positive=True), sp.Dummy("theta", real=True)
        parts.append(partial(at_point, goal, z, sp.S.Zero))
        region = region.with_span(r, Span(sp.S.Zero)).with_span(
            theta, Span(-sp.pi, sp.pi, False, True)
        )
        expr = _in_angles(expr, z, r * sp.exp(sp.I * theta), region)
    if not parts:
        expr = _in_angles(expr, sp.Dummy(), sp.S.Zero, region)
    if expr == goal.expr:
        return None
    parts.append(partial(goal.prove, expr, region, goal.is_claim))
    return by("polar form", (part() for part in parts[::-1]))


def _in_angles(node: sp.Basic, z: sp.Symbol, value: sp.Expr, region: Region) -> sp.Basic:
    """With ``value`` for z, and each function that needs an angle written out in it."""
    if node.is_Atom:
        return value if node == z else node
    first, *rest = (
        (_in_angles(part, z, value, region) for part in node.args) if node.args else [None]
    )
    is_root = node.is_Pow and not node.exp.is_integer
    if ((is_root or isinstance(node, (sp.log, *_PARTS))) and not region.is_real(first)) and (
        (form := polar(first, region)) is not None and region.is_positive(form[0])
    ):
        r, theta = form
        if is_root:
            return r ** rest[0] * sp.exp(sp.I * rest[0] * principal(theta))
        return {
            sp.log: sp.log(r) + sp.I * principal(theta),
            sp.arg: principal(theta),
            sp.Abs: r,
            sp.re: r * sp.cos(theta),
            sp.im: r * sp.sin(theta),
            sp.conjugate: r * sp.exp(-sp.I * theta),
            sp.sign: sp.exp(sp.I * theta),
        }[type(node)]
    return node.func(first, *rest) if node.args else node


def by_unit_cells(goal: Goal) -> Proof | None:
    """Puts x = q + r, with q whole and 0 <= r < 1, for an x that runs past many steps."""
    steps = goal.expr.atoms(sp.floor, sp.ceiling, sp.frac, sp.Mod)
    for x, span in _variables(goal, "real"):
        if (span.high - span.low).is_infinite and any(step.has(x) for step in steps):
            q, r = sp.Dummy("q", integer=True), sp.Dummy("r", nonnegative=True)
            region = goal.region.with_span(q, Span(kind="integer"))
            region = region.with_span(r, Span(sp.S.Zero, sp.S.One, True)).at(x, q + r)
            return by("cell by cell", [goal.prove(goal.expr.subs(x, q + r), region, goal.is_claim)])
    return None


def by_relaxing(goal: Goal) -> Proof | None:
    """Lets integers be real numbers, for the sake of the arguments that need continuity."""
    counters, region = _variables(goal, "integer"), goal.region
    if not counters or region.facts or goal.expr.has(*_NEED_INTEGERS):
        return None
    reals = {n: sp.Dummy(n.name, real=True) for n, _ in counters}
    domain = {}
    for x, span in region.domain.items():
        span = span.substituted(reals)
        domain[reals.get(x, x)] = replace(span, kind="real") if x in reals else span
    return goal.prove(goal.expr.xreplace(reals), RuledRegion(domain))
