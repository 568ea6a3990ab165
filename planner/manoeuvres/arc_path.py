"""A path as the search and the smoother know it: poses joined by arcs, straights and spins."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.manoeuvres.kernels.contacts import SLOTS, survey
from planner.manoeuvres.kernels.sweep import CollisionModel
from planner.manoeuvres.query import PoseQuery
from planner.motion import WIDEST_SPIN
from planner.smoothing.spline import MAX_SEGMENT
from worlds.compiling import compiled
from worlds.robots.poses import Poses
from worlds.robots.robot import MAX_TURN
from worlds.robots.steering import wrapped
from worlds.space.vectors import cross, direction, dot, left_of, norm, ragged_range
from worlds.world import Array

UNSOLVED = 1e-4  # radians of turn that the smoother's solver may leave in a straight
SLIVER = 1e-5  # units and radians; a smaller piece is left out of an exported path


@dataclass(frozen=True, eq=False)
class ArcPath:
    """A path of arcs, straights and spins, in a query's frame and unit.

    Attributes:
        knots: (n + 1, 3) poses, with headings that run on without a jump.
        gears: (n,) 1 forward or sideways, -1 in reverse, 0 a spin: a turn on the spot.
        stops: The knot of each of the query's stops.
    """

    knots: Array
    gears: np.ndarray
    stops: np.ndarray

    @classmethod
    def driven(cls, start: Array, pieces: Array, goal: Array) -> "ArcPath":
        """The leg from a pose to within rounding of another.

        `pieces` are (n, 2) distances and turns, or (n, 3) with how far each slides to the left.
        """
        pieces = pieces[pieces.any(axis=1)] if pieces.any() else np.zeros((1, 2))
        distances, turns, slides = np.pad(pieces, ((0, 0), (0, 3 - pieces.shape[1]))).T
        headings = start[2] + np.append(0, np.cumsum(turns))
        facing = direction(headings[:-1] + turns / 2)
        chords = (distances * np.sinc(turns / (2 * np.pi)))[:, None] * facing
        chords += slides[:, None] * left_of(facing)
        distances = distances + np.abs(slides)
        points = start[:2] + np.vstack([(0, 0), np.cumsum(chords, axis=0)])
        along = np.append(0, np.cumsum(np.abs(distances)))
        points += np.outer(along / (along[-1] or 1), goal[:2] - points[-1])
        gears = np.sign(distances).astype(int)
        return cls(np.column_stack([points, headings]), gears, np.array([0, len(gears)]))

    @classmethod
    def joined(cls, legs: Sequence["ArcPath"]) -> "ArcPath":
        """Legs end to end, with a stop between each two."""
        knots = [legs[0].knots]
        for leg in legs[1:]:
            laps = np.round((knots[-1][-1, 2] - leg.knots[0, 2]) / (2 * np.pi))
            knots.append(leg.knots[1:] + np.array([0, 0, 2 * np.pi * laps]))
        stops = np.cumsum([0] + [len(leg.gears) for leg in legs])
        return cls(np.vstack(knots), np.concatenate([leg.gears for leg in legs]), stops)

    @cached_property
    def twists(self) -> Array:
        """(n, 3) how far each piece goes ahead, slips aside, and turns."""
        steps, turns = np.diff(self.knots[:, :2], axis=0), np.diff(self.knots[:, 2])
        facing = direction(self.knots[:-1, 2] + turns / 2)
        stretch = np.abs(self.gears) / np.where(self.gears, np.sinc(turns / (2 * np.pi)), 1)
        return np.column_stack(
            [stretch * dot(facing, steps), stretch * cross(facing, steps), turns]
        )

    @cached_property
    def sizes(self) -> Array:
        return norm(self.twists[:, :2])

    @property
    def length(self) -> float:
        return float(self.sizes.sum())

    @cached_property
    def bendings(self) -> Array:
        """(n,) each piece's integral of curvature squared; zero for a spin."""
        return (self.gears != 0) * self.twists[:, 2] ** 2 / np.maximum(self.sizes, 1e-9)

    @property
    def is_fine(self) -> bool:
        """Whether it is in one gear, and its poses about as close as those of an exported curve."""
        is_short = self.sizes.max() <= 2 * MAX_SEGMENT * self.length
        return bool(
            is_short and (self.gears == 1).all() and abs(self.twists[:, 2]).max() <= MAX_TURN
        )

    @property
    def cusps(self) -> int:
        return int(np.count_nonzero(np.diff(self.gears[self.gears != 0])))

    def cut(self, parts: Array) -> "ArcPath":
        """The same motion, with each piece in its (n,) number of equal `parts`, rounded up."""
        counts = np.maximum(np.ceil(parts - 1e-9), 1).astype(int)
        firsts = np.append(0, np.cumsum(counts))
        piece, part = ragged_range(counts)
        shares = part / counts[piece]
        ahead, aside, turn = (shares[:, None] * self.twists[piece]).T
        knots = self.knots[piece]
        chord = np.sinc(turn / (2 * np.pi))[:, None] * direction(knots[:, 2] + turn / 2)
        knots[:, :2] += ahead[:, None] * chord + aside[:, None] * left_of(chord)
        knots[:, 2] += turn
        return ArcPath(np.vstack([knots, self.knots[-1]]), self.gears[piece], firsts[self.stops])

    def without(self, dropped: np.ndarray) -> "ArcPath":
        """The path without the (n + 1,) marked knots. A piece takes its longest part's gear."""
        place = np.cumsum(~dropped) - 1
        order = np.lexsort([self.sizes, place[:-1]])
        longest = order[np.append(np.diff(place[:-1]) > 0, True)]
        return ArcPath(self.knots[~dropped], self.gears[longest], place[self.stops])

    def without_short_runs(self, shortest: float) -> "ArcPath":
        """The path with each run in one gear that is under this length merged into its neighbour.

        The result may slip a little. It is this very path if there is no such stretch.
        """
        run = np.append(0, np.cumsum(np.diff(self.gears) != 0))
        is_short = (np.bincount(run, self.sizes) < shortest)[run] & (self.gears != 0)
        # It takes a piece of the next stretch with it or, at the end, of the one before.
        dropped = np.append(False, is_short)
        dropped[:-1] |= is_short & (run == run[-1])
        dropped[self.stops] = False
        fewer = self.without(dropped) if dropped.any() else self
        return fewer if fewer.cusps < self.cusps else self

    def surveyed(
        self, model: CollisionModel, within: Array | None = None
    ) -> tuple[np.ndarray, Array]:
        """Which pieces are free and, if all are, their contacts `within` (n,) gaps."""
        within = np.empty(0) if within is None else within
        free = np.empty(len(self.gears), dtype=bool)
        contacts = np.zeros((len(within), SLOTS * len(model.body), 5))
        contacts[..., 0] = within[:, None]
        compiled(survey, is_bare=True)(model, self.knots, self.twists, within, free, contacts)
        return free, contacts

    def chords(self, pad: float) -> tuple[np.ndarray, Array, Array]:
        """Chords as fine as exported ones: each one's piece, its ends' shares of it, all points."""
        counts = np.maximum(np.ceil(self._chord_counts(pad) * np.abs(self.gears)), 1)
        piece, part = ragged_range(counts.astype(int))
        shares = (part[:, None] + (0, 1)) / counts[piece, None]
        return piece, shares, self.cut(counts).knots[:, :2]

    def is_lawful(self, query: PoseQuery) -> bool:
        """Whether it keeps to the one-way lanes, with some of their allowance to spare."""
        return not query.lanes.strict or query.lanes.admit(self.poses(query).points, 0.7)

    def poses(self, query: PoseQuery) -> Poses:
        """The path as it is exported: in the world, with chords that stay within the pad."""
        path = self._without_slivers()
        is_fine = query.motion.may_slide and path.is_fine  # then its pieces are chords already
        path = path if is_fine else path._without_seams(query.is_curve)
        if np.abs(path.twists).sum() < SLIVER:
            return Poses.standing(query.origin, wrapped(path.knots[0, 2]), query.is_curve)
        turns, sizes = np.abs(path.twists[:, 2]), path.sizes
        counts = path._chord_counts(query.pad)
        if query.is_curve and path.length:
            counts = np.maximum(counts, sizes / (0.98 * MAX_SEGMENT * path.length))
        counts *= query.is_curve and not is_fine  # a polyline's straights stay whole
        path = path.cut(np.where(path.gears == 0, turns / WIDEST_SPIN, counts))
        points = query.in_world(path.knots[:, :2])
        # Stops are as typed, and the point of a spin repeats to the last digit.
        place = np.append(0, np.cumsum(path.gears != 0))
        distinct = points[np.append(True, path.gears != 0)]
        distinct[place[path.stops]] = query.scenario.stops
        headings = -((np.pi - path.knots[:, 2]) % (2 * np.pi) - np.pi) + 0.0
        return Poses(distinct[place], headings, path.gears, query.is_curve)

    def _chord_counts(self, pad: float) -> Array:
        """(n,) how many chords each piece needs, to turn little at each and stay within `pad`."""
        turns = np.abs(self.twists[:, 2])
        return np.maximum(turns / (0.95 * MAX_TURN), np.sqrt(turns * self.sizes / (6 * pad)))

    def _without_slivers(self) -> "ArcPath":
        """The path without pieces that are only rounding. One stays if there is no other."""
        is_real = np.abs(self.twists).sum(axis=1) >= SLIVER
        is_real[0] |= not is_real.any()
        kept = np.append(True, is_real)
        return ArcPath(self.knots[kept], self.gears[is_real], np.cumsum(kept)[self.stops] - 1)

    def _without_seams(self, is_curve: bool) -> "ArcPath":
        """The path with each run of spins, or of straights, as one piece."""
        straight = SLIVER / 10 if is_curve else UNSOLVED
        is_even = (self.gears == 0) | (np.abs(self.twists[:, 2]) < straight)
        seams = np.zeros(len(self.knots), dtype=bool)
        seams[1:-1] = is_even[:-1] & is_even[1:] & (np.diff(self.gears) == 0)
        sideways = np.sign(self.twists[:, 1]) * (np.abs(self.twists[:, 1]) > 0.5 * self.sizes)
        seams[1:-1] &= np.diff(sideways) == 0
        seams[self.stops] = False
        return self.without(seams)
