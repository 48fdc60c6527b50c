"""The results behave as SymPy's own expressions do: in NumPy, in calculus, and when saved."""

import copy
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import vbbsym as vb
from vbbsym import exact
from vbbsym.exact import LatticeSum, MultiPolylog
from vbbsym.symbols import N, T, t, t_f, theta, x

R = sp.Rational
k, z = sp.symbols("k z")
VARIANCE, FOURTH = (vb.position_moment(order, central=True) for order in (2, 4))
HALF_WAY = {T: sp.exp(-1 / t_f), t: t_f / 2}
NUMBERS = {T: sp.exp(-1), t_f: 1, t: R(1, 3)}


@pytest.mark.parametrize(
    ("make", "whole"),
    [
        (lambda: vb.position_moment(8), {t: 50, t_f: 100}),
        (lambda: vb.position_moment(4, central=True), {t: 10**6, t_f: 3 * 10**6}),
        (lambda: vb.position_moment(6, n=3), {t: 10**4, t_f: 3 * 10**4}),
        (lambda: vb.position_moment(6, n=N), {t: 1, t_f: 2, N: 2000}),
        (lambda: VARIANCE, {t: 10**8, t_f: 10**9}),
        (lambda: vb.x_moment(16), {theta: 30, t_f: 50}),
        (lambda: vb.x_moment(3, n=N), {theta: 30, t_f: 2, N: 100}),
        (lambda: exact.covariance(6, 7), {theta: 100, t_f: 50}),
        (lambda: exact.expansion_table(9, 4)[9, 3], {theta: 100, t_f: 50}),
    ],
)
def test_integer_arrays_do_not_wrap_round(make, whole):
    result, decay = make(), sp.exp(R(-1, whole[t_f]))
    function = sp.lambdify([T, *whole], result, "numpy", docstring_limit=0)
    (found,) = function(float(decay), *(np.array([value]) for value in whole.values()))
    true = float(result.subs({T: decay, **whole}).evalf(20))
    assert found == pytest.approx(true, rel=1e-11, abs=0)


def test_the_times_stay_floats_once_the_duration_is_put_in():
    moment = vb.position_moment(8).subs({t_f: 10**4, T: math.exp(-1e-4)})
    function = sp.lambdify(t, moment, docstring_limit=0)
    assert function(np.array([5000])) == pytest.approx(function(5000.0), rel=1e-14, abs=0)


def test_a_position_moment_is_an_ordinary_polynomial_in_the_time():
    assert sp.solve(VARIANCE.diff(t), t) == [t_f / 2]
    assert sp.solve(vb.position_moment(2, n=3).diff(t), t) == [t_f / 2]
    assert sp.Poly(FOURTH, t).degree() == 4
    assert sp.latex(FOURTH) == sp.latex(FOURTH.doit())
    assert str(FOURTH.subs(t, t_f / 2)) == str(FOURTH.doit().subs(t, t_f / 2))


@pytest.mark.parametrize(
    "start",
    [
        np.array([0, 3]),
        np.ma.array([0, 3], mask=False),
        pd.Series([0, 3], index=[7, 8]),
        (Fraction(0), R(3)),
        range(0, 6, 3),
        iter([0, 3]),
    ],
    ids=lambda start: type(start).__name__,
)
def test_each_kind_of_start_has_its_plain_meaning(start):
    assert vb.x_moment(2, start=start) == vb.x_moment(2, start=[0, 3])


@pytest.mark.parametrize("function", [lambda **start: vb.x_moment(2, **start), exact.char_poly])
@pytest.mark.parametrize(
    ("start", "message"),
    [
        (range(10**12), "from 1 to 1000 positions"),
        (np.ma.array([0, 1, -999.0], mask=[0, 0, 1]), "masked"),
        ([0, np.ma.masked], "masked"),
        (pd.Series([0, None]), "finite"),
        (pd.DataFrame([[0.5, 2.0]]), "list of positions"),
        (np.array(1.0), "list of positions"),
        (b"12", "list of positions"),
    ],
)
def test_a_start_that_is_no_plain_list_is_refused(function, start, message):
    with pytest.raises((TypeError, ValueError), match=message):
        function(start=start)


@pytest.mark.parametrize(
    ("expression", "variable", "point", "side", "limit"),
    [
        (MultiPolylog((1, 2), z) / z**2, z, 0, "+", R(1, 2)),
        (MultiPolylog((1, 2), z) / sp.log(1 - z), z, 1, "-", -sp.zeta(2)),
        (MultiPolylog((2, 1), z), z, 1, "-", MultiPolylog((2, 1), 1)),
        (MultiPolylog((1, 2), z), z, R(1, 2), "+", MultiPolylog((1, 2), R(1, 2))),
        (z * LatticeSum(0, 1, 3, z), z, 0, "+", R(1, 3)),
        (VARIANCE.subs(HALF_WAY), t_f, 0, "+", R(1, 12)),
        (FOURTH.subs(HALF_WAY), t_f, 0, "+", R(1, 80)),
        (exact.generating_function(z, n=1).subs(NUMBERS), z, 0, "+", 1),
    ],
)
def test_limits(expression, variable, point, side, limit):
    assert sp.limit(expression, variable, point, side) == limit


@pytest.mark.parametrize("indices", [(2,), (1, 2), (1, 1, 2), (1, 2, 1), (2, 1, 1), (1, 3, 2)])
def test_the_series_about_one(indices):
    function = MultiPolylog(indices, 1 - x)
    error = (sp.series(function, x, 0, 2).removeO() - function).subs(x, R(1, 10**8)).evalf(5)
    assert 0 < abs(error) < 1e-12


def test_a_limit_that_has_no_series_is_refused():
    for argument, point in ((-x, sp.oo), (2 + sp.I * x, 0)):
        with pytest.raises(NotImplementedError, match="has no series here"):
            sp.limit(MultiPolylog((1, 2), argument), x, point)


@pytest.mark.parametrize("point", [R(1, 3), 2 + sp.I, sp.S(2)])
def test_the_conjugate(point):
    function = MultiPolylog((1, 2), point)
    assert abs(function.conjugate().evalf(20) - function.evalf(20).conjugate()) < 1e-18


def test_the_derivative_of_a_lattice_sum():
    slope = LatticeSum(1, 1, N, z).diff(z).subs(N, 4).doit().subs(z, R(1, 2))
    step = R(1, 10**10)
    above, below = (LatticeSum(1, 1, 4, R(1, 2) + h).evalf(40) for h in (step, -step))
    assert abs(slope.evalf(30) / ((above - below) / (2 * step)) - 1) < 1e-18


def results():
    yield from (VARIANCE, FOURTH, vb.position_moment(3, n=N), vb.position_moment(k))
    yield from (vb.x_moment(k), vb.x_moment(k, n=N), vb.x_moment(2, start=[0, z]))
    yield from (exact.char_poly(), exact.generating_function(z, n=2), exact.covariance(1, 2, n=2))
    yield from (exact.large_n_expansion(1, 2), exact.long_time_expansion(2, 2))
    yield from (exact.matched_moments(2), vb.closed_form(R(1, 2)))
    for time in ({}, {"t": Fraction(1, 3), "digits": 20}):
        yield from (vb.moment_table(2, **time), exact.covariance_table(2, n=3, **time))
        yield vb.moment_table(4, space="lambda", central=True, n=3, **time)
        yield exact.expansion_table(1, 1, **time)
        yield exact.expansion_table(2, 2, space="lambda", n=3, **time)


def test_every_result_is_equal_to_its_copy():
    everything = list(results())
    assert [copy.copy(result) for result in everything] == copy.deepcopy(everything) == everything
    assert pickle.loads(pickle.dumps(everything)) == everything


@pytest.mark.slow
def test_every_result_loads_in_another_process():
    everything = list(results())
    program = (
        "import pickle, sys; saved = pickle.load(sys.stdin.buffer);"
        "from tests.moments.test_as_sympy import results; assert saved == list(results())"
    )
    subprocess.run([sys.executable, "-c", program], input=pickle.dumps(everything), check=True)
