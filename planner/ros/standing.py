"""Moving a request's blocked stops to free places, or refusing it with Nav2's error code."""

import math
from dataclasses import replace

import numpy as np

from planner.planning.checks import check_stops, place
from planner.ros.requests import Fault, Refusal
from worlds.scenario import Scenario, named_stops
from worlds.snapping import BlockedStopError, snapped, snapped_end
from worlds.space.workspace import Workspace

FAR_OFF = 1e6  # sizes of the map, beyond which a stop is not even measured against it
# How far the start may move, in multiples of the robot's reach. Nav2 lets the robot's centre touch
# a keepout zone. In a right-angled corner it must then move sqrt(2) times its reach to be free.
LEEWAY = 1.5


def standing(
    scenario: Scenario, workspace: Workspace, tolerance: float, frees_start: bool, for_nav2: bool
) -> Scenario:
    """The scenario with any blocked stop moved by at most `tolerance`, or a `Refusal`.

    Args:
        frees_start: Whether the start may move as far as the robot's size makes necessary.
        for_nav2: Report a blocked stop as no valid path. Nav2's behaviour trees then clear the
            costmaps or back up, where an occupied start or goal would end the navigation.
    """
    stops = named_stops(scenario.start, scenario.via, scenario.goal)
    low, high = np.reshape(scenario.world.bounds, (2, 2))
    size = math.dist(low, high)
    beyond = {name: math.dist(stop, np.clip(stop, low, high)) for name, stop in stops.items()}
    tolerance = min(tolerance, size) * (max(beyond.values()) < FAR_OFF * size)
    try:
        try:
            moved = _within(scenario, workspace, tolerance)
        except BlockedStopError as error:
            if error.name != "start" or beyond["start"] or not frees_start:
                raise
            distance = max(tolerance, LEEWAY * (scenario.robot.reach + scenario.robot.margin))
            start = snapped_end(scenario, "start", distance, workspace)
            moved = _within(replace(scenario, start=start), workspace, tolerance)
        _check_step(scenario, moved, workspace)
    except BlockedStopError as error:
        end = "START" if error.name == "start" else "GOAL"
        blocked = Fault.NO_VALID_PATH if for_nav2 else Fault[f"{end}_OCCUPIED"]
        fault = Fault[f"{end}_OUTSIDE_MAP"] if beyond[error.name] else blocked
        raise Refusal(fault, str(error)) from None
    return moved


def _within(scenario: Scenario, workspace: Workspace, tolerance: float) -> Scenario:
    if tolerance:
        scenario = snapped(scenario, tolerance, workspace)
    check_stops(scenario, workspace.obstacles)
    return scenario


def _check_step(given: Scenario, moved: Scenario, workspace: Workspace) -> None:
    """A controller drives from the robot to the path's start, so no wall may lie between them."""
    step, admits = np.array([given.start, moved.start]), workspace.obstacles.admits
    if given.start != moved.start and admits(step[:1], 0.0) and not admits(step, 0.0):
        raise BlockedStopError(
            "start",
            f"the start {place(given.start, given.world.crs)} is blocked, and the free point that "
            "would serve is behind an obstacle. Move the robot.",
        )
