"""Mathematics as people type it, read into SymPy. No part of the text is ever run as code."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from vbbsym.checking.claim import claims
from vbbsym.checking.domain import Span
from vbbsym.checking.isolation import isolated
from vbbsym.checking.parsing.conditions import read_conditions
from vbbsym.checking.parsing.grammar import Parser
from vbbsym.checking.parsing.names import Names
from vbbsym.checking.parsing.tokens import tokens

_SECONDS = 4.0  # SymPy evaluates as it builds, and no list of limits foresees all that is slow


@dataclass(frozen=True)
class Reading:
    """An identity ready for ``check``, and the same in words."""

    lhs: sp.Expr
    rhs: sp.Expr
    where: dict[sp.Symbol, Span]
    identity: str
    variables: list[str]


def read(
    identity: str, where: Sequence[str] = (), declared: Mapping[str, Sequence[str]] | None = None
) -> Reading:
    """``declared`` lists names under "integer", "positive", "complex" or "function"."""
    reading = isolated(_readings, identity, list(where), dict(declared or {}), timeout=_SECONDS)
    if reading is None:
        raise ValueError(f"the input takes over {_SECONDS:g} s to read; use smaller numbers")
    return reading


def read_expression(text: str, symbols: Iterable[sp.Symbol] = ()) -> sp.Expr:
    """One expression. A name is the one of ``symbols`` that has it, or else a new real symbol."""
    expression = isolated(_expressions, text, list(symbols), timeout=_SECONDS)
    if expression is None:
        raise ValueError(f"the input takes over {_SECONDS:g} s to read; use smaller numbers")
    return expression


def _expressions(text: str, symbols: list[sp.Symbol]) -> Iterator[sp.Expr]:
    main = tokens(text)
    names = Names(main, [tokens(", ".join(x.name for x in symbols))], {})
    parser = Parser(text, names.separated(main), names)
    expression = parser.sum()
    parser.expect("")
    yield expression.xreplace({sp.Symbol(x.name, real=True): x for x in symbols})


def _readings(
    identity: str, where: list[str], declared: dict[str, Sequence[str]]
) -> Iterator[Reading]:
    main, conditions = tokens(identity), [tokens(text.replace("!=", " != ")) for text in where]
    names = Names(main, conditions, declared)
    lhs, rhs = Parser(identity, names.separated(main), names).equation()
    parsers = (Parser(s, names.separated(t), names) for s, t in zip(where, conditions, strict=True))
    spans, nonzero = read_conditions(parsers)
    punctured = {x: sp.Symbol(x.name, **x.assumptions0 | {"zero": False}) for x in nonzero}
    lhs, rhs = lhs.xreplace(punctured), rhs.xreplace(punctured)
    spans = {punctured.get(x, x): span.substituted(punctured) for x, span in spans.items()}
    ((_, claim),) = claims(lhs, rhs, spans)
    written = {token.text for token in names.separated(main)}
    if strays := sorted({x.name for x in set(spans) - set(claim.domain)} - written):
        raise ValueError(f"--where restricts {', '.join(strays)}, which is not in the identity")
    variables = [_abridged(_described(x, span)) for x, span in claim.domain.items()]
    if "E" in written and names.value("E") is sp.E:
        variables.append("E = exp(1)")  # since it may have been meant as an energy
    yield Reading(lhs, rhs, spans, _abridged(f"{lhs} = {rhs}"), variables)


def _described(x: sp.Symbol, span: Span) -> str:
    low = f"{span.low} {'<=' if span.low_closed else '<'} " * (not span.low.is_infinite)
    high = f" {'<=' if span.high_closed else '<'} {span.high}" * (not span.high.is_infinite)
    nonzero = x.is_zero is False and not x.is_positive
    return f"{low}{x}{high} {'nonzero ' * nonzero}{span.kind}"


def _abridged(text: str) -> str:
    text = re.sub(r"\b1(0{16,})\b", lambda match: f"10**{len(match[1])}", text)
    return re.sub(r"\d{61,}", lambda m: f"{m[0][:8]}...({len(m[0])} digits)...{m[0][-8:]}", text)
