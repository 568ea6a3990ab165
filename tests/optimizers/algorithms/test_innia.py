"""INNIA's embedding, boxes and extreme check."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from optimizers import create, get_problem
from optimizers.algorithms.innia import box_keepers, isomap


def truncate(F, count):
    return create("innia", get_problem("zdt1")).truncate(np.array(F, dtype=float), count)


def test_isomap_unrolls_an_arc_to_its_length():
    angle = np.linspace(0, np.pi / 2, 200)
    Y = isomap(np.column_stack([np.sin(angle), np.cos(angle)]), 1, 4)
    assert_allclose(Y[:, 0] - Y[0, 0], angle, atol=1e-3)


def test_isomap_keeps_the_distances_in_a_plane():
    F = np.random.default_rng(1).dirichlet(np.ones(3), 40)
    Y = isomap(F, 2, 39)
    assert_allclose(*(np.linalg.norm(A[:, None] - A, axis=2) for A in (Y, F)), atol=1e-9)


def test_a_broken_front_is_joined_across_its_gaps():
    along = np.array([0, 1, 2, 10, 11, 12, 30, 31.0])
    Y = isomap(np.column_stack([0.6 * along, -0.8 * along]), 1, 1)
    assert_allclose(Y[:, 0] - Y[0, 0], along, atol=1e-9)


def test_each_box_keeps_the_point_nearest_its_corner():
    Y = np.array([[0.9, 0.1], [0.4, 0.4], [1.2, 0.9], [0.1, 1.0], [1.5, 0.1]])
    assert sorted(box_keepers(Y)) == [1, 3, 4]


def test_the_level_and_upright_ends_of_a_front_get_their_share():
    steps = np.linspace(0, 1, 600)
    F = np.column_stack([steps**3, (1 - steps) ** 3])
    kept = truncate(F, 30)
    gaps = np.linalg.norm(np.diff(F[np.sort(kept)], axis=0), axis=1)
    assert len(kept) == 30 and {0, 599} <= set(kept)
    assert gaps.min() > 0.8 * gaps.max()


@pytest.mark.parametrize("objectives", [2, 3, 5])
@pytest.mark.parametrize("points", [3, 7, 60])
def test_any_front_fits_and_keeps_its_extremes(objectives, points):
    F = np.random.default_rng(points).dirichlet(np.ones(objectives), points)
    count = max(2, points // 2)
    kept = truncate(F, count)
    assert 2 <= len(set(kept)) == len(kept) <= count
    if count > 2 * objectives:
        assert {*F.argmin(axis=0), *F.argmax(axis=0)} <= set(kept)
