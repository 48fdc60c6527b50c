"""What the user asks about, and the plan of its report."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, wraps
from pathlib import Path

import sympy as sp

from vbbsym._core.flat import Flat
from vbbsym._core.tabular import markdown_text
from vbbsym._system import ParticleSystem
from vbbsym.ito.large_n.limit import LargeNLimit
from vbbsym.reproduce.exact_sections import TABLE_FILES
from vbbsym.reproduce.pipeline import Plan
from vbbsym.reproduce.section import Section, Stage


@dataclass(frozen=True)
class Problem:
    """``start`` holds equal atoms, or if ``is_flat`` the two ends of a flat start."""

    system: ParticleSystem
    start: tuple[sp.Expr, ...]
    is_flat: bool
    t: sp.Rational
    order: int
    n: int
    size: int
    seed: int

    @property
    def sites(self) -> list[sp.Expr]:
        """Of the simulated particles at time 0. Each atom gets as many as the others."""
        if not self.is_flat:
            return [site for site in self.start for _ in range(-(-self.n // len(self.start)))]
        return [self.between(sp.Rational(2 * k + 1, 2 * self.n)) for k in range(self.n)]

    def between(self, share: sp.Expr) -> sp.Expr:
        lower, upper = self.start
        return lower + (upper - lower) * share

    @property
    def parameters(self) -> list[str]:
        """The names that have no value."""
        symbols = sp.Tuple(*self.system._sde, *self.start).free_symbols
        return sorted({symbol.name for symbol in symbols if not symbol.is_Dummy} - {"N", "t"})

    @property
    def described_start(self) -> str:
        if self.is_flat:
            return f"a flat start from {self.start[0]} to {self.start[1]}"
        return f"the point{'s' * (len(self.start) > 1)} {', '.join(map(str, self.start))}"


@cache
def limit_of(problem: Problem) -> LargeNLimit:
    if problem.is_flat:
        return problem.system.large_n(Flat(), through=problem.between)
    return problem.system.large_n(problem.start)


@dataclass(frozen=True)
class Rational:
    """The system in z = ``image``(x, t), where its coefficients are rational. Mostly z is x."""

    system: ParticleSystem
    limit: LargeNLimit
    image: sp.Lambda


@cache
def rational_form(problem: Problem) -> Rational:
    system, limit, x = problem.system, limit_of(problem), sp.Symbol("x", real=True)
    if limit._exponential is None:
        return Rational(system, limit, sp.Lambda((x, system.time), x))
    rate, in_z = limit._exponential
    changed = system.change_variable(
        lambda x: sp.exp(rate * x), lambda z: sp.log(z) / rate, name="z"
    )
    return Rational(changed, in_z, sp.Lambda((x, system.time), sp.exp(rate * x)))


def skipped(reason: object) -> Section:
    return Section(
        True, f"does not apply: {reason}", f"Skipped: {markdown_text(str(reason))}.", applies=False
    )


Work = Callable[[Path, Problem], Section]


def unless_refused(stage: Work) -> Work:
    """A refusal means that the stage does not apply. Any other error fails it."""

    @wraps(stage)
    def run(out: Path, problem: Problem) -> Section:
        try:
            return stage(out, problem)
        except ValueError as error:
            return skipped(error)

    return run


def plan(problem: Problem) -> Plan:
    exact, numeric = f"{__package__}.exact_stages", f"{__package__}.numeric_stages"
    tables = tuple(f"moments.{suffix}" for suffix in TABLE_FILES.values())
    start = markdown_text(problem.described_start)
    unset = markdown_text(", ".join(problem.parameters))
    advice = f"\n\nNumeric stages may need a value, from `--set`, for {unset}." if unset else ""
    return Plan(
        "A particle system, derived and checked",
        f"The particles leave {start}, and are looked at when t = {problem.t}. They obey"
        f"\n\n```math\n{sp.latex(problem.system)}\n```{advice}",
        (
            Stage("derive", exact, (problem,)),
            Stage("tabulate", exact, (problem,), tables),
            Stage("generate", numeric, (problem,), ("kernels/flow.py",)),
            Stage("validate", numeric, (problem,)),
            Stage("draw", numeric, (problem,), ("density.png",)),
        ),
    )
