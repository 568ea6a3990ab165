import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from planner.cli.main import main

ROOT = Path(__file__).parents[3]
MAP1 = str(ROOT / "scenarios" / "map1.json")
RESULT = str(ROOT / "tests" / "data" / "formats" / "planner-result-1.json")


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def animate(*arguments):
    return CliRunner().invoke(main, ["animate", "--duration", "0.3", *arguments])


@pytest.mark.parametrize(
    ("arguments", "written", "frames"),
    [
        ([RESULT], "runs/peak/drive.gif", 6),
        ([MAP1, "--algorithms", "crmoapo,es", "--evaluations", "600"], "runs/map1/search.gif", 3),
    ],
)
def test_a_gif_moves_and_needs_no_system_tool(arguments, written, frames, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert animate(*arguments).exit_code == 0
    with Image.open(written) as film:
        assert film.n_frames == frames
        first = np.asarray(film.convert("RGB"))
        film.seek(frames - 1)
        changed = (np.asarray(film.convert("RGB")) != first).any(axis=2)
    assert 0 < changed.mean() < 0.5


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_an_mp4_is_written_where_ffmpeg_exists():
    assert animate(RESULT, "--out", "drive.mp4").exit_code == 0
    assert Path("drive.mp4").read_bytes()[4:8] == b"ftyp"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([RESULT, "--out", "a.mp4"], "MP4 needs ffmpeg"),
        ([RESULT, "--out", "a.avi"], "must end in .gif or .mp4"),
        ([RESULT, "--radius", "1"], "--radius is for a scenario"),
        ([RESULT, "--duration", "nan"], "must be above 0"),
        ([RESULT, "--path", "9"], "has no path 9"),
        ([MAP1, "--path", "0"], "--path is for a result"),
        ([MAP1, "--algorithms", "exact"], "no search to film"),
    ],
)
def test_what_cannot_be_filmed_is_explained_and_leaves_no_file(arguments, message, monkeypatch):
    monkeypatch.setenv("PATH", "")
    done = animate(*arguments)
    assert done.exit_code == 2
    assert message in done.stderr
    assert not list(Path().iterdir())
