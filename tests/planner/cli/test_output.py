from pathlib import Path

import numpy as np
import pytest

from planner.cli.output import folder, print_json, stored_file
from worlds.errors import InputError


def test_json_is_strict(capsys):
    print_json({"a": np.array([1.5, np.nan]), "b": (float("inf"), np.int64(2))})
    assert capsys.readouterr().out == '{"a": [1.5, null], "b": [null, 2]}\n'


def test_json_alone_writes_nowhere():
    assert folder(None, "../a b") == Path("runs", "a-b")
    assert folder(None, "a", as_json=True) is None
    assert folder(Path("here"), "a", as_json=True) == Path("here")


def test_a_folder_that_cannot_be_made_is_refused_before_the_work(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="taken: is not a folder"):
        folder(tmp_path / "taken" / "deep" / "down", "a")


def test_a_folder_stands_for_the_result_in_it(tmp_path):
    with pytest.raises(InputError, match="holds no result"):
        stored_file(tmp_path)
    (tmp_path / "comparison.json").touch()
    assert stored_file(tmp_path) == tmp_path / "comparison.json"
