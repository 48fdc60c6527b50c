"""Strategies that compare sums and products term by term."""

from collections.abc import Iterator

import sympy as sp

from vbbsym.checking.prove.evaluation import all_have_values
from vbbsym.checking.prove.goal import Goal, Proof, by
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.structure import body, counting, linear_parts

_MOST_PEELED = 6


def term_by_term(goal: Goal) -> Proof | None:
    """Sums are joined, after a shift or a reversal, and their terms cancel."""
    if (parts := linear_parts(goal.expr, sp.Sum)) is None:
        return _factor_by_factor(goal)
    weights, rest = parts
    for aligned in _alignments(list(weights), goal.region):
        k, low, high, places, extras = aligned
        term = sp.Add(*(weights[node] * body(node, place) for node, place in places.items()))
        extra = sp.Add(*(weights[node] * body(node, place) for node, place in extras))
        inside = counting(goal.region, k, low, high)
        # Terms may also cancel in pairs, from the two ends inward.
        for option in [term] if high is sp.oo else [term, term + term.subs(k, low + high - k)]:
            goals = [(rest + extra, goal.region), (option, inside)]
            if proof := by("term by term", (goal.prove(*subgoal) for subgoal in goals)):
                return proof if all_have_values(goal.expr, goal) else None
    return None


def _factor_by_factor(goal: Goal) -> Proof | None:
    if (parts := linear_parts(goal.expr, sp.Product)) is None or len(parts[0]) != 2:
        return None
    (first, a), (second, b) = parts[0].items()
    for k, low, high, places, extras in _alignments([first, second], goal.region):
        inside = counting(goal.region, k, low, high)
        ratio = inside.normal(body(first, places[first]) / body(second, places[second]))
        if ratio.has(k) or high.is_infinite and ratio != 1:
            continue
        left, right = (
            sp.Mul(*(body(n, place) for n, place in extras if n == node))
            for node in (first, second)
        )
        power = 1 if ratio == 1 else ratio ** (high - low + 1)
        if proof := by(
            "factor by factor", map(goal.prove, [a * left * power + b * right, parts[1]])
        ):
            return proof
    return None


def _alignments(binders: list[sp.Expr], region: Region) -> Iterator[tuple]:
    """Ways to run one index over all of them: (k, low, high, each one's index, terms left over)."""
    k = sp.Dummy("k", integer=True)
    limits = {node: node.limits[-1][1:] for node in binders}
    if not all(low.is_integer for low, _ in limits.values()):
        return
    endless = all(high is sp.oo for _, high in limits.values())
    low, high = limits[binders[0]]
    # How many terms each has beyond the first one's count.
    surplus = {
        n: region.normal(low - a if endless else b - a - high + low) for n, (a, b) in limits.items()
    }
    if not all(s.is_Integer and abs(s) <= _MOST_PEELED for s in surplus.values()):
        return
    least = min(surplus.values())
    low -= least
    for way in ("heads", "tails", "reversed") if not endless else ("heads", "tails"):
        places, extras = {}, []
        for node, (a, b) in limits.items():
            count = 0 if endless and way == "tails" else int(surplus[node] - least)
            if way == "heads" or (way == "reversed" and node == binders[0]):
                places[node] = a + count + k - low
                extras += [(node, a + j) for j in range(count)]
            else:
                places[node] = a + k - low if way == "tails" else b - count - k + low
                extras += [(node, b - j) for j in range(count)]
        yield k, low, high, places, extras
