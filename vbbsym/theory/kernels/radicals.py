"""The flat-to-flat density by the quadratic formula, Cardano and Ferrari."""

import sympy as sp
from sympy.codegen.cfunctions import expm1

from vbbsym.codegen.spec import Kernel
from vbbsym.symbols import t_f
from vbbsym.theory.radicals.stable_density import (
    StableDensity,
    alpha,
    beta,
    discriminant,
    offset,
    root_T,
)

_NAMES = {2: "quadratic", 3: "cubic", 4: "quartic"}
depth = sp.Symbol("depth", real=True)
deficit = sp.Symbol("deficit", positive=True)


def kernels() -> list[Kernel]:
    solved = [
        make(StableDensity(degree)) for degree in _NAMES for make in (_discriminant, _density)
    ]
    return [_duration_constants(), *solved]


def _duration_constants() -> Kernel:
    exponent = -1 / (2 * t_f)
    doc = "tau = sqrt(T) and deficit = 1 - tau."
    return Kernel("duration_constants", doc, [t_f], [sp.exp(exponent), -expm1(exponent)])


def _discriminant(stable: StableDensity) -> Kernel:
    return Kernel(
        f"{_NAMES[stable.degree]}_discriminant",
        "The discriminant, alpha and beta at depth = min(lambda, 1 - lambda).",
        [depth, t_f, root_T, deficit],
        [stable.stable_discriminant(deficit), root_T * sp.exp(-offset), beta],
        [(offset, (sp.S.Half - depth) / t_f), (beta, sp.exp(-depth / t_f))],
        inline=True,
        elementary=True,
    )


def _density(stable: StableDensity) -> Kernel:
    return Kernel(
        f"{_NAMES[stable.degree]}_density",
        f"The density at theta = {stable.degree - 1}, where the discriminant is positive.",
        [discriminant, alpha, beta],
        [stable.density],
        stable.pair.steps,
        inline=True,
        elementary=True,
    )
