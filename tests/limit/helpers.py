import csv
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import vbbsym as vb

DATA = Path(__file__).parent.parent / "data" / "limit"

GEOMETRIES = {
    "unit": {},
    "flats": {"start": vb.Flat(-1, 2), "end": vb.Flat(3, 3.5), "variance": 0.7},
    "point to flat": {"start": 0.25},
    "flat to point": {"end": vb.Flat(2, 2)},
    "watermelon": {"start": 0, "end": 1},
    "atoms to flat": {"start": [3, 0, 0]},
    "weights to point": {"start": [-2, 0, 5], "weights": [1, 2, 3], "end": 1, "variance": 2},
    "flat to atoms": {"start": vb.Flat(0, 2), "end": [-1, 1]},
    "point to weights": {"start": 0, "end": [-1, 0.5, 0.6], "weights": [1, 1e-3, 2]},
}


def rows(name):
    with open(DATA / name) as file:
        return list(csv.DictReader(file))


def columns(name):
    return np.loadtxt(DATA / name, delimiter=",", skiprows=1).T


@st.composite
def times(draw):
    """(t, t_f) over the whole tested range, evenly in the logarithms."""
    t_f = 10 ** draw(st.floats(-3, 1) | st.floats(-3, 12))
    share = 10 ** draw(st.floats(-6, np.log10(0.5)))
    return t_f * draw(st.sampled_from([share, 1 - share])), t_f


def both_routes(lam, t, t_f):
    """The density at one point, solved on its own, solved in step with others, and from the fit."""
    in_arrays = [vb.density(np.full(size, lam), t, t_f)[0] for size in (3, 300)]
    return np.array([vb.density(lam, t, t_f), *in_arrays])
