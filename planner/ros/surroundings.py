"""What the node hears of the world: the map, TF, and so where a request's poses lie."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from planner.ros import messages
from planner.ros.frames import Frames, flattened, named, namespaces
from planner.ros.requests import Answer, Fault, Grid, Options, Pose, Refusal
from worlds.errors import InputError

MOVED = 0.1  # metres that the robot must move, for its own pose to outrank a clicked start
QUEUE = 100  # messages, as tf2's listener has


def latched(depth: int) -> QoSProfile:
    """Messages that a late subscriber still gets."""
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Surroundings:
    """Listens on `node`. Calls `on_grid` when the map changes, and `on_fault` for a bad one.

    Attributes:
        frame: The map's frame.
        topic: The map's topic, after any remapping.
    """

    def __init__(
        self,
        node: Node,
        options: Options,
        on_grid: Callable[[Grid], None],
        on_fault: Callable[[Answer], None],
    ) -> None:
        self._options, self._on_grid, self._on_fault = options, on_grid, on_fault
        self.frame, self.topic = named(options.frame), node.resolve_topic_name("map")
        self._frames = Frames()
        self._grid: Grid | None = None
        self._clicked: tuple[PoseStamped, Pose | None] | None = None
        if options.file is None:
            node.create_subscription(OccupancyGrid, "map", self._on_map, latched(1))
            with suppress(ImportError):
                from map_msgs.msg import OccupancyGridUpdate as Update

                node.create_subscription(Update, f"{self.topic}_updates", self._on_update, QUEUE)
        with suppress(ImportError):
            from tf2_msgs.msg import TFMessage

            # Best effort hears reliable publishers too, and only the latest transform counts.
            lossy = QoSProfile(depth=QUEUE, reliability=ReliabilityPolicy.BEST_EFFORT)
            is_remapped = node.resolve_topic_name("/tf") != "/tf"
            spaces = [""] if is_remapped else namespaces(node.get_namespace(), self.topic)
            for rank, space in enumerate(spaces):
                heard = partial(self._on_transforms, rank)
                node.create_subscription(TFMessage, f"{space}/tf", heard, lossy)
                node.create_subscription(TFMessage, f"{space}/tf_static", heard, latched(QUEUE))

    def stops(self, start: PoseStamped | None, goals: Sequence[PoseStamped]) -> tuple[Pose, ...]:
        """The poses in the map's frame, from the robot's own if there is no start."""
        if self._grid is None and self._options.file is None:
            cure = "Publish one there as transient local, or give `planner ros` a MAP."
            raise Refusal(Fault.UNKNOWN, f"No map has come on {self.topic} yet. {cure}")
        if not goals:
            raise Refusal(Fault.NO_VIAPOINTS_GIVEN, "The request has no goals.")
        first = self._robot() if start is None else self._placed("start", start)
        if first is None:
            raise Refusal(
                Fault.TF_ERROR,
                f"No start was given, and TF does not link the robot's frame "
                f"{self._options.robot_frames[0]!r} to {self.frame!r}. Give one, or --robot-frame.",
            )
        via = (self._placed(f"via point {n}", pose) for n, pose in enumerate(goals[:-1], start=1))
        return first, *via, self._placed("goal", goals[-1])

    @property
    def has_robot(self) -> bool:
        return self._robot() is not None

    def set_start(self, start: PoseStamped) -> None:
        self._clicked = start, self._robot()

    @property
    def clicked_start(self) -> PoseStamped | None:
        """The start that was set, until the robot moves: the same button also localises it."""
        if self._clicked is not None and (now := self._robot()) is not None:
            then = self._clicked[1]
            if then is None or math.dist(now[:2], then[:2]) > MOVED:
                self._clicked = None
        return None if self._clicked is None else self._clicked[0]

    def _robot(self) -> Pose | None:
        for frame in self._options.robot_frames:
            with suppress(Refusal):
                return flattened(self._frames.transform(frame, self.frame))
        return None

    def _placed(self, name: str, pose: PoseStamped) -> Pose:
        return messages.read_pose(name, pose.pose, pose.header.frame_id, self.frame, self._frames)

    def _on_transforms(self, rank: int, message: Any) -> None:
        for each in message.transforms:
            pose = messages.numbers(each.transform.translation, each.transform.rotation)
            self._frames.link(each.header.frame_id, each.child_frame_id, *pose, rank)

    def _on_map(self, message: OccupancyGrid) -> None:
        try:
            self._replace(messages.read_grid(message, self.topic))
            self.frame = named(message.header.frame_id or self._options.frame)
        except InputError as error:
            self._on_fault(Answer(f"Ignored a map on {self.topic}: {error}", Fault.UNKNOWN))

    def _on_update(self, update: Any) -> None:
        try:
            if self._grid is not None:
                self._replace(messages.patched(self._grid, update))
        except InputError as error:
            self._on_fault(Answer(f"Ignored an update of {self.topic}: {error}", Fault.UNKNOWN))

    def _replace(self, grid: Grid) -> None:
        old, self._grid = self._grid, grid
        if old is None or old[1:] != grid[1:] or not np.array_equal(old.cells, grid.cells):
            self._on_grid(grid)
