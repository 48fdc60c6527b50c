"""The germ of an expression. Whatever has no rule here is ``Unavailable``."""

import operator
from dataclasses import replace
from functools import reduce

import sympy as sp
from flint import acb, arb
from sympy.core.relational import Relational

from vbbsym.checking.refute.asymptotics import Real, Slack, equivalent
from vbbsym.checking.refute.germs import ARGUMENT, Germ, Reach
from vbbsym.checking.refute.monomials import Y, ball
from vbbsym.checking.refute.values import NoValue, Unavailable

_UNIT = "[0.5 +/- 0.5]"


def germ_of(expr: sp.Expr, y: sp.Symbol, reach: Reach) -> Germ:
    """The germ of an expression that holds no other symbol than y."""
    try:
        return _Expansion(y, reach).of(expr)
    except (NoValue, ZeroDivisionError):
        raise Unavailable from None  # a pole of one way to write it need not be a pole of its own


class _Expansion:
    def __init__(self, y: sp.Symbol, reach: Reach) -> None:
        self.y, self.depth, self._reach = y, reach.depth, reach
        self._known: dict[sp.Expr, Germ] = {y: reach.monomial(Y)}

    def of(self, node: sp.Expr) -> Germ:
        if node not in self._known:
            self._known[node] = self._afresh(node)
        return self._known[node]

    def way(self, expr: sp.Expr) -> int:
        """1 or -1 if it is real, keeps that sign and grows without bound; otherwise 0."""
        germ = self.of(expr)
        return germ.sign() if germ.trend > 0 and germ.real else 0

    def vanishes(self, expr: sp.Expr) -> bool:
        return self.of(expr).trend < 0

    def sign(self, expr: sp.Expr) -> int:
        return self.of(expr).sign()

    def _afresh(self, node: sp.Expr) -> Germ:
        reach = self._reach
        if isinstance(node, Slack):
            return reach.constant(acb(arb(_UNIT)) if node.is_real else acb(arb(0, 1), arb(0, 1)))
        if isinstance(node, Real):
            return replace(self.of(node.args[0]), real=True)
        if not node.free_symbols:
            return reach.constant(node)
        if node.is_Add or node.is_Mul:
            return reduce(operator.add if node.is_Add else operator.mul, map(self.of, node.args))
        if (other := equivalent(node, self)) is not None:
            return self.of(other)
        if node.is_Pow:
            base, exponent = node.args
            if exponent.free_symbols:
                return (self._log(base) * self.of(exponent)).exp()
            return self.of(base).power(exponent)
        if isinstance(node, sp.exp):
            return self.of(node.exp).exp()
        if isinstance(node, sp.log) and len(node.args) == 1:
            return self._log(node.args[0])
        if isinstance(node, sp.sin | sp.cos):
            return self._wave(node)
        if isinstance(node, sp.Piecewise):
            for branch, condition in node.args:
                if self._holds(condition):
                    return self.of(branch)
        if isinstance(node, sp.Abs | sp.sign):
            return self._by_sign(node)
        varying = [part for part in node.args if part.free_symbols]
        if not node.is_Function or len(varying) != 1 or not isinstance(varying[0], sp.Expr):
            raise Unavailable
        function = node.func(*(ARGUMENT if part.free_symbols else part for part in node.args))
        return self.of(varying[0]).put_into(function)

    def _log(self, expr: sp.Expr) -> Germ:
        return self.of(expr).log() if expr.free_symbols else self._reach.constant(sp.log(expr))

    def _wave(self, node: sp.Expr) -> Germ:
        phase = self.of(node.args[0])
        if phase.trend <= 0:
            return phase.put_into(node.func(ARGUMENT))
        try:
            forth, back = (phase.scaled(way * sp.I).exp() for way in (1, -1))
        except Unavailable:
            if not phase.real:
                raise
            return self._reach.constant(acb(arb(0, 1)))
        weight = sp.S.Half if isinstance(node, sp.cos) else -sp.I / 2
        return replace(forth.scaled(weight) + back.scaled(weight.conjugate()), real=phase.real)

    def _by_sign(self, node: sp.Expr) -> Germ:
        inner, is_size = self.of(node.args[0]), isinstance(node, sp.Abs)
        try:
            sign = self._reach.constant(sp.S(inner.sign()))
        except Unavailable:
            if is_size:
                return self._reach.germ([(inner.size, acb(abs(inner.hull(inner.size))))], True)
            return self._reach.constant(acb(arb(0, 1), arb(0, int(not inner.real))))
        return inner * sign if is_size else sign

    def _holds(self, condition: sp.Basic) -> bool:
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self._holds, condition.args))
        if isinstance(condition, Relational):
            return bool(condition.func(self.sign(condition.lhs - condition.rhs), 0))
        if condition not in (sp.true, sp.false):
            raise Unavailable
        return bool(condition)

    @staticmethod
    def is_real(number: sp.Expr) -> bool:
        """Whether it is a real constant."""
        return not number.free_symbols and ball(number).imag.is_zero()
