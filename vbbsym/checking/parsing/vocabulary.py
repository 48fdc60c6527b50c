"""The functions and constants that the text may name, and the limits on their arguments."""

from collections.abc import Callable
from contextlib import suppress
from itertools import count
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
    "zeta digamma trigamma euler subfactorial dirichlet_eta"
)
_FAMILIES = (
    "legendre assoc_legendre hermite laguerre assoc_laguerre chebyshevt chebyshevu gegenbauer "
    "jacobi polygamma polylog lowergamma uppergamma expint hermite_prob stieltjes"
)
_OTHERS = (
    "Abs sign floor ceiling frac Mod Max Min re im arg conjugate Heaviside KroneckerDelta atan2 "
    "sinc erf erfc erfi Ei Si Ci Shi Chi li LambertW besselj bessely besseli besselk airyai "
    "airybi elliptic_k elliptic_e fresnels fresnelc airyaiprime airybiprime hankel1 hankel2 "
    "elliptic_f elliptic_pi lerchphi erfinv erfcinv DiracDelta"
)


def _over_a_range(kind: type) -> Callable[..., sp.Expr]:
    def build(expr: sp.Expr, *rest: Any) -> sp.Expr:
        limits = rest if rest and isinstance(rest[0], tuple) else [rest]
        for limit in limits:
            if not isinstance(limit, tuple) or len(limit) != 3 or not limit[0].is_Symbol:
                raise TypeError("it takes an expression, a variable and two limits")
        return kind(expr, *limits)

    return build


def derivative(expr: sp.Expr, *variables: sp.Expr) -> sp.Expr:
    """Left untaken, and of no explosive order."""
    orders = [x[-1] if isinstance(x, tuple) else x for x in variables]
    _require_small(orders, _LARGEST_DEGREE, "the order of a derivative")
    return sp.Derivative(expr, *variables)


def limit(expr: sp.Expr, x: sp.Symbol, target: sp.Expr, side: str = "+-") -> sp.Expr:
    """Left untaken. ``side`` is "+" from above, "-" from below, or both."""
    if not x.is_Symbol:
        raise TypeError("it takes an expression, a variable and its target")
    return sp.Limit(expr, x, target, "+" if target.is_infinite else side)


def real_root(x: sp.Expr, n: sp.Expr) -> sp.Expr:
    """An odd root of a real number is real, as in print. Any other is the principal one."""
    if not n.is_odd or x.is_nonnegative or x.is_real is False:
        return power(x, 1 / n)
    real = sp.sign(x) * power(sp.Abs(x), 1 / n)
    return real if x.is_real else sp.Piecewise((real, sp.Eq(sp.im(x), 0)), (power(x, 1 / n), True))


def q_pochhammer(a: sp.Expr, q: sp.Expr, n: sp.Expr) -> sp.Expr:
    """(a; q)_n."""
    taken = {symbol.name for symbol in sp.Tuple(a, q, n).atoms(sp.Symbol)}
    k = sp.Symbol(next(f"j{i}" for i in count(1) if f"j{i}" not in taken), integer=True)
    return sp.Product(1 - a * q**k, (k, 0, n - 1))


def _hypergeometric(p: int, q: int) -> Callable[..., sp.Expr]:
    def build(*arguments: sp.Expr) -> sp.Expr:
        if len(arguments) != p + q + 1:
            raise TypeError(f"it takes {p + q + 1}")
        return sp.hyper(arguments[:p], arguments[p:-1], arguments[-1])

    return build


def by_count(*forms: Callable[..., sp.Expr] | None) -> Callable[..., sp.Expr]:
    """The function that is the first of ``forms`` for one argument, the second for two, ..."""

    def build(*arguments: Any) -> sp.Expr:
        form = forms[len(arguments) - 1] if 0 < len(arguments) <= len(forms) else None
        if form is None:
            raise TypeError("that is the wrong number")
        return form(*arguments)

    return build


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
BINDERS |= dict.fromkeys(["limit", "lim"], lambda expr, x, target: limit(expr, x, target))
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
    **{f"hyp{p}f{q}": _hypergeometric(p, q) for p in range(6) for q in range(5)},
    "meijerg": sp.meijerg,
    "bernoulli": lambda n, x=0: sp.bernoulli(n, x),  # so that B_1 = -1/2, as in most books
    "polygamma": by_count(sp.digamma, sp.polygamma),
    "laguerre": by_count(None, sp.laguerre, sp.assoc_laguerre),
    "hurwitz_zeta": by_count(None, sp.zeta),
    "spherical_jn": sp.jn,
    "spherical_yn": sp.yn,
    "qpochhammer": q_pochhammer,
    "piecewise": sp.Piecewise,
}
_TAKE_LISTS = {"hyper", "piecewise", "meijerg"}
# Only in this spelling, and only before a bracket: a + bi is no Airy function.
SHORT_NAMES = {"Ai": "airyai", "Bi": "airybi"}
# These differ from a function above by letter case alone, and mean something else.
LOOK_ALIKES = {"chi", "si", "Li"}


def call(name: str, arguments: list[Any]) -> sp.Expr:
    """The function ``name`` of ``arguments``."""
    key = SHORT_NAMES.get(name, name.lower())
    if name == "Gamma" and len(arguments) == 2:
        key = "uppergamma"
    function = FUNCTIONS[key]
    plain = arguments[:1] if key in BINDERS else arguments
    if key not in _TAKE_LISTS and not (plain and all(isinstance(a, sp.Expr) for a in plain)):
        raise ValueError(f"the arguments of {name} must be plain expressions")
    if _ALIASES.get(key, key) in (*_COUNTING.split(), "bernoulli"):
        _require_small(arguments, _LARGEST_COUNT, f"an argument of {name}")
    elif key in _FAMILIES.split() and (key != "polygamma" or len(arguments) > 1):
        _require_small(arguments[:1], _LARGEST_DEGREE, f"the order of {name}")
    hint = f"; write {name}*(...) for a product" * (name in ("beta", "gamma", "zeta"))
    if function is sp.beta and len(arguments) != 2:
        raise ValueError(f"the function {name} takes two arguments{hint}")
    return applied(name, function, arguments, hint)


def applied(
    name: str, function: Callable[..., sp.Expr], arguments: list[Any], hint: str = ""
) -> sp.Expr:
    """``function`` of ``arguments``, or a refusal that calls it ``name``."""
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
