"""Any bytes give a world or our own error, and what is too large is refused unread."""

import json
import struct
import zlib

import numpy as np
import pytest
import shapely
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import worlds
from tests.worlds.formats import samples
from tests.worlds.formats.samples import write
from worlds import limits
from worlds.errors import InputError
from worlds.formats import crossings, shapes
from worlds.formats.loading import load_template
from worlds.formats.queries import read_queries
from worlds.formats.scenario_file import to_dict
from worlds.space.obstacles import Obstacles

pytestmark = pytest.mark.filterwarnings("ignore::worlds.errors.MapWarning")
quick = settings(max_examples=30, deadline=None, derandomize=True, database=None)

FILES = {
    "a.json": json.dumps(samples.SCENARIO).encode(),
    "b.json": json.dumps(samples.TERRAIN).encode(),
    "params.yaml": samples.NAV2.encode(),
    "a.geojson": json.dumps(samples.SITE).encode(),
    "a.yaml": samples.ROS.encode(),
    "a.map": samples.GRID.encode(),
    "a.wkt": samples.WKT.encode(),
    "a.pgm": samples.image_bytes(),
    "a.png": samples.image_bytes(kind="PNG"),
    "a.tif": samples.image_bytes(kind="TIFF"),
    "mask.yaml": f"{samples.ROS}mode: scale\n".encode(),
    "lattice.json": b'{"lattice_metadata": {"turning_radius": 0.5, "motion_model": "diff"}}',
    "a.csv": samples.QUERIES.encode(),
    "a.scen": samples.SCEN.encode(),
}
TOKENS = [bytes([byte]) for byte in b'0 9-.,;:"[]{}()&*#\\\n\0\xff'] + [b"1e400", b"e-320", b"nan"]
edits = st.tuples(
    st.integers(0, 1000), st.integers(0, 4), st.sampled_from(TOKENS) | st.binary(max_size=6)
)
KEYS = ["map", "crs", "boundary", "bounds", "unit", "wall", "circle", "type", "geometry"]
grid_points = st.lists(st.integers(-3, 3), min_size=2, max_size=2)
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | grid_points,
    lambda inner: (
        st.lists(inner, max_size=5) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=2)
    ),
    max_leaves=8,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("any")
    write(folder / "map.pgm", samples.image_bytes())
    write(folder / "grid.map", samples.GRID)
    smac = "GridBased: {plugin: SmacPlannerLattice, lattice_filepath: lattice.json}"
    write(folder / "smac.yaml", f"planner_server: {{ros__parameters: {{{smac}}}}}")
    return folder


def scenario_with(path):
    """Read the file in the role that its name stands for."""
    if path.name == "mask.yaml":
        return load_template(path.with_name("grid.map"), keepout_map=path)
    if path.name in ("params.yaml", "lattice.json"):
        params = path if path.name == "params.yaml" else path.with_name("smac.yaml")
        return load_template(path.with_name("grid.map"), nav2_params=params)
    return load_template(path, resolution=1 if path.suffix in (".pgm", ".png", ".tif") else None)


def assert_sound_or_refused(path):
    try:
        if path.suffix in (".csv", ".scen"):
            assert read_queries(path, worlds.load_world(path.with_name("grid.map")))
            return
        scenario = scenario_with(path)
    except InputError as error:
        assert str(path.parent) in str(error) and "too large for the memory" not in str(error)
    else:
        left, bottom, right, top = scenario.world.bounds
        assert left < right and bottom < top
        assert scenario.world.solid.is_valid
        assert scenario.world.solid.geom_type in ("Polygon", "MultiPolygon")
        json.dumps(to_dict(scenario), allow_nan=False)


@pytest.mark.parametrize("name", FILES)
@quick
@given(changes=st.lists(edits, min_size=1, max_size=3), noise=st.binary(max_size=40))
def test_damaged_files(folder, name, changes, noise):
    data = FILES[name]
    for place, removed, inserted in changes:
        place %= len(data) + 1
        data = data[:place] + inserted + data[place + removed :]
    assert_sound_or_refused(write(folder / name, data))
    assert_sound_or_refused(write(folder / name, noise))


@pytest.mark.parametrize("name", ["a.json", "b.json", "a.geojson", "a.yaml", "params.yaml"])
@quick
@given(steps=st.lists(st.integers(0, 30), max_size=7), key=st.sampled_from(KEYS), value=json_values)
def test_any_value_in_any_place(folder, name, steps, key, value):
    data = parent = inner = yaml.load(FILES[name], getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    for step in steps:
        if isinstance(inner, dict | list):
            keys = list(inner) if isinstance(inner, dict) else range(len(inner))
            parent, key = inner, keys[step % len(keys)]
            inner = parent[key]
    parent[key] = value
    assert_sound_or_refused(write(folder / name, json.dumps(data)))  # JSON is YAML too


rings = st.lists(grid_points, min_size=3, max_size=5) | grid_points.map(lambda point: [point] * 3)
polygons = st.fixed_dictionaries({"polygon": rings, "holes": st.lists(rings, max_size=2)})


@quick
@given(drawn=st.lists(polygons, min_size=1, max_size=2), scale=st.sampled_from([1, 1e-170, 1e14]))
def test_degenerate_polygons_of_any_size(folder, drawn, scale):
    text = json.dumps({"obstacles": drawn})
    data = json.loads(text, parse_int=lambda digits: int(digits) * scale)
    assert_sound_or_refused(write(folder / "c.json", data))


@quick
@given(rings=st.lists(st.lists(grid_points, min_size=3, max_size=7), min_size=1, max_size=3))
def test_no_corner_of_any_ring_is_lost(folder, rings):
    world = worlds.load_world(write(folder / "c.json", {"obstacles": rings}))
    assert world.solid.is_valid
    for ring in rings:
        assert world.solid.buffer(1e-9).covers(shapely.MultiPoint(ring))


def png_header(width, height):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(b"\0"))


LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
SCRIBBLE = np.random.default_rng(1).random((1000, 2)).tolist()
TRIANGLE = [[0, 0], [4, 0], [0, 3]]
ZIGZAG = [[k + 10**6 * (k % 2), 10**6 * (k % 2)] for k in range(33_000)]
BOMBS = {
    "laughs.yaml": (LAUGHS, "limit of 500,000 YAML values"),
    "loop.yaml": ("image: &a [*a]", "limit of 500,000 YAML values"),
    "deep.yaml": ("image: " + "[" * 100, "levels of nesting"),
    "deep.json": ("[" * 100_000, "levels of nesting"),
    "deep.wkt": ("GEOMETRYCOLLECTION(" * 10_000, "levels of nesting"),
    "digits.json": ("9" * 5000, "number too long"),
    "huge.map": ("type octile\nheight 99999\nwidth 99999\nmap\n.", "pixels"),
    "huge.png": (png_header(60_000, 60_000), "pixels"),
    "large.png": (png_header(13_000, 13_000), "pixels"),
    "long.png": (png_header(10**8, 1), "pixels a side"),
    "short.png": (png_header(100, 100), "damaged or cut short"),
    "short.pgm": (b"P5 12000 12000 255\n\0", "bytes too few"),
    "scribble.json": ({"obstacles": [SCRIBBLE]}, "crossings"),
    "alias.yaml": (f"a: &a {'x' * 100_000}\nimage: [{'*a,' * 5000}]", "characters of YAML"),
    "repeated.json": ({"obstacles": [TRIANGLE] * 12_000}, "pairs of edges whose boxes overlap"),
    "zigzag.wkt": (shapely.LineString(ZIGZAG).wkt, "pairs of edges whose boxes overlap"),
    "zigzag.json": ({"zones": [{"polygon": ZIGZAG, "cost": 1}]}, "whose boxes overlap"),
    "retraced.json": ({"obstacles": [TRIANGLE * 1000]}, "contacts of edges in one shape"),
    "laps.json": ({"obstacles": [{"wall": TRIANGLE * 250, "thickness": 1}]}, "180,000 contacts"),
    "point.json": ({"obstacles": [{"polygon": [[9, 9]] * 3, "holes": [TRIANGLE]}]}, "degenerate"),
    "name.yaml": (samples.ROS.replace("map", "m" * 5000), "letters in a file's name"),
    "fence.json": ({"obstacles": [{"wall": SCRIBBLE, "thickness": 1e-4}]}, "crossings"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_bombs_are_refused_by_name(tmp_path, name):
    content, message = BOMBS[name]
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        worlds.load_world(write(tmp_path / name, content), resolution=1 if ".p" in name else None)


def test_a_file_too_large_is_refused_by_its_size(tmp_path):
    with open(path := tmp_path / "a.json", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 150,000,000 bytes"):
        worlds.load_world(path)


@pytest.mark.parametrize(
    "shape",
    [
        [[0, 0], [1, 0], ["unread", 1]],
        {"polygon": [[0, 0], [1, 0], ["unread", 1]]},
        {"circle": "unread", "radius": 1},
        {"wall": ["unread"] * 3, "thickness": 1},
    ],
)
def test_too_many_obstacles_are_refused_before_any_is_checked(monkeypatch, shape):
    monkeypatch.setattr(limits, "VERTICES", 100)
    with pytest.raises(InputError, match="limit of 100 vertices"):
        worlds.from_shapes([shape] * 26)


PLUSES = [  # fifty, with four crossings each
    shapely.box(*box) for x in range(0, 200, 4) for box in ((x, 1, x + 3, 2), (x + 1, 0, x + 2, 3))
]


@pytest.mark.parametrize("as_keys", [False, True])
def test_samples_refuse_a_tangle_before_any_obstacle_is_checked(tmp_path, monkeypatch, as_keys):
    corners = np.random.default_rng(1).uniform(0, 30, (1000, 1, 2))
    rings = (corners + TRIANGLE).tolist()
    count = crossings.check_between(shapes.polygons(rings))
    obstacles = [{"polygon": ring} for ring in rings] if as_keys else rings
    path = write(tmp_path / "a.json", {"obstacles": ["unread", *obstacles]})
    monkeypatch.setattr(crossings, "BAND", 400)
    monkeypatch.setattr(limits, "CROSSINGS", count // 2)
    with pytest.raises(InputError, match=r"a\.json: obstacles: .* crossings"):
        worlds.load_world(path)
    monkeypatch.setattr(limits, "CROSSINGS", count)
    with pytest.raises(InputError, match=r"obstacles\[0\]"):
        worlds.load_world(path)


def test_one_long_wall_in_a_sample_refuses_nothing(monkeypatch):
    posts = [shapely.box(x, 0, x + 0.5, 3) for x in range(29)]
    monkeypatch.setattr(crossings, "BAND", 10)
    monkeypatch.setattr(limits, "CROSSINGS", 4 * 29)
    for place in range(30):
        drawn = [*posts[:place], shapely.box(-1, 1, 30, 2), *posts[place:]]
        assert shapes.merge(drawn, "").area == 31 + 29


def test_the_crossings_of_crowded_edges_are_estimated(monkeypatch):
    bars = [shapely.box(0, k, 41, k + 0.5) for k in range(1, 41)]
    bars += [shapely.box(k, 0, k + 0.5, 41) for k in range(1, 41)]
    monkeypatch.setattr(limits, "CROSSINGS", 10_000)
    assert crossings.check_between(np.array(bars)) == 4 * 40 * 40
    monkeypatch.setattr(crossings, "_IN_ALL", 5000)
    assert crossings.check_between(np.array(bars)) == pytest.approx(4 * 40 * 40, rel=0.3)


def test_many_holes_and_one_long_edge_are_no_crowd(monkeypatch):
    corners = np.random.default_rng(1).permutation(np.indices((40, 40)).reshape(2, -1).T) * 10
    floor = shapely.Polygon([(-9, -9), (999, -9), (-9, 999)], corners[:, None] + TRIANGLE)
    monkeypatch.setattr(limits, "CLOSE_PAIRS", 100_000)
    assert worlds.from_shapes(floor).solid.equals(floor)


@pytest.mark.parametrize(
    "keys",
    [
        {"bounds": [0, 0, 10, 1e15], "obstacles": [TRIANGLE]},
        {"bounds": [0, 0, 10, 1e15]},
        {"bounds": [-1e12, -1e12, 1e12, 1e12], "obstacles": [TRIANGLE]},
        {"bounds": [-1e12, -1e12, 1e12, 1e12], "obstacles": [{"circle": [5, 5], "radius": 2}]},
        {"obstacles": [np.add(TRIANGLE, 9e14).tolist()]},
    ],
)
def test_bounds_whose_rounding_would_hide_an_obstacle_are_refused(tmp_path, keys):
    with pytest.raises(InputError, match=r"vast\.json: bounds: .* lost in rounding; the limit"):
        worlds.load_world(write(tmp_path / "vast.json", keys))
    with pytest.raises(InputError, match="lost in rounding"):
        Obstacles(worlds.from_shapes(keys.get("obstacles", []), bounds=keys.get("bounds")))


@pytest.mark.parametrize(("reach", "scale"), [(1e9, 1), (1e15, 1e6)])
def test_vast_bounds_with_obstacles_to_match_still_block(reach, scale):
    triangle = np.multiply(TRIANGLE, scale).tolist()
    obstacles = Obstacles(worlds.from_shapes([triangle], bounds=[-reach, -reach, reach, reach]))
    assert not obstacles.admits(scale * np.array([[-50.0, 1], [50, 1]]), 0)
    assert obstacles.admits(scale * np.array([[-50.0, 4], [50, 4]]), 0)


@pytest.mark.parametrize(
    ("points", "is_free"),
    [
        ([[1, 1]], False),
        ([[-1, 1], [5, 1]], False),
        ([[-1, 1], [50, 1]], False),
        ([[0, 1], [50, 1]], False),  # from a point on its wall
        ([[0, 1], [-50, 1]], True),
        ([[-1, 1], [0, 0], [4, 0], [5, 1]], True),
    ],
)
def test_in_vast_bounds_the_ends_of_a_path_are_checked_like_the_rest(points, is_free):
    obstacles = Obstacles(worlds.from_shapes([TRIANGLE], bounds=[-1e9, -1e9, 1e9, 1e9]))
    assert obstacles.admits(np.array(points, float), 0) == is_free
