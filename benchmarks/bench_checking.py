"""``check`` beside SymPy's ``simplify`` and ``equals``, on the corpus of the tests.

Each runs in the same kind of worker process, and each call has the same cap on its time. The
peers get what a range says about a symbol's sign, which is all that they can use of it.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterator

import sympy as sp

from benchmarks.harness import Row
from tests.checking import corpus
from vbbsym import check
from vbbsym.checking.budget import attempt
from vbbsym.checking.isolation import isolated

CAP = 2.0  # seconds of processor time a call, for the peers; the timeout of check is 30 s
ANSWERS = {True: "true", False: "false", None: "no answer"}


def _simplify(lhs: sp.Expr, rhs: sp.Expr) -> bool | None:
    return True if sp.simplify(lhs - rhs) == 0 else None


def _equals(lhs: sp.Expr, rhs: sp.Expr) -> bool | None:
    return lhs.equals(rhs)


def _capped(peer: Callable, lhs: sp.Expr, rhs: sp.Expr) -> Iterator[bool | None]:
    yield attempt(CAP, peer, lhs, rhs)


def _peer(peer: Callable) -> Callable:
    def answer(lhs: sp.Expr, rhs: sp.Expr, where: dict | None) -> str:
        lows = {x: ends[0] for x, ends in (where or {}).items() if isinstance(ends, tuple)}
        signed = [x for x, low in lows.items() if sp.S(low).is_nonnegative and not x.is_integer]
        names = {x: sp.Symbol(x.name, positive=True) for x in signed}
        sides = lhs.subs(names), rhs.subs(names)
        return ANSWERS[isolated(_capped, peer, *sides, timeout=3 * CAP)]

    return answer


def _ours(lhs: sp.Expr, rhs: sp.Expr, where: dict | None) -> str:
    return check(lhs, rhs, where=where).status


def _run(judge: Callable, table: dict) -> tuple[list[float], str]:
    seconds, answers = [], Counter[str]()
    for entry in table.values():
        started = time.perf_counter()
        answers[judge(*corpus.parts(entry))] += 1
        seconds.append(time.perf_counter() - started)
    return sorted(seconds), ", ".join(f"{n} {answer}" for answer, n in answers.most_common())


def _polynomial(degree: int) -> float:
    x, y = sp.symbols("x y")
    expanded = sp.Add(
        *(sp.binomial(degree, k) * x**k * y ** (degree - k) for k in range(degree + 1))
    )
    started = time.perf_counter()
    assert check((x + y) ** degree, expanded).status == "proved"
    return time.perf_counter() - started


def rows() -> Iterator[Row]:
    yield Row("first call, which starts the worker", _polynomial(2))
    for degree in (30, 300):
        yield Row(f"binomial theorem at degree {degree}", _polynomial(degree))
    for kind, table in [("true", corpus.TRUE), ("false", corpus.FALSE)]:
        ours, verdicts = _run(_ours, table)
        case = f"{len(table)} {kind} identities"
        yield Row(f"{case}, median", ours[len(ours) // 2], note=verdicts)
        for name, peer in [("simplify", _simplify), ("equals", _equals)]:
            theirs, answers = _run(_peer(peer), table)
            yield Row(f"{case}, in all", sum(ours), name, sum(theirs), note=f"{name}: {answers}")
