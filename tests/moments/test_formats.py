"""Every kind of table, read back from every format."""

import csv
import io
import json
import pickle
import re
import shutil
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy as sp
from sympy.parsing.mathematica import parse_mathematica

import vbbsym as vb
from tests.moments.helpers import close, value
from vbbsym import exact
from vbbsym.moments.tables import notation
from vbbsym.symbols import N, T, t, t_f, theta

FORMATS = ["text", "markdown", "latex", "csv", "json", "mathematica"]
TABLES = {
    "limit": lambda: vb.moment_table(5),
    "numeric N": lambda: vb.moment_table(4, n=3),
    "symbolic N": lambda: vb.moment_table(3, n=N),
    "position": lambda: vb.moment_table(5, space="lambda"),
    "central": lambda: vb.moment_table(4, space="lambda", central=True),
    "position at N": lambda: vb.moment_table(4, space="lambda", n=N),
    "1/N": lambda: exact.expansion_table(2, 3),
    "1/t_f": lambda: exact.expansion_table(3, 3, space="lambda", n=N),
    "covariance": lambda: exact.covariance_table(2),
    "covariance at N": lambda: exact.covariance_table(2, n=N),
    "numbers": lambda: vb.moment_table(4, theta=2, t_f=Fraction(1, 10), digits=30),
}
every_table = pytest.mark.parametrize(
    "table", [make() for make in TABLES.values()], ids=list(TABLES)
)

SYMBOLS = {str(symbol): symbol for symbol in (N, T, t, t_f, theta, exact.u)}
FUNCTIONS = {
    "MultiPolylog": exact.MultiPolylog,
    "LatticeSum": exact.LatticeSum,
    "zeta": sp.zeta,
    "polylog": lambda s, z: exact.MultiPolylog((s,), z),
}


def assert_rows(table, rows):
    def at_a_point(row):
        return value(sp.S(row).subs({N: 5, exact.u: sp.Rational(1, 3)}), 1, 3)

    assert len(rows) == len(table)
    for row, expected in zip(rows, table.values(), strict=True):
        assert close(at_a_point(row), at_a_point(expected), 1e-27), row


def read(text):
    return sp.parse_expr(text, {**SYMBOLS, **FUNCTIONS})


@every_table
def test_text(table):
    lines = [line for line in table.render("text").splitlines() if not line.startswith("#")]
    assert not any(re.search(r"[ (-]1\*\w|\+ -|- -", line) for line in lines)
    assert_rows(table, [read(line.split(" = ")[1]) for line in lines])


@every_table
def test_csv(table):
    header, *rows = csv.reader(io.StringIO(table.render("csv")))
    assert {len(row) for row in rows} == {len(header)}
    assert_rows(table, [read(row[-1]) for row in rows])


def rebuilt(node):
    if isinstance(node, str):
        return SYMBOLS.get(node) or sp.Rational(node)
    heads = {"+": sp.Add, "*": sp.Mul, "^": sp.Pow, "list": sp.Tuple, **FUNCTIONS}
    return heads[node[0]](*map(rebuilt, node[1:]))


@every_table
def test_json(table):
    def row_of(row):
        if "coefficients" not in row:
            return rebuilt(row.get("formula") or row["value"])
        terms = enumerate(row["coefficients"])
        total = sum(int(c) * T**j * theta**i for j, cs in terms for i, c in enumerate(cs))
        return rebuilt(row["prefactor"]) * total

    document = json.loads(table.render("json"))
    assert document["format"] == 1 and {"table", "order", "space", "n"} <= set(document)
    assert_rows(table, list(map(row_of, document["rows"])))


@every_table
def test_mathematica(table):
    names = {sp.Symbol({"N": "n", "t_f": "tf"}.get(name, name)): s for name, s in SYMBOLS.items()}
    functions = {
        "HPL": "MultiPolylog",
        "PolyLog": "polylog",
        "Zeta": "zeta",
        "latticeSum": "LatticeSum",
    }
    rows = []
    for text in re.findall(r"^\w+\[[\d, ]+\] = (.*);$", table.render("mathematica"), re.M):
        assert not re.search(r"_|\b[CDEIKNO]\b|\*\*|\de", text)
        # SymPy's reader knows no *^, and would evaluate what it has a name for.
        row = parse_mathematica(re.sub(r"(\w+)\[", r"f\1[", text.replace("*^", "*10^"))).xreplace(
            names
        )
        for theirs, ours in functions.items():
            row = row.replace(sp.Function(f"f{theirs}"), FUNCTIONS[ours])
        rows.append(row)
    assert_rows(table, rows)


def _fractions_as_slashes(text):
    innermost = r"\\frac\{([^{}]*)\}\{([^{}]*)\}"
    while "{" in text:
        before = text
        text = re.sub(innermost, r" ((\1)/(\2)) ", text)
        text = re.sub(r"\^\{([^{}]*)\}", r"**(\1) ", text)
        text = re.sub(r"(?<!frac)(?<!\})\{(\([^{}]*\)|)\}", r"\1", text)
        assert text != before, text
    return text


def read_latex(text):
    text = re.sub(r"(?<=\d)\\allowbreak\s+(?=\d)", "", text)
    text = re.sub(r"\\(displaystyle|allowbreak|par|big(?=/))|\$", " ", text)
    text = re.sub(r"\\[bB]igr\]", ")", re.sub(r"\\[bB]igl\[", "(", text))
    text = re.sub(r"\\mathrm\{Li\}_\{([\d,]+)\}\{\((.*?)\)\}", r" MultiPolylog((\1,), \2)", text)
    text = re.sub(r"Z_\{([\d,]+)\}\{\((.*?)\)\}", r" LatticeSum(\1, \2)", text)
    text = _fractions_as_slashes(" ".join(text.split())).replace(r"\times", "*").replace("\\", "")
    return read(re.sub(r"(?<=[\w)]) +(?=[\w(])", "*", text))


@every_table
def test_latex_says_the_same(table):
    items = table.render("latex").removesuffix("\\end{list}\n").split("\\item ")[1:]
    assert_rows(table, [read_latex(item.partition(" = ")[2]) for item in items])


@every_table
def test_markdown_says_the_same(table):
    rows = [line for line in table.render("markdown").splitlines() if line.startswith("|")][2:]
    assert_rows(table, [read_latex(row.split("|")[-2]) for row in rows])


def test_long_latex_rows_say_the_same(monkeypatch):
    monkeypatch.setattr(notation, "_DIGITS_A_PIECE", 2)
    for table, k in [(vb.moment_table(8), 8), (vb.moment_table(9, n=N), 9)]:
        last = table.render("latex").removesuffix("\\end{list}\n").rpartition(" = ")[2]
        assert close(value(read_latex(last).subs(N, 11), 1, 3), value(table[k].subs(N, 11), 1, 3))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_stays_inside_the_page(tmp_path):
    long = [
        vb.moment_table(14),
        vb.moment_table(12, n=N),
        vb.moment_table(12, space="lambda"),
        vb.moment_table(2, theta=1, digits=300),
    ]
    body = "".join(
        table.render("latex") for table in (*long, *(make() for make in TABLES.values()))
    )
    document = vb.moment_table(0).render("latex", standalone=True)
    (tmp_path / "all.tex").write_text(document.replace("\\end{document}", body + "\\end{document}"))
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0 and "Overfull" not in result.stdout, result.stdout


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"t": 0, "digits": 1}, ["1", "0.5", "0.3", "0.3"]),  # the last is the tie 0.25
        ({"t": 0, "digits": 3, "central": True}, ["1.00", "0", "0.0833", "0"]),
        ({"t": 0, "n": 1}, ["1.00000000000000", "0", "0", "0"]),
        ({"theta": 1, "t_f": 399999, "digits": 3}, ["1.00", "0.500", "1.00e+5", "1.50e+5"]),
        ({"t": 1e-9, "n": 1, "digits": 2}, ["1.0", "0", "1.0e-9", "0"]),
    ],
)
def test_rounding(options, expected):
    table = vb.moment_table(3, space="lambda", **options)
    assert [row["value"] for row in json.loads(table.render("json"))["rows"]] == expected


def test_values_beyond_doubles():
    table = vb.moment_table(1, theta=0, t_f=Fraction(1, 10**12), digits=10)
    assert table.render("csv").endswith(
        f"1,{sp.exp(10**12).evalf(30) / 10**12:.9e}\n".replace("E", "e")
    )
    assert close(table[1], sp.exp(10**12).evalf(30) / 10**12, 1e-9)


def test_a_table_is_a_mapping():
    table = vb.moment_table(3)
    assert list(table) == [0, 1, 2, 3] and 3 in table and 4 not in table and "m" not in table
    assert dict(pickle.loads(pickle.dumps(table))) == dict(table)
    with pytest.raises(KeyError, match="from 0 to 3"):
        table[-1]


def test_a_large_table_shows_only_its_start():
    table = vb.moment_table(200)
    assert "all 201 rows" in repr(table) and len(table._repr_markdown_()) < 10_000


def test_rendering_loads_neither_sympy_nor_numba():
    script = f"""
import sys, vbbsym as vb
for options in [{{}}, {{"n": "N"}}, {{"space": "lambda"}}, {{"theta": 1}}]:
    for format in {FORMATS}:
        vb.moment_table(4, **options).render(format)
assert not {{"sympy", "numba"}} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
