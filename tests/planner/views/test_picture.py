import json
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from matplotlib.colors import to_hex
from PIL import Image

from planner.views.map import draw_world
from planner.views.picture import draw_plan, save_picture
from planner.views.report.result import result_page
from planner.views.style import OBSTACLE, new_figure, styled
from tests.planner import plans
from tests.planner.views import passed_over
from worlds.errors import InputError
from worlds.scenario import Robot
from worlds.terrain import Mask, Terrain, Zone
from worlds.world import World


@pytest.mark.parametrize("y_down", [False, True])
@pytest.mark.parametrize("offset", [0, 5e6])
def test_holes_stay_open_and_discs_block_wherever_the_map_lies(offset, y_down):
    same_winding = shapely.Polygon(
        shapely.box(0, 0, 6, 6).exterior, [shapely.box(2, 2, 4, 4).exterior]
    )
    solid = shapely.transform(same_winding, lambda xy: xy + offset)
    discs = np.array([[offset + 6.5, offset + 1, 2]])
    figure = new_figure((3, 3))
    axes = figure.add_subplot()
    draw_world(axes, World(solid, (offset, offset, offset + 10, offset + 10), discs, y_down))
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1]
    probes = np.array([(1, 1), (8, 1), (5.3, 1), (3, 3), (1, 9)]) + offset
    columns, rows = axes.transData.transform(probes).astype(int).T
    assert [to_hex(p / 255) for p in pixels[rows, columns]] == [OBSTACLE] * 3 + ["#ffffff"] * 2
    assert (rows[-1] < rows[0]) == y_down


def drawn(plan):
    with styled():
        figure = new_figure(layout=None)
        draw_plan(figure, plan)
    return figure


def test_each_path_has_the_colour_of_its_point_on_the_front():
    plan = plans.curves(5)
    lines = {line.get_gid(): line for axes in drawn(plan).axes for line in axes.lines}
    for index, path in enumerate(plan.paths):
        line, point = lines[f"path-{index}"], lines[f"point-{index}"]
        assert (line.get_xydata() == path.points).all()
        assert point.get_xydata().tolist() == [[path.length, path.bending]]
        assert line.get_color() == point.get_color() == lines[f"profile-{index}"].get_color()
    assert len({lines[f"path-{index}"].get_color() for index in range(5)}) == 5


def test_clearance_and_the_turning_limit_show_where_they_apply():
    figure = drawn(plans.curves(robot=Robot(0.3, 2), maximize_clearance=True))
    labels = [axes.get_ylabel() for axes in figure.axes]
    assert labels == ["y (m)", "bending (1/m)", "clearance (m)", "curvature (1/m)"]
    limits = [line.get_ydata()[0] for line in figure.axes[3].lines if not line.get_gid()]
    assert limits == [0.5, -0.5]
    assert len(drawn(plans.polylines()).axes) == 2


def test_a_short_path_on_a_large_map_gets_a_close_up_and_an_overview():
    figure = drawn(plans.curves(world=replace(plans.WORLD, bounds=(-900, -900, 900, 900))))
    left, right = figure.axes[0].get_xlim()
    assert -5 < left < 0 < 10 < right < 15
    assert np.ptp(figure.axes[-1].get_xlim()) > 1800


@pytest.mark.parametrize(
    "plan",
    [
        plans.curves(30, name="a $x^$ 倉庫\n" + "long " * 40),
        plans.curves(1, world=replace(plans.WORLD, bounds=(-1, -1, 30, 3))),
        plans.curves(world=replace(plans.WORLD, bounds=(0, -16, 10, 16))),
        plans.standing_still(),
        plans.unsolved(message="No way through. " * 20),
    ],
    ids=["many", "wide", "tall", "still", "none"],
)
def test_nothing_runs_off_the_page(plan, tmp_path):
    save_picture(plan, tmp_path / "paths.png")
    ink = np.asarray(Image.open(tmp_path / "paths.png").convert("L")) < 250
    assert ink.any()
    assert not ink[[0, -1]].any()
    assert not ink[:, [0, -1]].any()


def test_a_picture_is_a_vector_file_on_request(tmp_path):
    save_picture(plans.polylines(), tmp_path / "paths.PDF")
    assert (tmp_path / "paths.PDF").read_bytes().startswith(b"%PDF")
    with pytest.raises(InputError, match=r"must end in \.png"):
        save_picture(plans.polylines(), tmp_path / "paths.doc")


def colours_at(figure, points):
    figure.canvas.draw()
    columns, rows = figure.axes[0].transData.transform(points).astype(int).T
    return np.asarray(figure.canvas.buffer_rgba())[::-1][rows, columns, :3].astype(int)


def test_a_lone_straight_path_in_reverse_has_open_gaps_and_no_chart():
    plan = passed_over.reversing()
    figure = drawn(replace(plan, paths=plan.paths[:1], recommended=0))
    is_white = (colours_at(figure, np.linspace((1, 3), (9, 3), 400)) == 255).all(axis=1)
    assert 0.25 < is_white.mean() < 0.45
    assert len(figure.axes) == 1


def test_the_optimizers_points_are_drawn_unless_they_would_squash_the_front():
    plan = plans.curves()
    near = plan.paths[-1].length, plan.paths[0].bending
    figure = drawn(replace(plan, optimizer_front=(near, (100.0, 1.0))))
    (own,) = (line for line in figure.axes[1].lines if line.get_label() == "nsga2 alone")
    assert own.get_xydata().tolist() == [list(near)]
    figure = drawn(replace(plan, optimizer_front=((100.0, 1.0),)))
    assert figure.axes[1].get_xlim()[1] < 1.1 * near[0]
    assert "nsga2 alone" not in {text.get_text() for text in figure.legends[0].get_texts()}


def test_an_objective_that_is_zero_throughout_has_no_chart():
    figure = drawn(plans.curves(minimize=("cusps", "length", "smoothness")))
    labels = [(axes.get_xlabel(), axes.get_ylabel()) for axes in figure.axes[1:-1]]
    assert labels == [("length (m)", "bending (1/m)")]


def test_a_dominated_recommendation_is_off_the_fronts_line_and_the_legend_says_why():
    figure = drawn(passed_over.reversing())
    (line,) = (each for each in figure.axes[1].lines if each.get_drawstyle() == "steps-post")
    assert line.get_xydata() == pytest.approx(np.array([[10, 0]]))
    legend = {text.get_text() for text in figure.legends[0].get_texts()}
    assert {"reverse", "recommended: path 1, which reverses less"} <= legend


def test_the_report_lights_a_path_in_reverse_from_end_to_end():
    page = result_page(passed_over.reversing())
    data = re.search(r'<script type="application/json">(.*?)</script>', page)[1]
    backward, forward = json.loads(data, parse_constant=pytest.fail)["items"]  # NaN is no JSON
    assert [backward["lines"][0][k] for k in (0, -1)] == [forward["lines"][0][k] for k in (0, -1)]
    assert ["reverse (m)", "10.0"] in backward["figures"]
    assert "it reverses less than path 0" in page


def test_zones_labels_are_short_lie_in_their_zones_and_do_not_overlap():
    shapes = [shapely.box(0, -3, 3.5, 0), shapely.box(0, -3, 3.4, 0), shapely.box(1, -2, 2.5, -1)]
    zones = tuple(Zone(shape, cost=k / 3) for k, shape in enumerate(shapes, start=1))
    texts = drawn(plans.curves(terrain=Terrain(zones))).axes[0].texts
    assert [text.get_text() for text in texts] == ["cost 1", "cost 0.667", "cost 0.333"]
    for text, shape in zip(texts, shapes[::-1], strict=True):
        assert shapely.intersects_xy(shape, *text.get_position())
    boxes = [text.get_window_extent() for text in texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_keepout_is_redder_than_a_wall():
    mask = Mask(np.full((1, 1), 100, np.uint8), 2.0, origin=(8, -3))
    world = replace(plans.WORLD, solid=plans.PEAK | shapely.box(8, -3, 10, -1))
    figure = drawn(plans.curves(world=world, terrain=Terrain(keepout_map=mask)))
    wall, keepout = colours_at(figure, [(5, -2), (9, -2)])
    assert wall[0] < wall[1] and keepout[0] > keepout[1] + 10
