"""Edges that are straight in degrees, and units and scales that must not be lost."""

from pathlib import Path

import numpy as np
import pytest
import shapely

import worlds
from tests.worlds.formats.samples import collection, feature, square, write
from worlds.errors import InputError, MapWarning
from worlds.formats import geo
from worlds.formats.scenario_file import from_dict

FAULTS = Path(__file__).parents[2] / "data" / "faults"
MILLIMETRE = 1e-3


def strays(shape, crs, ring):
    """How far the shape's outline is from points along a ring's edges in degrees."""
    along = shapely.get_coordinates(shapely.LineString(ring).segmentize(2e-4))
    return shapely.distance(shape.boundary, shapely.points(geo.from_lonlat(crs, along))).max()


def test_a_long_edge_keeps_to_its_parallel():
    world = worlds.load_world(FAULTS / "long-edge.geojson")
    assert strays(world.solid, world.crs, [(13.4, 52.501), (13.43, 52.501)]) < MILLIMETRE / 10


@pytest.mark.parametrize("corner", [(10, -0.01), (-70, -55), (15, 80), (179.97, 60)])
def test_edges_in_any_direction_anywhere(tmp_path, corner):
    ring = corner + np.random.default_rng(3).random((3, 2))[[0, 1, 2, 0]] * 0.1
    written = np.column_stack([(ring[:, 0] + 180) % 360 - 180, ring[:, 1]]).tolist()
    world = worlds.load_world(write(tmp_path / "a.geojson", feature("Polygon", [written])))
    assert strays(world.solid, world.crs, ring) < MILLIMETRE


def test_a_scenarios_own_shapes_in_degrees_are_straight_too():
    ring = [(13.4, 52.502), (13.43, 52.502), (13.41, 52.503)]
    ends = {"start": (13.4, 52.499), "goal": (13.43, 52.499)}
    scenario = worlds.load(
        FAULTS / "long-edge.geojson", zones=[{"polygon": ring, "cost": 1}], **ends
    )
    (zone,) = scenario.terrain.zones
    assert strays(zone.shape, scenario.world.crs, [*ring, ring[0]]) < MILLIMETRE / 10


def test_shapes_that_touch_in_degrees_leave_no_crack(tmp_path):
    rings = (
        square(13.4, 52.5, 0.03125),
        square(13.41, 52.53125, 1e-4),
        square(13.42, 52.5 - 2**-13, 2**-13),
    )
    path = write(tmp_path / "a.geojson", collection(*(feature("Polygon", r) for r in rings)))
    (whole,) = shapely.get_parts(worlds.load_world(path).solid)
    assert not whole.interiors


def test_both_loops_of_a_long_bow_tie_block(tmp_path):
    ring = [[13.4, 52.5], [13.42, 52.51], [13.42, 52.5], [13.4, 52.51], [13.4, 52.5]]
    world = worlds.load_world(write(tmp_path / "a.geojson", feature("Polygon", [ring])))
    inside = geo.from_lonlat(world.crs, [(13.401, 52.505), (13.419, 52.505)])
    assert shapely.contains_xy(world.solid, inside).all()


@pytest.mark.parametrize(("name", "code"), [("feet", 2263), ("web-mercator", 3857)])
def test_without_pyproj_a_system_is_not_dropped_silently(monkeypatch, name, code):
    monkeypatch.setattr(geo, "is_installed", lambda: False)
    with pytest.warns(MapWarning, match=f"without pyproj, .*{code}"):
        assert worlds.load_world(FAULTS / f"{name}.geojson").unit == f"EPSG:{code} units"


@pytest.mark.parametrize(
    ("name", "stretch"), [("plate-carree", "1.00 to 1.6[45] times"), ("web-mercator", "1.64 times")]
)
def test_a_stretch_in_any_direction_is_warned_of(name, stretch):
    with pytest.warns(MapWarning, match=f"are {stretch}"):
        worlds.load_world(FAULTS / f"{name}.geojson")


def test_a_scenarios_crs_gives_its_unit_and_is_checked_for_scale():
    def scenario(crs, x, y):
        data = {"crs": crs, "bounds": [x, y, x + 9, y + 9], "start": [x, y], "goal": [x + 9, y]}
        return from_dict(data)

    assert scenario("EPSG:2263", 987000, 210000).world.unit == "ft"
    with pytest.warns(MapWarning, match="1.64 times"):
        scenario("EPSG:3857", 1491000, 6891000)


def test_a_crs_on_a_feature_counts_and_two_are_refused(tmp_path):
    plain = feature("Polygon", square(987000, 210000, 60))
    in_feet = plain | {"crs": {"type": "name", "properties": {"name": "EPSG:2263"}}}
    assert worlds.load_world(write(tmp_path / "a.geojson", collection(in_feet))).unit == "ft"
    with pytest.raises(InputError, match="mix EPSG:2263 and no crs"):
        worlds.load_world(write(tmp_path / "a.geojson", collection(in_feet, plain)))
    with pytest.warns(MapWarning, match="names no crs"):
        worlds.load_world(write(tmp_path / "a.geojson", plain))
    with pytest.warns(MapWarning, match="EPSG:2263, is set aside"):
        worlds.load_world(write(tmp_path / "a.geojson", in_feet), coordinates="metres")
