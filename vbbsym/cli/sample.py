"""``vbbsym sample``."""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

import typer

from vbbsym._core import pictures
from vbbsym._core.arguments import shown, whole
from vbbsym._core.output import replacing, require_distinct, text_output
from vbbsym._core.progress import progress
from vbbsym._core.tabular import csv_lines
from vbbsym.cli import options
from vbbsym.cli.geometry import Column, End, EndFile, Ends, Row, Start, Wall
from vbbsym.cli.reading import numbers

if TYPE_CHECKING:
    from vbbsym._bridge import Bridge
    from vbbsym.sampling.meander import Meander
    from vbbsym.sampling.statistics import Statistics

EXAMPLE = "vbbsym sample --n 20 --seed 1 --out paths.png"

_DEFAULT_TIMES = 101
_MAX_TIMES = 10**6
_SEEDS = 2**63


def run(
    n: Annotated[
        int | None, options.count("--n", help="Walkers, with flat ends (i - 1)/N.")
    ] = None,
    start: Start = None,
    end: End = None,
    start_column: Column = None,
    end_column: Column = None,
    start_row: Row = None,
    end_row: Row = None,
    wall: Wall = None,
    meander: Annotated[
        bool, typer.Option("--meander", help="Start the --n walkers at 0, and leave the end free.")
    ] = False,
    t_f: Annotated[float, options.real("--t-f", help="The duration.")] = 1.0,
    diffusion: Annotated[
        float | None, options.real("--diffusion", help="D. Default: 1/(2N).")
    ] = None,
    times: Annotated[
        str | None,
        typer.Option(
            metavar="LIST", help="As 0.25,1/2 or FIRST:LAST:COUNT. Default: 101 from 0 to t_f."
        ),
    ] = None,
    size: Annotated[int, options.count("--size", help="How many samples.")] = 1,
    seed: Annotated[int | None, options.count("--seed", help="Default: a random one.")] = None,
    method: Annotated[str, typer.Option(metavar="M", help="exact or langevin.")] = "exact",
    step: Annotated[
        float | None, options.real("--step", help="The Langevin step control. Default: 0.025.")
    ] = None,
    coordinates: Annotated[
        str | None, typer.Option(metavar="C", help="For langevin: x (default) or lambda.")
    ] = None,
    bins: Annotated[
        int | None, options.count("--bins", help="Keep only a histogram, with standard errors.")
    ] = None,
    threads: Annotated[int | None, options.count("--threads", help="Default: all cores.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=".csv, .npz or a picture. Default: CSV on the screen."),
    ] = None,
) -> None:
    """Draw random paths of non-intersecting bridges."""
    from vbbsym.sampling.cluster import connected

    kind = _kind(out, bins)
    if bins is not None and size < 2:
        raise ValueError(f"--bins needs 2 or more samples for its errors, got {size}; give --size")
    require_distinct(out, start, end)
    how: dict[str, Any] = {"method": method, "step": step, "coordinates": coordinates}
    files = EndFile(start, start_column, start_row), EndFile(end, end_column, end_row)
    bridge: Bridge | Meander
    if meander:
        bridge, how = _meander(n, t_f, diffusion, wall, files, how), {}
    else:
        bridge = Ends(*files).bridge(n, t_f, diffusion, wall)
    instants = _times(times, bridge.t_f)
    seed = secrets.randbelow(_SEEDS) if seed is None else whole("--seed", seed, 0, _SEEDS - 1)
    with ExitStack() as stack:
        # The file is opened first, so that one which cannot be written is refused before the work.
        if kind == "picture":
            from vbbsym.plots.paths import paths, require_drawable

            require_drawable(size * len(instants) * bridge.n)
            figure = stack.enter_context(pictures.picture(str(out)))
        elif kind == "npz":
            stream = stack.enter_context(replacing(str(out)))
        else:
            write = stack.enter_context(text_output(out))
        with connected(scheduler) as client:
            keywords = {**how, "rng": seed, "threads": threads, "executor": client}
            if bins is None:
                samples = bridge.sample(instants, size, **keywords)
            else:
                statistics = bridge.sample_statistics(instants, size, bins=bins, **keywords)

        if kind == "picture":
            title = f"$N$ = {bridge.n}, {method} method, seed {seed}"
            paths(bridge, instants, samples, ax=figure.subplots()).set_title(title)
        elif kind == "npz":
            arrays = {"paths": samples} if bins is None else _estimates(statistics)
            asked = {"method": method, "step": step, "coordinates": coordinates, "meander": meander}
            _write_npz(stream, bridge, times=instants, size=size, seed=seed, **asked, **arrays)
        else:
            rows = _path_rows(instants, samples) if bins is None else _histogram_rows(statistics)
            write(csv_lines(rows))


def _meander(
    n: int | None,
    t_f: float,
    diffusion: float | None,
    wall: str | None,
    files: tuple[EndFile, EndFile],
    how: dict[str, Any],
) -> "Meander":
    from vbbsym.sampling.meander import Meander

    ends = {"--start": files[0].name, "--end": files[1].name}
    options.refuse(ends, "cannot go with --meander, which starts at 0 and has a free end")
    Ends(*files)  # refuses a column or a row without a file
    steps = {f"--{name}": None if value == "exact" else value for name, value in how.items()}
    options.refuse(steps, "cannot go with --meander, which is sampled exactly")
    if n is None:
        raise ValueError("give the number of walkers of the meander with --n")
    return Meander(n, t_f, diffusion=diffusion, wall=wall)


def _kind(out: Path | None, bins: int | None) -> str:
    suffix = out.suffix.lower() if out else ""
    if suffix in pictures.SUFFIXES:
        if bins is not None:
            raise ValueError("a picture shows paths; write the histogram of --bins to .csv or .npz")
        return "picture"
    if suffix not in ("", ".csv", ".txt", ".npz"):
        known = ", ".join((".csv", ".npz", *pictures.SUFFIXES))
        raise ValueError(f"cannot write {out}: end its name in one of {known}")
    return "npz" if suffix == ".npz" else "csv"


def _times(text: str | None, t_f: float) -> list[float]:
    if text is None:
        return _times_between(0, t_f, _DEFAULT_TIMES)
    try:
        if ":" not in text:
            return [numbers.number(part) for part in text.split(",")]
        if text.count(":") != 2:
            raise ValueError(f"a range is FIRST:LAST:COUNT, like 0:1:11; got {shown(text)}")
        first, last, count = map(numbers.number, text.split(":"))
        return _times_between(first, last, int(count) if count.is_integer() else count)
    except ValueError as error:
        raise ValueError(f"--times: {error}") from None


def _times_between(first: float, last: float, count: float) -> list[float]:
    """Equally spaced times, each rounded once, so that 3/10 prints as 0.3."""
    steps = whole("the count", count, 2, _MAX_TIMES) - 1
    low, high = Fraction(repr(first)), Fraction(repr(last))
    return [float(low + (high - low) * index / steps) for index in range(steps + 1)]


def _path_rows(times: list[float], samples: Any) -> Iterator[Iterable[object]]:
    yield ["sample", "t", *(f"lambda_{i + 1}" for i in range(samples.shape[2]))]
    with progress("Writing", len(samples)) as advance:
        for index, sample in enumerate(samples):
            for time, positions in zip(times, sample, strict=True):
                yield [index, time, *positions.tolist()]
            advance()


def _histogram_rows(statistics: "Statistics") -> Iterator[Iterable[object]]:
    yield ["t", "lower", "upper", "density", "error"]
    edges = statistics.bin_edges.tolist()
    for time, values, errors in zip(statistics.times.tolist(), *statistics.density, strict=True):
        for row in zip(edges[:-1], edges[1:], values.tolist(), errors.tolist(), strict=True):
            yield [time, *row]


def _estimates(statistics: "Statistics") -> dict[str, Any]:
    arrays = {"bin_edges": statistics.bin_edges}
    for name in ("density", "moments", "positions"):
        arrays[name], arrays[f"{name}_error"] = getattr(statistics, name)
    return arrays


def _write_npz(stream: BinaryIO, bridge: "Bridge | Meander", **entries: Any) -> None:
    import numpy as np

    from vbbsym import __version__
    from vbbsym.sampling.langevin import COORDINATES, DEFAULT_STEP

    record: dict[str, Any] = {"format": 1, "version": __version__}
    if entries["method"] == "langevin":
        record |= {"step": DEFAULT_STEP, "coordinates": COORDINATES[0]}
    ends = () if entries["meander"] else ("start", "end")
    record |= {name: getattr(bridge, name) for name in (*ends, "n", "t_f", "diffusion")}
    record["wall"] = bridge.wall or ""  # None would need a pickle
    record |= {name: value for name, value in entries.items() if value is not None}
    np.savez(stream, **record)
