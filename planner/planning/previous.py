"""The last plan's path: how much of it is left, and which way it goes round the obstacles.

Two paths go the same way round if the loop that they make winds round no obstacle.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from planner.exports.motion import with_spins
from planner.price import SAME_WAY
from planner.results.plan import Path
from worlds.errors import InputError
from worlds.polyline import indexes_of, without_repeats
from worlds.robots.poses import Poses
from worlds.robots.timing import with_points
from worlds.routes.visibility import Visibility
from worlds.scenario import Scenario
from worlds.space.region import Region
from worlds.space.vectors import angle_between, distance_along, dot, norm, points_at, principal
from worlds.world import Array

FAR_OFF = 0.25  # of a path's length: a robot that is further from it has left it
GRAZED = 0.25  # a path that cuts off less of an obstacle's area still passes it on one side
WAYPOINTS = 16  # of each leg, from which its route is pulled taut
LAST_SHARE = 0.95  # of a segment: a path is not cut so late that only a sliver is left


def as_poses(path: Path | None) -> Poses | None:
    """The path with headings, whether it has its own or not. None if it goes nowhere."""
    if path is not None and not isinstance(path, Path):
        found = type(path).__name__
        raise InputError(f"previous: expected a path, but found a {found}. Give a plan's `best`.")
    if path is None or path.length == 0:
        return None
    if path.headings is not None:
        return path.poses
    line = Poses(without_repeats(path.points), is_curve=path.poses.is_curve)
    if not line.is_curve:
        return with_spins(line)[0]
    return Poses(line.points, line.facing, np.ones(len(line.sizes), dtype=int))


@dataclass(frozen=True, eq=False)
class Previous:
    """The last plan's path, as seen from where the robot is now.

    Attributes:
        remainders: What is left to drive, from the likeliest place of the robot. Beside a cusp or
            a corner, there is also what is left from the next likeliest.
        line: (k, 2) from the new start along the first of those, to the new goal.
    """

    remainders: list[Poses]
    line: Array
    region: Region

    @classmethod
    def near(cls, path: Poses, scenario: Scenario, region: Region) -> "Previous | None":
        """What is left of a path with headings; None if it is far from the start or the goal."""
        assert path.directions is not None
        moves, size = path.directions != 0, scenario.robot.reach + 0.01 * float(path.length)
        share = dot(scenario.start - path.points[:-1], path.steps) / (path.sizes**2).clip(1e-300)
        share = share.clip(0, 1)
        gaps = norm(path.points[:-1] + share[:, None] * path.steps - scenario.start)
        misfit = np.where(moves, gaps, np.inf)
        heading, gear = scenario.stop_headings[0], np.sign(scenario.start_speed)
        if heading is not None:  # where the path crosses itself, that tells the branches apart
            misfit += size * np.abs(principal(path.facing[:-1] + share * path.turns - heading))
        misfit += size * np.pi * (path.directions * gear < 0)
        runs = np.split(np.arange(len(moves)), np.flatnonzero(np.diff(path.directions)) + 1)
        nearest = sorted((run[misfit[run].argmin()] for run in runs), key=misfit.__getitem__)
        nearest = [k for k in nearest[:2] if moves[k] and gaps[k] <= gaps[nearest[0]] + size]
        remainders = [_from(path, int(k), min(share[k], LAST_SHARE)) for k in nearest]
        to_goal = norm(remainders[0].points - scenario.goal)
        last = len(to_goal) - int(to_goal[::-1].argmin())
        if max(gaps[nearest[0]], to_goal.min()) > FAR_OFF * path.length + size:
            return None
        line = np.vstack([scenario.start, remainders[0].points[:last], scenario.goal])
        return cls(remainders, line, region)

    def change(self, points: Array) -> float:
        """The figure `change` of a new (k, 2) path: 1 if it goes another way round."""
        return 1.0 if self._differ(points, self.line) else SAME_WAY

    def route(self, visibility: Visibility, stops: Array) -> Array:
        """(k, 2) a nearly taut polyline through (s, 2) stops, which goes this way where it can."""
        found, region = [stops[:1]], visibility.region
        for ends, (a, b) in zip(
            pairwise(stops), pairwise(indexes_of(self.line, stops)), strict=True
        ):
            leg = np.vstack([ends[0], self.line[a + 1 : b], ends[1]])
            along = distance_along(leg)
            marks = np.linspace(0, along[-1], WAYPOINTS)
            waypoints = points_at(leg, along, marks)
            waypoints[[0, -1]] = ends
            is_free = shapely.contains_xy(region.polygon, *waypoints.T)
            at, free = 0, [*(1 + np.flatnonzero(is_free[1:-1])), WAYPOINTS - 1]
            while at < WAYPOINTS - 1:  # on to the furthest whose shortest way is this way
                for to in (k for k in reversed(free) if k > at):
                    taut = visibility.shortest(waypoints[[at, to]]).points
                    between = leg[(along > marks[at]) & (along < marks[to])]
                    if not self._differ(taut, np.vstack([taut[0], between, taut[-1]])):
                        break
                found.append(taut[1:])
                at = to
        return without_repeats(np.vstack(found))

    def _differ(self, one: Array, other: Array) -> bool:
        loop = np.vstack([one, other[::-1], one[:1]])
        inside = self._inside_obstacles
        inside = inside[((inside > loop.min(axis=0)) & (inside < loop.max(axis=0))).all(axis=1)]
        rays = loop - inside[:, None]
        return bool((np.abs(angle_between(rays[:, :-1], rays[:, 1:]).sum(axis=1)) > np.pi).any())

    @cached_property
    def _inside_obstacles(self) -> Array:
        """(n, 2) a point in each hole of free space, but for holes that now block the path."""
        holes = shapely.polygons(shapely.get_rings(self.region.polygon)[1:])
        if len(holes) == 0:
            return np.empty((0, 2))
        line = shapely.linestrings(self.line)
        shapely.prepare(line)
        for row in np.flatnonzero(shapely.intersects(line, holes)):
            slit = line.buffer(1e3 * self.region.tolerance, quad_segs=1)
            largest = max(shapely.get_parts(holes[row] - slit), key=shapely.area)
            holes[row] = largest if largest.area > (1 - GRAZED) * holes[row].area else None
        return shapely.get_coordinates(shapely.point_on_surface(holes))


def _from(path: Poses, segment: int, share: float) -> Poses:
    """The rest of a path with headings, from a share of one of its segments."""
    if share > 1 - LAST_SHARE or (share > 0 and not path.is_curve):
        path, segment = with_points(path, np.array([segment + share]), 0.0), segment + 1
    assert path.directions is not None
    rest = slice(segment, None)
    return Poses(path.points[rest], path.facing[rest], path.directions[rest], path.is_curve)
