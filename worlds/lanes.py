"""One-way lanes: how far a path goes the wrong way in them, and how near it is to doing so.

Each lane is cut into convex parts of three or four sides, against which segments are clipped.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from worlds.space.vectors import cross, direction, dot, left_of, norm, unit
from worlds.world import Array

# A curve's chords cannot cross a border at exactly a right angle. So a path may go the wrong way by
# these shares of its own length and of the narrowest lane's width, whichever is less.
LENGTH_SHARE, WIDTH_SHARE = 5e-4, 0.01
HAIR = 1e-9  # of a lane's size: its sides are moved out so far, so that it includes its border
MOST_PAIRS = 2_000_000  # of segments and parts whose boxes are compared at a time


class Lane(NamedTuple):
    """A polygon, its direction in radians, and the cost of the wrong way; infinite to forbid it."""

    shape: shapely.Geometry
    heading: float
    cost: float


class Margins(NamedTuple):
    """Limits that keep segments lawful: each holds while its `room` is not negative.

    Attributes:
        segment, room: (m,) the segment of each limit, and its present room, as a length.
        slopes: (m, 2, 2) how that room grows as the segment's tail and its head move.
        is_gap: (m,) whether it keeps the segment out of a lane; if not, it limits its direction.
    """

    segment: np.ndarray
    room: Array
    slopes: Array
    is_gap: np.ndarray


class Lanes:
    """A lane includes its border. Where lanes overlap, all of them apply.

    Attributes:
        sides: (parts, 4, 3) rows (x, y, c), such that the part is where (x, y) . point <= c.
        boxes: (parts, 2, 2) the low and the high corner of a box round each part.
        directions, costs: (parts, 2) unit vectors, and (parts,) as in `Lane`.
        strict: The shapes of the lanes in which the wrong way is forbidden.
    """

    def __init__(self, lanes: Sequence[Lane] = ()) -> None:
        self.strict = [lane.shape for lane in lanes if lane.cost == np.inf]
        parts = [(lane, *part) for lane in lanes for part in _convex_parts(lane.shape)]
        corners = np.reshape([part[1] for part in parts], (-1, 4, 2))
        self.sides = np.reshape([part[2] for part in parts], (-1, 4, 3))
        self._is_inner = np.reshape([part[3] for part in parts], (-1, 4)).astype(bool)
        self.boxes = np.stack([corners.min(axis=1), corners.max(axis=1)], axis=1)
        self.directions = direction(np.array([part[0].heading for part in parts]))
        self.costs = np.array([part[0].cost for part in parts])
        widths = (2 * shape.area / shape.length for shape in self.strict)
        self._allowed = WIDTH_SHARE * min(widths, default=0.0)

    def __bool__(self) -> bool:
        return len(self.costs) > 0

    @property
    def has_costs(self) -> bool:
        """Whether the wrong way is allowed, at a cost, in any lane."""
        return bool(np.isfinite(self.costs).any())

    def cost_along(self, tails: Array, heads: Array) -> Array:
        """What the wrong way costs along each of (..., 2) segments, where it is allowed."""
        return self._against(tails, heads, np.where(self.costs < np.inf, self.costs, 0.0))

    def wrong_way(self, tails: Array, heads: Array) -> Array:
        """Each segment's progress against the lanes in which that is forbidden."""
        return self._against(tails, heads, 1.0 * (self.costs == np.inf))

    def excess(self, points: Array, share: float = 1.0) -> Array:
        """How far (..., k, 2) paths go the wrong way, beyond this share of what is allowed."""
        tails, heads = points[..., :-1, :], points[..., 1:, :]
        allowed = np.minimum(LENGTH_SHARE * norm(heads - tails).sum(axis=-1), self._allowed)
        return np.maximum(self.wrong_way(tails, heads).sum(axis=-1) - share * allowed, 0.0)

    def admit(self, points: Array, share: float = 1.0) -> bool:
        """Whether a (k, 2) path keeps to the lanes."""
        return not (self.strict and self.excess(points, share))

    def margins(self, tails: Array, heads: Array, reach: float, lever: float) -> Margins:
        """The limits on (n, 2) segments whose ends may move as far as `reach`.

        A segment may either stay out of a part, or not run against it. It is given whichever
        limit leaves it more room, where a radian counts as the length `lever`.
        """
        segment, part = self._pairs(tails, heads, self.costs == np.inf, reach)
        ends, sides = np.stack([tails[segment], heads[segment]], axis=1), self.sides[part]
        steps, pairs = ends[:, 1] - ends[:, 0], np.arange(len(part))
        sizes, ways = norm(steps), unit(steps)
        # To move sideways is no way out through a side that the segment meets head on.
        lean = np.maximum(np.abs(cross(sides[..., :2], ways[:, None])), 0.1)
        heights = dot(sides[:, :, None, :2], ends[:, None]) - sides[..., 2:]
        gaps = heights.min(axis=2)
        gaps = np.where(self._is_inner[part] & (gaps < 0), -np.inf, gaps / lean)
        side, along = gaps.argmax(axis=1), dot(ways, self.directions[part])
        angles = lever * np.arcsin(along.clip(-1, 1))
        is_gap = gaps[pairs, side] > angles
        out, turned = np.flatnonzero(is_gap), np.flatnonzero(~is_gap & (sizes > 0))
        scale = 1 / lean[out, side[out], None]
        normals = scale * sides[out, side[out], :2]
        swing = np.copysign(lever, cross(ways, self.directions[part]))[turned] / sizes[turned]
        swing = swing[:, None] * left_of(ways[turned])
        slopes = [(normals, 0 * normals), (0 * normals, normals), (-swing, swing)]
        return Margins(
            segment[np.concatenate([out, out, turned])],
            np.concatenate([*(scale * heights[out, side[out]]).T, angles[turned]]),
            np.concatenate([np.stack(both, axis=1) for both in slopes]),
            np.arange(2 * len(out) + len(turned)) < 2 * len(out),
        )

    def _against(self, tails: Array, heads: Array, weights: Array) -> Array:
        """The progress against each part times its weight, summed for each segment."""
        tails, heads = np.broadcast_arrays(np.asarray(tails, float), np.asarray(heads, float))
        shape, tails, heads = tails.shape[:-1], tails.reshape(-1, 2), heads.reshape(-1, 2)
        segment, part = self._pairs(tails, heads, weights > 0)
        against = -dot((heads - tails)[segment], self.directions[part])
        segment, part, against = segment[against > 0], part[against > 0], against[against > 0]
        sides = self.sides[part]
        first, last = (dot(sides, end[segment, None]) - sides[..., 2] for end in (tails, heads))
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = first / (first - last)
        enters = np.where(first > 0, np.where(last > 0, 1.0, crossing), 0.0).max(axis=1, initial=0)
        leaves = np.where((last > 0) & (first <= 0), crossing, 1.0).min(axis=1, initial=1)
        inside = weights[part] * against * np.maximum(leaves - enters, 0)
        return np.bincount(segment, inside, len(tails)).astype(float).reshape(shape)

    def _pairs(
        self, tails: Array, heads: Array, is_wanted: np.ndarray, reach: float = 0.0
    ) -> tuple[np.ndarray, np.ndarray]:
        """The segments and the wanted parts whose boxes are within `reach` of each other."""
        low, high = np.minimum(tails, heads).T - reach, np.maximum(tails, heads).T + reach
        parts, found = np.flatnonzero(is_wanted), [np.empty((2, 0), dtype=int)]
        count = max(MOST_PAIRS // max(len(tails), 1), 1)
        for some in (parts[first : first + count] for first in range(0, len(parts), count)):
            (left, bottom), (right, top) = self.boxes[some].transpose(1, 2, 0)[..., None]
            is_near = (high[0] >= left) & (low[0] <= right) & (high[1] >= bottom) & (low[1] <= top)
            part, segment = np.nonzero(is_near)
            found.append(np.array([segment, some[part]]))
        segment, part = np.hstack(found)
        return segment, part


def _convex_parts(shape: shapely.Geometry) -> list[tuple[Array, Array, np.ndarray]]:
    """Each part's (4, 2) corners and (4, 3) sides, and which of those sides lie within the shape.

    A triangle's first corner and side are repeated.
    """
    shape, parts = shapely.simplify(shape, 0), []
    pieces = [shape]
    if shapely.get_num_coordinates(shape) > 5 or shape.area < (1 - HAIR) * shape.convex_hull.area:
        pieces = list(shapely.get_parts(shapely.constrained_delaunay_triangles(shape)))
    hair = HAIR * shape.length + 8 * np.spacing(np.abs(shape.bounds).max())
    for piece in shapely.orient_polygons(pieces):
        ring = shapely.get_coordinates(piece)
        order = np.arange(4) % (len(ring) - 1)
        corners, steps = ring[order], np.diff(ring, axis=0)[order]
        normals = -left_of(unit(steps))
        is_inner = shapely.distance(shape.boundary, shapely.points(corners + steps / 2)) > hair
        # A side that two parts share belongs to just one of them, so that nothing counts twice.
        outward = np.where(is_inner, np.sign(normals @ (1, np.pi)), 1.0)
        sides = np.column_stack([normals, dot(normals, corners) + hair * outward])
        parts.append((corners, sides, is_inner))
    return parts
