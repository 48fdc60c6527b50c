"""Numbers as people type them: ``0.25``, ``1/3``, ``2e-3``, ``1.0D-3``, with any kind of minus."""

import re
import unicodedata
from fractions import Fraction

from vbbsym._core.arguments import shown

_MAX_LENGTH = 1200
_MAX_EXPONENT = 1000
_DECIMAL = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e([+-]?\d+))?"
_NUMBER = re.compile(rf"({_DECIMAL})(?: ?/ ?({_DECIMAL}))?", re.ASCII)
_USUAL = re.compile(r"[+-]?\d{1,30}(?:\.\d{0,30})?(?:[eE][+-]?\d\d?)?", re.ASCII)
_PRECISION_MARK = re.compile(r"(?<=[\d.])``?[\d.]*(?=$|\*\^)")  # Mathematica's 0.5`20.
_PLAIN = str.maketrans({**dict.fromkeys("−–—‐‑‒", "-"), "⁄": "/", **dict.fromkeys("EDd", "e")})


def _match(text: str) -> re.Match[str] | None:
    # Compatibility folding would turn 1½ into 11/2 and 10² into 102, so it is kept to wide forms.
    narrow = (
        unicodedata.normalize("NFKC", c) if unicodedata.east_asian_width(c) == "F" else c
        for c in text.strip()
    )
    plain = _PRECISION_MARK.sub("", "".join(narrow)).replace("*^", "e")
    return _NUMBER.fullmatch(plain.translate(_PLAIN))


def is_number(text: str) -> bool:
    """Whether ``text`` has the form of a number."""
    return bool(_USUAL.fullmatch(text) or (len(text) <= _MAX_LENGTH and _match(text)))


def exact_number(text: str) -> Fraction:
    """The exact value of ``text``."""
    match = _match(text) if len(text) <= _MAX_LENGTH else None
    if match is None:
        raise ValueError(f"{shown(text)} is not a finite number; write it like 0.25, 1/3 or 2e-3")
    numerator, first_exponent, denominator, second_exponent = match.groups()
    if any(abs(int(e or 0)) > _MAX_EXPONENT for e in (first_exponent, second_exponent)):
        raise ValueError(f"{shown(text)} has an exponent beyond ±{_MAX_EXPONENT}")
    if Fraction(denominator or 1) == 0:
        raise ValueError(f"{shown(text)} divides by zero")
    return Fraction(numerator) / Fraction(denominator or 1)


def number(text: str) -> float:
    """The double nearest to ``text``."""
    if _USUAL.fullmatch(text):
        return float(text) + 0.0  # which has no sign on zero, like a Fraction
    try:
        return float(exact_number(text))
    except OverflowError:
        raise ValueError(f"{shown(text)} is too large for a double") from None
