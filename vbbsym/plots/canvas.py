"""What the pictures share."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def axes(ax: "Axes | None") -> "Axes":
    """``ax``, or the axes of a new figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def crowded_shares(count: int) -> NDArray:
    """Points from 0 to 1 that follow a square root at either end evenly, as edges need."""
    return np.sin(np.linspace(0, np.pi / 2, count)) ** 2
