"""SymPy functions that Arb evaluates, to any precision."""

from abc import abstractmethod
from functools import lru_cache
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx
from sympy.printing.pretty.stringpict import prettyForm

from vbbsym._core.precision import refined
from vbbsym._core.saved import Recipe, by_args

CANCELLED_DIGITS = 10**5  # how far evalf may raise the precision within an argument
_GUARD_BITS = 64
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _real_ball(part: sp.Expr) -> arb:
    if part.is_zero:
        return arb()
    sign, mantissa, exponent, _ = part._mpf_
    middle = arb(((-1) ** sign * int(mantissa), int(exponent)))
    return middle * arb(1, (1, -ctx.prec))


def _ball(number: sp.Expr) -> acb | None:
    """A SymPy number at the working precision, or None if it has no finite value."""
    parts = number.evalf(ctx.prec // 3 + 2, maxn=CANCELLED_DIGITS).as_real_imag()
    return acb(*map(_real_ball, parts)) if all(p.is_Float or p.is_zero for p in parts) else None


def exact_float(parts: tuple[int, int, int, int], bits: int) -> sp.Float:
    """The Float with these parts of an mpf, whatever mpmath's own precision is."""
    return sp.Float(mpmath.mp.make_mpf(parts), precision=bits)


def _float(ball: arb, bits: int) -> sp.Float:
    mantissa, exponent = ball.mid().man_exp()
    return exact_float(mpmath.libmp.from_man_exp(int(mantissa), int(exponent), bits, "n"), bits)


@lru_cache(2**14)
def _best_so_far(function: sp.Expr) -> list[acb]:
    """evalf asks for each term of a sum several times, a few bits further each time."""
    return []


class Lambdified:
    """Lets ``lambdify`` call ``evalf``, at mpmath's precision or for doubles and their arrays."""

    args: tuple[sp.Basic, ...]
    _first_variable: int  # the arguments before this one are not numbers

    @classmethod
    def _call(cls, *arguments: Any, in_mpmath: bool = False) -> Any:
        if any(getattr(argument, "ndim", 0) for argument in arguments):
            import numpy as np

            fixed, variables = arguments[: cls._first_variable], arguments[cls._first_variable :]
            points = np.broadcast(*variables)
            return np.reshape([cls._call(*fixed, *point) for point in points], points.shape)
        return cls._as_number(cls(*arguments), in_mpmath)  # type: ignore[call-arg]

    @staticmethod
    def _as_number(exact: sp.Expr, in_mpmath: bool) -> Any:
        if in_mpmath:
            value = exact.evalf(mpmath.mp.dps + 3)
            return mpmath.inf if value is sp.oo else mpmath.mpmathify(value)
        number = complex(exact.evalf(17))
        return number if number.imag else number.real

    def _pythoncode(self, printer: Any, *options: str) -> str:
        arguments = ("None" if isinstance(a, sp.Lambda) else printer._print(a) for a in self.args)
        # This has lambdify import the class.
        name = printer._module_format(f"{type(self).__module__}.{type(self).__name__}")
        return f"{name}._call({', '.join([*arguments, *options])})"

    _lambdacode = _numpycode = _pythoncode

    def _mpmathcode(self, printer: Any) -> str:
        return self._pythoncode(printer, "in_mpmath=True")

    def __reduce__(self) -> Recipe:
        return by_args(self)


class ArbFunction(Lambdified, sp.Function):
    """A function whose last argument z may be near 1, where 1 - z must keep its digits."""

    is_commutative = True
    _letter: str

    @property
    def _indices(self) -> list[int]:
        return [int(index) for index in sp.flatten(self.args[: self._first_variable])]

    @property
    def _weight(self) -> int:
        return sum(self._indices)

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    @classmethod
    def _should_evalf(cls, argument: sp.Basic) -> int:
        return -1  # wait for evalf, which says how many digits are wanted

    @abstractmethod
    def _ball(self, z: acb, complement: acb) -> acb | None:
        """The value at the working precision, or None outside the domain."""

    def _terms(self) -> int:
        """The length of the power series that ``_ball`` works with."""
        return 1

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        if not self.is_number:
            return None
        z = self.args[-1].replace(lambda e: hasattr(e, "_restored"), lambda e: e._restored())
        known = _best_so_far(self)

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
        name = self._letter if len(self._letter) == 1 else rf"\operatorname{{{self._letter}}}"
        subscript = ",".join(map(str, self._indices))
        raised = f"^{{{exp}}}" if exp else ""
        arguments = ", ".join(map(printer._print, self.args[self._first_variable :]))
        return rf"{name}_{{{subscript}}}{raised}\left({arguments}\right)"

    def _pretty(self, printer: Any) -> prettyForm:
        subscript = ",".join(map(str, self._indices))
        subscript = subscript.translate(_LOWERED) if printer._use_unicode else f"[{subscript}]"
        inside = prettyForm(*printer._print_seq(self.args[self._first_variable :]).parens())
        return prettyForm(*inside.left(self._letter + subscript), binding=prettyForm.FUNC)
