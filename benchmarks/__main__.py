"""Run the benchmarks, or those named, and print Markdown tables."""

import pkgutil
import sys
from importlib import import_module
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.harness import Row

_PREFIX = "bench_"


def _duration(seconds: float | None) -> str:
    if seconds is None:
        return ""
    unit, scale = next((u for u in [("s", 1), ("ms", 1e-3)] if seconds >= u[1]), ("µs", 1e-6))
    return f"{seconds / scale:.3g} {unit}"


def _line(row: Row) -> str:
    ratio = ""
    if row.peer_seconds:
        value = row.seconds / row.peer_seconds
        ratio = f"{value:.3g}" if value >= 0.1 else f"1/{1 / value:.0f}"
    memory = "" if row.peak_bytes is None else f"{row.peak_bytes / 1e6:.3g} MB"
    cells = [row.case, _duration(row.seconds), row.peer, _duration(row.peer_seconds), ratio]
    return "| " + " | ".join([*cells, memory, row.note]) + " |"


def main(wanted: list[str]) -> None:
    found = pkgutil.iter_modules([str(Path(__file__).parent)])
    names = [m.name.removeprefix(_PREFIX) for m in found if m.name.startswith(_PREFIX)]
    if unknown := set(wanted) - set(names):
        sys.exit(f"no benchmark named {', '.join(unknown)}; choose from {', '.join(names)}")
    for name in wanted or names:
        module = import_module(f"benchmarks.{_PREFIX}{name}")
        print(f"\n## {name}\n\n| Case | Time | Peer | Peer's time | Ratio | Peak memory | Note |")
        print("|---" * 7 + "|")
        with threadpool_limits(1):
            for row in module.rows():
                print(_line(row), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
