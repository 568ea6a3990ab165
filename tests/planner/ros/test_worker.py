"""The planning process. These need no ROS, but wait for the compiler, so they run apart too."""

import queue
import time
from contextlib import closing

import numpy as np
import pytest
import shapely

from planner.ros import worker
from planner.ros.requests import Fault, Grid, Options, Pose, Request
from planner.ros.session import Session
from planner.ros.worker import Job, Worker, guarded
from tests.planner.ros.rooms import GOAL, RESOLUTION, START, gap, inflated, rooms
from worlds import compiling

pytestmark = pytest.mark.ros
ARGUMENTS = dict.fromkeys(("minimize", "algorithm", "evaluations", "time_limit", "prefer"))
ARGUMENTS |= {"seed": 1, "params": {}, "raw": False}
ACROSS = Request((Pose(*START, 1.0), Pose(*GOAL, 0.0)))
CAR = {"footprint": "0.5x0.3", "min_turn_radius": 0.5, "reverse": True}


def grid(cells):
    return Grid(cells, RESOLUTION, (0.0, 0.0, 0.0))


@pytest.mark.parametrize("robot", [{"radius": 0.1}, CAR], ids=["disc", "car"])
def test_after_the_rehearsal_no_request_loads_a_kernel(robot, monkeypatch):
    monkeypatch.setattr(compiling, "INTERPRETED_WORK", compiling.INTERPRETED_WORK)  # to restore
    monkeypatch.setattr(compiling, "_loaded", set())
    session = Session(Options(robot | {"max_paths": 3}, ARGUMENTS))
    session.rehearse()
    rehearsed = set(compiling._loaded)
    detailed = np.pad(rooms("near"), ((0, 100), (0, 0)))
    detailed[130::10, ::10] = 100
    for cells in (detailed, inflated(detailed, 0.1)):
        session.set_map(grid(cells))
        assert session.answer(ACROSS).poses
    assert rehearsed and compiling._loaded == rehearsed


@pytest.mark.filterwarnings("ignore:minimize. cost is 0")
@pytest.mark.parametrize("prefer", [None, "length=1,cost=3"])
def test_on_a_costmap_the_path_is_smooth_and_clears_a_walls_end(prefer):
    keys = {"radius": 0.2, "max_speed": 0.5, "max_paths": 1}
    session = Session(Options(keys, ARGUMENTS | {"prefer": prefer}, costmap=True))
    cells = np.zeros_like(rooms())
    session.set_map(grid(cells))  # no costs yet
    assert session.answer(ACROSS).poses
    cells[:70, 98:102] = 100
    session.set_map(grid(inflated(cells, 0.2, reach=0.7)))
    line = np.array(session.answer(ACROSS).poses)[:, :2]
    assert gap(shapely.LineString(line), cells) > 0.2 + 0.3
    if prefer is None:
        steps = np.diff(line, axis=0)
        turns = np.diff(np.arctan2(steps[:, 1], steps[:, 0]))
        assert np.abs(turns / np.hypot(*steps[1:].T)).max() < 1  # a radius of over 1 m


def test_exact_still_plans_on_a_map_with_unknown_cells():
    session = Session(Options({"radius": 0.2}, ARGUMENTS | {"algorithm": "exact"}))
    cells = rooms()
    cells[:, 40:60] = -1
    session.set_map(grid(cells))
    assert "length 8" in guarded(session.answer, ACROSS).message


def test_a_time_limit_that_leaves_no_path_is_a_timeout():
    session = Session(Options(CAR, ARGUMENTS | {"time_limit": 1e-9}))
    session.set_map(grid(rooms("near")))
    assert guarded(session.answer, ACROSS).poses  # one long curve needs no search over poses
    there_and_back = Request((*ACROSS.stops, Pose(*START, 0.0)))
    assert guarded(session.answer, there_and_back).fault is Fault.TIMEOUT


def test_a_hung_search_fills_the_queue_and_is_replaced_once_cancelled(tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "PATIENCE", 0.0)
    monkeypatch.setattr(worker, "MOST_WAITING", 1)
    begun = tmp_path / "begun"
    (tmp_path / "own.py").write_text(
        "import pathlib, time\n"
        "def height(points):\n"
        "    while points[-1, 1] == 1.5:\n"
        f"        pathlib.Path({str(begun)!r}).touch()\n"
        "        time.sleep(1)\n"
        "    return float(points[:, 1].mean())\n"
    )
    arguments = ARGUMENTS | {"minimize": f"length,{tmp_path / 'own.py'}:height", "evaluations": 50}
    answers, nearby = queue.Queue(), Request((Pose(1, 1), Pose(2, 2)))
    with closing(Worker(Options({"radius": 0.2}, arguments))) as planning:
        planning.submit(Job(grid(rooms()), lambda _: None))
        planning.submit(hung := Job(ACROSS, answers.put))
        while not begun.exists():
            assert answers.empty()
            time.sleep(0.05)
        planning.submit(Job(nearby, answers.put))
        planning.submit(Job(nearby, answers.put))
        assert "waiting already" in answers.get_nowait().message
        hung.is_cancelled = True
        assert "started again" in answers.get(timeout=600).message
        assert answers.get(timeout=600).poses[-1][:2] == [2, 2]
