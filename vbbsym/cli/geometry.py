"""The finite-N bridge that --n, --start and --end describe."""

from typing import TYPE_CHECKING

from vbbsym._core.arguments import shown

if TYPE_CHECKING:
    from vbbsym._bridge import Bridge


def bridge_from(
    n: int | None, start: str | None, end: str | None, t_f: float, diffusion: float | None
) -> "Bridge":
    """An end without a file is flat, with walker i at (i - 1)/N."""
    from vbbsym._bridge import Bridge
    from vbbsym.cli.reading.positions import read_ends

    ends = read_ends(start, end)
    listed = next((sites.size for sites in ends if sites is not None), n)
    if listed is None:
        raise ValueError(
            "give the number of walkers with --n, or their ends with --start and --end"
        )
    if n not in (None, listed):
        raise ValueError(f"--n is {shown(n)} but the file lists {listed} positions; leave --n out")
    if all(sites is None for sites in ends):
        return Bridge.flat(listed, t_f, diffusion=diffusion)
    first, last = (Bridge.flat(listed).start if sites is None else sites for sites in ends)
    return Bridge(first, last, t_f, diffusion=diffusion)
