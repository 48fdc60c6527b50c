"""The multiple polylogarithm of one variable, as a SymPy function."""

from collections import Counter
from itertools import accumulate
from typing import Any

import sympy as sp
from flint import acb
from sympy.core.function import ArgumentIndexError

from vbbsym._core.arguments import shown, unmasked, whole
from vbbsym.moments.special.arb_function import ArbFunction
from vbbsym.moments.special.iterated import multiple_polylog

MAX_WEIGHT = 100

_Y = sp.Dummy("y", positive=True)


class MultiPolylog(ArbFunction):
    """Li_(a, b, ...)(z), the sum of z^i/(i^a j^b ...) over i > j > ... > 0.

    The indices are positive whole numbers with a sum of at most 100. It is continued to every
    complex z, with a cut along z > 1 that it meets from below, as ``sympy.polylog`` does.
    ``evalf`` works at any precision, and ``rewrite(polylog)`` gives classical functions up to
    weight 3. ``series`` and ``limit`` work at any finite point off the cut, and at z = 1.

    >>> z = sp.Symbol("z")
    >>> MultiPolylog((1, 2), z).diff(z)
    MultiPolylog((2,), z)/(1 - z)
    >>> MultiPolylog((1, 2), 1 - sp.exp(-1000)).evalf(25)
    1642.529953041907247901616
    """

    _letter, _first_variable = "Li", 1

    def __new__(cls, indices: Any, z: Any, **options: Any) -> Any:
        unmasked("an argument of MultiPolylog", (indices, z))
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

    def _eval_conjugate(self) -> sp.Expr | None:
        indices, z = self.args
        if self.is_extended_real:
            return self
        return self.func(indices, z.conjugate()) if z.is_extended_real is False else None

    def _eval_is_meromorphic(self, x: sp.Symbol, point: sp.Expr) -> bool | None:
        z = self.args[1].doit()
        return (z.is_meromorphic(x, point) and _is_off_the_cut(z.subs(x, point))) or None

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: sp.Expr | None, cdir: int = 0) -> sp.Expr:
        if not self.has(x):
            return self
        centre, small = self._approach(x)
        terms = self._expansion(centre, small, _terms_needed(small, x, n))
        return terms.nseries(x, n=n, logx=logx, cdir=cdir) + sp.Order(x**n, x)

    def _eval_as_leading_term(self, x: sp.Symbol, logx: sp.Expr | None, cdir: int) -> sp.Expr:
        if not self.has(x):
            return self
        centre, small = self._approach(x)
        first = self._expansion(centre, small, len(self.args[0]) + 1 if centre == 0 else 1)
        return first.as_leading_term(x, logx=logx, cdir=cdir)

    def _approach(self, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        """The point that z tends to as x falls to 0, and the small quantity of the series there."""
        z = self.args[1].doit()
        centre = z.limit(x, 0)
        if centre == 1:
            return centre, 1 - z
        along_the_axis = z.xreplace({x: _Y}).is_extended_real
        if centre.is_infinite or (_is_off_the_cut(centre) is False and not along_the_axis):
            raise NotImplementedError(
                f"{self} has no series here: its argument tends to {centre}, which is infinite, or "
                "on the cut z > 1 from off the axis; evalf works at every finite point"
            )
        return centre, z - centre

    def _expansion(self, centre: sp.Expr, small: sp.Expr, count: int) -> sp.Expr:
        """The powers below ``count`` of z - centre, or with logarithms, of 1 - z."""
        if centre == 1:
            return _about_one(tuple(self._indices), count).xreplace({_Y: small})
        if centre == 0:
            return sp.Add(*(c * small**i for i, c in enumerate(self._taylor(count))))
        f = self.func(self.args[0], _Y)
        taylor = (f.diff(_Y, i).subs(_Y, centre) / sp.factorial(i) for i in range(count))
        return sp.Add(*(c * small**i for i, c in enumerate(taylor)))

    def _taylor(self, count: int) -> list[sp.Expr]:
        coefficients = [sp.S.One, *[sp.S.Zero] * count]
        for index in reversed(self._indices):
            sums = list(accumulate(coefficients))
            coefficients = [sp.S.Zero, *(sums[i - 1] / i**index for i in range(1, count + 1))]
        return coefficients[:count]

    def _mcode(self, printer: Any) -> str:
        indices, z = map(printer._print, self.args)
        return f"HPL[{indices}, {z}]"


def _is_off_the_cut(z: sp.Expr) -> bool | None:
    return True if z.is_extended_real is False and z.is_finite else (1 - z).is_positive


def _constant_at_one(indices: tuple[int, ...]) -> sp.Expr:
    """The term that is free of ln(1 - z) at z = 1.

    Li_1 = -ln(1 - z) has none, and so has its product with any other. That product is the sum of
    the shuffles of their words, which leads to indices that start with fewer ones.
    """
    if not indices or indices[0] > 1:
        return sp.zeta(*indices) if len(indices) == 1 else MultiPolylog(indices, 1)
    _, *rest = indices
    shuffles = Counter([(*rest, 1)])
    for place, index in enumerate(rest):
        shuffles.update(
            (*rest[:place], i, index + 1 - i, *rest[place + 1 :]) for i in range(1, index + 1)
        )
    own = shuffles.pop(indices)
    return -sp.Add(*(times * _constant_at_one(other) for other, times in shuffles.items())) / own


def _about_one(indices: tuple[int, ...], count: int) -> sp.Expr:
    """Li_indices(1 - y), in ln(y) and the powers of y below ``count``."""
    if not indices:
        return sp.S.One
    first, *rest = indices
    inner = _about_one((first - 1, *rest) if first > 1 else tuple(rest), count)
    kernel = sum(_Y**i for i in range(count)) if first > 1 else 1 / _Y
    total, logarithm = _constant_at_one(indices), sp.log(_Y)
    for term in sp.Add.make_args(sp.expand(-inner * kernel)):
        rest_of_term, degree = term.as_coeff_exponent(logarithm)
        coefficient, power = rest_of_term.as_coeff_exponent(_Y)
        if power == -1:
            total += coefficient * logarithm ** (degree + 1) / (degree + 1)
        elif power + 1 < count:  # by parts
            parts = (
                sp.ff(degree, i) * logarithm ** (degree - i) / (-power - 1) ** i
                for i in range(degree + 1)
            )
            total += coefficient * _Y ** (power + 1) * sum(parts) / (power + 1)
    return total


def _terms_needed(small: sp.Expr, x: sp.Symbol, n: int) -> int:
    return max(1, int(sp.ceiling(n / small.leadterm(x)[1])))
