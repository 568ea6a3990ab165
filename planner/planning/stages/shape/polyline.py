"""The polyline shaper: straight lines, with a turn on the spot at each corner."""

from operator import itemgetter
from typing import NamedTuple

import numpy as np
import shapely

from planner.motion import FREE_ENDS
from planner.objectives.base import Objectives
from planner.planning.stages.routes.route import Route, estimates
from planner.planning.stages.routes.search import Routes
from planner.planning.stages.shape.base import Attempts, Shaper
from planner.price import Price
from planner.results.plan import Origin
from planner.smoothing.spline import Spline
from worlds.polyline import RIGHT_ANGLE, turns_and_sizes, without_repeats
from worlds.robots.poses import Poses
from worlds.routes.taut import TautPath
from worlds.space.region import Region
from worlds.space.vectors import cross, unit
from worlds.world import Array

CHAMFER = 0.02  # half the cut across a sharp corner, as a share of its shorter segment
SIMPLER = 5e-4  # how far a polyline may stray from the curve that it stands for, in its lengths


class PolylineShaper(Shaper):
    """A route is a polyline already. This moves, drops or cuts its corners where that pays."""

    def shape(self, route: Route, price: Price) -> Attempts:
        query, gear = self.query, estimates(self.query, route, price)[0][1].gear
        if query.motion.is_curve and price.roughness_rate:  # each corner bends more than any curve
            return
        lines: list[tuple[Array, Origin]] = [(route.points, "graph")]
        has_costs = route.length and self.curves.costs_in(price) and not query.motion.is_curve
        if has_costs and (curve := self.curves.first(query.constraints, route, price)):
            lines.insert(0, (self._simplified(curve), "polished"))
        for points, origin in lines:
            if route.length and (price.weight("time") or self._has_spare_corners(route)):
                yield self._driven(self._with_few_corners(points, price), gear), origin
            yield self._driven(points, gear), origin
        if route.taut and (cut := chamfered(query.constraints.region, route.taut)) is not None:
            yield self._driven(cut, gear), "polished"

    def follow(self, route: Route) -> Attempts:
        yield self._driven(route.points), "optimizer"

    def trade_off(self, routes: Routes) -> Attempts:
        """The exact front of length and turning, and each of its paths with sharp corners cut."""
        query = self.query
        gears = (1, -1) if query.motion.may_reverse and query.space.headings != FREE_ENDS else (1,)
        for path in () if query.motion.is_curve else routes.taut.front:
            if self.pool.may_stop():
                return
            cut = chamfered(query.constraints.region, path)
            for gear in gears:
                yield self._driven(path.points, gear), "graph"
                if cut is not None:
                    yield self._driven(cut, gear), "polished"

    def _has_spare_corners(self, route: Route) -> bool:
        """Whether it is a route among lanes, which the lattice has given more than it needs."""
        return not route.taut and bool(self.query.constraints.lanes.strict)

    def _driven(self, points: Array, gear: int = 1) -> Poses:
        """As the query's encoding would write it."""
        lines = self.query.lines
        points = points if lines is None else lines.with_waypoints(points)
        return self.as_driven(Poses(points, is_curve=False), gear)

    def _simplified(self, curve: Spline) -> Array:
        """Few of the curve's points, with the via points among them."""
        span, _, points, _ = curve.samples
        legs = np.split(np.arange(len(points)), np.searchsorted(span, curve.knots.pins))
        for tolerance in SIMPLER * curve.length * np.array([1, 0.2]):
            lines = [shapely.linestrings(points[leg[0] : leg[-1] + 2]) for leg in legs]
            simple = shapely.get_coordinates(
                shapely.simplify(lines, tolerance, preserve_topology=False)
            )
            if self.query.constraints.admit(simple):
                return without_repeats(simple)
        return points

    def _with_few_corners(self, points: Array, price: Price) -> Array:
        """The robot stops at every corner, so they are dropped while the price falls."""
        query = self.query
        weighed = [
            name for name in price.weights if name in query.terms and name not in query.hidden
        ]
        terms = Objectives(
            query.terms[name] for name in dict.fromkeys(["length", "smoothness", *weighed])
        )

        def prices(lines: list[Array]) -> list[float]:
            rows = terms(Poses(np.array(lines), is_curve=False)).tolist()
            return [price(dict(zip(terms.names, row, strict=True))) for row in rows]

        least = prices([points])[0]
        while (merges := self._merges(points)) and not self.pool.may_stop():
            options = sorted(
                zip(prices([_merged(points, [m]) for m in merges]), merges, strict=True)
            )
            chosen: list[_Merge] = []  # far enough apart to leave one another's segments alone
            for each, merge in options:
                if each >= least - 1e-9 * abs(least):
                    break
                is_apart = all(abs(merge.corner - other.corner) > 3 for other in chosen)
                if is_apart and query.constraints.admit(_merged(points, [*chosen, merge])):
                    chosen.append(merge)
            if not chosen:
                break
            trials = [_merged(points, some) for some in (chosen[:1], chosen)]
            least, points = min(
                zip(prices(trials[:1]) + prices(trials[1:]), trials, strict=True), key=itemgetter(0)
            )
        return points

    def _merges(self, points: Array) -> list["_Merge"]:
        """Each way to leave out a corner, or to merge two neighbours into one."""
        is_free = ~(points[:, None] == self.query.space.stops).all(axis=2).any(axis=1)
        merges = [_Merge(corner) for corner in np.flatnonzero(is_free).tolist()]
        steps = np.diff(points, axis=0)
        hair = 1e3 * self.query.obstacles.tolerance  # outward, since those segments graze obstacles
        for corner in np.flatnonzero(is_free[:-1] & is_free[1:]).tolist():
            # The new corner is where the segments on either side of the two meet.
            before, between, after = steps[corner - 1 : corner + 2]
            if cross(before, after) * cross(between, after) > 0:
                shift = before * cross(between, after) / cross(before, after)
                shift += hair * unit(unit(before) - unit(after))
                merges.append(_Merge(corner + 1, tuple(shift.tolist())))
        return merges


class _Merge(NamedTuple):
    """A corner to leave out, and how far to move the one before it."""

    corner: int
    shift: tuple[float, ...] = (0.0, 0.0)


def _merged(points: Array, merges: list[_Merge]) -> Array:
    corners, moved = np.array([merge.corner for merge in merges]), points.copy()
    moved[corners - 1] += [merge.shift for merge in merges]
    return np.delete(moved, corners, axis=0)


def chamfered(region: Region, path: TautPath) -> Array | None:
    """The path with its sharp corners taken in two turns; None if no corner allows that."""
    points = path.points
    turns, sizes = turns_and_sizes(points)
    sharp = np.flatnonzero((np.abs(turns) >= RIGHT_ANGLE) & ~path.is_stop[1:-1]) + 1
    for index in sharp[::-1]:
        before, corner, after = points[index - 1 : index + 2]
        across = unit(unit(corner - before) + unit(after - corner))
        half = CHAMFER * sizes[index - 1 : index + 1].min()
        for share in (1.0, 0.2, 0.02):
            pair = corner + np.outer([-1, 1], share * half * across)
            if region.covers(np.array([before, pair[0], corner, pair[1], after])):
                points = np.vstack([points[:index], pair, points[index + 1 :]])
                break
    return points if len(points) > len(path.points) else None
