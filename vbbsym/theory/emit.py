"""The committed kernel files: what they should hold, and whether they do."""

import difflib
import pkgutil
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from vbbsym._core.arguments import choice
from vbbsym._core.output import write_text
from vbbsym.codegen.writer import module_source
from vbbsym.theory import kernels

GENERATED = Path(__file__).parent.parent / "_generated"


@dataclass(frozen=True)
class GeneratedFile:
    """A file of kernels, and the source that today's derivations give for it."""

    path: Path
    source: str

    def difference(self) -> str:
        """A diff from the file on disk to the fresh source; empty when it is up to date."""
        on_disk = self.path.read_text("utf-8") if self.path.exists() else ""
        old, new = on_disk.splitlines(keepends=True), self.source.splitlines(keepends=True)
        return "".join(difflib.unified_diff(old, new, self.path.name, "regenerated"))

    def write(self) -> None:
        write_text(self.path, self.source)


def generate(names: Sequence[str] = ()) -> list[GeneratedFile]:
    """Derive the named files afresh, or all of them. Nothing is written."""
    known = [module.name for module in pkgutil.iter_modules(kernels.__path__)]
    return [_generate(choice("a kernel file", name, known)) for name in names or known]


def _generate(name: str) -> GeneratedFile:
    target = import_module(f"{kernels.__name__}.{name}")
    summary = str(target.__doc__).splitlines()[0]
    return GeneratedFile(GENERATED / f"{name}.py", module_source(name, summary, target.kernels()))
