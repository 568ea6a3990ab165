"""What passes between the node and the planning process: plain data, with nothing of ROS."""

from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Options:
    """The command's flags.

    Attributes:
        keys: Keywords for `worlds.load`.
        arguments: Keywords for `Planner.solve`.
        file: A map or a scenario; None to follow the `map` topic.
        snap: How far a blocked stop may be moved, where a request has no tolerance of its own.
            None for the tolerance in Nav2's parameters, if there are any.
        spacing: The greatest distance from one pose of a path to the next.
        headings: Whether poses' orientations bind; None if the robot's kind is to decide.
        costmap: Whether grids are Nav2 costmaps; None if each is to be judged by itself.
        frame: The frame of `file`.
        robot_frames: Names for the robot's frame, of which the first that TF knows is taken.
    """

    keys: dict[str, Any]
    arguments: dict[str, Any]
    file: Path | None = None
    snap: float | None = None
    spacing: float = 0.05
    headings: bool | None = None
    costmap: bool | None = None
    frame: str = "map"
    robot_frames: tuple[str, ...] = ("base_link", "base_footprint")


class Pose(NamedTuple):
    """A place in the map's frame, with radians from +x toward +y, or None for any heading."""

    x: float
    y: float
    heading: float | None = None


class Grid(NamedTuple):
    """An occupancy grid: (rows, columns) cells with row 0 the lowest, from x, y and yaw."""

    cells: NDArray[np.int8]
    resolution: float
    origin: tuple[float, float, float]
    topic: str = "map"


class Request(NamedTuple):
    """The start, any via points and the goal, and how far a blocked one may be moved."""

    stops: tuple[Pose, ...]
    tolerance: float = 0.0


class Fault(Enum):
    """Why there is no path, by the names of Nav2's error codes."""

    UNKNOWN = auto()
    TF_ERROR = auto()
    START_OUTSIDE_MAP = auto()
    GOAL_OUTSIDE_MAP = auto()
    START_OCCUPIED = auto()
    GOAL_OCCUPIED = auto()
    TIMEOUT = auto()
    NO_VALID_PATH = auto()
    NO_VIAPOINTS_GIVEN = auto()


class Answer(NamedTuple):
    """What came of a request or a map.

    Attributes:
        message: A summary, or the cause of the fault.
        poses: The recommended path: x, y, and then z and w of each pose's quaternion.
        front: The points of every path, with the recommended one first.
        notes: Warnings.
    """

    message: str
    fault: Fault | None = None
    poses: tuple[list[float], ...] = ()
    front: tuple[list[list[float]], ...] = ()
    notes: tuple[str, ...] = ()


class Refusal(Exception):
    """A request or a map cannot be served."""

    def __init__(self, fault: Fault, message: str) -> None:
        super().__init__(message)
        self.answer = Answer(message, fault)


CANCELLED = Answer("The request was cancelled.", Fault.UNKNOWN)
