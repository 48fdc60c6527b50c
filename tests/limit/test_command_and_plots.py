import io
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import vbbsym as vb
from vbbsym import plots
from vbbsym._core.pictures import picture


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("two.txt").write_text("1\n-1\n")
    Path("point.txt").write_text("2\n2\n")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--t-f 2", lambda x: vb.density(x, 0.25, 2)),
        ("--method radicals --at 0:1", lambda x: vb.density(x, 0.25, method="radicals")),
        ("--start two.txt", lambda x: vb.LimitLaw(0.25, start=[-1, 1]).pdf(x)),
        (
            "--end two.txt --flat-start -1:2 --variance 3",
            lambda x: vb.LimitLaw(0.25, start=vb.Flat(-1, 2), end=[-1, 1], variance=3).pdf(x),
        ),
        (
            "--start two.txt --end point.txt --limit",
            lambda x: vb.LimitLaw(0.25, start=[-1, 1], end=2).pdf(x),
        ),
        ("--n 3", lambda x: vb.Bridge.flat(3).density(x, 0.25)),
        ("--n 2 --start two.txt", lambda x: vb.Bridge([-1, 1], [0, 0.5]).density(x, 0.25)),
        (
            "--start two.txt --end point.txt --diffusion 2",
            lambda x: vb.Bridge([-1, 1], [2, 2], diffusion=2).density(x, 0.25),
        ),
    ],
)
def test_csv(cli, options, expected):
    code, out, _ = cli("density", "--t", "1/4", "--points", 101, *options.split())
    assert code == 0 and out.startswith("lambda,density\n")
    lam, values = np.loadtxt(io.StringIO(out), delimiter=",", skiprows=1).T
    assert lam.size == 101
    assert_allclose(values, expected(lam), rtol=1e-13)
    if "--at" not in options:  # the default range holds the whole law
        assert np.trapezoid(values, lam) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("options", ["--start two.txt", "--end two.txt --t-f 1.001e-9", "--n 5"])
def test_the_default_positions_resolve_narrow_intervals(cli, options):
    out = cli("density", "--t", 1e-9, *options.split()).out
    lam, values = np.loadtxt(io.StringIO(out), delimiter=",", skiprows=1).T
    assert np.trapezoid(values, lam) == pytest.approx(1, abs=0.01)


def test_files(cli):
    assert cli("density", "--t", 0.5, "--out", "a.csv", "--plot", "a.png") == (0, "", "")
    assert Path("a.csv").read_text() == cli("density", "--t", 0.5).out
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert cli("density", "--plot", "b.pdf", "--start", "two.txt") == (0, "", "")
    assert cli("density", "--t", 0.5, "--n", 2, "--plot", "c.svg") == (0, "", "")
    assert Path("b.pdf").read_bytes().startswith(b"%PDF") and "<svg" in Path("c.svg").read_text()


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ("", "--t"),
        ("--t 2", "[0, t_f]"),
        ("--t 0 --t-f 0", "positive"),
        ("--t 0.3 --method radicals --out a.csv", "1/4"),
        ("--t 0.5 --n 3 --start two.txt", "lists 2"),
        ("--t 0.5 --n 3 --variance 2", "for the limit"),
        ("--t 0.5 --diffusion 2", "finite N"),
        ("--t 0.5 --start two.txt --flat-start 0", "one of them"),
        ("--t 0.5 --start missing.txt --plot a.png", "missing.txt"),
        ("--t 0.5 --at 1:0", "A <= B"),
        ("--t 0.5 --at 1,x", "--at"),
        ("--t 0.5 --points 1e9", "--points"),
        ("--t 0.5 --plot a.doc", ".png"),
        ("--t 0.5 --out a.png", "--plot"),
    ],
)
def test_refusals_leave_no_file(refusal, options, text):
    assert text in refusal("density", *options.split())
    assert sorted(path.name for path in Path().iterdir()) == ["point.txt", "two.txt"]


def test_a_failed_picture_keeps_the_old_file():
    Path("a.png").write_text("old")
    with pytest.raises(KeyError), picture("a.png"):
        raise KeyError
    assert Path("a.png").read_text() == "old"


@pytest.mark.parametrize("t", [1e-6, 0.3, 1])
def test_a_drawn_density_has_mass_one(t):
    ax = Figure().subplots()
    assert plots.density(vb.LimitLaw(t, start=[-1, 1]), ax=ax, label="a") is ax
    lam, values = ax.lines[0].get_data()
    assert np.trapezoid(values, lam) == pytest.approx(1, abs=1e-4)
    assert ax.get_xlabel() and ax.get_ylabel() and ax.lines[0].get_label() == "a"


def test_atoms_at_rest_are_drawn_as_their_shares():
    ax = plots.density(vb.LimitLaw(0, start=[0, 0, 1]).x, ax=Figure().subplots())
    assert_allclose(ax.lines[0].get_xydata()[1::3], [[1, 2 / 3], [np.e, 1 / 3]])


def test_the_space_time_picture_outlines_each_gap_until_it_closes():
    ax = plots.space_time(ax=Figure().subplots(), start=[-1, 1], end=0)
    *edges, gap = ax.lines
    assert len(edges) == 2
    assert gap.get_xdata().max() == pytest.approx(0.5, abs=0.01)
