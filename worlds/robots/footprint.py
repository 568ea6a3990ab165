"""A robot's outline, and the area that it sweeps among the obstacles as given."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely

from worlds.robots.poses import Poses
from worlds.space.vectors import dot, norm
from worlds.world import Array, Point

if TYPE_CHECKING:
    from worlds.space.obstacles import Obstacles

WIDEST_TURN = 0.1  # radians that one hull spans at most
STRETCH = 16  # steps that one hull tries to clear at once
HALVINGS = 24  # of a step whose hull is not clear; by then the hull is the footprint, to rounding
MOST_SUSPECTS = 200_000  # steps in doubt at once, beyond which the path counts as touching
SIDES = ("front", "left side", "rear", "right side")


def placed(shape: Array, points: Array, headings: Array) -> Array:
    """Where a robot's (..., v, 2) points are when it stands at (..., 2) points and headings."""
    cos, sin = np.cos(headings)[..., None], np.sin(headings)[..., None]
    x, y = shape[..., 0], shape[..., 1]
    return points[..., None, :] + np.stack([cos * x - sin * y, sin * x + cos * y], axis=-1)


class Footprint:
    """A simple polygon in the robot's frame: x forward and y left.

    Attributes:
        corners: (v, 2), counter-clockwise.
        reach: The distance from the origin to the furthest corner.
        depth: How far inside the outline the origin lies; negative if it is outside.
    """

    def __init__(self, corners: tuple[Point, ...]) -> None:
        self.polygon = shapely.orient_polygons(shapely.Polygon(corners).simplify(0))
        self.corners: Array = shapely.get_coordinates(self.polygon)[:-1]
        self.reach = float(norm(self.corners).max())
        origin = shapely.Point(0, 0)
        self.depth = self.polygon.exterior.distance(origin) * (
            1 if self.polygon.contains(origin) else -1
        )

    def overhang(self, curvature: Array) -> Array:
        """(2, n) how far it sweeps beyond its inner circle, left and right of gentle arcs."""
        x, y = self._rim.T
        aside = y - curvature[:, None] * x**2 / 2
        sides = np.array([aside.max(axis=1), -aside.min(axis=1)])
        return np.maximum(sides - max(self.depth, 0), 0)

    @cached_property
    def _rim(self) -> Array:
        """Its corners, and the points of its outline that are abreast of the origin."""
        axle = shapely.linestrings([(0, -2 * self.reach), (0, 2 * self.reach)])
        return np.vstack([self.corners, shapely.get_coordinates(self.polygon.exterior & axle)])

    def stands_clear(self, obstacles: "Obstacles", poses: Array, margin: float) -> np.ndarray:
        """Whether it keeps the margin at each of (n, 3) poses. It may touch."""
        bodies = shapely.polygons(placed(self._core(obstacles), poses[:, :2], poses[:, 2]))
        return ~_near(obstacles, bodies, np.full(len(poses), margin))

    def sweeps_clear(self, obstacles: "Obstacles", path: Poses, margin: float) -> bool:
        """Whether all that it covers along one path keeps the margin. It may touch.

        From one pose to the next, any part of it stays within the hull of its two places, widened
        by the bulge of its corners' arcs. Hulls of the whole clear most steps. In the rest, an edge
        whose hull is not clear has its step halved, until the halves are clear or the edge itself
        is not. So True is a proof, up to rounding.
        """
        corners, poses = self._core(obstacles), _closely_spaced(path)
        if not self.stands_clear(obstacles, poses[:1], margin)[0]:
            return False

        def is_near(parts: Array, stretches: Array) -> np.ndarray:
            """Whether each of (n, v, 2) parts nears an obstacle as it goes through (k, 3) poses."""
            places = placed(parts[:, None], stretches[..., :2], stretches[..., 2])
            visited = places.reshape(len(places), stretches.shape[1] * parts.shape[1], 2)
            hulls = shapely.convex_hull(shapely.linestrings(visited))
            turns = np.abs(np.diff(stretches[..., 2])).max(axis=1, initial=0)
            return _near(obstacles, hulls, margin + self.reach * turns**2 / 8)

        last = len(poses) - 1
        runs = np.minimum(np.arange(0, last, STRETCH)[:, None] + np.arange(STRETCH + 1), last)
        starts = runs[is_near(corners[None], poses[runs]), :-1].ravel()
        steps = poses[starts[starts < last, None] + (0, 1)]
        steps, sides = steps[is_near(corners[None], steps)], _half_edges(corners)
        steps, edges = steps.repeat(len(sides), axis=0), np.tile(sides, (len(steps), 1, 1))
        for _ in range(HALVINGS):
            suspect = is_near(edges, steps)
            if not suspect.any():
                return True
            steps, edges = steps[suspect], edges[suspect]
            middle = steps.mean(axis=1, keepdims=True)
            if len(middle) > MOST_SUSPECTS or is_near(edges, middle).any():
                return False
            halves = np.hstack([steps[:, :1], middle]), np.hstack([middle, steps[:, 1:]])
            steps, edges = np.vstack(halves), np.vstack([edges, edges])
        return False

    def gaps(self, obstacles: "Obstacles", poses: Array) -> Array:
        """The distance from the outline to the nearest obstacle at each of (n, 3) free poses."""
        outlines = shapely.linearrings(placed(self.corners, poses[:, :2], poses[:, 2]))
        return _gaps(obstacles, outlines)

    def least_gap(self, obstacles: "Obstacles", path: Poses) -> float:
        """The least distance to an obstacle along one path, at its poses and between them."""
        poses = _closely_spaced(path)
        corners = placed(self.corners, poses[:, :2], poses[:, 2])
        trails = shapely.linestrings(corners.swapaxes(0, 1))
        trails = trails[shapely.length(trails) > 0]  # GEOS crashes on a line of no length
        outlines = shapely.linestrings(np.hstack([corners, corners[:, :1]]))
        # As one shape, so that GEOS walks its two trees together.
        together = shapely.multilinestrings(np.append(outlines, trails)[None])
        return float(_gaps(obstacles, together)[0])

    def side_that_hits(self, obstacles: "Obstacles", pose: Array, margin: float) -> str:
        """Which part of the robot is in an obstacle at a blocked pose, as "front left corner"."""
        world = obstacles.world
        body = shapely.polygons(placed(self.corners, pose[:2], pose[2]))
        body = body.buffer(margin + 4 * obstacles.tolerance)
        discs = world.discs[
            norm(world.discs[:, :2] - pose[:2]) < self.reach + margin + world.discs[:, 2]
        ]
        circles = shapely.buffer(shapely.points(discs[:, :2]), 1.001 * discs[:, 2], quad_segs=32)
        overlaps = shapely.get_parts(body & shapely.union_all([body & world.solid, *circles]))
        if len(overlaps) == 0 or overlaps[0].is_empty:
            return "outline"
        middle = shapely.get_coordinates(max(overlaps, key=lambda part: part.area).centroid)
        local = placed(middle - pose[:2], np.zeros(2), -pose[2])[0]
        low, high = self.corners.min(axis=0) - margin, self.corners.max(axis=0) + margin
        ahead, left = (2 * local - low - high) / (high - low)  # each from -1 to 1
        if min(abs(ahead), abs(left)) > 0.5:
            return f"{'front' if ahead > 0 else 'rear'} {'left' if left > 0 else 'right'} corner"
        return SIDES[round(np.arctan2(left, ahead) / (np.pi / 2)) % 4]

    def _core(self, obstacles: "Obstacles") -> Array:
        """The corners, drawn in by a rounding error, so that to touch is not to collide."""
        core = self.polygon.buffer(-2 * obstacles.tolerance, join_style="mitre")
        if not isinstance(core, shapely.Polygon) or core.is_empty:  # it has a neck of no width
            return self.corners
        return shapely.get_coordinates(core)[:-1]


def _half_edges(corners: Array) -> Array:
    """(e, 2, 2) the edges, each cut where it is nearest the origin.

    A turning edge pivots about that point. Across it, a hull would fill in the whole bow tie.
    """
    heads = np.roll(corners, -1, axis=0)
    steps = heads - corners
    shares = np.clip(-dot(corners, steps) / dot(steps, steps), 0, 1)
    feet = corners + shares[:, None] * steps
    first, second = np.stack([corners, feet], axis=1), np.stack([feet, heads], axis=1)
    return np.vstack([first[shares > 0], second[shares < 1]])


def _closely_spaced(path: Poses) -> Array:
    """(k, 3) the same motion with headings unwrapped, and no step turning over WIDEST_TURN."""
    if len(path.points) == 1:
        path = Poses.standing(path.points[0], path.facing[0])
    headings = np.unwrap(path.facing)
    cuts = np.maximum(np.ceil(np.abs(np.diff(headings)) / WIDEST_TURN), 1)
    index = np.append(0, np.cumsum(cuts))
    wanted = np.arange(index[-1] + 1)
    return np.column_stack([np.interp(wanted, index, v) for v in (*path.points.T, headings)])


def _near(obstacles: "Obstacles", shapes: np.ndarray, distances: Array) -> np.ndarray:
    """Whether each shape is within its distance of an obstacle."""
    world = obstacles.world
    near = shapely.intersects(world.solid, shapes)
    rest = np.flatnonzero(~near & (distances > obstacles.tolerance))
    near[rest] = shapely.dwithin(world.solid, shapes[rest], distances[rest])
    if len(world.discs) and len(shapes):
        centres, radii = shapely.points(world.discs[:, :2]), world.discs[:, 2]
        spread = (radii + distances.max())[:, None]
        boxes = shapely.box(*(world.discs[:, :2] - spread).T, *(world.discs[:, :2] + spread).T)
        disc, shape = shapely.STRtree(shapes).query(boxes)
        near[
            shape[shapely.dwithin(centres[disc], shapes[shape], radii[disc] + distances[shape])]
        ] = True
    return near


def _gaps(obstacles: "Obstacles", lines: np.ndarray) -> Array:
    """The distance from each line to the nearest obstacle; infinite where there is none."""
    world, gaps = obstacles.world, np.full(len(lines), np.inf)
    if len(world.discs):
        centres, radii = shapely.STRtree(shapely.points(world.discs[:, :2])), world.discs[:, 2]
        (_, disc), apart = centres.query_nearest(lines, return_distance=True, all_matches=False)
        gaps = apart - radii[disc]
        if np.ptp(radii):  # a larger circle may be nearer, though its centre is not
            line, disc = centres.query(lines, "dwithin", gaps + radii.max())
            np.minimum.at(
                gaps, line, shapely.distance(lines[line], centres.geometries[disc]) - radii[disc]
            )
    if not world.solid.is_empty:
        gaps = np.minimum(gaps, shapely.length(shapely.shortest_line(obstacles.edges, lines)))
    return np.maximum(gaps, 0.0)
