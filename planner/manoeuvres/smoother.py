"""Making a manoeuvre short and smooth, by sequential quadratic programming over its poses.

Every pose may move, a cusp like any other; only the gears stay. Each piece must run along its mean
heading, keep the turning radius, and stay off what it comes near. Those are linearised, and a step
is taken only as far as the exact sweep stays free, so a path is never inside an obstacle.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planner.manoeuvres.arc_path import ArcPath
from planner.manoeuvres.course import Cost, Course
from planner.manoeuvres.kernels.sweep import Scene
from planner.manoeuvres.program import SHORTEST_PIECE, Model, Program
from worlds.robots.poses import SPIN_RADIUS
from worlds.world import Array

PIECES = 40  # about how many a path is cut into, and more where it turns
WIDEST_PIECE = 0.25  # radians
STEP_SHARES = (1.0, 0.5, 0.2)
SETTLED = 2e-4  # the share of its cost that a step must save for another to follow
MENDING_STEPS = 4
SLIP = 2e-3  # radians; a piece that slips less is sound
TIGHTNESS = 1.0003  # as is one within this multiple of the curvature that the search allows


@dataclass(frozen=True, eq=False)
class Smoother:
    """Minimises log(length and cost) + weight * log(roughness), in one scene.

    Attributes:
        radius: The least turning radius; zero if every piece that moves is straight.
    """

    course: Course
    scene: Scene
    radius: float
    cost: Cost | None
    in_time: Callable[[], bool]

    def smoothed(self, path: ArcPath, weight: float, steps: int) -> ArcPath:
        """The last sound path of so many steps downhill, or `path` itself."""
        if path.length < 10 * SHORTEST_PIECE:
            return path
        sound = path
        path = self._remeshed(path)
        widest = min(max(0.15, path.length / 50), self.scene.stride / 3)
        trust = np.full(len(path.knots), widest)
        moved = trust / 2
        free, contacts = path.surveyed(self.scene, _within(trust))
        if not free.all():
            return sound
        is_settled, mending = False, 0
        for step in range(steps + MENDING_STEPS):
            mending += is_settled or step >= steps
            if mending > MENDING_STEPS or not self.in_time() or (mending and sound is path):
                break
            program = Program(self.course, self.scene, path, self.radius)
            model = self._model(program, weight)
            if mending:  # the least change that makes it sound
                model = model._replace(gradient=0 * model.gradient)
            change = program.solve(model, contacts, trust, moved)
            if change is None:
                trust = trust / 2
                continue
            size = np.abs(change * (1, 1, max(self.scene.reach, 0.3))).max(axis=1)
            # Trust follows the steps, since the contacts within its reach are most of the work.
            foreseen = np.minimum(3 * size + 0.1, widest)
            was_hit = np.zeros(len(trust), dtype=bool)
            for share in STEP_SHARES:
                trial = ArcPath(path.knots + share * change, path.gears, path.stops)
                free, found = trial.surveyed(self.scene, _within(foreseen))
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

    def _is_sound(self, path: ArcPath) -> bool:
        moves = path.gears != 0
        ahead, aside, turn = path.twists[moves].T
        ahead = ahead * path.gears[moves]
        return bool(
            (np.abs(aside) <= SLIP * ahead).all()
            and (np.abs(turn) * self.radius <= TIGHTNESS * ahead).all()
        )

    def _remeshed(self, path: ArcPath) -> ArcPath:
        """With long pieces cut, and those that have shrunk to nothing merged if that is free."""
        moves, is_tiny = path.gears != 0, path.sizes < 3 * SHORTEST_PIECE
        dropped = np.zeros(len(path.knots), dtype=bool)
        dropped[1:-1] = moves[:-1] & moves[1:] & is_tiny[:-1] & (self.radius > 0)
        dropped[-2] |= len(moves) > 1 and moves[-2:].all() and is_tiny[-1] and self.radius > 0
        dropped[path.stops] = False
        if dropped.any() and (merged := path.without(dropped)).surveyed(self.scene)[0].all():
            path = merged
        longest = max(min(path.length / PIECES, 2 * self.scene.stride), 0.1)
        by_turn = np.abs(path.twists[:, 2]) / WIDEST_PIECE
        return path.cut(np.maximum(path.sizes / longest / 1.3, by_turn))

    def _roughness(self, path: ArcPath) -> tuple[Array, Array]:
        """Each piece's bending, and what a radian counts for if it is a spin."""
        moves = path.gears != 0
        bending = path.bendings
        if not self.course.is_curve:
            return bending, 1.0 * ~moves
        done = np.cumsum(moves)
        return bending, (~moves & (done > 0) & (done < done[-1])) / (SPIN_RADIUS * path.length)

    def _rates(self, points: Array) -> Array:
        if self.cost is None:
            return np.zeros(len(points))
        return np.maximum(self.cost(self.course.in_world(points)), 0.0)

    def _value(self, path: ArcPath, price: float) -> float:
        bending, spins = self._roughness(path)
        rates = self._rates((path.knots[:-1, :2] + path.knots[1:, :2]) / 2)
        return float(
            path.sizes @ (1 + rates) + price * (bending.sum() + spins @ np.abs(path.twists[:, 2]))
        )

    def _model(self, program: Program, weight: float) -> Model:
        """The cost to second order, in the two poses of each piece."""
        path = program.path
        turns, sizes = path.twists[:, 2], np.maximum(path.sizes, SHORTEST_PIECE)
        middles = (path.knots[:-1, :2] + path.knots[1:, :2]) / 2
        rates, moves = self._rates(middles), path.gears != 0
        bending, spins = self._roughness(path)
        # As in the recommendation, less than a radian of turn is as good as straight.
        floor = 1 / path.length if self.course.is_curve else 1.0
        price = weight * path.sizes @ (1 + rates) / (bending.sum() + spins @ np.abs(turns) + floor)

        curvature = moves * turns / sizes
        softened = np.hypot(turns, 0.02)  # a spin's cost has a kink at no turn
        by_size = moves * (1 + rates) - price * curvature**2
        by_turn = moves * sizes * turns / 12 + price * (2 * curvature + spins * turns / softened)
        gradient = by_size[:, None] * program.stretch + by_turn[:, None] * program.turn
        squares = [
            (moves * (1 + rates) / sizes, program.sway),
            (moves * 2 * price / sizes, program.turn - curvature[:, None] * program.stretch),
            (moves * sizes / 12 + price * spins / softened + 1e-4, program.turn),
            (moves * 0.05 / sizes, program.stretch),  # or poses would slide along the path
        ]
        if self.cost is not None:
            # Differences over a piece's length see a zone's border as a slope.
            width = np.clip(sizes / 2, 0.1, None)[:, None]
            for axis in np.eye(2):
                ahead, behind = (self._rates(middles + side * width * axis) for side in (1, -1))
                shift = np.tile(np.append(axis, 0) / 2, (len(sizes), 2))
                gradient += (path.sizes * (ahead - behind))[:, None] / (2 * width) * shift
                bowl = np.abs(ahead + behind - 2 * rates) + np.abs(ahead - behind) / 2
                squares.append((path.sizes * bowl / width[:, 0] ** 2, shift))
        hessian = sum(w[:, None, None] * row[:, :, None] * row[:, None] for w, row in squares)
        return Model(self._value(path, float(price)), float(price), gradient, np.asarray(hessian))


def _within(trust: Array) -> Array:
    """The gap that each piece could close in one step."""
    return 2 * np.maximum(trust[:-1], trust[1:])
