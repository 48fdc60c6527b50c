"""Every example in the README, the manual and the docstrings runs, and prints what it shows."""

import doctest
import re
import shlex
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
COPIES = ("index.md", "CHANGELOG.md")  # that the site's build leaves
PAGES = [ROOT / "README.md", *sorted(p for p in ROOT.glob("docs/*.md") if p.name not in COPIES)]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.mark.parametrize(
    "source",
    [p for p in sorted((ROOT / "vbbsym").rglob("*.py")) if ">>> " in p.read_text("utf-8")],
    ids=lambda source: str(source.relative_to(ROOT)),
)
def test_docstring_examples(source):
    name = ".".join(source.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    failed, attempted = doctest.testmod(import_module(name), optionflags=FLAGS)
    assert attempted and not failed


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(blocks(page, "pycon"))
    session = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(session)
    assert attempted and not failed


@pages_with("console")
def test_command_examples(page, cli, tmp_path, monkeypatch):
    """`$ cat FILE` shows a file that later commands read; `$ vbbsym` shows standard output."""
    monkeypatch.chdir(tmp_path)
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        program, *arguments = shlex.split(command, comments=True)
        if program == "cat":
            Path(*arguments).write_text(shown, "utf-8")
            continue
        assert program == "vbbsym"
        code, out, err = cli(*arguments)
        if shown.startswith("vbbsym: error"):
            out = err
        else:
            assert code == (1 if shown.startswith(("refuted", "undecided")) else 0), (command, err)
        assert doctest.OutputChecker().check_output(shown, out, FLAGS), (command, out)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_example_escapes_the_tests_and_no_link_is_broken(page):
    assert not blocks(page, "python")
    prose = re.sub(r"```.*?```|`[^`]*`|\$\$.*?\$\$", "", page.read_text("utf-8"), flags=re.S)
    for target in re.findall(r"\]\((?!http)([\w./-]+\.\w+|[\w./-]+/)[)#]", prose):
        assert (page.parent / target).exists(), target
