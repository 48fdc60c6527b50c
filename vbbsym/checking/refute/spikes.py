"""What a function may do between the few samples by which its limit is estimated."""

from contextlib import suppress

import sympy as sp
from flint import acb

from vbbsym.checking.refute.landmarks import WAVES
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import NoValue, Values
from vbbsym.checking.tree import nodes

STEPS = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
_PERIODIC = (*WAVES, sp.tan, sp.cot, sp.sec, sp.csc, sp.jn, sp.yn, sp.Ci, *STEPS)
_PERIODIC_UPWARD = (sp.exp, sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch, sp.zeta)
_PERIODIC_LEFTWARD = (
    *(sp.gamma, sp.factorial, sp.polygamma, sp.zeta),
    *(sp.airyai, sp.airybi, sp.airyaiprime, sp.airybiprime),
)
_MANY_TURNS = 64  # the size of an argument


def may_spike(expr: sp.Expr, x: sp.Symbol, far: Values) -> bool:
    """Whether it may have poles, steps or ever thinner peaks between places such as ``far``.

    A polynomial in sines and the like has none.
    """
    if x not in expr.free_symbols:
        return False
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        return any(may_spike(part, x, far) for part in expr.args)
    is_wave = isinstance(expr, (*WAVES, sp.exp)) or (expr.is_Pow and not expr.base.has(x))
    return any(
        node.has(x) and _recurs(node, far) for node in nodes(expr)[: -1 if is_wave else None]
    )


def _recurs(node: sp.Basic, far: Values) -> bool:
    if node.is_Pow and not node.exp.is_number:
        node = sp.exp(node.exp * sp.log(node.base), evaluate=False)
    if not isinstance(node, (*_PERIODIC, *_PERIODIC_UPWARD, *_PERIODIC_LEFTWARD)):
        return False
    argument = node.args[0] / node.args[1] if isinstance(node, sp.Mod) else node.args[-1]
    with suppress(NoValue):
        z = acb(program(argument)(far))
        return bool(
            (isinstance(node, _PERIODIC) and not abs(z.real) < _MANY_TURNS)
            or (isinstance(node, _PERIODIC_UPWARD) and abs(z.imag) > _MANY_TURNS)
            or (isinstance(node, _PERIODIC_LEFTWARD) and z.real < -_MANY_TURNS)
        )
    return isinstance(node, _PERIODIC)
