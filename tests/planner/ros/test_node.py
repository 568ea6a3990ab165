"""`planner ros` against real rclpy, over real DDS. Every wait is for an event, never for a time."""

import array
import math
import signal
import subprocess
import sys

import numpy as np
import pytest
import shapely
from shapely import affinity

pytest.importorskip("rclpy")

from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseWithCovarianceStamped
from map_msgs.msg import OccupancyGridUpdate
from nav_msgs.srv import GetPlan

from planner import load
from tests.planner.ros.client import ROOT, degrees, grid, points, pose, running, start_ros
from tests.planner.ros.rooms import GOAL, RADIUS, START, door_of, gap, inflated, rooms
from tests.planner.ros.soak import soak

pytestmark = pytest.mark.ros
HERE, THERE = pose(*START), pose(*GOAL)


@pytest.fixture(scope="module")
def node():
    with running("--radius", RADIUS, "--snap", 0) as client:
        assert not client.make_plan(HERE, THERE).poses
        assert "/map yet" in client.hear("No map has come")
        yield client


@pytest.fixture
def client(node):
    node.show(np.zeros((20, 20), np.int8))
    node.show(rooms())
    return node


def latest(client, heard, condition):
    return client.until(lambda: heard and condition(heard[-1]) and heard[-1])


def test_the_path_follows_the_doors(client):
    path = client.make_plan(HERE, THERE)
    assert path.header.frame_id == path.poses[0].header.frame_id == "map"
    assert np.allclose(points(path), np.linspace(START, GOAL, len(path.poses)))

    assert client.show(rooms("near")) == "Prepared a map of 200 x 120 cells."
    line = points(path := client.make_plan(HERE, THERE))
    assert door_of(line) == "far" and np.allclose(line[[0, -1]], [START, GOAL])
    assert gap(shapely.LineString(line), rooms("near")) >= RADIUS - 1e-9
    assert np.hypot(*np.diff(line, axis=0).T).max() <= 0.05 + 1e-9
    latest(client, client.plans, lambda plan: plan == path)
    front = latest(client, client.fronts, lambda front: front.markers[0].header == path.header)
    clear, best, *others = front.markers
    assert clear.action == clear.DELETEALL and best.ns == "recommended" and others
    drawn = shapely.LineString([(point.x, point.y) for point in best.points])
    assert drawn.hausdorff_distance(shapely.LineString(line)) < 0.01

    client.show(rooms("near", "far"))
    assert not client.make_plan(HERE, THERE).poses and client.hear("No path exists")
    outcome = client.outcome(client.send(HERE, THERE))
    assert (outcome.status, outcome.result.error_code) == (GoalStatus.STATUS_ABORTED, 208)
    latest(client, client.fronts, lambda front: len(front.markers) == 1)

    client.show(rooms("far"))
    assert door_of(points(client.make_plan(HERE, THERE))) == "near"


@pytest.mark.parametrize(
    ("start", "goal", "code", "cause"),
    [
        (HERE, pose(math.nan, 1), 200, "goal holds a number that is not finite"),
        (pose(1, 1, math.nan), THERE, 200, "start holds a number that is not finite"),
        (HERE, pose(9, 1, frame="mars"), 202, "'mars' to 'map'"),
        (None, THERE, 202, "robot's frame 'base_link'"),
        (pose(-3, 1), THERE, 203, "start (-3, 1) is outside"),
        (HERE, pose(1e300, 1), 204, "is outside"),
        (pose(4.8, 3), THERE, 205, "start (4.8, 3) is blocked"),
        (HERE, pose(5, 3), 206, "goal (5, 3) is blocked"),
        (HERE, [pose(5, 3), THERE], 306, "via point 1 (5, 3) is blocked"),
        (HERE, [], 309, "no goals"),
    ],
)
def test_a_bad_request_gets_its_cause_and_nav2s_code(client, start, goal, code, cause):
    outcome = client.outcome(client.send(start, goal))
    assert outcome.status == GoalStatus.STATUS_ABORTED and not outcome.result.path.poses
    assert outcome.result.error_code == code and cause in outcome.result.error_msg
    if not isinstance(goal, list):
        assert not client.make_plan(start, goal).poses
    assert outcome.result.error_msg in client.log


def test_tolerance_moves_a_blocked_goal(client):
    assert not client.make_plan(HERE, pose(4.85, 3), 0.1).poses
    assert np.allclose(points(client.make_plan(HERE, pose(4.85, 3), 0.2))[-1], (4.7, 3), atol=2e-3)
    for tolerance in (-1.0, math.nan):
        assert not client.make_plan(HERE, THERE, tolerance).poses and client.hear("The tolerance")


def test_a_path_through_poses_visits_them_and_ends_facing_as_asked(client):
    outcome = client.outcome(client.send(HERE, [pose(3, 5), pose(7, 5), pose(*GOAL, 90)]))
    result = outcome.result
    assert (outcome.status, result.error_code) == (GoalStatus.STATUS_SUCCEEDED, 0)
    line = shapely.LineString(points(result.path))
    assert shapely.distance(line, shapely.points([(3, 5), (7, 5)])).max() < 1e-6
    assert degrees(result.path)[-1] == pytest.approx(90)
    assert result.planning_time.sec or result.planning_time.nanosec
    assert len(client.compute(HERE, HERE).path.poses) == 1


def test_a_turned_map_in_another_frame(client):
    client.show(rooms("near"), (10, 20, 90), "site")  # the grid's (x, y) is at (10 - y, 20 + x)
    path = client.make_plan(pose(8.5, 21, frame="site"), pose(8.5, 29, frame="/site"))
    x, y = points(path).T
    assert path.header.frame_id == "site" and door_of(np.c_[y - 20, 10 - x]) == "far"


def test_a_bad_map_leaves_the_last_good_one(client):
    short, flat, lost, empty = (grid(rooms("near")) for _ in range(4))
    short.data.pop()
    flat.info.resolution = 0.0
    lost.info.origin.position.x = math.inf
    empty.data, empty.info.width = [], 0
    causes = "23999 cells", "resolution is 0", "not finite", "0 cells", "cell of 127"
    bad = short, flat, lost, empty, grid(np.full((2, 2), 127, np.int8))
    for message, cause in zip(bad, causes, strict=True):
        client.maps.publish(message)
        assert cause in client.hear("Ignored a map")
    assert door_of(points(client.make_plan(HERE, THERE))) == "near"


def test_an_update_changes_part_of_the_map(client):
    client.until(client.updates.get_subscription_count)
    door = {"width": 4, "height": 20, "data": array.array("b", [100] * 80)}
    client.updates.publish(OccupancyGridUpdate(x=198, y=20, **door))
    assert "beyond the map" in client.hear("Ignored an update")
    client.updates.publish(OccupancyGridUpdate(x=98, y=20, **door))
    client.hear("Prepared")
    assert door_of(points(client.make_plan(HERE, THERE))) == "far"


def test_requests_that_come_together_each_get_their_own_answer(client):
    goals = [(9, y) for y in np.linspace(1, 5, 6)]
    calls = [client.service.call_async(GetPlan.Request(start=HERE, goal=pose(*g))) for g in goals]
    handles = [client.send(HERE, pose(*goal)) for goal in goals]
    paths = [client.outcome(handle).result.path for handle in handles]
    paths += [client.wait(call).plan for call in calls]
    assert np.allclose([points(path)[-1] for path in paths], goals * 2)


def test_the_node_outlives_its_planning_process(client):
    client.show(rooms("near"))
    client.worker.kill()
    path = client.make_plan(HERE, THERE)
    if not path.poses:  # the request overtook the news
        client.hear("The planning process ended")
        path = client.make_plan(HERE, THERE)
    assert door_of(points(path)) == "far"


def test_buttons_and_tf_give_the_start():
    def press(goal):
        client.goals.publish(goal)
        return start_of_plan_to((goal.pose.position.x, goal.pose.position.y))

    def start_of_plan_to(goal, start=None):
        def fits(plan):
            ends = points(plan)[[0, -1]] if plan.poses else np.nan
            return np.allclose(ends, goal, atol=np.array([[np.inf], [1e-9]])) and (
                start is None or np.allclose(ends[0], start)
            )

        return tuple(points(latest(client, client.plans, fits))[0])

    def click(x, y):
        message = PoseWithCovarianceStamped(header=HERE.header)
        message.pose.pose = pose(x, y).pose
        client.starts.publish(message)

    def robot_is_at(x, y, *odometry):
        client.place("base_footprint", "odom", *odometry)
        return np.allclose(points(client.make_plan(None, THERE))[:1].sum(axis=0), (x, y))

    flags = "--radius", RADIUS, "--max-paths", 1
    with running(*flags, stop=signal.SIGTERM, rules=("/tf:=tf", "/tf_static:=tf_static")) as client:
        client.show(rooms())
        click(1, 1)
        assert press(pose(9, 2)) == (1, 1)
        click(2, 3)
        start_of_plan_to((9, 2), start=(2, 3))

        client.place("odom", "map", 3, 1, 90, is_static=True)
        client.until(lambda: robot_is_at(2, 5, 4, 1))
        assert press(pose(9, 3)) == pytest.approx((2, 5))
        in_odom = client.compute(None, pose(2, -6, 45, frame="odom")).path
        assert np.allclose(points(in_odom)[[0, -1]], [(2, 5), (9, 3)])
        assert in_odom.header.frame_id == "map" and degrees(in_odom)[-1] == pytest.approx(135)

        click(1, 4)  # holds while the robot stays put
        heights = iter(np.linspace(4, 5, 1000))
        client.until(lambda: press(pose(9, next(heights))) == (1, 4))
        client.until(lambda: robot_is_at(3, 2, 1, 0))
        assert press(pose(8, 1)) == pytest.approx((3, 2))


def test_in_nav2s_place_on_a_costmap(tmp_path):
    (params := tmp_path / "nav2_params.yaml").write_text(
        "global_costmap:\n  global_costmap:\n    ros__parameters:\n"
        "      robot_radius: 0.4\n      footprint_padding: 0.0\n"
    )
    flags = "--nav2-params", params, "--max-paths", 1, "--snap", 0.25, "--time-limit", 60
    with running(*flags, map_topic="global_costmap/costmap") as client:
        assert "costmap" in client.show(inflated(rooms("near"), 0.4))
        line = points(client.compute(pose(4.6, 1), THERE).path)  # 0.8 m in a door of 1 m
        assert door_of(line) == "far" and np.allclose(line[0], (4.5, 1), atol=5e-3)
        assert gap(shapely.LineString(line), rooms("near")) >= 0.4 - 1e-9
        assert "cost" in client.hear("Planned")


@pytest.fixture(scope="module")
def beside_nav2():
    """The manual's command, for a robot of radius 0.35 in a namespace, whose frame is rear_axle."""
    params = ROOT / "tests/data/nav2/frame-and-unknown.yaml"
    with running("--nav2-params", params, beside_nav2=True) as client:
        yield client


def test_a_namespaced_robot_starts_from_its_own_base_frame(beside_nav2):
    client = beside_nav2
    client.show(inflated(rooms("near"), 0.36))
    client.place("base_link", "rear_axle", 0.5, 0, is_static=True)
    client.place("odom", "map", 1, 0, is_static=True)

    def planned():
        client.place("rear_axle", "odom", 0, 2)
        return client.compute(None, THERE).path.poses

    first = client.until(planned)[0].pose.position
    assert (first.x, first.y) == pytest.approx((1, 2))
    assert "the best of 1:" in client.hear("Planned")


@pytest.mark.parametrize("goal", [(7, 3), GOAL], ids=["in", "beyond"])
def test_goals_in_and_beyond_unknown_space_get_a_path(beside_nav2, client, goal):
    for node, cells in ((beside_nav2, inflated(rooms(), 0.36)), (client, rooms())):
        cells[:, 130:160] = -1
        cells[0, 0] = round(goal[0])  # a map must differ from the last
        node.show(cells)
        line = points(node.compute(HERE, pose(*goal)).path)
        assert np.allclose(line[[0, -1]], [START, goal])


def test_a_start_beside_a_keepout_gets_a_path(beside_nav2):
    cells = inflated(rooms(), 0.36)
    cells[40:80, 20:40] = cells[70:80, 20:70] = 100  # an L, whose inner corner is at (2, 3.5)
    beside_nav2.show(cells)
    for start, freed in (((2.05, 2.5), (2.36, 2.5)), ((2.02, 3.48), (2.36, 3.14))):
        line = points(beside_nav2.compute(pose(*start), THERE).path)
        assert np.allclose(line[[0, -1]], [freed, GOAL], atol=0.01)
        assert gap(shapely.LineString(line), cells) >= 0.36 - 1e-9


def test_nav2s_trees_can_recover_from_a_blocked_stop(beside_nav2):
    cells = inflated(rooms(), 0.36)
    cells[60:, :60] = 100
    beside_nav2.show(cells)
    for start, goal in ((pose(1, 5), THERE), (THERE, pose(1, 5))):
        result = beside_nav2.compute(start, goal)
        assert result.error_code == 208 and "1,5 is blocked" in result.error_msg
    near = points(beside_nav2.compute(THERE, pose(1, 3)).path)[-1]  # within NavFn's tolerance
    assert np.allclose(near, (1, 2.64), atol=0.01)


def test_a_goal_is_accepted_before_the_node_is_ready(tmp_path):
    (held := tmp_path / "held").touch()
    (tmp_path / "own.py").write_text(
        "import pathlib, time\n"
        "def height(points):\n"
        f"    while pathlib.Path({str(held)!r}).exists():\n"
        "        time.sleep(0.05)\n"
        "    return float(points[:, 1].mean())\n"
    )
    flags = "--minimize", f"length,{tmp_path / 'own.py'}:height", "--evaluations", 50
    with running("scenarios/lab.json", *flags, waits=False) as client:
        client.until(client.to_pose.server_is_ready)
        handle = client.send(pose(-0.5, -0.5), pose(8.7, 5.6))
        assert "Ready" not in client.log
        held.unlink()
        assert client.outcome(handle).result.path.poses and client.hear("Ready")


def test_a_car_keeps_its_headings_and_its_footprint_clear():
    flags = "--footprint", "0.8x0.5", "--min-turn-radius", 0.8, "--reverse", "--max-paths", 1
    with running(*flags) as client:
        client.show(cells := rooms("near"))
        path = client.compute(pose(*START, 90), pose(*GOAL, 90)).path
        assert degrees(path)[[0, -1]] == pytest.approx([90, 90], abs=0.1)
        for (x, y), turn in zip(points(path), degrees(path), strict=True):
            body = affinity.rotate(shapely.box(x - 0.4, y - 0.25, x + 0.4, y + 0.25), turn)
            assert gap(body, cells) >= 0 and gap(body.buffer(-1e-6), cells) > 0
        assert client.compute(HERE, pose(4.6, 3, 90)).error_code == 0
        assert client.compute(HERE, pose(4.6, 3, 0)).error_code == 206  # its nose is in the wall


def test_a_holonomic_robot_keeps_to_a_lane_and_goes_sideways_through_a_door():
    lane = '{"polygon": [[4, 0], [6, 0], [6, 3], [4, 3]], "direction_deg": 180}'
    flags = "--footprint", "0.4x1.2", "--holonomic", "--zones", lane, "--max-paths", 1
    with running(*flags) as client:
        client.show(rooms())
        path = client.make_plan(HERE, THERE)
        assert door_of(line := points(path)) == "far"
        assert abs(math.sin(math.radians(degrees(path)[np.abs(line[:, 0] - 5).argmin()]))) > 0.5
        assert door_of(points(client.make_plan(THERE, HERE))) == "near"


def test_it_listens_while_it_plans_and_a_cancel_frees_it(tmp_path):
    """The objective is slow for as long as a file exists, and leaves word that it has begun."""
    slow, begun = tmp_path / "slow", tmp_path / "begun"
    (tmp_path / "own.py").write_text(
        "import pathlib, time\n"
        "def height(points):\n"
        f"    if pathlib.Path({str(slow)!r}).exists() and points[-1, 1] < 2:\n"
        f"        pathlib.Path({str(begun)!r}).touch()\n"
        "        time.sleep(1)\n"
        "    if points[-1, 1] > 5:\n"
        "        raise ValueError('too high')\n"
        "    return float(points[:, 1].mean())\n"
    )
    minimize = f"length,{tmp_path / 'own.py'}:height"
    with running("--radius", RADIUS, "--minimize", minimize, "--evaluations", 1000) as client:
        client.show(rooms("near"))
        worker = client.worker
        slow.touch()
        running_goal, waiting_goal = client.send(HERE, THERE), client.send(HERE, THERE)
        client.until(begun.exists)
        assert client.compute(HERE, pose(1, 1, frame="mars")).error_code == 202
        client.maps.publish(grid(rooms("far")))
        for handle in (waiting_goal, running_goal):
            assert client.wait(handle.cancel_goal_async()).goals_canceling
            assert client.outcome(handle).status == GoalStatus.STATUS_CANCELED
        client.hear("Prepared")
        assert door_of(points(client.compute(HERE, pose(9, 4.5)).path)) == "near"
        failed = client.compute(HERE, pose(9, 5.5))
        assert failed.error_code == 200 and "too high" in failed.error_msg
        assert client.worker == worker


def test_a_map_file_needs_no_topic_and_the_service_no_nav2(tmp_path, monkeypatch):
    for package in ("nav2_msgs", "tf2_msgs", "map_msgs"):
        (tmp_path / f"{package}.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with running("scenarios/map1.json", "--frame", "lab", "--prefer", "shortest") as client:
        assert "nav2_msgs is not installed" in client.hear("Ready")
        scenario = load(ROOT / "scenarios/map1.json")
        path = client.make_plan(*(pose(*stop, frame="lab") for stop in scenario.stops))
        assert path.header.frame_id == "lab" and not client.maps.get_subscription_count()
        assert shapely.LineString(points(path)).length == pytest.approx(60.388, rel=1e-3)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--minimize", "length,beauty"], "unknown objective 'beauty'"),
        (["--beside-nav2", "robot 1"], "is no namespace"),
        (["missing.yaml"], "missing.yaml"),
        (["--ros-args", "-r", "not a rule"], "Check the --ros-args"),
    ],
)
def test_bad_flags_end_the_command_with_one_message(flags, cause):
    start_ros()
    command = [sys.executable, "-m", "planner", "ros", *flags]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=600)
    assert done.returncode == 2 and cause in done.stderr and "Traceback" not in done.stderr


def test_memory_stays_flat():
    with running("--radius", RADIUS, "--max-paths", 1) as client:
        seen = [(kind, client.megabytes) for kind, _ in soak(client, 200)]
    kinds, megabytes = zip(*seen, strict=True)
    assert set(kinds) == {"path", "no path", "bad"}
    assert max(megabytes[100:]) - megabytes[100] < 20
