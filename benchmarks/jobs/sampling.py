"""OMPL's BIT*, with exact collision checks of points and segments."""

from typing import Any

import shapely
from ompl import base, geometric, util

import worlds
from benchmarks.harness import clock
from worlds.space.obstacles import Obstacles


def bitstar(file: str, query: list, good_enough: float, limit: float, seed: int) -> dict[str, Any]:
    """Plan until the path is no longer than `good_enough`. Reading the map is not timed."""
    util.setLogLevel(util.LOG_NONE)
    util.RNG.setSeed(seed)
    world = worlds.load_world(file)
    free = Obstacles(world).open_space
    space, bounds = base.RealVectorStateSpace(2), base.RealVectorBounds(2)
    for axis in range(2):
        bounds.setLow(axis, world.bounds[axis])
        bounds.setHigh(axis, world.bounds[axis + 2])
    space.setBounds(bounds)
    information = base.SpaceInformation(space)

    class Segments(base.MotionValidator):
        def checkMotion(self, a: Any, b: Any) -> bool:
            return bool(free.covers(shapely.linestrings([(a[0], a[1]), (b[0], b[1])])))

    segments = Segments(information)
    information.setStateValidityChecker(lambda s: bool(shapely.intersects_xy(free, s[0], s[1])))
    information.setMotionValidator(segments)
    information.setup()
    ends = [space.allocState(), space.allocState()]
    for state, point in zip(ends, query, strict=True):
        state[0], state[1] = point
    problem = base.ProblemDefinition(information)
    problem.setStartAndGoalStates(*ends)
    objective = base.PathLengthOptimizationObjective(information)
    objective.setCostThreshold(base.Cost(good_enough))
    problem.setOptimizationObjective(objective)
    search = geometric.BITstar(information)
    search.setProblemDefinition(problem)
    search.setup()
    began = clock()
    search.solve(base.timedPlannerTerminationCondition(limit))
    seconds = clock() - began
    states = problem.getSolutionPath().getStates() if problem.hasExactSolution() else []
    return {"seconds": seconds, "paths": [[[state[0], state[1]] for state in states]]}
