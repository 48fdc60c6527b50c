"""What a reading may have got wrong. Some of it is refused, and the rest is offered as a doubt."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.special.polynomials import OrthogonalPolynomial

from vbbsym.checking.parsing import textbook
from vbbsym.checking.parsing.names import LETTERS, Names, is_word, stem_of

_OF_A_WHOLE_NUMBER = (
    *(OrthogonalPolynomial, sp.factorial2, sp.KroneckerDelta),
    *(sp.fibonacci, sp.lucas, sp.bernoulli, sp.euler),
)
Answer = tuple[str, str]  # an option without its dashes, and its value


class Doubt(NamedTuple):
    """A name that was read in the most general way, though books often mean something special.

    A proof for the general reading covers the special one, unless the doubt is ``grave``.
    """

    reading: str
    confirmed_by: Answer
    others: tuple[Answer, ...]
    grave: bool = False


def _bindings(claim: sp.Tuple) -> Iterator[tuple[sp.Basic, sp.Expr, sp.Symbol]]:
    """Each sum, product, integral, limit and derivative, with its body and its variable."""
    for node in claim.atoms(sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative):
        variables = node.args[1:2] if isinstance(node, sp.Limit) else [v[0] for v in node.args[1:]]
        yield from ((node, node.args[0], x) for x in variables if x.is_Symbol)


def _names_in(expr: sp.Basic) -> set[str]:
    return {thing.name for thing in expr.free_symbols | expr.atoms(AppliedUndef)}


def require_clear_scopes(claim: sp.Tuple, names: Names) -> None:
    """Refuse a subscript that hides an index, and an index that is also used outside its reach."""
    for node, body, x in _bindings(claim):
        if isinstance(node, sp.Integral | sp.Derivative):
            definite = isinstance(node, sp.Integral) and x not in node.free_symbols
        else:
            definite = True
            for name in sorted(_names_in(body) - set(names.kinds) - {x.name}):
                stem, subscript = stem_of(name)
                short = len(re.sub(r"\d", "", subscript)) <= 2 and subscript not in LETTERS
                if x.name in subscript.split("_") or (short and x.name in subscript):
                    raise ValueError(
                        f"{name} is one variable; for a sequence write {stem}({x}) or add "
                        f"--function {stem}{_special(stem)}"
                    )
        # In LaTeX nothing marks where a big operator ends. And i may be an index, or imaginary.
        beside = names.dialect == "latex" and _is_free_beside(claim, node, x)
        if definite and x in claim.free_symbols and (beside or x.name == "i"):
            raise ValueError(
                f"{x} is the variable of one {type(node).__name__.lower()} and also stands "
                "outside it; put what it acts on in ( ), or use two letters"
            )


def _is_free_beside(claim: sp.Tuple, node: sp.Basic, x: sp.Symbol) -> bool:
    """Whether a sum that has ``node`` in one term has a free ``x`` in another."""
    return any(
        x in total.free_symbols and any(t.has(node) and x not in t.free_symbols for t in total.args)
        for total in claim.atoms(sp.Add)
    )


def _special(stem: str) -> str:
    return f", or --let {stem}={textbook.SEQUENCES[stem]}" if stem in textbook.SEQUENCES else ""


def of_the_limit(x: sp.Symbol, point: sp.Expr) -> Doubt:
    """The doubt about an O term whose limit was not stated."""
    other = ("where", f"{x} -> {0 if point is sp.oo else 'oo'}")
    return Doubt(f"O as {x} -> {point}", ("where", f"{x} -> {point}"), (other,))


def _degrees(claim: sp.Tuple) -> set[str]:
    """The variables that stand where books put only whole numbers."""
    places = [node.args[0] for node in claim.atoms(*_OF_A_WHOLE_NUMBER)]
    places += [node.args[1] for node in claim.atoms(sp.rf, sp.ff, sp.KroneckerDelta)]
    places += [span[1:] for node in claim.atoms(sp.Sum, sp.Product) for span in node.limits]
    places += [node.exp for node in claim.atoms(sp.Pow) if node.base == -1]
    return {x.name for place in places for x in place.free_symbols if x.name in "jklmnMN"}


def doubts(claim: sp.Tuple, names: Names, reals: set[str]) -> Iterator[Doubt]:
    """The doubts about the names in ``claim`` that the user has not declared.

    ``reals`` names its real variables.
    """
    if counts := ",".join(sorted(_degrees(claim) & reals - set(names.kinds))):
        yield Doubt(f"{counts} as real", ("real", counts), (("where", f"{counts} in N"),))
    for name in sorted({f.name for f in claim.atoms(AppliedUndef)} - set(names.kinds)):
        if name in textbook.FUNCTIONS:
            lets = tuple(("let", meaning) for meaning in textbook.FUNCTIONS[name])
            yield Doubt(f"{name} as an arbitrary function", ("function", name), lets)
    bound = {
        name
        for _, body, x in _bindings(claim)
        for name in _names_in(body)
        if x.name in name and len(x.name) == 1
    }
    free, words = sorted({x.name for x in claim.free_symbols} - set(names.kinds)), []
    for name in free:
        stem, subscript = stem_of(name)
        if name in textbook.CONSTANTS:
            let = f"{name}={textbook.CONSTANTS[name]}"
            yield Doubt(f"{name} as a variable", ("real", name), (("let", let),))
        elif subscript and stem in textbook.SEQUENCES:
            let = f"{stem}={textbook.SEQUENCES[stem]}"
            yield Doubt(f"{name} as one variable", ("real", name), (("let", let),))
        elif is_word(name) and re.fullmatch("[A-Za-z]{2,4}", name):
            words.append(name)
    if words and names.dialect == "plain":
        letters = ",".join(sorted(set("".join(words).replace("pi", "")) - set("ei")))
        reading = f"{', '.join(words)} as {'one variable' if len(words) == 1 else 'variables'}"
        grave = bool(bound.intersection(words))
        yield Doubt(reading, ("real", ",".join(words)), (("real", letters),), grave)
    if "pochhammer" in names.used - set(names.meanings) and claim.has(sp.rf):
        yield Doubt("(a)_n as rising", ("let", "pochhammer=rf"), (("let", "pochhammer=ff"),))
