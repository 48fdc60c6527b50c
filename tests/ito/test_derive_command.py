"""``vbbsym derive``: its options, its stages, and that its validation can fail."""

import csv
from dataclasses import replace

import pytest
import sympy as sp

from tests.ito import models as m
from vbbsym import ParticleSystem
from vbbsym.cli import app, derive
from vbbsym.ito.large_n import dynamics
from vbbsym.ito.large_n.pieces import Arch
from vbbsym.reproduce.derive import comparisons, exact_stages, numeric_stages, problem
from vbbsym.symbols import N

WISHART = ["--drift", "1/q", "--pair", "(x+y)/(N*(x-y))", "--noise", "sqrt(4*x/(beta*N))"]
DYSON = problem.Problem(m.DYSON.subs(m.beta, 2), (sp.S.Zero,), False, sp.S.One, 4, 6, 2000, 0)


@pytest.fixture(autouse=True)
def fresh_caches():
    for cached in (problem.limit_of, problem.rational_form, comparisons.law_of):
        cached.cache_clear()


@pytest.fixture
def asked(monkeypatch):
    """Runs the command as far as its plan, and gives the problem."""
    plans = []
    monkeypatch.setattr(derive, "carry_out", lambda plan, out: plans.append(plan))

    def run(*arguments):
        assert app.run(["derive", *arguments]) == 0
        return plans.pop().stages[0].arguments[0]

    return run


def test_the_options_make_the_problem(asked):
    found = asked(
        *WISHART, "--start", "-a,a", "--t", "1/3", "--set", "q=1/2,a=2", "--set", "beta=2"
    )
    assert found.system == m.WISHART.subs({m.q: 0.5, m.beta: 2})
    assert (found.start, found.t, found.sites.count(-2)) == ((-2, 2), sp.Rational(1, 3), 10)
    flat = asked("--noise", "1", "--start", "0:pi", "--t", "1", "--n", "2")
    assert flat.sites == [sp.pi / 4, 3 * sp.pi / 4]
    assert asked("--noise", "I*x", "--start", "[1, I]", "--t", "1").start == (1, sp.I)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--start 0 --t 1", "do not move"),
        ("--noise 1 --start 0 --t 0", "positive"),
        ("--noise 1 --start 1:0 --t 1", "A < B"),
        ("--noise 1 --start t --t 1", "--start cannot hold t"),
        ("--drift y --start 0 --t 1", "--drift cannot hold y"),
        ("--drift x+ --start 0 --t 1", "--drift"),
        ("--drift q --start 0 --t 1 --set r=2", "each parameter once (q)"),
        ("--drift q --start 0 --t 1 --set q", "NAME=X"),
        ("--drift q --start 0 --t 1 --set N=5", "use --n"),
        ("--drift 1/q --start 0 --t 1 --set q=0", "not finite"),
    ],
)
@pytest.mark.slow
def test_bad_input_is_refused_before_any_work(arguments, message, capsys, tmp_path):
    assert app.run(["derive", *arguments.split(), "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_a_stage_that_does_not_apply_says_why(tmp_path):
    cubic = replace(DYSON, system=m.dyson(lambda x: -(x**3)))
    for stage in (exact_stages.tabulate, numeric_stages.generate):
        section = stage(tmp_path, cubic)
        assert section.passed and not section.applies and "does not close" in section.headline


@pytest.mark.slow
def test_a_wrong_density_fails_both_of_its_comparisons(monkeypatch):
    links = (comparisons.density_against_curve, comparisons.law_against_moments)
    assert all(result.passed for link in links for result in link(DYSON))
    comparisons.law_of.cache_clear()
    true = Arch.density
    monkeypatch.setattr(Arch, "density", lambda arch, x: true(arch, x) * (1 + 1e-8))
    assert not any(all(result.passed for result in link(DYSON)) for link in links)


def test_a_wrong_limit_fails_against_finite_n(monkeypatch):
    true = dynamics._limit
    monkeypatch.setattr(dynamics, "_limit", lambda c, size: true(c, size) * sp.Rational(1001, 1000))
    assert not all(result.passed for result in comparisons.limit_against_finite_n(DYSON))


@pytest.mark.slow
def test_a_wrong_equation_fails_the_derivation(monkeypatch, tmp_path):
    assert exact_stages.derive(tmp_path, replace(DYSON, system=m.WATERMELON, t=sp.S.Half)).passed
    assert exact_stages.derive(tmp_path, DYSON).passed
    problem.limit_of.cache_clear()
    problem.rational_form.cache_clear()
    true = dynamics.resolvent_rate
    monkeypatch.setattr(dynamics, "resolvent_rate", lambda *arguments: 2 * true(*arguments))
    assert not exact_stages.derive(tmp_path, DYSON).passed


@pytest.mark.slow
def test_a_wrong_simulation_fails(monkeypatch):
    assert all(result.passed for result in comparisons.simulation_against_finite_n(DYSON))
    positions = comparisons.simulated(DYSON)
    monkeypatch.setattr(comparisons, "simulated", lambda _: 1.03 * positions)
    assert not all(result.passed for result in comparisons.simulation_against_finite_n(DYSON))


@pytest.mark.slow
def test_without_a_limit_the_simulation_is_still_checked_and_drawn(tmp_path):
    unscaled = replace(
        DYSON, system=ParticleSystem(None, lambda x, y: N * m.coulomb(x, y), lambda x: 1)
    )
    assert numeric_stages.validate(tmp_path, unscaled).headline.startswith("2 of 2")
    assert numeric_stages.draw(tmp_path, unscaled).headline == "the histogram alone"


@pytest.mark.slow
def test_the_report_from_end_to_end(tmp_path):
    values = ["--set", "q=1/2,beta=2", "--start", "0", "--t", "1", "--out", str(tmp_path)]
    assert app.run(["derive", *WISHART, *values]) == 0
    report = (tmp_path / "report.md").read_text("utf-8")
    assert "9 of 9 comparisons pass" in report and "skipped" not in report
    rows = list(csv.DictReader((tmp_path / "moments.csv").read_text().splitlines()))
    assert rows[3]["m"] == "22*t**3"
    assert "def flow(" in (tmp_path / "kernels" / "flow.py").read_text()
    assert (tmp_path / "density.png").read_bytes().startswith(b"\x89PNG")
