from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import worlds
from worlds.errors import MapWarning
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


@pytest.mark.parametrize(("heading", "x"), [(0, 4.4), (90, 4.8), (None, 4.8)])
def test_a_footprint_moves_until_it_fits_at_its_heading(heading, x):
    robot = Robot(footprint=((0.6, 0.2), (-0.6, 0.2), (-0.6, -0.2), (0.6, -0.2)))
    stops = stops_after(1.0, robot=robot, goal=(4.9, 3), goal_heading_deg=heading)
    assert stops == pytest.approx(np.array([(1, 3), (x, 3)]), abs=0.01)
    assert stops[1, 0] < x
