"""Shapes, special values, refusals, and what a call leaves behind."""

import copy
import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest

import vbbsym as vb
from vbbsym._core import progress as _progress
from vbbsym.finite import matrices

INF, NAN = math.inf, math.nan


@pytest.fixture
def bridge():
    return vb.Bridge([1.3, -0.7, 0.1], [0, 0, 2], 2)


@pytest.fixture
def eliminations(monkeypatch):
    """The precision of each factorisation."""
    log, original = [], matrices.Factors.__init__

    def counted(self, matrix):
        log.append(flint.ctx.prec)
        original(self, matrix)

    monkeypatch.setattr(matrices.Factors, "__init__", counted)
    return log


def test_arguments_broadcast_over_one_factorisation(bridge, eliminations):
    lam, t = np.linspace(-1, 2, 70), np.array([[0.5], [1.5]])
    grid = bridge.density(lam, t)
    assert (
        grid.shape == (2, 70) and grid.dtype == float and grid[1, 3] == bridge.density(lam[3], 1.5)
    )
    assert bridge.kernel(lam[:5, None], 0.5, lam[:4], 1.5)[4, 1] == bridge.kernel(
        lam[4], 0.5, lam[1], 1.5
    )
    assert bridge.moment([1, 2, 3], t).shape == (2, 3)
    assert len(eliminations) == 1
    assert bridge.log_joint_density([[0, 1, 2], [0, 1, 3]], t).shape == (2, 2)
    assert bridge.char_poly([0, 1])[1] == bridge.char_poly(1)
    assert type(bridge.top_cdf(1, 1)) is float
    assert bridge.density([], 1).shape == bridge.moment([], 1).shape == (0,)


def test_digits_come_as_mpmath_numbers_from_exact_arguments(bridge):
    with mpmath.workdps(60):
        tenths = [Fraction(1, 10), Decimal("0.1"), mpmath.mpf(1) / 10, 0.1]
    values = bridge.density(tenths, 1, dps=40)
    assert all(isinstance(value, mpmath.mpf) for value in values)
    assert values[0] == values[1] == values[2] != values[3]
    assert float(values[3]) == bridge.density(0.1, 1)


def test_infinite_huge_and_missing_positions(bridge):
    lam = [-INF, -1e308, 1e308, INF, NAN]
    np.testing.assert_equal(bridge.density(lam, 1), [0, 0, 0, 0, NAN])
    np.testing.assert_equal(bridge.kernel(lam, 0.5, 0, 1), [0, 0, 0, 0, NAN])
    for rising, falling in [(bridge.top_cdf, bridge.top_sf), (bridge.bottom_cdf, bridge.bottom_sf)]:
        np.testing.assert_equal(rising(lam, 1), [0, 0, 1, 1, NAN])
        np.testing.assert_equal(falling(lam, 1), [1, 1, 0, 0, NAN])
    gaps = bridge.gap_probability([-INF, -1e300, 0.3, 1e9, NAN], [INF, 1e300, 0.3, 10**400, 1], 1)
    np.testing.assert_equal(gaps, [0, 0, 1, 1, NAN])
    joint = bridge.log_joint_density([[0, 0, 1], [0, 1, INF], [0, 1, NAN]], 1, dps=20)
    np.testing.assert_equal(list(map(float, joint)), [-INF, -INF, NAN])


def test_the_first_and_last_instants(bridge):
    assert bridge.moment(2, [0, 2]) == pytest.approx(
        [(1.69 + 0.49 + 0.01) / 3, 4 / 3], rel=1e-15, abs=0
    )
    assert bridge.x_moment(2, 0) == pytest.approx(np.exp(bridge.start).mean(), rel=1e-15, abs=0)
    assert bridge.char_poly(0).roots() == pytest.approx(np.exp(bridge.start / 2), rel=1e-13, abs=0)
    assert bridge.top_cdf([1.2, 1.3], 0).tolist() == [0, 1]
    assert bridge.bottom_cdf([-0.1, 0], 2).tolist() == [0, 1]
    assert bridge.gap_probability(0, [2, 2.1], 2).tolist() == [1, 0]
    assert bridge.kernel(0.5, 0, 0.7, 2) == pytest.approx(
        bridge.kernel(0.5, 1e-9, 0.7, 2 - 1e-9), rel=1e-7, abs=0
    )


@pytest.mark.parametrize("dps", [None, 30])
def test_true_zeros_end_the_search(bridge, dps):
    assert vb.Bridge([-1, 0.25, 0.75], [-0.75, -0.25, 1]).moment(3, 0.5, dps=dps) == 0
    assert vb.Bridge([-1, 0, 1], [0, 0, 0]).moment([1, 5], 0.3, dps=dps).tolist() == [0, 0]
    assert vb.Bridge([0, 0], [0, 0], 8).kernel(1, 4, -1, 4, dps=dps) == 0
    assert vb.Bridge([0, 0], [1, 2]).log_hciz(dps=dps) == 0
    assert bridge.kernel(0.1, 0, 0.4, 1, dps=dps) == 0
    assert bridge.correlation([[0.1, 0.1, 2, 3], [0, 1, 2, 3]], 1, dps=dps).tolist() == [0, 0]


def test_tiny_values_are_not_taken_for_zeros():
    assert 0 < vb.Bridge.flat(200).kernel(40, 0.5, 40, 0.5, dps=15) < mpmath.mpf("1e-100000")
    assert 0 < vb.Bridge.flat(2, 1e-4).correlation([0, 1e-3], 5e-5, dps=15) < mpmath.mpf("1e-2000")


@pytest.mark.parametrize(
    "call",
    [
        lambda **dps: vb.Bridge.flat(100, 0.1).char_poly(0.05, **dps).coef[0],
        lambda **dps: vb.Bridge([0, 0, 1], [0, 1, 1], 1e-3).char_poly(5e-4, **dps).coef[0],
        lambda **dps: 1 / vb.Bridge([-900, -800], [-900, -700]).char_poly(0.1, **dps).coef[0],
        lambda **dps: vb.Bridge.flat(3).x_moment(100, 0.9, **dps),
        lambda **dps: vb.Bridge([1e200], [1e200]).moment(2, 0.5, **dps),
    ],
)
def test_values_beyond_the_doubles_ask_for_dps(call):
    with pytest.raises(ValueError, match="pass dps="):
        call()
    assert abs(call(dps=15)) > sys.float_info.max


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda b: vb.Bridge([0, 1], [0]), ValueError, "start has 2 positions and end has 1"),
        (lambda b: vb.Bridge([], []), ValueError, "non-empty"),
        (lambda b: vb.Bridge([0, 1], [0, NAN]), ValueError, r"end\[1\] is nan"),
        (lambda b: vb.Bridge([0], [0], diffusion=0), ValueError, "diffusion must be positive"),
        (lambda b: b.density(0, 0), ValueError, "sit at bridge.start"),
        (lambda b: b.correlation([0, 1], [1, 2]), ValueError, "sit at bridge.end"),
        (lambda b: b.density(0, [1, 2.5]), ValueError, "got 2.5"),
        (lambda b: b.density(0, NAN), ValueError, "t must be finite"),
        (lambda b: b.density("0", 1), TypeError, "lam must be a real number"),
        (lambda b: b.density(1j, 1), TypeError, "lam must be a real number"),
        (lambda b: b.density([0, None], 1), TypeError, "lam must be a real number"),
        (lambda b: b.density([0, 1], [1, 1, 1]), ValueError, r"lam \(2,\), t \(3,\)"),
        (lambda b: b.density(0, 1, dps=0), ValueError, "dps must be from 1"),
        (lambda b: b.kernel(0, 1, 0, 0), ValueError, "delta functions"),
        (lambda b: b.correlation([], 1), ValueError, "at least one point"),
        (lambda b: b.log_joint_density([0, 1], 1), ValueError, "3 positions"),
        (lambda b: b.moment(1.5, 1), TypeError, "k must be a whole number"),
        (lambda b: b.moment(201, 1), ValueError, "from 0 to 200"),
        (lambda b: b.x_moment(INF, 1), ValueError, "k must be finite"),
        (lambda b: b.char_poly(2), ValueError, "no value at t = t_f"),
        (lambda b: b.char_poly(2 - 1e-9, dps=15), ValueError, "bits of working precision"),
        (lambda b: b.gap_probability(1, 0, 1), ValueError, "swap them"),
        (lambda b: b.flat_hciz_limit([1, -1]), ValueError, "t_f must be positive"),
    ],
)
def test_bad_input_is_explained(bridge, call, error, words):
    with pytest.raises(error, match=words):
        call(bridge)


def test_sizes_past_the_limits_are_refused_before_any_work(eliminations):
    scattered = np.arange(301) ** 2
    for call, limit in [
        (lambda: vb.Bridge(scattered, scattered).density(0, 0.5), 300),
        (lambda: vb.Bridge.flat(2001).density(0, 0.5), 2000),
        (lambda: vb.Bridge.flat(10**6).moment(2, 0.5), 100_000),
        (lambda: vb.Bridge.flat(301).top_cdf(1, 0.5), 300),
        (lambda: vb.Bridge.flat(101, diffusion=1).char_poly(0.5), 100),
    ]:
        with pytest.raises(ValueError, match=f"too many .* {limit} "):
            call()
    assert not eliminations
    assert vb.Bridge(scattered, scattered).moment(1, 0.5) == scattered.mean()


def test_large_sides_that_are_even_to_rounding_count_as_flat():
    sites = 100 + np.linspace(0, 1, 3000)
    assert vb.Bridge(sites, sites).moment(2, 0.5, central=True) == pytest.approx(0.2951, abs=1e-3)
    with pytest.raises(ValueError, match="equally spaced only to rounding"):
        vb.Bridge(sites, sites).moment(2, 0.5, dps=16)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda b: pickle.loads(pickle.dumps(b))])
def test_a_used_bridge_pickles_without_its_caches(clone):
    bridge = vb.Bridge.flat(10, 2, diffusion=0.3)
    size, value = len(pickle.dumps(bridge)), bridge.density(0.3, 0.5, dps=30)
    assert len(pickle.dumps(bridge)) == size
    assert clone(bridge).density(0.3, 0.5, dps=30) == value
    assert not clone(bridge).start.flags.writeable


def test_threads_agree_and_leave_global_precision_alone(bridge):
    def work(subject, dps):
        return [*subject.density([0, 1], 1, dps=dps), subject.top_cdf(1, 1, dps=dps)]

    requests, interval = [None, 20, 300] * 6, sys.getswitchinterval()
    expected = [work(copy.copy(bridge), dps) for dps in requests]
    try:
        sys.setswitchinterval(1e-5)
        with flint.ctx.workprec(17), ThreadPoolExecutor(4) as pool:
            found = list(pool.map(lambda dps: work(bridge, dps), requests))
            assert (flint.ctx.prec, mpmath.mp.dps) == (17, 15)
    finally:
        sys.setswitchinterval(interval)
    for dps, got, wanted in zip(requests, found, expected, strict=True):
        assert all(abs(x - y) <= y / 10 ** (dps or 16) for x, y in zip(got, wanted, strict=True))


def test_an_interruption_leaves_the_bridge_usable(bridge, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    expected = copy.copy(bridge).density(0, 1)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(matrices, "product", interrupt)
        bridge.density(0, 1)
    assert flint.ctx.prec == 53 and bridge.density(0, 1) == expected


def test_large_products_are_cut_into_interruptible_pieces(monkeypatch):
    left, right = np.arange(35).reshape(5, 7), np.arange(63).reshape(7, 9)
    monkeypatch.setattr(matrices, "_WORK_PER_CALL", 30 * 53**1.5)
    pieces = []
    result = matrices.product(left.astype(object), right.astype(object), pieces.append)
    assert (result.astype(float) == left @ right).all()
    assert max(pieces) <= 30 and sum(pieces) == 5 * 7 * 9


def test_long_work_shows_progress(bridge, monkeypatch, capsys):
    monkeypatch.delenv("VBBSYM_PROGRESS")
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
    bridge.top_cdf([0, 1, 2], 1)
    out, err = capsys.readouterr()
    assert not out and "elimination" in err and "probability: 50%" in err


def test_neither_sympy_nor_numba_is_loaded():
    script = (
        "import sys, vbbsym as vb; b = vb.Bridge([0, 0, 1], [0, 1, 3]); b.density(0, .5, dps=20);"
        "b.top_cdf(1, .5); b.moment(2, .5); b.char_poly(.5); b.log_hciz();"
        "assert not {'sympy', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(("points", "times"), [(10**9, 1), (10**4, 10**4)])
def test_a_grid_that_would_exhaust_memory_is_refused_at_once(points, times):
    with pytest.raises(ValueError, match="at most 10,000,000 values"):
        vb.Bridge.flat(2).density(np.broadcast_to(0.5, points), np.full((times, 1), 0.5))


def test_an_order_may_be_a_whole_float():
    assert vb.Bridge([0], [1]).moment(np.array([1.0, 2.0]), 0.5).tolist() == [0.5, 0.5]
