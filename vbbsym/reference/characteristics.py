"""The characteristics of Burgers' equation, followed in mpmath.

A characteristic with the complex label z is at position(z) = z + push(z) at the time in question:
eq. (60) of arXiv:2103.02545 in units of length. For a flat start, exponentiating it gives (67).

No false root can pass. Im position(z)/Im z increases with Im z on the strip 0 < Im z < height, so
the part of the strip where it is positive is mapped one-to-one, and a root that lies in the strip
is the physical one. Every root returned here has been seen to lie in it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

Number = Any  # an mpf or mpc of the context in use

_MAX_STEPS = 5000
_CORRECTIONS = 7  # Newton steps allowed at one stop of the path
_ROUGH = 1e-4  # the accuracy that is enough at such a stop


@dataclass(frozen=True)
class Characteristics:
    """The flow from a start of flat pieces or atoms to a flat or point end."""

    mp: Any
    digits: int
    pieces: list[tuple[Number, Number, Number]]  # (lower, upper, weight), scaled by 1 - t/t_f
    width: Number  # of the end, scaled by t/t_f
    spread: Number  # the variance of one free bridge, times N

    @cached_property
    def height(self) -> Number:
        """Half the period of ``push``."""
        return self.mp.pi * self.spread / self.width if self.width else self.mp.inf

    @cached_property
    def scale(self) -> Number:
        """A height at which the real part of ``position`` is monotone."""
        return min(self.height, 3 * self.mp.sqrt(self.spread))

    @cached_property
    def grain(self) -> Number:
        """The order of Im z inside the support, against which errors are measured."""
        extent = self.pieces[-1][1] - self.pieces[0][0]
        return self.spread / (extent + self.width + self.mp.sqrt(self.spread))

    def _sine(self, z: Number) -> tuple[Number, Number]:
        """sinh(c z)/c and its logarithmic derivative. A point end has c = 0."""
        if not self.width:
            return z, 1 / z
        c = self.width / (2 * self.spread)
        growth = self.mp.exp(c * z)
        decay = 1 / growth
        return (growth - decay) / (2 * c), c * (growth + decay) / (growth - decay)

    def push(self, z: Number) -> tuple[Number, Number]:
        """The start's Green's function (61), centred and in units of length, and its slope."""
        value = slope = 0
        for lower, upper, weight in self.pieces:
            sine, cotangent = self._sine(z - lower)
            if lower == upper:
                value += weight * cotangent
                slope -= weight / sine**2
            else:
                far_sine, far_cotangent = self._sine(z - upper)
                value += weight * self.mp.log(sine / far_sine) / (upper - lower)
                slope += weight * (cotangent - far_cotangent) / (upper - lower)
        return self.spread * value, self.spread * slope

    def label(self, target: Number) -> Number:
        """The z with position(z) = target, for 0 <= Im target <= height."""
        mp, tolerance = self.mp, self.mp.mpf(10) ** -(self.digits + 5)
        goal = max(target.imag, self.grain * tolerance / 10**5)
        z = self._start_above(target.real)
        level, stride = (z + self.push(z)[0]).imag, mp.mpf(2)
        for _ in range(_MAX_STEPS):
            # Once z hardly moves with the level, the rest of the way is a single step.
            last = abs(mp.log(goal / level)) <= stride or stride > 12
            stop = goal if last else level * mp.exp(stride * mp.sign(goal - level))
            found = self._corrected(z, mp.mpc(target.real, stop), _ROUGH, _CORRECTIONS + 3 * last)
            if found is None:
                stride = min(stride, abs(mp.log(goal / level)), 12) / 2
            elif not last:
                z, level, stride = found, stop, 2 * stride
            elif root := self._corrected(found, mp.mpc(target.real, goal), tolerance, 60):
                value, slope = self.push(root)  # the last hair's breadth, from goal to target
                return root - (root + value - target) / (1 + slope)
        raise ArithmeticError(f"lost the root at {mp.nstr(target, 17)}; try a higher dps")

    def _start_above(self, real: Number) -> Number:
        def miss(r: Number) -> Number:
            return r + self.push(self.mp.mpc(r, self.scale))[0].real - real

        reach = self.width + self.scale
        r = self._crossing(miss, real - reach, real + reach, self.scale * _ROUGH)
        return self.mp.mpc(r, self.scale)

    def _corrected(self, z: Number, target: Number, tolerance: Number, steps: int) -> Number | None:
        """Newton's method, or None if it is slow or leaves the strip."""
        for _ in range(steps):
            value, slope = self.push(z)
            step = (z + value - target) / (1 + slope)
            z -= step
            if not 0 < z.imag < 2 * self.height:  # the strip's mirror image holds no other root
                return None
            settled = abs(step.imag) <= tolerance * z.imag
            if settled and abs(step * (1 + slope)) <= tolerance * self.grain:
                return z
        return None

    def _crossing(
        self, f: Callable[[Number], Number], low: Number, high: Number, tolerance: Number
    ) -> Number:
        """Where the increasing ``f`` has a value within ``tolerance`` of 0, by Ridders' method."""
        f_low, f_high = f(low), f(high)
        for _ in range(_MAX_STEPS):
            middle = (low + high) / 2
            f_middle = f(middle)
            r = middle - (middle - low) * f_middle / self.mp.sqrt(f_middle**2 - f_low * f_high)
            f_r = f(r)
            if abs(f_r) <= tolerance:
                return r
            for point, value in ((middle, f_middle), (r, f_r)):
                if low < point < high and value < 0:
                    low, f_low = point, value
                elif low < point < high:
                    high, f_high = point, value
        raise ArithmeticError("lost a bracketed root; try a higher dps")

    @cached_property
    def intervals(self) -> list[tuple[Number, Number]]:
        """The support. Its edges are the critical values of ``position`` on the real line."""
        reach = self.scale + 2 * self.mp.sqrt(self.spread)
        turns = [self._turn(self.pieces[0][0], -reach)]
        for (_, left, _), (right, _, _) in zip(self.pieces, self.pieces[1:], strict=False):
            if (free := self._free_point(left, right)) is not None:
                turns += [self._turn(left, free - left), self._turn(right, free - right)]
        turns.append(self._turn(self.pieces[-1][1], reach))
        ends = [r + self.push(r)[0] for r in turns]
        return list(zip(ends[::2], ends[1::2], strict=True))

    def _turn(self, source: Number, reach: Number) -> Number:
        """The critical point between ``source`` and ``source + reach``."""

        def slack(logarithm: Number) -> Number:
            return -self.mp.log(-self.push(source + reach * self.mp.exp(logarithm))[1])

        # Stepping outwards keeps clear of the far field, where the slope is lost to rounding.
        high = min(0, self.mp.log(self.scale / abs(reach)))
        while high < 0 and slack(high) < 0:
            high = min(0, high + 0.5)
        low = high - 1
        while slack(low) > 0:
            low -= 3
        tolerance = self.mp.mpf(10) ** -(self.digits + 5)
        return source + reach * self.mp.exp(self._crossing(slack, low, high, tolerance))

    def _free_point(self, left: Number, right: Number) -> Number | None:
        """A point between two atoms where ``position`` increases. Its slope is concave there."""
        for _ in range(5 * self.digits):
            near, far = (3 * left + 2 * right) / 5, (2 * left + 3 * right) / 5
            slopes = [1 + self.push(r)[1] for r in (near, far)]
            if max(slopes) > 0:
                return near if slopes[0] > 0 else far
            left, right = (near, right) if slopes[0] < slopes[1] else (left, far)
        return None
