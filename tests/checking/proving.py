"""The prover on its own, with no numeric search to cover for it."""

import sympy as sp

from vbbsym.checking import arguments
from vbbsym.checking.budget import attempt
from vbbsym.checking.claim import claims
from vbbsym.checking.prove.prover import Prover


def proof_of(entry):
    """For (lhs, rhs), (lhs, rhs, where) or (lhs, rhs, where, relation)."""
    lhs, rhs, where, relation = (*entry, *(None, "=")[len(entry) - 2 :])
    steps = []
    for _, claim in claims(sp.S(lhs), sp.S(rhs), arguments.spans(where, set()), relation):
        prover = Prover(claim)
        if not claim.is_identity:
            proof = prover.by_relation()
        elif (proof := attempt(10, prover.by_normal_form)) is None:
            proof = prover.by_strategies()
        if proof is None:
            return None
        steps += proof
    return steps
