"""The one pipeline: routes, optimizer, shape, time, verify, select.

`Pool` times each path as it is added, and verifies it when its validity first matters.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from planner.errors import Interrupted, NoPathError, NotFoundError
from planner.planning import failure
from planner.planning.budget import Budget
from planner.planning.pool import Pool
from planner.planning.queries import empty_plan
from planner.planning.query import FreeSpace, Query
from planner.planning.settings import EXACT
from planner.planning.stages.optimizer.encodings import encodes_paths
from planner.planning.stages.routes.route import Route, nondominated
from planner.planning.stages.routes.search import Routes
from planner.planning.stages.routes.survey import surveyed_routes
from planner.planning.stages.routes.taut import exact_front
from planner.planning.stages.select.front import Front
from planner.planning.stages.shape.loop import Shaping
from planner.planning.stages.shape.weightings import ROUTES, most_needed
from planner.planning.under_way import braking
from planner.planning.under_way.recommended import Search, from_rest, with_recommended
from planner.price import SHORTEST, Price, with_scales
from planner.results.plan import Plan
from worlds.robots.poses import Poses
from worlds.scenario import is_given

if TYPE_CHECKING:
    from optimizers import Progress

Callback = Callable[["Progress"], object]
# Rough shares of the work, which divide a time limit and move the progress bar.
FIRST_PATH, OPTIMIZER, FRONT = 0.15, 0.35, 0.5


class Pipeline:
    """Runs the stages for one query."""

    def __init__(self, query: Query, budget: Budget, callback: Callback | None = None) -> None:
        self._query, self._budget, self._callback = query, budget, callback
        self._pools: list[Pool] = []
        self._price = query.settings.price
        self._shaping: Shaping | None = None

    def run(self, wider: Callable[[], Sequence[FreeSpace]] = tuple) -> Plan:
        """The solved plan. Otherwise it raises, with the plan.

        `wider` gives the free spaces with more clearance, which are searched too.
        """
        query, budget = self._query, self._budget
        plan = empty_plan(query.scenario, query.settings)
        plan = replace(plan, shortest_length=query.space.shortest.length)
        if cause := failure.impossible_stop(query) or failure.lane_in_the_way(query):
            raise NotFoundError(replace(plan, seconds=budget.seconds, message=cause))
        if braking.must_crash(query):
            cause = f"No path exists: {braking.lack_of_room(query)}"
            raise NoPathError(
                replace(plan, status="no_path", seconds=budget.seconds, message=cause)
            )
        try:
            spaces = [query.space, *wider()]
            for done, space in enumerate(spaces):
                if done == 0 or budget.in_time():
                    budget.share_evaluations(len(spaces) - done)
                    self._search(replace(query, space=space) if done else query, 1 / len(spaces))
            plan = replace(plan, status="solved")
        except KeyboardInterrupt:
            plan = replace(plan, status="interrupted")
            budget.cut_short = "Interrupted: these are the best so far."
        return self._selected(plan)

    def _search(self, query: Query, share: float) -> None:
        """Fill a new pool, in this share of the whole work."""
        budget, settings = self._budget, query.settings
        self._pools.append(pool := Pool(self._query, budget))
        if settings.algorithm == EXACT:
            for points in exact_front(query, budget):
                pool.add(Poses(points, is_curve=False), "graph")
            return
        search = Search.of(query, pool, budget)
        self._shaping = self._shaping or search.shaping

        # The recommended path comes first, so that a time limit or Ctrl-C finds it there.
        budget.begin(share * (FIRST_PATH if settings.wants_front or query.hidden else 1.0))
        if settings.raw and query.space.shortest.length:
            search = from_rest(search, budget)
        else:
            search = with_recommended(search, budget)
            if not pool.candidates or _is_ideal(query, pool):
                return
        query, routes, pool, shaping = search
        is_moving = query.space.shortest.length > 0

        found: list[Route] = []
        if is_moving and _needs_optimizer(query):
            budget.begin(share * (1.0 if settings.raw else OPTIMIZER))
            found = self._optimized(query, routes, pool, shaping)
        if settings.raw:
            self._price = self._scaled(query, found)
            return

        budget.begin(share * FRONT)
        wants_front = settings.wants_front or _is_too_long(query, pool)
        if not query.is_geometric and (wants_front or query.hidden):
            found += routes.for_front
            found += surveyed_routes(query, budget, found) if is_moving else []
        if query.hidden:
            self._price = self._scaled(query, found)
            shaping.cheapest(
                self._price if settings.goal is settings.price else settings.goal, found, patience=1
            )
        if wants_front:
            shaping.front(found)

    def _optimized(self, query: Query, routes: Routes, pool: Pool, shaping: Shaping) -> list[Route]:
        """Pool the optimizer's front, and return its routes."""
        from planner.planning.stages.optimizer.run import optimize  # one path seldom needs it

        paths, found, is_interrupted = optimize(query, routes, self._budget, self._callback)
        for path in paths:
            pool.add(path, "optimizer", "optimizer")
        count = len(found) if query.settings.raw else ROUTES
        shaping.follow(found[row] for row in most_needed(query, found, count))
        if is_interrupted:
            raise KeyboardInterrupt
        return list(found)

    def _scaled(self, query: Query, routes: Sequence[Route]) -> Price:
        signs = {each.name: each.sign for each in query.objectives if not each.has_rate}
        front = [route.figures for route in nondominated(query, routes)]
        return with_scales(query.settings.price, signs, front)

    def _selected(self, plan: Plan) -> Plan:
        query, budget = self._query, self._budget
        candidates = [each for pool in self._pools for each in pool.candidates]
        front = Front(query, candidates, self._price)
        paths, recommended = front.best()
        plan = replace(plan, paths=paths, recommended=recommended, message=budget.cut_short)
        if not paths and plan.status == "solved":
            stuck = self._shaping.stuck if self._shaping else None
            message = failure.why_not_found(query, budget, candidates, stuck)
            plan = replace(plan, status="not_found", message=message)
        plan = replace(
            plan,
            optimizer_front=front.of_optimizer(paths),
            evaluations=budget.spent,
            partial=bool(budget.cut_short),
            seconds=budget.seconds,
        )
        if plan.status != "solved":
            raise Interrupted(plan) if plan.status == "interrupted" else NotFoundError(plan)
        failure.warn_of_hairpin(query, plan.best.poses)
        failure.warn_of_speeding(query, plan.best)
        return plan


def _needs_optimizer(query: Query) -> bool:
    """It runs for every front that its encodings can add to, and for any hidden objective."""
    if query.settings.raw or query.hidden or query.lines:
        return True
    return query.scenario.max_paths > 1 and (encodes_paths(query) or not query.is_geometric)


def _is_ideal(query: Query, pool: Pool) -> bool:
    """Whether one path is best by every objective: it stands still, or runs straight."""
    best, shortest = pool.best(SHORTEST), query.space.shortest.length
    if best is None or best.figures["length"] > shortest * (1 + 1e-9):
        return False
    is_straight = best.figures["smoothness"] <= query.terms["smoothness"].noise([best.path])
    return shortest == 0 or (query.is_geometric and is_straight)


def _is_too_long(query: Query, pool: Pool) -> bool:
    """Whether the one path found may be beyond a strict `max_detour`, which only a front shows."""
    best, detour = pool.best(query.settings.goal), query.scenario.max_detour
    return is_given(detour) and bool(best and best.figures["length"] > detour * query.space.length)
