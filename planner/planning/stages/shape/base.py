"""What a shaper is."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from planner.planning.pool import Pool
from planner.planning.query import Query
from planner.planning.stages.routes.route import Route
from planner.planning.stages.routes.search import Routes
from planner.planning.stages.shape.curves import CurveOptimizer
from planner.price import Price
from planner.results.plan import Origin
from worlds.robots.poses import Poses

Attempts = Iterator[tuple[Poses, Origin]]


class Shaper(ABC):
    """Makes paths of routes, for one query. It need not verify them.

    Its methods are lazy, and may look at the pool to see what their last path was worth.
    """

    def __init__(self, query: Query, pool: Pool, curves: CurveOptimizer) -> None:
        self.query, self.pool, self.curves, self.budget = query, pool, curves, curves.budget

    @abstractmethod
    def shape(self, route: Route, price: Price) -> Attempts:
        """Paths of low price along a route. The caller stops asking once it has a good one."""

    @abstractmethod
    def follow(self, route: Route) -> Attempts:
        """A path that is as like the route as it can be, and no better."""

    @abstractmethod
    def trade_off(self, routes: Routes) -> Attempts:
        """Paths that span the front of length, smoothness and cusps."""

    def as_driven(self, line: Poses, gear: int = 1) -> Poses:
        """A path of points alone, with headings if the robot's paths need them."""
        scenario, motion = self.query.scenario, self.query.motion
        if not motion.has_headings:
            return line
        stops, obstacles = np.array(scenario.stops, float), self.query.obstacles
        return motion.with_headings(line, stops, scenario.stop_headings, gear, obstacles)
