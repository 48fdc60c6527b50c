"""Run the stages side by side, and write up what they find."""

import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from vbbsym import __version__
from vbbsym._core.output import replacing, require_replaceable, write_text
from vbbsym._core.tabular import markdown_table, markdown_text
from vbbsym.reproduce.processes import finished
from vbbsym.reproduce.section import Section, Stage

_SIGNATURE = "Computed by vbbsym "  # starts the third line, by which an earlier report is known


@dataclass(frozen=True)
class Plan:
    """A report to be made. Its title, which is one line, and its preface are Markdown."""

    title: str
    preface: str
    stages: tuple[Stage, ...]


_EXACT, _NUMERIC = f"{__package__}.exact_stages", f"{__package__}.numeric_stages"
PAPER = Plan(
    "Non-intersecting Brownian bridges, rederived and checked",
    "Equation, table and figure numbers are those of Grela,\n"
    "Majumdar and Schehr, arXiv:2103.02545.",
    (
        Stage("derive", _EXACT),
        Stage(
            "tabulate",
            _EXACT,
            writes=tuple(f"moments.{suffix}" for suffix in ("md", "tex", "csv", "json", "wl")),
        ),
        Stage("solve", _EXACT),
        Stage("generate", _EXACT, writes=("kernels/*.py",)),
        Stage("validate", _NUMERIC),
        Stage("draw", _NUMERIC, writes=("figure[3467].png",)),
        Stage("audit", f"{__package__}.audit_stage"),
    ),
)


def write_report(
    plan: Plan, out: Path, on_start: Callable[[], None], on_finish: Callable[[str, Section], None]
) -> bool:
    """Write ``report.md`` and its files to ``out``, and say whether every stage passed.

    The stages write to a scratch folder, so a run that is cut short leaves ``out`` as it was.
    """
    patterns = ["report.md", "derivation.md", *(p for stage in plan.stages for p in stage.writes)]
    _make_folder(out)
    _require_ours(out, [path for pattern in patterns for path in out.glob(pattern)])
    with replacing(out / "report.md") as report, tempfile.TemporaryDirectory() as scratch:
        on_start()
        found = {}
        with closing(finished(plan.stages, Path(scratch))) as results:
            for stage, section in results:
                found[stage.name] = section
                on_finish(stage.name, section)
        sections = {stage.name: found[stage.name] for stage in plan.stages}
        if chapters := [section.derivation for section in sections.values() if section.derivation]:
            write_text(Path(scratch, "derivation.md"), "\n".join(["# The derivation\n", *chapters]))
        _copy(Path(scratch), out)
        report.write(_document(plan, sections).encode())
    return all(section.passed for section in sections.values())


def _make_folder(folder: Path) -> None:
    if str(folder) == "-":
        raise ValueError("a report is a folder of files, and cannot go to standard output")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"cannot make the folder {folder}: {error.strerror}") from None


def _require_ours(out: Path, targets: list[Path]) -> None:
    """Only the files of an earlier report may be replaced."""
    taken = [path for path in targets if path.exists()]
    for path in taken:
        require_replaceable(path)
    if taken and not _is_report(out / "report.md"):
        raise ValueError(
            f"{taken[0]} would be replaced, and {out} holds no earlier report of vbbsym; "
            "move that file, or choose another folder with --out"
        )


def _is_report(path: Path) -> bool:
    lines = path.read_bytes().splitlines() if path.is_file() else []
    return len(lines) > 2 and lines[2].startswith(_SIGNATURE.encode())


def _copy(scratch: Path, out: Path) -> None:
    made = {out / p.relative_to(scratch): p for p in sorted(scratch.rglob("*")) if p.is_file()}
    _require_ours(out, list(made))
    for target, source in made.items():
        _make_folder(target.parent)
        with replacing(target) as stream:
            stream.write(source.read_bytes())


def _result(section: Section) -> str:
    if not section.passed:
        return "**FAIL**"
    return "pass" if section.applies else "skipped"


def _document(plan: Plan, sections: dict[str, Section]) -> str:
    rows = [
        (name.title(), _result(section), markdown_text(section.headline))
        for name, section in sections.items()
    ]
    lines = [
        f"# {' '.join(plan.title.split())}\n",
        f"{_SIGNATURE}{__version__}. {plan.preface}\n",
        markdown_table(["Stage", "Result", "Summary"], rows),
        *(f"\n## {name.title()}\n\n{section.body.strip()}" for name, section in sections.items()),
    ]
    return "\n".join(lines) + "\n"
