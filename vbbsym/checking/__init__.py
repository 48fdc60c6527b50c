"""Internal. Verdicts on identities: proofs by exact algebra, and refutations at exact points.

Start at ``referee``, which weighs what ``prove/`` and ``refute/`` find. ``parsing/`` reads typed
formulas, and ``derivation/`` chains checked steps.
"""

import math
from functools import partial
from typing import Any

import sympy as sp

from vbbsym._core.arguments import positive
from vbbsym.checking import arguments, referee
from vbbsym.checking.claim import Relation
from vbbsym.checking.domain import Span
from vbbsym.checking.isolation import WorkerDied, isolated
from vbbsym.checking.verdict import Verdict

__all__ = ["Verdict", "check"]


def check(
    lhs: Any, rhs: Any = 0, *, where: Any = None, rng: Any = None, timeout: float = 30
) -> Verdict:
    """Decide whether lhs = rhs at every point of the domain at which both sides are defined.

    ``lhs`` may be a whole relation (``Eq``, ``Ne``, ``<``, ``<=``, ``>``, ``>=``), a side may hold
    an ``O`` term, and the sides may be matrices. Symbols keep their assumptions, and
    one with none is complex. ``where`` maps a symbol to an open interval ``(low, high)`` or to a
    SymPy ``Interval``; the ends may hold other symbols. ``rng`` varies the sample points, which
    are otherwise the same at every call. After ``timeout`` seconds the best verdict so far stands.

    >>> x = sp.Symbol("x", real=True)
    >>> check(sp.atan(x) + sp.atan(1 / x), sp.pi / 2, where={x: (0, sp.oo)}).status
    'proved'
    >>> check(sp.atan(x) + sp.atan(1 / x), sp.pi / 2).witness[x] < 0
    True
    >>> check(sp.sin(x), x - x**3 / 6 + sp.O(x**5)).holds, check(sp.exp(x) > 1 + x).witness
    (True, {x: 0})
    """
    seconds = math.inf if timeout == math.inf else positive("timeout", timeout)
    if lhs is sp.true or lhs is sp.false:
        method = (
            f"SymPy evaluated this relation to {lhs} by itself; "
            "build it with evaluate=False to have it checked"
        )
        return Verdict("proved", method) if lhs else Verdict("refuted", method, {})
    left, right, relation = arguments.statement(lhs, rhs)
    spans = arguments.spans(
        where, left.free_symbols | right.free_symbols if where is not None else set()
    )
    judge = partial(_verdict, spans, arguments.seed(rng), seconds, relation)
    verdict = judge(left, right)
    # Twins do no harm to a claim that holds, nor to one that fails whichever twin was meant.
    if not verdict.holds and (twins := arguments.twins(left, right)):
        readings = (arguments.merged(sp.Tuple(left, right), twins, chosen) for chosen in (0, -1))
        if any(judge(*sides).status != verdict.status for sides in readings):
            raise arguments.twin_error(twins)
    return verdict


def _verdict(
    spans: dict[sp.Symbol, Span],
    seed: int,
    seconds: float,
    relation: Relation,
    left: sp.Basic,
    right: sp.Basic,
) -> Verdict:
    try:
        verdict = isolated(
            referee.verdicts, left, right, spans, seed, seconds, relation, timeout=seconds
        )
    except WorkerDied as error:
        return Verdict("undecided", str(error))
    if verdict is None:
        return Verdict("undecided", f"no verdict within the timeout of {seconds:g} s")
    return verdict
