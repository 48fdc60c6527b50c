"""numba's cache, tried in fresh processes on a copy of the package."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import vbbsym

PROBE = """
import numpy as np
from vbbsym.limit.kernels.radical_loops import densities
out = np.empty(1)
densities(np.array([0.5]), np.array([2.0]), np.array([1.0]), np.array([0.6]), out)
print(out[0], len(densities.stats.cache_misses), densities.stats.cache_path)
"""


@pytest.fixture
def copy(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(Path(vbbsym.__file__).parent, tmp_path / "vbbsym", ignore=ignored)


def probe(copy, **settings):
    inherited = {k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "HOME")}
    command = [sys.executable, "-B", "-c", PROBE]
    output = subprocess.check_output(command, cwd=copy.parent, env=inherited | settings, text=True)
    value, compiled, folder = output.strip().split(maxsplit=2)
    return float(value), int(compiled), folder


def small_kernel(folder):
    """The value of a kernel in a module that is loaded afresh, and how often it was compiled."""
    if not (path := folder / "small_kernel.py").exists():
        path.write_text("from vbbsym._core.jit import jit\n@jit\ndef double(x): return 2 * x\n")
    spec = importlib.util.spec_from_file_location(path.stem, path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("numba.config.CACHE_DIR", str(folder))
        patch.setitem(sys.modules, path.stem, module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.double(1), len(module.double.stats.cache_misses)


@pytest.mark.slow
def test_a_second_process_compiles_nothing_until_a_callee_is_regenerated(copy):
    value, compiled, folder = probe(copy)
    assert compiled == 1 and Path(folder).is_relative_to(copy)
    assert probe(copy)[:2] == (value, 0)

    callee = copy / "_generated" / "radicals.py"
    callee.write_text(
        callee.read_text().replace("return 2*elementary.atan", "return 4*elementary.atan")
    )
    assert probe(copy)[:2] == (2 * value, 1)


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
def test_a_damaged_cache_is_passed_over_and_mended(tmp_path, suffix):
    assert small_kernel(tmp_path) == (2, 1)
    for damage in (b"", b"\x80\x05junk"):
        (file,) = tmp_path.rglob(f"*{suffix}")
        file.write_bytes(damage)
        assert [small_kernel(tmp_path) for _ in range(2)] == [(2, 1), (2, 0)]


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert [small_kernel(tmp_path) for _ in range(2)] == [(2, 1), (2, 1)]


@pytest.mark.slow
def test_it_works_with_no_writable_cache_folder(copy, tmp_path):
    # Permissions do not stop root, but a file in the place of each folder stops everyone.
    for folder in [copy / "_core", copy / "limit" / "kernels", copy / "_generated", tmp_path]:
        (folder / "__pycache__").touch()
    value, _, folder = probe(copy, XDG_CACHE_HOME=str(tmp_path / "__pycache__"))
    assert value == pytest.approx(vbbsym.density(0.5, 0.5), rel=1e-12, abs=0)
    assert folder == "None" or sys.platform != "linux"
