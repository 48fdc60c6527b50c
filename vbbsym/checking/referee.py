"""The order in which a claim is searched and proved, and what the findings amount to."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

import sympy as sp

from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import Claim, Relation, claims
from vbbsym.checking.domain import Span
from vbbsym.checking.prove.goal import Proof
from vbbsym.checking.prove.prover import RATIONAL, Prover
from vbbsym.checking.refute.blind_spots import blind_spot
from vbbsym.checking.refute.closed_forms import refutation
from vbbsym.checking.refute.comparison import Counterexample
from vbbsym.checking.refute.far_out import far_out
from vbbsym.checking.refute.points import Point
from vbbsym.checking.refute.search import Search
from vbbsym.checking.verdict import Verdict, listed

Findings = Iterator[Counterexample | Proof | None]
Stage = Callable[[], Counterexample | None]
_LEAST_AGREEMENTS = 4
_TOO_FINE = 200  # bits in a constant, beyond which quadrature is slow to see it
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
    search, prover = Search(claim, seed), Prover(claim)
    seconds = _round(timeout)

    def by_closed_forms() -> Counterexample | None:
        applies = claim.is_identity and not search.comparison.rigorous
        return attempt(timeout / 4, refutation, claim, search, seed, seconds) if applies else None

    findings = chain(
        _on_identity(search, prover, by_closed_forms, timeout)
        if claim.is_identity
        else _on_relation(search, prover, timeout),
        _before_support(claim, search, by_closed_forms, seed, timeout),
    )
    found = next((finding for finding in findings if finding is not None), None)
    if found is None:
        yield _unproved(claim, search)
        if claim.is_identity and not prover.is_exhausted:
            found = attempt(timeout / 2, prover.by_strategies)
    if isinstance(found, Counterexample):
        yield Verdict("refuted", found.reason, search.witness(found.point), found.rigorous)
    elif found is not None:
        yield _proved(claim, found, search)


def _round(timeout: float) -> float:
    return min(_ROUND, timeout / 12)


def _on_identity(
    search: Search, prover: Prover, by_closed_forms: Stage, timeout: float
) -> Findings:
    """Cheap things first. Each proof comes after the search that cross-checks it."""
    seconds = _round(timeout)
    yield search.glance(seconds / 2)
    if search.comparison.fineness > _TOO_FINE and not search.outcomes["agreed"]:
        yield by_closed_forms()
    if not (prover.is_formal and search.outcomes["agreed"]):
        yield search.survey(0.1, seconds / 4)
    yield attempt(timeout / 3, prover.by_normal_form)
    if prover.residual is not None:
        yield attempt(seconds, search.against, prover.residual)
    if prover.is_formal:
        yield search.survey(0.1, seconds / 4)
    # Where points are dear, a proof gets longer before the full search.
    yield attempt(seconds * (1 if search.comparison.rigorous else 4), prover.by_strategies)
    yield search.survey(1, seconds)
    yield search.magnify(timeout / 10)


def _on_relation(search: Search, prover: Prover, timeout: float) -> Findings:
    seconds = _round(timeout)
    yield search.glance(seconds / 2)
    yield search.survey(0.1, seconds / 4)
    yield attempt(timeout / 4, prover.by_relation)
    yield search.survey(1, seconds)


def _before_support(
    claim: Claim, search: Search, by_closed_forms: Stage, seed: int, timeout: float
) -> Findings:
    """What must find no fault before agreement at sample points may count."""
    seconds = _round(timeout)
    search.unreached = {}  # and so it stays, unless all of this comes to its end
    if claim.relation != "=":
        descent = attempt(timeout / 4, lambda: [search.descend(2 * seconds)])
        if descent is None:
            return
        yield from descent
    yield attempt(timeout / 4, far_out, claim, search, seed, seconds)
    yield search.audit(seconds)
    yield by_closed_forms()
    yield attempt(timeout / 4, search.cover, timeout / 5)


def _proved(claim: Claim, proof: Proof, search: Search) -> Verdict:
    seen = search.outcomes
    if search.central["disputed"]:
        return Verdict("undecided", f"there is a proof, but {_doubt(search)}")
    if not (seen["agreed"] or seen["unresolved"] or seen["unavailable"]):
        return Verdict("undecided", _why_unsupported(claim, search) or _NOWHERE)
    steps = [step for step in dict.fromkeys(proof) if step != RATIONAL]
    return Verdict("proved", ", ".join(steps or [RATIONAL]), rigorous=True)


def _unproved(claim: Claim, search: Search) -> Verdict:
    if reason := _why_unsupported(claim, search):
        return Verdict("undecided", reason)
    if reason := blind_spot(claim):
        return Verdict("undecided", f"no proof, and points cannot settle this, since {reason}")
    count, digits = search.outcomes["agreed"], search.comparison.digits
    places = f" at {count} points" * (count > 1)
    if claim.order is not None:
        return Verdict("supported", f"the difference stays within the O term{places}")
    if claim.relation != "=":
        return Verdict("supported", f"the inequality holds{places}")
    closeness = f", to {'as many as ' * bool(places)}{digits} digits" * bool(digits)
    return Verdict("supported", f"the sides agree{places}{closeness}")


def _why_unsupported(claim: Claim, search: Search) -> str | None:
    seen, central = search.outcomes, search.central
    is_complex = any(span.kind == "complex" for span in claim.domain.values())
    if claim.rounded:
        number = next(iter(claim.rounded.values()))
        return f"no difference beyond the rounding of the Float {number}; use exact numbers"
    if not seen:
        return _EMPTY
    if seen["suspect"] or seen["disputed"]:
        return _doubt(search)
    if is_complex and (seen["complex"] or claim.relation == "!="):
        return "no proof, and points cannot settle this for complex symbols; declare them real"
    if central["divergent"]:
        return "a series, an integral or a limit diverges, or seems to"
    if claim.order is not None and central["unavailable"]:
        return "no proof, and no expansion bounds the difference"
    if central["unavailable"] or (central["singular"] > central["agreed"] / 2 > 0):
        return "no proof, and the sides cannot be evaluated at some ordinary points"
    if seen["unavailable"] and claim.relation != "=":  # unlike an identity, it may fail only there
        return "no proof, and the sides cannot be evaluated far out"
    if central["unresolved"]:
        return "no proof, and some terms are too small to be told from zero"
    if not seen["agreed"]:
        return _NOWHERE
    if search.unreached is not None:
        where = _place(search, search.unreached) or " in all parts of the domain in time"
        return f"no proof, and the sides could not be compared{where}"
    if seen["agreed"] < min(_LEAST_AGREEMENTS, search.size):
        return "no proof, and the sides could be compared at too few points"
    return None


def _doubt(search: Search) -> str:
    point, seen = search.comparison.doubts[0]
    return f"{seen}{_place(search, point)}, and no counterexample could be confirmed"


def _place(search: Search, point: Point) -> str:
    return f" at {listed(search.witness(point))}" if point else ""
