"""The examples in the docstrings."""

import doctest
from importlib import import_module

import pytest


@pytest.mark.parametrize(
    "name", ["char_poly", "lattice", "matching", "polylog", "results", "tables"]
)
def test_examples(name):
    failed, attempted = doctest.testmod(import_module(f"vbbsym.theory.moments.{name}"))
    assert attempted and not failed
