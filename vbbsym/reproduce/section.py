"""A stage of a report, and what it adds to that report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """The function ``name`` of ``module``, called as ``name(out, *arguments)`` for a Section.

    ``writes`` lists the files that it makes in the folder ``out``, as glob patterns.
    """

    name: str
    module: str
    arguments: tuple[object, ...] = ()
    writes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Section:
    """A stage's verdict, its plain one-line summary, and Markdown for the report and derivation."""

    passed: bool
    headline: str
    body: str
    derivation: str = ""
    applies: bool = True  # False if the stage had nothing to do, which is no pass
