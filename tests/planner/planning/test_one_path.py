"""`max_paths=1` against the whole front's recommended path."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

import planner
from planner.price import Price
from planner.smoothing.estimate import beam_bending
from planner.smoothing.merit import LengthAndBending, WithRoughness
from planner.smoothing.spline import Knots, Spline
from tests.oracles import assert_sound

SCENARIOS = Path(__file__).parents[3] / "scenarios"
pytestmark = pytest.mark.usefixtures("with_kernels")


@cache
def planned(name, **keys):
    """A planner for a shipped scenario, and its whole front."""
    prepared = planner.Planner(planner.load(SCENARIOS / f"{name}.json", **keys))
    return prepared, prepared.solve(evaluations=50)


def both(name, prefer=None, **keys):
    """The one path, and the path that the whole front offers for that preference."""
    prepared, front = planned(name, **keys)
    one = prepared.solve(max_paths=1, prefer=prefer)
    assert len(one.paths) == 1 and one.evaluations == 0 and one.best.found_by == "geometry"
    assert_sound(one)
    ends = {"shortest": front.paths[0], "smoothest": front.paths[-1]}
    return one.best, ends.get(prefer, front.best)


@pytest.mark.parametrize("name", ["lab", "office", "parking", "u-trap", "warehouse"])
def test_one_curve_is_nearly_the_recommended_one(name):
    one, best = both(name)
    assert one.length == pytest.approx(best.length, rel=0.02)
    assert one.bending == pytest.approx(best.bending, rel=0.2)


@pytest.mark.parametrize("prefer", ["shortest", "smoothest"])
def test_one_curve_follows_the_preference(prefer):
    one, best = both("u-trap", prefer)
    assert (one.length, one.bending) == pytest.approx((best.length, best.bending), rel=0.02)


def test_one_polyline_is_the_recommended_one():
    one, best = both("map2", encoding="route")
    assert (one.length, one.turning) == pytest.approx((best.length, best.turning))


def test_one_curve_keeps_within_the_detour():
    one, best = both("u-trap", max_detour=1.005)
    assert one.length <= 1.003 * best.length


def test_one_curve_away_from_the_walls_is_nearly_the_recommended_one():
    one, best = both("lab", minimize=("length", "proximity"))
    assert one.length == pytest.approx(best.length, rel=0.02)
    assert one.objectives["proximity"] == pytest.approx(best.objectives["proximity"], rel=0.2)


@pytest.mark.parametrize(
    ("points", "headings", "expected"),
    [
        # A load in the middle of a beam of length L that turns it by t leaves 3 t^2 / L.
        ([(0, 0), (5, 0.05), (10, 0)], (None, None), 3 * 0.02**2 / 10),
        # Ends that are clamped at t to either side make an arc, or to one side an S: 4 and 12.
        ([(0, 0), (10, 0)], (0.1, -0.1), 4 * 0.1**2 / 10),
        ([(0, 0), (10, 0)], (0.1, 0.1), 12 * 0.1**2 / 10),
        # It clears the middle corner. Loads at a from each end lift it by k a (3 L - 4 a) / 6
        # for the curvature k between them, and leave k^2 (L - 4 a / 3).
        ([(0, 0), (3, 0.03), (5, 0.0301), (7, 0.03), (10, 0)], (None, None), (0.03 / 9) ** 2 * 6),
    ],
)
def test_a_beam_bends_as_the_handbooks_say(points, headings, expected):
    assert beam_bending(np.array(points, dtype=float), headings) == pytest.approx(
        expected, rel=1e-3
    )


def test_the_knees_model_has_its_gradient():
    rng = np.random.default_rng(1)
    knots = Knots(np.arange(8.0), np.empty(0, dtype=int))
    spline = Spline(knots, np.column_stack([knots.centres, rng.normal(0, 0.3, 10)]))
    knee = WithRoughness(LengthAndBending(0.1), Price({"length": 1}, roughness_rate=0.08))
    offsets = rng.normal(0, 1e-7, 10)
    foreseen = knee.model(spline).change(offsets[knots.windows])
    assert foreseen == pytest.approx(knee(spline.moved(offsets)) - knee(spline), rel=1e-4)
