"""What ``Bridge.sample`` promises on every call, and what it refuses."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vbbsym as vb
from vbbsym.sampling import memory

METHODS = ["exact", "langevin"]
SITES = st.one_of(st.floats(-5, 5), st.sampled_from([0.0, 1.0, 1e-15, 1 + 1e-9]))
SHARES = st.one_of(st.floats(0, 1), st.sampled_from([0, 1, 1e-6, 1 - 1e-6, 1e-59, 1 - 1e-16]))


@given(st.data(), st.integers(1, 6), st.floats(-3, 6), st.floats(-6, 3), st.booleans())
def test_paths_are_ordered_and_meet_their_ends_exactly(data, n, duration, diffusion, reverse):
    start = data.draw(st.lists(SITES, min_size=n, max_size=n))
    end = data.draw(st.lists(SITES, min_size=n, max_size=n))
    how = data.draw(st.sampled_from([None, "exact", "x", "lambda"]))
    if how is not None:
        end = end[0] + abs(end[-1]) * np.arange(n)
    bridge = vb.Bridge(
        *[start, end][:: -1 if reverse else 1], 10**duration, diffusion=10**diffusion
    )
    shares = np.array([0, 1, *data.draw(st.lists(SHARES, max_size=4))])
    keywords = {"method": "langevin", "coordinates": how} if how in ("x", "lambda") else {}
    paths = bridge.sample(bridge.t_f * shares, 3, rng=0, **keywords)
    assert paths.shape == (3, shares.size, n) and (np.diff(paths) >= 0).all()
    assert (paths[:, 0] == bridge.start).all() and (paths[:, 1] == bridge.end).all()
    # No path strays from its straight line by more than the ends' width and the noise.
    u = shares[:, None]
    deviation = np.sqrt(2 * bridge.diffusion * bridge.t_f * u * (1 - u))
    width = np.minimum(u * np.ptp(bridge.end), (1 - u) * np.ptp(bridge.start))
    line = (1 - u) * bridge.start + u * bridge.end
    assert (np.abs(paths - line) <= width + 12 * deviation + 1e-9).all()


@pytest.mark.parametrize("method", METHODS)
def test_times_may_be_unsorted_repeated_scalar_or_absent(method):
    def draw(times, size=2):
        return vb.Bridge.flat(3).sample(times, size, method=method, rng=0)

    assert np.array_equal(draw([0.7, 0.2, 1, 0.7]), draw([0.2, 0.7, 1])[:, [1, 0, 2, 1]])
    assert np.array_equal(draw(0.5), draw([0.5])) and np.array_equal(draw(np.array(0.5)), draw(0.5))
    assert draw([]).shape == draw(np.empty(0)).shape == (2, 0, 3)
    assert draw([0.1, 0.2], size=0).shape == (0, 2, 3)
    close = draw([0.3, np.nextafter(0.3, 1)])
    assert np.abs(close[:, 0] - close[:, 1]).max() < 1e-7
    assert draw([0.7, 0.2]).flags.c_contiguous


def test_seeds():
    bridge, generator = vb.Bridge.flat(3), np.random.default_rng(5)
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    first, second = (bridge.sample(0.5, rng=generator) for _ in range(2))
    assert np.array_equal(first, bridge.sample(0.5, rng=5))
    assert np.array_equal(first, bridge.sample(0.5, rng=np.random.SeedSequence(5)))
    assert not np.array_equal(first, second)
    assert not np.array_equal(bridge.sample(0.5), bridge.sample(0.5))
    assert np.array_equal(state, np.random.get_state()[1])  # noqa: NPY002


UNEVEN = vb.Bridge([0, 1, 3], [0, 2, 3])
LANGEVIN = {"method": "langevin"}


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"times": [0.5, 1.5]}, ValueError, r"\[0, 1.0\], got 1.5"),
        ({"times": -1e-9}, ValueError, "got -1e-09"),
        ({"times": [0.5, np.nan]}, ValueError, r"times\[1\] is nan"),
        ({"times": [[0.5]]}, ValueError, "1-D"),
        ({"times": "0.5"}, TypeError, "real numbers"),
        ({"size": -1}, ValueError, "size must be from 0"),
        ({"size": 2.0}, TypeError, "whole number"),
        ({"size": 10**14}, ValueError, r"needs 2.4e\+06 GB of memory"),
        ({"method": "euler"}, ValueError, "exact, langevin"),
        ({"step": 0.1}, ValueError, "the exact method has no step"),
        ({"coordinates": "x"}, ValueError, "the exact method has no step"),
        ({**LANGEVIN, "step": 0}, ValueError, "from 1e-06 to 0.2, got 0.0"),
        ({**LANGEVIN, "step": 0.5}, ValueError, "got 0.5"),
        (
            {**LANGEVIN, "step": 1e-6, "self": vb.Bridge.flat(50)},
            ValueError,
            "more than 2,000,000 steps",
        ),
        ({**LANGEVIN, "coordinates": "z"}, ValueError, "x, lambda"),
        ({**LANGEVIN, "self": UNEVEN}, ValueError, 'equally spaced start or end.*method="exact"'),
        ({"rng": -1}, ValueError, "rng must be"),
        ({"rng": "seed"}, TypeError, "rng must be"),
        ({"threads": 0}, ValueError, "threads"),
        ({"executor": 4}, TypeError, "executor or a Dask client"),
        ({"self": vb.Bridge.flat(5001)}, ValueError, "at most 5000 walkers, got 5001"),
        ({"self": vb.Bridge(*[np.arange(201) ** 2] * 2)}, ValueError, "at most 200 walkers"),
        ({"self": vb.Bridge.flat(3, diffusion=1e-300)}, ValueError, "change t_f, D or the units"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        vb.Bridge.sample(**{"self": vb.Bridge.flat(3), "times": 0.5, **arguments})


GB = 10**9
MACHINE = {"proc/meminfo": "MemTotal: 99999999 kB\nMemAvailable: 8000000 kB\n"}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 8000000 * 1024),
        (
            {
                "proc/self/cgroup": "0::/jobs/mine\n",
                "sys/fs/cgroup/jobs/mine/memory.max": "max\n",
                "sys/fs/cgroup/jobs/memory.max": 3 * GB,
                "sys/fs/cgroup/jobs/memory.current": 2 * GB,
                "sys/fs/cgroup/jobs/memory.stat": f"anon 5\ninactive_file {GB}\n",
            },
            2 * GB,
        ),
        (
            {
                "proc/self/cgroup": "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n",
                "sys/fs/cgroup/memory/memory.limit_in_bytes": 2 * GB,
                "sys/fs/cgroup/memory/memory.usage_in_bytes": GB,
                "sys/fs/cgroup/memory/memory.stat": "total_inactive_file 7\n",
            },
            GB + 7,
        ),
        (
            {
                "proc/self/limits": f"Max address space  {GB}  unlimited  bytes\n",
                "proc/self/status": "VmSize:\t 1000 kB\n",
            },
            GB - 1024000,
        ),
    ],
    ids=["machine", "cgroup v2", "cgroup v1", "ulimit"],
)
def test_the_tightest_limit_on_memory_counts(tmp_path, files, expected):
    for name, content in (MACHINE | files).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(content))
    assert memory.available(tmp_path) == expected


def test_the_matrices_count_towards_memory_too(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: GB / 10)
    with pytest.raises(ValueError, match="0.1 GB is free"):
        vb.Bridge.flat(2000).sample(0.5)
