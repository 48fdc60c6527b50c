"""Pictures. Each function draws on the Matplotlib ``ax`` given, or on a new figure."""

from vbbsym.plots.densities import density, space_time
from vbbsym.plots.paths import paths

__all__ = ["density", "paths", "space_time"]
