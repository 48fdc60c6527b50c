"""One kernel as Python source that numba can compile, with the meaning it had in SymPy."""

import cmath
import keyword
from collections.abc import Iterator

import sympy as sp
from sympy.printing.precedence import precedence
from sympy.printing.pycode import PythonCodePrinter

from vbbsym.codegen.spec import Kernel

_LARGEST_EXACT_INTEGER = 2**53
_RESERVED = ("math", "cmath", "np", "elementary", "complex", "abs", "min", "max")
_ELEMENTARY = ("exp", "expm1", "log1p", "cbrt", "cos", "atan", "atan2")


class _RealPrinter(PythonCodePrinter):
    """Prints for doubles. What it has no faithful form for is an error, never a guess."""

    def __init__(self, elementary: bool) -> None:
        super().__init__({"strict": True})
        self._elementary = elementary

    def _module_format(self, name: str, register: bool = True) -> str:
        function = name.rpartition(".")[2]
        return f"elementary.{function}" if self._elementary and function in _ELEMENTARY else name

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        name = symbol.name + "_" * keyword.iskeyword(symbol.name)
        if not name.isidentifier() or name in _RESERVED:
            raise ValueError(f"{symbol.name!r} cannot be a variable in generated code; rename it")
        return str(name)

    _print_Dummy = _print_Symbol

    def _print_Integer(self, number: sp.Integer) -> str:
        return str(number.p) if abs(number.p) <= _LARGEST_EXACT_INTEGER else repr(float(number))

    def _print_Rational(self, number: sp.Rational) -> str:
        if max(abs(number.p), number.q) > _LARGEST_EXACT_INTEGER:
            return repr(float(number))
        return f"{number.p}/{number.q}"

    def _print_Float(self, number: sp.Float) -> str:
        return repr(float(number))

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        base, exponent = power.args
        if exponent.is_Rational and exponent.is_negative:
            return f"1/{self.parenthesize(sp.Pow(base, -exponent), precedence(power) - 1)}"
        if exponent.is_Rational and exponent.q in (2, 3):
            function = self._module_format("math.sqrt" if exponent.q == 2 else "np.cbrt")
            root = f"{function}({self._print(base)})"
            return root if exponent.p == 1 else f"{root}**{exponent.p}"
        return str(super()._print_Pow(power, rational=True))

    def _print_not_supported(self, node: sp.Basic) -> str:
        raise ValueError(f"{type(node).__name__} has no compiled form; rewrite {node} without it")

    def _print_sign(self, sign: sp.sign) -> str:
        return f"np.sign({self._print(sign.args[0])})"

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        if cases.args[-1].cond is not sp.true:
            raise ValueError(f"{cases} leaves some inputs without a value; add a last case")
        return f"({super()._print_Piecewise(cases)})"


class _ComplexPrinter(_RealPrinter):
    """Prints for complex doubles, on the principal branches."""

    def _module_format(self, name: str, register: bool = True) -> str:
        function = name.rpartition(".")[2]
        if function in ("pi", "e") or not name.startswith("math."):
            return name
        if not hasattr(cmath, function):
            raise ValueError(f"{function} is not available in a complex kernel")
        return f"cmath.{function}"

    def _print_ImaginaryUnit(self, _: sp.Expr) -> str:
        return "1j"

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if power.exp.is_Rational and power.exp.q <= 2:
            return super()._print_Pow(power)
        return f"complex({self._print(power.base)})**({self._print(power.exp)})"

    def _print_re(self, part: sp.re) -> str:
        return f"({self._print(part.args[0])}).real"

    def _print_im(self, part: sp.im) -> str:
        return f"({self._print(part.args[0])}).imag"

    def _print_arg(self, angle: sp.arg) -> str:
        return f"cmath.phase({self._print(angle.args[0])})"

    def _print_conjugate(self, mirror: sp.conjugate) -> str:
        return f"np.conj({self._print(mirror.args[0])})"


def _require_real_meaning(expression: sp.Expr) -> None:
    """SymPy's (-8)**(1/3) is complex, a double's is nan and cbrt's is -2: refuse to choose."""
    if expression.has(sp.I):
        raise ValueError(f"kernels are real, but {expression} holds the imaginary unit")
    for power in expression.atoms(sp.Pow):
        if power.exp.is_Rational and power.exp.q > 2 and not power.base.is_nonnegative:
            raise ValueError(
                f"{power} is complex where its base is negative; "
                "use sympy.real_root, or a symbol that is declared nonnegative"
            )


def _assignments(kernel: Kernel) -> tuple[list[tuple[sp.Symbol, sp.Expr]], list[sp.Expr]]:
    """The steps, with each shared subexpression named just before its first use."""
    names = [name for name, _ in kernel.steps]
    given = [sp.sympify(e, strict=True) for e in (*dict(kernel.steps).values(), *kernel.results)]
    for expression in () if kernel.complex else given:
        _require_real_meaning(expression)
    taken = {symbol.name for symbol in (*kernel.arguments, *names)}
    fresh = (symbol for symbol in sp.numbered_symbols("c") if symbol.name not in taken)
    common, reduced = sp.cse(given, symbols=fresh)
    pending, known = dict(common), set(kernel.arguments)

    def prerequisites(expression: sp.Expr) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
        for symbol in sorted(expression.free_symbols, key=str):
            if symbol in pending:
                yield from prerequisites(pending[symbol])
                yield symbol, pending.pop(symbol)
                known.add(symbol)
            elif symbol not in known:
                raise ValueError(f"kernel {kernel.name} uses {symbol} before it has a value")

    lines: list[tuple[sp.Symbol, sp.Expr]] = []
    for name, expression in zip(names, reduced, strict=False):
        lines += [*prerequisites(expression), (name, expression)]
        known.add(name)
    results = reduced[len(names) :]
    return lines + [line for result in results for line in prerequisites(result)], results


def function_source(kernel: Kernel) -> str:
    """The decorated function."""
    names = [symbol.name for symbol in (*kernel.arguments, *(name for name, _ in kernel.steps))]
    if len(set(names)) != len(names):
        raise ValueError(f"kernel {kernel.name} gives one name two values: {', '.join(names)}")
    printer = (_ComplexPrinter if kernel.complex else _RealPrinter)(kernel.elementary)
    show, number = printer.doprint, "complex" if kernel.complex else "float"
    lines, results = _assignments(kernel)
    parameters = ", ".join(f"{show(argument)}: {number}" for argument in kernel.arguments)
    returns = number if len(results) == 1 else f"tuple[{', '.join([number] * len(results))}]"
    body = [
        f'"""{kernel.doc}"""',
        *(f"{show(name)} = {show(expression)}" for name, expression in lines),
        f"return {', '.join(map(show, results))}",
    ]
    decorator = '@jit(inline="always")' if kernel.inline else "@jit"
    header = f"def {kernel.name}({parameters}) -> {returns}:"
    return "\n".join([decorator, header, *(f"    {line}" for line in body)])
