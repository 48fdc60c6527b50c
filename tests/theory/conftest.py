import pytest

from vbbsym.theory import pipeline


@pytest.fixture(scope="session")
def chain():
    return pipeline.derivations()
