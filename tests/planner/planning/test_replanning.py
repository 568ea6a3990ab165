import gc
import math
import weakref
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely

import worlds
from planner import InputError, NoPathError, Planner
from tests import oracles
from worlds.editing import edited
from worlds.routes.visibility import Visibility
from worlds.space import changes
from worlds.space.workspace import Workspace


def two_doors(**keys):
    walls = [shapely.box(4, y, 5, y + 3) for y in (-1, 3, 7)]
    ends = {"start": (1, 2.5), "goal": (8, 2.5)}
    return worlds.make_scenario(obstacles=walls, bounds=(0, 0, 9, 9), **ends | keys)


def length(planner):
    try:
        return planner.shortest().best.length
    except (NoPathError, InputError) as error:
        return type(error).__name__


@pytest.fixture
def splices(monkeypatch):
    """Whether each change was spliced in, and not worked out whole."""
    outcomes, original = [], changes.spliced

    def spy(*arguments):
        outcomes.append((free := original(*arguments)) is not None)
        return free

    monkeypatch.setattr(changes, "spliced", spy)
    return outcomes


def assert_as_if_fresh(planner):
    fresh = Planner(planner.scenario)
    assert length(planner) == pytest.approx(length(fresh))
    free, expected = planner.workspace.free, fresh.workspace.free
    assert free.is_valid and len(free.geoms) == len(expected.geoms)
    assert (free ^ expected).area < 1e-6


def test_doors_shut_and_open(splices):
    near, far = shapely.box(4, 2, 5, 3), [[4, 6], [5, 6], [5, 7], [4, 7]]
    planner = Planner(two_doors())
    assert length(planner) == 7
    one_shut = planner.with_obstacles(near)
    assert length(one_shut) == pytest.approx(1 + 2 * math.hypot(3, 3.5))
    both_shut = one_shut.with_obstacles(add=[far])
    assert length(both_shut) == "NoPathError"
    assert length(both_shut.with_obstacles(remove=near)) == length(planner) == 7
    assert splices == [True] * 3


def test_a_circle_comes_and_goes():
    circle = {"circle": [2.5, 2.5], "radius": 0.5}
    planner = Planner(two_doors(radius=0.1))
    assert length(planner) == 7
    blocked = planner.with_obstacles(circle)
    assert blocked.solve(max_paths=1).best.clearance >= 0.1 and length(blocked) > 7.1
    assert length(blocked.with_obstacles(remove=[circle])) == 7


def test_a_box_typed_round_cells_clears_them_without_a_trace():
    cells = np.zeros((9, 9), dtype=bool)
    cells[:, 3] = True
    world = worlds.from_occupancy(cells, 0.1)  # 3 * 0.1 is not 0.3
    planner = Planner(worlds.make_scenario(world, start=(0.1, 0.45), goal=(0.8, 0.45), radius=0.05))
    assert length(planner) == "NoPathError"
    door = shapely.box(np.nextafter(0.3, 1) + 1e-16, 0.3, 0.4 - 1e-16, 0.6)
    assert length(planner.with_obstacles(remove=door)) == pytest.approx(0.7)


def test_a_bad_shape_names_its_argument():
    with pytest.raises(InputError, match=r"^remove: "):
        Planner(two_doors()).with_obstacles(remove=[{"circle": [1, 1]}])


@pytest.mark.usefixtures("with_kernels")
@pytest.mark.parametrize(
    ("radius", "origin"), [(0, (0, 0)), (0.12, (0, 0)), (0.12, (4e5, 5e6, 0.3))]
)
def test_a_changing_grid_gives_what_a_fresh_one_does(radius, origin, splices):
    rng = np.random.default_rng(1)
    cells = rng.random((40, 40)) < 0.02
    cells[20, 5:] = True

    def scenario():
        cells[:5, :5] = cells[-5:, -5:] = False
        turn = np.exp(1j * (*origin, 0)[2])
        start, goal = (complex(*origin[:2]) + turn * (1 + 1j) * along for along in (0.25, 3.75))
        ends = {"start": (start.real, start.imag), "goal": (goal.real, goal.imag)}
        return worlds.make_scenario(
            worlds.from_occupancy(cells, 0.1, origin), radius=radius, **ends
        )

    planner = Planner(scenario())
    length(planner)
    for _ in range(8):
        for row, column in rng.integers(0, 40, (2, 2)):
            cells[row : row + 2, column : column + 3] = rng.random() < 0.6
        planner = planner.with_scenario(scenario())
        assert_as_if_fresh(planner)
    assert sum(splices) >= 5


@pytest.mark.parametrize("seed", range(6))
def test_random_changes_to_polygons_give_what_a_fresh_map_does(seed):
    rng = np.random.default_rng(seed)
    planner = Planner(oracles.random_scenario(seed, radius=0.3 * (seed > 1)))
    length(planner)
    for _ in range(3):
        add, remove = shapely.polygons(rng.uniform(0, 18, (2, 1, 2)) + rng.uniform(0, 3, (2, 3, 2)))
        expected = (planner.scenario.world.solid - (remove & shapely.box(0, 0, 20, 20))) | add
        planner = planner.with_obstacles(add, remove)
        assert (planner.scenario.world.solid ^ expected).area < 1e-9
        assert_as_if_fresh(planner)


@pytest.mark.usefixtures("with_kernels")
@pytest.mark.parametrize("seed", range(3))
def test_tangents_that_outlast_a_change_are_a_fresh_maps(seed):
    rng = np.random.default_rng(seed)
    world = worlds.from_occupancy(rng.random((60, 60)) < 0.012, 0.1)
    before = Workspace(world, 0.03)
    earlier = Visibility(before.region(0))
    earlier.between(np.flatnonzero(before.region(0).outline.is_corner), 10**9)
    add, remove = shapely.buffer(shapely.points(rng.uniform(1, 5, (2, 2))), 0.25, quad_segs=1)
    after = before.changed_to(*edited(world, add, remove, 1e-9))
    region = after.region(0)
    kept = Visibility(region, earlier.cache.tangents.clear_of(after.windows))
    corners = np.flatnonzero(region.outline.is_corner)
    assert 0.1 < (kept.cache.known.first[corners] >= 0).mean() < 1
    ours, fresh = (sight.between(corners, 10**9)[:2] for sight in (kept, Visibility(region)))
    assert set(zip(*ours, strict=True)) == set(zip(*fresh, strict=True))


def test_one_change_does_not_spoil_the_map_for_the_next(splices):
    planner = Planner(two_doors(radius=0.3))
    length(planner)
    # GEOS leaves out the join at so shallow a corner, and the growth has to make up for it.
    planner.with_obstacles(shapely.Polygon([(1, 6), (2, 5.999), (3, 6), (2, 7)]))
    assert_as_if_fresh(planner.with_obstacles(shapely.box(3, 4, 4, 5)))
    assert splices[-1]


def test_a_changed_map_keeps_no_hold_on_the_old_one():
    planner = Planner(two_doors(radius=0.1))
    length(planner)
    old = weakref.ref(planner.workspace)
    planner = planner.with_obstacles(shapely.box(1, 7, 2, 8))
    gc.collect()
    assert old() is None


def test_another_robot_gets_its_own_free_space():
    planner = Planner(two_doors(radius=0.1))
    assert length(planner) == 7
    assert (
        planner.with_scenario(replace(planner.scenario, goal=(8, 8))).workspace is planner.workspace
    )
    wide = replace(planner.scenario, robot=replace(planner.scenario.robot, radius=0.6))
    assert length(planner.with_scenario(wide)) == "NoPathError"


@pytest.mark.parametrize("seed", range(8))
def test_the_roadmap_holds_the_shortest_path(seed):
    scenario = oracles.random_scenario(seed)
    graph, expected = Planner(scenario).roadmap(), oracles.shortest_length(scenario)
    assert nx.has_path(graph, scenario.start, scenario.goal) == (expected is not None)
    if expected is not None:
        found = nx.shortest_path_length(graph, scenario.start, scenario.goal, weight="length")
        assert found == pytest.approx(expected)
    inside = scenario.world.solid.buffer(-1e-6)
    for a, b, size in graph.edges(data="length"):
        assert size == pytest.approx(math.dist(a, b), abs=1e-6)
        assert not inside.intersects(shapely.LineString([a, b]))
