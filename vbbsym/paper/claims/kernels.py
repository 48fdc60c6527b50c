"""Section V: the ratio of determinants, and the kernel as a double integral.

The contour integral is a sum of residues and the other is Gaussian, so both are done exactly.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import sympy as sp

from vbbsym.paper import numeric
from vbbsym.paper.claim import Claim, Domain
from vbbsym.paper.claims.joint_law import (
    KAPPA,
    TAU,
    eta,
    flat_law,
    in_positions,
    jacobian,
    lognormal,
    xi,
)
from vbbsym.paper.claims.polynomials import EXACT_DENSITY, FINITE_N, corrected_power, equation_96
from vbbsym.paper.notation import (
    CHAMBER,
    Points,
    determinant,
    exact,
    gaussian_integral,
    positions,
    xs,
)
from vbbsym.symbols import lam, t, t_f, theta, w, x

_V, _Y, _U = sp.symbols("v y u", positive=True)
_Z, _W, _S = sp.symbols("z w s", real=True)
_I, _J = sp.symbols("i j", integer=True, positive=True)
_Q, _CIRCLE = sp.exp(-KAPPA), sp.exp(sp.I * _W)
_ANY_Q = Domain("τ > 0, q = exp(−κ), κ > 0")
_ANY_MEASURE = Domain("any functions ξ_k; the measure dx is taken to have N + 1 atoms").at(N=(1, 2))
_ENUMERATION = "the average over every configuration, for a measure with N + 1 atoms"
_CRAMER = "the determinants themselves, with g computed by exact integration"
_JOINT = "det[K(λ_i, λ_j)] of order N, which must be the joint law (4)"


def _labels(n: int) -> range:
    return range(1, n + 1)


@cache
def _gram(i: sp.Expr | int, j: sp.Expr | int) -> sp.Expr:
    return gaussian_integral(eta(i, sp.exp(_S)) * xi(j, sp.exp(_S)) * sp.exp(_S), _S)


def _cramer(n: int, k: int, v: sp.Expr, gram: Callable[..., sp.Expr] = _gram) -> sp.Expr:
    replaced = determinant(lambda i, j: eta(i, v) if j == k else gram(i, j), _labels(n), _labels(n))
    return replaced / determinant(gram, _labels(n), _labels(n))


def _any_xi(k: int, atom: sp.Expr) -> sp.Expr:
    return sp.Symbol(f"xi{k}_{atom}", real=True)


def _atomic_gram(n: int) -> Callable[..., sp.Expr]:
    return lambda i, j: sum(eta(i, a) * _any_xi(j, a) for a in xs(n + 1))


def _average_ratio(n: int) -> sp.Expr:
    weights = {
        points: determinant(eta, _labels(n), points) * determinant(_any_xi, _labels(n), points)
        for points in combinations(xs(n + 1), n)
    }
    ratios = (weight * sp.prod((_V - a) / (_Z - a) for a in at) for at, weight in weights.items())
    return sum(ratios) / sum(weights.values())


def _equation_98(n: int) -> sp.Expr:
    gram = sp.Matrix(n, n, lambda i, j: _atomic_gram(n)(i + 1, j + 1))
    dual = gram.adjugate() * sp.Matrix([eta(i, _V) for i in _labels(n)]) / gram.det()
    return _against_the_kernel(list(dual), n)


def _against_the_kernel(dual: list[sp.Expr], n: int) -> sp.Expr:
    """The integral of (v - x)/(z - x) times Σ_k ξ_k(x) dual_k."""
    return sum(
        (_V - a) / (_Z - a) * _any_xi(k, a) * dual[k - 1] for a in xs(n + 1) for k in _labels(n)
    )


def _fourier_weight(v: sp.Expr) -> sp.Expr:
    return sp.exp(-((_W + sp.I * (sp.log(v) + KAPPA * (TAU + 1))) ** 2) / (2 * KAPPA))


def _mu(j: int) -> sp.Expr:
    return _Q ** (-TAU * j)


def _interpolant(n: int, k: int) -> sp.Expr:
    """The factors of (100) that depend on k."""
    others = sp.Mul(*((_mu(j) - _CIRCLE) / (_mu(j) - _mu(k)) for j in _labels(n) if j != k))
    return others / (_Q ** (-((TAU * (k - 1) - 1) ** 2) / 2) * _mu(k))


def _equation_100(n: int, k: int) -> sp.Expr:
    return _fourier_weight(_V) * _CIRCLE * _interpolant(n, k) / (_V * sp.sqrt(2 * sp.pi * KAPPA))


def _ratios(poles: list[sp.Expr]) -> sp.Expr:
    return sp.Mul(*((_CIRCLE - pole) / (_U - pole) for pole in poles))


def _contour(integrand: sp.Expr, poles: list[sp.Expr]) -> sp.Expr:
    return sp.Add(*((integrand * (_U - pole)).xreplace({_U: pole}) for pole in poles))


def _poles(n: int) -> list[sp.Expr]:
    return [_mu(j) for j in _labels(n)]


def _equation_101(n: int) -> sp.Expr:
    index = sp.log(_U) / (TAU * sp.log(_Q)) + 1
    powers = x ** (-TAU * index) * _Q ** ((TAU * index + 1) ** 2 / 2)
    factor = -lognormal(x) / sp.sqrt(2 * sp.pi * KAPPA)
    return _contour(factor * powers / (_U * (_U - _CIRCLE)) * _ratios(_poles(n)), _poles(n))


def _double_integral(factor: sp.Expr, poles: list[sp.Expr]) -> sp.Expr:
    """The integral over w and u of ``factor`` times the rational part that the kernels share."""
    integrand = factor * _CIRCLE / (_U * (_CIRCLE - _U)) * _ratios(poles)
    return gaussian_integral(_contour(integrand, poles), _W)


@cache
def _equation_102(n: int) -> sp.Expr:
    second = sp.exp(-((sp.log(_U) - sp.log(_Y) - KAPPA * (TAU + 1)) ** 2) / (2 * KAPPA))
    return _double_integral(_fourier_weight(x) * second / (2 * sp.pi * KAPPA * x), _poles(n))


def _flat_poles(n: int) -> list[sp.Expr]:
    return [sp.exp(j / (n * t_f)) for j in _labels(n)]


def _equation_103(n: int) -> sp.Expr:
    shift = (theta + 1) / (n * t_f)
    squares = (_W + sp.I * (sp.log(x) + shift)) ** 2 + (sp.log(_U) - sp.log(_Y) - shift) ** 2
    factor = n * t_f / (2 * sp.pi * theta * x) * sp.exp(-n * t_f / (2 * theta) * squares)
    return _double_integral(factor, _flat_poles(n))


@cache
def _equation_104(n: int) -> sp.Expr:
    """K(s, lam)."""
    first, second = ((point + sp.S.One / n) / (t_f - t) for point in (_S, lam))
    squares = (_W + sp.I * first) ** 2 + (sp.log(_U) - second) ** 2
    factor = n * t_f / (2 * sp.pi * t) * sp.exp(-n * t_f * (t_f - t) / (2 * t) * squares)
    return _double_integral(factor, _flat_poles(n))


def _correlation(kernel: sp.Expr, variables: tuple[sp.Symbol, ...], points: Points) -> sp.Expr:
    return determinant(
        lambda *at: kernel.xreplace(dict(zip(variables, at, strict=True))), points, points
    )


def _telescoped(n: int) -> sp.Expr:
    poles = xs(n)
    terms = (
        sp.Mul(*(w - pole for pole in poles[:m])) / sp.Mul(*(_U - pole for pole in poles[: m + 1]))
        for m in range(n)
    )
    return 1 / (w - _U) + sum(terms)


def _diagonal(n: int, clock: sp.Expr, duration: sp.Expr, position: sp.Expr) -> sp.Expr:
    point = {_S: position, lam: position, t: numeric.time_of(clock, duration), t_f: duration}
    return _equation_104(n).xreplace(point) / n


CLAIMS = [
    Claim(
        "kernelratio",
        "98",
        "⟨Π_i (v − x_i)/(z − x_i)⟩ = ∫ K_N(v, x) (v − x)/(z − x) dx",
        domain=_ANY_MEASURE,
        against=_ENUMERATION,
        reading="K_N(v, x) = Σ_ik ξ_k(x) (g⁻¹)_ki η_i(v), the kernel of a biorthogonal ensemble",
        printed=_equation_98,
        truth=_average_ratio,
    ),
    Claim(
        "eq0",
        "99",
        "⟨Π_i (v − x_i)/(z − x_i)⟩ = ∫ ((v − x)/(z − x)) Σ_k ξ_k(x) det g_k(v)/det g dx",
        domain=_ANY_MEASURE,
        against=_ENUMERATION,
        printed=lambda n: _against_the_kernel(
            [_cramer(n, k, _V, _atomic_gram(n)) for k in _labels(n)], n
        ),
        truth=_average_ratio,
    ),
    Claim(
        "gram_matrix",
        "below 99",
        "g_ij = ∫ η_i ξ_j dx = q^(−(i − 1 + τ(j − 1))²/2)",
        domain=_ANY_Q,
        against="exact Gaussian integration, for all i and j",
        printed=lambda: _Q ** (-((_I - 1 + TAU * (_J - 1)) ** 2) / 2),
        truth=lambda: _gram(_I, _J),
    ),
    Claim(
        "monomial_integral",
        "above 100",
        "v^(n−1) = (q^(−n²/2 + n(τ + 1))/(v √(2π|log q|))) "
        "∫ exp(−(w + i log(v/q^(τ+1)))²/(2|log q|) + inw) dw",
        domain=_ANY_Q,
        against="exact Gaussian integration, for all n",
        printed=lambda: (
            _Q ** (-(_J**2) / 2 + _J * (TAU + 1))
            / (_V * sp.sqrt(2 * sp.pi * KAPPA))
            * gaussian_integral(_fourier_weight(_V) * sp.exp(sp.I * _J * _W), _W)
        ),
        truth=lambda: _V ** (_J - 1),
    ),
    Claim(
        "formulaa",
        "100",
        "det g_k(v)/det g = (1/(v k_k μ_k √(2π|log q|))) ∫ exp(−(w + i log(v/q^(τ+1)))²/(2|log q|) "
        "+ iw) Π_{j≠k} (μ_j − e^(iw))/(μ_j − μ_k) dw, with k_j = q^(−(τ(j − 1) − 1)²/2) and "
        "μ_j = q^(−τj)",
        domain=_ANY_Q.at(N=(3,)),
        against=_CRAMER,
        printed=lambda n: [gaussian_integral(_equation_100(n, k), _W) for k in _labels(n)],
        truth=lambda n: [_cramer(n, k, _V) for k in _labels(n)],
    ),
    Claim(
        "eq22",
        "101",
        "S = −(exp(−(log x)²/(2|log q|) − log x)/√(2π|log q|)) ∮ (du/(2πi)) x^(−τm) "
        "q^((τm + 1)²/2) (1/(u(u − e^(iw)))) Π_j (e^(iw) − μ_j)/(u − μ_j), where "
        "m = log u/(τ log q) + 1",
        domain=_ANY_Q.at(N=(1, 2, 3)),
        against="the sum that defines S",
        printed=_equation_101,
        truth=lambda n: sum(xi(k, x) * _interpolant(n, k) for k in _labels(n)),
    ),
    Claim(
        "kernel",
        "102",
        "K_N(x, y) = (1/(2π|log q| x)) ∮ (du/(2πi)) ∫ dw exp(−((w + i log(x/q^(τ+1)))² + "
        "(log u − log(y/q^(τ+1)))²)/(2|log q|)) (e^(iw)/(u(e^(iw) − u))) "
        "Π_j (e^(iw) − q^(−jτ))/(u − q^(−jτ))",
        domain=_ANY_Q.at(N=(1, 2, 3)),
        against=f"Σ_k ξ_k(y) det g_k(x)/det g, from {_CRAMER}",
        printed=_equation_102,
        truth=lambda n: sum(xi(k, _Y) * _cramer(n, k, x) for k in _labels(n)),
    ),
    Claim(
        "telescoping",
        "below 102",
        "(1/(e^(iw) − u)) Π_j (e^(iw) − μ_j)/(u − μ_j) = 1/(e^(iw) − u) + "
        "Σ_{n<N} Π_{j≤n} (e^(iw) − μ_j)/Π_{j≤n+1} (u − μ_j)",
        domain=Domain("any μ_j").at(N=(1, 2, 3, 4)),
        against="its left side",
        reading="the product whose upper limit is left blank runs to n",
        printed=_telescoped,
        truth=lambda n: sp.prod((w - pole) / (_U - pole) for pole in xs(n)) / (w - _U),
    ),
    Claim(
        "kernel_diagonal",
        "below 102",
        "the diagonal of (102) is equivalent to (96)",
        domain=_ANY_Q.at(N=(1, 2)),
        against="N times (96)",
        reading="with (97) corrected",
        printed=lambda n: _equation_102(n).xreplace({_Y: x}),
        truth=lambda n: n * equation_96(n, x, TAU, KAPPA, corrected_power),
    ),
    Claim(
        "kernel_in_x",
        "103",
        "K_N^(x)(x, y; θ) = (N t_f/(2πθx)) ∫ dw ∮ (du/(2πi)) exp(−(N t_f/(2θ)) ((w + i log x + "
        "i(θ + 1)/(N t_f))² + (log u − log y − (θ + 1)/(N t_f))²)) (e^(iw)/(u(e^(iw) − u))) "
        "Π_j (e^(iw) − e^(j/(N t_f)))/(u − e^(j/(N t_f)))",
        domain=CHAMBER.at(N=(1, 2)),
        against=_JOINT,
        printed=_equation_103,
        through=lambda kernel, n: (
            jacobian(n) * in_positions(_correlation(kernel, (x, _Y), xs(n)), n)
        ),
        truth=flat_law,
    ),
    Claim(
        "kernel_in_lambda",
        "104",
        "K_N^(λ)(ξ, λ; t) = (N t_f/(2πt)) ∫ dw ∮ (du/(2πi)) exp(−(N t_f (t_f − t)/(2t)) "
        "((w + i(ξ + 1/N)/(t_f − t))² + (log u − (λ + 1/N)/(t_f − t))²)) (e^(iw)/(u(e^(iw) − u))) "
        "Π_j (e^(iw) − e^(j/(N t_f)))/(u − e^(j/(N t_f)))",
        domain=CHAMBER.at(N=(1, 2)),
        against=_JOINT,
        printed=_equation_104,
        through=lambda kernel, n: _correlation(kernel, (_S, lam), positions(n)),
        truth=flat_law,
    ),
    Claim(
        "density_from_kernel",
        "below 104",
        "ρ_N^(λ)(λ; t) = K_N^(λ)(λ, λ; t)/N",
        domain=FINITE_N.at(theta=exact("2")),
        against=EXACT_DENSITY,
        printed=_diagonal,
        truth=numeric.finite_density,
    ),
]
