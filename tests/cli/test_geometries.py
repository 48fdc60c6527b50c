"""``vbbsym hciz``, and the options for walls, meanders and two general ends."""

import io
import json
import math

import numpy as np
import pytest

import vbbsym as vb


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ends.csv").write_text("start,end\n0,0\n1,1\n")
    (tmp_path / "two.txt").write_text("-1\n1\n")


ENDS, TWO = "--start ends.csv --end ends.csv", "--start two.txt --end two.txt"


def table(text):
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)


def test_hciz_at_finite_n(cli):
    code, out, err = cli("hciz", *ENDS.split(), "--t-f", 2)
    assert code == 0 and float(out) == pytest.approx(math.log(math.e - 1), rel=1e-15, abs=0)
    assert "--end: read 2 positions from column 'end'" in err
    record = json.loads(cli("hciz", *ENDS.split(), "--format", "json").out)
    again = vb.Bridge(record["start"], record["end"], record["t_f"], diffusion=record["diffusion"])
    assert (record["format"], record["limit"], record["value"]) == (1, False, again.log_hciz())


def test_hciz_in_the_limit(cli):
    out = cli("hciz", *TWO.split(), "--limit", "--t-f", 1e6, "--variance", 2).out
    assert float(out) == pytest.approx(1.25e-13, rel=1e-9, abs=0)  # c^2/2, below the transition


@pytest.mark.slow
def test_the_limit_density_between_two_lists_reports_its_error(cli):
    code, out, err = cli("density", *TWO.split(), "--limit", "--t", 0.5, "--t-f", 4, "--at", "0,1")
    law = vb.LimitLaw(0.5, 4, start=[-1, 1], end=[-1, 1])
    assert code == 0 and table(out)[:, 1].tolist() == law.pdf([0, 1]).tolist()
    assert f"{law.error:.1e}" in err


@pytest.mark.parametrize("wall", ["absorbing", "reflecting"])
def test_a_wall_reaches_the_density_the_paths_and_the_record(cli, wall):
    bridge = vb.Bridge([0, 1], [0, 1], wall=wall)
    lam, values = table(
        cli("density", *ENDS.split(), "--t", 0.5, "--wall", wall, "--points", 5).out
    ).T
    assert lam[0] == 0 and values.tolist() == bridge.density(lam, 0.5).tolist()
    bridge = vb.Bridge([0, 0], [0, 0], wall=wall)
    cli("sample", "--n", 2, "--wall", wall, "--times", 0.5, "--seed", 1, "--out", "a.npz")
    with np.load("a.npz") as saved:
        assert saved["wall"] == wall and not saved["meander"]
        assert np.array_equal(saved["paths"], bridge.sample([0.5], rng=1))


def test_a_meander(cli):
    command = ["sample", "--meander", "--n", 2, "--wall", "absorbing", "--times", "0.5,1"]
    assert [cli(*command, "--seed", 1, "--out", out).code for out in ("a.npz", "a.png")] == [0, 0]
    with np.load("a.npz") as saved:
        assert saved["meander"] and saved["n"] == 2 and "end" not in saved
        expected = vb.Meander(2, wall="absorbing").sample([0.5, 1], rng=1)
        assert np.array_equal(saved["paths"], expected)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("hciz --start two.txt", "two spectra"),
        (f"hciz {TWO} --variance 2", "--limit"),
        (f"hciz {TWO} --limit --diffusion 2", "finite N"),
        ("density --t 0.5 --wall absorbing", "finite N"),
        ("density --t 0.5 --n 2 --atol 1e-3", "for the limit"),
        ("density --t 0.5 --n 2 --wall soft", "absorbing, reflecting"),
        (f"sample {TWO} --wall absorbing", "below the wall"),
        ("sample --meander", "--n"),
        ("sample --meander --n 2 --end two.txt", "free end"),
        ("sample --meander --n 2 --method langevin", "exactly"),
        ("sample --meander --n 2 --wall reflecting", "absorbing"),
    ],
)
def test_refusals(refusal, command, words):
    assert words in refusal(*command.split())
