from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import worlds
from worlds.errors import MapWarning
from worlds.formats.scenario_file import from_dict
from worlds.robots.robot import Robot
from worlds.snapping import snapped
from worlds.space.workspace import Workspace

RACK = worlds.load(Path(__file__).parents[1] / "data/faults/snap-hollow-rack.json")


def stops_after(distance, match="moved", **stops):
    with pytest.warns(MapWarning, match=match):
        found = snapped(replace(RACK, **stops), distance, Workspace(RACK.world, 0.2))
    return np.array(found.stops)


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        ({}, [(1, 3), (4.8, 3)]),
        ({"start": (5.08, 3), "goal": (1, 3)}, [(4.8, 3), (1, 3)]),
        ({"start": (6, 3), "goal": (5.02, 3)}, [(6, 3), (5.3, 3)]),  # from inside, it stays inside
        ({"start": (0.1, 3)}, [(0.2, 3), (4.8, 3)]),
        ({"start": (5.03, 2.8), "goal": (6.91, 3)}, [(5.3, 2.8), (6.7, 3)]),  # the least in all
    ],
)
def test_blocked_stops_go_where_they_can_be_reached(stops, expected):
    assert stops_after(0.6, **stops) == pytest.approx(np.array(expected), abs=1e-6)


def test_a_via_point_stays_out_of_the_pocket():
    assert stops_after(0.6, via=((5.08, 3),), goal=(9, 3))[1] == pytest.approx((4.8, 3), abs=0.02)


def test_where_only_the_pocket_is_near_enough_the_warning_says_how_far_to_go():
    assert stops_after(0.25, r"raise --snap above 0\.28")[1] == pytest.approx((5.3, 3))


# With no heading, it must also fit 15 degrees off the wall's own.
ASKEW = 0.6 * np.sin(np.pi / 12) + 0.2 * np.cos(np.pi / 12)


@pytest.mark.parametrize(("heading", "x"), [(0, 4.4), (90, 4.8), (None, 5 - ASKEW)])
def test_a_footprint_moves_until_it_fits_at_its_heading(heading, x):
    robot = Robot(footprint=((0.6, 0.2), (-0.6, 0.2), (-0.6, -0.2), (0.6, -0.2)))
    stops = stops_after(1.0, robot=robot, goal=(4.9, 3), goal_heading_deg=heading)
    assert stops == pytest.approx(np.array([(1, 3), (x, 3)]), abs=0.01)
    assert stops[1, 0] < x


BOX = ((0.8, 0.3), (-0.2, 0.3), (-0.2, -0.3), (0.8, -0.3))
CAR = Robot(0.3, min_turn_radius=0.5)


def in_room(robot, name, point, heading, distance=1.5, walls=(), match=r"\d\.$", **keys):
    """Where one stop goes in a room of 10 by 6, whose other stops are far to the west."""
    room = [[0, 0], [10, 0], [10, 6], [0, 6]]
    task = {"boundary": room, "obstacles": list(walls), "start": [2, 2], "goal": [2, 4], **keys}
    task |= {name: point, f"{name}_heading_deg": heading}
    if name == "via":
        task |= {"via": [point], "via_heading_deg": [heading]}
    scenario = replace(from_dict(task), robot=robot)
    with pytest.warns(MapWarning, match=match):
        found = snapped(scenario, distance, Workspace(scenario.world, robot.clearance))
    return found.via[0] if name == "via" else getattr(found, name)


@pytest.mark.parametrize(
    ("robot", "name", "heading", "needs"),
    [
        (CAR, "start", 0, 0.3 + 0.5),  # a quarter turn brings it alongside the wall
        (CAR, "start", 60, 0.3 + 0.5 * (1 - np.sin(np.pi / 3))),
        (CAR, "start", 180, 0.3),
        (CAR, "goal", 0, 0.3),
        (CAR, "goal", 180, 0.3 + 0.5),
        (CAR, "via", 0, 0.3 + 0.5),
        (CAR, "via", 180, 0.3 + 0.5),
        (replace(CAR, reverse=True), "start", 0, 0.3),
        (replace(CAR, turn_in_place=True), "goal", 180, 0.3),
        # The outer front corner's circle, round the centre of the turn or round the origin.
        (Robot(min_turn_radius=0.5, footprint=BOX), "start", 0, np.hypot(0.8, 0.3 + 0.5)),
        (
            Robot(min_turn_radius=2, footprint=BOX, turn_in_place=True),
            "start",
            0,
            np.hypot(0.8, 0.3),
        ),
        (Robot(min_turn_radius=0.5, footprint=BOX, reverse=True), "start", 0, 0.8),
    ],
)
def test_a_stop_leaves_the_room_that_its_robot_needs_and_little_more(robot, name, heading, needs):
    x, y = in_room(robot, name, [9.9, 3], heading)
    assert needs - 1e-6 < 10 - x < needs + 0.04
    assert y == pytest.approx(3, abs=1e-6)


def test_a_robot_that_drives_polylines_needs_no_room_to_steer():
    found = in_room(Robot(0.3), "start", [9.9, 3], 0, smoothness="turning")
    assert found == pytest.approx((9.7, 3))


def test_a_car_is_not_put_facing_into_a_blind_aisle_unless_its_goal_is_there():
    wall = [[6, 4.9], [10, 4.9], [10, 5.1], [6, 5.1]]  # the aisle is north of it
    assert in_room(CAR, "start", [7, 5.05], 0, walls=[wall])[1] < 4.9
    assert in_room(CAR, "start", [7, 5.05], 0, walls=[wall], goal=[9, 5.5])[1] > 5.1


@pytest.mark.parametrize(
    ("robot", "end_wall", "stays"),
    [
        (CAR, [], False),
        (replace(CAR, reverse=True), [], True),
        (CAR, [[36, 3], [40, 3], [40, 4], [36, 4]], True),
    ],
)
def test_a_deep_aisle_is_a_dead_end_unless_the_robot_can_turn_in_it_or_back_out(
    robot, end_wall, stays
):
    hall = {"boundary": [[0, 0], [40, 0], [40, 6], [0, 6]]}
    wall = [[6, 4.9], [36, 4.9], [36, 5.1], [6, 5.1]]  # the aisle is north of it
    bay = [[35.9, 3], [36, 3], [36, 5], [35.9, 5]]  # with `end_wall`, a place to turn in
    walls = [wall, bay, end_wall] if end_wall else [wall, [[36, 0], [40, 0], [40, 6], [36, 6]]]
    y = in_room(robot, "start", [8, 5.05], 0, walls=walls, **hall)[1]
    assert y > 5.1 if stays else y < 4.9


def test_with_no_room_in_reach_the_stop_goes_to_the_nearest_free_point_with_a_warning():
    assert in_room(CAR, "start", [9.9, 3], 0, 0.5, match="lack room") == pytest.approx((9.7, 3))
