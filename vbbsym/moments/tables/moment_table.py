"""A table of moments, exact or numeric."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from vbbsym._core.arguments import choice, shown
from vbbsym._core.progress import progress
from vbbsym._core.saved import Recipe, recipe
from vbbsym.moments.tables import formats
from vbbsym.moments.tables.formats import Entry, Heading, SelfWriting

_PREVIEW_CHARACTERS = 8000


class MomentTable(Mapping[Any, Any]):
    """A read-only mapping from an order k, or a pair of indices, to a SymPy expression.

    An expression is built only when it is looked up, and ``render`` builds none. The entries of a
    numeric table are SymPy Floats. Make a table with ``vbbsym.moment_table`` or the functions of
    ``vbbsym.exact``, or with ``moment_table`` of a system's large-N limit.

    >>> import vbbsym as vb
    >>> table = vb.moment_table(1)
    >>> list(table), table[1]
    ([0, 1], T**(-theta - 1)*t_f*(1 - T))
    >>> print(table.render("csv"), end="")
    k,m
    0,1
    1,t_f*(1 - T)*T**(-(theta + 1))
    """

    def __init__(
        self,
        heading: Heading,
        indices: Iterable[tuple[int, ...]],
        entry: Callable[..., Entry],
        walkers: Any = None,
        made_by: Recipe | None = None,  # for a table that ``kinds`` did not make
    ) -> None:
        self._made_by = made_by
        self._heading, self._entry, self._walkers = heading, entry, walkers
        self._indices = dict.fromkeys(indices)

    def _index(self, key: Any) -> tuple[int, ...] | None:
        parts = key if isinstance(key, tuple) else (key,)
        if not all(hasattr(part, "__index__") for part in parts):
            return None
        index = tuple(map(int, parts))
        index = tuple(sorted(index)) if self._heading.quantity == "cov" else index
        return index if index in self._indices else None

    def __getitem__(self, key: Any) -> Any:
        from vbbsym.moments.expressions import expression

        if (index := self._index(key)) is None:
            first, *_, last = [*self, *self]
            raise KeyError(f"this table runs from {first} to {last}; it has no entry {shown(key)}")
        if self._indices[index] is None:
            entry = self._entry(*index)
            if isinstance(entry, SelfWriting):
                self._indices[index] = entry.expression
            else:
                self._indices[index] = expression(entry, self._walkers)
        return self._indices[index]

    def __contains__(self, key: object) -> bool:
        return self._index(key) is not None

    def __iter__(self) -> Iterator[Any]:
        return (index if len(index) > 1 else index[0] for index in self._indices)

    def __len__(self) -> int:
        return len(self._indices)

    def render(self, format: str = "text", *, standalone: bool = False) -> str:
        """The table as "text", "markdown", "latex", "csv", "json" or "mathematica".

        LaTeX comes as a piece of a document, or with ``standalone`` as a whole one.
        """
        return "".join(self._pieces(format, standalone))

    def _pieces(self, format: str, standalone: bool = False) -> Iterator[str]:
        write = formats.WRITERS[choice("format", format, formats.WRITERS)]
        if standalone and format != "latex":
            raise ValueError(f"standalone is for the format latex only, got {format!r}")
        return (formats.latex_document if standalone else write)(self._heading, self._rows())

    def _rows(self) -> formats.Rows:
        work = {index: 1 + sum(index) ** 3 for index in self._indices}
        with progress("Writing the table", sum(work.values())) as advance:
            for index, amount in work.items():
                yield index, self._entry(*index)
                advance(amount)

    def _preview(self, format: str) -> str:
        """As many rows as suit a screen."""
        text, rows = "", ((index, self._entry(*index)) for index in self._indices)
        for piece in formats.WRITERS[format](self._heading, rows):
            if len(text) + len(piece) > _PREVIEW_CHARACTERS:
                return f"{text}\n... and more: render() gives all {len(self)} rows."
            text += piece
        return text.rstrip()

    def __repr__(self) -> str:
        return self._preview("text")

    def __str__(self) -> str:
        return self.render().rstrip()

    def _repr_markdown_(self) -> str:
        return self._preview("markdown")

    def __reduce__(self) -> Recipe:
        return self._made_by or _recipe(self._heading.parameters, self._walkers)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Only version 0.1.0 saved a state."""
        make, arguments = _recipe(state["_heading"].parameters, state["_walkers"])
        vars(self).update(vars(make(*arguments)))


def _recipe(parameters: dict[str, Any], walkers: Any) -> Recipe:
    """The call of ``kinds`` that makes the table with these ``parameters`` in its heading."""
    names = ("order", "terms", "space", "n", "central", "digits")
    given = {name: parameters[name] for name in names if name in parameters}
    given |= {name: Fraction(parameters[name]) for name in ("t", "t_f") if name in parameters}
    if walkers is not None:
        given["n"] = walkers
    if parameters["table"] == "covariances":
        del given["space"]
    return recipe(f"{parameters['table'].removesuffix('s')}_table", **given)
