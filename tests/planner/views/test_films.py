from pathlib import Path

import numpy as np
import pytest
from matplotlib.patches import Circle

import planner
from planner.planning.recording import record
from planner.views.drive_film import drive, drive_film
from planner.views.search_film import search_film
from planner.views.style import new_figure
from tests.planner import plans

MAP1 = Path(__file__).parents[3] / "scenarios" / "map1.json"


def test_the_robot_stops_at_a_corner_to_turn():
    x, y, heading, _ = drive(plans.polylines(), 0, 400).T
    slope = np.arctan(0.4)
    assert y == pytest.approx(2 - 0.4 * abs(x - 5))
    assert heading[x < 5] == pytest.approx(slope)
    assert heading[x > 5] == pytest.approx(-slope)
    assert (abs(heading[x == 5]) < slope / 2).any()


def test_the_robot_drives_a_curve_at_its_size_from_start_to_goal():
    film = drive_film(plans.curves(), 2, seconds=1)
    pose = film.stage(new_figure(layout=None))
    for frame, centre in ((0, (0, 0)), (film.frames - 1, (10, 0))):
        (body,) = (artist for artist in pose(frame) if isinstance(artist, Circle))
        assert (*body.center, body.radius) == pytest.approx((*centre, 0.3))


def test_the_search_film_runs_from_the_first_population_to_the_raw_result():
    prepared = planner.Planner(planner.load(MAP1))
    recording = record(prepared, "nsga2", evaluations=400, seed=3, params={"population": 20})
    film = search_film([recording], seconds=1)
    pose = film.stage(new_figure(layout=None))
    counter, crowd, *_ = pose(0)
    assert (counter.get_text(), len(crowd.get_segments())) == ("20 evaluations", 20)
    raw = prepared.solve("nsga2", evaluations=400, seed=3, params={"population": 20}, raw=True)
    best = pose(film.frames - 1)[2]
    assert [line.tolist() for line in best.get_segments()] == [p.points.tolist() for p in raw.paths]
