"""Representatives for sums, products and integrals. Reversed limits follow Karr, as in SymPy."""

import sympy as sp

from vbbsym.checking.prove.algebra import linear_factors
from vbbsym.checking.prove.genericity import is_count, is_rarely_zero, is_regular
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import ZERO
from vbbsym.checking.prove.special import Rules, whole_part
from vbbsym.checking.prove.structure import NOT_FINITE, body, counting, inside, is_endless

_MOST_TERMS = 2000
_HIGHEST_DEGREE = 30


def _finite(node: sp.Expr, region: Region) -> sp.Expr | None:
    """Writes out a definite sum or product; otherwise peels terms off its end."""
    if is_endless(node):
        return _renamed(node)
    k, low, high = node.limits[-1]
    join, undo = (sp.Add, lambda t: -t) if isinstance(node, sp.Sum) else (sp.Mul, lambda t: 1 / t)

    def run(start: sp.Expr, count: int) -> sp.Expr:
        terms = [body(node, start + j) for j in range(min(count, 0), max(count, 0))]
        return join(*terms) if count >= 0 else undo(join(*terms))

    length = region.normal(high - low + 1)
    if length.is_Integer and abs(length) <= _MOST_TERMS:
        return run(low, int(length))
    closed = (_summed if isinstance(node, sp.Sum) else _multiplied)(node, region)
    if closed is not None or length.is_Integer:
        return closed
    shift, top = whole_part(high, region)
    if shift and not (ends := run(top + 1, shift)).has(*NOT_FINITE) and ends != 0:
        return join(node.func(body(node, k), (k, low, top)), ends)
    return _renamed(node)


def _faulhaber(term: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    if not term.is_polynomial(k):
        return None
    if any(p.has(k) and p.exp > _HIGHEST_DEGREE for p in term.atoms(sp.Pow)):
        return None
    return sp.Add(
        *(
            c * (sp.bernoulli(j + 1, high + 1) - sp.bernoulli(j + 1, low)) / (j + 1)
            for (j,), c in sp.Poly(term, k).terms()
        )
    )


def _summed(node: sp.Expr, region: Region) -> sp.Expr | None:
    k, low, high = node.limits[-1]
    return _faulhaber(body(node, k), k, low, high)


def _multiplied(node: sp.Expr, region: Region) -> sp.Expr | None:
    """Factor by factor, and each in terms of a product that starts at 1."""
    _, low, high = node.limits[-1]
    k, term, wider = inside(node, region)
    term, length = sp.powsimp(term, combine="exp", deep=True), high - low + 1
    if k not in term.free_symbols:
        return term**length
    base, exponent = term.as_base_exp()
    if k not in base.free_symbols:
        total = _faulhaber(exponent, k, low, high)
        return base**total if total is not None and is_rarely_zero(base, region) else None
    if term.is_rational_function(k) and (factors := linear_factors(term, k, wider)):
        lead, roots = factors
        rising = (sp.rf(low - root, length) ** m for root, m in roots.items())
        return lead**length * sp.Mul(*rising)
    if term.is_Mul:
        return sp.Mul(*(sp.Product(factor, (k, low, high)) for factor in term.args))
    if term.is_Pow and exponent.is_Integer:
        return sp.Product(base, (k, low, high)) ** exponent
    return _from_one(term, k, low, high, region)


def _from_one(
    term: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, region: Region
) -> sp.Expr | None:
    """For a term in q**(k + c) or q**(c - k): a quotient of two products over q**j."""
    indices = {p.exp for p in term.atoms(sp.Pow) if k in p.exp.free_symbols}
    if len(indices) != 1 or not (index := indices.pop()).is_integer or index.diff(k) ** 2 != 1:
        return None
    way = index.diff(k)
    first, last = (sp.expand(index.subs(k, end)) for end in (low, high)[::way])
    if index == k and first == 1:
        return None
    term = term.subs(k, sp.expand(way * (k - index.subs(k, 0))))
    term = term.replace(lambda p: p.is_Pow and p.exp.has(k), lambda p: p.base ** p.exp.expand())
    if first != 1:
        used = counting(region, k, sp.S.One if is_count(first - 1, region) else -sp.oo, sp.oo)
        if not (is_regular(term, used) and is_rarely_zero(term, used)):
            return None
    return sp.Product(term, (k, 1, last)) / (
        1 if first == 1 else sp.Product(term, (k, 1, first - 1))
    )


def _renamed(node: sp.Expr) -> sp.Expr | None:
    """With standard names for its bound variables."""
    *inner, (x, *ends) = node.limits
    depth = len(inner) + sum(
        len(n.limits) for n in node.function.atoms(sp.Sum, sp.Product, sp.Integral)
    )
    fact = {"real": x.is_real} if isinstance(node, sp.Integral) else {"integer": True}
    name = sp.Symbol(f"bound {depth}", **fact)
    if name == x or name in node.free_symbols or node.function.has(name):
        return None
    return node.func(body(node, name), (name, *ends))


def _integral(node: sp.Expr, region: Region) -> sp.Expr | None:
    _, low, high = node.limits[-1]
    if not is_endless(node) and region.signs(high - low) == ZERO:
        return sp.S.Zero
    return _renamed(node)


RULES: Rules = {sp.Sum: _finite, sp.Product: _finite, sp.Integral: _integral}
