"""Generated source as a module. It is kept in a file, so that numba can cache what it compiles."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
import threading
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from vbbsym._core.output import write_text

_lock = threading.RLock()


def load(source: str) -> ModuleType:
    """The module with this text, which must come from our printer and never from a user.

    The same text gives the same module. To use it in another process, send the text.
    """
    name = f"vbbsym_kernel_{hashlib.sha256(source.encode()).hexdigest()[:24]}"
    with _lock:
        if name not in sys.modules:
            spec = spec_from_file_location(name, _stored(f"{name}.py", source))
            assert spec is not None and spec.loader is not None
            sys.modules[name] = module = module_from_spec(spec)
            try:
                spec.loader.exec_module(module)
            except BaseException:
                del sys.modules[name]
                raise
        return sys.modules[name]


def _stored(file_name: str, source: str) -> Path:
    try:
        return _stored_in(_cache_folder(), file_name, source)
    except (OSError, ValueError, RuntimeError):  # no home, or one that cannot be written
        return _stored_in(_scratch_folder(), file_name, source)


def _stored_in(folder: Path, file_name: str, source: str) -> Path:
    path = folder / file_name
    # An intact file is left alone, since numba's cache goes by its date.
    if not path.exists() or path.read_bytes() != source.encode():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_text(path, source)
    return path


def _cache_folder() -> Path:
    if chosen := os.environ.get("VBBSYM_CACHE_DIR"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return (Path(base) if base else Path.home() / ".cache") / "vbbsym"


@cache
def _scratch_folder() -> Path:
    folder, owner = tempfile.mkdtemp(prefix="vbbsym-"), os.getpid()
    atexit.register(lambda: shutil.rmtree(folder, True) if os.getpid() == owner else None)
    return Path(folder)
