import pytest

from vbbsym.codegen.loading import load
from vbbsym.codegen.writer import source_of


@pytest.fixture
def load_kernels():
    """Generate a module from some kernels and import it."""
    return lambda kernels: load(source_of("A trial.", kernels))
