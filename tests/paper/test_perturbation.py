"""Every check can fail: a small change to a right formula is refuted."""

from dataclasses import replace
from itertools import product

import pytest
import sympy as sp

from vbbsym.paper.audit import examine
from vbbsym.paper.ledger import CLAIMS
from vbbsym.paper.verify import parts, verify

CHANGE = sp.Rational(1, 10**6)


def right_forms():
    for claim in CLAIMS.values():
        erratum = claim.erratum
        if erratum is None:
            yield pytest.param(claim, claim.printed, claim.domain, id=claim.id)
            continue
        yield pytest.param(claim, erratum.corrected, claim.domain, id=f"{claim.id}-corrected")
        if erratum.right_on:
            yield pytest.param(claim, claim.printed, erratum.right_on, id=f"{claim.id}-in-range")


def perturbed(side, index, everywhere_zero):
    """One expression of the side is scaled. Only one that is 0 in every case is shifted."""

    def changed(*case):
        value = side(*case)
        expressions = parts(value)
        expressions[index] += CHANGE * (1 if everywhere_zero else expressions[index])
        return expressions if isinstance(value, (list, tuple)) else expressions[0]

    return changed


@pytest.mark.parametrize(("claim", "side", "domain"), list(right_forms()))
def test_a_change_of_one_in_a_million_is_refuted(claim, side, domain):
    values = [parts(side(*case)) for case in product(*domain.cases.values())]
    for index, expressions in enumerate(zip(*values, strict=False)):
        changed = perturbed(side, index, all(expression == 0 for expression in expressions))
        outcome = verify(claim, changed, domain)
        assert outcome.status == "refuted" and outcome.witness is not None, (index, outcome)


def test_a_refuted_entry_needs_an_erratum_that_is_right():
    claim = CLAIMS["endpointslambda"]
    assert examine(claim).holds
    for erratum in [
        None,
        replace(claim.erratum, corrected=claim.printed),
        replace(claim.erratum, right_on=claim.domain),
    ]:
        assert not examine(replace(claim, erratum=erratum)).holds


@pytest.mark.parametrize(
    "fault",
    [
        {"printed": lambda *case: sp.nan},
        {"printed": lambda *case: sp.Symbol("left_over")},
        {"domain": CLAIMS["case1"].domain.at(w=())},
    ],
)
def test_a_check_that_compares_no_numbers_is_undecided(fault):
    finding = examine(replace(CLAIMS["case1"], **fault))
    assert (finding.printed.status, finding.holds) == ("undecided", False)
