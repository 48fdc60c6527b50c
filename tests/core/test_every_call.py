"""Every public call keeps the meaning of each kind of argument, and its result can be saved."""

import copy
import inspect
import pickle
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import vbbsym as vb
from tests.core.public_calls import CALLS, limit, numbers

LISTS = {
    "floats": lambda v: [float(x) for x in v],
    "small integers": lambda v: np.array(v, np.uint8),
    "integers": np.array,
    "nothing masked": np.ma.array,
    "a Series": lambda v: pd.Series(v, index=range(len(v))[::-1]),
    "Fractions": lambda v: [Fraction(x) for x in v],
    "SymPy numbers": lambda v: [sp.Integer(x) for x in v],
}
SCALARS = {"float": float, "uint8": np.uint8, "0-d": np.array, "Fraction": Fraction, "SymPy": sp.S}
# These compile or solve something for each call.
SLOW = ("compiled", "hciz_limit", "ParticleSystem.sample", "LargeNLimit.law")
SLOW += ("Compiled", "Bridge.top", "Bridge.bottom", "Bridge.maximum", "sample_dyson")


def marked(name):
    is_slow = name in SLOW or name.startswith("reference.")
    return pytest.param(name, marks=[pytest.mark.slow] * is_slow)


def plain(name):
    function, *arguments = CALLS[name]
    return function(*arguments)


@pytest.mark.parametrize("name", [*map(marked, CALLS)])
def test_each_kind_of_argument_gives_the_plain_result_or_a_clear_error(name):
    function, *arguments = CALLS[name]
    expected = numbers(plain(name))
    assert expected
    for place, given in enumerate(arguments):
        is_list, before, after = isinstance(given, list), arguments[:place], arguments[place + 1 :]
        answered = 0
        for kind, convert in (LISTS if is_list else SCALARS).items():
            try:
                result = function(*before, convert(given), *after)
            except (TypeError, ValueError) as error:
                assert is_ours(error), (place, kind, error)
            else:
                np.testing.assert_allclose(numbers(result), expected, 1e-12, 0, False, kind)
                answered += 1
        assert answered, place
        if name not in ("check", "Derivation.step") or is_list:  # those do arithmetic on it first
            with pytest.raises((TypeError, ValueError)):
                function(*before, np.ma.array(given, mask=[0, 1] if is_list else 1), *after)


def is_ours(error):
    """Whether a ``raise`` of the package made it, and not some library on the way."""
    last = inspect.getinnerframes(error.__traceback__)[-1]
    return "vbbsym" in Path(last.filename).parts[-5:-1] and "raise" in last.code_context[0]


@pytest.mark.parametrize("slow", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_each_result_survives_a_copy_and_a_pickle_in_another_process(slow, tmp_path):
    results = {name: plain(name) for name in CALLS if bool(marked(name).marks) == slow}
    (tmp_path / "results").write_bytes(pickle.dumps(results))
    script = (
        "import pathlib, pickle, sys; path = pathlib.Path(sys.argv[1])\n"
        "results = pickle.loads(path.read_bytes())\n"
        "from tests.core.public_calls import numbers\n"
        "path.write_bytes(pickle.dumps({k: numbers(v) for k, v in results.items()}))"
    )
    root = Path(__file__).parents[2]
    subprocess.run([sys.executable, "-c", script, tmp_path / "results"], cwd=root, check=True)
    elsewhere = pickle.loads((tmp_path / "results").read_bytes())
    for name, result in results.items():
        for found in (elsewhere[name], numbers(copy.copy(result)), numbers(copy.deepcopy(result))):
            np.testing.assert_allclose(found, numbers(result), 1e-12, 0, False, name)


def test_the_table_leaves_out_only_what_takes_no_numbers():
    owners = {"": vb, "exact.": vb.exact, "reference.": vb.reference, "LargeNLimit.": limit()}
    owners |= {f"{name}.": getattr(vb, name) for name in vb.__all__ if name[0].isupper()}
    del owners["NotClosedError."]
    missing = set()
    for prefix, owner in owners.items():
        for name in getattr(owner, "__all__", dir(owner)):
            with suppress(TypeError, ValueError):  # it has no signature
                if name[0] != "_" and inspect.signature(getattr(owner, name)).parameters.keys() - {
                    "self"
                }:
                    missing |= {prefix + name} - CALLS.keys()
    assert missing == {
        *("Derivation", "Derivation.note", "Derivation.render", "LimitLaw.stats"),
        *("NotClosedError", "Verdict", "exact.MomentTable"),
    }
