"""Steps that run the optimizer near the taut routes, or on the dissertation's lines."""

from collections.abc import Callable
from math import inf

from optimizers import Progress, Result, minimize
from planner.encodings.base import Encoding, PathProblem
from planner.objectives import registry
from planner.objectives.base import Objectives
from planner.planning.budget import OUT_OF_TIME
from planner.planning.search import Search
from planner.planning.task import Task
from planner.smoothing.spline import Spline
from worlds.world import Array


def optimize_polylines(search: Search) -> None:
    _optimize(search, search.task.lines or search.task.encodings.polylines)


def optimize_curves(search: Search) -> None:
    for curve in search.task.encodings.base_curves:
        search.pool.add(curve, "graph")
    if not search.may_stop():
        _optimize(search, search.task.lines or search.task.encodings.curves)


def optimize_alone(search: Search) -> None:
    _optimize(search, encoding_alone(search.task, search.budget.in_time))


def encoding_alone(task: Task, in_time: Callable[[], bool]) -> Encoding | None:
    """The encoding for an optimizer that no polish follows; None if no route admits a curve."""
    if task.lines is not None:
        return task.lines
    if task.scenario.smoothness == "turning":
        return task.encodings.polylines
    return task.encodings.drivable_curves(in_time)


def searched(objectives: Objectives) -> Objectives:
    """Those that the optimizer is given."""
    scenario, obstacles = objectives.scenario, objectives[0].obstacles
    known = dict(zip(objectives.names, objectives, strict=True))
    return Objectives(
        known.get(name) or registry.kind(name)(scenario, obstacles)
        for name in registry.searched(scenario)
    )


def run_optimizer(
    search: Search, problem: PathProblem, evaluations: int, initial: Array | None = None
) -> Result:
    """Run the chosen algorithm within the present stage's time, and book what it spends."""
    settings, budget = search.settings, search.budget

    def on_generation(progress: Progress) -> None:
        budget.report(progress.fraction)
        if search.callback is not None:
            search.callback(progress)

    result = minimize(
        problem.problem,
        settings.algorithm,
        evaluations=evaluations,
        time_limit=None if budget.stage_seconds == inf else budget.stage_seconds,
        seed=settings.seed,
        params=settings.params,
        initial=initial,
        callback=on_generation,
    )
    if not search.objectives.is_opaque:  # the user's function has a meter of its own
        budget.spent += result.evaluations
    if result.status != "stopped" and result.evaluations < evaluations:
        budget.cut_short = OUT_OF_TIME
    return result


def _optimize(search: Search, encoding: Encoding | None) -> None:
    """Pool the optimizer's front."""
    objectives, evaluations = searched(search.objectives), search.evaluations_left
    if encoding is None or evaluations == 0:
        return
    problem = PathProblem(encoding, objectives, len(objectives), search.task.scenario.robot)
    result = run_optimizer(search, problem, evaluations)
    for shape in problem.shapes(result.X[result.CV == 0]):
        search.pool.add(shape, "optimizer", "optimizer")
        if isinstance(shape, Spline):
            search.optimized.append(shape)
    if result.status == "interrupted":
        raise KeyboardInterrupt
