"""A `Query`, for testing one stage by itself."""

import math

from planner import Planner
from planner.planning.budget import Budget
from planner.planning.queries import make_query
from planner.planning.settings import Settings


def query_of(scenario, prefer=None, raw=False, functions=None):
    settings = Settings.of(scenario, None, None, 1, None, None, raw, prefer)
    prepared, budget = Planner(scenario)._map, Budget(0, math.inf)
    return make_query(prepared, scenario, functions or {}, settings, budget)
