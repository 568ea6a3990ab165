"""Making a manoeuvre short and smooth, by sequential quadratic programming over its poses.

Every pose may move, a cusp like any other; only the gears stay. Each piece must run along its mean
heading, keep the turning radius, and stay off what it comes near. Those are linearised, and a step
is taken only as far as the exact sweep stays free, so a path is never inside an obstacle.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.kernels.sweep import CollisionModel
from planner.manoeuvres.pricing import CostProfile
from planner.manoeuvres.program import SHORTEST_PIECE, Model, Program
from planner.manoeuvres.query import PoseQuery
from worlds.robots.poses import SPIN_RADIUS
from worlds.world import Array

Squares = list[tuple[Array, Array]]

PIECES = 40  # about how many a path is cut into, and more where it turns
WIDEST_PIECE = 0.25  # radians
STEP_SHARES = (1.0, 0.5, 0.2)
SETTLED = 2e-4  # the share of its cost that a step must save for another to follow
MENDING_STEPS = 4
TAUT = 1e-4  # a rate for roughness that always counts, or a path would be free to wiggle
SLIP = 2e-3  # radians; a piece that slips less is sound
TIGHTNESS = 1.0003  # as is one within this multiple of the curvature that the search allows


@dataclass(frozen=True, eq=False)
class Smoother:
    """Minimises a profile's price, within one collision model's window."""

    query: PoseQuery
    model: CollisionModel
    profile: CostProfile
    in_time: Callable[[], bool]

    program: ClassVar[type[Program]] = Program

    @property
    def radius(self) -> float:
        """The least turning radius; zero if every piece that moves is straight."""
        return self.query.motion.steering(self.query.unit).radius

    def smoothed(self, path: ArcPath, steps: int) -> ArcPath:
        """The last sound path of so many steps downhill, or `path` itself."""
        if path.length < 10 * SHORTEST_PIECE:
            return path
        sound = path
        path = self._remeshed(path)
        widest = min(max(0.15, path.length / 50), self.model.stride / 3)
        trust = np.full(len(path.knots), widest)
        moved = trust / 2
        free, contacts = path.surveyed(self.model, _within(trust))
        if not free.all():
            return sound
        is_settled, mending = False, 0
        for step in range(steps + MENDING_STEPS):
            mending += is_settled or step >= steps
            if mending > MENDING_STEPS or not self.in_time() or (mending and sound is path):
                break
            program = self.program(self.query, self.model, path, self.radius)
            model = self._expansion(program)
            if mending:  # the least change that makes it sound
                model = model._replace(gradient=0 * model.gradient)
            change = program.solve(model, contacts, trust, moved)
            if change is None:
                trust = trust / 2
                continue
            size = np.abs(change * (1, 1, max(self.model.reach, 0.3))).max(axis=1)
            # Trust follows the steps, since the contacts within its reach are most of the work.
            foreseen = np.minimum(3 * size + 0.1, widest)
            was_hit = np.zeros(len(trust), dtype=bool)
            for share in STEP_SHARES:
                trial = ArcPath(path.knots + share * change, path.gears, path.stops)
                free, found = trial.surveyed(self.model, _within(foreseen))
                free[0] &= self._can_turn(path.knots[0], trial.knots[0])
                if free.all():
                    break
                beside = np.convolve(~free, np.ones(4))[1:-1] > 0
                was_hit |= beside
                trust = np.where(beside, np.minimum(0.6 * trust, share * size + 1e-3), trust)
            else:
                continue
            gain = model.value - self._value(trial, model.price)
            if (
                gain
                < 0.3 * share * -(model.gradient * np.hstack([change[:-1], change[1:]])).sum() / 2
            ):
                widest *= 0.6
            is_settled |= (
                share == 1 and abs(gain) < SETTLED * model.value and size.max() < 0.03 + widest / 4
            )
            path, contacts, moved = trial, found, share * size
            trust = np.minimum(np.where(was_hit, trust, 2 * trust), np.minimum(foreseen, widest))
            if self._is_sound(path):
                sound = path
        return sound

    def _can_turn(self, free_pose: Array, pose: Array) -> bool:
        """A sweep must begin at a free pose, so a start's new heading is swept to from its old."""
        if self.query.headings[0] is not None:
            return True
        spin = ArcPath(np.array([free_pose, pose]), np.zeros(1, dtype=int), np.array([0, 1]))
        return bool(spin.surveyed(self.model)[0].all())

    def _is_sound(self, path: ArcPath) -> bool:
        moves = path.gears != 0
        ahead, aside, turn = path.twists[moves].T
        ahead = ahead * path.gears[moves]
        return bool(
            (np.abs(aside) <= SLIP * ahead).all()
            and (np.abs(turn) * self.radius <= TIGHTNESS * ahead).all()
            and path.is_lawful(self.query)
        )

    def _remeshed(self, path: ArcPath) -> ArcPath:
        """With long pieces cut, and those that have shrunk to nothing merged if that is free."""
        moves, is_tiny = path.gears != 0, path.sizes < 3 * SHORTEST_PIECE
        dropped = np.zeros(len(path.knots), dtype=bool)
        dropped[1:-1] = moves[:-1] & moves[1:] & is_tiny[:-1] & (self.radius > 0)
        dropped[-2] |= len(moves) > 1 and moves[-2:].all() and is_tiny[-1] and self.radius > 0
        dropped[path.stops] = False
        if dropped.any() and (merged := path.without(dropped)).surveyed(self.model)[0].all():
            path = merged
        longest = max(min(path.length / PIECES, 2 * self.model.stride), 0.1)
        by_turn = np.abs(path.twists[:, 2]) / WIDEST_PIECE
        return path.cut(np.maximum(path.sizes / longest / 1.3, by_turn))

    def _roughness(self, path: ArcPath) -> tuple[Array, Array]:
        """Each piece's bending, and what a radian counts for if it is a spin."""
        moves = path.gears != 0
        bending = path.bendings
        if not self.query.is_curve:
            return bending, 1.0 * ~moves
        done = np.cumsum(moves)
        return bending, (~moves & (done > 0) & (done < done[-1])) / (SPIN_RADIUS * path.length)

    def _rates(self, path: ArcPath, tail: Array | float = 0.0, head: Array | float = 0.0) -> Array:
        """The extra cost of a unit of length along each piece, with its ends moved so far."""
        return self.profile.rates(self.query, path.knots[:-1, :2] + tail, path.knots[1:, :2] + head)

    def _gear_rates(self, path: ArcPath) -> Array:
        return np.where(path.gears < 0, self.profile.costs.reverse_cost, 1.0)

    def _spin_rates(self, path: ArcPath, price: float) -> Array:
        """What each piece is charged for a radian if it is a spin, for its roughness and time."""
        return price * self._roughness(path)[1] + self.profile.costs.turn_time * (path.gears == 0)

    def _value(self, path: ArcPath, price: float) -> float:
        driving = path.sizes @ (self._gear_rates(path) + self._rates(path))
        spinning = self._spin_rates(path, price) @ np.abs(path.twists[:, 2])
        return float(driving + spinning + price * path.bendings.sum())

    def _expansion(self, program: Program) -> Model:
        """The cost to second order, in the two poses of each piece."""
        path = program.path
        turns, sizes = path.twists[:, 2], np.maximum(path.sizes, SHORTEST_PIECE)
        moves, rates = path.gears != 0, self._rates(path)
        per_length = self._gear_rates(path) + rates
        bending, spins = self._roughness(path)
        # As in the recommendation, less than a radian of turn is as good as straight.
        floor = 1 / path.length if self.query.is_curve else 1.0
        roughness = float(bending.sum() + spins @ np.abs(turns)) + floor
        cost = float(path.sizes @ per_length)
        price = self.profile.roughness_price(cost, roughness) + TAUT * cost / roughness
        spins = self._spin_rates(path, price)

        curvature = moves * turns / sizes
        softened = np.hypot(turns, 0.02)  # a spin's cost has a kink at no turn
        by_size = moves * per_length - price * curvature**2
        by_turn = moves * sizes * turns / 12 + 2 * price * curvature + spins * turns / softened
        gradient = by_size[:, None] * program.stretch + by_turn[:, None] * program.turn
        squares = [
            (moves * per_length / sizes, program.sway),
            (moves * 2 * price / sizes, program.turn - curvature[:, None] * program.stretch),
            (moves * sizes / 12 + spins / softened + 1e-4, program.turn),
            (moves * 0.05 / sizes, program.stretch),  # or poses would slide along the path
        ]
        return self._model(path, float(price), gradient, squares, rates)

    def _model(
        self, path: ArcPath, price: float, gradient: Array, squares: Squares, rates: Array
    ) -> Model:
        """Of the (n, 6) gradient, the weighted squares of (n, 6) rows, and the terrain's slopes."""
        sizes, moves = np.maximum(path.sizes, SHORTEST_PIECE)[:, None], []
        for axis in np.eye(2) if self.profile.has_terrain else ():
            # Differences over a piece's length see a zone's border as a slope.
            moves.append((np.clip(sizes / 2, 0.1, None), axis, axis))
            # The cost of the wrong way also changes as a piece is turned.
            moves += [(0.05 * sizes, -axis, axis)] * bool(self.profile.cost_weight)
        for width, tail, head in moves:
            ahead, behind = (self._rates(path, k * width * tail, k * width * head) for k in (1, -1))
            shift = np.tile(np.concatenate([tail, [0], head, [0]]) / 2, (len(sizes), 1))
            gradient += (path.sizes * (ahead - behind))[:, None] / (2 * width) * shift
            bowl = np.abs(ahead + behind - 2 * rates)
            bowl += np.abs(ahead - behind) / 2 * (tail is head)
            squares.append((path.sizes * bowl / width[:, 0] ** 2, shift))
        hessian = sum(w[:, None, None] * row[:, :, None] * row[:, None] for w, row in squares)
        return Model(self._value(path, price), price, gradient, np.asarray(hessian))


def _within(trust: Array) -> Array:
    """The gap that each piece could close in one step."""
    return 2 * np.maximum(trust[:-1], trust[1:])
