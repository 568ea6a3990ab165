"""The SE(2) planner: paths of poses, by a search or by connecting a curve to the end poses."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.collision import collision_model
from planner.manoeuvres.deviation import deviation_cost
from planner.manoeuvres.end_poses import connected
from planner.manoeuvres.legs import leg_costs, through_stops
from planner.manoeuvres.pricing import CostProfile
from planner.manoeuvres.query import PoseQuery, Stuck
from planner.manoeuvres.search import SearchBudget, Searcher
from planner.manoeuvres.smoother import Smoother
from worlds.robots.poses import Poses
from worlds.robots.steering import wrapped
from worlds.world import Array

NEARBY = SearchBudget(step=0.25, greed=1.2, poses=12_000, patience=5_000)
FOLLOWING = SearchBudget(step=0.25, greed=1.3, poses=10_000, patience=1_000)
COARSE = SearchBudget(step=0.5, greed=1.2, poses=300_000, patience=10_000, levels=0)
FINE = SearchBudget(step=0.15, greed=2.5, poses=200_000, patience=2_000, depth=4)
DETOUR = 0.4  # the share of the route's length by which the first search may stray from it
BAND = 0.5  # of that, the share by which a way may be longer and still have a heuristic
WIDENING = 4  # of the window, from one coarse search to the next
FINER = 2.5  # the last search's cells
CRAMPED_STOP = 0.1  # what it charges for a cusp or a spin: many of them may be the only way
CLEAR = 1.025  # times the cost in open space
SHORT_RUN = 0.1  # units; a change of gear for less than this is tried without


@dataclass(frozen=True, eq=False)
class Manoeuvre:
    """A free path, with the searcher whose window it lies in."""

    path: ArcPath
    searcher: Searcher

    def shortened(self, profile: CostProfile) -> "Manoeuvre":
        return replace(self, path=self.searcher.shortened(self.path, profile))

    def rounded(self, profile: CostProfile) -> "Manoeuvre":
        return replace(self, path=self.searcher.rounded(self.path, profile))


class PosePlanner:
    """Finds manoeuvres for one query. None of them is verified.

    Attributes:
        stuck: Where the last search ended that found nothing.
    """

    def __init__(self, query: PoseQuery, in_time: Callable[[], bool]) -> None:
        self.query, self._in_time = query, in_time
        self.stuck: Stuck | None = None

    def search(self, profile: CostProfile, insist: bool = True) -> Manoeuvre | None:
        """A cheap path, near the query's route if there is one there.

        Otherwise, and if it is to `insist`, ever wider windows are searched coarsely until the
        whole map has been. Last comes a fine search, for places that leave hardly any room.
        """
        found = self._search(self._nearby, profile, NEARBY)
        if found or not insist or self._is_hopeless:
            return found
        for searcher in self._widening():
            if found := self._search(searcher, profile, COARSE):
                return found
        if self._is_hopeless:
            return None
        spin = min(profile.costs.spin_cost, CRAMPED_STOP)
        cramped = profile.but(cusp_cost=CRAMPED_STOP, turn_cost=0.0, spin_cost=spin)
        found = self._search(self._searcher(self.query, inf, FINER), cramped, FINE)
        return found and found.shortened(profile)

    def search_along(self, reference: Array, profile: CostProfile) -> Manoeuvre | None:
        """A path that keeps near a (k, 2) polyline through the stops, where it can."""
        if not self._in_time():
            return None
        searcher = self._searcher(self.query.along(reference), 0.05)
        found = self._search(searcher, self.keeping_to(reference, profile), FOLLOWING)
        return found and replace(found, searcher=searcher.at_cost(profile))

    def keeping_to(self, reference: Array, profile: CostProfile) -> CostProfile:
        """The profile with a cost for straying from a (k, 2) polyline, in place of its own."""
        return replace(profile, cost_at=deviation_cost(reference, self.query.unit))

    def connect(self, curve: Array, profile: CostProfile) -> Manoeuvre | None:
        """A (k, 2) curve from the start to the goal, with its ends joined to their headings."""
        path = connected(self.query, self._nearby.model, profile, curve)
        return None if path is None else Manoeuvre(path, self._nearby)

    def has_clear_ends(self, curve: Array, profile: CostProfile) -> bool:
        """Whether joining a (k, 2) curve to the headings costs no more than in open space.

        A search has then nothing to gain.
        """
        query = self.query
        plain = replace(profile, roughness_rate=0.0, roughness_weight=0.0).but(turn_cost=0.0)
        if (joined := self.connect(curve, plain)) is None:
            return False
        line = Poses(curve)
        ends = [
            np.array(
                [0.0 if heading is None or query.spins_at_ends else heading - line.facing[end]]
            )
            for end, heading in ((0, query.headings[0]), (-1, query.headings[-1]))
        ]
        least = float(leg_costs(plain.costs, float(line.length) / query.unit, *ends)[0, 0])
        if query.spins_at_ends:
            turns = [
                wrapped(h - line.facing[end])
                for end in (0, -1)
                if (h := query.headings[end]) is not None
            ]
            least += sum(
                plain.costs.turn_time * (abs(turn) - np.sin(min(abs(turn), np.pi / 2)))
                for turn in turns
            )
        local = query.local(curve)
        least += float(line.sizes @ plain.rates(query, local[:-1], local[1:])) / query.unit
        return (
            plain.but(spin_cost=0.0, lateral_time=0.0).cost_of(query, joined.path) <= CLEAR * least
        )

    def smoothed(self, manoeuvre: Manoeuvre, profile: CostProfile, steps: int) -> Manoeuvre:
        """A locally better path, after at most so many steps, with no needless change of gear."""
        kind = Smoother
        if profile.costs.slide_cost:
            from planner.manoeuvres.holonomic import HolonomicSmoother  # loads SciPy's splines

            kind = HolonomicSmoother
        smoother = kind(self.query, manoeuvre.searcher.model, profile, self._in_time)
        path = smoother.smoothed(manoeuvre.path, steps)
        if path.cusps and (fewer := path.without_short_runs(SHORT_RUN)) is not path:
            mended = smoother.smoothed(fewer, steps // 2)
            path = path if mended is fewer else mended
        return replace(manoeuvre, path=path)

    @property
    def _is_hopeless(self) -> bool:
        """Whether to give up: time is out, or a forward-only robot is stuck at a stop."""
        motion, is_at_stop = self.query.motion, self.stuck and self.stuck.stop is not None
        return not self._in_time() or bool(
            is_at_stop and not (motion.may_reverse or motion.may_spin)
        )

    @cached_property
    def _nearby(self) -> Searcher:
        return self._searcher(self.query, DETOUR)

    def _widening(self) -> Iterator[Searcher]:
        size = np.ptp(self.query.bounds, axis=0).max()
        room = self._room_to_turn + DETOUR * self.query.length
        while self._in_time():
            room *= WIDENING
            yield self._searcher(self.query, room / self.query.length if room < size else inf)
            if room >= size:
                return

    @property
    def _room_to_turn(self) -> float:
        return 4 + 4 * self.query.motion.turn_radius / self.query.unit

    def _searcher(self, query: PoseQuery, detour: float, fineness: float = 1.0) -> Searcher:
        """A searcher round the route, with room to turn and for this share of it as a detour."""
        room = self._room_to_turn + detour * query.length
        window = np.array([query.route.min(axis=0) - room, query.route.max(axis=0) + room])
        slack = BAND * detour, 2 * self._room_to_turn
        return Searcher(query, collision_model(query, window, fineness), slack, self._in_time)

    def _search(
        self, searcher: Searcher, profile: CostProfile, budget: SearchBudget
    ) -> Manoeuvre | None:
        if not (self._in_time() and all(len(each) for each in searcher.query.choices)):
            return None
        searcher = searcher.at_cost(profile)
        found = through_stops(searcher, profile, budget)
        if isinstance(found, Stuck):
            self.stuck = found
            return None
        return Manoeuvre(found, searcher).shortened(profile).shortened(profile)
