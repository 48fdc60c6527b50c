import os
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from vbbsym.cli.app import run

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=25, derandomize=True, **_COMMON)
settings.register_profile("thorough", max_examples=1000, derandomize=False, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# Progress appears only after some seconds, which would make output depend on the machine's load.
os.environ["VBBSYM_PROGRESS"] = "0"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A folder's tests share costly fixtures and compiled kernels, so one process runs them."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(item.path.parent.name))


@pytest.fixture(scope="session")
def chain():
    """The derivations of the bridge, from its premises to the edges."""
    from vbbsym.theory import pipeline

    return pipeline.derivations()


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run a command in this process."""

    def invoke(*arguments):
        capsys.readouterr()
        code = run([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return invoke


@pytest.fixture
def refusal(cli):
    """Run a command that must be refused in one line, and return that line."""

    def invoke(*arguments):
        code, out, err = cli(*arguments)
        assert (code, out, err.count("\n")) == (2, "", 1), (code, out, err)
        return err

    return invoke
