"""The order of via points that the robot pays least for."""

import numpy as np

from planner.manoeuvres.legs import leg_costs
from planner.manoeuvres.pricing import cost_profile
from planner.manoeuvres.query import PoseQuery
from planner.planning.budget import Budget
from planner.planning.query import Query
from planner.planning.stages.routes.search import Routes
from worlds.routes.ordering import held_karp
from worlds.space.vectors import distance_along
from worlds.world import Array

MOST_VIA = 12  # beyond that, the order stays that of the disc's shortest tour
HEADINGS = 8  # stand in for a free one


def best_order(query: Query, budget: Budget) -> list[int]:
    """The query's via points, from 0, in the order of least price.

    A leg costs what its cheapest route does, plus what meeting the headings at its ends would add
    in open space. Held and Karp's method then chooses the order and the free headings together.
    """
    scenario, stops, price = query.scenario, query.space.stops, query.settings.goal
    order = list(range(len(scenario.via)))
    if not (1 < len(order) <= MOST_VIA and len(stops) == len(order) + 2):
        return order
    at_cost, is_steered = Routes(query, budget).between_stops(price), query.motion.manoeuvres
    if at_cost is None and not is_steered:
        return order
    ways = [
        [query.space.visibility.shortest(np.array([a, b])).points for b in stops] for a in stops
    ]
    lengths = np.array([[distance_along(way)[-1] for way in row] for row in ways])
    plain = lengths * price.per_length(scenario.robot.max_speed)
    costs = plain if at_cost is None else at_cost
    if not is_steered:
        return (held_karp(costs)[1:-1] - 1).tolist()
    steering, owners = _steering_costs(query, ways, lengths)
    tour = held_karp(steering + (costs - plain)[np.ix_(owners, owners)], owners)
    return (tour[1:-1] - 1).tolist()


def _steering_costs(
    query: Query, ways: list[list[Array]], lengths: Array
) -> tuple[Array, np.ndarray]:
    """(n, n) the price from each pose at a stop to each other, and (n,) each pose's stop."""
    scenario, price, shortest = query.scenario, query.settings.goal, query.space.shortest
    frame = PoseQuery(scenario, query.motion, query.obstacles, query.space.route)
    figures = {"length": shortest.length, "smoothness": shortest.turning}
    costs = cost_profile(frame, price, figures).costs
    any_heading = np.arange(HEADINGS) * 2 * np.pi / HEADINGS
    headings = [
        any_heading if each is None else np.array([each]) for each in scenario.stop_headings
    ]
    if frame.spins_at_ends:
        headings[0] = headings[-1] = any_heading

    def between(a: int, b: int) -> Array:
        steps = ways[a][b][[1, -1]] - ways[a][b][[0, -2]]
        leaving, arriving = np.arctan2(steps[:, 1], steps[:, 0])
        return leg_costs(
            costs, lengths[a, b] / frame.unit, headings[a] - leaving, headings[b] - arriving
        )

    stops = range(len(headings))
    table = np.block([[between(a, b) for b in stops] for a in stops])
    owners = np.repeat(stops, [len(each) for each in headings])
    return table * frame.unit * price.per_length(scenario.robot.max_speed), owners
