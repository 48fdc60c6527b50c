"""The moments at large N: each obeys a linear equation that the lower ones drive."""

from functools import reduce

import sympy as sp

from vbbsym._core.progress import progress
from vbbsym.ito.closure import Coefficients, in_sums
from vbbsym.ito.large_n.dynamics import mean_drift, power_in, size_of
from vbbsym.ito.large_n.starts import Start
from vbbsym.ito.linear_odes import Calculus, Function, finished
from vbbsym.ito.sums import X, in_the_way

MAX_INTEGRALS = 50

Rate = dict[tuple[int, ...], sp.Expr]  # the coefficient of each product of moments, by orders


def moment_rate(sde: Coefficients, k: int) -> Rate:
    """dm_k/dt, which must be linear in m_k and hold no higher moment."""
    rate = {}
    for product, c in mean_drift(sde, X**k).items():
        orders = [power for f in product if (power := power_in(f)) is not None and power <= k]
        if len(orders) < len(product) or orders.count(k) > 1:
            raise in_the_way(
                c * in_sums(product, sde.n) / sde.n ** len(product),
                f"in the drift of m_{k} is neither a lower moment nor linear in m_{k}",
            )
        rate[tuple(orders)] = c
    return rate


class MomentSolver:
    """Solves for a moment and those that it needs, and keeps them."""

    def __init__(self, sde: Coefficients, start: Start) -> None:
        self.sde, self.start = sde, start
        self.rates: dict[int, Rate] = {}
        self.initial: dict[int, sp.Expr] = {}
        self.solved: dict[int, Function] = {}
        self.calculus = Calculus([], sde.time)

    def moment(self, k: int) -> sp.Expr:
        if k == 0:
            return sp.S.One
        self.solve([k])
        coefficients = (c for rate in self.rates.values() for c in rate.values())
        return finished(self.calculus.expression(self.solved[k]), coefficients, self.sde.time)

    def solve(self, orders: list[int]) -> None:
        if not (pending := self._needed(orders)):
            return
        coefficients = [c for rate in self.rates.values() for c in rate.values()]
        calculus = Calculus([sp.S.One, *coefficients, *self.initial.values()], self.sde.time)
        if calculus.one.generators != self.calculus.one.generators:  # a larger field
            pending, self.solved = sorted({*pending, *self.solved}), {}
        self.calculus = calculus
        with progress("Solving for the moments", sum(k**3 for k in pending)) as advance:
            for k in pending:
                self.solved[k] = self._solution(k)
                advance(k**3)

    def _needed(self, orders: list[int]) -> list[int]:
        """The unsolved moments among ``orders`` and those that they lead to, from the lowest."""
        needed, waiting = set(), set(orders) - self.solved.keys()
        while waiting:
            needed.add(k := waiting.pop())
            if k not in self.rates:
                self.rates[k], self.initial[k] = moment_rate(self.sde, k), self._at_start(k)
            waiting |= {j for key in self.rates[k] for j in key} - needed - self.solved.keys()
        return sorted(needed)

    def _at_start(self, k: int) -> sp.Expr:
        value = self.start.moment(k)
        require_constant(value, self.sde)
        return value

    def _solution(self, k: int) -> Function:
        calculus, rate = self.calculus, self.rates[k]

        def total(keys: list[tuple[int, ...]]) -> Function:
            factors = ([self.solved[j] for j in key if j != k] for key in keys)
            products = (
                reduce(calculus.product, f or [calculus.function(sp.S.One)]) for f in factors
            )
            return calculus.combine((rate[key] for key in keys), products)

        own, forcing = [key for key in rate if k in key], [key for key in rate if k not in key]
        drive = total(forcing)
        if sum(f.has(sp.Integral) for f, _ in drive) > MAX_INTEGRALS:
            raise ValueError(
                f"m_{k} has no closed form: it needs more than {MAX_INTEGRALS} integrals of "
                "integrals over time; law(t).moment(k) gives its value"
            )
        return calculus.solve(total(own), drive, calculus.function(self.initial[k]))


def require_constant(start: sp.Basic, sde: Coefficients) -> None:
    for symbol in (sde.time, size_of(sde)):
        if symbol.name in map(str, start.free_symbols):
            raise ValueError(
                f"start is the law of one particle at time 0 in the limit, so it cannot hold "
                f"{symbol}; got {start}"
            )
