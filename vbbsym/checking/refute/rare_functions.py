"""Functions and constants for which Arb has no routine."""

from contextlib import suppress
from dataclasses import replace

import sympy as sp
from flint import acb, arb, ctx

from vbbsym.checking.refute import enclosures
from vbbsym.checking.refute.enclosures import exactly
from vbbsym.checking.refute.estimated import Estimated, Evaluator
from vbbsym.checking.refute.functions import by_mpmath, hypergeometric
from vbbsym.checking.refute.program import Program, binder, program
from vbbsym.checking.refute.values import (
    NOTES,
    Divergent,
    Unavailable,
    Value,
    Values,
    is_exact,
    notes_in,
)


@binder.register(sp.Expr)
def _rare(node: sp.Expr, owner: Program) -> Evaluator | None:
    """A function or a constant that Arb lacks."""
    if not (node.is_Function or node.is_number) or isinstance(node, sp.DiracDelta | sp.exp_polar):
        return None
    owner.rigorous = False
    varying = [part for part in node.args if part.free_symbols & node.free_symbols]
    parts = [part for part in varying if isinstance(part, sp.Expr)]
    parts += [x for part in varying if part not in parts for x in part.free_symbols]

    def estimate(values: Values) -> Value:
        def at(*numbers: sp.Expr) -> sp.Expr:
            return node.xreplace(dict(zip(parts, numbers, strict=True)))

        return by_mpmath(at, *program(sp.Tuple(*parts))(values))

    def enclosure(values: Values) -> Value:
        if isinstance(node, sp.hyper):
            return _long_hypergeometric(node, values)
        if isinstance(node, sp.CRootOf):
            return _root(node)
        exact = exactly(node, values)  # a function may know its exact value
        if exact.has(type(node)) or not program(exact).rigorous:
            raise Unavailable
        return program(exact)({})

    if hasattr(node, "_ball"):  # one of this package's own, whose evalf works in Arb
        return Estimated(node, estimate, enclosure, ("Arb's series", estimate))
    return Estimated(
        node, _first_of(enclosure, estimate) if isinstance(node, sp.hyper) else estimate, enclosure
    )


def _first_of(one: Evaluator, other: Evaluator) -> Evaluator:
    def evaluate(values: Values) -> Value:
        with suppress(Unavailable):
            return one(values | {NOTES: replace(notes_in(values), mode="estimate")})
        return other(values)

    return evaluate


def _long_hypergeometric(node: sp.hyper, values: Values) -> Value:
    """Arb's value inside the unit disc, and on its edge that of the series."""
    upper, lower, z = program(sp.Tuple(sp.Tuple(*node.ap), sp.Tuple(*node.bq), node.argument))(
        values
    )
    with suppress(Unavailable):
        return hypergeometric(list(upper), list(lower), z)
    if notes_in(values).mode == "estimate" or not (is_exact(z) and abs(z) <= 1):
        raise Unavailable
    k = sp.Dummy(integer=True)
    above, below = (sp.Mul(*(sp.rf(a, k) for a in row)) for row in (node.ap, [*node.bq, 1]))
    try:
        return enclosures.series(above / below * node.argument**k, k, sp.S.Zero, 1, values)
    except Divergent:
        raise Unavailable from None  # the function is the series' continuation


def _root(node: sp.CRootOf) -> Value:
    """SymPy refines an isolating interval in exact arithmetic."""
    error = sp.Rational(1, 2**ctx.prec)
    near = acb(program(node.eval_rational(error, error))({}))
    blur = arb(0, arb(2) ** (1 - ctx.prec))
    return near + (blur if node.is_real else acb(blur, blur))
