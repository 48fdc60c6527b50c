"""Formulas in T that keep their digits when T is put in as a float."""

from typing import Any

import mpmath
import sympy as sp
from sympy.printing.precedence import PRECEDENCE

from vbbsym.moments.special.arb_function import CANCELLED_DIGITS, Lambdified
from vbbsym.moments.special.polylog import MultiPolylog

_DOUBLE_BITS = 53
_BELOW_EVERY_DOUBLE = sp.Rational(1, 2**1073)


class Unrounded(Lambdified, sp.Expr):
    """A formula in T and t_f that does not round when floats are put in for them.

    It prints, differentiates and simplifies as the formula. But 1 - T is 1 in doubles for
    t_f < 0.027, and T is 1 for t_f > 1e16, so the formula waits for ``evalf``. There a T that is
    exp(-1/t_f) to rounding is replaced by that exact value.
    """

    is_commutative = True
    precedence = PRECEDENCE["Add"]
    _formula: sp.Lambda
    _first_variable = 1

    def __new__(cls, *arguments: Any) -> Any:
        """Takes T and t_f. The formula joins them as an argument, so that ``has`` looks into it."""
        values = (sp.sympify(value, strict=True) for value in arguments[-2:])
        return super().__new__(cls, cls._formula, *values)

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _at(self, T: sp.Expr, t_f: sp.Expr) -> sp.Expr:
        """The formula, in polylogarithms that do not evaluate themselves."""
        formula = self._formula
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
        return self._restored().evalf(mpmath.libmp.prec_to_dps(bits) + 3, maxn=CANCELLED_DIGITS)

    def _plain(self) -> sp.Expr:
        if self.is_number and self.has(sp.Float):
            return self.evalf()
        classical = lambda s, z: sp.polylog(s[0], z, evaluate=False)  # noqa: E731
        return self._at(*self.args[1:]).replace(MultiPolylog, classical)

    def doit(self, **hints: Any) -> sp.Expr:
        return self if self.has(sp.Float) else self._plain()

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        """A part that is printed, such as zeta(3) or 1 - T, can be replaced too."""
        if old.is_Symbol or old.is_Number or sp.Tuple(*self.args[1:]).has(old):
            return None
        plain = self._plain()
        return plain.subs(old, new) if plain.has(old) else None

    def _eval_expand_basic(self, **hints: Any) -> sp.Expr:
        return self.doit()

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self._plain().diff(symbol)

    def _unfolded(self, x: sp.Symbol | None = None) -> sp.Expr:
        """For series and limits. SymPy's own polylogarithm has none at T = 1."""
        _, T, t_f = self.args
        return self._at(T, t_f) if x is None or T.has(x) else self._plain()

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: sp.Expr | None, cdir: int = 0) -> sp.Expr:
        return self._unfolded(x).nseries(x, n=n, logx=logx, cdir=cdir)

    def _eval_as_leading_term(self, x: sp.Symbol, logx: sp.Expr | None, cdir: int) -> sp.Expr:
        return self._unfolded(x).as_leading_term(x, logx=logx, cdir=cdir)

    def _eval_rewrite_as_tractable(self, *arguments: sp.Basic, **hints: object) -> sp.Expr:
        return self._unfolded()

    def _eval_is_extended_real(self) -> bool | None:
        _, T, t_f = self.args
        return (T.is_positive and (1 - T).is_positive and t_f.is_real) or None

    def _eval_conjugate(self) -> sp.Expr:
        return self if self.is_extended_real else self._plain().conjugate()

    def _sympystr(self, printer: Any) -> Any:
        return printer._print(self._plain())

    _latex = _pretty = _mcode = _sympystr
