import json
import re

import pytest
from matplotlib.image import imread

from vbbsym.reproduce import exact_stages as exact
from vbbsym.reproduce import pipeline
from vbbsym.theory import emit


@pytest.mark.slow
def test_the_whole_pipeline(cli, tmp_path):
    out = tmp_path / "new" / "report"
    code, printed, progress = cli("reproduce", "--out", out)
    report = (out / "report.md").read_text("utf-8")
    assert (code, printed.strip()) == (0, str(out / "report.md")), report
    assert all(f" {stage.name}: " in progress for stage in pipeline.PAPER.stages)
    assert "FAIL" not in report and re.search(r"\b(\d+) of \1 comparisons pass", report)

    linked = {out / target for target in re.findall(r"\]\(([\w/]+\.\w+)\)", report)}
    assert linked == {path for path in out.rglob("*") if path.is_file()} - {out / "report.md"}
    assert json.loads((out / "moments.json").read_text())["format"] == 1
    assert "Karlin" in (out / "derivation.md").read_text("utf-8")
    for number in (3, 4, 6, 7):
        assert imread(out / f"figure{number}.png").std() > 0.05


def test_a_stale_kernel_fails_the_report_and_is_left_alone(tmp_path, monkeypatch):
    installed = tmp_path / "radicals.py"
    installed.write_text("old")
    monkeypatch.setattr(emit, "generate", lambda: [emit.GeneratedFile(installed, "new")])
    section = exact.generate(tmp_path)
    assert not section.passed and installed.read_text() == "old"
    assert "**FAIL**" in pipeline._document(pipeline.PAPER, {"generate": section})


def test_a_place_that_cannot_be_written_is_refused_at_once(refusal, tmp_path):
    (tmp_path / "file").touch()
    assert "cannot make the folder" in refusal("reproduce", "--out", tmp_path / "file")
