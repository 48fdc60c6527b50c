"""The command line, and bad input."""

import json
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

import vbbsym as vb
from vbbsym import exact
from vbbsym.symbols import N, theta


@pytest.mark.parametrize(
    ("arguments", "table"),
    [
        ("", lambda: vb.moment_table(5)),
        ("--order 3 --n N", lambda: vb.moment_table(3, n=N)),
        ("--order 2 --n 1e3", lambda: vb.moment_table(2, n=1000)),
        ("--space lambda --central", lambda: vb.moment_table(5, space="lambda", central=True)),
        ("--covariance --order 2", lambda: exact.covariance_table(2)),
        ("--expansion 2 --order 2", lambda: exact.expansion_table(2, 2)),
        (
            "--t 0.1 --t-f 1/3 --digits 40",
            lambda: vb.moment_table(5, theta=Fraction(3, 7), t_f=Fraction(1, 3), digits=40),
        ),
    ],
)
def test_the_command_prints_the_table(cli, arguments, table):
    assert cli("moments", *arguments.split(), "--format", "json") == (0, table().render("json"), "")


def test_a_file_takes_its_format_from_its_name_and_survives_an_error(cli, refusal, tmp_path):
    path = tmp_path / "table.json"
    assert cli("moments", "--order", 2, "--out", path) == (0, "", "")
    refusal("moments", "--order", -2, "--out", path)
    assert json.loads(path.read_text())["order"] == 2 and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--order -1", "from 0 to 200, got -1"),
        ("--order 1e30", "from 0 to 200"),
        ("--order 2.5", "whole number"),
        ("--order 25 --space lambda", "numeric table"),
        ("--order 0 --covariance", "from 1"),
        ("--n 0", "n must be"),
        ("--n many", "N for the symbol"),
        ("--n N --theta 1", "whole number n"),
        ("--n 1e6 --t 0.5 --space lambda", "100000"),
        ("--theta nan", "finite"),
        ("--theta -1", "theta must be"),
        ("--theta 1 --t 0.5", "only one"),
        ("--theta 1 --t-f 0", "t_f must be positive"),
        ("--theta 1 --t-f inf", "finite"),
        ("--theta 1 --t-f 1e-900", "1e-100"),
        ("--t 2", "[0, t_f]"),
        ("--t 1", "infinite at t = t_f"),
        ("--t-f 2", "give theta or t"),
        ("--digits 20", "give theta or t"),
        ("--theta 1 --digits 0", "digits must be"),
        ("--space lambda --t 0.5 --order 200 --digits 2000", "order times digits"),
        ("--space y", "x, lambda"),
        ("--central", "space lambda"),
        ("--format pdf", "mathematica"),
        ("--standalone", "latex only"),
        ("--covariance --space lambda", "cannot go with"),
        ("--expansion 2 --n 5", "takes no n"),
        ("--expansion 0", "terms must be"),
    ],
)
def test_refusals(refusal, arguments, words):
    assert words in refusal("moments", *arguments.split())


@pytest.mark.parametrize(
    "k", [-1, 10**9, 10**5000, 2.5, "3", True, None, float("nan"), sp.oo], ids=type
)
@pytest.mark.parametrize(
    "function", [vb.x_moment, vb.position_moment, vb.moment_table, exact.matched_moments]
)
def test_bad_orders(function, k):
    with pytest.raises((TypeError, ValueError), match="must be") as error:
        function(k)
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    "call",
    [
        lambda: vb.x_moment(2, n=2.5),
        lambda: vb.x_moment(2, n=theta),
        lambda: vb.x_moment(2, n=-N),
        lambda: vb.x_moment(2, start=[]),
        lambda: vb.x_moment(2, start=["1"]),
        lambda: vb.x_moment(2, start=[0, float("inf")]),
        lambda: vb.x_moment(2, start=[0, 1], n=3),
        lambda: vb.x_moment(sp.Symbol("k") + sp.oo),
        lambda: vb.position_moment(2, central="no"),
        lambda: vb.moment_table(2, theta=float("nan")),
        lambda: vb.moment_table(2, theta="1"),
        lambda: vb.moment_table(2, theta=theta),
        lambda: vb.moment_table(2, t=0.5, t_f=float("inf")),
        lambda: vb.moment_table(2, t=Decimal("1e-999999999")),
        lambda: exact.generating_function("s"),
        lambda: exact.char_poly(10**6),
    ],
)
def test_bad_parameters(call):
    with pytest.raises((TypeError, ValueError), match="must|but n is"):
        call()


@pytest.mark.parametrize(
    "half",
    [
        0.5,
        np.float32(0.5),
        np.array(0.5),
        Decimal("0.5"),
        sp.S.Half,
        sp.Float(0.5),
        mpmath.mpf(0.5),
    ],
    ids=type,
)
def test_numbers_of_every_type(half):
    found = vb.moment_table(np.int64(2), n=sp.Integer(3), theta=half, t_f=np.int32(2))
    assert found.render() == vb.moment_table(2, n=3, theta=Fraction(1, 2), t_f=2).render()
