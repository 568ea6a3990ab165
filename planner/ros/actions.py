"""Nav2's two planning actions."""

import time
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.duration import Duration
from rclpy.node import Node

from planner.ros.nav2 import explain, goals_of
from planner.ros.requests import Answer

# Seconds for which a result can still be fetched. rclpy's own 900 would hold on to a gigabyte of
# paths for a robot that replans every second.
RESULT_TIMEOUT = 10
Plan = Callable[[PoseStamped | None, Sequence[PoseStamped], object], Awaitable[tuple[Answer, Path]]]


def serve(node: Node, plan: Plan, cancel: Callable[[object], None]) -> list[ActionServer]:
    """Offer the actions on `node`; none where nav2_msgs is not installed.

    Args:
        plan: Plans from a start, or the robot's pose, through goals, under a key.
        cancel: Ends the planning that has a key.
    """
    try:
        from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose
    except ImportError:
        return []

    def on_cancel(handle: Any) -> CancelResponse:
        cancel(_key(handle))
        return CancelResponse.ACCEPT

    async def execute(kind: Any, handle: Any) -> Any:
        began, goal, result = time.perf_counter(), handle.request, kind.Result()
        if not handle.is_cancel_requested:
            start = goal.start if goal.use_start else None
            answer, result.path = await plan(start, goals_of(goal), _key(handle))
        result.planning_time = Duration(seconds=time.perf_counter() - began).to_msg()
        if handle.is_cancel_requested:
            handle.canceled()
        elif answer.fault is None:
            handle.succeed()
        else:
            explain(goal, result, answer.fault, answer.message)
            handle.abort()
        return result

    kinds = {
        "compute_path_to_pose": ComputePathToPose,
        "compute_path_through_poses": ComputePathThroughPoses,
    }
    return [
        ActionServer(
            node,
            kind,
            name,
            partial(execute, kind),
            cancel_callback=on_cancel,
            callback_group=ReentrantCallbackGroup(),
            result_timeout=RESULT_TIMEOUT,
        )
        for name, kind in kinds.items()
    ]


def _key(handle: Any) -> bytes:
    return bytes(handle.goal_id.uuid)
