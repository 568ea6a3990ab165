"""`planner solve --pick`. Those marked `window` move a real pointer over a real window."""

import json
import os
import shlex
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.colors import to_rgb
from PIL import ImageGrab

from planner.cli.main import main
from planner.cli.pick import as_flags
from planner.views.picker import Pick
from planner.views.style import OBSTACLE

ROOT = Path(__file__).parents[3]
BLOCK = {"bounds": [-10, 0, 10, 12], "obstacles": [[[-3, 3], [3, 3], [3, 9], [-3, 9]]]}
PATIENCE = 300  # seconds; only a failure waits that long


@pytest.fixture
def block(tmp_path):
    (file := tmp_path / "my block.json").write_text(json.dumps(BLOCK))
    return file


def test_via_points_follow_those_typed_and_all_get_a_heading_if_one_does():
    picks = [Pick("start", "0,0", 0), Pick("via", "2,2", 90), Pick("goal", "3,3", None)]
    options, words = as_flags(picks, {"via": ("1,1",), "via_heading_deg": None})
    assert options == {
        "start": "0,0",
        "start_heading_deg": "0",
        "via": ("1,1", "2,2"),
        "via_heading_deg": ("any", "90"),
        "goal": "3,3",
    }
    assert " ".join(words) == (
        "--start 0,0 --start-heading 0 --via 2,2 --goal 3,3 --via-heading any --via-heading 90"
    )


def test_with_both_ends_given_there_is_nothing_to_pick(block):
    done = CliRunner().invoke(main, ["solve", str(block), "--pick", "--start=5,1", "--goal=6,1"])
    assert done.exit_code == 2 and "nothing to pick" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a screen is always there")
def test_without_a_screen_it_says_what_to_do(block, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    done = CliRunner().invoke(main, ["solve", str(block), "--pick"])
    assert done.exit_code == 2 and "needs a screen" in done.stderr and "--start" in done.stderr


@pytest.fixture(scope="module")
def display():
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen([*command, "-screen", "0", "1400x1000x24"], stdout=subprocess.PIPE) as x:
        yield f":{int(x.stdout.readline())}"
        x.terminate()


class Hand:
    """Finds the block on the screen, as a user would, and points at places relative to it."""

    def __init__(self, process, environment, y_down):
        self.process, self._environment, self._y_down = process, environment, y_down

    def do(self, *words):
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self._environment, capture_output=True, text=True).stdout

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert self.process.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        return found

    def wait_for(self, title):
        """Wait for a window with this title, and for its picture to stand still."""
        self._window = self.until(lambda: self.do("search", "--onlyvisible", "--name", title))
        seen = [None]
        self.until(lambda: seen.append(self._block()) or seen[-3:] == seen[-1:] * 3)
        self._box = seen[-1]

    def screen(self):
        return np.asarray(ImageGrab.grab(xdisplay=self._environment["DISPLAY"]))

    def _block(self):
        is_block = (self.screen() == np.round(255 * np.array(to_rgb(OBSTACLE)))).all(axis=2)
        columns, rows = (np.flatnonzero(is_block.sum(axis=axis) > 40) for axis in (0, 1))
        return (columns[0], rows[0], columns[-1], rows[-1]) if len(rows) else object()

    def _move(self, x, y):
        left, top, right, bottom = self._box
        scale = (right - left + 2) / 6
        down = (y - 6) if self._y_down else (6 - y)
        pixel = (left + right) / 2 + x * scale, (top + bottom) / 2 + down * scale
        return "mousemove", *map(round, pixel)

    def drag(self, start, end=None, shift=False):
        words = *self._move(*start), "mousedown", 1, *self._move(*(end or start)), "mouseup", 1
        self.do(*["keydown", "shift"] * shift, *words, *["keyup", "shift"] * shift)

    def press(self, key):
        self.do("windowfocus", "--sync", self._window.split()[0], "key", key)

    def quit(self):
        self.press("q")
        output, errors = self.process.communicate(timeout=PATIENCE)
        assert "Traceback" not in errors, errors
        return self.process.returncode, output, errors


@contextmanager
def picking(display, file, *flags, y_down=False):
    environment = os.environ | {"DISPLAY": display, "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "planner", "solve", file.name, "--pick", *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=file.parent, env=environment, **pipes) as process:
        try:
            yield Hand(process, environment, y_down)
        finally:
            process.kill()


@pytest.mark.window
@pytest.mark.parametrize("y_down", [False, True])
def test_drags_give_poses_and_a_command_that_repeats_the_plan(display, block, y_down, monkeypatch):
    block.write_text(json.dumps(BLOCK | {"y_down": y_down}))
    with picking(display, block, "--radius", "0.3", "--out", "out", y_down=y_down) as hand:
        hand.wait_for("Pick the start")
        bare = hand.screen()
        hand.drag((-8, 2), (-6, 4))
        hand.wait_for("Pick the goal")
        hand.drag((8, 5), (8, 2))
        hand.wait_for("plan again")
        colourful = [(np.ptp(each, axis=2) > 80).sum() for each in (bare, hand.screen())]
        code, output, _ = hand.quit()
    assert code == 0 and colourful[1] > colourful[0] + 1000
    result = json.loads((block.parent / "out/result.json").read_text())
    task = result["scenario"]
    assert np.allclose([task["start"], task["goal"]], [(-8, 2), (8, 5)], atol=0.15)
    assert np.allclose([task["start_heading_deg"], task["goal_heading_deg"]], [45, -90], atol=2)

    monkeypatch.chdir(block.parent)
    program, *words = shlex.split(output.splitlines()[-1])
    again = CliRunner().invoke(main, [*words, "--json"])
    assert program == "planner" and json.loads(again.stdout)["paths"] == result["paths"]


@pytest.mark.window
def test_a_slip_can_be_made_good_and_shift_adds_a_via_point(display, block):
    with picking(display, block, "--goal", "8,6", "--json") as hand:
        hand.wait_for("Pick the start")
        hand.drag((0, 6))
        hand.wait_for("start .* is blocked")
        hand.drag((0, 1), shift=True)
        hand.wait_for("Picked")
        hand.press("Escape")
        hand.wait_for("planner: Pick the start")
        hand.drag((0, 11), shift=True)
        hand.wait_for("Picked")
        hand.drag((-8, 6))
        hand.wait_for("plan again")
        code, output, errors = hand.quit()
    task = json.loads(output)["scenario"]
    assert code == 0 and "start_heading_deg" not in task and "--via" in errors
    assert np.allclose([task["start"], *task["via"]], [(-8, 6), (0, 11)], atol=0.15)


@pytest.mark.window
def test_closing_the_window_at_once_writes_nothing(display, block):
    with picking(display, block) as hand:
        hand.wait_for("Pick the start")
        assert hand.quit()[0] == 130
    assert not (block.parent / "runs").exists()
