"""How special functions, sums and products are brought to a few representatives."""

from collections.abc import Callable

import sympy as sp
from sympy import gamma, pi
from sympy.codegen import cfunctions

from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE, ZERO

_LONGEST_SHIFT = 200
_MOST_TERMS = 2000
_HALF = sp.S.Half

_DEFINITIONS: dict[type, Callable[..., sp.Expr]] = {
    sp.factorial: lambda n: gamma(n + 1),
    sp.beta: lambda a, b: gamma(a) * gamma(b) / gamma(a + b),
    sp.catalan: lambda n: gamma(2 * n + 1) / gamma(n + 1) / gamma(n + 2),
    sp.FallingFactorial: lambda x, k: sp.rf(x - k + 1, k),
    # Small tails then stay apart from the 1 that would hide them.
    sp.erf: lambda z: 1 - sp.erfc(z),
    sp.erfi: lambda z: -sp.I * (1 - sp.erfc(sp.I * z)),
    sp.lucas: lambda n: sp.GoldenRatio**n + sp.cos(pi * n) / sp.GoldenRatio**n,
    sp.jn: lambda n, z: sp.sqrt(pi / 2) / sp.sqrt(z) * sp.besselj(n + _HALF, z),
    sp.yn: lambda n, z: sp.sqrt(pi / 2) / sp.sqrt(z) * sp.bessely(n + _HALF, z),
    sp.hankel1: lambda n, z: sp.besselj(n, z) + sp.I * sp.bessely(n, z),
    sp.hankel2: lambda n, z: sp.besselj(n, z) - sp.I * sp.bessely(n, z),
    sp.laguerre: lambda n, z: sp.assoc_laguerre(n, 0, z, evaluate=False),
    # These stand in the cancellation-free forms that people check against the plain ones.
    cfunctions.expm1: lambda z: sp.exp(z) - 1,
    cfunctions.log1p: lambda z: sp.log(1 + z),
    cfunctions.exp2: lambda z: 2**z,
    cfunctions.log2: lambda z: sp.log(z, 2),
    cfunctions.log10: lambda z: sp.log(z, 10),
    cfunctions.hypot: lambda a, b: sp.sqrt(a**2 + b**2),
}

# f(n + 1) = a*f(n) + b*f(n - 1), as (a, b), where n is the first argument.
_THREE_TERMS: dict[type, Callable[..., tuple]] = {
    sp.besselj: lambda n, z: (2 * n / z, -1),
    sp.bessely: lambda n, z: (2 * n / z, -1),
    sp.besseli: lambda n, z: (-2 * n / z, 1),
    sp.besselk: lambda n, z: (2 * n / z, 1),
    sp.legendre: lambda n, z: ((2 * n + 1) * z / (n + 1), -n / (n + 1)),
    sp.assoc_legendre: lambda n, m, z: ((2 * n + 1) * z / (n - m + 1), -(n + m) / (n - m + 1)),
    sp.hermite: lambda n, z: (2 * z, -2 * n),
    sp.hermite_prob: lambda n, z: (z, -n),
}

_AT_ONE_HALF: dict[type, tuple[Callable, Callable, int]] = {  # orders 1/2 and -1/2, over sqrt(z)
    sp.besselj: (sp.sin, sp.cos, 1),
    sp.bessely: (lambda z: -sp.cos(z), sp.sin, 1),
    sp.besseli: (sp.sinh, sp.cosh, 1),
    sp.besselk: (lambda z: sp.exp(-z), lambda z: sp.exp(-z), -1),
}


def rewritten(node: sp.Expr, region: Region) -> sp.Expr | None:
    """An equal expression that is nearer to normal form, if there is one."""
    kind = type(node)
    if kind in _DEFINITIONS:
        return _DEFINITIONS[kind](*node.args)
    if kind in _THREE_TERMS:
        return _by_recurrence(node, region)
    return _RULES[kind](node, region) if kind in _RULES else None


def whole_part(expr: sp.Expr, region: Region) -> tuple[int, sp.Expr]:
    """(m, rest), where m is the floor of the rational term of ``expr``."""
    normal = region.normal(expr)
    above, below = normal.as_numer_denom()
    if below.free_symbols and above.is_polynomial() and below.is_polynomial():
        constant = sp.div(above, below)[0].as_coeff_Add()[0]
    else:
        constant = normal.as_coeff_Add()[0]
    shift = int(sp.floor(constant))
    return (shift, normal - shift) if abs(shift) <= _LONGEST_SHIFT else (0, normal)


def _gamma(node: sp.Expr, region: Region) -> sp.Expr | None:
    """The representative is gamma(z + 1) with z's rational term in [0, 1), like n!."""
    shift, z = whole_part(node.args[0], region)
    if z.is_Rational and z.q > 2:
        if z > _HALF:
            return pi / sp.sin(pi * z) / gamma(1 - z) * sp.rf(z, shift)
        if z.q % 4 == 2:
            return (
                2 ** (1 - 2 * z) * sp.sqrt(pi) * gamma(2 * z) / gamma(z + _HALF) * sp.rf(z, shift)
            )
    return None if shift == 1 else gamma(z + 1) * sp.rf(z + 1, shift - 1)


def avoids_poles(z: sp.Expr, region: Region) -> bool:
    """Whether gamma(z) is finite, but for points that a continuous variable can step round."""
    fraction = sp.expand_mul(z).as_coeff_Add()
    never_whole = not fraction[0].is_integer and (fraction[1].is_integer or fraction[1] == 0)
    return bool(never_whole) or region.is_generic(z) or region.is_positive(z)


def _rising(node: sp.Expr, region: Region) -> sp.Expr | None:
    x, k = node.args
    if avoids_poles(x, region):
        return gamma(x + k) / gamma(x)
    if k.is_integer and region.is_positive(1 - x):
        return (-1) ** k * gamma(1 - x) / gamma(1 - x - k)
    return None


def _binomial(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, k = node.args
    if k.is_Integer and 0 <= k <= _LONGEST_SHIFT:
        return sp.Mul(*(n - j for j in range(k))) / sp.factorial(k)
    if avoids_poles(n + 1, region):
        return gamma(n + 1) / (gamma(k + 1) * gamma(n - k + 1))
    if k.is_integer and region.is_positive(-n) and region.has_signs(k, NONNEGATIVE):
        return (-1) ** k * sp.binomial(k - n - 1, k)
    return None


def _double_factorial(node: sp.Expr, region: Region) -> sp.Expr | None:
    (n,) = node.args
    if n.is_even is None:
        return None
    return 2 ** (n / 2) * gamma(n / 2 + 1) * (1 if n.is_even else sp.sqrt(2 / pi))


def _by_recurrence(node: sp.Expr, region: Region) -> sp.Expr | None:
    """A family's representatives have the orders n and n - 1, with n's rational term in [0, 1)."""
    kind, (order, *rest) = type(node), node.args
    shift, n = whole_part(order, region)
    if kind is sp.besselk and n.as_coeff_Add()[1].could_extract_minus_sign():
        return kind(-order, *rest)
    if n == 0 and shift == 1:  # SymPy turns the order -1 back into 1
        return None
    if shift in (0, -1):
        if kind in _AT_ONE_HALF and n == _HALF:
            *shapes, way = _AT_ONE_HALF[kind]
            return sp.sqrt((2 / pi) ** way) / sp.sqrt(rest[0]) * shapes[-shift](rest[0])
        return None
    way = 1 if shift > 0 else -1
    near, far = (kind(n + shift - way * j, *rest) for j in (1, 2))
    a, b = _THREE_TERMS[kind](n + shift - way, *rest)
    return a * near + b * far if way > 0 else (far - a * near) / b


def _chebyshev(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, z = node.args
    angle = sp.acos(z)
    if n.is_integer and isinstance(z, sp.cos | sp.cosh):  # then any angle with this cosine will do
        angle = z.args[0] * (1 if isinstance(z, sp.cos) else sp.I)
    if isinstance(node, sp.chebyshevt):
        return sp.cos(n * angle)
    return (
        sp.sin((n + 1) * angle) / sp.sin(angle)
        if region.is_generic(z.args[0] if isinstance(z, sp.cos | sp.cosh) else z)
        else None
    )


def _lambert(node: sp.Expr, region: Region) -> sp.Expr | None:
    """W(y*exp(y)) = y for y >= -1."""
    z, *branch = node.args
    guesses = [call.exp for call in z.atoms(sp.exp)] + list(z.atoms(sp.log))
    for y in guesses if not branch else []:
        if region.has_signs(y + 1, NONNEGATIVE) and region.vanishes(z - y * sp.exp(y)):
            return y
    return None


def _steps(term: Callable[[sp.Expr], sp.Expr], start: sp.Expr, count: int) -> sp.Expr:
    """term(start) + ... + term(start + count - 1), continued to negative counts."""
    if count < 0:
        return -_steps(term, start + count, -count)
    return sp.Add(*(term(start + j) for j in range(count)))


def _polygamma(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, (shift, z) = node.args[0], whole_part(node.args[1], region)
    if not (n.is_Integer and n >= 0):
        return None
    if z.is_Rational and n == 0:
        return None if (value := sp.expand_func(node)) == node else value
    if shift == 1:
        return None
    jumps = _steps(lambda u: u ** (-n - 1), z + 1, shift - 1)
    return sp.polygamma(n, z + 1) + (-1) ** n * sp.factorial(n) * jumps


def _harmonic(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, order = (*node.args, sp.S.One)[:2]
    if order == 1:
        return sp.polygamma(0, n + 1) + sp.EulerGamma
    return sp.zeta(order) - sp.zeta(order, n + 1)


def _zeta(node: sp.Expr, region: Region) -> sp.Expr | None:
    if len(node.args) == 1:
        return None
    s, a = node.args
    if s.is_Integer and s > 1:
        return (-1) ** s * sp.polygamma(s - 1, a) / sp.factorial(s - 1)
    if a == _HALF:
        return (2**s - 1) * sp.zeta(s)
    shift, z = whole_part(a, region)
    if shift == 0 or not (region.is_positive(z) and region.is_positive(a)):
        return None
    return sp.zeta(s, z) - _steps(lambda u: u**-s, z, shift)


def _loggamma(node: sp.Expr, region: Region) -> sp.Expr | None:
    (z,) = node.args
    if region.is_positive(z):
        return sp.log(gamma(z))
    shift, z = whole_part(z, region)
    return sp.loggamma(z) + _steps(sp.log, z, shift) if shift else None


def _upper_gamma(node: sp.Expr, region: Region) -> sp.Expr | None:
    (shift, s), z = whole_part(node.args[0], region), node.args[1]
    if shift <= 0 or s == 0:
        return None
    s += shift - 1
    return s * sp.uppergamma(s, z) + z**s * sp.exp(-z)


def _lower_gamma(node: sp.Expr, region: Region) -> sp.Expr | None:
    s, z = node.args
    return gamma(s) - sp.uppergamma(s, z)


def _polylog(node: sp.Expr, region: Region) -> sp.Expr | None:
    s, z = node.args
    if s == 1:
        return -sp.log(1 - z)
    return sp.expand_func(node) if s.is_Integer and s < 1 else None


def _fibonacci(node: sp.Expr, region: Region) -> sp.Expr | None:
    if len(node.args) > 1:
        return None
    growth = sp.GoldenRatio ** node.args[0]
    return (growth - sp.cos(pi * node.args[0]) / growth) / sp.sqrt(5)


def _as_hypergeometric(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, *parameters, z = node.args
    if not (n.is_integer and region.has_signs(n + 1, NONNEGATIVE)):
        return None
    if isinstance(node, sp.assoc_laguerre):
        (a,) = parameters
        series = sp.hyper([-n], [a + 1], z)
    else:
        a, b = parameters if isinstance(node, sp.jacobi) else [parameters[0] - _HALF] * 2
        series = sp.hyper([-n, n + a + b + 1], [a + 1], (1 - z) / 2)
    if not avoids_poles(a + 1, region):
        return None
    top = 2 * a + 1 if isinstance(node, sp.gegenbauer) else a + 1
    return sp.rf(top, n) / gamma(n + 1) * series


def _bound(node: sp.Expr, region: Region) -> sp.Expr | None:
    """Writes out a definite sum or product; otherwise peels terms off its ends."""
    *inner, (k, low, high) = node.limits
    term = node.func(node.function, *inner) if inner else node.function
    join, undo = (sp.Add, lambda t: -t) if isinstance(node, sp.Sum) else (sp.Mul, lambda t: 1 / t)

    def run(start: sp.Expr, count: int) -> sp.Expr:
        terms = [term.subs(k, start + j) for j in range(min(count, 0), max(count, 0))]
        return join(*terms) if count >= 0 else undo(join(*terms))

    if low.is_infinite or high.is_infinite:
        return _renamed(node)
    length = region.normal(high - low + 1)
    if length.is_Integer:
        return run(low, int(length)) if abs(length) <= _MOST_TERMS else None
    if not term.has_free(k):
        return term * length if isinstance(node, sp.Sum) else term**length
    shift, top = whole_part(high, region)
    if shift and not (ends := run(top + 1, shift)).has(sp.zoo, sp.nan) and ends != 0:
        return join(node.func(term, (k, low, top)), ends)
    return _renamed(node)


def _renamed(node: sp.Expr) -> sp.Expr | None:
    """With standard names for its bound variables, which are known to be whole or real."""
    *inner, (x, *ends) = node.limits
    if len(ends) != 2:
        return None
    depth = len(inner) + sum(
        len(n.limits) for n in node.function.atoms(sp.Sum, sp.Product, sp.Integral)
    )
    if isinstance(node, sp.Integral):
        fact = {"real": True} if all(end.is_extended_real for end in ends) else {}
    else:
        fact = {"integer": True} if any(end.is_integer for end in ends) else {}
    name = sp.Symbol(f"bound {depth}", **fact)
    if name == x or name in node.free_symbols or node.function.has(name):
        return None
    body = node.func(node.function, *inner) if inner else node.function
    return node.func(body.subs(x, name), (name, *ends))


def _integral(node: sp.Expr, region: Region) -> sp.Expr | None:
    _, *ends = node.limits[-1]
    is_bounded = len(ends) == 2 and all(end.is_finite for end in ends)
    if is_bounded and region.signs(ends[1] - ends[0]) == ZERO:
        return sp.S.Zero
    return _renamed(node)


_RULES: dict[type, Callable[[sp.Expr, Region], sp.Expr | None]] = {
    gamma: _gamma,
    sp.RisingFactorial: _rising,
    sp.binomial: _binomial,
    sp.factorial2: _double_factorial,
    sp.polygamma: _polygamma,
    sp.harmonic: _harmonic,
    sp.zeta: _zeta,
    sp.loggamma: _loggamma,
    sp.uppergamma: _upper_gamma,
    sp.lowergamma: _lower_gamma,
    sp.polylog: _polylog,
    sp.fibonacci: _fibonacci,
    sp.assoc_laguerre: _as_hypergeometric,
    sp.gegenbauer: _as_hypergeometric,
    sp.jacobi: _as_hypergeometric,
    sp.chebyshevt: _chebyshev,
    sp.chebyshevu: _chebyshev,
    sp.LambertW: _lambert,
    sp.Sum: _bound,
    sp.Product: _bound,
    sp.Integral: _integral,
}
