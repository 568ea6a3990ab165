from pathlib import Path

import numpy as np
import pytest
from matplotlib.patches import Circle

import planner
import worlds
from planner.planning.recording import record
from planner.views.drive_film import drive, drive_film
from planner.views.film import FPS
from planner.views.search_film import search_film
from planner.views.style import new_figure
from tests.planner import plans

MAP1 = Path(__file__).parents[3] / "scenarios" / "map1.json"


def test_the_robot_stops_at_a_corner_to_turn():
    points, heading, *_ = drive(plans.polylines(), 0, 400)
    x, y = points.T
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


def test_a_path_with_speeds_is_driven_at_them_in_real_time():
    plan = plans.timed(plans.straight_run())
    frames = drive(plan, 0, 13)
    assert frames.points[:4, 0] == pytest.approx([0, 0.25, 1, 2])
    assert frames.speed[:4] == pytest.approx([0, 0.5, 1, 1])
    assert drive_film(plan, 0).frames == 12 * FPS


def test_the_footprint_is_drawn_facing_forward_while_it_reverses():
    film = drive_film(plans.timed(plans.shunt()), 0, seconds=1)
    _, body, _, dashboard, *_ = film.stage(new_figure(layout=None))(film.frames - 1)
    assert body.get_xy()[:4] == pytest.approx(np.array(plans.BOX) @ [[0, -1], [1, 0]] + (2, 6))
    assert dashboard.get_text().startswith("reversing")


def test_a_zone_is_shaded_and_labelled_once():
    zones = [{"circle": [5, 0], "radius": 1, "cost": 2}]
    scenario = worlds.make_scenario(bounds=[-1, -3, 11, 3], start=(0, 0), goal=(10, 0), zones=zones)
    figure = new_figure(layout=None)
    drive_film(planner.Planner(scenario).shortest(), 0, seconds=1).stage(figure)
    assert [text.get_text() for text in figure.axes[0].texts].count("cost 2") == 1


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
