"""Filters on properties that hold several values."""

import itertools
from pathlib import Path

import pytest
import shapely

import worlds
from tests.worlds.formats.samples import collection, feature, square, write
from worlds.errors import InputError, MapWarning
from worlds.formats.tags import choose, read_tags

FAULTS = Path(__file__).parents[2] / "data" / "faults"
FLOORS = range(-3, 5)


def floors_of(properties, operator="="):
    """The floors whose filter keeps a feature with these properties."""
    features = {str(floor): read_tags({"level": floor}) for floor in FLOORS}
    features["it"] = read_tags(properties)
    return [floor for floor in FLOORS if "it" in choose(features, [f"level{operator}{floor}"])]


def test_a_stairwell_on_two_levels_blocks_on_each():
    scenario = worlds.load(
        FAULTS / "two-levels.geojson",
        where="level=0",
        start="13.4001,52.5001",
        goal="13.4005,52.5001",
    )
    assert scenario.world.solid.intersects(shapely.LineString(scenario.stops))


@pytest.mark.parametrize(
    ("level", "floors"),
    [
        ("0;1", [0, 1]),
        (" 2 ; -1; ", [-1, 2]),
        ("0,1", [0, 1]),
        ("-2--1;3", [-2, -1, 3]),
        ("0 \u2013 2", [0, 1, 2]),
        ("0.5-2.5", [1, 2]),
        ([0, "2-3"], [0, 2, 3]),
        ("+1.0", [1]),
        ("10", []),
        ("1,000", []),
        ("mezzanine;1", [1]),
    ],
)
def test_a_feature_is_on_each_of_its_levels(level, floors):
    assert floors_of({"level": level}) == floors


def test_every_range_in_either_order():
    for one, other in itertools.product(FLOORS, repeat=2):
        expected = list(range(min(one, other), max(one, other) + 1))
        assert floors_of({"level": f"{one}-{other}"}) == expected


def test_repeated_levels_count():
    assert floors_of({"level": 0, "repeat_on": "2-3"}) == [0, 2, 3]


def test_barring_one_of_a_features_values_keeps_it():
    assert floors_of({"level": "0;1"}, "!=") == list(FLOORS)
    features = {kind: read_tags({"kind": kind}) for kind in ("door", "Door;Wall", "door;gate")}
    assert choose(features, ["kind!=door", "kind!=gate"]) == ["Door;Wall"]
    assert choose(features, ["kind=wall;gate"]) == ["Door;Wall", "door;gate"]


def test_a_level_inside_a_range_is_known_and_one_outside_is_not():
    features = {"lift": read_tags({"level": "0-2"})}
    assert choose(features, ["level=1"]) == ["lift"]
    with pytest.raises(InputError, match="no feature has 'level=3'"):
        choose(features, ["level=3"])


def test_choosing_a_level_says_what_has_none(tmp_path):
    room, shell = feature("Polygon", square(0, 0, 1), level=0), feature("Polygon", square(5, 5, 1))
    path = write(tmp_path / "a.geojson", collection(room, shell))
    with pytest.warns(MapWarning, match=r"no level were left out \(1\)"):
        worlds.load_world(path, where="level=0", coordinates="metres")
