"""The site: `sphinx-build -W docs build/site`. It is made from the Markdown that GitHub shows."""

import re
import shutil
from pathlib import Path

import vbbsym

DOCS = Path(__file__).parent

project, release, copyright = "vbbsym", vbbsym.__version__, "the vbbsym developers"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
html_theme = "furo"
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
highlight_language = "text"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"

_CONTENTS = {
    "Start": "tutorial",
    "Bridges": "sampling finite-n densities hciz moments radicals",
    "Your own work": "checking formulas ito simulation compiled",
    "The paper": "errata equations derivations/README",
    "Reference": "cli api accuracy provenance benchmarks architecture CHANGELOG",
}
# Sphinx reads one folder, so these are copied into it. Git ignores the copies.
_COPIES = {"README.md": "index.md", **{n: n for n in ("CHANGELOG.md", "LICENSE", "CITATION.cff")}}


def _gather(app):
    for name, copy in _COPIES.items():
        shutil.copy2(DOCS.parent / name, DOCS / copy)
    shutil.rmtree(DOCS / "derivations", ignore_errors=True)
    shutil.copytree(DOCS.parent / "derivations", DOCS / "derivations")


def _tree(pages, *options):
    return "\n".join(["\n```{toctree}", ":hidden:", *options, "", *pages, "```\n"])


def _adapt(app, name, source):
    """Links follow the copies, and GitHub's inline mathematics becomes MyST's."""
    text = re.sub(r"\$`(.+?)`\$", r"$\1$", source[0])
    text = re.sub(r"\]\((\.\./)?docs/", r"](\1", text).replace("](../README.md", "](/index.md")
    text = re.sub(r"\]\(\.\./(?=derivations|CHANGELOG)", "](/", text)
    if name == "index":
        text += "".join(_tree(v.split(), f":caption: {k}") for k, v in _CONTENTS.items())
    if name == "derivations/README":
        text += _tree(["ch*"], ":glob:")
    source[0] = text


def setup(app):
    app.connect("builder-inited", _gather)
    app.connect("source-read", _adapt)
