"""Array arguments, and compiled loops run over them without copies of their full size."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vbbsym._core.arguments import shown, unmasked
from vbbsym._core.progress import progress

# An array of doubles, or one NumPy double where every argument was a single number.
Reals = NDArray[np.float64]

_LONGEST_RANGE = 10**8  # a longer one would fill the memory before it could be refused
_BLOCK = 2**18  # elements in one call of a kernel
_CACHED_BLOCK = 2**13  # elements in one pass of NumPy, whose temporaries then stay in the cache


def real_array(name: str, value: ArrayLike) -> NDArray:
    """``value`` as an array of integers or floats. An array is not copied or converted."""
    return _array(name, value, "iuf", float, "real")


def complex_array(name: str, value: ArrayLike) -> NDArray[np.complex128]:
    return _array(name, value, "iufc", complex, "complex").astype(np.complex128, copy=False)


def _array(name: str, value: ArrayLike, kinds: str, convert: type, noun: str) -> NDArray:
    unmasked(name, value)
    if isinstance(value, range) and value[_LONGEST_RANGE:]:
        raise ValueError(f"{name} must have at most {_LONGEST_RANGE:,} values, got {value}")
    try:
        array = np.asarray(value)
        if array.dtype.kind in kinds:
            return array
        # Fractions, SymPy and mpmath numbers. NumPy's own cast would make nan of None.
        if array.dtype.kind == "O" and not any(isinstance(x, str | bytes) for x in array.flat):
            return np.array([convert(x) for x in array.flat]).reshape(array.shape)
    except OverflowError:
        raise ValueError(f"{name} must fit in a double, got {shown(value)}") from None
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{name} must be a {noun} number or an array of them, got {shown(value)}")


def elementwise(func: Callable[[Any], ArrayLike], x: NDArray, name: str = "func") -> NDArray:
    """``func`` at each of ``x``, also if it is written for one number, as scipy.stats allows."""
    with suppress(TypeError, ValueError):
        if (values := np.asarray(func(x))).shape == x.shape:
            return values
    values = np.array([func(each) for each in x.flat])
    if values.ndim > 1:
        raise ValueError(
            f"{name} must give one number a position, got the shape {values.shape[1:]}"
        )
    return values.reshape(x.shape)


def blockwise(
    kernel: Callable[..., Any], *arrays: NDArray, threads: int = 1, block: int = _BLOCK
) -> None:
    """Call ``kernel`` on contiguous blocks of doubles from ``arrays``; it fills the last."""
    # Inputs are made contiguous below: with "contig", NumPy 2.0 leaves the buffer of a broadcast
    # input unfilled if it has to cast it.
    blocks: Any = np.nditer(  # type: ignore[call-overload]  # the stubs lack "contig"
        arrays,
        ["external_loop", "buffered", "ranged", "delay_bufalloc", "zerosize_ok"],
        [["readonly", "aligned"]] * (len(arrays) - 1) + [["writeonly", "contig", "aligned"]],
        op_dtypes=[np.float64] * len(arrays),
        casting="same_kind",
        buffersize=block,
    )
    size = blocks.itersize
    shares = min(threads, size // block)  # a thread must have enough work to repay its start
    stopped = False

    def run(part: Any, first: int, last: int) -> None:
        with part:
            part.iterrange = (first, last)
            part.reset()
            for *inputs, out in part:
                kernel(*map(read_only, inputs), out)
                if stopped:
                    break

    if shares < 2:
        return run(blocks, 0, size)
    cuts = [size * k // shares for k in range(shares + 1)]
    with blocks, ThreadPoolExecutor(shares) as pool:
        try:
            list(pool.map(run, [blocks.copy() for _ in range(shares)], cuts, cuts[1:]))
        finally:
            stopped = True  # so that Ctrl-C does not wait for the rest


def read_only(block: NDArray) -> NDArray:
    """Contiguous, and read-only whether or not it is a copy, so that a kernel is compiled once."""
    block = np.ascontiguousarray(block).view()
    block.setflags(write=False)
    return block


def mapped(function: Callable[[NDArray], NDArray], values: NDArray) -> Reals:
    """``function``, which takes 1-D doubles, applied to an array of any shape and real type."""
    if values.size <= _CACHED_BLOCK:
        return function(values.astype(np.float64).ravel()).reshape(values.shape)[()]
    out = np.empty_like(values, np.float64)
    with progress("Evaluating the law", values.size) as advance:

        def fill(block: NDArray, result: NDArray) -> None:
            result[:] = function(block)
            advance(block.size)

        blockwise(fill, values, out, block=_CACHED_BLOCK)
    return out
