"""A quick estimate of the least price of any path, without a search for routes."""

from dataclasses import replace
from math import cos, inf, sin

import numpy as np

from planner.manoeuvres.pricing import cost_profile
from planner.manoeuvres.query import PoseQuery
from planner.planning.query import Query
from planner.planning.stages.routes.route import Route, estimate, geometric_figures
from planner.price import SAME_WAY
from worlds.robots.steering import PIECES, steer
from worlds.terrain import Terrain

FREE_TURNS = (0.0, 0.8, -0.8, 1.6, -1.6, 3.1)  # radians off the route, tried for a free heading


def least_price(query: Query) -> float:
    """The price of the shortest route without terrain, plus the steering that its headings need.

    It is seldom above the price of the best path, but it is not a strict lower bound.
    """
    price, points = query.settings.goal, query.space.shortest.points
    scenario = replace(query.scenario, terrain=Terrain())
    figures = geometric_figures(replace(query, scenario=scenario, previous=None), points)
    figures["change"] = SAME_WAY * bool(query.previous)
    least = estimate(query, Route(points, figures), price)
    if not query.motion.turn_radius or query.motion.may_spin or scenario.via:
        return least
    frame = PoseQuery(scenario, query.motion, query.obstacles, points)
    costs = cost_profile(frame, replace(price, roughness_rate=0.0), figures).costs
    length, words = figures["length"] / frame.unit, np.zeros((2, PIECES, 2))
    leaving, arriving = (
        (FREE_TURNS if not frame.is_long else (0.0,)) if heading is None else (heading - bearing,)
        for heading, bearing in zip(frame.headings, frame.bearings(0), strict=True)
    )
    gears = float(query.motion.end_gears[0]), float(query.motion.end_gears[1])
    steered = min(
        steer(costs, (length * cos(a), -length * sin(a), b - a), gears, inf, words)
        for a in leaving
        for b in arriving
    )
    surplus = (steered - length) * frame.unit * price.per_length(scenario.robot.max_speed)
    return max(least, price(figures) + surplus)
