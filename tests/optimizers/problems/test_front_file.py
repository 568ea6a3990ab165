"""A reference front, as people and programs write one."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimizers import SettingError
from optimizers.problems import front_file, read_front


@pytest.mark.parametrize(
    "text",
    [
        "0 1.5\n0.25 0.5\n1 0\n",
        "  1.0e+00   0.0e+00 \n\n 2.5e-01 5e-1\n0 1.5\n0 1.5",
        "f1,f2\r\n0,1.5\r\n0.25,0.5\r\n1,0\r\n",
        "0, 1.5\n0.25, 0.5\n1, 0\n",
        "# ZDT\n0\t1.5\t\n0.25\t0.5\t\n1\t0\t # an end\n",
        "sep=;\nf1;f2\n0;1,5\n0,25;0,5\n1;0\n;\n",
        "0 1,5\n0,25 0,5\n1 0\n",
        '"0","1,5"\n"0,25","0,5"\n"1","0"\n',
        "F2 F1\n1.5 0\n0.5 0.25\n0 1\n",
        "3\n0 1.5\n0.25 0.5\n1 0\n",
        ",0,1\n0,0,1.5\n1,0.25,0.5\n2,1,0\n",
        "My front\n\nlength (m),cost\n0,1.5\n0.25,0.5\n1,0\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_usual_layout_gives_the_same_points(tmp_path, text, encoding):
    (tmp_path / "front").write_bytes(text.encode(encoding))
    assert read_front(tmp_path / "front").tolist() == [[0, 1.5], [0.25, 0.5], [1, 0]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "holds no points"),
        (b"f1 f2\n", "holds no points"),
        (b"0 1\n\n2\n", "line 3: needs 2 values, like line 1, not 1"),
        (b"0 1\n2 nan\n", "line 2: 'nan' is not a finite number"),
        (b"nan inf\n2 1\n", "line 1: 'nan' is not a finite number"),
        (b"0,1,2\n2,,1\n", "line 2: '' is not a finite number"),
        (b",1,2\n2,3,1\n", "line 1: '' is not a finite number"),
        (b"0 1x\n2 1\n", "line 1: '1x' is not a finite number"),
        (b"0,1\n#DIV/0!,1\n", "line 2: '#DIV/0!' is not a finite number"),
        (b"3\n0 1\n1 0\n", "line 1: counts 3 points, but 2 follow"),
        pytest.param(b"words\n" * 8000, "limit of 5,000 lines before a point", id="prose"),
        pytest.param(b"0 1\r" * 2_000_001, "limit of 2,000,000 lines", id="many lines"),
        pytest.param(b"1," * 50_001, "line 1: .*limit of 100,000 characters", id="long line"),
        (b"PK\x03\x04\0\0", "is not text"),
        (None, "No such file"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, data, message):
    if data is not None:
        (tmp_path / "front").write_bytes(data)
    with pytest.raises(SettingError, match=f"front.*{message}"):
        read_front(tmp_path / "front")


def test_a_file_too_large_is_refused_by_its_size(tmp_path):
    with open(tmp_path / "front", "wb") as file:
        file.truncate(front_file.MOST_BYTES + 1)
    with pytest.raises(SettingError, match=r"front: .*limit of 50,000,000 bytes"):
        read_front(tmp_path / "front")


@pytest.mark.parametrize(("text", "points"), [("2 5 6", [5, 6]), ("7 5 6", [5, 6, 7]), ("7", [7])])
def test_in_one_column_a_first_number_is_a_count_only_if_it_fits(tmp_path, text, points):
    (tmp_path / "front").write_text(text.replace(" ", "\n"))
    assert read_front(tmp_path / "front").ravel().tolist() == points


TOKENS = [bytes([byte]) for byte in b'012 \t\n\n\r,;."#-e'] + [
    b"f1",
    b"0 1\n",
    b"1e400",
    b"\xff\xfe",
]


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(data=st.lists(st.sampled_from(TOKENS), max_size=12).map(b"".join) | st.binary(max_size=20))
def test_any_bytes_give_points_or_are_refused(tmp_path_factory, data):
    (path := tmp_path_factory.getbasetemp() / "front").write_bytes(data)
    with contextlib.suppress(SettingError):
        F = read_front(path)
        assert F.ndim == 2 and F.size and np.isfinite(F).all()
