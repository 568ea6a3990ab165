"""The fields of Nav2's planning actions, which vary by release."""

from typing import Any

from planner.ros.requests import Fault


def goals_of(goal: Any) -> list[Any]:
    """The poses to pass through, of which the last is the goal."""
    if hasattr(goal, "goal"):
        return [*getattr(goal, "viapoints", ()), goal.goal]
    return list(getattr(goal.goals, "goals", goal.goals))  # from Kilted on, a nav_msgs/Goals


def explain(goal: Any, result: Any, fault: Fault, message: str) -> None:
    """Put Nav2's code and the cause in a result. Humble's has room for neither."""
    if hasattr(result, "error_code"):  # some releases list the codes in the goal
        result.error_code = getattr(result, fault.name, None) or getattr(goal, fault.name)
    if hasattr(result, "error_msg"):
        result.error_msg = message
