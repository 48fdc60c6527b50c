"""The signs that an expression can take on a region. Every answer is a superset of the truth."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import reduce

import sympy as sp
from flint import acb, fmpq_poly
from sympy.core.function import AppliedUndef

from vbbsym._core.precision import working_precision
from vbbsym.checking.domain import Span
from vbbsym.checking.prove.asymptotics import Approach
from vbbsym.checking.prove.genericity import BESSEL, REAL_ENTIRE
from vbbsym.checking.prove.polynomials import POLYNOMIALS
from vbbsym.checking.prove.region import Region, is_costly
from vbbsym.checking.prove.sign_sets import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Signs,
)
from vbbsym.checking.prove.smoothness import can_move, is_analytic
from vbbsym.checking.prove.structure import inside, is_below
from vbbsym.checking.prove.tower import Polynomial, Tower
from vbbsym.checking.refute import values
from vbbsym.checking.refute.program import program

_KEEP_SIGN = (
    sp.sinh,
    sp.tanh,
    sp.asinh,
    sp.atan,
    sp.erf,
    sp.erfi,
    sp.sign,
    sp.coth,
    sp.csch,
    sp.Si,
)
_POSITIVE_ON_REALS = (sp.exp, sp.cosh, sp.sech, sp.erfc)
_REAL_ON_REALS = (sp.floor, sp.ceiling, sp.Mod, sp.frac, sp.sinc, sp.acot, sp.atan2, sp.Max, sp.Min)
_ALWAYS_REAL = (sp.re, sp.im, sp.arg, AppliedUndef)
_RANGES = {  # of real functions, as (low, high, whether the ends are reached)
    sp.sin: (-1, 1, True),
    sp.cos: (-1, 1, True),
    sp.tanh: (-1, 1, False),
    sp.erf: (-1, 1, False),
    sp.erfc: (0, 2, False),
    sp.atan: (-sp.pi / 2, sp.pi / 2, False),
    sp.asin: (-sp.pi / 2, sp.pi / 2, True),
    sp.acos: (0, sp.pi, True),
    sp.arg: (-sp.pi, sp.pi, True),
}
_HARDEST_ROOTS = 4000  # degree times bits. Isolating close roots is slow, and cannot be interrupted
_DEEPEST_DERIVATIVE = 2
_derivatives_open = [0]


def signs_of(expr: sp.Expr, region: Region) -> Signs | None:
    """The possible signs, or None if ``expr`` is not known to be real."""
    if expr.is_Rational:
        return frozenset([int(sp.sign(expr))])
    if expr.is_Symbol:
        hole = ANY - ZERO if region.domain.get(expr, Span()).skips_zero else None
        return _meet(_assumed(expr), _by_ranges(expr, region), _from_facts(expr, region), hole)
    if expr.is_number and not is_costly(expr):
        with suppress(values.NoValue), working_precision(256):
            return frozenset([values.sign(program(expr)({}))])
    found = _meet(_by_structure(expr, region), _from_facts(expr, region))
    if found is not None and expr.is_Add and _is_fractional(expr):
        found -= ZERO
    if (found is not None and len(found) == 1) or not (expr.is_Add or expr.is_Mul):
        return found
    seen = _seen(expr, region)
    if seen is None or (found is not None and seen >= found - ZERO and len(seen - ZERO) == 2):
        return found
    if expr.is_Add:
        found = _meet(found, _by_ranges(expr, region))
    if found is None or len(found) > 1:
        with suppress(ZeroDivisionError, OverflowError):
            found = _meet(found, _by_factors(expr, region))
    if found is not None and found >= ANY - ZERO and len(seen) == 1 and expr.is_Add:
        found = _meet(found, _by_monotony(expr, region))
    return found


def _is_fractional(expr: sp.Expr) -> bool:
    """Whether it is a multiple of an integer plus a proper fraction, as 2*n + 1 is."""
    constant, rest = expr.as_coeff_Add()
    content, whole = rest.as_content_primitive()
    return bool(whole.is_integer and not (constant / content).is_integer)


def _meet(*answers: Signs | None) -> Signs | None:
    known = [answer for answer in answers if answer is not None]
    return frozenset.intersection(*known) if known else None


def _product(factors: Iterable[Signs | None]) -> Signs | None:
    result = POSITIVE
    for factor in factors:
        if factor is None:
            return None
        result = frozenset(a * b for a in result for b in factor)
    return result


def _raised(base: Signs | None, n: int) -> Signs | None:
    return base and frozenset(sign ** abs(n) for sign in base if sign or n > 0)


def _sum(a: Signs, b: Signs) -> Signs:
    if (1 in a and -1 in b) or (-1 in a and 1 in b):
        return ANY
    return frozenset(x or y for x in a for y in b)


def _assumed(expr: sp.Expr) -> Signs | None:
    facts = [(-1, expr.is_extended_negative), (0, expr.is_zero), (1, expr.is_extended_positive)]
    return (
        frozenset(sign for sign, holds in facts if holds is not False)
        if expr.is_extended_real
        else None
    )


def _seen(expr: sp.Expr, region: Region) -> set[int] | None:
    """The signs at sample points, or None if one of the values is not real."""
    if is_costly(expr):
        return set()
    balls = [acb(value) for value in region.sampled(expr)]
    if not all(ball.imag.contains(0) for ball in balls):
        return None
    return {(ball.real > 0) - (ball.real < 0) for ball in balls}


def _from_facts(expr: sp.Expr, region: Region) -> Signs | None:
    found = []
    for fact, possible in region.facts.items():
        ratio = sp.S.One if fact == expr else None
        if (
            ratio is None
            and fact.free_symbols == expr.free_symbols
            and (expr.is_Add or expr.is_Mul)
        ):
            ratio = sp.cancel(expr / fact)
        if ratio is not None and ratio.is_Rational:
            found.append(_product([possible, signs_of(ratio, region)]))
    return _meet(*found)


def _by_structure(expr: sp.Expr, region: Region) -> Signs | None:
    if isinstance(expr, _ALWAYS_REAL):
        return _assumed(expr)
    if isinstance(expr, sp.Abs | sp.Heaviside | sp.KroneckerDelta):
        inner = region.signs(expr.args[0]) if isinstance(expr, sp.Abs) else None
        if isinstance(expr, sp.Heaviside) and not expr.args[1].is_nonnegative:
            return None
        return NONNEGATIVE if inner is None else _raised(inner, 2)
    if isinstance(expr, sp.Sum | sp.Product | sp.Integral):
        return _of_binder(expr, region)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function):
        return None
    if not all(isinstance(part, sp.Expr) for part in expr.args):
        return None
    parts = [region.signs(part) for part in expr.args]
    known = [part for part in parts if part is not None]
    if not known or len(known) < len(parts):
        return None
    if expr.is_Add:
        return reduce(_sum, known)
    if expr.is_Mul:
        return _product(known)
    if expr.is_Pow:
        return _of_power(expr.exp, *known)
    return _of_function(expr, known, region)


def _of_binder(node: sp.Expr, region: Region) -> Signs | None:
    _, low, high = node.limits[-1]
    _, term, wider = inside(node, region)
    if (signs := wider.signs(term)) is None:
        return None
    if isinstance(node, sp.Product):
        return (POSITIVE if signs == POSITIVE else ANY) | (ZERO if node.has(sp.oo) else POSITIVE)
    if isinstance(node, sp.Integral):
        if not all(end.is_infinite or region.is_real(end) for end in (low, high)):
            return None
        length = POSITIVE if is_below(low, high, region) else region.signs(high - low)
    else:
        length = POSITIVE if is_below(low, high + 1, region) else region.signs(high - low + 1)
    return ANY if {-1, 1} <= signs or length is None else _product([signs, length])


def _of_power(exponent: sp.Expr, base: Signs, exponents: Signs) -> Signs | None:
    if exponent.is_Integer:
        return _raised(base, int(exponent))
    if base <= NONNEGATIVE:
        return POSITIVE | (base if 1 in exponents else POSITIVE)
    return (NONNEGATIVE if exponent.is_even else ANY - ZERO | base) if exponent.is_integer else None


def _of_function(expr: sp.Expr, parts: list[Signs], region: Region) -> Signs | None:
    u, inner = expr.args[0], parts[0]
    if isinstance(expr, _KEEP_SIGN):
        return inner
    if isinstance(expr, _POSITIVE_ON_REALS):
        return POSITIVE
    if isinstance(expr, _REAL_ON_REALS):
        return (
            NONNEGATIVE
            if all(p <= NONNEGATIVE for p in parts) and not isinstance(expr, sp.sinc)
            else ANY
        )
    if isinstance(expr, sp.log) and inner <= NONNEGATIVE and len(parts) == 1:
        return region.signs(u - 1)
    if isinstance(expr, sp.sin | sp.cos):
        return _of_sine(u / sp.pi + (sp.S.Half if isinstance(expr, sp.cos) else 0), region)
    if isinstance(expr, sp.tan | sp.cot):
        return _product([region.signs(sp.sin(u)), region.signs(sp.cos(u))])
    if isinstance(expr, sp.sec | sp.csc):
        return _raised(region.signs((sp.cos if isinstance(expr, sp.sec) else sp.sin)(u)), -1)
    if isinstance(expr, sp.asin | sp.atanh | sp.acos) and region.has_signs(1 - u**2, NONNEGATIVE):
        return region.signs(1 - u) if isinstance(expr, sp.acos) else inner
    if isinstance(expr, sp.acosh) and region.has_signs(u - 1, NONNEGATIVE):
        return region.signs(u - 1)
    if isinstance(expr, sp.gamma | sp.factorial):  # elsewhere it has poles, where 1/gamma is zero
        return POSITIVE if region.is_positive(u + int(isinstance(expr, sp.factorial))) else None
    if isinstance(expr, sp.LambertW) and len(parts) == 1 and inner <= NONNEGATIVE:
        return inner
    return _of_special(expr, parts, region)


def _of_special(call: sp.Expr, parts: list[Signs], region: Region) -> Signs | None:
    """For real arguments."""
    s, z = call.args[0], call.args[-1]
    if isinstance(call, sp.beta | sp.binomial | sp.RisingFactorial | sp.catalan | sp.harmonic):
        other = region.rewrite(call)
        return None if isinstance(other, type(call)) else region.signs(other)
    if isinstance(call, sp.elliptic_k | sp.elliptic_e) and len(parts) == 1:
        return POSITIVE if region.has_signs(1 - z, NONNEGATIVE) else None
    if isinstance(call, sp.zeta) and len(parts) == 1:
        return POSITIVE if region.is_positive(z - 1) else ANY
    if isinstance(call, sp.polygamma) and s.is_Integer and s >= 0:
        return frozenset([(-1) ** int(s + 1)]) if s > 0 and parts[-1] == POSITIVE else ANY
    if isinstance(call, sp.polylog) and region.is_positive(1 - z):
        return parts[-1] if parts[0] == POSITIVE else ANY
    if isinstance(call, (*REAL_ENTIRE, sp.Ei)) or isinstance(call, POLYNOMIALS) and s.is_integer:
        return ANY
    if parts[-1] != POSITIVE:
        return ANY if isinstance(call, sp.besselj | sp.besseli) and s.is_integer else None
    if isinstance(call, sp.besselk | sp.uppergamma | sp.expint):
        return POSITIVE
    if isinstance(call, sp.besseli) and region.is_positive(s + 1):
        return POSITIVE
    return ANY if isinstance(call, (*BESSEL, sp.loggamma, sp.lowergamma, sp.Ci, sp.Chi)) else None


def _sampled_floor(u: sp.Expr, region: Region) -> int | None:
    samples = region.sampled(u, 1)
    return int(values.midpoint(samples[0]).floor()) if samples else None


def _of_sine(turns: sp.Expr, region: Region) -> Signs:
    """The signs of sin(pi*turns)."""
    if (k := _sampled_floor(turns, region)) is not None:
        margins = [region.signs(turns - k), region.signs(k + 1 - turns)]
        if all(margin is not None and margin <= NONNEGATIVE for margin in margins):
            return _product([*margins, NEGATIVE if k % 2 else POSITIVE]) or ANY
    return ANY


def floor_on(u: sp.Expr, region: Region) -> sp.Expr | None:
    """floor(u), if that is provably one number on the whole region."""
    k = _sampled_floor(u, region)
    if k is not None and region.has_signs(u - k, NONNEGATIVE) and region.is_positive(k + 1 - u):
        return sp.Integer(k)
    return None


def _by_factors(expr: sp.Expr, region: Region) -> Signs | None:
    tower = region.tower(expr)
    constant, factors = tower.factors(tower.fraction(expr))

    def of_factor(factor: Polynomial) -> Signs | None:
        plain = tower.expression(factor)
        found = _by_ranges(expr, region) if plain == expr else region.signs(plain)
        if found is not None and len(found) > 1:
            found = _meet(found, _by_norm(tower, factor, region))
        return found

    found = _product([signs_of(constant, region), *(_raised(of_factor(f), k) for f, k in factors)])
    if found is not None and region.has_vanishing_power(expr):
        return found | ZERO
    return found


def _by_norm(tower: Tower, factor: Polynomial, region: Region) -> Signs | None:
    """a + b has the sign of the larger term. If b is a square root, a**2 - b**2 is simpler."""
    split = tower.over_top_radical(factor)
    if split is None or len(split[0]) != 2 or split[0][0] == 0:
        return None
    a, b, norm = (region.signs(part) for part in (*split[0], split[1]))
    if a is None or b is None or norm is None:
        return None
    ties = _sum(a, b) if 0 in norm else frozenset()
    if _product([a, b]) <= NONPOSITIVE:  # type: ignore[operator]
        ties &= ZERO
    return (
        (a - ZERO if 1 in norm else frozenset()) | (b - ZERO if -1 in norm else frozenset()) | ties
    )


def _by_monotony(expr: sp.Expr, region: Region) -> Signs | None:
    """A monotone function has the sign of its value at the end where it is nearest to zero."""
    if _derivatives_open[0] >= _DEEPEST_DERIVATIVE:
        return None
    _derivatives_open[0] += 1
    try:
        for x in [x for x in region.domain if expr.has(x) and can_move(x, region)][::-1]:
            span, slope = region.domain[x], region.signs(expr.diff(x))
            if slope not in (POSITIVE, NEGATIVE) or not is_analytic(expr, region, {x}):
                continue
            for end, side in [(span.low, 1), (span.high, -1)]:
                value = None if end.is_infinite else Approach(x, end, side, region).limit(expr)
                away = frozenset(side * sign for sign in slope)
                if value is not None and region.has_signs(value, away | ZERO):
                    return away | (ZERO if end in span.closed_ends else frozenset())
        return None
    finally:
        _derivatives_open[0] -= 1


def _by_ranges(expr: sp.Expr, region: Region) -> Signs | None:
    """Takes ``expr`` as a rational function of variables and calls that each lie in a range."""
    spans: dict[sp.Symbol, Span] = {}
    names: dict[sp.Expr, sp.Symbol] = {}

    def abstract(node: sp.Expr) -> sp.Expr:
        if node.is_Number:
            return node
        if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
            return node.func(*map(abstract, node.args))
        if node not in names:
            span = region.domain.get(node) if node.is_Symbol else _range(node, region)
            if span is None or span.kind == "complex":
                raise LookupError
            ends = abstract(span.low), abstract(span.high)
            names[node] = sp.Symbol(f"v{len(names)}")
            spans[names[node]] = Span(*ends, span.low_closed, span.high_closed)
        return names[node]

    try:
        found = _of_rational(plain := abstract(expr), spans, frozenset())
        # An integer's range may be empty, and then its far end misleads.
        counts = [
            name
            for node, name in names.items()
            if node.is_integer and spans[name].high.free_symbols
        ]
        if len(found) > 1 and counts:
            spans |= {n: replace(spans[n], high=sp.oo, high_closed=False) for n in counts}
            found &= _of_rational(plain, spans, frozenset())
        return found
    except (LookupError, ZeroDivisionError):
        return None


def _range(call: sp.Expr, region: Region) -> Span | None:
    if call.is_number and not is_costly(call):
        with suppress(values.NoValue), working_precision(64):
            ball = acb(values.real(program(call)({}))).real
            ends = (values.to_sympy(values.midpoint(end)) for end in (ball.lower(), ball.upper()))
            low, high = ends
            return Span(
                low - abs(low) / 2**50 - sp.S(2) ** -200, high + abs(high) / 2**50 + sp.S(2) ** -200
            )
    possible = region.signs(call)
    if possible is None:
        return None
    low, high, closed = _RANGES.get(type(call), (-sp.oo, sp.oo, False))
    if isinstance(call, sp.sin | sp.cos):
        partner = sp.cos if isinstance(call, sp.sin) else sp.sin
        closed = not region.keeps_sign(partner(call.args[0]))
    span = Span(sp.S(low), sp.S(high), closed, closed)
    if isinstance(call, sp.cos) and closed:  # it is 1 or -1 only where these vanish
        bottom, top = (not region.keeps_sign(f(call.args[0] / 2)) for f in (sp.cos, sp.sin))
        span = Span(span.low, span.high, bottom, top)
    if isinstance(call, sp.cosh):
        return Span(sp.S.One, sp.oo, not region.keeps_sign(call.args[0]))
    span = _beside(span, sp.S.Zero, possible)
    if isinstance(call, sp.exp):
        return _beside(span, sp.S.One, region.signs(call.exp))
    if call.is_Pow and region.has_signs(call.base, NONNEGATIVE):
        return _beside(span, sp.S.One, _product(map(region.signs, [call.exp, call.base - 1])))
    return span


def _beside(span: Span, level: sp.Expr, possible: Signs | None) -> Span:
    """``span`` narrowed by the signs of value - level."""
    if possible is not None and possible <= NONNEGATIVE:
        return Span(level, span.high, 0 in possible, span.high_closed)
    if possible is not None and possible <= NONPOSITIVE:
        return Span(span.low, level, span.low_closed, 0 in possible)
    return span


def _of_rational(expr: sp.Expr, spans: dict[sp.Symbol, Span], positive: frozenset) -> Signs:
    """Maps the last variable's range onto (0, oo), and looks at its closed ends apart."""
    if expr.has(sp.zoo, sp.nan):
        return ANY
    if not spans:
        tower = Tower([expr], lambda node: node)
        constant, factors = tower.factors(tower.fraction(expr))
        known = [None] + [kernel in positive for kernel in tower.kernels]
        parts = [_raised(_of_polynomial(factor, known), k) for factor, k in factors]
        return _product([frozenset([int(sp.sign(constant))]), *parts]) or ANY
    *rest, (x, span) = spans.items()
    if not expr.has(x) or (span.low.is_infinite and span.high.is_infinite):
        return _of_rational(expr, dict(rest), positive)
    if span.low.is_infinite or span.high.is_infinite:
        inside = span.high - x if span.low.is_infinite else span.low + x
    else:
        inside = (span.low + span.high * x) / (1 + x)
    found = _of_rational(expr.xreplace({x: inside}), dict(rest), positive | {x})
    for end in span.closed_ends:
        if found != ANY:
            found |= _of_rational(expr.xreplace({x: end}), dict(rest), positive)
    return found


def _of_polynomial(factor: Polynomial, positive: list) -> Signs:
    """An irreducible polynomial, whose variables are positive or else any real number."""
    terms = list(factor.terms())
    signs = frozenset(1 if c > 0 else -1 for _, c in terms)
    loose = [[n for n, known in zip(row, positive, strict=True) if not known] for row, _ in terms]
    if len(signs) == 1 and all(n % 2 == 0 for row in loose for n in row):
        return signs | ZERO if all(map(any, loose)) else signs
    used = [j for j, degree in enumerate(factor.degrees()) if degree > 0]
    if len(used) == 1 and len(terms) > 1:
        coefficients = {int(powers[used[0]]): c for powers, c in terms}
        line = fmpq_poly([coefficients.get(n, 0) for n in range(max(coefficients) + 1)])
        if line.degree() * line.numer().height_bits() < _HARDEST_ROOTS:
            roots = [root.real for root, _ in line.complex_roots() if root.imag.contains(0)]
            if all(positive[used[0]] and root < 0 for root in roots):
                return POSITIVE if line(1) > 0 else NEGATIVE
    return ANY
