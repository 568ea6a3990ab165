"""Whether a robot can drive away from a pose, or up to it, as its gears and steering allow."""

import heapq
from collections.abc import Sequence
from math import pi, tau

import numpy as np
import shapely

from worlds.robots.footprint import Footprint, placed
from worlds.robots.robot import Robot
from worlds.space.obstacles import Obstacles
from worlds.space.vectors import norm
from worlds.world import Array, Point

TURN = pi / 8  # of one move, so that a quarter turn is a whole number of them
SLACK = 1.05  # arcs are this much wider than the robot's tightest, so that a planner has a choice
FAR = 6  # times its turning radius plus its reach: three times the width that a U-turn takes
AT_ONCE = 16  # poses whose moves are checked together
_SHARES = np.linspace(0, 1, 13)  # of a move: under two degrees apart


class Leaving:
    """A small best-first search over straights, full-lock arcs and turns on the spot.

    The robot is away once it has turned a full circle, or has turned at all and is `far` off, or
    has come to another stop. So a dead end that is deeper than `far` goes unnoticed.

    Args:
        radius: Of its tightest arc. It must be positive, and sets the length of a move.
        is_curve: False for a robot that drives only straight lines, and turns on the spot.
    """

    def __init__(self, robot: Robot, obstacles: Obstacles, radius: float, is_curve: bool) -> None:
        self._robot, self._obstacles = robot, obstacles
        self.far = FAR * (radius + robot.reach)
        arc = SLACK * radius * TURN
        self._cell, self._step = arc / 2, max(arc, robot.reach / 2)
        ahead = [(self._step, 0.0), *[(arc, TURN), (arc, -TURN)] * is_curve]
        moves = [(gear * distance, turn) for gear in (1, -1) for distance, turn in ahead]
        moves += [(0.0, TURN), (0.0, -TURN)] * (robot.turn_in_place or not is_curve)
        self._moves = [(distance, *self._swept(distance, turn)) for distance, turn in moves]

    def is_possible(self, point: Point, heading: float, way: int, others: Sequence[Point]) -> bool:
        """Whether it can leave a free pose, if `way` is 1; or arrive at it, if that is -1."""
        moves = [move[1:] for move in self._moves if self._robot.reverse or move[0] * way >= 0]
        start, stops = np.array([*point, heading]), np.reshape(others, (-1, 1, 2))
        queue, seen = [(0.0, *start)], set()
        while queue:
            batch = [heapq.heappop(queue)[1:] for _ in range(min(AT_ONCE, len(queue)))]
            poses = np.vstack([self._after(np.array(batch), *move) for move in moves])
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
