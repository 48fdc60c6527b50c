import pytest

from vbbsym.paper.audit import audit


@pytest.fixture(scope="session")
def results():
    return audit()
