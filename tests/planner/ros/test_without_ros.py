"""The parts of the node that need no ROS."""

import math
import sys
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from click.testing import CliRunner
from scipy.spatial.transform import Rotation

from planner.cli.main import main
from planner.cli.ros import command
from planner.ros import grids, nav2
from planner.ros.frames import Frames, flattened, matrix, namespaces
from planner.ros.requests import Fault, Grid, Refusal
from planner.ros.standing import standing
from tests.planner.ros.rooms import GOAL, RESOLUTION, START, inflated, rooms
from worlds import from_shapes, make_mask, make_scenario
from worlds.errors import MapWarning
from worlds.space.workspace import Workspace


def grid(cells, topic="/map"):
    return Grid(cells, RESOLUTION, (0.0, 0.0, 0.0), topic)


@pytest.mark.parametrize(("distro", "cure"), [("", "source /opt/ros/"), ("jazzy", "own Python")])
def test_without_ros_the_command_says_what_to_do(monkeypatch, distro, cure):
    monkeypatch.setitem(sys.modules, "rclpy", None)
    monkeypatch.setenv("ROS_DISTRO", distro)
    done = CliRunner().invoke(main, ["ros", "--radius", "0.2", "--ros-args", "-r", "map:=other"])
    assert done.exit_code == 2 and cure in done.stderr


def test_ros_arguments_end_at_two_dashes():
    context = command.make_context("ros", ["--ros-args", "-r", "a:=b", "--", "--radius", "1", "m"])
    assert context.meta["ros_arguments"] == ["--ros-args", "-r", "a:=b", "--"]
    assert (context.params["radius"], context.params["file"].name) == ("1", "m")


def test_a_costmap_is_known_by_its_name_or_its_inscribed_cells():
    rng = np.random.default_rng(1)
    likelihoods = np.where(rooms() == 100, rng.integers(90, 101, rooms().shape), 5)
    assert grids.looks_like_costmap(grid(inflated(rooms(), 0.2)))
    assert grids.looks_like_costmap(grid(rooms(), "/global_costmap/costmap"))
    for cells in (rooms(), likelihoods, np.zeros((1, 1))):
        assert not grids.looks_like_costmap(grid(cells))


@pytest.mark.parametrize(("size", "fits"), [(0.4, True), (0.55, False)])
@pytest.mark.parametrize("is_given", [True, False])
def test_the_robots_size_counts_once_in_a_door_of_one_metre(size, fits, is_given):
    keys = {"radius": size} if is_given else {}
    scenario = grids.scenario_of(grid(inflated(rooms(), size)), True, keys, is_given)
    workspace = Workspace(scenario.world, scenario.robot.clearance)
    assert (workspace.connect([START, GOAL]) is not None) == fits
    assert scenario.terrain.cost_at([[4.8, 3], [1, 1]]).tolist() == [0.99, 0]


def test_a_costmap_adds_to_the_users_own_costs():
    keys = {"radius": 0.2, "cost_map": make_mask([[30]], 10.0)}
    terrain = grids.scenario_of(grid(inflated(rooms(), 0.2)), True, keys, True).terrain
    assert terrain.cost_at([[4.8, 3], [1, 1]]).tolist() == [0.99, 0.3]


@pytest.mark.parametrize(
    ("keys", "room"), [({"radius": 0.2}, 0.5), ({}, 0.5), ({"room": 0.1}, 0.1)]
)
def test_a_costmaps_inflation_is_the_room(keys, room):
    cells = inflated(rooms(), 0.2, reach=0.7)
    cells[50:70, 10:30] = 100  # a keepout, which is not inflated
    scenario = grids.scenario_of(grid(cells), True, keys, "radius" in keys)
    assert scenario.robot.room == pytest.approx(room, abs=1.01 * RESOLUTION)
    assert not grids.scenario_of(grid(rooms()), True, {}, False).robot.room


@pytest.mark.parametrize("is_costmap", [True, False])
def test_unknown_cells_are_costly_unless_they_are_to_block(is_costmap):
    cells = rooms()
    cells[:, 40:60] = -1
    free, blocked = (
        grids.scenario_of(grid(cells), is_costmap, keys, True)
        for keys in ({}, {"unknown": "blocked"})
    )
    assert (
        free.terrain.cost_at([[2.5, 3], [1, 1]]).tolist() == [0.99, 0] and "cost" in free.minimize
    )
    assert Workspace(free.world, 0.2).connect([START, GOAL]) is not None
    assert Workspace(blocked.world, 0.2).connect([START, GOAL]) is None


def stand(boxes, start, goal, tolerance=0.0, frees_start=True, for_nav2=True, **keys):
    world = from_shapes([shapely.box(*box) for box in boxes], bounds=[-5, -5, 5, 5])
    scenario = make_scenario(world, start=start, goal=goal, radius=0.4, **keys)
    return standing(scenario, Workspace(world, 0.4), tolerance, frees_start, for_nav2)


def test_a_robot_that_drives_polylines_is_freed_without_room_to_steer():
    with pytest.warns(MapWarning, match="start .* was moved"):
        moved = stand(
            [(0, -5, 1, 5)], (-0.1, 0), (-3, 0), start_heading_deg=0, smoothness="turning"
        )
    assert moved.start == pytest.approx((-0.4, 0), abs=0.01)


def test_a_start_in_a_corner_is_freed_and_the_goal_stays():
    corner = [(-1, -1, 0, 3), (-1, -1, 3, 0)]
    with pytest.warns(MapWarning, match="start .* was moved"):
        moved = stand(corner, (0.01, 0.01), (2, 2), tolerance=0.1)
    assert moved.start == pytest.approx((0.4, 0.4), abs=0.01) and moved.goal == (2, 2)
    for start, goal, frees_start, for_nav2, fault in [
        ((0.01, 0.01), (2, 2), False, False, Fault.START_OCCUPIED),
        ((0.01, 0.01), (2, 2), False, True, Fault.NO_VALID_PATH),
        ((2, 2), (0.01, 0.01), True, False, Fault.GOAL_OCCUPIED),
        ((2, 2), (0.01, 0.01), True, True, Fault.NO_VALID_PATH),
        ((5.1, 2), (2, 2), True, True, Fault.START_OUTSIDE_MAP),
    ]:
        with pytest.raises(Refusal) as refusal:
            stand(corner, start, goal, 0.0, frees_start, for_nav2)
        assert refusal.value.answer.fault is fault


@pytest.mark.filterwarnings("ignore::worlds.errors.MapWarning")
@pytest.mark.parametrize("tolerance", [0, 1])
def test_a_start_is_never_moved_through_a_wall(tolerance):
    with pytest.raises(Refusal, match="behind an obstacle"):
        stand([(0, -3, 0.05, 3), (-3, -3, -0.5, 3)], (-0.05, 0), (2, 0), tolerance)


def test_tf_is_sought_above_the_node_and_its_map_and_the_deepest_counts():
    assert namespaces("/", "/map") == namespaces("/", "/global_costmap/costmap") == [""]
    assert namespaces("/pareto", "/a/b/global_costmap/costmap") == ["", "/a", "/pareto", "/a/b"]
    frames = Frames()
    for rank, x in ((0, 1), (1, 2), (0, 3)):
        frames.link("map", "base", (x, 0, 0), (0, 0, 0, 1), rank)
    assert flattened(frames.transform("base", "map")).x == 2


def test_quaternions_turn_as_scipys_do():
    for quaternion in np.random.default_rng(1).normal(size=(20, 4)):
        turned = matrix((1, 2, 3), quaternion)
        assert np.allclose(turned[:3, :3], Rotation.from_quat(quaternion).as_matrix())


def test_frames_are_linked_up_down_and_across_the_tree():
    frames, left, straight = Frames(), (0, 0, 1, 1), (0, 0, 0, 1)
    frames.link("earth", "map", (10, 0, 0), left)
    frames.link("earth", "/odom", (10, 5, 0), straight)
    frames.link("odom", "base", (2, 0, 0), straight)
    frames.link("odom", "base", (math.nan, 0, 0), straight)
    assert flattened(frames.transform("base", "map")) == pytest.approx((5, -2, -math.pi / 2))
    assert flattened(frames.transform("odom", "base")) == pytest.approx((-2, 0, 0))
    frames.link("a", "b", (1, 0, 0), straight)
    frames.link("b", "a", (1, 0, 0), straight)
    with pytest.raises(Refusal, match="'a' to 'map'"):
        frames.transform("a", "map")


def test_the_goals_of_each_release_of_nav2_are_read():
    assert nav2.goals_of(SimpleNamespace(goal="c")) == ["c"]
    assert nav2.goals_of(SimpleNamespace(goal="c", viapoints=["a", "b"])) == ["a", "b", "c"]
    assert nav2.goals_of(SimpleNamespace(goals=["a", "b"])) == ["a", "b"]
    assert nav2.goals_of(SimpleNamespace(goals=SimpleNamespace(goals=["a"]))) == ["a"]


def test_a_result_gets_only_the_fields_that_it_has():
    bare, coded = SimpleNamespace(), SimpleNamespace(error_code=0, TIMEOUT=207)
    worded = SimpleNamespace(error_code=0, error_msg="")
    for result in (bare, coded, worded):
        nav2.explain(SimpleNamespace(TIMEOUT=307), result, Fault.TIMEOUT, "Late.")
    assert not vars(bare) and vars(coded) == {"error_code": 207, "TIMEOUT": 207}
    assert vars(worded) == {"error_code": 307, "error_msg": "Late."}
