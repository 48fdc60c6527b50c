"""What is public, what each kind of work loads, and which way imports run."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import vbbsym

PACKAGE = Path(vbbsym.__file__).parent

# A part may import only from those before it.
ORDER = [
    *("__init__", "_core", "symbols", "_generated", "checking", "codegen", "moments", "ito"),
    *("theory", "exact", "limit", "finite", "sampling", "_bridge", "_system"),
    *("reference", "testing", "paper", "plots", "reproduce", "cli", "__main__"),
]
_EXACT = {"sympy", "checking", "codegen", "moments", "ito", "theory"}
STRANGERS = {
    "_core": {"sympy"},
    "_generated": {"sympy"},
    **{part: {"numba"} for part in ("checking", "moments", "ito", "theory")},
    **dict.fromkeys(("limit", "finite", "sampling"), _EXACT),
    "reference": {"numba", "_generated", "theory", "finite", "sampling"},
    "paper": {"rich", "typer"},
    "reproduce": {"rich", "typer"},
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                name = (prefix + alias.name).removeprefix("vbbsym.").split(".")[0]
                yield vbbsym._HOMES.get(name, name).split(".")[0]


def test_imports_run_one_way():
    faults = set()
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        barred = {*ORDER[ORDER.index(part) + 1 :], *STRANGERS.get(part, ()), "sdeint", "rmtool"}
        if path.parent.name == "systems":  # a user's system arrives as SymPy expressions
            barred -= _EXACT
        if part != "__init__":
            faults |= {(str(path), name) for name in imported_by(path) if name in barred}
    assert not faults


def test_no_module_leads_back_to_itself():
    """Imports inside functions and for type checkers count too."""
    paths = {
        path.relative_to(PACKAGE.parent).with_suffix(""): path for path in PACKAGE.rglob("*.py")
    }
    modules = {".".join(name.parts).removesuffix(".__init__"): path for name, path in paths.items()}
    del modules["vbbsym"]  # it names everything, and loads it only on demand

    def needs(path):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                yield from (name if name in modules else node.module for name in inner)

    graph = {name: set(needs(path)) & set(modules) for name, path in modules.items()}
    assert "vbbsym.limit.x_law" in graph["vbbsym.limit.law"]
    TopologicalSorter(graph).prepare()  # its error names the circle


@pytest.mark.parametrize(
    ("work", "absent"),
    [
        ("pass", "sympy numba matplotlib numpy"),
        ("from vbbsym.cli.app import run; run(['--help'])", "sympy numba matplotlib numpy"),
        (
            "vb.moment_table(3).render('latex'); vb.position_moment(2); vb.closed_form(1);"
            "vb.check(vb.x_moment(0), 1); import vbbsym.paper.audit",
            "numba matplotlib",
        ),
        (
            "vb.density(0.5, 0.3); vb.density([0.5], 0.5, method='radicals');"
            "vb.LimitLaw(0.3).var();"
            "b = vb.Bridge.flat(3); b.density(0.5, 0.5); b.char_poly(0.5); b.sample([0.5])",
            "sympy matplotlib",
        ),
    ],
    ids=["import", "help", "exact", "numeric"],
)
def test_work_loads_only_what_it_needs(work, absent):
    probe = f"import sys, vbbsym as vb\n{work}\nprint(set({absent.split()}) & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).endswith("set()\n")


def test_every_public_name_loads_and_is_documented():
    assert vbbsym.__all__ == list(vbbsym._HOMES)
    for name in [*vbbsym.__all__, *vbbsym._PUBLIC_MODULES]:
        assert getattr(vbbsym, name).__doc__, name
    with pytest.raises(AttributeError, match="no attribute 'nothing'"):
        _ = vbbsym.nothing


def test_a_relative_tolerance_states_its_absolute_one():
    """pytest.approx(rel=1e-14) would keep abs=1e-12, and be looser than it reads."""
    loose = [
        f"{path.name}:{node.lineno}"
        for path in Path(__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "approx"
        if (names := {word.arg for word in node.keywords}) >= {"rel"} or len(node.args) == 2
        if "abs" not in names
    ]
    assert not loose


def test_no_text_is_run_as_code():
    called = {
        node.func.id if isinstance(node.func, ast.Name) else getattr(node.func, "attr", "")
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and "strict" not in [word.arg for word in node.keywords]
    }
    assert not called & {"exec", "sympify", "parse_expr"}
