"""All roots of a real quadratic, cubic or quartic, by radicals.

The caller says how many roots are real. Square roots are then taken of positive quantities only,
and cube roots are real or of points off the cut. So each formula is continuous in the
coefficients for as long as that count holds, and follows one root without jumping to another.
"""

import sympy as sp

_Z = sp.Dummy("z")
_UNITY = (sp.S.One, (-1 + sp.sqrt(3) * sp.I) / 2, (-1 - sp.sqrt(3) * sp.I) / 2)


def depress(polynomial: sp.Poly) -> tuple[sp.Expr, list[sp.Expr]]:
    """The mean m of the roots, and [p, q, ...] of z**n + p z**(n-2) + q z**(n-3) + ... about it."""
    monic = polynomial.monic()
    mean = sp.expand(-monic.all_coeffs()[1] / monic.degree())
    return mean, [sp.expand(c) for c in monic.shift(mean).all_coeffs()[2:]]


def real_cbrt(value: sp.Expr) -> sp.Expr:
    """The real cube root. SymPy's own, the principal one, is complex for negative numbers."""
    return sp.sign(value, evaluate=False) * sp.cbrt(sp.Abs(value, evaluate=False))


def viete_root(p: sp.Expr, q: sp.Expr, root_discriminant: sp.Expr, turn: int = 0) -> sp.Expr:
    """One of the three real roots of z**3 + p z + q: Cardano's formula in polar form.

    The largest has ``turn`` = 0.
    """
    angle = sp.atan2(root_discriminant / sp.sqrt(27), -q) + 2 * sp.pi * turn
    return 2 * sp.sqrt(-p / 3) * sp.cos(angle / 3)


def roots(polynomial: sp.Poly, real_count: int) -> list[sp.Expr]:
    """The roots of ``polynomial``, of which ``real_count`` are real."""
    mean, coefficients = depress(polynomial)
    formula = {2: _quadratic, 3: _cardano, 4: _ferrari}[polynomial.degree()]
    return [mean + root for root in formula(coefficients, real_count)]


def _square_roots(value: sp.Expr, positive: bool) -> list[sp.Expr]:
    root = sp.sqrt(value) if positive else sp.I * sp.sqrt(-value)
    return [root, -root]


def _quadratic(coefficients: list[sp.Expr], real_count: int) -> list[sp.Expr]:
    return _square_roots(sp.together(-coefficients[0]), real_count == 2)


def _cardano(coefficients: list[sp.Expr], real_count: int) -> list[sp.Expr]:
    """The roots of z**3 + p z + q. The first is the largest real one."""
    p, q = coefficients
    radicand = sp.factor(q**2 / 4 + p**3 / 27)
    if real_count == 3:
        return [viete_root(p, q, sp.sqrt(-108 * radicand), turn) for turn in range(3)]
    first, second = (real_cbrt(root - q / 2) for root in _square_roots(radicand, True))
    return [_UNITY[k] * first + _UNITY[-k] * second for k in range(3)]


def _ferrari(coefficients: list[sp.Expr], real_count: int) -> list[sp.Expr]:
    """The roots of z**4 + p z**2 + q z + r, in two pairs whose sums are s and -s.

    Unless two roots are real and two are not, continuity needs q to keep its sign.
    """
    p, q, r = coefficients
    cofactor = (_Z + p) ** 2 - 4 * r
    square = roots(sp.Poly(_Z * cofactor - q**2, _Z), 1 if real_count == 2 else 3)[0]
    s = -sp.sign(q, evaluate=False) * sp.sqrt(square)
    split = 2 * sp.sqrt(cofactor.subs(_Z, square))  # this is -2q/s, but finite where s = 0
    wide = _square_roots(-2 * p - square + split, real_count >= 2)
    narrow = _square_roots(-2 * p - square - split, real_count == 4)
    return [(s + root) / 2 for root in wide] + [(root - s) / 2 for root in narrow]
