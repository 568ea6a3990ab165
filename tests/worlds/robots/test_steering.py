from itertools import product
from pathlib import Path

import numpy as np
import pytest

from tests.oracles import drive, dubins_length
from worlds.robots.steering import PIECES, MotionCosts, steer

REEDS_SHEPP = np.loadtxt(Path(__file__).parents[2] / "data/robots/reeds-shepp.csv", delimiter=",")


def steered(costs, goal, before=0.0):
    """The cost and the word, which must arrive."""
    words, pose = np.zeros((2, PIECES, 2)), np.zeros(3)
    cost = steer(costs, tuple(goal), (before, 0.0), np.inf, words)
    for distance, turn in words[0]:
        pose = (
            drive(pose, np.array(turn / distance), distance)
            if distance
            else pose + np.array([0, 0, turn])
        )
        assert not distance or abs(turn) * costs.radius <= abs(distance) * (1 + 1e-12)
    assert (
        np.allclose(pose[:2], goal[:2], atol=3e-5) and abs(np.sin((pose[2] - goal[2]) / 2)) < 1e-5
    )
    return cost, words[0]


def test_with_reverse_the_lengths_are_those_of_ompl():
    for x, y, heading, length in REEDS_SHEPP.tolist():
        cost, _ = steered(MotionCosts(2.0, reverse_cost=1.0), (2 * x, 2 * y, heading))
        assert cost == pytest.approx(2 * length, abs=1e-6)


def test_without_reverse_the_lengths_are_those_of_dubins():
    for goal in REEDS_SHEPP[:150, :3].tolist():
        cost, word = steered(MotionCosts(1.0), goal)
        assert cost == pytest.approx(dubins_length((0, 0, 0), goal, 1.0))
        assert (word[:, 0] >= 0).all()


@pytest.mark.parametrize("reverse_cost", [0.0, 1.0])
@pytest.mark.parametrize("word", [(1, 0, 1), (-1, 0, 1), (1, -1, 1), (-1, 1, -1)])
def test_a_goal_on_a_boundary_between_words_costs_no_loop(word, reverse_cost):
    for lengths in product([0, 1e-9, 1e-4, np.pi / 2, np.pi], repeat=3):
        goal = np.zeros(3)
        for curvature, length in zip(word, lengths, strict=True):
            goal = drive(goal, np.array(curvature), np.array(length))
        assert steered(MotionCosts(1.0, reverse_cost), goal.tolist())[0] <= sum(lengths) + 1e-4


def test_a_robot_that_may_reverse_still_loops_forward_where_that_is_cheaper():
    for goal in REEDS_SHEPP[:150, :3].tolist():
        cost, _ = steered(MotionCosts(1.0, reverse_cost=100.0, cusp_cost=100.0), goal)
        assert cost <= dubins_length((0, 0, 0), goal, 1.0) + 1e-9


def test_an_arc_costs_the_time_that_its_turn_takes():
    # At 2 units a second and 1 radian a second, a quarter circle of radius 1 takes pi / 2 seconds.
    quarter, seconds = (1.0, 1.0, np.pi / 2), 2.0
    assert steered(MotionCosts(1.0, pace=1.0, turn_time=seconds), quarter)[0] == pytest.approx(
        np.pi
    )
    # At 0.25 units a second squared across the path it is driven at 0.5.
    costs = MotionCosts(1.0, pace=1.0, lateral_time=seconds / 0.25**0.5)
    assert steered(costs, quarter)[0] == pytest.approx(2 * np.pi)


def test_reversing_and_the_cusp_before_it_are_charged():
    costs = MotionCosts(1.0, reverse_cost=1.1, cusp_cost=0.5)
    assert steered(costs, (-1.0, 0.0, 0.0), before=1.0)[0] == pytest.approx(1.6)
    assert steered(costs, (-1.0, 0.0, 0.0), before=-1.0)[0] == pytest.approx(1.1)


def test_a_robot_that_spins_drives_straight_in_whichever_gear_turns_less():
    cost, word = steered(MotionCosts(0.0, 1.0, spin_cost=0.0, turn_cost=1.0), (-3.0, -3.0, 0.0))
    assert cost == pytest.approx(18**0.5 + np.pi / 2) and word[1, 0] < 0
