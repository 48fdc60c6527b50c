"""Conditions, such as "0 < t < t_f, |x| < 1, n in Z, h -> 0", as a range for each variable."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count, takewhile
from typing import NamedTuple

import sympy as sp

from vbbsym.checking.domain import Span
from vbbsym.checking.parsing.grammar import Parser
from vbbsym.checking.parsing.tokens import BRACKETS, END, RELATIONS, Token, closer_of, tokens

_ORDERS = ("<", "<=", ">", ">=")
_OPENING_WORDS = ("for", "where", "if", "when", "as", "with")
_SETS = {  # the kind of their members, and a bound
    **dict.fromkeys(["Z", "Integers"], ("integer", "> -oo")),
    **dict.fromkeys(["N", "PositiveIntegers"], ("integer", ">= 1")),
    **dict.fromkeys(["N_0", "NonNegativeIntegers"], ("integer", ">= 0")),
    **dict.fromkeys(["R", "Reals"], ("real", "> -oo")),
    **dict.fromkeys(["C", "Complexes"], ("complex", "> -oo")),
}
_IN_WORDS = {
    ("integer",): "Z",
    ("positive", "integer"): "N",
    ("nonnegative", "integer"): "N_0",
}


class _Link(NamedTuple):
    """low < high, or low <= high if it is ``closed``."""

    low: sp.Expr
    high: sp.Expr
    closed: bool


_Bounds = dict[sp.Symbol, list[tuple[sp.Expr, bool]]]


class Conditions(NamedTuple):
    """The ranges, the pairs that must differ, and the points that variables tend to."""

    spans: dict[sp.Symbol, Span]
    excluded: list[tuple[sp.Expr, sp.Expr]]
    targets: dict[sp.Symbol, sp.Expr]


def parted(line: list[Token]) -> tuple[list[Token], list[Token]]:
    """The claim, and the conditions that follow it after a comma, a "for" or a wide space."""
    place, stated = 0, False
    while (token := line[place]) is not END:
        end = closer_of(line, place) if token.text in BRACKETS else place
        if stated and _opens_conditions(line, place, end):
            return [*line[:place], END], line[place:]
        stated |= token.text in RELATIONS
        place = min(end + 1, len(line) - 1)
    return line, [END]


def _opens_conditions(line: list[Token], place: int, end: int) -> bool:
    token = line[place]
    if token.text in (",", ";") or (token.text == "for" and token.kind == "sign"):
        return True
    if token.glued or not (token.text in _OPENING_WORDS or token.text == "("):
        return False
    rest = line[place:] if token.text != "(" else line[place:end] * (end == len(line) - 2)
    nested = token.text == "(" and line[place + 1].text == "("
    return not nested and any(other.text in (*RELATIONS, "in", "->") for other in rest)


def tidied(line: list[Token]) -> tuple[list[Token], dict[str, list[str]]]:
    """Conditions parted by plain commas, with each "n in Z" as a bound and a declaration."""
    found: list[Token] = []
    for token in line[:-1]:
        is_word = token.text in (*_OPENING_WORDS, "all", "and") and not (token.glued and found)
        if not (is_word or token.text in (",", ";", "and") or token[:2] == ("sign", "for")):
            found.append(token)
        elif found and found[-1].text != ",":
            found.append(Token("sign", ","))
    if found and found[0].text == "(" and closer_of(found, 0) == len(found) - 1:
        is_equation_number = [token.kind for token in found] == ["sign", "number", "sign"]
        return ([END], {}) if is_equation_number else tidied([*found[1:-1], END])
    declared: dict[str, list[str]] = defaultdict(list)
    for place in reversed(range(1, len(found))):
        if member := _membership(found, place):
            kind, bound, end = member
            declared[kind] += _subjects(found, place)
            found[place:end] = tokens(bound)[:-1]
    return [*found, END], declared


def _membership(line: list[Token], place: int) -> tuple[str, str, int] | None:
    """The kind and the bound that "in Z" or "= 0, 1, 2, ..." gives here, and where that ends."""
    texts = [token.text for token in line[place:]]
    words = tuple(takewhile(lambda text: text != ",", texts))
    if words in _IN_WORDS and line[place - 1].text not in (",", "positive", "nonnegative"):
        return *_SETS[_IN_WORDS[words]], place + len(words)
    if len(texts) < 2:
        return None
    if texts[:1] == ["in"] and texts[1] in _SETS and texts[2:3] in ([], [","]):
        return *_SETS[texts[1]], place + 2
    if texts[:1] == ["="] and texts[1].isdigit() and "..." in texts:
        listed = texts[1 : texts.index("...") : 2]
        steady = all(text == str(k) for text, k in zip(listed, count(int(texts[1])), strict=False))
        if steady and len(listed) > 1 and texts[-1] == "...":
            return "integer", f">= {texts[1]}", len(line)
    return None


def _subjects(line: list[Token], place: int) -> list[str]:
    """The names in "m, n" before ``place``."""
    names = []
    while place > 0 and line[place - 1].kind == "name":
        if place > 1 and line[place - 2].text != ",":
            break
        names.append(line[place - 1].text)
        place -= 2
    if not names:
        raise ValueError("only a variable can be said to lie in Z, N, R or C")
    return names


def read_conditions(parsers: Iterable[Parser]) -> Conditions:
    """What the conditions in ``parsers`` say together."""
    links: list[_Link] = []
    found = Conditions({}, [], {})
    for parser in parsers:
        while True:
            links += _condition(parser, found)
            if not parser.expect(",", ""):
                break
    lows: _Bounds = defaultdict(list)
    highs: _Bounds = defaultdict(list)
    for link in (part for given in links for part in _without_sizes(given)):
        _assign(link, lows, highs)
    _pass_on_numbers(lows, highs)
    for x in [*lows, *highs]:
        (low, low_closed), (high, high_closed) = _tightest(lows[x], 1), _tightest(highs[x], -1)
        found.spans[x] = Span(low, high, low_closed, high_closed)
    return found


def _condition(parser: Parser, found: Conditions) -> list[_Link]:
    subjects = [parser.sum()]
    while subjects[-1].is_Symbol and parser.take(","):  # as in "x, y > 0"
        subjects.append(parser.sum())
    if len(subjects) == 1 and subjects[0].is_Symbol and parser.take("->"):
        (x,), (target, side) = subjects, parser.target()
        found.targets[x] = target
        return {"+": [_Link(target, x, False)], "-": [_Link(x, target, False)]}.get(side, [])
    if parser.take("in"):
        opener, low, _, high = (
            parser.expect("(", "["),
            parser.sum(),
            parser.expect(","),
            parser.sum(),
        )
        closed = opener == "[", parser.expect(")", "]") == "]"
        return [
            link for x in subjects for link in (_Link(low, x, closed[0]), _Link(x, high, closed[1]))
        ]
    if parser.take("!="):
        other = parser.sum()
        found.excluded.extend((x, other) for x in subjects)
        return []
    links: list[_Link] = []
    while order := parser.take(*_ORDERS) if links else parser.expect(*_ORDERS):
        other = parser.sum()
        pairs = [(x, other) if "<" in order else (other, x) for x in subjects]
        links, subjects = links + [_Link(*pair, "=" in order) for pair in pairs], [other]
    return links


def _without_sizes(link: _Link) -> Iterator[_Link]:
    if isinstance(link.low, sp.Abs) and link.low.args[0].is_real:
        yield link._replace(low=link.low.args[0])
        yield _Link(-link.high, link.low.args[0], link.closed)
    elif link.low is not -sp.oo and link.high is not sp.oo:
        yield link


def _assign(link: _Link, lows: _Bounds, highs: _Bounds) -> None:
    """Makes the inequality a bound on one variable, in which it is linear."""
    gap = link.high - link.low
    if gap.is_number and (gap.is_positive or (link.closed and gap == 0)):
        return

    def ancestors(symbols: set[sp.Symbol]) -> set[sp.Symbol]:
        ends = [end for x in symbols for end, _ in lows.get(x, []) + highs.get(x, [])]
        return symbols.union(*(ancestors(end.free_symbols) for end in ends))

    for x in sorted(gap.free_symbols, key=lambda x: (x != link.low, x != link.high, x.name)):
        slope = gap.diff(x)
        if slope.is_number and slope.is_real and slope != 0:
            end = sp.expand_mul(x - gap / slope)
            if x not in ancestors(end.free_symbols):
                (lows if slope > 0 else highs)[x].append((end, link.closed))
                return
    raise ValueError(
        f"cannot use {link.low} {'<=' if link.closed else '<'} {link.high} as a range; "
        "bound one variable at a time, as in '0 < x < 1, 0 < y < x'"
    )


def _pass_on_numbers(lows: _Bounds, highs: _Bounds) -> None:
    """From 0 < t < t_f follows 0 < t_f. And then t_f < 1 makes t < 1 needless."""
    for _ in range(len(lows) + len(highs)):
        for near, far, way in [(highs, lows, 1), (lows, highs, -1)]:
            for x in list(near):
                for y, closed in [(end, closed) for end, closed in near[x] if end.is_Symbol]:
                    implied = [(e, c and closed) for e, c in far[x] if e.is_number]
                    far[y] += [bound for bound in implied if bound not in far[y]]
                    near[x] = [
                        (e, c)
                        for e, c in near[x]
                        if not (
                            e.is_number
                            and any(
                                f.is_number and way * (e - f) >= 0 and (c or not (d and closed))
                                for f, d in near[y]
                            )
                        )
                    ]


def _tightest(bounds: list[tuple[sp.Expr, bool]], way: int) -> tuple[sp.Expr, bool]:
    end = (sp.Max if way > 0 else sp.Min)(-way * sp.oo, *(end for end, _ in bounds))
    deciding = [closed for other, closed in bounds if other == end] or [c for _, c in bounds]
    return end, bool(deciding) and all(deciding)
