"""Sampling, against DPPy's tridiagonal model, NumPy's eigenvalues and Euler steps in sdeint."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import sdeint
from dppy.beta_ensembles import HermiteEnsemble

import vbbsym as vb
from benchmarks.harness import Row, best_time, in_turns, peak_memory
from vbbsym.sampling.request import bridge_request

WALKERS = 20
SAMPLES = 2000
TOLERANCE = 0.036  # of the top path's distribution; 2000 exact samples meet it 99 times in 100


def per_sample(bridge: vb.Bridge, t: float, size: int, repeats: int = 3, **keywords) -> float:
    work = partial(bridge.sample, t, size, rng=0, threads=1, **keywords)
    return best_time(work, repeats) / size


def eigenvalue_time(n: int, count: int) -> float:
    """Per matrix of a stack, so that NumPy too pays for its call only once."""
    matrices = np.random.default_rng(0).standard_normal((count, n, 2 * n)).view(complex)
    matrices = matrices + matrices.conj().mT
    return best_time(lambda: np.linalg.eigvalsh(matrices), 1) / count


def exact_rows() -> Iterator[Row]:
    for n, size, repeats in [(20, 1000, 7), (200, 6, 7), (1000, 1, 2)]:
        for t_f in (1, 0.1, 1e-3) if n < 1000 else (1,):
            bridge = vb.Bridge.flat(n, t_f)
            # In turns, so that a change in the machine's speed meets both alike.
            turns = [
                (per_sample(bridge, t_f / 2, size, 1), eigenvalue_time(n, size))
                for _ in range(repeats)
            ]
            seconds, peer = np.min(turns, axis=0)
            memory = peak_memory(partial(bridge.sample, 0.5)) if t_f == 1 else None
            case = f"exact flat-to-flat draw, N = {n}, t_f = {t_f:g}"
            yield Row(case, seconds, "eigvalsh", peer, memory, "goal: 2")


def tridiagonal_rows() -> Iterator[Row]:
    """DPPy draws one spectrum a call, so it is called ``size`` times."""

    def peer(n: int, size: int, beta: float) -> None:
        for _ in range(size):
            HermiteEnsemble(beta).sample_banded_model(size_N=n)

    sizes = [(20, 1), (20, 100), (200, 1), (200, 20), (1000, 1), (2000, 1)]
    for n, size, beta in [*((*pair, None) for pair in sizes), (200, 1, 2), (200, 20, 0.5)]:
        if beta is None:
            name, draw = "watermelon", vb.Bridge(np.zeros(n), np.zeros(n)).sample
        else:
            name, draw = (
                f"sample_dyson, β = {beta}",
                partial(vb.sample_dyson, np.zeros(n), beta=beta),
            )
        ours, theirs = in_turns(
            partial(draw, 0.5, size, threads=1), partial(peer, n, size, beta or 2), 7
        )
        case = f"{name} at one time, N = {n}, size = {size}"
        yield Row(case, ours, "DPPy", theirs, note="target: at most 1")


def path_rows() -> Iterator[Row]:
    times = np.linspace(0, 1, 101)
    for n, size in [(20, 1), (20, 26), (100, 1)]:
        seconds = per_sample(vb.Bridge.flat(n), times, size)
        peer = 99 * min(eigenvalue_time(n, 99) for _ in range(3))
        yield Row(
            f"exact flat-to-flat path at 101 times, N = {n}, size = {size}",
            seconds,
            "99 eigvalsh",
            peer,
        )


def paper_drift(lam: np.ndarray, t: float) -> np.ndarray:
    """(33) at t_f = 1 in plain NumPy, for positions along the last axis."""
    x = np.exp(lam / (1 - t))
    differences = x[..., :, None] - x[..., None, :] + np.diag(np.full(WALKERS, np.inf))
    return (x * (1 / differences).sum(axis=-1) / WALKERS - lam) / (1 - t)


def sdeint_step_time() -> float:
    start, times = vb.Bridge.flat(WALKERS).start, np.linspace(0, 0.5, 5001)
    noise, rng = np.eye(WALKERS) / np.sqrt(WALKERS), np.random.default_rng(0)
    work = partial(sdeint.itoEuler, paper_drift, lambda *_: noise, start, times, generator=rng)
    with np.errstate(all="ignore"):
        return best_time(work) / (times.size - 1)


def step_rows(euler: float) -> Iterator[Row]:
    for n, size, coordinates in [
        (20, 2048, "x"),
        (20, 2048, "lambda"),
        (20, 1, "x"),
        (200, 6, "x"),
    ]:
        bridge, step = vb.Bridge.flat(n), 0.025 if size > 1 else 0.001
        steps = bridge_request(bridge, 0.5, "langevin", step, coordinates).route.stops[-1]
        how = {"method": "langevin", "step": step, "coordinates": coordinates}
        seconds = per_sample(bridge, 0.5, size, **how) / steps
        memory = peak_memory(partial(bridge.sample, 0.5, size, threads=1, **how))
        case = f"Langevin step in {coordinates}, N = {n}, size = {size}"
        peer = ("sdeint's Euler step", euler) if n == WALKERS else ("", None)
        note = f"{steps} steps to t_f/2" + "; target: at most 1/15" * (n == WALKERS)
        yield Row(case, seconds, *peer, memory, note)


def euler_paths(steps: int) -> tuple[np.ndarray, float]:
    """sdeint's scheme on many samples at once: positions at t = 1/2, and the share that crossed."""
    rng, h = np.random.default_rng(0), 0.5 / steps
    positions, crossed = [], []
    for _ in range(SAMPLES // 100):
        lam, bad = np.tile(vb.Bridge.flat(WALKERS).start, (100, 1)), np.zeros(100, bool)
        with np.errstate(all="ignore"):
            for k in range(steps):
                lam += h * paper_drift(lam, k * h) + rng.normal(0, (h / WALKERS) ** 0.5, lam.shape)
                bad |= (np.diff(lam) <= 0).any(axis=1)
        positions.append(lam)
        crossed.append(bad)
    return np.concatenate(positions), float(np.mean(crossed))


def top_distance() -> Callable[[np.ndarray], float]:
    """The Kolmogorov distance from the exact law of the top path at t = 1/2."""
    levels = np.linspace(1.1, 1.8, 36)
    exact = vb.Bridge.flat(WALKERS).top_cdf(levels, 0.5)
    return lambda lam: np.abs((lam.max(axis=-1).reshape(-1, 1) <= levels).mean(0) - exact).max()


def accuracy_rows(euler: float) -> Iterator[Row]:
    bridge, distance = vb.Bridge.flat(WALKERS), top_distance()
    for steps in (200, 400, 800, 1600):
        positions, crossed = euler_paths(steps)
        if (error := distance(positions)) <= TOLERANCE:
            break
    case, peer = f"the top path's law to {TOLERANCE}, N = {WALKERS}", SAMPLES * steps * euler
    note = f"distance {error:.3f} with {steps} steps; {crossed:.0%} of the runs cross"
    note += "; tolerance not reached" * bool(error > TOLERANCE)
    yield Row(f"{case}: Euler steps at sdeint's speed", peer, note=note)
    for name, how in [
        ("exact", {}),
        ("Langevin, default step", {"method": "langevin"}),
        ("Langevin, step = 0.2", {"method": "langevin", "step": 0.2}),
    ]:
        error = distance(bridge.sample(0.5, SAMPLES, rng=0, **how))
        seconds = SAMPLES * per_sample(bridge, 0.5, SAMPLES, **how)
        yield Row(f"{case}: {name}", seconds, "Euler", peer, note=f"distance {error:.3f}")


def uneven_rows() -> Iterator[Row]:
    for n, size in [(5, 4000), (10, 500), (20, 40), (50, 6), (100, 1)]:
        bridge = vb.Bridge(*np.random.default_rng(n).random((2, n)))
        memory = peak_memory(partial(bridge.sample, 0.5)) if n in (5, 50) else None
        seconds = per_sample(bridge, 0.5, size, repeats=1)
        yield Row(f"exact draw between uniformly random ends, N = {n}", seconds, peak_bytes=memory)


def streaming_rows() -> Iterator[Row]:
    for size in (10**5, 10**6):
        work = partial(vb.Bridge.flat(3).sample_statistics, 0.5, size, rng=0, threads=1)
        case = f"statistics of {size:,} samples, N = 3"
        yield Row(case, best_time(work, 1), peak_bytes=peak_memory(work))


def wall_time(work: Callable[..., object], threads: int) -> float:
    started = time.perf_counter()
    work(threads=threads)
    return time.perf_counter() - started


def thread_rows() -> Iterator[Row]:
    """These need two idle cores."""
    uneven = vb.Bridge(*np.random.default_rng(0).random((2, WALKERS)))
    for name, bridge, size, method in [
        ("exact, N = 20", vb.Bridge.flat(20), 10_000, "exact"),
        ("exact, N = 200", vb.Bridge.flat(200), 48, "exact"),
        ("Langevin, N = 20", vb.Bridge.flat(20), 10_000, "langevin"),
        ("uneven ends, N = 20", uneven, 640, "exact"),  # 16 chunks, to share evenly
    ]:
        work = partial(bridge.sample, 0.5, size, method=method, rng=0)
        one, two = np.min([[wall_time(work, threads) for threads in (1, 2)] for _ in range(7)], 0)
        note = f"{one / two:.2f} times as fast; target: at least 1.7"
        yield Row(f"two threads, {name}, size = {size}", two, "one thread", one, note=note)


def rows() -> Iterator[Row]:
    for bridge in (vb.Bridge.flat(3, 1e-3), vb.Bridge([0, 1, 3], [0, 1, 3])):
        bridge.sample(bridge.t_f / 2)  # compile
    vb.Bridge.flat(3).sample(0.5, method="langevin")
    euler = sdeint_step_time()
    yield from tridiagonal_rows()
    yield from exact_rows()
    yield from path_rows()
    yield from step_rows(euler)
    yield from accuracy_rows(euler)
    yield from uneven_rows()
    yield from streaming_rows()
    yield from thread_rows()
