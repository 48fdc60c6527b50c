"""The expansion of an expression as one variable tends to a point, from a list of known ones."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import sympy as sp
from sympy import I, gamma, pi
from sympy.core.function import AppliedUndef

from vbbsym.checking.prove import singular
from vbbsym.checking.prove.definitions import AWAY_FROM_ZERO, DEFINITIONS, QUOTIENTS
from vbbsym.checking.prove.expansions import (
    LARGE,
    LOG,
    ONE,
    Arithmetic,
    Expansion,
    Scale,
    TooShort,
    Unknown,
    bound,
    constant,
)
from vbbsym.checking.prove.genericity import (
    NOT_ANALYTIC,
    REAL_ENTIRE,
    avoids_poles,
    is_count,
    is_never_pole,
)
from vbbsym.checking.prove.polynomials import POLYNOMIALS
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.series_forms import ELEMENTARY, as_series
from vbbsym.checking.prove.singular import Rest
from vbbsym.checking.prove.smoothness import avoids_cut, is_ordinary
from vbbsym.checking.prove.structure import NOT_FINITE
from vbbsym.checking.prove.tower import Exp, Log

_Answer = TypeVar("_Answer")
_DEPTHS = (2, 4, 8, 16)
_LONGEST_POWER = 12
_REWRITTEN = (
    *(sp.binomial, sp.RisingFactorial, sp.factorial2, sp.harmonic, sp.fibonacci, sp.Sum),
    *(sp.Product, sp.dirichlet_eta, sp.Piecewise, sp.floor, sp.atan2),
)


@dataclass(frozen=True)
class Approach:
    """x = point + side*t, or x = 1/t or -1/t at infinity. The region holds x near there."""

    x: sp.Symbol
    point: sp.Expr
    side: int
    region: Region
    is_generic: bool = False

    def judged(self, judge: Callable[["Expander"], _Answer], least: int = 0) -> _Answer | None:
        """What ``judge`` makes of expansions that are long enough for it, if there are any."""
        for depth in _DEPTHS:
            try:
                return judge(Expander(self, depth + least))
            except TooShort:
                continue
            except (Unknown, ZeroDivisionError, OverflowError):
                break
        return None

    def limit(self, expr: sp.Expr) -> sp.Expr | None:
        """The limit, if it provably exists and is finite."""

        def value(expander: Expander) -> sp.Expr | None:
            terms = expander.lasting(expander.of(expr))
            slow = [s for s in terms if s.logs < 0 and s._replace(logs=0) == ONE]
            return terms.get(ONE, sp.S.Zero) if set(terms) <= {ONE, *slow} else None

        return self.judged(value)

    def is_integrable(self, expr: sp.Expr) -> bool:
        """Whether the improper integral converges at this end, with a power to spare."""
        edge = sp.S.One if self.point.is_infinite else sp.S.NegativeOne

        def converges(expander: Expander) -> bool:
            for scale in expander.lasting(expander.of(expr), edge):
                rates = scale.rates()  # by parts, a wave gains the power in its phase
                if not rates or not all(self.region.is_real(I * rate) for _, rate in rates):
                    return False
                (gain, logs), rate = rates[0]
                if logs or not (expander.is_nonzero(rate) and expander.decays(scale, edge - gain)):
                    return False
            return True

        return bool(self.judged(converges))


class Expander(Arithmetic):
    """Expands along one approach. For a complex variable it admits only poles."""

    def __init__(self, approach: Approach, depth: int) -> None:
        super().__init__(approach.region, depth, approach.is_generic)
        self.x, self._approach = approach.x, approach
        self._is_complex = self.region.domain[self.x].kind == "complex"
        if approach.point.is_infinite:
            start = constant(sp.sign(approach.point), Scale(sp.S.NegativeOne))
        else:
            start = constant(approach.point) + constant(approach.side, Scale(sp.S.One))
        self._known = {self.x: start}

    def of(self, node: sp.Expr) -> Expansion:
        """The expansion. Raises ``Unknown`` if there is none."""
        if node not in self._known:
            found = self._expanded(node)
            if self._is_complex and not all(
                s.is_plain and s.power.is_Integer and not s.logs for s in found.scales
            ):
                raise Unknown
            self._known[node] = found
        return self._known[node]

    def _expanded(self, node: sp.Expr) -> Expansion:
        if self.x not in node.free_symbols and not node.has(Rest):
            if node.has(sp.nan, sp.zoo) or node in NOT_FINITE:
                raise Unknown
            return constant(node)
        if node.is_Add:
            return sum(map(self.of, node.args), Expansion())
        if node.is_Mul:
            product = constant(1)
            for factor in node.args:
                product *= self.of(factor)
            return product
        if node.is_Pow:
            return self._power(*node.args)
        if isinstance(node, sp.exp | Exp):
            return self._exponential(self.of(node.args[0]))
        if isinstance(node, sp.log | Log):
            return self._logarithm(node.args[0])
        if self._is_complex and isinstance(node, (*NOT_ANALYTIC, Rest, AppliedUndef, sp.Ei)):
            raise Unknown
        if isinstance(node, Rest):  # not too large, whatever else it is
            return bound(*self.of(node.args[0]).scales)
        if isinstance(node, sp.Integral):
            return self._integral(node)
        if isinstance(node, _REWRITTEN) and (other := self.region.rewrite(node)) != node:
            return self.of(other)
        if isinstance(node, sp.Abs | sp.sign | sp.Heaviside | sp.floor):
            return self._switch(node)
        if type(node) in QUOTIENTS or isinstance(node, sp.beta | sp.factorial | sp.Max | sp.Min):
            return self.of(DEFINITIONS[type(node)](*node.args))
        if not node.is_Function or isinstance(node, sp.Piecewise):
            raise Unknown
        return self._call(node)

    def is_real(self, node: sp.Expr) -> bool:
        """Whether it is real near the point."""
        if self.region.is_real(node):
            return True
        if (
            node.is_Atom
            or not node.has(self.x)
            or not node.is_Function
            and not (node.is_Add or node.is_Mul or node.is_Pow)
        ):
            return False
        if node.is_Pow and not node.exp.is_integer or isinstance(node, sp.log):
            return all(map(self.is_real, node.args)) and self.sign(node.args[0]) == 1
        is_plain = not node.is_Function or isinstance(node, (*REAL_ENTIRE, *QUOTIENTS))
        return is_plain and all(map(self.is_real, node.args))

    def sign(self, node: sp.Expr) -> int:
        """1 or -1 if its leading term is provably positive or negative, and otherwise 0."""
        c, scale, _ = self.leading(self.of(node))
        rates = [scale.symbolic, *(rate for _, rate in scale.rates())]
        if not all(map(self.region.is_real, rates)):
            return 0
        return self.region.is_positive(c) - self.region.is_positive(-c)

    def _principal(self, base: sp.Expr) -> tuple[sp.Expr, Scale, Expansion]:
        """The leading term, where the logarithm of ``base`` splits over it."""
        c, scale, h = self.leading(self.of(base))
        rates = [scale.symbolic, *(rate for _, rate in scale.rates())]
        if scale.logs or not all(map(self.region.is_real, rates)):
            raise Unknown
        if self._is_complex and scale != ONE:
            raise Unknown
        if not (avoids_cut(c, self.region) or self.is_real(base)):
            raise Unknown
        return c, scale, h

    def _power(self, base: sp.Expr, p: sp.Expr) -> Expansion:
        if p.has(self.x):
            return self._exponential(self.of(p) * self.of(sp.log(base, evaluate=False)))
        if p.is_Integer and 0 < p <= _LONGEST_POWER:
            return self.of(base) * (self._power(base, p - 1) if p > 1 else constant(1))
        if p.is_Integer and p < 0 and isinstance(base, gamma | sp.factorial):
            z = base.args[0] + int(isinstance(base, sp.factorial))
            if (other := self._reciprocal_gamma(z)) is not None:
                return self.of(other**-p)
        c, scale, h = self.leading(self.of(base)) if p.is_integer else self._principal(base)
        series = self.taylor(lambda k: sp.ff(p, k) / sp.factorial(k), h)
        return constant(c**p, scale.raised(p)) * series

    def _reciprocal_gamma(self, z: sp.Expr) -> sp.Expr | None:
        """Where gamma itself has no expansion."""
        z0 = self._centre(z)
        if z0 is None:
            return sp.sin(pi * z) * gamma(1 - z) / pi if self.sign(z) == -1 else None
        if z0.is_Integer or self._is_no_pole(z0):
            return None
        return 1 / gamma(z0) + Rest(z - z0)

    def _exponential(self, u: Expansion) -> Expansion:
        value, scale = sp.S.One, ONE
        for s, c in self.lasting(u).items():
            if not s.is_plain or (s.power == 0 and s.logs not in (0, 1)):
                raise Unknown
            if s == ONE:
                value = sp.exp(c)
            elif s.power == 0:
                scale = scale.times(Scale(sp.S.NegativeOne).raised(self.region.normal(c)))
            else:
                phase = self.region.normal(c) * LARGE**-s.power * LOG**s.logs
                scale = scale.times(Scale(phase=sp.expand_mul(phase)))
        return constant(value, scale) * self.taylor(
            lambda k: 1 / sp.factorial(k), self.small_part(u)
        )

    def _logarithm(self, z: sp.Expr) -> Expansion:
        c, scale, h = self._principal(z)
        total = constant(sp.log(c)) + constant(-scale.power - scale.symbolic, Scale(logs=1))
        for (power, logs), rate in scale.rates():
            total += constant(rate, Scale(-power, int(logs)))
        return total + self.taylor(lambda k: sp.Rational((-1) ** (k + 1), k) if k else 0, h)

    def _switch(self, node: sp.Expr) -> Expansion:
        z = node.args[0]
        if isinstance(node, sp.floor):
            return self.of(z) + self._bounded()
        try:
            way = self.sign(z) if self.is_real(z) else 0
        except TooShort:
            raise
        except Unknown:
            way = 0
        if isinstance(node, sp.Abs):
            return self.of(way * z) if way else self._bounded() * self.of(z)
        if not way:
            return self._bounded()
        return constant(way if isinstance(node, sp.sign) else int(way > 0))

    def _bounded(self) -> Expansion:
        if self.is_generic:  # whose users count on a series with no hidden scales
            raise Unknown
        return bound(ONE)

    def _centre(self, z: sp.Expr) -> sp.Expr | None:
        """The finite limit of z, or None if it has none."""
        terms = self.lasting(self.of(z))
        return self.region.normal(terms.get(ONE, sp.S.Zero)) if set(terms) <= {ONE} else None

    def _is_no_pole(self, z0: sp.Expr) -> bool:
        return (avoids_poles if self.is_generic else is_never_pole)(z0, self.region)

    def _call(self, call: sp.Expr) -> Expansion:
        moving = [j for j, part in enumerate(call.args) if self.x in part.free_symbols]
        if len(moving) > 1 or not isinstance(z := call.args[moving[0]], sp.Expr):
            raise Unknown
        is_last, z0 = moving[0] == len(call.args) - 1, self._centre(z)
        if z0 is None:
            return self._far(call, z, is_last)
        h = self.small_part(self.of(z))
        if not is_last or isinstance(call, sp.zeta) and len(call.args) == 1:
            return self._other(singular.in_first_argument(call, z0, self.is_nonzero(z0 - 1)), call)
        if z0 == 0 and isinstance(call, sp.hyper):
            return self.taylor(lambda k: _hypergeometric_term(call, k), h)
        if z0 == 0 and isinstance(call, sp.polylog):
            return self.taylor(lambda k: k ** -call.args[0] if k else 0, h)
        if z0 == 0 and isinstance(call, sp.sinc):
            return self.of(ELEMENTARY[sp.sinc](z))
        if isinstance(call, POLYNOMIALS) and (series := as_series(call, self.region)) is not None:
            if series.atoms(sp.hyper).pop().argument.subs(z, z0) == 0:
                return self.of(series)
        elif z0 == 0:
            is_uniform = self.is_generic or not isinstance(call, sp.bessely | sp.besselk)
            if (is_uniform or call.args[0].is_number) and (
                (series := as_series(call, self.region)) is not None
            ):
                return self.of(series)
        if self._has_taylor_series(call, z, z0):
            w = sp.Dummy(real=True) if self.region.is_real(z0) else sp.Dummy()
            f = call.func(*call.args[:-1], w)
            return self.taylor(lambda k: _finite(f.diff(w, k).subs(w, z0) / sp.factorial(k)), h)
        return self._other(singular.near(call, z0, self.region), call)

    def _has_taylor_series(self, call: sp.Expr, z: sp.Expr, z0: sp.Expr) -> bool:
        if isinstance(call, gamma | sp.polygamma):
            return self._is_no_pole(z0)
        if isinstance(call, sp.chebyshevu) and z0 == -1:  # SymPy's derivative is 0/0 there
            return False
        may_be_on_cut = type(call) in DEFINITIONS | AWAY_FROM_ZERO or isinstance(call, sp.Ei)
        if may_be_on_cut and not (isinstance(call, REAL_ENTIRE) or self.is_real(z)):
            return False
        return is_ordinary(call, z0, self.region)

    def _far(self, call: sp.Expr, z: sp.Expr, is_last: bool) -> Expansion:
        """Where the argument has no finite limit."""
        if isinstance(call, sp.sin | sp.cos | sp.sinh | sp.cosh):
            try:
                return self._other(None, call)
            except TooShort:
                raise
            except Unknown:
                if isinstance(call, sp.sin | sp.cos) and self.is_real(z):
                    return self._bounded()
                raise
        if is_last and isinstance(call, POLYNOMIALS) and is_count(call.args[0], self.region):
            # For some values of the parameters z may fall to zero, which leaves the constant term.
            return self.of(Rest(z ** call.args[0]) + Rest(z) + Rest(1))
        scale = self.leading(self.of(z))[1]
        way = self.sign(z) if is_last and self.decays(scale.raised(sp.S.NegativeOne)) else 0
        is_known = way and not self._is_complex
        is_known = is_known and (self.is_real(z) or isinstance(call, gamma | sp.polygamma))
        return self._other(singular.far(call, way, self.depth) if is_known else None, call)

    def _other(self, formula: sp.Expr | None, call: sp.Expr) -> Expansion:
        """That of the formula, or failing that of the call's definition."""
        if formula is not None:
            return self.of(formula)
        if type(call) in AWAY_FROM_ZERO:
            self.leading(self.of(call.args[0]))
        elif type(call) not in DEFINITIONS:
            raise Unknown
        return self.of((DEFINITIONS | AWAY_FROM_ZERO)[type(call)](*call.args))

    def _integral(self, node: sp.Integral) -> Expansion:
        """With one moving end: the integral up to its limit, and the rest term by term."""
        (s, low, high), *others = node.limits
        if others or self.x in node.function.free_symbols or low.has(self.x) == high.has(self.x):
            raise Unknown
        end, way = (low, -1) if low.has(self.x) else (high, 1)
        if (last := self._centre(end)) is None:
            last = self.sign(end) * sp.oo
        if last is sp.nan or not self.is_real(end):
            raise Unknown
        point, side = self._approach.point, self._approach.side
        speed = constant(-sp.sign(point), Scale(sp.S(-2))) if point.is_infinite else constant(side)
        slope = self.of(way * node.function.subs(s, end) * end.diff(self.x)) * speed
        if self.lasting(slope, sp.S.NegativeOne):
            raise Unknown
        ends = [last if limit == end else limit for limit in (low, high)]
        total = constant(0 if ends[0] == ends[1] else sp.Integral(node.function, (s, *ends)))
        for scale in slope.scales:
            higher = scale.times(Scale(sp.S.One))
            if not self.decays(higher):
                continue  # its coefficient is zero
            if scale in slope.terms and scale.is_plain and not scale.logs:
                total += constant(slope.terms[scale] / higher.power, higher)
            else:
                total += bound(higher)
        return total


def _hypergeometric_term(call: sp.hyper, k: int) -> sp.Expr:
    above, below = (sp.Mul(*(sp.rf(c, k) for c in row)) for row in (call.ap, call.bq))
    return _finite(above / below / sp.factorial(k))


def _finite(value: sp.Expr) -> sp.Expr:
    if value.has(*NOT_FINITE):
        raise Unknown
    return value
