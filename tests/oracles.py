"""Answers worked out the slow and obvious way, with none of the planner's geometry."""

import itertools
import math

import networkx as nx
import numpy as np
import shapely

from worlds.scenario import Robot, Scenario
from worlds.world import World


def scenario_of(shapes, bounds, start, goal, discs=(), radius=0.0, turn=0.0, **settings):
    solids = [s if isinstance(s, shapely.Geometry) else shapely.Polygon(s) for s in shapes]
    solid = shapely.union_all(solids) if solids else shapely.Polygon()
    world = World(solid, tuple(bounds), np.array(discs, dtype=float).reshape(-1, 3))
    return Scenario(world, tuple(start), tuple(goal), robot=Robot(radius, turn), **settings)


def random_scenario(seed, count=7, radius=0.0, **settings):
    """Overlapping star-shaped polygons or, for odd seeds, grid cells that touch and line up."""
    rng = np.random.default_rng(seed)
    if seed % 2:
        x, y = np.nonzero(rng.random((8, 8)) < count / 22)
        shapes = list(shapely.box(2.5 * x, 2.5 * y, 2.5 * x + 2.5, 2.5 * y + 2.5))
    else:
        shapes = []
        for centre in rng.uniform(0, 20, (count, 2)):
            sides = rng.integers(3, 8)
            angles = (np.arange(sides) + rng.uniform(0, 0.9, sides)) * 2 * np.pi / sides
            ring = rng.uniform(1, 5.5, (sides, 1)) * np.c_[np.cos(angles), np.sin(angles)]
            shapes.append(shapely.Polygon(centre + ring).buffer(0))
    points = rng.uniform(0, 20, (200, 2))
    if seed % 4 == 1:
        points = points // 2.5 * 2.5 + 1.25
    points = points[shapely.distance(shapely.union_all(shapes), shapely.points(points)) > radius]
    start = points[0]
    goal = max(points[1:6], key=lambda point: math.dist(start, point))
    return scenario_of(shapes, (0, 0, 20, 20), start, goal, radius=radius, **settings)


def _sight_graph(scenario):
    """Every pair of vertices that see each other. Growing by a hair closes touching points."""
    solid, radius = scenario.world.solid, scenario.robot.radius
    blocked = solid.buffer(radius, quad_segs=6) if radius else solid.buffer(1e-9, join_style=2)
    free = shapely.box(*scenario.world.bounds) - blocked
    shapely.prepare(free)
    points = np.vstack(
        [scenario.start, scenario.goal, np.unique(shapely.get_coordinates(free), axis=0)]
    )
    pairs = np.array(list(itertools.combinations(range(len(points)), 2)))
    graph = nx.Graph()
    graph.add_nodes_from([0, 1])
    for a, b in pairs[shapely.covers(free, shapely.linestrings(points[pairs]))].tolist():
        graph.add_edge(a, b, weight=math.dist(points[a], points[b]))
    return graph, points


def shortest_length(scenario):
    """None where there is no path. With a radius it is a shade short, as chords stand for arcs."""
    graph, _ = _sight_graph(scenario)
    return nx.dijkstra_path_length(graph, 0, 1) if nx.has_path(graph, 0, 1) else None


def length_turn_front(scenario):
    """Every non-dominated (length, total turn), by growing all walks and dropping beaten ones."""
    graph, points = _sight_graph(scenario)

    def heading(a, b):
        return math.atan2(*(points[b] - points[a])[::-1])

    def beaten(label, others):
        return any(a <= label[0] + 1e-6 and b <= label[1] + 1e-5 for a, b in others)

    labels, front = {}, []
    walks = [(graph[0][b]["weight"], 0.0, 0, b) for b in graph[0]]
    while walks:
        walks.sort(reverse=True)
        length, turn, a, b = walks.pop()
        if beaten((length, turn), front) or beaten((length, turn), labels.setdefault((a, b), [])):
            continue
        labels[a, b].append((length, turn))
        if b == 1:
            front = [(x, y) for x, y in front if x < length - 1e-6] + [(length, turn)]
            continue
        for c in graph[b]:
            bend = abs(math.remainder(heading(b, c) - heading(a, b), 2 * math.pi))
            walks.append((length + graph[b][c]["weight"], turn + bend, b, c))
    return front


def drive(pose, curvature, distance):
    """The pose at the end of an arc."""
    turn = curvature * distance
    chord, mean = distance * np.sinc(turn / (2 * np.pi)), pose[2] + turn / 2
    return pose + np.array([chord * np.cos(mean), chord * np.sin(mean), turn])


def dubins_length(start, goal, radius):
    """By the closed forms of Shkel and Lumelsky (2001); poses are (x, y, radians)."""
    d = math.dist(start[:2], goal[:2]) / radius
    bearing = math.atan2(goal[1] - start[1], goal[0] - start[0])
    lengths = []
    for mirror in (1, -1):
        a, b = mirror * (start[2] - bearing), mirror * (goal[2] - bearing)
        sa, sb, ca, cb, cab = math.sin(a), math.sin(b), math.cos(a), math.cos(b), math.cos(a - b)
        square = 2 + d * d - 2 * cab + 2 * d * (sa - sb)
        way = math.atan2(cb - ca, d + sa - sb)
        lengths.append((way - a) % math.tau + math.sqrt(max(square, 0)) + (b - way) % math.tau)
        if square <= 16:
            middle = math.tau - math.acos(1 - square / 8)
            first = (way - a + middle / 2) % math.tau
            lengths.append(first + middle + (b - a - first + middle) % math.tau)
        square = d * d - 2 + 2 * cab + 2 * d * (sa + sb)
        if square >= 0:
            way = math.atan2(-ca - cb, d + sa + sb) - math.atan2(-2, math.sqrt(square))
            lengths.append((way - a) % math.tau + math.sqrt(square) + (way - b) % math.tau)
    return radius * min(lengths)


def assert_sound(plan):
    """Every promise of a result, checked against the scenario as given."""
    scenario, world = plan.scenario, plan.scenario.world
    box = shapely.box(*world.bounds)
    slack = 1e-9 * box.length + 1e-15 * np.abs(world.bounds).max()
    core = world.solid.buffer(-slack, join_style=2) if scenario.robot.clearance == 0 else None
    edges = world.solid.boundary
    shapely.prepare([world.solid, edges, core])
    assert plan.paths
    for path in plan.paths:
        points = path.points
        assert tuple(points[0]) == scenario.start and tuple(points[-1]) == scenario.goal
        line = shapely.LineString(points) if path.length else shapely.Point(points[0])
        assert box.buffer(slack, join_style=2).covers(line)
        assert not (world.solid if core is None else core).intersects(line)
        gaps = [shapely.Point(x, y).distance(line) - r for x, y, r in world.discs]
        if not world.solid.is_empty:
            gaps.append(shapely.shortest_line(edges, line).length)
        if gaps:
            assert min(gaps) >= scenario.robot.clearance - slack
            assert math.isclose(path.clearance, min(gaps), abs_tol=slack)
        assert all(line.distance(shapely.Point(via)) <= slack for via in scenario.via)
        assert math.isclose(path.length, line.length, rel_tol=1e-9)
        assert path.length >= plan.shortest_length * 0.995
        if path.length:
            _assert_shape(path, scenario)
    costs = [
        (p.length, p.turning if plan.algorithm == "exact" else p.roughness) for p in plan.paths
    ]
    assert costs == sorted(costs)
    if scenario.maximize_clearance:
        costs = [(*pair, -path.clearance) for pair, path in zip(costs, plan.paths, strict=True)]
    assert not any(np.less_equal(a, b).all() for a, b in itertools.permutations(costs, 2))


def _assert_shape(path, scenario):
    steps = np.diff(path.points, axis=0) @ (1, 1j)
    turns, sizes = np.abs(np.angle(steps[1:] / steps[:-1])), np.abs(steps)
    assert math.isclose(path.turning, turns.sum(), abs_tol=1e-6)
    if path.bending is None:
        return
    curvature = 2 * turns / (sizes[1:] + sizes[:-1])
    assert turns.max() <= math.radians(3) and sizes.max() <= 0.01 * path.length
    assert math.isclose(path.bending, turns @ curvature, rel_tol=1e-6, abs_tol=1e-9 / path.length)
    assert curvature.max() * scenario.robot.min_turn_radius <= 1 + 1e-9
    for wanted, step in (
        (scenario.start_heading_deg, steps[0]),
        (scenario.goal_heading_deg, steps[-1]),
    ):
        if wanted is not None:
            assert abs(math.remainder(np.angle(step, deg=True) - wanted, 360)) < 2
