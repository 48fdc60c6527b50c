"""LaTeX to tokens. Layout is dropped, each letter is a name, and an unknown macro is refused."""

import re
from collections.abc import Collection, Iterator

from vbbsym.checking.parsing.names import LETTERS
from vbbsym.checking.parsing.tokens import END, GREEK, RELATIONS, Token, plain, unreadable
from vbbsym.checking.parsing.vocabulary import ELEMENTARY, FUNCTIONS, SHORT_NAMES

THIN_SPACE = r"\,"  # it may end a function's argument

_SIGNS = {
    **dict.fromkeys(["cdot", "times", "ast"], "*"),
    **dict.fromkeys(["le", "leq", "leqslant", "leqq"], "<="),
    **dict.fromkeys(["ge", "geq", "geqslant", "geqq"], ">="),
    **dict.fromkeys(["ne", "neq"], "!="),
    **dict.fromkeys(["to", "rightarrow", "longrightarrow"], "->"),
    **dict.fromkeys(["dots", "ldots", "cdots", "dotsb", "dotsc"], "..."),
    **dict.fromkeys(["sim", "simeq", "approx", "propto", "asymp", "cong", "ll", "gg"], "~"),
    **dict.fromkeys(["pm", "mp"], "±"),
    **dict.fromkeys(["frac", "dfrac", "tfrac", "cfrac"], r"\frac"),
    **dict.fromkeys(["binom", "dbinom", "tbinom"], r"\binom"),
    **dict.fromkeys(["bar", "overline"], r"\bar"),
    **dict.fromkeys(["downarrow", "searrow"], r"\downarrow"),
    **dict.fromkeys(["uparrow", "nearrow"], r"\uparrow"),
    **dict.fromkeys(["land", "wedge"], "and"),
    "div": "/",
    "equiv": "=",
    "lt": "<",
    "gt": ">",
    "vert": "|",
    "forall": "for",
    "lfloor": "⌊",
    "rfloor": "⌋",
    "lceil": "⌈",
    "rceil": "⌉",
    "lbrack": "[",
    "rbrack": "]",
    "lbrace": r"\{",
    "rbrace": r"\}",
    "dd": r"\d",
    **{name: "\\" + name for name in ("sqrt", "sum", "prod", "int", "lim", "partial", "over")},
    **{name: "\\" + name for name in ("choose", "lvert", "rvert", "{", "}", "\\")},
}
_FUNCTION_MACROS = {*ELEMENTARY, "max", "min", "arg", "Re", "Im", "erf", "erfc", "sgn", "sign"}
_NOT_NUMBERS = {"begin", "hat", "vec", "dot", "mathbf", "mathbb", "langle", "oint", "iint", "det"}
_UPRIGHT = {"d": r"\d", "e": r"\e", "i": r"\i"}
_WORDS = {"for": "for", "if": "for", "as": "for", "where": "for", "when": "for", "and": "and"}
_WORDS |= {"with": "for", "all": "for"}

_SCRIPT = r"(?:\\[A-Za-z]+(?![A-Za-z{])|[^\s{}\\]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})"
_FONT = r"\\(?:operatorname\*?|mathrm|textrm|textnormal|textup|text|mbox|mathop|mathit|mathsf)"
_END = r"(?![A-Za-z])"
_REWRITES = [
    (r"(?m)(?<![\\\d])%.*\n", " "),
    (r"\\(?:label|tag\*?|hspace\*?|[hv]?phantom)\s*\{[^{}]*\}", " "),
    (r"\\(?:begin|end)\s*\{(?:equation|align|aligned|eqnarray|gather|gathered|multline|split"
     r"|displaymath|math|flalign|subequations)\*?\}", " "),
    (r"\\\\(?:\[[\d.]+\w\w\])?", r" \\\\ "),
    (rf"(?<!\\)(?:\$|\\[][()])|\\(?:nonumber|notag|(?:display|text|script)style|(?:no)?limits"
     rf"|boxed){_END}", " "),
    (r"\\(?:left|[bB]igg?l)\s*(?:\||\\vert\b)", r"\\lvert "),
    (r"\\(?:right|[bB]igg?r)\s*(?:\||\\vert\b)", r"\\rvert "),
    (rf"\\(?:left|right|[bB]igg?[lr]?){_END}\s*\.?", " "),
    (r"\^\s*(?:\\prime|\{\s*((?:\\prime\s*)+)\})", lambda m: "'" * m[0].count("prime")),
    (r"\{\s*\\(?:rm|mathrm)\s+([A-Za-z]+)\s*\}", r"\\mathrm{\1}"),
    (rf"{_FONT}\s*\{{\s*({_FONT}\s*\{{[^{{}}]*\}})\s*\}}", r"\1"),
    (r"\\(mathrm|mathbb|mathcal|tilde)\s+([A-Za-z])", r"\\\1{\2}"),
    (r"(?<=[A-Za-z}])_(?:([-+])|\{([-+])\})",
     lambda m: r"_\mathrm{plus}" if "+" in m[0] else r"_\mathrm{minus}"),
    (r"\\mathcal\s*\{O\}|\{\s*\\cal\s+O\s*\}", " O"),
    (r"\\mathbb\s*\{([ZNRC])\}", r" \1"),
    (r"(?:\{\s*\}|\\[,;:! ]|(?<![\w})]))\s*_\{?(\d)\}?\s*F_\{?(\d)\}?", r"\\mathrm{hyp\1f\2}"),
    (rf"(\^\s*{_SCRIPT}|'+)\s*(_\s*{_SCRIPT})", r"\2 \1"),
    (r"(?<![\d.^_])\d{1,3}(?:(?:\\,|\{,\})\d{3})+(?!\d|\s*\^)", lambda m: re.sub(r"\D", "", m[0])),
]  # fmt: skip
_CASES = re.compile(r"\\begin\s*\{d?cases\}(.*?)\\end\s*\{d?cases\}", re.DOTALL)
_TOKEN = re.compile(
    r"(?P<number>\d+(?:\.\d+)?|\.\d+)"
    rf"|{_FONT}\s*\{{(?P<upright>[^{{}}]*)\}}"
    r"|\\(?P<accent>tilde|widetilde|mathcal)\s*\{\s*\\?(?P<accented>[A-Za-z]+)\s*\}"
    rf"|(?P<wide>\\q?quad{_END})|(?P<thin>\\[,;: ]|~|\\(?:thin|en)space{_END})|(?P<space>\s+|\\!|&)"
    r"|\\(?P<macro>[A-Za-z]+|.)"
    rf"|(?P<letters>[A-Za-z]+)|(?P<greek>[{''.join(GREEK)}])"
    r"|(?P<sign><=|>=|->|!!|\.\.\.|[-+*/^_=<>!|,;'()\[\]{}±⌊⌋⌈⌉])",
    re.DOTALL,
)


def latex_tokens(text: str, declared: Collection[str] = ()) -> list[Token]:
    """The tokens of ``text``. The words in ``declared`` may stand in it as macros or upright."""
    text = plain(text).replace(" oo ", r"\infty ")
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    text = _CASES.sub(_piecewise, text)
    text = re.sub(r"(?:(?<!\.\.)\.(?<!\.\.)|\\?[\s,;]|\\\\|\\q?quad|[~&])+$", "", text)
    found: list[Token] = []
    place = 0
    while place < len(text):
        if (match := _TOKEN.match(text, place)) is None:
            raise unreadable(text, place)
        glued, place = not text[place - 1].isspace(), match.end()
        found += [
            token._replace(glued=glued or j > 0) for j, token in enumerate(_read(match, declared))
        ]
    return [*_with_subscripts(_without_layout(found)), END]


def _piecewise(cases: re.Match[str]) -> str:
    rows = [row.split("&") for row in cases[1].split("\\\\") if row.strip()]
    if any(len(row) != 2 for row in rows):
        raise ValueError("each row of cases must be: value & condition")

    def bare(cell: str) -> str:
        cell = re.sub(rf"{_FONT}\s*\{{\s*(?:if|for|when)\s*\}}|\\q?quad", " ", cell)
        cell = re.sub(rf"{_FONT}\s*\{{\s*(?:if|for|when) ([^{{}}]*)\}}", r" \1", cell)
        return re.sub(r"(?:\\?[\s,;]|\.)+$", "", cell)

    listed = ",".join(f"({bare(value)},{bare(condition)})" for value, condition in rows)
    return rf"\mathrm{{piecewise}}({listed})"


def _read(match: re.Match[str], declared: Collection[str]) -> Iterator[Token]:
    kind, text = match.lastgroup, match[match.lastgroup or 0]
    if kind == "number":
        if re.match(r"e[-+]?\d", match.string[match.end() :]) and (text == "1" or "." in text):
            raise ValueError(rf"{text}e... is ambiguous in LaTeX; write {text} \times 10^{{...}}")
        yield Token("number", text)
    elif kind == "upright":
        yield from _upright(
            text, declared, is_subscript=match.string[: match.start()].rstrip("{ ").endswith("_")
        )
    elif kind == "accented" and (len(text) == 1 or text in LETTERS):
        yield Token("name", text + match["accent"].removeprefix("wide").removeprefix("math"))
    elif kind in ("macro", "accented"):
        yield _macro(text if kind == "macro" else match["accent"], declared)
    elif kind == "letters":
        yield from (Token("name", name) for name in _letters(match, declared))
    elif kind == "greek":
        yield Token("name", GREEK[text])
    elif kind != "space":
        yield Token("sign", {"wide": r"\quad", "thin": THIN_SPACE}.get(str(kind), text))


def _macro(name: str, declared: Collection[str]) -> Token:
    if name in _SIGNS:
        return Token("sign", _SIGNS[name])
    if name in (*LETTERS, *_FUNCTION_MACROS, *declared, "in") and name != "Pi":  # which is no π
        return Token("name", name)
    if name == "infty":
        return Token("name", "oo")
    if not name.isalpha() or name in _NOT_NUMBERS:
        raise ValueError(
            f"\\{name} is not read: matrices, vectors, operators, averages and contours "
            "cannot be typed here"
        )
    raise ValueError(
        f"the macro \\{name} is not known; write it out, or say what it is with "
        f"--let {name}=..., --real {name} or --function {name}"
    )


def _upright(text: str, declared: Collection[str], is_subscript: bool) -> Iterator[Token]:
    for word in text.replace(r"\,", " ").replace(",", " , ").rstrip(". ").split():
        if is_subscript and word.isalnum():
            yield Token("name", word)
        elif word in (*_UPRIGHT, *_WORDS, ","):
            yield Token("sign", (_UPRIGHT | _WORDS).get(word, word))
        elif word in ("otherwise", "else"):
            yield Token("name", "otherwise")
        elif _is_function(word) or word in (*declared, "or") or re.fullmatch("[A-Za-z]", word):
            yield Token("name", word)
        else:
            raise ValueError(
                f"{word} is not a known function; say what it is with --let {word}=..., "
                f"--real {word} or --function {word}"
            )


def _is_function(word: str) -> bool:
    return word.lower() in FUNCTIONS or word in (*SHORT_NAMES, "He")


def _letters(match: re.Match[str], declared: Collection[str]) -> list[str]:
    """Letters multiply, unless they spell a function that lacks its backslash."""
    run, after = match[0], match.string[match.end() :].lstrip()
    called = after.startswith(("(", "_", "'"))
    short = len(run) == 2 and run != "ln" and not (called and run[0].isupper())
    if run in declared or (_is_function(run) and not short):
        return [run]
    elsewhere = re.sub(rf"\\[A-Za-z]+|{run}", " ", match.string)
    strange = len(set(run) - set(elsewhere) - set("dei")) > 1
    if (
        re.search("sin|cos|tan|cot|log|exp|sqrt|^(?:pi|det|mod|tr|lg|tg|for|lim)$", run)
        or (strange and len(run) > 2 and after.startswith("("))
        or (strange and len(run) > 3 and "d" not in run)
    ):
        raise ValueError(
            f"{run} is not a known name; give a function its backslash, "
            f"or write {' '.join(run)} for a product"
        )
    return list(run)


def _without_layout(line: list[Token]) -> list[Token]:
    """Keep the spaces and row ends that mean something."""
    kept: list[Token] = []
    layout = (THIN_SPACE, r"\quad", r"\\")
    for place, token in enumerate(line):
        if token.text not in layout:
            kept.append(token)
            continue
        rest = [other.text for other in line[place + 1 :]]
        following = next((text for text in rest if text not in layout), "")
        last = kept[-1].text if kept else "="
        joined = (*RELATIONS, "+", "-", "*", "/")
        if following in (*joined, ",", ")", "}", "") or last in (*joined, "(", "{", "for", *layout):
            continue
        if token.text == THIN_SPACE:
            kept += [token] * (kept[-1].kind != "sign" or last in ("}", ")"))
        elif token.text == r"\quad":
            stated = any(other.text in RELATIONS for other in kept)
            kept += [Token("sign", "for")] * (stated and line[place - 1].text != r"\\")
        elif _has_a_relation(line[place + 1 :]):
            kept[len(kept) - (last in (",", ";")) :] = [token]
    return kept


def _has_a_relation(row: list[Token]) -> bool:
    level = 0
    for token in row:
        level += (token.text == "{") - (token.text == "}")
        if token.text == r"\\" or (level == 0 and token.text in RELATIONS):
            return token.text != r"\\"
    return False


def _with_subscripts(line: list[Token]) -> list[Token]:
    """With x_1, t_{f} and J_\\nu as one name each. Longer subscripts are for the grammar."""
    found: list[Token] = []
    place = 0
    while place < len(line):
        token, rest = line[place], line[place + 1 :]
        place += 1
        if token.kind == "name" and len(rest) > 1 and rest[0].text == "_":
            braced = rest[1].text == "{"
            end = next((j for j, t in enumerate(rest[2:], 2) if t.kind == "sign"), 0)
            parts = rest[2:end] if braced else rest[1:2]
            simple = (
                rest[end].text == "}"
                if braced
                else rest[1].kind == "name" or len(rest[1].text) == 1
            )
            subscript = "".join(part.text for part in parts)
            if simple and subscript.isalnum() and subscript != "oo":
                token = token._replace(text=f"{token.text}_{subscript}")
                place += end + 1 if braced else 2
        found.append(token)
    return found
