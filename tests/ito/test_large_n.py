"""The exact side of the large-N limit: the equation, the moments, their tables and the curve."""

import copy
import csv
import json
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from sympy.parsing.mathematica import parse_mathematica

import vbbsym as vb
from tests.ito import models as m
from tests.ito.latex import needs_pdflatex
from tests.ito.models import a, beta, c, q
from vbbsym import Flat, NotClosedError, ParticleSystem
from vbbsym.symbols import H, N, T, p, t, t_f, theta, w
from vbbsym.theory.coordinates import x_sde

G, GREEN = sp.Symbol("G"), sp.Function("G")(w, t)


@pytest.mark.parametrize(
    ("system", "flux"),
    [
        (m.ORNSTEIN, w * GREEN / 2 - GREEN**2 / 2),
        (m.WISHART, (1 - 1 / q) * GREEN - w * GREEN**2),
        (m.UNITARY, w**2 * GREEN**2 / 2 - w * GREEN / 2),
        (m.CROSSOVER, w * GREEN - c * GREEN**2 + GREEN.diff(w)),
        (m.MEAN_FIELD, (1 - sp.exp(t)) * GREEN - w * GREEN**2),
    ],
)
def test_the_equation_is_the_known_conservation_law(system, flux):
    equation = system.large_n(1).equation
    assert equation.lhs == GREEN.diff(t)
    assert sp.expand(equation.rhs - flux.diff(w)) == 0


def test_wishart_gives_the_narayana_polynomials():
    table = m.WISHART.large_n(0).moment_table(8)
    for k in range(1, 9):
        narayana = sum(sp.binomial(k, j) * sp.binomial(k, j - 1) / q**j for j in range(1, k + 1))
        assert sp.expand(table[k] - t**k * narayana / k) == 0


def test_the_unitary_group_gives_bianes_moments():
    limit = m.UNITARY.large_n(1)
    for k in range(1, 7):
        terms = ((-t * k) ** j * sp.binomial(k, j + 1) / (k * sp.factorial(j)) for j in range(k))
        assert sp.expand(limit.moment(k) - sp.exp(-k * t / 2) * sum(terms)) == 0


def test_the_noise_survives_at_high_temperature():
    limit = m.CROSSOVER.large_n(0)
    stationary = [limit.moment(k).subs(sp.exp(-t), 0) for k in (2, 4)]
    assert stationary == [c + 1, (c + 1) * (2 * c + 3)]
    for stage in (lambda: limit.curve, lambda: limit.law(1)):
        with pytest.raises(ValueError, match="noise survives"):
            stage()


@pytest.mark.parametrize(
    "system", [m.JACOBI.subs({a: 1, m.b: 2}), m.WATERMELON, m.GEOMETRIC, m.squared(lambda x: t)]
)
@pytest.mark.slow
def test_the_moments_are_the_limit_of_those_at_finite_n(system):
    finite = system.expectation(p[2], start=sp.Rational(1, 2)).subs({beta: 2, t: sp.Rational(1, 3)})
    limit = system.large_n(0.5).moment(2).subs(t, sp.Rational(1, 3))
    assert abs((finite.subs(N, 10**20) / 10**20 - limit).evalf(40)) < 1e-18


def test_the_papers_process_gives_its_equation_and_its_table():
    limit = x_sde().large_n(Flat(0, 1), through=lambda u: sp.exp(u / t_f))
    for k in range(6):
        assert sp.expand(limit.moment(k) - vb.x_moment(k).subs(T, sp.exp(-1 / t_f))) == 0
    g = sp.Symbol("g", real=True)  # the paper's Green's function
    printed = (w * H**theta * (T - H) - (1 - H)).subs({H: sp.exp(-g), T: sp.exp(-1 / t_f)})
    assert sp.expand(limit.curve.subs(G, t_f * g / w) ** 2 - (printed * sp.exp(g)) ** 2) == 0


def test_two_points_give_pasturs_cubic():
    cubic = t**2 * G**3 - 2 * t * w * G**2 + (w**2 - a**2 + t) * G - w
    assert sp.expand(m.DYSON.large_n([-a, a]).curve - cubic) == 0


@pytest.mark.parametrize(
    ("system", "start"),
    [
        (m.ORNSTEIN, Flat(-1, 2)),
        (m.WATERMELON, [0, 1, 1]),
        (m.squared(lambda x: 3 - x), 1),
        (m.squared(lambda x: 2 - 2 * x / (1 - t)), 1),
        (m.UNITARY, 1),
        (m.JACOBI.subs({a: 1, m.b: 2}), 0.5),
        (ParticleSystem(lambda x: 1 - x, m.GEOMETRIC.pair), 2),
    ],
)
@pytest.mark.slow
def test_the_series_of_the_moments_lies_on_the_curve(system, start):
    limit, at = system.large_n(start), {t: sp.Rational(1, 3), w: 10**4}
    series = sum(limit.moment(k) / w ** (k + 1) for k in range(5)).subs(at).evalf(50)
    curve = limit.curve.subs(at)
    distance = (curve / curve.diff(G)).subs(G, series).evalf(30)  # Newton's step to the root
    assert abs(distance) < 1e-21  # a wrong fourth moment would give 1e-20


@pytest.mark.parametrize(
    ("system", "term", "message"),
    [
        (m.dyson(lambda x: -(x**3)), p[1], "unknown"),
        (m.dyson(lambda x: sp.sin(x)), sp.sin, "not rational"),
        (ParticleSystem(None, lambda x, y: 1 / (x - y)), sp.Sum, "pair force must be of order 1/N"),
        (ParticleSystem(lambda x: -sp.sqrt(N) * x), sp.Sum, "drift must be of order 1"),
        (ParticleSystem(noise=lambda x: sp.sqrt(N)), sp.Sum, "square of the noise must be"),
    ],
)
def test_what_is_in_the_way_is_named(system, term, message):
    with pytest.raises(NotClosedError, match=message) as caught:
        system.large_n(0)
    assert caught.value.term.has(term)


def test_large_terms_may_cancel():
    system = ParticleSystem(lambda x: N - x, lambda x, y: -1)
    assert system.large_n(1).moment(1) == 1


@pytest.mark.slow
def test_each_result_is_given_where_it_closes():
    logistic = m.dyson(lambda x: x**2).large_n(0)
    assert logistic.equation.rhs.has(w**2)
    with pytest.raises(NotClosedError, match=r"p\[2\]"):
        logistic.moment(1)
    with pytest.raises(ValueError, match="degree 1 at most"):
        _ = logistic.curve

    wall = ParticleSystem(None, lambda x, y: m.coulomb(x, y) + m.coulomb(x, -y)).large_n(0)
    assert wall.moment(4) == 8 * t**2
    with pytest.raises(NotClosedError, match="two particles"):
        _ = wall.equation

    with pytest.raises(NotClosedError, match=r"exp\(I\*x\)"):
        m.ANGLES.large_n(0).moment(1)


def test_a_start_has_its_plain_meaning_in_every_form():
    pandas = pytest.importorskip("pandas")
    expected = m.DYSON.large_n([0, 2], weights=[2, 1])
    assert expected.moment(2) == t + sp.Rational(4, 3)
    lists = [np.array([0, 0, 2]), pandas.Series([0, 0, 2.0], [7, 8, 9]), (0, Fraction(0), sp.S(2))]
    for start in [*lists, np.ma.array([0, 0, 2])]:
        assert m.DYSON.large_n(start) == expected
        assert m.DYSON.expectation(p[1], start) == 2
    assert m.DYSON.large_n(lambda k: sp.Rational(2**k, 3)).moment(3) == expected.moment(3)
    assert m.DYSON.large_n(Flat(), through=lambda u: a * u).moment(2) == a**2 / 3 + t
    assert m.DYSON.large_n(np.array(2)) == m.DYSON.large_n(Flat(2, 2))
    for method in (m.DYSON.large_n, lambda start: m.DYSON.expectation(p[1], start)):
        with pytest.raises(ValueError, match="masked"):
            method(np.ma.array([0, 1, -999.0], mask=[0, 0, 1]))
        with pytest.raises(ValueError, match="one list"):
            method(pandas.DataFrame([[5, 6], [7, 8]]))
        with pytest.raises(ValueError, match="limit"):
            method(range(10**12))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: m.DYSON.large_n([]), "at least one"),
        (lambda: m.DYSON.large_n("0"), "start must be a point"),
        (lambda: m.DYSON.large_n([0, np.nan]), "finite"),
        (lambda: m.DYSON.large_n(t), "cannot hold t"),
        (lambda: m.DYSON.large_n(lambda k: N), "cannot hold N"),
        (lambda: m.DYSON.large_n(0, weights=[1]), "need a list"),
        (lambda: m.DYSON.large_n([0, 1], weights=[2, -1]), ">= 0"),
        (lambda: m.DYSON.large_n(Flat(), through=sp.sin), "linear or exponential"),
        (lambda: m.DYSON.large_n(Flat(-1, 1), through=lambda u: sp.Max(u, 0)), "linear or exp"),
        (lambda: m.DYSON.large_n(lambda k: 1).curve, "only its moments"),
        (lambda: m.DYSON.large_n(0).moment(-1), "from 0 to 200"),
        (lambda: m.DYSON.subs(N, 5).large_n(0), "leave N a symbol"),
        (lambda: m.MEAN_FIELD.large_n(1).curve, "no closed form"),
        (lambda: m.WISHART.large_n(sp.Symbol("q")), "different symbols named q"),
        (lambda: m.WISHART.subs(q, 0), "not finite"),
        (lambda: m.WISHART.subs(q, -1), "nonnegative"),
        (lambda: m.WISHART.subs(t, 1), "is the time"),
        (lambda: m.WISHART.subs(N, 2.5), "integer"),
        (lambda: m.WISHART.subs([1, 2]), "a dict"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_subs_goes_by_name_and_leaves_the_system_alone():
    by_hand = ParticleSystem(
        lambda x: 2, lambda x, y: (x + y) / (x - y) / 3, lambda x: sp.sqrt(4 * x / (3 * beta)), 3
    )
    assert m.WISHART.subs({sp.Symbol("q"): 0.5, "N": 3, "absent": 1}) == by_hand
    assert m.WISHART.drift(0) == 1 / q


def test_a_parameter_may_be_called_w_or_g():
    limit = m.dyson(lambda x: w + G).large_n(0)
    assert {str(s) for s in limit.curve.free_symbols} == {"G", "G_1", "t", "w", "w_1"}


def test_a_float_in_an_exponent_is_no_high_power():
    limit = m.UNITARY.large_n([1, sp.exp(sp.I * np.pi / 3)])
    expected = (1 + np.exp(1j * np.pi / 3)) / 2 * np.exp(-0.5)
    assert complex(limit.moment(1).subs(t, 1)) == pytest.approx(expected, rel=1e-14, abs=0)


@pytest.fixture(scope="module")
def table():
    rate, shift = sp.symbols(
        "E_0 e0", positive=True
    )  # neither name will do in Mathematica as it is
    return m.squared(lambda x: shift - rate * x).large_n(1).moment_table(4)


def test_every_format_holds_the_same_moments(table):
    symbols = {str(s): s for s in table[4].free_symbols}
    texts = [
        [line.split(" = ")[1] for line in table.render().splitlines()[1:]],
        [row["m"] for row in csv.DictReader(table.render("csv").splitlines())],
        [row["expression"] for row in json.loads(table.render("json"))["rows"]],
    ]
    for rows in texts:
        assert [sp.expand(sp.sympify(row, symbols)) for row in rows[:3]] == [
            sp.expand(table[k]) for k in range(3)
        ]
    line = table.render("mathematica").splitlines()[3].removeprefix("m[2] = ").removesuffix(";")
    read = parse_mathematica(line).subs({"e0x": 2, "e0": 3, "t": 5})
    assert sp.expand(read - table[2].subs({symbols["E_0"]: 2, symbols["e0"]: 3, t: 5})) == 0
    assert table.render("markdown").count("\n| ") == 6


@needs_pdflatex
@pytest.mark.slow
def test_the_latex_compiles_and_fits_the_page(table, tmp_path):
    (tmp_path / "table.tex").write_text(table.render("latex", standalone=True))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "table.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0 and "Overfull" not in run.stdout


def test_pickles_keep_their_meaning_in_another_process_that_loads_no_numba():
    limit = m.GEOMETRIC.large_n(Flat(), through=sp.exp)
    saved = [ParticleSystem(pair=lambda x, y: 1 / (x - y)), limit, limit.moment_table(2)]
    assert copy.deepcopy(saved[:2]) == saved[:2]
    program = (
        "import pickle, sys\n"
        "system, limit, table = pickle.load(sys.stdin.buffer)\n"
        "print(system.power_sum_drift(2), limit.curve, table[2], 'numba' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], input=pickle.dumps(saved))
    assert printed.decode().strip() == f"N*(N - 1) {limit.curve} {limit.moment(2)} False"
