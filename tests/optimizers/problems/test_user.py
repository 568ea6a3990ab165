import sys

import numpy as np
import pytest

from optimizers.errors import SettingError
from optimizers.problems import get_problem
from optimizers.problems.user import ProblemFile

SOURCE = """\
from optimizers import Problem

def costs(x):
    return x[0], 1 - x[0] + x[1]

beam = Problem(costs, [0, 0], [1, 1], batched=False)

def sized(variables=2):
    return Problem(lambda X: X[:, :2], [0] * variables, [1] * variables)
"""


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_problem_or_a_maker_of_one_is_loaded(tmp_path, encoding):
    (tmp_path / "my file.py").write_text(SOURCE, encoding=encoding)
    F, _ = get_problem("my file.py:beam").evaluate(np.array([[0.25, 1.0]]))
    assert F.tolist() == [[0.25, 1.75]]
    assert len(get_problem("my file.py:sized", variables=7).lower) == 7


@pytest.mark.parametrize(
    ("text", "reference", "words"),
    [
        (SOURCE, "my.py", "my.py:problem"),
        (SOURCE, "other.py:beam", "other.py: No such file"),
        (SOURCE, "my.py:bean", "It has: beam"),
        (SOURCE, "my.py:costs", "Give it bounds"),
        ("x = 1\ny = (", "my.py:beam", "line 2: SyntaxError"),
        ("\n\n1 / 0", "my.py:beam", "line 3: ZeroDivisionError"),
        ("raise SystemExit(3)", "my.py:beam", "line 1: SystemExit"),
    ],
)
def test_faults_name_the_file_and_the_cure(tmp_path, text, reference, words):
    (tmp_path / "my.py").write_text(text)
    with pytest.raises(SettingError, match=words):
        get_problem(reference)


def test_an_edit_to_an_imported_neighbour_is_noticed_and_takes_effect(tmp_path):
    text = "from beam_sizes import count\nwide = sized(count)"
    (tmp_path / "my.py").write_text(SOURCE + text)
    (tmp_path / "beam_sizes.py").write_text("from beam_limits import count")
    files = []
    for count in (3, 12):
        (tmp_path / "beam_limits.py").write_text(f"count = {count}")
        files.append(ProblemFile.read("my.py:wide"))
        assert files[-1].build().n_variables == count
    assert files[0] != files[1]
    with pytest.raises(SettingError, match="changed meanwhile"):
        files[0].build()
