"""The ``vbbsym`` command: the list of commands, and how errors become exit codes."""

import io
import os
import signal
import sys
import threading
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from vbbsym import __version__

# Each is a module of this package with a function ``run`` and a string ``EXAMPLE``.
COMMANDS = (
    "reproduce",
    "derive",
    "moments",
    "check",
    "audit",
    "density",
    "sample",
    "hciz",
    "codegen",
    "validate",
)

_INTERRUPTED = 128 + signal.SIGINT


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"vbbsym {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Exact and numerical tools for non-intersecting Brownian bridges (arXiv:2103.02545)."""


def _examples(lines: list[str]) -> str:
    # \b keeps the help formatter from re-wrapping the paragraph.
    return "\n".join(["\b", "Examples:" if len(lines) > 1 else "Example:", *lines])


def _application() -> typer.Typer:
    modules = {name: import_module(f"{__package__}.{name}") for name in COMMANDS}
    application = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        epilog=_examples([f"  {module.EXAMPLE}" for module in modules.values()]),
    )
    application.callback()(_root)
    for name, module in modules.items():
        settings = getattr(module, "CONTEXT_SETTINGS", None)
        epilog = _examples([f"  {module.EXAMPLE}"])
        summary = str(module.run.__doc__).splitlines()[0]  # or it would be cut short in the list
        application.command(name, short_help=summary, epilog=epilog, context_settings=settings)(
            module.run
        )
    return application


def _refuse(message: str) -> int:
    print("vbbsym: error:", " ".join(message.split()), file=sys.stderr)
    return 2


def run(arguments: list[str]) -> int:
    """Run one command. 0: done or true; 1: a check failed; 2: bad input."""
    status = 0
    try:
        status = _application()(arguments or ["--help"], "vbbsym", standalone_mode=False) or 0
        sys.stdout.flush()
    except (typer.Abort, KeyboardInterrupt) as error:
        if isinstance(cause := error.__context__, EOFError):  # Typer takes it for Ctrl-D
            return _refuse(f"a file or a connection ended too early: {cause}")
        return _INTERRUPTED
    except (BrokenPipeError, SystemExit) as error:
        # The reader, such as `head`, has all that it wants. Typer would call that a failure.
        if BrokenPipeError not in (type(error), type(error.__context__)):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, TypeError, OSError, MemoryError) as error:
        return _refuse(str(error) or type(error).__name__)
    except Exception as error:
        # Typer exports no class for usage errors. They are the ones that ask for exit code 2.
        if getattr(error, "exit_code", None) != 2 or not hasattr(error, "format_message"):
            raise
        return _refuse(error.format_message())
    return status


def main() -> NoReturn:
    """The console script."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A file or a pipe gets UTF-8, whatever the system's code page. A terminal has its own.
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    # A polite kill unwinds like Ctrl-C, so that it too leaves no partial file.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = run(sys.argv[1:])
    if status == _INTERRUPTED and threading.active_count() > 1:
        os._exit(status)  # files are tidy by now, and Python would wait for a thread inside LAPACK
    sys.exit(status)
