"""The timeout holds from any thread, and a check leaves the caller's process as it was."""

import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest
import sympy as sp

from vbbsym import check
from vbbsym.checking import isolation, referee
from vbbsym.checking.isolation import WorkerDied, isolated

x = sp.Symbol("x", real=True)


def stuck_in_c():
    yield os.getpid()
    yield 7 ** (7**11)  # one call, which no signal handler can interrupt


def crashing():
    yield "so far"
    os._exit(3)


def dying(*_):
    os._exit(3)
    yield


def test_a_job_stuck_in_c_is_killed_from_a_thread_and_its_last_result_stands():
    def run():
        assert check(x, x)  # so that the worker is ready
        return isolated(stuck_in_c, timeout=2)

    with ThreadPoolExecutor(1) as pool:
        pid = pool.submit(run).result(timeout=120)
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_a_crash_loses_only_its_own_job():
    assert isolated(crashing, timeout=60) == "so far"
    assert check(x**2 - 1, (x - 1) * (x + 1))


def test_a_death_is_called_a_death(monkeypatch):
    with pytest.raises(WorkerDied, match="code 3"):
        isolated(dying, timeout=60)
    monkeypatch.setattr(referee, "verdicts", dying)
    verdict = check(x, x)
    assert verdict.status == "undecided" and "died" in verdict.method


def test_a_worker_may_start_slowly_and_print(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import time\nprint('\\0 hello', flush=True)\ntime.sleep(3)\nprint('buffered')\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(isolation, "_idle", [])
    try:

        def standard_input():  # a local function travels by value, so that nothing is imported
            yield os.path.samestat(os.fstat(0), os.stat(os.devnull))

        # No thread waits on the standard input, which on Windows would hang NumPy's import.
        assert isolated(standard_input, timeout=2.5)
    finally:
        isolation._stop_idle()


def test_a_worker_that_cannot_start_says_so(monkeypatch):
    monkeypatch.setattr(isolation, "_idle", [])
    monkeypatch.setattr(isolation, "_PROGRAM", "raise SystemExit(7)")
    with pytest.raises(OSError, match=r"did not start.*code 7"):
        check(x, x)


def test_no_wait_is_long_enough_to_put_off_ctrl_c():
    class Inbox:
        def get(self, timeout):
            assert timeout <= 0.1
            raise KeyboardInterrupt

    helper = object.__new__(isolation._Worker)
    helper._inbox = Inbox()
    with pytest.raises(KeyboardInterrupt):
        helper.receive(float("inf"))


def test_running_out_of_time_is_undecided():
    verdict = check(sp.Integral(sp.exp(-(x**4)), (x, 0, 1)), 1, timeout=1e-4)
    assert verdict.status == "undecided" and "timeout" in verdict.method


def test_threads_keep_their_own_verdicts_and_global_state_is_untouched():
    before = flint.ctx.prec, mpmath.mp.prec, random.getstate()
    shifts = [0, sp.Rational(1, 10**1000)] * 4
    with ThreadPoolExecutor(2) as pool:
        found = pool.map(lambda shift: check(sp.sin(x) ** 2 + sp.cos(x) ** 2, 1 + shift), shifts)
        assert [verdict.status for verdict in found] == ["proved", "refuted"] * 4
    assert (flint.ctx.prec, mpmath.mp.prec, random.getstate()) == before


@pytest.mark.slow
def test_a_script_needs_no_main_guard_and_may_fork(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os, sys, sympy, vbbsym\n"
        "x = sympy.Symbol('x')\n"
        "print(vbbsym.check(x + x, 2 * x).status, flush=True)\n"
        "if hasattr(os, 'fork') and os.fork() == 0:\n"
        "    sys.exit()\n"
        "os.wait()\n"
        "print(vbbsym.check(x, 1).status, 'numba' in sys.modules)\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["proved", "refuted", "False"], done.stderr
