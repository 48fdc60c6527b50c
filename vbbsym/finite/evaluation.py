"""What the public methods of the exact law share: reading times, and evaluating over an array."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property

from flint import arb, fmpq
from numpy.typing import ArrayLike

from vbbsym._core.exact_numbers import rounded
from vbbsym._core.geometry import Geometry
from vbbsym.finite.certify import Goal, Values
from vbbsym.finite.exact_ends import ExactEnds
from vbbsym.finite.inputs import Case, Objects, times
from vbbsym.finite.model import Model
from vbbsym.finite.quantities import Formula, Quantity


class Evaluator(Geometry):
    def _values(
        self,
        quantity: Quantity,
        formula: Formula,
        cases: list[Case],
        shape: tuple[int, ...],
        goal: Goal,
        *,
        width: float,
        direct: Callable[..., arb | None] = lambda *case: None,
    ) -> Values:
        """``direct(*case)`` where that settles a case, and otherwise ``formula``, rounded."""
        settled = [direct(*case) for case in cases]
        left = [case for case, ball in zip(cases, settled, strict=True) if ball is None]
        computed = iter(
            quantity.balls(self._model(quantity, goal, width), goal, formula, left) if left else []
        )
        found = [next(computed) if ball is None else ball for ball in settled]
        return goal.numbers(found, shape, quantity.name)

    def _model(self, quantity: Quantity, goal: Goal, width: float) -> Model:
        return self._exact_ends.model(quantity.name, quantity.limits, width, goal.dps)

    def _spread(self, instants: Iterable[fmpq]) -> float:
        """The least standard deviation of a free bridge at the inner ones of these times."""
        products = [t * (1 - t / self._last) for t in instants if 0 < t < self._last]
        return math.sqrt(2 * self.diffusion * rounded(min(products, default=self._last)))

    def _times(self, name: str, values: ArrayLike, *, inner: bool = False) -> Objects:
        instants = times(name, values, self._last)
        if inner and (pinned := [t for t in instants.flat if t in (0, self._last)]):
            raise ValueError(
                f"there is no density at {name} = {rounded(pinned[0])!r}, where the walkers sit at "
                f"bridge.{'end' if pinned[0] else 'start'}; choose 0 < {name} < {self.t_f!r}"
            )
        return instants

    @property
    def _last(self) -> fmpq:
        return self._exact_ends.t_f

    @cached_property
    def _exact_ends(self) -> ExactEnds:
        return ExactEnds(self)
