"""Pickles: those of version 0.1.0 open, and today's name no private module."""

import copy
import io
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import vbbsym as vb
from tests.data.format1.make import OBJECTS
from vbbsym.symbols import N

FOLDER = Path(__file__).parents[1] / "data" / "format1"


def behaviour(thing):
    """What a user can tell of ``thing``."""
    kind = type(thing).__name__
    if type(thing) is tuple:
        return tuple(map(behaviour, thing))
    if isinstance(thing, sp.Expr):  # an equal expression may change its form between releases
        return sp.expand(thing)
    if kind == "Bridge":
        return repr(thing), thing.density(0.3, 0.5, dps=25), thing.start.flags.writeable
    if kind == "LimitLaw":
        return repr(thing), thing.cdf(0.4), thing.var(), thing.t == thing.t_f or thing.x.mean()
    if kind == "XLaw":
        return repr(thing), thing.moment(2)
    if kind == "MomentTable":
        return thing.render("json"), dict(thing)
    if kind == "Verdict":
        return thing.status, thing.witness
    if kind == "Derivation":
        return thing.title, [behaviour(step) for step in thing.steps], "Start" in thing.render()
    if kind == "Step":
        return thing.name, thing.lhs, thing.rhs, thing.where, thing.note, thing.verdict.status
    if kind == "Statistics":  # the paths that a seed gives may change
        return repr(thing), thing.times.tolist(), type(thing.density), thing.moments.error.shape
    if kind == "ParticleSystem":
        return repr(thing), thing, thing.power_sum_drift(2)
    if kind == "NotClosedError":
        return kind, thing.term
    return (thing, thing.density) if kind == "ClosedForm" else thing


@pytest.mark.parametrize("name", OBJECTS)
def test_old_pickles_new_pickles_and_copies_behave_as_the_original(name):
    fresh = OBJECTS[name]()
    old = pickle.loads((FOLDER / f"{name}.pickle").read_bytes())
    for other in (old, pickle.loads(pickle.dumps(old)), copy.copy(fresh), copy.deepcopy(fresh)):
        assert type(other) is type(fresh)
        assert behaviour(other) == behaviour(fresh)
    pickler = pickle.Pickler(stream := io.BytesIO())
    pickler.dispatch_table = {}  # Dask, once imported, saves the traceback with every exception
    pickler.dump(fresh)
    texts = [text for _, text, _ in pickletools.genops(stream.getvalue()) if type(text) is str]
    assert not [text for text in texts if text.startswith("vbbsym.")]


def test_old_statistics_keep_their_numbers():
    old = pickle.loads((FOLDER / "statistics.pickle").read_bytes())
    assert old.moments.value[0, 1] == pytest.approx(old.positions.value.mean(), rel=1e-14, abs=0)
    assert np.array_equal(pickle.loads(pickle.dumps(old)).density, old.density)


class Labelled(vb.Bridge):
    def __init__(self, label):
        super().__init__([0, 1], [0, 1])
        self.label = label


def test_a_subclass_keeps_its_class_and_its_attributes():
    twin = pickle.loads(pickle.dumps(Labelled("mine")))
    assert (type(twin), twin.label, twin.n) == (Labelled, "mine", 2)


def test_an_expansion_in_one_over_n_pickles():
    table = vb.exact.expansion_table(1, 2)
    assert pickle.loads(pickle.dumps(table)) == table != vb.moment_table(1, n=N)


def test_a_name_from_a_later_version_is_refused():
    with pytest.raises(ValueError, match="later version"):
        vb._restore("Novelty", (), {})
