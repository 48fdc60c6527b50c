"""Text to tokens: numbers, names and signs, in one spelling each."""

import re
import unicodedata
from collections.abc import Sequence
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
    "→": "->",
    "≈": "~",
    "∼": "~",
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱˣ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₙₖₘᵢⱼ"
_SPELLINGS = {"**": "^", "==": "=", "&&": "and", "&": "and", "and": "and", "/;": "for"}
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE]|\*\^)[+-]?[0-9]+)?)"
    rf"|(?P<name>(?:[A-Za-z][A-Za-z0-9]*|[{_GREEK}][0-9]*)(?:_[A-Za-z0-9{_GREEK}]+)*)"
    r"|(?P<sign>\*\*|==|<=|>=|!=(?<!\S!=)|&&|!!|->|/;|\.\.\.|[-+*/^=<>!|,;&'()\[\]{}_~±⌊⌋⌈⌉])"
    r"|(?P<space>\s+)"
)
# A backslash shows LaTeX, unless it starts one of Mathematica's letters.
_LETTER = re.compile(r"\\\[([A-Z][A-Za-z]+)\]")
_NAMED_SIGNS = {"Element": " in ", "LessEqual": "<=", "GreaterEqual": ">=", "NotEqual": " != "}
_NAMED_SIGNS |= {"Rule": "->", "Equal": "==", "Infinity": " oo ", "Pi": " Pi "}
_NAMED_SIGNS |= {"ExponentialE": " E ", "ImaginaryI": " I "}

BRACKETS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}
RELATIONS = ("=", "<", "<=", ">", ">=", "!=")
Dialect = Literal["plain", "latex", "mathematica"]


class Token(NamedTuple):
    """A piece of the text."""

    kind: Literal["number", "name", "sign", "end"]
    text: str
    glued: bool = False  # whether it follows the token before it with no space


END = Token("end", "")


def dialect_of(text: str) -> Dialect:
    """Mathematica is known by == with a call in square brackets. Its calls are read anywhere."""
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"the input has {len(text)} characters; the most is {MOST_CHARACTERS}")
    if re.search(r"[\\$]|\{\}_", _LETTER.sub("", text)):
        return "latex"
    return "mathematica" if "==" in text and re.search(r"[A-Za-z0-9'\]]\[|\\", text) else "plain"


def closer_of(line: Sequence[Token], opener: int) -> int:
    """Where the bracket at ``opener`` closes, or else the last place."""
    level = 0
    for place in range(opener, len(line)):
        level += (line[place].text in BRACKETS) - (line[place].text in BRACKETS.values())
        if level == 0:
            return place
    return len(line) - 1


def tokens(text: str) -> list[Token]:
    """The tokens of plain text or of Mathematica's, with ``END`` at the last."""
    text = plain(_without_mathematica_marks(text))
    text = re.sub(r"(?<=[^\W_])_\{(\w+)\}", r"_\1", text)
    text = re.sub(r"(?<![\w.])(?:_(\d)F_|(\d)F)(\d)(?=\()", r" hyp\1\2f\3", text)
    found, place = [], 0
    while place < len(text):
        if (match := _TOKEN.match(text, place)) is None:
            raise unreadable(text, place)
        word, glued, place = match.group(), not text[place - 1].isspace(), match.end()
        if word in _SPELLINGS or match.lastgroup == "sign":
            found.append(Token("sign", _SPELLINGS.get(word, word), glued))
        elif match.lastgroup == "name":
            found.append(Token("name", "".join(GREEK.get(c, c) for c in word), glued))
        elif match.lastgroup == "number":
            found.append(Token("number", word.replace("*^", "e"), glued))
    return [*found, END]


def unreadable(text: str, place: int) -> ValueError:
    """The refusal of one character."""
    near = text[max(place - 12, 0) : place + 12]
    return ValueError(f"cannot read {text[place]!r} in {near!r}; remove it")


def _without_mathematica_marks(text: str) -> str:
    text = re.sub(r"\(\*.*?\*\)|(?<=[\d.])`[\d.]*", "", text, flags=re.DOTALL)
    text = re.sub(r"Element\[\{?([^][{}]+?)\}?, *([A-Za-z]+)\]", r"\1 in \2", text)
    # Simplify[claim, conditions] is the claim, and its conditions.
    if asked := re.fullmatch(
        r"\s*(?:Full)?Simplify\[([^][]*(?:\[.*\])?[^][]*)\]\s*", text, re.DOTALL
    ):
        text = re.sub(r",\s*Assumptions\s*->(?=[^][]*$)", ",", asked[1])
    text = text.replace('"FromAbove"', "-1").replace('"FromBelow"', "1")
    return _LETTER.sub(_letter, text)


def _letter(match: re.Match[str]) -> str:
    name = match[1]
    if name in _NAMED_SIGNS:
        return _NAMED_SIGNS[name]
    spelled = name.removeprefix("Capital") if name.startswith("Capital") else name.lower()
    if spelled not in GREEK.values() or spelled in ("Pi", "Gamma"):
        raise ValueError(f"{match[0]} is not known; write a plain letter in its place")
    return next(letter for letter, other in GREEK.items() if other == spelled)


def plain(text: str) -> str:
    """Compatibility folding alone would turn x² into x2, so raised and lowered signs go first."""
    text = re.sub(f"[{_SUPERSCRIPTS}]+", r"^(\g<0>)", text)
    text = re.sub(f"[{_SUBSCRIPTS}]+", r"_\g<0>", text)
    text = re.sub(r"([0-9]*)([¼-¾⅐-⅞])", r"(0\1+\2)", text)
    text = text.replace("≠", " != ")
    visible = (c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return "".join(_SIGNS.get(c, c) for c in visible)
