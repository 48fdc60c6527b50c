"""Files as other programs save them. NumPy's, SciPy's and pandas' are written by those libraries.

The others are typed after the formats that R, Octave, Mathematica, Julia and Fortran document.
"""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.io import mmwrite, savemat

from vbbsym.cli.reading.positions import read_ends

X, Y = [-0.5, 0.25, 2.0], [0.0, 1.0, 3.0]
A, B = np.array(X), np.array(Y)
SERIES = pd.Series(X, name="x")
FRAME = pd.DataFrame({"x": X})
BOTH = pd.DataFrame({"start": X, "end": Y})
WIDE = pd.DataFrame([X], columns=list("abc"))
LONG = np.linspace(-1, 1, 41)


def octave(name, kind, body):
    return f"# name: {name}\n# type: {kind}\n{body}\n\n\n"


OCTAVE_ROW = octave("a", "matrix", "# rows: 1\n# columns: 3\n -0.5 0.25 2")


@pytest.fixture
def read(tmp_path):
    """Read a text, or what a function saves to a path or returns."""

    def reading(saved, role="start", column=None, row=None):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        folder.mkdir()
        content = saved(str(folder / "f")) if callable(saved) else saved
        if isinstance(content, str | bytes):
            (folder / "f").write_bytes(content.encode() if isinstance(content, str) else content)
        (path,) = folder.iterdir()
        sources = [(str(path), column, row), (None, None, None)]
        found = next(filter(None, read_ends(*sources[:: 1 if role == "start" else -1])))
        return found.positions.tolist(), found.account.replace(str(path), "f")

    return reading


@pytest.mark.parametrize(
    "saved",
    [
        lambda p: np.savetxt(p, A),
        lambda p: np.savetxt(p + ".gz", A),
        lambda p: np.savetxt(p, [A], delimiter=",", header="three start positions"),
        lambda p: np.savetxt(p, [A], header="three start positions"),
        lambda p: np.savetxt(p, A, header="x (mm)", footer="done", comments="# "),
        lambda p: np.savetxt(p, np.c_[range(3), A], fmt="%d %g", header="i x"),
        lambda p: np.savetxt(p, np.c_[range(3), A], header="i x"),
        lambda p: np.savetxt(p, np.c_[range(3), A], header="i,x", delimiter=",", comments=""),
        lambda p: np.savetxt(p, [[0.5, *A]], header="t x1 x2 x3"),
        lambda p: np.savetxt(p, A + 0j),
        lambda p: np.savetxt(p, [A + 0j], delimiter=","),
        lambda p: A.tofile(p, sep=","),
        lambda p: np.save(p, A.astype(np.float32)),
        lambda p: np.save(p, A + 0j),
        lambda p: np.savez(p, A),
        lambda p: np.savez_compressed(p, eigenvalues=A, n=3, note="run 7"),
        lambda p: savemat(p + ".mat", {"x": A, "N": 3}),
        *(show(x) for show in (repr, str) for x in (A, A + 0j, A[None], A[:, None], list(A))),
        repr(A.astype(np.float32)),
        repr(tuple(X)),
        f"x = np.{A!r}",
        f"Out[3]: {A!r}",
        "tensor([-0.5000,  0.2500,  2.0000], dtype=torch.float64)",
        "Matrix([[-1/2], [1/4], [2]])",
        *(
            table.to_csv(**options)
            for table in (SERIES, FRAME, WIDE, FRAME.iloc[::-1], FRAME.set_axis(list("pqr")))
            for options in ({}, {"index": False}, {"sep": ";", "decimal": ","}, {"sep": "\t"})
        ),
        pd.Series(X).to_csv(),
        pd.Series(X).to_csv(sep="\t"),
        pd.Series(X, index=[0.1, 0.2, 0.3]).to_csv(),
        pd.DataFrame([X]).to_csv(),
        FRAME.T.to_csv(),
        FRAME.to_csv(sep=" "),
        FRAME.to_csv(quoting=1),
        FRAME.reset_index().to_csv(),
        FRAME.rename_axis("walker").to_csv(),
        FRAME.assign(name=list("pqr"), t=0.5).to_csv(),
        *map(repr, (SERIES, pd.Series(X), FRAME, WIDE, pd.DataFrame(X), pd.DataFrame([X]))),
        *(FRAME.to_json(orient=o) for o in ("columns", "index", "records", "split", "table")),
        *(SERIES.to_json(orient=o) for o in ("index", "records", "split", "table")),
        FRAME.to_json(orient="values"),
        FRAME.to_json(orient="records", lines=True),
        pd.Series(X).to_json(orient="split"),
        WIDE.to_json(),
        json.dumps({"n": 3, "run": {"positions": X, "ok": True}}, indent=2),
        "|    |     x |\n|---:|------:|\n|  0 | -0.5  |\n|  1 |  0.25 |\n|  2 |  2    |",
        # R
        '"x"\n"1" -0.5\n"2" 0.25\n"3" 2\n',
        "x\n1 -0.5\n2 0.25\n3 2\n",
        '"V1" "V2" "V3"\n"1" -0.5 0.25 2\n',
        '"";"x"\n"1";-0,5\n"2";0,25\n"3";2\n',
        '"","V1","V2","V3"\n"1",-0.5,0.25,2\n',
        "[1] -0.50  0.25\n[3]  2.00\n",
        "[1] -0.50+0i  0.25+0i  2.00+0i\n",
        "x <- c(-0.5, 0.25, 2L)\n",
        'structure(list(x = c(-0.5, 0.25, 2)), class = "data.frame", row.names = c(NA, \n-3L))',
        # Octave, Julia, Mathematica, Fortran
        "# Created by Octave 8.4.0, Mon Jan 05 2026\n" + OCTAVE_ROW + octave("n", "scalar", "3"),
        octave("a", "complex matrix", "# rows: 3\n# columns: 1\n (-0.5,0)\n (0.25,0)\n (2,0)"),
        "a =\n\n  -0.5000   0.2500   2.0000\n\n",
        "a =\n\n Columns 1 and 2:\n\n  -0.5000   0.2500\n\n Column 3:\n\n   2.0000\n",
        "a = [-0.5; 0.25; 2];\n",
        "3-element Vector{Float64}:\n -0.5\n  0.25\n  2.0\n",
        "{-0.5, 2.5*^-1, 2.}",
        "(* Created with the Wolfram Language *)\n{-0.5`20., 0.2\\\n5`, 2. + 0.*I}\n",
        "Out[7]= {{x -> -1/2}, {x -> 1/4}, {x -> 2}}",
        "eigenvalues: -0.5 0.25\n2.0\n",
        " x(1) = -0.5\n x(2) = 0.25\n x(3) = 2.0\n",
        " N = 3\n -0.5D+00\n 0.25D+00\n 2.0D+00\n",
        # Spreadsheets, and vbbsym itself
        "name,x\np,-0.5\nq,0.25\nr,2\nTotal,1.75\n",
        "x\n-0.5\n0.25\n2\n---\nSum: 1.75\n",
        "My run,,\n,,\n,walker,x\n,1,-0.5\n,2,0.25\n,3,2\n,Mean,0.58\n",
        "x note\n2 right\n-0.5 max\n0.25\n",
        "range: 0 1\nx\n-0.5\n0.25\n2\n",
        '"1" -0.5 0.25 2\n',
        "1×3 Matrix{Float64}:\n -0.5  0.25  2.0\n",
        " The 3 eigenvalues are -0.5 0.25\n 2.0\n",
        "Eigenvalues:\n -0.5 0.25\n 2.0\n",
        "Walkers 1 2 3\n-0.5 0.25 2\n",
        "Walker,1,2,3\nPosition,-0.5,0.25,2\n",
        "left,mid,right,Total\n-0.5,0.25,2,1.75\n",
        pd.DataFrame([X], columns=["left", "mid", "right"]).to_csv(sep=" "),
        "w1,-0.5\nw2,0.25\nw3,2\n",
        "x,-0.5,0.25,2\n",
        "[-0,5; 0,25; 2]",
        lambda p: mmwrite(p + ".mtx", A[:, None]),
        "      [,1]\n[1,] -0.50\n[2,]  0.25\n[3,]  2.00\n",
        "     [,1] [,2] [,3]\n[1,] -0.5 0.25    2\n",
        "eigenvalue = -0.5\neigenvalue = 0.25\neigenvalue = 2\n",
        "N°;Valeur propre\n1;-0,5\n2;0,25\n3;2\n",
        "run:\n  N: 3\n  spectrum:\n    - -0.5\n    - 0.25  # middle\n    - 2\n  seed: 7\n",
        "2026-01-05 10:00:01,123 INFO N=3\n2026-01-05 10:00:01,456 INFO x: [-0.5  0.25  2. ]\n",
        "2026-01-05 10:00:01,456 - gue - INFO - x = [-0.5, 0.25, 2]\n",
        lambda p: np.savetxt(p, np.c_[A, 0 * A], header="re im"),
        "INFO:root:x = [-0.5, 0.25, 2]\n",
        "sample,t,lambda_1,lambda_2,lambda_3\n0,0.5,-0.5,0.25,2.0\n",
    ],
)
def test_one_list(read, saved):
    assert read(saved)[0] == X


@pytest.mark.parametrize(
    "saved",
    [
        lambda p: np.savez(p, start=A, end=B, times=[0, 1]),
        lambda p: np.savetxt(p, np.c_[B, A], header="end start"),
        lambda p: np.save(p, BOTH.to_records()),
        lambda p: savemat(p + ".mat", {"x_start": A, "x_end": B}),
        BOTH.to_csv(),
        BOTH.T.to_csv(),
        BOTH.melt().to_csv(),
        BOTH.assign(start_error=0.1).to_csv(),
        BOTH.set_axis(["initial", "final"], axis=1).to_csv(index=False),
        repr(BOTH),
        *(BOTH.to_json(orient=o) for o in ("columns", "index", "records", "split", "table")),
        json.dumps({"start": X, "end": Y, "t_start": 0, "t_end": 1}),
        repr({"start": A, "end": B}),
        '"start" "end"\n"1" -0.5 0\n"2" 0.25 1\n"3" 2 3\n',
        "$start\n[1] -0.50  0.25  2.00\n\n$end\n[1] 0 1 3\n",
        "list(start = c(-0.5, 0.25, 2), end = c(0, 1, 3))",
        '<|"start" -> {-1/2, 1/4, 2}, "end" -> {0, 1, 3}|>',
        "t_f = 1\nstart = [-0.5, 0.25,\n  2]\nend = [0, 1, 3]\n",
        "start: -0.5 0.25 2\nend: 0 1 3\n",
        "N: 3\nend:\n- 0.0\n- 1.0\n- 3.0\nseed: 7\nstart:\n- -0.5\n- 0.25\n- 2.0\n",
        "Start and end positions\nstart -0.5 0.25 2\nend 0 1 3\n",
        "start -0.5 0.25 2\nend 0 1 3\n",
        "kind,t,x1,x2,x3\nstart,0,-0.5,0.25,2\nend,1,0,1,3\n",
        "start_1,start_2,start_3,end_1,end_2,end_3\n-0.5,0.25,2,0,1,3\n",
    ],
)
def test_both_ends(read, saved):
    assert [read(saved, role)[0] for role in ("start", "end")] == [X, Y]


@pytest.mark.parametrize(
    ("saved", "values"),
    [
        ("[0,5; 1,5; 2,5]", [0.5, 1.5, 2.5]),
        ("N = 3\n{0,5;\n1,5;\n2,5}", [0.5, 1.5, 2.5]),
        ("index,note\n-1,ok\n2,ok\n4,\n", [-1, 2, 4]),
        ("t_f: 1\nN: 1\n[0.5]", [0.5]),
    ],
)
def test_odd_layouts_of_the_first_release_are_read_with_a_word(read, saved, values):
    found, account = read(saved)
    assert found == values and account


def test_a_list_with_decimal_commas_is_a_matrix_if_a_column_is_asked_for(read):
    assert "decimal mark" in read("[0,5; 1,6]")[1]
    assert read("[0,5; 1,6]", column="2")[0] == [5, 6]


@pytest.mark.slow
def test_only_the_bytes_of_a_file_are_limited(read):
    assert read(b"1\n" * (2**20 + 1))[0] == [1] * (2**20 + 1)


@pytest.mark.parametrize("show", [repr, str])
def test_a_printed_array_may_wrap(read, show):
    assert read(show(LONG))[0] == pytest.approx(LONG, rel=0, abs=1e-15)


def test_a_range_of_octave(read):
    saved = octave("a", "double_range", "# base, limit, increment\n0 1 0.25")
    assert read(saved)[0] == [0, 0.25, 0.5, 0.75, 1]
    assert read(saved.replace("1 0.25", "0.3 0.1"))[0] == [0, 0.1, 0.2, 0.3]


@pytest.mark.parametrize(
    ("saved", "option", "place"),
    [
        ("a,b\n7,-0.5\n8,0.25\n9,2\n", "column", "b"),
        ("a,B\n7,-0.5\n8,0.25\n9,2\n", "column", "b"),
        ("0 -0.5\n1 0.25\n2 2.0\n", "column", "2"),
        ("lambda,density\n-0.5,0.1\n0.25,0.5\n2,0.1\n", "column", "lambda"),
        ("sample,t,lambda_1,lambda_2,lambda_3\n0,0,0,1,2\n0,1,-0.5,0.25,2\n", "row", "-1"),
        ("p,0,1,3\nq,-0.5,0.25,2\n", "row", "q"),
        ("3\n-0.5 0.25 2\n", "row", "2"),
        (pd.DataFrame([X]).to_csv(index=False), "row", "2"),
        (pd.DataFrame(np.c_[B, A]).to_csv(index=False), "column", "1"),
        (pd.DataFrame(np.c_[B, A]).to_csv(), "column", "1"),
        (lambda p: np.savez(p, a=A, b=B), "column", "a"),
        (lambda p: np.save(p, [B, A]), "row", "2"),
        (json.dumps({"run": {"a": X, "b": Y}}), "column", "a"),
        (json.dumps([X, Y]), "row", "1"),
        ("a = [-0.5 0.25 2\n 0 1 3];", "row", "1"),
        (OCTAVE_ROW + OCTAVE_ROW.replace(": a", ": b"), "column", "b"),
        ("end\n-0.5\n0.25\n2\n", "column", "end"),
        ("# end\n-0.5\n0.25\n2\n", "column", "1"),
        (json.dumps({"end": X}), "column", "end"),
    ],
)
def test_a_true_ambiguity_is_refused_with_the_option_that_settles_it(read, saved, option, place):
    with pytest.raises(ValueError, match=f"--start-{option}"):
        read(saved)
    assert read(saved, **{option: place})[0] == X


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        *((show(np.arange(2000.0)), "left out") for show in (repr, str)),
        (repr(pd.Series(np.arange(99.0))), "left out"),
        (repr(pd.DataFrame({"x": np.arange(99.0)})), "left out"),
        ("{0.1, <<7>>, 0.9}", "left out"),
        ("99-element Vector{Float64}:\n 0.1\n ⋮\n 0.9\n", "left out"),
        (lambda p: np.savetxt(p, A + 1j), "not real"),
        (repr(A + 1e-17j), "not real"),
        (lambda p: np.save(p, A + 1j), "not a finite real"),
        (repr(np.ma.array(X, mask=[0, 0, 1])), "'--' is not"),
        (pd.DataFrame({"x": [1, None, 2]}).to_csv(), "a cell is empty"),
        (pd.DataFrame({"x": [1, None, 2]}).to_json(), "'null' is not"),
        ("name,x\np,\nq,0.5\nr,2\n", "a cell is empty"),
        ("name,x\np,unknown\nq,0.5\nr,2\n", "'unknown' is not"),
        ("id,x\n1,NA\n2,NA\n", "line 2"),
        ("x,weight\n0.5 mm,1\n0.7 mm,2\n", "several columns"),
        (FRAME.describe().to_csv(), "summary"),
        ("t,x\n0,0.5\n1,0.7\n", "several columns"),
        ("sample,t,lambda_1\n0,0.5,0.1\n1,0.5,0.7\n", "several columns"),
        ("lambda,density\n0.5,1.2\n", "several columns"),
        ("x =\n\n   1.0e+03 *\n\n   0.5000   1.2500\n", "scales"),
        ("[1] 0.1 0.2\n[9] 0.3\n", "does not go on"),
        ("eigenvalues: -0.5\n0.25\n2\n", "may or may not"),
        ("roots: -0.5 0.25\n2.0\n", "may or may not"),
        ("N = 3\nt = 0.5\n", "choose one"),
        *(
            (f"x = {formula}", "line 1")
            for formula in ("[0:0.25:1]", "c(0:4)", "linspace(0, 1, 5)")
        ),
        ("{1: 2, 3: 1}", "multiplicities"),
        ('{"start": 0, "end": 1, "x": [0, 0.5, 1]}', "choose one"),
        ("{Sqrt[2], 1}", "formula"),
        ("[0.1, 0.2", "not closed"),
        ("[[1, 2], [3]]", "differ in length"),
        ('{"x": [1, 2], "x": [3, 4]}', "twice"),
        ("[" * 5000, "nested"),
        (pickle.dumps(X), "pickle"),
        (lambda p: np.savez(p, x=np.array([{}, {}])), "unreadable"),
        ('x\n"-1,250.50"\n0.5\n', "between its thousands"),
        ("&ENDS\n START= 2*0.0 , 1.5 ,\n /\n", "is a repeat"),
        ("4\n0.1 0.2 0.3\n0.4\n", "one list that wraps"),
        ("     [,1]\n[1,]  0.5\n     [,2]\n[1,]  0.7\n", "in pieces"),
        ("x:\n- 0.5\n- .nan\n", "not a finite"),
        ("x:\n- 0.5\n1.5\n", "line 2"),
        ("x:\n- 0.5\n- 1.5\n- [2, 3]\n", "line"),
        ("x = [0,5; 1,5; 2,5]", "shape"),
        ("re,im\n0.5,0.25\n", "several columns"),
        ("x = [0.5, ...\n 1.5];", "continues the line"),
        ("Min. 1st Qu. Median Mean 3rd Qu. Max. \n-1.2 0.1 1.6 1.3 2.8 3.1\n", "summary"),
        (FRAME.describe().T.to_csv(), "summary"),
        ("id,x\n3,unknown\n7,unknown\n", "line 2"),
        ("id,note\n1,left\n2,right\n", "line 2"),
        ("%%MatrixMarket matrix array real general\n3 1\n0.5\n", "Matrix Market"),
        ("%%MatrixMarket matrix coordinate real general\n3 1 1\n1 1 0.5\n", "sparse"),
    ],
    ids=lambda value: str(value)[:30] if isinstance(value, str | bytes) else "",
)
def test_refusals_name_the_true_cause(read, saved, cause):
    with pytest.raises(ValueError, match=cause):
        read(saved)


@pytest.mark.parametrize(
    ("saved", "account"),
    [
        ("-0.5\n0.25\n2\n", ""),
        ("# positions\n-0.5 0.25 2\n", ""),
        ("[-0.5, 0.25, 2]", ""),
        (WIDE.to_csv(), "from columns 'a', 'b', 'c' of f; passed over column 1"),
        ("Run 7\nx\n-0.5\n0.25\n2\n", "from column 'x' of f; passed over line 1 ('Run 7')"),
        ("-0.5\n0.25\n2\n# 3.5\n", "from f; passed over line 4 ('3.5')"),
        ("-0.5\n0.25\n\n2\n", "from f; read on across the gap after line 2"),
        (json.dumps({"n": 3, "x": X}), "from 'x' of f; passed over 'n'"),
        ("x\n-0.5\n0.25\n2\nTotal 1.75", "from column 'x' of f; passed over line 5 ('Total 1.75')"),
    ],
)
def test_each_choice_is_told(read, saved, account):
    assert read(saved) == (X, account and f"--start: read 3 positions {account}")


@pytest.mark.parametrize("values", [X, [1, 4, 6]])
def test_the_header_of_an_unnamed_series_is_ambiguous_and_is_said_to_be(read, values):
    saved = pd.Series(values).to_csv(index=False)
    found, account = read(saved)
    assert found == sorted([0, *values])
    assert "ambiguous" in account and "--start-column 0" in account
    assert read(saved, column="0")[0] == values


@pytest.mark.parametrize(
    "saved",
    [
        "3\n-0.5\n0.25\n2\n",
        "2024\n-0.5\n0.25\n2\n",
        "0,-0.5,0.25,2.0\n",
        "# time positions\n0.5 -0.5 0.25 2\n",
        "a,x\np,-0.5\nq,0.25\nr,2\nYht.,1.75\n",
        "a,x\np,-0.5\nq,0.25\nr,2\n,0.583\n",
    ],
)
def test_a_count_an_index_or_a_sum_is_not_added_without_a_word(read, saved):
    assert "was read as a position" in read(saved)[1]


def test_the_commands_tell_on_standard_error_and_read_their_own_files(cli, refusal, tmp_path):
    first, second = tmp_path / "paths.csv", tmp_path / "paths.npz"
    assert cli("sample", "--n", 2, "--times", "0.5,1", "--out", first).code == 0
    code, _, err = cli("sample", "--start", first, "--start-row", -1, "--out", second)
    assert code == 0 and err.startswith("vbbsym: --start: read 2 positions from columns 'lambda_1'")
    assert cli("sample", "--start", second, "--times", 0).out.endswith("0,0.0,0.0,0.5\n")
    assert "no column 'y'" in refusal("sample", "--start", first, "--start-column", "y")
    assert "need a file" in refusal("sample", "--n", 2, "--end-column", "y")
    assert "also the input" in refusal("sample", "--start", first, "--out", first)


@pytest.mark.slow
def test_the_largest_file_is_read_with_progress(read, monkeypatch, capsys):
    monkeypatch.setenv("VBBSYM_PROGRESS", "1")
    monkeypatch.setattr("vbbsym._core.progress._QUIET_SECONDS", 0)
    values = np.sort(np.random.default_rng(0).normal(size=840_000)).tolist()
    text = "x\n" + "\n".join(map(repr, values))
    assert 15 * 2**20 < len(text) < 16 * 2**20 and read(text)[0] == values
    assert "Reading numbers" in capsys.readouterr().err
