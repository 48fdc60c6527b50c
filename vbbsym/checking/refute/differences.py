"""Estimates of limits and derivatives, from values at nearby points."""

import sympy as sp
from flint import acb, arb, ctx, fmpq

from vbbsym._core.precision import working_precision
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import Imprecise, Unavailable, Value, Values, widened


def for_differentiating(expr: sp.Expr) -> sp.Expr:
    """Without asech, whose derivative in SymPy has the wrong sign below -1."""
    return expr.replace(sp.asech, lambda z: sp.acosh(1 / z))


def limit_along_sequences(node: sp.Limit, values: Values) -> Value:
    """From values so near to the point that an error of any algebraic order has died out.

    The places are odd, even and unrelated to any period, and fractions if the variable allows.
    """
    expr, x, target, side = node.args
    bits = ctx.prec
    ways = [1] if target.is_infinite else {"+": [1], "-": [-1], "+-": [1, -1]}[str(side)]
    with working_precision(16 * bits):
        far = [fmpq(3 ** (2 * bits // 3)), fmpq(2 ** (3 * bits // 2)), fmpq(7 ** (bits // 2) + 3)]
        far += [fmpq(5 ** (2 * bits // 3) + j) for j in range(3)]
        far += [] if x.is_integer else [far[0] * fmpq(1393, 985), far[1] * fmpq(355, 113)]
        far.append(fmpq(3 ** (4 * bits // 3)))
        if target.is_infinite:
            places = [program(sp.sign(target))(values) * y for y in far]
        else:
            places = [program(target)(values) + way / y for y in far for way in ways]
        *rough, fine = (acb(program(expr)(values | {x: place})) for place in places)
    error = sum(abs(value - fine) for value in rough)
    if not error < (1 + abs(fine)) * arb(2) ** -(bits // 4):
        raise Imprecise
    return widened(fine, 16 * error)


def difference_quotient(node: sp.Derivative, values: Values) -> Value:
    """From both sides, which must agree."""
    *others, x = node.variables
    inner, bits = program(sp.Derivative(node.expr, *others) if others else node.expr), ctx.prec
    step = fmpq(1, 2 ** (bits // 2))
    with working_precision(2 * bits + 32):
        before, here, after = (acb(inner(values | {x: values[x] + j * step})) for j in (-1, 0, 1))
        slope, bend = (after - before) / (2 * step), abs(after - 2 * here + before) / step
    if not bend < (1 + abs(slope)) * arb(2) ** -(bits // 4):
        raise Unavailable
    return widened(slope, bend + (1 + abs(slope)) * arb(2) ** -(bits // 2))
