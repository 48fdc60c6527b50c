"""One mechanism that gives every entry of the ledger its verdict."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import sympy as sp

from vbbsym.checking import Verdict, check
from vbbsym.paper.claim import Claim, Domain, Erratum, Side

_DIGITS = 40  # working precision of numeric comparisons, well past the tightest tolerance
_SHOWN_DIGITS = 6
_TIMEOUT = 120  # seconds; checks take about one, and a busy machine must not change a verdict


@dataclass(frozen=True)
class Outcome:
    """A verdict on a whole domain. A refutation gives the values of both sides at its witness."""

    status: str
    method: str
    witness: dict[str, str] | None = None
    values: tuple[str, str] | None = None
    quantity: str | None = None  # what those are the values of

    @property
    def holds(self) -> bool:
        return self.status in ("proved", "supported")


class Comparison(NamedTuple):
    """Two expressions that a claim says are equal, in one of its cases."""

    case: dict[str, Any]
    claimed: sp.Expr
    true: sp.Expr
    part: int  # which of the side's expressions this is


def parts(value: Any) -> list[sp.Expr]:
    """The expressions of one side."""
    values = value if isinstance(value, (list, tuple)) else [value]
    return [sp.sympify(part, strict=True) for part in values]


def comparisons(claim: Claim, side: Side, domain: Domain) -> Iterator[Comparison]:
    """Everything that must agree for ``side`` to be a right form of the claim on ``domain``."""
    for case in product(*domain.cases.values()):
        claimed, true = parts(claim.through(side(*case), *case)), parts(claim.truth(*case))
        for part, (left, right) in enumerate(zip(claimed, true, strict=True)):
            yield Comparison(dict(zip(domain.cases, case, strict=True)), left, right, part)


def verify(claim: Claim, side: Side, domain: Domain) -> Outcome:
    """The first refutation, or else the weakest verdict among all the comparisons."""
    methods: dict[str, list[str]] = {}
    for comparison in comparisons(claim, side, domain):
        verdict = _judge(comparison, domain)
        if verdict.status == "refuted":
            return _refutation(comparison, verdict, claim.erratum)
        methods.setdefault(verdict.status, []).append(verdict.method)
    for status in ("undecided", "supported", "proved"):
        if status in methods:
            return Outcome(status, "; ".join(dict.fromkeys(methods[status])))
    return Outcome("undecided", "there was nothing to compare")


def _judge(comparison: Comparison, domain: Domain) -> Verdict:
    claimed, true = comparison.claimed, comparison.true
    if domain.tolerance is not None:
        return _compare_numbers(claimed, true, domain.tolerance)
    where = _bounds_of(claimed.free_symbols | true.free_symbols, domain.where)
    return check(claimed, true, where=where, timeout=_TIMEOUT)


def _bounds_of(symbols: set[sp.Symbol], where: Mapping[Any, Any]) -> dict[Any, Any]:
    """The bounds of these symbols, and of those that the bounds mention in turn."""
    bounds = {symbol: ends for symbol, ends in where.items() if symbol in symbols}
    mentioned = sp.Tuple(*bounds.values()).free_symbols
    return bounds if mentioned <= symbols else _bounds_of(symbols | mentioned, where)


def _compare_numbers(claimed: sp.Expr, true: sp.Expr, tolerance: float) -> Verdict:
    claimed, true = claimed.evalf(_DIGITS), true.evalf(_DIGITS)
    error = abs((claimed - true).evalf()) / (abs(true) or 1)
    if not (error.is_Number and error.is_finite):
        return Verdict("undecided", "a side is not a finite number")
    if error > tolerance:
        return Verdict("refuted", f"the sides differ by more than {tolerance:g}, relative")
    return Verdict("supported", f"the sides agree to {tolerance:g}, relative")


def _refutation(comparison: Comparison, verdict: Verdict, erratum: Erratum | None) -> Outcome:
    point = (erratum and _example(comparison, erratum)) or verdict.witness or {}
    witness = {str(name): str(value) for name, value in {**comparison.case, **point}.items()}
    quantity = erratum.quantities[comparison.part] if erratum else None
    return Outcome("refuted", verdict.method, witness, _values(comparison, point), quantity)


def _example(comparison: Comparison, erratum: Erratum) -> dict[sp.Basic, sp.Basic] | None:
    """The erratum's own point, if it is complete and the sides do differ there."""
    symbols = {s.name: s for s in comparison.claimed.free_symbols | comparison.true.free_symbols}
    if not symbols.keys() <= erratum.example.keys():
        return None
    point = {
        symbols[name]: sp.Rational(v) for name, v in erratum.example.items() if name in symbols
    }
    return point if len(set(_values(comparison, point))) == 2 else None


def _values(comparison: Comparison, point: Mapping[sp.Basic, sp.Basic]) -> tuple[str, str]:
    return _shown(comparison.claimed.subs(point).doit()), _shown(comparison.true.subs(point).doit())


def _shown(number: sp.Expr) -> str:
    value = complex(number.evalf(_DIGITS, chop=1e-25))
    return f"{value if value.imag else value.real:.{_SHOWN_DIGITS}g}".replace("j", "i")
