"""What each quantity costs, and the one routine that evaluates any of them over an array."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from flint import arb, ctx, fmpq

from vbbsym.laws.finite import moments
from vbbsym.laws.finite.model import Model
from vbbsym.laws.finite.precision import Goal, Search
from vbbsym.laws.finite.readings import Limits

Case = tuple[Any, ...]
Formula = Callable[[Model, list[Case]], Sequence[arb]]


@dataclass(frozen=True)
class Quantity:
    name: str
    limits: Limits
    batched: bool = False  # Whether its formula gains from taking many cases at once.
    may_vanish: bool = False

    def balls(self, model: Model, goal: Goal, formula: Formula, cases: list[Case]) -> list[arb]:
        lost = model.lost_bits.get(self.name, 0)
        search = Search(self.name, goal, lost, 64 if self.batched else 1, self.may_vanish)
        found = search.run(lambda some: formula(model, some), cases)
        model.lost_bits[self.name] = search.lost_bits
        return found


def one_by_one(formula: Callable[..., arb], **options: Any) -> Formula:
    return lambda model, cases: [formula(model, *case, **options) for case in cases]


_KERNEL_LIMITS = Limits(watermelon=10_000, flat=2000, one_flat=1000, general=300)
_MOMENT_LIMITS = Limits(watermelon=100_000, flat=100_000, one_flat=2000, general=300)

DENSITY = Quantity("density", _KERNEL_LIMITS, batched=True)
KERNEL = Quantity("kernel", _KERNEL_LIMITS, batched=True, may_vanish=True)
CORRELATION = Quantity("correlation function", _KERNEL_LIMITS, may_vanish=True)
MOMENT = Quantity("moment", _MOMENT_LIMITS, may_vanish=True)
X_MOMENT = Quantity("moment of x", _MOMENT_LIMITS)
GAP = Quantity("probability", Limits(300, 300, 300, 300))
CHAR_POLY = Quantity("characteristic polynomial", Limits(100, 100, 100, 100, 10_000))
JOINT = Quantity("joint density", Limits(2000, 2000, 300, 300), may_vanish=True)
HCIZ = Quantity("HCIZ integral", _MOMENT_LIMITS, may_vanish=True)


def char_poly_balls(model: Model, goal: Goal, t: Any) -> list[arb]:
    """The coefficients of the average characteristic polynomial, from the constant term up."""
    if goal.dps is None:  # Refuse before the long work if even the sum of the x overflows.
        mean = X_MOMENT.balls(model, goal, one_by_one(moments.x_moment), [(fmpq(1), t)])
        goal.numbers(mean, (), "x")
    means = cache(lambda bits: moments.symmetric_means(model, t))
    cases = [(k,) for k in range(model.n, -1, -1)]
    return CHAR_POLY.balls(
        model, goal, one_by_one(lambda _, k: means(ctx.prec)[k] * (-1) ** k), cases
    )
