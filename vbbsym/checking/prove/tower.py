"""The normal form: a quotient of polynomials in a tower of generators, modulo their relations.

All powers, exponentials and trigonometric functions arrive as ``Exp(exponent)``. Linear algebra
on the exponents picks as few generators as will express them: a root of unity, radicals with
g**q = base, pairs with cos**2 + sin**2 = 1, and free exponentials. Anything else is a generator
of its own. A numerator of zero is a proof; any other numerator may still vanish.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, reduce
from itertools import compress
from typing import Any, TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpz_poly

Polynomial: TypeAlias = Any  # an fmpq_mpoly
Fraction: TypeAlias = tuple[Polynomial, Polynomial]
Rewrite = Callable[[sp.Expr], sp.Expr]

_HIGHEST_ORDER = 5000  # of a root of unity
_HIGHEST_POWER = 20_000


class Exp(sp.Function):
    """exp, which SymPy leaves alone."""


class Log(sp.Function):
    """The principal logarithm, which SymPy leaves alone."""


@dataclass(frozen=True)
class _Axis:
    """exp(exponent * unit), which generates all the exponentials in its direction."""

    kind: str  # "unity", "radical", "parity", "circle" or "free"
    exponent: Callable[[], sp.Expr]  # built on demand, since most proofs never need it
    unit: fmpq
    base: sp.Expr | None = None  # of a radical


class Tower:
    """A field that holds ``exprs``. ``rewrite`` takes a function one step nearer normal form."""

    def __init__(self, exprs: Iterable[sp.Expr], rewrite: Rewrite) -> None:
        self._rewrite = rewrite
        self._seen: set[sp.Expr] = set()
        self._exponentials: list[sp.Expr] = []
        self.kernels: list[sp.Expr] = []
        for expr in exprs:
            self._collect(expr)
        self.kernels.sort(key=sp.default_sort_key)
        self._axes = [_Axis("unity", lambda: sp.I * sp.pi, fmpq(1, 2))]
        self._powers: dict[sp.Expr, dict[int, int]] = {}
        if self._exponentials:
            self._axes, self._powers = _axes(self._exponentials, rewrite)
        self._build()

    @property
    def kinds(self) -> set[str]:
        """The kinds of generator in it, beside the symbols and the roots of unity."""
        return {axis.kind for axis in self._axes[1:]}

    def _collect(self, node: sp.Expr) -> None:
        if node in self._seen or node.is_Rational or node is sp.I:
            return
        self._seen.add(node)
        if _is_arithmetic(node):
            for part in node.args:
                self._collect(part)
        elif isinstance(node, Exp):
            self._exponentials.append(node)
            for logarithm in _logarithms(node.args[0], self._rewrite):
                self._collect(logarithm.args[0])  # it may become a radicand
        elif (rewritten := self._rewrite(node)) != node:
            self._collect(rewritten)
        elif node in (sp.nan, sp.zoo, sp.oo, -sp.oo) or isinstance(node, sp.AccumBounds | sp.Float):
            raise ZeroDivisionError
        else:
            self.kernels.append(node)

    def _build(self) -> None:
        # In the lexicographic order each relation's leading term is a power of its own generator.
        axes = self._axes
        self._radicals = [j for j, axis in enumerate(axes) if axis.kind == "radical"][::-1]
        circles = [j for j, axis in enumerate(axes) if axis.kind == "circle"]
        others = [j for j in range(len(axes)) if j not in self._radicals]
        sines = [("sin", j) for j in circles]
        self._slots: list[Any] = [*self._radicals, *sines, *others, *self.kernels]
        self._ring = fmpq_mpoly_ctx.get(("g", len(self._slots)), "lex")
        self._gens = dict(zip(self._slots, self._ring.gens(), strict=True))
        self._one = self._ring.constant(1)
        self._order = 2 * int(axes[0].unit.q)
        cyclotomic = enumerate(fmpz_poly.cyclotomic(self._order).coeffs())
        self._relations: dict[int, Polynomial] = {
            0: sum(c * self._gens[0] ** k for k, c in cyclotomic if c)
        }
        self._i = self._gens[0] ** (self._order // 4) % self._relations[0]
        for j, axis in enumerate(axes):
            if axis.kind == "circle":
                self._relations[j] = self._gens["sin", j] ** 2 + self._gens[j] ** 2 - 1
            elif axis.kind == "parity":
                self._relations[j] = self._gens[j] ** (2 * axis.unit.q) - 1
        self._fractions: dict[sp.Expr, Fraction] = {sp.I: (self._i, self._one)}
        self._fractions |= {kernel: (self._gens[kernel], self._one) for kernel in self.kernels}
        self._scales: dict[int, Polynomial] = {}
        self._plain = cache(self._generator)

    def _radical(self, j: int) -> Fraction:
        """Its generator is the root times the radicand's denominator, so the relation is monic."""
        if j not in self._scales:
            q = self._axes[j].unit.q
            above, below = self.fraction(self._axes[j].base)
            self._relations = {j: self._gens[j] ** q - above * below ** (q - 1), **self._relations}
            self._scales[j] = below
        return self._gens[j], self._scales[j]

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        """``polynomial`` modulo the relations."""
        for relation in self._relations.values():
            polynomial %= relation
        return polynomial

    def fraction(self, node: sp.Expr) -> Fraction:
        """A numerator and a denominator. The latter is not zero where ``node`` is defined."""
        if node not in self._fractions:
            self._fractions[node] = self._convert(node)
        return self._fractions[node]

    def _convert(self, node: sp.Expr) -> Fraction:
        if node.is_Rational:
            return self._one * fmpq(node.p, node.q), self._one
        if node.is_Add:
            return reduce(self._add, map(self.fraction, node.args))
        if node.is_Mul:
            return reduce(self._multiply, map(self.fraction, node.args))
        if _is_arithmetic(node):
            return self._power(self.fraction(node.base), int(node.exp))
        if isinstance(node, Exp):
            factors = [self._axis_power(j, n) for j, n in self._powers[node].items()]
            return reduce(self._multiply, factors, (self._one, self._one))
        return self.fraction(self._rewrite(node))

    def _axis_power(self, j: int, n: int) -> Fraction:
        axis, generator = self._axes[j], self._gens[j]
        if axis.kind in ("unity", "parity"):
            n %= 2 * int(axis.unit.q)
        elif axis.kind == "circle":
            generator, n = generator + (1 if n > 0 else -1) * self._i * self._gens["sin", j], abs(n)
        return self._power(
            self._radical(j) if axis.kind == "radical" else (generator, self._one), n
        )

    def _add(self, a: Fraction, b: Fraction) -> Fraction:
        if a[1].is_one() and b[1].is_one():
            return a[0] + b[0], a[1]
        common = a[1].gcd(b[1])
        left, right = b[1] / common, a[1] / common
        return self._lowest(a[0] * left + b[0] * right, a[1] * left)

    def _multiply(self, a: Fraction, b: Fraction) -> Fraction:
        return self._lowest(a[0] * b[0], a[1] * b[1])

    def _power(self, a: Fraction, n: int) -> Fraction:
        if n < 0:
            return self._power(self._lowest(a[1], a[0]), -n)
        if n > _HIGHEST_POWER:
            raise OverflowError
        if n < 2:
            return a if n else (self._one, self._one)
        half = self._power(a, n // 2)
        square = self._multiply(half, half)
        return self._multiply(square, a) if n % 2 else square

    def _lowest(self, above: Polynomial, below: Polynomial) -> Fraction:
        if below.is_one():
            return self.reduced(above), below
        if below.is_zero():
            raise ZeroDivisionError
        common = above.gcd(below)
        above, below = self.reduced(above / common), self.reduced(below / common)
        if len(below) == 1 and (turns := below.degrees()[self._slots.index(0)]):
            unit = self._gens[0] ** (self._order - turns)  # 1/i is -i
            above, below = self.reduced(above * unit), self.reduced(below * unit)
        lead = below.leading_coefficient()
        return above / lead, below / lead

    def expression(self, polynomial: Polynomial) -> sp.Expr:
        """``polynomial`` in SymPy's ordinary functions."""
        return sp.Add(*(self._term(powers, c) for powers, c in polynomial.terms()))

    def _term(self, powers: tuple, coefficient: fmpq) -> sp.Expr:
        factors = [self._plain(i) ** int(n) for i, n in enumerate(powers) if n]
        return sp.Mul(_rational(coefficient), *factors)

    def quotient(self, fraction: Fraction) -> sp.Expr:
        """``fraction`` in SymPy's ordinary functions."""
        return self.expression(fraction[0]) / self.expression(fraction[1])

    def _generator(self, index: int) -> sp.Expr:
        slot = self._slots[index]
        if isinstance(slot, sp.Basic):
            return sp.log(slot.args[0]) if isinstance(slot, Log) else slot
        axis = self._axes[slot[1] if isinstance(slot, tuple) else slot]
        if axis.kind == "radical":
            return axis.base ** _rational(axis.unit) * self.expression(self._radical(slot)[1])
        exponent = axis.exponent() * _rational(axis.unit)
        if axis.kind == "circle":
            angle = sp.expand_mul(exponent / sp.I)
            return sp.sin(angle) if isinstance(slot, tuple) else sp.cos(angle)
        return sp.exp(exponent)

    def factors(self, fraction: Fraction) -> tuple[sp.Expr, list[tuple[Polynomial, int]]]:
        """The rational content and the irreducible factors, those below with negative powers."""
        (top, above), (bottom, below) = (part.factor() for part in fraction)
        powers = [(f, int(n)) for f, n in above] + [(f, -int(n)) for f, n in below]
        return _rational(fmpq(top) / bottom), powers

    def over_top_radical(self, polynomial: Polynomial) -> tuple[list[sp.Expr], sp.Expr] | None:
        """Its terms in g**0 to g**(q - 1), for its outermost radical g, and its norm over g."""
        for index, j in enumerate(self._radicals):
            if polynomial.degrees()[index] > 0:
                rows: list[dict] = [{} for _ in range(int(self._axes[j].unit.q))]
                for powers, coefficient in polynomial.terms():
                    rows[powers[index]][powers] = coefficient
                norm = self.reduced(self._relations[j].resultant(polynomial, index))
                parts = [self.expression(self._ring.from_dict(row)) for row in rows]
                return parts, self.expression(norm)
        return None

    def varying(self, x: sp.Symbol) -> list[bool]:
        """For each generator, whether it depends on x."""
        return [x in self._plain(i).free_symbols for i in range(len(self._slots))]

    def eliminated(self, polynomial: Polynomial) -> Polynomial:
        """A multiple of ``polynomial`` that is free of radicals and of roots of unity."""
        for j, relation in self._relations.items():
            index = self._slots.index(j)
            if self._axes[j].kind != "circle" and polynomial.degrees()[index] > 0:
                polynomial = self.reduced(relation.resultant(polynomial, index))
        return polynomial

    def split_by_i(self, fraction: Fraction) -> tuple[Fraction, Fraction]:
        """The part that is free of roots of unity, and the rest."""
        plain = fraction[0].subs({self._slots.index(0): 0})
        return (plain, fraction[1]), (fraction[0] - plain, fraction[1])

    def split_by_integers(self, fraction: Fraction) -> list[Fraction]:
        """Its terms, grouped by their powers of integer symbols; nothing if they are all alike."""
        counts = [isinstance(s, sp.Basic) and bool(s.is_integer) for s in self._slots]
        groups: dict[tuple, dict] = {}
        for powers, c in fraction[0].terms() if any(counts) else ():
            groups.setdefault(tuple(compress(powers, counts)), {})[powers] = c
        parts = [(self._ring.from_dict(groups[key]), fraction[1]) for key in sorted(groups)]
        return parts if len(parts) > 1 else []

    def half_turns(self, fraction: Fraction) -> Iterator[Fraction]:
        """Its terms that are i*pi times an integer."""
        if fraction[1].is_one() and sp.pi in self._gens:
            turn = self._i * self._gens[sp.pi]
            for powers in (fraction[0] // turn).monoms():
                slots = [slot for slot, n in zip(self._slots, powers, strict=True) if n]
                if slots and all(isinstance(s, sp.Basic) and s.is_integer for s in slots):
                    yield turn * self._ring.term(exp_vec=powers), self._one


def _is_arithmetic(node: sp.Expr) -> bool:
    return node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)


def _rational(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


def _logarithms(node: sp.Expr, rewrite: Rewrite) -> Iterator[sp.Expr]:
    if _is_arithmetic(node):
        for part in node.args:
            yield from _logarithms(part, rewrite)
    elif isinstance(node, Log):
        yield node
    elif not (node.is_Atom or isinstance(node, Exp)) and rewrite(node) != node:
        yield from _logarithms(rewrite(node), rewrite)


def _depth(node: sp.Expr) -> int:
    return 1 + max(map(_depth, node.args), default=0)


def _axes(exponentials: list[sp.Expr], rewrite: Rewrite) -> tuple[list[_Axis], dict]:
    """Generators for ``exponentials``, and the power of each generator in each of them."""
    exponentials = sorted(exponentials, key=lambda e: (_depth(e), sp.default_sort_key(e)))
    inner = Tower([sp.pi, *(e.args[0] for e in exponentials)], rewrite)
    halves = [inner.split_by_i(inner.fraction(e.args[0])) for e in exponentials]
    reached = {log for e in exponentials for log in _logarithms(e.args[0], rewrite)}
    logarithms = sorted((k for k in inner.kernels if k in reached), key=_depth)
    # Directions with a known relation come first, so that elimination chooses them.
    columns = [("unity", None, inner.fraction(sp.I * sp.pi))]
    columns += [("radical", log.args[0], inner.fraction(log)) for log in logarithms]
    columns += [("parity", None, turn) for _, rest in halves for turn in inner.half_turns(rest)]
    # A term that counts with an integer has its own direction, so that shifts give constant ratios.
    columns += [
        (kind, None, part)
        for pair in halves
        for kind, half in zip(("free", "circle"), pair, strict=True)
        for part in inner.split_by_integers(half)
    ]
    first = len(columns)
    columns += [
        (k, None, half) for pair in halves for k, half in zip(("free", "circle"), pair, strict=True)
    ]
    axes: list[_Axis] = []
    powers: dict[sp.Expr, dict[int, int]] = {e: {} for e in exponentials}
    for pivot, row in _echelon([column[2] for column in columns], inner):
        kind, base, direction = columns[pivot]
        shares = [row[j] + row[j + 1] for j in range(first, len(row), 2)]
        if kind == "unity" or any(shares):
            unit = _unit(kind, shares, direction)
            axes.append(_Axis(kind, lambda d=direction: inner.quotient(d), unit, base))  # type: ignore[misc]
            for exponential, share in zip(exponentials, shares, strict=True):
                if share:
                    powers[exponential][len(axes) - 1] = int((share / unit).p)
    return axes, powers


def _echelon(columns: list[Fraction], tower: Tower) -> Iterator[tuple[int, list[fmpq]]]:
    """Each column that is independent of those before it, with its share in every column."""
    common = reduce(lambda a, b: a * (b / a.gcd(b)), (below for _, below in columns))
    vectors = [tower.reduced(above * (common / below)).to_dict() for above, below in columns]
    monomials = sorted({monomial for vector in vectors for monomial in vector})
    matrix, rank = fmpq_mat([[v.get(m, 0) for v in vectors] for m in monomials]).rref()
    for row in matrix.tolist()[:rank]:
        yield next(j for j, entry in enumerate(row) if entry), row


def _unit(kind: str, shares: list[fmpq], direction: Fraction) -> fmpq:
    """A rational of which all ``shares`` are whole multiples."""
    q = math.lcm(*(int(share.q) for share in shares), 2 if kind == "unity" else 1)
    if kind not in ("free", "circle"):
        if q > _HIGHEST_ORDER:
            raise OverflowError
        return fmpq(1, q)
    unit = fmpq(math.gcd(*(int((share * q).p) for share in shares)), q)
    lead = direction[0].leading_coefficient() * unit
    if kind == "free" and len(direction[0]) == 1 and abs(lead.p) <= 12:
        unit /= abs(lead.p)  # exp(2*x) - 1 has factors only as a polynomial in exp(x)
    return unit if lead > 0 else -unit
