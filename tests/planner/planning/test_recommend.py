"""The price, and the choice of a path by it."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from planner.planning.stages.select.front import Front
from planner.price import price_for, with_scales
from tests.planner.queries import query_of
from worlds import make_scenario
from worlds.robots.poses import Poses

NAMES = ("length", "smoothness")
TASK = {"start": (0, 0), "goal": (1, 0), "bounds": [0, 0, 1, 1]}


def recommended(*rows, prefer=None, names=NAMES):
    """Among valid candidates of which only the figures matter."""
    query = query_of(make_scenario(**TASK, minimize=names, max_detour=9), prefer)
    signs = np.array([objective.sign for objective in query.objectives])
    fixed = {"path": Poses(np.eye(2)), "timing": None, "origin": "polished", "found_by": "geometry"}
    candidates = [
        SimpleNamespace(
            figures=dict(zip(names, row, strict=True)), costs=signs * row, is_valid=True, **fixed
        )
        for row in rows
    ]
    paths, best = Front(query, candidates, query.settings.price).best()
    return rows.index(tuple(paths[best].objectives.values()))


@pytest.mark.parametrize(
    ("prefer", "row"),
    [
        (None, 1),
        ("shortest", 0),
        ("Smoothest", 3),
        ("smoothness", 3),
        (0, 0),
        ("0.85", 2),
        (1.0, 3),
        ("length=1, smoothness=2", 2),
        ({"length": 1, "smoothness": 0.5}, 1),
    ],
)
def test_preferences(prefer, row):
    assert recommended((10, 11), (10.5, 3), (14, 1.2), (20, 1), prefer=prefer) == row


@pytest.mark.parametrize("seed", range(5))
def test_a_very_rough_path_does_not_move_the_knee(seed):
    rng = np.random.default_rng(seed)
    lengths, bendings = np.sort(rng.uniform(10, 13, 8)), np.sort(rng.lognormal(size=8))[::-1]
    rows = list(zip(lengths, bendings, strict=True))
    rough = (0.99 * rows[0][0], rng.uniform(10, 1000) * rows[0][1])
    assert recommended(rough, *rows) == 1 + recommended(*rows)


def test_one_turn_is_worth_a_short_detour_round_a_staircase():
    assert recommended((130, 900), (131, 30), (141, 0.3)) == 2


def test_safest_ignores_a_hair_more_clearance():
    rows = (10, 2, 0.5), (10.5, 11, 1), (11, 1, 1), (20, 1, 1.01)
    assert recommended(*rows, prefer="safest", names=(*NAMES, "clearance")) == 2


FIGURES = {
    "length": 10,
    "smoothness": 0.3,
    "cusps": 2,
    "cost": 4,
    "reverse": 3,
    "time": 7,
    "room": 1,
}
SHARES = 4**0.08 * math.exp(0.16)


@pytest.mark.parametrize(
    ("keys", "names", "expected"),
    [
        ({}, NAMES, 10 * SHARES),
        ({"reverse": True}, NAMES, (7 + 2 * 3) * SHARES),
        ({"reverse": True, "reverse_penalty": 1}, NAMES, 10 * SHARES),
        ({}, (*NAMES, "cost"), (10 + 3 * 4) * SHARES),
        ({"cost_weight": 0.5}, ("length", "cost"), (10 + 0.5 * 4) * math.exp(0.16)),
        ({"max_speed": 2}, NAMES, 2 * 7 * SHARES),
        ({"room": 0.5}, NAMES, 11 * SHARES),
        ({"smoothness": "turning"}, NAMES, 10 * 1.3**0.42 * math.exp(0.16)),
    ],
)
def test_the_price_by_hand(keys, names, expected):
    assert price_for(make_scenario(**TASK, **keys), names)(FIGURES) == pytest.approx(expected)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_the_knee_of_a_function_is_its_elbow_in_any_unit(unit):
    front = [{"length": a, "mine": unit * (b - 50)} for a, b in ((10, 9), (10.6, 1), (13, 0))]
    price = with_scales(price_for(make_scenario(**TASK), ["length", "mine"]), {"mine": 1}, front)
    assert list(map(price, front)) == pytest.approx([13, 10.6 + 3 / 9, 13])
