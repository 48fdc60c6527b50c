"""What catches a mutant of code whose result is a number or a choice, which no identity can check.

Each function imports what it tests, since the mutation run loads those modules anew for it.
"""

from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

import mpmath
import sympy as sp
from flint import arb, fmpq, fmpz_poly

from vbbsym import reference
from vbbsym.symbols import T, lam, t, t_f, theta, w, x

R = sp.Rational


def _close(found, true):
    assert abs(complex(found) - complex(true)) <= 1e-12 * abs(complex(true)), (found, true)


def roots_of_small_polynomials():
    from vbbsym.theory.radicals import cardano

    tails = [3, -5], [3, 5], [2, 3, 5], [2, -7, 3], [2, 3, 5, 7], [2, 3, 5, -7], [2, -9, -5, 7]
    for tail in tails:
        polynomial = sp.Poly([1, *tail], x)
        found = [complex(root) for root in cardano.roots(polynomial, polynomial.count_roots())]
        for root in map(complex, polynomial.nroots()):
            _close(min(found, key=lambda candidate: abs(candidate - root)), root)


def _radicals_against_the_tracked_root(clock):
    def compare():
        from vbbsym.theory.radicals import closed_form

        form, duration, position = closed_form(clock), R(3, 2), R(1, 3)
        time, at = duration * clock / (1 + clock), {T: sp.exp(-1 / duration).evalf(), t_f: duration}
        edges = reference.edges(time, duration, dps=15)
        for edge, x_edge, true in zip(form.edges, form.x_edges, edges, strict=True):
            _close(edge.xreplace(at), true)
            _close(sp.log(x_edge.xreplace(at)) * (duration - time), true)
        true = reference.density(position, time, duration, dps=15)
        point = sp.exp(position / (duration - time)).evalf()
        _close(form.density.xreplace({**at, lam: position}), true)
        _close(form.x_density.xreplace({**at, x: point}) * point / (duration - time), true)
        if clock == 3:
            return  # Ferrari's root is slow to build, and is chosen as the others are
        green = sp.lambdify([w, T], form.green, "mpmath", docstring_limit=0)
        for point in (-30, -1.25, -0.01, 0.01, 0.5, 1.25, 3, 30, 300):
            true = reference.H(point, time, duration, dps=15)
            _close(green(mpmath.mpf(point), float(at[T])), complex(true.real, -abs(true.imag)))
        assert form.green.subs(w, 0) == 1

    return compare


def _numbers_against_formulas(maker, index, *arguments, **options):
    def compare():
        from vbbsym.moments.tables import kinds

        make = getattr(kinds, maker)
        exact = make(*arguments, **options)[index]
        for duration in (Fraction(2, 3), Fraction(5, 2)):
            at = {t: R(duration) * R(2, 7), t_f: R(duration), theta: R(2, 5)}
            at |= {T: sp.exp(-1 / R(duration)), sp.Symbol("u", positive=True): R(2, 7)}
            found = make(*arguments, **options, theta=Fraction(2, 5), t_f=duration)[index]
            _close(found, exact.xreplace(at).evalf(20))

    return compare


def rounding_against_decimal():
    from vbbsym.moments.closed_forms.values import certified

    for text in [
        "0.25",
        "-0.0625",
        "0.999",
        "-1234.5",
        "1.7e-5",
        "1.3e-6",
        "12.5",
        "99.6",
        "3e40",
        "7",
    ]:
        value = fmpq(*Decimal(text).as_integer_ratio())
        for digits in (1, 2, 3):
            (found,) = certified(lambda value=value: [arb(value)], digits)
            true = Context(digits, ROUND_HALF_UP).create_decimal(text)
            assert Decimal(str(found)) == true and len(found.digits) == digits


def repeated_factors():
    from vbbsym.moments.closed_forms.formula import Polynomial
    from vbbsym.moments.expressions import expression

    coefficient = fmpz_poly([1, 3]) ** 3 * fmpz_poly([1, 1, 5])
    row = Polynomial.reduced([coefficient], 1, duration=0, growth=0)
    _close(expression(row).subs(theta, 2), int(coefficient(2)))


def _committed_kernels(name):
    def compare():
        from vbbsym.theory import emit

        assert not emit.generate([name])[0].difference()

    return compare


_TABLES = [
    ("moment_table", 3, 3, {}),
    ("moment_table", 3, 3, {"n": 4}),
    ("moment_table", 5, 5, {"space": "lambda"}),
    ("moment_table", 4, 4, {"space": "lambda", "n": 4}),
    ("covariance_table", (2, 3), 3, {}),
    ("covariance_table", (2, 3), 3, {"n": 4}),
]
FOR_FILES = [
    ("radicals/cardano.py", roots_of_small_polynomials),
    *(("radicals/*.py", _radicals_against_the_tracked_root(c)) for c in (R(1), R(1, 2), R(3))),
    *(("values.py", _numbers_against_formulas(*row[:3], **row[3])) for row in _TABLES),
    ("values.py", _numbers_against_formulas("expansion_table", (2, 1), 2, 2)),
    ("values.py", _numbers_against_formulas("expansion_table", (4, 1), 4, 2, space="lambda")),
    ("values.py", _numbers_against_formulas("expansion_table", (4, 0), 4, 1, space="lambda")),
    ("values.py", _numbers_against_formulas("expansion_table", (0, 0), 0, 1)),
    ("formula.py", repeated_factors),
    ("values.py", rounding_against_decimal),
    # These files only wire formulas into kernels, and the committed kernels are tested in mpmath.
    *(
        (f"kernels/{name}.py", _committed_kernels(name))
        for name in ("inverse", "radicals", "langevin")
    ),
]
