"""The linear equations that link the means of products of power sums."""

from collections.abc import Callable

import sympy as sp

from vbbsym.ito import linear_odes
from vbbsym.ito.closure import Coefficients, by_monomial, drift_of
from vbbsym.ito.observables import power_of, power_sums_in, statistics_in
from vbbsym.ito.ratios import factored
from vbbsym.ito.sums import in_the_way

MAX_EQUATIONS = 1000
# A hierarchy may climb and still close, if a coefficient vanishes at some power on the way.
MAX_CLIMB = 8

Combination = dict[sp.Expr, sp.Expr]  # the coefficient of each product of power sums


def _degree(monomial: sp.Expr) -> int:
    powers = monomial.as_powers_dict()
    return sum(abs(power_of(s)) * powers[s] for s in power_sums_in(monomial))


def _combination(observable: sp.Expr) -> Combination:
    terms = by_monomial(observable)
    if terms is None or statistics_in(observable) != power_sums_in(observable):
        raise ValueError(f"observable must be a polynomial in the power sums, got {observable}")
    return terms


def equations(sde: Coefficients, observable: sp.Expr) -> dict[sp.Expr, Combination]:
    """The drift of each product of power sums that ``observable`` leads to."""
    pending = set(_combination(observable))
    top = max(map(_degree, pending))
    drifts: dict[sp.Expr, Combination] = {}
    while pending:
        # Highest first, so that an open hierarchy shows itself at once.
        monomial = max(pending, key=lambda m: (_degree(m), sp.default_sort_key(m)))
        if _degree(monomial) > top + MAX_CLIMB:
            raise _open_hierarchy(drifts, top)
        if len(drifts) + len(pending) > MAX_EQUATIONS:
            raise ValueError(
                f"{observable} needs more than {MAX_EQUATIONS} equations; choose a lower degree"
            )
        drifts[monomial] = _combination(drift_of(sde, monomial))
        pending = (pending | drifts[monomial].keys()) - drifts.keys()
    return drifts


def _open_hierarchy(drifts: dict[sp.Expr, Combination], top: int) -> ValueError:
    source, term = next(
        (source, factored(coefficient) * monomial)
        for source, drift in drifts.items()
        for monomial, coefficient in drift.items()
        if _degree(monomial) > top
    )
    return in_the_way(
        term, f"in the drift of {source} leads on to higher degrees, past {top + MAX_CLIMB}"
    )


def expectation(sde: Coefficients, observable: sp.Expr, start: Callable[[int], sp.Expr]) -> sp.Expr:
    """The mean of ``observable`` at the time t, if p[k] is start(k) at time 0."""
    drifts = equations(sde, observable)
    initial = {m: m.xreplace({s: start(power_of(s)) for s in power_sums_in(m)}) for m in drifts}
    return linear_odes.solve(drifts, initial, _combination(observable), sde.time)
