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


def test_numbers_are_read_exactly():
    texts = ["1/3", "2e-3", "−0.1", "1.0D+2", "1e-2/3"]
    assert [exact_number(text) for text in texts] == [
        Fraction(*ratio) for ratio in [(1, 3), (1, 500), (-1, 10), (100, 1), (1, 300)]
    ]


@pytest.mark.parametrize("text", ["nan", "inf", "", "1/", "1½", "10²", "1_0", "0x10", "9" * 5000])
def test_other_text_is_no_number(text):
    with pytest.raises(ValueError, match="not a finite number"):
        exact_number(text)
