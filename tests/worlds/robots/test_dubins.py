"""Poses on and near the boundaries between Dubins words, where some piece has no length."""

from itertools import product

import numpy as np
import pytest

from worlds.robots.dubins import drive, dubins

WORDS = [(1, 0, 1), (1, 0, -1), (-1, 0, 1), (-1, 0, -1), (1, -1, 1), (-1, 1, -1)]
LENGTHS = [0, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 0.7, np.pi / 2, np.pi, 4.0]


def end_of(poses, pieces):
    for piece in pieces.transpose(1, 2, 0):
        poses = drive(poses, *piece)
    return poses


@pytest.mark.parametrize(("radius", "offset"), [(1, 0), (0.003, 1), (250, 5e6), (2, 5e6)])
def test_no_path_is_longer_than_the_one_that_made_its_goal(radius, offset):
    made = np.array([np.c_[w, ls] for w in WORDS for ls in product(LENGTHS, repeat=3)])
    made *= (1 / radius, radius)
    rng = np.random.default_rng(1)
    starts = rng.uniform(-3, 3, (len(made), 3)) + np.array([offset, offset, 0])
    starts[::2, 2] = rng.integers(-4, 5, len(made) // 2) * np.pi / 2
    goals = end_of(starts, made)

    found = dubins(starts, goals, radius)

    assert (found[..., 1].sum(axis=1) <= made[..., 1].sum(axis=1) + 1e-4 * radius).all()
    miss = end_of(starts, found) - goals
    assert np.abs(miss[:, :2]).max() < 2e-5 * radius
    assert np.abs(np.sin(miss[:, 2] / 2)).max() < 1e-5
