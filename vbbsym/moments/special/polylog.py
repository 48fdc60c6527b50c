"""The multiple polylogarithm of one variable, as a SymPy function."""

from itertools import accumulate
from typing import Any

import sympy as sp
from flint import acb
from sympy.core.function import ArgumentIndexError

from vbbsym._core.arguments import shown, whole
from vbbsym.moments.special.arb_function import ArbFunction
from vbbsym.moments.special.iterated import multiple_polylog

MAX_WEIGHT = 100


class MultiPolylog(ArbFunction):
    """Li_(a, b, ...)(z), the sum of z^i/(i^a j^b ...) over i > j > ... > 0.

    The indices are positive whole numbers with a sum of at most 100. It is continued to every
    complex z, with a cut along z > 1 that it meets from below, as ``sympy.polylog`` does.
    ``evalf`` works at any precision, and ``rewrite(polylog)`` gives classical functions up to
    weight 3.

    >>> z = sp.Symbol("z")
    >>> MultiPolylog((1, 2), z).diff(z)
    MultiPolylog((2,), z)/(1 - z)
    >>> MultiPolylog((1, 2), 1 - sp.exp(-1000)).evalf(25)
    1642.529953041907247901616
    """

    _letter, _first_variable = "Li", 1

    def __new__(cls, indices: Any, z: Any, **options: Any) -> Any:
        if not isinstance(indices, tuple | list | sp.Tuple):
            raise TypeError(f"indices must be a tuple such as (1, 2), got {shown(indices)}")
        checked = [whole("an index", index, 1) for index in indices]
        whole("the sum of the indices", sum(checked), 0, MAX_WEIGHT)
        return super().__new__(cls, sp.Tuple(*checked), sp.sympify(z, strict=True), **options)

    @classmethod
    def eval(cls, indices: sp.Tuple, z: sp.Expr) -> sp.Expr | None:
        if not indices:
            return sp.S.One
        if z.is_Number and z.is_zero:
            return sp.S.Zero
        return sp.oo if z.is_Number and (z - 1).is_zero and indices[0] == 1 else None

    def _ball(self, z: acb, complement: acb) -> acb | None:
        if complement.is_zero() and self._indices[0] == 1:
            return None
        value = multiple_polylog(self._indices, z, complement)
        return acb(value.real) if z.imag.is_zero() and complement.real >= 0 else value

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        if argindex != 2:
            raise ArgumentIndexError(self, argindex)
        (first, *rest), z = self.args
        if first == 1:
            return self.func(rest, z) / (1 - z.doit())
        return self.func((first - 1, *rest), z) / z.doit()

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self.fdiff() * self.args[1].diff(symbol)

    def _eval_is_extended_real(self) -> bool | None:
        return (1 - self.args[1]).is_positive or None

    def _eval_rewrite_as_polylog(self, indices: sp.Tuple, z: sp.Expr, **hints: Any) -> sp.Expr:
        z = z.doit()
        li, y = sp.polylog, 1 - z
        if set(indices) == {1}:
            return (-sp.log(y)) ** len(indices) / sp.factorial(len(indices))
        if len(indices) == 1:
            return li(indices[0], z)
        if indices == (1, 2):
            return 2 * (li(3, y) - sp.zeta(3)) - sp.log(y) * (sp.zeta(2) + li(2, y))
        if indices == (2, 1):
            return sp.zeta(3) - li(3, y) + sp.log(y) * li(2, y) + sp.log(z) * sp.log(y) ** 2 / 2
        return self

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: Any, cdir: int = 0) -> sp.Expr:
        z = self.args[1].doit()
        if not z.has(x):
            return self
        if z.limit(x, 0) != 0:
            point = sp.Dummy("z")
            centre, f = z.limit(x, 0), self.func(self.args[0], point)
            if not (centre.is_finite and (centre - 1).is_nonzero):
                raise sp.PoleError(f"{self} has no Taylor series at {centre}")
            z, count = z - centre, _terms_needed(z - centre, x, n)
            taylor = [f.diff(point, i).subs(point, centre) / sp.factorial(i) for i in range(count)]
        else:
            taylor = self._taylor(_terms_needed(z, x, n))
        polynomial = sp.Add(*(c * z**i for i, c in enumerate(taylor)))
        return polynomial._eval_nseries(x, n, logx, cdir) + sp.Order(x**n, x)

    def _taylor(self, count: int) -> list[sp.Expr]:
        coefficients = [sp.S.One, *[sp.S.Zero] * count]
        for index in reversed(self._indices):
            sums = list(accumulate(coefficients))
            coefficients = [sp.S.Zero, *(sums[i - 1] / i**index for i in range(1, count + 1))]
        return coefficients[:count]

    def _mcode(self, printer: Any) -> str:
        indices, z = map(printer._print, self.args)
        return f"HPL[{indices}, {z}]"


def _terms_needed(small: sp.Expr, x: sp.Symbol, n: int) -> int:
    return max(1, int(sp.ceiling(n / small.leadterm(x)[1])))
