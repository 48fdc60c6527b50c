import math

import numpy as np
import pytest
import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from vbbsym.codegen.printer import function_source
from vbbsym.codegen.spec import Kernel

a, b, step = sp.symbols("a lambda step", real=True)


def source(*results, steps=()):
    return function_source(Kernel("f", "A test.", [a, b], results, steps))


@pytest.mark.parametrize(
    "expression",
    [
        sp.real_root(a * b - 1, 3),
        sp.Abs(a) ** sp.Rational(-2, 3) + (b**2 + 1) ** sp.Rational(3, 2),
        1 / (a * b) ** 2 - 1 / (a + b) + 2 ** (-a),
        sp.Rational(1, 3) ** b / sp.sqrt(a**2 + 2),
        3 * sp.Piecewise((log1p(a), a > 0), (expm1(a), True)) + 1,
        sp.atan2(a, b) * sp.Max(a, b) / sp.pi,
        10**30 * a + sp.Rational(1, 10**30 + 1) * b,
    ],
    ids=str,
)
def test_the_source_means_what_the_expression_means(expression, load_kernels):
    f = load_kernels([Kernel("f", "A test.", [a, b], [expression])]).f.py_func
    for point in [(-2.5, 0.75), (0.5, -3.0), (1.25, 4.0)]:
        truth = float(expression.subs(dict(zip((a, b), point, strict=True))))
        assert f(*point) == pytest.approx(truth, rel=1e-14, abs=0)


def test_a_compiled_cube_root_of_a_negative_number_is_real(load_kernels):
    module = load_kernels([Kernel("f", "A test.", [a], [sp.real_root(a, 3), sp.atan2(a, -1)])])
    assert module.f(-8.0)[0] == np.cbrt(-8.0)
    assert [module.f(zero)[1] for zero in (0.0, -0.0)] == [math.pi, -math.pi]


def test_common_subexpressions_are_computed_once_and_after_their_inputs():
    text = source(sp.exp(step) + b, sp.exp(step) * sp.sin(a), steps=[(step, sp.sin(a) + 1)])
    assert text.count("math.exp") == text.count("math.sin") == 1
    assert text.index("math.sin") < text.index("step =") < text.index("math.exp")


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (sp.cbrt(a), "complex where its base is negative"),
        (sp.I * a, "imaginary unit"),
        (sp.Piecewise((a, a > 0)), "without a value"),
        (step, "before it has a value"),
    ],
)
def test_what_has_no_faithful_form_is_refused(expression, message):
    with pytest.raises(ValueError, match=message):
        source(expression)


def test_a_complex_kernel_keeps_the_principal_branches(load_kernels):
    z = sp.Symbol("z")
    expression = sp.cbrt(z) + sp.log(z) * sp.I / sp.sqrt(z - 1) + sp.Abs(z) * sp.exp(sp.pi * z)
    f = load_kernels([Kernel("f", "A test.", [z], [expression], complex=True)]).f
    for point in (-8 + 0j, 0.5 - 2j):
        assert f(point) == pytest.approx(complex(expression.subs(z, point)), rel=1e-14, abs=0)


def test_an_unknown_function_is_refused_by_name():
    with pytest.raises(ValueError, match="zeta has no compiled form"):
        source(sp.zeta(a))


def test_a_cache_folder_that_cannot_be_made_is_done_without(load_kernels, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("VBBSYM_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert load_kernels([Kernel("f", "Homeless.", [a], [a + 2])]).f.py_func(1) == 3
