"""From a taut route, which touches its corners, to a first curve with room around it."""

import numpy as np

from planner.smoothing.constraints import Constraints
from planner.smoothing.fitting import LOCK_SPAN, SPAN_TURN, round_off
from planner.smoothing.spline import Spline
from planner.smoothing.walls import walls_of
from worlds.polyline import profile
from worlds.routes.route import Route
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


def loosened(region: Region, route: Route, distance: float) -> tuple[Array, Array]:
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


def first_curve(constraints: Constraints, route: Route, size: float) -> Spline | None:
    """A free spline along the route whose bends are about `size` long, where there is room."""
    points, push = loosened(constraints.region, route, PUSH * size)
    spacing = np.where(route.is_stop, np.inf, SPAN_PER_PUSH * push)
    return curve_through(constraints, points, route.is_stop, spacing, size)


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
    """A free spline that follows a path of arcs."""
    curvature = np.abs(profile(points)[2])
    spacing = LOCK_SPAN * SPAN_TURN / np.maximum(curvature, 1e-6 / constraints.turn_radius)
    return round_off(constraints, points, spacing, is_via)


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
