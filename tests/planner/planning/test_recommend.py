import numpy as np
import pytest

from planner.planning.recommend import preference, recommend
from planner.results.plan import Path
from worlds import make_scenario

NAMES = ("length", "smoothness")
SCENARIO = make_scenario(start=(0, 0), goal=(1, 0), bounds=[0, 0, 1, 1])


def curves(*rows, names=NAMES):
    """Paths of which only the figures matter."""
    values = [dict(zip(names, row, strict=True)) for row in rows]
    return [
        Path(np.empty((0, 2)), v["length"], 1, 0, v["smoothness"], 1, None, "graph", objectives=v)
        for v in values
    ]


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
    paths = curves((10, 11), (10.5, 3), (14, 1.2), (20, 1))
    assert recommend(paths, NAMES, preference(prefer, SCENARIO)) == row


@pytest.mark.parametrize("seed", range(20))
def test_a_very_rough_path_does_not_move_the_knee(seed):
    rng = np.random.default_rng(seed)
    rows = list(
        zip(np.sort(rng.uniform(10, 13, 8)), np.sort(rng.lognormal(size=8))[::-1], strict=True)
    )
    rough = (0.99 * rows[0][0], rng.uniform(10, 1000) * rows[0][1])
    assert recommend(curves(rough, *rows), NAMES, "knee") == 1 + recommend(
        curves(*rows), NAMES, "knee"
    )


def test_one_turn_is_worth_a_short_detour_round_a_staircase():
    assert recommend(curves((130, 900), (131, 30), (141, 0.3)), NAMES, "knee") == 2


def test_safest_ignores_a_hair_more_clearance():
    names = (*NAMES, "clearance")
    paths = curves((10, 2, 0.5), (10.5, 11, 1), (11, 1, 1), (20, 1, 1.01), names=names)
    assert recommend(paths, names, "safest") == 2


def test_the_knee_of_a_cost_is_its_elbow_in_any_unit():
    names = (*NAMES, "cost")
    for unit in (1e-6, 1, 1e6):
        paths = curves((10, 1, 9 * unit), (10.6, 1, unit), (13, 1, 0), names=names)
        assert recommend(paths, names, "knee") == 1
