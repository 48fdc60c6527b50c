"""Option types that the commands share."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

import typer

from vbbsym.cli.reading import numbers

_Value = TypeVar("_Value")


def _option(parse: Callable[[str], _Value], metavar: str, names: tuple[str, ...], help: str) -> Any:
    def parser(text: object) -> _Value:
        try:
            return parse(str(text))
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    return typer.Option(*names, parser=parser, metavar=metavar, help=help)


def _whole_number(text: str) -> int:
    value = numbers.exact_number(text)
    if value.denominator != 1:
        raise ValueError(f"{text} is not a whole number")
    return int(value)


def real(*names: str, help: str) -> Any:
    """An option that reads 0.25, 1/3 or 2e-3 as a float."""
    return _option(numbers.number, "X", names, help)


def exact(*names: str, help: str) -> Any:
    """An option that reads 0.25, 1/3 or 2e-3 as a Fraction."""
    parse: Callable[[str], Fraction] = numbers.exact_number
    return _option(parse, "X", names, help)


def count(*names: str, help: str) -> Any:
    """An option that reads 1000 or 1e3 as an int."""
    return _option(_whole_number, "K", names, help)


def refuse(given: Mapping[str, object], reason: str) -> None:
    """Refuse the first of these options that was given."""
    for name, value in given.items():
        if value is not None:
            raise ValueError(f"{name} {reason}")
