import doctest

import pytest

from vbbsym.algebra.derivation import chain
from vbbsym.algebra.particles import system


@pytest.mark.parametrize("module", [chain, system])
def test_the_examples_in_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed
