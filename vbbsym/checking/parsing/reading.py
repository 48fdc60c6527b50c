"""From the text of a claim and its options to what ``check`` takes. It runs in the worker."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym._core.arguments import shown
from vbbsym.checking.claim import claims
from vbbsym.checking.domain import Span
from vbbsym.checking.parsing import orders
from vbbsym.checking.parsing.arithmetic import Link
from vbbsym.checking.parsing.conditions import Conditions, parted, read_conditions, tidied
from vbbsym.checking.parsing.doubts import Doubt, doubts, of_the_limit, require_clear_scopes
from vbbsym.checking.parsing.grammar import Parser
from vbbsym.checking.parsing.latex import LatexParser, without_thin_spaces
from vbbsym.checking.parsing.latex_tokens import latex_tokens
from vbbsym.checking.parsing.names import Meaning, Names, stem_of
from vbbsym.checking.parsing.tokens import END, Dialect, Token, dialect_of, tokens
from vbbsym.checking.parsing.vocabulary import CONSTANTS, FUNCTIONS

Declared = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Reading:
    """A claim ready for ``check``, and the same in words. A chain has several ``links``."""

    links: list[Link]
    where: dict[sp.Symbol, Span]
    identity: str
    variables: list[str]
    functions: list[str]  # the names taken as arbitrary functions
    doubts: list[Doubt]
    excluded: list[sp.Expr]  # none of these may be zero, which ``where`` cannot say

    @property
    def lhs(self) -> sp.Expr:
        return self.links[0].lhs

    @property
    def rhs(self) -> sp.Expr:
        return self.links[0].rhs


class _Source(NamedTuple):
    text: str
    dialect: Dialect
    line: list[Token]

    def parser(self, names: Names) -> Parser:
        if self.dialect == "latex":
            return LatexParser(self.text, self.line, names)
        return Parser(self.text, names.separated(self.line), names)


def _source(text: str, declared: Declared) -> _Source:
    if (dialect := dialect_of(text)) != "latex":
        return _Source(text, dialect, tokens(re.sub(r"(?<=[^\d.])\.\s*$|[,;]\s*$", "", text)))
    named = " ".join(entry.partition("=")[0] for entries in declared.values() for entry in entries)
    line = latex_tokens(text, re.findall(r"[A-Za-z]{2,}", named))
    return _Source(text, dialect, without_thin_spaces(line))


def readings(identity: str, where: list[str], declared: Declared) -> Iterator[Reading]:
    """The one reading, as a job for ``isolated``."""
    whole = _source(identity, declared)
    line, tail = parted(whole.line)
    main, kinds = whole._replace(line=line), {k: list(v) for k, v in declared.items() if k != "let"}
    conditions = []
    for source in [whole._replace(line=tail), *(_source(_spaced(w), declared) for w in where)]:
        line, members = tidied(source.line)
        kinds |= {kind: [*kinds.get(kind, ()), *members[kind]] for kind in members}
        conditions += [source._replace(line=line)] * (line != [END] or source.line is not tail)
    meanings = dict(_meaning(text, kinds) for text in declared.get("let", ()))
    names = Names(main.line, [source.line for source in conditions], kinds, main.dialect, meanings)
    links = main.parser(names).claim()
    stated = read_conditions(source.parser(names) for source in conditions)
    yield _reading(links, stated, names)


def _spaced(condition: str) -> str:
    return condition.replace("!=", " \\ne " if "\\" in condition else " != ")


def _reading(links: list[Link], stated: Conditions, names: Names) -> Reading:
    sides = sp.Tuple(*(side for link in links for side in (link.lhs, link.rhs)))
    sizes = {mark: size for mark, (size, _) in names.orders.items() if sides.has(mark)}
    everything = sp.Tuple(*sides.xreplace(dict.fromkeys(sizes, sp.Dummy())), *sizes.values())
    require_clear_scopes(everything, names)
    text = _in_words(_replaced(links, {m: sp.Symbol(f"O({size})") for m, size in sizes.items()}))
    targets = stated.targets | {x: a for m in sizes for x, a in names.orders[m][1].items()}
    found: list[Doubt] = []
    if sizes:
        x, point = orders.approach(sizes, targets)
        links = [orders.with_orders(link, sizes, x, point) for link in links]
        text += f" as {x} -> {point}"
        if not (targets or orders.is_expansion(sides, sizes, x, point)):
            found.append(of_the_limit(x, point))
    elif targets:
        raise ValueError("a condition such as x -> 0 goes with an O term; for a limit write limit")

    nonzero = {x for x, other in stated.excluded if x.is_Symbol and other == 0}
    punctured = {x: sp.Symbol(x.name, **x.assumptions0 | {"zero": False}) for x in nonzero}
    excluded = [(a, b) for a, b in stated.excluded if not (a in nonzero and b == 0)]
    links = _replaced(links, punctured)
    spans = {punctured.get(x, x): span.substituted(punctured) for x, span in stated.spans.items()}
    found_claims = (claim for lhs, _, rhs in links for _, claim in claims(lhs, rhs, spans))
    domain = {x: span for claim in found_claims for x, span in claim.domain.items()}
    _require_no_strays(names, {x.name for x in set(spans) - set(domain)}, everything)

    variables = [_abridged(_described(x, span)) for x, span in domain.items()]
    variables += [f"{a} != {b}" for a, b in excluded]
    functions = _functions(everything)
    if (
        "E" in names.used - {*functions, *names.meanings}
        and names.dialect == "plain"
        and names.value("E") is sp.E
    ):
        variables.append("E = exp(1)")  # since it may have been meant as an energy
    found += doubts(everything, names, {x.name for x in domain if domain[x].kind == "real"})
    gaps = [(a - b).xreplace(punctured) for a, b in excluded]
    return Reading(links, spans, _abridged(text), variables, functions, found, gaps)


def _replaced(links: list[Link], values: Mapping[sp.Expr, sp.Expr]) -> list[Link]:
    return [Link(a.xreplace(values), relation, b.xreplace(values)) for a, relation, b in links]


def _functions(expr: sp.Basic) -> list[str]:
    return sorted({function.name for function in expr.atoms(AppliedUndef)})


def _require_no_strays(names: Names, unused_ranges: set[str], claim: sp.Tuple) -> None:
    present = {x.name for x in claim.atoms(sp.Symbol)}
    used = names.used | present | {stem_of(name)[0] for name in names.used}
    if strays := sorted({*names.kinds, *names.meanings} - used):
        raise ValueError(f"{', '.join(strays)} is declared, but is not in the identity")
    if strays := sorted(unused_ranges - names.in_claim - present):
        raise ValueError(f"--where restricts {', '.join(strays)}, which is not in the identity")


def _meaning(text: str, kinds: Declared) -> tuple[str, Meaning]:
    """J=besselj, gamma=EulerGamma or K(k)=elliptic_k(k^2)."""
    head, _, body = text.partition("=")
    found = re.fullmatch(r"\s*\\?([^\s(]+)\s*(?:\(([^()]+)\))?\s*", head)
    if not (
        found and body.strip() and len(line := tokens(found[1])) == 2 and line[0].kind == "name"
    ):
        raise ValueError(
            f'--let takes J=besselj, c=1/2 or "K(k)=elliptic_k(k^2)"; got {shown(text)}'
        )
    name, body = line[0].text, body.strip()
    if not found[2] and body.lower() in FUNCTIONS and body not in CONSTANTS:
        return name, Meaning(body.lower())
    parameters = [token.text for token in tokens(found[2] or "") if token.kind == "name"]
    declared = {kind: list(entries) for kind, entries in kinds.items()}
    formula, names = expression(body, declared, parameters)
    symbols = [names.value(parameter) for parameter in parameters]

    def evaluated(*arguments: sp.Expr) -> sp.Expr:
        if len(arguments) != len(symbols):
            raise TypeError(f"--let gives it {len(symbols)}")
        captured = (formula.atoms(sp.Symbol) - formula.free_symbols) & sp.Tuple(
            *arguments
        ).free_symbols
        apart = formula.xreplace({k: sp.Symbol(f"{k}{k}", real=True) for k in captured})
        return apart.subs(dict(zip(symbols, arguments, strict=True)), simultaneous=True)

    return name, Meaning("", evaluated, bool(parameters))


def expression(text: str, declared: Declared, parameters: Sequence[str]) -> tuple[sp.Expr, Names]:
    """One expression, in which the ``parameters`` are variables that assume nothing."""
    declared = {**declared, "parameter": parameters}
    source = _source(text, declared)
    names = Names(source.line, [], declared, source.dialect)
    parser = source.parser(names)
    value = parser.sum()
    parser.expect("")
    if names.orders:
        raise ValueError(f"{shown(text)} must be exact; remove its O term")
    require_clear_scopes(sp.Tuple(value), names)
    return value, names


def expressions(text: str, symbols: list[sp.Symbol]) -> Iterator[sp.Expr]:
    """One expression in ``symbols``, as a job for ``isolated``."""
    value, names = expression(text, {}, [x.name for x in symbols])
    if unknown := _functions(value):
        raise ValueError(
            f"{unknown[0]} is not a known function; write it out, or put * after it for a product"
        )
    for doubt in doubts(sp.Tuple(value), names, set()):
        word = doubt.confirmed_by[1]
        if doubt.others[0][0] == "real" and any(x.name in word for x in symbols):
            raise ValueError(f"{word} is ambiguous; put * between factors, or use another name")
    yield value.xreplace({names.value(x.name): x for x in symbols})


def _in_words(links: list[Link]) -> str:
    text = str(links[0].lhs)
    for before, link in zip([links[0].lhs, *(link.rhs for link in links)], links, strict=False):
        text += f"; {link.lhs}" * (link.lhs != before) + f" {link.relation} {link.rhs}"
    return text


def _described(x: sp.Symbol, span: Span) -> str:
    low = f"{span.low} {'<=' if span.low_closed else '<'} " * (not span.low.is_infinite)
    high = f" {'<=' if span.high_closed else '<'} {span.high}" * (not span.high.is_infinite)
    nonzero = x.is_zero is False and not x.is_positive
    return f"{low}{x}{high} {'nonzero ' * nonzero}{span.kind}"


def _abridged(text: str) -> str:
    text = re.sub(r"\b1(0{16,})\b", lambda match: f"10**{len(match[1])}", text)
    return re.sub(r"\d{61,}", lambda m: f"{m[0][:8]}...({len(m[0])} digits)...{m[0][-8:]}", text)
