"""The compiled kernels against PIQP, against shapely and against answers by hand."""

import gc
import weakref

import numpy as np
import pytest
import shapely
from scipy.interpolate import BSpline

import planner
import worlds
from planner.encodings import families
from planner.smoothing.compiled_spline import CompiledKnots
from planner.smoothing.quadratic import Quadratic
from planner.smoothing.spline import Knots
from planner.smoothing.walls import (
    CompiledWalls,
    Walls,
    use_kernels,
    walls_of,
)
from worlds.space.region import Region
from worlds.space.vectors import left_of, unit

SOLVERS = [Quadratic.solve_sparse, Quadratic.solve_banded]


def quadratic(H, gradient, A, room, low, high, places):
    pairs, is_entry = np.argwhere(np.triu(H)), A != 0
    # Contiguous, as the planner's are, or numba would compile the solver a second time.
    rows = is_entry.sum(axis=1), is_entry.nonzero()[1].copy(), A[is_entry]
    return Quadratic(pairs.copy(), H[tuple(pairs.T)], gradient, *rows, room, low, high, places)


def nearest_to_two_two(room):
    """x + y <= room, in the square of side 10 round the origin."""
    five = np.full(2, 5.0)
    rows = np.ones((1, 2)), np.array([room])
    return quadratic(np.eye(2), np.full(2, -2.0), *rows, -five, five, np.arange(2.0))


@pytest.mark.parametrize("solve", SOLVERS)
def test_a_small_program_by_hand(solve):
    assert solve(nearest_to_two_two(9.0)) == pytest.approx([2, 2], abs=1e-4)
    assert solve(nearest_to_two_two(-3.0)) == pytest.approx([-1.5, -1.5], abs=1e-4)
    assert solve(nearest_to_two_two(-11.0)) is None


@pytest.mark.parametrize("seed", range(12))
def test_the_two_solvers_agree_on_a_shuffled_banded_program(seed):
    rng = np.random.default_rng(seed)
    n, m = 30, 200
    rows = np.zeros((2 * n + m, n))
    columns = rng.integers(0, n - 3, len(rows))[:, None] + np.arange(4)
    np.put_along_axis(rows, columns, rng.normal(size=columns.shape), 1)
    places = rng.permutation(n)
    roots, A = np.split(rows[:, places], [2 * n])
    room = A @ rng.uniform(-0.3, 0.3, n) + rng.exponential(0.3, m)  # zero breaks many of the rows
    high = np.where(rng.random(n) < 0.3, np.inf, 0.4)
    gradient = rng.normal(0, 10.0 ** (seed % 4), n)
    program = quadratic(roots.T @ roots, gradient, A, room, np.full(n, -0.4), high, 1.0 * places)
    x = program.solve_banded()
    assert (A @ x <= room + 1e-6).all()
    assert x == pytest.approx(program.solve_sparse(), abs=2e-3)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("solve", SOLVERS)
def test_equations_give_what_lagranges_multipliers_do(solve, seed):
    rng, n, m = np.random.default_rng(seed), 12, 4
    roots, A = np.triu(np.tril(rng.normal(size=(n, n)), 2)), np.zeros((m, n))
    np.put_along_axis(A, 2 * np.arange(m)[:, None] + np.arange(4), rng.normal(size=(m, 4)), 1)
    H, gradient, room = roots.T @ roots + np.eye(n), rng.normal(size=n), rng.normal(size=m)
    expected = np.linalg.solve(np.block([[H, A.T], [A, np.zeros((m, m))]]), [*-gradient, *room])
    wide = np.full(n, 50.0)
    program = quadratic(H, gradient, A, room, -wide, wide, np.arange(n, dtype=float))
    assert solve(program._replace(equations=m)) == pytest.approx(expected[:n], abs=1e-3)


@pytest.mark.parametrize("origin", [0.0, 5e6])
def test_a_compiled_spline_is_scipys_and_has_numpys_arrays(origin):
    rng, no_pins = np.random.default_rng(6), np.empty(0, dtype=int)
    breaks = np.append(0, rng.uniform(0.2, 2, 9).cumsum())
    plain = Knots(breaks, no_pins)
    control = origin + np.column_stack([plain.centres, rng.normal(0, 0.3, 12)])
    ours, theirs = CompiledKnots(breaks, no_pins).spline(control), plain.spline(control)
    places = rng.uniform(0, breaks[-1], 20)
    scipys = BSpline(np.pad(breaks, 3, mode="edge"), control, 3)
    assert ours.at(places) == pytest.approx(scipys(places), abs=1e-8)
    assert ours.knots.fitted(theirs.node_points) == pytest.approx(control, abs=1e-7)

    def arrays(spline):
        beside = np.arange(30), np.linspace(0, 1, 30), np.tile([1.0, -1.0], 15)
        figures = spline.length, spline.bending, spline.max_curvature
        shape = spline.curvature, spline.span_lengths, spline.kinks, spline.nearing(*beside)
        return figures, *shape, *spline.samples, *spline.expansion

    for found, expected in zip(arrays(ours), arrays(theirs), strict=True):
        assert found == pytest.approx(expected, rel=1e-12, abs=1e-7)


@pytest.mark.parametrize("use", [families._use, families._compiled_use])
def test_bumps_use_up_the_room_of_their_worst_row(use):
    rng = np.random.default_rng(8)
    span, weights = rng.integers(0, 7, 25), rng.normal(size=(25, 4))
    offsets, X = rng.random((10, 3)), rng.normal(size=(9, 3)) * np.logspace(-3, 1, 9)[:, None]
    rows = list(zip(span, weights, strict=True))
    worst = [max(1, *(row @ offsets[at : at + 4] @ x for at, row in rows)) for x in X]
    assert min(worst) == 1 < max(worst)
    assert use(span, weights, offsets)(X) == pytest.approx(worst)
    assert (use(span[:0], weights[:0], offsets)(X) == 1).all()


@pytest.fixture(scope="module", params=[0.0, 5e6], ids=["near", "far"])
def posts(request):
    """A corridor from x = 0 to 20 between ragged walls, with posts; and where its origin is."""
    rng = np.random.default_rng(4)
    centres = rng.uniform((0, 1), (20, 1.5), (120, 2)) * np.repeat([(1, 1), (1, -1)], 60, axis=0)
    blocked = shapely.union_all(shapely.buffer(shapely.points(centres), 0.2, quad_segs=8))
    parts = shapely.get_parts(shapely.box(-1, -3, 21, 3) - blocked)
    free = shapely.transform(max(parts, key=shapely.area), lambda xy: xy + request.param)
    return Region(free, 1e-8), request.param


def first_met(seen, tilt):
    room = np.full(seen.walls.shape, np.inf)
    place = (seen.offset < 0).astype(int), seen.segment
    np.minimum.at(room, place, np.abs(seen.offset) + tilt * seen.share)
    return room


def test_both_kinds_of_walls_see_the_same_beside_a_curve(posts):
    region, origin = posts
    x = np.linspace(0, 20, 30)
    points = origin + np.column_stack([x, 0.6 * np.sin(x)])
    given = points, left_of(unit(np.gradient(points, axis=0))), np.full(len(x), 1.2)
    ours, theirs = (kind(region).beside(*given) for kind in (CompiledWalls, Walls))
    assert (theirs.walls < 1.2).sum() > 10 and len(theirs.segment) > 30
    assert ours.walls == pytest.approx(theirs.walls, abs=1e-7)
    assert ours.nearest == pytest.approx(theirs.nearest, abs=1e-7)
    # The kernel leaves corners out, but a segment that moves and tilts meets the same one first.
    assert len(ours.segment) < len(theirs.segment)
    for tilt in (-3, -0.1, 0, 0.02, 0.5):
        assert first_met(ours, tilt) == pytest.approx(first_met(theirs, tilt), abs=1e-6)


def test_compiled_walls_block_what_shapely_does(posts):
    region, origin = posts
    rng, walls = np.random.default_rng(5), CompiledWalls(region)
    wanders = origin + np.cumsum(rng.normal(0, 0.3, (60, 20, 2)), axis=1) + (10, 0)
    along_a_wall = region.outline.points[:12]
    for points in (*wanders, along_a_wall, wanders[0] + 100):
        segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
        is_free = shapely.covers(region.polygon, segments)
        assert (walls.block(points) == ~is_free).all()
        assert walls.admit(points) == is_free.all()


@pytest.mark.parametrize("kind", [Walls, CompiledWalls])
def test_segments_and_rays_end_where_shapely_says(posts, kind):
    region, origin = posts
    rng, walls = np.random.default_rng(7), kind(region)
    tails = origin + rng.uniform((0, -2), (20, 2), (200, 2))
    tails = tails[shapely.contains_xy(region.polygon, *tails.T)]
    ways = unit(rng.normal(size=tails.shape))
    rays = shapely.linestrings(np.stack([tails, tails + 1.5 * ways], axis=1))
    to_wall = shapely.distance(shapely.points(tails), rays & region.polygon.boundary)
    is_free = np.isnan(to_wall)
    assert 30 < is_free.sum() < len(rays) - 30
    assert (walls.avoid(tails, tails + 1.5 * ways) == is_free).all()
    room = walls.room(tails, ways, np.full(len(tails), 1.5))
    assert room == pytest.approx(np.where(is_free, 1.5, to_wall), abs=1e-6)


def test_a_region_takes_its_walls_with_it():
    region = Region(shapely.box(0, 0, 1, 1), 1e-9)
    use_kernels(region)
    walls = weakref.ref(walls_of(region))
    assert walls() is walls_of(region)
    del region
    gc.collect()
    assert walls() is None


@pytest.mark.parametrize(
    "robot",
    [{"via": [(5, 1.5)]}, {"goal_heading_deg": 90, "reverse": True}],
)
def test_a_plan_is_the_same_with_kernels_and_without(robot):
    keys = {"start": (0.2, 1.5), "goal": (9.8, 1.5), "start_heading_deg": 0, **robot}
    shapes = [shapely.Point(2 * k + 2, 3 * (k % 2)).buffer(1.6, quad_segs=400) for k in range(4)]
    scenario = worlds.make_scenario(
        bounds=[0, 0, 10, 3], obstacles=shapes, min_turn_radius=1.0, max_paths=1, **keys
    )
    fresh, prepared = planner.Planner(scenario), planner.Planner(scenario).prepare()
    compiled, plain = prepared.solve(), fresh.solve()
    changed = prepared.with_obstacles(shapely.box(0, 0, 0.05, 0.05))
    changed.solve()
    kinds = [walls_of(each.workspace.region(0)).is_compiled for each in (fresh, prepared, changed)]
    assert kinds == [False, True, True]
    assert planner.solve(scenario).best.points.tolist() == plain.best.points.tolist()
    assert compiled.best.length == pytest.approx(plain.best.length, rel=1e-3)
    assert compiled.best.bending == pytest.approx(plain.best.bending, rel=1e-2)
