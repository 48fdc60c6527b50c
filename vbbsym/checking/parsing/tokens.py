"""Text to tokens: numbers, names and signs, in one spelling each."""

import re
import unicodedata
from typing import Literal, NamedTuple

MOST_CHARACTERS = 10_000

_GREEK = "αβγδεζηθικλμνξοπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_LETTER_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma "
    "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = dict(zip(_GREEK, _LETTER_NAMES.split(), strict=True))
_SIGNS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×·⋅∙∗", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("≤⩽", "<="),
    **dict.fromkeys("≥⩾", ">="),
    "≠": "!=",
    "≡": "=",
    "∞": " oo ",
    "√": " sqrt ",
    "∛": " cbrt ",
    "∈": " in ",
    "′": "'",
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱˣ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
_SPELLINGS = {"**": "^", "==": "=", "&&": ",", "&": ",", ";": ",", "and": ","}
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<name>[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*|[{_GREEK}][0-9]*(?:_[A-Za-z0-9]+)*)"
    r"|(?P<sign>\*\*|==|<=|>=|!=(?<!\S!=)|&&|!!|[-+*/^=<>!|,;&'()\[\]{}])"
    r"|(?P<space>\s+)"
)


class Token(NamedTuple):
    """A piece of the text."""

    kind: Literal["number", "name", "sign", "end"]
    text: str
    glued: bool = False  # whether it follows the token before it with no space


def tokens(text: str) -> list[Token]:
    """The tokens of ``text``, with one of the kind "end" at the last."""
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"the input has {len(text)} characters; the most is {MOST_CHARACTERS}")
    text, found, place = _plain(text), [], 0
    while place < len(text):
        if (match := _TOKEN.match(text, place)) is None:
            hint = "write sin(x) and a/b, not LaTeX" if text[place] == "\\" else "remove it"
            raise ValueError(
                f"cannot read {text[place]!r} in {text[max(place - 12, 0) : place + 12]!r}; {hint}"
            )
        word, glued, place = match.group(), not text[place - 1].isspace(), match.end()
        if word in _SPELLINGS or match.lastgroup == "sign":
            found.append(Token("sign", _SPELLINGS.get(word, word), glued))
        elif match.lastgroup == "name":
            found.append(Token("name", GREEK.get(word[0], word[0]) + word[1:], glued))
        elif match.lastgroup == "number":
            found.append(Token("number", word, glued))
    return [*found, Token("end", "")]


def _plain(text: str) -> str:
    """Compatibility folding alone would turn x² into x2, so raised and lowered signs go first."""
    text = re.sub(f"[{_SUPERSCRIPTS}]+", r"^(\g<0>)", text)
    text = re.sub(f"[{_SUBSCRIPTS}]+", r"_\g<0>", text)
    text = re.sub(r"([0-9]*)([¼-¾⅐-⅞])", r"(0\1+\2)", text)
    text = re.sub(r"_\{(\w+)\}", r"_\1", text.replace("≠", " != "))
    visible = (c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return "".join(_SIGNS.get(c, c) for c in visible)
