"""What each quantity costs, and the one routine that evaluates any of them over an array."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from flint import arb, ctx

from vbbsym.finite.certify import MAX_BITS, Goal, Search
from vbbsym.finite.exact_ends import Limits
from vbbsym.finite.inverses import Elimination, Hermite, Lagrange, StieltjesWigert
from vbbsym.finite.model import Model

# Given a model, prepare at the working precision a function from cases to their values.
Formula = Callable[[Model], Callable[[list[Any]], Iterable[arb]]]

_TABLE_BITS = 2**31  # The largest array of balls: 256 MB. A computation holds about six.
_BATCH_ENTRIES = 20_000


@dataclass(frozen=True)
class Quantity:
    name: str
    limits: Limits
    batched: bool = False  # Whether its formula gains from taking many cases at once.
    dense_for: tuple[type, ...] = (Elimination,)  # The methods with which it holds N x N balls.
    copies: int = 1  # Its memory, relative to that of the density.

    def balls(
        self, model: Model, goal: Goal, formula: Formula, cases: list[Any], surely_lost: int = 0
    ) -> list[arb]:
        """The values at ``cases``, tight enough for the goal."""
        is_dense = model.method in self.dense_for
        batch = max(_BATCH_ENTRIES // model.n, 64 if is_dense else 1) if self.batched else 1
        entries = model.n * (model.n if is_dense else 4)
        max_bits = min(MAX_BITS, _TABLE_BITS // (entries * self.copies))
        lost = model.lost_bits.get(self.name, 0)
        search = Search(self.name, goal, lost, batch, max_bits, surely_lost)
        prepared = lru_cache(maxsize=1)(lambda bits: formula(model))
        found = search.run(lambda some: prepared(ctx.prec)(some), cases)
        model.lost_bits[self.name] = search.lost_bits
        return found


def one_by_one(formula: Callable[..., arb], **options: Any) -> Formula:
    return lambda model: lambda cases: [formula(model, *case, **options) for case in cases]


_ALL = (Elimination, Lagrange, StieltjesWigert, Hermite)
_KERNEL_LIMITS = Limits(watermelon=10_000, flat=2000, one_flat=1000, general=300, excursion=5000)
_MOMENT_LIMITS = Limits(watermelon=100_000, flat=100_000, one_flat=2000, general=300)

DENSITY = Quantity("density", _KERNEL_LIMITS, batched=True)
KERNEL = Quantity("kernel", _KERNEL_LIMITS, batched=True)
CORRELATION = Quantity("correlation function", _KERNEL_LIMITS)
MOMENT = Quantity("moment", _MOMENT_LIMITS)
X_MOMENT = Quantity("moment of x", _MOMENT_LIMITS)
PLAIN_MEAN = Quantity("mean", Limits(*[100_000] * 6), dense_for=())
GAP = Quantity("probability", Limits(1000, 300, 300, 300), dense_for=_ALL)
OUTERMOST = Quantity("law of an outermost path", _KERNEL_LIMITS)
MAXIMUM = Quantity("law of the maximum", Limits(300, 300, 300, 300), dense_for=_ALL)
CHAR_POLY = Quantity(
    "characteristic polynomial",
    Limits(100, 100, 100, 100, explicit_char_poly=10_000),
    dense_for=_ALL,
    copies=4,
)
EXPLICIT_CHAR_POLY = replace(CHAR_POLY, dense_for=(), copies=1)
JOINT = Quantity("joint density", Limits(2000, 2000, 300, 300), dense_for=(Elimination, Lagrange))
HCIZ = Quantity("HCIZ integral", _MOMENT_LIMITS)
