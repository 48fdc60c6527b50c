import warnings

from vbbsym._core import progress as module


def test_a_notebook_without_ipywidgets_shows_progress_and_no_warning(monkeypatch, capsys):
    monkeypatch.setenv("VBBSYM_PROGRESS", "1")
    monkeypatch.setattr("rich.console._is_jupyter", lambda: True)
    monkeypatch.setattr(module, "find_spec", lambda name: None)
    monkeypatch.setattr(module, "_QUIET_SECONDS", 0)
    with warnings.catch_warnings(action="error"), module.progress("Working", 4) as advance:
        advance()
    assert capsys.readouterr() == ("", f"\rWorking: 25%\r{' ' * 12}\r")
