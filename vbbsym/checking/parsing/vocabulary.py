"""The functions and constants that the text may name, and the limits on their arguments."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import sympy as sp

from vbbsym._core.precision import working_precision
from vbbsym.checking.refute.program import program
from vbbsym.checking.refute.values import NoValue, magnitude

MOST_DIGITS = 12_000  # of an exact number
_LARGEST_EXPONENT = 10_000  # of a power with symbols in it
_LARGEST_COUNT = 3000  # of n in n!, and the like
_LARGEST_DEGREE = 200  # of a polynomial family, and the order of a derivative
_LARGEST_SCALE = 60  # log2 of the exponent of a power that is not written out, like exp(-1e9)

CONSTANTS = {"pi": sp.pi, "Pi": sp.pi, "e": sp.E, "E": sp.E, "i": sp.I, "I": sp.I}
CONSTANTS |= dict.fromkeys(["oo", "inf", "infinity", "Infinity"], sp.oo)
CONSTANTS |= {name: getattr(sp, name) for name in ("EulerGamma", "Catalan", "GoldenRatio")}

_CIRCULAR = [name + h for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
_COUNTING = (
    "factorial factorial2 gamma loggamma beta binomial rf ff harmonic fibonacci lucas catalan "
    "zeta digamma"
)
_FAMILIES = (
    "legendre assoc_legendre hermite laguerre assoc_laguerre chebyshevt chebyshevu gegenbauer "
    "jacobi polygamma polylog lowergamma uppergamma expint"
)
_OTHERS = (
    "Abs sign floor ceiling frac Mod Max Min re im arg conjugate Heaviside KroneckerDelta atan2 "
    "sinc erf erfc erfi Ei Si Ci Shi Chi li LambertW besselj bessely besseli besselk airyai "
    "airybi elliptic_k elliptic_e fresnels fresnelc"
)


def _over_a_range(kind: type) -> Callable[..., sp.Expr]:
    def build(expr: sp.Expr, *rest: Any) -> sp.Expr:
        limits = rest if rest and isinstance(rest[0], tuple) else [rest]
        for limit in limits:
            if not isinstance(limit, tuple) or len(limit) != 3 or not limit[0].is_Symbol:
                raise TypeError("it takes an expression, a variable and two limits")
            for x in expr.free_symbols:
                if limit[0].name in x.name.split("_")[1:] and kind is not sp.Integral:
                    raise ValueError(f"{x} is one variable; write a sequence as f({limit[0]})")
        return kind(expr, *limits)

    return build


def derivative(expr: sp.Expr, *variables: sp.Expr) -> sp.Expr:
    """Left untaken, and of no explosive order."""
    _require_small(variables, _LARGEST_DEGREE, "the order of a derivative")
    return sp.Derivative(expr, *variables)


def _limit(expr: sp.Expr, x: sp.Symbol, target: sp.Expr) -> sp.Expr:
    if not x.is_Symbol:
        raise TypeError("it takes an expression, a variable and its target")
    return sp.Limit(expr, x, target, "+" if target.is_infinite else "+-")


# These may go without brackets, as in "sin 2x".
ELEMENTARY: dict[str, Callable[..., Any]] = {
    **{name: getattr(sp, name) for name in [*_CIRCULAR, "log"]},
    "exp": lambda x: power(sp.E, x),
    **{a + name: getattr(sp, "a" + name) for name in _CIRCULAR for a in ("a", "ar", "arc")},
    "ln": sp.log,
    "log2": lambda x: sp.log(x, 2),
    "log10": lambda x: sp.log(x, 10),
    "sqrt": lambda x: power(x, sp.S.Half),
    "cbrt": lambda x: power(x, sp.Rational(1, 3)),
}
BINDERS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(["sum", "summation"], _over_a_range(sp.Sum)),
    **dict.fromkeys(["product", "prod"], _over_a_range(sp.Product)),
    **dict.fromkeys(["integral", "integrate", "int"], _over_a_range(sp.Integral)),
}
BINDERS |= dict.fromkeys(["diff", "derivative"], derivative)
BINDERS |= dict.fromkeys(["limit", "lim"], _limit)
_SYMPY = {n.lower(): getattr(sp, n) for n in f"{_COUNTING} {_FAMILIES} {_OTHERS}".split()}
_ALIASES = {"sgn": "sign", "ceil": "ceiling", "conj": "conjugate", "binom": "binomial"}
_ALIASES |= {"choose": "binomial", "pochhammer": "rf", "lgamma": "loggamma", "arctan2": "atan2"}
FUNCTIONS: dict[str, Callable[..., Any]] = {  # names are matched in any case
    **ELEMENTARY,
    **BINDERS,
    **_SYMPY,
    **{alias: _SYMPY[name] for alias, name in _ALIASES.items()},
    "root": lambda x, n: power(x, 1 / n),
    "pow": lambda x, n: power(x, n),
    "expm1": lambda x: sp.exp(x) - 1,
    "log1p": lambda x: sp.log(1 + x),
    "hyper": sp.hyper,
    "hyp2f1": lambda a, b, c, z: sp.hyper([a, b], [c], z),
    "hyp1f1": lambda a, b, z: sp.hyper([a], [b], z),
    "piecewise": sp.Piecewise,
}
_TAKE_LISTS = {"hyper", "piecewise"}


def call(name: str, arguments: list[Any]) -> sp.Expr:
    """The function ``name`` of ``arguments``."""
    function = FUNCTIONS[name.lower()]
    plain = arguments[:1] if name.lower() in BINDERS else arguments
    if name.lower() not in _TAKE_LISTS and not (
        plain and all(isinstance(a, sp.Expr) for a in plain)
    ):
        raise ValueError(f"the arguments of {name} must be plain expressions")
    home = getattr(function, "__name__", "")
    if function in (_SYMPY[known] for known in _COUNTING.split()):
        _require_small(arguments, _LARGEST_COUNT, f"an argument of {name}")
    elif home in _FAMILIES.split():
        _require_small(arguments[:1], _LARGEST_DEGREE, f"the order of {name}")
    hint = f"; write {name}*(...) for a product" * (name in ("beta", "gamma", "zeta", "chi"))
    if function is sp.beta and len(arguments) != 2:
        raise ValueError(f"the function {name} takes two arguments{hint}")
    try:
        return bounded(function(*arguments))
    except (TypeError, ValueError, AttributeError, NotImplementedError) as error:
        reason = "that is the wrong number" if "positional" in str(error) else str(error)
        raise ValueError(
            f"cannot apply {name} to {len(arguments)} argument(s): {reason}{hint}"
        ) from None


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """base**exponent, unless that is too large to write out."""
    if base not in (0, 1, -1) and _scale(exponent) > _LARGEST_SCALE:
        raise ValueError(f"an exponent is beyond 2**{_LARGEST_SCALE}; use a smaller number")
    # SymPy writes exp(n*log(2)) out as 2**n.
    multiples = [t.as_coeff_Mul()[0] for t in sp.Add.make_args(exponent) if t.has(sp.log)]
    _require_small(multiples, _LARGEST_EXPONENT, "an exponent")
    if exponent.is_Rational and base not in (0, 1, -1, sp.E):
        bits = max(
            (max(abs(r.p), r.q).bit_length() - 1 for r in base.atoms(sp.Rational)), default=0
        )
        if base.is_Rational and abs(exponent) * bits > MOST_DIGITS * 10 // 3:
            raise ValueError(f"a power has more than {MOST_DIGITS} digits; use smaller numbers")
        if not base.is_Rational:
            _require_small([exponent], _LARGEST_EXPONENT, "an exponent")
    return bounded(base**exponent)


def bounded(expr: sp.Expr) -> sp.Expr:
    """``expr``, unless it holds a number of explosive size."""
    if any(
        max(abs(r.p), r.q).bit_length() > MOST_DIGITS * 10 // 3 for r in expr.atoms(sp.Rational)
    ):
        raise ValueError(f"a number has more than {MOST_DIGITS} digits; use smaller numbers")
    return expr


def _scale(expr: sp.Expr) -> int:
    """About log2 of the size of a constant; 0 for anything else."""
    if expr.is_number and program(expr).rigorous:
        with suppress(NoValue), working_precision(256):
            return magnitude(program(expr)({})) or 0
    return 0


def _require_small(values: Any, most: int, what: str) -> None:
    if any(isinstance(value, sp.Rational) and abs(value) > most for value in values):
        raise ValueError(f"{what} is beyond ±{most}; use a smaller number, or a variable")
