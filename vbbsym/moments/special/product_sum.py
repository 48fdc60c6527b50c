"""Sums of products with a symbolic number of terms, which evaluate term by term."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp
from mpmath.libmp import prec_to_dps

from vbbsym._core.saved import Recipe, by_args

_GUARD_DIGITS = 10
_MAX_GUARD_DIGITS = 2000  # a sum that cancels further is taken to vanish


class ProductSum(sp.Sum):
    """A ``Sum`` over j = 0, 1, ... whose terms hold a ``Product`` over i = 1, ..., j.

    SymPy's own ``evalf`` stops at the first small term, though later ones may be large, and
    estimates a long tail by Euler-Maclaurin. Its ``doit`` first looks for a closed form.
    """

    def _terms(self, value: Callable[[sp.Expr], sp.Expr]) -> Iterator[sp.Expr]:
        """Each product is the one before times one factor."""
        ((j, first, last),) = self.limits
        running = {
            product: sp.S.One
            for product in self.function.atoms(sp.Product)
            if product.limits[0][1:] == (first + 1, j)
        }
        for index in map(sp.Integer, range(int(first), int(last) + 1)):
            term = self.function.xreplace(running)
            if term == 0:  # a factor vanished, so all later terms do
                return
            yield value(term.xreplace({j: index}).doit())
            if index < last:
                for product in running:
                    factor = product.function.xreplace({product.variables[0]: index + 1})
                    running[product] = value(running[product] * factor)

    @property
    def _is_counted(self) -> bool:
        last = self.limits[0][2]  # evalf(subs=...) makes it a Float
        return bool(last.is_Number and (last % 1).is_zero)

    def doit(self, **hints: Any) -> sp.Expr:
        return sp.Add(*self._terms(lambda term: term)) if self._is_counted else self

    def _eval_rewrite_as_tractable(self, *arguments: sp.Basic, **hints: object) -> sp.Expr:
        return self.doit()

    def _eval_nseries(self, x: sp.Symbol, n: int, logx: sp.Expr | None, cdir: int = 0) -> sp.Expr:
        return self._written_out().nseries(x, n=n, logx=logx, cdir=cdir) if self.has(x) else self

    def _eval_as_leading_term(self, x: sp.Symbol, logx: sp.Expr | None, cdir: int) -> sp.Expr:
        return self._written_out().as_leading_term(x, logx=logx, cdir=cdir)

    def _written_out(self) -> sp.Expr:
        if not self._is_counted:
            raise NotImplementedError(
                f"a series needs the terms of the sum; give {self.limits[0][2]} a whole value first"
            )
        return self.doit()

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        if self.free_symbols or not self._is_counted:
            return None
        wanted, guard = prec_to_dps(bits), _GUARD_DIGITS
        while guard <= _MAX_GUARD_DIGITS:
            total, size = self._total(wanted + guard)
            if not size.is_finite or abs(total) * 10 ** (guard - _GUARD_DIGITS // 2) >= size:
                return total
            guard *= 2
        return sp.S.Zero

    def _total(self, digits: int) -> tuple[sp.Expr, sp.Expr]:
        """The sum, and that of the terms' sizes."""
        terms = list(self._terms(lambda term: term.evalf(digits)))
        return sp.Add(*terms), sp.Add(*map(abs, terms))

    def __reduce__(self) -> Recipe:
        return by_args(self)
