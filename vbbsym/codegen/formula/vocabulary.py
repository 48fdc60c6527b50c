"""The functions that a compiled formula may hold, and how each passes on an error."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p
from sympy.logic.boolalg import BooleanAtom


class Primitive(NamedTuple):
    """A function f of one argument, as text in {a}, its error {e}, and the value {v} = f({a})."""

    call: str
    slope: str  # at least |f'| within {e} of {a}, to first order
    roundings: str = "4"  # the function's own error, in units of the value's last place


def _away(distance: str) -> str:
    """What is left of the distance to a singularity."""
    return f"max({distance} - {{e}}, 0.0)"


_GROWING = "(4 + abs({a}))"  # exp's reduction rounds its argument once
_TO_ONE = _away("1 - abs({a})")
_DIGAMMA = f"(abs({{a}}) + 4 + 1/{_away('abs({a} - min(np.rint({a}), 0.0))')})"
_STEP = "(0.0 if abs({a} - np.rint({a})) >= {e} else math.inf)"
PRIMITIVES = {
    sp.exp: Primitive("lanes.exp", "({v} + TINY)*(1 + {e})", _GROWING),
    expm1: Primitive("lanes.expm1", "({v} + 1)*(1 + {e})", "(4 + max({a}, 0.0))"),
    sp.log: Primitive("lanes.log", f"1/{_away('{a}')}"),
    log1p: Primitive("lanes.log1p", f"1/{_away('1 + {a}')}"),
    sp.sin: Primitive("lanes.sin", "1"),
    sp.cos: Primitive("lanes.cos", "1"),
    sp.tan: Primitive("lanes.tan", "(1 + {v}*{v})"),
    sp.sinh: Primitive("lanes.sinh", "(1 + abs({v}))", _GROWING),
    sp.cosh: Primitive("lanes.cosh", "{v}", _GROWING),
    sp.tanh: Primitive("lanes.tanh", "(1 - {v}*{v} + {e})"),
    sp.atan: Primitive("lanes.atan", f"1/(1 + {_away('abs({a})')}**2)"),
    sp.asin: Primitive("math.asin", f"1/math.sqrt({_TO_ONE} + TINY)"),
    sp.acos: Primitive("math.acos", f"1/math.sqrt({_TO_ONE} + TINY)"),
    sp.asinh: Primitive("math.asinh", f"1/max({_away('abs({a})')}, 1.0)"),
    sp.acosh: Primitive("math.acosh", f"1/math.sqrt({_away('{a} - 1')}*{{a}} + TINY)"),
    sp.atanh: Primitive("math.atanh", f"1/{_TO_ONE}"),
    sp.erf: Primitive("math.erf", f"2*lanes.exp(-{_away('abs({a})')}**2)"),
    sp.erfc: Primitive("math.erfc", f"2*lanes.exp(-{_away('abs({a})')}**2)"),
    sp.gamma: Primitive("math.gamma", f"abs({{v}})*{_DIGAMMA}", "16"),
    sp.loggamma: Primitive("lanes.loggamma", _DIGAMMA, "16"),
    sp.Abs: Primitive("abs", "1", "0"),
    sp.sign: Primitive("np.sign", "(0.0 if abs({a}) >= {e} else math.inf)", "0"),
    sp.floor: Primitive("np.floor", _STEP, "0"),
    sp.ceiling: Primitive("np.ceil", _STEP, "0"),
}

_DEFINITIONS: dict[type, Callable[..., sp.Expr]] = {
    sp.cot: lambda a: sp.cos(a) / sp.sin(a),
    sp.sec: lambda a: 1 / sp.cos(a),
    sp.csc: lambda a: 1 / sp.sin(a),
    sp.coth: lambda a: 1 / sp.tanh(a),
    sp.sech: lambda a: 1 / sp.cosh(a),
    sp.csch: lambda a: 1 / sp.sinh(a),
    sp.sinc: lambda a: sp.Piecewise((1, sp.Eq(a, 0)), (sp.sin(a) / a, True)),
    sp.Heaviside: lambda a, tie: sp.Piecewise((0, a < 0), (tie, sp.Eq(a, 0)), (1, True)),
    sp.factorial: lambda n: sp.gamma(n + 1),
    sp.binomial: lambda n, k: _binomial(n, k),
    sp.Mod: lambda a, b: a - b * sp.floor(a / b),
}
_STRUCTURE = (
    *(sp.Add, sp.Mul, sp.Pow, sp.Min, sp.Max, sp.atan2, sp.Piecewise, sp.Tuple, sp.Symbol),
    *(sp.Rational, sp.NumberSymbol, sp.core.relational.Relational, sp.And, sp.Or, BooleanAtom),
)
_MOST_TERMS = 10_000  # of a sum or product that is written out


def _binomial(n: sp.Expr, k: sp.Expr) -> sp.Expr:
    if not (k.is_Integer and k <= _MOST_TERMS):
        raise ValueError(f"binomial({n}, {k}) needs a whole lower index; write it with gamma")
    return sp.Mul(*(n - j for j in range(k))) / sp.factorial(k)


def in_primitives(expr: sp.Expr) -> sp.Expr:
    """``expr`` with exact numbers and only what can be compiled; anything else is refused."""
    expr = expr.xreplace({number: sp.Rational(number) for number in expr.atoms(sp.Float)})
    expr = expr.replace(lambda node: isinstance(node, sp.Sum | sp.Product), _written_out)
    expr = expr.replace(lambda node: node.is_Derivative, lambda node: node.doit(deep=False))
    expr = expr.replace(lambda node: type(node) in _DEFINITIONS, _by_definition)
    for node in sp.preorder_traversal(expr):
        if node is sp.I:
            raise ValueError("compiled formulas are real; compile the two parts of as_real_imag()")
        if type(node) not in PRIMITIVES and not isinstance(node, _STRUCTURE):
            known = ", ".join(sorted(kind.__name__ for kind in (*PRIMITIVES, *_DEFINITIONS)))
            raise ValueError(
                f"{type(node).__name__} cannot be compiled; write the formula with arithmetic, "
                f"Piecewise, Min, Max, atan2, {known}"
            )
        if isinstance(node, sp.Piecewise) and node.args[-1].cond is not sp.true:
            raise ValueError(f"{node} leaves some inputs without a value; add a last case")
    return expr


def _by_definition(call: sp.Expr) -> sp.Expr:
    return _DEFINITIONS[type(call)](*call.args)


def _written_out(node: sp.Sum | sp.Product) -> sp.Expr:
    *inner, (index, first, last) = node.limits
    if not ((last - first).is_Integer and -1 <= last - first < _MOST_TERMS):
        return node
    body = node.func(node.function, *inner) if inner else node.function
    terms = (body.subs(index, first + j) for j in range(last - first + 1))
    join = sp.Add if isinstance(node, sp.Sum) else sp.Mul
    return join(
        *(_written_out(term) if inner and type(term) is type(node) else term for term in terms)
    )
