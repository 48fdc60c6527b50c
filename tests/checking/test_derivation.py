"""Derivation: its verdicts and its renderings."""

import pickle
import re

import pytest
import sympy as sp

from tests.ito.latex import formulas_too_wide, needs_pdflatex
from vbbsym import Derivation, ParticleSystem

x = sp.Symbol("x", real=True)


@pytest.fixture
def faulty():
    chain = Derivation("50% of θ_1 & #2 {x} ≤ λ² ~ Itô", where={x: (0, sp.oo)})
    chain.note("It costs $5 or $6; $x_1 < θ$ and `a_b`. $$x^2$$ Then", ParticleSystem(sp.exp))
    root = chain.step("A root", sp.sqrt(x**2), x, note="For x > 0 \\ only.")
    chain.step("Long", (1 + x) ** 25, sp.expand((1 + x) ** 25))
    chain.step("Too far", sp.sqrt(x**2), root, where={x: (-1, 1)}, shown_as="hidden")
    chain.step("Also x**2 wrong", sp.Eq(sp.asinh(x), sp.Piecewise((x, x < 1), (1, True))))
    return chain


def test_it_points_to_the_first_failure_with_its_witness(faulty):
    failure = faulty.first_failure
    assert (failure.number, failure.name, failure.rhs) == (3, "Too far", x)
    assert -1 < failure.verdict.witness[x] < 0
    assert [step.verdict.holds for step in faulty.steps] == [True, True, False, False]
    assert not faulty.holds and not faulty
    with pytest.raises(AssertionError, match=r"step 3 \(Too far\) is refuted at x = -"):
        faulty.require()


def test_a_sound_chain():
    chain = Derivation("Sound")
    assert "no step has been checked" in chain.render()
    assert chain.step("Zero", sp.Derivative(x**2, x) - 2 * x) == 0
    assert chain.require() is chain and chain.first_failure is None
    assert repr(chain) == "<Derivation 'Sound': every step holds (1 proved)>"


def test_an_undecided_step_does_not_pass(monkeypatch):
    from vbbsym import Verdict
    from vbbsym.checking.derivation import chain as module

    monkeypatch.setattr(module, "check", lambda *_, **__: Verdict("undecided", "out of time"))
    chain = Derivation("Slow")
    chain.step("Hard", x, x)
    assert not chain.holds and "**Undecided** (out of time)" in chain.render()


@pytest.mark.parametrize("format", ["markdown", "latex", "text"])
def test_every_format_shows_the_failure_and_what_was_compared(faulty, format):
    page = faulty.render(format)
    assert "step 3 (Too far) is refuted" in page and "hidden" not in page


@pytest.mark.slow
def test_markdown_holds_nothing_that_github_changes(faulty, chain):
    assert faulty._repr_markdown_() == faulty.render()
    for derivation in [faulty, *chain]:
        blocks = re.findall(r"^\$\$\n(.*)\n\$\$$", derivation.render(), re.M)
        assert len(blocks) >= len(derivation.steps)
        assert not re.search(r"\\[\\,;!{}]|operatorname|[<>*]|\}_", "".join(blocks))


@needs_pdflatex
def test_latex_compiles_and_fits_the_page(faulty, chain, tmp_path):
    assert formulas_too_wide([faulty, *chain], tmp_path) == []


@pytest.fixture
def odd():
    names = ["a%", "b#&", "c}", "∇", "é_1", "中", "d\\", r"\hat{x}"]
    total = sum(sp.Symbol(name) for name in names) + sp.Function("g%")(x)
    chain = Derivation("A [b](c) &amp;\n\n# d")
    chain.step("mean <x>", total, total, note="∇ × 中 ą 🙂 _u_ *v* `a*b`")
    return chain


def test_text_stays_text_in_markdown(odd):
    page = odd.render()
    assert r"## A [b\](c) \&amp; # d" in page and r"**1. mean \<x>.**" in page
    assert r"\_u_ \*v\* `a*b`" in page and r"\hat{x}" in page
    assert not re.search(r"(?<!\\)%", page)


@needs_pdflatex
def test_text_stays_text_in_latex(odd, tmp_path):
    page = odd.render("latex")
    assert r"mean \textless{}x\textgreater{}" in page and r"$\nabla$ $\times$ [U+4E2D]" in page
    assert r"a\%" in page and not re.search(r"(?<!\\)%", page)
    formulas_too_wide([odd], tmp_path)  # raises unless it compiles


def test_a_step_may_be_an_inequality_or_have_an_order():
    chain = Derivation("Bounds")
    assert chain.step("Below", sp.Le(2 * x, x**2 + 1)) == x**2 + 1
    chain.step("Order", sp.sin(x), x + sp.O(x**3))
    chain.step("Too sharp", sp.Lt(2 * x, x**2 + 1))
    assert [step.verdict.holds for step in chain.steps] == [True, True, False]
    assert r"2 x \le x^{2} + 1" in chain.render("latex") and "2*x < x**2 + 1" in str(chain)
    assert pickle.loads(pickle.dumps(chain)).render() == chain.render()


def test_matrices_and_every_kind_of_domain_are_rendered():
    y, z = sp.symbols("y z", real=True)
    chain = Derivation("Domains", where={x: sp.Interval.Ropen(0, 1), y: (x, None), z: (None, None)})
    chain.step("x**2 and y**2", sp.Matrix([sp.Abs(x), sp.Abs(y), z]), sp.Matrix([x, y, z]))
    page = chain.require().render(methods=False)
    assert r"*Proved* for $0 \le x \lt 1,\ x \lt y,\ z \text{ real}$." in page
    assert r"**1. x\*\*2 and y\*\*2.**" in page


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda chain: Derivation(3), TypeError),
        (lambda chain: Derivation("", where="x > 0"), TypeError),
        (lambda chain: chain.step(x, x), TypeError),
        (lambda chain: chain.step("Text", "x", x), (TypeError, ValueError)),
        (lambda chain: chain.note("Text", "x = 1"), TypeError),
        (lambda chain: chain.render("html"), ValueError),
    ],
)
def test_bad_input_leaves_the_chain_as_it_was(call, error):
    chain = Derivation("Empty")
    before = chain.render()
    with pytest.raises(error):
        call(chain)
    assert chain.render() == before
