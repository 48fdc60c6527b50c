"""``vbbsym derive``."""

import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vbbsym._core.arguments import whole
from vbbsym.cli import options
from vbbsym.cli.reproduce import carry_out

if TYPE_CHECKING:
    import sympy as sp

    from vbbsym._system import ParticleSystem

EXAMPLE = 'vbbsym derive --drift -x/2 --pair "1/(N*(x-y))" --noise "1/sqrt(N)" --start 0 --t 1'

MAX_N, MAX_SIZE, MAX_ORDER = 200, 10**6, 200


def _formula(help: str) -> typer.models.OptionInfo:
    return typer.Option(metavar="F", help=help)


def run(
    start: Annotated[
        str, typer.Option(metavar="X", help="A point, equal atoms such as -1,1, or A:B for flat.")
    ],
    t: Annotated[Fraction, options.exact("--t", help="The time of the density and the checks.")],
    drift: Annotated[str, _formula("The force on a particle at x; it may hold N and t.")] = "0",
    pair: Annotated[str, _formula("The force on a particle at x from one at y.")] = "0",
    noise: Annotated[str, _formula("The amplitude of the noise at x.")] = "0",
    values: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=X", help="A parameter's value. It may be repeated."),
    ] = None,
    order: Annotated[int, options.count("--order", help="The highest moment of the table.")] = 8,
    n: Annotated[int, options.count("--n", help="The particles in the simulation.")] = 20,
    size: Annotated[int, options.count("--size", help="The samples in the simulation.")] = 1000,
    seed: Annotated[int, options.count("--seed", help="The seed of the simulation.")] = 0,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the report.")] = Path(
        "vbbsym-report"
    ),
) -> None:
    """Derive, tabulate, compile, validate and draw a particle system of your own.

    The system is dx_i = (drift(x_i) + the sum over j of pair(x_i, x_j)) dt + noise(x_i) dB_i.
    Formulas are typed as for check. A stage that does not apply says why; exit 1 if a check fails.
    """
    import sympy as sp

    from vbbsym.reproduce.derive.problem import Problem, plan

    if t <= 0:
        raise ValueError(f"--t must be positive, got {t}")
    counts = (
        whole("--order", order, 1, MAX_ORDER),
        whole("--n", n, 2, MAX_N),
        whole("--size", size, 100, MAX_SIZE),
        whole("--seed", seed),
    )
    given = Problem(_system(drift, pair, noise), *_start(start), sp.Rational(t), *counts)
    named = _values(values or [], set(given.parameters))
    sites = sp.Tuple(*given.start)
    sites = sites.subs({s: named[s.name] for s in sites.free_symbols if s.name in named})
    if sites.has(sp.zoo, sp.nan) or given.is_flat and (sites[1] - sites[0]).is_positive is False:
        raise ValueError(f"--start must be finite, and A:B must have A < B; got {start}")
    carry_out(plan(replace(given, system=given.system.subs(named), start=tuple(sites))), out)


def _read(option: str, text: str, allowed: str) -> "sp.Expr":
    """Of the names x, y, N and t, the formula may hold those in ``allowed``."""
    from vbbsym.checking.parsing import read_expression
    from vbbsym.ito import inputs

    try:
        expression = inputs.exact("the formula", read_expression(text, _reserved().values()))
    except ValueError as error:
        raise ValueError(f"{option}: {error}") from None
    for name, symbol in _reserved().items():
        if name not in allowed and expression.has(symbol):
            raise ValueError(f"{option} cannot hold {name}, got {text}")
    return expression


def _reserved() -> "dict[str, sp.Symbol]":
    import sympy as sp

    from vbbsym.symbols import N, t

    return {"x": sp.Symbol("x", real=True), "y": sp.Symbol("y", real=True), "N": N, "t": t}


def _system(drift: str, pair: str, noise: str) -> "ParticleSystem":
    import sympy as sp

    from vbbsym._system import ParticleSystem

    x, y, *_ = _reserved().values()
    terms = (
        _read("--drift", drift, "xNt"),
        _read("--pair", pair, "xyNt"),
        _read("--noise", noise, "xNt"),
    )
    if all(term == 0 for term in terms):
        raise ValueError("the particles do not move; give --drift, --pair or --noise")
    return ParticleSystem(*map(sp.Lambda, (x, (x, y), x), terms))


def _items(text: str) -> list[str]:
    """The parts between commas that no bracket encloses."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and depth == 0:
            items.append("")
        else:
            items[-1] += character
    return items


def _start(text: str) -> "tuple[tuple[sp.Expr, ...], bool]":
    is_flat = text.count(":") == 1
    parts = text.split(":") if is_flat else _items(re.sub(r"^\s*\[([^][]*)]\s*$", r"\1", text))
    return tuple(_read("--start", part, "") for part in parts), is_flat


def _values(settings: list[str], parameters: set[str]) -> "dict[str, sp.Expr]":
    import sympy as sp

    named: dict[str, sp.Expr] = {}
    for setting in (item for text in settings for item in _items(text)):
        key, equals, text = setting.partition("=")
        if not equals:
            raise ValueError(f"--set takes NAME=X, such as q=2; got {setting}")
        if key.strip() in ("N", "t"):
            raise ValueError(f"{key.strip()} is no parameter; use --{key.strip().lower()}")
        name = _read("--set", key, "")
        if not isinstance(name, sp.Symbol) or name.name not in parameters - named.keys():
            listed = ", ".join(sorted(parameters)) or "there are none"
            raise ValueError(f"--set takes each parameter once ({listed}), got {key.strip()}")
        if (value := _read("--set", text, "")).free_symbols:
            raise ValueError(f"--set needs a number for {name}, got {text}")
        named[name.name] = value
    return named
