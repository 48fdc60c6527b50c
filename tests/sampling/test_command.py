"""``vbbsym sample``, and the picture of paths."""

import io
import signal
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import vbbsym as vb
from vbbsym.plots.paths import paths


def table(text):
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)


def test_csv_holds_every_digit_of_the_librarys_paths(cli, tmp_path):
    command = ["sample", "--n", 3, "--times", "1/3, 0.25", "--size", 2, "--seed", 7, "--t-f", 2]
    code, out, err = cli(*command)
    assert (code, err) == (0, "") and out.startswith("sample,t,lambda_1,lambda_2,lambda_3\n")
    assert table(out)[:, :2].tolist() == [[0, 1 / 3], [0, 0.25], [1, 1 / 3], [1, 0.25]]
    expected = vb.Bridge.flat(3, 2).sample([1 / 3, 0.25], 2, rng=7)
    assert np.array_equal(table(out)[:, 2:], expected.reshape(4, 3))
    assert cli(*command, "--out", tmp_path / "a.csv").out == ""
    assert (tmp_path / "a.csv").read_text() == out


def test_ranges_of_times_end_exactly(cli):
    assert table(cli("sample", "--n", 1, "--times", "0:1:11").out)[3, 1] == 0.3
    assert table(cli("sample", "--n", 2, "--t-f", 0.07).out)[100].tolist() == [0, 0.07, 0, 0.5]


@pytest.mark.parametrize("method", ["exact", "langevin"])
def test_an_npz_file_records_all_that_repeats_it(cli, tmp_path, method):
    (start := tmp_path / "start.txt").write_text("3\n0\n1\n")
    out = tmp_path / "paths.npz"
    assert cli("sample", "--start", start, "--method", method, "--out", out).code == 0
    with np.load(out) as saved:
        record = {name: value[()] for name, value in saved.items()}
    assert record["format"] == 1 and record["end"].tolist() == [0, 1 / 3, 2 / 3]
    bridge = vb.Bridge(record["start"], record["end"], record["t_f"], diffusion=record["diffusion"])
    how = {name: record.get(name) for name in ("method", "step", "coordinates")}
    again = bridge.sample(record["times"], record["size"], rng=record["seed"], **how)
    assert np.array_equal(again, record["paths"]) and ("step" in record) == (method != "exact")


def test_one_table_serves_for_both_ends(cli, tmp_path):
    (ends := tmp_path / "ends.csv").write_text("start,end\n0,5\n1,5\n3,7\n")
    out = cli("sample", "--start", ends, "--end", ends, "--times", "0,0.5,1").out
    assert table(out)[[0, 2], 2:].tolist() == [[0, 1, 3], [5, 5, 7]]


def test_histograms(cli, tmp_path):
    command = ["sample", "--n", 3, "--times", "0.2,0.5", "--size", 500, "--bins", 6, "--seed", 1]
    expected = vb.Bridge.flat(3).sample_statistics([0.2, 0.5], 500, bins=6, rng=1)
    assert np.array_equal(table(cli(*command).out)[:, 3:].T, np.reshape(expected.density, (2, 12)))
    cli(*command, "--out", tmp_path / "h.npz")
    with np.load(tmp_path / "h.npz") as saved:
        assert np.array_equal(saved["moments_error"], expected.moments.error)


def test_a_picture_is_written(cli, tmp_path):
    assert cli("sample", "--n", 4, "--out", tmp_path / "paths.png").code == 0
    assert (tmp_path / "paths.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "bridge",
    [
        vb.Bridge.flat(40, 3, diffusion=0.1),
        vb.Bridge(np.ones(40), np.ones(40)),
        vb.Bridge(np.repeat([-1, 1], 20), np.linspace(2, 3, 40)),
    ],
    ids=["flat", "watermelon", "two points"],
)
@pytest.mark.slow
def test_paths_fill_their_edges(bridge):
    times = bridge.t_f * np.array([1, 0.5, 0])
    samples = bridge.sample(times, 20, rng=0)
    ax = paths(bridge, times, samples, ax=Figure().subplots())
    assert ax.get_xlabel() and ax.get_ylabel()
    segments = ax.collections[0].get_segments()
    assert len(segments) == 800 and np.array_equal(segments[1][:, 1], samples[0, ::-1, 1])
    lower, upper = (np.interp(times[1], *line.get_data()) for line in ax.lines)
    margins = (samples[:, 1, [0, -1]].mean(axis=0) - [lower, upper]) / [
        upper - lower,
        lower - upper,
    ]
    assert (margins > 0).all() and (margins < 0.06).all()


def test_uneven_ends_have_no_edges_and_one_time_gives_dots():
    bridge = vb.Bridge([0, 1, 3], [0, 2, 3])
    ax = paths(bridge, 0.5, bridge.sample(0.5, 2), ax=Figure().subplots())
    assert not ax.lines and len(ax.collections[0].get_offsets()) == 6
    with pytest.raises(ValueError, match=r"shape \(size, 2, 3\)"):
        paths(bridge, [0.1, 0.2], bridge.sample(0.5), ax=ax)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "--n"),
        ("--n 0", "n must be from 1"),
        ("--n 6000", "at most 5000 walkers"),
        ("--n 3 --start start.txt", "lists 2 positions"),
        ("--start missing.txt", "missing.txt"),
        ("--n 3 --times 2", "[0, t_f]"),
        ("--n 3 --times 0.1,,0.2", "--times"),
        ("--n 3 --times 0:1", "FIRST:LAST:COUNT"),
        ("--n 3 --times 0:1:2.5", "whole number"),
        ("--n 3 --seed -1", "--seed"),
        ("--n 3 --size 1e13 --out kept.csv", "GB of memory"),
        ("--n 3 --size 1e6 --out kept.png", "a picture holds at most"),
        ("--n 3 --bins 5 --out kept.png", "--bins"),
        ("--n 3 --bins 5", "give --size"),
        ("--n 3 --method rk4 --out kept.png", "exact, langevin"),
        ("--n 3 --out paths.xlsx", ".npz"),
        ("--n 3 --out no/such/folder.csv", "cannot write"),
    ],
)
def test_refusals_lose_nothing(refusal, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    files = {"start.txt": "0\n1\n", "kept.csv": "earlier", "kept.png": "earlier"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert message in refusal("sample", *arguments.split())
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGINT between processes")
def test_ctrl_c_during_a_long_run_leaves_the_old_file(tmp_path, monkeypatch):
    monkeypatch.setenv("VBBSYM_PROGRESS", "1")
    (out := tmp_path / "histogram.csv").write_text("earlier")
    arguments = f"-m vbbsym sample --n 30 --size 1e12 --bins 9 --threads 1 --out {out.name}"
    with subprocess.Popen(
        [sys.executable, *arguments.split()],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stderr.readline() == "Sampling: 0%\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130 and "Traceback" not in process.stderr.read()
        finally:
            process.kill()
    assert out.read_text() == "earlier" and list(tmp_path.iterdir()) == [out]
