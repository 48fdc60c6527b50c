"""The forces of a model, as the source of a module that the integrator can call."""

import sympy as sp
from sympy.codegen.cfunctions import expm1

from vbbsym.codegen.loading import load
from vbbsym.codegen.spec import Kernel
from vbbsym.codegen.writer import source_of
from vbbsym.sampling.kernels.particles import FIRST_FEATURE
from vbbsym.sampling.kernels.trapezoidal import Forces
from vbbsym.sampling.systems.model import Model, t, x, y

_QUOTIENTS = {
    sp.tan: lambda u: sp.sin(u) / sp.cos(u),
    sp.cot: lambda u: sp.cos(u) / sp.sin(u),
    sp.sec: lambda u: 1 / sp.cos(u),
    sp.csc: lambda u: 1 / sp.sin(u),
    sp.coth: lambda u: 1 / sp.tanh(u),
    sp.sech: lambda u: 1 / sp.cosh(u),
    sp.csch: lambda u: 1 / sp.sinh(u),
}
_IMPORT = "from vbbsym.sampling.kernels import particles"
# Unsigned indices cannot wrap around, so these loops vectorise.
_LOOPS = """
@jit(fastmath={{"contract"}})
def forces(state, row, space, lanes, chart, work):
    count = particles.locate(state, space, lanes, chart, work)
    size, one, t = np.uint64(count), np.uint64(lanes), row[particles.TIME]
    force, more, apart = work[particles.FORCE], work[particles.MORE_FORCE], work[particles.APART]
    {names} = {rows}
    for i in range(size + one):
        {results} = particle(x[i], t)
        more[i] = 0.0
{pairs}    particles.split(state, row, space, lanes, count, work)
"""
_PAIRS = """\
    offset = one
    while offset < size:
        for i in range(size - offset):
            up, down = pair({far}, {own}, t)
            more[i + offset] += up
            force[i] += down
        offset += one
    for i in range(size):
        up, down = pair({next}, {own}, t)
        apart[i] = up - down
"""


def compiled_forces(source: str) -> Forces:
    return load(source).forces


def forces_source(model: Model) -> tuple[str, int]:
    """The module's text, and the number of rows of work that its ``forces`` needs."""
    pair, features = _with_features(_separated(_printable(model.pair)))
    names = ["x", *(f"x{k}" for k in range(len(features)))]
    upper, lower = (sp.symbols([n.replace("x", c) for n in names], real=True) for c in "xy")
    swap = dict(zip(upper + lower, lower + upper, strict=True))
    drift = _printable(model.drift - model.variance.diff(x) / 4)
    kernels = [
        Kernel(
            "particle",
            "Stratonovich's drift, and the functions of one position that the pair force needs.",
            [x, t],
            [drift, *features],
            inline=True,
        ),
        _pair_kernel([*upper, *lower, t], pair, pair.xreplace(swap)),
    ]

    def at(index: str) -> str:
        return ", ".join(f"{name}[{index}]" for name in names)

    rows = ["particles.POSITION", *range(FIRST_FEATURE, FIRST_FEATURE + len(features))]
    loops = _LOOPS.format(
        names=", ".join(names),
        rows=", ".join(f"work[{row}]" for row in rows),
        results=at("i").replace("x[i]", "force[i]"),
        pairs=_PAIRS.format(own=at("i"), far=at("i + offset"), next=at("i + one"))
        if pair != 0
        else "",
    )
    # The import must precede the functions, so that their cache depends on what it brings.
    head, body = source_of("The forces of a particle system.", kernels, loops).split("\n\n\n", 1)
    return f"{head}\n{_IMPORT}\n\n\n{body}", FIRST_FEATURE + len(features)


def _printable(expression: sp.Expr) -> sp.Expr:
    """In functions that doubles have. The base of a root is positive inside the domain."""
    for function, quotient in _QUOTIENTS.items():
        expression = expression.replace(function, quotient)
    return expression.replace(
        lambda e: e.is_Pow and e.exp.is_Rational and e.exp.q > 2, lambda e: abs(e.base) ** e.exp
    )


def _separated(pair: sp.Expr) -> sp.Expr:
    """With the sines and cosines of a sum taken apart, so that each particle pays for its own."""

    def added(wave: sp.Expr) -> sp.Expr:
        a, b = sp.expand_mul(wave.args[0]).as_independent(y, as_Add=True)
        if b.has(x):
            return wave
        return wave.func(a) * sp.cos(b) + wave.func(x).diff(x).subs(x, a) * sp.sin(b)

    return pair.replace(lambda e: isinstance(e, sp.sin | sp.cos) and e.has(x) and e.has(y), added)


def _with_features(pair: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """``pair`` with x0, y0, x1, ... for its costly functions of one position, and those of x."""
    features: dict[sp.Expr, int] = {}

    def named(part: sp.Basic) -> sp.Basic:
        costly = isinstance(part, sp.Function) or part.is_Pow and not part.exp.is_Integer
        if isinstance(part, sp.Expr) and costly and part.has(x) != part.has(y):
            index = features.setdefault(part.xreplace({y: x}), len(features))
            return sp.Symbol(f"{'x' if part.has(x) else 'y'}{index}", real=True)
        return part.func(*map(named, part.args)) if part.args and part.has(x, y) else part

    return named(pair), list(features)


def _pair_kernel(arguments: list[sp.Symbol], up: sp.Expr, down: sp.Expr) -> Kernel:
    both = sp.Tuple(sp.signsimp(up), sp.signsimp(down))
    # Our own expm1 vectorises, but the other functions that come with it have narrow domains.
    plain = all(isinstance(f, sp.tanh | sp.Abs | sp.sign) for f in both.atoms(sp.Function))
    plain &= all(p.exp.is_Rational and p.exp.q <= 2 for p in both.atoms(sp.Pow))
    if plain:
        both = both.replace(sp.tanh, _tanh_by_expm1)
    doc = "The forces on the first of two particles and on the second."
    return Kernel("pair", doc, arguments, list(both), inline=True, elementary=plain)


def _tanh_by_expm1(u: sp.Expr) -> sp.Expr:
    rest = expm1(-2 * sp.Abs(u, evaluate=False))
    return sp.Piecewise((-1, u > 0), (1, True)) * rest / (2 + rest)
