import io
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vbbsym.cli.reading import positions

CLEAN = [-0.5, 0.001, 0.25, 2.0]
COLUMN = "-0.5\n0.001\n0.25\n2\n"


def read_ends(*names):
    return [side.positions for side in positions.read_ends(*((name, None, None) for name in names))]


@pytest.fixture
def read(tmp_path):
    def both_ends(content):
        path = tmp_path / "ends.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return [side.tolist() for side in read_ends(str(path), str(path))]

    return both_ends


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        COLUMN,
        COLUMN.strip(),
        COLUMN.replace("\n", "\r\n"),
        COLUMN.replace("\n", "\r"),
        COLUMN.replace("\n", ",\n"),
        COLUMN.replace("\n", " \t\n\n"),
        "2\n0.25\n-0.5\n0.001",
        "-0.5,0.001,0.25,2",
        "-0.5, 0.001, 0.25, 2,",
        "-0.5\t0.001\t0.25\t2",
        "  -0.5   0.001 0.25\u00a02",
        "-0,5;0,001;0,25;2",
        "-0,5\t0,001\t0,25\t2",
        "-0,5 0,001 0,25 2",
        '"-0,5","0,001","0,25","2"',
        "-0,5\n0,001\n0,25\n2",
        "-0,5\n0,001\n0,25\n2,0",
        "[\n -0.5,\n 0.001,\n 0.25,\n 2\n]",
        ",0\n0,-0.5\n1,0.001\n2,0.25\n3,2",
        "x(0)\n-----\n" + COLUMN,
        "# start of the data\n" + COLUMN + "# end of the data",
        "Position\n-0,5\n0,001\n0,25\n2,0",
        "sep=;\nx;\n-0,5;\n0,001;\n;\n0,25;\n2;",
        "[-0.5, 0.001,\n 0.25, 2]",
        "{-1/2, 1/1000, 1/4, 2}",
        "\u22120.5\n1.0D-3\n1/4\n+2.",
        "-.5\n1e\u22123\n2.5E-01\n2",
        "x\n" + COLUMN,
        "x0\n" + COLUMN,
        "position,note\n" + COLUMN.replace("\n", ",checked\n"),
        "λ0\n" + COLUMN,
        "Run 7, t_f = 1.5\n\nposition (µm)\n" + COLUMN,
        "4 walkers\n" + COLUMN,
        "2026-01-31\n" + COLUMN,
        "Start and end positions\n-0.5 0.001 0.25 2",
        "a,b,c,d\n-0.5,0.001,0.25,2",
        "# start, then end\n% more\n-0.5 # lowest\n\n0.001\n# between\n0.25\n2",
        ",x\n0,-0.5\n1,0.001\n2,0.25\n3,2",
        '"","x"\n"1",-0.5\n"2",0.001\n"3",0.25\n"4",2',
        *(
            ("Länge\n" + COLUMN.replace("-", "–")).encode(encoding)
            for encoding in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
        ),
        COLUMN.encode("utf-8-sig"),
        ("Начало\n" + COLUMN).encode("cp1251"),
        ("位置\n" + COLUMN).encode("shift_jis"),
        npy(CLEAN),
        npy([CLEAN]),
        npy(np.array(CLEAN, ">f8")[::-1, None]),
    ],
)
def test_every_form_gives_the_clean_result(read, content):
    assert read(content) == [CLEAN, CLEAN]


@pytest.mark.parametrize(
    "content",
    [
        "start,end\n0,1\n0.5,3",
        "END;Start\n1;0\n3;0,5",
        "Start and end of run 2\n\nname,start (m),end (m)\nfirst,0,1\nsecond,0.5,3",
        "start, end\nstart,end,,\n0,1,,\n,,,\n0.5,3,,",
        "# start end\n0 1\n5e-1 3",
        ",start,end\n0,0,1\n1,0.5,3",
        "start\tend\r\n0\t1\r\n0,5\t3\r\n".encode("utf-16"),
        "start,0,0.5\nend,1,3",
        "x_start,x_end\n0,1\n0.5,3",
        "# start\n0\n0.5\n# end\n1\n3",
        "Run 2\nEnd:\n[1,3]\n\nStart:\n0 0.5",
        npy(np.array([(0, 1), (0.5, 3)], dtype=[("start", "f8"), ("end", "i4")])),
    ],
)
def test_a_table_serves_both_ends(read, content):
    assert read(content) == [[0, 0.5], [1, 3]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,5", "line 1: '0,5' is ambiguous"),
        ("x\n0,5", "line 2: '0,5' is ambiguous"),
        ("0,1\n2,3", "line 1: '0,1' is ambiguous"),
        ("0,5, 1,5", "line 1: '0,5' is ambiguous"),
        ("x\n1,234\n5", "line 2: the comma in '1,234' is ambiguous"),
        ("0,5;0.7", "line 1: '0,5' has a decimal comma"),
        ("0.1,,0.3", "line 1: a cell is empty"),
        (",0.1,0.3", "line 1: a cell is empty"),
        ('x\n0.1\n""\n0.3', "line 3: a cell is empty"),
        ("start,end\n0,1\n2,", "line 3: a cell is empty"),
        ("start,end\n0,1\n0,5,2", "line 3: it has 3 cells"),
        ("0.1\nnan\n0.3", "line 2: 'nan' is not a finite number"),
        ("NaN\n0.1", "line 1: 'NaN' is not"),
        ("-inf\n0.1", "line 1: '-inf' is not"),
        ("#N/A\n0.1", "line 1: '#N/A' is not"),
        ("0.1\n#DIV/0!", "line 2: '#DIV/0!' is not"),
        ("O.5\n0.7", "line 1: 'O.5' is not"),
        *(
            (f"x\n{first}\n0.7", "line 2: .* is not")
            for first in ["-pi/2", "π", "sqrt(2)", "np.float64(0.5)", "--"]
        ),
        ("0.5x\n0.7", "line 1: '0.5x' is not"),
        ("–1\n2".encode("mac_roman"), "line 1: .* is not"),
        ("0.1\n\nsee note\n0.3", "line 3: 'see note' has several columns"),
        ("0.1\n\nunknown\n0.3", "line 3: 'unknown' is not"),
        ("x\nabout -0.7\n0.3", "line 2: 'about -0.7' has several columns"),
        ('x\n""\n0.3', "line 2: a cell is empty"),
        ("a,b,c\n0.1,0.2,", "line 2: a cell is empty"),
        ("0.1 abc 0.3", "line 1: 'abc' is not"),
        ("abc, 0.1, 0.3", "line 1: it does not start with a number"),
        ("0.1,0.2\n0.3,0.4", "line 1: .* has several columns"),
        ("1/0", "line 1: '1/0' divides by zero"),
        ("1e999", "line 1: '1e999' is too large"),
        ("1e999999999", "line 1: .* exponent"),
        ("", "it holds no numbers"),
        (b"PK\3\4", "it is a workbook"),
        (b"\x89PNG\0\0\0\0\0", "it is neither text"),
        (npy([0, np.nan]), "entry 1 is nan"),
        (npy(np.eye(2)), r"it holds float64 in shape \(2, 2\)"),
        (npy(np.array([{}])), "it is not a readable .npy"),
        (npy(CLEAN)[:-3], "it is not a readable .npy"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=rf"ends\.csv: {message}"):
        read(content)


def test_standard_input_serves_both_ends(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"start,end\n0,1\n2,3\n")))
    assert [side.tolist() for side in read_ends("-", "-")] == [[0, 2], [1, 3]]


def test_missing_and_oversized_files_are_refused(read, tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="absent: cannot read it"):
        read_ends(str(tmp_path / "absent"), None)
    monkeypatch.setattr(positions, "MAX_BYTES", 8)
    with pytest.raises(ValueError, match="larger than the limit"):
        read(COLUMN)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1),
    st.sampled_from(["\n", ", ", ";", "\t", " "]),
)
def test_doubles_survive_to_the_last_bit(read, values, separator):
    assert read(separator.join(map(repr, values)))[0] == sorted(values)


@given(st.text('0123456789.,;-e/ \t\n"#[]start,end', max_size=30) | st.binary(max_size=30))
def test_any_content_gives_finite_numbers_or_a_named_error(read, content):
    try:
        start, _ = read(content)
    except ValueError as error:
        assert "ends.csv: " in str(error)
    else:
        assert start and np.isfinite(start).all()
