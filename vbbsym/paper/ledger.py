"""All the claims, in the paper's order, and how to find one."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module

from vbbsym.paper.claim import Claim
from vbbsym.paper.numbering import DEFINITIONS, NUMBERS

_CHAPTERS = (
    "mapping",
    "langevin",
    "burgers",
    "characteristics",
    "flat_start",
    "quadratic",
    "cubic",
    "quartic",
    "support",
    "moments",
    "joint_law",
    "polynomials",
    "kernels",
    "ito",
    "legendre",
    "dyson",
)
_POSITIONS = ("above", "at", "below")

CLAIMS: dict[str, Claim] = {
    claim.id: claim
    for claim in sorted(
        (c for name in _CHAPTERS for c in import_module(f"{__package__}.claims.{name}").CLAIMS),
        key=lambda claim: (NUMBERS.index(claim.equation), _POSITIONS.index(claim.position)),
    )
}


def select(names: Iterable[str | int]) -> tuple[list[Claim], list[str]]:
    """The claims that the names ask for, and the numbers of the mere definitions among them.

    An id or a label gives one entry. A number gives its equation, then the text around it.
    """
    claims: dict[str, Claim] = {}
    definitions: dict[str, None] = {}
    for name in names:
        key = _key(name)
        if key in _IDS:
            claims[_IDS[key]] = CLAIMS[_IDS[key]]
            continue
        number = _NUMBERS.get(key) or _NUMBERS.get(key.removeprefix("eq").lstrip(".")) or ""
        if not number:
            raise ValueError(_unknown(str(name)))
        if number in DEFINITIONS:
            definitions[number] = None
        near = [claim for claim in CLAIMS.values() if claim.equation == number]
        claims |= {c.id: c for c in sorted(near, key=lambda claim: claim.position != "at")}
    return list(claims.values()), list(definitions)


def heirs(id: str) -> list[Claim]:
    """The entries that fail only because this one does."""
    return [c for c in CLAIMS.values() if c.erratum and c.erratum.follows_from == id]


def _key(name: str | int) -> str:
    return "".join(letter for letter in str(name).casefold() if letter not in "() ")


def _unknown(name: str) -> str:
    similar = [_IDS[key] for key in get_close_matches(_key(name), _IDS)]
    return (
        f"no entry is called {name!r}; give an equation number (1 to 104, A1 to A5, B1, C1 to C3, "
        "D1 to D14, or I for the table), a label such as Langevinx, or an id from `vbbsym audit`"
        + (f" (did you mean {' or '.join(similar)}?)" if similar else "")
    )


_IDS = {_key(name): name for name in CLAIMS}
_NUMBERS = {
    "tablei": "I",
    **{_key(number): number for number in NUMBERS},
    **{_key(label): number for number, (label, _) in DEFINITIONS.items()},
}
