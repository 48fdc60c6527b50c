"""``check`` beside SymPy's ``simplify`` and ``equals``, on the corpus of the tests.

All three get the same claims, the same kind of worker process and the same time limit. A range
reaches each of them as an assumption on its symbol, and a claim whose range no assumption can
state is left out. Every second claim is taken, to keep the run short.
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

LIMIT = 2.0  # seconds a call
ASSUMPTIONS = {(0, sp.oo): "positive", (-sp.oo, 0): "negative", (-sp.oo, sp.oo): "real"}
ANSWERS = {True: "true", False: "false", None: "no answer"}


def _simplify(lhs: sp.Expr, rhs: sp.Expr) -> bool | None:
    return True if sp.simplify(lhs - rhs) == 0 else None


def _equals(lhs: sp.Expr, rhs: sp.Expr) -> bool | None:
    return lhs.equals(rhs)


def _limited(peer: Callable, lhs: sp.Expr, rhs: sp.Expr) -> Iterator[bool | None]:
    yield attempt(LIMIT, peer, lhs, rhs)


def _peer(peer: Callable) -> Callable:
    # The peer stops itself at the limit, which spares it the start of a new worker.
    return lambda lhs, rhs: ANSWERS[isolated(_limited, peer, lhs, rhs, timeout=2 * LIMIT)]


def _ours(lhs: sp.Expr, rhs: sp.Expr) -> str:
    return check(lhs, rhs, timeout=LIMIT).status


def _comparable(table: dict) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    for lhs, rhs, where in map(corpus.parts, table.values()):
        facts = {x: ASSUMPTIONS.get(ends) for x, ends in (where or {}).items()}
        if None not in facts.values():
            names = {x: sp.Symbol(x.name, **x.assumptions0 | {facts[x]: True}) for x in facts}
            yield lhs.subs(names), rhs.subs(names)


def _run(judge: Callable, claims: list) -> tuple[list[float], str]:
    seconds, answers = [], Counter[str]()
    for sides in claims:
        check(0, 0)  # a worker that a timeout has stopped is replaced off the clock
        started = time.perf_counter()
        answers[judge(*sides)] += 1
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
        claims = list(_comparable(table))[::2]
        ours, verdicts = _run(_ours, claims)
        case, middle = f"{len(claims)} {kind} identities", len(claims) // 2
        for name, peer in [("simplify", _simplify), ("equals", _equals)]:
            theirs, answers = _run(_peer(peer), claims)
            yield Row(f"{case}, median", ours[middle], name, theirs[middle], note=verdicts)
            yield Row(f"{case}, in all", sum(ours), name, sum(theirs), note=f"{name}: {answers}")
