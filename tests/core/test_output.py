import os
import sys
from fractions import Fraction

import pytest

from vbbsym._core.output import replacing, write_text
from vbbsym.cli.reading.numbers import exact_number


@pytest.mark.parametrize("failure", [RuntimeError, KeyboardInterrupt])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, failure):
    path = tmp_path / "kept.txt"
    path.write_text("old")
    with pytest.raises(failure), replacing(path) as stream:
        stream.write(b"new")
        raise failure
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_write_follows_links_and_keeps_permissions(tmp_path):
    path, link = tmp_path / "file", tmp_path / "link"
    path.touch(mode=0o600)
    link.symlink_to(path)
    write_text(link, "θ")
    assert link.is_symlink() and path.read_text("utf-8") == "θ"
    assert path.stat().st_mode & 0o777 == 0o600


def test_an_impossible_place_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "absent" / "file"):
        with pytest.raises(ValueError, match="cannot write"):
            write_text(path, "")


def test_a_read_only_file_is_refused_before_the_work(tmp_path):
    (path := tmp_path / "kept.txt").write_text("old")
    path.chmod(0o444)
    with pytest.raises(ValueError, match="read-only"), replacing(path):
        pytest.fail("the work began")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.mark.skipif(sys.platform == "win32", reason="it has no /dev/fd")
def test_an_open_descriptor_is_appended_to_and_never_replaced(tmp_path):
    (log := tmp_path / "log").write_text("old\n")
    with log.open("a") as stream:
        (link := tmp_path / "stdout").symlink_to(f"/dev/fd/{stream.fileno()}")
        write_text(link, "new\n")
        stream.write("later\n")
    with log.open() as stream, pytest.raises(ValueError, match="cannot write"):
        write_text(f"/dev/fd/{stream.fileno()}", "")
    assert log.read_text() == "old\nnew\nlater\n"


def test_the_work_is_kept_if_the_file_is_open_elsewhere_as_on_windows(tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Access is denied")

    (path := tmp_path / "table.csv").write_text("old")
    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(ValueError, match="open in another program") as refusal:
        write_text(path, "new")
    (spare,) = set(tmp_path.iterdir()) - {path}
    assert (path.read_text(), spare.read_text()) == ("old", "new")
    assert str(spare) in str(refusal.value)


def test_numbers_are_read_exactly():
    texts = ["1/3", "2e-3", "−0.1", "1.0D+2", "1e-2/3"]
    assert [exact_number(text) for text in texts] == [
        Fraction(*ratio) for ratio in [(1, 3), (1, 500), (-1, 10), (100, 1), (1, 300)]
    ]


@pytest.mark.parametrize("text", ["nan", "inf", "", "1/", "1½", "10²", "1_0", "0x10", "9" * 5000])
def test_other_text_is_no_number(text):
    with pytest.raises(ValueError, match="not a finite number"):
        exact_number(text)
