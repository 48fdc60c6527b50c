"""The order in which a claim is searched and proved, and what the findings amount to."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import sympy as sp

from vbbsym.algebra.checking.budget import attempt
from vbbsym.algebra.checking.claim import Claim, claims
from vbbsym.algebra.checking.domain import Span
from vbbsym.algebra.checking.exact.goal import Proof
from vbbsym.algebra.checking.exact.prover import Prover
from vbbsym.algebra.checking.numeric.search import Counterexample, Search
from vbbsym.algebra.checking.verdict import Verdict

_LEAST_AGREEMENTS = 4
_QUICK_SECONDS = 1.5  # for a first try at a proof, before the long search
_WORST_FIRST = ("refuted", "undecided", "supported", "proved")


def verdicts(
    lhs: sp.Basic, rhs: sp.Basic, where: Mapping[sp.Symbol, Span], seed: int, timeout: float
) -> Iterator[Verdict]:
    """Ever better verdicts. Each could stand as the last, if time ran out."""
    entries = list(claims(lhs, rhs, where))
    if len(entries) == 1:
        yield from _remarked(entries[0][1], seed, timeout)
        return
    found = [Verdict("proved", "every entry")]
    for label, claim in entries:
        *_, verdict = _remarked(claim, seed, timeout)
        found.append(
            verdict
            if verdict.status == "proved"
            else replace(verdict, method=label + verdict.method)
        )
        if verdict.status == "refuted":
            break
    yield min(found, key=lambda verdict: _WORST_FIRST.index(verdict.status))


def _remarked(claim: Claim, seed: int, timeout: float) -> Iterator[Verdict]:
    for verdict in _judged(claim, seed, timeout):
        yield replace(verdict, method="; ".join([verdict.method, *claim.remarks]))


def _judged(claim: Claim, seed: int, timeout: float) -> Iterator[Verdict]:
    search, prover = Search(claim, seed), Prover(claim)
    for outcome in _first_findings(claim, search, prover, timeout):
        if isinstance(outcome, Counterexample):
            yield Verdict("refuted", outcome.reason, outcome.witness)
            return
        if outcome is not None:
            yield _proved(outcome, search)
            return
    yield _unproved(claim, search)
    if not prover.is_exhausted and (proof := attempt(timeout / 2, prover.by_strategies)):
        yield _proved(proof, search)


def _first_findings(
    claim: Claim, search: Search, prover: Prover, timeout: float
) -> Iterator[Counterexample | Proof | None]:
    """Cheap things first. Each proof comes after the search that cross-checks it."""
    yield search.glance()
    proof = attempt(timeout / 3, prover.by_normal_form)
    if prover.residual is not None:
        yield attempt(1.0, search.against, prover.residual)
    # Where signs play no part an identity is analytic, and the glance is cross-check enough.
    if proof is None or not prover.is_formal or not search.outcomes["agreed"]:
        yield search.survey(effort=0.1)
    yield proof
    yield attempt(min(timeout / 10, _QUICK_SECONDS), prover.by_strategies)
    yield search.survey(effort=1)
    if _unproved(claim, search).holds:
        yield attempt(timeout / 4, prover.by_sympy)
    yield search.magnify(timeout / 6)


def _proved(proof: Proof, search: Search) -> Verdict:
    seen = search.outcomes
    if not seen["agreed"] and not seen["unresolved"] and not seen["unavailable"]:
        return Verdict("undecided", _NOWHERE if seen else _EMPTY)
    steps = list(dict.fromkeys(proof))
    return Verdict(
        "proved",
        ", ".join([s for s in steps if s != "rational normal form"] or ["rational normal form"]),
    )


_NOWHERE = "found no point at which both sides are defined"
_EMPTY = "found no point that meets `where` and the symbols' assumptions"


def _unproved(claim: Claim, search: Search) -> Verdict:
    seen, central = search.outcomes, search.central
    if claim.rounded:
        number = next(iter(claim.rounded.values()))
        reason = f"no difference beyond the rounding of the Float {number}; use exact numbers"
    elif not seen:
        reason = _EMPTY
    elif seen["divergent"] and not seen["agreed"] or central["divergent"]:
        reason = "a series or an integral diverges"
    elif central["unavailable"] > central["agreed"] / 2:
        reason = "no proof, and the sides cannot be evaluated at enough points"
    elif central["unresolved"] > central["agreed"]:
        reason = "no proof, and some terms are too small to be told from zero"
    elif not seen["agreed"]:
        reason = _NOWHERE
    elif seen["agreed"] < min(_LEAST_AGREEMENTS, search.size):
        reason = "no proof, and the sides could be compared at too few points"
    else:
        count = seen["agreed"]
        digits = f", to as many as {search.digits} digits" * bool(search.digits)
        return Verdict("supported", f"the sides agree at {count} point{'s' * (count > 1)}{digits}")
    return Verdict("undecided", reason)
