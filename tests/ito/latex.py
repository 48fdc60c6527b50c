"""Compiling rendered derivations."""

import re
import shutil
import subprocess

import pytest

needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def formulas_too_wide(derivations, folder):
    """Compile ``derivations``, and return pdfLaTeX's complaints about displayed formulas."""
    body = "\n".join(derivation.render("latex") for derivation in derivations)
    preamble = r"\documentclass{article}\usepackage{amsmath}"
    source = rf"{preamble}\begin{{document}}{body}\end{{document}}"
    (folder / "chain.tex").write_text(source, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "chain.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    return re.findall(r"Overfull \\hbox.*detected at line.*", run.stdout)
