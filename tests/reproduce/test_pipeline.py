"""The pipeline, on small stages of its own."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

from vbbsym.reproduce.pipeline import Plan, write_report
from vbbsym.reproduce.section import Stage

MODULE = "tests.reproduce.stages"
WRITE = Stage("write", MODULE, ("new",), writes=("table.csv",))
SKIP = Stage("skip", MODULE)


def report(out, *stages):
    return write_report(Plan("Mine", "", stages), out, lambda: None, lambda *_: None)


def test_a_stage_that_raises_or_dies_is_named_and_the_others_still_run(tmp_path):
    assert not report(tmp_path, Stage("fail", MODULE), Stage("die", MODULE), WRITE, SKIP)
    text = (tmp_path / "report.md").read_text()
    assert r"| Fail | **FAIL** | ZeroDivisionError: no \<luck> |" in text
    assert "| Die | **FAIL** | its process was killed by signal 9" in text
    assert r"| Write | pass | a \| b |" in text
    assert "| Skip | skipped | no law |" in text
    assert (tmp_path / "table.csv").read_text() == "new"


@pytest.mark.parametrize("name", ["report.md", "derivation.md", "table.csv"])
def test_the_users_own_files_are_never_replaced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(ValueError, match=f"{name} would be replaced"):
        report(tmp_path, WRITE)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_an_earlier_report_is_replaced_and_other_files_stay(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert report(tmp_path, Stage("write", MODULE, ("old",))) and report(tmp_path, WRITE)
    assert [(tmp_path / name).read_text() for name in ("table.csv", "notes.txt")] == ["new", "mine"]


def test_the_command_refuses_before_the_work(refusal, tmp_path):
    (tmp_path / "moments.tex").write_text("mine")
    assert "moments.tex would be replaced" in refusal("reproduce", "--out", tmp_path)
    assert "standard output" in refusal("reproduce", "--out", "-")


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.skipif(sys.platform != "linux", reason="it looks in /proc")
def test_stages_end_with_a_parent_that_is_killed(tmp_path):
    marker = tmp_path / "pid"
    program = (
        "import pathlib, sys; from tests.reproduce.test_pipeline import *\n"
        "report(pathlib.Path(sys.argv[1]), Stage('linger', MODULE, (sys.argv[2],)))"
    )
    command = [sys.executable, "-c", program, tmp_path / "out", marker]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2]) as parent:
        try:
            eventually(lambda: marker.exists() and marker.read_text())
        finally:
            parent.kill()

    def gone():
        try:
            return "zombie" in Path(f"/proc/{marker.read_text()}/status").read_text()
        except OSError:
            return True

    eventually(gone)
