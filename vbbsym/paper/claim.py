"""What an entry of the ledger is. Entries are data; `verify` turns them into verdicts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Literal

# A side of a claim. It takes one value for each name in Domain.cases, and gives one expression
# or a sequence of them. Being a function, it costs nothing until its entry is asked for.
Side = Callable[..., Any]
Kind = Literal["formula", "range", "misprint", "wording"]


@dataclass(frozen=True)
class Domain:
    """Where a claim is made (``text``) and where it is checked.

    ``where`` bounds the symbols, as in ``check``. Every combination of ``cases`` is tried. With a
    ``tolerance`` the cases are sample points, and the sides are numbers that must agree to it.
    """

    text: str
    where: Mapping[Any, tuple[Any, Any]] = field(default_factory=dict)
    cases: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    tolerance: float | None = None

    def at(self, **cases: Sequence[Any]) -> "Domain":
        """The same domain, checked exactly for these values of its indices."""
        return replace(self, cases={**self.cases, **cases})

    def sampled(self, tolerance: float = 1e-20, **points: Sequence[Any]) -> "Domain":
        """The same domain, checked numerically at these points."""
        return replace(self.at(**points), tolerance=tolerance)


@dataclass(frozen=True)
class Erratum:
    """The repair of a claim. It is checked too: ``corrected`` takes the printed side's place.

    ``quantities`` names each expression that the claim compares. ``example`` gives the symbols, by
    name, the values at which to show the difference, whatever point the checker finds first.
    """

    kind: Kind
    statement: str
    _: KW_ONLY
    corrected: Side
    affects: str
    quantities: tuple[str, ...]
    example: Mapping[str, int | str] = field(default_factory=dict)
    right_on: Domain | None = None  # where the printed form does hold
    changes_result: bool = False  # a result of the paper, and not just a step on the way to one
    follows_from: str | None = None  # the id of the entry whose fault this one inherits


@dataclass(frozen=True)
class Claim:
    """One statement of the paper, and the independent thing that it is checked against.

    The claim is that ``through(printed(*case), *case)`` equals ``truth(*case)`` on the domain.
    ``through`` says how a printed formula is put to the test (integrated, say) and is usually
    left out. ``place`` is an equation's number, or "above 80" or "below 79" for text near one.
    """

    id: str
    place: str
    statement: str
    _: KW_ONLY
    domain: Domain
    against: str
    printed: Side
    truth: Side
    through: Side = lambda value, *case: value
    reading: str = ""  # how the text was understood, where it leaves a choice
    note: str = ""  # what a reader should know beyond the verdict
    erratum: Erratum | None = None

    @property
    def equation(self) -> str:
        """The number of the equation or table, or of the one that the statement stands next to."""
        return self.place.split()[-1]

    @property
    def position(self) -> str:
        """Either "at" the equation itself, or "above" or "below" it."""
        return self.place.rpartition(" ")[0] or "at"
