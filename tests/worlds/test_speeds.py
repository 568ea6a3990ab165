from dataclasses import replace

import numpy as np
import pytest
import shapely

from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.robots.speeds import travel_time
from worlds.robots.timing import fastest
from worlds.terrain import Mask, Terrain, Zone

PLAIN = Terrain()
SLOW = Terrain((Zone(shapely.box(8, -3, 12, 3), max_speed=0.25),))
CART = Robot(max_speed=1, max_acceleration=0.5)


def polyline(*points):
    return Poses(np.array(points, dtype=float), is_curve=False)


def posed(points, degrees, directions):
    return Poses(np.array(points, dtype=float), np.radians(degrees), np.array(directions))


def circle(radius):
    angles = np.linspace(0, 2 * np.pi, 361)
    return Poses(radius * np.column_stack([np.cos(angles), np.sin(angles)]))


@pytest.mark.parametrize(
    ("path", "robot", "terrain", "seconds"),
    [
        (polyline([0, 0], [10, 0]), CART, PLAIN, 12),
        (polyline([0, 0], [0.5, 0]), CART, PLAIN, 2),
        (polyline([0, 0], [3, 0], [10, 0]), CART, PLAIN, 12),
        (polyline([0, 0], [10, 0], [10, 10]), CART, PLAIN, 24),
        (polyline([0, 0], [10, 0], [10, 10]), replace(CART, max_turn_rate_deg=30), PLAIN, 27),
        (polyline([0, 0], [20, 0]), Robot(max_speed=2), SLOW, 24),
        (polyline([0, 0], [20, 0]), CART, SLOW, 16 + 2 * (2 + 1.5 + 8 - 1 - 0.9375)),
        (polyline([1, 1], [1, 1]), CART, SLOW, 0),
        (circle(4), Robot(max_speed=9, max_lateral_acceleration=1), PLAIN, 4 * np.pi),
        (circle(4), Robot(max_speed=9, max_turn_rate_deg=36), PLAIN, 10),
        (posed([[0, 0], [0, 0]], [0, 90], [0]), replace(CART, max_turn_rate_deg=45), PLAIN, 2),
        (
            posed([[0, 0], [10, 0], [7, 0]], [0, 0, 0], [1, -1]),
            replace(CART, max_reverse_speed=0.5),
            PLAIN,
            12 + 7,
        ),
    ],
)
def test_times_worked_out_by_hand(path, robot, terrain, seconds):
    timing = fastest(path, robot, terrain)
    assert timing.time == pytest.approx(seconds, rel=5e-3 if len(path.points) > 3 else 1e-5)
    assert travel_time(path[None], robot, terrain) == pytest.approx([timing.time], rel=1e-3)
    assert timing.speeds[[0, -1]].tolist() == [0, 0]


def wave(phase, count):
    x = np.linspace(0, 20, count)
    return np.column_stack([x, 2 * np.sin(x / 2 + phase)])


def stepped_time(points, robot, terrain):
    """The two passes as plain loops, over very many points."""
    path = Poses(points)
    bend = np.abs(np.pad(path.curvatures, 1)) + 1e-12
    speeds = np.minimum(
        terrain.speed_limit_at(points, robot.max_speed),
        np.sqrt(robot.max_lateral_acceleration / bend),
    ).tolist()
    speeds[0] = speeds[-1] = 0
    gains = (2 * robot.max_acceleration * path.sizes).tolist()
    for i, gain in enumerate(gains):
        speeds[i + 1] = min(speeds[i + 1], (speeds[i] ** 2 + gain) ** 0.5)
    for i, gain in reversed(list(enumerate(gains))):
        speeds[i] = min(speeds[i], (speeds[i + 1] ** 2 + gain) ** 0.5)
    return (2 * path.sizes / np.add(speeds[1:], speeds[:-1])).sum()


@pytest.mark.parametrize("seed", range(8))
def test_a_curve_is_driven_as_fast_as_small_steps_find_and_within_its_limits(seed):
    rng = np.random.default_rng(seed)
    robot = Robot(
        max_speed=2, max_acceleration=10 ** rng.uniform(-1, 1.5), max_lateral_acceleration=0.8
    )
    mask = Mask(rng.choice([0, 0, 50, 80], (4, 4)).astype(np.uint8), 1.7, (1, -3), yaw=0.2)
    terrain, phase = replace(SLOW, speed_map=mask), rng.uniform(0, 6)
    path = Poses(wave(phase, 201))
    timing = fastest(path, robot, terrain)
    expected = stepped_time(wave(phase, 20_001), robot, terrain)
    assert timing.time == pytest.approx(expected, rel=4e-3)
    assert travel_time(path[None], robot, terrain)[0] == pytest.approx(expected, rel=4e-3)

    poses, squares = timing.poses, timing.speeds**2
    assert poses.bending == pytest.approx(path.bending, rel=0.01)
    assert (np.abs(np.diff(squares)) <= 2 * robot.max_acceleration * poses.sizes + 1e-9).all()
    assert (squares[1:-1] * np.abs(poses.curvatures) <= 0.8 + 1e-9).all()
    between = np.linspace(poses.points[:-1], poses.points[1:], 30)
    limits = terrain.speed_limit_at(between, 2)
    assert (np.linspace(squares[:-1], squares[1:], 30) <= limits**2 + 1e-9).all()


def test_without_a_limit_on_acceleration_a_bend_is_not_entered_too_fast_from_rest():
    timing = fastest(circle(4), Robot(max_speed=9, max_lateral_acceleration=1), PLAIN)
    assert timing.poses.sizes / np.diff(timing.times) == pytest.approx(2, rel=1e-3)


def test_the_paths_of_a_batch_do_not_affect_one_another():
    paths = Poses(np.array([wave(phase, 101) for phase in range(4)]))
    alone = [travel_time(paths[row : row + 1], CART, SLOW)[0] for row in range(4)]
    assert travel_time(paths, CART, SLOW) == pytest.approx(alone)


def test_bends_keep_their_own_points_where_new_ones_are_refused():
    path = Poses(wave(1, 200))
    timing = fastest(path, CART, SLOW, admits=lambda _: False)
    assert np.array_equal(timing.poses.points, path.points)
    assert 1 < timing.time / fastest(path, CART, SLOW).time < 1.05


def test_points_added_far_from_the_origin_are_not_corners():
    path = polyline([5e8, 4e9], [5e8 + 6, 4e9 + 8])
    assert fastest(path, CART, PLAIN).time == pytest.approx(12, rel=1e-4)


def test_a_straight_whose_headings_differ_by_rounding_has_no_stop_inside():
    line = Poses(np.array([[0.0, 0], [10, 0]]), np.array([-1e-6, 1e-6]), np.array([1]), False)
    timing = fastest(line, Robot(max_speed=1, max_acceleration=1), Terrain(), lambda _: True)
    assert timing.times[-1] == pytest.approx(11)
