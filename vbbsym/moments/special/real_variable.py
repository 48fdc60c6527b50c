"""A symbol that ``lambdify`` reads as a float, so that its powers cannot wrap round."""

import sympy as sp
from sympy.printing.printer import Printer

from vbbsym._core.saved import Recipe, by_args


class RealVariable(sp.Expr):
    """It prints and differentiates as its symbol, and is gone once that has a value.

    NumPy keeps the powers of an integer array in 64 bits, and overflows without a word.
    """

    is_commutative = True
    is_Function = True  # or solve would take it for a constant

    def __new__(cls, value: sp.Expr) -> sp.Expr:
        if value.is_Symbol:
            return super().__new__(cls, value)
        # So that t_f - t becomes t_f/2, and not t_f - t_f/2, at t = t_f/2.
        symbols = value.free_symbols if value.is_polynomial() and not value.has(cls) else ()
        return value.xreplace({symbol: cls(symbol) for symbol in symbols})

    def doit(self, **hints: object) -> sp.Expr:
        return self.args[0]

    _eval_expand_basic = doit

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        return 2, 1, cls.__name__  # in a product it is printed next to the symbols

    def _eval_rewrite(self, rule: object, args: tuple[sp.Expr], **hints: object) -> sp.Expr:
        return args[0]

    def _eval_is_extended_real(self) -> bool | None:
        return self.doit().is_extended_real

    def _eval_is_positive(self) -> bool | None:
        return self.doit().is_positive

    def _eval_is_polynomial(self, symbols: set[sp.Symbol]) -> bool:
        return True

    _eval_is_rational_function = _eval_is_polynomial

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self.doit().diff(symbol)

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: object, cdir: int = 0) -> sp.Expr:
        return self.doit()

    def _eval_as_leading_term(self, x: sp.Symbol, logx: object, cdir: int) -> sp.Expr:
        return self.doit()

    def _sympystr(self, printer: Printer) -> str:
        return printer._print(self.doit())

    _pretty = _mcode = _pythoncode = _lambdacode = _mpmathcode = _sympystr

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        return printer._print(self.doit()) + (f"^{{{exp}}}" if exp else "")

    def _numpycode(self, printer: Printer) -> str:
        return f"(1.0*{printer._print(self.doit())})"

    _scipycode = _numpycode

    def __reduce__(self) -> Recipe:
        return by_args(self)
