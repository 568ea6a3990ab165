"""Which steps fill the pool, chosen once for a plan, and the loop that runs them."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.manoeuvres.course import needs_poses
from planner.objectives.registry import is_geometric, is_mapped, kind, names_of
from planner.planning import thinning
from planner.planning.checks import check_polyline_limits, check_posed_settings, refusal
from planner.planning.prepared import CLEARANCE_LEVELS, PreparedMap
from planner.planning.search import Search, Step
from planner.planning.setbacks import LIBRARY_ERRORS, setback
from planner.planning.settings import EXACT, Settings
from planner.planning.steps import (
    explore,
    knee,
    long_courses,
    manoeuvring,
    optimize,
    polish,
    quickest,
    refine,
    seeds,
    taut,
)
from planner.planning.task import Task
from worlds.errors import warn
from worlds.scenario import Scenario

# Each step has a rough share of the work, which divides the time limit and moves the progress bar.
Steps = dict[Step, float]
CURVES: Steps = {
    taut.stand_still: 0.0,
    taut.straight_curve: 0.0,
    polish.polish_shortest: 0.1,
    optimize.optimize_curves: 0.35,
    polish.polish_routes: 0.45,
    polish.polish_optimized: 0.05,
    polish.polish_arcs: 0.05,
}
POLYLINES: Steps = {
    taut.stand_still: 0.0,
    taut.shortest_polyline: 0.0,
    taut.taut_polylines: 0.1,
    optimize.optimize_polylines: 0.9,
}
# For one path, the optimizer is left out. Only if the knee is not found is a front traced.
ONE_CURVE: Steps = {
    taut.stand_still: 0.0,
    taut.straight_curve: 0.0,
    polish.polish_shortest: 0.2,
    polish.polish_routes: 0.7,
    polish.polish_arcs: 0.1,
}
KNEE: Steps = {taut.stand_still: 0.0, taut.straight_curve: 0.0, knee.polish_knee: 1.0} | ONE_CURVE
ONE_POLYLINE: Steps = {taut.stand_still: 0.0, taut.shortest_polyline: 0.0, taut.taut_polylines: 1.0}
EXPLORER_ALONE: Steps = {
    taut.stand_still: 0.0,
    explore.explore_alone: 0.9,
    refine.follow_explored: 0.1,
}
POSED_CURVES: Steps = {
    long_courses.follow_curves: 0.2,
    long_courses.follow_knee: 0.05,
    manoeuvring.manoeuvre: 0.7,
    manoeuvring.widen: 0.3,
}
POSED_POLYLINES: Steps = POSED_CURVES | {manoeuvring.follow_taut: 0.05}
DISC_GEOMETRY = {*CURVES, *POLYLINES, taut.first_polyline}  # what those two stand in for
OPTIMIZER_ALONE: Steps = {taut.stand_still: 0.0, optimize.optimize_alone: 1.0}
EXACT_FRONT: Steps = {taut.exact_front: 1.0}
ROOM_TO_WIDEN = 1.04  # stops that are nearer an obstacle than this many clearances leave none


class Pipeline(NamedTuple):
    """The steps, whether they give curves or polylines, and how their front is thinned."""

    steps: Steps
    is_curve: bool
    thinning: thinning.Thinning


def choose(scenario: Scenario, settings: Settings) -> Pipeline:
    """The pipeline for a scenario. Raises `InputError` where the two do not go together."""
    is_curve = scenario.smoothness == "bending"
    check_polyline_limits(scenario, settings.algorithm == EXACT)
    if needs_poses(scenario):
        return _posed(scenario, settings, is_curve)
    if not is_geometric(scenario):
        return _guided(scenario, settings, is_curve)
    if settings.algorithm == EXACT:
        return Pipeline(EXACT_FRONT, False, thinning.WHOLE)
    if settings.raw:
        return Pipeline(OPTIMIZER_ALONE, is_curve, thinning.WHOLE)
    if scenario.max_paths == 1 and scenario.encoding == "route":
        return _for_one_path(scenario, settings, is_curve)
    if is_curve:
        return Pipeline(CURVES, True, thinning.CURVES)
    return Pipeline(POLYLINES, False, thinning.POLYLINES)


def _for_one_path(scenario: Scenario, settings: Settings, is_curve: bool) -> Pipeline:
    if not is_curve:
        return Pipeline(ONE_POLYLINE, False, thinning.POLYLINES)
    is_knee = settings.prefer == "knee" and set(names_of(scenario)) == {"length", "smoothness"}
    return Pipeline(KNEE if is_knee else ONE_CURVE, True, thinning.CURVES)


def _posed(scenario: Scenario, settings: Settings, is_curve: bool) -> Pipeline:
    """For paths with headings. Other objectives' steps find guides, which the robot follows."""
    check_posed_settings(scenario, settings.algorithm == EXACT)
    steps = POSED_CURVES if is_curve else POSED_POLYLINES
    if is_geometric(scenario) and not settings.raw:
        return Pipeline(steps, is_curve, thinning.CURVES if is_curve else thinning.POLYLINES)
    guided = _guided(scenario, settings, is_curve)
    own = {} if settings.raw else steps | {manoeuvring.manoeuvre_at_cost: 0.2}
    for_disc = {step: work for step, work in guided.steps.items() if step not in DISC_GEOMETRY}
    return guided._replace(steps={**own, manoeuvring.guide_by_disc: 0.0, **for_disc})


def _guided(scenario: Scenario, settings: Settings, is_curve: bool) -> Pipeline:
    if settings.algorithm == EXACT:
        raise refusal(
            scenario,
            "minimize: --algorithm exact knows only length and smoothness. Choose an optimizer.",
        )
    if settings.raw:
        return Pipeline(EXPLORER_ALONE, is_curve, thinning.WHOLE)
    names, is_for_one = scenario.minimize, scenario.max_paths == 1
    wants_routes = "smoothness" in names or scenario.robot.min_turn_radius > 0
    # (step, share, whether it is needed). Geometry's own paths are the short, smooth end.
    rows: list[tuple[Step, float, bool]] = [
        (taut.stand_still, 0.0, True),
        (polish.polish_shortest if is_curve else taut.first_polyline, 0.05, True),
        (seeds.seed_coarsely if is_for_one else seeds.seed, 0.15, True),
        (
            quickest.quickest_curves if is_curve else quickest.quickest_polylines,
            0.3,
            "time" in names,
        ),
        (explore.explore, 0.4, not (is_for_one and all(map(is_mapped, names)))),
        (seeds.learn, 0.1, not all(map(is_mapped, names))),
        (refine.follow_explored, 0.05, True),
        (refine.refine, 0.3, True),
        (polish.polish_routes if is_curve else taut.taut_polylines, 0.1, wants_routes),
        (polish.polish_arcs, 0.05, is_curve),
    ]
    steps = {step: share for step, share, is_needed in rows if is_needed}
    if is_for_one and is_curve and not wants_routes and _has_plain_knee(scenario, settings):
        steps = {taut.stand_still: 0.0, seeds.seed_coarsely: 0.0, refine.refine_knee: 0.3} | steps
    return Pipeline(steps, is_curve, thinning.ANY)


def _has_plain_knee(scenario: Scenario, settings: Settings) -> bool:
    """Whether the path to recommend is that of one weighting, which routes alone can tell."""
    others = set(names_of(scenario)) - {"length"}
    is_plain = "length" in names_of(scenario) and all(kind(name).is_integral for name in others)
    return is_plain and settings.prefer == "knee"


def run(steps: Steps, search: Search, prepared: PreparedMap) -> None:
    """Take the steps; with clearance as an objective, again with the obstacles grown further."""
    budget, total = search.budget, sum(steps.values())
    rounds = 1 + CLEARANCE_LEVELS * _can_widen(search, prepared)
    for done, task in enumerate(_tasks(search, prepared, rounds)):
        share = -(-budget.left // (rounds - done))
        own = search.on(task, share)
        own.pool.forget_rivals()
        for step, work in steps.items():
            if own.is_finished or own.may_stop():
                break
            budget.begin(work / total / rounds or 1e-9)
            try:
                step(own)
            except LIBRARY_ERRORS as error:
                budget.cut_short = setback(error, "One step of the search")
                warn(f"{budget.cut_short} What the other steps find is kept.")


def _can_widen(search: Search, prepared: PreparedMap) -> bool:
    scenario = search.objectives.scenario
    if needs_poses(scenario):  # its own step does that
        return False
    if not scenario.maximize_clearance or (widest := prepared.widest(scenario)) is None:
        return False
    if widest <= ROOM_TO_WIDEN * scenario.robot.clearance:
        warn(
            "a stop lies against an obstacle, so no path can have more clearance. "
            "Move it away, or give --margin with --snap."
        )
        return False
    return True


def _tasks(search: Search, prepared: PreparedMap, rounds: int) -> Iterator[Task]:
    yield search.task
    if rounds > 1:
        in_time = search.budget.in_time
        yield from (t for t in prepared.wider_tasks(search.task.scenario, in_time) if in_time())
