"""The node `pareto_planner`. Its callbacks run in one thread, and none of them waits."""

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import Any

import rclpy
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Path
from nav_msgs.srv import GetPlan
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions, install_signal_handlers
from rclpy.task import Future
from std_msgs.msg import Header, String
from visualization_msgs.msg import MarkerArray

from planner.ros import actions, messages
from planner.ros.requests import CANCELLED, Answer, Fault, Grid, Options, Refusal, Request
from planner.ros.surroundings import Surroundings, latched
from planner.ros.worker import MOST_WAITING, Job, Worker
from worlds.errors import InputError

NAME = "pareto_planner"


class PlannerNode(Node):
    """Turns each service call, action goal and button into a job for the worker."""

    def __init__(self, options: Options, worker: Worker) -> None:
        super().__init__(NAME)
        self._worker = worker
        self._waiting: dict[object, tuple[Job, Future]] = {}
        self._last_goal: PoseStamped | None = None
        self._last_map = Answer("")
        self._plan = self.create_publisher(Path, "plan", latched(1))
        self._front = self.create_publisher(MarkerArray, "front", latched(1))
        self._status = self.create_publisher(String, "~/status", latched(10))
        self._around = Surroundings(self, options, self._on_grid, self._tell)
        together = ReentrantCallbackGroup()  # a callback that awaits its answer holds up no other
        self.create_subscription(
            PoseWithCovarianceStamped, "initialpose", self._on_start, 10, callback_group=together
        )
        self.create_subscription(
            PoseStamped, "goal_pose", self._on_goal, 10, callback_group=together
        )
        self._actions = actions.serve(self, self._answer, self._cancel)
        self.create_service(
            GetPlan,
            "make_plan",
            self._make_plan,
            qos_profile=QoSProfile(depth=MOST_WAITING),
            callback_group=together,
        )
        world = options.file or f"the map on {self._around.topic}"
        absent = "" if self._actions else " Nav2's actions are off: nav2_msgs is not installed."
        self._greeting = f"Ready to plan on {world}.{absent}"

    def greet_when_ready(self) -> None:
        """Log a line once the worker is ready. Add the node to its executor before calling this."""

        def greet(answer: Answer) -> None:
            self._tell(answer if answer.fault else answer._replace(message=self._greeting))

        tell = self._in_this_thread(greet)
        self._worker.ready.add_done_callback(lambda ready: tell(ready.result()))

    async def _make_plan(self, request: Any, response: Any) -> Any:
        start = request.start
        is_given = start.header.frame_id or start.pose.position.x or start.pose.position.y
        start = start if is_given else None
        _, response.plan = await self._answer(start, [request.goal], object(), request.tolerance)
        return response

    async def _on_start(self, message: PoseWithCovarianceStamped) -> None:
        self._around.set_start(PoseStamped(header=message.header, pose=message.pose.pose))
        if self._last_goal is not None and not self._around.has_robot:
            await self._on_goal(self._last_goal)

    async def _on_goal(self, goal: PoseStamped) -> None:
        self._last_goal = goal
        self._cancel("button")
        await self._answer(self._around.clicked_start, [goal], "button")

    async def _answer(
        self,
        start: PoseStamped | None,
        goals: Sequence[PoseStamped],
        key: object,
        tolerance: float = 0.0,
    ) -> tuple[Answer, Path]:
        """Plan, then publish and log what came of it. `_cancel(key)` cuts that short."""
        try:
            if not tolerance >= 0:
                raise Refusal(Fault.UNKNOWN, f"The tolerance is {tolerance:g}. Give 0 or more.")
            request = Request(self._around.stops(start, goals), tolerance)
        except Refusal as refusal:
            frame, answer = self._around.frame, refusal.answer
        else:
            frame, future = self._around.frame, Future(executor=self.executor)
            job = Job(request, self._in_this_thread(partial(self._finish, key, future)))
            self._waiting[key] = job, future
            self._worker.submit(job)
            answer = await future
        header = Header(stamp=self.get_clock().now().to_msg(), frame_id=frame)
        path = messages.path(answer, header)
        if answer is CANCELLED:
            self._tell(answer._replace(fault=None))
        else:
            self._plan.publish(path)
            self._front.publish(messages.front(answer, header))
            self._tell(answer)
        return answer, path

    def _finish(self, key: object, future: Future, answer: Answer) -> None:
        if not future.done():
            del self._waiting[key]
            future.set_result(answer)
            self.executor.wake()

    def _cancel(self, key: object) -> None:
        if key in self._waiting:
            job, future = self._waiting[key]
            job.is_cancelled = True
            self._finish(key, future, CANCELLED)

    def _on_grid(self, grid: Grid) -> None:
        self._worker.submit(Job(grid, self._in_this_thread(self._on_prepared)))

    def _on_prepared(self, answer: Answer) -> None:
        self._tell(answer, is_news=answer != self._last_map)  # a costmap comes every second
        self._last_map = answer

    def _in_this_thread(self, function: Callable[[Answer], None]) -> Callable[[Answer], None]:
        return partial(self.executor.create_task, function)

    def _tell(self, answer: Answer, is_news: bool = True) -> None:
        self._status.publish(String(data=answer.message))
        if not is_news:
            return
        for note in answer.notes:
            self.get_logger().warning(note)
        if answer.fault is None:
            self.get_logger().info(answer.message)
        else:
            self.get_logger().error(answer.message)


def run(options: Options, ros_arguments: Sequence[str]) -> None:
    """Serve until Ctrl-C or SIGTERM. Requests wait while the worker gets ready."""
    try:
        rclpy.init(args=[NAME, *ros_arguments], signal_handler_options=SignalHandlerOptions.NO)
    except Exception as error:  # rclpy's own kinds are private, and vary by release
        raise InputError(f"ROS did not start: {error}. Check the --ros-args.") from None
    with closing(Worker(options)) as worker:
        install_signal_handlers(SignalHandlerOptions.ALL)  # they end only a node that spins
        node = PlannerNode(options, worker)
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        node.greet_when_ready()
        with suppress(KeyboardInterrupt, ExternalShutdownException):
            _spin(executor, node)
    node.destroy_node()
    rclpy.try_shutdown()


def _spin(executor: SingleThreadedExecutor, node: Node) -> None:
    while rclpy.ok():
        try:
            executor.spin_once()
        except Exception as error:  # an answer to a client that has gone raises, for one
            if rclpy.ok():
                node.get_logger().error(f"A callback failed with {error!r}.")
