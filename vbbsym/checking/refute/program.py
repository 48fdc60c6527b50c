"""Expressions compiled for evaluation at many points."""

import math
import operator
from collections.abc import Callable
from functools import lru_cache, partial, singledispatch
from typing import Any

import sympy as sp
from flint import acb, arb, fmpq
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from vbbsym.checking.refute import functions
from vbbsym.checking.refute.functions import CONSTANTS, FUNCTIONS, ONE_ARGUMENT_ONLY
from vbbsym.checking.refute.more_functions import BY_ARITY
from vbbsym.checking.refute.values import (
    Singular,
    Unavailable,
    Undefined,
    Value,
    Values,
    is_exact,
    is_nonzero,
    magnitude,
    notes_in,
    real,
    sign,
    whole,
)

_ALL_VALUES = 0  # the register that holds the values of all symbols
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}

# For a large argument u these come within 2**-(rate * |u|**power) of a constant.
_SATURATING = {sp.erf: (1.45, 2), sp.erfc: (1.45, 2), sp.tanh: (2.9, 1), sp.coth: (2.9, 1)}


class Program:
    """A list of steps that evaluates each distinct subexpression once."""

    def __init__(self, expr: sp.Basic) -> None:
        self.rigorous = True  # whether every ball is certain to hold the true value
        self._registers: list[Any] = [None]
        self._places: dict[sp.Basic, int] = {}
        self._steps: list[tuple[int, Callable[..., Any], list[int]]] = []
        self._sums: list[list[int]] = []
        self._saturating: list[tuple[type, int]] = []
        self._result = self._place(expr)

    def __call__(self, values: Values) -> Value:
        """The value at the working precision. Raises a kind of ``NoValue`` if there is none."""
        return self._run(values)[self._result]

    def noted(self, values: Values) -> Value:
        """The value. The notes learn by how many bits two terms of one sum differ in size."""
        registers, notes = self._run(values), notes_in(values)
        for places in self._sums:
            terms = [registers[place] for place in places]
            if not all(map(is_exact, terms)):
                sizes = [magnitude(term) or 0 for term in terms if is_nonzero(term)]
                notes.spread = max(notes.spread, max(sizes, default=0) - min(sizes, default=0))
        for kind, place in self._saturating:
            (rate, power), u = _SATURATING[kind], acb(registers[place]).real.mid()
            if kind is not sp.erfc or u < 0:
                notes.spread = max(notes.spread, int(rate * min(abs(float(u)), 1e9) ** power))
        return registers[self._result]

    def _run(self, values: Values) -> list[Any]:
        registers = self._registers.copy()
        registers[_ALL_VALUES] = values
        try:
            for place, function, sources in self._steps:
                value = registers[place] = function(*[registers[source] for source in sources])
                if type(value) is acb and not value.is_finite():
                    raise Singular
        except ZeroDivisionError:
            raise Undefined from None
        except (OverflowError, KeyError):
            raise Unavailable from None
        return registers

    def _place(self, node: sp.Basic) -> int:
        if node not in self._places:
            if node.is_Rational:
                self._registers.append(fmpq(node.p, node.q))
            else:
                function, parts = self._step(node)
                sources = [_ALL_VALUES if part is None else self._place(part) for part in parts]
                self._steps.append((len(self._registers), function, sources))
                self._registers.append(None)
                if node.is_Add:
                    self._sums.append(sources)
                elif type(node) in _SATURATING:
                    self._saturating.append((type(node), sources[0]))
            self._places[node] = len(self._registers) - 1
        return self._places[node]

    def _step(self, node: sp.Basic) -> tuple[Callable[..., Any], Any]:
        """A function, and the subexpressions that it takes. None stands for all the values."""
        kind, parts = type(node), node.args
        if node.is_Symbol:
            return operator.itemgetter(node), [None]
        if node.is_Add:
            return lambda first, *rest: sum(rest, first), parts
        if node.is_Mul:
            return lambda first, *rest: math.prod(rest, start=first), parts
        if node.is_Pow and node.exp.is_Integer and node.exp < 0:
            if isinstance(node.base, sp.gamma | sp.factorial):
                argument = node.base.args[0] + int(isinstance(node.base, sp.factorial))
                return lambda z: functions.reciprocal_gamma(z) ** -node.exp.p, [argument]
        elif kind in (sp.sin, sp.cos) and (turns := parts[0].as_coefficient(sp.pi)) is not None:
            return partial(_of_turns, kind), [turns]
        if node in CONSTANTS:
            return CONSTANTS[node], []
        if kind is sp.KroneckerDelta:
            return FUNCTIONS[kind], parts[:2]
        if (kind, len(parts)) in BY_ARITY:
            return BY_ARITY[kind, len(parts)], parts
        if kind in FUNCTIONS and not (kind in ONE_ARGUMENT_ONLY and len(parts) > 1):
            return FUNCTIONS[kind], parts
        if isinstance(node, sp.hyper) and not len(node.ap) == len(node.bq) + 1 > 2:
            return partial(_hypergeometric, len(node.ap)), [*node.ap, *node.bq, node.argument]
        if isinstance(node, AppliedUndef):
            return lambda values, *point: values[kind](point), [None, *parts]
        if isinstance(node, sp.Derivative) and isinstance(node.expr, AppliedUndef):
            return _derivative(node)
        return self._compound(node)

    def _compound(self, node: sp.Basic) -> tuple[Callable[..., Any], Any]:
        if isinstance(node, sp.Tuple):
            return lambda *values: values, node.args
        if isinstance(node, sp.Piecewise):
            return partial(_select, [(self._test(c), self.part(e)) for e, c in node.args]), [None]
        if node in (sp.nan, sp.zoo, sp.oo, -sp.oo):
            return partial(_fail, Undefined), []
        if (evaluator := binder(node, self)) is not None:
            return evaluator, [None]
        self.rigorous = False
        return partial(_fail, Unavailable), []

    def part(self, expr: sp.Basic) -> "Program":
        """A program for a part that is run on demand, or many times."""
        inner = program(expr)
        self.rigorous &= inner.rigorous
        return inner

    def _test(self, condition: sp.Basic) -> Callable[[Values], bool]:
        if condition in (sp.true, sp.false):
            return lambda _: bool(condition)
        if isinstance(condition, Relational):
            sides = self.part(sp.Tuple(*condition.args))
            return lambda values: _compare(condition.rel_op, *sides(values))
        if isinstance(condition, sp.And | sp.Or):
            tests = [self._test(part) for part in condition.args]
            combine = all if isinstance(condition, sp.And) else any
            return lambda values: combine(test(values) for test in tests)
        if isinstance(condition, sp.ITE | sp.Not | sp.Xor) and condition.to_nnf() != condition:
            return self._test(condition.to_nnf())
        return lambda _: _fail(Unavailable)


@singledispatch
def binder(node: sp.Basic, owner: Program) -> Callable[[Values], Value] | None:
    """The evaluator of a node that has no plain formula. ``binders`` registers each such kind."""
    return None


@lru_cache(2048)
def program(expr: sp.Basic) -> Program:
    """The compiled form of ``expr``."""
    return Program(expr)


def rounded_ball(number: sp.Float) -> acb:
    """What a Float may stand for, allowing for a few roundings in the making of it."""
    centre = sp.Rational(number)
    return acb(fmpq(centre.p, centre.q)) * (1 + arb(0, arb(2) ** (6 - number._prec)))


def _fail(error: type[Exception]) -> Any:
    raise error


def _of_turns(kind: type, turns: Value) -> Value:
    """sin or cos of pi*turns, which is exact at the half-integers."""
    value = acb(turns).sin_pi() if kind is sp.sin else acb(turns).cos_pi()
    return value if (exact := whole(value)) is None else fmpq(exact)


def _hypergeometric(p: int, *values: Value) -> Value:
    return functions.hypergeometric(list(values[:p]), list(values[p:-1]), values[-1])


def _derivative(node: sp.Derivative) -> tuple[Callable[..., Any], Any]:
    """A partial derivative of an undefined function."""
    call, counts = node.expr, node.variable_count
    if any(call.args.count(x) != 1 for x, _ in counts):
        return partial(_fail, Unavailable), []
    orders = [sp.Add(*(n for x, n in counts if x == argument)) for argument in call.args]

    def derivative(values: Values, point: tuple, orders: tuple) -> Value:
        if any(order < 0 for order in orders):
            raise Undefined
        return values[type(call)](point, [int(order.p) for order in orders])

    return derivative, [None, sp.Tuple(*call.args), sp.Tuple(*orders)]


def _compare(relation: str, left: Value, right: Value) -> bool:
    if relation in _ORDERS:
        real(left)
        return _ORDERS[relation](sign(left - right), 0)
    return (FUNCTIONS[sp.KroneckerDelta](left, right) == 1) == (relation == "==")


def _select(branches: list[tuple[Callable[[Values], bool], Program]], values: Values) -> Value:
    for applies, branch in branches:
        if applies(values):
            return branch.noted(values)
    raise Undefined
