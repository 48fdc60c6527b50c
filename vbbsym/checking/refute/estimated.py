"""What has no plain formula has an estimate, perhaps an enclosure, and perhaps another method.

The notes among the values say which is wanted, and learn which was used.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from vbbsym.checking.refute.enclosures import exactly
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.second_opinions import (
    closed_form,
    method_of,
)
from vbbsym.checking.refute.values import (
    NOTES,
    Divergent,
    Imprecise,
    NoValue,
    Unavailable,
    Undefined,
    Value,
    Values,
    notes_in,
)

Evaluator = Callable[[Values], Value]
_ESTIMATE = "an estimate"


def unavailable(_: Values) -> Value:
    """The evaluator of what has none."""
    raise Unavailable


@dataclass(frozen=True)
class Estimated:
    """The ways to the value of ``node``. SymPy's closed form is the last."""

    node: sp.Expr
    estimate: Evaluator
    enclosure: Evaluator = unavailable
    other: tuple[str, Evaluator] = "", unavailable

    def __call__(self, values: Values) -> Value:
        """Its value, in the way that the notes ask for."""
        notes = notes_in(values)
        if notes.mode in ("audit", "confirm"):
            try:
                return self.enclosure(values)
            except Divergent:
                raise Divergent(self.node) from None
            except (Unavailable, Imprecise):
                if notes.mode == "audit" and isinstance(self.node, sp.Limit):
                    raise  # samples of a limit miss poles and late turns, so they vouch for nothing
        if notes.mode in ("estimate", "audit"):
            notes.methods.add(_ESTIMATE)
            return self.estimate(values if notes.mode == "estimate" else bare(values))
        name, other = self.other
        with suppress(NoValue):
            value = other(values | {NOTES: replace(notes, mode="other")})
            notes.methods.add(name)
            return value
        if notes.mode == "other" or (form := closed_form(exactly(self.node, values))) is None:
            raise Unavailable
        if not program(form).rigorous:
            raise Unavailable
        notes.methods.add(method_of(self.node))
        try:
            return program(form)({})
        except Undefined:
            raise Unavailable from None


def bare(values: Values) -> Values:
    """Without the notes, so that inner parts are only estimated."""
    return {key: value for key, value in values.items() if key is not NOTES}
