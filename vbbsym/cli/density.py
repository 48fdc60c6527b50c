"""``vbbsym density``."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vbbsym._core import pictures
from vbbsym._core.arguments import choice, positive, shown, time_within, whole
from vbbsym._core.output import require_distinct, text_output
from vbbsym._core.progress import progress
from vbbsym._core.tabular import csv_lines
from vbbsym.cli import options
from vbbsym.cli.geometry import Column, End, EndFile, Ends, Row, Start, Wall
from vbbsym.cli.options import refuse
from vbbsym.cli.reading import numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from vbbsym._bridge import Bridge
    from vbbsym.limit.ends import Flat

EXAMPLE = "vbbsym density --t 1/3 --plot density.png"

_DEFAULT_POINTS = 301
_MAX_POINTS = 10**7
_ROWS_AT_ONCE = 2**14
_LEAST_PER_INTERVAL = 41


@dataclass(frozen=True)
class _Curve:
    """A density, the intervals worth showing, and its ``LimitLaw`` if it is one."""

    pdf: Callable[[Any], Any]
    intervals: Any  # rows (lower, upper), ascending
    title: str
    law: Any = None


def run(
    t: Annotated[
        float | None, options.real("--t", help="The time. Without it, --plot draws all times.")
    ] = None,
    t_f: Annotated[float, options.real("--t-f", help="The duration.")] = 1.0,
    n: Annotated[
        int | None, options.count("--n", help="The exact density of N walkers, not the limit.")
    ] = None,
    start: Start = None,
    end: End = None,
    start_column: Column = None,
    end_column: Column = None,
    start_row: Row = None,
    end_row: Row = None,
    wall: Wall = None,
    limit: Annotated[
        bool, typer.Option("--limit", help="Take the limit even though both files are given.")
    ] = False,
    flat_start: Annotated[
        str | None,
        typer.Option(metavar="A:B", help="The limit's flat start, or one point. Default: 0:1."),
    ] = None,
    flat_end: Annotated[
        str | None,
        typer.Option(metavar="A:B", help="The limit's flat end, or one point. Default: 0:1."),
    ] = None,
    variance: Annotated[
        float | None, options.real("--variance", help="2ND, for the limit. Default: 1.")
    ] = None,
    atol: Annotated[
        float | None, options.real("--atol", help="The error allowed between two general ends.")
    ] = None,
    diffusion: Annotated[
        float | None, options.real("--diffusion", help="D, at finite N. Default: 1/(2N).")
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="M", help="auto, or radicals for the unit limit law.")
    ] = "auto",
    at: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="Positions, as 0,1/2 or A:B. Default: the support."),
    ] = None,
    points: Annotated[
        int | None, options.count("--points", help="Equally spaced positions. Default: about 301.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the CSV here, not to the screen.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Draw a picture (.png, .pdf, .svg).")
    ] = None,
) -> None:
    """The density of walkers, in the limit or at finite N, as CSV or a picture."""
    choice("--method", method, ("auto", "radicals"))
    positive("--t-f", t_f)
    ends = {
        "--flat-start": flat_start,
        "--flat-end": flat_end,
        "--variance": variance,
        "--atol": atol,
    }
    radicals = {"--method": None if method == "auto" else method}
    if finite := n is not None or (start is not None and end is not None and not limit):
        refuse({**ends, **radicals, "--limit": limit or None}, "is for the limit, not a finite N")
    else:
        refuse({"--diffusion": diffusion}, "is for a finite N; give --n, or --variance = 2ND")
        refuse({"--wall": wall}, "is for a finite N; give --n, or both files without --limit")
    if method != "auto":
        refuse({**ends, "--start": start, "--end": end}, "cannot go with --method radicals")
    files = EndFile(start, start_column, start_row), EndFile(end, end_column, end_row)
    require_distinct(out, start, end)
    if t is None:
        if plot is None or finite:
            raise ValueError("give the time with --t; only the limit's --plot can do without")
        refuse({**radicals, "--at": at, "--points": points, "--out": out}, "needs a time --t")
        return _draw_all_times(
            plot, t_f, _geometry(Ends(*files), flat_start, flat_end, variance, atol)
        )
    time_within(t, t_f, "--t")
    if out is not None and out.suffix.lower() in (*pictures.SUFFIXES, ".npz", ".npy", ".json"):
        raise ValueError(f"--out writes CSV, but got {out}; name a .csv file, or use --plot")

    with ExitStack() as stack:
        # The files are opened first, so that an unwritable one is refused before the work.
        figure = stack.enter_context(pictures.picture(plot)) if plot else None
        write = stack.enter_context(text_output(out))
        if finite:
            curve = _finite(Ends(*files).bridge(n, t_f, diffusion, wall), t)
        else:
            curve = _limit(
                t, t_f, method, _geometry(Ends(*files), flat_start, flat_end, variance, atol)
            )
        lam = _positions(at, points, curve.intervals)
        values = curve.pdf(lam)
        if figure is not None:
            _draw(figure.subplots(), curve, lam, values, chosen=(at, points) != (None, None))
        if out or not plot:
            write(csv_lines(_rows(lam, values)))
    return None


def _numbers(name: str, text: str, separator: str) -> list[float]:
    try:
        values = [numbers.number(part) for part in text.split(separator)]
        if separator == ":" and (len(values) > 2 or values[0] > values[-1]):
            raise ValueError(f"a range is A:B with A <= B, like 0:1; got {shown(text)}")
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return values


def _flat(name: str, text: str) -> "Flat":
    from vbbsym.limit.ends import Flat

    bounds = _numbers(name, text, ":")
    return Flat(bounds[0], bounds[-1])


def _geometry(
    ends: Ends,
    flat_start: str | None,
    flat_end: str | None,
    variance: float | None,
    atol: float | None,
) -> dict[str, Any]:
    """The keywords of ``LimitLaw``."""
    geometry: dict[str, Any] = {"variance": 1.0 if variance is None else variance, "atol": atol}
    files = ends.sites
    for role, sites, flat in zip(("start", "end"), files, (flat_start, flat_end), strict=True):
        if sites is not None:
            refuse({f"--flat-{role}": flat}, f"cannot go with --{role}; give one of them")
        text = "0:1" if flat is None else flat
        geometry[role] = _flat(f"--flat-{role}", text) if sites is None else sites
    ends.announce()
    return geometry


def _limit(t: float, t_f: float, method: str, geometry: dict[str, Any]) -> _Curve:
    from vbbsym.limit.flat_to_flat import density
    from vbbsym.limit.law import LimitLaw

    law = LimitLaw(t, t_f, **geometry)
    if all(getattr(geometry[role], "ndim", 0) for role in ("start", "end")):  # two files
        print(f"vbbsym: the density's estimated error is {law.error:.1e}", file=sys.stderr)
    pdf = law.pdf if method == "auto" else lambda lam: density(lam, t, t_f, method=method)
    title = rf"$N \to \infty$, $t$ = {t:.6g}, $t_f$ = {t_f:.6g}"
    return _Curve(pdf, law.support_intervals(), title, law)


def _finite(bridge: "Bridge", t: float) -> _Curve:
    import numpy as np

    from vbbsym._core.envelope import envelope

    lower, upper = envelope(bridge, t, np.arange(bridge.n))
    gaps = np.flatnonzero(upper[:-1] < lower[1:])
    intervals = np.column_stack([lower[np.append(0, gaps + 1)], upper[np.append(gaps, -1)]])
    title = f"$N$ = {bridge.n}, $t$ = {t:.6g}, $t_f$ = {bridge.t_f:.6g}"
    title += f", {bridge.wall} wall" * bool(bridge.wall)
    return _Curve(lambda lam: bridge.density(lam, t), intervals, title)


def _positions(at: str | None, points: int | None, intervals: Any) -> Any:
    import numpy as np

    if at is not None and ":" not in at:
        refuse({"--points": points}, "needs a range, as in --at 0:1")
        return np.array(_numbers("--at", at, ","))
    if at is not None:
        intervals = [_numbers("--at", at, ":")]
    lower, upper = float(intervals[0][0]), float(intervals[-1][1])
    if not math.isfinite(upper - lower):
        raise ValueError(f"the range from {lower:g} to {upper:g} is too wide for doubles")
    if points is not None:
        intervals, count = [(lower, upper)], whole("--points", points, 2, _MAX_POINTS)
    else:  # one grid over the whole range could step over every narrow interval
        count = max(_DEFAULT_POINTS // len(intervals), _LEAST_PER_INTERVAL)
    return np.concatenate([np.linspace(a, b, count if a < b else 1) for a, b in intervals])


def _rows(lam: Any, values: Any) -> Iterator[tuple[object, ...]]:
    yield "lambda", "density"
    with progress("Writing", lam.size) as advance:
        for first in range(0, lam.size, _ROWS_AT_ONCE):
            columns = [column[first : first + _ROWS_AT_ONCE].tolist() for column in (lam, values)]
            yield from zip(*columns, strict=True)
            advance(len(columns[0]))


def _draw(ax: "Axes", curve: _Curve, lam: Any, values: Any, chosen: bool) -> None:
    from vbbsym import plots

    if curve.law is not None and not chosen:
        plots.density(curve.law, ax=ax)
    else:
        order = lam.argsort()
        ax.plot(lam[order], values[order], ".-" if lam.size < 50 else "-")
        ax.set(xlabel=r"position $\lambda$", ylabel=r"density $\rho(\lambda)$", ylim=(0, None))
    ax.set_title(curve.title)


def _draw_all_times(path: Path, t_f: float, geometry: dict[str, Any]) -> None:
    from vbbsym import plots

    with pictures.picture(path) as figure:
        plots.space_time(t_f, ax=figure.subplots(), **geometry)
