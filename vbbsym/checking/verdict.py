"""The result of a check."""

from dataclasses import dataclass, field
from typing import Literal

import sympy as sp

from vbbsym._core.saved import Recipe, by_fields

_LONGEST_BITS = 700

Status = Literal["proved", "supported", "refuted", "undecided"]


@dataclass(frozen=True, repr=False)
class Verdict:
    """What ``check`` found. It is true when the identity is proved or supported.

    ``method`` says how, or for "undecided" why not. A refutation has a ``witness``, which maps
    each symbol to an exact value and each undefined function to a ``Lambda``.

    ``rigorous`` is true for a proof, and for a refutation by exact arithmetic or by Arb's
    enclosures. It is false wherever the verdict rests on an estimate or on sample points.

    >>> import vbbsym as vb
    >>> x = sp.Symbol("x", real=True)
    >>> verdict = vb.check(sp.sqrt((x - 1) ** 2), x - 1)
    >>> verdict.status, verdict.witness, verdict.rigorous, bool(verdict)
    ('refuted', {x: 0}, True, False)
    """

    status: Status
    method: str
    witness: dict[sp.Basic, sp.Basic] | None = None
    rigorous: bool = field(default=False, compare=False)

    @property
    def holds(self) -> bool:
        """Whether the status is "proved" or "supported"."""
        return self.status in ("proved", "supported")

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        point = listed(self.witness or {})
        return f"{self.status}{f' at {point}' if point else ''} ({self.method})"

    def __repr__(self) -> str:
        return f"<Verdict {self}>"

    def _repr_markdown_(self) -> str:
        pairs = (self.witness or {}).items()
        point = r",\ ".join(
            f"{sp.latex(name)} = {sp.latex(_brief(value))}" for name, value in pairs
        )
        return f"**{self.status}**{f' at ${point}$' if point else ''} ({self.method})"

    def __reduce__(self) -> Recipe:
        return by_fields(self)


def listed(point: dict[sp.Basic, sp.Basic]) -> str:
    """A point as text."""
    return ", ".join(f"{name} = {_brief(value)}" for name, value in point.items())


def _brief(value: sp.Basic) -> sp.Basic:
    """A value of hundreds of digits is shown rounded. The witness itself stays exact."""
    sizes = [max(abs(number.p), number.q).bit_length() for number in value.atoms(sp.Rational)]
    return value.evalf(20) if max(sizes, default=0) > _LONGEST_BITS else value
