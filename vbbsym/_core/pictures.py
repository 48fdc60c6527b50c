"""Pictures are written whole or not at all, without pyplot and its global state."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vbbsym._core.output import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")


@contextmanager
def picture(path: str | Path, **figure_options: Any) -> Iterator["Figure"]:
    """Yield a figure, and save it in the format of ``path``'s suffix if the block ends normally.

    Enter it before long work, so that a path which cannot be written is refused at once.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise ValueError(f"cannot draw to {path}: end its name in one of {', '.join(SUFFIXES)}")
    with replacing(path) as stream:
        from matplotlib.figure import Figure

        figure = Figure(**{"layout": "constrained", "dpi": 150, **figure_options})
        yield figure
        figure.savefig(stream, format=suffix[1:])
