"""The exact law of a bridge: the public methods, which check their arguments and dispatch."""

import math
from collections import Counter

import numpy as np
from flint import arb, fmpq
from mpmath import mpf
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from vbbsym._core.arguments import positive, shown
from vbbsym._core.exact_numbers import rounded
from vbbsym.finite import hciz, moments, quantities
from vbbsym.finite.certify import Goal, Search, Values
from vbbsym.finite.char_poly import char_poly
from vbbsym.finite.correlations import Kernel, densities
from vbbsym.finite.extremes import Extremes
from vbbsym.finite.inputs import Exact, Objects, orders, reals, together
from vbbsym.finite.irrationals import taking_irrationals
from vbbsym.finite.quantities import one_by_one

_MAX_ORDER = 200
_MAX_POINTS = 500  # in one correlation function


class FiniteLaw(Extremes):
    """The methods of ``Bridge`` that compute its exact law."""

    @taking_irrationals
    def density(self, lam: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Values:
        """The mean density of positions, K(lam, t; lam, t) / N, of mass 1, for 0 < t < t_f.

        It is 0 below a wall.

        >>> import vbbsym as vb
        >>> vb.Bridge([0, 0.5], [0, 0.5]).density(0.3, 0.5)
        0.5001804310047131
        """
        points, instants = reals("lam", lam), self._times("t", t, inner=True)
        return self._values(
            quantities.DENSITY,
            densities,
            *together(lam=points, t=instants),
            Goal(dps),
            width=self._spread(instants.flat),
            direct=lambda x, _: self._out_of_reach(x),
        )

    @taking_irrationals
    def kernel(
        self, x: ArrayLike, s: ArrayLike, y: ArrayLike, t: ArrayLike, *, dps: int | None = None
    ) -> Values:
        """The extended kernel, for 0 <= s < t_f and 0 < t <= t_f.

        With p one walker's heat kernel and G_ij = p(a_i, b_j; t_f), K(x, s; y, t) is ::

            sum_ij p(x, b_j; t_f - s) (G^-1)_ji p(a_i, y; t) - [s < t] p(x, y; t - s).

        An absorbing wall subtracts p(-x, y) from p(x, y), and a reflecting one adds it.

        >>> import vbbsym as vb
        >>> round(vb.Bridge.flat(3).kernel(0.1, 0.25, 0.4, 0.5), 6)
        0.114167
        """
        early, late = self._times("s", s), self._times("t", t)
        cases, shape = together(x=reals("x", x), s=early, y=reals("y", y), t=late)
        if any(case[1] == self._last or case[3] == 0 for case in cases):
            raise ValueError(
                "the kernel is a sum of delta functions at s = t_f and at t = 0; "
                f"choose s < {self.t_f!r} and t > 0, got s={shown(s)}, t={shown(t)}"
            )
        return self._values(
            quantities.KERNEL,
            lambda model: Kernel(model).values,
            cases,
            shape,
            Goal(dps),
            width=self._spread([*early.flat, *late.flat]),
            direct=lambda x, _, y, __: self._out_of_reach(x, y),
        )

    @taking_irrationals
    def correlation(self, lam: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Values:
        """The k-point correlation function det[K(lam_i, t_i; lam_j, t_j)], for 0 < t < t_f.

        The k points, at most 500, run along the last axis of ``lam``; ``t`` is one time or a time
        for each. It counts walkers, so k = 1 gives N times the density.

        >>> import vbbsym as vb
        >>> round(vb.Bridge.flat(3).correlation([0.1, 0.4], 0.5), 6)
        1.569601
        """
        points, instants = np.atleast_1d(reals("lam", lam)), self._times("t", t, inner=True)
        events, shape = together(lam=points, t=instants)
        if not (k := shape[-1]):
            raise ValueError(f"lam must hold at least one point, got shape {points.shape}")

        def direct(*events: tuple[Exact, fmpq]) -> arb | None:
            if (plain := self._out_of_reach(*(x for x, _ in events))) is not None:
                return plain
            if len(set(events)) < k or max(Counter(t for _, t in events).values()) > self.n:
                return arb(0)
            if k > _MAX_POINTS:
                raise ValueError(
                    f"a correlation function takes at most {_MAX_POINTS} points, got {k} along the "
                    "last axis of lam; for a value at each point, use density or lam[:, None]"
                )
            return None

        return self._values(
            quantities.CORRELATION,
            lambda model: Kernel(model).correlations,
            [tuple(events[first : first + k]) for first in range(0, len(events), k)],
            shape[:-1],
            Goal(dps),
            width=self._spread(instants.flat),
            direct=direct,
        )

    @taking_irrationals
    def log_joint_density(self, lam: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Values:
        """ln of det[p(a_i, lam_j; t)] det[p(lam_i, b_j; t_f - t)] / det G, for 0 < t < t_f.

        The N positions run along the last axis of ``lam``, in any order. The density has mass 1
        on lam_1 < ... < lam_N, and its logarithm is -inf where two coincide.

        >>> import vbbsym as vb
        >>> round(vb.Bridge.flat(2).log_joint_density([0.1, 0.6], 0.5), 6)
        0.176966
        """
        points = np.atleast_1d(reals("lam", lam))
        if points.shape[-1] != self.n:
            raise ValueError(
                f"lam must hold {self.n} positions along its last axis, got shape {points.shape}"
            )
        rows = np.fromiter(map(list, points.reshape(-1, self.n)), dtype=object)
        instants = self._times("t", t, inner=True)

        def direct(row: list[Exact], _: fmpq) -> arb | None:
            if (plain := self._out_of_reach(*row)) is not None:
                return plain if plain.is_nan() else arb.neg_inf()
            return arb.neg_inf() if len(set(row)) < self.n else None

        return self._values(
            quantities.JOINT,
            one_by_one(hciz.log_joint_density),
            *together(lam=rows.reshape(points.shape[:-1]), t=instants),
            Goal(dps),
            width=self._spread(instants.flat),
            direct=direct,
        )

    @taking_irrationals
    def moment(
        self, k: ArrayLike, t: ArrayLike, *, central: bool = False, dps: int | None = None
    ) -> Values:
        """E of the mean of lambda_i(t)^k, for whole k from 0 to 200 and 0 <= t <= t_f.

        With ``central``, positions are measured from the first moment.

        >>> import vbbsym as vb
        >>> vb.Bridge.excursion(1).moment(2, 0.5)
        0.75
        """
        cases, shape = together(k=orders("k", k, _MAX_ORDER), t=self._times("t", t))
        linear = 0 if self.wall else 1  # Without a wall the mean moves on a straight line.
        is_plain = all(order <= linear or time in (0, self._last) for order, time in cases)
        return self._values(
            quantities.PLAIN_MEAN if is_plain else quantities.MOMENT,
            one_by_one(moments.position_moment, central=central),
            cases,
            shape,
            Goal(dps),
            width=10 * self._extent / max([1, *(order for order, _ in cases)]),
        )

    @taking_irrationals
    def x_moment(self, k: ArrayLike, t: ArrayLike, *, dps: int | None = None) -> Values:
        """E of the mean of x_i^k, x = exp(lambda / (t_f - t)), for any real k and 0 <= t < t_f.

        At k = s (t_f - t) this is the generating function E exp(s lambda).

        >>> import vbbsym as vb
        >>> round(vb.Bridge([0], [0]).x_moment(1, 0.5), 6)  # exp(1/2)
        1.648721
        """
        cases, shape = together(k=reals("k", k), t=self._x_times(t))
        if any(isinstance(order, float) for order, _ in cases):
            raise ValueError(f"k must be finite, got {shown(k)}")
        rate = max([0, *(abs(order) / (self._last - time) for order, time in cases)])
        return self._values(
            quantities.X_MOMENT if any(all(case) for case in cases) else quantities.PLAIN_MEAN,
            one_by_one(moments.x_moment),
            cases,
            shape,
            Goal(dps),
            width=rounded(10 / rate) if rate else math.inf,
        )

    @taking_irrationals
    def char_poly(self, t: ArrayLike, *, dps: int | None = None) -> Polynomial | Objects:
        """E prod_i (w - x_i), x = exp(lambda / (t_f - t)), for 0 <= t < t_f and no wall.

        A ``numpy.polynomial.Polynomial`` in w, or an array of them for an array of times.

        >>> import vbbsym as vb
        >>> vb.Bridge.flat(3).char_poly(0.5).roots().round(4)
        array([0.7641, 2.301 , 6.9288])
        """
        self._require_no_wall("char_poly", "use x_moment for the averages of x")
        goal, instants = Goal(dps), self._x_times(t)
        polynomials = np.empty(instants.shape, dtype=object)
        for index, time in np.ndenumerate(instants):
            model = self._model(
                quantities.CHAR_POLY, goal, 10 * rounded(self._last - time) / self.n
            )
            polynomials[index] = char_poly(model, time, goal)
        return polynomials[()]

    @taking_irrationals
    def log_hciz(self, *, dps: int | None = None) -> float | mpf:
        """ln of the Haar average of exp(c tr A U B U*), with c = 1 / (2 D t_f), for no wall.

        A and B have the spectra ``start`` and ``end``, and U is unitary.

        >>> import vbbsym as vb
        >>> round(vb.Bridge([0, 1], [0, 1], diffusion=0.5).log_hciz(), 6)  # ln(e - 1)
        0.541325
        """
        self._require_no_wall("log_hciz", "leave out wall for the integral of these two spectra")
        formula = one_by_one(hciz.log_hciz)
        return self._values(quantities.HCIZ, formula, [()], (), Goal(dps), width=self._extent)

    @staticmethod
    @taking_irrationals
    def flat_hciz_limit(t_f: ArrayLike = 1.0, *, dps: int | None = None) -> Values:
        """The limit of ``Bridge.flat(N, t_f).log_hciz() / N**2``. With k = 1 / t_f it is ::

            k/3 + 3/4 - ln(k)/2 - zeta(2)/k + (zeta(3) - Li_3(exp(-k)))/k^2.

        >>> import vbbsym as vb
        >>> round(vb.Bridge.flat_hciz_limit(1), 15)
        0.253460745434501
        """
        goal, durations, name = Goal(dps), reals("t_f", t_f), "limit of the HCIZ integral"
        for duration in np.ravel(t_f):
            positive("t_f", duration)
        search = Search(name, goal)
        found = search.run(lambda some: [hciz.flat_limit(1 / x) for x in some], [*durations.flat])
        return goal.numbers(found, durations.shape, name)

    def _require_no_wall(self, name: str, remedy: str) -> None:
        if self.wall:
            raise ValueError(
                f"{name} belongs to the bridge without a wall, got wall={self.wall!r}; {remedy}"
            )

    def _out_of_reach(self, *positions: Exact) -> arb | None:
        """nan if any position is nan, otherwise 0 if there is one where no walker can be."""
        found = None
        for x in positions:
            if isinstance(x, float):
                if math.isnan(x):
                    return arb.nan()
                found = arb(0)
            elif self._wall and (x <= 0 if self._wall == "absorbing" else x < 0):
                found = arb(0)
        return found

    def _x_times(self, values: ArrayLike) -> Objects:
        instants = self._times("t", values)
        if any(t == self._last for t in instants.flat):
            raise ValueError(
                f"x = exp(lambda/(t_f - t)) has no value at t = t_f; choose t < {self.t_f!r}"
            )
        return instants

    @property
    def _extent(self) -> float:
        """The width of the narrower side that is not a point."""
        widths = (float(side[-1]) - float(side[0]) for side in (self.start, self.end))
        return min(filter(None, widths), default=0.0)
