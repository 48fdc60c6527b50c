"""One seed, one array: on threads, on processes, and on a Dask cluster that loses a worker."""

import multiprocessing
import os
import socket
import sys
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import vbbsym as vb
from vbbsym.sampling import cluster, request
from vbbsym.sampling.chunks import Chunks, Workers

CASES = {
    "flat": (vb.Bridge.flat(6), "exact"),
    "graded": (vb.Bridge.flat(6, 1e-3), "exact"),
    "uneven": (vb.Bridge([0, 1, 3, 3, 4, 7], [0, 2, 3, 5, 5, 6]), "exact"),
    "langevin": (vb.Bridge.flat(6), "langevin"),
}


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(request, "_CHUNK_SECONDS", 0)


def draw(name, size=1000, **how):
    bridge, method = CASES[name]
    return bridge.sample(bridge.t_f * np.array([0.6, 0.3]), size, method=method, rng=1, **how)


@pytest.mark.parametrize("name", CASES)
def test_threads_do_not_change_the_paths(name):
    alone = draw(name, threads=1)
    assert np.unique(alone[:, 0, 0]).size == len(alone)  # no two chunks share a seed
    assert np.array_equal(alone, draw(name, threads=3))
    with ThreadPoolExecutor(2) as pool:
        assert np.array_equal(alone, draw(name, executor=pool))
        assert pool.submit(int).result() == 0  # still open


@pytest.mark.parametrize("name", CASES)
def test_a_lone_sample_needs_no_thread_and_is_the_same_on_one(name, monkeypatch):
    with ThreadPoolExecutor(1) as pool:
        shared = draw(name, 1, executor=pool)
    monkeypatch.delattr("vbbsym.sampling.chunks.ThreadPoolExecutor")
    assert np.array_equal(shared, draw(name, 1))


def test_processes_do_not_change_the_paths():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert np.array_equal(draw("flat", 4000), draw("flat", 4000, executor=pool))


def test_blas_threads_change_nothing_and_are_restored():
    results = []
    for count in (1, 2):
        with threadpool_limits(count):
            before = threadpool_info()
            results.append(vb.Bridge.flat(260).sample(0.5, 3, rng=0, threads=count))
            assert threadpool_info() == before
    assert np.array_equal(*results)


class Immediate(Executor):
    submitted = 0

    def submit(self, function, *arguments):
        self.submitted += 1
        future = Future()
        future.set_result(function(*arguments))
        return future


def test_few_chunks_are_in_flight_and_they_come_back_in_order():
    executor, seen = Immediate(), []
    workers = Workers(executor, threads=2)
    chunks = Chunks(lambda rng, count, tick: (rng.random(), count), 2001, 2, [1])
    made = chunks.run(range(chunks.count))

    def take(result):
        assert 8 * executor.submitted - len(seen) <= workers.waiting_chunks
        seen.append(result)

    workers.run(chunks, take)
    assert seen == made and sum(count for _, count in seen) == 2001


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_interruption_stops_the_chunks_that_are_running(error):
    def work(rng, count, tick):
        while not first.acquire(blocking=False):
            tick(0)

    def interrupt(result):
        raise error

    first = threading.Semaphore(2)
    with pytest.raises(error):
        Workers(None, 2).run(Chunks(work, 10**12, 1, [1]), interrupt)
    for thread in threading.enumerate():
        if thread.name.startswith("vbbsym"):
            thread.join(60)
            assert not thread.is_alive()


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=50,
        ) as workers,
        distributed.Client(workers, set_as_default=False) as connection,
    ):
        yield connection


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_paths_and_statistics(client):
    assert np.array_equal(draw("langevin"), draw("langevin", executor=client))
    here, there = (
        CASES["flat"][0].sample_statistics(0.5, 900, observable=lambda p: p > 1, rng=1, executor=e)
        for e in (None, client)
    )
    for name in ("density", "moments", "positions", "observable"):
        assert np.array_equal(getattr(here, name), getattr(there, name))


def test_a_closed_dask_client_is_refused(client):
    with type(client)(client.scheduler.address, set_as_default=False) as closed:
        pass
    with pytest.raises(ValueError, match="closed; connect"):
        draw("flat", executor=closed)


def test_the_scheduler_option(client, cli):
    def tasks_seen():
        return client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)

    command, before = (
        ["sample", "--n", 6, "--times", "0.5", "--size", 300, "--seed", 2],
        tasks_seen(),
    )
    outcome = cli(*command, "--scheduler", client.scheduler.address)
    assert outcome == cli(*command) and outcome.code == 0
    assert tasks_seen() > before


def test_a_worker_lost_mid_run_changes_nothing(client, tmp_path):
    marker = tmp_path / "lost"

    def exit_once(function, *arguments):
        if not marker.exists():
            marker.write_text(str(os.getpid()))
            os._exit(1)
        return function(*arguments)

    class LosesAWorker(Executor):
        inner, submitted = client.get_executor(pure=False), 0

        def submit(self, *task):
            self.submitted += 1
            return self.inner.submit(*((exit_once, *task) if self.submitted == 10 else task))

    processes = set(client.run(os.getpid).values())
    paths = draw("flat", 2000, executor=LosesAWorker(), threads=2)
    assert int(marker.read_text()) in processes
    assert np.array_equal(paths, draw("flat", 2000))


@pytest.fixture
def closed_address():
    """A loopback port that this test holds, and on which nothing listens."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{holder.getsockname()[1]}"


def test_a_scheduler_that_does_not_answer(refusal, closed_address, monkeypatch, tmp_path):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    (out := tmp_path / "paths.csv").write_text("earlier")
    message = refusal("sample", "--n", 3, "--scheduler", closed_address, "--out", out)
    assert f"cannot reach a Dask scheduler at {closed_address}" in message
    assert out.read_text() == "earlier" and list(tmp_path.iterdir()) == [out]


def test_without_dask_the_extra_is_named(refusal, closed_address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "the dask extra" in refusal("sample", "--n", 3, "--scheduler", closed_address)
