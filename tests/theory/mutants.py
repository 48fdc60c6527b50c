"""Every small change that can be made to the formulas of a source file, found from its syntax."""

import ast
import copy
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

_OPERATORS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Pow: ast.Mult,
}
_PAIRS = "sin cos, sinh cosh, asin acos, asinh acosh, tanh coth, sqrt cbrt, det per"
_FUNCTIONS = {a: b for pair in _PAIRS.split(",") for a, b in permutations(pair.split())}
# A number that is passed to one of these is part of a formula.
_TAKE_NUMBERS = {"step", "subs", "diff", "limit", "Rational", "fmpq", "add", "multiply", "power"}
# Prose, domains, counters and messages hold no formula.
_PLAIN_KEYWORDS = {"where", "note", "shown_as", "timeout"}
_PLAIN_CALLS = {"range", "progress", "advance", "Path"}
_PLAIN_FIELDS = {"annotation", "returns", "slice"}
_SEQUENCES = ast.List | ast.ListComp | ast.Tuple | ast.JoinedStr


@dataclass(frozen=True)
class Mutant:
    path: Path
    place: tuple[int, int, int, int]
    scope: str
    before: str
    after: str

    @property
    def label(self):
        """What names it in a list of equivalent mutants. Moving the code leaves this alone."""
        return f"{self.scope}: {self.before}  ->  {self.after}"


def _name(call):
    return getattr(call.func, "attr", None) or getattr(call.func, "id", None)


def _is_number(node):
    return isinstance(node, ast.Constant) and type(node.value) in (int, float)


def _is_sequence(node):
    if isinstance(node, ast.BinOp):
        return _is_sequence(node.left) or _is_sequence(node.right)
    return isinstance(node, _SEQUENCES) or isinstance(getattr(node, "value", None), str)


def _but(node, **fields):
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _next(number):
    return ast.Constant(number.value + 1)


def _each_number(node, field):
    parts = getattr(node, field)
    for i, part in enumerate(parts):
        if _is_number(part):
            yield _but(node, **{field: [*parts[:i], _next(part), *parts[i + 1 :]]})


def _changes(node) -> Iterator[ast.AST]:
    match node:
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS and not _is_sequence(node):
            if _is_number(right):
                yield _but(node, right=_next(right))
            elif _is_number(left):
                yield _but(node, left=_next(left))
            else:
                yield _but(node, op=_OPERATORS[type(op)]())
        case ast.AugAssign(op=op) if type(op) in _OPERATORS and not _is_sequence(node.value):
            yield _but(node, op=_OPERATORS[type(op)]())
        case ast.UnaryOp(ast.USub(), operand):
            yield operand
        case ast.Attribute(attr="Half"):
            yield ast.parse(f"{ast.unparse(node)} / 2", mode="eval").body
        case ast.Call(ast.Attribute(attr=name)) if name in _FUNCTIONS:
            arguments = {"args": [], "keywords": []} if name == "det" else {}
            yield _but(node, func=_but(node.func, attr=_FUNCTIONS[name]), **arguments)
        case ast.Call() if _name(node) in _TAKE_NUMBERS:
            yield from _each_number(node, "args")
        case ast.Tuple([ast.Constant(str()), *_]):  # a tree such as ("zeta", 2)
            yield from _each_number(node, "elts")


def _is_plain(node):
    return (
        isinstance(node, ast.JoinedStr | ast.Raise | ast.Compare | ast.pattern)
        or (isinstance(node, ast.keyword) and node.arg in _PLAIN_KEYWORDS)
        or (isinstance(node, ast.Call) and _name(node) in _PLAIN_CALLS)
    )


def _brief(node):
    """The source on one line, without the prose of a step."""
    if isinstance(node, ast.Call) and _name(node) == "step":
        node = _but(node, keywords=[])
    return " ".join(ast.unparse(node).split())


def _runnable(original, changed):
    """Dividing FLINT's polynomials would only raise an error, so their products become sums."""
    match original, changed:
        case ast.BinOp(op=ast.Mult()), ast.BinOp(left, ast.Div(), right):
            return ast.Call(ast.Name("__no_product__", ast.Load()), [left, right], [])
    return changed


def instrumented(path):
    """The file's mutants, and code in which number i is live if ``__mutant__(path, i)`` says so."""
    mutants = []

    def visit(node, scope):
        if isinstance(node, list):
            return [visit(item, scope) for item in node]
        if not isinstance(node, ast.AST) or _is_plain(node):
            return node
        scope = node.name if isinstance(node, ast.FunctionDef) else scope
        fields = {n: visit(v, scope) for n, v in ast.iter_fields(node) if n not in _PLAIN_FIELDS}
        result = _but(node, **fields)
        for changed in _changes(node):
            place = node.lineno, node.col_offset, node.end_lineno, node.end_col_offset
            mutants.append(Mutant(path, place, scope, _brief(node), _brief(changed)))
            test = ast.parse(f"__mutant__({str(path)!r}, {len(mutants) - 1})", mode="eval").body
            if isinstance(node, ast.stmt):
                result = ast.If(test, [changed], [result])
            else:
                result = ast.IfExp(test, _runnable(node, changed), result)
        return result

    tree = visit(ast.parse(path.read_text("utf-8")), path.stem)
    return mutants, compile(ast.fix_missing_locations(tree), str(path), "exec")


_TIDY = {"simplify", "factor", "expand", "cancel", "apart", "collect", "together", "trigsimp"}


def empty_steps(path):
    """The lines of the steps that compare an expression with a tidier form of itself."""

    def bare(node):
        if isinstance(node, ast.Call) and _name(node) in _TIDY:
            is_function = ast.unparse(node.func) in (_name(node), f"sp.{_name(node)}")
            return bare(node.args[0] if is_function else node.func.value)
        return ast.dump(node)

    calls = (n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.Call))
    steps = (call for call in calls if _name(call) == "step" and len(call.args) > 2)
    return [step.lineno for step in steps if bare(step.args[1]) == bare(step.args[2])]
