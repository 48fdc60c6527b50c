"""Named arrays, as .npz, .mat, JSON and Octave's files hold them, and the choice among them."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from vbbsym._core.arguments import shown
from vbbsym.cli.reading import names as naming
from vbbsym.cli.reading.cells import holds_a_number, value
from vbbsym.cli.reading.literals import Tree
from vbbsym.cli.reading.search import Search, listed, named

Array = NDArray[np.generic]  # of numbers, or of their texts
Variable = tuple[str, Array]
UNREADABLE: Array = np.array(["an unreadable value"] * 2, dtype=object)


def choose(names: Sequence[str], sizes: Sequence[int], search: Search) -> list[int]:
    """Which variables hold the positions: one, or single numbers named as x1, x2 or x, x are.

    ``sizes`` tell how many numbers each holds.
    """
    kept = _chosen(names, sizes, search)
    if any(names[i] for i in kept):
        search.taken.append(listed(shown(names[i]) for i in kept))
    search.passed += [
        shown(names[i] or "other numbers") for i in sorted({*range(len(names))} - {*kept})
    ]
    return kept


def _chosen(names: Sequence[str], sizes: Sequence[int], search: Search) -> list[int]:
    if search.column is not None:
        for spellings in (names, [name.rpartition(".")[2] for name in names]):
            if (index := named(search.column, spellings)) is not None:
                search.column = None
                return [index]
        if len(names) > 1 and sum(size > 1 for size in sizes) != 1:
            raise ValueError(
                f"it has no variable {shown(search.column)}; it has {listed(map(shown, names))}"
            )
    kept = naming.for_role(names, search.role)
    if len(kept) == 1 and sizes[kept[0]] == 1:  # beside a list, it may be the start of a range
        lists = (i for i, name in enumerate(names) if sizes[i] > 1 and naming.is_position(name))
        kept += [i for i in lists if not naming.role_of(names[i])]
    elif len(kept) != 1:
        numeric = [i for i in kept or range(len(names)) if sizes[i]]
        kept = [i for i in numeric if not naming.is_counter(names[i]) or not names[i]] or numeric
        kept = [i for i in kept if sizes[i] > 1] or kept
    if not kept:
        if len(names) == 1:
            return [0]
        raise ValueError("it holds no numbers")
    roles, first = naming.roles_of(names), names[kept[0]]
    other = next((names[i] for i in kept if roles[i] not in (None, search.role)), None)
    if other and search.role not in roles and search.column is None:
        raise search.wrong_end(other, f"column {shown(other)}")
    unlikely = len(names) > 1 and (naming.is_setting(first) or naming.is_measure(first))
    repeated = {names[i] for i in kept} == {first} and naming.is_position(first) and not unlikely
    alike = repeated or naming.is_family([names[i] for i in kept])
    singles = alike and all(sizes[i] == 1 for i in kept)
    if (len(kept) == 1 and not unlikely) or singles:
        return kept
    options = listed(shown(name or "numbers without a name") for name in names)
    raise ValueError(f"it holds {options}; choose one with --{search.role}-column")


def size_of(array: Array) -> int:
    """How many entries ``array`` has, or 0 if they are no numbers."""
    if array.dtype.kind in "iufc" or array is UNREADABLE:
        return array.size
    texts = array.flat if array.dtype.kind in "OU" else ()
    return array.size * any(isinstance(text, str) and holds_a_number(text) for text in texts)


def positions_among(variables: Sequence[Variable], search: Search) -> NDArray[np.float64]:
    """The positions in one of ``variables``."""
    names, sizes = [name for name, _ in variables], [size_of(array) for _, array in variables]
    return np.concatenate([vector(variables[i][1], search) for i in choose(names, sizes, search)])


def vector(array: Array, search: Search) -> NDArray[np.float64]:
    """The finite real numbers of ``array``, or of the row or column of it that is asked for."""
    shape, array = array.shape, array.squeeze()
    if array.ndim < 2 and (search.row, search.column) != (None, None):
        array = array.reshape((1, -1) if search.column is None else (-1, 1))
    for axis, kind in enumerate(("row", "column")):
        if array.ndim == 2 and getattr(search, kind) is not None:
            index = search.place(kind, [], array.shape[axis])
            search.taken.append(f"{kind} {index + 1}")
            array = array.take([index], axis)
    if array.dtype.kind not in "iufcOU" or array.size == 0 or array.squeeze().ndim > 1:
        held = "numbers" if array.dtype.kind == "O" else array.dtype
        choice = f", or choose with --{search.role}-column or --{search.role}-row"
        raise ValueError(
            f"it holds {held} in shape {shape}; save one row of real numbers"
            + choice * (array.ndim == 2)
        )
    if array.dtype.kind in "OU":
        return np.array([_entry(index, text) for index, text in enumerate(array.flat)])
    entries = array.ravel()
    if (bad := ~np.isfinite(entries) | (np.imag(entries) != 0)).any():
        index = int(bad.argmax())
        raise ValueError(f"entry {index} is {entries[index]}, not a finite real number")
    return np.real(entries).astype(np.float64)


def _entry(index: int, text: object) -> float:
    if isinstance(text, list | dict):
        raise ValueError("its lists differ in length; save one row of real numbers")
    try:
        return value(str(text))
    except ValueError as error:
        raise ValueError(f"entry {index}: {error}") from None


def variables_of(tree: Tree, name: str = "") -> Iterator[Variable]:
    """The arrays in nested lists and dicts, each named by the keys that lead to it."""
    tree = _by_columns(tree)
    if isinstance(tree, dict):
        for key, branch in tree.items():
            yield from variables_of(branch, f"{name}.{key}" if name else key)
    else:
        yield name, np.array(tree, dtype=object)


def _by_columns(tree: Tree) -> Tree:
    """A table as a dict of columns, from each of the layouts of pandas' ``to_json``."""
    if isinstance(tree, dict):
        data, columns = tree.get("data"), tree.get("columns")
        if isinstance(data, list) and set(tree) <= {"name", "columns", "index", "data", "schema"}:
            if isinstance(columns, list) and np.shape(np.array(data, object))[1:] == (
                len(columns),
            ):
                return dict(zip(map(str, columns), np.array(data, object).T.tolist(), strict=True))
            tree = {str(tree["name"]): data} if tree.get("name", "null") != "null" else data
        elif _is_index(tree) and not any(map(_is_column, tree.values())):
            tree = list(tree.values())
    if isinstance(tree, list) and tree and all(isinstance(row, dict) for row in tree):
        records = [row for row in tree if isinstance(row, dict)]
        keys = dict.fromkeys(key for record in records for key in record)
        return {key: [record.get(key, "null") for record in records] for key in keys}
    return tree


def _is_index(tree: dict[str, Tree]) -> bool:
    return all(re.fullmatch(r"\d+", key) for key in tree)


def _is_column(tree: Tree) -> bool:
    return isinstance(tree, list) or (isinstance(tree, dict) and _is_index(tree))
