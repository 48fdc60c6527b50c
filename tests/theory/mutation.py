"""Change each formula in turn, and require that a step of a derivation fails.

    python -m tests.theory.mutation [FILE ...] [--only TEXT ...]

The derivations run once, with every mutant compiled in but switched off. When a run first reaches a
mutant, the process forks, and the child goes on with that mutant until a step fails. So nothing
before the change is computed again, and nothing after the failure. The mutants that survive are
printed. Those that leave the mathematics true are listed in ``equivalent/``, under their reason.
"""

import argparse
import builtins
import copy
import functools
import gc
import importlib
import inspect
import os
import pickle
import signal
import sys
import time
from collections import Counter
from importlib.machinery import PathFinder, SourceFileLoader
from multiprocessing import Pipe
from pathlib import Path

import cloudpickle
import sympy as sp

import vbbsym as vb
from tests.theory import comparisons
from tests.theory.mutants import instrumented

ROOT = Path(__file__).parents[2]
EQUIVALENT = Path(__file__).with_name("equivalent")
_PATTERNS = (
    "vbbsym/theory/**/*.py",
    "vbbsym/moments/closed_forms/*.py",
    "vbbsym/moments/results.py",
    "derivations/ch*.py",
)
FILES = [path for pattern in _PATTERNS for path in sorted(ROOT.glob(pattern))]

SURVIVED, FAILED, RAISED = range(3)  # the exit codes of a child
_SLOW_AND_PURE = "apart cancel factor integrate limit series simplify solve together trigsimp"


def _remembered(function):
    """A child repeats most of the parent's calls to SymPy, and gets their results for nothing."""
    known = {}

    @functools.wraps(function)
    def call(*arguments, **options):
        key = arguments, tuple(map(type, arguments)), tuple(options.items())
        try:
            is_known = key in known
        except TypeError:
            return function(*arguments, **options)
        if not is_known:
            known[key] = function(*arguments, **options)
        return copy.copy(known[key]) if isinstance(known[key], list | dict) else known[key]

    return call


def _agree_at_a_point(left, right):
    """A quick way to pass a step. Only ``check`` can fail one."""
    sides = sp.Tuple(left, right)
    unevaluated = sp.Derivative, sp.Integral, sp.Sum, sp.Limit, sp.core.function.AppliedUndef
    if not all(isinstance(side, sp.Expr) and side.is_scalar for side in sides):
        return False
    if sides.has(*unevaluated, sp.Indexed):
        return False
    symbols = enumerate(sp.ordered(sides.free_symbols))
    point = {
        s: sp.Integer(i + 3) if s.is_integer else sp.Float(sp.prime(i + 1), 40) ** -0.7
        for i, s in symbols
    }
    try:
        a, b = (side.xreplace(point).evalf(40) for side in sides)
        return bool(abs((a - b).evalf(40)) < 1e-30 * (1 + abs(b)))
    except (TypeError, ValueError, ZeroDivisionError):
        return False


class Run:
    """The mutants of some files, and what has become of each."""

    def __init__(self, paths, only=()):
        self.mutants, self.code = {}, {}
        for path in paths:
            self.mutants[str(path)], self.code[str(path)] = instrumented(path)
        self.fates, self.stale = {}, []
        for path in paths:
            labels, listed = {m.label for m in self.mutants[str(path)]}, equivalents(path)
            self.stale += [f"{path.name}: {label}" for label in listed - labels]
            for mutant in self.mutants[str(path)]:
                if not only or any(text in mutant.label for text in only):
                    self.fates[mutant] = "equivalent" if mutant.label in listed else None
        self.waiting = set()  # the mutants that the present pass is to try
        self.reached = set()
        self.live = self.parent = None  # in a child, its mutant and its pipe
        self.true_steps, self.is_recording = set(), False
        self.patience, self.caught_by = 0, ""

    def alive(self, paths):
        return {mutant for mutant, fate in self.fates.items() if not fate and mutant.path in paths}

    def install(self):
        run = self

        class Loader(SourceFileLoader):
            def get_code(self, name):
                return run.code[self.path]

        class Finder(PathFinder):
            @classmethod
            def find_spec(cls, name, path=None, target=None):
                spec = super().find_spec(name, path, target)
                if spec and spec.origin in run.code:
                    spec.loader = Loader(name, spec.origin)
                    return spec
                return None

        def step(chain, name, lhs, rhs=0, **options):
            return run.step(chain, lhs, rhs, options.get("where"))

        sys.meta_path.insert(0, Finder)
        builtins.__mutant__ = self.is_live
        builtins.__no_product__ = lambda a, b: a / b if _is_sympy(a) or _is_sympy(b) else a + b
        vb.Derivation.step = step
        for name in _SLOW_AND_PURE.split():
            setattr(sp, name, _remembered(getattr(sp, name)))

    def is_live(self, path, number):
        mutant = self.mutants[path][number]
        if self.is_recording:
            self.reached.add(mutant)
        elif not self.live and mutant in self.waiting:
            self.waiting.remove(mutant)
            self.fork(mutant)
        return mutant is self.live

    def fork(self, mutant):
        """The parent checks the child's steps, since it has the checker's warm worker."""
        ours, theirs = Pipe()
        gc.freeze()  # or the child's collector would copy every page
        if (child := os.fork()) == 0:
            self.live, self.parent = mutant, theirs
            signal.setitimer(signal.ITIMER_PROF, self.patience)
            return
        theirs.close()
        with ours:
            try:
                while True:
                    ours.send(self.holds(*pickle.loads(ours.recv_bytes())))
            except EOFError:
                code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        fates = {SURVIVED: None, FAILED: self.caught_by, RAISED: "raised an error"}
        self.fates[mutant] = fates.get(code, "never finished")

    def holds(self, left, right, where):
        try:
            return vb.check(left, right, where=where, timeout=20).holds
        except (TypeError, ValueError):  # such as a side that is infinite
            return False

    def step(self, chain, lhs, rhs, where):
        """Stands in for ``Derivation.step``. A step that the mutant left alone is not checked."""
        claim = tuple(sp.sympify(side, strict=True) for side in (lhs, rhs))
        if self.is_recording:
            self.true_steps.add(claim)
        elif claim not in self.true_steps and not _agree_at_a_point(*claim):
            question = *claim, {**chain._where, **(where or {})}
            if not self.live:
                assert self.holds(*question), f"a step fails with no mutant: {claim}"
            else:
                self.parent.send_bytes(cloudpickle.dumps(question))
                if not self.parent.recv():
                    os._exit(FAILED)
        return claim[1]

    def reach(self, work):
        """Run ``work`` as it is written. Return the mutants that it reaches, and its time."""
        self.is_recording, self.reached, started = True, set(), time.process_time()
        work()
        self.is_recording = False
        return self.reached, time.process_time() - started

    def attack(self, work, mutants, caught_by="failed a step"):
        """Try each of the ``mutants`` that ``work`` reaches."""
        if not mutants:
            return
        reached, seconds = self.reach(work)
        self.waiting, self.patience, self.caught_by = mutants & reached, 1 + 2 * seconds, caught_by
        if not self.waiting:
            return
        try:
            work()
        except Exception as error:
            if not self.live:
                raise
            is_comparison = caught_by != "failed a step" and isinstance(error, AssertionError)
            os._exit(FAILED if is_comparison else RAISED)
        finally:
            if self.live:
                os._exit(SURVIVED)
        self.waiting = set()


def _is_sympy(value):
    return isinstance(value, sp.Basic | sp.MatrixBase)


def list_of(path):
    """The file that lists the equivalent mutants of ``path``."""
    is_nested = path.parent.name not in ("theory", "derivations")
    return EQUIVALENT / f"{f'{path.parent.name}.' * is_nested}{path.stem}.txt"


def equivalents(path):
    listing = list_of(path)
    lines = listing.read_text("utf-8").splitlines() if listing.exists() else []
    return {line for line in lines if line and not line.startswith("#")}


def _module(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def _afresh(function):
    """Import the formulas anew, so that no result of an earlier run is left in a cache."""

    def work():
        for name in [n for n in sys.modules if n.startswith(("vbbsym.theory", "vbbsym.moments"))]:
            del sys.modules[name]
        for name in ("theory", "moments"):
            vars(vb).pop(name, None)
        function()

    return work


@functools.cache
def derivations_in(path):
    """Each function of the module that is named like a derivation and needs no argument."""
    if "def derivation" not in (source := path.read_text("utf-8")) and "_derivation(" not in source:
        return []
    members = inspect.getmembers(importlib.import_module(_module(path)), inspect.isfunction)
    names = [
        name
        for name, function in members
        if function.__module__ == _module(path)
        and name.endswith(("derivation", "derivations"))
        and all(p.default is not p.empty for p in inspect.signature(function).parameters.values())
    ]

    def call(name):
        return _afresh(lambda: getattr(importlib.import_module(_module(path)), name)())

    return [call(name) for name in names if name != "derivations" or len(names) == 1]


def _chapter(path):
    def work():
        sys.modules.pop(path.stem, None)
        importlib.import_module(path.stem)

    sys.path.insert(0, str(path.parent))
    return work


def _serves(source, path):
    """Whether the derivations in ``source`` are run for the mutants of another file, ``path``."""
    if "moments" in path.parts:
        return "moments" in source.parts
    is_near = source.stem in path.stem or path.parent.name == "radicals"
    return source.parent == path.parent and is_near


def mutate(paths, only=()):
    """A file with steps must catch its own mutants. For any other, its neighbours' steps must."""
    run = Run(paths, only)
    run.install()
    in_package = [path for path in paths if path.is_relative_to(ROOT / "vbbsym")]
    for path in (path for path in paths if path not in in_package):
        run.attack(_chapter(path), run.alive([path]))
    for path in in_package:
        for work in derivations_in(path):
            run.attack(work, run.alive([path]))
    for source in (p for p in FILES if "theory" in p.parts and p.name != "pipeline.py"):
        others = [path for path in in_package if path != source and _serves(source, path)]
        for work in derivations_in(source) if run.alive(others) else []:
            run.attack(work, run.alive(others))
    for pattern, comparison in comparisons.FOR_FILES:
        served = [path for path in in_package if path.match(pattern)]
        run.attack(_afresh(comparison), run.alive(served), "failed a numerical comparison")
    return run


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=lambda name: Path(name).resolve(), default=FILES)
    parser.add_argument("--only", nargs="+", default=(), help="mutants whose label holds a text")
    arguments = parser.parse_args()
    os.environ["VBBSYM_PROGRESS"] = "0"
    run = mutate(arguments.files, arguments.only)
    for path in arguments.files:
        if survivors := sorted(run.alive([path]), key=lambda mutant: mutant.place):
            print(
                f"# Survivors in {path.name}; equivalent ones go in equivalent/{list_of(path).name}"
            )
            print("\n".join(dict.fromkeys(mutant.label for mutant in survivors)))
    for label in run.stale:
        print(f"# Listed as equivalent, but no longer in the source: {label}")
    counts = Counter(fate or "survived" for fate in run.fates.values())
    print(
        f"{len(run.fates)} mutants:", ", ".join(f"{n} {fate}" for fate, n in counts.most_common())
    )
    sys.exit(bool(run.alive(arguments.files) or run.stale))


if __name__ == "__main__":
    main()
