"""The public face of the Itô calculus."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, Self

import sympy as sp
from sympy.core.function import AppliedUndef

from vbbsym._core.arguments import shown, whole
from vbbsym._core.saved import Recipe, Remains, by_fields, by_name, recipe
from vbbsym.ito import changes, closure, hierarchy, inputs, observables
from vbbsym.ito.large_n import starts
from vbbsym.ito.large_n.limit import LargeNLimit
from vbbsym.ito.observables import MAX_POWER, statistics_in
from vbbsym.ito.ratios import factored
from vbbsym.ito.sums import POSITIONS, X, Y
from vbbsym.symbols import N, p, t, w


class Differential(NamedTuple):
    """dF = drift dt + sum_i noise[i] dB_i."""

    drift: sp.Expr
    noise: tuple[sp.Expr, ...]

    def __reduce__(self) -> Recipe:
        return by_fields(self)


class ParticleSystem:
    """The Itô equation dx_i = (drift(x_i) + sum_{j != i} pair(x_i, x_j)) dt + noise(x_i) dB_i.

    The B_i are independent standard Brownian motions. Each coefficient is a function that returns
    a SymPy expression, which may hold parameters and the time; one left out is zero. A number, or
    an expression in N and the time alone, needs no function. ``n``, the number of particles, is a
    symbol or a whole number. Unless ``n`` or ``time`` names another symbol, a symbol called N is
    the number of particles and one called t is the time. ``name`` is the letter in which the
    system is displayed.

    >>> dyson = ParticleSystem(pair=lambda x, y: 1 / (x - y), noise=1)
    >>> dyson.power_sum_drift(4)
    4*N*p[2] + 2*p[1]**2
    """

    def __init__(
        self,
        drift: Callable[[Any], Any] | complex | sp.Expr | None = None,
        pair: Callable[[Any, Any], Any] | complex | sp.Expr | None = None,
        noise: Callable[[Any], Any] | complex | sp.Expr | None = None,
        n: int | sp.Expr | None = None,
        time: sp.Symbol | None = None,
        *,
        name: str = "x",
    ) -> None:
        self._name = inputs.letter(name)
        given = (("drift", drift, [X]), ("pair", pair, [X, Y]), ("noise", noise, [X]))
        sizes = n.free_symbols if isinstance(n, sp.Expr) and n.free_symbols else {N}
        known = {str(s) for s in (*sizes, t if time is None else time)}
        terms = [inputs.coefficient(role, f, known, *at) for role, f, at in given]
        if any(statistics_in(observables.with_our_positions(term, name)) for term in terms):
            raise ValueError(
                "the coefficients cannot hold p[k], which stands for a power sum, or a sum over "
                "x[i]; write a mean-field force as a pair force, or give the parameter another name"
            )
        count = inputs.namesake(N, terms) if n is None else inputs.particle_count(n)
        if count.is_Integer:
            terms = [_at_count(term, inputs.namesake(N, terms), count) for term in terms]
        clock = inputs.namesake(t, terms) if time is None else inputs.symbol("time", time)
        if count.has(clock):
            raise ValueError(f"n must not depend on the time {clock}, got {count}")
        names = inputs.renaming({clock, *count.free_symbols}, terms)
        terms = [term.xreplace({theirs: own for own, theirs in names.items()}) for term in terms]
        self._sde = closure.Coefficients(terms[0], terms[1], terms[2], count, clock)

    def _of(self, sde: closure.Coefficients) -> Self:
        system = object.__new__(type(self))
        vars(system).update(vars(self), _sde=sde)
        return system

    def _named_as(self, *expressions: sp.Expr) -> Self:
        """This system in the t and N of ``expressions``, whose assumptions may differ."""
        names = inputs.renaming({self.time, *self.n.free_symbols}, expressions)
        return self._of(closure.Coefficients(*(part.xreplace(names) for part in self._sde)))

    @property
    def n(self) -> sp.Expr:
        """The number of particles."""
        return self._sde.n

    @property
    def time(self) -> sp.Symbol:
        """The symbol of time."""
        return self._sde.time

    @property
    def _symbols(self) -> set[sp.Symbol]:
        return sp.Tuple(*self._sde).free_symbols

    def drift(self, x: Any) -> sp.Expr:
        """The force on a lone particle at ``x``."""
        return self._sde.drift.subs(X, inputs.exact("x", x))

    def pair(self, x: Any, y: Any) -> sp.Expr:
        """The force on a particle at ``x`` from one at ``y``."""
        at = {X: inputs.exact("x", x), Y: inputs.exact("y", y)}
        return self._sde.pair.subs(at, simultaneous=True)

    def noise(self, x: Any) -> sp.Expr:
        """The amplitude of the noise at ``x``."""
        return self._sde.noise.subs(X, inputs.exact("x", x))

    def subs(self, values: Mapping[Any, object] | sp.Symbol | str, value: object = None) -> Self:
        """The same system with values for its parameters, or for N.

        ``values`` maps symbols, or their names, to numbers or expressions; ``subs(q, 2)`` works
        too. As in SymPy, a symbol that the system does not hold is passed over.

        >>> ParticleSystem(drift=lambda x: -sp.Symbol("k") * x, noise=lambda x: 1 / N).subs(
        ...     {"k": 0.5, N: 4}
        ... )
        ParticleSystem(drift=-x/2, pair=0, noise=1/4, n=4, time=t)
        """
        named = inputs.values_by_name(values if value is None else [(values, value)])
        if self.time.name in named:
            raise ValueError(f"{self.time} is the time and no parameter; use change_clock")
        new = {s: named[str(s)] for s in self._symbols - {X, Y} if str(s) in named}
        for symbol, replacement in new.items():
            inputs.require_allowed(symbol, replacement)
        drift, pair, noise, n = (part.subs(new, simultaneous=True) for part in self._sde[:4])
        if sp.Tuple(drift, pair, noise).has(sp.zoo, sp.nan):
            raise ValueError(f"the coefficients are not finite at {new}; choose other values")
        functions = sp.Lambda(X, drift), sp.Lambda((X, Y), pair), sp.Lambda(X, noise)
        return self._of(ParticleSystem(*functions, n, self.time, name=self._name)._sde)

    def large_n(
        self,
        start: object = 0,
        *,
        weights: object = None,
        through: changes.Map | None = None,
    ) -> LargeNLimit:
        """The limit of the particles' empirical law, as N tends to infinity.

        ``start`` is the law at time 0: a point, a list of atoms with shares ``weights`` (equal by
        default), a ``Flat``, or a function from k to the k-th moment. With ``through``, the
        particles start at through(a), where a has that law; for a ``Flat`` the map must be linear
        or exponential. Raises NotClosedError, with the term that is in the way, if there is no
        limit or nothing closes in it.

        >>> dyson = ParticleSystem(lambda x: 0, lambda x, y: 1 / (N * (x - y)), lambda x: N**-0.5)
        >>> dyson.large_n([-1, 1]).moment(4)
        2*t**2 + 4*t + 1
        """
        law = starts.read(start, weights, through)
        made_by = recipe("ParticleSystem.large_n", self, **law.arguments())
        return LargeNLimit(self._sde, law, made_by)

    def char_poly_equation(self, power: Any = 1, *, variable: sp.Symbol | None = None) -> sp.Eq:
        """The linear PDE for Omega(w, t) = E prod_i (w - x_i)**power.

        ``power`` may be a symbol. Unless it is a positive whole number, w must stay away from the
        particles. ``variable`` takes the place of w; by default that is ``symbols.w``, or w_1 if
        the system holds w itself. Raises NotClosedError if there is no such PDE.

        >>> dyson = ParticleSystem(pair=lambda x, y: 1 / (x - y), noise=lambda x: 1)
        >>> dyson.char_poly_equation()
        Eq(Derivative(Omega(w, t), t), -Derivative(Omega(w, t), (w, 2))/2)
        """
        system, s = self._reading("power", power)
        if s.has(system.time) or statistics_in(s):
            raise ValueError(f"power must be constant in time, got {s}")
        taken = system._symbols | s.free_symbols
        if variable is None:
            spare = next(sp.numbered_symbols("w_", start=1, exclude=taken))
            variable = spare if w.name in map(str, taken) else w
        return closure.char_poly_equation(
            system._sde, s, inputs.unused_symbol("variable", variable, taken)
        )

    def power_sum_drift(self, k: int) -> sp.Expr:
        """The drift of p[k] = sum_i x_i**k, in N and the power sums, for -200 <= k <= 200."""
        return self.drift_of(p[whole("k", k, -MAX_POWER, MAX_POWER)])

    def drift_of(self, observable: Any) -> sp.Expr:
        """The drift of any function of the time, the power sums p[k], and sums and products.

        Those are written ``Sum(f(x[i]), (i, 1, N))`` and ``Product(f(x[i]), (i, 1, N))``, with x
        an ``IndexedBase``. A sum over i < j needs a symmetric term that multiplies out into
        functions of one position. Where the positions are complex, the function must be analytic.

        >>> free = ParticleSystem(noise=lambda x: 1)
        >>> free.drift_of(p[1] * p[2])
        (N + 2)*p[1]
        >>> x, i = sp.IndexedBase("x"), sp.Symbol("i", integer=True)
        >>> free.drift_of(sp.Sum(1 / (w - x[i]), (i, 1, N)))
        -Sum((-w + x[i])**(-3), (i, 1, N))
        """
        system, function = self._observing(observable)
        return closure.tidy(closure.drift_of(system._sde, function))

    def moment_equations(self, observable: Any) -> dict[sp.Expr, sp.Expr]:
        """The drift of each product of power sums that a polynomial ``observable`` leads to.

        The means obey these same linear equations. Raises NotClosedError if they never end.

        >>> ParticleSystem(noise=lambda x: 1).moment_equations(p[4])
        {p[4]: 6*p[2], p[2]: N}
        """
        system, function = self._observing(observable)
        drifts = hierarchy.equations(system._sde, function)
        return {
            monomial: sp.Add(*(factored(c) * m for m, c in drift.items()))
            for monomial, drift in drifts.items()
            if monomial != 1
        }

    def expectation(self, observable: Any, start: Any = None) -> sp.Expr:
        """The exact mean, at time t, of a polynomial in the power sums.

        ``start`` gives the positions at time 0: one for all particles, a list with one for each
        (whose length takes the place of N), or a function from k to p[k]. Without it, p[k] in the
        result means the value at time 0. The result is for general values of the parameters;
        where a denominator vanishes, take the limit, or put the values into the system.

        >>> dyson = ParticleSystem(pair=lambda x, y: 1 / (x - y), noise=lambda x: 1)
        >>> dyson.expectation(p[4], start=0)
        N*t**2*(2*N**2 + 1)
        """
        system, function = self._observing(observable)
        count = system.n
        if (sites := inputs.listed("start", start)) is not None:
            system = system._with_count("start", len(sites))

        def initial(k: int) -> sp.Expr:
            if start is None:
                return p[k]
            if sites is not None:
                value = sp.Add(*(position**k for position in sites))
            elif callable(start) and not isinstance(start, sp.Symbol):
                value = start(k)
            else:
                value = p[0] * inputs.exact("start", start) ** k
            named, value = self._reading(f"{p[k]} at the start", value)
            if value.has(named.time):
                raise ValueError(f"start must not depend on the time {self.time}, got {start}")
            return _at_count(value, named.n, system.n)

        return hierarchy.expectation(system._sde, _at_count(function, count, system.n), initial)

    def ito(self, observable: Any, positions: Iterable[sp.Symbol]) -> Differential:
        """Itô's lemma for any expression in the symbols ``positions``, one for each particle.

        Their number takes the place of N. The coefficients need not be rational.

        >>> a, b = sp.symbols("a b")
        >>> ParticleSystem(noise=lambda x: 1).ito(a**2 * b, [a, b])
        Differential(drift=b, noise=(2*a*b, a**2))
        """
        system, function = self._reading("observable", observable)
        xs = system._positions(positions)
        sde = system._with_count("positions", len(xs))
        if sde._sde.is_complex:
            observables.require_analytic(function, {*xs, p, POSITIONS})
        function = observables.at_positions(_at_count(function, system.n, len(xs)), xs)
        drift = function.diff(sde.time)
        for x in xs:
            force = sde.drift(x) + sum(sde.pair(x, other) for other in xs if other != x)
            drift += force * function.diff(x) + sde.noise(x) ** 2 * function.diff(x, 2) / 2
        return Differential(drift, tuple(sde.noise(x) * function.diff(x) for x in xs))

    def change_variable(
        self, forward: changes.Map, inverse: changes.Map | None = None, *, name: str = "x"
    ) -> Self:
        """The system that the positions forward(x_i) follow. The map may depend on the time.

        Give ``inverse`` where SymPy cannot find it, or finds several.

        >>> ParticleSystem(noise=lambda x: 1).change_variable(sp.exp)
        ParticleSystem(drift=x/2, pair=0, noise=x, n=N, time=t)
        """
        system, image = self._reading("forward", inputs.evaluated("forward", forward, X))
        if statistics_in(image):
            raise ValueError("forward must be a map of one position, so it cannot hold p[k]")

        def undo(new: sp.Expr) -> sp.Expr:
            named, old = system._reading("inverse", inputs.evaluated("inverse", inverse, new))
            return old.xreplace({named.time: system.time, named.n: system.n})

        given = None if inverse is None else undo
        system = system._of(changes.change_variable(system._sde, image, given))
        system._name = inputs.letter(name)
        return system

    def change_clock(self, clock: sp.Symbol, old_time: Any) -> Self:
        """The same paths in the time ``clock``, where ``old_time`` gives t in terms of it.

        >>> s = sp.Symbol("s", positive=True)
        >>> ParticleSystem(drift=lambda x: -x, noise=lambda x: 1).change_clock(s, 4 * s)
        ParticleSystem(drift=-4*x, pair=0, noise=2, n=N, time=s)
        """
        inputs.unused_symbol("clock", clock, self._symbols - {self.time})
        system, time = self._reading("old_time", old_time)
        if clock != system.time and time.has(system.time):
            raise ValueError(f"old_time must give {self.time} in terms of {clock}, got {time}")
        return self._of(changes.change_clock(system._sde, clock, time))

    def _reading(self, name: str, value: Any) -> tuple[Self, sp.Expr]:
        """The system in the user's own t and N, and their expression.

        In it p[0], and N if n is a number, count the particles.
        """
        expression = observables.with_our_positions(inputs.exact(name, value), self._name)
        system = self._named_as(expression)
        if self.n.is_Integer:
            expression = _at_count(expression, inputs.namesake(N, [expression]), self.n)
        return system, expression.xreplace({p[0]: system.n})

    def _observing(self, observable: object) -> tuple[Self, sp.Expr]:
        system, function = self._reading("observable", observable)
        known = {*system._symbols, N, *sp.Tuple(*system._sde).atoms(AppliedUndef)}
        return system, observables.in_statistics(function, system.n, known).xreplace(
            {p[0]: system.n}
        )

    def _positions(self, positions: Any) -> list[sp.Symbol]:
        if not isinstance(positions, Iterable) or isinstance(positions, str):
            raise TypeError(f"positions must be a list of symbols, got {shown(positions)}")
        xs = [inputs.unused_symbol("a position", x, self._symbols) for x in positions]
        if not xs or len(set(xs)) < len(xs):
            raise ValueError(f"positions must be one or more distinct symbols, got {xs}")
        return xs

    def _with_count(self, name: str, count: int) -> Self:
        """This system for the ``count`` particles that the argument ``name`` lists."""
        if count == 0 or not (self.n.is_Symbol or self.n == count):
            raise ValueError(f"{name} must list n = {self.n} particles, got {count}")
        sde = self._sde._replace(pair=sp.S.Zero) if count == 1 else self._sde
        return self._of(closure.Coefficients(*(_at_count(part, self.n, count) for part in sde)))

    def _display_names(self) -> tuple[str, str]:
        taken = {str(symbol) for symbol in self._symbols}
        names = dict.fromkeys([self._name, *"yxzuvq", *(f"x{k}" for k in range(len(taken) + 2))])
        first, second, *_ = (name for name in names if name not in taken)
        return first, second

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ParticleSystem) and self._sde == other._sde

    def __hash__(self) -> int:
        return hash(self._sde)

    def __repr__(self) -> str:
        x, y = map(sp.Symbol, self._display_names())
        return (
            f"ParticleSystem(drift={self.drift(x)}, pair={self.pair(x, y)}, "
            f"noise={self.noise(x)}, n={self.n}, time={self.time})"
        )

    def _latex(self, printer: Any) -> str:
        """What ``sympy.latex`` prints."""
        name = self._display_names()[0]
        x, y = sp.Symbol(f"{name}_i"), sp.Symbol(f"{name}_j")
        pair, noise = self.pair(x, y), self.noise(x)
        forces = [printer._print(self.drift(x))] if self.drift(x) != 0 else []
        if pair != 0:
            forces.append(rf"\sum_{{j \ne i}} {_factor_latex(printer, pair)}")
        terms = [rf"\left({' + '.join(forces)}\right) d{printer._print(self.time)}"] * bool(forces)
        if noise != 0:
            terms.append("dB_i" if noise == 1 else rf"{_factor_latex(printer, noise)}\, dB_i")
        return f"d{printer._print(x)} = {' + '.join(terms) or 0}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {sp.latex(self)}$"

    def __reduce__(self) -> Recipe:
        sde = self._sde
        functions = sp.Lambda(X, sde.drift), sp.Lambda((X, Y), sde.pair), sp.Lambda(X, sde.noise)
        return by_name(self, "ParticleSystem", *functions, sde.n, sde.time, name=self._name)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A saved state holds the placeholders of another process, which give way to ours."""
        vars(self).update(state)
        parts = state["_sde"].fields if isinstance(state["_sde"], Remains) else state["_sde"]
        ours = {str(X): X, str(Y): Y}
        theirs = {d: ours.get(str(d), d) for d in sp.Tuple(*parts[:3]).atoms(sp.Dummy)}
        self._sde = closure.Coefficients(*(part.xreplace(theirs) for part in parts))


def _factor_latex(printer: Any, factor: sp.Expr) -> str:
    text = printer._print(factor)
    return rf"\left({text}\right)" if factor.is_Add or text.startswith("-") else text


def _at_count(expression: sp.Expr, symbol: sp.Expr, count: Any) -> sp.Expr:
    """``expression`` with the number of particles put in."""
    value = expression.subs(symbol, count) if symbol.is_Symbol else expression
    if value.has(sp.zoo, sp.nan):
        raise ValueError(f"{expression} is not finite at {symbol} = {count}; choose another n")
    return value
