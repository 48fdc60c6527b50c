"""Every step can fail, and every formula has a step that fails without it."""

import re
import subprocess
import sys

import pytest

from tests.theory.mutants import empty_steps, instrumented
from tests.theory.mutation import EQUIVALENT, FILES, ROOT, equivalents, list_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the mutants run in forks")

WEAK_CHAPTER = """
import sympy as sp
import vbbsym as vb

x = sp.Symbol("x")
chapter = vb.Derivation("One step that cannot fail, and one that can")
cube = (x + 7) * x * x
chapter.step("Tidy", cube, sp.expand(cube))
chapter.step("Square", (x + 1) ** 2, x**2 + 2 * x + 1)
"""


def mutation(*arguments):
    command = [sys.executable, "-m", "tests.theory.mutation", *map(str, arguments)]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert re.search(r"^\d+ mutants:", run.stdout, re.MULTILINE), run.stderr
    return run.returncode, run.stdout


@pytest.mark.slow
def test_a_step_that_cannot_fail_is_found(tmp_path):
    (chapter := tmp_path / "ch99.py").write_text(WEAK_CHAPTER)
    code, out = mutation(chapter)
    assert code == 1 and "ch99: x + 7  ->  x + 8" in out
    assert out.endswith("9 mutants: 6 failed a step, 3 survived\n")
    assert empty_steps(chapter) == [8]


def test_no_step_compares_an_expression_with_itself():
    assert {path.name: lines for path in FILES if (lines := empty_steps(path))} == {}


def test_each_equivalent_mutant_exists_and_has_a_reason():
    assert set(EQUIVALENT.iterdir()) <= set(map(list_of, FILES))
    for path in (path for path in FILES if list_of(path).exists()):
        assert list_of(path).read_text("utf-8").startswith("# ")
        assert equivalents(path) <= {mutant.label for mutant in instrumented(path)[0]}


@pytest.mark.slow
def test_a_permanent_for_the_determinant_fails_a_step():
    code, out = mutation("vbbsym/theory/langevin.py", "--only", ".per()")
    assert (code, out) == (0, "1 mutants: 1 failed a step\n")


@pytest.mark.slow
@pytest.mark.parametrize(
    "folder", sorted({path.parent for path in FILES}), ids=lambda p: str(p.relative_to(ROOT))
)
def test_no_mutant_survives(folder):
    code, out = mutation(*(path for path in FILES if path.parent == folder))
    print(out)
    assert code == 0, out
