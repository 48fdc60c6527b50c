"""SymPy's functions in Arb, with SymPy's conventions at cuts, poles and jumps."""

import math
from collections.abc import Callable
from functools import reduce

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpz

from vbbsym.checking.refute.values import (
    Imprecise,
    Unavailable,
    Undefined,
    Value,
    is_exact,
    is_nonzero,
    magnitude,
    real,
    sign,
    to_sympy,
    whole,
    widened,
)

ZERO, ONE = fmpq(0), fmpq(1)
_EXACT_BITS = 100_000  # past this size a power is a ball
_EXACT_TERMS = 3000  # and past this many factors, so is a factorial
_EXACT_FRACTIONS = 400  # or a rising factorial of a fraction
_LARGEST_ORDER = 12  # as a power of 2. Arb cannot be interrupted, and is slow at larger orders


def power(base: Value, exponent: Value) -> Value:
    """The principal power, with 0**0 = 1."""
    n = whole(exponent)
    if is_exact(base):
        if base == 0 and n is None:
            if sign(acb(acb(exponent).real)) > 0:
                return ZERO
            raise Undefined
        if n is not None and abs(base) == 1:
            return base ** (n % 2)
        if n is not None and abs(n) * base.height_bits() < _EXACT_BITS:
            return base**n
        if is_exact(exponent) and base > 0 and 1 < exponent.q < 64:
            root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
            if root ** int(exponent.q) == base:
                return power(root, fmpq(exponent.p))
    if n is None and is_exact(exponent) and exponent.q == 2:
        return acb(base).sqrt() ** exponent.p  # keeps the root of a negative number imaginary
    return acb(base) ** (acb(exponent) if n is None else fmpz(n))


def _method(name: str) -> Callable[[Value], acb]:
    method = getattr(acb, name)
    return lambda z: method(acb(z))


def _of_reciprocal(name: str, at_zero: Callable[[], acb] | None = None) -> Callable[[Value], acb]:
    method = _method(name)
    return lambda z: at_zero() if at_zero and whole(z) == 0 else method(1 / z)


def moderate(*values: Value) -> list[acb]:
    """The values as balls, unless one is so large that Arb would be slow."""
    if any((magnitude(value) or 0) > _LARGEST_ORDER for value in values):
        raise Unavailable
    return [acb(value) for value in values]


def _with_orders(name: str) -> Callable[..., acb]:
    """f(orders..., z), which Arb spells z.f(orders...)."""
    method = getattr(acb, name)
    return lambda *values: method(acb(values[-1]), *moderate(*values[:-1]))


def _polynomial(name: str, whole_orders: int = 1) -> Callable[..., acb]:
    """A family that SymPy and Arb continue differently, or not at all, to other degrees."""
    general = _with_orders(name)

    def member(*values: Value) -> acb:
        orders = [whole(value) for value in values[:whole_orders]]
        if None in orders:
            raise Unavailable
        if sign(values[0]) < 0:
            raise Undefined
        return general(*values)

    return member


def _floor(z: Value) -> Value:
    if is_exact(z):
        return fmpq(z.floor())
    if (magnitude(z) or 0) > ctx.prec:
        raise Imprecise
    parts = [part.floor().unique_fmpz() for part in (z.real, z.imag)]
    if any(part is None for part in parts):
        raise Imprecise
    return acb(*parts) if parts[1] else fmpq(parts[0])


def _sign(z: Value) -> Value:
    return fmpq(sign(z)) if is_exact(z) or z.imag.is_zero() else z.sgn()


def _arg(z: Value) -> acb:
    if whole(z) == 0:
        raise Undefined
    return acb(acb(z).arg())


def _atan2(y: Value, x: Value) -> acb:
    z = acb(x) + acb(0, 1) * y
    if acb(x).imag.is_zero() and acb(y).imag.is_zero():
        return _arg(z)
    return acb(0, -1) * (z / acb(x * x + y * y).sqrt()).log()


def _larger(a: Value, b: Value) -> Value:
    if is_exact(a) and is_exact(b):
        return max(a, b)
    if is_nonzero(a - b):
        real(a)
        return a if sign(a - b) > 0 else b
    return acb(arb(real(a)).max(arb(real(b))))


def _mod(a: Value, b: Value) -> Value:
    real(a), real(b)
    return a - b * _floor(a / b)


def _delta(a: Value, b: Value) -> Value:
    if is_nonzero(a - b):
        return ZERO
    if whole(a - b) is None:
        raise Imprecise
    return ONE


def _gamma(z: Value) -> Value:
    n = whole(z)
    if n is not None and n <= 0:
        raise Undefined
    return fmpq(fmpz.fac_ui(n - 1)) if n and n < _EXACT_TERMS else acb(z).gamma()


def reciprocal_gamma(z: Value) -> Value:
    """1/gamma, which is zero at the poles of gamma."""
    n = whole(z)
    if n is None:
        return acb(z).rgamma()
    return ZERO if n <= 0 else 1 / _gamma(z)


def _rising(x: Value, k: Value) -> Value:
    n = whole(k)
    if n is not None and n < 0:
        return 1 / _rising(x + n, fmpq(-n))
    if n is not None and n < _EXACT_TERMS:
        if is_exact(x) and x.q == 1 and n * x.height_bits() < _EXACT_BITS:
            return fmpq(x.p.rising(n))
        if is_exact(x) and n < _EXACT_FRACTIONS and n * x.height_bits() < _EXACT_BITS:
            return fmpq(math.prod(x.p + j * x.q for j in range(n)), x.q**n)
        return acb(x).rising(n)
    return _gamma(x + k) * reciprocal_gamma(x)


def _binomial(n: Value, k: Value) -> Value:
    count = whole(k)
    if count is not None and count < 0:
        return ZERO
    if count is not None and count < _EXACT_TERMS:
        return _rising(n - k + 1, k) / _gamma(k + 1)
    return _gamma(n + 1) * reciprocal_gamma(k + 1) * reciprocal_gamma(n - k + 1)


def _zeta(s: Value, a: Value = ONE) -> acb:
    if not (acb(a).real > 0 or whole(s) is not None):  # conventions differ there
        raise Unavailable
    return moderate(s, min(acb(a).real.mid(), arb(0)))[0].zeta(acb(a))


def _polygamma(n: Value, z: Value) -> acb:
    if whole(n) is None or n < 0:
        raise Unavailable
    if n == 0:
        return acb(z).digamma()
    return acb(z).polygamma(*moderate(n, min(acb(z).real.mid(), arb(0)))[:1])


def _harmonic(n: Value, order: Value = ONE) -> Value:
    count = whole(n)
    if count is not None and count < 0:
        raise Undefined
    if count is not None and count < 200:
        return sum((power(fmpq(k), -order) for k in range(1, count + 1)), ZERO)
    if whole(order) == 1:
        return acb(n + 1).digamma() + arb.const_euler()
    return _zeta(order) - _zeta(order, n + 1)


def _fibonacci(n: Value) -> Value:
    count = whole(n)
    if count is not None and 0 <= count < _EXACT_BITS:
        return fmpq(fmpz.fib_ui(count))
    growth = acb((1 + arb(5).sqrt()) / 2) ** n
    return (growth - acb(n).cos_pi() / growth) / arb(5).sqrt()


def _polylog(s: Value, z: Value) -> acb:
    if whole(z) == 1 and acb(s).real > 1:
        return _zeta(s)
    if abs(magnitude(z) or 0) > 400:
        raise Unavailable
    return acb(z).polylog(*moderate(s))


def _lambert(z: Value, branch: Value = ZERO) -> acb:
    if whole(branch) is None:
        raise Undefined
    return acb(z).lambertw(whole(branch))


def _spherical(name: str) -> Callable[[Value, Value], acb]:
    bessel = _with_orders(name)
    return lambda n, z: (acb.pi() / 2).sqrt() / acb(z).sqrt() * bessel(n + fmpq(1, 2), z)


def hypergeometric(upper: list[Value], lower: list[Value], z: Value) -> Value:
    """pFq. A series that stops is summed as it stands, even past a pole of a lower parameter."""
    moderate(*upper, *lower)
    stops = [-n for n in map(whole, upper) if n is not None and n <= 0]
    if stops:
        total = term = ONE
        for k in range(min(stops)):
            term *= z * math.prod(a + k for a in upper) / math.prod(b + k for b in lower) / (k + 1)
            total += term
        return total
    if len(upper) > len(lower) + 1 or (len(lower) > 1 and (magnitude(z) or 0) > 16):
        raise Unavailable
    if len(upper) == len(lower) + 1 and whole(z) == 1 and acb(sum(lower) - sum(upper)).real <= 0:
        raise Undefined
    if len(upper) == len(lower) + 1 > 2 and not abs(acb(z)) < 0.95:  # Arb only sums the series
        raise Unavailable
    if len(upper) == 2 and len(lower) == 1 and all(map(is_exact, upper + lower)):
        (a, b), (c,) = upper, lower
        gaps = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
        hints = {name: gap.q == 1 for name, gap in gaps.items()}  # a ball cannot show this
        return acb(z).hypgeom_2f1(acb(a), acb(b), acb(c), **hints)
    return acb(z).hypgeom([acb(a) for a in upper], [acb(b) for b in lower])


def by_mpmath(function: Callable[..., sp.Expr], *values: Value) -> Value:
    """A function that Arb lacks. Its radius is only an estimate, from two precisions."""
    moderate(*values)
    if not all(is_exact(v) or v.rel_accuracy_bits() > ctx.prec * 0.8 for v in values):
        raise Imprecise
    try:
        exact = function(*map(to_sympy, values))
        if exact.is_Rational and all(is_exact(v) or v.is_exact() for v in values):
            return fmpq(exact.p, exact.q)
        if exact.has(sp.zoo, sp.nan):
            raise Undefined
        rough, fine = (_from_floats(exact.evalf(ctx.prec // share)) for share in (5, 3))
    except (ArithmeticError, ValueError, TypeError, NotImplementedError):
        raise Unavailable from None
    return widened(fine, 16 * abs(rough - fine) + abs(fine) * arb(2) ** -(ctx.prec // 2))


def _from_floats(number: sp.Expr) -> acb:
    parts = number.as_real_imag()
    # Fewer bits than were asked for mean that evalf lost them, or fell back on doubles.
    if not all(part == 0 or (part.is_Float and part._prec > ctx.prec // 2) for part in parts):
        raise Unavailable
    return acb(*(fmpq(*map(int, sp.Rational(part).as_numer_denom())) for part in parts))


CONSTANTS: dict[sp.Basic, Callable[[], acb]] = {
    sp.I: lambda: acb(0, 1),
    sp.pi: acb.pi,
    sp.E: lambda: acb(arb.const_e()),
    sp.EulerGamma: lambda: acb(arb.const_euler()),
    sp.Catalan: lambda: acb(arb.const_catalan()),
    sp.GoldenRatio: lambda: (1 + acb(5).sqrt()) / 2,
}

_SAME_NAME = (
    "exp log sin cos tan cot sec csc sinc sinh cosh tanh coth sech csch "
    "asin acos atan asinh acosh atanh erf erfc erfi li"
)
FUNCTIONS: dict[type, Callable[..., Value]] = {
    **{getattr(sp, name): _method(name) for name in _SAME_NAME.split()},
    **{getattr(sp, name): _method(name.lower()) for name in ("Ei", "Si", "Ci", "Shi", "Chi")},
    **{getattr(sp, f"bessel{kind}"): _with_orders(f"bessel_{kind}") for kind in "jyik"},
    sp.Pow: power,
    sp.acot: _of_reciprocal("atan", lambda: acb.pi() / 2),
    sp.acoth: _of_reciprocal("atanh", lambda: acb(0, 1) * acb.pi() / 2),
    sp.asec: _of_reciprocal("acos"),
    sp.acsc: _of_reciprocal("asin"),
    sp.asech: _of_reciprocal("acosh"),
    sp.acsch: _of_reciprocal("asinh"),
    sp.atan2: _atan2,
    sp.LambertW: _lambert,
    sp.Abs: lambda z: abs(z) if is_exact(z) else acb(abs(z)),
    sp.re: lambda z: z if is_exact(z) else acb(z.real),
    sp.im: lambda z: ZERO if is_exact(z) else acb(z.imag),
    sp.conjugate: lambda z: z if is_exact(z) else z.conjugate(),
    sp.arg: _arg,
    sp.sign: _sign,
    sp.floor: _floor,
    sp.ceiling: lambda z: -_floor(-z),
    sp.frac: lambda z: z - _floor(z),
    sp.Mod: _mod,
    sp.Max: lambda *values: reduce(_larger, values),
    sp.Min: lambda *values: -reduce(_larger, [-value for value in values]),
    sp.Heaviside: lambda x, at_zero=ONE / 2: (ZERO, at_zero, ONE)[sign(x) + 1],
    sp.KroneckerDelta: _delta,
    sp.gamma: _gamma,
    sp.factorial: lambda n: _gamma(n + 1),
    sp.loggamma: _method("lgamma"),
    sp.beta: lambda a, b: _gamma(a) * _gamma(b) * reciprocal_gamma(a + b),
    sp.binomial: _binomial,
    sp.catalan: lambda n: _gamma(2 * n + 1) / _gamma(n + 1) / _gamma(n + 2),
    sp.RisingFactorial: _rising,
    sp.FallingFactorial: lambda x, k: _rising(x - k + 1, k),
    sp.polygamma: _polygamma,
    sp.harmonic: _harmonic,
    sp.fibonacci: _fibonacci,
    sp.lucas: lambda n: _fibonacci(n - 1) + _fibonacci(n + 1),
    sp.zeta: _zeta,
    sp.polylog: _polylog,
    sp.lowergamma: _with_orders("gamma_lower"),
    sp.uppergamma: _with_orders("gamma_upper"),
    sp.expint: _with_orders("expint"),
    sp.fresnels: _method("fresnel_s"),
    sp.fresnelc: _method("fresnel_c"),
    sp.airyai: _method("airy_ai"),
    sp.airybi: _method("airy_bi"),
    sp.airyaiprime: lambda z: acb(z).airy_ai(derivative=1),
    sp.airybiprime: lambda z: acb(z).airy_bi(derivative=1),
    sp.jn: _spherical("bessel_j"),
    sp.yn: _spherical("bessel_y"),
    sp.elliptic_k: _method("elliptic_k"),
    sp.elliptic_e: _method("elliptic_e"),
    sp.legendre: _with_orders("legendre_p"),
    sp.assoc_legendre: _polynomial("legendre_p", whole_orders=2),
    sp.chebyshevt: _with_orders("chebyshev_t"),
    sp.chebyshevu: _with_orders("chebyshev_u"),
    sp.hermite: _polynomial("hermite_h"),
    sp.laguerre: lambda n, z: hypergeometric([-n], [ONE], z),
    sp.assoc_laguerre: _polynomial("laguerre_l"),
    sp.gegenbauer: _polynomial("gegenbauer_c"),
    sp.jacobi: _polynomial("jacobi_p"),
}
# With a second argument these are other functions.
ONE_ARGUMENT_ONLY = (sp.elliptic_e, sp.fibonacci, sp.log)
