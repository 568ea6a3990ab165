"""From a route, which may touch the walls, to a first curve with room around it."""

import numpy as np
import shapely

from planner.smoothing.constraints import Constraints
from planner.smoothing.fitting import LOCK_SPAN, SPAN_TURN, round_off
from planner.smoothing.spline import Spline
from planner.smoothing.walls import walls_of
from worlds.polyline import indexes_of, profile, turns_and_sizes, without_repeats
from worlds.routes.taut import TautPath
from worlds.space.region import Region
from worlds.space.vectors import cross, direction, distance_along, dot, graded, left_of, norm, unit
from worlds.world import Array

HALVINGS = 24  # of a push or a lead that collides: down to 1e-7 of the first try
ROOM_TAKEN = 0.35  # of the room beyond a corner; the wall opposite may need the same
PUSH_GRADE = 0.3  # how fast the push may change along the route, so that it adds no sharp turn
PUSH, SPAN_PER_PUSH = 0.3, 3  # a rounded corner cuts in by under a third of its bend's length
# A push, and a lead, must be free at so many times their size, which leaves room outside them.
SPARE_PUSH, SPARE_LEAD = 1.5, 1.3
LEAD = 0.3  # the longest straight run from a stop, as a share of the way to the next point
# Cosines of turns: at about 107 degrees a path doubles back, and at 177 it has no bisector.
DOUBLES_BACK, REVERSES = -0.3, -0.999
BESIDE = 0.01  # a stop this near a wall, in lengths of a bend, is passed along the wall
ROOMY_BEND = 0.15  # a smooth curve's first bends, as a share of its route's length
ROOM, ARC_ROOM = 0.2, 0.02  # wanted beside a route, in lengths of its bends; beside arcs, in radii
STRAIGHT = 1e-6  # radians


def loosened(region: Region, route: TautPath, distance: float) -> tuple[Array, Array]:
    """The route's points pushed up to `distance` off their corners, and by how much each."""
    corners = np.flatnonzero(~route.is_stop)
    push = np.full(len(route.points), distance)
    reach = np.full(len(corners), distance / ROOM_TAKEN)
    along, walls = distance_along(route.points), walls_of(region)
    push[corners] = ROOM_TAKEN * walls.room(route.points[corners], route.outward[corners], reach)
    for _ in range(HALVINGS):
        push = np.maximum(graded(along, push, PUSH_GRADE), 0.0)
        blocked = walls.block(route.points + SPARE_PUSH * push[:, None] * route.outward)
        blocked |= walls.block(route.points + push[:, None] * route.outward)
        if not blocked.any():
            return route.points + push[:, None] * route.outward, push
        push[np.append(blocked, False) | np.append(False, blocked)] /= 2
    return route.points, np.zeros(len(push))


def first_curve(constraints: Constraints, route: TautPath, size: float) -> Spline | None:
    """A free spline along the route whose bends are about `size` long, where there is room."""
    points, push = loosened(constraints.region, route, PUSH * size)
    spacing = np.where(route.is_stop, np.inf, SPAN_PER_PUSH * push)
    return curve_through(constraints, points, route.is_stop, spacing, size)


def curve_near(constraints: Constraints, points: Array, bend: float) -> Spline | None:
    """A free spline along any free (k, 2) polyline through the stops, with bends of this length."""
    points = without_repeats(points, 1e3 * constraints.region.tolerance)
    points = shapely.get_coordinates(shapely.segmentize(shapely.linestrings(points), bend))
    is_stop = np.isin(np.arange(len(points)), indexes_of(points, constraints.stops))
    points[is_stop] = constraints.stops
    points += _off_the_walls(constraints, points, is_stop, ROOM * bend)
    # A straight stretch stays in one piece, which leaves room to turn toward a heading.
    kept = is_stop | np.pad(np.abs(turns_and_sizes(points)[0]) > STRAIGHT, 1)
    spacing = np.where(is_stop, np.inf, bend)
    return curve_through(constraints, points[kept], is_stop[kept], spacing[kept], bend)


def curve_through(
    constraints: Constraints, points: Array, is_stop: np.ndarray, spacing: Array, size: float
) -> Spline | None:
    """A free spline along a polyline that has room at its corners, meeting the headings."""
    rows = []
    last = len(points) - 1
    for index, point in enumerate(points):
        before = points[index - 1] if index > 0 else None
        after = points[index + 1] if index < last else None
        ways = _ways_through(constraints, before, point, after, size) if is_stop[index] else []
        if not ways:
            rows.append((*point, spacing[index], False))
            continue
        for way in ways:
            lead_in = _lead(constraints.region, point, -way, before, size)
            lead_out = _lead(constraints.region, point, way, after, size)
            if lead_in is not None and lead_out is not None:
                break
        else:
            return None
        rows += [*lead_in[::-1], (*point, np.inf, 0 < index < last), *lead_out]
    table = np.array(rows, dtype=float)
    return round_off(constraints, table[:, :2], table[:, 2], table[:, 3] > 0)


def curve_along(constraints: Constraints, points: Array, is_via: np.ndarray) -> Spline | None:
    """A free spline that follows a path of arcs, which may graze the region's walls."""
    along, _, curvature = profile(points)
    curvature = np.maximum(np.abs(curvature), 1e-6 / along[-1])
    radius, polygon = max(constraints.turn_radius, 1 / curvature.max()), constraints.region.polygon
    is_fixed, points = is_via | np.isin(np.arange(len(points)), [0, len(points) - 1]), points.copy()
    # The region is a little smaller than what is truly free.
    outside = np.flatnonzero(~(is_fixed | shapely.contains_xy(polygon, *points.T)))
    if len(outside):
        lines = shapely.shortest_line(constraints.region.boundary, shapely.points(points[outside]))
        feet = shapely.get_coordinates(lines)[::2]
        points[outside] = feet + 1e-3 * ARC_ROOM * radius * unit(feet - points[outside])
    moves = _off_the_walls(constraints, points, is_fixed, ARC_ROOM * min(radius, along[-1]))
    return round_off(constraints, points + moves, LOCK_SPAN * SPAN_TURN / curvature, is_via)


def _off_the_walls(
    constraints: Constraints, points: Array, is_fixed: np.ndarray, room: float
) -> Array:
    """(k, 2) sideways moves that leave `room` on both sides, or a fair share of a narrow way."""
    ways = unit(np.diff(points, axis=0))
    sideways = (
        np.pad(left_of(unit(ways[:-1] + ways[1:])), ((1, 1), (0, 0)), mode="edge")
        if len(ways) > 1
        else left_of(ways[[0, 0]])
    )
    walls, reach = constraints.walls, np.full(len(points), room / ROOM_TAKEN)

    def room_toward(ways: Array) -> Array:
        # From the very tip of a sharp corner, a ray seems to hit one of its edges either way.
        starts = points + 1e-4 * room * ways
        is_inside = shapely.contains_xy(constraints.region.polygon, *starts.T)
        return np.where(is_inside, walls.room(starts, ways, reach), 0.0)

    left, right = room_toward(sideways), room_toward(-sideways)
    wanted = np.minimum(room, ROOM_TAKEN * (left + right))
    offsets = np.clip(0, wanted - right, left - wanted) * ~is_fixed
    for _ in range(10):
        blocked = walls.block(points + offsets[:, None] * sideways)
        if not blocked.any():
            break
        offsets[np.append(blocked, False) | np.append(False, blocked)] /= 2
    return offsets[:, None] * sideways


def _ways_through(
    constraints: Constraints, before: Array | None, stop: Array, after: Array | None, size: float
) -> list[Array]:
    """The directions in which to try passing a stop; none where the route's own will do."""
    if before is None or after is None:
        heading = constraints.headings[0 if before is None else 1]
        return [] if heading is None else [direction(heading)]
    arriving, leaving = unit(stop - before), unit(after - stop)
    way = unit(arriving + leaving) if dot(arriving, leaving) > REVERSES else left_of(arriving)
    walls = constraints.region.walls_at(stop, BESIDE * size)
    walls = walls * np.copysign(1, dot(walls, way))[:, None]
    # Beside a wall there is room only along it; a corner can be passed at many angles.
    return [*walls, way] if len(walls) < 2 else [way, *walls[np.argsort(-dot(walls, way))]]


def _lead(
    region: Region, stop: Array, way: Array, toward: Array | None, size: float
) -> list[tuple[float, float, float, bool]] | None:
    """Rows (x, y, spacing, is via) that leave a stop along `way` and then head for `toward`."""
    if toward is None:
        return []
    onward, walls = toward - stop, walls_of(region)
    arm = min(size, LEAD * float(norm(onward)))
    side = left_of(way) * (1 if cross(way, onward) >= 0 else -1)
    # Doubling back takes two corners; one would be a cusp.
    doubles_back = dot(way, unit(onward)) < DOUBLES_BACK
    shapes = [[way, way + side], [way, way - side]] if doubles_back else [[way]]
    for _ in range(HALVINGS):
        for shape in shapes:
            extra = stop + arm * np.array(shape)
            wider = stop + SPARE_LEAD * arm * np.array(shape)
            if all(walls.admit(np.vstack([stop, lead, toward])) for lead in (extra, wider)):
                return [(x, y, arm / 2, False) for x, y in extra]
        arm /= 2
    return None
