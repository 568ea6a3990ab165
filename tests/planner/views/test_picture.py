from dataclasses import replace

import numpy as np
import pytest
import shapely
from matplotlib.colors import to_hex
from PIL import Image

from planner.views.map import draw_world
from planner.views.picture import draw_plan, save_picture
from planner.views.style import OBSTACLE, new_figure, styled
from tests.planner import plans
from worlds.errors import InputError
from worlds.scenario import Robot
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
