"""ROS messages to and from plain data."""

import math
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, PoseStamped, Quaternion
from geometry_msgs.msg import Pose as RosPose
from nav_msgs.msg import OccupancyGrid, Path
from numpy.typing import NDArray
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from planner.ros.frames import Frames, flattened, matrix
from planner.ros.requests import Answer, Fault, Grid, Pose, Refusal
from worlds.errors import InputError

RECOMMENDED = ColorRGBA(r=0.84, g=0.37, b=0.0, a=1.0)
ALTERNATIVE = ColorRGBA(r=0.0, g=0.45, b=0.7, a=0.6)
LINE_WIDTH = 0.02  # metres; twice that for the recommended path


def numbers(position: Point, turn: Quaternion) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """A position or a translation as x, y, z, and a quaternion as x, y, z, w."""
    return (position.x, position.y, position.z), (turn.x, turn.y, turn.z, turn.w)


def read_pose(name: str, pose: RosPose, frame: str, target: str, frames: Frames) -> Pose:
    """The pose in `target`, which an empty `frame` means too. A zero quaternion is any heading."""
    position, quaternion = numbers(pose.position, pose.orientation)
    if not all(map(math.isfinite, (*position, *quaternion))):
        raise Refusal(Fault.UNKNOWN, f"The {name} holds a number that is not finite.")
    try:
        placed = flattened(frames.transform(frame or target, target) @ matrix(position, quaternion))
    except Refusal as refusal:
        cure = f"Give the {name} in the map's frame, or publish the transform."
        raise Refusal(Fault.TF_ERROR, f"{refusal} {cure}") from None
    return placed if any(quaternion) else placed._replace(heading=None)


def read_grid(message: OccupancyGrid, topic: str) -> Grid:
    """Raises `InputError` for a message that cannot be meant as a map."""
    info = message.info
    position, quaternion = numbers(info.origin.position, info.origin.orientation)
    if not all(map(math.isfinite, (*position, *quaternion))):
        raise InputError("its origin holds a number that is not finite.")
    if not 0 < info.resolution < math.inf:
        raise InputError(f"its resolution is {info.resolution:g}, not a size above 0.")
    x, y, yaw = flattened(matrix(position, quaternion))
    resolution = float(str(np.float32(info.resolution)))  # 0.05, not the 0.05000000075 sent
    return Grid(_cells(message.data, info.width, info.height), resolution, (x, y, yaw or 0), topic)


def patched(grid: Grid, update: Any) -> Grid:
    """The grid with a `map_msgs/OccupancyGridUpdate` written over it."""
    patch, cells = _cells(update.data, update.width, update.height), grid.cells.copy()
    window = cells[update.y : update.y + update.height, update.x : update.x + update.width]
    if min(update.x, update.y) < 0 or window.shape != patch.shape:
        raise InputError("it reaches beyond the map.")
    window[:] = patch
    return grid._replace(cells=cells)


def _cells(data: bytes, width: int, height: int) -> NDArray[np.int8]:
    if not 0 < len(data) == width * height:
        raise InputError(f"it has {len(data)} cells, for a size of {width} x {height}.")
    cells = np.frombuffer(data, np.int8).reshape(height, width)
    if cells.max() > 100:
        raise InputError(f"it has a cell of {cells.max()}, and a full one is 100.")
    return cells


def path(answer: Answer, header: Header) -> Path:
    """The recommended path, which is empty where there is none."""
    message = Path(header=header)
    for x, y, z, w in answer.poses:
        stamped = PoseStamped(header=header)
        position, orientation = stamped.pose.position, stamped.pose.orientation
        position.x, position.y, orientation.z, orientation.w = x, y, z, w
        message.poses.append(stamped)
    return message


def front(answer: Answer, header: Header) -> MarkerArray:
    """A line for each path, after a marker that clears those of the last answer."""
    markers = [Marker(header=header, action=Marker.DELETEALL)]
    for index, points in enumerate(answer.front):
        line = Marker(header=header, id=index, type=Marker.LINE_STRIP)
        line.ns, line.color = ("others", ALTERNATIVE) if index else ("recommended", RECOMMENDED)
        line.scale.x = LINE_WIDTH if index else 2 * LINE_WIDTH
        line.points = [Point(x=x, y=y) for x, y in points]
        markers.append(line)
    return MarkerArray(markers=markers)
