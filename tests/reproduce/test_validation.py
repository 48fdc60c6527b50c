"""Each family of comparisons fails on a planted fault. The full run is in test_reproduce."""

from dataclasses import replace

import numpy as np
import pytest

import vbbsym as vb
from vbbsym.reproduce.validation import against_mpmath, against_simulation, large_n, suite
from vbbsym.reproduce.validation.comparison import Comparison, statistical, worst


def failures(comparisons):
    return " ".join(c.name for c in comparisons if not c.passed)


def scaled(function, factor):
    return lambda *arguments, **options: factor * np.array(function(*arguments, **options))


def test_kernels_that_are_slightly_off_fail(monkeypatch):
    monkeypatch.setattr(against_mpmath, "density", scaled(vb.density, 1 + 2e-11))
    monkeypatch.setattr(against_mpmath, "edges", scaled(vb.edges, 1 + 1e-13))
    passed = [c.name for c in against_mpmath.comparisons() if c.passed]
    assert passed == ["density outside mpmath's edges / zero"]


@pytest.fixture(scope="module")
def run():
    return against_simulation.simulate(2.0)


def test_walkers_that_spread_one_percent_too_far_fail(run):
    wide = replace(run, paths=0.475 + 1.01 * (run.paths - 0.475))
    failed = failures(against_simulation.comparisons(wide))
    assert all(word in failed for word in ["histogram", "top", "bottom", "of lambda", "of x"])


def test_one_crossing_fails(run):
    paths = run.paths.copy()
    paths[7, 2, [3, 4]] = paths[7, 2, [4, 3]]
    assert not next(against_simulation.comparisons(replace(run, paths=paths))).passed


def test_a_limit_that_is_slightly_off_fails(monkeypatch):
    monkeypatch.setattr(large_n, "edges", scaled(vb.edges, 1 + 1e-5))
    monkeypatch.setattr(large_n, "density", scaled(vb.density, 1 + 1e-6))
    monkeypatch.setattr(
        large_n, "moment_table", lambda k, t, t_f: vb.moment_table(k, t=t + 1e-4, t_f=t_f)
    )
    assert not any(comparison.passed for comparison in large_n.comparisons())


def test_noise_and_nan_never_pass():
    noisy = np.random.default_rng(0).normal(size=(10, 3))
    assert statistical("", noisy, 0, sharpness=1).passed
    assert not statistical("", noisy, 0, sharpness=0.01).passed
    noisy[0, 1] = np.nan
    assert not statistical("", noisy, 0, sharpness=1).passed
    assert not worst("", [0, np.nan], 1).passed


@pytest.mark.parametrize(("error", "code", "word"), [(0.5, 0, "pass"), (2.0, 1, "FAIL")])
def test_the_command_prints_each_error_and_bound(cli, monkeypatch, error, code, word):
    monkeypatch.setattr(suite, "_PARTS", [lambda: [Comparison("trial", error, 1.0)]])
    outcome = cli("validate")
    assert outcome.code == code
    assert outcome.out.splitlines()[1].split() == ["trial", f"{error:.1e}", "1.0e+00", word]
