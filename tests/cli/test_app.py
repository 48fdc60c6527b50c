"""Habits that all the commands share."""

import os
import subprocess
import sys

import pytest

from vbbsym import __version__
from vbbsym.cli.app import COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_of_each_command(cli, command):
    for arguments in (["--help"], [command, "--help"]):
        code, out, _ = cli(*arguments)
        assert code == 0 and f"  vbbsym {command}" in out.partition("Example")[2]


def test_version(cli):
    assert cli("--version") == (0, f"vbbsym {__version__}\n", "")


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("nonsense", "nonsense"),
        ("moments --orders 3", "--orders"),
        ("moments --order -1", "-1"),
        ("moments --order 1000000000", "1000000000"),
        ("moments --order 2.5", "2.5"),
        ("density", "--t"),
        ("density --t 1.5", "1.5"),
        ("density --t -0.1", "-0.1"),
        ("density --t 0 --t-f 0", "--t-f"),
        ("density --t nan", "nan"),
        ("density --t 0.5 --t-f inf", "inf"),
        ("sample --n 3 --times 2", "2"),
        ("sample --start absent.csv --end absent.csv", "absent.csv"),
    ],
)
def test_bad_input_gets_one_line_that_names_it(refusal, command, named):
    assert named in refusal(*command.split())


def test_a_damaged_file_is_not_taken_for_an_interruption(cli, monkeypatch):
    def damaged(*_, **__):
        raise EOFError("Ran out of input")

    monkeypatch.setattr("vbbsym.moments.tables.kinds.moment_table", damaged)
    code, _, err = cli("moments")
    assert code == 2 and "Ran out of input" in err


@pytest.mark.parametrize("out", ["-", "/dev/stdout"][: 1 if sys.platform == "win32" else 2])
def test_standard_output_is_appended_to_in_utf_8(tmp_path, out):
    (log := tmp_path / "log").write_text("old\n")
    program = (
        "from vbbsym.cli import app; from vbbsym._core.output import text_output\n"
        "def run(_):\n"
        f"    with text_output({out!r}) as write: write([chr(0x3be)])\n"
        "app.run = run; app.main()"
    )
    with log.open("a") as stream:
        settings = os.environ | {"PYTHONIOENCODING": "cp1252"}
        subprocess.run([sys.executable, "-c", program], stdout=stream, env=settings, check=True)
    assert log.read_text("utf-8") == "old\nξ"


def test_a_dash_is_standard_output(cli):
    assert cli("moments", "--order", 1, "--out", "-") == cli("moments", "--order", 1)


def test_options_take_fractions_and_exponents(cli):
    plain = cli("density", "--t", "0.0005", "--t-f", "0.002")
    assert plain.code == 0 and plain == cli("density", "--t", "1/2000", "--t-f", "2e-3")


@pytest.mark.parametrize("command", ["moments --order 40", "sample --n 5 --size 5000"])
@pytest.mark.slow
def test_a_reader_that_stops_early_causes_no_traceback(command):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-m", "vbbsym", *command.split()], **pipes) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
