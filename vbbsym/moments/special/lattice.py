"""The finite sums in the position moments at finite N, as a SymPy function."""

from itertools import combinations, pairwise
from typing import Any

import sympy as sp
from flint import acb, arb_series, fmpq

from vbbsym._core.arguments import unmasked, whole
from vbbsym.moments.arguments import MAX_SUMMED_WALKERS
from vbbsym.moments.special.arb_function import ArbFunction
from vbbsym.moments.special.iterated import lattice_solution

MAX_DEGREE = 20
_MAX_WRITTEN_TERMS = 10**4


class LatticeSum(ArbFunction):
    """Z_(j,d)(N, z), which takes the place of polylogarithms in the position moments at finite N.

    It is the coefficient of a^j b^d in f(N), where f(0) = 0, f(1) = 1/N and

        f(i + 1) - 2 f(i) + f(i - 1) = (a + b/((1 - z)^(-i/N) - 1)) f(i)/N^2.

    ``evalf`` needs 0 < z < 1 and N <= 100000. For whole N, ``expand_func`` writes the sum
    out, if it has at most 10000 terms.

    >>> LatticeSum(0, 1, 2, sp.Rational(3, 4)).evalf(5)
    0.12500
    """

    _letter, _first_variable = "Z", 2

    def __new__(cls, j: Any, d: Any, n: Any, z: Any, **options: Any) -> Any:
        unmasked("an argument of LatticeSum", (j, d, n, z))
        degrees = [whole(name, value, 0, MAX_DEGREE) for name, value in [("j", j), ("d", d)]]
        n, z = sp.sympify(n, strict=True), sp.sympify(z, strict=True)
        if n.is_number:
            n = whole("N", int(n) if n.is_Float and (n % 1).is_zero else n, 1)
        return super().__new__(cls, *degrees, n, z, **options)

    @classmethod
    def eval(cls, j: sp.Integer, d: sp.Integer, n: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if n.is_Integer and j + d >= n else None

    def _terms(self) -> int:
        return self._weight * (self._weight + 1) + int(self.args[1]) + 1

    def _ball(self, z: acb, complement: acb) -> acb | None:
        if not (z.imag.is_zero() and z.real > 0 and complement.real > 0):
            return None
        n = whole("N", self.args[2], 1, MAX_SUMMED_WALKERS)
        rate = -(-z.real).log1p() if z.real < fmpq(1, 2) else -complement.real.log()
        # With a = y^(w + 1) and b = y^(w + 2), each a^j b^d with j + d <= w has its own power of y.
        a, b = (arb_series([*[0] * (self._weight + extra), 1]) for extra in (1, 2))
        return acb(lattice_solution(a, b, rate, n)[self._terms() - 1])

    def _eval_expand_func(self, **hints: Any) -> sp.Expr:
        j, d, n, z = self.args
        if not n.is_Integer or sp.binomial(n - 1, d) > _MAX_WRITTEN_TERMS:
            return self
        # Where the factor b is taken, the walk is at one of d ascending sites. Between them it
        # is free, and a free stretch of length m with i factors a counts C(m + i, 2 i + 1).
        a = sp.Dummy("a")

        def free(length: int) -> sp.Poly:
            return sp.Poly([sp.binomial(length + i, 2 * i + 1) for i in range(j, -1, -1)], a)

        terms = []
        for sites in combinations(range(1, n), d):
            count = sp.prod(free(end - start) for start, end in pairwise((0, *sites, n))).nth(j)
            terms.append(count / sp.Mul(*((1 - z.doit()) ** (-i / n) - 1 for i in sites)))
        return sp.Add(*terms) / n ** (2 * (j + d) + 1)

    def _eval_is_extended_real(self) -> bool | None:
        z = self.args[3].doit()
        return (z.is_positive and (1 - z).is_positive) or None

    def _eval_conjugate(self) -> sp.Expr | None:
        return self if self.is_extended_real else None

    def _written_out(self, purpose: str) -> sp.Expr:
        if (written := sp.expand_func(self)) == self:
            raise NotImplementedError(
                f"the {purpose} of {self} needs its sum written out; give N as a whole number, "
                f"for which it has at most {_MAX_WRITTEN_TERMS} terms"
            )
        return written

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        written = sp.expand_func(self)
        return sp.Derivative(self, symbol) if written == self else written.diff(symbol)

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: sp.Expr | None, cdir: int = 0) -> sp.Expr:
        if not self.has(x):
            return self
        return self._written_out("series").nseries(x, n=n, logx=logx, cdir=cdir)

    def _eval_as_leading_term(self, x: sp.Symbol, logx: sp.Expr | None, cdir: int) -> sp.Expr:
        return self._written_out("leading term").as_leading_term(x, logx=logx, cdir=cdir)

    def _mcode(self, printer: Any) -> str:
        return f"latticeSum[{', '.join(map(printer._print, self.args))}]"
