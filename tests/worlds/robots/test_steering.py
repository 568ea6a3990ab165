from itertools import product
from pathlib import Path

import numpy as np
import pytest

from tests.oracles import dubins_length
from worlds.robots.dubins import drive
from worlds.robots.steering import PIECES, Rules, steer

REEDS_SHEPP = np.loadtxt(Path(__file__).parents[2] / "data/robots/reeds-shepp.csv", delimiter=",")


def steered(rules, goal, before=0.0):
    """The cost and the word, which must arrive."""
    words, pose = np.zeros((2, PIECES, 2)), np.zeros(3)
    cost = steer(rules, tuple(goal), (before, 0.0), np.inf, words)
    for distance, turn in words[0]:
        pose = (
            drive(pose, np.array(turn / distance), distance)
            if distance
            else pose + np.array([0, 0, turn])
        )
        assert not distance or abs(turn) * rules.radius <= abs(distance) * (1 + 1e-12)
    assert (
        np.allclose(pose[:2], goal[:2], atol=3e-5) and abs(np.sin((pose[2] - goal[2]) / 2)) < 1e-5
    )
    return cost, words[0]


def test_with_reverse_the_lengths_are_those_of_ompl():
    for x, y, heading, length in REEDS_SHEPP.tolist():
        cost, _ = steered(Rules(2.0, reverse_cost=1.0), (2 * x, 2 * y, heading))
        assert cost == pytest.approx(2 * length, abs=1e-6)


def test_without_reverse_the_lengths_are_those_of_dubins():
    for goal in REEDS_SHEPP[:150, :3].tolist():
        cost, word = steered(Rules(1.0), goal)
        assert cost == pytest.approx(dubins_length((0, 0, 0), goal, 1.0))
        assert (word[:, 0] >= 0).all()


@pytest.mark.parametrize("reverse_cost", [0.0, 1.0])
@pytest.mark.parametrize("word", [(1, 0, 1), (-1, 0, 1), (1, -1, 1), (-1, 1, -1)])
def test_a_goal_on_a_boundary_between_words_costs_no_loop(word, reverse_cost):
    for lengths in product([0, 1e-9, 1e-4, np.pi / 2, np.pi], repeat=3):
        goal = np.zeros(3)
        for curvature, length in zip(word, lengths, strict=True):
            goal = drive(goal, np.array(curvature), np.array(length))
        assert steered(Rules(1.0, reverse_cost), goal.tolist())[0] <= sum(lengths) + 1e-4


def test_reversing_and_the_cusp_before_it_are_charged():
    rules = Rules(1.0, reverse_cost=1.1, cusp_cost=0.5)
    assert steered(rules, (-1.0, 0.0, 0.0), before=1.0)[0] == pytest.approx(1.6)
    assert steered(rules, (-1.0, 0.0, 0.0), before=-1.0)[0] == pytest.approx(1.1)


def test_a_robot_that_spins_drives_straight_in_whichever_gear_turns_less():
    cost, word = steered(Rules(0.0, 1.0, spin_cost=0.0, turn_cost=1.0), (-3.0, -3.0, 0.0))
    assert cost == pytest.approx(18**0.5 + np.pi / 2) and word[1, 0] < 0
