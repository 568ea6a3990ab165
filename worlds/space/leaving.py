"""Whether a robot can drive away from a pose, or up to it, as its gears and steering allow."""

import heapq
from collections.abc import Sequence
from math import pi, tau

import numpy as np
import shapely

from worlds.robots.footprint import Footprint, placed
from worlds.robots.robot import Robot
from worlds.space.vectors import norm
from worlds.space.workspace import Workspace
from worlds.world import Array, Point

TURN = pi / 8  # of one move, so that a quarter turn is a whole number of them
SLACK = 1.05  # arcs are this much wider than the robot's tightest, so that a planner has a choice
FAR = 6  # times its turning radius plus its reach: three times the width that a U-turn takes
AT_ONCE = 16  # poses whose moves are checked together
_SHARES = np.linspace(0, 1, 13)  # of a move: under two degrees apart


class Leaving:
    """A small best-first search over straights, full-lock arcs and turns on the spot.

    It succeeds when the robot has turned a full circle, or has come to another stop, or has turned
    at all and is `far` from where it began. A pose in a dead end does not count as far.

    Args:
        radius: Of its tightest arc. It must be positive, and sets the length of a move.
        is_curve: False for a robot that drives only straight lines, and turns on the spot.
    """

    def __init__(self, robot: Robot, workspace: Workspace, radius: float, is_curve: bool) -> None:
        self._robot, self._workspace, self._obstacles = robot, workspace, workspace.obstacles
        may_spin = robot.turn_in_place or not is_curve
        # To turn round, its origin needs a free circle of at least this radius.
        self._turning_room = max(radius * (not may_spin), robot.reach / 2 - robot.clearance)
        self.far = FAR * (radius + robot.reach)
        arc = SLACK * radius * TURN
        self._cell, self._step = arc / 2, max(arc, robot.reach / 2)
        ahead = [(self._step, 0.0), *[(arc, TURN), (arc, -TURN)] * is_curve]
        moves = [(gear * distance, turn) for gear in (1, -1) for distance, turn in ahead]
        moves += [(0.0, TURN), (0.0, -TURN)] * may_spin
        self._moves = [(distance, *self._swept(distance, turn)) for distance, turn in moves]

    def is_possible(self, point: Point, heading: float, way: int, others: Sequence[Point]) -> bool:
        """Whether the robot can leave a free pose (`way` 1), or arrive at it (`way` -1)."""
        moves = [move[1:] for move in self._moves if self._robot.reverse or move[0] * way >= 0]
        start, stops = np.array([*point, heading]), np.reshape(others, (-1, 1, 2))
        queue, seen, dead_ends = [(0.0, *start)], set(), None
        while queue:
            batch = [heapq.heappop(queue)[1:] for _ in range(min(AT_ONCE, len(queue)))]
            poses = np.vstack([self._after(np.array(batch), *move) for move in moves])
            if (is_far := norm(poses[:, :2] - point) > self.far).any():
                dead_ends = self._dead_ends(point, others) if dead_ends is None else dead_ends
                is_in = shapely.dwithin(dead_ends, shapely.points(poses[:, :2]), self._cell / 10)
                poses = poses[~(is_far & is_in)]
            gone, turned = norm(poses[:, :2] - point) / self.far, abs(poses[:, 2] - heading) / tau
            if (
                (turned > 0.99).any()
                or ((gone > 1) & (turned > 0.01)).any()
                or (norm(poses[:, :2] - stops) < self._step).any()
            ):
                return True
            cells = np.rint((poses - start) / (self._cell, self._cell, TURN)).tolist()
            for cell, progress, pose in zip(map(tuple, cells), gone + turned, poses, strict=True):
                if cell not in seen:
                    seen.add(cell)
                    heapq.heappush(queue, (-progress, *pose))
        return False

    def _dead_ends(self, point: Point, others: Sequence[Point]) -> shapely.MultiPolygon:
        """The free space further than `far` from a point that the robot could not leave again.

        That is each part with one entrance, no other stop, no obstacle to drive round and no room
        to turn in. If no other stop is known, any part may hold one.
        """
        if self._robot.reverse or not others or self._turning_room <= 0:
            return shapely.MultiPolygon()
        inner, outer = shapely.buffer(shapely.Point(point), [0.95 * self.far, self.far])
        parts = shapely.get_parts(self._workspace.free - inner)
        parts = parts[
            (shapely.get_num_interior_rings(parts) == 0) & shapely.intersects(outer, parts)
        ]
        parts = parts[~shapely.dwithin(shapely.multipoints(others), parts, self._cell)]
        parts = parts[shapely.get_num_geometries(shapely.intersection(parts, outer)) == 1]
        radii = shapely.length(shapely.maximum_inscribed_circle(parts, self._turning_room / 20))
        return shapely.MultiPolygon(list(parts[radii < 0.95 * self._turning_room]))

    def _after(self, poses: Array, end: Array, swept: Footprint) -> Array:
        """The poses that one move leads to, from those of (n, 3) at which it is clear."""
        poses = poses[swept.stands_clear(self._obstacles, poses, self._robot.margin)]
        points = placed(end[None, :2], poses[:, :2], poses[:, 2])[:, 0]
        low, high = np.reshape(self._obstacles.world.bounds, (2, 2))
        is_inside = ((points >= low) & (points <= high)).all(axis=1)
        return np.column_stack([points, poses[:, 2] + end[2]])[is_inside]

    def _swept(self, distance: float, turn: float) -> tuple[Array, Footprint]:
        """The pose at which a move ends and the area that it covers, in the robot's frame."""
        headings = turn * _SHARES
        chords = distance * _SHARES * np.sinc(headings / tau)
        points = chords[:, None] * np.column_stack([np.cos(headings / 2), np.sin(headings / 2)])
        if self._robot.shape is None:  # a point may begin on a wall
            area = shapely.LineString(points[1:]).buffer(self._robot.radius or 1e-6 * self._step)
        else:
            corners = self._robot.outlines(points, headings)
            edges = np.stack([corners, np.roll(corners, 1, axis=1)], axis=2)
            trails = np.concatenate([edges[:-1], edges[1:]], axis=2).reshape(-1, 4, 2)
            hulls = shapely.convex_hull(shapely.linestrings(trails))
            area = shapely.union_all([self._robot.shape.polygon, *hulls]).buffer(0)
        outline = area.simplify(1e-3 * self._robot.reach).exterior
        return np.append(points[-1], turn), Footprint(tuple(outline.coords))
