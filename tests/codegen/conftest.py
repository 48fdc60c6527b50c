import importlib.util
import sys

import pytest

from vbbsym.codegen.writer import module_source


@pytest.fixture
def load_kernels(tmp_path, monkeypatch):
    """Generate a file from some kernels and import it."""

    def load(kernels):
        path = tmp_path / "trial.py"
        path.write_text(module_source("trial", "A trial.", kernels))
        spec = importlib.util.spec_from_file_location("trial", path)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "trial", module)
        spec.loader.exec_module(module)
        return module

    return load
