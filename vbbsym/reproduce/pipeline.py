"""Run the stages side by side, and write up what they find."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from vbbsym import __version__
from vbbsym._core.output import replacing, write_text
from vbbsym._core.tabular import markdown_table
from vbbsym.reproduce.section import Section

# Each stage is a function in one of these modules. A module gets a process of its own, which
# imports only what it needs and shares its caches between its stages.
STAGES = {
    "derive": "exact_stages",
    "tabulate": "exact_stages",
    "solve": "exact_stages",
    "generate": "exact_stages",
    "validate": "numeric_stages",
    "draw": "numeric_stages",
    "audit": "audit_stage",
}


def reproduce(
    out: Path, on_start: Callable[[], None], on_finish: Callable[[str, Section], None]
) -> bool:
    """Write the report and its files to ``out``, and say whether every stage passed."""
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"cannot make the folder {out}: {error.strerror}") from None
    with replacing(out / "report.md") as report, _processes() as process_of:
        on_start()
        jobs = {process_of[STAGES[name]].submit(_run, name, out): name for name in STAGES}
        for job in as_completed(jobs):
            on_finish(jobs[job], job.result())
        sections = {name: job.result() for job, name in jobs.items()}
        chapters = [section.derivation for section in sections.values() if section.derivation]
        write_text(out / "derivation.md", "\n".join(["# The derivation\n", *chapters]))
        report.write(_document(sections).encode())
    return all(section.passed for section in sections.values())


@contextmanager
def _processes() -> Iterator[dict[str, ProcessPoolExecutor]]:
    context, others = multiprocessing.get_context("spawn"), multiprocessing.active_children()
    pools = {name: ProcessPoolExecutor(1, context, _obey_parent) for name in set(STAGES.values())}
    try:
        yield pools
    except BaseException:
        for process in set(multiprocessing.active_children()) - set(others):
            process.terminate()
        raise
    finally:
        for pool in pools.values():
            pool.shutdown(cancel_futures=True)


def _obey_parent() -> None:
    """Leave the terminal to the parent. When it says stop, unwind, so no partial file stays."""
    os.environ["VBBSYM_PROGRESS"] = "0"
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def _run(stage: str, out: Path) -> Section:
    try:
        return getattr(import_module(f"{__package__}.{STAGES[stage]}"), stage)(out)
    except KeyboardInterrupt:  # the pool would catch it and start on the next stage
        os._exit(1)


def _document(sections: dict[str, Section]) -> str:
    lines = [
        "# Non-intersecting Brownian bridges, rederived and checked\n",
        f"Computed by vbbsym {__version__}. Equation, table and figure numbers are those of Grela,",
        "Majumdar and Schehr, arXiv:2103.02545.\n",
        markdown_table(
            ["Stage", "Result", "Summary"],
            [
                (name.title(), "pass" if section.passed else "**FAIL**", section.headline)
                for name, section in sections.items()
            ],
        ),
        *(f"\n## {name.title()}\n\n{section.body.strip()}" for name, section in sections.items()),
    ]
    return "\n".join(lines) + "\n"
