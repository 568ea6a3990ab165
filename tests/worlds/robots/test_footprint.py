import numpy as np
import pytest
import shapely

from planner.motion import motion_of
from worlds.robots.poses import Poses
from worlds.robots.robot import Robot
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.world import World

BOX = ((-0.6, -0.3), (0.6, -0.3), (0.6, 0.3), (-0.6, 0.3))
FORK = (
    (-0.5, -0.4),
    (1, -0.4),
    (1, -0.2),
    (0.3, -0.2),
    (0.3, 0.2),
    (1, 0.2),
    (1, 0.4),
    (-0.5, 0.4),
)
AHEAD = ((0.5, -0.2), (1, -0.2), (1, 0.2), (0.5, 0.2))


def can_drive(robot, path):
    return motion_of(Scenario(None, (0, 0), (0, 0), robot=robot)).can_drive(path)


def among(*shapes, discs=()):
    solid = shapely.union_all(shapes) if shapes else shapely.Polygon()
    return Obstacles(World(solid, (-9, -9, 9, 9), np.reshape(discs, (-1, 3)).astype(float)))


def moving(*poses, directions=(1,)):
    poses = np.array(poses, float)
    return Poses(poses[:, :2], poses[:, 2], np.array(directions))


@pytest.mark.parametrize(
    ("footprint", "margin", "clearance"),
    [(BOX, 0, 0.3), (BOX[::-1], 0.1, 0.4), (FORK, 0, 0.3), (AHEAD, 0.1, 0), (AHEAD, 0.7, 0.2)],
)
def test_clearance_is_the_disc_that_fits_inside(footprint, margin, clearance):
    assert Robot(footprint=footprint, margin=margin).clearance == pytest.approx(clearance)


@pytest.mark.parametrize(
    ("half", "margin", "fits"),
    [(0.3, 0, True), (0.2999, 0, False), (0.4, 0.1, True), (0.4, 0.1001, False)],
)
def test_a_door_may_be_touched_but_no_more(half, margin, fits):
    door = among(shapely.box(0, half, 0.01, 5), shapely.box(0, -5, 0.01, -half))
    robot = Robot(footprint=BOX, margin=margin)
    assert robot.is_free(door, moving((-5, 0, 0), (5, 0, 0))) == fits


@pytest.mark.parametrize(("beyond", "fits"), [(1e-5, True), (-1e-5, False)])
def test_a_corner_sweeps_its_whole_circle_between_poses(beyond, fits):
    post = among(discs=[(0, np.hypot(0.6, 0.3) + 0.01 + beyond, 0.01)])
    assert Robot(footprint=BOX).is_free(post, moving((0, 0, 0), (0, 0, 3), directions=[0])) == fits


def test_a_post_fits_between_the_forks_but_not_under_the_body():
    robot, post = Robot(footprint=FORK), among(shapely.box(2.9, -0.1, 3.1, 0.1))
    assert robot.is_free(post, moving((0, 0, 0), (2.55, 0, 0)))
    assert robot.clearance_along(post, moving((0, 0, 0), (2.55, 0, 0))) == pytest.approx(0.05)
    assert not robot.is_free(post, moving((0, 0, 0), (2.65, 0, 0)))
    assert not robot.shape.sweeps_clear(post, moving((3.2, 0, 0), (3.21, 0, 0)), 0.0)


@pytest.mark.parametrize("footprint", [BOX, FORK, AHEAD])
def test_the_swept_check_agrees_with_dense_sampling(footprint):
    rng, shape, verdicts = np.random.default_rng(2), Robot(footprint=footprint).shape, set()
    for _ in range(40):
        block, margin = shapely.Polygon(rng.uniform(0.5, 2, (3, 2))), rng.choice([0.0, 0.1])
        ends = rng.uniform(-1.5, 1.5, (2, 3))
        poses = np.linspace(*ends, 400)
        bodies = shapely.polygons(Robot(footprint=footprint).outlines(poses[:, :2], poses[:, 2]))
        gap = shapely.distance(bodies, block).min()
        is_clear = shape.sweeps_clear(among(block), moving(*ends), margin)
        assert gap > margin if is_clear else gap < margin + 0.01
        verdicts.add(is_clear)
    assert verdicts == {True, False}


@pytest.mark.parametrize("footprint", [BOX, FORK])
def test_one_bad_step_of_a_long_path_is_found_wherever_it_is(footprint):
    shape = Robot(footprint=footprint).shape
    wall = among(shapely.box(-5, shape.corners[:, 1].max() + 0.01, 5, 5))
    for swerve in range(36):
        poses = np.column_stack([np.linspace(-2, 2, 35), np.zeros((35, 2))])
        poses[swerve : swerve + 1, 1] = 0.02
        assert shape.sweeps_clear(wall, moving(*poses), 0.0) == (swerve == 35)


def test_a_footprint_overhangs_its_disc_on_the_outside_of_a_bend():
    shape = Robot(footprint=((-1, -0.5), (1, -0.5), (1, 0.5), (-1, 0.5))).shape
    outer = np.hypot(50.5, 1) - 50.5  # by which the far corners' circle is wider than the side's
    expected = [[0, 0, outer], [0, outer, 0]]
    assert shape.overhang(np.array([0, 0.02, -0.02])) == pytest.approx(np.array(expected), abs=2e-4)


@pytest.mark.parametrize(
    ("post", "side"),
    [
        ((0, 0.6), "front"),
        ((0, -0.6), "rear"),
        ((-0.3, 0), "left side"),
        ((0.3, 0.6), "front right corner"),
    ],
)
def test_the_side_that_hits_is_named(post, side):
    facing_north = np.array([0, 0, np.pi / 2])
    assert (
        Robot(footprint=BOX).shape.side_that_hits(among(discs=[(*post, 0.05)]), facing_north, 0)
        == side
    )


@pytest.mark.parametrize(
    ("path", "needs"),
    [
        (moving((0, 0, 0), (-1, 0, 0), directions=[-1]), {"reverse": True}),
        (moving((0, 0, 0), (0, 0, 1), directions=[0]), {"turn_in_place": True}),
        (moving((0, 0, -0.02), (0.02, 0, 0.02)), {"min_turn_radius": 0.5}),
    ],
)
def test_each_way_of_moving_needs_its_key(path, needs):
    assert can_drive(Robot(**{"min_turn_radius": 1, **needs}), path)
    assert not can_drive(Robot(min_turn_radius=1), path)


def test_no_robot_slips_sideways_or_misstates_its_gear():
    robot = Robot(reverse=True, turn_in_place=True)
    assert not can_drive(robot, moving((0, 0, 0), (1, 0.1, 0)))
    assert not can_drive(robot, moving((0, 0, 0), (-1, 0, 0)))
    assert not can_drive(robot, moving((0, 0, 0), (1, 0, 0), directions=[0]))


def test_only_a_turn_on_the_spot_in_mid_path_bends():
    poses = (0, 0, 1), (0, 0, 0), (1, 0, 0), (1, 0, np.pi / 2), (1, 1, np.pi / 2), (1, 1, 0)
    assert moving(*poses, directions=[0, 1, 0, 1, 0]).bending == pytest.approx(np.pi / 2 / 0.02)
