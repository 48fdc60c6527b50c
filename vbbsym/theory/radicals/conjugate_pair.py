"""The rightmost complex root of a quadratic, cubic or quartic, in real arithmetic.

As a conjugate pair nears the real axis, the textbook formulas give its imaginary part as the
difference of two close numbers. Here it is the root of the discriminant over the distances to
the other roots, so it keeps every digit that the discriminant has.
"""

from dataclasses import dataclass, field

import sympy as sp

from vbbsym.theory.radicals.cardano import depress, viete_root

Step = tuple[sp.Symbol, sp.Expr]


@dataclass
class ConjugatePair:
    """Named steps that end in the ``real`` and ``imag`` parts of a root."""

    polynomial: sp.Poly
    steps: list[Step] = field(default_factory=list)
    real: sp.Expr = sp.nan
    imag: sp.Expr = sp.nan
    _relations: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)

    def let(self, name: str, value: sp.Expr) -> sp.Symbol:
        symbol = sp.Symbol(name, real=True)
        self.steps.append((symbol, value))
        return symbol

    def let_root(self, name: str, equation: sp.Poly, value: sp.Expr) -> sp.Symbol:
        """Name ``value``, an irrational root of ``equation``."""
        symbol = self.let(name, value)
        self._relations[symbol] = equation.as_expr(symbol)
        return symbol

    def let_radical(self, name: str, radicand: sp.Expr, order: int = 2) -> sp.Symbol:
        """Name the real root of ``radicand``, which must not be negative if ``order`` is even."""
        z = sp.Dummy()
        return self.let_root(name, sp.Poly(z**order - radicand, z), sp.real_root(radicand, order))

    def spelled_out(self, expression: sp.Expr) -> sp.Expr:
        """``expression`` with each name replaced by its value."""
        for symbol, value in reversed(self.steps):
            expression = expression.xreplace({symbol: value})
        return expression

    def residual(self, discriminant: sp.Symbol) -> sp.Expr:
        """The remainder of the polynomial by (z - real)**2 + imag**2, reduced exactly."""
        z = self.polynomial.gen
        centre, height = sp.Dummy(), sp.Dummy()
        remainder = sp.rem(self.polynomial.as_expr(), (z - centre) ** 2 + height**2, z)
        given = (discriminant, pair_discriminant(self.polynomial))
        steps = [given, *self.steps, (centre, self.real), (height, self.imag)]
        ring = sp.ring([z, *(name for name, _ in steps), *self.polynomial.domain.symbols], sp.QQ)[0]
        left = ring(remainder)
        for name, value in reversed(steps):
            relation = self._relations.get(name, name - value).as_numer_denom()[0]
            left = left.prem(ring(relation), ring(name))
        return left.as_expr()


def pair_discriminant(polynomial: sp.Poly) -> sp.Expr:
    """The discriminant, signed to be positive where at most one root is real."""
    return sp.expand((-1) ** (polynomial.degree() // 2) * polynomial.discriminant())


def conjugate_pair(polynomial: sp.Poly, discriminant: sp.Symbol) -> ConjugatePair:
    """Solve a monic ``polynomial``, given that ``discriminant`` is its ``pair_discriminant``.

    A cubic must have its real root on the left, and a quartic a pair on each side of the
    imaginary axis.
    """
    pair = ConjugatePair(polynomial)
    solve = {2: _quadratic, 3: _cardano, 4: _ferrari}[polynomial.degree()]
    pair.real, pair.imag = solve(pair, pair.let_radical("root_discriminant", discriminant))
    return pair


def _quadratic(pair: ConjugatePair, root_discriminant: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    return depress(pair.polynomial)[0], root_discriminant / 2


def _cardano(pair: ConjugatePair, root_discriminant: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    mean, (p, q) = depress(pair.polynomial)
    root_three = pair.let_radical("root_three", sp.Integer(3))
    large = pair.let_radical("large", q / 2 + root_three * root_discriminant / 18, 3)
    small = pair.let("small", -p / (3 * large))
    # The difference of the two cube roots, from the difference of their cubes.
    return mean + (large + small) / 2, root_discriminant / (6 * (large**2 + small**2 - p / 3))


def _ferrari(pair: ConjugatePair, root_discriminant: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """Split the quartic as (z**2 - sum z + norm) for the right pair times that for the left."""
    _, a, b, c, d = pair.polynomial.all_coeffs()
    z = sp.Dummy()
    resolvent = sp.Poly(z**3 - b * z**2 + (a * c - 4 * d) * z + 4 * b * d - a**2 * d - c**2, z)
    mean, (p, q) = depress(resolvent)
    norms = pair.let_root("norms", resolvent, mean + viete_root(p, q, root_discriminant))
    spread = pair.let_radical("spread", a**2 + 4 * (norms - b))
    right_sum = pair.let("right_sum", (spread - a) / 2)
    left_sum = pair.let("left_sum", (b - norms) / right_sum)
    left_norm = pair.let("left_norm", -(c + left_sum * norms) / spread)
    left_imag = pair.let_radical("left_imag", left_norm - left_sum**2 / 4)
    return right_sum / 2, root_discriminant / (4 * left_imag * resolvent.diff().as_expr(norms))
