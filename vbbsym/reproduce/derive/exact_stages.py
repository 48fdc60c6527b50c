"""The symbolic stages: derive and tabulate."""

from collections.abc import Callable
from pathlib import Path

import sympy as sp

from vbbsym._core.tabular import markdown_text
from vbbsym._system import ParticleSystem
from vbbsym.checking.derivation import Derivation
from vbbsym.ito import observables
from vbbsym.ito.large_n.limit import LargeNLimit
from vbbsym.ito.ratios import ratios
from vbbsym.ito.sums import POSITIONS
from vbbsym.reproduce.derive.problem import (
    Problem,
    Rational,
    rational_form,
    skipped,
    unless_refused,
)
from vbbsym.reproduce.exact_sections import display, section_of, write_table
from vbbsym.reproduce.section import Section
from vbbsym.symbols import N

_CHECKED_ORDER, _PRINTED_ORDER = 3, 4


def derive(out: Path, problem: Problem) -> Section:
    chain = Derivation(
        "From Itô's lemma to the large-N limit", where={problem.system.time: (0, problem.t)}
    )
    chain.note("The system is", problem.system)
    paragraphs, found = [], []

    def state(name: str, text: str, formula: Callable[[], sp.Basic]) -> None:
        try:
            result = formula()
        except ValueError as error:
            paragraphs.append(f"No {name} is given: {markdown_text(str(error))}.\n\n")
        else:
            chain.note(text, result)
            paragraphs.append(text + display(result))
            found.append(name)

    try:
        form = rational_form(problem)
    except ValueError:  # the line for the equation for G gives the reason
        system = problem.system
    else:
        if (system := form.system) != problem.system:
            image = sp.latex(form.image.expr)
            state("change of variable", f"All exact results are for $z = {image}$:", lambda: system)
            _check_change(chain, problem.system, form)

    mean = r"At every N, the mean $\Omega$ of $\prod_i (w - x_i)$ obeys"
    state("equation for Omega", mean, system.char_poly_equation)
    _check_resolvent(chain, system)
    green = r"At large N, the mean $G$ of $1/(w - x_i)$ obeys"
    state("equation for G", green, lambda: rational_form(problem).limit.equation)
    if "equation for G" in found:
        _check_moments(chain, rational_form(problem).limit)
        curve = "Its characteristics, followed back to the start, give"
        state("curve", curve, lambda: sp.Eq(rational_form(problem).limit.curve, 0, evaluate=False))
    if not chain.steps:
        return skipped(" ".join(paragraphs[-1].split()).replace("\\", "").removesuffix("."))
    result = ", ".join(found) or "Itô's lemma for the resolvent, and no closed equation"
    return section_of([chain], result, "".join(paragraphs).strip())


def _check_change(chain: Derivation, system: ParticleSystem, form: Rational) -> None:
    xs, zs = sp.symbols("x_1:3", real=True), sp.symbols("z_1:3")
    images = [form.image(x, system.time) for x in xs]
    old, new = system.ito(images[0], xs), form.system.ito(zs[0], zs)
    in_x = dict(zip(zs, images, strict=True))
    chain.step("The drift of z at N = 2", old.drift, new.drift.subs(in_x))
    chain.step("The noise of z at N = 2", old.noise[0] ** 2, new.noise[0].subs(in_x) ** 2)


def _check_resolvent(chain: Derivation, system: ParticleSystem) -> None:
    """The drift at symbolic N, against Itô's lemma for three particles."""
    w, i, xs = sp.Dummy("w"), sp.Symbol("i", integer=True), sp.symbols("x_1:4", positive=True)
    resolvent = sp.Sum(1 / (w - POSITIONS[i]), (i, 1, N))
    try:
        drift = system.drift_of(resolvent)
    except ValueError:  # the equation for G fails for the same reason, and gives it
        return
    chain.note(r"By Itô's lemma, the drift of $\sum_i 1/(w - x_i)$ at every $N$ is", drift)
    chain.step(
        "The resolvent at N = 3",
        system.ito(resolvent, xs).drift,
        observables.at_positions(drift.subs(N, 3), xs),
        shown_as=r"\text{Itô's lemma, particle by particle}",
    )


def _check_moments(chain: Derivation, limit: LargeNLimit) -> None:
    """The moments come from power sums, and must solve the equation that the resolvent gave."""
    green = limit.equation.lhs.expr
    w, time = green.args
    moments = _moments(limit, _CHECKED_ORDER)[0]
    if len(moments) <= _CHECKED_ORDER or any(m.has(sp.Integral) for m in moments):
        return
    # Higher moments stay unknown, and must drop out.
    unknown = sp.symbols(f"m_0:{_CHECKED_ORDER + 5}", cls=sp.Dummy)
    series = sp.Add(*(m / w ** (k + 1) for k, m in enumerate(unknown)))
    top = 2 * len(unknown) + 2  # the most by which a term of the equation falls with w
    (rate,) = ratios([w**top * limit.equation.rhs.subs(green, series).doit()], first=[w])
    by_power = {power - top: c.factored() for power, c in rate.coefficients().items()}
    for k in range(1, _CHECKED_ORDER + 1):
        chain.note(
            f"The drift of the mean of ${sp.latex(sp.Symbol('x_i') ** k)}$ gives",
            sp.Eq(sp.Symbol(f"m_{k}"), moments[k]),
        )
        chain.step(
            f"Moment {k} solves the equation for G",
            moments[k].diff(time),
            by_power.get(-k - 1, sp.S.Zero).subs(dict(zip(unknown, moments, strict=False))),
            shown_as=rf"\partial_t m_{k}",
        )


def _moments(limit: LargeNLimit, order: int) -> tuple[list[sp.Expr], ValueError | None]:
    """From order 0, as far as they go, and why they go no further."""
    moments = []
    for k in range(order + 1):
        try:
            moments.append(limit.moment(k))
        except ValueError as error:
            return moments, error
    return moments, None


@unless_refused
def tabulate(out: Path, problem: Problem) -> Section:
    form = rational_form(problem)
    moments, obstacle = _moments(form.limit, problem.order)
    if (order := len(moments) - 1) < 1:
        return skipped(obstacle)
    links = write_table(out, form.limit.moment_table(order))
    paragraphs = [
        f"These are the moments of ${sp.latex(form.image.expr)}$.",
        form.limit.moment_table(min(order, _PRINTED_ORDER)).render("markdown").strip(),
        f"The table to order {order}: {links}.",
    ]
    if obstacle is not None:
        paragraphs.append(f"It goes no further: {markdown_text(str(obstacle))}.")
    return Section(True, f"exact moments to order {order}", "\n\n".join(paragraphs))
