"""The order in which a claim is searched and proved, and what the findings amount to."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import sympy as sp

from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import Claim, Relation, claims
from vbbsym.checking.domain import Span
from vbbsym.checking.prove.goal import Proof
from vbbsym.checking.prove.prover import RATIONAL, Prover
from vbbsym.checking.refute.closed_forms import refutation
from vbbsym.checking.refute.comparison import Counterexample
from vbbsym.checking.refute.search import Search
from vbbsym.checking.verdict import Verdict

_LEAST_AGREEMENTS = 4
_ROUND = 1.5  # seconds for one round of the full search, and for a first try at a proof
_WORST_FIRST = ("refuted", "undecided", "supported", "proved")
_NOWHERE = "found no point at which both sides are defined"
_EMPTY = "found no point that meets the ranges and the symbols' assumptions"


def verdicts(
    lhs: sp.Basic,
    rhs: sp.Basic,
    where: Mapping[sp.Symbol, Span],
    seed: int,
    timeout: float,
    relation: Relation = "=",
) -> Iterator[Verdict]:
    """Ever better verdicts. Each could stand as the last, if time ran out."""
    entries = list(claims(lhs, rhs, where, relation))
    if len(entries) == 1:
        yield from _remarked(entries[0][1], seed, timeout)
        return
    found = [Verdict("proved", "entry by entry", rigorous=True)]
    for label, claim in entries:
        *_, verdict = _remarked(claim, seed, timeout)
        found.append(replace(verdict, method=label + verdict.method))
        if verdict.status == "refuted":
            break
    yield min(found, key=lambda verdict: _WORST_FIRST.index(verdict.status))


def _remarked(claim: Claim, seed: int, timeout: float) -> Iterator[Verdict]:
    try:
        for verdict in _judged(claim, seed, timeout):
            yield replace(verdict, method="; ".join([verdict.method, *claim.remarks]))
    except (RecursionError, MemoryError):
        yield Verdict("undecided", "the expression is too large")


def _judged(claim: Claim, seed: int, timeout: float) -> Iterator[Verdict]:
    if not claim.is_identity:
        yield Verdict("undecided", "only identities are judged")
        return
    search, prover = Search(claim, seed), Prover(claim)

    def by_closed_forms() -> Counterexample | None:
        if search.comparison.rigorous:
            return None
        return attempt(timeout / 4, lambda: refutation(claim, prover.closed_forms(), seed, _ROUND))

    findings = _findings(search, prover, by_closed_forms, timeout)
    found = next((finding for finding in findings if finding is not None), None)
    if found is None:
        yield (standing := _unproved(claim, search))
        if standing.holds:
            found = attempt(timeout / 3, prover.by_sympy) or by_closed_forms()
        if found is None and not prover.is_exhausted:
            found = attempt(timeout / 2, prover.by_strategies)
    if isinstance(found, Counterexample):
        yield Verdict(
            "refuted", found.reason, search.witness(found.point), search.comparison.rigorous
        )
    elif found is not None:
        yield _proved(found, search)


def _findings(
    search: Search,
    prover: Prover,
    by_closed_forms: Callable[[], Counterexample | None],
    timeout: float,
) -> Iterator[Counterexample | Proof | None]:
    """Cheap things first. Each proof comes after the search that cross-checks it."""
    seconds = min(_ROUND, timeout / 12)
    yield search.glance(seconds / 2)
    if not search.outcomes["agreed"]:  # the claim is too fine for quadrature
        yield by_closed_forms()
    if not (prover.is_formal and search.outcomes["agreed"]):
        yield search.survey(0.1, seconds / 4)
    yield attempt(timeout / 3, prover.by_normal_form)
    if prover.residual is not None:
        yield attempt(seconds, search.against, prover.residual)
    if prover.is_formal:
        yield search.survey(0.1, seconds / 4)
    yield attempt(seconds, prover.by_strategies)
    yield search.survey(1, seconds)
    yield search.magnify(timeout / 10)


def _proved(proof: Proof, search: Search) -> Verdict:
    seen = search.outcomes
    if not (seen["agreed"] or seen["unresolved"] or seen["unavailable"]):
        return Verdict("undecided", _NOWHERE if seen else _EMPTY)
    steps = [step for step in dict.fromkeys(proof) if step != RATIONAL]
    return Verdict("proved", ", ".join(steps or [RATIONAL]), rigorous=True)


def _unproved(claim: Claim, search: Search) -> Verdict:
    seen, central = search.outcomes, search.central
    if claim.rounded:
        number = next(iter(claim.rounded.values()))
        reason = f"no difference beyond the rounding of the Float {number}; use exact numbers"
    elif not seen:
        reason = _EMPTY
    elif seen["suspect"]:
        reason = "exact algebra leaves a difference at a point where the sides cannot be evaluated"
    elif central["divergent"]:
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
        places = f" at {seen['agreed']} points" * (seen["agreed"] > 1)
        digits = search.comparison.digits
        closeness = f", to {'as many as ' * bool(places)}{digits} digits" * bool(digits)
        return Verdict("supported", f"the sides agree{places}{closeness}")
    return Verdict("undecided", reason)
