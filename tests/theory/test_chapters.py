"""The scripts in derivations/ run, use the public interface alone, and match their pages."""

import ast
import importlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import vbbsym
from tests.ito.latex import formulas_too_wide, needs_pdflatex

FOLDER = Path(__file__).parents[2] / "derivations"
SCRIPTS = sorted(FOLDER.glob("ch*.py"))
each_script = pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    return importlib.import_module


@each_script
def test_the_chapter_holds_and_its_page_is_fresh(script, load):
    page = script.with_suffix(".md").read_text("utf-8")
    assert load("render").page(script) == page, "run `python derivations/render.py`"
    assert len(load(script.stem).chapter.steps) >= 5


@each_script
def test_only_the_public_interface_is_used(script):
    names = {*vbbsym.__all__, *vbbsym._PUBLIC_MODULES}
    public = {"vbbsym", *(f"vbbsym.{name}" for name in vbbsym._PUBLIC_MODULES)}
    for node in ast.walk(ast.parse(script.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            modules = [getattr(node, "module", None) or alias.name for alias in node.names]
            assert all(module in public for module in modules if module.startswith("vbbsym"))
        elif isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
            assert getattr(node.value, "id", "") != "vb" or node.attr in names


def test_the_index_lists_every_chapter():
    links = re.findall(r"\]\((.+?)\)", (FOLDER / "README.md").read_text("utf-8"))
    assert all((FOLDER / link).exists() for link in links)
    assert [link for link in links if link.startswith("ch")] == [f"{s.stem}.md" for s in SCRIPTS]
    assert len(SCRIPTS) >= 10


@needs_pdflatex
def test_the_chapters_compile_as_latex(load, tmp_path):
    assert formulas_too_wide([load(script.stem).chapter for script in SCRIPTS], tmp_path) == []


def test_a_stale_page_is_reported_and_then_rewritten(tmp_path):
    shutil.copy(FOLDER / "render.py", tmp_path)
    (tmp_path / "ch01.py").write_text("import vbbsym\nchapter = vbbsym.Derivation('New')")
    page = tmp_path / "ch01.md"
    page.write_text("Old")
    command = [sys.executable, tmp_path / "render.py"]
    run = subprocess.run([*command, "--check"], capture_output=True, text=True)
    assert (run.returncode, page.read_text()) == (1, "Old") and "stale: ch01.md" in run.stderr
    subprocess.run(command, check=True, capture_output=True)
    assert page.read_text().startswith("# New")
