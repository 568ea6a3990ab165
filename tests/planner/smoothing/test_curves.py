import math

import numpy as np
import pytest
from scipy.interpolate import BSpline

from planner.smoothing.merit import LengthAndBending, WeightedSum
from planner.smoothing.spline import NODES, Knots, Spline
from worlds.polyline import measure, profile


@pytest.fixture
def spline():
    rng = np.random.default_rng(1)
    knots = Knots(np.append(0, np.cumsum(rng.uniform(0.5, 2, 7))), np.empty(0, dtype=int))
    return Spline(knots, np.column_stack([knots.centres, rng.normal(0, 0.3, 10)]))


def test_points_and_curvature_agree_with_scipy(spline):
    knots = spline.knots
    peer = BSpline(np.pad(knots.breaks, 3, mode="edge"), spline.control, 3)
    places = (knots.breaks[:-1, None] + knots.widths[:, None] * NODES).ravel()
    (dx, dy), (ddx, ddy) = peer(places, 1).T, peer(places, 2).T
    assert spline.at(places) == pytest.approx(peer(places))
    assert spline.curvature.ravel() == pytest.approx((dx * ddy - dy * ddx) / np.hypot(dx, dy) ** 3)
    assert knots.fitted(peer(places).reshape(7, 5, 2)) == pytest.approx(spline.control)


def test_the_model_has_the_objectives_gradient(spline):
    gradient, *_ = WeightedSum((0.25, LengthAndBending(6)), (0.75, LengthAndBending(2))).model(
        spline
    )
    offsets = np.random.default_rng(2).normal(0, 1e-7, 10)
    moved, window = spline.moved(offsets), offsets[spline.knots.windows]
    change = moved.length - spline.length + 3 * (moved.bending - spline.bending)
    assert (gradient * window).sum() == pytest.approx(change, rel=1e-4)
    foreseen = (spline.expansion.curvature @ window[..., None])[..., 0]
    assert foreseen == pytest.approx(moved.curvature - spline.curvature, abs=1e-11)


def test_a_half_circle_measures_as_by_hand():
    angles = np.linspace(0, math.pi, 1001)
    points = 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    assert measure(points) == pytest.approx((2 * math.pi, math.pi, 0, math.pi / 2, 0.5), rel=2e-3)
    distance, heading, curvature = (column[250] for column in profile(points))
    assert (distance, heading, curvature) == pytest.approx(
        (math.pi / 2, 0.75 * math.pi, 0.5), rel=1e-5
    )


def test_a_right_angle_is_sharp():
    assert measure(np.array([[0.0, 0], [3, 0], [3, 0], [3, 4]]))[:3] == (7, math.pi / 2, 1)
