"""Finding the quickest curve along one route, among the many local optima that travel time has."""

from collections.abc import Callable, Iterator

from planner.smoothing.constraints import Constraints
from planner.smoothing.merit import LengthAndBending, Merit, WeightedSum
from planner.smoothing.spline import Spline
from planner.smoothing.sqp import optimize_curve
from planner.smoothing.travel_time import TravelTime, lifts
from worlds.robots.robot import Robot
from worlds.terrain import Terrain

STEPS, MOST_LIFTS = 30, 4
# Bends, as shares of the length. A tight one has short spans and moves slowly, so they start wide.
STIFF_BENDS = (0.05, 0.015)
STIFF_WEIGHT, STIFF_STEPS = 0.3, 8  # what stiffness counts beside the time, and for how long


def quickest_near(
    constraints: Constraints,
    first: Spline,
    merit: Merit,
    robot: Robot,
    terrain: Terrain,
    in_time: Callable[[], bool],
) -> Iterator[Spline]:
    """Two local optima of a merit that is mostly travel time, counted as a length.

    The second starts from a stiff curve, which finds the wide corners but may stray into a slow
    area.
    """
    time = TravelTime(robot, terrain)
    yield _clear_of_slow_areas(constraints, first, merit, time, in_time)
    curve = first
    for share in STIFF_BENDS:
        if not in_time():
            return
        stiffness = LengthAndBending((share * first.length) ** 2 / 2)
        stiff = WeightedSum((1.0, merit), (STIFF_WEIGHT, stiffness))
        curve = optimize_curve(constraints, curve, stiff, STIFF_STEPS)
    yield _clear_of_slow_areas(constraints, curve, merit, time, in_time)


def _clear_of_slow_areas(
    constraints: Constraints,
    curve: Spline,
    merit: Merit,
    time: TravelTime,
    in_time: Callable[[], bool],
) -> Spline:
    """Optimized, and again each time that it can be lifted off a slow area which it clips.

    Small steps cannot see that gain: the robot brakes for the least part of a slow area.
    """
    curve = optimize_curve(constraints, curve, merit, STEPS)
    for _ in range(MOST_LIFTS):
        if not (time.terrain.has_speed_limits and in_time()):
            break
        lifted = [constraints.pinned(curve.knots, each.control) for each in lifts(curve, time)]
        if (free := next(filter(constraints.holds, sorted(lifted, key=merit)), None)) is None:
            break
        better = optimize_curve(constraints, free, merit, STEPS)
        if merit(better) >= merit(curve) or not constraints.can_turn(better):
            break
        curve = better
    return curve
