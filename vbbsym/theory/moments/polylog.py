"""The special functions of the position moments, as SymPy functions that Arb evaluates."""

from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, arb_series, ctx, fmpq
from sympy.core.function import ArgumentIndexError
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from vbbsym._arguments import shown, whole
from vbbsym.theory.moments.arguments import MAX_SUMMED_WALKERS
from vbbsym.theory.moments.balls import refined
from vbbsym.theory.moments.iterated import lattice_solution, multiple_polylog

MAX_WEIGHT = 100
_MAX_LATTICE_DEGREE = 20
_GUARD_BITS = 64
_CANCELLED_DIGITS = 10**5  # how far evalf may raise the precision within an argument
_DOUBLE_BITS = 53
_BELOW_EVERY_DOUBLE = sp.Rational(1, 2**1073)


def _real_ball(part: sp.Expr) -> arb:
    if part.is_zero:
        return arb()
    sign, mantissa, exponent, _ = part._mpf_
    middle = arb(((-1) ** sign * int(mantissa), int(exponent)))
    return middle * arb(1, (1, -ctx.prec))


def _ball(number: sp.Expr) -> acb | None:
    """A SymPy number at the working precision, or None if it has no finite value."""
    parts = number.evalf(ctx.prec // 3 + 2, maxn=_CANCELLED_DIGITS).as_real_imag()
    return acb(*map(_real_ball, parts)) if all(p.is_Float or p.is_zero for p in parts) else None


def _float(ball: arb, bits: int) -> sp.Float:
    mantissa, exponent = ball.mid().man_exp()
    return sp.Float._new(mpmath.libmp.from_man_exp(int(mantissa), int(exponent), bits, "n"), bits)


def _exactly(z: sp.Expr) -> sp.Expr:
    return z.replace(lambda node: isinstance(node, Unrounded), Unrounded._restored)


@lru_cache(2**14)
def _best_so_far(function: sp.Expr) -> list[acb]:
    """evalf asks for each term of a sum several times, a few bits further each time."""
    return []


class _ByArb(sp.Function):
    """A function whose last argument z may be near 1, where 1 - z must keep its digits."""

    is_commutative = True
    _weight: int

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    @classmethod
    def _should_evalf(cls, argument: sp.Basic) -> int:
        return -1  # wait for evalf, which says how many digits are wanted

    def _ball(self, z: acb, complement: acb) -> acb | None:
        raise NotImplementedError

    def _terms(self) -> int:
        return 1

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        if not self.is_number:
            return None
        z, known = _exactly(self.args[-1]), _best_so_far(self)

        def attempt() -> list[acb] | None:
            point, complement = _ball(z), _ball(1 - z)
            value = None if point is None or complement is None else self._ball(point, complement)
            if value is None:
                return []
            return [value] if value.rel_accuracy_bits() > bits + _GUARD_BITS // 2 else None

        if not known or known[0].rel_accuracy_bits() <= bits:
            # A whole number of machine words, so that terms of like weight share their series.
            needed = bits + _GUARD_BITS + self._weight * self._weight.bit_length()
            known[:] = refined(attempt, -(-needed // 64) * 64, self._terms())
        if not known:
            return None
        return _float(known[0].real, bits) + sp.I * _float(known[0].imag, bits)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        name, arguments = self._notation(printer, r"\operatorname{Li}")
        listed = ", ".join(map(printer._print, arguments))
        raised = f"^{{{exp}}}" if exp else ""
        return rf"{name[0]}_{{{name[1]}}}{raised}\left({listed}\right)"

    def _pretty(self, printer: Any) -> prettyForm:
        (letter, indices), arguments = self._notation(printer, "Li")
        name = f"{letter}[{indices}]"
        if printer._use_unicode and set(indices) <= set("0123456789,"):
            name = letter + indices.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
        inside = printer._print_seq(arguments).parens()
        return prettyForm(*stringPict.next(name, prettyForm(*inside)), binding=prettyForm.FUNC)

    def _notation(self, printer: Any, li: str) -> tuple[tuple[str, str], tuple[sp.Expr, ...]]:
        raise NotImplementedError


def _numeric(function: Callable[..., sp.Expr]) -> Any:
    """What ``lambdify`` calls: mpmath numbers at mpmath's precision, and otherwise doubles."""

    def value(*arguments: Any) -> Any:
        *indices, z = arguments
        if isinstance(z, mpmath.mpf | mpmath.mpc):
            return mpmath.mpmathify(function(*indices, z).evalf(mpmath.mp.dps + 3))
        if getattr(z, "ndim", 0):
            import numpy as np

            return np.array([value(*indices, one) for one in z])
        number = complex(function(*indices, z).evalf(17))
        return number if number.imag else number.real

    return staticmethod(value)


class MultiPolylog(_ByArb):
    """The multiple polylogarithm Li_(s1, s2, ...)(z) = sum z^n1/(n1^s1 n2^s2 ...), n1 > n2 > ... > 0.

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

    _imp_ = _numeric(lambda *arguments: MultiPolylog(*arguments))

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

    @property
    def _indices(self) -> list[int]:
        return [int(index) for index in self.args[0]]

    @property
    def _weight(self) -> int:  # type: ignore[override]
        return sum(self._indices)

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
            return -sp.log(y) * li(2, z) - 2 * self.func((2, 1), z).rewrite(li)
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

    def _notation(self, printer: Any, li: str) -> tuple[tuple[str, str], tuple[sp.Expr, ...]]:
        return (li, ",".join(map(str, self._indices))), self.args[1:]

    def _mcode(self, printer: Any) -> str:
        indices, z = map(printer._print, self.args)
        return f"HPL[{indices}, {z}]"


def _terms_needed(small: sp.Expr, x: sp.Symbol, n: int) -> int:
    return max(1, int(sp.ceiling(n / small.leadterm(x)[1])))


class LatticeSum(_ByArb):
    """Z_(j,d)(N, z), which takes the place of polylogarithms in the position moments at finite N.

    It is the coefficient of a^j b^d in f(N), where f(0) = 0, f(1) = 1/N and

        f(i + 1) - 2 f(i) + f(i - 1) = (a + b/((1 - z)^(-i/N) - 1)) f(i)/N^2.

    ``evalf`` needs 0 < z < 1 and N <= 100000. For whole N, ``expand_func`` writes the sum out.

    >>> LatticeSum(0, 1, 2, sp.Rational(3, 4)).evalf(5)
    0.12500
    """

    _imp_ = _numeric(lambda *arguments: LatticeSum(*arguments))

    def __new__(cls, j: Any, d: Any, n: Any, z: Any, **options: Any) -> Any:
        degrees = [
            whole(name, value, 0, _MAX_LATTICE_DEGREE) for name, value in [("j", j), ("d", d)]
        ]
        n, z = sp.sympify(n, strict=True), sp.sympify(z, strict=True)
        if n.is_number:
            n = whole("N", int(n) if n.is_Float and (n % 1).is_zero else n, 1)
        return super().__new__(cls, *degrees, n, z, **options)

    @classmethod
    def eval(cls, j: sp.Integer, d: sp.Integer, n: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if n.is_Integer and j + d >= n else None

    @property
    def _weight(self) -> int:  # type: ignore[override]
        return int(self.args[0] + self.args[1])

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
        if not n.is_Integer:
            return self
        a, b = sp.Dummy("a"), sp.Dummy("b")
        forces = sp.symbols(f"f1:{n}", cls=sp.Dummy)
        value, slope = sp.Poly(1 / n, a, b, *forces), 1
        for force in forces:
            slope += value * (a + b * force) * (1 / n)
            value += slope * (1 / n)
        at = {f: 1 / ((1 - z.doit()) ** (-i / n) - 1) for i, f in enumerate(forces, 1)}
        return value.as_expr().coeff(a, j).coeff(b, d).xreplace(at)

    def _notation(self, printer: Any, li: str) -> tuple[tuple[str, str], tuple[sp.Expr, ...]]:
        return ("Z", f"{self.args[0]},{self.args[1]}"), self.args[2:]

    def _mcode(self, printer: Any) -> str:
        return f"latticeSum[{', '.join(map(printer._print, self.args))}]"


class Unrounded(sp.Expr):
    """A formula in T and t_f that does not round when floats are put in for them.

    It prints, differentiates and simplifies as the formula. But 1 - T is 1 in doubles for
    t_f < 0.027, and T is 1 for t_f > 1e16, so the formula waits for ``evalf``. There a T that is
    exp(-1/t_f) to rounding is replaced by that exact value.
    """

    is_commutative = True
    precedence = PRECEDENCE["Add"]

    def __new__(cls, formula: sp.Lambda, T: Any, t_f: Any) -> Any:
        return super().__new__(
            cls, formula, sp.sympify(T, strict=True), sp.sympify(t_f, strict=True)
        )

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _at(self, T: sp.Expr, t_f: sp.Expr) -> sp.Expr:
        """The formula, in polylogarithms that do not evaluate themselves."""
        formula = self.args[0]
        lazy = formula.expr.replace(sp.polylog, lambda s, z: MultiPolylog((s,), z))
        return lazy.xreplace(dict(zip(formula.variables, (T, t_f), strict=True)))

    def _restored(self) -> sp.Expr:
        _, T, t_f = self.args
        floats = T.atoms(sp.Float) | t_f.atoms(sp.Float)
        if floats and t_f.is_positive:
            t_f = t_f.xreplace({number: sp.Rational(number) for number in t_f.atoms(sp.Float)})
            true = sp.exp(-1 / t_f)
            ulp = sp.Rational(1, 2 ** min(_DOUBLE_BITS, *(number._prec for number in floats)))
            slack = 16 * ulp * (1 + 1 / t_f) * true + _BELOW_EVERY_DOUBLE
            if abs(T.evalf(20) - true.evalf(20)) <= slack.evalf():
                T = true
        return self._at(T, t_f)

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        if not self.is_number:
            return None
        return self._restored().evalf(mpmath.libmp.prec_to_dps(bits) + 3, maxn=_CANCELLED_DIGITS)

    def _plain(self) -> sp.Expr:
        if self.is_number and self.has(sp.Float):
            return self.evalf()
        classical = lambda s, z: sp.polylog(s[0], z, evaluate=False)  # noqa: E731
        return self._at(*self.args[1:]).replace(MultiPolylog, classical)

    def doit(self, **hints: Any) -> sp.Expr:
        return self if self.has(sp.Float) else self._plain()

    def _eval_expand_basic(self, **hints: Any) -> sp.Expr:
        return self.doit()

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self._plain().diff(symbol)

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: Any, cdir: int = 0) -> sp.Expr:
        return self._plain()._eval_nseries(x, n, logx, cdir)

    def _sympystr(self, printer: Any) -> Any:
        return printer._print(self._plain())

    _latex = _pretty = _mcode = _sympystr
    _pythoncode = _lambdacode = _mpmathcode = _numpycode = _sympystr
