"""What a strategy is asked to prove, and how it asks for more."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import sympy as sp

from vbbsym.checking.prove.region import Region

Proof = list[str]  # the methods used, outermost first
Search = Callable[["Goal"], Proof | None]


@dataclass(frozen=True)
class Goal:
    """expr = 0 on ``region``; or expr > 0, say, if that is what ``prover`` proves.

    Whoever sets a goal sees to it that, for each value of the integers, ``expr`` is defined at all
    but isolated values of the other variables.
    """

    expr: sp.Expr
    region: Region
    depth: int
    prover: Search
    # Whether expr is the claim itself, so that nothing is asked at points where it is undefined.
    is_claim: bool = False

    def prove(
        self, expr: sp.Expr, region: Region | None = None, is_claim: bool = False
    ) -> Proof | None:
        """A proof of a subgoal."""
        return self.prover(Goal(expr, region or self.region, self.depth + 1, self.prover, is_claim))


def by(method: str, proofs: Iterable[Proof | None]) -> Proof | None:
    """A proof by ``method``, if all its parts succeed. It stops at the first that does not."""
    steps = [method]
    for proof in proofs:
        if proof is None:
            return None
        steps += proof
    return steps
