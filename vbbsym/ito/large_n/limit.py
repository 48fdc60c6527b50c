"""The public face of the large-N limit."""

from functools import cache, cached_property
from typing import TYPE_CHECKING

import sympy as sp

from vbbsym._core.arguments import finite, shown, whole
from vbbsym._core.saved import Recipe, recipe
from vbbsym.ito import inputs
from vbbsym.ito.closure import Coefficients
from vbbsym.ito.large_n import characteristics, charts, dynamics
from vbbsym.ito.large_n.moments import MomentSolver, require_constant
from vbbsym.ito.large_n.starts import Start
from vbbsym.ito.observables import MAX_POWER
from vbbsym.ito.sums import NotClosedError, X, Y
from vbbsym.moments.tables.formats import Heading
from vbbsym.moments.tables.moment_table import MomentTable
from vbbsym.moments.tables.sympy_entries import SympyEntry

if TYPE_CHECKING:
    from vbbsym.ito.large_n.law import SystemLaw


class LargeNLimit:
    r"""The law of a particle picked at random, as N tends to infinity.

    Make one with ``ParticleSystem.large_n``. It is described by the Green's function
    :math:`G(w, t) = \lim N^{-1} \sum_i 1/(w - x_i)` and the moments
    :math:`m_k = \lim N^{-1} \sum_i x_i^k`. Results hold for general values of the parameters.

    >>> import vbbsym as vb
    >>> N = vb.symbols.N
    >>> dyson = vb.ParticleSystem(pair=lambda x, y: 1 / (N * (x - y)), noise=lambda x: N**-0.5)
    >>> limit = dyson.large_n(start=0)
    >>> limit.equation
    Eq(Derivative(G(w, t), t), -G(w, t)*Derivative(G(w, t), w))
    >>> limit.curve, limit.moment(6), limit.moment_table(4)[4]
    (G**2*t - G*w + 1, 5*t**3, 2*t**2)
    """

    def __init__(self, sde: Coefficients, start: Start, made_by: Recipe) -> None:
        require_constant(start.parts, sde)
        for symbol in start.parts.free_symbols:
            inputs.namesake(symbol, [sp.Tuple(*sde), symbol])
        self._sde, self._start, self._made_by = sde, start, made_by
        self._moments = MomentSolver(sde, start)
        # For a system written in an angle or a logarithm: a rate, and the limit of exp(rate*x).
        self._exponential: tuple[sp.Expr, LargeNLimit] | None = None
        try:
            _ = self.equation
        except dynamics.NoLimitError as error:
            raise NotClosedError(str(error), error.term) from None
        except NotClosedError as error:
            self._exponential = self._in_exponentials()
            if self._exponential is None and not self._has_a_moment():
                raise error from None

    def _in_exponentials(self) -> "tuple[sp.Expr, LargeNLimit] | None":
        for rate, sde in charts.exponential_forms(self._sde):
            start = self._start.mapped(sp.exp(rate.subs(sde.time, 0) * X))
            try:
                dynamics.mean_drift(sde, 1 / (self._variables[0] - X))
            except dynamics.NoLimitError as error:
                raise NotClosedError(f"for exp({rate}*x), {error}", error.term) from None
            except NotClosedError:
                continue
            return rate, LargeNLimit(sde, start, self._made_by)
        return None

    def _has_a_moment(self) -> bool:
        """Next to a wall the even moments close, though the equation for G does not."""
        try:
            self._moments.solve([2])
        except NotClosedError:
            return False
        return True

    @property
    def _names(self) -> set[str]:
        symbols = sp.Tuple(*self._sde, self._start.parts).free_symbols - {
            X,
            Y,
            *self._sde.n.free_symbols,
        }
        return set(map(str, symbols))

    @property
    def _variables(self) -> tuple[sp.Symbol, sp.Symbol]:
        """w and G, each with a number if a parameter has its name."""
        taken = self._names
        first, second = (
            next(
                name
                for name in (usual, *(f"{usual}_{k + 1}" for k in range(len(taken))))
                if name not in taken
            )
            for usual in "wG"
        )
        return sp.Symbol(first), sp.Symbol(second)

    def _require_rational(self) -> None:
        if self._exponential is not None:
            image = sp.exp(self._exponential[0] * sp.Symbol("x"))
            raise NotClosedError(
                f"the equation does not close in x, but it does in {image}: use "
                f"change_variable(lambda x: {image}, ...) first. law(t) works in x as it is",
                self._sde.pair.xreplace(
                    {d: sp.Symbol(d.name) for d in self._sde.pair.atoms(sp.Dummy)}
                ),
            )

    @cached_property
    def equation(self) -> sp.Eq:
        """The PDE for G(w, t), from Itô's lemma for the sum of 1/(w - x_i).

        Any moment that enters it is put in as a function of the time.
        """
        self._require_rational()
        variable, time = self._variables[0], self._sde.time
        rate = dynamics.resolvent_rate(self._sde, variable, self._moments.moment)
        return sp.Eq(dynamics.G(variable, time).diff(time), rate, evaluate=False)

    def moment(self, k: int) -> sp.Expr:
        """The exact moment m_k, in the time and the parameters, for 0 <= k <= 200."""
        self._require_rational()
        return self._moments.moment(whole("k", k, 0, MAX_POWER))

    def moment_table(self, order: int) -> MomentTable:
        """The moments m_0 to m_order, as a table that ``render`` writes in six formats."""
        self._require_rational()
        order = whole("order", order, 0, MAX_POWER)
        self._moments.solve(list(range(1, order + 1)))
        caption = "The moments m_k of one particle at large N."
        heading = Heading(
            "m", ("k",), caption, {"table": "large_n", "order": order, "start": str(self._start)}
        )
        made_by = recipe("LargeNLimit.moment_table", self, order)
        names = frozenset(self._names)
        entry = cache(lambda k: SympyEntry(self.moment(k), names))
        return MomentTable(heading, [(k,) for k in range(order + 1)], entry, made_by=made_by)

    @cached_property
    def _flow(self) -> characteristics.Hamiltonian:
        return characteristics.hamiltonian(self.equation)

    @cached_property
    def _frame(self) -> characteristics.Frame | None:
        return characteristics.steady_frame(self._flow, self._sde.time)

    @cached_property
    def curve(self) -> sp.Expr:
        """An expression in w, the time and ``Symbol("G")`` that vanishes at G = G(w, t).

        It comes from the characteristics, and raises ValueError where they have no closed form.
        Of its roots, the physical one behaves as 1/w far away.
        """
        if self._frame is None:
            raise ValueError(
                "the characteristics have no closed form, since no change of the origin, the scale "
                "and the clock frees their coefficients from the time; law(t) does not need one"
            )
        curve = characteristics.curve(self._frame, self._start, *self._variables, self._sde.time)
        if curve.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise ValueError("the system is singular at time 0; use change_clock to start later")
        return curve

    def law(self, t: float) -> "SystemLaw":
        """The law at the time ``t`` >= 0, used like a frozen scipy.stats distribution.

        Every parameter must have a value. For particles on a circle it is the law of the angle,
        from -pi to pi.

        >>> import vbbsym as vb
        >>> N = vb.symbols.N
        >>> dyson = vb.ParticleSystem(pair=lambda x, y: 1 / (N * (x - y)), noise=lambda x: N**-0.5)
        >>> [round(edge, 12) for edge in dyson.large_n(0).law(1).support()]
        [-2.0, 2.0]
        """
        from vbbsym.ito.large_n.law import SystemLaw
        from vbbsym.ito.large_n.setting import setting

        if (time := finite("t", t)) < 0:
            raise ValueError(f"t must be at least 0, got {shown(t)}")
        rate, limit = self._exponential or (None, self)
        found = setting(limit._sde, limit._flow, limit._frame, limit._start, rate, time)
        return SystemLaw(found, time, recipe("LargeNLimit.law", self, time))

    def __repr__(self) -> str:
        equation = f": {self.equation}" if "equation" in vars(self) else ""
        return f"<LargeNLimit from {self._start}{equation}>"

    def _repr_latex_(self) -> str | None:
        return rf"$\displaystyle {sp.latex(self.equation)}$" if "equation" in vars(self) else None

    def __eq__(self, other: object) -> bool:
        same_kind = isinstance(other, LargeNLimit)
        return same_kind and (self._sde, self._start) == (other._sde, other._start)  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash((self._sde, self._start))

    def __reduce__(self) -> Recipe:
        return self._made_by
