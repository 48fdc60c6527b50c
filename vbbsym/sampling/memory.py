"""How much memory this process can still have."""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_ALWAYS_THERE = 2**25
# The mount point, the limit, the usage and the reclaimable cache, in cgroup v2 and v1.
_CGROUP_FILES = {
    "": ("", "memory.max", "memory.current", "inactive_file"),
    "memory": ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def require_memory(needed: float, what: str, remedy: str) -> None:
    """Refuse work that would be killed or would swap."""
    if needed > _ALWAYS_THERE and needed > (free := available()):
        raise ValueError(
            f"{what} needs {needed / 1e9:.3g} GB of memory and {free / 1e9:.3g} GB is free; "
            f"{remedy}"
        )


def available(root: Path = Path("/")) -> float:
    """The least that the machine, a container or ``ulimit -v`` leaves, in bytes."""
    limits = [*_machine(root), *_control_groups(root), *_address_space(root)]
    return max(min(limits, default=math.inf), 0)


def _field(path: Path, name: str) -> int:
    """The number after ``name`` in a kernel's table."""
    words = path.read_text().split()
    return int(words[words.index(name) + 1])


def _machine(root: Path) -> Iterator[int]:
    try:
        yield 1024 * _field(root / "proc/meminfo", "MemAvailable:")
    except (OSError, ValueError):  # macOS and Windows, which page out to make room
        yield psutil.virtual_memory().total


def _control_groups(root: Path) -> Iterator[int]:
    """What is left in this process's group and in each group above it."""
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controller, path = line.split(":", 2)
            if controller not in _CGROUP_FILES:
                continue
            mount, limit, usage, cache = _CGROUP_FILES[controller]
            group = Path(path.lstrip("/"))
            for folder in (root / "sys/fs/cgroup" / mount / g for g in (group, *group.parents)):
                with suppress(OSError, ValueError):  # no such group, or the limit is "max"
                    left = int((folder / limit).read_text()) - int((folder / usage).read_text())
                    yield left + _field(folder / "memory.stat", cache)


def _address_space(root: Path) -> Iterator[int]:
    with suppress(OSError, ValueError):  # the limit is usually "unlimited"
        limit = _field(root / "proc/self/limits", "space")
        yield limit - 1024 * _field(root / "proc/self/status", "VmSize:")
