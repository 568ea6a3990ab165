"""GeoJSON and WKT."""

import math
import sys

import numpy as np
import pytest
import shapely

import worlds
from tests.worlds.formats.samples import SITE, WKT, collection, feature, square, write
from worlds.errors import InputError, MapWarning
from worlds.formats import geo
from worlds.formats.scenario_file import from_dict, to_dict

# On WGS 84 at 60 degrees north, a degree of longitude is 55,800 m and one of latitude 111,412 m.
SITE_SIZE = (55.800, 111.412)

pytestmark = pytest.mark.filterwarnings("ignore:.*(names no crs|with no level|without pyproj)")


@pytest.fixture
def read(tmp_path):
    def load(content, **options):
        name = "a.wkt" if isinstance(content, str) else "a.geojson"
        return worlds.load_world(write(tmp_path / name, content), **options)

    return load


def size(world):
    return np.ptp(np.reshape(world.solid.bounds, (2, 2)), axis=0)


@pytest.mark.parametrize(
    "content",
    [
        SITE,
        SITE["features"][0],
        {"TYPE": "geometrycollection", "geometries": [SITE["features"][0]["geometry"]]},
        feature("MultiPolygon", [[[[*point, 35] for point in square(10, 60, 0.001)[0][:0:-1]]]]),
        feature("Polygon", [[[179.9995, 60], [-179.9995, 60], [-179.9995, 60.001]]]),
        SITE | {"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4258"}}},
        "SRID=4326;POLYGON ((10 60, 10.001 60, 10.001 60.001, 10 60))",
    ],
    ids=range(7),
)
def test_degrees_become_true_metres(read, content):
    world = read(content)
    assert world.unit == "m"
    assert size(world) == pytest.approx(SITE_SIZE, abs=0.01)


def test_points_come_in_either_system_and_go_back(tmp_path):
    path = write(tmp_path / "a.json", SITE)
    scenario = worlds.load(path, start=(10, 59.999), goal=(10.001, 59.999))
    assert math.dist(scenario.start, scenario.goal) == pytest.approx(SITE_SIZE[0], abs=0.01)
    assert geo.to_lonlat(scenario.world.crs, scenario.start)[0] == pytest.approx((10, 59.999))
    assert worlds.load(path, start=scenario.start, goal=scenario.goal).stops == scenario.stops
    assert to_dict(from_dict(to_dict(scenario))) == to_dict(scenario)
    with pytest.raises(InputError, match=r"start: 59\.999, 10 has the latitude first"):
        worlds.load(path, start=(59.999, 10), goal=scenario.goal)
    with pytest.raises(InputError, match="goal: 3, 4 is far from the map"):
        worlds.load(path, start=scenario.start, goal=(3, 4))


def test_a_file_in_metres_keeps_its_numbers(read):
    shape = feature("Polygon", square(733_600, 3_724_700, 10))
    named = read(collection(shape, crs={"properties": {"name": "urn:ogc:def:crs:EPSG::32616"}}))
    assert (named.crs, named.unit) == ("EPSG:32616", "m")
    assert (
        named.solid.bounds == read(shape).solid.bounds == (733_600, 3_724_700, 733_610, 3_724_710)
    )


def test_web_mercator_is_said_to_stretch(read):
    shape = feature("Polygon", square(1_113_195, 8_399_738, 10))  # 60 degrees north
    with pytest.warns(MapWarning, match=r"2\.00 times"):
        read(collection(shape, crs="EPSG:3857"))


@pytest.mark.parametrize(
    ("content", "side"),
    [(feature("Polygon", square(2, 3, 5)), 5), ("POLYGON ((10 60, 10.1 60, 10.1 60.1))", 0.1)],
)
def test_doubt_between_degrees_and_metres_is_the_users_to_settle(read, content, side):
    with pytest.raises(InputError, match="could be degrees or metres"):
        read(content)
    assert size(read(content, coordinates="metres"))[1] == pytest.approx(side)
    assert size(read(content, coordinates="degrees"))[1] == pytest.approx(111_000 * side, rel=0.01)


def test_without_pyproj_the_message_names_the_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    geo._transformer.cache_clear()
    with pytest.raises(InputError, match=r"pareto-planner\[geo\]"):
        read(SITE)
    assert read(collection(feature("Polygon", square(900, 0, 2)), crs="EPSG:32616")).solid.area == 4


FLOORS = collection(
    feature("Polygon", square(1000, 0, 1), level=0, kind="Room"),
    feature("Polygon", square(1010, 0, 2), level="0", kind="hall"),
    feature("Polygon", square(1020, 0, 4), level=-1.0, kind="room", locked=True),
    {"type": "Feature", "geometry": None, "properties": None},
)


@pytest.mark.filterwarnings("ignore:.*levels")
@pytest.mark.parametrize(
    ("where", "area"),
    [
        ("level=0", 5),
        ({"level": -1}, 16),
        (["level=0", "kind=room"], 1),
        (["kind=room", "kind=hall"], 21),
        (["kind!=hall"], 17),
        (["locked"], 16),
        (["locked=true"], 16),
    ],
)
def test_where_chooses_features(read, where, area):
    assert read(FLOORS, where=where).solid.area == area


def test_a_filter_that_matches_nothing_and_mixed_levels_are_reported(read):
    with pytest.raises(
        InputError, match=r"where: no feature has 'kind=rooms'\. Did you mean 'room'"
    ):
        read(FLOORS, where="kind=rooms")
    with pytest.warns(MapWarning, match="--where level=-1"):
        read(FLOORS)


def test_lines_are_walls_and_points_are_left_out(read):
    fence = collection(feature("LineString", [[500, 0], [510, 0]]), feature("Point", [0, 0]))
    with pytest.warns(MapWarning, match="points are no obstacles"):
        thin, thick = read(fence), read(fence, wall_thickness=0.5)
    assert thin.solid.contains(shapely.Point(505, 0)) and thin.solid.area < 1e-3
    assert thick.solid.equals(shapely.box(500, -0.25, 510, 0.25))


@pytest.mark.parametrize(
    "text",
    [
        WKT,
        WKT.lower().replace(", 0 0))", "))"),
        f"# a note (\nGEOMETRYCOLLECTION ({WKT.replace('LINE', ', LINE')})\nPOLYGON EMPTY;",
        '"MULTIPOLYGON Z (((0 0 1, 4 0 1,\n 4 3 1, 0 0 1)))",\n"LINESTRING (5 5, 9 5)"',
    ],
    ids=range(4),
)
def test_wkt_in_its_forms(read, text):
    assert read(text, wall_thickness=1).solid.area == pytest.approx(6 + 4)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WKT + "POLYGON ((0 0, 1 x", "line 3: not valid WKT"),
        (WKT + "and more", "line 3: not valid WKT"),
        ("POLYGON ((0 0, 4,5 0, 4 3))", "not valid WKT"),
        ("CIRCULARSTRING (0 0, 1 1, 2 0)", "CIRCULARSTRING types are not read"),
        ("LINESTRING (0 0, nan 1)", "out of range"),
        (collection(), "has no polygons or lines"),
        (collection(feature("Polygon", square(0, 0, 1)[0])), r"features\[0\]: .*brackets"),
        (collection(feature("Polygone", [])), "Did you mean 'polygon'"),
        (SITE | {"crs": "EPSG:0"}, "crs: 'EPSG:0' is no known system"),
        (feature("Polygon", square(35, 139, 0.001)), "Put the longitude first"),
    ],
    ids=range(10),
)
def test_faults_name_their_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
