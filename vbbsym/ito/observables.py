"""Which functions of the positions an observable holds. What is not understood is refused.

A statistic is a power sum p[k], or a Sum or Product of one function of x[i] over the particles.
"""

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym.ito.integrals import CORNERS
from vbbsym.ito.sums import POSITIONS, X, over_particles
from vbbsym.symbols import Omega, p

MAX_POWER = 200

_NOT_ANALYTIC = (sp.re, sp.im, sp.conjugate, sp.arg, *CORNERS)
_REMEDY = "write it in the power sums p[k], or in Sum(f(x[i]), (i, 1, N)) and the like Product"


def power_sums_in(expression: sp.Basic) -> set[sp.Indexed]:
    return {atom for atom in expression.atoms(sp.Indexed) if atom.base == p}


def power_of(power_sum: sp.Indexed) -> int:
    k = power_sum.indices[0]
    if len(power_sum.indices) > 1 or not k.is_Integer or abs(k) > MAX_POWER:
        raise ValueError(
            f"the k of p[k] must be a whole number from {-MAX_POWER} to {MAX_POWER}, "
            f"got {power_sum}"
        )
    return int(k)


def statistics_in(expression: sp.Basic) -> set[sp.Expr]:
    over_particles = {s for s in expression.atoms(sp.Sum, sp.Product) if s.has(POSITIONS)}
    return power_sums_in(expression) | over_particles


def term_of(statistic: sp.Expr) -> sp.Expr:
    """The function of X that the statistic sums or multiplies."""
    if isinstance(statistic, sp.Indexed):
        return X ** power_of(statistic)
    return statistic.function.xreplace({POSITIONS[statistic.variables[0]]: X})


def summed(function: sp.Expr, n: sp.Expr) -> sp.Expr:
    """The sum of a function of X over the particles, as p[k] where it is a power."""
    base, k = function.as_base_exp()
    return p[k] if base == X and k.is_Integer else over_particles(sp.Sum, function, n)


def with_our_positions(expression: sp.Expr, name: str) -> sp.Expr:
    """Any indexed x is the positions, and so is the letter in which the system is displayed."""
    bases = expression.atoms(sp.IndexedBase)
    return expression.xreplace({b: POSITIONS for b in bases if b.name in (POSITIONS.name, name)})


def in_statistics(observable: sp.Expr, n: sp.Expr, known: set[sp.Symbol]) -> sp.Expr:
    """``observable`` as a function of statistics alone. ``known`` are the system's symbols."""
    function = observable.replace(
        lambda e: isinstance(e, sp.Sum | sp.Product) and e.has(sp.Indexed),
        lambda e: _one_index_at_a_time(e, n, known),
    )
    statistics = statistics_in(function)
    rest = function.xreplace({s: sp.Dummy() for s in statistics})
    strangers = {a for a in rest.atoms(sp.Indexed) if a.base == POSITIONS or a.indices[0].is_Symbol}
    calls = rest.atoms(AppliedUndef)
    strangers |= {call for call in calls if call.name in (POSITIONS.name, p.name, Omega.name)}
    strangers -= known
    if not (statistics or observable.has(POSITIONS)):
        names = set(map(str, known))
        strangers |= {s for s in rest.free_symbols if str(s) not in names}
        strangers |= calls - known
    if strangers:
        raise ValueError(
            f"the observable holds {next(sp.ordered(strangers))}, which is no symmetric function "
            f"of the positions that is known here; {_REMEDY}, or list the particles with ito()"
        )
    return function


def _is_over_pairs(loop: sp.Sum | sp.Product, n: sp.Expr) -> bool:
    """Whether it runs over i < j or j < i."""
    if len(loop.limits) != 2:
        return False
    (_, *inner), (i, *outer) = loop.limits
    is_above = inner == [i + 1, n] and outer in ([1, n], [1, n - 1])
    is_below = inner == [1, i - 1] and outer in ([1, n], [2, n])
    return is_above or is_below


def _from_all_pairs(loop: sp.Sum | sp.Product, n: sp.Expr, known: set[sp.Symbol]) -> sp.Expr:
    """Half of the sum over all i and j, less its diagonal."""
    (j, *_), (i, *_) = loop.limits
    term = loop.function
    refusal = ValueError(
        f"cannot write {loop} in sums over single particles: it must be a sum whose term is "
        "symmetric in the two positions and multiplies out into functions of one; for any "
        "other, list the particles with ito()"
    )
    if isinstance(loop, sp.Product) or sp.expand(term - term.xreplace({i: j, j: i})) != 0:
        raise refusal
    try:
        whole = _one_index_at_a_time(sp.Sum(term, (j, 1, n), (i, 1, n)), n, known)
    except ValueError as error:
        raise refusal from error
    diagonal = _one_index_at_a_time(sp.Sum(term.xreplace({j: i}), (i, 1, n)), n, known)
    return (whole - diagonal) / 2


def _one_index_at_a_time(loop: sp.Sum | sp.Product, n: sp.Expr, known: set[sp.Symbol]) -> sp.Expr:
    if _is_over_pairs(loop, n):
        return _from_all_pairs(loop, n, known)
    result = loop.function
    for index, first, last in loop.limits:
        entries = {a for a in result.atoms(sp.Indexed) if index in a.free_symbols} - known
        if entries and all(a.base == p for a in entries) and (last - first).is_Integer:
            terms = (result.subs(index, first + k) for k in range(last - first + 1))
            result = (sp.Add if isinstance(loop, sp.Sum) else sp.Mul)(*terms)
        elif entries - {POSITIONS[index]}:
            raise ValueError(
                f"cannot tell what {next(sp.ordered(entries - {POSITIONS[index]}))} is in {loop}; "
                f"the positions are x[{index}]"
            )
        elif first in (0, 1) and sp.expand(last - first + 1 - n) == 0:
            result = _as_statistics(loop, result, index, n)
        elif entries:
            raise ValueError(f"{loop} must run over all the particles, from 1 to {n}")
        else:
            result = loop.func(result, (index, first, last)).doit(deep=False)
    return result


def _as_statistics(loop: sp.Expr, term: sp.Expr, index: sp.Symbol, n: sp.Expr) -> sp.Expr:
    inner = {s: sp.Dummy() for s in statistics_in(term) if index not in s.free_symbols}
    function = term.xreplace(inner).xreplace({POSITIONS[index]: X})

    def plain(part: sp.Expr) -> sp.Expr:
        if part.has(POSITIONS, p, *inner.values()):
            raise ValueError(f"the terms of {loop} tie several particles together; {_REMEDY}")
        return part

    if any(corner.has(X) for corner in function.atoms(sp.Piecewise)):
        raise ValueError(f"the terms of {loop} must be smooth in the positions")
    if index in function.free_symbols:
        raise ValueError(f"{loop} is not symmetric in the particles, since it holds {index} itself")
    if isinstance(loop, sp.Product):
        if not function.has(X):
            return term**n
        return over_particles(sp.Product, plain(function), n)
    # Multiplying out frees other particles and other sums from a polynomial such as (x - mean)**2.
    opened = function.replace(
        lambda e: (e.is_Mul or e.is_Pow and e.exp.is_positive) and e.has(X),
        lambda e: sp.expand_mul(sp.expand_multinomial(e, deep=False), deep=False),
    )
    # It also joins their denominators, which factoring parts again.
    pieces = (sp.factor(e) if e.has(POSITIONS) else e for e in sp.Add.make_args(opened))
    parts = (piece.as_independent(X, as_Add=False) for piece in pieces)
    total = sp.Add(*(c * (summed(plain(f), n) if f.has(X) else f * n) for c, f in parts))
    return total.xreplace({dummy: s for s, dummy in inner.items()})


def _written_out(expression: sp.Basic) -> sp.Basic:
    """From the outermost index inwards, since SymPy's ``doit`` stalls on the limits of i < j."""
    if not expression.has(sp.Sum, sp.Product) or not expression.has(POSITIONS, p):
        return expression
    if not isinstance(expression, sp.Sum | sp.Product):
        return expression.func(*map(_written_out, expression.args))
    *inner, (index, first, last) = expression.limits
    count = last - first + 1
    if not count.is_Integer or count < 0:
        return expression.doit()
    term = expression.func(expression.function, *inner) if inner else expression.function
    terms = (_written_out(term.subs(index, first + k)) for k in range(count))
    return (sp.Add if isinstance(expression, sp.Sum) else sp.Mul)(*terms)


def at_positions(observable: sp.Expr, positions: list[sp.Symbol]) -> sp.Expr:
    """``observable`` with these symbols for x[1], x[2], ... and in every statistic."""
    function = _written_out(observable)
    named = {POSITIONS[k]: x for k, x in enumerate(positions, start=1)}
    sums = {s: sum(x ** s.indices[0] for x in positions) for s in power_sums_in(function)}
    function = function.xreplace(named | sums)
    if function.has(POSITIONS):
        raise ValueError(
            f"in {observable}, the positions must be x[1] to x[{len(positions)}], one for each "
            "symbol that is listed"
        )
    return function


def require_analytic(observable: sp.Expr, complex_values: set[sp.Expr]) -> None:
    """Itô's lemma in one variable says nothing of |z| or conj(z) for a complex z."""
    for call in sp.ordered(observable.atoms(*_NOT_ANALYTIC)):
        if complex_values and call.has(*complex_values):
            raise ValueError(
                f"{call} is not analytic, and its argument may be complex; on the unit circle "
                "write conjugate(p[k]) as p[-k], and elsewhere declare the parameters real"
            )
