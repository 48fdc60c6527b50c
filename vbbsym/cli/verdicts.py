"""The verdict on a typed claim, given only if no likely reading of its names would overturn it."""

import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, product

import sympy as sp

from vbbsym.checking import Verdict, check
from vbbsym.checking.parsing import Reading, TooSlow, read
from vbbsym.checking.parsing.doubts import Answer, Doubt

_WEAKEST_FIRST = ("refuted", "undecided", "supported", "proved")
_MOST_OTHER_READINGS = 8
Options = Mapping[str, Sequence[str]]  # "where", and the declarations


def judged(
    text: str, options: Options, seed: int | None, timeout: float
) -> tuple[Reading, Verdict]:
    """How ``text`` was read, and the verdict. Raises the question if the reading decides it."""
    reading = _read(text, options)
    verdict = _verdict(reading, seed, timeout)
    doubts = [d for d in reading.doubts if verdict.status == "refuted" or d.grave and verdict.holds]
    for answers in islice(_other_answers(doubts), _MOST_OTHER_READINGS):
        more = dict(options)
        for name, value in answers.values():
            more[name] = [*more.get(name, ()), value]
        try:
            other = _read(text, more)
        except TooSlow:
            raise
        except ValueError:
            continue  # the text makes no sense that way
        try:
            status = _verdict(other, seed, timeout).status
        except (ValueError, TypeError):
            status = "undecided"
        if (status == "refuted") != (verdict.status == "refuted"):
            raise ValueError(
                f"the verdict depends on what is meant. With {_flags(answers.values())} it is "
                f"{status}; with {_flags([doubt.confirmed_by for doubt in answers])}, which reads "
                f"{' and '.join(doubt.reading for doubt in answers)}, it is {verdict.status}. "
                "Add one of these"
            )
    return reading, verdict


def _read(text: str, options: Options) -> Reading:
    return read(text, options["where"], {k: v for k, v in options.items() if k != "where"})


def _other_answers(doubts: list[Doubt]) -> Iterator[dict[Doubt, Answer]]:
    """Each way to settle some of the doubts otherwise, starting with all of them."""
    for choice in product(*([*doubt.others, None] for doubt in doubts)):
        if answers := {d: answer for d, answer in zip(doubts, choice, strict=True) if answer}:
            yield answers


def _flags(answers: Iterable[Answer]) -> str:
    return " ".join(f"--{name} {shlex.quote(value)}" for name, value in dict.fromkeys(answers))


def _verdict(reading: Reading, seed: int | None, timeout: float) -> Verdict:
    """The weakest of the verdicts on the links of a chain."""
    verdicts = []
    for number, (lhs, relation, rhs) in enumerate(reading.links, 1):
        sides = (lhs, rhs) if relation == "=" else (sp.Rel(lhs, rhs, relation, evaluate=False),)
        verdict = check(*sides, where=reading.where, rng=seed, timeout=timeout)
        if verdict.witness is not None and not all(
            gap.subs(verdict.witness).is_zero is False for gap in reading.excluded
        ):
            method = f"it is {verdict}, which != may exclude; use < and > in its place"
            verdict = Verdict("undecided", method)
        if len(reading.links) == 1:
            return verdict
        verdicts.append(replace(verdict, method=f"relation {number}: {verdict.method}"))
        if verdict.status == "refuted":
            return verdicts[-1]
    weakest = min(verdicts, key=lambda verdict: _WEAKEST_FIRST.index(verdict.status))
    methods = "; ".join(v.method for v in verdicts if v.status == weakest.status)
    return replace(weakest, method=methods, rigorous=all(v.rigorous for v in verdicts))
