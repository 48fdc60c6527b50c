"""Representatives for the zeta and polygamma functions, polylogarithms and Bernoulli's numbers."""

import sympy as sp
from sympy import I, bernoulli, factorial, pi, polygamma, polylog, zeta

from vbbsym.checking.prove.genericity import is_count, is_generic
from vbbsym.checking.prove.polar import polar
from vbbsym.checking.prove.region import Region
from vbbsym.checking.prove.sign_sets import NONNEGATIVE
from vbbsym.checking.prove.smoothness import avoids_cut
from vbbsym.checking.prove.special import Rules, steps, whole_part

_HALF = sp.S.Half
_MOST_PARTS = 12  # into which a series is dissected


def _is_backward(z: sp.Expr) -> bool:
    """One of z and c - z is, unless z is rational."""
    return bool(sp.expand_mul(z).as_coeff_Add()[1].could_extract_minus_sign())


def cotangent_term(n: sp.Expr, z: sp.Expr) -> sp.Expr:
    """(-1)**n * polygamma(n, 1 - z) - polygamma(n, z)."""
    u = sp.Dummy()
    return pi * sp.cot(pi * u).diff(u, n).subs(u, z)


def _polygamma(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, (shift, z) = node.args[0], whole_part(node.args[1], region)
    if not is_count(n, region):
        return None
    if not n.is_Integer and region.is_positive(n) and region.is_positive(node.args[1]):
        return (-1) ** (n + 1) * factorial(n) * zeta(n + 1, node.args[1])
    if z.is_Rational and z != 0 and n.is_Integer and (value := _at_fraction(n, z)) is not None:
        return value + (-1) ** n * factorial(n) * steps(lambda u: u ** (-n - 1), z, shift)
    if shift == 1:
        return None
    jumps = steps(lambda u: u ** (-n - 1), z + 1, shift - 1)
    return polygamma(n, z + 1) + (-1) ** n * factorial(n) * jumps


def _at_fraction(n: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    """For 0 < z < 1: Gauss's theorem, and what reflection and multiplication give."""
    q = z.q
    if n == 0:
        waves = (
            sp.cos(2 * pi * j * z) * sp.log(sp.sin(pi * j / q)) for j in range(1, (q + 1) // 2)
        )
        value = -sp.EulerGamma - sp.log(2 * q) - pi / 2 * sp.cot(pi * z) + 2 * sp.Add(*waves)
        return value if q <= 2 * _MOST_PARTS else None
    at_one = (-1) ** (n + 1) * factorial(n) * zeta(n + 1)
    if q == 2:
        return (2 ** (n + 1) - 1) * at_one
    if z > _HALF:
        return (-1) ** n * polygamma(n, 1 - z) - cotangent_term(n, z)
    if q % 4 == 2:
        return 2 ** (n + 1) * polygamma(n, 2 * z) - polygamma(n, z + _HALF)
    if n.is_even and q in (3, 4):
        both = (q ** (n + 1) - (1 if q == 3 else 2 ** (n + 1))) * at_one
        return (both - cotangent_term(n, z)) / 2
    return pi**2 + 8 * sp.Catalan if (n, q) == (1, 4) else None


def _harmonic(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, order = (*node.args, sp.S.One)[:2]
    if order == 1:
        return polygamma(0, n + 1) + sp.EulerGamma
    return zeta(order) - zeta(order, n + 1)


def _zeta(node: sp.Expr, region: Region) -> sp.Expr | None:
    if len(node.args) == 1:
        t = 1 - node.args[0]
        if _is_backward(node.args[0]) and (region.is_positive(t - 1) or is_generic(t, region)):
            return 2 * (2 * pi) ** -t * sp.cos(pi * t / 2) * sp.gamma(t) * zeta(t)
        return None
    s, a = node.args
    if s.is_Integer and s > 1:
        return (-1) ** s * polygamma(s - 1, a) / factorial(s - 1)
    if is_count(-s, region) and region.is_positive(a):
        return -bernoulli(1 - s, a) / (1 - s)
    shift, z = whole_part(a, region)
    if not region.is_positive(a):
        return None
    if z.is_Rational and z > _HALF and z.q in (3, 4) and shift == 0:
        return (z.q**s - (1 if z.q == 3 else 2**s)) * zeta(s) - zeta(s, 1 - z)
    if a == _HALF:
        return (2**s - 1) * zeta(s)
    if not region.is_positive(z):
        shift, z = shift - 1, z + 1
    if shift == 0 or not region.is_positive(z):
        return None
    return zeta(s, z) - steps(lambda u: u**-s, z, shift)


def _eta(node: sp.Expr, region: Region) -> sp.Expr | None:
    s, *others = node.args
    return None if others else (1 - 2 ** (1 - s)) * zeta(s)


def _bernoulli(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, x = (*node.args, sp.S.One)[:2]
    if not is_count(n, region):
        return None
    if len(node.args) == 1:
        return -n * zeta(1 - n) if region.is_positive(n - 1) else None
    if _is_backward(x):
        return (-1) ** n * bernoulli(n, 1 - x)
    shift, z = whole_part(x, region)
    if z == 0:
        shift, z = shift - 1, z + 1
    if shift == 0:
        return (2 ** (1 - n) - 1) * bernoulli(n) if z == _HALF else None
    return (
        bernoulli(n, z) + n * steps(lambda u: u ** (n - 1), z, shift)
        if z.free_symbols or region.is_positive(n)
        else None
    )


def _euler(node: sp.Expr, region: Region) -> sp.Expr | None:
    n, x = (*node.args, _HALF)[:2]
    if not is_count(n, region):
        return None
    halves = bernoulli(n + 1, (x + 1) / 2) - bernoulli(n + 1, x / 2)
    return 2 ** (n + 1) / (n + 1) * halves * (2**n if len(node.args) == 1 else 1)


def _turns(z: sp.Expr, region: Region) -> sp.Expr | None:
    """t, if z = exp(2*pi*i*t)."""
    form = polar(z, region)
    if form is None or not region.vanishes(form[0] - 1):
        return None
    return sp.expand_mul(form[1] / (2 * pi))


def lerch(z: sp.Expr, s: sp.Expr, a: sp.Expr, region: Region) -> sp.Expr:
    """The sum of z**k/(k + a)**s; without the infinite part of the harmonic series."""
    turns = _turns(z, region) if z.is_number else None
    if turns is None or not turns.is_Rational or turns.q > _MOST_PARTS:
        return sp.lerchphi(z, s, a)
    d = turns.q
    parts = (-polygamma(0, (a + j) / d) if s == 1 else zeta(s, (a + j) / d) for j in range(d))
    return sp.Add(*(z**j * part for j, part in enumerate(parts))) * d**-s


def is_in_disc(z: sp.Expr, region: Region, signs: frozenset[int] = NONNEGATIVE) -> bool:
    """Whether 1 - |z|**2 has these signs."""
    return region.has_signs(region.normal(1 - z * sp.conjugate(z, evaluate=False)), signs)


def _lerch(node: sp.Expr, region: Region) -> sp.Expr | None:
    z, s, a = node.args
    is_whole = s.is_Integer and s > 0
    if not (is_whole or region.is_positive(a)) or (z == 1 and not region.is_positive(s - 1)):
        return None
    if not isinstance(value := lerch(z, s, a, region), sp.lerchphi):
        return value
    shift, b = whole_part(a, region)
    if b == 0:
        shift, b = shift - 1, b + 1
    if shift and (is_whole or region.is_positive(b)):
        return (sp.lerchphi(z, s, b) - steps(lambda u: z ** (u - b) * u**-s, b, shift)) / z**shift
    if not (avoids_cut(1 - z, region) or is_in_disc(z, region)):
        return None
    if a == 1:
        return polylog(s, z) / z
    if shift or not (is_whole and b.is_Rational and b.q <= _MOST_PARTS):
        return None
    size, angle = polar(z, region) or (z, 0)
    roots = [
        size ** sp.Rational(1, b.q) * sp.exp(I * (angle + 2 * pi * j) / b.q) for j in range(b.q)
    ]
    return b.q ** (s - 1) * sp.Add(*(polylog(s, root) / root**b.p for root in roots))


def _polylog(node: sp.Expr, region: Region) -> sp.Expr | None:
    s, z = node.args
    if s == 1:
        return -sp.log(1 - z)
    if s.is_Integer and s < 1:
        u = sp.Dummy()
        value = u / (1 - u)
        for _ in range(-s):
            value = sp.cancel(u * value.diff(u))
        return value.subs(u, z)
    if z.is_number and not isinstance(value := lerch(z, s, sp.S.One, region), sp.lerchphi):
        return z * value if s.is_Integer or not region.vanishes(z - 1) else None
    if not s.is_Integer:
        is_odd = z.could_extract_minus_sign() and is_in_disc(z, region)
        return 2 ** (1 - s) * polylog(s, z**2) - polylog(s, -z) if is_odd else None
    turns = _turns(z, region)
    if turns is None or not _is_backward(turns):
        return None
    for t in (turns + j for j in range(-2, 4)):  # Jonquiere's relation
        if region.has_signs(t, NONNEGATIVE) and region.has_signs(1 - t, NONNEGATIVE):
            mirror = polylog(s, sp.exp(sp.expand_mul(-2 * pi * I * turns)))
            return -((2 * pi * I) ** s) / factorial(s) * bernoulli(s, t) - (-1) ** s * mirror
    return None


RULES: Rules = {
    polygamma: _polygamma,
    sp.harmonic: _harmonic,
    zeta: _zeta,
    sp.dirichlet_eta: _eta,
    bernoulli: _bernoulli,
    sp.euler: _euler,
    sp.lerchphi: _lerch,
    polylog: _polylog,
}
