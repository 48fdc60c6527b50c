"""A claim in the form that the search and the prover work on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from vbbsym.checking.derivatives import antiderivative_sides, differentiated
from vbbsym.checking.domain import Domain, Span, domain_of
from vbbsym.checking.refute.landmarks import SWITCHES
from vbbsym.checking.tree import nodes as nodes

_GUARD_DIGITS = 3  # a Float that leaves this many digits unused was typed, not computed


Relation = Literal["=", "!=", ">", ">="]  # a < b is held as b > a


@dataclass(frozen=True)
class Order:
    """|lhs - rhs| <= C |scale| as ``variable`` tends to ``point`` within its range.

    The other symbols stay fixed, and C may depend on them. The point may be oo or -oo.
    """

    variable: sp.Symbol
    point: sp.Expr
    scale: sp.Expr


@dataclass(frozen=True)
class Claim:
    """lhs ``relation`` rhs on ``domain``, with derivatives taken and determinants written out."""

    lhs: sp.Expr
    rhs: sp.Expr
    domain: Domain
    rounded: dict[sp.Symbol, sp.Float]  # stand-ins for Floats whose exact value is unknown
    originals: dict[sp.Basic, sp.Basic]  # what the caller wrote for each other stand-in
    remarks: tuple[str, ...]  # what was assumed in reading it
    relation: Relation = "="
    order: Order | None = None  # only with "="; the sides then hold no O term
    # The sides for the search, if lhs and rhs have values at kinks where a derivative has none.
    given: tuple[sp.Expr, sp.Expr] | None = None

    @property
    def is_identity(self) -> bool:
        """Whether it says that the sides are exactly equal."""
        return self.relation == "=" and self.order is None

    @cached_property
    def gap(self) -> sp.Expr:
        """lhs - rhs."""
        return self.lhs - self.rhs


def claims(
    lhs: sp.Basic, rhs: sp.Basic, where: Mapping[sp.Symbol, Span], relation: Relation = "="
) -> Iterator[tuple[str, Claim]]:
    """One claim, or one for each entry of a matrix, with the entry's label."""
    if not lhs.is_Matrix:
        yield "", _claim(lhs, rhs, where, relation)
        return
    left, right = _explicit(lhs), _explicit(rhs)
    for i in range(left.rows):
        for j in range(left.cols):
            yield f"entry ({i}, {j}): ", _claim(left[i, j], right[i, j], where)


def _explicit(matrix: sp.Basic) -> sp.Matrix:
    if not all(sp.S(size).is_Integer for size in matrix.shape):
        raise ValueError(f"matrices must have a definite size, got shape {matrix.shape}")
    entries = {symbol: symbol.as_explicit() for symbol in matrix.atoms(sp.MatrixSymbol)}
    return sp.Matrix(matrix.xreplace(entries).doit() if entries else matrix.as_explicit())


def _claim(
    lhs: sp.Expr, rhs: sp.Expr, where: Mapping[sp.Symbol, Span], relation: Relation = "="
) -> Claim:
    both, approach = _without_order(sp.Tuple(lhs, rhs))
    kinds = {type(node) for node in nodes(both)}
    if any(map(is_wrapper, kinds)):
        both = both.replace(lambda node: is_wrapper(type(node)), lambda node: node.doit())
        kinds = {type(node) for node in nodes(both)}
    rounded: dict[sp.Symbol, sp.Float] = {}
    originals: dict[sp.Basic, sp.Basic] = {}
    remarks = []
    if sp.Float in kinds:
        both, rounded = _without_floats(both)
    if kinds & {sp.Determinant, sp.Trace, sp.UnevaluatedExpr}:
        both = _written_out(both)
    given = both[:2]
    if sp.Derivative in kinds:
        given = differentiated(both[:2], where, strict=True)
        both = (
            differentiated(both, where, strict=False) if both.has(*SWITCHES) else given + both[2:]
        )
    open_ended = {
        x for node in both.atoms(sp.Integral) for x, *ends in node.limits[-1:] if not ends
    }
    if len(open_ended) == 1 and (both[0] - both[1]).has(sp.Integral):
        if approach or relation != "=":
            raise ValueError("an indefinite integral can stand only in an identity; give it limits")
        both = given = antiderivative_sides(both[0], both[1], open_ended.pop(), where)
        remarks.append("up to a constant of integration")
    both += given
    if both.has(sp.Indexed, MatrixElement):
        both, originals = _without_indices(both)
        names = {original: name for name, original in originals.items()}
        for key in where:
            if isinstance(key, sp.Indexed) and key.base in names:
                raise ValueError(
                    f"{key} cannot have a range, since {key.base} stands for a whole sequence; "
                    f"declare its sign in the IndexedBase, or write a symbol for {key}"
                )
        where = {names.get(key, key): span.substituted(names) for key, span in where.items()}
    symbols = both.free_symbols - set(rounded)
    counters = _counters(both) & symbols
    remarks += [
        f"{n} taken as a whole number" for n in sorted(counters, key=str) if not n.is_integer
    ]
    remarks += ["Floats read as decimals"] * (sp.Float in kinds and not rounded)
    domain = domain_of(symbols, where, counters)
    order = Order(*both[2:5]) if approach else None
    if order and any(order.variable in span.parents for span in domain.values()):
        raise ValueError(f"no range may depend on {order.variable}, the variable of the O term")
    for_search = None if both[-2:] == both[:2] else (both[-2], both[-1])
    return Claim(
        both[0], both[1], domain, rounded, originals, tuple(remarks), relation, order, for_search
    )


def _without_order(both: sp.Tuple) -> tuple[sp.Tuple, bool]:
    """The sides without their O terms, followed by the fields of an ``Order`` if there were any."""
    terms = sorted(both.atoms(sp.Order), key=sp.default_sort_key)
    if not terms:
        return both, False
    approaches = {term.args[1:] for term in terms}
    if len(approaches) > 1 or len(terms[0].variables) != 1:
        raise ValueError(
            f"O terms must name one variable and one point, got {', '.join(map(str, terms))}; "
            "write them as O(x**2, (x, 0)) or O(1/x, (x, oo))"
        )
    marks = {term: sp.Dummy() for term in terms}
    marked = both.xreplace(marks)
    scales = [side.diff(marks[term]) * term.expr for side in marked for term in terms]
    if sp.Tuple(*scales).has(*marks.values(), sp.Sum, sp.Integral, sp.Derivative):
        raise ValueError(
            "an O term may be added, or multiplied by a factor, but not put inside a function; "
            "write f = g + O(h) or f = g*(1 + O(h))"
        )
    scales = list(dict.fromkeys(scale for scale in scales if scale != 0))
    scale = scales[0] if len(scales) == 1 else sp.Add(*map(sp.Abs, scales))
    bare = marked.xreplace(dict.fromkeys(marks.values(), sp.S.Zero))
    return sp.Tuple(*bare, *terms[0].args[1], scale), True


def is_wrapper(kind: type[sp.Basic]) -> bool:
    """Whether it is a class from outside SymPy that only holds a formula until ``doit``."""
    foreign = not (kind.__module__ or "sympy").startswith("sympy")
    return foreign and not issubclass(kind, sp.Function) and kind.doit is not sp.Basic.doit


def _without_floats(both: sp.Tuple) -> tuple[sp.Tuple, dict[sp.Symbol, sp.Float]]:
    """0.25 and 0.1 are the decimals that they show; 0.333333333333333 is only near something."""
    values, rounded = {}, {}
    for number in both.atoms(sp.Float):
        digits = max(int(number._prec * 0.301) - _GUARD_DIGITS, 1)
        decimal = sp.Rational(str(sp.Float(number, digits)))
        if sp.Float(decimal, precision=number._prec) == number:
            values[number] = decimal
        else:
            values[number] = sp.Dummy(positive=True) * sp.sign(number)
            rounded[abs(values[number])] = abs(number)
    return both.xreplace(values), rounded


def _written_out(both: sp.Tuple) -> sp.Tuple:
    both = both.replace(sp.UnevaluatedExpr, lambda inner: inner)
    both = both.replace(sp.Trace, lambda matrix: _explicit(matrix).trace())
    return both.replace(sp.Determinant, lambda matrix: _determinant(_explicit(matrix)))


def _determinant(matrix: sp.Matrix) -> sp.Expr:
    """By minors, which are shared and left unexpanded: SymPy's own methods simplify as they go."""
    minors: dict[tuple[int, ...], sp.Expr] = {(): sp.S.One}
    for row in range(matrix.rows):
        terms: dict[tuple[int, ...], list[sp.Expr]] = {}
        for columns, minor in minors.items():
            for column in set(range(matrix.cols)) - set(columns):
                sign = (-1) ** sum(other > column for other in columns)
                term = sp.Mul(sign, matrix[row, column], minor)
                terms.setdefault(tuple(sorted([*columns, column])), []).append(term)
        minors = {columns: sp.Add(*parts) for columns, parts in terms.items()}
    return next(iter(minors.values()))


def _without_indices(both: sp.Tuple) -> tuple[sp.Tuple, dict[sp.Basic, sp.Basic]]:
    """p[2] becomes a symbol; but if some p[k] is symbolic, then p becomes a function."""
    entries = sorted(both.atoms(sp.Indexed, MatrixElement), key=sp.default_sort_key)
    sequences = {e.args[0] for e in entries if not all(i.is_number for i in e.args[1:])}
    originals: dict[sp.Basic, sp.Basic] = {}

    def stand_in(entry: sp.Expr) -> sp.Expr:
        base, *indices = entry.args
        facts = {fact: True for fact, holds in entry.assumptions0.items() if holds}
        if base in sequences:
            function = sp.Function(f"{base}[]", **facts)
            originals[function] = base
            return function(*indices)
        originals[symbol := sp.Symbol(str(entry), **facts)] = entry
        return symbol

    return both.replace(lambda n: isinstance(n, sp.Indexed | MatrixElement), stand_in), originals


def _counters(both: sp.Tuple) -> set[sp.Symbol]:
    """The symbols that stand in the limits of sums and products, or as orders or indices."""
    counts: list[sp.Expr] = []
    for node in nodes(both):
        if isinstance(node, sp.Sum | sp.Product):
            counts += [high - low for _, low, high in node.limits]
        elif isinstance(node, sp.Derivative):
            counts += [order for _, order in node.variable_count]
        elif isinstance(node, AppliedUndef) and node.name.endswith("[]"):
            counts += node.args
    return {n for count in counts if count.is_polynomial() for n in count.free_symbols}
